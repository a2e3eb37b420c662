import os
from collections.abc import Mapping
from typing import Any

import click

from fekete_ref.api.points import BASES, FAMILIES
from fekete_ref.api.results.interpolant import refiner_of
from fekete_ref.certified.arithmetic.exact import whole_number
from fekete_ref.certified.error_analysis.true_answers import ModelAtPoints
from fekete_ref.certified.error_analysis.verdict import Tolerance
from fekete_ref.certified.error_analysis.yardsticks import INPUTS, SOLVER, YARDSTICKS
from fekete_ref.cli.groups import option_group, together
from fekete_ref.cli.model import ModelOptions, fitted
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
from fekete_ref.errors import InputError
from fekete_ref.io.files import read_answers, read_points
from fekete_ref.io.output import heading, to_json
from fekete_ref.io.plots import require_plottable
from fekete_ref.io.source import display_name
from fekete_ref.limits import NODES
from fekete_ref.validate.audits import summary
from fekete_ref.validate.audits.scoring import score_columns
from fekete_ref.validate.baseline import against_baseline, write_baseline
from fekete_ref.validate.case import GRADES, Case, cases
from fekete_ref.validate.library import score_library
from fekete_ref.validate.node_list import score_nodes
from fekete_ref.validate.reports import render, render_nodes
from fekete_ref.validate.reports.pictures import draw_nodes, draw_report
from fekete_ref.validate.reports.report import Report
from fekete_ref.validate.scores import chosen_tolerance, relative_tolerance
from fekete_ref.validate.suites import CASE_SUITES, DEFAULT_SUITE, EVERY_QUANTITY, OWN_MODEL
from fekete_ref.validate.templates import score_results, template_csv, template_json

Options = Mapping[str, Any]


def _plottable(context: click.Context, option: click.Parameter, path: str | None) -> str | None:
    if path is not None:
        require_plottable(path)
    return path


_selection_options = together(
    click.option(
        "--quantity",
        type=click.Choice(EVERY_QUANTITY),
        multiple=True,
        help="Only this; repeatable.",
    ),
    click.option("--max-n", metavar="N", help="Only the cases with at most N nodes."),
    click.option("--dimension", metavar="D", help="Only the cases in this dimension."),
    click.option("--grade", type=click.Choice(GRADES), help="Only this grade and easier ones."),
    click.option(
        "--suite",
        type=click.Choice(list(CASE_SUITES)),
        default=DEFAULT_SUITE,
        help=f"Default {DEFAULT_SUITE}.",
    ),
)
_report_options = together(
    click.option("--all", "everything", is_flag=True, help="Do not shorten the text's lists."),
    format_option,
    click.option(
        "--plot", metavar="FILE", callback=_plottable, help="Draw the digits as .png, .pdf or .svg."
    ),
)
_tolerance_options = together(
    click.option(
        "--slack",
        metavar="D",
        help="Digits that may be lost beyond the yardstick. "
        f"Default {INPUTS.default_slack} for inputs, {SOLVER.default_slack} for solver.",
    ),
    click.option("--rtol", metavar="R", default="0", help="Also pass relative errors up to R."),
    click.option(
        "--yardstick",
        type=click.Choice(list(YARDSTICKS)),
        help="What the inputs allow, or what a sound solver gets. "
        f"Default inputs for the suite {DEFAULT_SUITE}, else solver.",
    ),
    click.option("--baseline", metavar="FILE", help="Fail only on what is worse than in FILE."),
    click.option("--update-baseline", is_flag=True, help="Record this run in the baseline first."),
)
_scoring_options = together(_selection_options, _tolerance_options, _report_options)


def _cases(options: Options) -> list[Case]:
    return cases(**{name: options[name] for name in ("max_n", "dimension", "grade", "suite")})


def _quantities(options: Options) -> tuple[str, ...]:
    return CASE_SUITES[options["suite"]].checked_quantities(options["quantity"])


def _tolerance(options: Options) -> Tolerance:
    path = options["baseline"]
    if options["update_baseline"] and path is None:
        raise InputError("--update-baseline needs --baseline FILE")
    if path is not None and not options["update_baseline"] and not os.path.exists(path):
        raise InputError(f"there is no baseline {path}: record one with --update-baseline")
    suite = CASE_SUITES[options["suite"]] if "suite" in options else OWN_MODEL
    return chosen_tolerance(suite, options["yardstick"], options["slack"], options["rtol"])


def _compared(
    report: Report, chosen: list[Case], asked: tuple[str, ...], options: Options
) -> Report:
    """The report after `--baseline`."""
    if options["baseline"] is None:
        return report
    if options["update_baseline"]:
        write_baseline(options["baseline"], report, chosen, asked)
    return against_baseline(options["baseline"], report, chosen, asked)


