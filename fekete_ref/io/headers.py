"""Telling the titles and the header of a text file from its rows."""

from collections import Counter

from fekete_ref.balls.exact import abbreviated
from fekete_ref.errors import InputError
from fekete_ref.io import cells
from fekete_ref.io.separators import SPACES, Line, split
from fekete_ref.io.sheet import Row, notice

_MEANINGFUL = {"nugget", "nuggets", "id", "value"}


def names_of(row: Row) -> list[str]:
    return [cells.column_name(cell) for cell in row.cells]


def is_header(row: Row) -> bool:
    """Whether a row holds names, or units, where a dash stands for none."""
    unitless = ("", "-", "[-]", "(-)") if len(row.cells) > 1 else ("",)
    return any(row.cells) and all(cells.is_name(cell) or cell in unitless for cell in row.cells)


def _has_no_words(row: Row) -> bool:
    return not (is_header(row) or any(map(cells.is_name, row.cells)))


def usual_width(rows: list[Row]) -> int:
    widths = Counter(len(row.cells) for row in rows)
    return max(widths, key=lambda width: (widths[width], width), default=0)


def first_row(rows: list[Row], width: int) -> int:
    """Where the data begin. A line that may be a mistyped row is one, and is refused later."""
    end = next((k for k, row in enumerate(rows) if _has_no_words(row)), len(rows))
    headers = [k for k in range(end) if is_header(rows[k]) and len(rows[k].cells) == width]
    for k, row in enumerate(rows[:end]):
        above_header = bool(headers) and k < headers[0]
        # Below a header only a setting, such as "eps = 1", is no row.
        prose = cells.is_name(row.cells[0]) and len(row.cells) != width
        title = prose and (not headers or "=" in "".join(row.cells))
        if not (is_header(row) or above_header or title):
            return k
    if end + 1 < len(rows):
        # A date may stand above the header, and pandas numbers the columns that have no names.
        row, below = rows[end], rows[end + 1]
        dated = len(row.cells) < width and not any(map(cells.is_number, row.cells))
        if dated and not headers and is_header(below) and len(below.cells) == width:
            return end + 2
        if row.cells[0] == "" and cells.counts_rows(row.cells[1:]) and below.cells[0] == "0":
            return end + 1
    return end


def commented_header(name: str, comments: list[Line], first: Row, width: int) -> list[str]:
    """numpy.savetxt and gnuplot users write the header as a comment."""
    above = [line for line in comments if line[0] < first.line]
    for number, text in reversed(above):
        marks = [mark for mark in ";,\t" if mark in text.strip()]
        names = names_of(Row(number, split(text, marks[0] if marks else SPACES)))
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


def find_header(
    name: str, above: list[Row], rows: list[Row], width: int, separator: str, quoted: bool
) -> list[str]:
    """The header among the lines above the data. The others are titles, and are reported."""
    numbered = bool(rows) and cells.counts_rows([row.cells[0] for row in rows])

    def fits(row: Row) -> bool:
        names = names_of(row)
        if not (is_header(row) or names[0] == ""):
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
    # R's write.table has no name for its column of row numbers.
    return ([""] if numbered and len(chosen.cells) == width - 1 else []) + names_of(chosen)
