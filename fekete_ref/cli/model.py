"""The model that a command line fits to a data file."""

from dataclasses import dataclass
from typing import Annotated, Any

import click

from fekete_ref.api.interpolate import interpolate
from fekete_ref.api.questions.sites import ConflictingRows
from fekete_ref.api.results.interpolant import Interpolant
from fekete_ref.cli.options import FileOptions, KernelOptions, NumberReader, degree_option
from fekete_ref.errors import InputError
from fekete_ref.io.files import Observations, read_data, read_nodes_and_values
from fekete_ref.io.sheet import notice


@dataclass(frozen=True)
class ModelOptions:
    """How a data file is read, and the model that is fitted to it."""

    file: FileOptions
    values_file: Annotated[
        str | None,
        click.option(
            "--values-file",
            metavar="FILE",
            help="The values, in the order of the nodes, if the data file has only coordinates.",
        ),
    ]
    kernel: KernelOptions
    degree: Annotated[str | None, degree_option]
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
    normalize: Annotated[
        bool,
        click.option(
            "--normalize", is_flag=True, help="Fit (y - mean)/sd, and scale the answers back."
        ),
    ]


def _observations(file: str, options: ModelOptions) -> Observations:
    if options.values_file is None:
        return read_data(file, options.file.selection)
    return read_nodes_and_values(file, options.values_file, options.file.selection)


def fitted(
    file: str, options: ModelOptions, numbers: NumberReader, digits: str | None = None
) -> tuple[Interpolant, Observations]:
    """The file's interpolant, not yet solved, and the file's rows."""
    kernel, data = options.kernel.chosen(numbers), _observations(file, options)
    if data.nuggets is not None and options.nugget is not None:
        raise InputError(f"{file} has a nugget column: leave out --nugget")
    nuggets: list[Any] = data.nuggets or ["0" if options.nugget is None else options.nugget]
    values = [numbers.one(value, "a value") for value in data.values]
    try:
        fit = interpolate(
            numbers.rows(data.coordinates, "a coordinate"),
            values,
            kernel=kernel,
            variance=numbers.one(options.variance, "--variance"),
            nugget=[numbers.one(s, "--nugget") for s in nuggets],
            degree=options.degree,
            normalize=options.normalize,
            digits=digits,
        )
    except ConflictingRows as conflict:
        first, second = (data.lines[row] for row in conflict.rows)
        raise InputError(
            f"{file}: the rows on lines {first} and {second} give the same node different values; "
            "remove one, or allow for noise with --nugget"
        ) from None
    for row, earlier in fit.dropped:
        notice(f"{file}: line {data.lines[row]} repeats line {data.lines[earlier]}, and is dropped")
    if options.normalize and min(values) == max(values):
        notice(f"{file}: all values are equal, so --normalize takes their sd as 1")
    return fit, data
