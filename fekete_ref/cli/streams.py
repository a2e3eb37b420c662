"""The command's standard streams: output is written whole or fails, and messages never fail."""

import codecs
import errno
import io
import os
import sys
from contextlib import suppress
from typing import Any, TextIO

from fekete_ref.io.writing import write_all

STDIN, STDOUT, STDERR = 0, 1, 2


class _Output(io.RawIOBase):
    """Has no buffer, so nothing is left to fail at exit. Python's own ignores a short write."""

    def __init__(self, descriptor: int) -> None:
        self.descriptor = descriptor

    @property
    def name(self) -> int:
        return self.descriptor

    def fileno(self) -> int:
        return self.descriptor

    def isatty(self) -> bool:
        return os.isatty(self.descriptor)

    def writable(self) -> bool:
        return True

    def write(self, content: Any) -> int:
        write_all(self.descriptor, content)
        return len(content)


class _Answers(_Output):
    def write(self, content: Any) -> int:
        try:
            return super().write(content)
        except OSError as failure:
            failure.filename = "standard output"
            raise


class _Messages(_Output):
    """A message that cannot be delivered must not change the exit status."""

    def write(self, content: Any) -> int:
        with suppress(OSError):
            super().write(content)
        return len(content)


class _ClosedInput(io.RawIOBase):
    def readable(self) -> bool:
        return True

    def readinto(self, _: Any) -> int:
        raise OSError(errno.EBADF, "it is closed")


def _is_ascii(encoding: str) -> bool:
    return codecs.lookup(encoding).name == "ascii"


def restart_if_arguments_need_utf8() -> None:
    """Under LC_ALL=C with UTF-8 mode off, Python cannot decode an argument such as `Höhe`.

    Only UTF-8 mode reads it both as a column's name and as a file's, and it is set at start-up.
    """
    typed = sys.orig_argv[1:]
    if _is_ascii(sys.getfilesystemencoding()) and not all(map(str.isascii, typed)):
        os.execv(sys.executable, [sys.executable, "-X", "utf8", *typed])


def _text(output: _Output, original: TextIO | None) -> TextIO:
    if original is not None and sys.platform == "win32" and original.isatty():
        return original  # The console takes text, not bytes.
    encoding = "utf-8" if original is None or _is_ascii(original.encoding) else original.encoding
    return io.TextIOWrapper(output, encoding, "backslashreplace", write_through=True)


def install() -> None:
    """Replace the process's standard streams. What goes to a closed one is discarded."""
    for descriptor in (STDIN, STDOUT, STDERR):
        try:
            os.fstat(descriptor)
        except OSError:
            # It gets the lowest free number, which a journal or a worker's pipe would get next.
            os.set_inheritable(os.open(os.devnull, os.O_RDWR), True)
    if sys.stdin is None:
        sys.stdin = io.TextIOWrapper(io.BufferedReader(_ClosedInput()), "utf-8")
    sys.stderr = _text(_Messages(STDERR), sys.stderr)
    sys.stdout = _text(_Answers(os.dup(STDOUT)), sys.stdout)
    if sys.stdout is not sys.__stdout__:
        # FLINT reports its failures on descriptor 1, and they must not pass for an answer.
        os.dup2(STDERR, STDOUT)


def finish() -> None:
    """Raise OSError if the output was not stored: a network file system tells only on closing."""
    os.close(os.dup(sys.stdout.fileno()))
