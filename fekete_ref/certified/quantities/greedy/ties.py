"""Exact proofs that the power function is equal at two points: docs/boxes.md, §5."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from functools import cache, partial
from operator import mul, sub
from typing import cast

from flint import fmpq, fmpq_mat

from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.block import as_rationals, block, kernel_at
from fekete_ref.certified.kernels.anisotropy import Rotated, Transformed
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.combinations import Combination, Constant, Sum, without_factors
from fekete_ref.certified.kernels.formula import FormulaKernel
from fekete_ref.certified.kernels.named import Radial, each_axis
from fekete_ref.certified.kernels.nonradial import Periodic
from fekete_ref.certified.kernels.places import Point
from fekete_ref.certified.kernels.projected import Projected
from fekete_ref.certified.kernels.rough import Compact, Exponential, Matern, Polyharmonic, Stable
from fekete_ref.certified.kernels.sphere import OnSphere
from fekete_ref.certified.kernels.with_constants import WithConstants
from fekete_ref.certified.kernels.wrapper import innermost

# The budgets of the search for a symmetry, and of exact arithmetic. Past them, no tie is proved.
_TRIES_PER_NODE, _MOST_EXACT_POINTS = 50, 64

# The signature of the two points at these positions.
Signatures = Callable[[int, int], Hashable]


def signature(kernel: KernelFunction, x: Point, y: Point) -> Hashable:
    """Exact data that decide K(x, y). None stands for a pair outside the kernel's support."""
    if isinstance(kernel, Combination):
        parts = tuple(signature(part, x, y) for part in kernel.parts)
        vanishes = all if isinstance(kernel, Sum) else any
        return None if vanishes(part is None for part in parts) else parts
    if isinstance(kernel, Projected):
        return signature(kernel.kernel, kernel.own(x), kernel.own(y))
    if isinstance(kernel, WithConstants | Rotated | OnSphere):
        if isinstance(innermost(kernel), Compact) and kernel_at(kernel, x, [y])[0] == 0:
            return None
        return _of_any_numbers(kernel, x, y)
    offsets = tuple(map(sub, x, y))
    if isinstance(kernel, Transformed):
        image = tuple(sum(map(mul, row, offsets), fmpq(0)) for row in kernel.transform)
        return signature(kernel.kernel, image, (fmpq(0),) * len(image))
    if isinstance(kernel, Radial):
        square = sum(map(mul, each_axis(kernel.weights, len(x)), map(mul, offsets, offsets)))
        return None if isinstance(kernel, Compact) and square >= 1 else cast(fmpq, square)
    if isinstance(kernel, Periodic):
        turns = map(fmpq.__truediv__, offsets, cast(list[fmpq], each_axis(kernel.period, len(x))))
        return tuple(min(t - t.floor(), t.ceil() - t) for t in turns)
    if isinstance(value := kernel_at(kernel, x, [y])[0], fmpq):
        return value
    if isinstance(kernel, FormulaKernel) and kernel.arguments <= {"r"}:
        return "r²", sum(map(mul, offsets, offsets))
    if isinstance(kernel, FormulaKernel) and kernel.arguments <= {"r", "d"}:
        return "±d", max(offsets, tuple(-d for d in offsets))
    return _of_any_numbers(kernel, x, y)


def _of_any_numbers(kernel: KernelFunction, x: Point, y: Point) -> Hashable:
    """Exact data that decide K(x, y), whatever the kernel's numbers are. It is not evaluated."""
    if isinstance(kernel, Projected):
        return _of_any_numbers(kernel.kernel, kernel.own(x), kernel.own(y))
    if isinstance(kernel, WithConstants):
        return _of_any_numbers(kernel.kernel, x, y)
    if isinstance(kernel, Constant):
        return "constant"
    offsets = tuple(map(sub, x, y))
    if isinstance(kernel, OnSphere):
        return _on_sphere(offsets[0], x[1], y[1])
    if isinstance(kernel, Radial):
        squares = tuple(map(mul, offsets, offsets))
        has_one_width = not any(p.name.endswith("]") for p in kernel.parameters())
        return "r²", sum(squares) if has_one_width else squares
    if kernel.stationary:
        return "±d", max(offsets, tuple(-d for d in offsets))
    return "pair", min(x, y), max(x, y)


