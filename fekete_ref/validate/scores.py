"""A user's tolerance, and the score of one value: its judgement, told in digits and in words."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import fmpq

from fekete_ref.api.arguments.inputs import one_of
from fekete_ref.certified.arithmetic.exact import Number, exact, whole_number
from fekete_ref.certified.error_analysis.answer import Answer, error_of, is_negative_variance
from fekete_ref.certified.error_analysis.true_value import TrueValue
from fekete_ref.certified.error_analysis.verdict import Judgement, Tolerance, judge
from fekete_ref.certified.error_analysis.yardsticks import INPUTS, SOLVER, YARDSTICKS, Yardstick
from fekete_ref.errors import InputError, input_name
from fekete_ref.validate.case import Reference
from fekete_ref.validate.suites import Suite

FULL_DIGITS = 16  # About what a double holds, and the score of a correctly rounded one.
# A question whose yardstick leaves fewer digits than this is called ill-posed.
WELL_POSED_DIGITS = 8


class NotOffered(str):
    """Why a library has no answer to a question that it never claimed to answer."""


def relative_tolerance(rtol: Number) -> fmpq:
    """The exact value of a user's `rtol`. InputError unless it is a number ≥ 0."""
    value = exact(rtol, input_name("rtol"))
    if value < 0:
        raise InputError(f"{input_name('rtol')} must not be negative")
    return value


def chosen_tolerance(
    suite: Suite, yardstick: str | None = None, slack: Number | None = None, rtol: Number = 0
) -> Tolerance:
    """From a user's options. InputError unless slack is one of 0 to 16, and rtol ≥ 0."""
    name = suite.yardstick.name if yardstick is None else yardstick
    chosen = YARDSTICKS[one_of(name, list(YARDSTICKS), "the yardstick")]
    given = chosen.default_slack if slack is None else slack
    digits = whole_number(given, input_name("slack"), 0, FULL_DIGITS)
    return Tolerance(chosen, digits, relative_tolerance(rtol))


def digits_of(relative: Fraction, most: float = FULL_DIGITS) -> float:
    """−log₁₀ of a relative error, between 0 and `most`."""
    if relative == 0:
        return most
    digits = math.log10(relative.denominator) - math.log10(relative.numerator)
    return min(max(digits, 0.0), most)


def _sound_error(true: TrueValue) -> Fraction:
    """About the relative error that a sound solver may make."""
    if true.quantity != "std":
        return true.allowance / true.size
    # A variance that is off by a moves its root s by at most a/s, and by at most √a.
    share = min(true.allowance / true.size**2, Fraction(1))
    return share / 2 if true.bounds[0] > 0 and share < 1 else Fraction(math.sqrt(share))


@dataclass(frozen=True)
class Score:
    """`verdict` is ok, ill-posed or known, which pass, or unstable, failed, missing or not offered.

    `value` is the answer, and `excess` its error as a multiple of the yardstick, if it has one.
    """

    reference: Reference
    answer: Answer
    yardstick: Yardstick
    passed: bool
    verdict: str
    finding: str = ""
    value: float | None = None
    digits: float = 0.0
    ulps: float | None = None
    excess: float | None = None

    @property
    def attainable(self) -> float:
        """The digits that survive rounding the inputs and the answer to doubles."""
        return digits_of(self.reference.unavoidable)

    @property
    def sound(self) -> float:
        """The digits that a sound solver can be held to. It usually gets one or two more."""
        return digits_of(_sound_error(self.reference))

    @property
    def expected(self) -> float:
        """The digits that the yardstick asks for, before the slack."""
        return digits_of(STYLES[self.yardstick].expected_error(self.reference))

    @property
    def correctly_rounded(self) -> bool:
        """Whether the value is the double nearest to the truth."""
        return self.value == self.reference.answer.double

    def severity(self) -> tuple[bool, float, float]:
        """Sorts the worst first."""
        return self.passed, *STYLES[self.yardstick].worst_first(self)

    def sentence(self) -> str:
        """One line for a failing test: the id, the digits that are right, and any finding."""
        if self.value is None:
            return f"{self.reference.id}: no digits are right: {self.finding}"
        return (
            f"{self.reference.id}: {self.digits:.1f} digits are right, where "
            f"{STYLES[self.yardstick].of_digits} {self.expected:.1f} "
            f"(got {self.value!r}, true {self.reference.answer.double!r})"
            + (f": {self.finding}" if self.finding else "")
        )


