"""The verdict on a record that has been read: enclose, compare, and if need be use more bits."""

from .arithmetic import precision
from .records import Record
from .stored import is_decided, most_digits
from .verdicts import Finding, NotConfirmed, Undecided, Verdict

ATTEMPTS = 4  # Each has twice the bits of the one before.
MOST_BITS = 16_000

_DIGITS_OF_A_DOUBLE = 17
_BITS_OF_TEN_DIGITS = 34
_GUARD_BITS = 128


def check(record: Record) -> Finding:
    """Confirmed only if every stored value is proved right."""
    try:
        _require_right_within_budget(record)
    except NotConfirmed as cause:
        return cause.finding()
    return Finding(Verdict.CONFIRMED)


def _require_right_within_budget(record: Record) -> None:
    bits = first_bits(record)
    doubt = Undecided(f"it needs more than {MOST_BITS} bits")
    for _ in range(ATTEMPTS):
        if bits > MOST_BITS:
            break
        try:
            with precision(bits):
                _require_right(record)
            return
        except Undecided as failure:
            doubt = failure
        bits *= 2
    raise doubt


def _require_right(record: Record) -> None:
    """One attempt. Every value is compared, so that an undecided one hides no wrong one."""
    true_values = record.question.true_values()
    undecided = []
    for name, stored in record.values.items():
        if not is_decided(name, stored, true_values[name]):
            undecided.append(name)
    if undecided:
        raise Undecided(f"{undecided[0]} could not be confirmed")


def first_bits(record: Record) -> int:
    """A guess at the bits for the stored digits and for what cancels. No proof rests on it."""
    digits = max(_DIGITS_OF_A_DOUBLE, *map(most_digits, record.values.values()))
    # Whole tens of digits, so that records with the same nodes share the nodes' enclosures.
    tens = (digits + 4) // 10
    return tens * _BITS_OF_TEN_DIGITS + record.question.cancelled_bits() + _GUARD_BITS
