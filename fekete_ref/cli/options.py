"""Options that mean the same in every command."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any

import click
from flint import fmpq

from fekete_ref.api.arguments.kernel_choice import chosen_kernel
from fekete_ref.api.points import BASES, FAMILIES
from fekete_ref.api.results.kernel import KernelExpression
from fekete_ref.certified.arithmetic.exact import exact, exact_text
from fekete_ref.certified.arithmetic.rounding import nearest_double
from fekete_ref.errors import InputError
from fekete_ref.io.files import read_targets
from fekete_ref.io.output import FORMATS, balls_csv, heading, named_balls, to_json
from fekete_ref.io.pairing import NodeColumns
from fekete_ref.io.selection import Selection
from fekete_ref.io.source import as_typed

Options = Mapping[str, Any]


def together(*options: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return lambda command: reduce(lambda inner, option: option(inner), reversed(options), command)


format_option = click.option(
    "--format", "output_format", type=click.Choice(FORMATS), default="text", help="Default text."
)
digits_option = click.option(
    "--digits", metavar="D", default="30", help="Significant digits, all proved. Default 30."
)
binary64_option = click.option(
    "--binary64", is_flag=True, help="Round each input number to the nearest double first."
)
plot_option = click.option("--plot", metavar="FILE", help="Draw this case as .png, .pdf or .svg.")
grid_option = click.option(
    "--grid", metavar="M", help="The maximum over M equispaced points, not the supremum."
)
interval_option = click.option(
    "--interval",
    nargs=2,
    multiple=True,
    metavar="A B",
    help="Default -1 1. Repeat it for each axis.",
)
center_option = click.option(
    "--center", metavar="C|mid", help="Where the basis is centred. Default 0, as in the paper."
)
width_options = together(
    click.option("--eps", metavar="E", help="K = exp(-E^2 r^2). A comma list gives one per axis."),
    click.option("--lengthscale", metavar="L", help="In place of --eps: E^2 = 1/(2 L^2)."),
    click.option("--gamma", metavar="G", help="In place of --eps: G = E^2."),
)
kernel_options = together(
    width_options,
    click.option(
        "--kernel",
        metavar="EXPRESSION",
        help='In place of --eps, as in "2*matern(nu=3/2, lengthscale=1) + dot(offset=1)".',
    ),
)
degree_option = click.option(
    "--degree",
    metavar="D",
    help="Of a polynomial tail; -1 is none. Default the least that the kernel needs.",
)
table_option = click.option(
    "--table",
    metavar="NAME",
    type=as_typed,
    help="The sheet, array or variable, if the file holds several.",
)
file_options = together(
    click.option(
        "--columns",
        metavar="A,B,C",
        type=as_typed,
        help="The file's coordinates, then any value, by name or by number from 1.",
    ),
    click.option(
        "--skip-missing", is_flag=True, help="Drop the file's rows with an empty, NA or NaN cell."
    ),
    click.option(
        "--missing-value",
        metavar="V",
        multiple=True,
        help="A number that stands for a missing cell, such as -999; repeatable.",
    ),
    table_option,
)
node_options = together(
    click.option("-n", metavar="N", help="Number of nodes. A comma list gives a tensor grid."),
    kernel_options,
    interval_option,
    click.option("--family", type=click.Choice(FAMILIES), help="Default fekete."),
    click.option("--candidates", metavar="M|all", help="Where greedy looks. Default 1000 points."),
    click.option(
        "--candidates-file", metavar="FILE", help="Your own candidates, in any dimension."
    ),
    click.option("--nodes", metavar="FILE", help="Your own nodes, in place of -n and --family."),
    file_options,
    click.option(
        "--basis", type=click.Choice(BASES), default="taylor", help="The expansion. Default taylor."
    ),
    click.option("--sigma", metavar="S", help="Standard deviation of the Mercer basis's measure."),
    center_option,
)
at_options = together(
    click.option(
        "--at", metavar="X", multiple=True, help="A point; repeatable; commas part coordinates."
    ),
    click.option("--at-file", metavar="FILE", help="Many points, from a file."),
)
output_options = together(digits_option, binary64_option, format_option)


@dataclass(frozen=True)
class Numbers:
    """Reads numbers exactly, or as a floating-point library would see them."""

    binary64: bool = False

    def one(self, value: Any, name: str) -> fmpq:
        number = exact(value, name)
        if not self.binary64:
            return number
        if math.isinf(double := nearest_double(number)):
            raise InputError(f"{name} is too large for --binary64")
        return exact(double)

    def several(self, text: str | None, name: str) -> list[Any] | None:
        if text is None:
            return None
        parts = [part.strip() for part in text.split(",")]
        return [p if (p, name) == ("mid", "--center") else self.one(p, name) for p in parts]

    def rows(self, rows: Sequence[Sequence[Any]], name: str) -> list[tuple[fmpq, ...]]:
        return [tuple(self.one(value, name) for value in row) for row in rows]

    def width(self, options: Options) -> dict[str, Any]:
        names = ("eps", "lengthscale", "gamma")
        return {name: self.several(options[name], f"--{name}") for name in names}

    def kernel(self, options: Options) -> KernelExpression:
        """The kernel of `kernel_options`."""
        rounding = partial(self.one, name="a number of --kernel")
        return chosen_kernel(**self.width(options), kernel=options["kernel"], convert=rounding)

    def at(self, options: Options, nodes: NodeColumns) -> list[tuple[fmpq, ...]]:
        """The points of `at_options`, with their coordinates in the order of the nodes'."""
        points = self.rows([text.split(",") for text in options["at"]], "--at")
        if options["at_file"] is not None:
            points += self.rows(read_targets(options["at_file"], nodes), "a point")
        return points


def selection(options: Options) -> Selection:
    """What `file_options` ask of a data or nodes file."""
    columns = None if options["columns"] is None else tuple(options["columns"].split(","))
    missing_values = tuple(exact(text, "--missing-value") for text in options["missing_value"])
    return Selection(columns, options["skip_missing"], options["table"], missing_values)


def spelled(points: Sequence[Sequence[fmpq]]) -> list[Any]:
    return [
        [exact_text(x) for x in point] if point[1:] else exact_text(point[0]) for point in points
    ]


def hint(message: str) -> None:
    click.echo(f"hint: {message}", err=True)


def show(output_format: str, problem: Options, result: Options, text: Callable[[], str]) -> None:
    """Print a result, which repeats the problem that it solved."""
    if output_format == "json":
        click.echo(to_json({"problem": problem, **result}))
    elif output_format == "csv":
        click.echo(balls_csv(named_balls(result)))
    else:
        click.echo(f"{heading(problem)}\n{text()}")
