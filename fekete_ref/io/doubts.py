"""Cells that are spelled as numbers, and may be dates, row numbers or codes for "no data"."""

import re
from collections.abc import Sequence

from flint import fmpq

from fekete_ref.certified.arithmetic.exact import DATES_HAVE_NO_UNIT
from fekete_ref.certified.arithmetic.rounding import nearest_double
from fekete_ref.errors import InputError
from fekete_ref.io import cells
from fekete_ref.io.columns import are_axis_names, suggests_row_numbers
from fekete_ref.io.sheet import Sheet, notice, numbered

_SUMMARY = re.compile(r"(?:(?:grand |sub)?totals?|sum|mean|average):?", re.IGNORECASE)

_YEAR, _MONTH = r"(?P<year>(?:1[6-9]|2[01])[0-9]{2})", r"(?P<month>0?[1-9]|1[0-2])"
_YEAR_FIRST, _MONTH_FIRST = re.compile(f"{_YEAR}/{_MONTH}"), re.compile(f"{_MONTH}/{_YEAR}")
_SEASON = re.compile(rf"{_YEAR}/(?P<next>[0-9]{{2}}|[0-9]{{4}})")
# No fraction is written 2021/01 or 03/15.
_PADDED = re.compile(r"0[1-9]/[0-9]{1,4}|[0-9]{1,4}/0[1-9]")
_USUAL_DENOMINATORS = {"1600", "1800", "2000", "2048"}

# −999.25 is the code of well logs.
_SURE_CODE = re.compile(r"-9{3,}(?:\.9+|\.25)?")
_POSSIBLE_CODE = re.compile(r"-99(?:\.9+)?|-9\.99+|9{3,}(?:\.9+)?|99\.99+|-?3276[78]|65535|-8{4,}")
# GSLIB's ±1e21, NetCDF's 9.97e36 and the largest floats, where the other entries are far smaller.
_HUGE, _HUGE_RATIO = 1e20, 1e6
_MOST_CODES = 3  # On each side of a column.


def _slashed_dates(column: Sequence[str]) -> bool | None:
    """Whether cells such as 2020/10 are dates and no fractions. None if they may be either."""
    if any(map(_PADDED.fullmatch, column)):
        return True
    seasons = [match for cell in column if (match := _SEASON.fullmatch(cell))]
    if sum(str(int(m["year"]) + 1).endswith(m["next"]) for m in seasons) == len(column):
        return len(column) > 1 or None
    for spelling in (_YEAR_FIRST, _MONTH_FIRST):
        found = [match for cell in column if (match := spelling.fullmatch(cell))]
        if len(found) == len(column):
            months, years = ({match[part] for match in found} for part in ("month", "year"))
            grid = spelling is _MONTH_FIRST and years <= _USUAL_DENOMINATORS
            return (len(months) > 1 and not grid) or None
    return False


def _doubt_dates(sheet: Sheet, index: int) -> None:
    column, where = sheet.column(index), f"{sheet.name}: column {index + 1}"
    # The cells of an array are exact fractions, such as 2021/2.
    dates = not sheet.binary and _slashed_dates(column)
    if dates:
        row = next((r for r in sheet.rows if _PADDED.fullmatch(r.cells[index])), sheet.rows[0])
        raise InputError(
            f"{sheet.place(row)}: column {index + 1} is {row.cells[index]}: {DATES_HAVE_NO_UNIT}; "
            "if it is a fraction, write a decimal point in it"
        )
    if dates is None:
        notice(f"{where} looks like dates, but {column[0]} is read as a fraction")


def _doubt_compact_dates(sheet: Sheet, index: int) -> None:
    column, where = sheet.column(index), f"{sheet.name}: column {index + 1}"
    if all(map(cells.is_compact_date, column)):
        notice(
            f"{where} looks like dates, YYYYMMDD, but is read as "
            "numbers, in which New Year's Eve is 8870 before New Year's Day"
        )
    elif all(cells.is_compact_date(f"{cell}01") for cell in column):
        notice(
            f"{where} looks like months, YYYYMM, but is read as "
            "numbers, in which December is 89 before January"
        )


def _doubt_totals(sheet: Sheet) -> None:
    *above, last = sheet.rows
    for index, cell in enumerate(last.cells if above else ()):
        if _SUMMARY.fullmatch(cell) and all(row.cells[index] != cell for row in above):
            notice(
                f"{sheet.place(last)} is labelled {cell} but is read as a point; "
                "remove it if it sums up the other rows"
            )


