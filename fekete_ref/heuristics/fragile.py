"""The unasked search for a mean that the last bits of the inputs decide.

It leads only to a notice, so it is kept cheap, and it may miss one.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from operator import sub

import numpy as np
from flint import arb, fmpq

from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.arithmetic.reals import Real, largest, total
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.arithmetic.rounding import nearest_double
from fekete_ref.certified.error_analysis.attainable import of_values
from fekete_ref.certified.error_analysis.sensitivity import ROUNDOFF, Sensitivity
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.block import block, kernel_at
from fekete_ref.certified.functionals.node_slopes import NodeSlopes
from fekete_ref.certified.kernels.derived import ByParameters
from fekete_ref.certified.kernels.places import Place, Point
from fekete_ref.certified.suprema.taylor import NotSmooth
from fekete_ref.certified.systems.fit import Fit
from fekete_ref.certified.systems.refiner import Refiner
from fekete_ref.errors import InputError, UndecidedError

# A mean is fragile if the last bits can move it by the first share of itself, or of the second
# share of the largest value, if that is more.
FRAGILE, NEGLIGIBLE = fmpq(1, 10**3), fmpq(1, 10**8)
# How many points get the rough estimate in one call, and in all; and the true sensitivity.
_SCREENED, _SCREENED_IN_ALL, _EXAMINED = 32, 256, 3
_SCREENED_ENTRIES = 10_000  # Fewer get a solve where the points times the nodes would pass this.
# With more nodes, in all or on a grid that is solved by axes, only the values' last bits count.
_LARGEST_EXAMINED, _LARGEST_GRID_EXAMINED = 1000, 64
# The estimate takes the kernel's slopes at this many pairs of nodes, times a factor of safety.
_SAMPLED_ROWS, _SAMPLED_COLUMNS, _SAFETY = 3, 24, 64


def _largest(values: Iterable[Real]) -> arb:
    return largest([arb(0), *(abs(arb(value)) for value in values)])


class FragileSearch:
    """Each call skips what looks no riskier than a point that was examined and found sound."""

    def __init__(self, fit: Fit) -> None:
        self.fit, self.kernel = fit, fit.system.kernel
        self.nodes = fit.system.nodes.require_points("a sensitivity")
        self._screened, self._cleared = 0, arb(1)

    def _by_parameters(self, x: Place, ys: Sequence[Place]) -> arb:
        pairs = enumerate(self.kernel.parameters())
        return total(
            _largest(kernel_at(ByParameters(self.kernel, (k,)), x, ys)) * p.value for k, p in pairs
        )

    @cached_property
    def _weight(self) -> arb:
        return total(map(abs, self.fit.weights.entries()))

    @cached_property
    def _gain(self) -> arb:
        """About the most by which the sensitivity exceeds 2⁻⁵³·(1 + Σ|u_k|), among the nodes."""
        nodes, slope = self.nodes, arb(0)
        offsets = np.array([list(map(float, map(sub, x, nodes[0]))) for x in nodes]).clip(
            -1e300, 1e300
        )
        widths = [arb(width) for width in np.abs(offsets).max(axis=0)]
        reaches = [abs(arb(start)) + width for start, width in zip(nodes[0], widths, strict=True)]
        # A slope peaks at some distance, so take nodes from the nearest to the farthest.
        ranks = np.unique(np.geomspace(1, len(nodes), _SAMPLED_COLUMNS).astype(int)) - 1
        for row in range(0, len(nodes), -(-len(nodes) // _SAMPLED_ROWS)):
            x, ranked = nodes[row], np.argsort(np.abs(offsets - offsets[row]).max(axis=1))
            others = [y for k in ranked[ranks] if (y := nodes[k]) is not x and y != x]
            here = self._by_parameters(x, [x, *others])
            for axis, reach in enumerate(reaches):
                at = NodeSlopes([x], axis)
                here += _largest(block(self.kernel, at, AtPlaces(others)).entries()) * reach
            slope = slope.max(here)
        resolution = 1 + total(r / w for r, w in zip(reaches, widths, strict=True) if w > 0)
        return self.fit.scale * resolution + slope * self._weight

    def _risks(self, points: Sequence[Point], allowed: Sequence[arb]) -> dict[int, arb]:
        """By position, the estimate over what is allowed, where a quick bound does not clear it."""
        fit, nuggets, some = (
            self.fit,
            self.fit.model.nuggets,
            self.nodes[:: -(-len(self.nodes) // _SAMPLED_ROWS)],
        )
        gains = [
            _SAFETY * ROUNDOFF * (self._gain + self._by_parameters(x, some) * self._weight) / room
            for x, room in zip(points, allowed, strict=True)
        ]
        positions = list(range(len(points)))
        if nuggets and min(nuggets) > 0 and fit.system.tail is None:
            # σ²‖u‖² ≤ K(x, x), which clears most points without a solve.
            rate, priors = len(nuggets) / min(nuggets), AtPlaces(points).priors(self.kernel)
            positions = [
                k for k in positions if not gains[k] * (1 + arb(priors[k] * rate).sqrt()) < 1
            ]
        positions = positions[: max(_EXAMINED, _SCREENED_ENTRIES // len(self.nodes))]
        sizes = fit.lebesgue(AtPlaces([points[k] for k in positions]))
        return {
            k: (gains[k] * (1 + size)).upper() for k, size in zip(positions, sizes, strict=True)
        }

    @cached_property
    def _sensitivity(self) -> Sensitivity | None:
        most = _LARGEST_GRID_EXAMINED if self.fit.model.factors else _LARGEST_EXAMINED
        return Sensitivity(self.fit.system) if len(self.nodes) <= most else None

    def _is_fragile(self, x: Point, allowed: arb) -> bool:
        found = of_values(self.fit, x)
        if not found > allowed and self._sensitivity is not None:
            found += self._sensitivity.of_interpolant(x, self.fit.data)
        if not (found > allowed or found < 2 * allowed):
            raise Imprecise("the sensitivity of a mean is lost in rounding errors")
        return bool(found > allowed)

    def find(self, points: Sequence[Point], means: Sequence[Ball]) -> Point | None:
        """A point at which the last bits leave fewer than 3 digits of the mean, if one is found."""
        if self._screened >= _SCREENED_IN_ALL:
            return None
        ranked = sorted(range(len(points)), key=lambda k: abs(float(means[k])))
        chosen = [
            ranked[k]
            for k in sorted({j * (len(points) - 1) // (_SCREENED - 1) for j in range(_SCREENED)})
        ]
        allowed = [
            FRAGILE * abs(means[k].to_arb()).max(NEGLIGIBLE * self.fit.scale) for k in chosen
        ]
        risks = self._risks([points[k] for k in chosen], allowed)
        suspects = [
            k
            for k in sorted(risks, key=risks.__getitem__, reverse=True)
            if not risks[k] < self._cleared
        ]
        for k in suspects[:_EXAMINED]:
            if self._is_fragile(points[chosen[k]], allowed[k]):
                return points[chosen[k]]
        self._screened += len(chosen)
        self._cleared = 2 * risks[suspects[0]] if suspects else self._cleared
        return None


class FragilityNotices:
    """Looks for fragile means of one interpolant, and remembers what it has cleared."""

    def __init__(self, refiner: Refiner[Fit]) -> None:
        self._refiner = refiner
        self._search: FragileSearch | None = None

    def about(self, points: Sequence[Point], means: Sequence[Ball]) -> str | None:
        """A sentence, if the last bits of the inputs are found to decide one of these means."""

        def search(fit: Fit) -> Point | None:
            if self._search is None or self._search.fit is not fit:
                self._search = FragileSearch(fit)
            with suppress(NotSmooth):
                return self._search.find(points, means)
            return None

        # Nobody asked, so a limit or a kink in the way is no reason to fail.
        with suppress(InputError, UndecidedError):
            if points and (x := self._refiner.run(search)) is not None:
                where = ", ".join(f"{nearest_double(t):.15g}" for t in x)
                return (
                    f"the last bits of the inputs decide the mean at {where}: "
                    "it is right for exactly these inputs, but a change as small as rounding to "
                    "binary64 can leave fewer than 3 of its digits"
                )
        return None
