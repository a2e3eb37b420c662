"""Boxes whose ends are exact constants or infinite, and open or closed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.exact import exact_text
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.formulas.formula import Formula, number
from fekete_ref.certified.formulas.intervals import INFINITY, Interval

_HUGE = fmpq(2) ** 4096  # A ball past this, or below its reciprocal, does not become a rational.


@dataclass(frozen=True)
class Coordinate:
    """The number that `text` spells, which lies in [below, above]; or an infinity."""

    text: str
    formula: Formula
    below: fmpq
    above: fmpq

    @staticmethod
    def rational(value: fmpq) -> "Coordinate":
        """An exact number."""
        return Coordinate(exact_text(value), number(value), value, value)


# It compares with rationals as one of them would. Arithmetic on ends needs `bounded` first.
_INFINITE = cast(fmpq, INFINITY)
PLUS_INFINITY = Coordinate("inf", Formula("infinity"), _INFINITE, _INFINITE)
MINUS_INFINITY = Coordinate("-inf", Formula("infinity"), -_INFINITE, -_INFINITE)


@dataclass(frozen=True)
class Side:
    """The numbers, or the integers, from `low` to `high`. An infinite end is open."""

    low: Coordinate
    high: Coordinate
    integer: bool = False
    open_low: bool = False
    open_high: bool = False

    @staticmethod
    def around(values: Interval) -> "Side":
        """A side that holds the interval."""
        low, high = _rational_below(values.low), _rational_below(-values.high)
        return Side(
            MINUS_INFINITY if low is None else Coordinate.rational(low),
            PLUS_INFINITY if high is None else Coordinate.rational(-high),
            open_low=low is None,
            open_high=high is None,
        )

    @property
    def fixed(self) -> bool:
        """Whether it is one point."""
        return self.low == self.high

    @property
    def bounded(self) -> bool:
        """Whether both ends are finite."""
        return self.low is not MINUS_INFINITY and self.high is not PLUS_INFINITY

    @property
    def width(self) -> fmpq:
        """At least the distance between the ends."""
        return self.high.above - self.low.below if self.bounded else _INFINITE

    @cached_property
    def interval(self) -> Interval:
        """Holds the side and its ends."""
        return Interval(self.low.below, self.high.above)

    @cached_property
    def middle(self) -> fmpq:
        """About the middle of a bounded side."""
        return (self.low.above + self.high.below) / 2

    def ends(self) -> list[tuple[Coordinate, int, bool]]:
        """Each end, the direction from it into the side, and whether it is open."""
        return [(self.low, 1, self.open_low), (self.high, -1, self.open_high)]

    def has(self, x: Coordinate) -> bool:
        """Whether x is proved to belong to the side."""
        if self.integer and not (
            isinstance(x.below, fmpq) and x.below == x.above == x.below.floor()
        ):
            return False
        inside = self.low.above < x.below and x.above < self.high.below
        return inside or any(x == end and not is_open for end, _, is_open in self.ends())

    def covers(self, other: "Side") -> bool:
        """Whether the other side is proved to lie within this one."""
        from_below = self.low.above < other.low.below or (
            self.low == other.low and (other.open_low or not self.open_low)
        )
        from_above = other.high.above < self.high.below or (
            self.high == other.high and (other.open_high or not self.open_high)
        )
        return from_below and from_above and (other.integer or not self.integer)

    def pieces(self, at: Coordinate, alone: bool = False) -> list["Side"]:
        """Sides that cover this one, cut at one of its points, which may get a piece `alone`."""
        if self.fixed or not self.has(at):
            return [self]
        before = after = at
        if self.integer:
            before, after = Coordinate.rational(at.below - 1), Coordinate.rational(at.below + 1)
        gap = alone and not self.integer
        found = [Side(at, at, self.integer)] if alone else []
        if at != self.low or not alone:
            found.insert(0, replace(self, high=before if alone else at, open_high=gap))
        return found + [replace(self, low=after, open_low=gap)] * (at != self.high)

    def joined(self, other: "Side") -> "Side":
        """A side that holds both."""
        first = min(self, other, key=lambda side: (side.low.below, side.open_low))
        last = max(self, other, key=lambda side: (side.high.above, not side.open_high))
        return Side(first.low, last.high, self.integer, first.open_low, last.open_high)

    def spelled(self, name: str) -> str:
        """The range, as `prove` reads it."""
        if self.integer:
            low, high = (
                x.text if is_open else exact_text(x.below) for x, _, is_open in self.ends()
            )
            return f"{name} in {low}..{high}"
        opening, closing = "[("[self.open_low], "])"[self.open_high]
        return f"{name} in {opening}{self.low.text}, {self.high.text}{closing}"


def _rational_below(end: Real) -> fmpq | None:
    low = arb(end).lower()
    if isinstance(end, fmpq) or 1 / _HUGE < abs(low) < _HUGE:
        return end if isinstance(end, fmpq) else low.fmpq()
    return fmpq(0) if end >= 0 else -1 / _HUGE if end > -1 / _HUGE else None


NamedBox = Mapping[str, Side]
NamedPoint = Mapping[str, Coordinate]


def intervals(box: NamedBox) -> dict[str, Interval]:
    """An interval around each side."""
    return {name: side.interval for name, side in box.items()}


def at_point(formula: Formula, point: NamedPoint) -> Formula:
    """The formula with constants in place of some variables."""
    return formula.with_formulas({name: value.formula for name, value in point.items()})


def spell_point(point: NamedPoint) -> str:
    """The point, for a message."""
    return ", ".join(f"{name} = {value.text}" for name, value in point.items())
