"""A text file as a header and rows of one width."""

import re

from fekete_ref.balls.exact import abbreviated
from fekete_ref.errors import InputError
from fekete_ref.io import cells, separators
from fekete_ref.io.expectation import Expectation
from fekete_ref.io.headers import commented_header, find_header, first_row, names_of, usual_width
from fekete_ref.io.selection import Selection
from fekete_ref.io.separators import SPACES, Line, split, words
from fekete_ref.io.sheet import Row, Sheet, notice, require_width

# A spreadsheet's #N/A is a missing value, not a comment.
_COMMENT_MARK = rf"(?!{cells.SPREADSHEET_ERROR})(?:#+|%+|!|//)"
_COMMENT = re.compile(rf'\s*"?{_COMMENT_MARK}')
_TRAILING_COMMENT = re.compile(rf"\s(?!%\s*(?:$|[,;\t])){_COMMENT_MARK}")
_BLANK = re.compile(r"""[\s,;|"']*|[\s|+:]*[-=_*]{3}[-=_*\s|+:]*|```\w*\s*""")
_DECLARATION = re.compile(r'"?sep=([,;|\t])"?[,;\s]*', re.IGNORECASE)
NO_IDS = (
    "has no id of a case: results are the columns id and value, for the cases that "
    "`validate template` writes, and not answers at your own points"
)


def _lines(text: str) -> tuple[list[Line], list[Line], str | None]:
    """The lines with content, the comments, and the separator if Excel's `sep=` declares it."""
    content: list[Line] = []
    comments: list[Line] = []
    declared = None
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip() == '""':  # This is how pandas writes NaN in a single column.
            content.append((number, line))
        elif _BLANK.fullmatch(line):
            continue
        elif comment := _COMMENT.match(line):
            comments.append((number, line[comment.end() :]))
        elif not content and (declaration := _DECLARATION.fullmatch(line)):
            declared = declaration[1]
        else:
            trailing = _TRAILING_COMMENT.search(line) if '"' not in line else None
            kept = line[: trailing.start()] if trailing else line
            if not _BLANK.fullmatch(kept):
                content.append((number, kept))
    return content, comments, declared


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


def _separator(name: str, lines: list[Line], data: list[Line], expected: Expectation) -> str:
    separator = separators.find_separator(data)
    if separator != "," or expected.label:
        return separator
    above = [Row(number, split(text, ",")) for number, text in lines if number < data[0][0]]
    header = names_of(above[-1]) if above else []
    several = expected.several_columns
    decimal = separators.commas_are_decimal(name, data, header, expected.columns, several)
    return ";" if decimal else ","


def _fitted(row: Row, width: int, expected: Expectation) -> Row:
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


def _squared(sheet: Sheet, width: int, expected: Expectation) -> Sheet:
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
    return Sheet(name, header, rows, sheet.separator)


def read_delimited(
    text: str, name: str, expected: Expectation, separator: str | None = None
) -> Sheet:
    """The header and the rows of a text. Its separator is found, unless it is given."""
    lines, comments, declared = _lines(text)
    if not lines:
        return Sheet(name, [], [])
    if expected.label:
        start = _first_labelled(name, lines, expected.label)
        data = [(k, expected.label.sub("0", line)) for k, line in lines[start:] or lines[-1:]]
    else:
        data = separators.numeric_lines(lines)
    separator = separator or declared or _separator(name, lines, data, expected)
    rows = [Row(number, split(line, separator) or [""]) for number, line in lines]
    if not expected.label:
        sure = {number for number, _ in data}
        start = first_row(rows, usual_width([r for r in rows if r.line in sure]))
    chosen = expected.selection or Selection()
    if not chosen.columns:  # The user counts the empty columns too.
        rows = _without_margins(rows, start)
    above, rows = rows[:start], rows[start:]
    gaps = chosen.columns or chosen.skip_missing
    width = _width_with_gaps(rows, lines, separator) if gaps else usual_width(rows)
    header = find_header(name, above, rows, width, separator, quoted=lines[-1][1].startswith('"'))
    if not rows:
        return Sheet(name, header, [])
    header = header or commented_header(name, comments, rows[0], width)
    if len(header) > 1:  # Files that were joined repeat their header.
        rows = [row for row in rows if cells.is_number(row.cells[0]) or names_of(row) != header]
    sheet = Sheet(name, header, rows, separator)
    return _squared(sheet, width, expected) if rows else sheet
