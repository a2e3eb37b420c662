from dataclasses import dataclass
from typing import Annotated, Any

import click

from fekete_ref.api.arguments.operators import require_constant_coefficients
from fekete_ref.api.questions.targets import has_functionals, targets_of
from fekete_ref.api.results.interpolant import Interpolant, fragility_of, refiner_of
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.quantities.posterior import stds_where_they_exist
from fekete_ref.cli.fit_plots import draw_fit
from fekete_ref.cli.fit_text import fit_text
from fekete_ref.cli.groups import ByTopic, option_group
from fekete_ref.cli.model import ModelOptions, fitted
from fekete_ref.cli.options import OutputOptions, plot_option
from fekete_ref.cli.showing import show
from fekete_ref.cli.targets import TargetOptions, Targets
from fekete_ref.errors import InputError
from fekete_ref.io.files import Observations
from fekete_ref.io.plots import require_drawable
from fekete_ref.io.sheet import notice

_SHARED_SCALE = (
    "--loo keeps the mean and sd that --normalize took from all rows, the one left out included"
)


@dataclass(frozen=True)
class Wanted:
    """What is asked for, beside the mean and the std."""

    topic = "Further answers"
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
    variance_gradient: Annotated[
        bool,
        click.option(
            "--variance-gradient", is_flag=True, help="The variance's derivatives by the point."
        ),
    ]
    trend_coefficients: Annotated[
        bool,
        click.option(
            "--trend-coefficients",
            is_flag=True,
            help="The tail's estimate, and the likelihood there.",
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
            "trend_coefficients": self.trend_coefficients,
            "log_det": not self.no_likelihood,
            "log_likelihood": not self.no_likelihood,
        }
        return [name for name, is_asked in asked.items() if is_asked]

    def require_sense(self, targets: Targets, has_plot: bool) -> None:
        """Raises InputError if a request cannot be met, or if there is none."""
        needs_points = {
            **dict.fromkeys(targets.keywords, not has_plot),
            "variance-gradient": self.variance_gradient,
            "covariance": self.covariance,
            "sensitivity": self.sensitivity,
        }
        for name, needs in needs_points.items():
            if needs and not targets.at:
                raise InputError(f"--{name} needs points: give --at or --at-file")
        if self.sensitivity and not targets.are_values:
            other = f"--{next(iter(targets.keywords))}" if targets.keywords else "other targets"
            raise InputError(f"--sensitivity is that of the mean itself: leave out {other}")
        for operator in targets.operators if self.variance_gradient and targets.points else ():
            require_constant_coefficients(operator, len(targets.points[0]))
        if not (targets.at or has_plot or self.totals):
            raise InputError("with --no-likelihood nothing is asked for: give --at or --at-file")


@click.command("interpolate", cls=ByTopic)
@click.argument("file")
@option_group("model", ModelOptions)
@option_group("asked", TargetOptions)
@option_group("wanted", Wanted)
@option_group("output", OutputOptions)
@plot_option
def command(
    file: str,
    model: ModelOptions,
    asked: TargetOptions,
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
    fekete-ref interpolate data.csv --lengthscale 1 --trend "sin(x1)" --at 1 --operator "d1^2"
    """
    fit, data = fitted(file, model, output.numbers, output.digits)
    targets = asked.targets(output.numbers, data.columns, model.system.operator_column)
    if plot is not None:
        require_drawable(plot, data.columns.dimension)
        _require_picture(fit, data, targets)
    wanted.require_sense(targets, plot is not None)
    result = _result(fit, targets, wanted)
    if targets.are_values and (message := fragility_of(fit, AtPlaces(targets.at), result["mean"])):
        notice(f"{message}. --sensitivity counts them, and --binary64 rounds the inputs")
    problem = fit.problem | model.system.problem | targets.problem
    if output.output_format == "csv" and wanted.trend_coefficients:
        by_function = {entry["function"]: entry["value"] for entry in result["trend_coefficients"]}
        result["trend_coefficients"] = by_function
    if output.output_format == "csv" and wanted.gradient:
        result["gradient"] = {entry["parameter"]: entry for entry in result["gradient"]}
    remark = _SHARED_SCALE if wanted.loo and model.normalize else None
    if remark and output.output_format != "text":
        notice(remark)
    dropped = {row for row, _ in fit.dropped}
    lines = [line for row, line in enumerate(data.lines) if row not in dropped]
    show(
        output.output_format,
        problem,
        result,
        lambda: fit_text(result, targets.labels, lines) + (f"\n# {remark}" if remark else ""),
    )
    if plot is not None:
        draw_fit(plot, problem, fit, data, targets.points, targets.keywords)


def _require_picture(fit: Interpolant, data: Observations, targets: Targets) -> None:
    refiner_of(fit).model.require_definite("band of standard deviations to draw")
    if data.operators is not None or has_functionals(targets.at):
        raise InputError("--plot draws data that are values, and one operator at every point")


def _stds(fit: Interpolant, targets: Targets) -> list[Ball | None]:
    """None where there is none, with a notice that says why."""
    refiner = refiner_of(fit)
    if not refiner.model.is_definite:
        notice("with --indefinite or --unsymmetric there is no std, and no likelihood")
        return [None] * len(targets.at)
    at, _ = targets_of(targets.at, refiner.model.dimension, **targets.keywords)
    found = stds_where_they_exist(refiner, at)
    if reasons := [reason for reason in found if not isinstance(reason, Ball)]:
        notice(f"{len(reasons)} of {len(found)} targets have no std, since {reasons[0]}")
    return [std if isinstance(std, Ball) else None for std in found]


def _totals(fit: Interpolant, wanted: Wanted) -> dict[str, Any]:
    model = refiner_of(fit).model
    missing = () if model.is_definite else ("log_det", "log_likelihood")
    totals = {name: None if name in missing else getattr(fit, name) for name in wanted.totals}
    if wanted.trend_coefficients and not wanted.no_likelihood:
        try:
            totals["profile_log_likelihood"] = fit.profile_log_likelihood
        except InputError as reason:
            notice(f"there is no profile likelihood: {reason}")
            totals["profile_log_likelihood"] = None
    return totals


def _result(fit: Interpolant, targets: Targets, wanted: Wanted) -> dict[str, Any]:
    at, keywords, totals = targets.at, targets.keywords, _totals(fit, wanted)
    # The std needs more precision than the mean, which then reuses its factorisation.
    std = _stds(fit, targets)
    result: dict[str, Any] = {"mean": fit.mean(at, **keywords), "std": std}
    result |= {"attainable": fit.attainable(at)} if wanted.sensitivity else {}
    result |= {"covariance": fit.covariance(at, **keywords)} if wanted.covariance else {}
    if wanted.variance_gradient:
        result["variance_gradient"] = fit.variance_gradient(at, **keywords)
    return result | totals
