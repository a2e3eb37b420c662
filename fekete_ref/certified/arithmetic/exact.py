"""Users' numbers as exact rationals."""

import datetime
import math
import numbers
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Protocol

import numpy as np
from flint import arb, fmpq, fmpz

from fekete_ref import limits
from fekete_ref.errors import InputError


class _MpmathNumber(Protocol):
    _mpf_: Any


Number = int | float | str | Fraction | Decimal | fmpz | fmpq | arb | np.number[Any] | _MpmathNumber
# One number for all axes or nodes, or one for each.
Numbers = Number | Iterable[Number]

DATES_HAVE_NO_UNIT = "a date or a time has no unit, so convert it to a number, such as days"

_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eEdD]([+-]?)([0-9]+))?")
_BINARY_EXPONENT = 4 * limits.EXPONENT  # A decimal digit is less than 4 bits.


def abbreviated(value: object) -> str:
    """A user's value, quoted and short enough for a message."""
    if isinstance(value, int) and value.bit_length() > 128:
        return f"an integer of {value.bit_length()} bits"
    text = repr(value)
    return text if len(text) <= 50 else f"{text[:40]}..."


def _decimal(text: str, given: str, name: str) -> fmpq:
    match = _DECIMAL.fullmatch(text.strip())
    if match is None:
        raise InputError(f"{name} must be a number such as 2, 0.5 or 1/3, not {abbreviated(given)}")
    sign, integer, fraction, exponent_sign, exponent = match.groups("")
    size = fmpz(exponent or 0)
    if size > limits.EXPONENT:
        raise InputError(
            f"the exponent of {name}, {abbreviated(given)}, is past the limit of {limits.EXPONENT}"
        )
    power = int(-size if exponent_sign == "-" else size) - len(fraction)
    value = fmpz(integer + fraction) * fmpq(10) ** power
    return -value if sign == "-" else value


def parse_number(text: str, name: str = "the value") -> fmpq:
    """The exact value of a decimal (`0.1`, `1e-3`, `1.0D-01`) or a fraction (`1/3`)."""
    if len(text) > limits.NUMBER_LENGTH:
        raise InputError(f"{name} is longer than the limit of {limits.NUMBER_LENGTH} characters")
    top, slash, bottom = text.replace("\N{MINUS SIGN}", "-").partition("/")
    value = _decimal(top, text, name)
    if not slash:
        return value
    divisor = _decimal(bottom, text, name)
    if divisor == 0:
        raise InputError(f"{name}, {abbreviated(text)}, divides by zero")
    return value / divisor


def _rational(value: Any, name: str) -> fmpq | None:
    if isinstance(value, fmpq | fmpz):
        return fmpq(value)
    if isinstance(value, float):  # The common case, ahead of the slower tests.
        return fmpq(*value.as_integer_ratio()) if math.isfinite(value) else None
    if isinstance(value, str | Decimal):
        return parse_number(str(value), name)
    if isinstance(value, bool):
        return None
    # NumPy counts its durations among the integers.
    times = datetime.date | datetime.time | datetime.timedelta
    if isinstance(value, times) or getattr(getattr(value, "dtype", None), "kind", "") in ("M", "m"):
        raise InputError(f"{name} is {abbreviated(str(value))}: {DATES_HAVE_NO_UNIT}")
    if hasattr(value, "_mpf_") and callable(value):
        raise InputError(
            f"{name} must be a finite, exact real number, but {abbreviated(value)} follows "
            "mpmath's precision: fix its digits first, as with mpmath.mpf"
        )
    if isinstance(value, numbers.Rational):
        return fmpq(int(value.numerator), int(value.denominator))
    if hasattr(value, "_mpf_"):
        ball = arb(value)
        if not (ball.is_finite() and ball.is_exact()):
            return None
        if abs(ball.man_exp()[1]) > _BINARY_EXPONENT + ball.bits():
            raise InputError(f"the exponent of {name} is past the limit of {limits.EXPONENT}")
        return ball.fmpq()
    try:
        return fmpq(*map(int, value.as_integer_ratio()))
    except (AttributeError, OverflowError, TypeError, ValueError):
        return None


def exact(value: Number, name: str = "the value") -> fmpq:
    """The exact value of a number. A float stands for its binary value, a string for itself."""
    result = _rational(value, name)
    if result is None:
        raise InputError(f"{name} must be a finite, exact real number, not {abbreviated(value)}")
    if result.height_bits() > _BINARY_EXPONENT + 4 * limits.NUMBER_LENGTH:
        raise InputError(f"{name} is longer than the limit of {limits.NUMBER_LENGTH} digits")
    return result


def whole_number(value: Number, name: str, least: int, most: int) -> int:
    """An integer between two limits."""
    number = exact(value, name)
    if number.q != 1 or number < least:
        raise InputError(
            f"{name} must be a whole number of at least {least}, not {abbreviated(value)}"
        )
    if number > most:
        raise InputError(f"{name} = {abbreviated(value)} is past the limit of {most}")
    return int(number.p)


def as_fraction(value: fmpq) -> Fraction:
    """The same rational as a `Fraction` of Python's own integers."""
    return Fraction(int(value.p), int(value.q))


def exact_text(value: fmpq) -> str:
    """The shortest of `0.25`, `1e-30` and `1/3` that `parse_number` reads back exactly."""
    places = int(value.q.bit_length())
    scaled = value * fmpq(10) ** places
    if scaled.q != 1 or value == 0:
        return str(value)
    digits = str(scaled.p)
    significant = digits.rstrip("0")
    number = Decimal(f"{significant}e{len(digits) - len(significant) - places}")
    plain = -7 < number.adjusted() < 21
    return format(number, "f" if plain else "e").replace("e+", "e")


def are_rationals(found: Sequence[object], count: int) -> bool:
    """Whether this is a list or a tuple of `count` exact rationals."""
    sized = isinstance(found, list | tuple) and len(found) == count
    return sized and all(isinstance(x, fmpq) for x in found)
