"""Operations that a kernel's formula can apply to exact numbers, balls and power series alike."""

from collections.abc import Sequence

from flint import arb, arb_series, fmpq

from fekete_ref.certified.arithmetic.precision import current_length
from fekete_ref.certified.formulas.functions import reciprocal_series
from fekete_ref.certified.suprema.taylor import NotSmooth, coefficients

# A formula that is written for this type serves values and derivatives alike.
Scalar = fmpq | arb | arb_series
Inexact = arb | arb_series

# Past this exponent the 30 bits to which flint takes exp of a wide ball are too few.
_LARGE_EXPONENT = 1024


def as_series(value: Scalar) -> arb_series:
    """A number as a constant series, and a series as it is."""
    return value if isinstance(value, arb_series) else arb_series([value])


def inexact(value: Scalar) -> Inexact:
    """A rational as a ball, and anything else as it is."""
    return arb(value) if isinstance(value, fmpq) else value


def head(value: Inexact) -> arb:
    """A ball, or the constant term of a series."""
    return value if isinstance(value, arb) else coefficients(value, 1)[0]


def at_rest(value: Scalar) -> fmpq | arb:
    """A number as it is, or the constant term of a series."""
    return head(value) if isinstance(value, arb_series) else value


def exact_if_whole(value: Scalar) -> Scalar:
    """A ball that is exactly a whole number as a rational, and anything else as it is."""
    return value.fmpq() if isinstance(value, arb) and value.is_integer() else value


def is_constant(value: Scalar) -> bool:
    """Whether this is a number, or a series whose other terms are exactly 0."""
    if not isinstance(value, arb_series):
        return True
    return all(map(arb.is_zero, coefficients(value, current_length())[1:]))


def all_zero(values: Sequence[fmpq | arb]) -> fmpq | arb:
    """1 if all values are 0, and else 0. It is a ball that holds both if they do not tell."""
    if any(value != 0 for value in values):
        return fmpq(0)
    return fmpq(1) if all(value == 0 for value in values) else arb(0).union(1)


def positive(value: Inexact) -> Inexact:
    """The value, for a root or a logarithm. Raises NotSmooth for a series that may reach 0."""
    if isinstance(value, arb_series) and not head(value) > 0:
        raise NotSmooth("a kernel may not be smooth here")
    return value


def reciprocal(value: Scalar) -> Scalar:
    """1/value."""
    return reciprocal_series(value) if isinstance(value, arb_series) else 1 / value


def polynomial(terms: Sequence[Scalar | int], value: Inexact) -> Inexact:
    """Σ terms_k·value^k."""
    result: Inexact = arb(0)
    for term in reversed(terms):
        result = result * value + term
    return result


def exp_minus(exponent: Inexact) -> Inexact:
    """exp(−exponent), which stays tight for a large exponent on a wide ball."""
    if isinstance(exponent, arb_series) and (size := exponent[0].mid()) > _LARGE_EXPONENT:
        return (size - exponent).exp() * (-size).exp()
    return (-exponent).exp()
