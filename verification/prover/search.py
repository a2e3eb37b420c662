"""Breadth-first subdivision: try points as counterexamples, then the rules, then cut the box."""

from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import product

from flint import fmpq

from fekete_ref.balls.domain import divisors
from fekete_ref.balls.formula import Formula
from fekete_ref.balls.precision import Imprecise, current_bits, precision, refine
from fekete_ref.balls.reals import magnitude, simplest_between
from fekete_ref.errors import InputError, UndecidedError
from fekete_ref.verification.prover.boxes import (
    Box,
    Constant,
    Point,
    at_point,
    intervals,
    spell_point,
    without_fixed_sides,
)
from fekete_ref.verification.prover.budget import check_time
from fekete_ref.verification.prover.defined import is_defined, why_undefined
from fekete_ref.verification.prover.quantities import QUANTITIES, resolved
from fekete_ref.verification.prover.rules import INAPPLICABLE, Rules
from fekete_ref.verification.prover.statement import Statement

BOXES = 1_000_000
BITS = 128
DOUBLINGS = 4
# A side is halved this often at most, and once more for each bit of the longest constant.
HALVINGS = 160
# Up to the first of these counts integers are taken one by one; up to the second, cut first.
FEW_INTEGERS, MANY_INTEGERS = 64, 10_000
# The costly rules run on one box in this many once they have failed that often in a row.
PATIENCE = 16

_MOST_CORNERS = 8
_TRIGONOMETRIC = {"pi", "sin", "cos", "tan"}


class Refuted(Exception):
    """The statement is proved to be defined and false at the point."""

    def __init__(self, point: Point) -> None:
        self.point = point


