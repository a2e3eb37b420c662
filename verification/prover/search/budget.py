"""The time that a proof may take. It decides when the prover gives up, never what is true."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_DEADLINE = ContextVar("deadline", default=math.inf)


class OutOfTime(Exception):
    """The deadline has passed."""


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Bring the deadline forward to this many seconds from now."""
    token = _DEADLINE.set(min(_DEADLINE.get(), time.monotonic() + seconds))
    try:
        yield
    finally:
        _DEADLINE.reset(token)


def check_time() -> None:
    """Raise OutOfTime if the deadline has passed."""
    if time.monotonic() > _DEADLINE.get():
        raise OutOfTime
