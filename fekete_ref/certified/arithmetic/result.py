"""The type of every certified number."""

import math
import operator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, NoReturn

from flint import arb

from fekete_ref.certified.arithmetic.decimals import Enclosure, formatted
from fekete_ref.certified.arithmetic.exact import abbreviated, as_fraction, exact
from fekete_ref.certified.arithmetic.precision import Imprecise, precision, refine
from fekete_ref.errors import InputError, UndecidedError

_LARGEST_FRACTION_EXPONENT = 10**7


def _fraction(text: str) -> Fraction:
    mantissa, _, exponent = text.partition("e")
    if abs(Decimal(exponent or 0)) > _LARGEST_FRACTION_EXPONENT:
        raise InputError(f"{text} has too many digits for a Fraction: use to_arb or to_mpf")
    # Decimal, unlike int, reads any number of digits.
    return Fraction(Decimal(mantissa)) * Fraction(10) ** int(exponent or 0)


def _ends(value: Any) -> tuple[Any, Any]:
    """Exact bounds of a ball or a number, in types that compare exactly with each other."""
    if isinstance(value, Ball):
        enclosure = value._enclosure()
        return enclosure.low, enclosure.high
    if isinstance(value, float) and math.isinf(value):
        return (Decimal.from_float(value),) * 2
    try:
        return (as_fraction(exact(value)),) * 2
    except InputError:
        raise TypeError(
            f"a Ball compares with a Ball or an exact real number, not {abbreviated(value)}: "
            "call float(ball) or ball.to_arb() first"
        ) from None


def _is_less(left: Any, right: Any) -> bool:
    """Whether left < right is true of the true values."""
    (left_low, left_high), (right_low, right_high) = _ends(left), _ends(right)
    if left_high < right_low or left_low >= right_high:
        return bool(left_high < right_low)
    raise UndecidedError(
        f"{abbreviated(left)} and {abbreviated(right)} overlap, so their order is not proved: "
        "compute more digits, or compare float(ball)"
    )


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
    >>> f"{x:.5f}", round(x, 3), x < 1
    ('0.55408', 0.554, True)

    Formats, `round` and inequalities are about the true value, and raise UndecidedError if the
    ball is too wide to tell. `==` asks whether two balls are the same ball.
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

        bits = 4 * len(self.mid) + 32

        def attempt() -> Any:
            value = arb(self.mid)
            if value.rel_accuracy_bits() < bits:
                raise Imprecise("a decimal lost digits on its way to binary")
            return mpmath.mp.make_mpf(value.mid()._mpf_)

        return refine(attempt, bits + 32)

    def to_json(self) -> dict[str, Any]:
        if self.double is None:
            return {"mid": self.mid, "rad": self.rad, "double": None, "rounded": False}
        return {"mid": self.mid, "rad": self.rad, "double": repr(self.double)}

    def __float__(self) -> float:
        """The correctly rounded double, or the double nearest `mid` for a mere enclosure."""
        return float(self.mid) if self.double is None else self.double

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        """`float(self)` for NumPy, unless it asks for objects."""
        import numpy

        array = numpy.empty((), dtype=float if dtype is None else dtype)
        array.flat[0] = self if array.dtype == object else float(self)
        return array

    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Any, **options: Any) -> Any:
        """NumPy's operators use ours, entry by entry, and never the double in silence."""
        import numpy

        kept = (numpy.array(x, dtype=object) if isinstance(x, Ball) else x for x in operands)
        return getattr(ufunc, method)(*kept, **options)

    def _enclosure(self) -> Enclosure:
        return Enclosure(self.mid, self.rad, self.double)

    def __format__(self, spec: str) -> str:
        return formatted(self._enclosure(), spec, str(self)) if spec else str(self)

    def __round__(self, places: int | None = None) -> int | float | Decimal:
        """The true value, rounded: an int, or with `places` a float if one can hold the digits."""
        value = self._enclosure().to_places(0 if places is None else operator.index(places))
        if places is None:
            return int(value)
        return float(value) if Decimal(repr(float(value))) == value else value

    def __lt__(self, other: Any) -> bool:
        return _is_less(self, other)

    def __gt__(self, other: Any) -> bool:
        return _is_less(other, self)

    def __le__(self, other: Any) -> bool:
        return not _is_less(other, self)

    def __ge__(self, other: Any) -> bool:
        return not _is_less(self, other)

    def _no_arithmetic(self, *_: Any) -> NoReturn:
        raise TypeError(
            "a Ball is a finished result and has no arithmetic: call ball.to_arb() to go on with "
            "proved bounds, ball.to_mpf() for all its digits, or float(ball) for a double"
        )

    __add__ = __sub__ = __mul__ = __truediv__ = __floordiv__ = __mod__ = _no_arithmetic
    __radd__ = __rsub__ = __rmul__ = __rtruediv__ = __rfloordiv__ = __rmod__ = _no_arithmetic
    __pow__ = __rpow__ = __neg__ = __pos__ = __abs__ = _no_arithmetic

    def __str__(self) -> str:
        return self.mid if self.rounded else f"{self.mid} +/- {self.rad}"

    def __repr__(self) -> str:
        return f"Ball({self.mid} +/- {self.rad})"


Ball.__module__ = "fekete_ref"  # The name by which a pickle finds it.
