"""The model that a command line fits to a data file."""

from typing import Any

import click

from fekete_ref.api.interpolate import interpolate
from fekete_ref.api.questions.sites import ConflictingRows
from fekete_ref.api.results.interpolant import Interpolant
from fekete_ref.cli.options import (
    Numbers,
    Options,
    degree_option,
    file_options,
    kernel_options,
    selection,
    together,
)
from fekete_ref.errors import InputError
from fekete_ref.io.files import Observations, read_data, read_nodes_and_values
from fekete_ref.io.sheet import notice

model_options = together(
    file_options,
    click.option(
        "--values-file",
        metavar="FILE",
        help="The values, in the order of the nodes, if the data file has only coordinates.",
    ),
    kernel_options,
    degree_option,
    click.option(
        "--variance", metavar="V", default="1", help="The kernel is V times K. Default 1."
    ),
    click.option(
        "--nugget", metavar="S", help="Added to the diagonal of the Gram matrix. Default 0."
    ),
    click.option(
        "--normalize", is_flag=True, help="Fit (y - mean)/sd, and scale the answers back."
    ),
)


def _observations(file: str, options: Options) -> Observations:
    if options["values_file"] is None:
        return read_data(file, selection(options))
    return read_nodes_and_values(file, options["values_file"], selection(options))


def fitted(file: str, options: Options) -> tuple[Interpolant, Observations]:
    """The file's interpolant under `model_options`, not yet solved, and the file's rows."""
    numbers = Numbers(options["binary64"])
    kernel, data = numbers.kernel(options), _observations(file, options)
    if data.nuggets is not None and options["nugget"] is not None:
        raise InputError(f"{file} has a nugget column: leave out --nugget")
    nuggets: list[Any] = data.nuggets or ["0" if options["nugget"] is None else options["nugget"]]
    values = [numbers.one(value, "a value") for value in data.values]
    try:
        fit = interpolate(
            numbers.rows(data.coordinates, "a coordinate"),
            values,
            kernel=kernel,
            variance=numbers.one(options["variance"], "--variance"),
            nugget=[numbers.one(s, "--nugget") for s in nuggets],
            degree=options["degree"],
            normalize=options["normalize"],
            digits=options["digits"],
        )
    except ConflictingRows as conflict:
        first, second = (data.lines[row] for row in conflict.rows)
        raise InputError(
            f"{file}: the rows on lines {first} and {second} give the same node different values; "
            "remove one, or allow for noise with --nugget"
        ) from None
    for row, earlier in fit.dropped:
        notice(f"{file}: line {data.lines[row]} repeats line {data.lines[earlier]}, and is dropped")
    if options["normalize"] and min(values) == max(values):
        notice(f"{file}: all values are equal, so --normalize takes their sd as 1")
    return fit, data
