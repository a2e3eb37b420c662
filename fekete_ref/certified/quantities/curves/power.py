"""The power function (2.4), from a solve or by deflation."""

from functools import partial

from flint import arb

from fekete_ref import limits
from fekete_ref.certified.arithmetic.precision import current_bits
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.expansion import GaussianExpansion
from fekete_ref.certified.nodes.on_interval import IntervalNodes
from fekete_ref.certified.plans import DeflationPlan
from fekete_ref.certified.quantities.curves.curve import Curve, nodes_with_guard, symmetry
from fekete_ref.certified.quantities.curves.deflated import smooth_factor
from fekete_ref.certified.quantities.curves.direct import line_system, squared_curve, variance_jet
from fekete_ref.certified.quantities.curves.products import factored_curve


def direct_power(axis: IntervalNodes, kernel: KernelFunction, degree: int = -1) -> Curve:
    """P by the formula (2.4), for any kernel and tail."""
    with line_system(axis, kernel, "kernel", degree) as (nodes, system):
        mirror = symmetry(axis, nodes, axis.middle) if kernel.stationary else None
        gamma = kernel.gamma if isinstance(kernel, GaussianExpansion) and degree < 0 else None
        return squared_curve(axis, nodes, partial(variance_jet, system), mirror, gamma=gamma)


def deflated_power(axis: IntervalNodes, plan: DeflationPlan) -> Curve:
    """P of the Gaussian without a tail, on the plan's disc."""
    with nodes_with_guard(axis, plan.cancelled) as nodes:
        limits.require_room(plan.size * (plan.size + axis.n), current_bits(), "the power function")
        offsets = [arb(x - plan.centre) for x in nodes.points]
        smooth = smooth_factor(offsets, axis.gaussian.gamma, plan.reach, plan.size)
        return factored_curve(axis, nodes, plan.centre, axis.gaussian.gamma, smooth)
