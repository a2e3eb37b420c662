"""Options that mean the same in every command."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

import click
from flint import fmpq

from fekete_ref.api.arguments.kernel_choice import chosen_kernel
from fekete_ref.api.results.kernel import KernelExpression
from fekete_ref.certified.arithmetic.exact import exact
from fekete_ref.certified.arithmetic.rounding import nearest_double
from fekete_ref.certified.kernels.places import Point
from fekete_ref.errors import InputError
from fekete_ref.io.files import read_targets
from fekete_ref.io.output import FORMATS
from fekete_ref.io.pairing import NodeColumns
from fekete_ref.io.selection import Selection
from fekete_ref.io.source import as_typed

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


@dataclass(frozen=True)
class NumberReader:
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


@dataclass(frozen=True)
class OutputOptions:
    """How numbers are read and printed."""

    topic = "Numbers and output"
    digits: Annotated[str, digits_option]
    binary64: Annotated[bool, binary64_option]
    output_format: Annotated[str, format_option]

    @property
    def numbers(self) -> NumberReader:
        return NumberReader(self.binary64)


@dataclass(frozen=True)
class WidthOptions:
    """The width of the Gaussian, in any of its spellings."""

    eps: Annotated[
        str | None,
        click.option(
            "--eps", metavar="E", help="K = exp(-E^2 r^2). A comma list gives one per axis."
        ),
    ]
    lengthscale: Annotated[
        str | None,
        click.option("--lengthscale", metavar="L", help="In place of --eps: E^2 = 1/(2 L^2)."),
    ]
    gamma: Annotated[
        str | None, click.option("--gamma", metavar="G", help="In place of --eps: G = E^2.")
    ]

    def exact(self, numbers: NumberReader) -> tuple[Any, Any, Any]:
        """eps, lengthscale and gamma, each as a list of numbers or None."""
        return (
            numbers.several(self.eps, "--eps"),
            numbers.several(self.lengthscale, "--lengthscale"),
            numbers.several(self.gamma, "--gamma"),
        )


@dataclass(frozen=True)
class KernelOptions:
    """A width of the Gaussian, or the expression of any kernel."""

    topic = "Kernel"
    width: WidthOptions
    expression: Annotated[
        str | None,
        click.option(
            "--kernel",
            "expression",
            metavar="EXPRESSION",
            help='In place of --eps, as in "2*matern(nu=3/2, lengthscale=1) + dot(offset=1)".',
        ),
    ]

    @property
    def are_given(self) -> bool:
        return self.expression is not None or self.width != WidthOptions(None, None, None)

    def chosen(self, numbers: NumberReader) -> KernelExpression:
        """The kernel. InputError unless exactly one is given."""
        rounding = partial(numbers.one, name="a number of --kernel") if numbers.binary64 else None
        return chosen_kernel(*self.width.exact(numbers), self.expression, rounding)


@dataclass(frozen=True)
class FileOptions:
    """What to take from a file of data or of nodes."""

    topic = "Input file"
    columns: Annotated[
        str | None,
        click.option(
            "--columns",
            metavar="A,B,C",
            type=as_typed,
            help="The file's coordinates, then any value, by name or by number from 1.",
        ),
    ]
    skip_missing: Annotated[
        bool,
        click.option(
            "--skip-missing",
            is_flag=True,
            help="Drop the file's rows with an empty, NA or NaN cell.",
        ),
    ]
    missing_value: Annotated[
        tuple[str, ...],
        click.option(
            "--missing-value",
            metavar="V",
            multiple=True,
            help="A number that stands for a missing cell, such as -999; repeatable.",
        ),
    ]
    table: Annotated[str | None, table_option]

    @property
    def selection(self) -> Selection:
        columns = None if self.columns is None else tuple(self.columns.split(","))
        missing_values = tuple(exact(text, "--missing-value") for text in self.missing_value)
        return Selection(columns, self.skip_missing, self.table, missing_values)


@dataclass(frozen=True)
class AtOptions:
    """The points at which values are asked for."""

    topic = "Targets"
    at: Annotated[
        tuple[str, ...],
        click.option(
            "--at", metavar="X", multiple=True, help="A point; repeatable; commas part coordinates."
        ),
    ]
    at_file: Annotated[
        str | None, click.option("--at-file", metavar="FILE", help="Many points, from a file.")
    ]

    @property
    def are_given(self) -> bool:
        return bool(self.at) or self.at_file is not None

    def points(self, numbers: NumberReader, nodes: NodeColumns) -> list[Point]:
        """With their coordinates in the order of the nodes'."""
        points = numbers.rows([text.split(",") for text in self.at], "--at")
        if self.at_file is not None:
            points += numbers.rows(read_targets(self.at_file, nodes).points, "a point")
        return points
