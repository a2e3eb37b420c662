"""The model that a command line fits to a data file."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Annotated, Any

import click

from fekete_ref.api.arguments.operators import user_function
from fekete_ref.api.interpolate import interpolate
from fekete_ref.api.questions.sites import ConflictingRows, DependentRows
from fekete_ref.api.results.interpolant import Interpolant
from fekete_ref.cli.options import FileOptions, KernelOptions, NumberReader, degree_option
from fekete_ref.cli.targets import with_operators
from fekete_ref.errors import InputError
from fekete_ref.io.files import Observations, read_data, read_nodes_and_values
from fekete_ref.io.selection import Selection
from fekete_ref.io.sheet import notice
from fekete_ref.io.source import as_typed


@dataclass(frozen=True)
class SystemOptions:
    """How a file of nodes is read, and the model, apart from its values."""

    topic = "Model"
    file: FileOptions
    operator_column: Annotated[
        str | None,
        click.option(
            "--operator-column",
            metavar="NAME",
            type=as_typed,
            help="The column that holds each row's operator: 1, d1, laplacian, ...",
        ),
    ]
    kernel: KernelOptions
    degree: Annotated[str | None, degree_option]
    trend: Annotated[
        tuple[str, ...],
        click.option(
            "--trend",
            metavar="EXPR",
            multiple=True,
            help="One more function of x1, x2, ... in the tail; repeatable.",
        ),
    ]
    variance: Annotated[
        str,
        click.option(
            "--variance", metavar="V", default="1", help="The kernel is V times K. Default 1."
        ),
    ]
    nugget: Annotated[
        str | None,
        click.option(
            "--nugget", metavar="S", help="Added to the diagonal of the Gram matrix. Default 0."
        ),
    ]
    indefinite: Annotated[
        bool,
        click.option(
            "--indefinite",
            is_flag=True,
            help="The matrix need only be regular. Means and weights only.",
        ),
    ]
    unsymmetric: Annotated[
        bool,
        click.option(
            "--unsymmetric", is_flag=True, help="Kansa's collocation. Means and weights only."
        ),
    ]

    @property
    def selection(self) -> Selection:
        return replace(self.file.selection, operator_column=self.operator_column)

    def keywords(self, file: str, rows: Observations, numbers: NumberReader) -> dict[str, Any]:
        """The arguments of `interpolate` and of `weights`, but for the kernel."""
        if rows.nuggets is not None and self.nugget is not None:
            raise InputError(f"{file} has a nugget column: leave out --nugget")
        nuggets: list[Any] = rows.nuggets or ["0" if self.nugget is None else self.nugget]
        nodes: list[Any] = numbers.rows(rows.coordinates, "a coordinate")
        if rows.operators is not None:
            nodes = with_operators(nodes, rows.operators, [f"{file}, line {k}" for k in rows.lines])
        return {
            "nodes": nodes,
            "variance": numbers.one(self.variance, "--variance"),
            "nugget": [numbers.one(s, "--nugget") for s in nuggets],
            "degree": self.degree,
            "trend": self.trend,
            "indefinite": self.indefinite,
            "unsymmetric": self.unsymmetric,
        }

    @property
    def problem(self) -> dict[str, str]:
        """What the Python functions cannot repeat of the question."""
        return {} if self.operator_column is None else {"operator_column": self.operator_column}


@dataclass(frozen=True)
class ModelOptions:
    """The model that is fitted to a data file."""

    topic = "Model"
    system: SystemOptions
    values_file: Annotated[
        str | None,
        click.option(
            "--values-file",
            metavar="FILE",
            help="The values, in the order of the nodes, if the data file has only coordinates.",
        ),
    ]
    prior_mean: Annotated[
        str | None,
        click.option(
            "--prior-mean",
            metavar="EXPR",
            help="A known mean: a number, or a formula in x1, x2, ...",
        ),
    ]
    normalize: Annotated[
        bool,
        click.option(
            "--normalize", is_flag=True, help="Fit (y - mean)/sd, and scale the answers back."
        ),
    ]


@contextmanager
def naming_lines(file: str, rows: Observations) -> Iterator[None]:
    """A refusal of some rows names their lines in the file."""
    try:
        yield
    except ConflictingRows as conflict:
        first, second = (rows.lines[row] for row in conflict.rows)
        raise InputError(
            f"{file}: the rows on lines {first} and {second} give the same node different values; "
            "remove one, or allow for noise with --nugget"
        ) from None
    except DependentRows as dependence:
        lines = [rows.lines[row] for row in dependence.rows]
        raise InputError(f"{file}: {dependence.about('line', lines)}") from None


def _observations(file: str, options: ModelOptions) -> Observations:
    if options.values_file is None:
        return read_data(file, options.system.selection)
    return read_nodes_and_values(file, options.values_file, options.system.selection)


def _prior_mean(text: str | None, numbers: NumberReader, dimension: int) -> Any:
    """A number is rounded as all inputs are. A formula is taken as it stands."""
    number = None if text is None else user_function(text, dimension, "prior_mean").formula.number
    return text if number is None else numbers.one(number, "--prior-mean")


def fitted(
    file: str, options: ModelOptions, numbers: NumberReader, digits: str | None = None
) -> tuple[Interpolant, Observations]:
    """The file's interpolant, not yet solved, and the file's rows."""
    kernel, data = options.system.kernel.chosen(numbers), _observations(file, options)
    keywords = options.system.keywords(file, data, numbers)
    values = [numbers.one(value, "a value") for value in data.values]
    with naming_lines(file, data):
        fit = interpolate(
            values=values,
            kernel=kernel,
            prior_mean=_prior_mean(options.prior_mean, numbers, data.columns.dimension),
            normalize=options.normalize,
            digits=digits,
            **keywords,
        )
    for row, earlier in fit.dropped:
        notice(f"{file}: line {data.lines[row]} repeats line {data.lines[earlier]}, and is dropped")
    if options.normalize and options.prior_mean is None and min(values) == max(values):
        notice(f"{file}: all values are equal, so --normalize takes their sd as 1")
    return fit, data
