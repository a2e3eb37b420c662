import click

from fekete_ref.api.arguments.kernel_choice import is_gaussian
from fekete_ref.api.quantities import (
    LEBESGUE_KINDS,
    lebesgue,
    lebesgue_constant,
)
from fekete_ref.certified.arithmetic.exact import exact
from fekete_ref.cli.curves import CurveOptions, CurveQuantity, report
from fekete_ref.cli.groups import ByTopic, option_group
from fekete_ref.cli.options import NumberReader


@click.command("lebesgue", cls=ByTopic)
@click.option(
    "--kind",
    type=click.Choice(LEBESGUE_KINDS),
    help="Whose cardinal functions. Default basis, but kernel for another kernel, a tail or "
    "scattered nodes.",
)
@option_group("options", CurveOptions)
def command(options: CurveOptions, kind: str | None) -> None:
    """The Lebesgue constant, or values of the Lebesgue function.

    \b
    fekete-ref lebesgue -n 20 --eps 2 --kind kernel
    fekete-ref lebesgue -n 11 --family equispaced --kind polynomial
    """
    settings = {"kind": kind or _default_kind(options)}
    quantity = CurveQuantity(
        "Lebesgue function", lebesgue, lebesgue_constant, settings, kind_is_default=kind is None
    )
    report(options, quantity)


def _default_kind(options: CurveOptions) -> str:
    kernel = options.nodes.kernel
    named = kernel.expression is not None and not is_gaussian(kernel.chosen(NumberReader()))
    return "kernel" if named or exact(options.degree or -1, "--degree") >= 0 else "basis"
