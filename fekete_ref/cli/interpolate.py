from typing import Any

import click

from fekete_ref.api.interpolate import ConflictingRows, interpolate
from fekete_ref.cli.options import (
    Numbers,
    at_options,
    file_options,
    output_options,
    selection,
    show,
    spelled,
    width_options,
)
from fekete_ref.errors import InputError
from fekete_ref.io.files import read_data
from fekete_ref.io.output import aligned
from fekete_ref.io.sheet import notice


@click.command("interpolate")
@click.argument("file")
@file_options
@width_options
@click.option("--variance", metavar="V", default="1", help="The kernel is V times K. Default 1.")
@click.option("--nugget", metavar="S", help="Added to the diagonal of the Gram matrix. Default 0.")
@at_options
@output_options
def command(file: str, **options: Any) -> None:
    """Mean, standard deviation, log det and log likelihood.

    FILE has one node a row: the coordinates, then the value. A column headed "nugget" gives one
    for each node. Use - for standard input.

    \b
    fekete-ref interpolate data.csv --lengthscale 1 --at 2.5
    """
    numbers, data = Numbers(options["binary64"]), read_data(file, selection(options))
    if data.nuggets is not None and options["nugget"] is not None:
        raise InputError(f"{file} has a nugget column: leave out --nugget")
    nuggets: list[Any] = data.nuggets or ["0" if options["nugget"] is None else options["nugget"]]
    try:
        fit = interpolate(
            numbers.rows(data.coordinates, "a coordinate"),
            [numbers.one(value, "a value") for value in data.values],
            variance=numbers.one(options["variance"], "--variance"),
            nugget=[numbers.one(s, "--nugget") for s in nuggets],
            digits=options["digits"],
            **numbers.width(options),
        )
    except ConflictingRows as conflict:
        first, second = (data.lines[row] for row in conflict.rows)
        raise InputError(
            f"{file}: the rows on lines {first} and {second} give the same node different values; "
            "remove one, or allow for noise with --nugget"
        ) from None
    for row, earlier in fit.dropped:
        repeat = f"line {data.lines[row]} repeats line {data.lines[earlier]}"
        notice(f"{file}: {repeat}, and is dropped")
    at = numbers.at(options, len(data.coordinates[0]))
    std = fit.std(at)  # It needs the most precision, and the rest then reuses its factorisation.
    mean, totals = fit.mean(at), {"log_det": fit.log_det, "log_likelihood": fit.log_likelihood}

    def text() -> str:
        places = [x if isinstance(x, str) else ",".join(x) for x in spelled(at)]
        table = (
            [aligned([("x", "mean", "std"), *zip(places, mean, std, strict=True)])] if at else []
        )
        return "\n".join([*table, aligned([(k.replace("_", " "), v) for k, v in totals.items()])])

    problem = {**fit.problem, "at": spelled(at)}
    show(options["output_format"], problem, {"mean": mean, "std": std, **totals}, text)
