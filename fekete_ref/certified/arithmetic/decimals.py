"""The digits that a finished ball proves, for `format`, `round` and comparisons.

Rounding is monotone, so where both ends of an enclosure round alike, the true value does too.
Rounding `mid` again would not do: 0.1249 is 0.125 to three digits, and 0.12 to two.
"""

import math
import re
from collections.abc import Callable
from decimal import (
    MAX_EMAX,
    MAX_PREC,
    MIN_EMIN,
    ROUND_CEILING,
    ROUND_FLOOR,
    ROUND_HALF_EVEN,
    Context,
    Decimal,
    InvalidOperation,
)

from fekete_ref.errors import InputError, UndecidedError

_LONGEST = 10**6  # Digits of a number in fixed-point notation, so that none fills the memory.
_SPEC = re.compile(
    r"(?:(?P<fill>.)?(?P<align>[<>=^]))?(?P<sign>[-+ ]?)(?P<keep>#?)(?P<zero>0?)"
    r"(?P<width>[0-9]{0,6})(?P<group>[,_]?)(?:\.(?P<precision>[0-9]{1,6}))?(?P<kind>[eEfFgG%]?)",
    re.DOTALL,
)


def context(digits: int = MAX_PREC, rounding: str = ROUND_HALF_EVEN) -> Context:
    """A context that owes nothing to the caller's. By default it is exact."""
    return Context(digits, rounding, MIN_EMIN, MAX_EMAX, 1, 0, [], [InvalidOperation])


class Enclosure:
    """A ball's exact ends, `low` and `high`, narrowed to what rounds to its double."""

    def __init__(self, mid: str, rad: str, double: float | None) -> None:
        self.text, self.rounded = f"{mid} +/- {rad}", double is not None
        try:
            self.mid, radius = Decimal(mid, context()), Decimal(rad, context())
        except InvalidOperation:
            raise InputError(f"the exponent of {mid} is too large for this: use to_arb") from None
        digits = len(mid) + len(rad) + 20
        self.low = context(digits, ROUND_FLOOR).subtract(self.mid, radius)
        self.high = context(digits, ROUND_CEILING).add(self.mid, radius)
        if double is not None and math.isfinite(double):
            exactly, here = context(), Decimal.from_float(double)
            below, above = (
                exactly.multiply(exactly.add(here, Decimal.from_float(neighbour)), Decimal("0.5"))
                for neighbour in (math.nextafter(double, end) for end in (-math.inf, math.inf))
            )
            self.low, self.high = max(self.low, below), min(self.high, above)

    def _agreed(self, rounding: Callable[[Decimal], Decimal], what: str) -> Decimal:
        low, high = rounding(self.low), rounding(self.high)
        if low != high:
            raise UndecidedError(
                f"{self.text} does not prove how its value rounds to {what}: compute it with "
                "more digits, or use float(ball) for digits that are not proved"
            )
        return low if self.high < 0 else high.copy_abs()

    def to_places(self, places: int) -> Decimal:
        """The true value, rounded to this many decimal places."""
        if max(self.mid.adjusted(), 0) + abs(places) > _LONGEST:
            raise InputError(f"{self.text} would take over {_LONGEST} digits: use the format e")
        if self.rounded and self.mid.as_tuple().exponent == -places:
            return self.mid
        unit = Decimal((0, (1,), -places))
        return self._agreed(lambda end: context().quantize(end, unit), f"{places} places")

    def to_digits(self, digits: int) -> Decimal:
        """The true value, rounded to this many significant digits."""
        if self.rounded and len(self.mid.as_tuple().digits) == digits:
            return self.mid
        return self._agreed(context(digits).plus, f"{digits} digits")


def _laid_out(value: Enclosure, kind: str, precision: int, keep: bool) -> tuple[str, str]:
    """The number in a float's format `kind`, as its plain decimal part and what follows that."""
    if kind in ("f", "F"):
        return f"{value.to_places(precision):.{precision}f}", ""
    if kind == "%":
        return f"{context().scaleb(value.to_places(precision + 2), 2):.{precision}f}", "%"
    general = kind not in ("e", "E")
    digits = max(precision, 1) if general else precision + 1
    number = value.to_digits(digits)
    exponent = number.adjusted() if number else 0
    if general and -4 <= exponent < digits:
        text, suffix = f"{number:.{digits - 1 - exponent}f}", ""
    else:
        text = f"{context().scaleb(number, -exponent):.{digits - 1}f}"
        suffix = f"{'E' if kind.isupper() else 'e'}{exponent:+03d}"
    if general and not keep and "." in text:
        text = text.rstrip("0").rstrip(".")
    return text, suffix


def formatted(value: Enclosure, spec: str, whole: str) -> str:
    """The true value as a float would print under `spec`. A mere width pads the text `whole`."""
    parts = _SPEC.fullmatch(spec)
    if parts is None:
        raise InputError(f"a Ball takes the formats e, f, g and %, such as .5f, not {spec!r}")
    text, suffix = whole, ""
    if parts["kind"] or parts["precision"]:
        precision = int(parts["precision"] or 6)
        text, suffix = _laid_out(value, parts["kind"], precision, bool(parts["keep"]))
        text += "." if parts["keep"] and "." not in text else ""
    sign = "-" if text.startswith("-") else parts["sign"].strip("-")
    text = text.removeprefix("-")
    if parts["group"]:
        text = re.sub(r"^[0-9]+", lambda integer: f"{Decimal(integer[0]):,f}", text)
        text = text.replace(",", parts["group"])
    fill, width = parts["fill"] or parts["zero"] or " ", int(parts["width"] or 0)
    align = parts["align"] or ("=" if parts["zero"] else ">")
    if align == "=":
        return sign + (text + suffix).rjust(width - len(sign), fill)
    padding = max(width - len(sign + text + suffix), 0)
    left = {"<": 0, "^": padding // 2, ">": padding}[align]
    return fill * left + sign + text + suffix + fill * (padding - left)
