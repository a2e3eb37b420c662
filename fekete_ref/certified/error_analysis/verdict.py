"""The verdict on one value. It is reached in exact arithmetic; digits and ulps only describe it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import TYPE_CHECKING

from flint import fmpq

from fekete_ref.api.arguments.inputs import one_of
from fekete_ref.certified.arithmetic.exact import Number, as_fraction, exact, whole_number
from fekete_ref.errors import InputError, input_name

if TYPE_CHECKING:
    from fekete_ref.validate.case import Reference

DEFAULT_SUITE = "interpolation"
FULL_DIGITS = 16  # About what a double holds, and the score of a correctly rounded one.
# The digits that a value may lose beyond each yardstick. docs/yardstick.md has the evidence.
DEFAULT_SLACK = {"inputs": 2, "solver": 1}
# A question whose inputs leave fewer digits than this is called ill-posed.
WELL_POSED_DIGITS = 8
# From this condition number on, rounding can make a Gram matrix singular.
_SINGULAR_IN_BINARY64 = 2.0**53
_LARGEST_FLOAT = Fraction(10) ** 308
_ROOT_BITS = 128  # Finer than the 30 digits of a reference.


class NotOffered(str):
    """Why a library has no answer to a question that it never claimed to answer."""


class Root(float):
    """The std of a given variance, with its sign. `ends` enclose it without a double's rounding."""

    ends: tuple[Fraction, Fraction]

    @classmethod
    def of(cls, variance: float) -> float:
        """NaN and ±inf stay as they are."""
        if not math.isfinite(variance):
            return variance
        root, size = cls(math.copysign(math.sqrt(abs(variance)), variance)), abs(Fraction(variance))
        unit = Fraction(-1 if variance < 0 else 1, size.denominator << _ROOT_BITS)
        square = int(size / unit**2)
        below = math.isqrt(square)
        root.ends = below * unit, (below + (below * below < square)) * unit
        return root

    @property
    def variance(self) -> float:
        """The variance that was given."""
        return float(self.ends[0] * abs(self.ends[0]))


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
    value = exact(rtol, input_name("rtol"))
    if value < 0:
        raise InputError(f"{input_name('rtol')} must not be negative")
    return value


def is_singular_in_binary64(reference: Reference) -> bool:
    """Whether a sound solver may refuse the case. That is not decided for a user's own model."""
    return "condition" in reference.case._answers and (
        reference.case.condition >= _SINGULAR_IN_BINARY64
    )


def _error(reference: Reference, value: float, squared: bool = False) -> Fraction:
    """The distance to the far end of the enclosure, so that a pass is proved."""
    given = value.ends if isinstance(value, Root) else (Fraction(value),)
    pairs = product(given, reference.bounds)
    return max(abs(x * abs(x) - y * abs(y) if squared else x - y) for x, y in pairs)


def excess(reference: Reference, value: float, yardstick: str) -> Fraction:
    """The error as a multiple of the yardstick. The solver's measures a std by its square."""
    if yardstick == "inputs":
        return _error(reference, value) / (reference.size * reference.unavoidable)
    error = _error(reference, value, squared=reference.quantity == "std")
    return error / reference.allowance


def sound_error(reference: Reference) -> Fraction:
    """About the relative error that a sound solver may make. It only describes."""
    if reference.quantity != "std":
        return reference.allowance / reference.size
    # A variance that is off by a moves its root s by at most a/s, and by at most √a.
    share = min(reference.allowance / reference.size**2, Fraction(1))
    return share / 2 if reference.bounds[0] > 0 and share < 1 else Fraction(math.sqrt(share))


@dataclass(frozen=True)
class Tolerance:
    """A value passes within 10^slack times its yardstick, or within `rtol`."""

    slack: int
    rtol: fmpq
    yardstick: str = "inputs"

    @classmethod
    def of(
        cls,
        slack: Number | None = None,
        rtol: Number = 0,
        yardstick: str | None = None,
        suite: str = DEFAULT_SUITE,
    ) -> Tolerance:
        """From a user's options. InputError unless slack is one of 0 to 16, and rtol ≥ 0."""
        if yardstick is None:
            yardstick = "inputs" if suite == DEFAULT_SUITE else "solver"
        default = DEFAULT_SLACK[one_of(yardstick, list(DEFAULT_SLACK), "the yardstick")]
        digits = (
            default if slack is None else whole_number(slack, input_name("slack"), 0, FULL_DIGITS)
        )
        return cls(digits, relative_tolerance(rtol), yardstick)


