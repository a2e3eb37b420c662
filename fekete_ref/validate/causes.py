"""Names the cause of errors that a sound solver does not make.

A cause *fits* if an imitation with that habit gives the library's values. Rounding errors cannot
always be repeated, so a cause is *likely* if it gives errors of their size. No verdict changes.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy

from fekete_ref.errors import InputError
from fekete_ref.validate import imitation
from fekete_ref.validate.conventions import diagnose
from fekete_ref.validate.imitation import Habits, Imitation
from fekete_ref.validate.scoring import Score, excess
from fekete_ref.validate.vectors import DEFAULT_SUITE, Array, Case, Reference

_NOTABLE = 10  # An error of fewer allowances needs no cause.
# A habit fits if it leaves this many allowances, its own rounding errors, and this share of the
# largest error.
_ROUNDING, _UNEXPLAINED = 2, 0.02
_LIKE = 1.5  # Errors are of one size if they are within this many digits of each other.
_MOST_CASES = 8  # Of a suite, so many failing cases are examined.
_MOST_POINTS = 24  # Of a case, so many points are imitated.
# Each other convention for the width costs a kernel matrix, so larger cases go without.
_MOST_NODES_FOR_WIDTHS = 300
_MOST_NODES = 1500
_JITTER_POWERS, _JITTER_STEPS = range(-16, 1), 6

_SCALED = "coordinates that are scaled before they are subtracted: subtract first, or centre them"
_EXPANDED = "distances from |x|² − 2x·y + |y|²: subtract the coordinates first, or centre them"
_BINARY32 = "arithmetic in binary32: use doubles"
_ROUNDING_HABITS = {
    _SCALED: Habits(squares=imitation.divided_first),
    _EXPANDED: Habits(squares=imitation.expanded),
    "an explicit inverse: solve with a factorisation": Habits(inverse=True),
    _BINARY32: Habits(binary32=True),
}


def _times(factor: float) -> Callable[[Array], Array]:
    return lambda length: factor * length


# The length that a library uses, where L is the length scale, the radius or 1/ε.
_WIDTHS: dict[str, Callable[[Array], Array]] = {
    "L/√2 in place of L, as in exp(−r²/L²)": _times(0.5**0.5),
    "√2·L in place of L, as in exp(−ε²r²/2)": _times(2**0.5),
    "2L in place of L": _times(2),
    "L/2 in place of L": _times(0.5),
    "L/3 in place of L, as in exp(−3r/L)": _times(1 / 3),
    "√3·L in place of L, as in a Matérn kernel without its √(2ν)": _times(3**0.5),
    "√5·L in place of L, as in a Matérn kernel without its √(2ν)": _times(5**0.5),
    "√(2/π)·L in place of L, as in exp(−πr²/(4L²))": _times((2 / math.pi) ** 0.5),
    "1/L in place of L": lambda length: 1 / length,
    "1/(√2·L) in place of L, as if L were ε": lambda length: 0.5**0.5 / length,
    "√2/L in place of L, as if ε were a length scale": lambda length: 2**0.5 / length,
    "√L in place of L": numpy.sqrt,
    "L² in place of L": numpy.square,
}


class _Evidence:
    """The answers to one case, in units of their allowances, beside those of an imitation."""

    def __init__(self, case: Case, scores: Sequence[Score]) -> None:
        problem = case._problem
        if len(problem.at) > _MOST_POINTS:
            worst = sorted(
                (s for s in scores if s.reference.quantity != "covariance"), key=Score.severity
            )
            rows = list(dict.fromkeys(s.reference.index for s in worst))[:_MOST_POINTS]
            noise = [problem.noise[k] for k in rows if problem.noise]
            problem = replace(problem, at=[problem.at[k] for k in rows], noise=noise)
            scores = [s for s in worst if s.reference.index in rows]
            self._entries = [(s.reference.quantity, rows.index(s.reference.index)) for s in scores]
        else:
            self._entries = [(s.reference.quantity, s.reference.index) for s in scores]
        self.model, self.imitation = problem.model, Imitation(problem)
        self._is_mean = numpy.array([name == "mean" for name, _ in self._entries])
        self._is_std = numpy.array([name == "std" for name, _ in self._entries])
        self._units = numpy.array([float(s.reference.allowance) or math.inf for s in scores])
        self.values = numpy.array([s.value for s in scores], dtype=float)
        self._true = self._measured(numpy.array([float(s.reference.answer) for s in scores]))
        self._given = self._measured(self.values)
        self._worst = float(abs(self._given - self._true).max(initial=0))

    def _measured(self, values: Array) -> Array:
        return numpy.asarray(numpy.where(self._is_std, values * abs(values), values) / self._units)

    def _imitated(self, habits: Habits) -> Array:
        try:
            found = self.imitation.answers(habits)
        except numpy.linalg.LinAlgError:
            return numpy.full(len(self._entries), math.inf)
        values = self._measured(numpy.array([found[name][k] for name, k in self._entries]))
        return numpy.where(numpy.isnan(values), math.inf, values)

    def _unexplained(self, habits: Habits) -> float:
        return float(abs(self._imitated(habits) - self._given).max())

    def fits(self, habits: Habits) -> bool:
        """Whether the imitation gives the library's values."""
        return self._unexplained(habits) <= _ROUNDING + _UNEXPLAINED * self._worst

    def jitter(self) -> float:
        """The jitter that comes closest: the best power of ten, refined by secants."""
        tried = (self.imitation.size * 10.0**power for power in _JITTER_POWERS)
        jitter = min(tried, key=lambda size: self._unexplained(Habits(jitter=size)))
        for _ in range(_JITTER_STEPS):
            here = self._imitated(Habits(jitter=jitter))
            slope = (
                self._imitated(Habits(jitter=2 * jitter))
                - self._imitated(Habits(jitter=jitter / 2))
            ) / math.log(4)
            step = slope @ (self._given - here) / (slope @ slope)
            jitter *= math.exp(numpy.clip(numpy.nan_to_num(step), -1, 1))
        return jitter

    def unlikeness(self, habits: Habits) -> float:
        """By how many digits the imitation's errors differ in size, in the mean or in the rest."""
        imitated, given = (
            abs(values - self._true) for values in (self._imitated(habits), self._given)
        )
        if imitated.max() <= _ROUNDING:
            return math.inf
        return max(
            abs(math.log10(imitated[part].max(initial=1) / given[part].max(initial=1)))
            for part in (self._is_mean, ~self._is_mean)
        )


