"""The maxima of P and of the Lebesgue function over a box, for nodes in several dimensions."""

from collections.abc import Callable, Sequence
from itertools import product

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits, precision, refine
from fekete_ref.certified.arithmetic.reals import Real, largest, magnitude, power_of_two
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.kernels.places import Point
from fekete_ref.certified.nodes.on_interval import equispaced
from fekete_ref.certified.plans import Use
from fekete_ref.certified.quantities.boxes.surfaces import (
    KernelSurface,
    LebesgueFunction,
    SquaredPower,
)
from fekete_ref.certified.suprema.box import box_supremum
from fekete_ref.certified.suprema.line import best_of
from fekete_ref.certified.suprema.models import Box
from fekete_ref.certified.systems.base import System
from fekete_ref.certified.systems.model import Model
from fekete_ref.certified.systems.posterior import deviation
from fekete_ref.certified.systems.routes import system_for
from fekete_ref.progress import counted

# The budget of steps, past which a supremum is undecided: a fixed part, and parts that grow with
# the nodes and with the bits, since halving a box about a kink gains only one bit.
STEPS, STEPS_PER_NODE, _STEPS_PER_BIT = 10_000, 400, 40

# These affect only speed.
_SAMPLES = {2: 8, 3: 4}  # On each axis, to start the search and to measure what cancels.
_SPARE_BITS = 48

Found = tuple[Real, Sequence[Box]]
_MakeSurface = Callable[[System, int], KernelSurface]
InBox = Callable[[Model, Box, int | None], Found]


def _grid(box: Box, count: int) -> list[Point]:
    return list(product(*(equispaced(count, a, b) for a, b in box)))


def _samples(box: Box) -> list[Point]:
    """Points of the box, with one that is unlikely to be a node."""
    odd = tuple(a + (b - a) * fmpq(100 + 37 * k, 271 + 41 * k) for k, (a, b) in enumerate(box))
    return [odd, *(_grid(box, _SAMPLES[len(box)]) if len(box) in _SAMPLES else [])]


def _surface(model: Model, box: Box, make: _MakeSurface, bits: int) -> KernelSurface:
    """The surface, at a precision that leaves about `bits` bits of its largest values."""
    origin_bits = max(0, *(magnitude(max(abs(a), abs(b))) - magnitude(b - a) for a, b in box))

    def attempt() -> KernelSurface:
        surface = make(system_for(model, Use.INVERSE), origin_bits)
        values = [surface.value(x) for x in _samples(box)]
        size, noise = largest(map(arb.abs_lower, values)), largest(map(arb.rad, values))
        # For a kernel of low rank, P may be 0 everywhere.
        if not (noise <= size * power_of_two(-bits) or (size == 0 and not model.kernel.definite)):
            raise Imprecise("the terms cancel more digits than there are")
        return surface

    return refine(attempt, bits + _SPARE_BITS + origin_bits)


def _maximum(model: Model, box: Box, grid: int | None, make: _MakeSurface, at_nodes: int) -> Found:
    """The maximum of a surface, with its offset, that has the value `at_nodes` at the nodes."""
    bits = current_bits()
    working = (bits if grid else 2 * bits) + _SPARE_BITS
    surface = _surface(model, box, make, working)
    with precision(working):
        if grid is None:
            budget = STEPS + STEPS_PER_NODE * model.count + _STEPS_PER_BIT * bits
            found = box_supremum(surface, box, _samples(box), bits, surface.offset, budget)
            return found.value + surface.offset, found.places
        points = _grid(box, grid)
        if None not in surface.system.positions(AtPlaces(points)):
            return fmpq(at_nodes), [tuple(zip(x, x, strict=True)) for x in points]
        indices = counted(range(len(points)), "points of the grid")
        best = best_of([((fmpq(k), fmpq(k)), surface.value(points[k])) for k in indices])
        kept = (points[int(k.p)] for k, _ in best.places)
        return best.value + surface.offset, [tuple(zip(x, x, strict=True)) for x in kept]


def power_in_box(model: Model, box: Box, grid: int | None = None) -> Found:
    """sup P, or its maximum on a grid, and boxes that hold every maximiser."""
    samples = _samples(box)
    square, places = _maximum(model, box, grid, lambda s, bits: SquaredPower(s, samples, bits), 0)
    return deviation(square), places


def lebesgue_in_box(model: Model, box: Box, grid: int | None = None) -> Found:
    """The kernel's Lebesgue constant, as for `power_in_box`."""
    return _maximum(model, box, grid, LebesgueFunction, 1)
