"""Exact derivatives from power series along lines."""

from collections.abc import Callable, Sequence
from itertools import product
from math import comb, prod
from typing import cast

from flint import arb, arb_series

from fekete_ref.certified.arithmetic.precision import series_length
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.kernels.places import Direction
from fekete_ref.certified.kernels.scalars import Scalar
from fekete_ref.certified.suprema.taylor import coefficients


def taylor_terms(value: Scalar, length: int) -> list[Real]:
    """The first `length` Taylor coefficients of a series, or of a constant."""
    if isinstance(value, arb_series):
        return [*coefficients(value, length)]
    return [value, *[arb(0)] * (length - 1)]


def partial_derivative(
    orders: Sequence[int], along: Callable[[Direction], list[Scalar]]
) -> list[Real]:
    """A partial derivative of some functions, from their power series along a few lines.

    The Taylor coefficient of degree m = Σ orders along a step is a homogeneous polynomial in the
    step. Its finite difference of these orders is therefore the derivative, with no remainder.
    """
    degree, sums = sum(orders), list[Real]()
    if degree == 0:
        return cast(list[Real], along(()))
    with series_length(degree + 1):
        for step in filter(any, product(*(range(order + 1) for order in orders))):
            weight = prod(map(comb, orders, step)) * (-1) ** (degree - sum(step))
            terms = [taylor_terms(f, degree + 1)[degree] * weight for f in along(step)]
            sums = [a + b for a, b in zip(sums, terms, strict=True)] if sums else terms
    return sums
