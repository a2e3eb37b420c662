"""What a command line asks of a model: points, operators there, or one average or integral."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

import click

from fekete_ref import functional
from fekete_ref.api.arguments.inputs import per_axis
from fekete_ref.api.arguments.operators import derivative_of, operator_of
from fekete_ref.api.questions.targets import has_functionals
from fekete_ref.certified.arithmetic.exact import exact
from fekete_ref.certified.kernels.places import Point
from fekete_ref.cli.options import AtOptions, NumberReader
from fekete_ref.cli.showing import spelled
from fekete_ref.errors import InputError
from fekete_ref.io.files import read_targets
from fekete_ref.io.pairing import NodeColumns


@dataclass(frozen=True)
class Targets:
    """Points or functionals for the Python functions, with the keywords that apply to points."""

    at: list[Any]
    keywords: dict[str, Any]
    labels: list[str]
    problem: dict[str, Any]  # The keys that describe them.
    points: list[Point]
    operators: list[str]  # The texts of all that are applied.

    @property
    def are_values(self) -> bool:
        """Whether each is the value at a point."""
        return not (self.keywords or has_functionals(self.at))


def with_operators(
    points: Sequence[Point], operators: Sequence[str], places: Sequence[str]
) -> list[Any]:
    """Each operator at its point. `places` say where a bad one stands."""
    found = []
    for point, operator, place in zip(points, operators, places, strict=True):
        try:
            found.append(functional.at(point, operator))
        except InputError as failure:
            raise InputError(f"{place}: {failure}") from None
    return found


@dataclass(frozen=True)
class TargetOptions:
    """The functionals that are asked for."""

    topic = "Targets"
    where: AtOptions
    derivative: Annotated[
        str | None,
        click.option("--derivative", metavar="1,0", help="The target is this partial derivative."),
    ]
    operator: Annotated[
        str | None,
        click.option(
            "--operator", metavar="OP", help='Or this operator, such as "laplacian" or "x1*d1 - 3".'
        ),
    ]
    average: Annotated[
        bool,
        click.option("--average", is_flag=True, help="One target: the average over the points."),
    ]
    integral: Annotated[
        tuple[tuple[str, str], ...],
        click.option(
            "--integral",
            nargs=2,
            multiple=True,
            metavar="A B",
            help="One target: the integral over a box. Repeat it for each axis.",
        ),
    ]
    expectation: Annotated[
        tuple[tuple[str, str], ...],
        click.option(
            "--expectation",
            nargs=2,
            multiple=True,
            metavar="MEAN SD",
            help="Or that under a normal distribution. Repeat it for each axis.",
        ),
    ]

    def _measure(self, numbers: NumberReader, dimension: int) -> Targets:
        """The one target of --integral or --expectation. One pair of numbers serves all axes."""
        name = "integral" if self.integral else "expectation"
        others = {
            "expectation": bool(self.integral and self.expectation),
            "at": bool(self.where.at),
            "at-file": self.where.at_file is not None,
            "derivative": self.derivative is not None,
            "operator": self.operator is not None,
            "average": self.average,
        }
        for other in (other for other, is_given in others.items() if is_given):
            raise InputError(f"--{name} is the one target: leave out --{other}")
        given = numbers.rows(self.integral or self.expectation, f"--{name}")
        pairs = per_axis(given, dimension, f"--{name}")
        if self.integral:
            target = functional.integral(pairs)
        else:
            target = functional.expectation(*zip(*pairs, strict=True))
        return Targets([target], {}, [name], {name: spelled(pairs)}, [], [])

    def _keywords(self) -> dict[str, Any]:
        if self.derivative and self.operator is not None:
            raise InputError("give --derivative or --operator, not both")
        if self.derivative:
            return {"derivative": self.derivative.split(",")}
        return {} if self.operator is None else {"operator": self.operator}

    def _operator_text(self, dimension: int) -> str:
        if not self.derivative:
            return "1" if self.operator is None else self.operator
        (orders,) = derivative_of(self.derivative.split(","), dimension)
        return "*".join(f"d{axis}^{order}" for axis, order in enumerate(orders, 1))

    def targets(
        self, numbers: NumberReader, nodes: NodeColumns, operator_column: str | None
    ) -> Targets:
        """Those of --at, and then those of --at-file, which may have a column of operators."""
        if self.integral or self.expectation:
            return self._measure(numbers, nodes.dimension)
        points = AtOptions(self.where.at, None).points(numbers, nodes)
        keywords, common = self._keywords(), self._operator_text(nodes.dimension)
        operator_of(common, nodes.dimension)  # A bad operator is refused before any work.
        operators, by_row = [common] * len(points), False
        if self.where.at_file is not None:
            listed = read_targets(self.where.at_file, nodes, operator_column)
            by_row = listed.operators is not None
            if by_row and keywords:
                raise InputError(f"--at-file has operators: leave out --{next(iter(keywords))}")
            points += numbers.rows(listed.points, "a point")
            operators += listed.operators or [common] * len(listed.points)
        problem: dict[str, Any] = {"operator": operators} if by_row else dict(keywords)
        if self.derivative:
            problem["derivative"] = [int(exact(k).p) for k in keywords["derivative"]]
        problem |= {"average": True} if self.average else {}
        problem["at"] = spelled(points)
        labels = [x if isinstance(x, str) else ",".join(x) for x in spelled(points)]
        if not (by_row or self.average):
            return Targets([*points], keywords, labels, problem, points, [common])
        if not points:
            raise InputError("--average needs points: give --at or --at-file")
        asked = with_operators(points, operators, [f"the target at {x}" for x in labels])
        if self.average:
            return Targets([functional.average(asked)], {}, ["average"], problem, points, operators)
        labels = [f"{operator} at {x}" for operator, x in zip(operators, labels, strict=True)]
        return Targets(asked, {}, labels, problem, points, operators)