def _on_sphere(east: fmpq, first: fmpq, second: fmpq) -> Hashable:
    """Exact data that decide the distance, from the difference in longitude and two latitudes."""
    east = abs(east - 360 * (east / 360 + fmpq(1, 2)).floor())
    if east == 0 or 90 in (abs(first), abs(second)):
        return "angle", abs(first - second)
    if east == 180:
        return "angle", 180 - abs(first + second)
    if first == second == 0:
        return "angle", east
    return east, abs(first - second), abs(first + second)


def _is_markov(kernel: KernelFunction) -> bool:
    """Whether, on a line, P between two nodes depends on those two only."""
    if isinstance(kernel, WithConstants):
        return _is_markov(kernel.kernel)
    if isinstance(kernel, Matern):
        return kernel.nu == fmpq(1, 2)
    if isinstance(kernel, Stable):
        return isinstance(kernel.alpha, fmpq) and kernel.alpha == 1
    return isinstance(kernel, Exponential) or (isinstance(kernel, Polyharmonic) and kernel.k == 1)


def _relevant(kernel: KernelFunction, nodes: Sequence[Point], x: Point) -> list[Point]:
    """x, and then the nodes on which P(x) depends."""
    if len(x) == 1 and _is_markov(kernel):
        left, right = sorted(y for y in nodes if y < x), sorted(y for y in nodes if y > x)
        return [x, *left[-1:], *right[:1]]
    found, others = [x], list(nodes)
    for y in found:  # It grows, until it holds all that a chain of supports joins to x.
        apart = [signature(kernel, y, z) is None for z in others]
        found += [z for z, is_apart in zip(others, apart, strict=True) if not is_apart]
        others = [z for z, is_apart in zip(others, apart, strict=True) if is_apart]
    return found


def are_tied(kernel: KernelFunction, nodes: Sequence[Point], x: Point, y: Point) -> bool:
    """Whether P(x) = P(y) is proved, for the least tail that the kernel needs.

    P(x)² is the Gram determinant of the nodes with x, over that of the nodes alone.
    """
    kernel = without_factors(kernel)  # A factor changes no tie.
    left, right = _relevant(kernel, nodes, x), _relevant(kernel, nodes, y)
    # With x in the place of y, the two may depend on different nodes.
    if _are_congruent(kernel, left, right, _by_first):
        return True
    shared = sorted({*left[1:], *right[1:]})
    left, right = [x, *shared], [y, *shared]
    if _are_congruent(kernel, left, right, _by_all):
        return True
    first = _exact_determinant(kernel, left) if kernel.least_degree < 0 else None
    return first is not None and first == _exact_determinant(kernel, right)


def _exact_determinant(kernel: KernelFunction, points: Sequence[Point]) -> fmpq | None:
    """The Gram determinant, if the kernel is rational at these points, and they are few."""
    if len(points) > _MOST_EXACT_POINTS:
        return None
    values = AtPlaces(points)
    rows = block(kernel, values, values, as_rationals)
    return None if rows is None else fmpq_mat(rows).det()


def _by_first(entry: Signatures, count: int) -> list[Hashable]:
    """Labels with which only the first point matches the first."""
    return [(k == 0, entry(0, k)) for k in range(count)]


def _by_all(entry: Signatures, count: int) -> list[Hashable]:
    """Labels that no order of the points changes."""
    rows = (Counter(entry(j, k) for k in range(count)) for j in range(count))
    return [frozenset(row.items()) for row in rows]


def _are_congruent(
    kernel: KernelFunction,
    left: Sequence[Point],
    right: Sequence[Point],
    labels: Callable[[Signatures, int], list[Hashable]],
) -> bool:
    """Whether some order of `right` has the Gram matrix and the labels of `left`."""
    if (count := len(left)) != len(right):
        return False
    ours, theirs = (cache(partial(_between, kernel, points)) for points in (left, right))
    wanted, offered = labels(ours, count), labels(theirs, count)
    matches = [list[int]()]  # Each lists the positions in `right` for a beginning of `left`.
    for _ in range(_TRIES_PER_NODE * count):
        if not matches:
            break
        if (i := len(match := matches.pop())) == count:
            return True
        for j in set(range(count)).difference(match):
            pairs = enumerate([*match, j])
            if wanted[i] == offered[j] and all(ours(i, k) == theirs(j, m) for k, m in pairs):
                matches.append([*match, j])
    return False


def _between(kernel: KernelFunction, points: Sequence[Point], i: int, j: int) -> Hashable:
    return signature(kernel, points[i], points[j])
