"""The type of every certified number."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from flint import arb

from fekete_ref.balls.precision import precision
from fekete_ref.errors import InputError

_LARGEST_FRACTION_EXPONENT = 10**7


def _fraction(text: str) -> Fraction:
    mantissa, _, exponent = text.partition("e")
    if abs(Decimal(exponent or 0)) > _LARGEST_FRACTION_EXPONENT:
        raise InputError(f"{text} has too many digits for a Fraction: use to_arb or to_mpf")
    # Decimal, unlike int, reads any number of digits.
    return Fraction(Decimal(mantissa)) * Fraction(10) ** int(exponent or 0)


@dataclass(frozen=True)
class Ball:
    """A real number that is proved to lie in `mid` ± `rad`, both decimal strings.

    If `rounded`, then `mid` and `double` are the true value correctly rounded to the digits asked
    for and to binary64. Otherwise the ball is only an enclosure, and `double` is None.

    >>> import fekete_ref as fr
    >>> x = fr.points(5, eps=1, digits=10)[3]
    >>> x
    Ball(0.5540753846 +/- 5e-11)
    >>> float(x)
    0.5540753846141413
    """

    mid: str
    rad: str
    double: float | None

    @property
    def rounded(self) -> bool:
        return self.double is not None

    def bounds(self) -> tuple[Fraction, Fraction]:
        """Exact lower and upper bounds."""
        middle, radius = _fraction(self.mid), _fraction(self.rad)
        return middle - radius, middle + radius

    def to_arb(self) -> arb:
        """A python-flint ball that contains the true value."""
        with precision(4 * len(self.mid) + 64):
            return arb(self.mid, self.rad)

    def to_mpf(self) -> Any:
        """`mid` as an mpmath number with all its digits. It has no radius."""
        import mpmath

        return mpmath.mp.make_mpf(self.to_arb().mid()._mpf_)

    def to_json(self) -> dict[str, Any]:
        if self.double is None:
            return {"mid": self.mid, "rad": self.rad, "double": None, "rounded": False}
        return {"mid": self.mid, "rad": self.rad, "double": repr(self.double)}

    def __float__(self) -> float:
        """The correctly rounded double, or the double nearest `mid` for a mere enclosure."""
        return float(self.mid) if self.double is None else self.double

    def __str__(self) -> str:
        return self.mid if self.rounded else f"{self.mid} +/- {self.rad}"

    def __repr__(self) -> str:
        return f"Ball({self.mid} +/- {self.rad})"
