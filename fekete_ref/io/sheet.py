"""Rows of cells, whatever file they came from. A cell stays text until it is read exactly."""

import logging
import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy
from flint import fmpq

from fekete_ref.certified.arithmetic.exact import (
    DATES_HAVE_NO_UNIT,
    abbreviated,
    exact,
    parse_number,
)
from fekete_ref.certified.arithmetic.rounding import nearest_double
from fekete_ref.errors import InputError
from fekete_ref.io import cells

_MOST_LISTED = 12


def notice(message: str) -> None:
    """Say what was left out or assumed. Unless logging is set up, this goes to stderr."""
    logging.getLogger("fekete_ref").warning(message)


def some(words: Sequence[object]) -> str:
    """The first words of a list, for a message."""
    more = f" and {len(words) - _MOST_LISTED} more" if len(words) > _MOST_LISTED else ""
    return ", ".join(map(str, words[:_MOST_LISTED])) + more


def numbered(unit: str, numbers: Sequence[int]) -> str:
    """Places in a file, for a message: `line 7`, or `lines 7, 9`."""
    return f"{unit}{'s' if numbers[1:] else ''} {some(numbers)}"


def _nearest_single(value: float) -> float:
    with numpy.errstate(over="ignore"):
        return float(numpy.float32(value))


@dataclass(frozen=True)
class Row:
    """The cells of one row, and the number from 1 by which messages point to it in the file."""

    line: int
    cells: list[str]


