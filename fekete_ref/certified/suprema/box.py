"""The supremum of a function over a box, by branch and bound on Taylor models: docs/boxes.md, §4.

The search keeps cells that cover every maximiser. It needs no derivative of the function, so
kinks are allowed. It finds a maximiser to half the bits of the value, and works with twice as many.
"""

import heapq
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Protocol

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.arithmetic.reals import largest, power_of_two
from fekete_ref.certified.suprema.contraction import (
    Part,
    as_one,
    paraboloid,
    slabs,
    with_known_signs,
)
from fekete_ref.certified.suprema.models import Box, TaylorModels, centre_of, hull, radii_of
from fekete_ref.errors import UndecidedError
from fekete_ref.progress import report

# Once the value is settled, the places get this many more steps, and as many for each open cell,
# up to a limit. They are enclosed in any case.
_LAST_STEPS, _LAST_STEPS_PER_CELL, _MOST_LAST_STEPS = 300, 12, 4000

# Rules of thumb, which affect only speed: every model and every range encloses the function.
_MODEL_ACCURACY = 256  # A new model aims at least this far below what it has to tell apart.
_REUSE_MARGIN = 8  # A part keeps its cell's model while the error is this far below that.
_DROPPED_SHARE = 8  # High terms go while they add this share to the error.
_NOISE_MARGIN = 2**20  # A range within this many radii of one value is noise.


class Surface(Protocol):
    """A continuous function on a box."""

    @property
    def stretch(self) -> Sequence[arb]:
        """For each axis, about how fast the function varies. It only chooses where to split."""

    def value(self, x: Sequence[fmpq]) -> arb:
        """Encloses the function at a point."""

    def models(self, box: Box, aim: arb, enough: arb) -> TaylorModels | None:
        """Models of an order ≥ 2 of f₀, f₁, … such that the function is f₀ + Σ|f_k| on the box.

        Their errors should be `aim`. None asks for a smaller box, if they would be over `enough`.
        """

    def ceiling(self, box: Box) -> arb:
        """An exact upper bound on the box that costs little. It may be infinite."""

    def slope(self, box: Box, axis: int) -> arb:
        """Encloses the difference quotients along an axis, in the box. It may raise Imprecise."""


@dataclass(frozen=True)
class BoxExtremum:
    """A maximum, and disjoint boxes, in ascending order, that hold every maximiser."""

    value: arb
    places: tuple[Box, ...]


@dataclass(frozen=True)
class _Cell:
    """`upper` bounds the function, and `spread` is about how much it varies.

    `models` are those of the surface, and `whole` is one model of the function itself.
    """

    box: Box
    upper: arb
    spread: arb
    models: TaylorModels | None = None
    whole: TaylorModels | None = None


def _merged(boxes: Iterable[Box]) -> list[Box]:
    """Disjoint boxes that cover these: any that meet are replaced by their hull."""
    found: list[Box] = []
    for box in boxes:
        while meeting := [
            other
            for other in found
            if all(a <= d and c <= b for (a, b), (c, d) in zip(box, other, strict=True))
        ]:
            found = [other for other in found if other not in meeting]
            box = hull([box, *meeting])
        found.append(box)
    return found


