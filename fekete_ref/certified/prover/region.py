"""A few short ranges that cover the boxes which are left."""

from collections.abc import Sequence
from functools import reduce

from flint import fmpq

from fekete_ref.certified.arithmetic.reals import magnitude
from fekete_ref.certified.prover.boxes import Coordinate, NamedBox, Side

MOST_BOXES = 8
_DIGITS = 12


def summary(boxes: Sequence[NamedBox], whole: NamedBox) -> tuple[tuple[str, ...], ...]:
    """At most MOST_BOXES boxes, each as a tuple of ranges, inside the whole."""
    for name in reversed(list(whole)):
        boxes = _merged(boxes, name)
    if len(boxes) > MOST_BOXES:
        boxes = [{name: reduce(Side.joined, (box[name] for box in boxes)) for name in whole}]
    spelled = (
        tuple(_shortened(side, whole[name]).spelled(name) for name, side in box.items())
        for box in boxes
    )
    return tuple(dict.fromkeys(spelled))


def _merged(boxes: Sequence[NamedBox], name: str) -> list[NamedBox]:
    """Joins the boxes that are neighbours in one variable and agree in the others."""
    rows: dict[tuple[str, ...], list[NamedBox]] = {}
    for box in sorted(boxes, key=lambda box: box[name].low.below):
        others = tuple(side.spelled(other) for other, side in box.items() if other != name)
        row, side = rows.setdefault(others, []), box[name]
        if row and _touch(row[-1][name], side):
            row[-1] = {**box, name: row[-1][name].joined(side)}
        else:
            row.append(box)
    return [box for row in rows.values() for box in row]


def _touch(first: Side, second: Side) -> bool:
    if first.high == second.low:
        return not (first.open_high and second.open_low)
    return bool(second.low.below <= first.high.above + int(second.integer))


def _shortened(side: Side, whole: Side) -> Side:
    """Rounds long ends outwards, but not past the range that the user gave."""
    if side.integer or side.fixed:
        return side
    size = whole.width if whole.bounded else max(fmpq(1), side.width if side.bounded else fmpq(1))
    unit = fmpq(10) ** (3 * magnitude(size) // 10 - _DIGITS)
    low, high = side.low, side.high
    if len(low.text) > _DIGITS:
        x = (low.below / unit).floor() * unit
        low = Coordinate.rational(x) if x > whole.low.above else whole.low
    if len(high.text) > _DIGITS:
        x = (high.above / unit).ceil() * unit
        high = Coordinate.rational(x) if x < whole.high.below else whole.high
    open_low = side.open_low if low is side.low else low is whole.low and whole.open_low
    open_high = side.open_high if high is side.high else high is whole.high and whole.open_high
    return Side(low, high, False, open_low, open_high)
