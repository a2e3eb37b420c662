"""Values and maxima of curves, rounded."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any

from flint import fmpq

from fekete_ref import limits
from fekete_ref.certified.arithmetic.precision import Imprecise, bits_for, current_bits, refine
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.arithmetic.rounding import enclosure, rounded, to_ball
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.places import Point
from fekete_ref.certified.nodes.on_interval import IntervalNodes
from fekete_ref.certified.quantities.boxes.maxima import InBox
from fekete_ref.certified.quantities.curves.curve import Curve
from fekete_ref.certified.suprema.line import Segment
from fekete_ref.certified.suprema.models import Box, hull
from fekete_ref.certified.systems.model import Model
from fekete_ref.errors import InputError

Combine = Callable[[Sequence[Real]], Real]

_MOST_PLACES = 4096


@dataclass(frozen=True)
class Region:
    """Where a maximum is taken: a whole box, or `grid` equispaced points on each of its sides."""

    box: Box
    grid: int | None = None


@dataclass(frozen=True, repr=False)
class Maximum(Ball):
    """A maximum, with where it is attained.

    Every maximiser lies in an entry of `argmax`. Places whose values the working precision does
    not tell apart, such as mirror images, are all listed. `grid` is the number of equispaced points
    of a grid maximum, and None for a true supremum. `lower_bound`, `gap` and `lower_bound_from` are
    None unless `power_maximum` is asked for the gap.

    >>> import fekete_ref as fr
    >>> fr.power_maximum(fr.points(3, eps=1, digits=5))
    Maximum(0.22501 +/- 5e-6 at -0.45538, 0.45538)
    """

    argmax: tuple[Any, ...] = ()
    grid: int | None = None
    lower_bound: str | None = None
    gap: str | None = None
    lower_bound_from: str | None = None

    @property
    def maximum(self) -> Ball:
        """The value alone."""
        return Ball(self.mid, self.rad, self.double)

    def __repr__(self) -> str:
        places = (f"({', '.join(map(str, x))})" if isinstance(x, tuple) else x for x in self.argmax)
        label = "" if self.grid is None else f", on a grid of {self.grid} points"
        label += "" if self.gap is None else f", gap {self.gap}"
        return f"Maximum({self.mid} +/- {self.rad} at {', '.join(map(str, places))}{label})"


Maximum.__module__ = "fekete_ref"  # The name by which a pickle finds it.


def first(values: Sequence[Real]) -> Real:
    return values[0]


def _nearly_rounded(place: Segment, digits: int) -> bool:
    """Whether a place lacks only a few bits, so that one more attempt is worth its time."""
    low, high = place
    narrow = (high - low) * fmpq(10) ** (digits // 2 + 3) < abs(low)
    return bool(narrow) and rounded(low, high, digits) is None


def _rounded_place(place: Segment, digits: int) -> Ball:
    return rounded(*place, digits) or enclosure(*place, digits)


def _require_places(places: Iterable[Sequence[Segment]], digits: int) -> None:
    """At the first precision only, raises Imprecise if a place is nearly rounded."""
    nearly = (_nearly_rounded(place, digits) for some in places for place in some)
    if current_bits() == bits_for(digits) and any(nearly):
        raise Imprecise("the place of the maximum needs a few more bits")


def _argmax(places: list[Sequence[Segment]], digits: int) -> tuple[Any, ...]:
    if prod(map(len, places)) > _MOST_PLACES:
        places = [[(on_axis[0][0], on_axis[-1][1])] for on_axis in places]
    balls = [[_rounded_place(place, digits) for place in on_axis] for on_axis in places]
    return tuple(balls[0] if len(balls) == 1 else product(*balls))


def require_continuous(kernel: KernelFunction) -> None:
    """Raises InputError for a kernel whose quantities need have no maximum."""
    if not kernel.continuous:
        raise InputError(
            f"a maximum needs a continuous kernel, and with delta() or tasks {kernel} is none: "
            "ask for values at points"
        )


def needs_box(model: Model) -> bool:
    """Whether a supremum needs a search in several dimensions at once."""
    return model.dimension > 1 and not model.follows_from_axes


def maximum_of(
    axes: Sequence[IntervalNodes],
    curve: Callable[[IntervalNodes], Curve],
    digits: int,
    grid: int | None = None,
    combine: Combine = first,
    scale: Callable[[], Real | None] = lambda: None,
) -> Maximum:
    """The maximum over the axes' box. `combine` must increase with each axis's value."""

    def attempt() -> Maximum:
        by_axis = {axis: curve(axis).maximum(grid) for axis in set(axes)}
        found = [by_axis[axis] for axis in axes]
        value = to_ball(combine([extremum.value for extremum in found]), digits, scale())
        places: list[Sequence[Segment]] = [extremum.places for extremum in found]
        _require_places(places, digits)
        return Maximum(value.mid, value.rad, value.double, _argmax(places, digits), grid)

    return refine(attempt, bits_for(digits))


def maximum_in_box(
    find: InBox, model: Model, region: Region, digits: int, scale: Real | None
) -> Maximum:
    """The maximum over a box, of a function that does not follow from one on each axis."""
    box, count = region.box, region.grid
    if model.count > limits.BOX_NODES:
        raise InputError(
            f"{model.count} nodes are past the limit of {limits.BOX_NODES} for a maximum in a box: "
            "ask for values at points instead"
        )
    if count is None and len(box) > limits.BOX_DIMENSION:
        raise InputError(
            f"this supremum is limited to {limits.BOX_DIMENSION} dimensions: "
            "ask for the maximum over a grid, or for values at points"
        )
    if count is not None and count ** len(box) > limits.GRID_POINTS:
        raise InputError(
            f"a grid of {count}^{len(box)} points is past the limit of {limits.GRID_POINTS}"
        )

    def attempt() -> Maximum:
        found, places = find(model, box, count)
        value = to_ball(found, digits, scale)
        _require_places(places, digits)
        listed = places if len(places) <= _MOST_PLACES else [hull(places)]
        distinct = {tuple(_rounded_place(side, digits) for side in x) for x in listed}
        argmax = tuple(sorted(distinct, key=lambda x: [t.bounds() for t in x]))
        return Maximum(value.mid, value.rad, value.double, argmax, count)

    return refine(attempt, bits_for(digits))


def values_of(
    axes: Sequence[IntervalNodes],
    curve: Callable[[IntervalNodes, Sequence[fmpq]], Curve],
    points: Sequence[Point],
    digits: int,
    combine: Combine = first,
    scale: Callable[[Sequence[fmpq]], Real | None] = lambda _: None,
) -> list[Ball]:
    """At each point, what `combine` makes of the values of the axes' curves."""

    def attempt() -> list[Ball]:
        columns = zip(axes, zip(*points, strict=True), strict=True)
        rows = zip(*(curve(axis, xs).values(xs) for axis, xs in columns), strict=True)
        pairs = zip(points, map(combine, rows), strict=True)
        return [to_ball(value, digits, None if value > 0 else scale(x)) for x, value in pairs]

    return refine(attempt, bits_for(digits)) if points else []
