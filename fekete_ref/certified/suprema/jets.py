"""Taylor coefficients in several variables, from power series in one.

With K = order + 1, the monomial of exponents (a₁, …, a_d) becomes s to the power
(a₁ + … + a_d)·K^(d−1) + a₂·K^(d−2) + … + a_d. That map respects products, is one-to-one up to
degree `order`, and sends each higher degree past K^d, where the series is cut.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache, reduce
from itertools import combinations_with_replacement

from flint import arb, arb_series

from fekete_ref.certified.arithmetic.precision import series_length
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.suprema.taylor import coefficients

Exponents = tuple[int, ...]
# Maps a power series for each variable to that of a function, or raises NotSmooth.
OnSeries = Callable[[Sequence[arb_series]], arb_series]


def monomial(dimension: int, *axes: int) -> Exponents:
    """The exponents of the product of the variables with these numbers."""
    return tuple(axes.count(axis) for axis in range(dimension))


@lru_cache(maxsize=256)
def positions(dimension: int, order: int) -> dict[Exponents, int]:
    """Numbers the monomials up to a degree. Lower degrees come first: 1, t₁, …, t_d, t₁², …"""
    factors = (combinations_with_replacement(range(dimension), k) for k in range(order + 1))
    listed = (monomial(dimension, *axes) for of_degree in factors for axes in of_degree)
    return {exponents: k for k, exponents in enumerate(listed)}


def along(f: OnSeries, at: Sequence[arb], direction: Sequence[Real], order: int) -> list[arb]:
    """The Taylor coefficients of s ↦ f(x + s·v), for all x in `at` and v in `direction`."""
    with series_length(order + 1):
        line = [arb_series([x, v]) for x, v in zip(at, direction, strict=True)]
        return coefficients(f(line), order + 1)


def jet(f: OnSeries, at: Sequence[arb], scales: Sequence[Real], order: int) -> list[arb]:
    """The Taylor coefficients of t ↦ f(x + scales·t), for all x in `at`. Requires order ≥ 1.

    They are numbered as by `positions`.
    """

    def power(exponents: Exponents) -> int:
        return reduce(lambda high, low: high * (order + 1) + low, exponents[1:], sum(exponents))

    dimension, length = len(at), (order + 1) ** len(at)
    with series_length(length):
        variables = [
            arb_series([x, *[0] * (power(monomial(dimension, axis)) - 1), scale])
            for axis, (x, scale) in enumerate(zip(at, scales, strict=True))
        ]
        found = coefficients(f(variables), length)
    return [found[power(exponents)] for exponents in positions(dimension, order)]