def _by_digits_lost(each: Score) -> tuple[float, float]:
    return each.digits - each.attainable, -(each.ulps or 0.0)


def _by_excess(each: Score) -> tuple[float, float]:
    return -(math.inf if each.excess is None else each.excess), each.digits


@dataclass(frozen=True)
class YardstickStyle:
    """How a report speaks of a yardstick, and orders the scores by it. No pass rests on this."""

    column: str  # The heading of its digits.
    of_digits: str  # As in "… 12 digits".
    of_errors: str  # As in "the error that …".
    expected_error: Callable[[TrueValue], Fraction]  # About the relative error that it allows.
    worst_first: Callable[[Score], tuple[float, float]]


STYLES: dict[Yardstick, YardstickStyle] = {
    INPUTS: YardstickStyle(
        column="attainable",
        of_digits="the inputs allow",
        of_errors="the inputs force",
        expected_error=lambda true: true.unavoidable,
        worst_first=_by_digits_lost,
    ),
    SOLVER: YardstickStyle(
        column="sound",
        of_digits="a sound solver gets",
        of_errors="a sound solver may make",
        expected_error=_sound_error,
        worst_first=_by_excess,
    ),
}


def _finding(true: TrueValue, answer: Answer) -> str:
    """What is odd about an answer, whatever its error."""
    if answer is None:
        return "no value"
    if isinstance(answer, str):
        return str(answer)
    if not math.isfinite(answer):
        return "NaN" if math.isnan(answer) else "infinite"
    if is_negative_variance(true, answer):
        return "negative variance"
    if true.quantity == "std" and answer == 0 and float(true.answer) != 0:
        return "the variance is zero, or was clipped"
    return ""


def _verdict(true: TrueValue, found: Judgement, yardstick: Yardstick) -> str:
    """The word for the judgement on an answer that was given."""
    if not found.passed:
        return "failed" if found.excess is None else "unstable"
    leaves_few_digits = STYLES[yardstick].expected_error(true) * 10**WELL_POSED_DIGITS > 1
    return "ill-posed" if found.excused or leaves_few_digits else "ok"


def score(reference: Reference, answer: Answer, tolerance: Tolerance) -> Score:
    """The score of an answer, which passes if `judge` says so."""
    yardstick, finding = tolerance.yardstick, _finding(reference, answer)
    if isinstance(answer, NotOffered):
        return Score(reference, answer, yardstick, False, "not offered", finding)
    found = judge(reference, answer, tolerance)
    verdict = "missing" if answer is None else _verdict(reference, found, yardstick)
    unmeasured = Score(reference, answer, yardstick, found.passed, verdict, finding)
    if found.excess is None:
        return unmeasured
    assert isinstance(answer, float | int)
    truth, relative = float(reference.answer), error_of(reference, answer) / reference.size
    return replace(
        unmeasured,
        value=answer,
        digits=FULL_DIGITS if answer == truth else digits_of(relative),
        ulps=min(abs(answer - truth) / math.ulp(truth), 1e308),
        excess=float(found.excess),
    )


def has_frozen_report(scores: Iterable[Score]) -> bool:
    """Whether the report on these scores must keep the keys and the words that it first had."""
    pairs = {(each.reference.case._suite, each.yardstick) for each in scores}
    return all(suite.has_frozen_report and used is suite.yardstick for suite, used in pairs)
