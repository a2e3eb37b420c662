from collections.abc import Sequence
from typing import Any

import click

from fekete_ref.api.results.interpolant import Interpolant, fragility_of
from fekete_ref.certified.arithmetic.exact import exact
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.kernels.places import Point
from fekete_ref.cli.fit_plots import draw_fit
from fekete_ref.cli.model import fitted, model_options
from fekete_ref.cli.options import (
    Numbers,
    Options,
    at_options,
    output_options,
    plot_option,
    show,
    spelled,
)
from fekete_ref.errors import InputError
from fekete_ref.io.output import aligned
from fekete_ref.io.plots import require_drawable
from fekete_ref.io.sheet import notice

_SHARED_SCALE = (
    "--loo keeps the mean and sd that --normalize took from all rows, the one left out included"
)


@click.command("interpolate")
@click.argument("file")
@model_options
@at_options
@click.option("--derivative", metavar="1,0", help="Mean and std of this partial derivative.")
@click.option("--covariance", is_flag=True, help="The covariance between the points of --at.")
@click.option("--loo", is_flag=True, help="Leave-one-out means, stds and log density.")
@click.option("--gradient", is_flag=True, help="The gradient of the log likelihood.")
@click.option("--condition", is_flag=True, help="The Gram matrix's condition number.")
@click.option(
    "--sensitivity", is_flag=True, help="The mean's digits that doubles' last bits leave."
)
@click.option("--no-likelihood", is_flag=True, help="Leave out log det and the likelihood.")
@output_options
@plot_option
def command(file: str, **options: Any) -> None:
    """Mean, standard deviation, log det and log likelihood.

    FILE has one node a row: the coordinates, then the value. A column headed "nugget" gives one
    for each node. Use - for standard input. The columns of --at-file are matched by name.

    \b
    fekete-ref interpolate data.csv --lengthscale 1 --at 2.5
    fekete-ref interpolate data.csv --kernel "2*matern(nu=3/2, lengthscale=1)" --degree 0 --loo
    """
    fit, data = fitted(file, options)
    dimension = len(data.coordinates[0])
    at = Numbers(options["binary64"]).at(options, data.columns)
    derivative = options["derivative"] and options["derivative"].split(",")
    if options["plot"] is not None:
        require_drawable(options["plot"], dimension)
    for name in ("derivative", "covariance", "sensitivity"):
        if options[name] and not (at or (name == "derivative" and options["plot"])):
            raise InputError(f"--{name} needs points: give --at or --at-file")
    if options["sensitivity"] and derivative:
        raise InputError("--sensitivity is that of the mean itself: leave out --derivative")
    if options["no_likelihood"] and not (
        at or any(options[k] for k in ("condition", "gradient", "loo", "plot"))
    ):
        raise InputError("with --no-likelihood nothing is asked for: give --at or --at-file")
    result = _result(fit, at, derivative, options)
    if not derivative and (message := fragility_of(fit, AtPlaces(at), result["mean"])):
        notice(f"{message}. --sensitivity counts them, and --binary64 rounds the inputs")
    problem = {
        **fit.problem,
        **({"derivative": [int(exact(k).p) for k in derivative]} if derivative else {}),
    }
    if options["output_format"] == "csv" and options["gradient"]:
        result["gradient"] = {entry["parameter"]: entry for entry in result["gradient"]}
    remark = _SHARED_SCALE if options["loo"] and options["normalize"] else None
    if remark and options["output_format"] != "text":
        notice(remark)
    dropped = {row for row, _ in fit.dropped}
    lines = [line for row, line in enumerate(data.lines) if row not in dropped]
    show(
        options["output_format"],
        {**problem, "at": spelled(at)},
        result,
        lambda: _text(result, at, lines) + (f"\n# {remark}" if remark else ""),
    )
    if options["plot"] is not None:
        draw_fit(options["plot"], problem, fit, data, at, derivative)


def _result(
    fit: Interpolant, at: Sequence[Point], derivative: Any, options: Options
) -> dict[str, Any]:
    # What takes the most memory comes first, so that a refusal does not follow long work.
    names = [name for name in ("condition", "gradient", "loo") if options[name]]
    names += [] if options["no_likelihood"] else ["log_det", "log_likelihood"]
    totals = {name: getattr(fit, name) for name in names}
    # The std needs more precision than the mean, which then reuses its factorisation.
    std = fit.std(at, derivative)
    result: dict[str, Any] = {"mean": fit.mean(at, derivative), "std": std}
    result |= {"attainable": fit.attainable(at)} if options["sensitivity"] else {}
    result |= {"covariance": fit.covariance(at, derivative)} if options["covariance"] else {}
    return result | totals


def _text(result: Options, at: Sequence[Point], lines: Sequence[int]) -> str:
    places = [x if isinstance(x, str) else ",".join(x) for x in spelled(at)]
    names = [name for name in ("mean", "std", "attainable") if name in result]
    rows = zip(places, *(result[name] for name in names), strict=True)
    totals = {
        name: result[name] for name in ("log_det", "log_likelihood", "condition") if name in result
    }
    if "loo" in result:
        totals["leave-one-out log density"] = result["loo"]["log_density"]
    first = [aligned([("x", *names), *rows])] if at else []
    first += [aligned([(k.replace("_", " "), v) for k, v in totals.items()])] if totals else []
    tables = ["\n".join(first)] if first else []
    if "covariance" in result:
        labelled = ([x, *row] for x, row in zip(places, result["covariance"], strict=True))
        tables.append(aligned([("covariance", *places), *labelled]))
    if "gradient" in result:
        entries = (list(entry.values()) for entry in result["gradient"])
        tables.append(aligned([("gradient by", "the parameter", "its logarithm"), *entries]))
    if "loo" in result:
        left_out = zip(lines, result["loo"]["mean"], result["loo"]["std"], strict=True)
        tables.append(aligned([("without line", "mean", "std"), *left_out]))
    return "\n\n".join(tables)
