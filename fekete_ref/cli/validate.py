from typing import Any

import click

from fekete_ref.api.points import BASES, FAMILIES
from fekete_ref.balls.exact import whole_number
from fekete_ref.cli.options import (
    Numbers,
    Options,
    binary64_option,
    center_option,
    file_options,
    format_option,
    interval_option,
    selection,
    table_option,
    together,
    width_options,
)
from fekete_ref.errors import InputError
from fekete_ref.io.files import read_points
from fekete_ref.io.output import heading, to_json
from fekete_ref.io.plots import require_plottable
from fekete_ref.io.source import display_name
from fekete_ref.limits import NODES
from fekete_ref.validate import render, render_nodes
from fekete_ref.validate.exchange import score_results, template_csv, template_json
from fekete_ref.validate.library import score_library
from fekete_ref.validate.node_list import score_nodes
from fekete_ref.validate.pictures import draw_nodes, draw_report
from fekete_ref.validate.report import Report
from fekete_ref.validate.scoring import DEFAULT_SLACK, Tolerance, relative_tolerance
from fekete_ref.validate.vectors import GRADES, QUANTITIES, Case, cases


def _plottable(context: click.Context, option: click.Parameter, path: str | None) -> str | None:
    if path is not None:
        require_plottable(path)
    return path


_selection_options = together(
    click.option(
        "--quantity", type=click.Choice(QUANTITIES), multiple=True, help="Only this; repeatable."
    ),
    click.option("--max-n", metavar="N", help="Only the cases with at most N nodes."),
    click.option("--dimension", metavar="1|2", help="Only the cases in this dimension."),
    click.option("--grade", type=click.Choice(GRADES), help="Only this grade and easier ones."),
)
_report_options = together(
    click.option("--all", "everything", is_flag=True, help="Do not shorten the text's lists."),
    format_option,
    click.option(
        "--plot", metavar="FILE", callback=_plottable, help="Draw the digits as .png, .pdf or .svg."
    ),
)
_scoring_options = together(
    _selection_options,
    click.option(
        "--slack",
        metavar="D",
        default=str(DEFAULT_SLACK),
        help=f"Digits that may be lost beyond what the inputs force. Default {DEFAULT_SLACK}.",
    ),
    click.option("--rtol", metavar="R", default="0", help="Also pass relative errors up to R."),
    _report_options,
)


def _cases(options: Options) -> list[Case]:
    return cases(max_n=options["max_n"], dimension=options["dimension"], grade=options["grade"])


def _finish(report: Report, options: Options) -> None:
    if options["output_format"] == "json":
        click.echo(to_json(render.as_json(report)))
    elif options["output_format"] == "csv":
        click.echo(render.as_csv(report))
        for sentence in report.conventions:
            click.echo(sentence, err=True)
    else:
        click.echo(render.as_text(report, options["everything"]))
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

    \b
    fekete-ref validate library sklearn --plot sklearn.png
    fekete-ref validate library adapter:solve --max-n 10 --rtol 1e-8
    """
    tolerance = Tolerance.of(options["slack"], options["rtol"])
    _finish(score_library(name, _cases(options), options["quantity"], tolerance), options)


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
    click.echo(write(_cases(options), options["quantity"] or QUANTITIES))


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
    tolerance = Tolerance.of(options["slack"], options["rtol"])
    quantities = options["quantity"] or QUANTITIES
    _finish(score_results(file, _cases(options), quantities, tolerance, options["table"]), options)


@command.command()
@click.argument("file")
@file_options
@click.option("-n", metavar="N", help="The number of nodes that the file must hold.")
@width_options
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
    numbers, rtol = Numbers(options["binary64"]), relative_tolerance(options["rtol"])
    given = [numbers.one(x, "a node") for (x,) in read_points(file, 1, selection(options))]
    if options["n"] is not None and whole_number(options["n"], "n", 1, NODES) != len(given):
        raise InputError(f"{display_name(file)} has {len(given)} nodes, not {options['n']}")
    report = score_nodes(
        given,
        rtol,
        interval=numbers.rows(options["interval"] or [(-1, 1)], "--interval"),
        sigma=numbers.several(options["sigma"], "--sigma"),
        center=numbers.several(options["center"], "--center"),
        **{name: options[name] for name in ("family", "candidates", "basis")},
        **numbers.width(options),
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
