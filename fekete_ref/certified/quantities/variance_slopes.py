"""The derivatives of the posterior variance by the target's point: docs/functionals.md."""

from dataclasses import replace

from flint import fmpq

from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.arithmetic.rounding import to_ball
from fekete_ref.certified.functionals.partials import Partial
from fekete_ref.certified.functionals.sums import Factor, Sums, Term, TermSum
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.derivatives import raised
from fekete_ref.certified.kernels.derived import AsBothMove
from fekete_ref.certified.systems.posterior import Posterior
from fekete_ref.certified.systems.refiner import Refiner
from fekete_ref.errors import InputError


def _moved(target: TermSum, axis: int) -> TermSum:
    """The target's derivative as all of its points move along an axis, with its factors fixed."""
    found: dict[Term, Factor] = {}
    for term, factor in target.items():
        if not isinstance(term, Partial):
            raise InputError("the variance's gradient is for a target at a point, not an integral")
        found[replace(term, orders=raised(term.orders, axis))] = factor
    return found


def _require_prior(kernel: KernelFunction, at: Sums) -> None:
    """Raises NoDerivative if the target has no variance, and so no slope of it."""
    at.priors(kernel)


def _prior_slope(kernel: KernelFunction, target: TermSum, axis: int) -> Real:
    """Both of the kernel's arguments move, so a kink where they meet need not matter."""
    at = Sums([target])
    if kernel.stationary:
        _require_prior(kernel, at)
        return fmpq(0)
    return at.priors(AsBothMove(kernel, axis))[0]


def variance_gradient(refiner: Refiner[Posterior], target: TermSum) -> list[Ball]:
    """One entry for each axis. NoDerivative where the variance has a kink, as at a rough node."""
    refiner.model.require_definite("variance")
    axes = range(refiner.model.dimension)
    both = Sums([target, *(_moved(target, axis) for axis in axes)])

    def rounded(posterior: Posterior) -> list[Ball]:
        system = posterior.system
        first, second = system.explained(both)
        explained = first.transpose() * second
        slopes = (_prior_slope(system.kernel, target, k) - 2 * explained[0, k + 1] for k in axes)
        return [to_ball(slope * posterior.spread, refiner.digits, fmpq(1)) for slope in slopes]

    return refiner.run(rounded)
