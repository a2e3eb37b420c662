import os
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Annotated

import click

from fekete_ref.api.points import BASES, FAMILIES
from fekete_ref.certified.arithmetic.exact import whole_number
from fekete_ref.certified.error_analysis.verdict import Tolerance
from fekete_ref.certified.error_analysis.yardsticks import INPUTS, SOLVER, YARDSTICKS
from fekete_ref.cli.groups import ByTopic, option_group, together
from fekete_ref.cli.model import ModelOptions
from fekete_ref.cli.options import (
    FileOptions,
    NumberReader,
    WidthOptions,
    binary64_option,
    center_option,
    format_option,
    interval_option,
    table_option,
)
from fekete_ref.cli.targets import TargetOptions
from fekete_ref.cli.validate_answers import question_and_answers
from fekete_ref.errors import InputError
from fekete_ref.io.files import read_points
from fekete_ref.io.output import heading, to_json
from fekete_ref.io.plots import require_plottable
from fekete_ref.io.source import display_name
from fekete_ref.limits import NODES
from fekete_ref.validate.audits import summary
from fekete_ref.validate.audits.scoring import score_columns
from fekete_ref.validate.baseline import against_baseline, write_baseline
from fekete_ref.validate.case import GRADES, Case, cases
from fekete_ref.validate.library import score_library
from fekete_ref.validate.node_list import NodeReport, score_nodes
from fekete_ref.validate.reports import render, render_nodes
from fekete_ref.validate.reports.pictures import draw_nodes, draw_report
from fekete_ref.validate.reports.report import Report
from fekete_ref.validate.scores import chosen_tolerance, relative_tolerance
from fekete_ref.validate.suites import CASE_SUITES, DEFAULT_SUITE, EVERY_QUANTITY, OWN_MODEL, Suite
from fekete_ref.validate.templates import score_results, template_csv, template_json


def _plottable(context: click.Context, option: click.Parameter, path: str | None) -> str | None:
    if path is not None:
        require_plottable(path)
    return path


@dataclass(frozen=True)
class CaseOptions:
    """Which cases and quantities of which suite."""

    quantity: Annotated[
        tuple[str, ...],
        click.option(
            "--quantity",
            type=click.Choice(EVERY_QUANTITY),
            multiple=True,
            help="Only this; repeatable.",
        ),
    ]
    max_n: Annotated[
        str | None,
        click.option("--max-n", metavar="N", help="Only the cases with at most N nodes."),
    ]
    dimension: Annotated[
        str | None,
        click.option("--dimension", metavar="D", help="Only the cases in this dimension."),
    ]
    grade: Annotated[
        str | None,
        click.option("--grade", type=click.Choice(GRADES), help="Only this grade and easier ones."),
    ]
    suite: Annotated[
        str,
        click.option(
            "--suite",
            type=click.Choice(list(CASE_SUITES)),
            default=DEFAULT_SUITE,
            help=f"Default {DEFAULT_SUITE}.",
        ),
    ]

    def cases(self) -> list[Case]:
        return cases(max_n=self.max_n, dimension=self.dimension, grade=self.grade, suite=self.suite)

    def quantities(self) -> tuple[str, ...]:
        return CASE_SUITES[self.suite].checked_quantities(self.quantity)


@dataclass(frozen=True)
class ToleranceOptions:
    """What passes."""

    slack: Annotated[
        str | None,
        click.option(
            "--slack",
            metavar="D",
            help="Digits that may be lost beyond the yardstick. "
            f"Default {INPUTS.default_slack} for inputs, {SOLVER.default_slack} for solver.",
        ),
    ]
    rtol: Annotated[
        str,
        click.option("--rtol", metavar="R", default="0", help="Also pass relative errors up to R."),
    ]
    yardstick: Annotated[
        str | None,
        click.option(
            "--yardstick",
            type=click.Choice(list(YARDSTICKS)),
            help="What the inputs allow, or what a sound solver gets. "
            f"Default inputs for the suite {DEFAULT_SUITE}, else solver.",
        ),
    ]
    baseline: Annotated[
        str | None,
        click.option("--baseline", metavar="FILE", help="Fail only on what is worse than in FILE."),
    ]
    update_baseline: Annotated[
        bool,
        click.option(
            "--update-baseline", is_flag=True, help="Record this run in the baseline first."
        ),
    ]

    def tolerance(self, suite: Suite) -> Tolerance:
        """InputError, before any long work, also if the baseline is missing."""
        path = self.baseline
        if self.update_baseline and path is None:
            raise InputError("--update-baseline needs --baseline FILE")
        if path is not None and not self.update_baseline and not os.path.exists(path):
            raise InputError(f"there is no baseline {path}: record one with --update-baseline")
        return chosen_tolerance(suite, self.yardstick, self.slack, self.rtol)

    def compared(self, report: Report, chosen: Sequence[Case], asked: Collection[str]) -> Report:
        """The report after `--baseline`."""
        if self.baseline is None:
            return report
        if self.update_baseline:
            write_baseline(self.baseline, report, chosen, asked)
        return against_baseline(self.baseline, report, chosen, asked)


