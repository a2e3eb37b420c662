"""What is tabulated.

A manifest names its suite, and `check` expects exactly that suite's questions. So those of a
released suite never change: more questions need a new name.
"""

from collections.abc import Iterator
from itertools import product
from typing import Any

from fekete_ref.tabulation.interpolation_cases import validation_questions
from fekete_ref.tabulation.model_cases import rbf_questions, regression_questions
from fekete_ref.tabulation.records import Question

DIGITS = 50
PAPER_GRID = 1000
PAPER_FAMILIES = ("fekete", "chebyshev", "greedy")
PAPER_EPS = ("1", "2")
PAPER_N = range(1, 41)
PAPER_M = (5, 10, 15)
GAP_EPS = ("0.5", "1", "2")
GAP_FAMILIES = (*PAPER_FAMILIES, "true-fekete")


def node_inputs(n: Any, eps: Any, family: str = "fekete", **others: Any) -> dict[str, Any]:
    """A record's inputs for a node set, on [−1, 1] unless `others` gives an interval."""
    greedy = {"candidates": PAPER_GRID} if family == "greedy" else {}
    return {"family": family, "n": n, "eps": eps, "interval": ["-1", "1"], **greedy, **others}


def _points_and_power(nodes: dict[str, Any]) -> Iterator[Question]:
    yield Question.on_nodes("points", nodes)
    if nodes["eps"] != "0":
        yield Question.on_nodes("power", nodes)


def _other_intervals() -> Iterator[Question]:
    ends = (["0", "1"], ["0", "3"], ["10", "12"])
    for interval, eps, n in product(ends, PAPER_EPS, (3, 4, 12)):
        yield from _points_and_power(node_inputs(n, eps, interval=interval))
    yield from _points_and_power(node_inputs(12, "1", interval=["10", "12"], center="11"))


def _experiments(nodes: dict[str, Any]) -> Iterator[Question]:
    """Section 5, as true suprema and as the paper's grid maxima."""
    yield from _points_and_power(nodes)
    yield Question.on_nodes("power", nodes, grid=PAPER_GRID)
    for kind in ("basis", "polynomial", "kernel"):
        yield Question.on_nodes("lebesgue", nodes, kind=kind)
    for m in PAPER_M:
        yield Question.on_nodes("error", nodes, m=m)
        yield Question.on_nodes("error", nodes, m=m, grid=PAPER_GRID)
    if nodes["family"] == "fekete":
        for name in ("theorem-4.4", "sharper"):
            yield Question.on_nodes("bound", nodes, name=name)


def _tensor_grids() -> Iterator[Question]:
    unit = ["-1", "1"]
    for n, eps, interval in (
        ([5, 5], ["1", "1"], [unit] * 2),
        ([10, 20], ["1", "2"], [unit] * 2),
        ([8, 12], ["2", "1"], [["0", "1"], unit]),
        ([6, 10, 14], ["0.5", "1", "2"], [unit] * 3),
        ([20] * 4, ["1"] * 4, [unit] * 4),
    ):
        nodes = node_inputs(n, eps, interval=interval)
        yield Question.on_nodes("power", nodes)
        for kind in ("basis", "polynomial", "kernel"):
            yield Question.on_nodes("lebesgue", nodes, kind=kind)


def _quick() -> Iterator[Question]:
    for eps, n in product(("0", "0.5", "1", "2", "4"), (1, 2, 3, 5, 8, 10, 20, 40)):
        yield from _points_and_power(node_inputs(n, eps))
    yield from _points_and_power(node_inputs(100, "1"))
    yield from _other_intervals()


def _full() -> Iterator[Question]:
    for eps, n in product(("0", "0.5", "4"), PAPER_N):
        yield from _points_and_power(node_inputs(n, eps))
    for eps, n in product(("0", *PAPER_EPS), (50, 64, 100)):
        yield from _points_and_power(node_inputs(n, eps))
    yield from _other_intervals()
    for family, eps, n in product(PAPER_FAMILIES, PAPER_EPS, PAPER_N):
        yield from _experiments(node_inputs(n, eps, family))
    for eps, n in product(PAPER_EPS, range(1, 21)):
        nodes = node_inputs(n, eps, "true-fekete")
        yield from _points_and_power(nodes)
        yield Question.on_nodes("distance", nodes)
    yield from _tensor_grids()
    yield from validation_questions()


def _minimax() -> Iterator[Question]:
    """The best nodes, and each sup P that the figure of the gaps needs beyond the full suite."""
    shipped = {question.id for question in _full()}
    for eps, n in product(GAP_EPS, PAPER_N):
        yield from _points_and_power(node_inputs(n, eps, "minimax"))
    for family, eps, n in product(GAP_FAMILIES, GAP_EPS, PAPER_N):
        if (question := Question.on_nodes("power", node_inputs(n, eps, family))).id not in shipped:
            yield question


SUITES = {
    "full": _full,
    "quick": _quick,
    "regression": regression_questions,
    "rbf": rbf_questions,
    "minimax": _minimax,
}
