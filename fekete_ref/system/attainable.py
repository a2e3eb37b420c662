"""The digits of a mean that the last bits of the inputs leave."""

from collections.abc import Iterable, Sequence
from operator import mul, sub

import numpy as np
from flint import arb, fmpq

from fekete_ref.balls.precision import Imprecise
from fekete_ref.balls.reals import Real, largest, total
from fekete_ref.balls.result import Ball
from fekete_ref.kernels.pairs import Point
from fekete_ref.system.fit import Fit
from fekete_ref.system.functionals import AtPlaces, translates
from fekete_ref.system.sensitivity import ROUNDOFF, Sensitivity

MOST_DIGITS = 16
# A mean is fragile if the last bits can move it by this share of itself, unless it is negligible
# next to the data and they move it by less than this share of that size.
FRAGILE, NEGLIGIBLE = fmpq(1, 10**3), fmpq(1, 10**8)
# The search for a fragile mean is unasked, so it is kept cheap. It certifies nothing.
_SCREENED, _EXAMINED = 32, 3  # How many points get the rough estimate, and the true sensitivity.
_LARGEST_EXAMINED = 1000  # With more nodes, only the last bits of the values count.
_SCREENED_ENTRIES = 10_000  # Fewer get it where the points times the nodes would pass this.
# The estimate takes the kernel's slopes from this many pairs of nodes, times a factor of safety.
_SAMPLED_ROWS, _SAMPLED_COLUMNS, _SAFETY = 3, 24, 64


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


def _rough_gain(fit: Fit) -> arb:
    """About the most by which the sensitivity exceeds 2⁻⁵³·(1 + Σ|u_k|)."""
    kernel, nodes, slope = fit.system.kernel, fit.system.nodes, arb(0)
    offsets = np.array([list(map(float, map(sub, x, nodes[0]))) for x in nodes])
    widths = [arb(width) for width in np.abs(offsets).max(axis=0)]
    reaches = [abs(start) + width for start, width in zip(map(arb, nodes[0]), widths, strict=True)]
    for row in range(0, len(nodes), -(-len(nodes) // _SAMPLED_ROWS)):
        # A slope peaks at some distance, so take nodes from the nearest to the farthest.
        ranked = np.argsort(np.abs(offsets - offsets[row]).max(axis=1))
        ranks = np.unique(np.geomspace(1, len(nodes), _SAMPLED_COLUMNS).astype(int)) - 1
        x, here = nodes[row], arb(0)
        others = [y for k in ranked[ranks] if (y := nodes[k]) is not x and y != x]
        for k, parameter in enumerate(kernel.parameters()):
            here += _largest(kernel.slopes(k, x, [x, *others])) * parameter.value
        for axis, reach in enumerate(reaches):
            at = AtPlaces([x], [int(k == axis) for k in range(len(x))])
            here += _largest(at.of(translates(kernel, others)).entries()) * reach
        slope = slope.max(here)
    resolution = 1 + total(r / w for r, w in zip(reaches, widths, strict=True) if w > 0)
    return _SAFETY * (fit.scale * resolution + slope * total(map(abs, fit.weights.entries())))


def _largest(values: Iterable[Real]) -> arb:
    return largest([arb(0), *(abs(arb(value)) for value in values)])


def _suspects(fit: Fit, points: Sequence[Point], allowed: Sequence[arb]) -> list[int]:
    """The positions of the points that the rough estimate does not clear, the worst first."""
    gain, kernel, nuggets = _rough_gain(fit) * ROUNDOFF, fit.system.kernel, fit.model.nuggets
    positions = list(range(len(points)))
    if nuggets and min(nuggets) > 0 and fit.system.tail is None:
        # σ²‖u‖² ≤ K(x, x), which clears most points without a solve.
        sizes = [
            abs(arb(k * len(nuggets) / min(nuggets))).sqrt()
            for k in AtPlaces(points).priors(kernel)
        ]
        positions = [k for k in positions if not gain * (1 + sizes[k]) < allowed[k]]
    positions = positions[: max(_EXAMINED, _SCREENED_ENTRIES // len(fit.values))]
    pairs = zip(positions, fit.lebesgue([points[k] for k in positions]), strict=True)
    risks = {k: (gain * (1 + size) / allowed[k]).upper() for k, size in pairs}
    return sorted((k for k in risks if not risks[k] < 1), key=risks.__getitem__, reverse=True)


def fragile_point(fit: Fit, points: Sequence[Point], means: Sequence[Ball]) -> Point | None:
    """A point at which the last bits of the inputs leave fewer than 3 digits, if one is found."""
    ranked = sorted(range(len(points)), key=lambda k: abs(float(means[k])))
    spaced = {j * (len(points) - 1) // (_SCREENED - 1) for j in range(_SCREENED)}
    chosen = [points[ranked[k]] for k in sorted(spaced)]
    allowed = [
        FRAGILE * abs(means[ranked[k]].to_arb()).max(NEGLIGIBLE * fit.scale) for k in sorted(spaced)
    ]
    suspects = _suspects(fit, chosen, allowed)[:_EXAMINED]
    for k in suspects:
        if of_values(fit, chosen[k]) > allowed[k]:
            return chosen[k]
    if not suspects or len(fit.values) > _LARGEST_EXAMINED:
        return None
    for k, found in zip(
        suspects, mean_sensitivities(fit, [chosen[k] for k in suspects]), strict=True
    ):
        if found > allowed[k]:
            return chosen[k]
        if not found < 2 * allowed[k]:
            raise Imprecise("the sensitivity of a mean is lost in rounding errors")
    return None
