"""Notices on cells that are read as numbers, and may not be meant so."""

import re

from fekete_ref.io import cells
from fekete_ref.io.sheet import Sheet, notice

_SUMMARY = re.compile(r"(?:(?:grand |sub)?totals?|sum|mean|average):?", re.IGNORECASE)


def notice_doubts(sheet: Sheet, coordinates: list[int]) -> None:
    """Dates and a row of totals can pass for numbers and for a point."""
    *above, last = sheet.rows
    for index, cell in enumerate(last.cells if above else ()):
        if _SUMMARY.fullmatch(cell) and all(row.cells[index] != cell for row in above):
            notice(
                f"{sheet.place(last)} is labelled {cell} but is read as a point; "
                "remove it if it sums up the other rows"
            )
    for index in coordinates:
        if all(cells.is_compact_date(row.cells[index]) for row in sheet.rows):
            notice(
                f"{sheet.name}: column {index + 1} looks like dates, YYYYMMDD, but is read as "
                "numbers, in which New Year's Eve is 8870 before New Year's Day"
            )
