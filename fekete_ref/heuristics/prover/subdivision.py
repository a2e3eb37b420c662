"""Breadth-first subdivision: try points as counterexamples, then the rules, then cut the box."""

import time
from collections import Counter, deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import product

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits, precision, refine
from fekete_ref.certified.arithmetic.reals import magnitude
from fekete_ref.certified.guesses import guessing
from fekete_ref.certified.prover.algebra.identities import vanishes
from fekete_ref.certified.prover.boxes import Coordinate, NamedPoint, Side, at_point
from fekete_ref.certified.prover.cover import Cover, Task
from fekete_ref.certified.prover.decision import BITS
from fekete_ref.certified.prover.goal import INAPPLICABLE
from fekete_ref.errors import UndecidedError
from fekete_ref.heuristics.prover import cuts, witnesses
from fekete_ref.heuristics.prover.effort import Effort
from fekete_ref.progress import OutOfTime, check_time, time_limit

BOXES = 1_000_000
DOUBLINGS = 4
# A side is cut this often at most, and once more for each bit of the longest constant.
HALVINGS = 160
LONGEST_END_BITS = 16_000
# Up to the first of these counts integers are taken one by one; up to the second, cut first.
FEW_INTEGERS, MANY_INTEGERS = 64, 10_000
CROWD = 12  # With more boxes than this waiting, the costly rules are rationed.
FIRST_ROUNDS = 25  # Of the optimiser, which may take this part of the time:
OPTIMISER_SHARE = 0.15

_MOST_CORNERS = _FEW_POINTS = 8
_MOST_UNEVEN = 4  # No side is cut this many times more than another.
_CUTS_BEFORE_A_POLE = 30


