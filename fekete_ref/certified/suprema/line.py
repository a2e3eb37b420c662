"""The supremum of a function over an interval, by branch and bound on Taylor models.

Every maximiser of a branch is one of its ends, or a point inside at which the derivative, if it
exists, is zero and the second derivative is not positive. The search keeps boxes that cover all
such points, except those where the function is proved to be below a value that it attains.
"""

import heapq
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import count

from flint import arb, arb_poly, fmpq

from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.arithmetic.reals import (
    Real,
    bounds,
    largest,
    power_of_two,
    zero_plus_minus,
)
from fekete_ref.certified.suprema.taylor import NotSmooth, model_range, recentred
from fekete_ref.errors import UndecidedError

# The budget of boxes, past which a supremum is undecided: a fixed part, and parts that grow with
# the branches and with the bits, since halving a box about a kink gains only one bit.
BOXES = 20_000
BOXES_PER_BRANCH = 200
_BOXES_PER_BIT = 8

# Rules of thumb, which affect only speed: every model and every range encloses the function.
_MODEL_ACCURACY = 4096  # A model's tolerance is its box's share of the branch, over this.
_REUSE_MARGIN = 16  # A part keeps its box's model while the range is this much wider than a value.
_FLAT_MARGIN = 4  # A range within this many radii of one value is noise, which splitting keeps.

# (centre, radius, size, tolerance) -> a Taylor model, or NotSmooth.
# `size` and `tolerance` suggest a remainder, as for AdaptiveModel; no proof rests on them.
MakeModel = Callable[[arb, arb, arb, arb], arb_poly]
Segment = tuple[fmpq, fmpq]


@dataclass(frozen=True)
class Branch:
    """A continuous function on [low, high].

    `even` states that it is even about `low`. `rough` encloses its values between two points,
    for the boxes on which it has no model.
    """

    low: fmpq
    high: fmpq
    value: Callable[[fmpq], Real]
    model: MakeModel
    even: bool = False
    rough: Callable[[fmpq, fmpq], arb] = lambda low, high: arb.nan()


@dataclass(frozen=True)
class Extremum:
    """A maximum, and disjoint intervals, in ascending order, that hold every maximiser."""

    value: Real
    places: tuple[Segment, ...]

    def mirrored(self, centre: fmpq | None) -> "Extremum":
        """The same maximum with each place's image about `centre` added, unless that is None."""
        if centre is None:
            return self
        images = [(2 * centre - high, 2 * centre - low) for low, high in self.places]
        return Extremum(self.value, _merged([*self.places, *images]))


@dataclass(frozen=True)
class _Box:
    branch: Branch
    low: fmpq
    high: fmpq
    model: arb_poly | arb
    values: arb
    inherited: bool


def _merged(places: Iterable[Segment]) -> tuple[Segment, ...]:
    result: list[Segment] = []
    for low, high in sorted(places):
        if result and low <= result[-1][1]:
            result[-1] = (result[-1][0], max(high, result[-1][1]))
        else:
            result.append((low, high))
    return tuple(result)


def best_of(candidates: Sequence[tuple[Segment, Real]]) -> Extremum:
    """The maximum of finitely many enclosed values, and the places that are not excluded."""
    values = [arb(value) for _, value in candidates]
    if not all(value.is_finite() for value in values):
        raise Imprecise("a candidate for the maximum has no finite enclosure")
    floor = largest(value.lower() for value in values)
    kept = [pair for pair, value in zip(candidates, values, strict=True) if not value < floor]
    exact = [value for _, value in kept if isinstance(value, fmpq)]
    top = max(exact) if len(exact) == len(kept) else largest(arb(value) for _, value in kept)
    return Extremum(top, _merged(place for place, _ in kept))