@dataclass(frozen=True)
class Sheet:
    """Rows of one width. `header` is in lower case, and is empty if the file has none."""

    name: str
    header: list[str]
    rows: list[Row]
    separator: str = ""
    unit: str = "line"  # JSON and .npy files count rows.
    selectable: bool = False  # Whether --columns and --skip-missing apply, for refusals to say.
    missing_values: tuple[fmpq, ...] = ()
    binary: bool = False  # Whether the cells spell an array's floats, and were never typed.
    index_names: tuple[str, ...] = ()  # The columns that pandas marks as its index.
    # The words of a comment above the columns, which may be their names and may be prose.
    comment_names: tuple[str, ...] = ()

    @property
    def width(self) -> int:
        """The number of columns, which is the header's if there are no rows."""
        return len(self.rows[0].cells) if self.rows else len(self.header)

    @property
    def names(self) -> Sequence[str]:
        """The names by which columns can be asked for."""
        return self.header or self.comment_names

    def column(self, index: int) -> list[str]:
        """The text of each row's cell at `index`, counted from 0."""
        return [row.cells[index] for row in self.rows]

    def place(self, row: Row) -> str:
        """Where a row is, for a message: `data.csv, line 7`."""
        return f"{self.name}, {self.unit} {row.line}"

    def find(self, *names: str) -> int | None:
        """The column that has one of these names."""
        found = [index for index, name in enumerate(self.header) if name in names]
        if len(found) > 1:
            raise InputError(f"{self.name} has {len(found)} columns headed {names[0]}: keep one")
        return found[0] if found else None

    def _proved_marks(self, mark_of: Callable[[str], str | None]) -> set[str | None]:
        return {mark_of(cell) for row in self.rows for cell in row.cells} - {None}

    @cached_property
    def _grouping_marks(self) -> set[str | None]:
        return self._proved_marks(cells.grouping_mark) - self._proved_marks(cells.decimal_mark)

    @cached_property
    def _decimal_marks(self) -> set[str | None]:
        marks = self._proved_marks(cells.decimal_mark)
        if marks or self.separator != ";":
            return marks or {"."}
        if "." in self._proved_marks(cells.doubtful_mark) - self._grouping_marks:
            notice(f"{self.name}: a point, as in 1.500, is taken as decimal and not as thousands")
        return {",", "."}

    @cached_property
    def _rounded_missing_values(self) -> set[float]:
        """What a program that works in floats saves for a code such as -999.9."""
        codes = {nearest_double(code): code for code in self.missing_values}
        inexact = {x for x, code in codes.items() if math.isfinite(x) and exact(x) != code}
        singles = {_nearest_single(x) for x in codes} if self.binary else set()
        return {x for x in inexact | singles if x and math.isfinite(x)}

    def _is_missing_value(self, number: fmpq) -> bool:
        return bool(self.missing_values) and (
            number in self.missing_values or nearest_double(number) in self._rounded_missing_values
        )

    def is_gap(self, row: Row, index: int) -> bool:
        """Whether a cell is empty, NA, NaN or one of the `missing_values`."""
        cell = row.cells[index]
        if self.missing_values and cells.is_number(cell):
            return self._is_missing_value(self._spelled_number(row, index))
        return cells.is_gap(cell)

    def _fault(self, row: Row, cell: str) -> str:
        """Why this cell is no number, and what to do about it."""
        skip = ", or give --skip-missing" if self.selectable and cells.is_gap(cell) else ""
        choose = "; --columns chooses the columns to read" if self.selectable else ""
        if not cell:
            return f"empty: fill it in or remove the row{skip}"
        if cell == cells.UNSAVED_FORMULA:
            return cells.CALCULATE_FORMULA
        if cells.is_missing(cell):
            return f"{cell}, not a finite number: fill it in or remove the row{skip}"
        if cells.is_date(cell):
            return f"{cell}: {DATES_HAVE_NO_UNIT}{choose}"
        first = self.unit == "line" and row is self.rows[0] and not self.header
        hint = " (if the line is a title, put # in front of it)" if first else ""
        return f"{abbreviated(cell)}, which is not a number{hint}{choose}"

    def _spelled_number(self, row: Row, index: int) -> fmpq:
        cell, what = row.cells[index], f"{self.place(row)}: column {index + 1}"
        if not cells.is_number(cell):
            raise InputError(f"{what} is {self._fault(row, cell)}")
        mark = cells.doubtful_mark(cell)
        if mark and mark in self._grouping_marks:
            cell = cell.replace(mark, "")
        elif mark and mark not in self._decimal_marks:
            raise InputError(
                f"{what} is {cell}, where '{mark}' may be a decimal mark or may group thousands: "
                f"write {cell}0 or {cell.replace(mark, '')}"
            )
        return parse_number(cells.plain(cell).replace(",", "."), what)

    def number(self, row: Row, index: int) -> fmpq:
        """A cell's exact value. InputError, with its place, if it is no number or is ambiguous."""
        number = self._spelled_number(row, index)
        if self._is_missing_value(number):
            raise InputError(
                f"{self.place(row)}: column {index + 1} is {nearest_double(number):.15g}, a "
                "--missing-value: fill it in or remove the row, or give --skip-missing"
            )
        return number

    def numbers(self, columns: Sequence[int]) -> list[tuple[fmpq, ...]]:
        """For each row, the exact values in these columns. InputError as for `number`."""
        return [tuple(self.number(row, index) for index in columns) for row in self.rows]


def usual_width(rows: list[Row]) -> int:
    """The number of cells that most rows have."""
    widths = Counter(len(row.cells) for row in rows)
    return max(widths, key=lambda width: (widths[width], width), default=0)


def require_width(
    name: str,
    unit: str,
    rows: list[Row],
    width: int,
    model: str,
    advice: tuple[str, str] = ("", ""),
) -> None:
    """Refuse a row of another width. `advice` ends the message for a short row, and a long one."""
    for row in rows:
        if len(row.cells) != width:
            long = len(row.cells) > width
            cause = "too many cells" if long else "a cell is empty or missing"
            raise InputError(
                f"{name}, {unit} {row.line}: {cause} ({len(row.cells)}, where {model} has {width})"
                + advice[long]
            )


def sheet_of(name: str, header: list[str], table: list[list[str]]) -> Sheet:
    """The sheet of a file that has rows and no lines, such as JSON or an array."""
    rows = [Row(number, entries) for number, entries in enumerate(table, 1)]
    if rows:
        width, model = (len(header), "the header") if header else (len(table[0]), "row 1")
        require_width(name, "row", rows, width, model)
    return Sheet(name, [cells.folded(key) for key in header], rows, unit="row")
