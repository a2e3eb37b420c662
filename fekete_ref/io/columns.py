"""What the columns of one file mean: labels, coordinates and the value."""

import re

from fekete_ref.errors import InputError
from fekete_ref.io import cells
from fekete_ref.io.selection import Selection, chosen_columns
from fekete_ref.io.sheet import Sheet, notice

_LABEL_NAME = re.compile(r"|#|id|idx|index|row|n[or]\.?|name|label|unnamed: 0(?:\.[0-9]+)?")
_COORDINATE_NAME = re.compile(r"x_?[0-9]*")


def holds_labels(name: str, entries: list[str]) -> bool:
    if _LABEL_NAME.fullmatch(name):
        return not any(cells.is_number(cell) and not cells.is_whole(cell) for cell in entries)
    # Remarks, unless the name or a digit suggests numbers that are written badly.
    remarks = [cell for cell in entries if cell]
    wordy = all(cells.is_name(cell) and not re.search("[0-9]", cell) for cell in remarks)
    return bool(remarks) and wordy and not cells.PLAIN_NAME.fullmatch(name)


def in_axis_order(sheet: Sheet, columns: list[int]) -> list[int]:
    """Columns headed x1, x2, … or x, y, z are those axes, wherever they stand."""
    names = {index: sheet.header[index] for index in columns if sheet.header}
    numbered = all(map(_COORDINATE_NAME.fullmatch, names.values()))
    if not names or not (numbered or set(names.values()) <= set("xyz")):
        return columns
    ordered = sorted(columns, key=lambda index: (len(names[index]), names[index]))
    if ordered != columns:
        notice(f"{sheet.name}: the axes are taken as {', '.join(names[k] for k in ordered)}")
    return ordered


def number_columns(sheet: Sheet, least: int) -> list[int]:
    """All columns but those that hold remarks, or label the rows as pandas and R do."""
    columns = list(range(sheet.width))
    for index, name in enumerate(sheet.header):
        if len(columns) > 1 and holds_labels(name, sheet.column(index)):
            notice(f"{sheet.name}: column {index + 1} is taken as row labels, and left out")
            columns.remove(index)
    if len(columns) == sheet.width and len(sheet.rows) > 2 and sheet.unit == "line":
        named = bool(sheet.header) and _COORDINATE_NAME.fullmatch(sheet.header[0])
        if len(columns) > least and not named and cells.counts_rows(sheet.column(0)):
            notice(
                f"{sheet.name}: column 1 counts the rows but is read as a coordinate; "
                "head it 'index' to leave it out"
            )
        first, *others = sheet.rows
        floats = all("." in cell for row in others for cell in row.cells)
        if not sheet.header and floats and first.cells == [str(k) for k in columns]:
            notice(f"{sheet.place(first)} is read as numbers; remove it if it is pandas' header")
    return columns


def _value_column(sheet: Sheet, columns: list[int]) -> int:
    """The last column, unless the header says otherwise."""
    named = sheet.find("value", "values")
    if named is not None or not sheet.header:
        return columns[-1] if named is None else named
    others = [k for k in columns if not _COORDINATE_NAME.fullmatch(sheet.header[k])]
    if columns[-1] in others or not any(sheet.header[k] in ("y", "f", "f(x)") for k in others):
        return columns[-1]
    if len(others) == 1:
        notice(f"{sheet.name}: the values are taken from column {sheet.header[others[0]]}")
        return others[0]
    raise InputError(
        f"{sheet.name}: the last column, {sheet.header[columns[-1]]}, seems to be a coordinate: "
        "put the values last, head their column 'value', or give --columns"
    )


def data_columns(sheet: Sheet, selection: Selection, nugget: int | None) -> list[int]:
    """The columns of the coordinates, and then that of the value."""
    if selection.columns:
        chosen = chosen_columns(sheet, selection.columns)
        if nugget is not None and nugget not in chosen:
            notice(f"{sheet.name}: column {nugget + 1} gives each node its nugget")
        if len(columns := [index for index in chosen if index != nugget]) < 2:
            raise InputError("--columns needs at least one coordinate and then the value")
        return columns
    columns = [index for index in number_columns(sheet, 2) if index != nugget]
    if len(columns) < 2:
        raise InputError(
            f"{sheet.place(sheet.rows[0])}: a row needs at least one coordinate and then a value"
        )
    value = _value_column(sheet, columns)
    columns.remove(value)
    return [*in_axis_order(sheet, columns), value]
