"""Generating tables. Finished records go to a journal at once, so that a run can resume."""

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing
from pathlib import Path
from typing import Any

from fekete_ref.certified.arithmetic.exact import Number
from fekete_ref.errors import InputError, UndecidedError
from fekete_ref.io.writing import make_folder
from fekete_ref.jobs.workers import Workers
from fekete_ref.tabulation import store
from fekete_ref.tabulation.journal import Journal, open_journal
from fekete_ref.tabulation.plans import Plan, TableJob, jobs_of, questions_of, sweep_plan
from fekete_ref.tabulation.quantities import compute_lines
from fekete_ref.tabulation.records import Question, Record


def _tables(questions: Sequence[Question], lines: Mapping[str, str]) -> dict[str, list[str]]:
    """Each quantity's lines in their order, as far as they are finished."""
    tables: dict[str, list[str]] = {question.quantity: [] for question in questions}
    for question in questions:
        if question.id in lines:
            tables[question.quantity].append(lines[question.id])
    return tables


def _require_own(folder: Path, plan: Plan, journalled: Mapping[str, list[str]]) -> None:
    if (folder / store.MANIFEST).exists():
        if store.read_manifest(folder)["plan"] != plan:
            raise InputError(f"{folder} holds other tables: choose another folder, or remove them")
        return
    for name, lines in sorted(journalled.items()):
        path = folder / f"{name}.json"
        # A run that was killed while it moved its tables in leaves some without a manifest.
        if path.exists() and store.read_bytes(path) != store.table_bytes(name, lines):
            raise InputError(f"{path} would be overwritten: choose another folder")


def _computed(jobs: Sequence[TableJob], workers: Workers, journal: Journal) -> dict[str, str]:
    """The lines of the jobs' records by id. Each is journalled as soon as it is finished."""
    lines, failures = dict[str, str](), dict[str, str]()
    # Closing stops the workers at once if the journal cannot be written.
    with closing(workers.run(compute_lines, jobs)) as results:
        for finished, failed in results:
            journal.append(finished)
            lines |= finished
            failures |= failed
    if failures:
        journal.mark_ended()
        name = min(failures)
        raise UndecidedError(
            f"{len(failures)} record(s) could not be certified, such as {name} ({failures[name]}); "
            "the others are kept for a run that leaves these out"
        )
    return lines


def generate(folder: Path, plan: Plan, workers: Workers) -> tuple[int, int]:
    """Write the plan's tables. Returns how many records there are, and how many were resumed."""
    questions, digits = questions_of(plan)
    if not questions:
        raise InputError("at eps = 0 only the points are defined, so this sweep has no records")
    make_folder(folder)
    with open_journal(folder, {question.id for question in questions}, digits) as journal:
        journal.require_no_other_sweep()
        resumed = journal.finished()
        _require_own(folder, plan, _tables(questions, resumed))
        remaining = [question for question in questions if question.id not in resumed]
        lines = resumed | _computed(jobs_of(remaining, digits), workers, journal)
        store.write_tables(folder, plan, _tables(questions, lines))
        journal.mark_tabulated()
    return len(questions), len(resumed)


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
    run on any `concurrent.futures` executor, or else here. An interrupted sweep resumes, and
    a folder takes one sweep at a time. `eps` may be left out if nothing needs a kernel.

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
