from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import click

from fekete_ref.api.results.interpolant import Interpolant, fragility_of
from fekete_ref.certified.arithmetic.exact import exact
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.kernels.places import Point
from fekete_ref.cli.fit_plots import draw_fit
from fekete_ref.cli.groups import option_group
from fekete_ref.cli.model import ModelOptions, fitted
from fekete_ref.cli.options import AtOptions, OutputOptions, plot_option
from fekete_ref.cli.showing import show, spelled
from fekete_ref.errors import InputError
from fekete_ref.io.output import aligned
from fekete_ref.io.plots import require_drawable
from fekete_ref.io.sheet import notice

_SHARED_SCALE = (
    "--loo keeps the mean and sd that --normalize took from all rows, the one left out included"
)


@dataclass(frozen=True)
class Wanted:
    """What is asked for, beside the mean and the std."""

    derivative: Annotated[
        str | None,
        click.option(
            "--derivative", metavar="1,0", help="Mean and std of this partial derivative."
        ),
    ]
    covariance: Annotated[
        bool,
        click.option(
            "--covariance", is_flag=True, help="The covariance between the points of --at."
        ),
    ]
    loo: Annotated[
        bool, click.option("--loo", is_flag=True, help="Leave-one-out means, stds and log density.")
    ]
    gradient: Annotated[
        bool, click.option("--gradient", is_flag=True, help="The gradient of the log likelihood.")
    ]
    condition: Annotated[
        bool, click.option("--condition", is_flag=True, help="The Gram matrix's condition number.")
    ]
    sensitivity: Annotated[
        bool,
        click.option(
            "--sensitivity", is_flag=True, help="The mean's digits that doubles' last bits leave."
        ),
    ]
    no_likelihood: Annotated[
        bool,
        click.option("--no-likelihood", is_flag=True, help="Leave out log det and the likelihood."),
    ]

    @property
    def totals(self) -> list[str]:
        """The interpolant's properties that are asked for.

        What takes the most memory comes first, so that a refusal does not follow long work.
        """
        asked = {
            "condition": self.condition,
            "gradient": self.gradient,
            "loo": self.loo,
            "log_det": not self.no_likelihood,
            "log_likelihood": not self.no_likelihood,
        }
        return [name for name, is_asked in asked.items() if is_asked]

    def require_sense(self, has_points: bool, has_plot: bool) -> None:
        """Raises InputError if a request cannot be met, or if there is none."""
        needs_points = {
            "derivative": self.derivative and not has_plot,
            "covariance": self.covariance,
            "sensitivity": self.sensitivity,
        }
        for name, needs in needs_points.items():
            if needs and not has_points:
                raise InputError(f"--{name} needs points: give --at or --at-file")
        if self.sensitivity and self.derivative:
            raise InputError("--sensitivity is that of the mean itself: leave out --derivative")
        if not (has_points or has_plot or self.totals):
            raise InputError("with --no-likelihood nothing is asked for: give --at or --at-file")


@click.command("interpolate")
@click.argument("file")
@option_group("model", ModelOptions)
@option_group("targets", AtOptions)
@option_group("wanted", Wanted)
@option_group("output", OutputOptions)
@plot_option
def command(
    file: str,
    model: ModelOptions,
    targets: AtOptions,
    wanted: Wanted,
    output: OutputOptions,
    plot: str | None,
) -> None:
    """Mean, standard deviation, log det and log likelihood.

    FILE has one node a row: the coordinates, then the value. A column headed "nugget" gives one
    for each node. Use - for standard input. The columns of --at-file are matched by name.

    \b
    fekete-ref interpolate data.csv --lengthscale 1 --at 2.5
    fekete-ref interpolate data.csv --kernel "2*matern(nu=3/2, lengthscale=1)" --degree 0 --loo
    """
    fit, data = fitted(file, model, output.numbers, output.digits)
    dimension = len(data.coordinates[0])
    at = targets.points(output.numbers, data.columns)
    derivative = wanted.derivative and wanted.derivative.split(",")
    if plot is not None:
        require_drawable(plot, dimension)
    wanted.require_sense(bool(at), plot is not None)
    result = _result(fit, at, derivative, wanted)
    if not derivative and (message := fragility_of(fit, AtPlaces(at), result["mean"])):
        notice(f"{message}. --sensitivity counts them, and --binary64 rounds the inputs")
    problem = {
        **fit.problem,
        **({"derivative": [int(exact(k).p) for k in derivative]} if derivative else {}),
    }
    if output.output_format == "csv" and wanted.gradient:
        result["gradient"] = {entry["parameter"]: entry for entry in result["gradient"]}
    remark = _SHARED_SCALE if wanted.loo and model.normalize else None
    if remark and output.output_format != "text":
        notice(remark)
    dropped = {row for row, _ in fit.dropped}
    lines = [line for row, line in enumerate(data.lines) if row not in dropped]
    show(
        output.output_format,
        {**problem, "at": spelled(at)},
        result,
        lambda: _text(result, at, lines) + (f"\n# {remark}" if remark else ""),
    )
    if plot is not None:
        draw_fit(plot, problem, fit, data, at, derivative)


def _result(
    fit: Interpolant, at: Sequence[Point], derivative: Any, wanted: Wanted
) -> dict[str, Any]:
    totals = {name: getattr(fit, name) for name in wanted.totals}
    # The std needs more precision than the mean, which then reuses its factorisation.
    std = fit.std(at, derivative)
    result: dict[str, Any] = {"mean": fit.mean(at, derivative), "std": std}
    result |= {"attainable": fit.attainable(at)} if wanted.sensitivity else {}
    result |= {"covariance": fit.covariance(at, derivative)} if wanted.covariance else {}
    return result | totals


def _text(result: Mapping[str, Any], at: Sequence[Point], lines: Sequence[int]) -> str:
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
