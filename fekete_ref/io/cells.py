"""What one cell of a file holds: a number, a missing or damaged number, or a name."""

import datetime
import re
import unicodedata

# Dashes and full-width forms. Unicode's own normalisation would also turn 10² into 102.
_TO_ASCII = str.maketrans("\u2212\u2013\u2011－＋．０１２３４５６７８９", "----+.0123456789")
_DECIMAL = r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eEdD][+-]?[0-9]+)?"
_NUMBER = re.compile(rf"{_DECIMAL}(?: */ *{_DECIMAL})?")
# Thousands marks that cannot be mistaken for a decimal mark: 1,234.5, 1.234,5, 1,234,567, 1'234.
_GROUPED = re.compile(
    r"[+-]?[1-9][0-9]{0,2}"
    r"(?:([.,])[0-9]{3}(?:(?:\1[0-9]{3})*(?!\1)[.,][0-9]+|(?:\1[0-9]{3})+)"
    r"|(['’\xa0\u202f])[0-9]{3}(?:\2[0-9]{3})*(?:[.,][0-9]+)?)"
)
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")

# Names that head columns and are hardly ever prose.
PLAIN_NAME = re.compile(r"[a-z]_?[0-9]*|f\(x\)|values?|nuggets?|id|index|", re.IGNORECASE)
_UNLETTERED_NAME = re.compile(r"[#%№]|\.\.\.[0-9]+")  # readr's name for an unnamed column is ...1
SPREADSHEET_ERROR = r"#(?:N/A|NV|DIV/0!|[A-Z]+[!?]|##+(?=[,;\t]-?[0-9]))"
_MISSING = re.compile(
    rf"[+-]?(?:nan(?:\(\w*\))?|inf(?:inity)?)|n/?a|null|none|missing|{SPREADSHEET_ERROR}",
    re.IGNORECASE,
)
# What --skip-missing drops. An infinity or a failed formula is a fault, not a gap.
_GAP = re.compile(r"|[+-]?nan(?:\(\w*\))?|n/?a|<na>|null|none|missing|#N/A|#NV", re.IGNORECASE)
# Stands for a workbook's formula that has no saved value. It has the form of an error cell.
UNSAVED_FORMULA = "#FORMULA!"
CALCULATE_FORMULA = (
    "a formula whose value was not saved: open the workbook, recalculate it and save it again"
)
_TIME = r"[0-9]{1,2}:[0-9]{2}(?::[0-9.]+)?(?: ?(?:[AP]M|Z|UTC|[+-][0-9:]+))?"
_DATE = re.compile(
    r"(?:[0-9]{4}-(?:0[1-9]|1[0-2])|[0-9]{1,4}([-/.])(?:[0-9]{1,2}|[A-Za-z]{3})\1[0-9]{1,4})"
    rf"(?:[T ]{_TIME})?|(?:-?[0-9]+ days?,? )?{_TIME}"
)
# A letter for a digit (O.5), a stray letter (q0.5), or a formula.
_MISTYPED = re.compile(
    r"(?=[+-]|.*[0-9])[OolI0-9.,eE+-]+|\w[0-9]+[.,][0-9][0-9eE+-]*|(?:pi|π|sqrt\([0-9.]+\))[0-9*/.]*"
)


def plain(cell: str) -> str:
    """The cell in ASCII, and without marks that can only group thousands."""
    cell = cell.translate(_TO_ASCII)
    grouped = _GROUPED.fullmatch(cell)
    return cell.replace(grouped[1] or grouped[2], "") if grouped else cell


def is_number(cell: str) -> bool:
    """Whether the cell is spelled as a decimal or a fraction, with either decimal mark."""
    return _NUMBER.fullmatch(plain(cell)) is not None


def is_whole(cell: str) -> bool:
    """Whether the cell is 1 to 19 ASCII digits and nothing else, as a row's number would be."""
    return cell.isascii() and cell.isdigit() and len(cell) < 20


def is_datum(cell: str) -> bool:
    """Whether the cell is a number, or stands for one that is missing."""
    return is_number(cell) or is_missing(cell)


def is_missing(cell: str) -> bool:
    """Whether the cell is empty, or says NA, NaN, infinity or a spreadsheet's error."""
    return not cell or _MISSING.fullmatch(cell) is not None


def is_gap(cell: str) -> bool:
    """Whether the cell says that there is no measurement: it is empty, NA or NaN."""
    return _GAP.fullmatch(cell) is not None


def is_date(cell: str) -> bool:
    """Whether this is a date or a time, such as 2019-04-02, 2.4.2019 or 10:30."""
    return _DATE.fullmatch(cell) is not None


def is_compact_date(cell: str) -> bool:
    """Whether this number may be a date spelled YYYYMMDD."""
    if not re.fullmatch(r"(?:1[6-9]|2[01])[0-9]{6}", cell):
        return False
    try:
        datetime.date(int(cell[:4]), int(cell[4:6]), int(cell[6:]))
    except ValueError:
        return False
    return True


def folded(name: str) -> str:
    """A name as it is compared: in lower case, and with each accent joined to its letter."""
    return unicodedata.normalize("NFC", name.strip().casefold())


def column_name(cell: str) -> str:
    """A header's name, in lower case and without its unit: `Nugget (m²)` is `nugget`."""
    return folded(re.sub(r"\s[(\[].*", "", cell))


def is_name(cell: str) -> bool:
    """Whether this is a word, as in a header or a title, and no attempt at a number."""
    if _UNLETTERED_NAME.fullmatch(cell):
        return True
    if is_missing(cell) or _MISTYPED.fullmatch(cell):
        return False
    first = next((character for character in cell if character.isalnum()), "")
    return first.isalpha()


def decimal_mark(cell: str) -> str | None:
    """The decimal mark that this number proves its file to use. 1,234 proves none."""
    cell = plain(cell)
    if _MAYBE_THOUSANDS.fullmatch(cell) or not _NUMBER.fullmatch(cell):
        return None
    return next((mark for mark in ".," if mark in cell), None)


def grouping_mark(cell: str) -> str | None:
    """The point or comma that this number proves its file to put between thousands."""
    grouped = _GROUPED.fullmatch(cell.translate(_TO_ASCII))
    return grouped[1] if grouped else None


def doubtful_mark(cell: str) -> str | None:
    """The mark in a number such as 1,234, which may be decimal or may group thousands."""
    return cell[-4] if _MAYBE_THOUSANDS.fullmatch(plain(cell)) else None


def counts_rows(column: list[str]) -> bool:
    """Whether a column runs 0, 1, 2, … or 1, 2, 3, …"""
    return any(all(cell == str(k) for k, cell in enumerate(column, first)) for first in (0, 1))
