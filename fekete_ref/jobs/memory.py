"""Noticing that the memory ran out, also where a library in C then ends the process.

FLINT and GMP call `abort` when an allocation fails, and OpenBLAS calls `exit(1)`. Neither returns
to Python, so the last word has to be said from a handler that the C library itself calls.
"""

import ctypes
import errno
import mmap
import os
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from fekete_ref.errors import InputError

RAN_OUT = "the memory ran out"
# Enough to load any one of our libraries, or to start a few threads.
_HEADROOM_BYTES = 64 * 2**20

_SignalHandler = ctypes.CFUNCTYPE(None, ctypes.c_int, use_errno=True)
_ExitHandler = ctypes.CFUNCTYPE(None, ctypes.c_void_p, use_errno=True)


def is_short() -> bool:
    """Whether this process is close to a limit on its memory. The probe touches no page."""
    try:
        mmap.mmap(-1, _HEADROOM_BYTES, access=mmap.ACCESS_COPY).close()
    except (MemoryError, OSError):
        return True
    return False


def is_cause_of(failure: BaseException) -> bool:
    """Whether a lack of memory explains an exception. Ask while its frames hold their data.

    The lack has many guises, such as a library that cannot be loaded or a thread that cannot start.
    """
    if isinstance(failure, MemoryError):
        return True
    if isinstance(failure, OSError):
        return failure.errno == errno.ENOMEM
    if isinstance(failure, InputError):  # A reader takes any failure of its parser for damage.
        return isinstance(failure.__context__, MemoryError | ImportError) and is_short()
    return isinstance(failure, ImportError | RuntimeError | SystemError) and is_short()


@contextmanager
def exiting_when_exhausted(status: int, last_words: bytes = b"") -> Iterator[None]:
    """If C ends the process for lack of memory, write `last_words` to stderr and exit `status`.

    This changes the whole process, so it is for our own: the command, and its workers.
    """
    if os.name != "posix":
        yield
        return

    def exit_if_exhausted() -> None:
        # After one large request has failed there may be room, so `errno` is asked first.
        if ctypes.get_errno() == errno.ENOMEM or is_short():
            try:
                os.write(2, last_words)
            finally:
                os._exit(status)

    ctypes.get_errno()  # Its first call allocates.
    libc = ctypes.CDLL(None)
    with _before_abort(libc, exit_if_exhausted), _before_exit(libc, exit_if_exhausted):
        yield


@contextmanager
def _before_abort(libc: ctypes.CDLL, action: Callable[[], None]) -> Iterator[None]:
    """A handler of Python's `signal` would run too late: only once C has returned."""
    install = libc.signal
    install.argtypes, install.restype = (ctypes.c_int, ctypes.c_void_p), ctypes.c_void_p

    def handle(number: int) -> None:
        action()
        install(number, previous)
        signal.raise_signal(number)

    handler = _SignalHandler(handle)
    previous = install(signal.SIGABRT, handler)
    try:
        yield
    finally:
        install(signal.SIGABRT, previous)


@contextmanager
def _before_exit(libc: ctypes.CDLL, action: Callable[[], None]) -> Iterator[None]:
    """Unlike `atexit`, this can be undone, which it must be before the interpreter shuts down."""
    if not hasattr(libc, "gnu_get_libc_version"):  # Not every C library can undo it.
        yield
        return
    is_armed = True

    def handle(_: object) -> None:
        if is_armed:
            action()

    handler = _ExitHandler(handle)
    owner = ctypes.cast(handler, ctypes.c_void_p)
    libc["__cxa_atexit"](handler, None, owner)
    try:
        yield
    finally:
        is_armed = False
        libc["__cxa_finalize"](owner)  # Runs the owner's handlers now, and forgets them.
