"""A node set's layout is rebuilt from its `problem`, so the printed problem is the solved one."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from flint import fmpq

from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.expansion import GaussianExpansion
from fekete_ref.certified.nodes.families import Chebyshev, Custom, Equispaced, Fekete, Lobatto
from fekete_ref.certified.nodes.layouts import Layout, OnAxes, Scattered
from fekete_ref.certified.nodes.local import LocalFekete
from fekete_ref.certified.nodes.on_interval import Family, IntervalNodes
from fekete_ref.certified.nodes.optimal import Minimax, TrueFekete
from fekete_ref.certified.quantities.greedy.families import GridGreedy, IntervalGreedy, ListedGreedy


def own_number(text: str) -> fmpq:
    """Reads our own exact text, which may be longer than users' numbers may be."""
    top, _, bottom = text.partition("/")
    return fmpq(*Decimal(top).as_integer_ratio()) / int(Decimal(bottom or 1))


def _family(problem: Mapping[str, Any]) -> Family:
    name = problem["family"]
    if name == "custom":
        return Custom(tuple(map(own_number, problem["nodes"])))
    if name == "greedy" and "nodes" in problem:
        return ListedGreedy(tuple(map(own_number, problem["nodes"])))
    if name == "greedy":
        candidates = problem["candidates"]
        return IntervalGreedy() if candidates == "all" else GridGreedy(candidates)
    if name == "fekete" and "gamma" not in problem:
        return LocalFekete()
    plain: list[Family] = [Fekete(), Chebyshev(), Lobatto(), Equispaced(), TrueFekete(), Minimax()]
    return next(family for family in plain if family.name == name)


def _axes_of(problem: Mapping[str, Any], kernel: KernelFunction) -> tuple[IntervalNodes, ...]:
    """One axis for each coordinate. The Gaussian splits into a kernel for each, with its basis."""
    grid, family, axes = isinstance(problem["n"], list), _family(problem), list[IntervalNodes]()
    for k in range(len(problem["n"]) if grid else 1):
        keys = ("n", "interval", "gamma", "center", "sigma")
        own = {key: problem[key][k] if grid else problem[key] for key in keys if key in problem}
        expansion = [own_number(own[key]) for key in keys[2:] if key in own]
        on_line = GaussianExpansion(*expansion) if expansion else kernel
        a, b = map(own_number, own["interval"])
        axes.append(IntervalNodes(own["n"], a, b, on_line, family))
    # Equal axes become one object, so that they share their work.
    return tuple(axes[axes.index(axis)] for axis in axes)


def layout_of(problem: Mapping[str, Any], kernel: KernelFunction) -> Layout:
    """The exact description of the nodes. Only scattered ones state their dimension."""
    if "dimension" not in problem:
        return OnAxes(_axes_of(problem, kernel))
    rows = tuple(tuple(map(own_number, row)) for row in problem["nodes"])
    return Scattered(rows, tuple((own_number(a), own_number(b)) for a, b in problem["interval"]))
