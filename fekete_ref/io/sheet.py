"""Rows of cells, whatever file they came from. A cell stays text until it is read exactly."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from fekete_ref.balls.exact import DATES_HAVE_NO_UNIT, abbreviated, parse_number
from fekete_ref.errors import InputError
from fekete_ref.io import cells


def notice(message: str) -> None:
    """Say what was left out or assumed. Unless logging is set up, this goes to stderr."""
    logging.getLogger("fekete_ref").warning(message)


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

    @property
    def width(self) -> int:
        """The number of columns, which is the header's if there are no rows."""
        return len(self.rows[0].cells) if self.rows else len(self.header)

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

    @cached_property
    def _decimal_marks(self) -> set[str | None]:
        marks = {cells.decimal_mark(cell) for row in self.rows for cell in row.cells} - {None}
        if marks or self.separator != ";":
            return marks or {"."}
        if any(cells.doubtful_mark(cell) == "." for row in self.rows for cell in row.cells):
            notice(f"{self.name}: a point, as in 1.500, is taken as decimal and not as thousands")
        return {",", "."}

    def _fault(self, row: Row, cell: str) -> str:
        """Why this cell is no number, and what to do about it."""
        skip = ", or give --skip-missing" if self.selectable and cells.is_gap(cell) else ""
        choose = "; --columns chooses the columns to read" if self.selectable else ""
        if not cell:
            return f"empty: fill it in or remove the row{skip}"
        if cell == cells.UNSAVED_FORMULA:
            return "a formula whose value was not saved: open the workbook and save it again"
        if cells.is_missing(cell):
            return f"{cell}, not a finite number: fill it in or remove the row{skip}"
        if cells.is_date(cell):
            return f"{cell}: {DATES_HAVE_NO_UNIT}{choose}"
        first = self.unit == "line" and row is self.rows[0] and not self.header
        hint = " (if the line is a title, put # in front of it)" if first else ""
        return f"{abbreviated(cell)}, which is not a number{hint}{choose}"

    def number(self, row: Row, index: int) -> fmpq:
        """A cell's exact value. InputError, with its place, if it is no number or is ambiguous."""
        cell, what = row.cells[index], f"{self.place(row)}: column {index + 1}"
        if not cells.is_number(cell):
            raise InputError(f"{what} is {self._fault(row, cell)}")
        mark = cells.doubtful_mark(cell)
        if mark and mark not in self._decimal_marks:
            raise InputError(
                f"{what} is {cell}, where '{mark}' may be a decimal mark or may group thousands: "
                f"write {cell}0 or {cell.replace(mark, '')}"
            )
        return parse_number(cells.plain(cell).replace(",", "."), what)

    def numbers(self, columns: Sequence[int]) -> list[tuple[fmpq, ...]]:
        """For each row, the exact values in these columns. InputError as for `number`."""
        return [tuple(self.number(row, index) for index in columns) for row in self.rows]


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
    return Sheet(name, [key.strip().casefold() for key in header], rows, unit="row")
