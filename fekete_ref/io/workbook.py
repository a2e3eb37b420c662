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
from fekete_ref.io.expectation import Expected
from fekete_ref.io.selection import chosen_table
from fekete_ref.io.sheet import Sheet, notice
from fekete_ref.io.source import refusing_damage, require_size

WORKBOOK_PART = "xl/workbook.xml"

# Empty cells take no room in the file, but count towards the limit as the doubles they could be.
_CELL_BYTES = 8
# Excel lists there the formulas that it has calculated. Libraries that only write leave it out.
_CALCULATION_CHAIN = "xl/calcChain.xml"
_CALCULATE_ON_LOAD = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")
_MANUAL = re.compile(rb"""calcMode=["']manual""")
_SAVED_UNCALCULATED = re.compile(rb"""calc(?:OnSave|Completed)=["'](?:0|false)""")


def _was_calculated(archive: zipfile.ZipFile) -> bool:
    """Whether a formula's saved 0 is a result. XlsxWriter saves 0 for every formula."""
    settings = archive.read(WORKBOOK_PART)
    put_off = _MANUAL.search(settings) or _SAVED_UNCALCULATED.search(settings)
    unstated = b"calcPr" not in settings
    if _CALCULATION_CHAIN not in archive.namelist() and (put_off or unstated):
        return False
    return not _CALCULATE_ON_LOAD.search(settings)


def _cell(saved: Any, formula: bool, calculated: bool) -> str:
    """A cell's text, from its saved value."""
    value = saved.value
    # openpyxl saves no value for a formula. The type "str" without one is a formula that gave "".
    absent = value is None and saved.data_type != "str"
    if formula and (absent or (value in (0, None) and not calculated)):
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


def _cells(saved: Any, written: Any) -> Iterator[list[tuple[Any, bool]]]:
    """For each row, its saved cells, and whether each holds the result of a formula."""
    from openpyxl.utils import range_boundaries

    filled_until: dict[int, int] = {}  # An array formula is written into its first cell only.
    for line, (values, sources) in enumerate(zip(_rows(saved), _rows(written), strict=True), 1):
        for source in sources:
            if source.data_type == "f" and (extent := getattr(source.value, "ref", None)):
                left, _, right, bottom = range_boundaries(extent)
                filled_until |= dict.fromkeys(range(left, right + 1), bottom)
        yield [
            (value, source.data_type == "f" or line <= filled_until.get(column, 0))
            for column, (value, source) in enumerate(zip(values, sources, strict=True), 1)
        ]


def _text(saved: Any, written: Any, archive: zipfile.ZipFile, name: str) -> str:
    calculated, size = _was_calculated(archive), 0
    lines, results = [], set()
    for row in _cells(saved, written):
        texts = [_cell(value, formula, calculated) for value, formula in row]
        size += sum(max(len(text), _CELL_BYTES) for text in texts or [""])
        require_size(size, f"{name}, unpacked,")
        results |= {text for text, (_, formula) in zip(texts, row, strict=True) if formula}
        lines.append(",".join('"{}"'.format(t.replace('"', '""')) if t else "" for t in texts))
    stale = _SAVED_UNCALCULATED.search(archive.read(WORKBOOK_PART))
    if results == {"0"}:
        notice(f"{name}: every formula is saved as 0; recalculate the workbook if that is wrong")
    elif stale and results - {UNSAVED_FORMULA}:
        notice(f"{name} was saved without recalculation, so its formulas may be out of date")
    return "\n".join(lines)


def read_workbook(content: bytes, archive: zipfile.ZipFile, name: str, expected: Expected) -> Sheet:
    """The sheet that --table names, or the only one that is not empty. Row k is line k."""
    require_extra("openpyxl", "excel")
    from openpyxl import load_workbook

    with refusing_damage(name):
        saved, written = (
            load_workbook(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)
            for values in (True, False)
        )
        filled = [sheet.title for sheet in written.worksheets if _is_filled(sheet)]
        title = chosen_table(name, filled, expected.table, expected.nameable)
        text = _text(saved[title], written[title], archive, name)
    return read_delimited(text, name, expected, separator=",")
