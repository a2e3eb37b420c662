"""Exact partial derivatives: from power series along lines, and by the rules of calculus."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from itertools import product, repeat
from math import comb, factorial, perm, prod
from operator import add, mul, sub
from typing import cast

from flint import arb, arb_series, fmpq

from fekete_ref.certified.arithmetic.powers import whole_power
from fekete_ref.certified.arithmetic.precision import series_length
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.kernels.places import Direction
from fekete_ref.certified.kernels.scalars import Scalar
from fekete_ref.certified.suprema.taylor import coefficients

# The order of a partial derivative in each variable. For a kernel, x's come first, and then y's.
Orders = tuple[int, ...]
# For each of some `Orders`, the derivative at each of some pairs.
DerivativeRows = list[list[Real]]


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


def raised(orders: Orders, variable: int) -> Orders:
    """The orders of one more derivative by this variable."""
    return tuple(order + (k == variable) for k, order in enumerate(orders))


def _up_to(orders: Orders) -> Iterator[Orders]:
    return product(*(range(order + 1) for order in orders))


def _summed(rows: Iterable[Iterable[Real]]) -> list[Real]:
    return list(reduce(lambda first, second: list(map(add, first, second)), rows))


def product_rule(
    first: Callable[[Sequence[Orders]], DerivativeRows],
    second: Callable[[Sequence[Orders]], DerivativeRows],
    wanted: Sequence[Orders],
) -> DerivativeRows:
    """The derivatives of a product, from those of its two factors, by Leibniz's rule."""
    needed = sorted({lower for orders in wanted for lower in _up_to(orders)})
    of_first, of_second = (dict(zip(needed, f(needed), strict=True)) for f in (first, second))

    def term(orders: Orders, lower: Orders) -> Iterable[Real]:
        products = map(mul, of_first[lower], of_second[tuple(map(sub, orders, lower))])
        return map(mul, products, repeat(prod(map(comb, orders, lower))))

    return [_summed(term(orders, lower) for lower in _up_to(orders)) for orders in wanted]


def radial_chain_rule(
    orders: Orders, weights: Sequence[Real], slopes: DerivativeRows, profile: DerivativeRows
) -> list[Real]:
    """A derivative of φ(q) by d, where q = Σ w_i d_i²: docs/functionals.md.

    At each pair, `slopes[i]` is 2 w_i d_i, and `profile[j]` is φ's derivative of the order j.
    """

    def term(paired: Orders) -> Iterable[Real]:
        row: Iterable[Real] = profile[sum(orders) - sum(paired)]
        factor: Real = fmpq(1)
        for order, count, weight, slope in zip(orders, paired, weights, slopes, strict=True):
            if count:
                factor *= whole_power(weight, count) * (perm(order, 2 * count) // factorial(count))
            for _ in range(order - 2 * count):
                row = map(mul, row, slope)
        return map(mul, row, repeat(factor)) if any(paired) else row

    return _summed(map(term, _up_to(tuple(order // 2 for order in orders))))
