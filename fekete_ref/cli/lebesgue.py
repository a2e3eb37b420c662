from dataclasses import replace
from typing import Any

import click

from fekete_ref.api.interpolant import Interpolant
from fekete_ref.api.quantities import (
    LEBESGUE_KINDS,
    lebesgue,
    lebesgue_constant,
)
from fekete_ref.cli.curves import Quantity, report
from fekete_ref.cli.options import (
    at_options,
    grid_option,
    node_options,
    output_options,
    plot_option,
)


@click.command("lebesgue")
@node_options
@click.option(
    "--kind",
    type=click.Choice(LEBESGUE_KINDS),
    default="basis",
    help="Whose cardinal functions. Default basis.",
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
    scattered = Interpolant.lebesgue if options["kind"] == "kernel" else None
    settings = {"kind": options["kind"]}
    quantity = Quantity("Lebesgue function", lebesgue, lebesgue_constant, scattered, settings)
    report(options, replace(quantity, needs_kernel=options["kind"] != "polynomial"))
