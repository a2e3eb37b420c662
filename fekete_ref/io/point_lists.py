"""The ways in which a file lists points: one a row, all in one row, or as `points` prints them."""

import re
from dataclasses import replace

from flint import fmpq

from fekete_ref.certified.arithmetic.exact import abbreviated
from fekete_ref.certified.kernels.places import Point
from fekete_ref.errors import InputError
from fekete_ref.io.columns import are_axis_names
from fekete_ref.io.sheet import Row, Sheet, notice

_OWN_POINT_ID = re.compile(r"points\[([0-9]{1,9})\](?:\[([0-9]{1,9})\])?")
_NUMBERED_NAME = re.compile(r"(\D*)[0-9]+")


def own_points(sheet: Sheet) -> list[Point] | None:
    """The points, if this is the output of `points --format csv`, which has other rows too."""
    label, mid = sheet.find("id"), sheet.find("mid")
    if label is None or mid is None:
        return None
    points: dict[int, dict[int, fmpq]] = {}
    for row in sheet.rows:
        if match := _OWN_POINT_ID.fullmatch(row.cells[label]):
            point, axis = points.setdefault(int(match[1]), {}), int(match[2] or 0)
            if axis in point:
                raise InputError(f"{sheet.place(row)}: {match[0]} is repeated")
            point[axis] = sheet.number(row, mid)
        elif row.cells[label] not in ("energy", "log_det"):
            raise InputError(
                f"{sheet.place(row)}: {abbreviated(row.cells[label])} is no id such as points[0]"
            )
    if not points:
        raise InputError(f"{sheet.name} has no row with an id such as points[0]")
    axes = {axis for point in points.values() for axis in point}
    for index, point in points.items():
        if len(point) < len(axes):
            raise InputError(f"{sheet.name}: points[{index}] lacks a coordinate")
    return [tuple(point[axis] for axis in sorted(axes)) for _, point in sorted(points.items())]


def _stem(names: list[str]) -> str | None:
    """What names such as V1, V2, V3 have in common, if they only number the cells."""
    stems = {match and match[1] for match in map(_NUMBERED_NAME.fullmatch, names)}
    return stems.pop() if len(stems) == 1 else None


def is_row_of_points(sheet: Sheet, columns: list[int], dimension: int | None) -> bool:
    """Whether these cells are a single row that lists points on a line, and not one point."""
    if len(sheet.rows) > 1 or len(columns) < 2 or dimension not in (None, 1):
        return False
    names = [sheet.header[index] for index in columns] if sheet.header else []
    if len(set(names)) < 2:
        return True
    axes, stem = are_axis_names(names), _stem(names)
    # MATLAB heads a row vector x_1, x_2, …
    if axes and (dimension is None or stem is None):
        return False
    listing = stem is not None or dimension == 1
    count = len(columns)
    reading = f"{count} points on a line" if listing else f"one point with {count} coordinates"
    notice(f"{sheet.name}: its only row is read as {reading}")
    return listing


def as_column(sheet: Sheet, columns: list[int]) -> Sheet:
    """These cells of the only row, each as a row of its own."""
    rows = [Row(index + 1, [sheet.rows[0].cells[index]]) for index in columns]
    return replace(sheet, header=[], rows=rows, unit="cell", comment_names=())
