"""Values that stand in a file of their own, in the order of another file's nodes."""

from fekete_ref.errors import InputError
from fekete_ref.io.columns import number_columns, suggests_row_numbers
from fekete_ref.io.point_lists import as_column
from fekete_ref.io.sheet import Sheet, notice, some


def values_in(sheet: Sheet) -> tuple[Sheet, int]:
    """The sheet with one value a row, and their column: the only one, or one headed `value`."""
    if sheet.find("nugget", "nuggets") is not None:
        raise InputError(f"{sheet.name} has a nugget column: put it beside the coordinates")
    columns = number_columns(sheet, 1)
    if len(columns) == 1:
        return sheet, columns[0]
    if (named := sheet.find("value", "values")) is not None:
        notice(f"{sheet.name}: only its column {sheet.header[named]} is read")
        return sheet, named
    if len(sheet.rows) > 1:
        raise InputError(
            f"{sheet.name} has {len(columns)} columns: --values-file needs one column or one row "
            "of numbers, or a column headed 'value'"
        )
    return as_column(sheet, columns), 0


def require_same_rows(nodes: Sheet, values: Sheet) -> None:
    """Refuse files of different lengths, or whose labels show that their orders differ."""
    if len(nodes.rows) != len(values.rows):
        raise InputError(
            f"{nodes.name} has {len(nodes.rows)} nodes, but {values.name} has "
            f"{len(values.rows)} values"
        )
    for name in sorted(set(nodes.header) & set(values.header)):
        if name and not suggests_row_numbers(name):
            continue
        ours, theirs = (sheet.column(sheet.header.index(name)) for sheet in (nodes, values))
        if ours != theirs and sorted(ours) == sorted(theirs):
            raise InputError(
                f"{nodes.name} labels its rows {some(ours)}, and {values.name} labels them "
                f"{some(theirs)}: put both in the same order"
            )
        if ours != theirs:
            notice(f"{values.name}: its rows are paired in order, although their labels differ")
