"""Remarks that stand to the right of a table, as people type them into a spreadsheet."""

from fekete_ref.io import cells
from fekete_ref.io.sheet import Row, notice, numbered

# A column's cells that are not empty, by line.
_Column = dict[int, str]


def _is_remarks(column: _Column, data_lines: set[int]) -> bool:
    """Whether a column is no part of the table: it has no name above numbers, and few numbers."""
    headings = [cell for line, cell in column.items() if line not in data_lines]
    if any(cells.PLAIN_NAME.fullmatch(cells.column_name(cell)) for cell in headings):
        return False
    numbers = sum(not cells.is_name(cell) for line, cell in column.items() if line in data_lines)
    return not numbers or (not headings and 2 * numbers < len(data_lines))


def _starts_remarks(column: _Column, before: _Column, data_lines: set[int]) -> bool:
    """Whether a column is empty, or has words beside the last numbers of only some rows."""
    words = set(column) < data_lines and all(map(cells.is_name, column.values()))
    beside_numbers = all(cells.is_datum(before[line]) for line in data_lines & set(before))
    return not column or (words and beside_numbers)


def without_remarks(name: str, rows: list[Row]) -> list[Row]:
    """The rows without what stands beside the table. A notice gives its lines."""
    if len({len(row.cells) for row in rows}) == 1 and all(rows[-1].cells):
        return rows
    columns: list[_Column] = [{} for _ in range(max(len(row.cells) for row in rows))]
    for row in rows:
        for column, cell in zip(columns, row.cells, strict=False):
            if cell:
                column[row.line] = cell
    # A row's first number says that it is data, and a number in a remark must not.
    first_numbers = {
        row.line: next((k for k, cell in enumerate(row.cells) if cells.is_number(cell)), None)
        for row in rows
    }
    starts = [k for k in first_numbers.values() if k is not None]
    edge = None
    for k in range(len(columns) - 1, min(starts, default=len(columns)), -1):
        data_lines = {line for line, at in first_numbers.items() if at is not None and at < k}
        if not _is_remarks(columns[k], data_lines):
            break
        if _starts_remarks(columns[k], columns[k - 1], data_lines):
            edge = k
    if edge is None:
        return rows
    remarked = [row.line for row in rows if any(row.cells[edge:])]
    notice(
        f"{name}: what stands to the right of column {edge} is taken as remarks, and left out: "
        + numbered("line", remarked)
    )
    kept = [Row(row.line, _without_empty_end(row.cells[:edge])) for row in rows]
    return [row for row in kept if row.cells]


def _without_empty_end(entries: list[str]) -> list[str]:
    return entries[: max((k + 1 for k, cell in enumerate(entries) if cell), default=0)]