@dataclass(frozen=True)
class ReportOptions:
    """How a report is shown."""

    everything: Annotated[
        bool,
        click.option("--all", "everything", is_flag=True, help="Do not shorten the text's lists."),
    ]
    output_format: Annotated[str, format_option]
    plot: Annotated[
        str | None,
        click.option(
            "--plot",
            metavar="FILE",
            callback=_plottable,
            help="Draw the digits as .png, .pdf or .svg.",
        ),
    ]


_scoring_options = together(
    option_group("selected", CaseOptions),
    option_group("passing", ToleranceOptions),
    option_group("shown", ReportOptions),
)


def _finish(report: Report, shown: ReportOptions) -> None:
    writer = summary if report.suite is OWN_MODEL else render
    if shown.output_format == "json":
        click.echo(to_json(writer.as_json(report)))
    elif shown.output_format == "csv":
        click.echo(render.as_csv(report))
        for sentence in report.causes:
            click.echo(sentence, err=True)
    else:
        click.echo(writer.as_text(report, shown.everything))
    if shown.plot is not None:
        draw_report(shown.plot, report)
    click.get_current_context().exit(0 if report.passed else 1)


def _finish_nodes(report: NodeReport, shown: ReportOptions) -> None:
    if shown.output_format == "json":
        click.echo(to_json(render_nodes.as_json(report)))
    elif shown.output_format == "csv":
        click.echo(render_nodes.as_csv(report))
    else:
        click.echo(render_nodes.as_text(report, shown.everything))
    if shown.plot is not None:
        draw_nodes(shown.plot, heading(report.problem)[2:], report)
    click.get_current_context().exit(0 if report.passed else 1)


@click.group("validate")
def command() -> None:
    """How many digits of another library are right.

    Exit status 0 if everything passes, and 1 if not.
    """


@command.command()
@click.argument("name")
@_scoring_options
def library(
    name: str, selected: CaseOptions, passing: ToleranceOptions, shown: ReportOptions
) -> None:
    """Score scipy, sklearn, or your own Python library.

    NAME is scipy, sklearn, module:object or file.py:object. The object is called as
    f(nodes, values, eps, at), and returns a dict with any of mean, std or variance, lebesgue
    and log_det, for the kernel exp(-eps^2 r^2).

    In the suites regression and rbf it is called as f(case), and returns any of mean, std or
    variance, covariance, log_likelihood and gradient, or raises NotImplementedError. There NAME
    may also be gpy, george, tinygp, gpytorch, pykrige, gstools or smt.

    \b
    fekete-ref validate library sklearn --plot sklearn.png
    fekete-ref validate library adapter:solve --max-n 10 --rtol 1e-8
    """
    tolerance = passing.tolerance(CASE_SUITES[selected.suite])
    chosen, asked = selected.cases(), selected.quantities()
    report = score_library(name, chosen, selected.quantity, tolerance)
    _finish(passing.compared(report, chosen, asked), shown)


@command.command()
@option_group("selected", CaseOptions)
@click.option(
    "--format",
    "output_format",
    type=click.Choice(["csv", "json"]),
    default="csv",
    help="Default csv.",
)
def template(selected: CaseOptions, output_format: str) -> None:
    """Write the cases, for a program in any language.

    Each case has rows of kind "node", with the data f, and then a row for each value that is
    asked for. Fill in their column "value", or write a file of id,value.

    \b
    fekete-ref validate template > cases.csv
    """
    write = template_json if output_format == "json" else template_csv
    click.echo(write(selected.cases(), selected.quantities()))


