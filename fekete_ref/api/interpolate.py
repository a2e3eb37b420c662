"""Making an interpolant from a user's data."""

from collections.abc import Sequence
from itertools import product
from math import prod
from typing import Any

from flint import fmpq

from fekete_ref import limits
from fekete_ref.api import inputs
from fekete_ref.api.interpolant import Interpolant
from fekete_ref.api.kernel import Kernel, space_of
from fekete_ref.api.nodes import Nodes, unpack
from fekete_ref.approximation.fit import Data, OnAxis, OnLine, Point, Scattered, coordinate_names
from fekete_ref.balls.exact import Number, spell
from fekete_ref.balls.formula import Formula
from fekete_ref.errors import InputError
from fekete_ref.io.expression import parse
from fekete_ref.kernels.space import Space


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


def interpolate(
    nodes: Any,
    values: Any,
    *,
    eps: Number = None,
    lengthscale: Number = None,
    gamma: Number = None,
    kernel: Kernel | None = None,
    variance: Number = 1,
    nugget: Number = 0,
    digits: Number = None,
) -> Interpolant:
    """The interpolant (2.2) for the kernel variance·K, with `nugget` on the Gram diagonal.

    `nodes` is a list of numbers or of rows of coordinates, or a node set, which brings its own
    kernel. `values` is a list, or a formula in x, or in x1, x2, … `nugget` is one number, or one
    for each node. A full tensor grid without a nugget is solved axis by axis.

    >>> import fekete_ref as fr
    >>> s = fr.interpolate([0, 1, 2], [1, 3, 2], lengthscale=1, digits=10)
    >>> print(s("0.5"), s.std("0.5"), s.log_det)
    2.215634673 0.1337623774 -1.062763749
    """
    signal = inputs.positive(variance, "variance")
    if isinstance(nodes, Nodes):
        if any(option is not None for option in (eps, lengthscale, gamma, kernel)):
            raise InputError("a node set brings its own kernel: give no width or kernel with it")
        return on_node_set(nodes, values, signal, nugget, digits)
    rows = inputs.listed(nodes)
    dimension = len(inputs.listed(rows[0], limits.DIMENSION)) if rows else 0
    if not dimension:
        raise InputError("there are no nodes")
    points = [inputs.point(row, dimension, "a node") for row in rows]
    heights, nuggets = checked_values(values, len(points), dimension), _nuggets(nugget, len(points))
    kept, dropped = _distinct(points, heights, nuggets)
    checked = inputs.checked_digits(30 if digits is None else digits)
    problem: dict[str, Any] = {"n": len(kept), "dimension": dimension}
    factors: Sequence[Scattered | OnLine]
    if kernel is None:
        gammas = inputs.gammas(eps, lengthscale, gamma)
        gammas = inputs.per_axis(gammas, dimension, "the kernel's width")
        if 0 in gammas:
            raise InputError("at eps = 0 the kernel is constant and interpolates nothing")
        problem |= inputs.describe_width(gammas)
        factors, rows = _gaussian_factors(points, kept, gammas, nuggets is None)
    else:
        if dimension > 1 or any(width is not None for width in (eps, lengthscale, gamma)):
            raise InputError("your own kernel takes nodes on a line, and no width")
        factors, rows = [OnLine(tuple(points[row] for row in kept), space_of(kernel))], kept
        problem["kernel"] = kernel.formula
    data = Data(
        tuple(factors),
        heights if isinstance(heights, Formula) else tuple(heights[k] for k in rows),
        signal,
        None if nuggets is None else tuple(nuggets[k] for k in rows),
    )
    position = {row: k for k, row in enumerate(rows)}
    problem |= _noise(signal, nuggets) | {"digits": checked}
    return Interpolant(data, checked, problem, [position[row] for row in kept], dropped)


def on_node_set(
    nodes: Nodes,
    values: Any,
    variance: fmpq,
    nugget: Number,
    digits: Number,
    space: Space | None = None,
) -> Interpolant:
    axes, checked = unpack(nodes, digits)
    count = prod(nodes.shape)
    if count > limits.GRID_POINTS:
        raise InputError(f"the grid is past the limit of {limits.GRID_POINTS} points")
    nuggets = _nuggets(nugget, count)
    if nuggets is not None and len(axes) > 1:
        raise InputError("a nugget breaks the tensor structure: pass the nodes as a list of rows")
    for axis in axes:
        axis.require_kernel()
    if not isinstance(values, str) and len(axes) > 1 and getattr(values, "shape", 0) == nodes.shape:
        values = inputs.flattened(values)
    factors = tuple(OnAxis(axis, space or axis.space) for axis in axes)
    data = Data(factors, checked_values(values, count, len(axes)), variance, nuggets)
    problem = nodes.problem | _noise(variance, nuggets) | {"digits": checked}
    return Interpolant(data, checked, problem)


def checked_values(values: Any, count: int, dimension: int) -> tuple[fmpq, ...] | Formula:
    if isinstance(values, str):
        return parse(values, coordinate_names(dimension))
    found = tuple(inputs.point(value, 1, "a value")[0] for value in inputs.listed(values))
    if len(found) != count:
        raise InputError(f"there are {count} nodes but {len(found)} values")
    return found


def _nuggets(nugget: Number, count: int) -> tuple[fmpq, ...] | None:
    found = [inputs.positive(entry, "nugget", or_zero=True) for entry in inputs.listed(nugget)]
    if len(found) not in (1, count):
        raise InputError(f"there are {count} nodes but {len(found)} nuggets")
    return tuple(found * (count // len(found))) if any(entry > 0 for entry in found) else None


def _noise(variance: fmpq, nuggets: Sequence[fmpq] | None) -> dict[str, Any]:
    levels = [spell(entry) for entry in nuggets or [fmpq(0)]]
    return {"variance": spell(variance), "nugget": levels if len(set(levels)) > 1 else levels[0]}


def _distinct(
    points: Sequence[Point], values: Sequence[fmpq] | Formula, nuggets: Sequence[fmpq] | None
) -> tuple[list[int], list[tuple[int, int]]]:
    """The rows to keep, and the noiseless rows that only repeat an earlier one."""
    kept, dropped, seen = [], [], dict[Point, int]()
    for row, point in enumerate(points):
        earlier = row if nuggets and nuggets[row] > 0 else seen.setdefault(point, row)
        if earlier == row:
            kept.append(row)
        elif isinstance(values, Formula) or values[earlier] == values[row]:
            dropped.append((row, earlier))
        else:
            raise ConflictingRows(earlier, row)
    return kept, dropped


def _gaussian_factors(
    points: Sequence[Point], kept: list[int], gammas: Sequence[fmpq], noiseless: bool
) -> tuple[list[Scattered], list[int]]:
    """One factor, or one for each axis of a full grid, and the rows in the factors' order."""
    lines = [sorted({points[row][k] for row in kept}) for k in range(len(gammas))]
    if noiseless and len(lines) > 1 and prod(map(len, lines)) == len(kept):
        row_of = {points[row]: row for row in kept}
        pairs = zip(lines, gammas, strict=True)
        factors = [Scattered(tuple((x,) for x in line), (gamma,)) for line, gamma in pairs]
        kept = [row_of[point] for point in product(*lines)]
    else:
        factors = [Scattered(tuple(points[row] for row in kept), tuple(gammas))]
    limits.require_room(max(len(f.points) for f in factors) ** 2, 128, "the Gram matrix")
    return factors, kept
