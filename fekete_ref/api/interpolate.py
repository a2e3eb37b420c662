"""Making an interpolant from a user's data."""

from collections.abc import Sequence
from functools import partial
from itertools import product
from math import prod
from typing import Any

import numpy as np
from flint import fmpq

from fekete_ref import limits
from fekete_ref.api.arguments import inputs
from fekete_ref.api.arguments.kernel_choice import checked_degree, chosen_kernel, described_kernel
from fekete_ref.api.results.interpolant import Interpolant
from fekete_ref.api.results.kernel import AnyKernel, function_of
from fekete_ref.api.results.nodes import Nodes, is_from_floats, kernel_of, unpack
from fekete_ref.api.scattered import ScatteredNodes, rows_of
from fekete_ref.certified.arithmetic.exact import Number, Numbers, abbreviated, exact_text
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.formulas.parser import parse
from fekete_ref.certified.kernels.base import NoKernel
from fekete_ref.certified.kernels.pairs import Point
from fekete_ref.certified.systems.fit import coordinate_names
from fekete_ref.certified.systems.model import Block, Model
from fekete_ref.errors import InputError, input_name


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
    eps: Numbers | None = None,
    lengthscale: Numbers | None = None,
    gamma: Numbers | None = None,
    kernel: AnyKernel | str | None = None,
    variance: Number = 1,
    nugget: Numbers = 0,
    degree: Number | None = None,
    normalize: bool = False,
    digits: Number | None = None,
) -> Interpolant:
    """The interpolant (2.2) for the kernel variance·K, with `nugget` on the Gram diagonal.

    `nodes` is a list of numbers or of rows of coordinates, or a node set, which brings its own
    kernel. `values` is a list, or a formula in x, or in x1, x2, … `nugget` is one number, or one
    for each node. K is the Gaussian of one width, or `kernel`. `degree` is that of a polynomial
    tail, by default the least that the kernel needs. `normalize` fits (y − mean)/sd.

    >>> import fekete_ref as fr
    >>> s = fr.interpolate([0, 1, 2], [1, 3, 2], lengthscale=1, digits=10)
    >>> print(s("0.5"), s.std("0.5"), s.log_det)
    2.215634673 0.1337623774 -1.062763749
    """
    if not isinstance(normalize, bool | np.bool_):
        raise InputError(f"normalize must be True or False, not {abbreviated(normalize)}")
    options: dict[str, Any] = {
        "variance": inputs.positive(variance, input_name("variance")),
        "normalize": bool(normalize),
    }
    if isinstance(nodes, Nodes):
        if any(option is not None for option in (eps, lengthscale, gamma, kernel)):
            raise InputError("a node set brings its own kernel: give no width or kernel with it")
        options["degree"] = checked_degree(kernel_of(nodes), degree)
        return _on_node_set(nodes, values, nugget, digits, options)
    chosen = chosen_kernel(eps, lengthscale, gamma, kernel)
    options["degree"] = checked_degree(function_of(chosen), degree)
    return _on_rows(nodes, values, chosen, nugget, digits, options)


def _blocks_of(nodes: Nodes) -> tuple[Block, ...]:
    """The blocks of a node set. InputError unless it has a kernel to interpolate with."""
    if isinstance(nodes, ScatteredNodes):
        if isinstance(kernel := kernel_of(nodes), NoKernel):
            kernel.refuse()
        return (rows_of(nodes),)
    axes = unpack(nodes)[0]
    if prod(nodes.shape) > limits.GRID_POINTS:
        raise InputError(f"the grid is past the limit of {limits.GRID_POINTS} points")
    for axis in axes:
        axis.require_kernel()
    return axes


def _on_node_set(
    nodes: Nodes, values: Any, nugget: Numbers, digits: Number | None, options: dict[str, Any]
) -> Interpolant:
    blocks, count = _blocks_of(nodes), prod(nodes.shape)
    checked = nodes.digits if digits is None else inputs.checked_digits(digits)
    is_table = len(blocks) > 1 and getattr(values, "shape", 0) == nodes.shape
    values = inputs.flattened(values) if is_table else _listed(values)
    heights, nuggets = checked_values(values, count, len(nodes.axes)), _nuggets(nugget, count)
    model = Model(kernel_of(nodes), blocks, heights, nuggets=nuggets, **options)
    given = values if isinstance(values, str) else heights
    call = partial(interpolate, nodes, given, nugget=nuggets or 0, digits=checked, **options)
    problem = nodes.problem | described(model, checked)
    return Interpolant(
        model,
        checked,
        problem,
        call,
        from_floats=inputs.has_floats(values) or is_from_floats(nodes),
    )


