"""Curves on a line from the dense system, for any kernel, tail and basis."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain
from operator import mul

from flint import arb, arb_mat, arb_series, fmpq

from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.functionals.at_places import Functions, TaylorTerms, translates
from fekete_ref.certified.kernels.base import BaseKernel
from fekete_ref.certified.nodes.on_interval import EnclosedNodes, IntervalNodes
from fekete_ref.certified.quantities.curves.curve import Curve, gaps, nodes_with_guard
from fekete_ref.certified.suprema.line import Branch, MakeModel
from fekete_ref.certified.suprema.taylor import (
    AdaptiveModel,
    Jet,
    bounded_model,
    range_of,
    value_of,
)
from fekete_ref.certified.systems.dense import Dense
from fekete_ref.certified.systems.polynomials import Polynomials, nearby_points
from fekete_ref.certified.systems.tail import basis_tail

# These two choose a first precision, and affect only speed. A solve cancels its bits once, the
# small differences that follow as many again, and Taylor models a little more.
_GUARD_PER_CANCELLED_BIT = 2.75
_CANCELLED_PER_NODE = 6  # For a kernel that has no estimate of its own.
# Across a gap with a larger γ·width², P² is 1 less something too small for an absolute bound.
# This chooses between two kinds of model, and affects only speed.
_WIDEST_BOUNDED_GAP = 8


def solve_cancelled_bits(axis: IntervalNodes, kernel: BaseKernel) -> int:
    """About the bits that a solve at these nodes cancels."""
    estimate = kernel.cancelled_bits(axis.locate().points)
    return _CANCELLED_PER_NODE * axis.n if estimate is None else estimate


@contextmanager
def line_system(
    axis: IntervalNodes, kernel: BaseKernel, kind: str, degree: int = -1
) -> Iterator[tuple[EnclosedNodes, Dense]]:
    """The nodes and their system, at a precision that allows for the solve.

    The kind "kernel" interpolates from the kernel's translates and a tail of this degree, and
    "basis" from its basis.
    """
    guard = int(_GUARD_PER_CANCELLED_BIT * solve_cancelled_bits(axis, kernel))
    with nodes_with_guard(axis, guard) as nodes:
        places = [(x,) for x in nodes.points]
        tail = Polynomials(degree, nearby_points(places)).tail if degree >= 0 else None
        yield nodes, Dense(kernel, places, basis_tail(kernel, axis.n) if kind == "basis" else tail)


def jet_of(system: Dense, values: arb_mat) -> Jet:
    """The power series of the system's interpolant of one column of values."""
    weights, parts = system.solve(values), list[tuple[Functions, list[arb]]]()
    if system.tail is not None:
        parts.append((system.tail.functions, system.tail_weights(values, weights).entries()))
    if not all(map(arb.is_zero, weights.entries())):
        parts.append((translates(system.kernel, system.nodes), weights.entries()))

    # Summing whole series is faster than taking them apart for a matrix product.
    def jet(x: arb) -> arb_series:
        step = TaylorTerms(x).step
        terms = (map(mul, functions((x,), step), factors) for functions, factors in parts)
        return sum(chain.from_iterable(terms), arb_series([]))

    return jet


def variance_coefficient_bound(gamma: fmpq, degree: int) -> arb:
    """Bounds this Taylor coefficient of the Gaussian's P², anywhere and for any nodes.

    It does not hold with a tail. The proof is in docs/mathematics.md, §2.
    """
    return (arb(8 * gamma) ** degree * (degree + 1) / arb.fac_ui(degree)).sqrt()


def squared_curve(
    axis: IntervalNodes,
    nodes: EnclosedNodes,
    jet: Jet,
    mirror: fmpq | None,
    zero_at_nodes: bool = True,
    gamma: fmpq | None = None,
) -> Curve:
    """The root of the function that has this jet.

    Give `gamma` only if the function is P² of that Gaussian, without a tail.
    """
    adaptive = AdaptiveModel(jet)

    def model(width: fmpq) -> MakeModel:
        if gamma is None or gamma * width * width > _WIDEST_BOUNDED_GAP:
            return adaptive
        return partial(bounded_model, jet, partial(variance_coefficient_bound, gamma))

    def value(x: fmpq) -> Real:
        return fmpq(0) if zero_at_nodes and nodes.index(x) is not None else value_of(jet, arb(x))

    def branches() -> list[Branch]:
        rough = partial(range_of, jet)
        return [
            Branch(gap.low, gap.high, value, model(gap.high - gap.low), gap.even, rough)
            for gap in gaps(axis, nodes, mirror)
        ]

    return Curve(axis, value, branches, mirror, squared=True)
