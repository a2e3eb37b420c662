"""The digits of a mean that the last bits of the inputs leave."""

from collections.abc import Sequence
from operator import mul

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.reals import Real, total
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.arithmetic.rounding import enclosure, hidden_digits, to_ball
from fekete_ref.certified.error_analysis.sensitivity import ROUNDOFF, Sensitivity
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.kernels.places import Point
from fekete_ref.certified.systems.fit import Fit
from fekete_ref.certified.systems.refiner import Refiner

MOST_DIGITS = 16


def of_values(fit: Fit, x: Point) -> arb:
    """The part of the mean's sensitivity that the values cause, also through their centre."""
    cardinals = fit.cardinals(AtPlaces([x]))
    shared = (1 - total(map(arb, cardinals))) / len(cardinals) if fit.given.normalize else arb(0)
    return total(abs(t) for t in map(mul, (u + shared for u in cardinals), fit.values)) * ROUNDOFF


def mean_sensitivities(fit: Fit, points: Sequence[Point]) -> list[arb]:
    """2⁻⁵³ Σ|p·∂mean/∂p| at each point."""
    sensitivity = Sensitivity(fit.system)
    return [of_values(fit, x) + sensitivity.of_interpolant(x, fit.data) for x in points]


def attainable_digits(mean: arb, sensitivity: arb) -> Real:
    """−log₁₀(sensitivity/|mean|), kept between 0 and 16. NaN if both may be zero."""
    if sensitivity.is_zero():
        return fmpq(MOST_DIGITS)
    if sensitivity >= abs(mean):
        return fmpq(0)
    # The values alone make the sensitivity at least 2⁻⁵³|mean|, so 16 is never passed.
    return (-(sensitivity / abs(mean)).log() / arb(10).log()).max(arb(0))


def attainable(refiner: Refiner[Fit], points: Sequence[Point]) -> list[Ball]:
    """`attainable_digits` at each point, rounded. It is 8 ± 8 where both numbers may be zero."""

    def rounded(fit: Fit) -> list[Ball]:
        floor, found = fit.scale * fmpq(10) ** -hidden_digits(refiner.digits), []
        means = map(arb, fit.mean(AtPlaces(points)))
        for mean, change in zip(means, mean_sensitivities(fit, points), strict=True):
            digits = attainable_digits(mean, change)
            if not arb(digits).is_finite() and abs(mean) < floor and change < floor:
                found.append(enclosure(fmpq(0), fmpq(MOST_DIGITS), refiner.digits))
            else:
                found.append(to_ball(digits, refiner.digits, fmpq(1)))
        return found

    return refiner.run(rounded)
