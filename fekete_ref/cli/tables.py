import sys
from collections import Counter
from fnmatch import fnmatchcase
from pathlib import Path

import click

from fekete_ref.api.points import FAMILIES
from fekete_ref.cli.groups import option_group
from fekete_ref.cli.options import center_option
from fekete_ref.cli.running import WorkerOptions
from fekete_ref.errors import InputError
from fekete_ref.io.output import aligned, balls_csv, named_balls, to_json
from fekete_ref.io.writing import write_whole
from fekete_ref.tabulation.check import check, difference
from fekete_ref.tabulation.generate import generate
from fekete_ref.tabulation.plans import SWEEP_QUANTITIES, Plan, suite_plan, sweep_plan
from fekete_ref.tabulation.records import Record
from fekete_ref.tabulation.store import load_tables
from fekete_ref.tabulation.suites import SUITES

_folder = click.argument("folder", metavar="[DIR]", required=False)
_out = click.option("--out", metavar="DIR", default="fekete-tables", help="Default fekete-tables.")
_match = click.option("--match", metavar="PATTERN", help='Only ids like "power/fekete/*/eps=1/*".')


@click.group("tables")
def command() -> None:
    """Generate, check, list and export certified tables.

    Without DIR, a command reads the shipped tables.
    """


def _generate(plan: Plan, out: str, running: WorkerOptions) -> None:
    count, resumed = generate(Path(out), plan, running.workers())
    earlier = f" ({resumed} from an earlier run)" if resumed else ""
    click.echo(f"wrote {count} certified records to {out}{earlier}")


@command.command("generate")
@_out
@click.option("--suite", type=click.Choice(list(SUITES)), default="full", help="Default full.")
@option_group("running", WorkerOptions)
def generate_command(out: str, suite: str, running: WorkerOptions) -> None:
    """Compute a suite of the shipped tables afresh.

    The suites full, regression, rbf and minimax are shipped, and quick is a part of full.
    An interrupted run resumes, and leaves earlier tables whole.
    """
    _generate(suite_plan(suite), out, running)


@command.command("sweep")
@_out
@click.option("-n", metavar="N|A..B", multiple=True, required=True, help="NumberReader of nodes.")
@click.option("--eps", metavar="E", multiple=True, help="K = exp(-E^2 r^2), where one is used.")
@click.option("--interval", metavar="A B", nargs=2, multiple=True, help="Default -1 1.")
@click.option("--family", type=click.Choice(FAMILIES), multiple=True, help="Default fekete.")
@click.option(
    "--quantity", type=click.Choice(SWEEP_QUANTITIES), multiple=True, help="Default points, power."
)
@center_option
@click.option("--digits", metavar="D", default="50", help="Significant digits. Default 50.")
@option_group("running", WorkerOptions)
def sweep_command(
    out: str,
    n: tuple[str, ...],
    eps: tuple[str, ...],
    interval: tuple[tuple[str, str], ...],
    family: tuple[str, ...],
    quantity: tuple[str, ...],
    center: str | None,
    digits: str,
    running: WorkerOptions,
) -> None:
    """Tabulate your own ranges, in one dimension.

    Repeat -n, --eps, --interval, --family and --quantity: every combination gets a record.

    \b
    fekete-ref tables sweep -n 1..20 -n 50 --eps 0.5 --eps 3 --interval 0 1 --out mine
    """
    plan = sweep_plan(
        n,
        eps or None,
        interval or (-1, 1),
        family or "fekete",
        quantity or ("points", "power"),
        center,
        digits,
    )
    _generate(plan, out, running)


@command.command("check")
@_folder
@click.option("--sample", metavar="K", help="Recompute only K records; read them all.")
@option_group("running", WorkerOptions)
def check_command(folder: str | None, sample: str | None, running: WorkerOptions) -> None:
    """Recompute each record, and name any that is not right."""
    result = check(folder, running.workers(), sample)
    for fault in result.faults:
        click.echo(fault)
    found = f"{len(result.faults)} fault(s)" if result.faults else "no faults"
    click.echo(f"recomputed {result.recomputed} of {result.records} records: {found}")
    if result.faults:
        sys.exit(3 if all(fault.kind == "undecided" for fault in result.faults) else 1)


@command.command("compare")
@click.argument("folder", metavar="DIR")
def compare_command(folder: str) -> None:
    """Confirm that each record in DIR equals a shipped one."""
    records, shipped = load_tables(folder), load_tables()
    unequal = [record for name, record in records.items() if shipped.get(name) != record]
    for record in unequal:
        twin = shipped.get(record.id)
        click.echo(f"{record.id}: {difference(record, twin) if twin else 'not shipped'}")
    click.echo(f"{len(records) - len(unequal)} of {len(records)} records equal the shipped ones")
    if unequal or not records:
        sys.exit(1)


def _selected(folder: str | None, pattern: str | None) -> list[Record]:
    records = [r for r in load_tables(folder).values() if fnmatchcase(r.id, pattern or "*")]
    if not records:
        raise InputError(
            f"no record's id matches {pattern!r}; `tables list --match '*'` lists them"
        )
    return records


@command.command("list")
@_folder
@_match
def list_command(folder: str | None, match: str | None) -> None:
    """The tables and their sizes, or the ids that match."""
    records = _selected(folder, match)
    sizes = Counter(record.quantity for record in records)
    rows = [(record.id,) for record in records] if match else [("table", "records"), *sizes.items()]
    click.echo(aligned(rows))


@command.command("export")
@_folder
@_match
@click.option(
    "--format", "form", type=click.Choice(["csv", "json"]), default="csv", help="Default csv."
)
@click.option("--out", metavar="FILE", help="Default standard output.")
def export_command(folder: str | None, match: str | None, form: str, out: str | None) -> None:
    """Write records as CSV, with the columns id,mid,rad,double."""
    records = _selected(folder, match)
    if form == "csv":
        text = balls_csv(ball for r in records for ball in named_balls(r.values, r.id))
    else:
        text = to_json({"records": [vars(record) for record in records]})
    if out is None:
        click.echo(text)
    else:
        write_whole({Path(out): f"{text}\n".encode()})
