"""The rounded answers that need no data: standard deviations, covariances and cardinals."""

from flint import fmpq

from fekete_ref import limits
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.arithmetic.rounding import to_ball
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.systems.posterior import Posterior, deviation
from fekete_ref.certified.systems.refiner import Refiner
from fekete_ref.errors import NoDerivative


def stds(refiner: Refiner[Posterior], at: Functionals) -> list[Ball]:
    """The posterior standard deviation of each functional, without the nugget."""

    def rounded(posterior: Posterior, batch: Functionals) -> list[Ball]:
        pairs = zip(posterior.std(batch), refiner.model.std_scales(batch), strict=True)
        return [to_ball(std, refiner.digits, scale) for std, scale in pairs]

    return refiner.in_batches(at, rounded)


def stds_where_they_exist(
    refiner: Refiner[Posterior], at: Functionals
) -> list[Ball | NoDerivative]:
    """As `stds`, with the reason in place of one for which the kernel is too rough."""
    try:
        return [*stds(refiner, at)]
    except NoDerivative as reason:
        if len(at) == 1:
            return [reason]
    singles = (at.subset([k]) for k in range(len(at)))
    return [stds_where_they_exist(refiner, one)[0] for one in singles]


def rule(refiner: Refiner[Posterior], one: Functionals) -> tuple[list[Ball], list[Ball]]:
    """The weights that estimate one functional from the nodes, and the tail's multipliers."""

    def rounded(posterior: Posterior) -> tuple[list[Ball], list[Ball]]:
        weights, multipliers = (
            [to_ball(x, refiner.digits, fmpq(1)) for x in part] for part in posterior.rule(one)
        )
        return weights, multipliers

    return refiner.run(rounded)


def covariances(refiner: Refiner[Posterior], at: Functionals) -> list[list[Ball]]:
    """The posterior covariance between the functionals, row by row."""

    def rounded(posterior: Posterior) -> list[list[Ball]]:
        limits.require_room(len(at) ** 2, posterior.bits, "the covariance")
        rows, scales = posterior.covariance(at), refiner.model.std_scales(at)
        # Off the diagonal an entry can be 0, and counts as that against its two variances.
        sizes = [scale or deviation(rows[k][k]) for k, scale in enumerate(scales)]
        return [
            [to_ball(entry, refiner.digits, a * b) for entry, b in zip(row, sizes, strict=True)]
            for row, a in zip(rows, sizes, strict=True)
        ]

    return refiner.run(rounded)


def cardinals(refiner: Refiner[Posterior], one: Functionals) -> list[Ball]:
    """One functional of each cardinal function u_k."""
    return refiner.run(
        lambda posterior: [to_ball(u, refiner.digits, fmpq(1)) for u in posterior.cardinals(one)]
    )


def lebesgue_sums(refiner: Refiner[Posterior], at: Functionals) -> list[Ball]:
    """Σ|u_k| for each functional."""

    def rounded(posterior: Posterior, batch: Functionals) -> list[Ball]:
        return [to_ball(size, refiner.digits, fmpq(1)) for size in posterior.lebesgue(batch)]

    return refiner.in_batches(at, rounded)


def log_det(refiner: Refiner[Posterior]) -> Ball:
    """log det A, and with a tail log det QᵀAQ."""
    return refiner.run(
        lambda posterior: to_ball(posterior.system.log_det(), refiner.digits, fmpq(1))
    )
