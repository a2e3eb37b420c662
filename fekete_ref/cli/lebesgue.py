from typing import Any

import click

from fekete_ref.api.arguments.kernel_choice import is_gaussian
from fekete_ref.api.quantities import (
    LEBESGUE_KINDS,
    lebesgue,
    lebesgue_constant,
)
from fekete_ref.certified.arithmetic.exact import exact
from fekete_ref.cli.curves import Quantity, report
from fekete_ref.cli.options import (
    Numbers,
    at_options,
    degree_option,
    grid_option,
    node_options,
    output_options,
    plot_option,
)


@click.command("lebesgue")
@node_options
@degree_option
@click.option(
    "--kind",
    type=click.Choice(LEBESGUE_KINDS),
    help="Whose cardinal functions. Default basis, but kernel for another kernel, a tail or "
    "scattered nodes.",
)
@at_options
@grid_option
@output_options
@plot_option
def command(**options: Any) -> None:
    """The Lebesgue constant, or values of the Lebesgue function.

    \b
    fekete-ref lebesgue -n 20 --eps 2 --kind kernel
    fekete-ref lebesgue -n 11 --family equispaced --kind polynomial
    """
    kind = options["kind"]
    if kind is None:
        named = options["kernel"] is not None and not is_gaussian(Numbers().kernel(options))
        kind = "kernel" if named or exact(options["degree"] or -1, "--degree") >= 0 else "basis"
    report(options, Quantity("Lebesgue function", lebesgue, lebesgue_constant, {"kind": kind}))