def _other_questions(evidence: _Evidence) -> Iterator[tuple[str, Habits]]:
    """The habits that can be repeated exactly, the cheap ones first."""
    model, nuggets = evidence.model, evidence.imitation.nuggets
    yield "a variance in place of a standard deviation: take its root", Habits(variance_as_std=True)
    if nuggets.any():
        yield "the noise counted in the std: leave the nugget out of it", Habits(noisy_std=True)
    for degree in range(model.kernel.least_degree, model.degree + 3):
        if degree != model.degree:
            tail = f"a tail of degree {degree}" if degree >= 0 else "no tail"
            yield f"{tail}, which was not asked for: set the degree", Habits(degree=degree)
    if model.normalize:
        yield "values that are not normalised", Habits(normalize=False)
    else:
        yield "normalised values, which were not asked for: switch that off", Habits(normalize=True)
    yield "values that are centred, but not scaled", Habits(normalize=True, centre_only=True)
    if nuggets.any() and nuggets.min() == nuggets.max():
        for text, used in (("no nugget", 0), ("the square of the nugget", nuggets[0] ** 2)):
            yield f"{text} on the diagonal", Habits(jitter=used - nuggets[0])
    if len(evidence.values) > 2:  # One free number explains fewer values by chance.
        jitter = evidence.jitter()
        yield f"a hidden jitter of {jitter:.3g} on the diagonal", Habits(jitter=jitter)
    for squares in (imitation.divided_first, imitation.multiplied_first):
        yield _SCALED, Habits(squares=squares)
    if evidence.imitation.n <= _MOST_NODES_FOR_WIDTHS:
        for text, width in _WIDTHS.items():
            yield f"another convention for the width: {text}", Habits(width=width)


def _cause(case: Case, scores: Sequence[Score]) -> str | None:
    """The end of a sentence about the errors of one case, if their cause is found."""
    evidence = _Evidence(case, scores)
    if (
        len(evidence.values) > 1
        and (evidence.values.astype(numpy.float32) == evidence.values).all()
    ):
        return f"fit {_BINARY32}" if evidence.values.any() else None
    for text, habits in _other_questions(evidence):
        if evidence.fits(habits):
            return f"fit {text}"
    gaps = {text: evidence.unlikeness(habits) for text, habits in _ROUNDING_HABITS.items()}
    closest = min(gaps, key=gaps.__getitem__)
    return f"are of the size that comes from {closest}" if gaps[closest] <= _LIKE else None


def _is_imitated(reference: Reference) -> bool:
    """The covariance's diagonal is left out: noise may be counted there or in the std alone."""
    if reference.quantity == "covariance":
        return reference.index % (len(reference.case._inputs["at"]) + 1) != 0
    return reference.quantity in ("mean", "std")


def _is_notable(each: Score) -> bool:
    return (
        each.value is not None
        and not each.passed
        and excess(each.reference, each.value, "solver") > _NOTABLE
    )


def causes(scores: Sequence[Score], most: int | None = _MOST_CASES) -> dict[str, list[str]]:
    """For each cause that is found, the ids of its cases. At most `most` cases are examined."""
    by_case: dict[Case, list[Score]] = {}
    for each in scores:
        if each.value is not None and _is_imitated(each.reference):
            by_case.setdefault(each.reference.case, []).append(each)
    failing = [c for c in by_case if c.n <= _MOST_NODES and any(map(_is_notable, by_case[c]))]
    found: dict[str, list[str]] = {}
    for case in failing[:: math.ceil(len(failing) / most) if most and failing else 1]:
        # Nobody asked for a diagnosis, so a limit in its way is no reason to fail.
        with numpy.errstate(all="ignore"), suppress(ArithmeticError, InputError):
            if (cause := _cause(case, by_case[case])) is not None:
                found.setdefault(cause, []).append(case.id)
    return dict(sorted(found.items(), key=lambda item: -len(item[1])))


def explain(scores: Sequence[Score]) -> list[str]:
    """A sentence for each convention or cause that explains failures among these scores."""
    if all(s.reference.case.suite == DEFAULT_SUITE and s.yardstick == "inputs" for s in scores):
        return diagnose(scores)
    sentences = []
    for cause, (first, *others) in causes(scores).items():
        where = f" of {first}" * bool(first) + f" and {len(others)} more" * bool(others)
        sentences.append(f"The errors{where} {cause}.")
    return sentences
