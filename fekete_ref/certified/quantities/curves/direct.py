"""Curves on a line from a system, for any kernel, tail and basis."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain
from operator import mul

from flint import arb, arb_mat, arb_series, fmpq

from fekete_ref.certified.arithmetic.precision import precision
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.functionals.at_places import values_at
from fekete_ref.certified.functionals.base import Functions
from fekete_ref.certified.functionals.taylor_terms import TaylorTerms
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.nodes.on_interval import EnclosedNodes, IntervalNodes
from fekete_ref.certified.plans import Use
from fekete_ref.certified.quantities.curves.curve import Curve, gaps
from fekete_ref.certified.suprema.line import Branch, MakeModel
from fekete_ref.certified.suprema.taylor import (
    AdaptiveModel,
    Jet,
    bounded_model,
    range_of,
    value_of,
)
from fekete_ref.certified.systems.base import System
from fekete_ref.certified.systems.model import Model
from fekete_ref.certified.systems.routes import system_for

# Across a gap with a larger γ·width², P² is 1 less something too small for an absolute bound.
# This chooses between two kinds of model, and affects only speed.
_WIDEST_BOUNDED_GAP = 8


@contextmanager
def line_system(
    axis: IntervalNodes, kernel: KernelFunction, kind: str, degree: int = -1
) -> Iterator[tuple[EnclosedNodes, System]]:
    """The nodes and their system, at a precision that allows for the solve.

    The kind "kernel" interpolates from the kernel's translates and a tail of this degree, and
    "basis" from its basis.
    """
    system = system_for(Model(kernel, (axis,), degree=degree, kind=kind), Use.CURVE)
    with precision(system.bits):
        yield axis.locate(), system


def variance_jet(system: System, x: arb) -> arb_series:
    """The power series of the posterior variance at x."""
    at = TaylorTerms(x)
    first, second = (map(arb_series, matrix.tolist()) for matrix in system.explained(at))
    return at.prior(system.kernel) - sum(map(mul, first, second), arb_series([]))


def jet_of(system: System, values: arb_mat) -> Jet:
    """The power series of the system's interpolant of one column of values."""
    weights, parts = system.solve(values), list[tuple[Functions, list[arb]]]()
    if system.tail is not None:
        parts.append((system.tail.functions, system.tail_weights(values, weights).entries()))
    if not all(map(arb.is_zero, weights.entries())):
        parts.append(
            (values_at(system.nodes, "a curve").translates(system.kernel), weights.entries())
        )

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