@dataclass(frozen=True)
class Score:
    """`verdict` is ok, ill-posed or known, which pass, or unstable, failed, missing or not offered.

    `excess` is the error as a multiple of the `yardstick`.
    """

    reference: Reference
    verdict: str
    value: float | None = None
    digits: float = 0.0
    ulps: float | None = None
    finding: str = ""
    excess: float | None = None
    yardstick: str = "inputs"

    @property
    def passed(self) -> bool:
        """Whether the error is proved to be within the tolerance, or a baseline knows it."""
        return self.verdict in ("ok", "ill-posed", "known")

    @property
    def attainable(self) -> float:
        """The digits that survive rounding the inputs and the answer to doubles."""
        return digits_of(self.reference.unavoidable)

    @property
    def sound(self) -> float:
        """The digits that a sound solver can be held to. It usually gets one or two more."""
        return digits_of(sound_error(self.reference))

    @property
    def expected(self) -> float:
        """The digits that the yardstick asks for, before the slack."""
        return self.attainable if self.yardstick == "inputs" else self.sound

    @property
    def correctly_rounded(self) -> bool:
        """Whether the value is the double nearest to the truth."""
        return self.value == self.reference.answer.double

    def severity(self) -> tuple[bool, float, float]:
        """Sorts the worst first: by digits lost, and then by the distance from the truth."""
        if self.yardstick == "solver":
            return self.passed, -(math.inf if self.excess is None else self.excess), self.digits
        return self.passed, self.digits - self.attainable, -(self.ulps or 0.0)

    def sentence(self) -> str:
        """One line for a failing test: the id, the digits that are right, and any finding."""
        if self.value is None:
            return f"{self.reference.id}: no digits are right: {self.finding}"
        measure = "the inputs allow" if self.yardstick == "inputs" else "a sound solver gets"
        return (
            f"{self.reference.id}: {self.digits:.1f} digits are right, where {measure} "
            f"{self.expected:.1f} (got {self.value!r}, true {self.reference.answer.double!r})"
            + (f": {self.finding}" if self.finding else "")
        )


def _without_value(reference: Reference, answer: Answer, yardstick: str) -> Score | None:
    """The verdict on an answer that cannot be measured, and None for one that can."""
    if answer is None:
        return Score(reference, "missing", finding="no value", yardstick=yardstick)
    if isinstance(answer, NotOffered):
        return Score(reference, "not offered", finding=str(answer), yardstick=yardstick)
    if isinstance(answer, str):
        finding = answer
    elif not math.isfinite(answer):
        finding = "NaN" if math.isnan(answer) else "infinite"
    elif reference.quantity == "std" and answer < 0 and yardstick == "inputs":
        finding = "negative variance"
    else:
        return None
    excused = yardstick == "solver" and is_singular_in_binary64(reference)
    verdict = "ill-posed" if excused else "failed"
    return Score(reference, verdict, finding=finding, yardstick=yardstick)


def score(reference: Reference, answer: Answer, tolerance: Tolerance) -> Score:
    """The verdict on an answer. None is missing; a message, NaN or ±inf has failed.

    A std < 0 stands for a negative variance, which only the solver's yardstick can excuse.
    """
    yardstick = tolerance.yardstick
    if (unmeasured := _without_value(reference, answer, yardstick)) is not None:
        return unmeasured
    assert isinstance(answer, float | int)
    relative, times = (
        _error(reference, answer) / reference.size,
        excess(reference, answer, yardstick),
    )
    least = reference.unavoidable if yardstick == "inputs" else sound_error(reference)
    if yardstick == "solver" and is_singular_in_binary64(reference) and times > 10**tolerance.slack:
        verdict = "ill-posed"  # There a first-order allowance means nothing.
    elif times > 10**tolerance.slack and relative > as_fraction(tolerance.rtol):
        verdict = "unstable"
    else:
        verdict = "ill-posed" if least * 10**WELL_POSED_DIGITS > 1 else "ok"
    truth, finding = float(reference.answer), ""
    if reference.quantity == "std" and answer <= 0 and answer != truth:
        finding = "negative variance" if answer < 0 else "the variance is zero, or was clipped"
    return Score(
        reference,
        verdict,
        answer,
        FULL_DIGITS if answer == truth else digits_of(relative),
        min(abs(answer - truth) / math.ulp(truth), 1e308),
        finding,
        float(min(times, _LARGEST_FLOAT)),
        yardstick,
    )
