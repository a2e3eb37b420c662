from collections.abc import Sequence
from typing import Any

import click

from fekete_ref.api.weights import Weights, weights
from fekete_ref.cli.groups import ByTopic, option_group
from fekete_ref.cli.model import SystemOptions, naming_lines
from fekete_ref.cli.options import OutputOptions
from fekete_ref.cli.showing import show
from fekete_ref.cli.targets import TargetOptions
from fekete_ref.errors import InputError
from fekete_ref.io.files import read_sites
from fekete_ref.io.output import aligned
from fekete_ref.io.sheet import notice


@click.command("weights", cls=ByTopic)
@click.argument("file", metavar="NODES")
@option_group("system", SystemOptions)
@option_group("asked", TargetOptions)
@option_group("output", OutputOptions)
def command(file: str, system: SystemOptions, asked: TargetOptions, output: OutputOptions) -> None:
    """Stencils, quadrature rules and kriging weights.

    NODES has one node a row, and no values. The weights w and the multipliers m of the tail solve
    A w + P m = k. The std is the rule's worst-case error.

    \b
    fekete-ref weights nodes.txt --kernel "polyharmonic(k=3)" --at 0.25 --operator d1
    fekete-ref weights nodes.txt --lengthscale 1 --degree 0 --at 0.1 --at 0.2 --average
    fekete-ref weights nodes.txt --lengthscale 1 --integral -1 1
    """
    numbers = output.numbers
    kernel, rows = system.kernel.chosen(numbers), read_sites(file, system.selection)
    targets = asked.targets(numbers, rows.columns, system.operator_column)
    if not targets.at:
        raise InputError("there is no target: give --at, --at-file, --integral or --expectation")
    keywords = system.keywords(file, rows, numbers) | targets.keywords
    with naming_lines(file, rows):
        found = weights(target=targets.at, kernel=kernel, digits=output.digits, **keywords)
    if missing := sum(std is None for std in found.std):
        is_definite = not (system.indefinite or system.unsymmetric)
        cause = (
            "the kernel is too rough for it" if is_definite else "the model need not be definite"
        )
        notice(f"{missing} of {len(found.std)} targets have no std, since {cause}")
    show(
        output.output_format,
        found.problem | system.problem | targets.problem,
        {"weights": found.weights, "multipliers": found.multipliers, "std": found.std},
        lambda: _text(found, targets.labels, rows.lines),
    )


def _text(found: Weights, labels: Sequence[str], lines: Sequence[int]) -> str:
    """A column for each target."""
    rows: list[Sequence[Any]] = [("target", *labels)]
    rows += zip((f"line {line}" for line in lines), *found.weights, strict=True)
    rows += zip(
        (f"multiplier of {name}" for name in found.functions), *found.multipliers, strict=True
    )
    return aligned([*rows, ("std", *("none" if std is None else std for std in found.std))])