class Search:
    """The statement is proved outside the boxes of `queue` and `abandoned`, at every moment."""

    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        self.queue: deque[Box] = deque([statement.box])
        self.abandoned: list[Box] = []
        self.may_be_undefined = False  # On the last box that was not settled.
        self._bits = BITS + 2 * statement.bits
        self._tried: dict[tuple[str, ...], int] = {}
        self._failures = 0
        kinds = {part.kind for part in statement.gap.parts()}
        self._units = ["pi"] * bool(kinds & _TRIGONOMETRIC) + ["e"] * ("e" in kinds)
        self._variables = statement.gap.variables()

    def run(self) -> None:
        for _ in range(BOXES):
            if not self.queue:
                return
            check_time()
            box = self.queue[0]
            with precision(self._bits):
                halvings = self._halvings(box)
            with precision(self._bits + 2 * max(halvings.values(), default=0)):
                settled = self._settles(box, halvings)
                self.queue.popleft()
                if not settled:
                    self._cut(box, halvings)

    def gap_at(self, point: Point) -> Formula:
        return at_point(self.statement.gap, point).rewritten(resolved)

    def _halvings(self, box: Box) -> dict[str, int]:
        """How much narrower than at first each side is that still matters, in bits."""
        return {
            name: magnitude(self.statement.box[name].width / side.width)
            for name, side in box.items()
            if name in self._variables and not side.fixed
        }

    def _settles(self, box: Box, free: dict[str, int]) -> bool:
        if any(box[name].integer and box[name].width < FEW_INTEGERS for name in free):
            return False
        bits = [self._try(point) for point in self._sample(box, free)]
        if not free:
            return bits[0] > 0
        gap = without_fixed_sides(self.statement.gap, box).rewritten(resolved)
        if any(part.kind in QUANTITIES for part in gap.parts()):
            return False
        sides = {name: box[name] for name in free}
        rules = Rules(thorough=self._failures < PATIENCE or self._failures % PATIENCE == 0)
        defined = settled = False
        with precision(max(current_bits(), *bits)), suppress(UndecidedError):
            defined = is_defined(gap, sides, rules)
            settled = defined and rules.holds(gap, sides, self.statement.strict)
        if not defined:
            self._reject_poles(gap, box, free)
        if not settled:
            self.may_be_undefined = not (defined or any(side.integer for side in sides.values()))
            self._failures += 1
            for minimiser, closeness in product(rules.minimisers, (16, 64, current_bits())):
                self._try(self._near(box, minimiser, closeness))
        elif rules.tried_thoroughly:
            self._failures = 0
        return settled

    def _sample(self, box: Box, free: dict[str, int]) -> Iterator[Point]:
        """A simple inner point, and corners."""
        lowest = {name: side.low for name, side in box.items()}
        yield lowest | {name: box[name].inner_point() for name in free}
        ends = [(box[name].low, box[name].high) for name in free]
        corners = product(*ends) if 2 ** len(free) <= _MOST_CORNERS else zip(*ends, strict=True)
        for corner in corners:
            yield lowest | dict(zip(free, corner, strict=True))

    def _near(self, box: Box, target: dict[str, fmpq], bits: int) -> Point:
        """A simple point of the box, near the target in those coordinates that it has."""
        point = {}
        for name, side in box.items():
            x, slack = target.get(name, side.low.below), side.width / 2**bits
            x = (
                fmpq((x + fmpq(1, 2)).floor())
                if side.integer
                else simplest_between(x - slack, x + slack)
            )
            inside = side.low.above < x < side.high.below
            end = side.low if x < side.middle else side.high
            point[name] = Constant.rational(x) if inside else end
        return point

    def _try(self, point: Point) -> int:
        """The precision at which the statement is proved at the point, or 0; or Refuted."""
        key = tuple(value.text for value in point.values())
        if key not in self._tried:
            gap, self._tried[key] = self.gap_at(point), 0
            with suppress(UndecidedError):
                self._tried[key] = refine(
                    lambda: self._decide(gap, point), current_bits(), DOUBLINGS
                )
        return self._tried[key]

    def _decide(self, gap: Formula, point: Point) -> int:
        check_time()
        with suppress(*INAPPLICABLE):
            if gap.at({}) > 0:
                return current_bits()
        if reason := why_undefined(gap):
            where = f" at {spell_point(point)}" if point else ""
            raise InputError(f"the statement is undefined{where}: {reason}")
        rules, strict = Rules(), self.statement.strict
        if is_defined(gap, {}, rules):
            if rules.holds(-gap, {}, not strict):
                raise Refuted(point)
            if rules.holds(gap, {}, strict):
                return current_bits()
        raise Imprecise("the two sides cannot be told apart")

    def _reject_poles(self, gap: Formula, box: Box, free: dict[str, int]) -> None:
        """A divisor that is continuous on the box and has both signs in it has a zero there."""
        # On a line, wait: a pole at a simple point gets a better message.
        if any(box[name].integer for name in free) or (len(free) == 1 and max(free.values()) < 30):
            return
        points = list(self._sample(box, free))
        for divisor in divisors(gap):
            with suppress(*INAPPLICABLE):
                divisor.on_box(intervals(box))
                values = [(at_point(divisor, point).at({}), point) for point in points]
                above = [spell_point(point) for value, point in values if value > 0]
                below = [spell_point(point) for value, point in values if value < 0]
                if above and below:
                    raise InputError(
                        f"the statement is undefined at a pole between {below[0]} and {above[0]}"
                    )

    def _cut(self, box: Box, halvings: dict[str, int]) -> None:
        limit = HALVINGS + self.statement.bits
        names = [name for name, k in halvings.items() if k < limit and box[name].has_inner_point()]
        if not names:
            self.abandoned.append(box)
            return
        first = [name for name in names if box[name].integer and box[name].width < MANY_INTEGERS]
        name = first[0] if first else min(names, key=halvings.__getitem__)
        halves = [{**box, name: side} for side in box[name].halves(self._units)]
        # Integers are taken in ascending order, so that a small witness comes first.
        if box[name].integer:
            self.queue.extendleft(halves[::-1])
        else:
            self.queue.extend(halves)
