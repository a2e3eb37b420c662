"""Telling the titles and the header of a text file from its rows."""

import re

from fekete_ref.certified.arithmetic.exact import abbreviated
from fekete_ref.errors import InputError
from fekete_ref.io import cells
from fekete_ref.io.comments import comment_cells, comment_text
from fekete_ref.io.separators import SPACES, Line, split
from fekete_ref.io.sheet import Row, notice

_QUOTED_THEN_BARE_NUMBER = re.compile(r'(?:"[^"]*"[\s,;])+-?[0-9N]')
_MEANINGFUL = {"nugget", "nuggets", "id", "value"}


def names_of(row: Row) -> list[str]:
    """The cells of a row as the names of columns."""
    return [cells.column_name(cell) for cell in row.cells]


def _is_header(row: Row) -> bool:
    """Whether a row holds names, or units, where a dash stands for none."""
    unitless = ("", "-", "[-]", "(-)") if len(row.cells) > 1 else ("",)
    return any(row.cells) and all(cells.is_name(cell) or cell in unitless for cell in row.cells)


def _has_no_words(row: Row) -> bool:
    return not (_is_header(row) or any(map(cells.is_name, row.cells)))


def first_row(rows: list[Row], width: int) -> int:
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


def _names_in_comment(comment: Line, separator: str) -> list[str]:
    """The names in a comment, which need not be separated as the rows are."""
    number, text = comment
    marks = [mark for mark in ";,\t" if mark in comment_text(text).strip()]
    if separator in marks and len(found := comment_cells(text, separator)) > 1:
        return names_of(Row(number, found))
    return names_of(Row(number, split(comment_text(text), marks[0] if marks else SPACES)))


def commented_names(above: list[Line], width: int, separator: str) -> list[str]:
    """The words of the last comment above the rows, if there is one for each column."""
    names = _names_in_comment(above[-1], separator) if above else []
    return names if len(names) == width and _is_header(Row(0, names)) else []


def commented_header(name: str, above: list[Line], width: int, separator: str) -> list[str]:
    """The header among the comments above the rows, as numpy.savetxt and gnuplot users write it.

    A line that is separated as the rows are is one too: `#,east,north` or `% clay,x,z`.
    """
    for comment in reversed(above):
        number, text = comment
        names = _names_in_comment(comment, separator)
        if len(names) != width:
            continue
        if all(map(cells.PLAIN_NAME.fullmatch, names)):
            return names
        separated = separator != SPACES and separator in comment_text(text)
        prose = ", " in text and any(" " in word for word in names)
        if separated and not prose and names == commented_names(above, width, separator):
            return names
        if "nugget" in names:
            raise InputError(
                f"{name}, line {number}: this comment may be a header with a nugget column: "
                "remove its comment mark if it is, and reword it if not"
            )
    return []


def _are_row_names(rows: list[Row], last_line: str) -> bool:
    """Whether the first column counts the rows, or has distinct labels that are quoted as by R."""
    column = [row.cells[0] for row in rows]
    quoted = _QUOTED_THEN_BARE_NUMBER.match(last_line) and len(set(column)) == len(column)
    return bool(rows) and (cells.counts_rows(column) or bool(quoted))


def notice_short_header(name: str, above: list[Line], rows: list[Row], separator: str) -> None:
    """Names for all columns but one, in a title or a comment, suggest that one numbers the rows."""
    column = [row.cells[0] for row in rows]
    if not above or not all(map(cells.is_whole, column)) or len(set(column)) < len(column):
        return
    names = _names_in_comment(above[-1], separator)
    if len(names) == len(rows[0].cells) - 1 > 1 and all(map(cells.is_name, names)):
        notice(
            f"{name}, line {above[-1][0]} is not used as the header, for it has a name too few; "
            "if column 1 only numbers the rows, head it 'index'"
        )


def find_header(
    name: str, above: list[Row], rows: list[Row], width: int, separator: str, last_line: str
) -> list[str]:
    """The header among the lines above the data. The others are titles, and are reported."""
    quoted = last_line.startswith('"')

    def fits(row: Row) -> bool:
        names = names_of(row)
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
            bool(_MEANINGFUL.intersection(names_of(row))),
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
    # R's write.table has no name for its column of row names.
    unnamed = len(chosen.cells) == width - 1 and _are_row_names(rows, last_line)
    return ([""] if unnamed else []) + names_of(chosen)
