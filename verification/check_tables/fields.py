"""Strict readers of JSON values. Each returns a typed value, or says what is wrong with it."""

import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import TypeVar

from .verdicts import Unknown, Wrong

Typed = TypeVar("Typed")
# A reader takes a JSON value, and the name by which a message calls it.
Reader = Callable[[object, str], Typed]

# fekete-ref takes no number beyond these, so no table holds one.
LONGEST_NUMBER = 25_000
LARGEST_EXPONENT = 10_000

_WHOLE = r"(?:0|[1-9][0-9]*)"
_DECIMAL = re.compile(rf"-?{_WHOLE}(?:\.[0-9]+)?(?:e(?P<exponent>[+-]?[0-9]+))?")
_FRACTION = re.compile(rf"(?P<top>-?{_WHOLE})/(?P<bottom>[1-9][0-9]*)")
_LONGEST_QUOTATION = 60


class Fields:
    """A JSON object that is read key by key. `noun` is what a message calls one of its keys."""

    def __init__(self, value: object, name: str, noun: str) -> None:
        if not isinstance(value, dict):
            raise Wrong(f"{name} must be an object")
        self._unread = dict(value)
        self._noun = noun

    def required(self, key: str, read: Reader[Typed]) -> Typed:
        if key not in self._unread:
            raise Wrong(f"the {self._noun} {key} is missing")
        return read(self._unread.pop(key), key)

    def optional(self, key: str, read: Reader[Typed]) -> Typed | None:
        """None if the key is absent. A JSON null does not count as absent."""
        return self.required(key, read) if key in self._unread else None

    def unread_keys(self) -> set[str]:
        return set(self._unread)

    def require_all_read(self) -> None:
        """A key that nothing has read could change the question unnoticed."""
        if self._unread:
            raise Wrong(f"the {self._noun} {quoted(min(self._unread))} is unknown")


def quoted(text: str) -> str:
    """A file's text for a message: short, on one line, and in ASCII."""
    if len(text) > _LONGEST_QUOTATION:
        return ascii(text[:_LONGEST_QUOTATION]) + "..."
    return ascii(text)


def spelled(value: object) -> str:
    """A string or an integer as an id has it. Anything else gives a mark that no id may hold."""
    return str(value) if isinstance(value, str | int) else "?"


def read_text(value: object, name: str) -> str:
    if not isinstance(value, str):
        raise Wrong(f"{name} must be a string")
    return value


def read_flag(value: object, name: str) -> bool:
    if not isinstance(value, bool):
        raise Wrong(f"{name} must be true or false")
    return value


def read_number(value: object, name: str) -> Fraction:
    """The exact value of a string that holds a decimal, or p/q."""
    text = read_text(value, name)
    if len(text) > LONGEST_NUMBER:
        raise Wrong(f"{name} is longer than {LONGEST_NUMBER} characters")
    # Digits go through Decimal, because `int` refuses more than a few thousand of them.
    if fraction := _FRACTION.fullmatch(text):
        return Fraction(Decimal(fraction["top"])) / Fraction(Decimal(fraction["bottom"]))
    decimal = _DECIMAL.fullmatch(text)
    if decimal is None:
        raise Wrong(f"{name} is not a number: {quoted(text)}")
    if abs(Decimal(decimal["exponent"] or 0)) > LARGEST_EXPONENT:
        raise Wrong(f"the exponent of {name} is beyond {LARGEST_EXPONENT}")
    return Fraction(Decimal(text))


def read_positive(value: object, name: str) -> Fraction:
    number = read_number(value, name)
    if number <= 0:
        raise Wrong(f"{name} must be positive")
    return number


def read_nonnegative(value: object, name: str) -> Fraction:
    number = read_number(value, name)
    if number < 0:
        raise Wrong(f"{name} must not be negative")
    return number


def integer(least: int, most: int) -> Reader[int]:
    """A reader of JSON integers. Below `least` is wrong. Above `most` is only too large."""

    def read(value: object, name: str) -> int:
        # To `isinstance`, true and false are integers too.
        if type(value) is not int or value < least:
            raise Wrong(f"{name} is not an integer of at least {least}")
        if value > most:
            raise Unknown(f"{name} above {most}")
        return value

    return read


def known_word(*known: str) -> Reader[str]:
    """A reader of these strings. Another string may be right, but is unknown here."""

    def read(value: object, name: str) -> str:
        word = read_text(value, name)
        if word not in known:
            raise Unknown(f"the {name} {quoted(word)}")
        return word

    return read


def list_of(read_entry: Reader[Typed], length: int | None = None) -> Reader[list[Typed]]:
    """A reader of lists that are not empty, and have this length if one is given."""

    def read(value: object, name: str) -> list[Typed]:
        if not isinstance(value, list) or not value:
            raise Wrong(f"{name} must be a list that is not empty")
        if length is not None and len(value) != length:
            raise Wrong(f"the length of {name} must be {length}, not {len(value)}")
        return [read_entry(entry, f"{name}[{k}]") for k, entry in enumerate(value)]

    return read


def or_null(read_other: Reader[Typed]) -> Reader[Typed | None]:
    """The same reader, which also takes null."""

    def read(value: object, name: str) -> Typed | None:
        return None if value is None else read_other(value, name)

    return read
