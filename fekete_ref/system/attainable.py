"""The digits of a mean that the last bits of the inputs leave."""

from collections.abc import Sequence
from operator import mul

from flint import arb, fmpq

from fekete_ref.balls.precision import Imprecise
from fekete_ref.balls.reals import Real, largest, total
from fekete_ref.kernels.pairs import Point
from fekete_ref.system.fit import Fit
from fekete_ref.system.functionals import AtPlaces, translates
from fekete_ref.system.sensitivity import ROUNDOFF, Sensitivity, parameter_row

MOST_DIGITS = 16
# A mean is fragile if the last bits can move it by this share of itself, unless it is negligible
# next to the data and they move it by less than this share of that size.
FRAGILE, NEGLIGIBLE = fmpq(1, 10**3), fmpq(1, 10**8)
# The search for a fragile mean is unasked, so it is kept cheap. It certifies nothing.
_SCREENED, _EXAMINED = 32, 3  # How many points get the rough estimate, and the true sensitivity.
_LARGEST_EXAMINED = 1000  # With more nodes, only the last bits of the values count.
_SAMPLED_ROWS, _SAFETY = 3, 64  # The estimate takes the kernel's slopes from this many nodes.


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
    kernel, nodes = fit.system.kernel, fit.system.nodes
    rows = nodes[:: -(-len(nodes) // _SAMPLED_ROWS)]
    slope, resolution = arb(0), arb(1)
    for k, parameter in enumerate(kernel.parameters()):
        entries = (entry for x in rows for entry in parameter_row(kernel, k, x, nodes))
        slope += largest(abs(arb(entry)) for entry in entries) * parameter.value
    for axis, line in enumerate(zip(*nodes, strict=True)):
        orders, reach = (
            [int(k == axis) for k in range(len(nodes[0]))],
            largest(abs(arb(t)) for t in line),
        )
        for x in rows:
            others = [y for y in nodes if y is not x and y != x]
            slopes = AtPlaces([x], orders).of(translates(kernel, others)).entries()
            slope += largest([arb(0), *map(abs, slopes)]) * reach
        width = largest(abs(arb(t - line[0])) for t in line)
        resolution += reach / width if width > 0 else 0
    return _SAFETY * (fit.scale * resolution + slope * total(map(abs, fit.weights.entries())))


def fragile_point(fit: Fit, points: Sequence[Point], means: Sequence[float]) -> Point | None:
    """A point at which the last bits of the inputs leave fewer than 3 digits, if one is found."""
    ranked = sorted(range(len(points)), key=lambda k: abs(means[k]))
    chosen = [
        points[ranked[k]]
        for k in {j * (len(points) - 1) // (_SCREENED - 1) for j in range(_SCREENED)}
    ]
    allowed = [FRAGILE * abs(arb(mean)).max(NEGLIGIBLE * fit.scale) for mean in fit.mean(chosen)]
    gain = _rough_gain(fit) * ROUNDOFF
    risks = [
        (gain * (1 + size) / room).upper()
        for size, room in zip(fit.lebesgue(chosen), allowed, strict=True)
    ]
    suspects = sorted(
        (k for k, risk in enumerate(risks) if not risk < 1), key=risks.__getitem__, reverse=True
    )[:_EXAMINED]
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
