"""The journal of a folder: the records that are finished, but not yet in its tables.

A sweep holds a lock on the journal while it runs, and so has the folder to itself. The system
frees that lock when the process ends, however it ends.
"""

import os
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from io import FileIO
from pathlib import Path
from typing import NamedTuple

from fekete_ref.errors import InputError
from fekete_ref.io.sheet import notice
from fekete_ref.io.writing import write_all
from fekete_ref.tabulation import store
from fekete_ref.version import SOURCE_DIGEST

JOURNAL = ".journal"

# A seal, the digits, the id and the record. Release 1.0.0 wrote no digits.
_ENTRY = re.compile(r"([0-9a-f]{64}) (?:([0-9]{1,9}) )?(\S+) (\{.*\})")
# Follows the records of a sweep that tried all its jobs, so that nobody waits to resume it.
_ENDED = "ended"


class _Entry(NamedTuple):
    seal: str
    digits: int
    id: str
    line: str


def _seal(digits: int, name: str, line: str) -> str:
    """A checksum that exposes a torn line, or another release's."""
    return store.checksum(f"{SOURCE_DIGEST} {digits} {name} {line}".encode())


class Journal:
    """The open and locked journal, as a sweep with these ids and digits sees it."""

    def __init__(self, path: Path, file: FileIO, ids: Collection[str], digits: int) -> None:
        self._path, self._file, self._ids, self._digits = path, file, ids, digits
        self.is_spent = False
        # Windows lets only the holder's own handle read a locked file.
        file.seek(0)
        text = file.readall().decode(errors="replace")
        ended, _, interrupted = text.rpartition(f"\n{_ENDED}\n")
        self._interrupted = self._parsed(interrupted)
        self._entries = self._parsed(ended) + self._interrupted

    def _parsed(self, text: str) -> list[_Entry]:
        matches = filter(None, map(_ENTRY.fullmatch, text.splitlines()))
        return [_Entry(m[1], int(m[2] or self._digits), m[3], m[4]) for m in matches]

    def _is_asked(self, entry: _Entry) -> bool:
        return entry.digits == self._digits and entry.id in self._ids

    def require_no_other_sweep(self) -> None:
        """Refuse the folder of an interrupted sweep that has records which this one leaves out."""
        if others := [entry for entry in self._interrupted if not self._is_asked(entry)]:
            raise InputError(
                f"{self._path.parent} holds {len(others)} record(s) of another sweep that was "
                f"interrupted, such as {others[0].id} at {others[0].digits} digits: run that sweep "
                f"again, choose another folder, or remove {self._path} to give them up"
            )

    def finished(self) -> dict[str, str]:
        """The lines, by id, that this sweep asks for and that this very code has certified."""
        return {
            entry.id: entry.line
            for entry in filter(self._is_asked, self._entries)
            if entry.seal == _seal(entry.digits, entry.id, entry.line)
        }

    def append(self, lines: Mapping[str, str]) -> None:
        """Add records' lines, given by id. InputError if the journal cannot be written."""
        # The line break comes first, to end a line that an earlier run left torn.
        self._write(
            "".join(
                f"\n{_seal(self._digits, name, line)} {self._digits} {name} {line}"
                for name, line in lines.items()
            )
        )

    def mark_ended(self) -> None:
        """Let any later sweep use the folder, and the records so far."""
        self._write(f"\n{_ENDED}\n")

    def mark_tabulated(self) -> None:
        """This sweep's records are in the tables. The journal stays only if it holds others."""
        others = {(entry.id, entry.digits) for entry in self._entries if not self._is_asked(entry)}
        if others:
            self.mark_ended()
            notice(f"{self._path} keeps {len(others)} record(s) that these tables leave out")
        self.is_spent = not others

    def _write(self, text: str) -> None:
        with _naming_the_folder(self._path):
            write_all(self._file.fileno(), text.encode())


@contextmanager
def _naming_the_folder(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as failure:
        raise InputError(f"cannot write in {path.parent}: {failure.strerror}") from None


def _is_at(path: Path, file: FileIO) -> bool:
    try:
        return os.path.samestat(path.stat(), os.fstat(file.fileno()))
    except FileNotFoundError:
        return False


@contextmanager
def _locked(path: Path, file: FileIO) -> Iterator[None]:
    from filelock import lock_descriptor, unlock_descriptor  # Here, to keep start-up short.

    try:
        acquired = lock_descriptor(file.fileno(), blocking=False)
    except OSError as failure:  # Some network file systems have no locks.
        notice(
            f"{path.parent} cannot be locked ({failure.strerror}): run one sweep in it at a time"
        )
    else:
        # A sweep that was just ending may have removed the file since we opened it.
        if not (acquired and _is_at(path, file)):
            raise InputError(
                f"another sweep is running in {path.parent}: wait for it, or choose another folder"
            )
    try:
        yield
    finally:
        # Closing would not free the lock while forked workers share the file.
        with suppress(OSError):
            unlock_descriptor(file.fileno())


@contextmanager
def open_journal(folder: Path, ids: Collection[str], digits: int) -> Iterator[Journal]:
    """Lock the folder. Its journal is removed afterwards if that loses no record."""
    path, journal, is_spent = folder / JOURNAL, None, False
    with _naming_the_folder(path):
        file = FileIO(path, "a+")
    try:
        with file, _locked(path, file):
            try:
                journal = Journal(path, file, ids, digits)
                yield journal
            finally:
                is_empty = os.fstat(file.fileno()).st_size == 0
                is_spent = is_empty or (journal is not None and journal.is_spent)
                # Under the lock, so that no sweep can begin on a journal that is about to go.
                if is_spent and os.name != "nt":
                    path.unlink(missing_ok=True)
    finally:
        # Windows removes no open file: neither ours, nor one that the next sweep has opened.
        if is_spent and os.name == "nt":
            with suppress(OSError):
                path.unlink()
