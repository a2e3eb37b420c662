"""The rounded answers about a node set itself: its coordinates, its energy and its determinant."""

from collections.abc import Callable
from typing import NamedTuple

from flint import arb, fmpq

from fekete_ref import limits
from fekete_ref.certified import guesses
from fekete_ref.certified.arithmetic.precision import (
    Imprecise,
    bits_for,
    current_bits,
    precision,
    refine,
)
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.arithmetic.rounding import hidden_digits, to_ball
from fekete_ref.certified.nodes.determinants import basis_matrices
from fekete_ref.certified.nodes.energy import energy, log_det_truncated
from fekete_ref.certified.nodes.families import Fekete
from fekete_ref.certified.nodes.layouts import Layout, OnAxes
from fekete_ref.certified.nodes.local import LocalFekete
from fekete_ref.certified.nodes.on_interval import IntervalNodes
from fekete_ref.certified.nodes.optimal import Minimax, TrueFekete
from fekete_ref.certified.quantities.curves.curve import nodes_with_guard
from fekete_ref.certified.systems.tensor import grid_total
from fekete_ref.errors import InputError

_ENERGY_GUARD_BITS = 16  # For the sum over all pairs.

# Whether the outer nodes equal the ends of the interval, and None where that is undecided.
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
    with precision(current_bits() + guesses.curve_guard_bits(axis, _ENERGY_GUARD_BITS)):
        return energy([x - gaussian.centre for x in points], gaussian.weight())


def _log_det(axis: IntervalNodes, axis_energy: Callable[[IntervalNodes], arb]) -> arb:
    if axis.is_gaussian:
        return log_det_truncated(axis.gaussian, axis.n, axis_energy(axis))
    with nodes_with_guard(axis, guesses.axis_solve_bits(axis)) as nodes:
        return 2 * abs(basis_matrices(axis.kernel, nodes.balls(), 1)[0].det()).log()


def rounded_nodes(
    layout: Layout, digits: int
) -> tuple[tuple[tuple[Ball, ...], ...], tuple[Pinned, ...]]:
    """The coordinates on each axis, and for each axis with a family whether its ends are pinned."""
    if isinstance(layout, OnAxes):
        found = {axis: _rounded(axis, digits) for axis in set(layout.axes)}
        return tuple(found[x][0] for x in layout.axes), tuple(found[x][1] for x in layout.axes)
    if len(layout.rows) * len(layout.box) * digits > limits.NODE_DIGITS:
        raise InputError(
            f"the coordinates times the digits are past the limit of {limits.NODE_DIGITS}"
        )
    columns = zip(*layout.rows, strict=True)
    return tuple(tuple(to_ball(t, digits) for t in column) for column in columns), ()


def determinants(layout: Layout, digits: int) -> tuple[Ball | None, Ball | None]:
    """The energy (4.6), which only the Gaussian has, and log det K̂ (2.7), which needs a basis."""
    if not isinstance(layout, OnAxes):
        return None, None
    axes, gaussian = layout.axes, layout.axes[0].is_gaussian
    if not (gaussian or (axes[0].kernel.has_basis and len(axes) == 1)):
        return None, None
    singular = gaussian and any(axis.n > 1 and axis.gaussian.gamma == 0 for axis in axes)

    def rounded(per_axis: Callable[[IntervalNodes], arb]) -> Ball:
        value = grid_total(layout.shape, [per_axis(axis) for axis in axes])
        return to_ball(value, digits, fmpq(1))

    def attempt() -> tuple[Ball | None, Ball | None]:
        energies = {axis: _energy(axis) for axis in set(axes) if gaussian}.__getitem__
        return (
            rounded(energies) if gaussian else None,
            None if singular else rounded(lambda axis: _log_det(axis, energies)),
        )

    return refine(attempt, bits_for(digits))


class Optimum(NamedTuple):
    """What is proved of nodes that optimise something. `scope` is "global" or "local"."""

    scope: str
    claim: str


def optimum(layout: Layout) -> Optimum | None:
    """What the nodes optimise, and among what. On a grid each axis is optimised on its own."""
    if not isinstance(layout, OnAxes):
        return None
    family = layout.axes[0].family
    if isinstance(family, LocalFekete):
        return Optimum("local", "the largest |det Φ| of all nodes near these")
    if isinstance(family, Fekete):
        best = "the least energy"
    elif isinstance(family, TrueFekete):
        best = "the largest det K"
    elif isinstance(family, Minimax):
        best = "the least sup P"
    else:
        return None
    if len(layout.axes) == 1:
        return Optimum("global", f"{best} of any nodes of this number in the interval")
    return Optimum(
        "global",
        f"{best} of any tensor grid of this shape; nodes that form no such grid may do better",
    )
