"""One certified value, with all that an answer to it is judged by, as exact fractions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from fekete_ref.certified.arithmetic.reals import power_of_two
from fekete_ref.certified.arithmetic.result import Ball

# Rounding to a double can lose this much, however small the number is.
_UNDERFLOW = Fraction(1, 2**1075)
_ROUNDOFF = Fraction(1, 2**53)
_NEGLIGIBLE_EXPONENT = -1080


def _bounds(ball: Ball) -> tuple[Fraction, Fraction]:
    """Exact bounds. Far below every double they are widened, since e^(−10⁸) is no fraction."""
    size = abs(ball.to_arb())
    if not size.is_zero() and size < power_of_two(_NEGLIGIBLE_EXPONENT):
        return -(Fraction(2) ** _NEGLIGIBLE_EXPONENT), Fraction(2) ** _NEGLIGIBLE_EXPONENT
    return ball.bounds()


def _at_least(size: Ball) -> Fraction:
    """A lower bound of an error that may be made, so that a pass within it is proved."""
    return max(_bounds(size)[0], Fraction(0)) + _UNDERFLOW


@dataclass(frozen=True, eq=False)
class TrueValue:
    """The true `answer` for one entry of a quantity, all of whose entries are `siblings`.

    `sensitivity` and the Gram matrix's `condition` are None where they were not computed. The
    allowance may need a solve, so it is asked for only when it is used.
    """

    quantity: str
    answer: Ball
    siblings: Sequence[Ball]
    sensitivity: Ball | None
    condition: Ball | None
    find_allowance: Callable[[], Ball]

    @cached_property
    def bounds(self) -> tuple[Fraction, Fraction]:
        """Exact bounds of the true value."""
        return _bounds(self.answer)

    @cached_property
    def size(self) -> Fraction:
        """What errors are relative to: |true value|, or for a zero the largest of its quantity."""
        low, high = self.bounds
        if low > 0 or high < 0:
            return min(abs(low), abs(high))
        sizes = (abs(float(ball)) for ball in self.siblings if ball.rounded)
        return Fraction(max(sizes, default=0) or 1)

    @cached_property
    def unavoidable(self) -> Fraction:
        """The relative error that rounding the inputs, and then the answer, can cause."""
        assert self.sensitivity is not None
        size = max(self.size, *map(abs, self.bounds))
        return _at_least(self.sensitivity) / size + _ROUNDOFF

    @cached_property
    def allowance(self) -> Fraction:
        """The error that a sound solver may make; for a std, in its square."""
        return _at_least(self.find_allowance())
