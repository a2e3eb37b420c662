"""Which character separates the cells of a text file, and when a comma is a decimal mark."""

import csv
import re

from fekete_ref.certified.arithmetic.exact import abbreviated
from fekete_ref.errors import InputError
from fekete_ref.io import cells

SPACES = " "

Line = tuple[int, str]

_SAMPLE = 1000  # The lines that decide the separator.
_ONE_DECIMAL_COMMA = re.compile(r"[+-]?[0-9]+(?:,[0-9]+)?(?:[eEdD][+-]?[0-9]+)?")
# Nobody writes the integers −0 or 05.
_SPLIT_DECIMAL = re.compile(r"(?:^|,)-0,[0-9]|[0-9],0[0-9]")
# A comma that can be no decimal mark: beside a space or a word, in a line with a decimal point,
# after a time or a label such as #2, or one of two in a word that has no thousands to group.
_SEPARATING_COMMA = (
    r",\s|\s,|,[^0-9]|^[^.]*\..*,|(?:[^\W\d]|:[0-9]{2}|#[0-9]+),|,(?![0-9]{3},[0-9]{3})[^\s,]*,"
)
_QUOTED = re.compile(r'"[^"]*"')


def words(text: str) -> list[str]:
    """The pieces of a line, whatever its separator is."""
    return re.findall(r"""[^\s,;|"']+""", text)


def split(text: str, separator: str) -> list[str]:
    """The cells of a line, without quotes, padding, or empty cells at the end."""
    if separator == SPACES:
        pieces = re.findall(r'"[^"]*"|\S+', text.rstrip("; \t"))
    elif '"' in text and len(text) < csv.field_size_limit():
        pieces = next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    else:
        pieces = text.rstrip("; ").split(separator)
    pieces = [piece.strip().strip("\"'“”").strip() for piece in pieces]
    while pieces and not pieces[-1]:
        pieces.pop()
    return pieces


def numeric_lines(lines: list[Line]) -> list[Line]:
    """The lines that are surely data, since a title may hold any punctuation."""
    for test in (all, any):
        found = [line for line in lines if test(map(cells.is_number, words(line[1])))]
        if found:
            return found
    return lines


def _tabs_separate(texts: list[str]) -> bool:
    """Whether each tab ends a cell. Tabs that only align columns count as spaces."""
    if len({text.count("\t") for text in texts}) > 1:
        return False
    pieces = (piece.split() for text in texts for piece in text.split("\t"))
    return not any(len(piece) > 1 and all(map(cells.is_number, piece)) for piece in pieces)


def find_separator(lines: list[Line]) -> str:
    """The separator that the first lines suggest: a semicolon, bar, tab or comma, or SPACES."""
    texts = [_QUOTED.sub("0", text).rstrip("; ") for _, text in lines[:_SAMPLE]]

    def most(pattern: str) -> bool:
        return 2 * sum(re.search(pattern, text) is not None for text in texts) >= len(texts)

    for separator in ";|":
        if most(re.escape(separator)):
            return separator
    if most(r"\S\t+ *[^\s,]") and not most(r",\t"):
        return "\t" if _tabs_separate(texts) else SPACES
    # In "0,5 1,5" the commas are decimal: a separating comma would stand at the gap.
    if most(r"^\s*[^\s,]+(?:,[0-9]\S*)?(?<!,)\s+[^\s,/]") and not most(_SEPARATING_COMMA):
        return SPACES
    return "," if any("," in text for text in texts) else SPACES


def commas_are_decimal(
    name: str, lines: list[Line], header: list[str], columns: int | None, several: bool
) -> bool:
    """Whether lines such as `0,5` hold one number each. Refuses those that read both ways.

    `columns` is the width that the caller expects, and `several` says that it exceeds one.
    """
    # Each part on its own, or the three numbers 1,234,567 would become one.
    parts = ((line, text.strip().rstrip(";").split(",")) for line, text in lines)
    texts = [(line, ",".join(map(cells.plain, pieces))) for line, pieces in parts]
    if any("." in text or '"' in text for _, text in texts):
        return False
    telling = [(line, text) for line, text in texts if _SPLIT_DECIMAL.search(text)]
    if not several and len(header) < 2 and all(_ONE_DECIMAL_COMMA.fullmatch(t) for _, t in texts):
        if telling or (columns in (None, 1) and any("," not in text for _, text in texts)):
            return True
        if columns is not None and (columns > 1 or len(texts) > 1):
            return columns == 1
        if header == ["x"]:
            return True
        line, text = texts[0]
        raise InputError(
            f"{name}, line {line}: {abbreviated(text)} is one number with a decimal comma or two "
            "numbers: write a decimal point, or a space after a comma that separates"
        )
    doubtful = telling or [(n, t) for n, t in texts if ", " in t and re.search("[0-9],[0-9]", t)]
    if doubtful and len(header) != len(split(doubtful[0][1], ",")):
        line, text = doubtful[0]
        raise InputError(
            f"{name}, line {line}: {abbreviated(text)} seems to have decimal commas and no other "
            "separator: separate the numbers with semicolons, or write decimal points"
        )
    return False
