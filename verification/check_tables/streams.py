"""The standard streams. The report is written whole or fails, and a message never fails."""

import os
import sys
from contextlib import suppress
from typing import TextIO


class ReportLost(Exception):
    """Some of the report did not reach standard output."""


def report(line: str) -> None:
    """Write a line to standard output, or raise ReportLost."""
    require_standard_output()
    try:
        _write_whole(sys.stdout, line + os.linesep)
    except OSError as cause:
        raise ReportLost(f"standard output: {cause.strerror}") from None


def require_standard_output() -> None:
    """`print` would silently drop all that goes to a closed stream."""
    if sys.stdout is None:
        raise ReportLost("standard output is closed")


def show_error(message: str) -> None:
    _show(f"error: {message}{os.linesep}")


def show_progress(done: int, expected: int) -> None:
    if sys.stderr is not None and sys.stderr.isatty():
        _show(f"{done} of {expected}\r")


def _show(text: str) -> None:
    """A message that cannot be delivered must not change the exit status."""
    if sys.stderr is not None:
        with suppress(OSError):
            _write_whole(sys.stderr, text)


def _write_whole(stream: TextIO, text: str) -> None:
    """Python's own streams may ignore a short write, or keep its rest and fail only at exit."""
    unwritten = text.encode(stream.encoding, "backslashreplace")
    while unwritten:
        count = os.write(stream.fileno(), unwritten)
        unwritten = unwritten[count:]