def _on_rows(
    nodes: Any,
    values: Any,
    kernel: AnyKernel,
    nugget: Numbers,
    digits: Number | None,
    options: dict[str, Any],
) -> Interpolant:
    given_rows, values = inputs.listed(nodes), _listed(values)
    points = inputs.rows(given_rows, "node")
    dimension = len(points[0])
    heights, nuggets = checked_values(values, len(points), dimension), _nuggets(nugget, len(points))
    kept, dropped = _distinct(points, heights, nuggets)
    checked = inputs.checked_digits(30 if digits is None else digits)
    problem = {"n": len(kept), "dimension": dimension, **described_kernel(kernel, dimension)}
    blocks, rows = _blocks(points, kept)
    in_order = heights if isinstance(heights, Formula) else tuple(heights[k] for k in rows)
    noise = tuple(nuggets[k] for k in rows if nuggets)
    model = Model(function_of(kernel), blocks, in_order, nuggets=noise, **options)
    given = values if isinstance(values, str) else heights
    call = partial(
        interpolate, points, given, kernel=kernel, nugget=nuggets or 0, digits=checked, **options
    )
    position = {row: k for k, row in enumerate(rows)}
    problem |= described(model, checked, nuggets)
    order = [position[row] for row in kept]
    return Interpolant(
        model, checked, problem, call, order, dropped, inputs.has_floats([given_rows, values])
    )


def _listed(values: Any) -> Any:
    """Values that can be read twice, even if they came from an iterator."""
    return values if isinstance(values, str | Formula) else inputs.listed(values)


def checked_values(values: Any, count: int, dimension: int) -> tuple[fmpq, ...] | Formula:
    """One exact value for each node, or a formula in the coordinates."""
    if isinstance(values, Formula):
        return values
    if isinstance(values, str):
        return parse(values, coordinate_names(dimension))
    found = tuple(inputs.point(value, 1, "a value")[0] for value in inputs.listed(values))
    if len(found) != count:
        raise InputError(f"there are {count} nodes but {len(found)} values")
    return found


def _nuggets(nugget: Numbers, count: int) -> tuple[fmpq, ...]:
    """One for each node, or none if all are zero."""
    found = [
        inputs.positive(entry, input_name("nugget"), or_zero=True)
        for entry in inputs.listed(nugget)
    ]
    if len(found) not in (1, count):
        raise InputError(f"there are {count} nodes but {len(found)} nuggets")
    return tuple(found * (count // len(found))) if any(entry > 0 for entry in found) else ()


def described(model: Model, digits: int, nuggets: Sequence[fmpq] = ()) -> dict[str, Any]:
    """The last keys of an interpolant's `problem`. `nuggets` are in the user's order."""
    levels = nuggets or model.nuggets or [fmpq(0)]
    nugget = exact_text(levels[0]) if min(levels) == max(levels) else list(map(exact_text, levels))
    found: dict[str, Any] = {"variance": exact_text(model.variance), "nugget": nugget}
    found |= {"degree": model.degree} if model.degree >= 0 else {}
    return found | ({"normalize": True} if model.normalize else {}) | {"digits": digits}


def _distinct(
    points: Sequence[Point], values: Sequence[fmpq] | Formula, nuggets: Sequence[fmpq]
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


def _blocks(points: Sequence[Point], kept: list[int]) -> tuple[tuple[Block, ...], list[int]]:
    """One block, or one for each axis of a full grid, and the rows in the blocks' order."""
    if len(points[0]) > 1:
        row_of = {points[row]: row for row in kept}
        lines = [sorted(set(coordinates)) for coordinates in zip(*row_of, strict=True)]
        if prod(map(len, lines)) == len(row_of) == len(kept):
            blocks = tuple(tuple((x,) for x in line) for line in lines)
            return blocks, [row_of[point] for point in product(*lines)]
    return (tuple(points[row] for row in kept),), kept
