from functools import partial

import click

from fekete_ref.api.quantities import (
    power,
    power_maximum,
)
from fekete_ref.cli.curves import CurveOptions, CurveQuantity, report
from fekete_ref.cli.groups import ByTopic, option_group
from fekete_ref.errors import InputError


@click.command("power", cls=ByTopic)
@click.option("--gap", is_flag=True, help="Also how much better any n nodes could be, at most.")
@option_group("options", CurveOptions)
def command(options: CurveOptions, gap: bool) -> None:
    """The supremum of the power function P, or its values.

    \b
    fekete-ref power -n 40 --eps 1
    fekete-ref power -n 20 --eps 2 --family chebyshev --gap
    fekete-ref power --nodes mine.txt --lengthscale 0.5 --at 0.3
    fekete-ref power --nodes data.csv --eps 1 --interval 0 2 --interval 1 3
    fekete-ref power -n 8 --family chebyshev --kernel "matern(nu=5/2, lengthscale=1)" --degree 1
    """
    if gap and options.at.are_given:
        raise InputError("--gap is for the supremum and --at for values: give one of them")
    report(options, CurveQuantity("P", power, partial(power_maximum, gap=gap)))