class _Search:
    def __init__(self, surface: Surface, box: Box, bits: int) -> None:
        self.surface, self.box, self.tolerance = surface, box, power_of_two(-bits)
        self.attained = arb.neg_inf()  # An exact lower bound for the supremum.
        self.noise = arb(0)  # The radius of the value that is largest.
        self.queue: list[tuple[arb, int, _Cell]] = []
        self.finished: list[_Cell] = []
        self.serial = count()

    def note(self, value: arb) -> None:
        """Raise `attained` by a ball that holds a value of the function, if the ball is finite."""
        if value.is_finite() and value.lower() > self.attained:
            self.attained = value.lower()

    def probe(self, x: Sequence[fmpq]) -> arb:
        """The value at a point of the box, which is noted."""
        value = self.surface.value(x)
        if not value.is_finite():
            raise Imprecise("a candidate for the maximum has no finite enclosure")
        if not value < self.attained:
            self.noise = value.rad()
        self.note(value)
        return value

    @property
    def resolution(self) -> arb:
        """Values that differ by less are not told apart."""
        relative = self.tolerance * self.tolerance * abs(self.attained)
        return relative.max(self.noise * _NOISE_MARGIN).upper()

    def share(self, box: Box) -> arb:
        """The longest side, as a share of that of the whole box."""
        return arb(max(map(fmpq.__truediv__, radii_of(box), radii_of(self.box))))

    def push(self, cell: _Cell) -> None:
        """Queue a cell by its upper bound, unless the function is proved to be larger elsewhere."""
        if not cell.upper < self.attained:
            heapq.heappush(self.queue, (-cell.upper, next(self.serial), cell))

    def add(self, box: Box, upper: arb, models: TaylorModels, is_new: bool) -> None:
        """Queue a box with its models. Those of a larger box serve while their error is small."""
        models = with_known_signs(models)
        error = models.errors.sum()
        models = models.shortened(error / _DROPPED_SHARE)
        whole = as_one(models)
        (low,), (high,) = whole.ranges
        if not high.is_finite():
            self.halve(_Cell(box, upper, arb(0)))
            return
        middle, spread = whole.terms[0, 0], ((high - low) / 2).upper()
        self.note(middle - whole.errors[0])
        cell = _Cell(box, upper.min(high.upper()), spread)
        serves = is_new or _REUSE_MARGIN * error < spread.max(self.attained - middle)
        self.push(replace(cell, models=models, whole=whole) if serves else cell)

    def narrow(self, cell: _Cell, part: Part) -> None:
        """Queue a part of a cell, unless it is empty."""
        box, models = list(cell.box), cell.models
        for axis, (low, high) in part.items():
            if low > high:
                return
            middle, radius = centre_of(cell.box)[axis], radii_of(cell.box)[axis]
            box[axis] = middle + radius * low, middle + radius * high
            models = models and models.restricted(axis, low, high)
        if models is None:
            self.push(replace(cell, box=tuple(box)))
        else:
            self.add(tuple(box), cell.upper, models, is_new=False)

    def halve(self, cell: _Cell) -> None:
        """Split the side along which the function may vary most."""
        lengths = [
            (k * r).mid() for k, r in zip(self.surface.stretch, radii_of(cell.box), strict=True)
        ]
        for half in ((fmpq(-1), fmpq(0)), (fmpq(0), fmpq(1))):
            self.narrow(cell, {lengths.index(max(lengths)): half})

    def model(self, cell: _Cell) -> None:
        """Give a cell new models, or halve it if it is too large for any."""
        upper = cell.upper.min(self.surface.ceiling(cell.box))
        if upper < self.attained:
            return
        value = self.probe(centre_of(cell.box))
        spread = cell.spread.max(self.attained - value).max(self.resolution).upper()
        aim = spread * self.share(cell.box).min(arb(1) / _MODEL_ACCURACY)
        aim = aim.max(self.resolution / _MODEL_ACCURACY)
        if (models := self.surface.models(cell.box, aim.upper(), spread)) is None:
            self.halve(_Cell(cell.box, upper, spread / 2))
        else:
            self.add(cell.box, upper, models.with_exact_terms(), is_new=True)

    def examine(self, cell: _Cell) -> None:
        """Model, finish, contract or halve a cell."""
        if cell.whole is None:
            self.model(cell)
        elif cell.spread <= self.resolution:
            self.finished.append(cell)
        elif part := self.contracted(cell.whole):
            self.narrow(cell, part)
        else:
            self.halve(cell)

    def contracted(self, model: TaylorModels) -> Part:
        """A much smaller part of a cell that holds all its maximisers, if the model shows one."""
        slack = self.resolution / _MODEL_ACCURACY
        if (part := slabs(model, slack)) or (bowl := paraboloid(model)) is None:
            return part
        self.note(bowl.attained())
        return bowl.above(self.attained, slack)

    def on_faces(self, place: Box) -> Box:
        """The place, with a face of the box for each side along which the function is monotone."""
        sides = list(place)
        for axis, ((low, high), (a, b)) in enumerate(zip(place, self.box, strict=True)):
            try:
                slope = self.surface.slope(place, axis) if low == a or high == b else arb(0)
            except Imprecise:
                continue
            if slope > 0 or slope < 0:
                sides[axis] = (high, high) if slope > 0 else (low, low)
        return tuple(sides)

    def result(self) -> BoxExtremum:
        """The enclosure and the places that the cells give now."""
        cells = [*self.finished, *(cell for _, _, cell in self.queue)]
        kept = [cell for cell in cells if not cell.upper < self.attained]
        value = self.attained.union(largest(cell.upper for cell in kept))
        places = map(self.on_faces, _merged(cell.box for cell in kept))
        return BoxExtremum(value, tuple(sorted(places)))


def box_supremum(
    surface: Surface, box: Box, samples: Sequence[Sequence[fmpq]], bits: int, size: arb, budget: int
) -> BoxExtremum:
    """The largest value on the box, to about `bits` bits of itself or of `size`.

    `samples` are some points of the box to start from. UndecidedError after `budget` steps.
    """
    search = _Search(surface, box, bits)
    values = [search.probe(x) for x in samples]
    search.push(_Cell(box, arb.pos_inf(), largest(search.attained - v for v in values).upper()))
    last_step = None
    for step in count():
        if not search.queue or step == last_step:
            break
        settled = search.tolerance * size.max(abs(search.attained))
        if last_step is None and search.queue[0][2].upper - search.attained <= settled:
            still_open = sum(not cell.upper < search.attained for _, _, cell in search.queue)
            last_step = step + min(
                _LAST_STEPS + _LAST_STEPS_PER_CELL * still_open, _MOST_LAST_STEPS
            )
        if last_step is None and step >= budget:
            raise UndecidedError(f"undecided: the supremum was not settled within {budget} steps")
        report(step, last_step or budget, "possible steps")
        cell = heapq.heappop(search.queue)[2]
        if not cell.upper < search.attained:
            search.examine(cell)
    report(step, step, "steps")
    return search.result()
