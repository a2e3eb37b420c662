"""A node set that is a list of exact points, in several dimensions."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from fekete_ref import limits
from fekete_ref.api.arguments.axes import own_number
from fekete_ref.api.arguments.inputs import checked_digits
from fekete_ref.api.results.kernel import AnyKernel
from fekete_ref.api.results.nodes import Nodes
from fekete_ref.certified.arithmetic.exact import Number
from fekete_ref.certified.arithmetic.rounding import to_ball
from fekete_ref.certified.kernels.pairs import Point
from fekete_ref.certified.nodes.on_interval import IntervalNodes
from fekete_ref.certified.suprema.models import Box
from fekete_ref.errors import InputError


class ScatteredNodes(Nodes):
    """Nodes in the order in which they were given or chosen. `axes` holds their columns."""

    def __init__(self, problem: dict[str, Any], kernel: AnyKernel | None, digits: int) -> None:
        if problem["n"] * problem["dimension"] * digits > limits.NODE_DIGITS:
            raise InputError(
                f"the coordinates times the digits are past the limit of {limits.NODE_DIGITS}"
            )
        self._problem, self._kernel, self.digits = problem, kernel, digits
        columns = zip(*self._rows, strict=True)
        self.axes = tuple(tuple(to_ball(t, digits) for t in column) for column in columns)

    @property
    def _rows(self) -> tuple[Point, ...]:
        return tuple(tuple(map(own_number, row)) for row in self._problem["nodes"])

    @cached_property
    def _axes(self) -> tuple[IntervalNodes, ...]:
        raise InputError("this quantity is not for scattered nodes in several dimensions")

    def __reduce__(self) -> tuple[Any, ...]:
        # A pickle names public things only, and the module of that function imports this one.
        from fekete_ref.api.points import custom_nodes

        return custom_nodes, (self._rows[:1],), vars(self)  # The state replaces that one node.

    @property
    def shape(self) -> tuple[int, ...]:
        return (len(self.axes[0]),)

    @property
    def pinned(self) -> None:
        return None

    @property
    def optimum(self) -> None:
        return None

    @cached_property
    def _determinants(self) -> tuple[None, None]:
        return None, None

    def refine(self, digits: Number) -> Nodes:
        return ScatteredNodes(self._problem, self._kernel, checked_digits(digits))

    def __iter__(self) -> Iterator[Any]:
        return zip(*self.axes, strict=True)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return list(self)[index]
        return tuple(axis[index] for axis in self.axes)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ScatteredNodes) and self.problem == other.problem

    def __hash__(self) -> int:
        return hash(str(self.problem))

    def __str__(self) -> str:
        return "\n".join([repr(self), *(" ".join(map(str, row)) for row in self)])


def rows_of(nodes: ScatteredNodes) -> tuple[Point, ...]:
    """The exact nodes."""
    return nodes._rows


def box_of(nodes: Nodes) -> Box:
    """The interval of each axis, of any node set."""
    ends = nodes.problem["interval"]
    return tuple((own_number(a), own_number(b)) for a, b in (ends if nodes.axes[1:] else [ends]))
