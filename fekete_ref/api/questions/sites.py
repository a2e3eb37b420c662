"""Where a question's data lie, and its kernel: a node set, rows of coordinates, or functionals."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any, TypeVar

from flint import fmpq

from fekete_ref.api.arguments import inputs
from fekete_ref.api.arguments.kernel_choice import chosen_kernel, described_kernel
from fekete_ref.api.questions.targets import as_functionals, has_functionals, term_sums
from fekete_ref.api.results.functional import Functional
from fekete_ref.api.results.kernel import KernelExpression, function_of
from fekete_ref.api.results.nodes import (
    Nodes,
    is_from_floats,
    kernel_of,
    layout_in,
    require_few_nodes,
)
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.dependence import LinearSpan
from fekete_ref.certified.functionals.sums import Sums, TermSum
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.places import Point
from fekete_ref.certified.nodes.layouts import OnAxes
from fekete_ref.certified.systems.model import NodePart
from fekete_ref.errors import InputError, worded

T = TypeVar("T")


class ConflictingRows(InputError):
    """Two rows, counted from 0, give one node different values, and there is no noise."""

    def __init__(self, first: int, second: int) -> None:
        super().__init__(first, second)
        self.rows = first, second

    def __str__(self) -> str:
        return (
            f"rows {self.rows[0]} and {self.rows[1]} (counted from 0) give the same node "
            "different values: remove one, or allow for noise with a nugget"
        )


class DependentRows(InputError):
    """A combination of some rows without noise, counted from 0, is the zero functional."""

    def __init__(self, *rows: int) -> None:
        super().__init__(*rows)
        self.rows = rows

    def about(self, unit: str, numbers: Sequence[int]) -> str:
        """The message, for rows that the user knows by this word and these numbers."""
        if len(numbers) == 1:
            return f"the functional of {unit} {numbers[0]} is 0: remove it, or give it a nugget"
        return (
            f"the nodes of {unit}s {', '.join(map(str, numbers))} are linearly dependent: "
            f"remove one, or allow for noise with {worded(python='a nugget', command='--nugget')}"
        )

    def __str__(self) -> str:
        return f"{self.about('row', self.rows)} (rows count from 0)"


@dataclass(frozen=True)
class Arrangement:
    """How a user's rows become the nodes of a model. All rows are counted from 0."""

    parts: tuple[NodePart, ...]
    rows: Sequence[int]  # For each node of the model, its row.
    problem: dict[str, Any]  # The keys that describe the nodes and the kernel.
    dropped: Sequence[tuple[int, int]] = ()  # Each row that only repeats another, with that one.

    def in_model_order(self, by_row: Sequence[fmpq]) -> tuple[fmpq, ...]:
        """An entry for each node, from one for each row or none at all."""
        return tuple(by_row[k] for k in self.rows) if by_row else ()

    def in_row_order(self, by_node: Sequence[T]) -> list[T]:
        """An entry for each row that was kept, from one for each node."""
        return [by_node[k] for k in sorted(range(len(by_node)), key=self.rows.__getitem__)]


@dataclass(frozen=True)
class NodeSetSites:
    """A node set, which brings its own kernel and its default digits."""

    nodes: Nodes

    def __post_init__(self) -> None:
        if isinstance(layout_in(self.nodes), OnAxes):
            require_few_nodes(max(self.nodes.shape))

    @property
    def kernel(self) -> KernelFunction:
        return kernel_of(self.nodes)

    @property
    def count(self) -> int:
        return prod(self.nodes.shape)

    @property
    def dimension(self) -> int:
        return len(self.nodes.axes)

    @property
    def digits(self) -> int:
        return self.nodes.digits

    @property
    def from_floats(self) -> bool:
        return is_from_floats(self.nodes)

    @property
    def arguments(self) -> dict[str, Any]:
        """Those with which `interpolate` gets these sites again."""
        return {"nodes": self.nodes}

    def listed(self, values: Any) -> list[Any]:
        """Values for the nodes as one list. For a grid they may be a table of its shape."""
        is_table = len(self.nodes.shape) > 1 and getattr(values, "shape", 0) == self.nodes.shape
        return inputs.flattened(values) if is_table else inputs.listed(values)

    def arranged(self, values: Sequence[fmpq] = (), nuggets: Sequence[fmpq] = ()) -> Arrangement:
        """The nodes are distinct and in order, whatever the data."""
        return Arrangement(layout_in(self.nodes).parts, range(self.count), self.nodes.problem)


