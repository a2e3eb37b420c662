"""Writing files so that an interruption leaves the old ones whole."""

import os
import select
import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from fekete_ref.errors import InputError


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Put off Ctrl-C and termination until the block has run."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    pending: list[int] = []
    # A handler that a C host installed reads as None and could not be put back, so it stays.
    numbers = [n for n in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(n) is not None]
    before = [signal.signal(number, lambda caught, _: pending.append(caught)) for number in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, handler)
        for caught in pending:
            signal.raise_signal(caught)


def make_folder(folder: Path) -> None:
    """Create the folder and its parents where they are absent. InputError if that fails."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as failure:
        raise InputError(f"cannot create the folder {folder}: {failure.strerror}") from None


def write_all(descriptor: int, content: bytes) -> None:
    """Write every byte, or raise OSError. One system call may take only a part, or none."""
    rest = memoryview(content)
    while rest:
        try:
            rest = rest[os.write(descriptor, rest) :]
        except BlockingIOError:
            select.select([], [descriptor], [])


def _draft_of(path: Path) -> Path:
    if os.path.exists(path) and not os.path.isfile(path):
        # A file that is moved in would take the place of a pipe or a device, and not reach it.
        raise InputError(f"cannot write {path}: it is not a regular file")
    return path.parent / f".{path.name}.{os.getpid()}.draft"


def write_whole(contents: Mapping[Path, bytes]) -> None:
    """Write every file beside its place, then move them all in, in order."""
    drafts = {path: _draft_of(path) for path in contents}
    try:
        for path, content in contents.items():
            with drafts[path].open("wb") as draft:
                draft.write(content)
                draft.flush()
                os.fsync(draft.fileno())
        with _uninterrupted():
            for path in contents:
                drafts[path].replace(path)
    except OSError as failure:
        raise InputError(f"cannot write {path}: {failure.strerror}") from None
    finally:
        for draft_path in drafts.values():
            with suppress(OSError):
                draft_path.unlink()
