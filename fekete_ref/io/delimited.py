"""A text file as a header and rows of one width."""

import re
from dataclasses import replace

from fekete_ref.certified.arithmetic.exact import abbreviated
from fekete_ref.errors import InputError
from fekete_ref.io import cells, separators
from fekete_ref.io.comments import comment_text, split_off_comments
from fekete_ref.io.expectation import Expected
from fekete_ref.io.headers import (
    commented_header,
    commented_names,
    find_header,
    first_row,
    names_of,
    notice_short_header,
)
from fekete_ref.io.remarks import without_remarks
from fekete_ref.io.selection import Selection
from fekete_ref.io.separators import SPACES, Line, split, words
from fekete_ref.io.sheet import Row, Sheet, notice, numbered, require_width, usual_width

_BLANK = re.compile(r"""[\s,;|"']*|[\s|+:]*[-=_*]{3}[-=_*\s|+:]*|```\w*\s*""")
_STARS = re.compile(r"[\s,;]*\*{3}[\s,;*]*")
_DECLARATION = re.compile(r'"?sep=([,;|\t])"?[,;\s]*', re.IGNORECASE)
NO_IDS = (
    "has no id of a case: results are the columns id and value, for the cases that "
    "`validate template` writes, and not answers at your own points"
)


def _lines(text: str) -> tuple[list[Line], str | None]:
    """The lines that are not blank or ruled, and the separator if Excel's `sep=` declares it."""
    lines: list[Line] = []
    declared, begun = None, False
    for number, line in enumerate(text.split("\n"), 1):
        if not begun and (declaration := _DECLARATION.fullmatch(line)):
            declared = declaration[1]
        elif not _is_blank(line):
            lines.append((number, line))
            begun = begun or comment_text(line) == line
    return lines, declared


def _is_blank(line: str) -> bool:
    # The two quotes are how pandas writes NaN in a single column.
    return line.strip() != '""' and _BLANK.fullmatch(line) is not None


def _notice_overflows(name: str, text: str, rows: list[Row]) -> None:
    """Fortran prints stars for numbers that do not fit, which looks like a ruled line."""
    inside = enumerate(text.split("\n")[rows[0].line : rows[-1].line], rows[0].line + 1)
    if starred := [number for number, line in inside if _STARS.fullmatch(line)]:
        notice(f"{name}: skipped the stars between the rows: {numbered('line', starred)}")


def _without_margins(rows: list[Row], start: int) -> list[Row]:
    """Drops the empty columns to the left of a table, or between its columns."""
    table = rows[max(start - 1, 0) :]
    if start and len(table[0].cells) != usual_width(rows[start:]):
        table = table[1:]
    used = {k for row in table for k, cell in enumerate(row.cells) if cell}
    if len(used) == max(used, default=-1) + 1:
        return rows
    trimmed = ([cell for k, cell in enumerate(row.cells) if cell or k in used] for row in rows)
    return [Row(row.line, kept) for row, kept in zip(rows, trimmed, strict=True)]


def _first_labelled(name: str, lines: list[Line], label: re.Pattern[str]) -> int:
    for k, (_, text) in enumerate(lines):
        if label.search(text):
            return k
        if {"id", "value"} <= set(words(text.casefold())) and "id" in words(text.casefold())[:3]:
            return k + 1
    number, first = lines[0]
    if len(found := split(first, separators.find_separator(lines))) > 2:
        raise InputError(f"{name}, line {number}: {abbreviated(','.join(found))} {NO_IDS}")
    return 0


def _separator(name: str, lines: list[Line], data: list[Line], expected: Expected) -> str:
    separator = separators.find_separator(data)
    if separator != "," or expected.label:
        return separator
    above = [Row(number, split(text, ",")) for number, text in lines if number < data[0][0]]
    header = names_of(above[-1]) if above else []
    several = expected.several_columns
    decimal = separators.commas_are_decimal(name, data, header, expected.columns, several)
    return ";" if decimal else ","


def _fitted(row: Row, width: int, expected: Expected) -> Row:
    """Puts back empty cells at the end, and joins a result that is a message with commas."""
    last = row.cells[width - 1 :]
    if expected.label and len(last) > 1 and cells.is_name(last[0]):
        return Row(row.line, [*row.cells[: width - 1], " ".join(last)])
    return Row(row.line, row.cells + [""] * (width - len(row.cells)))