@dataclass(frozen=True)
class RowSites:
    """Exact points in the user's order, which may repeat, with the kernel that was given."""

    points: Sequence[Point]
    chosen: KernelExpression
    from_floats: bool
    digits = 30

    @property
    def kernel(self) -> KernelFunction:
        return function_of(self.chosen)

    @property
    def count(self) -> int:
        return len(self.points)

    @property
    def dimension(self) -> int:
        return len(self.points[0])

    @property
    def arguments(self) -> dict[str, Any]:
        """Those with which `interpolate` gets these sites again."""
        return {"nodes": self.points, "kernel": self.chosen}

    def listed(self, values: Any) -> list[Any]:
        """Values for the rows as one list."""
        return inputs.listed(values)

    def arranged(self, values: Sequence[fmpq] = (), nuggets: Sequence[fmpq] = ()) -> Arrangement:
        """Without the rows that repeat another, and as a grid if the points fill one."""
        kept, dropped = _distinct(self.points, values, nuggets)
        problem = {"n": len(kept), "dimension": self.dimension}
        problem |= described_kernel(self.chosen, self.dimension)
        if self.dimension > 1:
            row_of = {self.points[row]: row for row in kept}
            lines = [sorted(set(coordinates)) for coordinates in zip(*row_of, strict=True)]
            if prod(map(len, lines)) == len(row_of) == len(kept):
                parts = tuple(AtPlaces([(x,) for x in line]) for line in lines)
                return Arrangement(parts, [row_of[x] for x in product(*lines)], problem, dropped)
        return Arrangement((AtPlaces([self.points[k] for k in kept]),), kept, problem, dropped)


@dataclass(frozen=True)
class FunctionalSites(RowSites):
    """Functionals in the user's order, as `given`. `points` has a point near each."""

    sums: Sequence[TermSum]
    given: Sequence[Any]

    @property
    def arguments(self) -> dict[str, Any]:
        return {"nodes": self.given, "kernel": self.chosen}

    def arranged(self, values: Sequence[fmpq] = (), nuggets: Sequence[fmpq] = ()) -> Arrangement:
        """Without the rows that repeat another. Any other dependence is refused."""
        every, span = Sums(self.sums), LinearSpan()
        kept, dropped = _distinct(every.keys(), values, nuggets)
        for row in kept:
            expansion, is_noisy = every.expansions()[row], nuggets and nuggets[row] != 0
            if expansion is not None and not is_noisy and (rows := span.add(row, expansion)):
                raise DependentRows(*rows)
        problem = {"n": len(kept), "dimension": self.dimension}
        problem |= described_kernel(self.chosen, self.dimension)
        return Arrangement((as_functionals([self.sums[k] for k in kept]),), kept, problem, dropped)


Sites = NodeSetSites | RowSites


def row_sites(nodes: Any, kernel: KernelExpression) -> RowSites:
    """The sites of a list of numbers, of rows of coordinates, or of functionals among those."""
    rows = inputs.listed(nodes)
    from_floats = inputs.has_floats(rows)
    if not has_functionals(rows):
        return RowSites(inputs.rows(rows, "node"), kernel, from_floats)
    dimension = next(row.dimension for row in rows if isinstance(row, Functional))
    sums = term_sums(rows, dimension, "a node")
    points = [next(iter(terms)).site for terms in sums]
    if as_functionals(sums).points is not None:
        return RowSites(points, kernel, from_floats)
    given = [row if isinstance(row, Functional) else x for row, x in zip(rows, points, strict=True)]
    return FunctionalSites(points, kernel, from_floats, sums, given)


def chosen_sites(nodes: Any, eps: Any, lengthscale: Any, gamma: Any, kernel: Any) -> Sites:
    """A node set with its own kernel, or rows with the one width or the kernel that is given."""
    if not isinstance(nodes, Nodes):
        return row_sites(nodes, chosen_kernel(eps, lengthscale, gamma, kernel))
    if any(option is not None for option in (eps, lengthscale, gamma, kernel)):
        raise InputError("a node set brings its own kernel: give no width or kernel with it")
    return NodeSetSites(nodes)


def _distinct(
    keys: Sequence[Hashable], values: Sequence[fmpq], nuggets: Sequence[fmpq]
) -> tuple[list[int], list[tuple[int, int]]]:
    """The rows to keep, and the noiseless rows that only repeat an earlier one."""
    kept, dropped, seen = [], [], dict[Hashable, int]()
    for row, key in enumerate(keys):
        earlier = row if nuggets and nuggets[row] != 0 else seen.setdefault(key, row)
        if earlier == row:
            kept.append(row)
        elif not values or values[earlier] == values[row]:
            dropped.append((row, earlier))
        else:
            raise ConflictingRows(earlier, row)
    return kept, dropped
