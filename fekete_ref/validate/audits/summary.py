"""How many digits of a user's own model are right, and what is at fault."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy

from fekete_ref.api.arguments import inputs
from fekete_ref.certified.arithmetic.exact import Number
from fekete_ref.certified.error_analysis.true_answers import Problem, Solved, few_digits
from fekete_ref.certified.error_analysis.verdict import (
    DEFAULT_SLACK,
    WELL_POSED_DIGITS,
    Answer,
    Root,
    Score,
    Tolerance,
    score,
)
from fekete_ref.certified.systems.fit import Fit
from fekete_ref.certified.systems.refiner import Fitting
from fekete_ref.errors import InputError, worded
from fekete_ref.validate.case import ONE_A_CASE, OWN_MODEL, Case, references
from fekete_ref.validate.libraries.sklearn import read_model
from fekete_ref.validate.reports import render
from fekete_ref.validate.reports.report import Report

_DIGITS = 30
# With more nodes, what needs all of A⁻¹ or of A's derivatives is done only on request.
MOST_NODES_UNASKED = 300
_MOST_COVARIANCES = 100_000

_MEASURES = {"solver": "a sound solver may make", "inputs": "the inputs force"}
# A true value below this share of the largest one has few digits for that reason alone.
_NEARLY_ZERO = 1e-6

Given = Mapping[str, Sequence[Answer]]


def _fewest_digits(scores: Sequence[Score]) -> Score:
    return min(scores, key=lambda each: (each.digits, each.passed))


def _is_wrong(each: Score) -> bool:
    """Whether it fails, or would without a baseline."""
    return not each.passed or each.verdict == "known"


def _why_few_digits(worst: Score, scores: Sequence[Score]) -> str:
    """The reason why a value that passes has few correct digits."""
    sizes = [abs(float(each.reference.answer)) for each in (worst, *scores)]
    if sizes[0] <= _NEARLY_ZERO * max(sizes):
        return "the worst value is zero or nearly so, and rounding errors are large beside it"
    if worst.reference.sensitivity is not None and worst.attainable < WELL_POSED_DIGITS:
        return "the last bits of the inputs move the worst value by about as much"
    return "a sound solver of this system in doubles may lose as many digits"


def _scores(
    refiner: Fitting,
    name: str,
    problem: Problem,
    given: Given,
    tolerance: Tolerance,
    attainable: bool,
) -> list[Score]:
    """The scores of one output. With `attainable`, each quantity's worst has its sensitivity."""
    # The solver's yardstick is cheap, and decides which sensitivities are needed.
    by_solver = Tolerance(tolerance.slack, tolerance.rtol, "solver")

    def attempt(fit: Fit) -> list[Score]:
        solved, answers = Solved(problem, fit), dict[str, Any]()
        described = {"problem": problem, "nodes": fit.system.nodes.points, "at": problem.at}
        case = Case(name, math.nan, described, answers, OWN_MODEL)
        for quantity in given:
            answers[quantity] = solved.rounded(quantity, _DIGITS)
            answers[f"{quantity}_allowance"] = list(map(few_digits, solved.allowances(quantity)))
            answers[f"{quantity}_sensitivity"] = [None] * len(answers[quantity])

        def scored(quantity: str, by: Tolerance) -> list[Score]:
            return [score(r, given[quantity][r.index], by) for r in references(case, [quantity])]

        for quantity in given:
            needed: Sequence[int] = range(len(answers[quantity]))
            if tolerance.yardstick == "solver":
                worst = _fewest_digits(scored(quantity, by_solver)).reference.index
                needed = [worst] if attainable else []
            for k in needed:
                answers[f"{quantity}_sensitivity"][k] = few_digits(solved.sensitivity(quantity, k))
        return [each for quantity in given for each in scored(quantity, tolerance)]

    return refiner.run(attempt)


def audit_answers(subject: str, problem: Problem, columns: Given, tolerance: Tolerance) -> Report:
    """The report on columns of mean, std or variance, with a cell for each point of the problem."""
    if "std" in columns and "variance" in columns:
        # Both are scored: the second as a further output, so that each id names one cell.
        given = [
            {k: v for k, v in columns.items() if k != "variance"},
            {"variance": columns["variance"]},
        ]
    else:
        given = [dict(columns)]
    refiner = Fitting(problem.model, problem.data, _DIGITS)
    small = problem.model.count <= MOST_NODES_UNASKED
    scores = []
    for name, part in zip(("", "variance"), given, strict=False):
        if "variance" in part:
            cells = part.pop("variance")
            part["std"] = [Root.of(cell) if isinstance(cell, float) else cell for cell in cells]
        scores += _scores(refiner, name, problem, part, tolerance, small)
    return Report.of(subject, tolerance, scores)


