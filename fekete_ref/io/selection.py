"""The part of a file that the user asks for: a table, its columns, and its complete rows."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from flint import fmpq

from fekete_ref.certified.arithmetic.exact import abbreviated
from fekete_ref.errors import InputError
from fekete_ref.io import cells
from fekete_ref.io.sheet import Sheet, notice, numbered, some

# What the reader takes for a comment before or after a name: `% clay`, `Cu % dry`.
_MARKED_PART = re.compile(r"^[#%]+|\s[#%!].*")


@dataclass(frozen=True)
class Selection:
    """The options --columns, --skip-missing, --table, --missing-value and --operator-column."""

    columns: tuple[str, ...] | None = None
    skip_missing: bool = False
    table: str | None = None
    missing_values: tuple[fmpq, ...] = ()
    operator_column: str | None = None


def chosen_table(name: str, tables: Sequence[str], asked: str | None, nameable: bool) -> str:
    """The table that was asked for, or the only one. `nameable` says that --table applies."""
    if not tables:
        raise InputError(f"{name} has no rows of numbers")
    if asked is None:
        if len(tables) == 1:
            return tables[0]
        remedy = "name one with --table" if nameable else "save the one you mean on its own"
        raise InputError(f"{name} holds {len(tables)} tables ({some(tables)}): {remedy}")
    for table in tables:
        if unicodedata.normalize("NFC", table) == unicodedata.normalize("NFC", asked):
            return table
    raise InputError(f"{name} has no table {abbreviated(asked)}, only {some(tables)}")


def _column(sheet: Sheet, word: str) -> int:
    if cells.is_whole(word):
        if not 1 <= int(word) <= sheet.width:
            raise InputError(f"{sheet.name} has the columns 1 to {sheet.width}, and no {word}")
        if word in sheet.header and sheet.header.index(word) != int(word) - 1:
            notice(f"{sheet.name}: {word} in --columns counts from 1, and is not taken as a name")
        return int(word) - 1
    if not word:
        raise InputError("--columns has an empty entry")
    names = sheet.names
    if not names:
        raise InputError(
            f"{sheet.name} has no header with a name for each of its {sheet.width} columns: "
            "give --columns by number, from 1"
        )
    unmarked = cells.column_name(_MARKED_PART.sub("", word))
    for wanted in (cells.folded(word), cells.column_name(word), unmarked or word):
        if names.count(wanted) > 1:
            raise InputError(f"{sheet.name} has several columns headed {wanted}: give its number")
        if wanted in names:
            return names.index(wanted)
    listed = some([name for name in names if name])
    raise InputError(f"{sheet.name} has no column {abbreviated(word)}, only {listed}")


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


def operator_column(sheet: Sheet, name: str | None, required: bool = True) -> int | None:
    """The column that is headed so. No column holds operators unless the user names it."""
    if name is None:
        return None
    found = sheet.find(cells.folded(name), cells.column_name(name))
    if found is None and required:
        listed = f"only {some(sheet.header)}" if sheet.header else "and no header"
        raise InputError(f"{sheet.name} has no column {abbreviated(name)} of operators, {listed}")
    return found


def operators_in(sheet: Sheet, column: int | None) -> list[str] | None:
    """The text of each row's operator, if there is such a column."""
    if column is None:
        return None
    for row in sheet.rows:
        if cells.is_gap(row.cells[column]):
            raise InputError(f"{sheet.place(row)}: the operator is missing; write 1 for a value")
    return sheet.column(column)


def rows_with_gaps(sheet: Sheet, columns: Sequence[int]) -> set[int]:
    """The positions, from 0, of the rows that miss a cell in these columns."""
    return {k for k, row in enumerate(sheet.rows) if any(sheet.is_gap(row, c) for c in columns)}


def without_gaps(sheet: Sheet, gaps: Collection[int]) -> Sheet:
    """The sheet without the rows at these positions. A notice names them."""
    if len(gaps) == len(sheet.rows):
        raise InputError(
            f"{sheet.name}: every row has a missing cell; --columns chooses the columns to read"
        )
    if gaps:
        where = numbered(sheet.unit, [sheet.rows[k].line for k in sorted(gaps)])
        count = f"{len(gaps)} of {len(sheet.rows)} rows"
        notice(f"{sheet.name}: skipped {count} for a missing cell: {where}")
    return replace(sheet, rows=[row for k, row in enumerate(sheet.rows) if k not in gaps])
