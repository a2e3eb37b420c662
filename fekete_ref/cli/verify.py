from collections.abc import Sequence

import click

from fekete_ref.cli.groups import option_group
from fekete_ref.cli.options import NumberReader, WidthOptions, format_option, interval_option
from fekete_ref.cli.running import WorkerOptions
from fekete_ref.cli.showing import hint
from fekete_ref.io.output import aligned, heading, to_csv, to_json
from fekete_ref.verification.claim import Claim
from fekete_ref.verification.claims import CLAIMS
from fekete_ref.verification.results import ClaimResult
from fekete_ref.verification.scope import scope_of
from fekete_ref.verification.verify import named, verify_on

_COLUMNS = (
    *("id", "verdict", "recorded", "smallest_margin", "largest_ratio"),
    *("machine_checked", "not_machine_checked"),
)


@click.command("verify")
@click.argument("claims", metavar="[CLAIM]...", nargs=-1)
@click.option(
    "-n", metavar="N|A..B", help="Your own numbers of nodes. A comma list gives a tensor grid."
)
@option_group("width", WidthOptions)
@interval_option
@click.option("--full", is_flag=True, help="A wider range, which takes several minutes.")
@click.option("--list", "listing", is_flag=True, help="List the claims, without checking them.")
@format_option
@option_group("running", WorkerOptions)
@click.pass_context
def command(
    context: click.Context,
    /,
    claims: tuple[str, ...],
    n: str | None,
    width: WidthOptions,
    interval: tuple[tuple[str, str], ...],
    full: bool,
    listing: bool,
    output_format: str,
    running: WorkerOptions,
) -> None:
    """Check the paper's claims, on its range or on your own.

    Each verdict is computed, then compared with the recorded one. Name claims to see their
    evidence; what they use is checked too. With -n, a width or --interval, the claims that take
    parameters are certified there, with their margins.

    "Proved" is a written proof whose algebraic and numerical steps a machine checked. Each
    verdict says which those are, and what rests on the written argument or on cited facts.

    \b
    fekete-ref verify theorem-3.5
    fekete-ref verify theorem-4.4 -n 20..30 --eps 1.5 --interval 0 2

    In the statements, T is the supremum of the expansion's tail, c is sup|x| on the interval, and
    R_n is the rate of theorem-4.4. Basis functions count from 0.

    Exit status: 0 every verdict is the recorded one, refutations included; 1 a verdict differs;
    2 bad input; 3 a claim is undecided (a budget ran out, a proof has a gap, or no counterexample
    was found), or a named claim is inapplicable (on all of your range a hypothesis fails, or a
    false statement happens to hold).
    """
    chosen = named(claims)
    counts = None if n is None else n.split(",")
    scope = scope_of(counts, width.exact(NumberReader()), interval or None, full)
    if listing:
        click.echo(_listing(chosen or list(CLAIMS.values()), output_format))
        return
    for claim in chosen:
        if scope.own and not claim.takes_parameters:
            hint(f"the check of {claim.id} does not depend on your n, width or interval")
    found = verify_on(claims, scope, running.workers())
    if output_format == "json":
        click.echo(to_json(found.to_json()))
    elif output_format == "csv":
        click.echo(to_csv([_COLUMNS, *map(_row, found)]))
    else:
        click.echo(f"{heading(scope.problem)}\n{found}" if scope.own else found)
    context.exit(found.status)


def _row(result: ClaimResult) -> tuple[str, ...]:
    margin, ratio = (
        result.tightest and result.tightest.margin,
        result.loosest and result.loosest.ratio,
    )
    numbers = (ball.mid if ball else "" for ball in (margin, ratio))
    basis = (" | ".join(parts) for parts in (result.machine_checked, result.not_machine_checked))
    return result.id, result.verdict, result.recorded, *numbers, *basis


def _listing(claims: Sequence[Claim], form: str) -> str:
    if form == "csv":
        return to_csv([("id", "recorded"), *((claim.id, claim.recorded) for claim in claims)])
    header = ("id", "recorded", "statement")
    rows = [(claim.id, claim.recorded, claim.statement) for claim in claims]
    if form == "json":
        return to_json({"claims": [dict(zip(header, row, strict=True)) for row in rows]})
    return aligned([header, *rows])
