"""The one place where python-flint's precision is set and raised."""

import math
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from flint import ctx

from fekete_ref.errors import UndecidedError

T = TypeVar("T")

DOUBLINGS = 6  # The budget of `refine`: past 64 times the first precision, it is undecided.
GUARD_BITS = 24  # A margin so that the first attempt usually rounds. It affects only speed.

# All threads share flint's context, so they take turns.
_CONTEXT_LOCK = threading.RLock()
# What this thread last asked of the context. Code that does not take the lock may change the
# context at any moment, so lengths, budgets and the keys of caches come from here instead.
_asked = threading.local()

# The precisions that flint takes on every platform.
_POSSIBLE_BITS = range(2, 2**31)


class Imprecise(ArithmeticError):
    """This attempt proved too little. More precision may help; the message says with what."""


def current_bits() -> int:
    """The precision that this thread has set, and otherwise flint's."""
    return int(getattr(_asked, "prec", None) or ctx.prec)


def current_length() -> int:
    """The length of series that this thread has set, and otherwise flint's."""
    return int(getattr(_asked, "cap", None) or ctx.cap)


@contextmanager
def _setting(name: str, value: int) -> Iterator[None]:
    with _CONTEXT_LOCK:
        outer = getattr(_asked, name, None)
        before = outer or getattr(ctx, name)
        try:
            setattr(_asked, name, value)
            setattr(ctx, name, value)
            yield
        finally:
            setattr(_asked, name, outer)
            setattr(ctx, name, before)


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Work at `bits` bits, and put the caller's precision back."""
    if not (isinstance(bits, int) and bits in _POSSIBLE_BITS):
        raise Imprecise(f"an estimate asks for the impossible precision of {bits} bits")
    with _setting("prec", bits):
        yield


@contextmanager
def series_length(length: int) -> Iterator[None]:
    """Keep `length` terms of power series. flint drops the others without a word."""
    with _setting("cap", length):
        yield


def bits_for(digits: int) -> int:
    """A precision at which `digits` digits and a double can usually be rounded."""
    return max(math.ceil(digits * math.log2(10)), 53) + GUARD_BITS


def refine(attempt: Callable[[], T], bits: int, doublings: int = DOUBLINGS) -> T:
    """Run `attempt` at `bits` bits, and at twice as many each time that it raises Imprecise."""
    for step in range(doublings + 1):
        try:
            with precision(bits << step):
                return attempt()
        except Imprecise as shortfall:
            reason = str(shortfall)
    raise UndecidedError(f"undecided at {bits << doublings} bits: {reason}")
