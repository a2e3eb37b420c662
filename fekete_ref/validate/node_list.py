"""Scores a list of nodes against the true ones, to any number of digits."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import fmpq

from fekete_ref import limits
from fekete_ref.api.points import points
from fekete_ref.api.results.nodes import Nodes, single_axis
from fekete_ref.certified.arithmetic.exact import as_fraction, exact_text
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.arithmetic.rounding import nearest_double
from fekete_ref.certified.error_analysis.node_errors import node_errors
from fekete_ref.errors import InputError, UndecidedError, input_name
from fekete_ref.validate.causes.habits import OTHER_EPS
from fekete_ref.validate.scores import digits_of

_LEAST_DIGITS = 30  # Of the true nodes: well past a double, so that its ulps can be counted.
_SPARE_DIGITS = 10  # Of the true nodes, beyond those that rtol asks for.
# Each convention that is tried costs a solve.
_LARGEST_DIAGNOSED = 200
_UNEXPLAINED = Fraction(1, 1000)  # A convention fits if it leaves this share of the error.


@dataclass(frozen=True)
class NodeScore:
    """`error` is an upper bound, relative to the interval's largest |x|, as are digits and ulps."""

    rank: int
    position: int
    given: str
    true: Ball
    error: Fraction
    digits: float
    ulps: float
    passed: bool


@dataclass(frozen=True)
class NodeReport:
    """A score for each node of a list, and any other convention that explains its errors."""

    problem: dict[str, Any]
    rtol: fmpq
    scores: list[NodeScore]  # The worst first.
    causes: list[str]

    @property
    def passed(self) -> bool:
        """Whether every node is proved to be within `rtol`."""
        return all(score.passed for score in self.scores)


def _causes(nodes: Nodes, given: Sequence[fmpq], error: Fraction) -> list[str]:
    axis, _ = single_axis(nodes)
    if axis.family.name != "fekete" or axis.n > _LARGEST_DIAGNOSED:
        return []
    eps = math.sqrt(nearest_double(axis.gaussian.gamma))
    if not 0 < eps < math.inf:
        return []
    problem: dict[str, Any] = {
        "interval": (axis.a, axis.b),
        "center": axis.gaussian.centre,
        "eps": eps,
    }
    others: dict[str, dict[str, Any]] = {
        **{text: {"eps": convert(eps)} for text, convert in OTHER_EPS.items()},
        "a basis centred in the interval: add --center mid": {"center": "mid"},
        **{
            f"another family: add --family {name}": {"family": name}
            for name in ("chebyshev", "lobatto", "equispaced")
        },
    }
    for text, change in others.items():
        with suppress(InputError, UndecidedError):
            other = points(axis.n, **(problem | change))
            gaps = (abs(as_fraction(x) - y.bounds()[0]) for x, y in zip(given, other, strict=True))
            if max(gaps) < _UNEXPLAINED * error:
                return [f"The nodes fit {text}."]
    return []


def score_nodes(given: Sequence[fmpq], rtol: fmpq, **problem: Any) -> NodeReport:
    """Pairs the nodes with the true ones in ascending order. `problem` is as for `points`."""
    needed = math.ceil(digits_of(as_fraction(rtol), math.inf)) + _SPARE_DIGITS if rtol > 0 else 0
    if needed > limits.DIGITS:
        raise InputError(
            f"{input_name('rtol')} asks for more than the limit of {limits.DIGITS} digits"
        )
    digits = max(needed, _LEAST_DIGITS)
    nodes = points(len(given), digits=digits, **problem)
    axis, _ = single_axis(nodes)
    scale = max(abs(axis.a), abs(axis.b))
    order = sorted(range(len(given)), key=given.__getitem__)
    ascending = [given[k] for k in order]
    errors = node_errors(axis, ascending, rtol, digits)
    ulp = Fraction(math.ulp(min(nearest_double(scale), 1e308)))
    scores = [
        NodeScore(
            rank=rank + 1,
            position=position + 1,
            given=exact_text(given[position]),
            true=nodes[rank],
            error=as_fraction(error),
            digits=digits_of(as_fraction(error), digits),
            ulps=float(min(as_fraction(error * scale) / ulp, Fraction(10**308))),
            passed=passed,
        )
        for rank, (position, (error, passed)) in enumerate(zip(order, errors, strict=True))
    ]
    scores.sort(key=lambda score: score.error, reverse=True)
    worst = scores[0]
    causes = [] if worst.passed else _causes(nodes, ascending, worst.error * as_fraction(scale))
    described = {key: value for key, value in nodes.problem.items() if key != "digits"}
    return NodeReport(described, rtol, scores, causes)
