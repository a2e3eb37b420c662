"""An Excel sheet as delimited text, so that its titles and header are found as in a CSV file."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from fekete_ref.errors import require_extra
from fekete_ref.io.cells import UNSAVED_FORMULA
from fekete_ref.io.delimited import read_delimited
from fekete_ref.io.expectation import Expectation
from fekete_ref.io.selection import chosen_table
from fekete_ref.io.sheet import Sheet
from fekete_ref.io.source import refusing_damage, require_size

WORKBOOK_PART = "xl/workbook.xml"

# Empty cells take no room in the file, but count towards the limit as the doubles they could be.
_CELL_BYTES = 8
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')


def _cell(saved: Any, written: Any, calculated: bool) -> str:
    """A cell's text, from its saved value and from what was written into it."""
    value = saved.value
    # openpyxl saves no value for a formula, and XlsxWriter saves 0. The type "str" without a
    # value is a formula that gave "".
    absent = value is None and saved.data_type != "str"
    if written.data_type == "f" and (absent or (value == 0 and not calculated)):
        return UNSAVED_FORMULA
    if isinstance(value, datetime.datetime | datetime.time):
        return value.isoformat(timespec="seconds")
    # For a float this is the shortest decimal that gives it: the number as it was typed.
    return "" if value is None else " ".join(str(value).splitlines())


def _rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # Some programs state a wrong size, which would cut rows off.
    yield from sheet.iter_rows()


def _is_filled(sheet: Any) -> bool:
    return any(cell.value is not None for row in _rows(sheet) for cell in row)


def _lines(saved: Any, written: Any, calculated: bool, name: str) -> Iterator[str]:
    size = 0
    for values, sources in zip(_rows(saved), _rows(written), strict=True):
        texts = [_cell(*pair, calculated) for pair in zip(values, sources, strict=True)]
        size += sum(max(len(text), _CELL_BYTES) for text in texts or [""])
        require_size(size, f"{name}, unpacked,")
        yield ",".join('"{}"'.format(text.replace('"', '""')) if text else "" for text in texts)


def read_workbook(
    content: bytes, archive: zipfile.ZipFile, name: str, expected: Expectation
) -> Sheet:
    """The sheet that --table names, or the only one that is not empty. Row k is line k."""
    require_extra("openpyxl", "excel")
    from openpyxl import load_workbook

    with refusing_damage(name):
        calculated = not _NEVER_CALCULATED.search(archive.read(WORKBOOK_PART))
        saved, written = (
            load_workbook(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)
            for values in (True, False)
        )
        filled = [sheet.title for sheet in written.worksheets if _is_filled(sheet)]
        title = chosen_table(name, filled, expected.table, expected.nameable)
        text = "\n".join(_lines(saved[title], written[title], calculated, name))
    return read_delimited(text, name, expected, separator=",")
