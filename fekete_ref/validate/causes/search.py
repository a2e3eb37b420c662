"""Names the cause of errors that a sound solver does not make.

A cause *fits* if an imitation with that habit gives the library's values. Rounding errors cannot
always be repeated, so a cause is *likely* if it gives errors of their size. No other cause is
named, and no verdict changes.
"""

import math
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

import numpy

from fekete_ref.certified.error_analysis.answer import Root
from fekete_ref.certified.error_analysis.yardsticks import SOLVER
from fekete_ref.errors import InputError
from fekete_ref.validate.case import Array, Case, Reference
from fekete_ref.validate.causes import imitation
from fekete_ref.validate.causes.habits import diagnose
from fekete_ref.validate.causes.imitation import Habits, Imitation
from fekete_ref.validate.scores import Score, has_frozen_report

_NOTABLE = 10  # An error of fewer allowances needs no cause.
# A habit fits if it leaves this many allowances, its own rounding errors, and this share of the
# largest error.
_ROUNDING, _UNEXPLAINED = 2, 0.02
_CHANCE = 1e-6  # Few values must fit more closely, so that a fit by chance is about this rare.
# A cause explains the size of errors if its own are at most so many times smaller, or larger.
_SMALLER, _LARGER = 10, 30
_BINARY32_ROUNDOFFS = 2**29  # The roundoff of binary32, in those of a double.
# A number of fewer bits, such as 42 or 1e6, is no sign of binary32, although that holds it.
_TELLING_BITS = 16
_BINARY32_DIGITS = 9  # So many decimal digits name any number of binary32.
_FEW_DIGITS = range(3, 16)  # Numbers with so many decimal digits were probably printed short.
_MOST_CASES = 8  # Of a suite, so many failing cases are examined.
_MOST_POINTS = 24  # Of a case, so many points are imitated.
# Each other convention for the width costs a kernel matrix, so larger cases go without.
_MOST_NODES_FOR_WIDTHS = 300
_MOST_NODES = 1500
_JITTER_POWERS, _JITTER_STEPS = range(-16, 1), 6

SCALED = "coordinates that are scaled before they are subtracted: subtract first, or centre them"
EXPANDED = "distances from |x|² − 2x·y + |y|²: subtract the coordinates first, or centre them"
INVERSE = "an explicit inverse: solve with a factorisation"
BINARY32 = "arithmetic in binary32: use doubles"
PLAIN_POWER = (
    "the rational quadratic kernel as (1 + t)**-alpha, which multiplies the rounding of 1 + t by "
    "alpha: use exp(-alpha*log1p(t)), or a smaller alpha"
)
_ROUNDING_HABITS = {
    SCALED: Habits(squares=imitation.divided_first),
    EXPANDED: Habits(squares=imitation.expanded),
    INVERSE: Habits(inverse=True),
    BINARY32: Habits(binary32=True),
    PLAIN_POWER: Habits(plain_power=True),
}
# Of a library that we know nothing about. Binary32 needs a sign in the numbers themselves.
ANY_LIBRARY = (SCALED, EXPANDED, INVERSE, PLAIN_POWER)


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
        problem = case._asked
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
        self.problem, self.imitation = problem, Imitation(problem)
        names = numpy.array([name for name, _ in self._entries])
        self._parts = {str(name): names == name for name in dict.fromkeys(names)}
        self._is_std = names == "std"
        self._is_root = numpy.array([isinstance(s.value, Root) for s in scores])
        # The numbers that the library gave: a variance, where we took its root.
        self._raw = numpy.array(
            [s.value.variance if isinstance(s.value, Root) else s.value for s in scores]
        )
        self._decimals = [Decimal(repr(x)).normalize() for x in self._raw.tolist()]
        self.digits = max(len(number.as_tuple().digits) for number in self._decimals)
        self._units = numpy.array([float(s.reference.allowance) or math.inf for s in scores])
        self.values = numpy.array([s.value for s in scores], dtype=float)
        self._true = self._measured(numpy.array([float(s.reference.answer) for s in scores]))
        self._given = self._measured(self.values)
        self._errors = self._largest(self._given - self._true)
        self._worst = max(self._errors.values())

    def _largest(self, gaps: Array) -> dict[str, float]:
        return {name: float(abs(gaps[part]).max()) for name, part in self._parts.items()}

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

    def left_by(self, habits: Habits) -> list[str] | None:
        """The quantities whose errors the habit leaves unexplained. None if it does not fit."""
        # The size of a jitter was chosen to fit, which uses up one value.
        witnesses = max(len(self.values) - bool(habits.jitter), 1)
        share = min(_UNEXPLAINED, _CHANCE ** (1 / witnesses))
        gaps = self._largest(self._imitated(habits) - self._given)
        if not max(gaps.values()) <= _ROUNDING + share * self._worst:
            return None
        return [
            name
            for name, error in self._errors.items()
            if min(error, gaps[name]) > _NOTABLE + _UNEXPLAINED * error
        ]

    def fits_binary32(self) -> bool:
        """Whether the values are numbers of binary32, with no larger errors than it causes."""
        mantissas, _ = numpy.frexp(self._raw)
        telling = (mantissas * 2**_TELLING_BITS % 1).any()
        if not (telling and (imitation.in_binary32(self._raw) == self._raw).all()):
            return False
        rounded = self._imitated(Habits(squares=imitation.rounded_first)) - self._true
        of_coordinates = self._largest(numpy.where(numpy.isfinite(rounded), rounded, 0))
        return all(
            error <= _NOTABLE * max(_BINARY32_ROUNDOFFS, of_coordinates[name])
            for name, error in self._errors.items()
        )

    def printed_digits(self) -> int | None:
        """The digits of the values, if they are sound ones that were rounded to so few."""
        numbers, digits = self._decimals, self.digits
        if digits not in _FEW_DIGITS:
            return None
        # They may have been printed with a fixed number of digits, or of decimals.
        last = min(int(number.as_tuple().exponent) for number in numbers)
        places = [max(x.adjusted() + 1 - digits, last) if x else last for x in numbers]
        half = 10.0 ** numpy.array(places) / 2
        room = numpy.where(self._is_std & ~self._is_root, (2 * abs(self._raw) + half) * half, half)
        explained = abs(self._given - self._true) <= _NOTABLE + room / self._units
        return digits if explained.all() else None

    def has_no_digit(self) -> bool:
        """Whether each quantity is lost altogether. Such errors have no size that tells a cause."""
        sizes = self._largest(self._true)
        return all(10 * error > sizes[name] for name, error in self._errors.items())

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
        """How far the imitation's errors are from the library's in size. Up to 1 they are alike."""
        imitated = self._largest(self._imitated(habits) - self._true)
        if max(imitated.values()) <= _ROUNDING:
            return math.inf
        ratios = [max(imitated[name], 1) / max(error, 1) for name, error in self._errors.items()]
        return max(max(ratios) / _LARGER, 1 / (min(ratios) * _SMALLER))


