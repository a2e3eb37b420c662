"""An audit's report in words: a row for each quantity, and what is at fault."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from fekete_ref.certified.error_analysis.verdict import Tolerance, judge
from fekete_ref.certified.error_analysis.yardsticks import INPUTS
from fekete_ref.errors import worded
from fekete_ref.validate.audits.scoring import fewest_digits, lacks_sensitivity
from fekete_ref.validate.reports import render
from fekete_ref.validate.reports.report import Report
from fekete_ref.validate.scores import STYLES, WELL_POSED_DIGITS, Score

# A true value below this share of the largest one has few digits for that reason alone.
_NEARLY_ZERO = 1e-6
_HEADER = ["quantity", "correct digits", "sound solver", "inputs allow", "worst value"]


@dataclass(frozen=True)
class QuantitySummary:
    """The scores of one quantity, over all outputs."""

    name: str
    scores: list[Score]

    @cached_property
    def worst(self) -> Score:
        """The value with the fewest correct digits."""
        return fewest_digits(self.scores)

    @property
    def attainable(self) -> float | None:
        """The digits of that value that the inputs allow, if they were computed."""
        return None if self.worst.reference.sensitivity is None else self.worst.attainable

    @property
    def _wrong(self) -> list[Score]:
        """Those that fail, or would without a baseline."""
        return [each for each in self.scores if not each.passed or each.verdict == "known"]

    @property
    def fault(self) -> str:
        """The library, the conditioning or nothing."""
        if self._wrong:
            return "library"
        return "conditioning" if self.worst.digits < WELL_POSED_DIGITS else "nothing"

    def _why_few_digits(self) -> str:
        largest = max(abs(float(each.reference.answer)) for each in self.scores)
        if abs(float(self.worst.reference.answer)) <= _NEARLY_ZERO * largest:
            return "the worst value is zero or nearly so, and rounding errors are large beside it"
        if self.attainable is not None and self.attainable < WELL_POSED_DIGITS:
            return "the last bits of the inputs move the worst value by about as much"
        return "a sound solver of this system in doubles may lose as many digits"

    def sentence(self) -> str:
        """What is at fault, and why."""
        measure = STYLES[self.worst.yardstick].of_errors
        if self.fault == "nothing":
            return f"Nothing is at fault: the errors are of the size that {measure}."
        if self.fault == "conditioning":
            return f"The conditioning is at fault: {self._why_few_digits()}."
        first = min(self._wrong, key=Score.severity)
        start = f"The library is at fault in {len(self._wrong)} of {len(self.scores)} values"
        if first.excess is None:
            return f"{start}: {first.reference.id}: {first.finding}."
        return (
            f"{start}: {first.reference.id} has {first.excess:.2g} times the error that {measure}."
        )


def by_quantity(report: Report) -> list[QuantitySummary]:
    """A summary for each quantity that was scored."""
    groups: dict[str, list[Score]] = {}
    for each in report.scores:
        groups.setdefault(each.reference.quantity, []).append(each)
    return [QuantitySummary(name, scores) for name, scores in groups.items()]


def _how_to_fail(lost: Sequence[Score], tolerance: Tolerance) -> str:
    """Advice is given only after it was tried on the values that have no correct digit."""
    option = worded(python='yardstick="inputs"', command="--yardstick inputs")
    if any(each.verdict == "known" for each in lost):
        return "to fail on that, leave out the baseline"
    if lacks_sensitivity(lost[0].reference.case):
        return "a sound solver of this system in doubles may lose them all"
    known = [s for s in lost if s.value is not None and s.reference.sensitivity is not None]
    if not known:
        return f"to judge that by what the inputs allow, add {option}"
    slack = max(tolerance.slack, INPUTS.default_slack)
    for advice, stricter in (
        (f"add {option}", replace(tolerance, yardstick=INPUTS, slack=slack)),
        (f"use {option} with no other tolerance", Tolerance(INPUTS, INPUTS.default_slack)),
    ):
        if not all(judge(each.reference, each.value, stricter).passed for each in known):
            return f"to fail on that, {advice}"
    return "the last bits of the inputs leave none, so no yardstick fails on that"


def _caveat(report: Report) -> str:
    """A pass clears the library, and must not be taken for a promise of digits."""
    fewest = min(each.digits for each in report.scores)
    if not report.passed or fewest >= WELL_POSED_DIGITS:
        return ""
    if fewest >= 1:
        return f", but one has only {fewest:.1f} correct digits"
    lost = [each for each in report.scores if each.digits < 1]
    advice = _how_to_fail(lost, report.tolerance)
    if len(lost) == len(report.scores):
        return f", but no digit of any is right: {advice}"
    return f", but one has only {fewest:.1f} correct digits: {advice}"


def _row(found: QuantitySummary) -> list[str]:
    worst = found.worst
    attainable = "-" if found.attainable is None else f"{found.attainable:.1f}"
    return [found.name, f"{worst.digits:.1f}", f"{worst.sound:.1f}", attainable, worst.reference.id]


def as_text(report: Report, everything: bool = False) -> str:
    """The verdict, the table and the sentences. `everything` adds a line for each failure."""
    summaries, passing = by_quantity(report), sum(each.passed for each in report.scores)
    failures = sorted((each for each in report.scores if not each.passed), key=Score.severity)
    lines = [
        f"{'PASS' if report.passed else 'FAIL'}: {report.subject}: "
        f"{passing} of {len(report.scores)} values pass{_caveat(report)}",
        *render.table([_HEADER, *map(_row, summaries)]),
        *(f"{each.name}: {each.sentence()}" for each in summaries),
        *report.causes,
        *(each.sentence() for each in failures if everything),
    ]
    uncomputed = (each.worst.reference.case for each in summaries if each.attainable is None)
    if not all(map(lacks_sensitivity, uncomputed)):
        request = worded(python="attainable=True", command="--yardstick inputs")
        lines.append(
            f"What the inputs allow is slow to certify at this size: ask for it with {request}."
        )
    return "\n".join(map(render.printable, lines))


def as_json(report: Report) -> dict[str, Any]:
    """The JSON of any report, with the table and the sentences under `quantities`."""
    quantities = {
        each.name: {
            "digits": round(each.worst.digits, 2),
            "sound": round(each.worst.sound, 2),
            "attainable": None if each.attainable is None else round(each.attainable, 2),
            "worst": each.worst.reference.id,
            "fault": each.fault,
            "sentence": each.sentence(),
        }
        for each in by_quantity(report)
    }
    return render.as_json(report) | {"quantities": quantities}
