from typing import Any

import click

from fekete_ref.api.quantities import (
    INTERPOLANT_KINDS,
    error,
    error_maximum,
)
from fekete_ref.api.results.nodes import Nodes
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.cli.curves import Quantity, report
from fekete_ref.cli.options import (
    at_options,
    degree_option,
    grid_option,
    node_options,
    output_options,
    plot_option,
)
from fekete_ref.paper import function_norm


@click.command("error")
@node_options
@degree_option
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
@at_options
@grid_option
@output_options
@plot_option
def command(**options: Any) -> None:
    """The supremum of the interpolation error, or its values.

    \b
    fekete-ref error -n 20 --eps 2 --m 5
    fekete-ref error -n 20 --eps 2 --function "1/(1 + 25*x^2)"

    A function may use + - * / ^ **, pi, e, exp, log, sqrt, sin, cos, tan, sinh, cosh, tanh, atan,
    erf, abs, gamma, factorial and the other functions that `prove --help` lists. With --m,
    "norm" is the function's norm in the kernel's space.
    """
    names = ("m", "function", "kind")
    settings = {name: options[name] for name in names if options[name] is not None}

    def extras(nodes: Nodes) -> dict[str, Ball]:
        return {} if options["m"] is None else {"norm": function_norm(nodes, m=options["m"])}

    report(options, Quantity("|f - s_f|", error, error_maximum, settings, extras))
