"""A few short ranges that cover the boxes which are left."""

from collections.abc import Sequence
from functools import reduce

from flint import fmpq

from fekete_ref.balls.reals import magnitude
from fekete_ref.verification.prover.boxes import Box, Constant, Side

MOST_BOXES = 8
_DIGITS = 12


def summary(boxes: Sequence[Box], whole: Box) -> tuple[tuple[str, ...], ...]:
    for name in reversed(list(whole)):
        boxes = _merged(boxes, name)
    if len(boxes) > MOST_BOXES:
        boxes = [{name: reduce(Side.joined, (box[name] for box in boxes)) for name in whole}]
    spelled = (
        tuple(_shortened(side, whole[name]).spelled(name) for name, side in box.items())
        for box in boxes
    )
    return tuple(dict.fromkeys(spelled))


def _merged(boxes: Sequence[Box], name: str) -> list[Box]:
    """Joins the boxes that are neighbours in one variable and agree in the others."""
    rows: dict[tuple[str, ...], list[Box]] = {}
    for box in sorted(boxes, key=lambda box: box[name].low.below):
        others = tuple(side.spelled(other) for other, side in box.items() if other != name)
        row, side = rows.setdefault(others, []), box[name]
        if row and side.low.below <= row[-1][name].high.above + int(side.integer):
            row[-1] = {**box, name: row[-1][name].joined(side)}
        else:
            row.append(box)
    return [box for row in rows.values() for box in row]


def _shortened(side: Side, whole: Side) -> Side:
    """Rounds long ends outwards, but not past the range that the user gave."""
    if side.integer or side.fixed:
        return side
    unit = fmpq(10) ** (3 * magnitude(whole.width) // 10 - _DIGITS)
    low, high = side.low, side.high
    if len(low.text) > _DIGITS:
        x = (low.below / unit).floor() * unit
        low = Constant.rational(x) if x > whole.low.above else whole.low
    if len(high.text) > _DIGITS:
        x = (high.above / unit).ceil() * unit
        high = Constant.rational(x) if x < whole.high.below else whole.high
    return Side(low, high)
