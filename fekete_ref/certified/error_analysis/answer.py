"""What a library can give for one value, and its exact distance from the truth."""

import math
from fractions import Fraction
from itertools import product

from fekete_ref.certified.error_analysis.true_value import TrueValue

_ROOT_BITS = 128  # Finer than the 30 digits of a true value.

# A number, a message from a library that gave none, or nothing.
# A std below 0 stands for a negative variance.
Answer = float | str | None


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


def error_of(true: TrueValue, value: float, squared: bool = False) -> Fraction:
    """The distance to the far end of the enclosure, so that a pass is proved."""
    given = value.ends if isinstance(value, Root) else (Fraction(value),)
    pairs = product(given, true.bounds)
    return max(abs(x * abs(x) - y * abs(y) if squared else x - y) for x, y in pairs)


def is_negative_variance(true: TrueValue, answer: Answer) -> bool:
    """Whether the answer is a std below 0."""
    return true.quantity == "std" and isinstance(answer, float | int) and answer < 0
