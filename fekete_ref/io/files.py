"""A user's files of data, points and results."""

import math
import re
from dataclasses import dataclass, replace

from flint import fmpq

from fekete_ref.certified.arithmetic.rounding import nearest_double
from fekete_ref.certified.kernels.places import Point
from fekete_ref.errors import InputError
from fekete_ref.io import cells
from fekete_ref.io.columns import are_axis_names, data_columns, in_axis_order, number_columns
from fekete_ref.io.delimited import NO_IDS
from fekete_ref.io.doubts import checked_numbers, doubt_row_numbers
from fekete_ref.io.expectation import Expected
from fekete_ref.io.pairing import NodeColumns, paired_columns
from fekete_ref.io.point_lists import as_column, is_row_of_points, own_points
from fekete_ref.io.reader import read_sheet
from fekete_ref.io.selection import (
    Selection,
    chosen_columns,
    operator_column,
    operators_in,
    rows_with_gaps,
    without_gaps,
)
from fekete_ref.io.sheet import Row, Sheet
from fekete_ref.io.values_file import require_same_rows, values_in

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
    operators: list[str] | None = None


@dataclass(frozen=True)
class NodeList:
    """Nodes or candidates, and what their file calls the coordinates."""

    points: list[Point]
    columns: NodeColumns
    operators: list[str] | None = None


@dataclass(frozen=True)
class ResultRow:
    """One row of a results file. `value` is None for an empty cell, and a str for a message."""

    id: str
    value: float | str | None
    line: int


def filled_sheet(path: str, expected: Expected) -> Sheet:
    """The file's sheet. InputError if it has no rows."""
    sheet = read_sheet(path, expected)
    if not sheet.rows or not sheet.width:
        raise InputError(f"{sheet.name} has no rows of numbers")
    if expected.selection is None:
        return sheet
    return replace(sheet, selectable=True, missing_values=expected.selection.missing_values)


def read_data(path: str, selection: Selection | None = None) -> Observations:
    """Coordinates, then the value; a column headed `nugget` gives one per node."""
    selection = selection or Selection()
    expected = Expected(several_columns=True, selection=selection, table=selection.table)
    sheet = filled_sheet(path, expected)
    nugget = sheet.find("nugget", "nuggets")
    operator = operator_column(sheet, selection.operator_column)
    *coordinates, value = data_columns(sheet, selection, nugget, operator)
    measured = [value] if nugget is None else [value, nugget]
    if selection.skip_missing:
        sheet = without_gaps(sheet, rows_with_gaps(sheet, [*coordinates, *measured]))
    table, dimension = checked_numbers(sheet, coordinates, measured), len(coordinates)
    if not selection.columns:
        doubt_row_numbers(sheet, coordinates, [value])
    return Observations(
        coordinates=[row[:dimension] for row in table],
        values=[row[dimension] for row in table],
        nuggets=None if nugget is None else [row[-1] for row in table],
        lines=[row.line for row in sheet.rows],
        columns=NodeColumns.of(sheet, coordinates),
        operators=operators_in(sheet, operator),
    )


def _coordinate_columns(sheet: Sheet, selection: Selection) -> list[int]:
    operator = operator_column(sheet, selection.operator_column)
    if selection.columns:
        return [k for k in chosen_columns(sheet, selection.columns) if k != operator]
    return in_axis_order(sheet, number_columns(sheet, 1, operator))


def _point_sheet(path: str, dimension: int | None, selection: Selection | None) -> Sheet:
    chosen = selection or Selection()
    several = len(chosen.columns or ()) > 1 or chosen.columns == ("2",)
    return filled_sheet(path, Expected(dimension, several, selection=selection, table=chosen.table))


def read_nodes_and_values(path: str, values_path: str, selection: Selection) -> Observations:
    """Data in two files. --columns and --table are for the first, which has the coordinates."""
    if path == values_path == "-":
        raise InputError("only one of the data file and --values-file can be standard input")
    gaps_only = replace(selection, columns=None, table=None)
    values, value = values_in(
        filled_sheet(values_path, Expected(selection=gaps_only, values_only=True))
    )
    nodes = _point_sheet(path, None, selection)
    coordinates, nuggets = _site_columns(nodes, selection)
    has_only_coordinates = not nuggets and selection.operator_column is None
    if len(nodes.rows) == 1 < len(values.rows) == len(coordinates) and has_only_coordinates:
        nodes, coordinates = as_column(nodes, coordinates), [0]
    require_same_rows(nodes, values)
    if selection.skip_missing:
        gaps = rows_with_gaps(nodes, [*coordinates, *nuggets]) | rows_with_gaps(values, [value])
        nodes, values = without_gaps(nodes, gaps), without_gaps(values, gaps)
    sites = _sites(nodes, coordinates, nuggets, selection)
    return replace(sites, values=[number for (number,) in checked_numbers(values, [], [value])])


def _site_columns(sheet: Sheet, selection: Selection) -> tuple[list[int], list[int]]:
    """Those of the coordinates, and that of the nuggets if there is one."""
    nugget = sheet.find("nugget", "nuggets")
    if not (coordinates := [k for k in _coordinate_columns(sheet, selection) if k != nugget]):
        raise InputError(f"{sheet.name} has no column of coordinates")
    return coordinates, [] if nugget is None else [nugget]


