"""What long work calls as it goes: to tell how far it has come, and to learn that its time is up.

The command shows the progress; in Python it is logged as INFO. A deadline decides when work is
given up, never what is true.
"""

import logging
import math
import time
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")

LOGGER = logging.getLogger("fekete_ref.progress")
# What is counted when work is split among workers.
JOBS = "jobs"


def counted(steps: Sequence[T], what: str) -> Iterator[T]:
    """The steps, one by one. After each, it logs how many of `what` are done."""
    for done, step in enumerate(steps, 1):
        yield step
        report(done, len(steps), what)


def report(done: int, total: int, what: str) -> None:
    """Log that `done` of `total` steps are done."""
    LOGGER.info("%d of %d %s done", done, total, what)


class OutOfTime(Exception):
    """A deadline has passed."""


@dataclass
class _Deadlines:
    """One on the wall's clock, and one in this thread's processor time."""

    wall: float = math.inf
    work: float = math.inf
    # Processor time is slow to read, and never outruns the wall's. So neither is due before this.
    next_look: float = -math.inf


_DEADLINES: ContextVar[_Deadlines | None] = ContextVar("deadlines", default=None)


@contextmanager
def _keeping(deadlines: _Deadlines) -> Iterator[None]:
    token = _DEADLINES.set(deadlines)
    try:
        yield
    finally:
        _DEADLINES.reset(token)


def time_limit(seconds: float) -> AbstractContextManager[None]:
    """Bring the deadline forward to this many seconds from now."""
    outer = _DEADLINES.get() or _Deadlines()
    return _keeping(_Deadlines(min(outer.wall, time.monotonic() + seconds), outer.work))


def work_limit(seconds: float) -> AbstractContextManager[None]:
    """Replace the limit on processor time, which a busy machine does not use up."""
    outer = _DEADLINES.get() or _Deadlines()
    return _keeping(_Deadlines(outer.wall, time.thread_time() + seconds))


def seconds_left() -> float:
    """Until the deadline of `time_limit`, which is infinite if there is none."""
    deadlines = _DEADLINES.get()
    return math.inf if deadlines is None else deadlines.wall - time.monotonic()


def check_time() -> None:
    """Raise OutOfTime if a deadline has passed. It is cheap enough for an inner loop."""
    deadlines = _DEADLINES.get()
    if deadlines is None or (now := time.monotonic()) < deadlines.next_look:
        return
    left = min(deadlines.wall - now, deadlines.work - time.thread_time())
    if left < 0:
        raise OutOfTime
    deadlines.next_look = now + left
