"""The closed forms for exp(−w·t²). A weight w that is a power series gives derivatives by it."""

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.reals import monotone_image
from fekete_ref.certified.formulas.functions import FUNCTIONS
from fekete_ref.certified.functionals.integrals.marginals import Marginal
from fekete_ref.certified.kernels.scalars import (
    Inexact,
    Scalar,
    exp_minus,
    head,
    inexact,
    positive,
    reciprocal,
)


def _erfc(x: Inexact) -> Inexact:
    return monotone_image(arb.erfc, x) if isinstance(x, arb) else FUNCTIONS["erfc"].on_series(x)


def _half_mass(weight: Scalar) -> Inexact:
    """The integral from 0 to ∞."""
    return positive(inexact(weight)).rsqrt() * arb.pi().sqrt() / 2


def gaussian_primitive(weight: Scalar, order: int, t: Scalar) -> Scalar:
    """The first or second primitive from 0, or for an order ≤ 0 the derivative of minus that."""
    exponent = inexact(t * t * weight)
    if order <= 0:
        earlier: Scalar = fmpq(0)
        found: Scalar = exp_minus(exponent)
        for k in range(-order):
            earlier, found = found, (found * t + earlier * k) * weight * -2
        return found
    first = (positive(inexact(weight)).sqrt() * t).erf() * _half_mass(weight)
    if order == 1:
        return first
    fall = (-exponent).expm1() if isinstance(exponent, arb) else exp_minus(exponent) - 1
    return first * t + fall * reciprocal(2 * weight)


def _far_primitive(weight: Scalar, order: int, t: Scalar, side: int) -> Scalar:
    """The first or second primitive from side·∞."""
    first = _erfc(positive(inexact(weight)).sqrt() * t * side) * _half_mass(weight) * -side
    if order == 1:
        return first
    return first * t + exp_minus(inexact(t * t * weight)) * reciprocal(2 * weight)


def _far_side(weight: Scalar, of: Marginal) -> int:
    """The side on which all ends lie a width or more from 0, or else 0. Any answer is valid."""
    scaled = [head(inexact(weight)).sqrt() * place for _, place in of.ends]
    return next((side for side in (1, -1) if all(s * side > 1 for s in scaled)), 0)


def of_gaussian(weight: Scalar, of: Marginal) -> Scalar:
    """The functional of exp(−weight·t²), which any primitive serves."""
    height: Scalar = fmpq(1)
    if of.variance:
        # A Gaussian that is smoothed by a normal distribution is a lower and wider one.
        widening = 1 + weight * (2 * of.variance)
        height, weight = positive(inexact(widening)).rsqrt(), weight * reciprocal(widening)
    # In a far tail the primitives from 0 would cancel.
    if of.order > 0 and (side := _far_side(weight, of)):
        parts = [_far_primitive(weight, of.order, t, side) * sign for sign, t in of.ends]
    else:
        parts = [gaussian_primitive(weight, of.order, t) * sign for sign, t in of.ends]
    return sum(parts[1:], parts[0]) * height