def _width_with_gaps(rows: list[Row], lines: list[Line], separator: str) -> int:
    """The rows' width, however many of them end in empty cells."""
    widest, texts = max((len(row.cells) for row in rows), default=0), dict(lines)
    spelled_out = all(texts[row.line].count(separator) + 1 >= widest for row in rows)
    return widest if separator != SPACES and spelled_out else usual_width(rows)


def _squared(sheet: Sheet, width: int, expected: Expected) -> Sheet:
    """The sheet with rows of one width, or a refusal. `width` is that of most rows."""
    name, header, rows = sheet.name, sheet.header, sheet.rows
    chosen = expected.selection or Selection()
    if chosen.columns and 0 < len(header) < width:
        notice(f"{name}: the header has {len(header)} names over {width} columns, and is not used")
        header = []
    # Where spaces separate, a short row does not show which of its cells is missing.
    placed = sheet.separator != SPACES
    padded = bool(header or expected.label)
    if padded:
        width = len(header) or 2
    if placed if chosen.columns else padded or (placed and chosen.skip_missing):
        rows = [_fitted(row, width, expected) for row in rows]
    model = next((f"line {row.line}" for row in rows if len(row.cells) == width), "a row")
    short = "; --skip-missing drops such rows" if placed else ""
    long = "; --columns reads columns by number" if len(rows[0].cells) > width else ""
    advice = (short, long) if expected.selection else ("", "")
    require_width(name, "line", rows, width, "the header" if header else model, advice)
    return replace(sheet, header=header, rows=rows)


def _rows(
    name: str, lines: list[Line], expected: Expected, separator: str | None
) -> tuple[list[Row], list[Row], str]:
    """The cells of the lines above the data, those of the data, and their separator."""
    if expected.label:
        start = _first_labelled(name, lines, expected.label)
        data = [(k, expected.label.sub("0", line)) for k, line in lines[start:] or lines[-1:]]
    else:
        data = separators.numeric_lines(lines)
    separator = separator or _separator(name, lines, data, expected)
    rows = [Row(number, split(line, separator) or [""]) for number, line in lines]
    if separator != SPACES:
        rows = without_remarks(name, rows)
    if expected.label:
        above = {number for number, _ in lines[:start]}
        start = sum(row.line in above for row in rows)
    else:
        sure = {number for number, _ in data}
        start = first_row(rows, usual_width([row for row in rows if row.line in sure]))
    if not (expected.selection and expected.selection.columns):  # The user counts empty ones too.
        rows = _without_margins(rows, start)
    return rows[:start], rows[start:], separator


def read_delimited(text: str, name: str, expected: Expected, separator: str | None = None) -> Sheet:
    """The header and the rows of a text. Its separator is found, unless it is given."""
    lines, declared = _lines(text)
    separator = separator or declared
    lines, comments = split_off_comments(name, lines, separator, labels=not expected.label)
    lines = [line for line in lines if not _is_blank(line[1])]
    if not lines:
        return Sheet(name, [], [])
    above, rows, separator = _rows(name, lines, expected, separator)
    chosen = expected.selection or Selection()
    gaps = chosen.columns or chosen.skip_missing
    width = _width_with_gaps(rows, lines, separator) if gaps else usual_width(rows)
    header = find_header(name, above, rows, width, separator, last_line=lines[-1][1])
    if not rows:
        return Sheet(name, header, [])
    _notice_overflows(name, text, rows)
    comments = [line for line in comments if line[0] < rows[0].line]
    header = header or commented_header(name, comments, width, separator)
    if not (header or chosen.columns or expected.label):
        notice_short_header(name, sorted([*comments, *lines[: len(above)]]), rows, separator)
    if len(header) > 1:  # Files that were joined repeat their header.
        rows = [row for row in rows if cells.is_number(row.cells[0]) or names_of(row) != header]
    names = commented_names(comments, width, separator)
    sheet = Sheet(name, header, rows, separator, comment_names=tuple(names))
    return _squared(sheet, width, expected) if rows else sheet
