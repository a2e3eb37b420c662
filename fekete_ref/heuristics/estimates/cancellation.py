"""Estimates of how many bits a computation loses. They choose a precision and prove nothing."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from flint import arb, fmpq

from fekete_ref.certified.arithmetic.reals import Real, magnitude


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
