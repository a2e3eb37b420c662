"""The time that a proof may take. It decides when the prover gives up, never what is true."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_DEADLINE = ContextVar("deadline", default=math.inf)
_WORK_DEADLINE = ContextVar("work deadline", default=math.inf)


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


@contextmanager
def work_limit(seconds: float) -> Iterator[None]:
    """As `time_limit`, in processor time, which a busy machine does not use up."""
    token = _WORK_DEADLINE.set(time.thread_time() + seconds)
    try:
        yield
    finally:
        _WORK_DEADLINE.reset(token)


def check_time() -> None:
    """Raise OutOfTime if the deadline has passed."""
    if time.monotonic() > _DEADLINE.get() or time.thread_time() > _WORK_DEADLINE.get():
        raise OutOfTime
