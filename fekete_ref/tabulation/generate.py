"""Generating tables. Finished records go to a journal at once, so that a run can resume."""

from concurrent.futures import Executor
from pathlib import Path
from typing import Any

from fekete_ref.balls.exact import Number
from fekete_ref.errors import InputError, UndecidedError
from fekete_ref.io.writing import make_folder
from fekete_ref.jobs.workers import Workers
from fekete_ref.tabulation import store
from fekete_ref.tabulation.plans import Plan, jobs_of, questions_of, sweep_plan
from fekete_ref.tabulation.quantities import compute_lines
from fekete_ref.tabulation.records import Record
from fekete_ref.version import SOURCE_DIGEST

JOURNAL = ".journal"


class _Journal:
    """One line for each finished record. Its checksum exposes a torn line, or another release's."""

    def __init__(self, folder: Path, digits: int) -> None:
        self.path, self.salt = folder / JOURNAL, f"{SOURCE_DIGEST} {digits} "

    def _seal(self, entry: str) -> str:
        return f"{store.checksum((self.salt + entry).encode())} {entry}"

    def read(self) -> dict[str, str]:
        """The finished records' lines by id, without those whose checksum is wrong."""
        text = store.read_bytes(self.path).decode(errors="replace") if self.path.exists() else ""
        entries = [line[65:] for line in text.splitlines() if line == self._seal(line[65:])]
        return {name: line for name, _, line in (entry.partition(" ") for entry in entries)}

    def append(self, lines: dict[str, str]) -> None:
        """Add records' lines, given by id. InputError if the journal cannot be written."""
        try:
            with self.path.open("a", encoding="ascii") as file:
                file.writelines(f"\n{self._seal(f'{name} {line}')}" for name, line in lines.items())
        except OSError as failure:
            raise InputError(f"cannot write in {self.path.parent}: {failure.strerror}") from None


def _require_own(folder: Path, plan: Plan, names: set[str]) -> None:
    if (folder / store.MANIFEST).exists():
        if store.read_manifest(folder)["plan"] != plan:
            raise InputError(f"{folder} holds other tables: choose another folder, or remove them")
    elif not (folder / JOURNAL).exists():
        for name in sorted(names):
            if (folder / f"{name}.json").exists():
                raise InputError(
                    f"{folder / name}.json would be overwritten: choose another folder"
                )


def generate(folder: Path, plan: Plan, workers: Workers) -> tuple[int, int]:
    """Write the plan's tables. Returns how many records there are, and how many were resumed."""
    questions, digits = questions_of(plan)
    if not questions:
        raise InputError("at eps = 0 only the points are defined, so this sweep has no records")
    make_folder(folder)
    _require_own(folder, plan, {question.quantity for question in questions})
    journal = _Journal(folder, digits)
    lines, failures = journal.read(), dict[str, str]()
    journal.append({})  # An unwritable folder fails now, not after the work.
    remaining = [question for question in questions if question.id not in lines]
    for finished, failed in workers.run(compute_lines, jobs_of(remaining, digits)):
        journal.append(finished)
        lines |= finished
        failures |= failed
    if failures:
        name = min(failures)
        raise UndecidedError(
            f"{len(failures)} record(s) could not be certified, such as {name} ({failures[name]}); "
            "the others are kept for a run that leaves these out"
        )
    tables: dict[str, list[str]] = {}
    for question in questions:
        tables.setdefault(question.quantity, []).append(lines[question.id])
    store.write_tables(folder, plan, tables)
    journal.path.unlink(missing_ok=True)
    return len(questions), len(questions) - len(remaining)


def sweep_tables(
    folder: store.Folder,
    *,
    n: Any,
    eps: Any = None,
    interval: Any = (-1, 1),
    family: Any = "fekete",
    quantity: Any = ("points", "power"),
    center: Number | None = None,
    digits: Number = 50,
    executor: Executor | None = None,
) -> dict[str, Record]:
    """Tabulate every combination of the lists into `folder`, and return the records by id.

    `quantity` takes points, power, lebesgue-basis, lebesgue-polynomial and lebesgue-kernel. Jobs
    run on any `concurrent.futures` executor, or else here. An interrupted sweep resumes. `eps`
    may be left out if no family and no quantity needs a kernel.

    >>> import tempfile, fekete_ref as fr
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     list(fr.sweep_tables(folder, n=range(2, 4), eps="1/3", quantity="power"))
    ['power/fekete/n=2/eps=1/3/interval=-1:1', 'power/fekete/n=3/eps=1/3/interval=-1:1']
    """
    if folder is None:
        raise InputError("a sweep needs a folder of its own")
    plan = sweep_plan(n, eps, interval, family, quantity, center, digits)
    generate(store.resolve(folder), plan, Workers(executor=executor))
    return store.load_tables(folder)
