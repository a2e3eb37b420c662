"""The rounded answers that depend on the data. Each says against which size it counts as zero."""

from flint import fmpq

from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.arithmetic.rounding import to_ball
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.systems.fit import Fit
from fekete_ref.certified.systems.refiner import Refiner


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
