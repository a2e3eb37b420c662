"""The command `prove`."""

import click

from fekete_ref.api.prove import SECONDS, Proof, prove
from fekete_ref.cli.options import format_option
from fekete_ref.io.output import to_csv, to_json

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
    help='"x in [0, 1]" or "x in (0, inf)" for reals, "n in 1..40" or "n in 1..inf" for integers. '
    "One for each variable.",
)
@click.option(
    "--given",
    metavar="HYPOTHESIS",
    multiple=True,
    help='A condition such as "x != 0" or "x < y", with <, <=, >, >=, != or =. May be repeated.',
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
    given: tuple[str, ...],
    seconds: str,
    output_format: str,
) -> None:
    """Prove or refute an inequality, or a chain of them, with <=, <, >= or >.

    \b
    fekete-ref prove "sin(x) <= x" --for "x in [0, 1]"
    fekete-ref prove "x/(1 + x) < log(1 + x)" --for "x in (-1, inf)" --given "x != 0"
    fekete-ref prove "lebesgue(n, 1) <= n" --for "n in 1..10"

    It may use + - * / ^, pi, e, exp, log, sqrt, abs, min, max, sin, cos, tan, sinh, cosh, tanh and
    their inverses, erf, erfc, erfi, e1, gamma, lgamma, digamma, factorial, binomial(n, k),
    besselj(v, x), besseli, besselk, legendre(n, x), chebyshev, hermite, laguerre(n, a, x) and
    sum(k, from, to, term); and,
    with the arguments (n, eps), power_max, lebesgue,
    lebesgue_polynomial and energy, at the Fekete points of [-1, 1].

    Exit status: 0 proved, 1 refuted, 2 bad input or undefined somewhere, 3 undecided.
    """
    if statement == "-h":
        click.echo(context.get_help())
        return
    proof = prove(statement, *ranges, seconds=seconds, given=given)
    click.echo({"text": Proof.__str__, "json": _json, "csv": _csv}[output_format](proof))
    context.exit(_STATUS[proof.verdict])


def _json(proof: Proof) -> str:
    return to_json(proof.to_json())


def _csv(proof: Proof) -> str:
    rows = [("key", "value"), ("statement", proof.statement)]
    rows += [("for", spelled) for spelled in proof.ranges]
    rows += [("given", text) for text in proof.given] + [("verdict", proof.verdict)]
    rows += [(f"witness/{name}", value) for name, value in (proof.witness or {}).items()]
    rows += [("region", ", ".join(box)) for box in proof.region] + [("reason", proof.reason)]
    return to_csv(rows)
