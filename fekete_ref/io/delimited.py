"""Text files: telling comments, titles and the header from the rows."""

import re
from collections import Counter
from dataclasses import dataclass

from fekete_ref.balls.exact import abbreviated
from fekete_ref.errors import InputError
from fekete_ref.io import cells, separators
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
_MEANINGFUL = {"nugget", "nuggets", "id", "value"}


@dataclass(frozen=True)
class Expectation:
    """What the caller knows about a file, which settles what its text leaves open."""

    columns: int | None = None
    several_columns: bool = False
    label: re.Pattern[str] | None = None  # Found in each row of an `id,value` file.
    selection: Selection | None = None  # None for a file to which the user's options do not apply.
    table: str | None = None

    @property
    def nameable(self) -> bool:
        """Whether --table applies to this file."""
        return self.selection is not None or self.label is not None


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


def _names(row: Row) -> list[str]:
    return [cells.column_name(cell) for cell in row.cells]


def _is_header(row: Row) -> bool:
    """Whether a row holds names, or units, where a dash stands for none."""
    unitless = ("", "-", "[-]", "(-)") if len(row.cells) > 1 else ("",)
    return any(row.cells) and all(cells.is_name(cell) or cell in unitless for cell in row.cells)


def _has_no_words(row: Row) -> bool:
    return not (_is_header(row) or any(map(cells.is_name, row.cells)))


def _usual_width(rows: list[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows)
    return max(widths, key=lambda width: (widths[width], width), default=0)


def _first_row(rows: list[Row], width: int) -> int:
    """Where the data begin. A line that may be a mistyped row is one, and is refused later."""
    end = next((k for k, row in enumerate(rows) if _has_no_words(row)), len(rows))
    headers = [k for k in range(end) if _is_header(rows[k]) and len(rows[k].cells) == width]
    for k, row in enumerate(rows[:end]):
        above_header = bool(headers) and k < headers[0]
        # Below a header only a setting, such as "eps = 1", is no row.
        prose = cells.is_name(row.cells[0]) and len(row.cells) != width
        title = prose and (not headers or "=" in "".join(row.cells))
        if not (_is_header(row) or above_header or title):
            return k
    if end + 1 < len(rows):
        # A date may stand above the header, and pandas numbers the columns that have no names.
        row, below = rows[end], rows[end + 1]
        dated = len(row.cells) < width and not any(map(cells.is_number, row.cells))
        if dated and not headers and _is_header(below) and len(below.cells) == width:
            return end + 2
        if row.cells[0] == "" and cells.counts_rows(row.cells[1:]) and below.cells[0] == "0":
            return end + 1
    return end


def _commented_header(name: str, comments: list[Line], first: Row, width: int) -> list[str]:
    """numpy.savetxt and gnuplot users write the header as a comment."""
    above = [line for line in comments if line[0] < first.line]
    for number, text in reversed(above):
        marks = [mark for mark in ";,\t" if mark in text.strip()]
        names = _names(Row(number, split(text, marks[0] if marks else SPACES)))
        if len(names) != width:
            continue
        if all(map(cells.PLAIN_NAME.fullmatch, names)):
            return names
        if "nugget" in names:
            raise InputError(
                f"{name}, line {number}: this comment may be a header with a nugget column: "
                "remove its comment mark if it is, and reword it if not"
            )
    return []


def _header(
    name: str, above: list[Row], rows: list[Row], width: int, separator: str, quoted: bool
) -> list[str]:
    """The header among the lines above the data. The others are titles, and are reported."""
    numbered = bool(rows) and cells.counts_rows([row.cells[0] for row in rows])

    def fits(row: Row) -> bool:
        names = _names(row)
        if not (_is_header(row) or names[0] == ""):
            return False
        if len(names) == width or _MEANINGFUL.intersection(names[1:]):
            return True
        # A header of another width is an error, unlike a title, so it must look like one.
        single_words = (quoted or separator != SPACES) and not any(" " in cell for cell in names)
        return len(names) > 1 and (single_words or all(map(cells.PLAIN_NAME.fullmatch, names)))

    chosen = max(
        filter(fits, above),
        key=lambda row: (
            bool(_MEANINGFUL.intersection(_names(row))),
            len(row.cells) == width,
            all(map(cells.PLAIN_NAME.fullmatch, row.cells)),
            sum(map(cells.is_name, row.cells)),
            row.line,
        ),
        default=None,
    )
    for row in above:
        if row is not chosen:
            title = abbreviated(separator.join(row.cells))
            notice(f"{name}, line {row.line}: {title} is taken as a title")
    if chosen is None:
        return []
    # R's write.table has no name for its column of row numbers.
    return ([""] if numbered and len(chosen.cells) == width - 1 else []) + _names(chosen)


def _without_margins(rows: list[Row], start: int) -> list[Row]:
    """Drops the empty columns to the left of a table, or between its columns."""
    table = rows[max(start - 1, 0) :]
    if start and len(table[0].cells) != _usual_width(rows[start:]):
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
    header = _names(above[-1]) if above else []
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
    return widest if separator != SPACES and spelled_out else _usual_width(rows)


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
        start = _first_row(rows, _usual_width([r for r in rows if r.line in sure]))
    chosen = expected.selection or Selection()
    if not chosen.columns:  # The user counts the empty columns too.
        rows = _without_margins(rows, start)
    above, rows = rows[:start], rows[start:]
    gaps = chosen.columns or chosen.skip_missing
    width = _width_with_gaps(rows, lines, separator) if gaps else _usual_width(rows)
    header = _header(name, above, rows, width, separator, quoted=lines[-1][1].startswith('"'))
    if not rows:
        return Sheet(name, header, [])
    header = header or _commented_header(name, comments, rows[0], width)
    if len(header) > 1:  # Files that were joined repeat their header.
        rows = [row for row in rows if cells.is_number(row.cells[0]) or _names(row) != header]
    sheet = Sheet(name, header, rows, separator)
    return _squared(sheet, width, expected) if rows else sheet