def _doubt_numbered_header(sheet: Sheet) -> None:
    first, *others = sheet.rows
    if not sheet.header and len(others) > 1 and sheet.unit == "line":
        numbers = first.cells == [str(k) for k in range(sheet.width)]
        if numbers and all("." in cell for row in others for cell in row.cells):
            notice(f"{sheet.place(first)} is read as numbers; remove it if it is pandas' header")


def _spelled_like(pattern: re.Pattern[str], value: float) -> str | None:
    """The value's decimal, at the precision of a double or a single, if it has this pattern."""
    return next((text for n in (15, 7) if pattern.fullmatch(text := f"{value:.{n}g}")), None)


def _code(value: float, largest_other: float) -> str | None:
    """The value as a code for "no data", if it looks like one beside its column's others."""
    if abs(value) >= max(_HUGE, _HUGE_RATIO * largest_other) and largest_other:
        return repr(value)
    apart = abs(value) > 2 * largest_other
    return _spelled_like(_SURE_CODE, value) or (
        _spelled_like(_POSSIBLE_CODE, value) if apart else None
    )


def _doubt_codes(sheet: Sheet, index: int, column: Sequence[fmpq]) -> None:
    values = [nearest_double(number) for number in column]
    ordered = sorted(set(values))
    ends = dict.fromkeys(ordered[:_MOST_CODES] + ordered[-_MOST_CODES:])
    suspects = [x for x in ends if abs(x) >= _HUGE or _code(x, 0)]
    others = max((abs(x) for x in ordered if x not in suspects), default=0)
    for suspect in suspects:
        if code := _code(suspect, others):
            lines = [row.line for row, x in zip(sheet.rows, values, strict=True) if x == suspect]
            remedy = f"give --missing-value {code} --skip-missing"
            notice(
                f"{sheet.name}: {code} in column {index + 1} ({numbered(sheet.unit, lines)}) is "
                'read as a number; if it stands for "no data", '
                + (remedy if sheet.selectable else "remove its row")
            )


def _counts_rows(column: Sequence[fmpq]) -> bool:
    """Whether these integers are consecutive, in any order."""
    return len(column) > 2 and max(column) - min(column) + 1 == len(column) == len(set(column))


def doubt_row_numbers(sheet: Sheet, coordinates: Sequence[int], values: Sequence[int] = ()) -> None:
    """Give a notice for each of these columns that may only number the rows."""
    names = [sheet.header[k] if sheet.header else "" for k in range(sheet.width)]
    among_others = len(coordinates) > 1 and not are_axis_names([names[k] for k in coordinates])
    for index in (*coordinates, *values):
        if any(sheet.number(row, index).q != 1 for row in sheet.rows):
            continue
        column = [sheet.number(row, index) for row in sheet.rows]
        role = "a coordinate" if index in coordinates else "the values"
        doubtful = among_others and index in coordinates
        # R and pandas keep the numbers of the rows that a selection leaves.
        rising = len(column) > 2 and all(map(fmpq.__lt__, column, column[1:]))
        if doubtful and _counts_rows(column) and (index == 0 or min(column) in (0, 1) or rising):
            finding = "counts the rows"
        elif suggests_row_numbers(names[index]) or names[index] in sheet.index_names:
            finding = f"({names[index]}) may only number the rows,"
        elif doubtful and rising and index == 0 and not names[index]:
            finding = "may only number the rows,"
        else:
            continue
        remedy = "--columns chooses the columns to read" if sheet.selectable else "remove it if so"
        notice(f"{sheet.name}: column {index + 1} {finding} but is read as {role}; {remedy}")


def checked_numbers(
    sheet: Sheet, coordinates: Sequence[int], others: Sequence[int] = ()
) -> list[tuple[fmpq, ...]]:
    """For each row, its coordinates and then its `others`. What is doubtful gets a notice."""
    columns = [*coordinates, *others]
    table = sheet.numbers(columns)
    for index, column in zip(columns, zip(*table, strict=True), strict=True):
        _doubt_dates(sheet, index)
        _doubt_codes(sheet, index, column)
    for index in coordinates:
        _doubt_compact_dates(sheet, index)
    _doubt_totals(sheet)
    _doubt_numbered_header(sheet)
    return table
