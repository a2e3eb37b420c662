"""Which construction gives each curve. Where the Gaussian has two, a guess chooses the cheaper."""

from collections.abc import Sequence

from flint import fmpq

from fekete_ref.certified import guesses
from fekete_ref.certified.kernels.expansion import GaussianExpansion
from fekete_ref.certified.kernels.subspace import Subspace
from fekete_ref.certified.nodes.on_interval import IntervalNodes
from fekete_ref.certified.quantities.curves.curve import Curve
from fekete_ref.certified.quantities.curves.lebesgue import (
    alternating_curve,
    general_lebesgue,
    lagrange_curve,
)
from fekete_ref.certified.quantities.curves.power import deflated_power, direct_power
from fekete_ref.certified.quantities.curves.worst_case import (
    direct_worst_case,
    general_tail,
    reach_of,
    taylor_tail_curve,
    taylor_worst_case,
)


def power_curve(axis: IntervalNodes, at: Sequence[fmpq] = (), degree: int = -1) -> Curve:
    """P on the whole interval, or only at the points `at`, with a tail of `degree`."""
    axis.require_kernel()
    if axis.is_gaussian and degree < 0 and (plan := guesses.deflation_plan(axis, at)) is not None:
        return deflated_power(axis, plan)
    return direct_power(axis, axis.kernel, degree)


def lebesgue_curve(axis: IntervalNodes, kind: str, degree: int = -1) -> Curve:
    """The Lebesgue function of this kind. The Gaussian's theory gives its signs in advance."""
    if kind == "polynomial":
        return lagrange_curve(axis, GaussianExpansion(fmpq(0), axis.middle))
    axis.require_kernel()
    if not axis.is_gaussian or degree >= 0:
        return general_lebesgue(axis, kind, degree)
    return alternating_curve(axis) if kind == "kernel" else lagrange_curve(axis, axis.gaussian)


def tail_curve(axis: IntervalNodes) -> Curve:
    """(Σ_(ℓ≥n) φ_ℓ²)^½ on the interval. InputError if the nodes have no kernel."""
    axis.require_kernel()
    return taylor_tail_curve(axis) if axis.has_taylor_basis else general_tail(axis)


def worst_case_curve(
    axis: IntervalNodes, subspace: Subspace | None = None, at: Sequence[fmpq] = ()
) -> Curve:
    """sup|f − s_f^φ| over the unit ball of H_K, or of a subspace."""
    axis.require_kernel()
    if axis.has_taylor_basis:
        weighted = subspace or Subspace(axis.gaussian, fmpq(1), fmpq(1), 0)
        if guesses.prefers_series(weighted, axis.n, reach_of(axis, at)):
            return taylor_worst_case(axis, weighted, at)
    return direct_worst_case(axis, subspace or axis.kernel)
