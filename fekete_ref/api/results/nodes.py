"""A certified node set."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import product
from math import prod
from typing import Any, overload

import numpy as np
from flint import arb, fmpq
from numpy.typing import NDArray

from fekete_ref import limits, old_pickles
from fekete_ref.api.arguments.axes import axes_of
from fekete_ref.api.arguments.inputs import checked_digits
from fekete_ref.api.arguments.kernel_choice import chosen_kernel
from fekete_ref.api.results.kernel import AnyKernel, function_of
from fekete_ref.certified.arithmetic.exact import Number
from fekete_ref.certified.arithmetic.precision import (
    Imprecise,
    bits_for,
    current_bits,
    precision,
    refine,
)
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.arithmetic.rounding import hidden_digits, to_ball
from fekete_ref.certified.kernels.base import BaseKernel, NoKernel
from fekete_ref.certified.nodes.determinants import basis_matrices
from fekete_ref.certified.nodes.energy import energy, log_det_truncated
from fekete_ref.certified.nodes.families import Fekete
from fekete_ref.certified.nodes.local import LocalFekete
from fekete_ref.certified.nodes.on_interval import IntervalNodes
from fekete_ref.certified.nodes.optimal import Minimax, TrueFekete
from fekete_ref.certified.quantities.curves.curve import nodes_with_guard
from fekete_ref.certified.quantities.curves.direct import solve_cancelled_bits
from fekete_ref.certified.systems.tensor import grid_total
from fekete_ref.errors import InputError
from fekete_ref.heuristics.estimates.cancellation import bits_to_separate

Pinned = tuple[bool | None, bool | None]


def _rounded(axis: IntervalNodes, digits: int) -> tuple[tuple[Ball, ...], Pinned]:
    if axis.n * digits > limits.NODE_DIGITS:
        raise InputError(f"n times the digits is past the limit of {limits.NODE_DIGITS}")
    # Long inputs can come very near to where an end becomes pinned.
    inputs = [axis.a, axis.b]
    if axis.is_gaussian:
        inputs += [axis.gaussian.gamma, axis.gaussian.centre]
    patience = bits_for(hidden_digits(digits)) + min(sum(x.height_bits() for x in inputs), 2000)

    def attempt() -> tuple[tuple[Ball, ...], Pinned]:
        located = axis.locate()
        if None in located.pinned and current_bits() < patience:
            raise Imprecise("it is not decided whether an end is pinned")
        scale = arb(located.points[-1] - located.points[0]) if axis.n > 1 else axis.b - axis.a
        return tuple(to_ball(x, digits, scale) for x in located.points), located.pinned

    return refine(attempt, bits_for(digits))


def _energy(axis: IntervalNodes) -> arb:
    # Only the arithmetic gets guard bits: finding many nodes again would double the time.
    points, gaussian = axis.locate().points, axis.gaussian
    with precision(current_bits() + bits_to_separate(points, axis.a, axis.b) + 32):
        return energy([x - gaussian.centre for x in points], gaussian.weight())


def _log_det(axis: IntervalNodes, axis_energy: Callable[[IntervalNodes], arb]) -> arb:
    if axis.is_gaussian:
        return log_det_truncated(axis.gaussian, axis.n, axis_energy(axis))
    with nodes_with_guard(axis, solve_cancelled_bits(axis, axis.kernel)) as nodes:
        return 2 * abs(basis_matrices(axis.kernel, nodes.balls(), 1)[0].det()).log()


class Nodes(Sequence[Any]):
    """Nodes in ascending order: balls on an interval, and tuples of balls on a tensor grid.

    Scattered nodes in several dimensions keep the order in which they were given or chosen.

    It stands for the true nodes. Whatever is computed from it is computed for those, not for the
    rounded ones. Make one with `points` or `custom_nodes`.

    >>> import numpy, fekete_ref as fr
    >>> nodes = fr.points(3, eps=1, digits=5)
    >>> print(nodes[2], nodes.refine(20)[2], nodes.pinned)
    0.86603 0.86602540378443864676 (False, False)
    >>> numpy.asarray(nodes).tolist()
    [-0.8660254037844386, 0.0, 0.8660254037844386]
    """

    _from_floats = False  # Whether a user's own nodes were given as floats.

    def __init__(self, problem: dict[str, Any], kernel: AnyKernel | None, digits: int) -> None:
        self._problem, self._kernel, self.digits = problem, kernel, digits
        found = {axis: _rounded(axis, digits) for axis in set(self._axes)}
        self.axes = tuple(found[axis][0] for axis in self._axes)
        self._pinned = tuple(found[axis][1] for axis in self._axes)

    @cached_property
    def _axes(self) -> tuple[IntervalNodes, ...]:
        return axes_of(self._problem, kernel_of(self))

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "_axes"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state.pop("_axes", None) is not None:
            state["_kernel"] = old_pickles.kernel_of(state["_problem"])
        vars(self).update(state)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(axis.n for axis in self._axes)

    @property
    def problem(self) -> dict[str, Any]:
        """The exact inputs, as the JSON output repeats them."""
        return {**self._problem, "digits": self.digits}

    @property
    def pinned(self) -> Any:
        """Whether the outer nodes equal a and b, None where undecided. A pair for each axis."""
        return self._pinned[0] if len(self._axes) == 1 else self._pinned

    @property
    def optimum(self) -> str | None:
        """What is proved of a family that solves an optimisation problem: "global" or "local"."""
        family = self._axes[0].family
        if isinstance(family, Fekete | TrueFekete | Minimax):
            return "global"
        return "local" if isinstance(family, LocalFekete) else None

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
        gaussian = self._axes[0].is_gaussian
        if not (gaussian or (self._axes[0].kernel.has_basis and len(self._axes) == 1)):
            return None, None
        singular = gaussian and any(axis.n > 1 and axis.gaussian.gamma == 0 for axis in self._axes)

        def rounded(per_axis: Callable[[IntervalNodes], arb]) -> Ball:
            value = grid_total(self.shape, [per_axis(axis) for axis in self._axes])
            return to_ball(value, self.digits, fmpq(1))

        def attempt() -> tuple[Ball | None, Ball | None]:
            energies = {axis: _energy(axis) for axis in set(self._axes) if gaussian}.__getitem__
            return (
                rounded(energies) if gaussian else None,
                None if singular else rounded(lambda axis: _log_det(axis, energies)),
            )

        return refine(attempt, bits_for(self.digits))

    def refine(self, digits: Number) -> "Nodes":
        """The same nodes to another number of digits."""
        return Nodes(self._problem, self._kernel, checked_digits(digits))

    def __len__(self) -> int:
        return prod(self.shape)

    def __iter__(self) -> Iterator[Any]:
        if prod(self.shape) > limits.GRID_POINTS:
            raise InputError(f"the grid is past the limit of {limits.GRID_POINTS} listed points")
        return iter(self.axes[0]) if len(self.axes) == 1 else product(*self.axes)

    @overload
    def __getitem__(self, index: int) -> Any: ...
    @overload
    def __getitem__(self, index: slice) -> list[Any]: ...
    def __getitem__(self, index: int | slice) -> Any:
        position = range(prod(self.shape))[index]
        if isinstance(position, range):
            return [self[k] for k in position]
        coordinates = []
        for axis in reversed(self.axes):
            position, k = divmod(position, len(axis))
            coordinates.append(axis[k])
        return coordinates[0] if len(self.axes) == 1 else tuple(reversed(coordinates))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(list(self), dtype=float).astype(dtype or float)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Nodes) and (self._axes, self.digits) == (other._axes, other.digits)

    def __hash__(self) -> int:
        return hash((self._axes, self.digits))

    def __repr__(self) -> str:
        settings = ", ".join(
            f"{key}={value}" for key, value in self.problem.items() if key != "nodes"
        )
        local = ", a local optimum" if self.optimum == "local" else ""
        return f"Nodes({settings}{local})".replace("'", "")

    def __str__(self) -> str:
        if len(self.axes) > 1:
            return "\n".join([repr(self), *(" ".join(map(str, axis)) for axis in self.axes)])
        return "\n".join([repr(self), *map(str, self)])


def is_from_floats(nodes: Nodes) -> bool:
    """Whether the nodes were given as floats."""
    return nodes._from_floats


def kernel_of(nodes: Nodes) -> BaseKernel:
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


def unpack(
    nodes: Nodes, digits: Number | None = None, points_only: bool = False
) -> tuple[tuple[IntervalNodes, ...], int]:
    """The axes of a node set, and the digits asked for, which default to its own."""
    if not isinstance(nodes, Nodes):
        raise InputError("expected a node set: make one with points() or custom_nodes()")
    if not points_only:
        require_few_nodes(max(nodes.shape))
    return nodes._axes, nodes.digits if digits is None else checked_digits(digits)


def single_axis(nodes: Nodes, digits: Number | None = None) -> tuple[IntervalNodes, int]:
    axes, checked = unpack(nodes, digits)
    if len(axes) > 1:
        raise InputError("this quantity is defined on an interval, not on a tensor grid")
    return axes[0], checked