class Audit:
    """What `audit` found. It is true if every value passes, and prints as a short table.

    Each property but `causes` is a dict by quantity. `digits`, `sound` and `attainable` are about
    the value with the fewest correct digits.
    """

    def __init__(self, report: Report) -> None:
        self._report, self._scores = report, dict[str, list[Score]]()
        for each in report.scores:
            self._scores.setdefault(each.reference.quantity, []).append(each)
        self._worst = {name: _fewest_digits(scores) for name, scores in self._scores.items()}

    def __bool__(self) -> bool:
        return self._report.passed

    @property
    def reference(self) -> dict[str, Any]:
        """The certified values, as balls in lists of the shape that the library returns.

        Several outputs make the last axis, on which complex values have two entries each.
        """
        found = {}
        for name, scores in self._scores.items():
            outputs = len({each.reference.case for each in scores})
            balls = numpy.empty(len(scores), dtype=object)
            for k, each in enumerate(scores):
                balls[k] = each.reference.answer
            points = len(scores[0].reference.case._inputs["at"])
            shape = () if name in ONE_A_CASE else (points,) * (2 if name == "covariance" else 1)
            table = numpy.moveaxis(balls.reshape(outputs, *shape), 0, -1)
            found[name] = (table if outputs > 1 else table.reshape(shape)).tolist()
        return found

    @property
    def digits(self) -> dict[str, float]:
        """The correct digits of the worst value, from 0 to 16."""
        return {name: worst.digits for name, worst in self._worst.items()}

    @property
    def sound(self) -> dict[str, float]:
        """The digits that a sound solver can be held to. It usually gets one or two more."""
        return {name: worst.sound for name, worst in self._worst.items()}

    @property
    def attainable(self) -> dict[str, float | None]:
        """The digits that the last bits of the inputs allow, or None if they were not computed."""
        return {
            name: None if worst.reference.sensitivity is None else worst.attainable
            for name, worst in self._worst.items()
        }

    @property
    def fault(self) -> dict[str, str]:
        """What is at fault: "library", "conditioning" or "nothing"."""
        return {name: self._fault(name) for name in self._scores}

    @property
    def causes(self) -> list[str]:
        """A sentence for each habit of the library that explains its errors."""
        return list(self._report.conventions)

    def _fault(self, name: str) -> str:
        if any(map(_is_wrong, self._scores[name])):
            return "library"
        return "conditioning" if self._worst[name].digits < WELL_POSED_DIGITS else "nothing"

    def _sentence(self, name: str) -> str:
        scores, fault = self._scores[name], self._fault(name)
        measure = _MEASURES[self._report.tolerance.yardstick]
        if fault == "nothing":
            return f"Nothing is at fault: the errors are of the size that {measure}."
        if fault == "conditioning":
            return f"The conditioning is at fault: {_why_few_digits(self._worst[name], scores)}."
        wrong = sorted(filter(_is_wrong, scores), key=Score.severity)
        first, start = wrong[0], f"The library is at fault in {len(wrong)} of {len(scores)} values"
        if first.excess is None:
            return f"{start}: {first.reference.id}: {first.finding}."
        return (
            f"{start}: {first.reference.id} has {first.excess:.2g} times the error that {measure}."
        )

    def _summary(self) -> dict[str, dict[str, Any]]:
        """The table and the sentences, for JSON."""
        attainable = {name: x and round(x, 2) for name, x in self.attainable.items()}
        return {
            name: {
                "digits": round(worst.digits, 2),
                "sound": round(worst.sound, 2),
                "attainable": attainable[name],
                "worst": worst.reference.id,
                "fault": self._fault(name),
                "sentence": self._sentence(name),
            }
            for name, worst in self._worst.items()
        }

    def _caveat(self) -> str:
        """A pass clears the library, and must not be taken for a promise of digits."""
        scores, fewest = self._report.scores, min(self.digits.values())
        if not self._report.passed or fewest >= WELL_POSED_DIGITS:
            return ""
        if fewest >= 1:
            return f", but one has only {fewest:.1f} correct digits"
        lost = [each for each in scores if each.digits < 1]
        if len(lost) == len(scores):
            return f", but no digit of any is right: {self._how_to_fail(lost)}"
        return f", but one has only {fewest:.1f} correct digits: {self._how_to_fail(lost)}"

    def _how_to_fail(self, lost: Sequence[Score]) -> str:
        """Advice is given only after it was tried on the values that have no correct digit."""
        tolerance = self._report.tolerance
        by_inputs = worded(python='yardstick="inputs"', command="--yardstick inputs")
        if any(each.verdict == "known" for each in lost):
            return "to fail on that, leave out the baseline"
        known = [s for s in lost if s.value is not None and s.reference.sensitivity is not None]
        if not known:
            return f"to judge that by what the inputs allow, add {by_inputs}"
        slack = max(tolerance.slack, DEFAULT_SLACK["inputs"])
        for advice, stricter in (
            (f"add {by_inputs}", replace(tolerance, yardstick="inputs", slack=slack)),
            (f"use {by_inputs} with no other tolerance", Tolerance.of(yardstick="inputs")),
        ):
            if not all(score(each.reference, each.value, stricter).passed for each in known):
                return f"to fail on that, {advice}"
        return "the last bits of the inputs leave none, so no yardstick fails on that"

    def _text(self, everything: bool = False) -> str:
        """The verdict, the table and the sentences. `everything` adds a line for each failure."""
        report, attainable = self._report, self.attainable
        passing = sum(each.passed for each in report.scores)
        shown = {name: "-" if x is None else f"{x:.1f}" for name, x in attainable.items()}
        rows = [
            [name, f"{worst.digits:.1f}", f"{worst.sound:.1f}", shown[name], worst.reference.id]
            for name, worst in self._worst.items()
        ]
        verdict, caveat = "PASS" if self else "FAIL", self._caveat()
        header = ["quantity", "correct digits", "sound solver", "inputs allow", "worst value"]
        failures = sorted((s for s in report.scores if not s.passed), key=Score.severity)
        lines = [
            f"{verdict}: {report.subject}: {passing} of {len(report.scores)} values pass{caveat}",
            *render.table([header, *rows]),
            *(f"{name}: {self._sentence(name)}" for name in self._scores),
            *self.causes,
            *(each.sentence() for each in failures if everything),
        ]
        if None in attainable.values():
            request = worded(python="attainable=True", command="--yardstick inputs")
            lines.append(
                f"What the inputs allow is slow to certify at this size: ask for it with {request}."
            )
        return "\n".join(map(render.printable, lines))

    def __str__(self) -> str:
        return self._text()

    __repr__ = __str__