def _sites(
    sheet: Sheet, coordinates: list[int], nuggets: list[int], selection: Selection
) -> Observations:
    table = checked_numbers(sheet, coordinates, nuggets)
    if not selection.columns:
        doubt_row_numbers(sheet, coordinates)
    return Observations(
        coordinates=[row[: len(coordinates)] for row in table],
        values=[],
        nuggets=[row[-1] for row in table] if nuggets else None,
        lines=[row.line for row in sheet.rows],
        columns=NodeColumns.of(sheet, coordinates),
        operators=operators_in(sheet, operator_column(sheet, selection.operator_column)),
    )


def read_sites(path: str, selection: Selection) -> Observations:
    """The rows of a data file that has no values. As for nodes, a single row lists 1-D points."""
    sheet = _point_sheet(path, None, selection)
    if (
        selection.operator_column is None
        and not selection.columns
        and (points := own_points(sheet))
    ):
        numbers = list(range(1, len(points) + 1))
        return Observations(points, [], None, numbers, _unnamed(points).columns)
    coordinates, nuggets = _site_columns(sheet, selection)
    if len(coordinates) == sheet.width and is_row_of_points(sheet, coordinates, None):
        sheet, coordinates = as_column(sheet, coordinates), [0]
    if selection.skip_missing:
        sheet = without_gaps(sheet, rows_with_gaps(sheet, [*coordinates, *nuggets]))
    return _sites(sheet, coordinates, nuggets, selection)


def _listed_points(
    sheet: Sheet, columns: list[int], dimension: int | None, selection: Selection
) -> NodeList:
    if not selection.columns and is_row_of_points(sheet, columns, dimension):
        sheet, columns = as_column(sheet, columns), [0]
    if selection.skip_missing:
        sheet = without_gaps(sheet, rows_with_gaps(sheet, columns))
    points = checked_numbers(sheet, columns)
    if not selection.columns:
        doubt_row_numbers(sheet, columns)
    if sheet.unit == "row" and sheet.width == 1 and len(points) == dimension != 1:
        return _unnamed([tuple(x for (x,) in points)])  # A flat list has no rows or columns.
    return NodeList(points, NodeColumns.of(sheet, columns))


def _unnamed(points: list[Point]) -> NodeList:
    return NodeList(points, NodeColumns.unnamed(len(points[0])))


def _require_dimension(sheet: Sheet, found: NodeList, dimension: int | None) -> None:
    if dimension is not None and found.columns.dimension != dimension:
        raise InputError(
            f"{sheet.place(sheet.rows[0])}: the points here are {found.columns.dimension}-"
            f"dimensional, where {dimension}-dimensional ones are needed"
            + ("; --columns chooses the columns to read" if sheet.selectable else "")
        )


def read_nodes(
    path: str, dimension: int | None = None, selection: Selection | None = None
) -> NodeList:
    """One point a row. A single row lists 1-D points, unless `dimension` or its header deny it.

    Without a `selection`, a refusal names no option.
    """
    sheet, chosen = _point_sheet(path, dimension, selection), selection or Selection()
    if not chosen.columns and (points := own_points(sheet)):
        found = _unnamed(points)
    else:
        found = _listed_points(sheet, _coordinate_columns(sheet, chosen), dimension, chosen)
    _require_dimension(sheet, found, dimension)
    return found


def read_points(
    path: str, dimension: int | None = None, selection: Selection | None = None
) -> list[Point]:
    """The points of `read_nodes`, for a caller that pairs no other file with them."""
    return read_nodes(path, dimension, selection).points


def read_targets(path: str, nodes: NodeColumns, operators: str | None = None) -> NodeList:
    """The points of --at-file, with their coordinates in the order of the nodes'.

    `operators` names a column that the file may have.
    """
    sheet = _point_sheet(path, nodes.dimension, None)
    operator = operator_column(sheet, operators, required=False)
    if operator is None and (points := own_points(sheet)):
        found = _unnamed(points)
    else:
        # One more axis shows a misunderstanding, and any other column is just more information.
        columns = paired_columns(
            sheet,
            [k for k in range(sheet.width) if k != operator],
            nodes,
            may_ignore=lambda name: not are_axis_names([name]),
        )
        found = _listed_points(sheet, columns, nodes.dimension, Selection())
    _require_dimension(sheet, found, nodes.dimension)
    return replace(found, operators=operators_in(sheet, operator))


def result_in(sheet: Sheet, row: Row, index: int) -> float | str | None:
    """A cell that a program has filled, as the `value` of a `ResultRow`."""
    cell = row.cells[index]
    if cells.is_number(cell):
        return nearest_double(sheet.number(row, index))
    if cell == cells.UNSAVED_FORMULA:  # No fault of the program that is scored.
        raise InputError(f"{sheet.place(row)}: column {index + 1} is {cells.CALCULATE_FORMULA}")
    if cell in ("", "null"):
        return None
    special = _NOT_FINITE.fullmatch(cells.plain(cell))
    if special and special[2]:
        return -math.inf if special[1] == "-" else math.inf
    return math.nan if special or cells.is_missing(cell) else cell


def read_results(path: str, ids: re.Pattern[str], table: str | None = None) -> list[ResultRow]:
    """The `id,value` rows of a file. `ids` tells its first row from a title."""
    sheet = read_sheet(path, Expected(label=ids, table=table))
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
    return [
        ResultRow(row.cells[label], result_in(sheet, row, value), row.line) for row in sheet.rows
    ]
