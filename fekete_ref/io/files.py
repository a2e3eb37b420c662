"""A user's files of data, points, answers and results."""

import math
import re
from dataclasses import dataclass, replace

from flint import fmpq

from fekete_ref.balls.exact import abbreviated
from fekete_ref.balls.rounding import nearest_double
from fekete_ref.errors import InputError
from fekete_ref.io import cells
from fekete_ref.io.columns import data_columns, holds_labels, in_axis_order, number_columns
from fekete_ref.io.delimited import NO_IDS
from fekete_ref.io.doubts import notice_doubts
from fekete_ref.io.expectation import Expectation
from fekete_ref.io.pairing import NodeColumns, matched_by_name, pair_by_position
from fekete_ref.io.reader import read_sheet
from fekete_ref.io.selection import Selection, chosen_columns, without_gaps
from fekete_ref.io.sheet import Row, Sheet, notice

Point = tuple[fmpq, ...]

_OWN_POINT_ID = re.compile(r"points\[([0-9]{1,9})\](?:\[([0-9]{1,9})\])?")
# C on Windows prints 1.#INF and -1.#IND.
_NOT_FINITE = re.compile(r"([+-]?)(?:(inf(?:inity)?|1\.#inf0*)|nan.*|1\.#\w+)", re.IGNORECASE)


@dataclass(frozen=True)
class Observations:
    """One node a row. `lines` holds each row's line, or its position in a JSON or .npy file."""

    coordinates: list[Point]
    values: list[fmpq]
    nuggets: list[fmpq] | None
    lines: list[int]
    columns: NodeColumns


@dataclass(frozen=True)
class Result:
    """One row of a results file. `value` is None for an empty cell, and a str for a message."""

    id: str
    value: float | str | None
    line: int


@dataclass(frozen=True)
class Answers:
    """One point a row, and under mean, std or variance each row's cell, as in a `Result`."""

    points: list[Point]
    columns: dict[str, list[float | str | None]]


def _filled(path: str, expected: Expectation) -> Sheet:
    sheet = read_sheet(path, expected)
    if not sheet.rows or not sheet.width:
        raise InputError(f"{sheet.name} has no rows of numbers")
    return replace(sheet, selectable=expected.selection is not None)


def read_data(path: str, selection: Selection | None = None) -> Observations:
    """Coordinates, then the value; a column headed `nugget` gives one per node."""
    selection = selection or Selection()
    expected = Expectation(several_columns=True, selection=selection, table=selection.table)
    sheet = _filled(path, expected)
    nugget = sheet.find("nugget", "nuggets")
    columns = data_columns(sheet, selection, nugget)
    if selection.skip_missing:
        sheet = without_gaps(sheet, columns if nugget is None else [*columns, nugget])
    table = sheet.numbers(columns)
    notice_doubts(sheet, columns[:-1])
    return Observations(
        coordinates=[row[:-1] for row in table],
        values=[row[-1] for row in table],
        nuggets=None if nugget is None else [sheet.number(row, nugget) for row in sheet.rows],
        lines=[row.line for row in sheet.rows],
        columns=NodeColumns.of(sheet, columns[:-1]),
    )


def _own_points(sheet: Sheet, label: int, mid: int) -> list[Point]:
    """The points in the output of `points --format csv`, whose other rows are not points."""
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


def _listed_points(sheet: Sheet, dimension: int | None, selection: Selection) -> list[Point]:
    one_row = len(sheet.rows) == 1
    if selection.columns:
        columns = chosen_columns(sheet, selection.columns)
    else:
        columns = in_axis_order(sheet, number_columns(sheet, 1))
    if selection.skip_missing:
        sheet = without_gaps(sheet, columns)
    points = sheet.numbers(columns)
    notice_doubts(sheet, columns)
    if one_row and dimension in (None, 1) and not selection.columns:
        return [(x,) for x in points[0]]
    if sheet.unit == "row" and sheet.width == 1 and len(points) == dimension:
        return [tuple(x for (x,) in points)]  # A flat list has no rows or columns.
    return points