@command.command()
@click.argument("file")
@table_option
@_scoring_options
def results(
    file: str,
    table: str | None,
    selected: CaseOptions,
    passing: ToleranceOptions,
    shown: ReportOptions,
) -> None:
    """Score a filled-in template, or a file of id,value.

    Use - for standard input. If the template had a selection, repeat it here.

    \b
    fekete-ref validate results results.csv --quantity mean
    """
    tolerance = passing.tolerance(CASE_SUITES[selected.suite])
    chosen, asked = selected.cases(), selected.quantities()
    report = score_results(file, chosen, asked, tolerance, table)
    _finish(passing.compared(report, chosen, asked), shown)


@command.command(cls=ByTopic)
@click.argument("data")
@click.argument("answers_file", metavar="ANSWERS")
@option_group("model", ModelOptions)
@option_group("asked", TargetOptions)
@option_group("passing", ToleranceOptions)
@option_group("shown", ReportOptions)
def answers(
    data: str,
    answers_file: str,
    model: ModelOptions,
    asked: TargetOptions,
    passing: ToleranceOptions,
    shown: ReportOptions,
) -> None:
    """Score a program's answers for your own data and model.

    DATA and the options of the model and the targets are as for interpolate. ANSWERS has a header;
    its columns are the coordinates, and any of mean, std and variance. Coordinates are matched with
    those of DATA by name, or else by position. If options name the targets, it has no coordinates.
    Or it has a column weight, with a row for each node, and perhaps then for each multiplier.
    Every number is read as a double.

    \b
    fekete-ref validate answers data.csv answers.csv --lengthscale 1 --nugget 1e-6
    fekete-ref validate answers nodes.txt weights.csv --kernel "polyharmonic(k=3)" --at 0.25
    """
    tolerance = passing.tolerance(OWN_MODEL)
    question, given = question_and_answers(data, answers_file, model, asked)
    report = score_columns(display_name(answers_file), question, given, tolerance)
    quantities = {score.reference.quantity for score in report.scores}
    _finish(passing.compared(report, [report.scores[0].reference.case], quantities), shown)


@command.command()
@click.argument("file")
@option_group("selected", FileOptions)
@click.option("-n", metavar="N", help="The number of nodes that the file must hold.")
@option_group("width", WidthOptions)
@interval_option
@click.option("--family", type=click.Choice(FAMILIES), default="fekete", help="Default fekete.")
@click.option("--candidates", metavar="M|all", help="Where greedy looks. Default 1000 points.")
@click.option("--basis", type=click.Choice(BASES), default="taylor", help="Default taylor.")
@click.option("--sigma", metavar="S", help="Standard deviation of the Mercer basis's measure.")
@center_option
@click.option(
    "--rtol",
    metavar="R",
    default="1e-12",
    help="The largest error, relative to the interval's largest |x|. Default 1e-12.",
)
@binary64_option
@option_group("shown", ReportOptions)
def points(
    file: str,
    selected: FileOptions,
    n: str | None,
    width: WidthOptions,
    interval: tuple[tuple[str, str], ...],
    family: str,
    candidates: str | None,
    basis: str,
    sigma: str | None,
    center: str | None,
    rtol: str,
    binary64: bool,
    shown: ReportOptions,
) -> None:
    """Score a list of nodes, in any order.

    FILE has one row or one column of numbers, with any number of digits. Use - for standard input.

    \b
    fekete-ref validate points nodes.txt --eps 1 --rtol 1e-28
    """
    numbers, tolerance = NumberReader(binary64), relative_tolerance(rtol)
    given = [numbers.one(x, "a node") for (x,) in read_points(file, 1, selected.selection)]
    if n is not None and whole_number(n, "-n", 1, NODES) != len(given):
        raise InputError(f"{display_name(file)} has {len(given)} nodes, not {n}")
    eps, lengthscale, gamma = width.exact(numbers)
    report = score_nodes(
        given,
        tolerance,
        eps=eps,
        lengthscale=lengthscale,
        gamma=gamma,
        interval=numbers.rows(interval or [(-1, 1)], "--interval"),
        family=family,
        candidates=candidates,
        basis=basis,
        sigma=numbers.several(sigma, "--sigma"),
        center=numbers.several(center, "--center"),
    )
    _finish_nodes(report, shown)
