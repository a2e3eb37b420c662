"""The program: its arguments, its processes, its report and its exit status."""

import random
from argparse import ArgumentParser, Namespace
from collections import Counter
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from pathlib import Path

from .confirmation import check
from .fields import quoted
from .files import BadInput, TableEntry, read_tables
from .records import WELL_FORMED_ID, read_record
from .streams import ReportLost, report, require_standard_output, show_error, show_progress
from .verdicts import Finding, NotConfirmed, Verdict

SUCCESS, FAILURE, BAD_INPUT = 0, 1, 2
_BATCHES = 200  # Neighbours share their nodes, so a process gets a run of records at a time.


class _Tally:
    """Counts the verdicts, and prints each record that is not confirmed as soon as it is known."""

    def __init__(self, expected: int) -> None:
        self.expected = expected
        self.counts = Counter[Verdict]()

    def add(self, record_id: str, finding: Finding) -> None:
        self.counts[finding.verdict] += 1
        if finding.verdict is not Verdict.CONFIRMED:
            # A malformed id could hold a line that reads like one of ours.
            name = record_id if WELL_FORMED_ID.fullmatch(record_id) else quoted(record_id)
            report(f"{finding.verdict.name} {name}: {finding.reason}")
        show_progress(self.counts.total(), self.expected)


class _Parser(ArgumentParser):
    def print_help(self, file: object = None) -> None:
        """argparse would ignore a failure to write."""
        report(self.format_help().rstrip())


def main(arguments: list[str]) -> int:
    """Print each record that is not confirmed and then the counts, and return the exit status."""
    try:
        return _run(_parser().parse_args(arguments))
    except BadInput as cause:
        show_error(str(cause))
        return BAD_INPUT
    except MemoryError:
        show_error("the check ran out of memory")
    except (BrokenExecutor, KeyboardInterrupt, OSError, ReportLost) as cause:
        show_error(str(cause) or "the check was interrupted")
    return FAILURE


def _parser() -> ArgumentParser:
    parser = _Parser("check_tables", description="Confirm tables with a second arithmetic.")
    parser.add_argument("folder", type=Path, help="a folder of tables, or one table")
    parser.add_argument("--sample", type=int, metavar="K", help="check only K random records")
    parser.add_argument("--seed", type=int, default=random.randrange(10**6), help="of the sample")
    parser.add_argument("--jobs", type=int, help="processes; by default, one for each core")
    parser.add_argument("--max-skipped", type=int, metavar="K", help="fail if more are skipped")
    return parser


def _run(options: Namespace) -> int:
    for count in (options.sample, options.jobs):
        if count is not None and count < 1:
            raise BadInput("--sample and --jobs must be at least 1")
    entries = read_tables(options.folder)
    require_standard_output()  # Before the work, which may take hours.

    chosen = entries
    if options.sample is not None:
        report(f"sampling with --seed {options.seed}")
        chosen = random.Random(options.seed).sample(entries, min(options.sample, len(entries)))
    counts = _check_all(chosen, options.jobs)
    totals = [f"{counts[verdict]} {verdict.value}" for verdict in Verdict]
    report(", ".join([*totals, f"{len(entries) - len(chosen)} not sampled"]))
    return _status(counts, options.max_skipped)


def _status(counts: Counter[Verdict], max_skipped: int | None) -> int:
    if max_skipped is not None and counts[Verdict.SKIPPED] > max_skipped:
        show_error(f"more than {max_skipped} skipped")
        return FAILURE
    some_confirmed = counts[Verdict.CONFIRMED] > 0
    none_in_doubt = counts[Verdict.FAILED] == 0 and counts[Verdict.UNDECIDED] == 0
    return SUCCESS if some_confirmed and none_in_doubt else FAILURE


def _check_all(entries: list[TableEntry], jobs: int | None) -> Counter[Verdict]:
    """Read the entries here, and share the arithmetic among processes."""
    tally = _Tally(len(entries))
    records = []
    for entry in sorted(entries, key=_id_without_quantity):
        try:
            records.append(read_record(entry))
        except NotConfirmed as cause:
            tally.add(entry["id"], cause.finding())
    if records:
        processes = None if jobs is None else min(jobs, len(records))
        with ProcessPoolExecutor(processes) as pool:
            batch = 1 + len(records) // _BATCHES
            for k, finding in enumerate(pool.map(check, records, chunksize=batch)):
                tally.add(records[k].id, finding)
    return tally.counts


def _id_without_quantity(entry: TableEntry) -> str:
    """An id goes on with the nodes. So in this order, records with the same nodes are together."""
    record_id: str = entry["id"]
    return record_id.partition("/")[2]
