"""How each tabulated quantity is computed from its inputs."""

import json
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

from fekete_ref import paper
from fekete_ref.api.interpolate import interpolate
from fekete_ref.api.points import points
from fekete_ref.api.quantities import error_maximum, lebesgue_constant, power_maximum
from fekete_ref.api.results.nodes import Nodes
from fekete_ref.errors import InputError, UndecidedError
from fekete_ref.io.output import named_balls
from fekete_ref.jobs import memory
from fekete_ref.tabulation.case_records import Inputs, interpolation_values, model_values
from fekete_ref.tabulation.records import Question, Record, canonical

Values = dict[str, Any]

_NODE_INPUTS = ("family", "n", "eps", "interval", "center", "candidates")


@lru_cache(maxsize=2)
def _node_set(settings: str, digits: int) -> Nodes:
    return points(**json.loads(settings), digits=digits)


def _nodes(inputs: Inputs, digits: int) -> Nodes:
    return _node_set(canonical({k: v for k, v in inputs.items() if k in _NODE_INPUTS}), digits)


def _points(inputs: Inputs, digits: int) -> Values:
    nodes = _nodes(inputs, digits)
    # Format 1 says "local" of the true Fekete points. That is true, and keeps stored tables valid.
    optimum = "local" if inputs["family"] == "true-fekete" else nodes.optimum
    values = {"points": list(nodes), "pinned": nodes.pinned, "optimum": optimum}
    return values | {"energy": nodes.energy, "log_det": nodes.log_det}


def _maximum(function: Callable[..., Any]) -> Callable[[Inputs, int], Values]:
    def compute(inputs: Inputs, digits: int) -> Values:
        settings = {key: value for key, value in inputs.items() if key not in _NODE_INPUTS}
        found = function(_nodes(inputs, digits), **settings)
        return {"grid_maximum" if "grid" in inputs else "maximum": found.maximum}

    return compute


def _bound(inputs: Inputs, digits: int) -> Values:
    return {"bound": paper.bound(inputs["name"], _nodes(inputs, digits))}


def _distance(inputs: Inputs, digits: int) -> Values:
    """From the true Fekete points to the approximate ones, and log det K at both."""
    true, approximate = _nodes(inputs, digits), _nodes({**inputs, "family": "fekete"}, digits)
    return {
        "distance": paper.distance(true, approximate),
        "log_det_true": interpolate(true, "0").log_det,
        "log_det_approximate": interpolate(approximate, "0").log_det,
    }


QUANTITIES: dict[str, Callable[[Inputs, int], Values]] = {
    "points": _points,
    "power": _maximum(power_maximum),
    "lebesgue": _maximum(lebesgue_constant),
    "error": _maximum(error_maximum),
    "bound": _bound,
    "distance": _distance,
    "validation": interpolation_values,
    "regression": model_values,
    "rbf": model_values,
}


def compute_lines(job: tuple[Sequence[Question], int]) -> tuple[dict[str, str], dict[str, str]]:
    """The record of each question as a line of a table, and the reason for each that has none."""
    (questions, digits), lines, failures = job, {}, {}
    for question in questions:
        try:
            values = QUANTITIES[question.quantity](question.inputs, digits)
        except (InputError, UndecidedError) as failure:
            failures[question.id] = str(failure)
            continue
        except MemoryError:  # The other records may still fit.
            failures[question.id] = memory.RAN_OUT
            continue
        if all(ball.rounded for _, ball in named_balls(values)):
            lines[question.id] = Record(
                question.id, question.quantity, question.inputs, values
            ).line()
        else:
            failures[question.id] = "a value cannot be told from zero or from a rounding boundary"
    return lines, failures
