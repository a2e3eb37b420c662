"""Telling a comment from a cell that holds its mark, as `Well #2` and `% clay` do."""

import re
from collections.abc import Sequence

from fekete_ref.io import cells
from fekete_ref.io.separators import SPACES, Line, find_separator, numeric_lines, split, words
from fekete_ref.io.sheet import Row, notice, numbered, usual_width

# A spreadsheet's #N/A is a missing value, not a comment.
_MARK = rf"(?!{cells.SPREADSHEET_ERROR})(?:#+|%+|!|//)"
_LEADING = re.compile(rf'\s*"?{_MARK}')
_TRAILING = re.compile(rf"(?<=\s)(?!%\s*(?:$|[,;\t])){_MARK}")
_MARKED_LABEL = re.compile(r"[#%][^#%\s].*")
_SEPARATOR_BEFORE_NUMBER = re.compile(r"([,;|\t] *)[+-]?[.,]?[0-9]")
_ANY_SEPARATOR = re.compile(r"[,;|\t]")
_MOST_MARKS = 20  # Each one that is tried splits its line again.


def comment_text(text: str) -> str:
    """A line or a cell without the comment mark at its start."""
    mark = _LEADING.match(text)
    return text[mark.end() :] if mark else text


def comment_cells(text: str, separator: str) -> list[str]:
    """The cells that a comment would have as a line of the table."""
    if separator == SPACES:
        return split(comment_text(text), separator)
    first, *others = split(text, separator) or [""]
    return [comment_text(first).strip(), *others]


def _marks(text: str) -> list[re.Match[str]]:
    return [] if '"' in text else list(_TRAILING.finditer(text))[:_MOST_MARKS]


def _only_numbers(text: str) -> bool:
    return bool(pieces := text.split()) and all(map(cells.is_number, pieces))


def _seems_in_label(before: str, after: str) -> bool:
    """Whether a mark between these texts stands in a word, and the row goes on after it."""
    *earlier, cell = (piece.strip() for piece in _ANY_SEPARATOR.split(before))
    later = _SEPARATOR_BEFORE_NUMBER.search(after)
    if later is None or (_only_numbers(cell) if cell else after.startswith(" ")):
        return False
    return later[1] in before if earlier else sum(map(cells.is_number, cell.split())) < 2


def _likely_cut(text: str) -> str:
    """The line without its comment, as far as the line alone shows where that starts."""
    for mark in _marks(text):
        if not _seems_in_label(text[: mark.start()], text[mark.end() :]):
            return text[: mark.start()].rstrip(" ")
    return text


def _holds_numbers(text: str) -> bool:
    return any(map(cells.is_number, words(text)))


def _table_shape(lines: list[Line], separator: str | None) -> tuple[str, int]:
    """The separator and the number of columns, from the lines that are least in doubt."""
    cut = [(number, _likely_cut(text)) for number, text in lines]
    unmarked = [line for line in lines if not _marks(line[1]) and _holds_numbers(line[1])]
    # Two, because one may be a title such as "Run 3".
    data = numeric_lines(unmarked if len(unmarked) > 1 else cut)
    separator = separator or find_separator(data)
    width = usual_width([Row(number, split(text, separator)) for number, text in data])
    above = [split(text, separator) for number, text in cut if number < data[0][0]]
    headers = [names for names in above if all(map(cells.is_name, names))]
    # Where spaces separate, any title looks like a header. Elsewhere rows may end in empty cells.
    if headers and (separator != SPACES or len(unmarked) < 2):
        width = max(width, len(headers[-1]))
    return separator, width


def _without_comment(text: str, separator: str, width: int) -> str:
    """The line up to its first mark, unless the table's cells go on beyond that mark."""
    marks = _marks(text)
    readings = [*(text[: mark.start()].rstrip() for mark in marks), text]
    if not marks or len(split(readings[0], separator)) >= width:
        return readings[0]
    if separator == SPACES:
        in_cell = not (_holds_numbers(readings[0]) and text[marks[0].end() :].startswith(" "))
    else:
        in_cell = not _only_numbers(text[: marks[0].start()].split(separator)[-1])
    for reading in readings[1:] if in_cell else ():
        found = split(reading, separator)
        is_row = any(map(cells.is_number, found)) and (separator != SPACES or _fits(found))
        if len(found) == width and (is_row or all(map(cells.is_name, found))):
            return reading
        if len(found) < width and is_row and separator != SPACES:
            return reading  # Its last cells are empty.
    return readings[0]


def _fits(found: Sequence[str]) -> bool:
    """Whether words that spaces separate can be a row: a title such as `Run #3 of 4` is none."""
    return 2 * sum(map(cells.is_number, found)) > len(found)


def _is_like_rows(found: Sequence[str], width: int, numeric: Sequence[int]) -> bool:
    """Whether these cells have numbers, or gaps, in the columns where the table has numbers."""
    entries = [found[k] if k < len(found) else "" for k in numeric]
    filled = any(map(cells.is_number, entries))
    return len(found) <= width and filled and all(map(cells.is_datum, entries))


def _marked_rows(
    name: str, lines: list[Line], comments: list[Line], shape: tuple[str, int], labels: bool
) -> list[Line]:
    """The lines that begin with a mark and are rows. Rows that are commented out get a notice."""
    separator, width = shape
    rows = [split(text, separator) for _, text in lines if _holds_numbers(text)]
    rows = [row for row in rows if row and 2 * len(row) > width]
    numeric = [
        k
        for k in range(width)
        if 2 * sum(k < len(row) and cells.is_number(row[k]) for row in rows) > len(rows)
    ]
    labels = labels and 0 not in numeric and not any(cells.is_date(row[0]) for row in rows)
    if not rows:
        numeric = [width - 1]
    kept, left_out = [], []
    for number, text in comments:
        bare = _without_comment(text.lstrip(), separator, width)
        found = split(bare, separator) or [""]
        complete = len(found) > max(numeric, default=0) and _is_like_rows(found, width, numeric)
        if labels and complete and _MARKED_LABEL.fullmatch(found[0]):
            kept.append((number, bare))
        elif _is_like_rows(comment_cells(bare, separator), width, numeric):
            left_out.append(number)
    if kept:
        notice(
            f"{name}: the mark that begins {numbered('line', [number for number, _ in kept])} is "
            "read as part of a label; a space after it would start a comment"
        )
    notice_commented_rows(name, left_out)
    return kept


def notice_commented_rows(name: str, lines: Sequence[int]) -> None:
    """Count the rows that a comment mark leaves out."""
    if lines:
        count = "1 row that is" if len(lines) == 1 else f"{len(lines)} rows that are"
        notice(f"{name}: skipped {count} commented out: {numbered('line', lines)}")


def split_off_comments(
    name: str, lines: list[Line], separator: str | None = None, labels: bool = True
) -> tuple[list[Line], list[Line]]:
    """The table's lines without their comments, and the lines that are only comments.

    `labels` says that a row may begin with a label such as `#2`.
    """
    comments = [line for line in lines if _LEADING.match(line[1])]
    content = [line for line in lines if not _LEADING.match(line[1])]
    if not content or not (comments or any(_marks(text) for _, text in content)):
        return content, comments
    shape = _table_shape(content, separator)
    content = [(number, _without_comment(text, *shape)) for number, text in content]
    rows = dict(_marked_rows(name, content, comments, shape, labels))
    return sorted([*content, *rows.items()]), [line for line in comments if line[0] not in rows]
