"""Rows of cells, whatever file they came from. A cell stays text until it is read exactly."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from fekete_ref.balls.exact import abbreviated, parse_number
from fekete_ref.errors import InputError
from fekete_ref.io import cells


def notice(message: str) -> None:
    """Say what was left out or assumed. Unless logging is set up, this goes to stderr."""
    logging.getLogger("fekete_ref").warning(message)


@dataclass(frozen=True)
class Row:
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

    @property
    def width(self) -> int:
        return len(self.rows[0].cells) if self.rows else len(self.header)

    def column(self, index: int) -> list[str]:
        return [row.cells[index] for row in self.rows]

    def place(self, row: Row) -> str:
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

    def number(self, row: Row, index: int) -> fmpq:
        cell, what = row.cells[index], f"{self.place(row)}: column {index + 1}"
        if not cell:
            raise InputError(f"{what} is empty: fill it in or remove the row")
        if cells.is_missing(cell):
            raise InputError(f"{what} is {cell}, not a finite number: fill it in or remove the row")
        if not cells.is_number(cell):
            first = self.unit == "line" and row is self.rows[0] and not self.header
            hint = " (if the line is a title, put # in front of it)" if first else ""
            raise InputError(f"{what} is {abbreviated(cell)}, which is not a number{hint}")
        mark = cells.doubtful_mark(cell)
        if mark and mark not in self._decimal_marks:
            raise InputError(
                f"{what} is {cell}, where '{mark}' may be a decimal mark or may group thousands: "
                f"write {cell}0 or {cell.replace(mark, '')}"
            )
        return parse_number(cells.plain(cell).replace(",", "."), what)

    def numbers(self, columns: Sequence[int]) -> list[tuple[fmpq, ...]]:
        return [tuple(self.number(row, index) for index in columns) for row in self.rows]


def require_width(name: str, unit: str, rows: list[Row], width: int, model: str) -> None:
    for row in rows:
        if len(row.cells) != width:
            cause = "a cell is empty or missing" if len(row.cells) < width else "too many cells"
            raise InputError(
                f"{name}, {unit} {row.line}: {cause} ({len(row.cells)}, where {model} has {width})"
            )
