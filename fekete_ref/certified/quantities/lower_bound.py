"""How small sup P can be for any n nodes: docs/best-nodes.md, §4.

Probes are points of the interval. No n nodes can make P small at all of more than n probes.
"""

from dataclasses import replace
from functools import partial
from typing import cast

from flint import arb, fmpq

from fekete_ref import limits
from fekete_ref.certified import guesses
from fekete_ref.certified.arithmetic.precision import (
    Imprecise,
    bits_for,
    precision,
    refine,
)
from fekete_ref.certified.arithmetic.reals import largest, total
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.arithmetic.rounding import quotient_above, text_below, to_ball
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.kernels.combinations import split_factor
from fekete_ref.certified.kernels.expansion import GaussianExpansion
from fekete_ref.certified.kernels.radial import Gaussian
from fekete_ref.certified.nodes.families import Equispaced, Lobatto
from fekete_ref.certified.nodes.on_interval import IntervalNodes, equispaced
from fekete_ref.certified.nodes.optimal import minimax_error
from fekete_ref.certified.plans import Use
from fekete_ref.certified.quantities.curves.direct import line_system
from fekete_ref.certified.quantities.maximum import Maximum, Region, require_continuous
from fekete_ref.certified.quantities.power import largest_power
from fekete_ref.certified.systems.model import Model
from fekete_ref.certified.systems.routes import system_for
from fekete_ref.errors import InputError

# These trade time for a closer `mean_square_bound`, which is true for any probes and any nugget.
_PROBES_PER_PIECE = 3  # n nodes cut the interval into n + 1 pieces. More probes gain little.
_MOST_NODES = 300  # Its time is cubic, so it is left out for more nodes.
_SEARCH_BITS = 64  # The first precision of the search for a nugget. Half is ample for a power of 2.


def _require_definite(axis: IntervalNodes, degree: int) -> None:
    if not axis.kernel.definite:
        raise InputError("the gap needs a kernel that a theorem makes strictly positive definite")
    if degree < axis.kernel.least_degree:
        raise InputError(f"the gap needs a tail of degree {axis.kernel.least_degree} or more")


def bound_from(probes: IntervalNodes, degree: int = -1) -> arb:
    """(Σ|K⁻¹_ij|)^(−1/2) at n + 1 probes. Any n nodes have at least this P at one of them."""
    _require_definite(probes, degree)
    with line_system(probes, probes.kernel, "kernel", degree) as (nodes, system):
        if not all(probes.a <= x <= probes.b for x in nodes.points):
            raise InputError("the probes of a lower bound must lie in the interval")
        return total(map(abs, system.inverse.entries())).rsqrt()


def mean_square_bound(axis: IntervalNodes, count: int, nugget: fmpq, degree: int = -1) -> arb:
    """For any n nodes, the mean of P² over `count` equispaced probes is at least this.

    It is t·(m − n − t²ΣS_jk²)/(2m), for m probes, the nugget t and S = A⁻¹, where A is the
    probes' Gram matrix with t added to its diagonal. For a poor nugget it may be negative.
    """
    _require_definite(axis, degree)
    if not nugget > 0:
        raise InputError("the nugget of a lower bound must be positive")
    probes = AtPlaces([(x,) for x in equispaced(count, axis.a, axis.b)])
    model = Model(axis.kernel, (probes,), nuggets=(nugget,) * count, degree=degree)
    system = system_for(model, Use.INVERSE)
    with precision(system.bits):
        scaled_inverse = system.inverse * nugget
        squares = total(entry * entry for entry in scaled_inverse.entries())
        return (count - axis.n - squares) * nugget / (2 * count)


def _better_of_two(axis: IntervalNodes, degree: int) -> arb:
    """`bound_from` at even spacing, which suits a rough kernel, and clustered for a flat one."""
    candidates = (replace(axis, n=axis.n + 1, family=f) for f in (Equispaced(), Lobatto()))
    return largest(bound_from(probes, degree) for probes in candidates)


def _good_nugget(axis: IntervalNodes, count: int, degree: int) -> fmpq | None:
    """A nugget for `mean_square_bound`, or None if that would cost too much."""
    first = _better_of_two(axis, degree)
    if first.rel_accuracy_bits() < _SEARCH_BITS // 2:
        raise Imprecise("the lower bound at n + 1 probes is too wide")
    bound = partial(mean_square_bound, axis, count, degree=degree)
    return guesses.gap_nugget(axis, count, first, bound)


def _least_error(axis: IntervalNodes) -> arb | None:
    """The least sup P, if the kernel is a multiple of a Gaussian that the family minimax takes."""
    factor, kernel = split_factor(axis.kernel)
    if isinstance(kernel, Gaussian):
        kernel = GaussianExpansion(cast(fmpq, kernel.weights[0]))
    if not isinstance(kernel, GaussianExpansion) or axis.n > limits.OPTIMAL_NODES:
        return None
    if kernel.gamma * (axis.b - axis.a) ** 2 > limits.WIDTH**2:
        return None
    return minimax_error(replace(axis, kernel=kernel)) * arb(factor).sqrt()


def lower_bound(axis: IntervalNodes, degree: int = -1) -> tuple[arb, str]:
    """Encloses a number that sup P reaches for any n nodes, with the axis's interval and kernel.

    It comes with its source: "minimax" if it is the largest such number, and otherwise "probes".
    """
    if degree < 0 and (least := _least_error(axis)) is not None:
        return least, "minimax"
    bound, count = _better_of_two(axis, degree), _PROBES_PER_PIECE * (axis.n + 1)
    # The search has its own precision, so that all numbers of digits give the same bound.
    search = partial(_good_nugget, axis, count, degree)
    if axis.n <= _MOST_NODES and (nugget := refine(search, _SEARCH_BITS)) is not None:
        bound = (bound * bound).max(mean_square_bound(axis, count, nugget, degree)).sqrt()
    return bound, "probes"


def with_gap(model: Model, region: Region, digits: int) -> Maximum:
    """sup P on an interval, with a bound for what any nodes of this number reach, and the ratio."""
    if region.grid is not None or model.dimension > 1:
        where = "in several dimensions" if region.grid is None else "for a maximum over a grid"
        raise InputError(f"the gap is for the supremum over an interval, and not {where}")
    require_continuous(model.kernel)
    model.require_unique()
    finer = digits + 3  # So that rounding down seldom loses a whole unit.

    def attempt() -> tuple[Ball, str]:
        value, source = lower_bound(model.axes[0], model.degree)
        return to_ball(value, finer), source

    least, source = refine(attempt, bits_for(finer))
    found, bound = largest_power(model, region, digits), text_below(least, digits)
    gap = quotient_above(found, bound, digits)
    return replace(found, lower_bound=bound, gap=gap, lower_bound_from=source)
