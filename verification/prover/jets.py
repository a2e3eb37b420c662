"""Taylor coefficients in several variables, from power series in one.

With K = order + 1, the monomial of exponents (a₁, …, a_d) becomes s to the power
(a₁ + … + a_d)·K^(d−1) + a₂·K^(d−2) + … + a_d. That map respects products, is one-to-one up to
degree `order`, and sends each higher degree past K^d, where the series is cut.
"""

from collections.abc import Mapping
from functools import lru_cache
from itertools import product

from flint import arb, arb_mat, arb_series

from fekete_ref.balls.formula import Formula
from fekete_ref.balls.precision import current_bits, series_length
from fekete_ref.balls.reals import total, zero_plus_minus
from fekete_ref.balls.taylor import NotSmooth, coefficients
from fekete_ref.verification.prover.boxes import Box
from fekete_ref.verification.prover.search.budget import check_time

HIGHEST_ORDER = 64
# Bounds the product of a series' length, the precision and the size of the formula.
_WORK = 10**7
_LONGEST_SERIES = 1_400

Balls = Mapping[str, arb]


def balls(box: Box) -> dict[str, arb]:
    """A ball around each side, its open ends included."""
    if not all(side.bounded for side in box.values()):
        raise NotSmooth("no ball holds an unbounded side")
    return {name: side.interval.ball() for name, side in box.items()}


def highest_order(formula: Formula, dimension: int) -> int:
    """The highest order of a jet that is still cheap."""
    length = min(_LONGEST_SERIES, _WORK // (current_bits() * formula.size))
    orders = range(HIGHEST_ORDER + 1)
    return max((k for k in orders if (k + 1) ** dimension <= length), default=0)


def along(formula: Formula, at: Balls, direction: Balls, order: int) -> list[arb]:
    """The Taylor coefficients of s ↦ f(x + s·v), for all x in `at` and v in `direction`."""
    check_time()
    with series_length(order + 1):
        series = {name: arb_series([x, direction.get(name, 0)]) for name, x in at.items()}
        return coefficients(formula.on_series(series), order + 1)


@lru_cache(maxsize=256)
def _places(dimension: int, order: int) -> dict[tuple[int, ...], int]:
    places = {}
    for exponents in product(range(order + 1), repeat=dimension):
        if sum(exponents) <= order:
            place = sum(exponents)
            for exponent in exponents[1:]:
                place = place * (order + 1) + exponent
            places[exponents] = place
    return places


def _exponents(dimension: int, *axes: int) -> tuple[int, ...]:
    return tuple(axes.count(axis) for axis in range(dimension))


def jet(formula: Formula, at: Balls, scales: Balls, order: int) -> dict[tuple[int, ...], arb]:
    """The Taylor coefficients of t ↦ f(x + scales·t), for all x in `at`. Requires order ≥ 1."""
    check_time()
    places, length = _places(len(at), order), (order + 1) ** len(at)
    with series_length(length):
        series = {}
        for axis, (name, x) in enumerate(at.items()):
            zeros = [0] * (places[_exponents(len(at), axis)] - 1)
            series[name] = arb_series([x, *zeros, scales.get(name, 1)])
        found = coefficients(formula.on_series(series), length)
    return {exponents: found[place] for exponents, place in places.items()}


def quadratic(formula: Formula, at: Balls) -> tuple[arb, arb_mat, arb_mat]:
    """The value, the gradient and the Hessian."""
    size, terms = len(at), jet(formula, at, {}, 2)
    gradient = [[terms[_exponents(size, i)]] for i in range(size)]
    hessian = [
        [terms[_exponents(size, i, j)] * (2 if i == j else 1) for j in range(size)]
        for i in range(size)
    ]
    return terms[_exponents(size)], arb_mat(gradient), arb_mat(hessian)


def is_positive(formula: Formula, box: Box) -> bool:
    """Whether a Taylor model about the middle proves f > 0 on the box."""
    whole, centre = balls(box), {name: arb(side.middle) for name, side in box.items()}
    radii = {
        name: arb(max(side.high.above - side.middle, side.middle - side.low.below))
        for name, side in box.items()
    }
    linear = [along(formula, centre, {name: radius}, 1) for name, radius in radii.items()]
    room = linear[0][0] - total(abs(slope) for _, slope in linear)
    if not room > 0:
        return False
    steps = {name: zero_plus_minus(radius) for name, radius in radii.items()}
    highest = highest_order(formula, len(box))
    for length in (4, highest + 1) if highest > 3 else (4,):
        remainders = along(formula, whole, steps, length)
        if room + remainders[2] > 0:
            return True
        for order in range(2, min(length - 1, highest) + 1):
            if 4 * abs(remainders[order + 1]) < room:
                terms = jet(formula, centre, radii, order)
                return total(map(_least, terms.items())) + remainders[order + 1] > 0
    return False


def _least(term: tuple[tuple[int, ...], arb]) -> arb:
    """The least value of a term on [−1, 1]^d."""
    exponents, coefficient = term
    if any(exponent % 2 for exponent in exponents):
        return -abs(coefficient)
    return coefficient.min(arb(0)) if any(exponents) else coefficient
