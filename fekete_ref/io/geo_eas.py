"""Geo-EAS files, as GSLIB writes them: a title, the number of columns, a line for each name."""

import re

from fekete_ref.certified.arithmetic.exact import abbreviated
from fekete_ref.errors import InputError
from fekete_ref.io import cells
from fekete_ref.io.comments import comment_text, split_off_comments
from fekete_ref.io.expectation import Expected
from fekete_ref.io.separators import SPACES, split, words
from fekete_ref.io.sheet import Row, Sheet, notice, require_width

# After the count, GSLIB's gridded output has the number of cells on each axis, and more.
_COUNT = re.compile(
    r"\s*([1-9][0-9]{0,3})(?:((?:[\s,]+[0-9]+){3}(?:\s.*)?)|\s+[^\d\s.+-].*|[\s,;]*)"
)
_FIRST_COORDINATE = re.compile(r"x|east|lon|utm")


def _is_label(text: str) -> bool:
    """Whether a line can name a column, as `Au g/t` does, and is no row."""
    pieces = words(text)
    return any(map(cells.is_name, pieces)) and not cells.is_number(pieces[0])


def _name(label: str) -> str:
    """The original format has a column's unit after its name, which spaces pad."""
    return cells.column_name(re.split(r"\s\s|\t", label.strip(' \t,;"'))[0])


def is_geo_eas(text: str) -> bool:
    """Whether the text has this layout, which no other table has unless it is mistyped."""
    title, second, rest = [*text.split("\n", 2), "", ""][:3]
    count = _COUNT.fullmatch(second)
    if count is None or (words(title) and all(map(cells.is_number, words(title)))):
        return False
    *labels, body = rest.split("\n", int(count[1]))
    first = words(body.lstrip().partition("\n")[0])
    if len(labels) < int(count[1]) or not first or not all(map(_is_label, labels)):
        return False
    if all(comment_text(label) != label for label in labels):
        return False
    # A column of numbers below its name may have a word in its second row.
    if len(labels) == 1 and (len(first) > 1 or cells.PLAIN_NAME.fullmatch(title.strip() or "?")):
        return False
    return cells.is_datum(first[0]) or comment_text(first[0]) != first[0]


def read_geo_eas(text: str, name: str, expected: Expected) -> Sheet:
    """The table of a text that `is_geo_eas`. Spaces or commas separate its cells."""
    title, second, *rest = text.split("\n")
    width = int(words(second)[0])
    header = [_name(label) for label in rest[:width]]
    count = _COUNT.fullmatch(second)
    gridded = count and count[2] and not any(map(_FIRST_COORDINATE.match, header))
    chosen = expected.selection is not None and expected.selection.columns
    if gridded and not (chosen or expected.values_only):
        raise InputError(
            f"{name} is a GSLIB grid, whose rows have no coordinates: add them, as its program "
            "addcoord does, or give the file to --values-file"
        )
    notice(f"{name} is read as Geo-EAS, with the title {abbreviated(title.strip())}")
    body = [(k, line) for k, line in enumerate(rest[width:], width + 3) if words(line)]
    spaced = [(k, line.replace(",", " ")) for k, line in body]
    lines, _ = split_off_comments(name, spaced, SPACES, labels=False)
    rows = [Row(number, split(line, SPACES)) for number, line in lines]
    require_width(name, "line", rows, width, "the header")
    return Sheet(name, header, rows, SPACES)
