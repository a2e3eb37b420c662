"""A certified node set."""

from collections.abc import Hashable, Iterator, Sequence
from functools import cached_property
from itertools import product
from math import prod
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from fekete_ref import limits
from fekete_ref.api.arguments.axes import layout_of
from fekete_ref.api.arguments.inputs import checked_digits
from fekete_ref.api.arguments.kernel_choice import chosen_kernel
from fekete_ref.api.results.kernel import KernelExpression, function_of
from fekete_ref.certified.arithmetic.exact import Number
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.kernels.base import KernelFunction, NoKernel
from fekete_ref.certified.nodes.layouts import Layout, OnAxes, Scattered
from fekete_ref.certified.nodes.on_interval import IntervalNodes
from fekete_ref.certified.quantities.node_sets import determinants, optimum, rounded_nodes
from fekete_ref.errors import InputError


class Nodes(Sequence[Any]):
    """Nodes in ascending order: balls on an interval, and tuples of balls on a tensor grid.

    Scattered nodes in several dimensions keep the order in which they were given or chosen,
    and `axes` holds their columns.

    It stands for the true nodes. Whatever is computed from it is computed for those, not for the
    rounded ones. Make one with `points` or `custom_nodes`.

    >>> import numpy, fekete_ref as fr
    >>> nodes = fr.points(3, eps=1, digits=5)
    >>> print(nodes[2], nodes.refine(20)[2], nodes.pinned)
    0.86603 0.86602540378443864676 (False, False)
    >>> numpy.asarray(nodes).tolist()
    [-0.8660254037844386, 0.0, 0.8660254037844386]
    """

    def __init__(
        self,
        problem: dict[str, Any],
        kernel: KernelExpression | None,
        digits: int,
        from_floats: bool = False,
    ) -> None:
        self._problem, self._kernel, self.digits = problem, kernel, digits
        self._from_floats = from_floats
        self.axes, self._pinned = rounded_nodes(self._layout, digits)

    @cached_property
    def _layout(self) -> Layout:
        return layout_of(self._problem, kernel_of(self))

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_layout"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).clear()  # Old pickles of scattered nodes start from another node set.
        vars(self).update({"_from_floats": False, "_pinned": ()} | state)

    @property
    def shape(self) -> tuple[int, ...]:
        return self._layout.shape

    @property
    def problem(self) -> dict[str, Any]:
        """The exact inputs, as the JSON output repeats them."""
        return {**self._problem, "digits": self.digits}

    @property
    def pinned(self) -> Any:
        """Whether the outer nodes equal a and b, None where undecided. A pair for each axis."""
        return self._pinned[0] if len(self._pinned) == 1 else self._pinned or None

    @property
    def optimum(self) -> str | None:
        """What is proved of a family that solves an optimisation problem: "global" or "local".

        On a tensor grid "global" holds axis by axis: the grid is the best one of its shape, and
        as many nodes that form no such grid may be better.
        """
        found = optimum(self._layout)
        return found and found.scope

    @cached_property
    def energy(self) -> Ball | None:
        """I = −log W (4.6), or None for a user's kernel and for nodes without a kernel."""
        return self._determinants[0]

    @cached_property
    def log_det(self) -> Ball | None:
        """log det K̂ (2.7), or None without a basis and where K̂ is singular, at ε = 0."""
        return self._determinants[1]

    @cached_property
    def _determinants(self) -> tuple[Ball | None, Ball | None]:
        return determinants(self._layout, self.digits)

    def refine(self, digits: Number) -> "Nodes":
        """The same nodes to another number of digits."""
        return Nodes(self._problem, self._kernel, checked_digits(digits))

    def __len__(self) -> int:
        return prod(self.shape)

    def __iter__(self) -> Iterator[Any]:
        if prod(self.shape) > limits.GRID_POINTS:
            raise InputError(f"the grid is past the limit of {limits.GRID_POINTS} listed points")
        if len(self.axes) == 1:
            return iter(self.axes[0])
        return zip(*self.axes, strict=True) if self._is_scattered else product(*self.axes)

    @overload
    def __getitem__(self, index: int) -> Any: ...
    @overload
    def __getitem__(self, index: slice) -> list[Any]: ...
    def __getitem__(self, index: int | slice) -> Any:
        position = range(prod(self.shape))[index]
        if isinstance(position, range):
            return [self[k] for k in position]
        pairs = zip(self.axes, self._layout.indices(position), strict=True)
        coordinates = tuple(axis[k] for axis, k in pairs)
        return coordinates if len(coordinates) > 1 else coordinates[0]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(list(self), dtype=float).astype(dtype or float)

    @property
    def _is_scattered(self) -> bool:
        return isinstance(self._layout, Scattered)

    @property
    def _identity(self) -> Hashable:
        """Axes hold their kernel. For scattered nodes only the problem has it."""
        return str(self.problem) if self._is_scattered else (self._layout, self.digits)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Nodes) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __repr__(self) -> str:
        settings = ", ".join(
            f"{key}={value}" for key, value in self.problem.items() if key != "nodes"
        )
        local = ", a local optimum" if self.optimum == "local" else ""
        return f"Nodes({settings}{local})".replace("'", "")

    def __str__(self) -> str:
        if len(self.axes) > 1:
            lines = self if self._is_scattered else self.axes
            return "\n".join([repr(self), *(" ".join(map(str, line)) for line in lines)])
        return "\n".join([repr(self), *map(str, self)])


Nodes.__module__ = "fekete_ref"  # The name by which a pickle finds it.


def is_from_floats(nodes: Nodes) -> bool:
    """Whether the nodes were given as floats."""
    return nodes._from_floats


def kernel_of(nodes: Nodes) -> KernelFunction:
    """The kernel of a node set, in all its dimensions."""
    return (
        NoKernel()
        if nodes._kernel is None
        else function_of(chosen_kernel(None, None, None, nodes._kernel))
    )


def require_few_nodes(n: int) -> None:
    """Raises InputError if n on an axis is too large for quantities that take quadratic time."""
    if n > limits.NODES:
        raise InputError(
            f"n = {n} is past the limit of {limits.NODES} for anything but the "
            "points themselves and their energy"
        )


def layout_in(nodes: Nodes) -> Layout:
    """The exact description of a node set."""
    if not isinstance(nodes, Nodes):
        raise InputError("expected a node set: make one with points() or custom_nodes()")
    return nodes._layout


def unpack(nodes: Nodes, digits: Number | None = None) -> tuple[tuple[IntervalNodes, ...], int]:
    """The axes of a node set, and the digits asked for, which default to its own."""
    if not isinstance(found := layout_in(nodes), OnAxes):
        raise InputError("this quantity is not for scattered nodes in several dimensions")
    require_few_nodes(max(nodes.shape))
    return found.axes, nodes.digits if digits is None else checked_digits(digits)


def single_axis(nodes: Nodes, digits: Number | None = None) -> tuple[IntervalNodes, int]:
    """As `unpack`, for nodes that must lie on one interval."""
    axes, checked = unpack(nodes, digits)
    if len(axes) > 1:
        raise InputError("this quantity is defined on an interval, not on a tensor grid")
    return axes[0], checked