Audit.__module__ = "fekete_ref.validate"  # The name by which a pickle finds it.


def audit(
    model: Any,
    at: Any,
    *,
    quantities: Any = None,
    attainable: bool | None = None,
    yardstick: str = "solver",
    slack: Number | None = None,
    rtol: Number = 0,
) -> Audit:
    """Score a fitted scikit-learn GaussianProcessRegressor or SciPy RBFInterpolator at `at`.

    `quantities` takes mean, std, covariance and log_likelihood. The default is all that the model
    offers but the covariance; past 300 nodes it leaves out the likelihood too, and the digits that
    the inputs allow need `attainable=True`. InputError names what cannot be translated exactly.
    """
    tolerance, fitted = Tolerance.of(slack, rtol, yardstick, OWN_MODEL), read_model(model, at)
    first = fitted.problems[0]
    small, points = first.model.count <= MOST_NODES_UNASKED, len(first.at)
    if quantities is None:
        unasked = ("mean", "std", "log_likelihood") if small else ("mean", "std")
        quantities = [name for name in fitted.offered if name in unasked]
    asked = [
        inputs.one_of(q, fitted.offered, "a quantity of this model")
        for q in inputs.listed(quantities)
    ]
    if not asked:
        raise InputError("quantities is empty, so nothing would be checked")
    if "covariance" in asked and points**2 > _MOST_COVARIANCES:
        raise InputError(
            f"the covariance is past the limit of {_MOST_COVARIANCES} values: use fewer points"
        )
    results = {name: numpy.reshape(fitted.ask(name), (-1, len(fitted.problems))) for name in asked}
    refiner, scores = Fitting(first.model, first.data, _DIGITS), []
    for k, problem in enumerate(fitted.problems):
        name = f"output-{k + 1}" if len(fitted.problems) > 1 else ""
        given = {
            quantity: table[:, k].astype(float).tolist() for quantity, table in results.items()
        }
        scores += _scores(
            refiner, name, problem, given, tolerance, small if attainable is None else attainable
        )
    for each in scores:
        if not each.passed and each.reference.quantity in fitted.stale:
            raise fitted.stale[each.reference.quantity]
    return Audit(Report.of(fitted.title, tolerance, scores, suspects=fitted.suspects))
