"""Checking tables against their plan by computing them again. Checksums prove nothing here."""

import json
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fekete_ref import limits
from fekete_ref.certified.arithmetic.exact import Number, whole_number
from fekete_ref.errors import InputError, input_name
from fekete_ref.io.output import named_balls
from fekete_ref.jobs.workers import Workers
from fekete_ref.tabulation import store
from fekete_ref.tabulation.plans import jobs_of, questions_of
from fekete_ref.tabulation.quantities import compute_lines
from fekete_ref.tabulation.records import Question, Record


@dataclass(frozen=True)
class Fault:
    """`kind` is wrong, missing, malformed, unexpected, checksum or undecided."""

    kind: str
    where: str
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.kind}: {self.where}" + (f": {self.detail}" if self.detail else "")


Fault.__module__ = "fekete_ref"  # The name by which a pickle finds it.


@dataclass(frozen=True)
class TableCheck:
    """It is true if there are no faults."""

    records: int
    recomputed: int
    faults: tuple[Fault, ...]

    def __bool__(self) -> bool:
        return not self.faults


TableCheck.__module__ = "fekete_ref"  # The name by which a pickle finds it.


def _scan(
    name: str, content: bytes, expected: Sequence[str], found: dict[str, str]
) -> Iterator[Fault]:
    """Read a table line by line into `found`, so that one bad record hides no other."""
    quantity, known = name.removesuffix(".json"), set(expected)
    lines, sound = content.decode(errors="replace").splitlines(), True
    for number, text in enumerate(lines, 1):
        if text in (store.header(quantity), store.FOOTER):
            continue
        where, line = f"{name}, line {number}", text.removesuffix(",")
        try:
            data = json.loads(line)
            where = f"{data['id']} ({where})" if isinstance(data, dict) and "id" in data else where
            record = Record.from_json(data)
        except (RecursionError, ValueError) as failure:
            fault = Fault("malformed", where, str(failure))
        else:
            if record.id in known and record.id not in found:
                found[record.id] = line
                continue
            fault = Fault("unexpected", where, "repeated" if record.id in known else "not planned")
        sound = False
        yield fault
    present = [found[record] for record in expected if record in found]
    if sound and content != store.table_bytes(quantity, present):
        yield Fault("malformed", name, "its header, order, commas or line ends are not canonical")


def _read(
    folder: Path, files: Mapping[str, Any], questions: Sequence[Question], found: dict[str, str]
) -> Iterator[Fault]:
    for name in sorted({f"{question.quantity}.json" for question in questions} | set(files)):
        expected = [question.id for question in questions if f"{question.quantity}.json" == name]
        try:
            content = store.read_bytes(folder / name)
        except InputError as failure:
            yield Fault("missing", name, str(failure))
            continue
        if files.get(name) != {"records": len(expected), "sha256": store.checksum(content)}:
            yield Fault("checksum", name, "it does not match the manifest")
        yield from _scan(name, content, expected, found)
        yield from (Fault("missing", record) for record in expected if record not in found)


def difference(stored: Record, true: Record) -> str:
    """A phrase that names the first wrong ball of `stored`, or else quotes the true record."""
    balls = dict(named_balls(stored.values))
    for name, ball in named_balls(true.values):
        if balls.get(name) != ball:
            given = balls[name].to_json() if name in balls else "absent"
            return f"{name} is {given}, and should be {ball.to_json()}".replace("'", "")
    return f"it should read {true.line()[:300]}"


def check(folder: store.Folder, workers: Workers, sample: Number | None = None) -> TableCheck:
    """`check_tables` on these workers. A bad table gives faults, and a bad manifest InputError."""
    count = (
        None if sample is None else whole_number(sample, input_name("sample"), 1, limits.RECORDS)
    )
    questions, faults, found = list[Question](), list[Fault](), dict[str, str]()
    for root in store.folders(folder):
        manifest = store.read_manifest(root)
        # Only the shipped tables have several folders, and all suites have the same digits.
        planned, digits = questions_of(manifest["plan"])
        faults += _read(root, manifest["files"], planned, found)
        questions += planned
    # Ordering by checksum spreads a sample over all the tables, the same way each time.
    present = [question for question in questions if question.id in found]
    chosen = sorted(present, key=lambda question: store.checksum(question.id.encode()))[:count]
    for lines, failures in workers.run(compute_lines, jobs_of(chosen, digits)):
        faults += [Fault("undecided", name, reason) for name, reason in failures.items()]
        for name, line in lines.items():
            if line != found[name]:
                stored, true = (Record.from_json(json.loads(text)) for text in (found[name], line))
                faults.append(Fault("wrong", name, difference(stored, true)))
    return TableCheck(len(questions), len(chosen), tuple(sorted(faults, key=str)))


def check_tables(
    folder: store.Folder = None, *, sample: Number | None = None, executor: Executor | None = None
) -> TableCheck:
    """Compute every record again, or `sample` of them, in the shipped tables or a folder.

    The result has `records`, `recomputed` and `faults`, each with `kind`, `where` and `detail`.

    >>> import fekete_ref as fr
    >>> fr.check_tables(sample=3).faults
    ()
    """
    return check(folder, Workers(executor=executor), sample)
