"""The values that a record stores, and their comparison with enclosures of the true ones."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from typing import TypeAlias

from .arithmetic import Ball, Enclosure
from .fields import LONGEST_NUMBER, quoted, read_text
from .verdicts import Wrong

_EXPONENT = r"(e-?[0-9]{1,9})"
_SPELLINGS = {
    "mid": re.compile(rf"0|-?([1-9][0-9]*(\.[0-9]+)?|0\.0*[1-9][0-9]*){_EXPONENT}?"),
    "rad": re.compile(rf"0|5{_EXPONENT}"),
    "double": re.compile(r"-?(inf|[0-9]+(\.[0-9]+)?(e[+-][0-9]+)?)"),
}
_OVERFLOW = 2**1024 - 2**970  # From here on, the nearest double is infinite.


@dataclass(frozen=True)
class StoredNumber:
    """What a table claims of a real number.

    `mid` is the number, rounded to the digits shown. `rad` is half a unit of the last of them, or
    0 for an exact zero. `double` is the nearest binary64 number, as Python prints it.
    """

    mid: Decimal
    rad: Decimal
    double: str

    @property
    def digits(self) -> int:
        return len(self.mid.as_tuple().digits)


# Besides numbers there are flags, labels, and None for a value that is not defined.
StoredValue: TypeAlias = "StoredNumber | bool | str | Sequence[StoredValue] | None"
TrueValue: TypeAlias = "Ball | Enclosure | bool | str | Sequence[TrueValue] | None"


def read_stored_number(value: object, name: str) -> StoredNumber:
    if not isinstance(value, dict) or set(value) != set(_SPELLINGS):
        raise Wrong(f"{name} must have exactly the keys mid, rad and double")
    for part, spelling in _SPELLINGS.items():
        text = read_text(value[part], f"{part} of {name}")
        if len(text) > LONGEST_NUMBER or not spelling.fullmatch(text):
            raise Wrong(f"{part} of {name} is malformed: {quoted(text)}")
    return StoredNumber(Decimal(value["mid"]), Decimal(value["rad"]), value["double"])


def most_digits(stored: StoredValue) -> int:
    """The significant digits of the longest number in a value."""
    if isinstance(stored, StoredNumber):
        return stored.digits
    if isinstance(stored, list):
        return max(map(most_digits, stored))
    return 0


def is_decided(name: str, stored: StoredValue, true: TrueValue) -> bool:
    """True if the value is proved right, and False if that is open. Raises Wrong if it is wrong."""
    if isinstance(stored, list) and isinstance(true, list):
        decided = []
        for k, (stored_entry, true_entry) in enumerate(zip(stored, true, strict=True)):
            decided.append(is_decided(f"{name}[{k}]", stored_entry, true_entry))
        return all(decided)
    if isinstance(stored, StoredNumber) and isinstance(true, Ball):
        return _is_number_decided(name, stored, true.ends())
    if isinstance(stored, StoredNumber) and isinstance(true, Enclosure):
        return _is_number_decided(name, stored, true)
    if stored != true:
        raise Wrong(f"{name} is wrong")
    return True


def _is_number_decided(name: str, stored: StoredNumber, true: Enclosure) -> bool:
    """Lemma: rounding is monotone, so the true value rounds to something between what the ends of
    its enclosure round to. If they round alike, then that is its rounding."""
    lowest = _nearest_decimal(true.low, stored.digits)
    highest = _nearest_decimal(true.high, stored.digits)
    mid_is_possible = lowest <= stored.mid <= highest
    if not mid_is_possible or stored.rad != _half_a_unit(stored.mid):
        raise Wrong(f"mid or rad of {name} is wrong")

    double = _nearest_double(true.low)
    double_is_known = double == _nearest_double(true.high)
    if double_is_known and stored.double != double:
        raise Wrong(f"double of {name} is wrong")
    return lowest == highest and double_is_known


def _nearest_decimal(value: Fraction, digits: int) -> Decimal:
    """The standard library rounds a quotient of integers correctly."""
    context = Context(digits, ROUND_HALF_EVEN, MIN_EMIN, MAX_EMAX)
    return context.divide(value.numerator, value.denominator)


def _half_a_unit(mid: Decimal) -> Decimal:
    if mid == 0:
        return Decimal(0)
    last_place = int(mid.as_tuple().exponent)
    return Decimal(f"5e{last_place - 1}")


def _nearest_double(value: Fraction) -> str:
    if abs(value) >= _OVERFLOW:
        return repr(math.inf if value > 0 else -math.inf)
    return repr(float(value))