def read_points(
    path: str, dimension: int | None = None, selection: Selection | None = None
) -> list[Point]:
    """One point a row. A single row is a list of 1-D points, unless `dimension` exceeds 1.

    `selection` is for a file of nodes. Without it, a refusal names no option.
    """
    chosen = selection or Selection()
    several = len(chosen.columns or ()) > 1 or chosen.columns == ("2",)
    sheet = _filled(path, Expectation(dimension, several, selection=selection, table=chosen.table))
    label, mid = sheet.find("id"), sheet.find("mid")
    if label is not None and mid is not None and not chosen.columns:
        points = _own_points(sheet, label, mid)
    else:
        points = _listed_points(sheet, dimension, chosen)
    if dimension is not None and len(points[0]) != dimension:
        raise InputError(
            f"{sheet.place(sheet.rows[0])}: the points here are {len(points[0])}-dimensional, "
            f"where {dimension}-dimensional ones are needed"
            + ("; --columns chooses the columns to read" if selection else "")
        )
    return points


def _result(sheet: Sheet, row: Row, index: int) -> float | str | None:
    cell = row.cells[index]
    if cells.is_number(cell):
        return nearest_double(sheet.number(row, index))
    if cell in ("", "null"):
        return None
    special = _NOT_FINITE.fullmatch(cells.plain(cell))
    if special and special[2]:
        return -math.inf if special[1] == "-" else math.inf
    return math.nan if special or cells.is_missing(cell) else cell


def read_results(path: str, ids: re.Pattern[str], table: str | None = None) -> list[Result]:
    """The `id,value` rows of a file. `ids` tells its first row from a title."""
    sheet = read_sheet(path, Expectation(label=ids, table=table))
    if not sheet.rows:
        return []
    label, value = sheet.find("id"), sheet.find("value", "values")
    if label is None or value is None:
        columns = list(range(sheet.width))[1 if sheet.header[:1] == [""] else 0 :]
        if len(columns) > 2 and not any(map(ids.search, sheet.rows[0].cells)):
            raise InputError(f"{sheet.place(sheet.rows[0])} {NO_IDS}")
        if len(columns) != 2:
            raise InputError(
                f"{sheet.place(sheet.rows[0])}: results need two columns, or a header that "
                "names the columns id and value"
            )
        label, value = columns[::-1] if ids.search(sheet.rows[0].cells[columns[1]]) else columns
    return [Result(row.cells[label], _result(sheet, row, value), row.line) for row in sheet.rows]


def _answered_coordinates(sheet: Sheet, answers: dict[str, int], nodes: NodeColumns) -> list[int]:
    """The column of each axis. One that may be a misnamed answer, such as sd, is refused."""
    columns = [k for k in range(sheet.width) if k not in answers.values()]
    matched = matched_by_name(sheet, columns, nodes)
    for k in [k for k in columns if k not in (matched or ())]:
        if len(columns) > nodes.dimension and holds_labels(sheet.header[k], sheet.column(k)):
            notice(f"{sheet.name}: column {k + 1} is taken as row labels, and left out")
            columns.remove(k)
        elif matched and sheet.header[k] in nodes.others:
            notice(f"{sheet.name}: column {sheet.header[k]} is no coordinate, and is left out")
            columns.remove(k)
    if len(columns) != nodes.dimension:
        others = abbreviated(", ".join(sheet.header[k] for k in columns)) if columns else "none"
        raise InputError(
            f"{sheet.name} needs {nodes.dimension} column(s) of coordinates, as the data have, "
            f"beside {' and '.join(answers)}; its other columns are {others}"
        )
    if matched:
        return matched
    columns = in_axis_order(sheet, columns)
    pair_by_position(sheet, columns, nodes)
    return columns


def read_answers(path: str, nodes: NodeColumns) -> Answers:
    """A file with a header, whose columns are the coordinates and any of mean, std and variance."""
    sheet = _filled(path, Expectation(several_columns=True))
    named = {name: k for name in ("mean", "std", "variance") if (k := sheet.find(name)) is not None}
    if not named:
        found = f"has {abbreviated(', '.join(sheet.header))}" if sheet.header else "has none"
        raise InputError(
            f"{sheet.name} needs a header that names a column mean, std or variance, and {found}"
        )
    columns = _answered_coordinates(sheet, named, nodes)
    points = sheet.numbers(columns)
    notice_doubts(sheet, columns)
    cells_of = {name: [_result(sheet, row, k) for row in sheet.rows] for name, k in named.items()}
    return Answers(points, cells_of)
