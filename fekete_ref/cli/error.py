import click

from fekete_ref.api.quantities import (
    INTERPOLANT_KINDS,
    error,
    error_maximum,
)
from fekete_ref.api.results.nodes import Nodes
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.cli.curves import CurveOptions, CurveQuantity, report
from fekete_ref.cli.groups import ByTopic, option_group
from fekete_ref.paper import function_norm


@click.command("error", cls=ByTopic)
@click.option("--m", metavar="M", type=int, help="The paper's test function x^M exp(x - E^2 x^2).")
@click.option(
    "--function", metavar="F", help='Your function of x or x1, x2, ..., such as "sin(3*x)".'
)
@click.option(
    "--kind",
    type=click.Choice(INTERPOLANT_KINDS),
    default="kernel",
    help="Which interpolant. Default kernel.",
)
@option_group("options", CurveOptions)
def command(options: CurveOptions, m: int | None, function: str | None, kind: str) -> None:
    """The supremum of the interpolation error, or its values.

    \b
    fekete-ref error -n 20 --eps 2 --m 5
    fekete-ref error -n 20 --eps 2 --function "1/(1 + 25*x^2)"

    A function may use + - * / ^ **, pi, e, exp, log, sqrt, sin, cos, tan, sinh, cosh, tanh, atan,
    erf, abs, gamma, factorial and the other functions that `prove --help` lists. With --m,
    "norm" is the function's norm in the kernel's space.
    """
    given = {"m": m, "function": function, "kind": kind}
    settings = {name: value for name, value in given.items() if value is not None}

    def extras(nodes: Nodes) -> dict[str, Ball]:
        return {} if m is None else {"norm": function_norm(nodes, m=m)}

    report(options, CurveQuantity("|f - s_f|", error, error_maximum, settings, extras))