def _finish(report: Report, options: Options) -> None:
    writer = summary if report.suite is OWN_MODEL else render
    if options["output_format"] == "json":
        click.echo(to_json(writer.as_json(report)))
    elif options["output_format"] == "csv":
        click.echo(render.as_csv(report))
        for sentence in report.causes:
            click.echo(sentence, err=True)
    else:
        click.echo(writer.as_text(report, options["everything"]))
    if options["plot"] is not None:
        draw_report(options["plot"], report)
    click.get_current_context().exit(0 if report.passed else 1)


@click.group("validate")
def command() -> None:
    """How many digits of another library are right.

    Exit status 0 if everything passes, and 1 if not.
    """


@command.command()
@click.argument("name")
@_scoring_options
def library(name: str, **options: Any) -> None:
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
    tolerance, chosen, asked = _tolerance(options), _cases(options), _quantities(options)
    report = score_library(name, chosen, options["quantity"], tolerance)
    _finish(_compared(report, chosen, asked, options), options)


@command.command()
@_selection_options
@click.option(
    "--format",
    "output_format",
    type=click.Choice(["csv", "json"]),
    default="csv",
    help="Default csv.",
)
def template(**options: Any) -> None:
    """Write the cases, for a program in any language.

    Each case has rows of kind "node", with the data f, and then a row for each value that is
    asked for. Fill in their column "value", or write a file of id,value.

    \b
    fekete-ref validate template > cases.csv
    """
    write = template_json if options["output_format"] == "json" else template_csv
    click.echo(write(_cases(options), _quantities(options)))


@command.command()
@click.argument("file")
@table_option
@_scoring_options
def results(file: str, **options: Any) -> None:
    """Score a filled-in template, or a file of id,value.

    Use - for standard input. If the template had a selection, repeat it here.

    \b
    fekete-ref validate results results.csv --quantity mean
    """
    tolerance, chosen, asked = _tolerance(options), _cases(options), _quantities(options)
    report = score_results(file, chosen, asked, tolerance, options["table"])
    _finish(_compared(report, chosen, asked, options), options)


@command.command()
@click.argument("data")
@click.argument("answers_file", metavar="ANSWERS")
@option_group("model", ModelOptions)
@_tolerance_options
@_report_options
def answers(data: str, answers_file: str, **options: Any) -> None:
    """Score a program's answers for your own data and model.

    DATA and the model's options are as for interpolate. ANSWERS has a header; its columns are the
    coordinates, and any of mean, std and variance. Coordinates are matched with those of DATA by
    name, or else by position. Every number is read as a double.

    \b
    fekete-ref validate answers data.csv answers.csv --lengthscale 1 --nugget 1e-6
    """
    tolerance = _tolerance(options)
    if data == answers_file == "-":
        raise InputError("only one of DATA and ANSWERS can be standard input")
    fit, observations = fitted(data, options["model"], NumberReader(binary64=True))
    fitting = refiner_of(fit)
    given = read_answers(answers_file, observations.columns)
    problem = ModelAtPoints(
        fitting.model, fitting.data, NumberReader(binary64=True).rows(given.points, "a point")
    )
    report = score_columns(display_name(answers_file), problem, given.columns, tolerance)
    asked = tuple({score.reference.quantity for score in report.scores})
    report = _compared(report, [report.scores[0].reference.case], asked, options)
    _finish(report, options)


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
@_report_options
def points(file: str, **options: Any) -> None:
    """Score a list of nodes, in any order.

    FILE has one row or one column of numbers, with any number of digits. Use - for standard input.

    \b
    fekete-ref validate points nodes.txt --eps 1 --rtol 1e-28
    """
    numbers, rtol = NumberReader(options["binary64"]), relative_tolerance(options["rtol"])
    given = [
        numbers.one(x, "a node") for (x,) in read_points(file, 1, options["selected"].selection)
    ]
    if options["n"] is not None and whole_number(options["n"], "-n", 1, NODES) != len(given):
        raise InputError(f"{display_name(file)} has {len(given)} nodes, not {options['n']}")
    report = score_nodes(
        given,
        rtol,
        interval=numbers.rows(options["interval"] or [(-1, 1)], "--interval"),
        sigma=numbers.several(options["sigma"], "--sigma"),
        center=numbers.several(options["center"], "--center"),
        **{name: options[name] for name in ("family", "candidates", "basis")},
        **dict(zip(("eps", "lengthscale", "gamma"), options["width"].exact(numbers), strict=True)),
    )
    if options["output_format"] == "json":
        click.echo(to_json(render_nodes.as_json(report)))
    elif options["output_format"] == "csv":
        click.echo(render_nodes.as_csv(report))
    else:
        click.echo(render_nodes.as_text(report, options["everything"]))
    if options["plot"] is not None:
        draw_nodes(options["plot"], heading(report.problem)[2:], report)
    click.get_current_context().exit(0 if report.passed else 1)
