"""The digits of a mean that the last bits of the inputs leave."""

from collections.abc import Sequence
from operator import mul

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.reals import Real, total
from fekete_ref.certified.error_analysis.sensitivity import ROUNDOFF, Sensitivity
from fekete_ref.certified.kernels.pairs import Point
from fekete_ref.certified.systems.fit import Fit

MOST_DIGITS = 16


def of_values(fit: Fit, x: Point) -> arb:
    """The part of the mean's sensitivity that the values cause, also through their centre."""
    cardinals = fit.cardinals(x)
    shared = (1 - total(map(arb, cardinals))) / len(cardinals) if fit.model.normalize else arb(0)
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