class _Search:
    def __init__(self, bits: int) -> None:
        self.tolerance = power_of_two(-bits)
        self.attained = arb.neg_inf()  # An exact lower bound for the supremum.
        self.candidates: list[tuple[Segment, Real]] = []
        self.queue: list[tuple[arb, int, _Box]] = []
        self.serial = count()

    def note(self, value: arb) -> None:
        """Raise `attained` by a ball that holds a value of the function, if the ball is finite."""
        if value.is_finite() and value.lower() > self.attained:
            self.attained = value.lower()

    def add_point(self, branch: Branch, x: fmpq) -> None:
        """Make x a candidate for the maximum."""
        value = branch.value(x)
        self.note(arb(value))
        self.candidates.append(((x, x), value))

    def add_box(
        self, branch: Branch, low: fmpq, high: fmpq, model: arb_poly | arb | None = None
    ) -> None:
        """Queue [low, high] by its upper bound. A given `model` must be about its middle."""
        radius, inherited = arb((high - low) / 2), model is not None
        if model is None:
            size = abs(self.attained) if self.attained.is_finite() else arb(0)
            tolerance = arb((high - low) / (branch.high - branch.low)) / _MODEL_ACCURACY
            try:
                model = branch.model(arb((low + high) / 2), radius, size, tolerance)
            except NotSmooth:
                model = branch.rough(low, high)
        values = model if isinstance(model, arb) else model_range(model, radius)
        self.note(model if isinstance(model, arb) else model[0])
        upper = values.upper() if values.is_finite() else arb.pos_inf()
        box = _Box(branch, low, high, model, values, inherited)
        heapq.heappush(self.queue, (-upper, next(self.serial), box))

    def narrow(self, box: _Box, low: fmpq, high: fmpq) -> None:
        """Queue a part of a box. Its model serves while the remainder is small enough."""
        model = None
        if isinstance(box.model, arb_poly):
            model = recentred(box.model, arb((low + high - box.low - box.high) / 2))
            values = model_range(model, arb((high - low) / 2))
            if values < self.attained:
                return
            if not _REUSE_MARGIN * model[0].rad() < values.rad():
                model = None
        self.add_box(box.branch, low, high, model)

    def finish(self, box: _Box) -> None:
        """Make the whole box a candidate for the maximum, and split it no further."""
        self.candidates.append(((box.low, box.high), box.values))

    def is_flat(self, box: _Box) -> bool:
        """Whether splitting cannot, or need not, narrow the values."""
        if box.inherited or not box.values.is_finite():
            return False
        if isinstance(box.model, arb_poly):
            noise = box.model[0].rad()
        else:
            noise = arb(box.branch.value((box.low + box.high) / 2)).rad()
        allowed = (_FLAT_MARGIN * noise).max(self.tolerance * box.values.abs_upper())
        return box.values.rad() <= allowed.upper()

    def contract(self, box: _Box, slope: arb, curvature: arb) -> bool:
        """An interval Newton step on the derivative, if that halves the box."""
        step, radius = -slope / curvature, (box.high - box.low) / 2
        if not step.is_finite() or not step.rad() < arb(radius) / 2:
            return False
        # The floor keeps the ends short, and the box wider than the rounding of its centre.
        floor = self.tolerance * self.tolerance * (box.branch.high - box.branch.low)
        least, most = bounds(step + zero_plus_minus(floor) + box.low + radius)
        low, high = max(box.low, least), min(box.high, most)
        if high - low > radius:
            return False
        if low == high:
            self.add_point(box.branch, low)
        elif low < high:
            self.narrow(box, low, high)
        return True

    def examine(self, box: _Box) -> None:
        """Drop a box whose inside needs no search; otherwise contract, finish or halve it."""
        if isinstance(box.model, arb_poly):
            radius, slope = arb((box.high - box.low) / 2), box.model.derivative()
            slopes, curvature = model_range(slope, radius), model_range(slope.derivative(), radius)
            if slopes > 0 or slopes < 0 or curvature > 0:
                return
            if curvature < 0:
                # The one critical point of an even, concave function is its centre, an end.
                if box.branch.even and box.low == box.branch.low:
                    return
                if self.contract(box, slope[0], curvature):
                    return
        if self.is_flat(box):
            self.finish(box)
        else:
            middle = (box.low + box.high) / 2
            self.narrow(box, box.low, middle)
            self.narrow(box, middle, box.high)


def doubtful_place(branch: Branch, bits: int, budget: int) -> Segment | None:
    """None if the branch is proved to be negative, and otherwise a place where it may not be."""
    search = _Search(bits)
    search.attained = arb(0)  # So that a box is dropped as soon as it is negative.
    search.add_point(branch, branch.low)
    search.add_point(branch, branch.high)
    if all(value < 0 for _, value in search.candidates):
        search.add_box(branch, branch.low, branch.high)
    for _ in range(budget):
        while search.candidates:
            place, value = search.candidates.pop()
            if not value < 0:
                return place
        if not search.queue:
            return None if search.attained.is_zero() else (branch.low, branch.high)
        box = heapq.heappop(search.queue)[2]
        if not search.attained > box.values:
            search.examine(box)
    return branch.low, branch.high


def supremum(branches: Sequence[Branch], bits: int) -> Extremum:
    """The largest value of any branch, to about `bits` bits if the working precision allows."""
    search = _Search(bits)
    for branch in branches:
        search.add_point(branch, branch.low)
        search.add_point(branch, branch.high)
    for branch in branches:
        if branch.low < branch.high:
            search.add_box(branch, branch.low, branch.high)
    budget = BOXES + BOXES_PER_BRANCH * len(branches) + _BOXES_PER_BIT * bits
    for _ in range(budget):
        if not search.queue:
            return best_of(search.candidates)
        box = heapq.heappop(search.queue)[2]
        if not box.values < search.attained:
            search.examine(box)
    raise UndecidedError(f"undecided: the supremum was not settled within {budget} subintervals")
