"""How a command prints its result, and its hints."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import click
from flint import fmpq

from fekete_ref.certified.arithmetic.exact import exact_text
from fekete_ref.io.output import balls_csv, heading, named_balls, to_json


def spelled(points: Sequence[Sequence[fmpq]]) -> list[Any]:
    return [
        [exact_text(x) for x in point] if point[1:] else exact_text(point[0]) for point in points
    ]


def hint(message: str) -> None:
    click.echo(f"hint: {message}", err=True)


def show(
    output_format: str,
    problem: Mapping[str, Any],
    result: Mapping[str, Any],
    text: Callable[[], str],
) -> None:
    """Print a result, which repeats the problem that it solved."""
    if output_format == "json":
        click.echo(to_json({"problem": problem, **result}))
    elif output_format == "csv":
        click.echo(balls_csv(named_balls(result)))
    else:
        click.echo(f"{heading(problem)}\n{text()}")