class Subdivision:
    """Works through the tasks of a cover."""

    def __init__(self, cover: Cover, effort: Effort) -> None:
        self.cover, self.statement, self.effort = cover, cover.statement, effort
        self.queue = deque((task, Counter[str]()) for task in cover.left)
        self._may_be_undefined = False  # On the last box that was not settled.
        self._tried: dict[tuple[str, ...], int] = {}
        self._units = [unit for claim in self.statement.claims for unit in cuts.units_of(claim.gap)]
        self._wholes = [replace(task) for task in cover.left]
        self._start, self._optimising, self._rounds = time.monotonic(), 0.0, FIRST_ROUNDS

    def run(self) -> None:
        """Work until no task is left, or a budget runs out, or the cover raises Refuted."""
        for count in range(BOXES):
            if not self.queue:
                return
            check_time()
            task, depths = self.queue[0]
            self.effort.crowded = len(self.queue) > CROWD
            free = self._free(task)
            self.effort.last_chance = not self._cuttable(task, depths)
            extra = max((max(depths[x], _narrowness(task.box[x])) for x in free), default=0)
            with precision(BITS + 2 * self.statement.bits + 2 * extra):
                settled = self._settles(task, free, depths)
                if not settled and count >= len(self._wholes) - 1:
                    self._optimise()
                pieces = [] if settled else self._cut(task, depths)
                self.queue.popleft()
                # Integers are taken in ascending order, so that a small witness comes first.
                for piece, name in pieces[::-1]:
                    if piece.box[name].integer and piece.box[name].bounded:
                        self.queue.appendleft((piece, depths + Counter([name])))
                for piece, name in pieces:
                    if not (piece.box[name].integer and piece.box[name].bounded):
                        self.queue.append((piece, depths + Counter([name])))

    def why_left(self) -> str:
        """Why some tasks are not done."""
        if self._may_be_undefined:
            return "the statement could not be proved to be defined"
        return "the budget ran out" if self.queue else "the two sides could not be told apart"

    def _free(self, task: Task) -> list[str]:
        used = task.gap.variables().union(*(condition.gap.variables() for condition in task.given))
        return [
            x for x, side in task.box.items() if x in used and not (side.fixed or x in task.anchors)
        ]

    def _cuttable(self, task: Task, depths: Counter[str]) -> list[str]:
        limit = HALVINGS + self.statement.bits
        return [x for x in self._free(task) if depths[x] < limit and _has_room(task.box[x])]

    def _settles(self, task: Task, free: list[str], depths: Counter[str]) -> bool:
        box = task.box
        if any(box[name].integer and box[name].width < FEW_INTEGERS for name in free):
            return False
        points = list(self._sample(task, free))
        bits = [self._try(point, urgent=k == 0) for k, point in enumerate(points)]
        self.cover.rules.minimisers.clear()
        with precision(max(current_bits(), *bits)):
            if self.cover.settle(task):
                return True
        real = not any(box[name].integer for name in free)
        self._may_be_undefined = real and bool(free) and not (task.defined or task.given)
        # On a line, wait: a pole at a simple point gets a better message.
        if self._may_be_undefined and (len(free) > 1 or depths.total() >= _CUTS_BEFORE_A_POLE):
            with suppress(*INAPPLICABLE):
                self.cover.reject_poles(task, points)
        for minimiser, closeness in product(self.cover.rules.minimisers, (16, 64, current_bits())):
            self._try({**witnesses.near(box, minimiser, closeness), **task.anchors})
        return False

    def _sample(self, task: Task, free: list[str]) -> Iterator[NamedPoint]:
        """A simple inner point, and corners."""
        inner = {x: cuts.inner_point(task.box[x]) for x in free}
        rest = {name: witnesses.some_point(side) for name, side in task.box.items()}
        rest.update(task.anchors)
        yield rest | inner
        ends = [
            [inner[x] if is_open else end for end, _, is_open in task.box[x].ends()] for x in free
        ]
        corners = product(*ends) if 2 ** len(free) <= _MOST_CORNERS else zip(*ends, strict=True)
        # In many variables, the optimiser and the anchors find the corners that matter.
        for corner in () if self.effort.crowded and len(free) > 2 else corners:
            yield rest | dict(zip(free, corner, strict=True))

    def _try(self, point: NamedPoint, urgent: bool = True) -> int:
        """The precision at which the statement is decided at the point, or 0; or Refuted."""
        key = tuple(value.text for value in point.values())
        # Solving an equation for a point is slow, so few points get that.
        equations = any(condition.relation == "=" for condition in self.statement.given)
        if equations and not urgent and len(self._tried) > _FEW_POINTS and self.cover.is_inhabited:
            return 0
        if key not in self._tried:
            self._tried[key] = 0
            for moved in witnesses.onto_equations(point, self.statement.given):
                with suppress(UndecidedError):
                    bits = refine(partial(self._judge, moved), current_bits(), DOUBLINGS)
                    self._tried[key] = max(self._tried[key], bits)
        return self._tried[key]

    def _judge(self, point: NamedPoint) -> int:
        check_time()
        self.cover.judge(point)
        return current_bits()

    def _optimise(self) -> None:
        """Let the optimiser look at the whole ranges, for twice as long each time."""
        start = time.monotonic()
        if self._optimising > OPTIMISER_SHARE * (start - self._start) / 2:
            return
        for task in self._wholes:
            with suppress(Imprecise, OutOfTime), time_limit(1), guessing():
                gap = task.plain(task.gap)
                if gap.variables() and all(part.kind != "given" for part in gap.parts()):
                    given = [replace(c, gap=task.plain(c.gap)) for c in task.given]
                    target = witnesses.lowest_point(gap, task.box, given, self._rounds)
                    for closeness in (4, 8, 16, 32, 64) if target else ():
                        self._try(witnesses.near(task.box, target, closeness))
        self._optimising += time.monotonic() - start
        self._rounds = min(2 * self._rounds, 16 * FIRST_ROUNDS) + 1

    def _cut(self, task: Task, depths: Counter[str]) -> list[tuple[Task, str]]:
        """The tasks that replace this one, each with the side that was cut."""
        free, box, slopes = self._free(task), task.box, {}
        for name, point in self._boundaries(task, free):
            return [(piece, name) for piece in self.cover.cut(task, name, point, alone=True)]
        first = [name for name in free if box[name].integer and box[name].width < MANY_INTEGERS]
        if len(free) > 1 and task.defined and not first:
            with suppress(*INAPPLICABLE):
                slopes = self.cover.drop_monotone(task)
            if self._free(task) != free:
                return [(task, free[0])]
        names = self._cuttable(task, depths)
        if not names:
            return []
        name = first[0] if first else min(names, key=depths.__getitem__)
        if slopes and all(slope.is_finite() for slope in slopes.values()):
            even = [x for x in names if depths[x] < depths[name] + _MOST_UNEVEN and x in slopes]
            name = max(
                even or [name],
                key=lambda x: float(abs(slopes.get(x, arb(0))).upper() * box[x].width),
            )
        point = cuts.inner_point(box[name], self._units)
        return [(piece, name) for piece in self.cover.cut(task, name, point)]

    def _boundaries(self, task: Task, free: list[str]) -> Iterator[tuple[str, Coordinate]]:
        """Points of a side at which a hypothesis turns, whatever the other variables are."""
        for condition, name in product(task.given, free):
            with suppress(*INAPPLICABLE):
                gap, side = task.plain(condition.gap), task.box[name]
                found = (
                    list(cuts.zeros_of(gap, condition.sides)) if gap.variables() == {name} else []
                )
                for point in (side.low, side.high, *found) if name in gap.variables() else ():
                    if side.has(point) and vanishes(at_point(gap, {name: point})):
                        yield name, point


def _narrowness(side: Side) -> int:
    """The bits that the two ends share."""
    if not side.bounded:
        return 0
    return max(0, magnitude(abs(side.low.below) / side.width))


def _has_room(side: Side) -> bool:
    sizes = [x for x in (side.low.below, side.high.above, side.width) if isinstance(x, fmpq)]
    at_an_end = side.open_low or side.open_high
    extreme = at_an_end and any(abs(magnitude(x)) > LONGEST_END_BITS for x in sizes)
    return not extreme and bool(side.low.above < side.high.below)
