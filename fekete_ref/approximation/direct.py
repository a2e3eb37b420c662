"""Curves on a line from the dense system, for any kernel, tail and basis."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from flint import arb, arb_mat, arb_series, fmpq

from fekete_ref.approximation.curve import Curve, gaps, nodes_with_guard
from fekete_ref.balls.precision import current_length
from fekete_ref.balls.reals import Real
from fekete_ref.balls.supremum import Branch
from fekete_ref.balls.taylor import AdaptiveModel, Jet, range_of, value_of
from fekete_ref.kernels.base import BaseKernel
from fekete_ref.nodes.on_interval import EnclosedNodes, IntervalNodes
from fekete_ref.system.dense import Dense
from fekete_ref.system.functionals import Functionals, TaylorTerms
from fekete_ref.system.polynomials import Polynomials, nearby_points
from fekete_ref.system.tail import basis_tail

# These two choose a first precision, and affect only speed. A solve cancels its bits once, the
# small differences that follow as many again, and Taylor models a little more.
_GUARD_PER_CANCELLED_BIT = 2.75
_CANCELLED_PER_NODE = 6  # For a kernel that has no estimate of its own.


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


def jet_of(interpolant: Callable[[Functionals], arb_mat]) -> Jet:
    """The power series of a system's interpolant of one column of values."""
    return lambda x: arb_series(interpolant(TaylorTerms(x)).entries(), prec=current_length())


def squared_curve(
    axis: IntervalNodes,
    nodes: EnclosedNodes,
    jet: Jet,
    mirror: fmpq | None,
    zero_at_nodes: bool = True,
) -> Curve:
    """The root of the function that has this jet."""

    def value(x: fmpq) -> Real:
        return fmpq(0) if zero_at_nodes and nodes.index(x) is not None else value_of(jet, arb(x))

    def branches() -> list[Branch]:
        model, rough, cover = AdaptiveModel(jet), partial(range_of, jet), gaps(axis, nodes, mirror)
        return [Branch(gap.low, gap.high, value, model, gap.even, rough) for gap in cover]

    return Curve(axis, value, branches, mirror, squared=True)
