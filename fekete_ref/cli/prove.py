import csv
import io

import click

from fekete_ref.cli.options import format_option
from fekete_ref.io.output import to_json
from fekete_ref.verification.prover.proof import SECONDS, Proof, prove

_STATUS = {"proved": 0, "refuted": 1, "undecided": 3}
# A statement may begin with a minus sign, and -cosh(x) must not be read as holding -h.
_SETTINGS = {"ignore_unknown_options": True, "help_option_names": ["--help"]}


@click.command("prove", context_settings=_SETTINGS)
@click.argument("statement")
@click.option(
    "--for",
    "ranges",
    metavar="RANGE",
    multiple=True,
    help='"x in [0, 1]" for reals, or "n in 1..40" for integers. One for each variable.',
)
@click.option(
    "--seconds", metavar="S", default=str(SECONDS), help=f"When to give up. Default {SECONDS}."
)
@format_option
@click.pass_context
def command(
    context: click.Context,
    statement: str,
    ranges: tuple[str, ...],
    seconds: str,
    output_format: str,
) -> None:
    """Prove or refute an inequality, with <=, <, >= or >.

    \b
    fekete-ref prove "sin(x) <= x" --for "x in [0, 1]"
    fekete-ref prove "lebesgue(n, 1) <= n" --for "n in 1..10"

    It may use + - * / ^, pi, e, exp, log, sqrt, abs, sin, cos, tan, sinh, cosh, tanh, atan, erf,
    gamma and factorial; and, with the arguments (n, eps), power_max, lebesgue,
    lebesgue_polynomial and energy, at the Fekete points of [-1, 1].

    Exit status: 0 proved, 1 refuted, 2 bad input or undefined somewhere, 3 undecided.
    """
    if statement == "-h":
        click.echo(context.get_help())
        return
    proof = prove(statement, *ranges, seconds=seconds)
    click.echo({"text": Proof.__str__, "json": _json, "csv": _csv}[output_format](proof))
    context.exit(_STATUS[proof.verdict])


def _json(proof: Proof) -> str:
    return to_json(proof.to_json())


def _csv(proof: Proof) -> str:
    text = io.StringIO()
    rows = [("key", "value"), ("statement", proof.statement)]
    rows += [("for", spelled) for spelled in proof.ranges] + [("verdict", proof.verdict)]
    rows += [(f"witness/{name}", value) for name, value in (proof.witness or {}).items()]
    rows += [("region", ", ".join(box)) for box in proof.region] + [("reason", proof.reason)]
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().removesuffix("\n")
