"""The choice of the route that solves a model, and of its precision.

Every route encloses the same numbers. So all estimates here affect only time and memory.
"""

from collections.abc import Sequence
from contextlib import suppress

from flint import arb, fmpq

from fekete_ref import limits
from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits, precision
from fekete_ref.certified.arithmetic.reals import largest, magnitude, power_of_two
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.guesses import are_points, guessing
from fekete_ref.certified.kernels.base import BaseKernel
from fekete_ref.certified.kernels.pairs import Place, Point
from fekete_ref.certified.systems.base import System
from fekete_ref.certified.systems.dense import Dense
from fekete_ref.certified.systems.low_rank import LowRank
from fekete_ref.certified.systems.model import Model
from fekete_ref.certified.systems.polynomials import nearby_points
from fekete_ref.certified.systems.residual import Residual
from fekete_ref.certified.systems.tail import Tail
from fekete_ref.certified.systems.tensor import Tensor, grid_places
from fekete_ref.heuristics.finders.centres import find_centres

FEW_NODES = 60  # Up to here the dense route is the fastest.
_MANY_BITS = 800  # From here it is again, if it fits: corrections gain a fixed number of bits.
_LEAST_SMOOTHNESS = 20  # A rougher kernel needs too many centres.
_MOST_CENTRES = 600
# Of the guard bits in the working precision, these may go to a remainder.
_SPENT_BITS = 10
# Guard bits: a constant, and multiples of log₂ of the condition number, which a tiny nugget would
# overestimate past the last of these.
_LEAST_GUARD, _RESIDUAL_GUARD, _DENSE_GUARD, _MOST_CANCELLED = 16, 1.5, 2, 64


def entry_size(kernel: BaseKernel, nodes: Sequence[Place]) -> arb:
    """About the largest absolute entry of the Gram matrix, without its nuggets."""
    # A kernel that needs a tail may vanish on the diagonal.
    diagonal = AtPlaces(nodes[:1] if kernel.stationary else nodes).priors(kernel)
    return largest(abs(arb(k)) for k in [*diagonal, *kernel.values(nodes[0], nodes[-1:])])


def choose_system(model: Model) -> System:
    """The model's system, for answers of the working precision. Its own precision is higher."""
    bits, kernel = current_bits(), model.scaled_kernel

    def arguments() -> tuple[BaseKernel, list[Place], Tail | None, Sequence[fmpq]]:
        """Enclosed nodes are located anew, at the route's precision."""
        return kernel, grid_places(model.places()), model.tail, model.nuggets

    if not (model.nuggets and min(model.nuggets) > 0):
        with precision(bits + model.guard_bits()):
            if model.factors:
                return Tensor(kernel, model.factors, model.places())
            return Dense(*arguments())
    nodes, floor, aim = grid_places(model.places()), min(model.nuggets), bits - _SPENT_BITS
    # About log₂ of the condition number, at most.
    cancelled = max(0, magnitude(entry_size(kernel, nodes) * len(nodes) / floor))
    fast = kernel.semidefinite and len(nodes) > FEW_NODES
    if fast and (centres := _centres(kernel, nodes, floor, aim + cancelled, cancelled)):
        # P² lies this many bits below the kernel. It takes as many again to enclose it.
        with suppress(Imprecise), precision(2 * (aim + 2 * cancelled) + _LEAST_GUARD):
            return LowRank(*arguments(), centres, aim - _SPENT_BITS)
    cancelled = min(cancelled, _MOST_CANCELLED)
    if fast and (bits < _MANY_BITS or not limits.has_room(len(nodes) ** 2, bits)):
        with precision(bits + _LEAST_GUARD + int(_RESIDUAL_GUARD * cancelled)):
            return Residual(*arguments(), aim)
    with precision(bits + _LEAST_GUARD + _DENSE_GUARD * cancelled):
        return Dense(*arguments())


def _centres(
    kernel: BaseKernel, nodes: Sequence[Place], floor: fmpq, bits: int, cancelled: int
) -> list[Point]:
    """Centres that make Σ P²/floor over the nodes about 2^−bits, if few enough are found to pay."""
    if kernel.least_degree >= 0 or kernel.smoothness < _LEAST_SMOOTHNESS:
        return []
    n = len(nodes)
    most = _most_centres(n, bits)
    box = [(min(line), max(line)) for line in zip(*nearby_points(nodes), strict=True)]
    with suppress(Imprecise), precision(bits + cancelled + 2 * _LEAST_GUARD), guessing():
        centres = find_centres(kernel, box, floor * power_of_two(-bits) / n, most) if most else []
        if are_points(centres, len(box)):
            return centres
    return []


def _most_centres(n: int, bits: int) -> int:
    """The most centres that fit, and with which a low rank costs less than residuals."""
    # In microseconds, as measured: the kernel and a product at n·m entries, and the search.
    paying = (
        m for m in range(2, _MOST_CENTRES + 1) if n * m * (2 + m / 10) + 1.5 * m**3 < 3 * n * n
    )
    return min(max(paying, default=0), limits.WORK_BYTES // (n * limits.ball_bytes(3 * bits)))
