"""What the columns of one file mean: labels, coordinates and the value."""

import re
from collections.abc import Sequence

from fekete_ref.errors import InputError
from fekete_ref.io import cells
from fekete_ref.io.selection import Selection, chosen_columns
from fekete_ref.io.sheet import Sheet, notice

_LABEL_NAME = re.compile(r"|#|id|idx|index|row|n[or]\.?|name|label|unnamed: 0(?:\.[0-9]+)?")
# What GIS programs, databases, R and pandas call a column that identifies the rows.
_ID_NAME = re.compile(
    r"(?:object|station|site|sample|point|well|hole|row|record|node|[fgou]|uu)id(?:_[0-9]*)?"
    r"|.*[ _.-]f?id|id[ _].*|.*#|№|row[ _.]?names?|\.\.\.1|level_[0-9]|__index_level_[0-9]__"
)
# These may as well be a coordinate, as "wave number" is.
_COUNTER_NAME = re.compile(
    r"(?:.*[ _.-])?(?:n[or]\.?|num|number|index|idx|key|code)"
    r"|(?:station|site|sample|point|well|hole|record|node|obs|case|run|trial)(?:no|nr|num)?"
)
_COORDINATE_NAME = re.compile(r"x_?[0-9]*")


def suggests_row_numbers(name: str) -> bool:
    """Whether a column of integers with this name may only number the rows."""
    patterns = (_LABEL_NAME, _ID_NAME, _COUNTER_NAME)
    return bool(name) and any(pattern.fullmatch(name) for pattern in patterns)


def are_axis_names(names: Sequence[str]) -> bool:
    """Whether these are different names of axes: x1, x2, … or x, y, z."""
    known = all(map(_COORDINATE_NAME.fullmatch, names)) or set(names) <= set("xyz")
    return known and len(set(names)) == len(names)


def _holds_labels(name: str, entries: list[str], spare: bool) -> bool:
    """`spare` says that the table has enough columns without this one."""
    unmeasured = not any(cells.is_number(cell) and not cells.is_whole(cell) for cell in entries)
    if _LABEL_NAME.fullmatch(name):
        return unmeasured
    # An id that repeats may be a coordinate, such as the number of a task.
    identifying = len(set(entries)) == len(entries) or not any(map(cells.is_number, entries))
    if _ID_NAME.fullmatch(name) and spare and unmeasured and identifying:
        return True
    # Remarks, unless the name or a digit suggests numbers that are written badly.
    remarks = [cell for cell in entries if cell]
    wordy = all(cells.is_name(cell) and not re.search("[0-9]", cell) for cell in remarks)
    return bool(remarks) and wordy and not cells.PLAIN_NAME.fullmatch(name)


def without_labels(sheet: Sheet, columns: Sequence[int], needed: int, least: int = 1) -> list[int]:
    """These columns, but for those that hold remarks, or label the rows as pandas and R do.

    At least `least` columns stay. An id stays too if it is one of only `needed` columns.
    """
    kept = list(columns)
    for index in columns if sheet.header else ():
        name, entries = sheet.header[index], sheet.column(index)
        if len(kept) > least and _holds_labels(name, entries, spare=len(kept) > needed):
            notice(f"{sheet.name}: column {index + 1} is taken as row labels, and left out")
            kept.remove(index)
    return kept


def in_axis_order(sheet: Sheet, columns: list[int]) -> list[int]:
    """Columns headed x1, x2, … or x, y, z are those axes, wherever they stand."""
    if not sheet.header or not are_axis_names(list({sheet.header[k] for k in columns})):
        return columns
    ordered = sorted(columns, key=lambda index: (len(sheet.header[index]), sheet.header[index]))
    if ordered != columns:
        axes = ", ".join(sheet.header[index] for index in ordered)
        notice(f"{sheet.name}: the axes are taken as {axes}")
    return ordered


def number_columns(sheet: Sheet, needed: int, operator: int | None = None) -> list[int]:
    """The columns to read when none are chosen. The caller has use for `needed` or more."""
    return without_labels(sheet, [k for k in range(sheet.width) if k != operator], needed)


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


def data_columns(
    sheet: Sheet, selection: Selection, nugget: int | None, operator: int | None
) -> list[int]:
    """The columns of the coordinates, and then that of the value."""
    if selection.columns:
        chosen = chosen_columns(sheet, selection.columns)
        if nugget is not None and nugget not in chosen:
            notice(f"{sheet.name}: column {nugget + 1} gives each node its nugget")
        if len(columns := [index for index in chosen if index not in (nugget, operator)]) < 2:
            raise InputError("--columns needs at least one coordinate and then the value")
        return columns
    columns = [index for index in number_columns(sheet, 2, operator) if index != nugget]
    if len(columns) < 2:
        raise InputError(
            f"{sheet.place(sheet.rows[0])}: a row needs at least one coordinate and then a value, "
            "unless --values-file gives the values"
        )
    value = _value_column(sheet, columns)
    columns.remove(value)
    return [*in_axis_order(sheet, columns), value]
