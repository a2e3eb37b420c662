"""The part of a file that the user asks for: a table, its columns, and its complete rows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from fekete_ref.balls.exact import abbreviated
from fekete_ref.errors import InputError
from fekete_ref.io import cells
from fekete_ref.io.sheet import Sheet, notice

_MOST_LISTED = 12


@dataclass(frozen=True)
class Selection:
    """The options --columns, --skip-missing and --table."""

    columns: tuple[str, ...] | None = None
    skip_missing: bool = False
    table: str | None = None


def _some(words: Sequence[object]) -> str:
    more = f" and {len(words) - _MOST_LISTED} more" if len(words) > _MOST_LISTED else ""
    return ", ".join(map(str, words[:_MOST_LISTED])) + more


def chosen_table(name: str, tables: Sequence[str], asked: str | None, nameable: bool) -> str:
    """The table that was asked for, or the only one. `nameable` says that --table applies."""
    if not tables:
        raise InputError(f"{name} has no rows of numbers")
    if asked is None:
        if len(tables) == 1:
            return tables[0]
        remedy = "name one with --table" if nameable else "save the one you mean on its own"
        raise InputError(f"{name} holds {len(tables)} tables ({_some(tables)}): {remedy}")
    if asked not in tables:
        raise InputError(f"{name} has no table {abbreviated(asked)}, only {_some(tables)}")
    return asked


def _column(sheet: Sheet, word: str) -> int:
    if cells.is_whole(word):
        if not 1 <= int(word) <= sheet.width:
            raise InputError(f"{sheet.name} has the columns 1 to {sheet.width}, and no {word}")
        if word in sheet.header and sheet.header.index(word) != int(word) - 1:
            notice(f"{sheet.name}: {word} in --columns counts from 1, and is not taken as a name")
        return int(word) - 1
    if not word:
        raise InputError("--columns has an empty entry")
    if not sheet.header:
        raise InputError(
            f"{sheet.name} has no header with a name for each of its {sheet.width} columns: "
            "give --columns by number, from 1"
        )
    for wanted in (word.casefold(), cells.column_name(word)):
        if sheet.header.count(wanted) > 1:
            raise InputError(f"{sheet.name} has several columns headed {wanted}: give its number")
        if wanted in sheet.header:
            return sheet.header.index(wanted)
    names = _some([name for name in sheet.header if name])
    raise InputError(f"{sheet.name} has no column {abbreviated(word)}, only {names}")


def _require_no_hidden_header(sheet: Sheet) -> None:
    """A header such as `x,2019,2020` would pass for a row once its words are left out."""
    first, *others = sheet.rows
    for index, cell in enumerate(first.cells if others and not sheet.header else ()):
        if cells.is_name(cell) and all(cells.is_number(row.cells[index]) for row in others):
            raise InputError(
                f"{sheet.place(first)} may be a header or a row, for it has {abbreviated(cell)} "
                "above numbers: correct it, or put # in front of it"
            )


def chosen_columns(sheet: Sheet, words: Sequence[str]) -> list[int]:
    """The index of each column that is given by its name, or by its number from 1."""
    columns = [_column(sheet, word.strip()) for word in words]
    if len(set(columns)) < len(columns):
        raise InputError("--columns gives a column twice")
    _require_no_hidden_header(sheet)
    return columns


def without_gaps(sheet: Sheet, columns: Sequence[int]) -> Sheet:
    """The sheet without the rows that miss a cell in these columns. A notice names them."""
    gaps = [row.line for row in sheet.rows if any(cells.is_gap(row.cells[k]) for k in columns)]
    if len(gaps) == len(sheet.rows):
        raise InputError(
            f"{sheet.name}: every row has a missing cell; --columns chooses the columns to read"
        )
    if gaps:
        where = f"{sheet.unit}{'s' if gaps[1:] else ''} {_some(gaps)}"
        count = f"{len(gaps)} of {len(sheet.rows)} rows"
        notice(f"{sheet.name}: skipped {count} for a missing cell: {where}")
    skipped = set(gaps)
    return replace(sheet, rows=[row for row in sheet.rows if row.line not in skipped])
