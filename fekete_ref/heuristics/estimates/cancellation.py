"""Estimates of how many bits a computation loses. They choose a precision and prove nothing."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import cast

import numpy as np
from flint import arb, fmpq

from fekete_ref.certified.arithmetic.reals import Real, largest, magnitude
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.functionals.block import block
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.combinations import Combination, leaves
from fekete_ref.certified.kernels.expansion import GaussianExpansion
from fekete_ref.certified.kernels.named import Radial, each_axis
from fekete_ref.certified.kernels.subspace import Subspace
from fekete_ref.certified.kernels.with_constants import WithConstants
from fekete_ref.certified.nodes.on_interval import IntervalNodes, equispaced

# What one solve cancels for each node, for a kernel that has no estimate of its own.
_CANCELLED_PER_NODE, _LOCAL_PER_NODE = 6, 3
_LOCAL_SOLVES = 3  # The Hessian of a determinant cancels as much as this many solves.
_CURVE_SPARE_BITS, _LOCAL_SPARE_BITS = 16, 32  # Margins for what the estimates miss.


def gram_cancelled_bits(points: Sequence[Real], gamma: fmpq) -> int:
    """About log₂ of the condition number of the Gaussian Gram matrix at ascending points.

    The pivot of a node is about ∏ min(1, 2γ d_j²/j), where d_j is its j-th least distance.
    """
    if len(points) < 2:
        return 0
    gaps = np.array([log2(right - left) for left, right in pairwise(points)])
    log_ranks, log_rate = np.log2(np.arange(1, len(points))), log2(2 * gamma)
    worst = 0.0
    for k in range(len(points)):
        sides = [np.logaddexp2.accumulate(side) for side in (gaps[:k][::-1], gaps[k:])]
        losses = log_ranks - log_rate - 2 * np.sort(np.concatenate(sides))
        worst = max(worst, float(np.maximum(losses, 0).sum()))
    return math.ceil(worst)


def log2(value: Real) -> float:
    """Also for numbers outside the range of floats."""
    size = arb(value).abs_upper()
    return float(size.log()) / math.log(2) if size > 0 else 0.0


def bits_to_separate(points: Sequence[Real], a: fmpq, b: fmpq) -> int:
    """The bits that it takes to tell neighbouring points apart."""
    gaps = [magnitude(right - left) for left, right in [(a, b), *pairwise(points)]]
    return max(0, max(magnitude(x) for x in (a, b, points[0], points[-1])) - min(gaps))


def solve_bits(kernel: KernelFunction, points: Sequence[Real]) -> int | None:
    """About log₂ of the Gram matrix's condition number at ascending points, if it is known."""
    if isinstance(kernel, Combination):
        estimates = (solve_bits(part, points) for part in kernel.parts)
        return min((bits for bits in estimates if bits is not None), default=None)
    if isinstance(kernel, WithConstants):
        return solve_bits(kernel.in_balls(), points)
    if isinstance(kernel, GaussianExpansion):
        return gram_cancelled_bits(points, kernel.gamma)
    if isinstance(kernel, Subspace):
        factorials = kernel.power * len(points) * len(points).bit_length()
        return gram_cancelled_bits(points, kernel.gaussian.gamma / kernel.ratio) + factorials
    if not isinstance(kernel, Radial):
        return None
    like_gaussian = gram_cancelled_bits(points, cast(fmpq, kernel.weights[0]))
    if kernel.smoothness == math.inf:
        return like_gaussian
    # The condition number grows like a power of the spread over the least gap.
    gaps = [magnitude(right - left) for left, right in pairwise(points)] or [0]
    power = 2 * int(kernel.smoothness) + 2
    return min(power * (magnitude(points[-1] - points[0]) - min(gaps)), like_gaussian)


def axis_solve_bits(axis: IntervalNodes, kernel: KernelFunction) -> int:
    """About the bits that a solve at these nodes cancels."""
    estimate = solve_bits(kernel, axis.locate().points)
    return _CANCELLED_PER_NODE * axis.n if estimate is None else estimate


def curve_guard_bits(axis: IntervalNodes, cancelled: int) -> int:
    """The extra precision for work at these nodes that cancels so many bits."""
    return cancelled + bits_to_separate(axis.locate().points, axis.a, axis.b) + _CURVE_SPARE_BITS


def local_guard_bits(axis: IntervalNodes) -> int:
    """The extra precision for a local maximum of the determinant of a user's basis."""
    points = equispaced(axis.n, axis.a, axis.b)
    estimate = solve_bits(axis.kernel, points)
    cancelled = _LOCAL_PER_NODE * axis.n if estimate is None else estimate
    return _LOCAL_SOLVES * cancelled + bits_to_separate(points, axis.a, axis.b) + _LOCAL_SPARE_BITS


def exponent_bits(axis: IntervalNodes, centre: fmpq, weight: Real) -> int:
    """The bits that exp(weight·(x − centre)²) loses on the interval and at the nodes."""
    ends = (axis.a, axis.b, *axis.locate().hull())
    return max(0, magnitude(weight * max(abs(x - centre) for x in ends) ** 2))


def nugget_bits(kernel: KernelFunction, some: Functionals, count: int, nugget: fmpq) -> int:
    """At most about log₂ of the condition number, for `count` nodes like `some`, and a nugget."""
    # A kernel that needs a tail may vanish on the diagonal.
    corner = block(kernel, some.subset([0]), some.subset([len(some) - 1]))[0, 0]
    size = largest(abs(arb(entry)) for entry in [*some.priors(kernel), corner])
    return max(0, magnitude(size * count / nugget))


def stretch_of(kernel: KernelFunction, dimension: int) -> list[arb]:
    """For each axis, about the reciprocal of the kernel's shortest length."""
    parts = (k.in_balls() if isinstance(k, WithConstants) else k for k in leaves(kernel))
    weights = [each_axis(k.weights, dimension) for k in parts if isinstance(k, Radial)]
    by_axis = zip(*cast(list[list[fmpq]], weights or [[fmpq(1)] * dimension]), strict=True)
    return [largest(map(arb, line)).sqrt() for line in by_axis]
