"""The verdict on one value. It is reached in exact arithmetic; digits and ulps only describe it."""

import math
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq

from fekete_ref.balls.exact import Number, as_fraction, exact, whole_number
from fekete_ref.errors import InputError
from fekete_ref.validate.vectors import Reference

FULL_DIGITS = 16  # About what a double holds, and the score of a correctly rounded one.
DEFAULT_SLACK = 2  # Digits that a value may lose beyond the unavoidable ones.
# A question whose inputs leave fewer digits than this is called ill-posed.
_WELL_POSED_DIGITS = 8

# A number, a message from a library that gave none, or nothing.
Answer = float | str | None


def digits_of(relative: Fraction, most: float = FULL_DIGITS) -> float:
    """−log₁₀ of a relative error, between 0 and `most`."""
    if relative == 0:
        return most
    digits = math.log10(relative.denominator) - math.log10(relative.numerator)
    return min(max(digits, 0.0), most)


def relative_tolerance(rtol: Number) -> fmpq:
    """The exact value of a user's `rtol`. InputError unless it is a number ≥ 0."""
    value = exact(rtol, "rtol")
    if value < 0:
        raise InputError("rtol must not be negative")
    return value


@dataclass(frozen=True)
class Tolerance:
    """A value passes within 10^slack times its unavoidable error, or within `rtol`."""

    slack: int
    rtol: fmpq

    @classmethod
    def of(cls, slack: Number = DEFAULT_SLACK, rtol: Number = 0) -> "Tolerance":
        """From a user's numbers. InputError unless slack is one of 0 to 16, and rtol ≥ 0."""
        return cls(whole_number(slack, "slack", 0, FULL_DIGITS), relative_tolerance(rtol))

    def allowed(self, reference: Reference) -> Fraction:
        """The largest relative error that passes."""
        return max(Fraction(10) ** self.slack * reference.unavoidable, as_fraction(self.rtol))


@dataclass(frozen=True)
class Score:
    """`verdict` is ok or ill-posed, which pass, or unstable, failed or missing."""

    reference: Reference
    verdict: str
    value: float | None = None
    digits: float = 0.0
    ulps: float | None = None
    finding: str = ""

    @property
    def passed(self) -> bool:
        """Whether the error is proved to be within the tolerance."""
        return self.verdict in ("ok", "ill-posed")

    @property
    def attainable(self) -> float:
        """The digits that survive rounding the inputs and the answer to doubles."""
        return digits_of(self.reference.unavoidable)

    @property
    def correctly_rounded(self) -> bool:
        """Whether the value is the double nearest to the truth."""
        return self.value == self.reference.answer.double

    def severity(self) -> tuple[bool, float, float]:
        """Sorts the worst first: by digits lost, and then by the distance from the truth."""
        return self.passed, self.digits - self.attainable, -(self.ulps or 0.0)

    def sentence(self) -> str:
        """One line for a failing test: the id, the digits that are right, and any finding."""
        if self.value is None:
            return f"{self.reference.id}: no digits are right: {self.finding}"
        return (
            f"{self.reference.id}: {self.digits:.1f} digits are right, where the inputs allow "
            f"{self.attainable:.1f} (got {self.value!r}, true {self.reference.answer.double!r})"
            + (f": {self.finding}" if self.finding else "")
        )


def score(reference: Reference, answer: Answer, tolerance: Tolerance) -> Score:
    """The verdict on an answer. None is missing; a message, NaN, ±inf or a std < 0 has failed."""
    if answer is None:
        return Score(reference, "missing", finding="no value")
    if isinstance(answer, str):
        return Score(reference, "failed", finding=answer)
    if not math.isfinite(answer):
        return Score(reference, "failed", finding="NaN" if math.isnan(answer) else "infinite")
    if reference.quantity == "std" and answer < 0:
        return Score(reference, "failed", finding="negative variance")
    low, high = reference.answer.bounds()
    # The far end of the enclosure, so that a pass is proved.
    error = max(abs(Fraction(answer) - low), abs(Fraction(answer) - high))
    relative = error / min(abs(low), abs(high))
    truth = float(reference.answer)
    if relative > tolerance.allowed(reference):
        verdict = "unstable"
    else:
        verdict = "ill-posed" if reference.unavoidable * 10**_WELL_POSED_DIGITS > 1 else "ok"
    return Score(
        reference,
        verdict,
        answer,
        FULL_DIGITS if answer == truth else digits_of(relative),
        min(abs(answer - truth) / math.ulp(truth), 1e308),
        "the variance is zero, or was clipped"
        if answer == 0 and reference.quantity == "std"
        else "",
    )