def _other_questions(evidence: _Evidence) -> Iterator[tuple[str, Habits]]:
    """The habits that can be repeated exactly, the cheap ones first."""
    model, nuggets = evidence.problem.model, evidence.imitation.nuggets
    yield "a variance in place of a standard deviation: take its root", Habits(variance_as_std=True)
    if nuggets.any():
        yield "the noise counted in the std: leave the nugget out of it", Habits(noisy_std=True)
    for degree in range(model.kernel.least_degree, model.degree + 3):
        if degree != model.degree:
            tail = f"a tail of degree {degree}" if degree >= 0 else "no tail"
            yield f"{tail}, which was not asked for: set the degree", Habits(degree=degree)
    if evidence.problem.data.normalize:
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
        yield SCALED, Habits(squares=squares)
    yield PLAIN_POWER, Habits(plain_power=True)
    yield "values that are held in binary32: give them as doubles", Habits(binary32_values=True)
    yield "coordinates rounded to binary32: use doubles", Habits(squares=imitation.rounded_first)
    if evidence.imitation.n <= _MOST_NODES_FOR_WIDTHS:
        for text, width in _WIDTHS.items():
            yield f"another convention for the width: {text}", Habits(width=width)


def _fitting(evidence: _Evidence) -> str | None:
    """The first habit that explains every quantity, or else the first that explains the worst."""
    partly = None
    for text, habits in _other_questions(evidence):
        left = evidence.left_by(habits)
        if left == []:
            return text
        if left and partly is None:
            partly = f"{text}. That does not explain those of {' and '.join(left)}"
    return partly


def _cause(case: Case, scores: Sequence[Score], suspects: Collection[str]) -> str | None:
    """The end of a sentence about the errors of one case, if their cause is found."""
    evidence = _Evidence(case, scores)
    if len(evidence.values) > 1 and len(set(evidence.values)) == 1:
        return None  # Any habit that is gross enough gives a constant.
    if evidence.fits_binary32():
        return f"fit {BINARY32}"
    if (digits := evidence.printed_digits()) is not None:
        return f"fit values that were rounded to {digits} digits: print 17"
    if (text := _fitting(evidence)) is not None:
        return f"fit {text}"
    if evidence.has_no_digit():
        return None
    if evidence.digits <= _BINARY32_DIGITS:
        suspects = [*suspects, BINARY32]
    gaps = {text: evidence.unlikeness(_ROUNDING_HABITS[text]) for text in suspects}
    closest = min(gaps, key=gaps.__getitem__)
    return f"are of the size that comes from {closest}" if gaps[closest] <= 1 else None


def _is_imitated(reference: Reference) -> bool:
    """The covariance's diagonal is left out: noise may be counted there or in the std alone."""
    if reference.quantity == "covariance":
        return reference.index % (len(reference.case._inputs["at"]) + 1) != 0
    return reference.quantity in ("mean", "std")


def is_like(cause: str, scores: Sequence[Score]) -> bool:
    """Whether this cause of rounding errors gives errors of the size of those of one case."""
    imitated = [each for each in scores if each.value is not None and _is_imitated(each.reference)]
    evidence = _Evidence(imitated[0].reference.case, imitated)
    return evidence.unlikeness(_ROUNDING_HABITS[cause]) <= 1


def _is_notable(each: Score) -> bool:
    return (
        each.value is not None
        and not each.passed
        and SOLVER.excess(each.reference, each.value) > _NOTABLE
    )


def causes(
    scores: Sequence[Score], suspects: Collection[str] = ANY_LIBRARY, most: int | None = _MOST_CASES
) -> dict[str, list[str]]:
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
            if (cause := _cause(case, by_case[case], suspects)) is not None:
                found.setdefault(cause, []).append(case.id)
    return dict(sorted(found.items(), key=lambda item: -len(item[1])))


def explain(scores: Sequence[Score], suspects: Collection[str] = ANY_LIBRARY) -> list[str]:
    """A sentence for each convention or cause that explains failures among these scores."""
    if has_frozen_report(scores):
        return diagnose(scores)
    sentences = []
    for cause, (first, *others) in causes(scores, suspects).items():
        where = f" of {first}" * bool(first) + f" and {len(others)} more" * bool(others)
        sentences.append(f"The errors{where} {cause}.")
    return sentences
