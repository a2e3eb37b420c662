"""The rounded answers that depend on the data. Each says against which size it counts as zero."""

from dataclasses import replace

from flint import fmpq

from fekete_ref.certified.arithmetic.precision import precision
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.arithmetic.rounding import to_ball
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.systems.fit import Fit
from fekete_ref.certified.systems.refiner import Refiner
from fekete_ref.certified.systems.routes import system_for
from fekete_ref.errors import InputError


def means(refiner: Refiner[Fit], at: Functionals) -> list[Ball]:
    """Each functional of the interpolant."""

    def rounded(fit: Fit, batch: Functionals) -> list[Ball]:
        return [to_ball(mean, refiner.digits, fit.scale) for mean in fit.mean(batch)]

    return refiner.in_batches(at, rounded)


def kernel_weights(refiner: Refiner[Fit]) -> list[Ball]:
    """A⁻¹y."""

    def rounded(fit: Fit) -> list[Ball]:
        scale = fit.scale / (refiner.model.variance or 1)
        return [to_ball(weight, refiner.digits, scale) for weight in fit.weights.entries()]

    return refiner.run(rounded)


def log_likelihood(refiner: Refiner[Fit]) -> Ball:
    """The log density of the data."""
    return refiner.run(lambda fit: to_ball(fit.log_likelihood(), refiner.digits, fmpq(1)))


def native_norm(refiner: Refiner[Fit]) -> Ball:
    """The interpolant's norm in the space of the scaled kernel."""
    return refiner.run(lambda fit: to_ball(fit.norm(), refiner.digits, fit.scale))


def trend_coefficients(refiner: Refiner[Fit]) -> list[Ball]:
    """The estimate of each of the tail's functions."""
    return refiner.run(
        lambda fit: [to_ball(c, refiner.digits, fit.scale) for c in fit.trend_coefficients()]
    )


def profile_log_likelihood(refiner: Refiner[Fit]) -> Ball:
    """The log density of the data, with the tail's estimate as their known mean."""
    model = refiner.model
    model.require_definite("likelihood")
    if model.kernel.least_degree >= 0:
        raise InputError(
            f"the kernel {model.kernel} is no covariance without its tail, so it has only the "
            "restricted likelihood"
        )
    bare = replace(model, degree=-1, trends=())
    bare.require_solvable()

    def rounded(fit: Fit) -> Ball:
        system = system_for(bare)
        with precision(system.bits):
            log_det = system.log_det()
        return to_ball(fit.profile_log_likelihood(log_det), refiner.digits, fmpq(1))

    return refiner.run(rounded)
