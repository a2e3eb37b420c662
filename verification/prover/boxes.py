"""Boxes whose ends are exact constants, and where to cut them."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from flint import fmpq

from fekete_ref.balls.exact import exact_text
from fekete_ref.balls.formula import CONSTANTS, Formula
from fekete_ref.balls.intervals import Interval
from fekete_ref.balls.reals import bounds, simplest_between
from fekete_ref.verification.prover.forms import number

# Multiples of pi and e are tried as cuts up to this denominator.
_SIMPLE_DENOMINATOR = 6


@dataclass(frozen=True)
class Constant:
    """The real number that `text` spells, which lies in [below, above]."""

    text: str
    formula: Formula
    below: fmpq
    above: fmpq

    @staticmethod
    def rational(value: fmpq) -> "Constant":
        return Constant(exact_text(value), number(value), value, value)

    @staticmethod
    def multiple(q: fmpq, unit: str) -> "Constant":
        top = {1: unit, -1: f"-{unit}"}.get(int(q.p), f"{q.p}*{unit}")
        formula = Formula("*", (number(q), Formula(unit)))
        return Constant(top if q.q == 1 else f"{top}/{q.q}", formula, *bounds(formula.at({})))


@dataclass(frozen=True)
class Side:
    """The numbers, or the integers, from `low` to `high`."""

    low: Constant
    high: Constant
    integer: bool = False

    @property
    def fixed(self) -> bool:
        return self.low == self.high

    @property
    def width(self) -> fmpq:
        return self.high.above - self.low.below

    @cached_property
    def interval(self) -> Interval:
        return Interval(self.low.below, self.high.above)

    @cached_property
    def middle(self) -> fmpq:
        return (self.low.above + self.high.below) / 2

    def joined(self, other: "Side") -> "Side":
        """A side whose `interval` holds both."""
        low = min(self.low, other.low, key=lambda end: end.below)
        return Side(low, max(self.high, other.high, key=lambda end: end.above), self.integer)

    def inner_point(self, units: Collection[str] = ()) -> Constant:
        """A simple point near the middle. Two sides of a statement tend to touch at such points."""
        if self.integer:
            return Constant.rational(fmpq(self.middle.floor()))
        low, high = self.low.above, self.high.below
        low, high = (3 * low + high) / 4, (low + 3 * high) / 4
        for unit in units if self.width < 1 else ():
            size = bounds(CONSTANTS[unit]())[0]
            q = simplest_between(low / size, high / size)
            if q != 0 and q.q <= _SIMPLE_DENOMINATOR:
                point = Constant.multiple(q, unit)
                if low < point.below and point.above < high:
                    return point
        return Constant.rational(simplest_between(low, high))

    def has_inner_point(self) -> bool:
        """Whether the enclosures of the ends leave room between them."""
        return self.low.above < self.high.below

    def halves(self, units: Collection[str]) -> tuple["Side", "Side"]:
        cut = self.inner_point(units)
        after = Constant.rational(cut.above + 1) if self.integer else cut
        return replace(self, high=cut), replace(self, low=after)

    def spelled(self, name: str) -> str:
        if self.integer:
            return f"{name} in {self.low.below}..{self.high.above}"
        return f"{name} in [{self.low.text}, {self.high.text}]"


Box = Mapping[str, Side]
Point = Mapping[str, Constant]


def intervals(box: Box) -> dict[str, Interval]:
    return {name: side.interval for name, side in box.items()}


def middle(box: Box) -> dict[str, fmpq]:
    return {name: side.middle for name, side in box.items()}


def at_point(formula: Formula, point: Point) -> Formula:
    return formula.with_formulas({name: value.formula for name, value in point.items()})


def without_fixed_sides(formula: Formula, box: Box) -> Formula:
    return at_point(formula, {name: side.low for name, side in box.items() if side.fixed})


def spell_point(point: Point) -> str:
    return ", ".join(f"{name} = {value.text}" for name, value in point.items())
