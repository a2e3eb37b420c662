"""The energy I = c Σ x_k² − Σ_(i<j) log|x_i − x_j| of Section 4.1, and its derivatives.

Coordinates are relative to the centre of the basis.
"""

from collections.abc import Callable, Sequence
from operator import sub

from flint import arb, arb_mat, fmpq

from fekete_ref.balls.reals import Real, product, total
from fekete_ref.kernels.expansion import GaussianExpansion


def vandermonde(points: Sequence[arb]) -> arb:
    """∏_(i<j) (x_j − x_i)."""
    return product(product(map(x.__sub__, points[:k])) for k, x in enumerate(points))


def energy(points: Sequence[Real], weight: Real) -> arb:
    """I at the points, with c = `weight`. It is not finite if two points may coincide."""
    balls = [arb(x) for x in points]
    return total(x * x for x in balls) * weight - abs(vandermonde(balls)).log()


def log_det_truncated(gaussian: GaussianExpansion, n: int, energy: arb) -> arb:
    """log det K̂ = 2 log|det Φ|, where |det Φ| = ∏ s_ℓ · W and W = exp(−I)."""
    return 2 * (product(gaussian.scales(n)).log() - energy)


def partial_derivative(points: Sequence[Real], k: int, weight: Real) -> Real:
    """∂I/∂x_k, in exact arithmetic if everything is rational."""
    result = 2 * weight * points[k]
    for j, other in enumerate(points):
        if j != k:
            result -= 1 / (points[k] - other)
    return result


def reciprocal_sums(points: Sequence[arb]) -> list[arb]:
    """Σ_(j≠k) 1/(x_k − x_j) for each k."""
    invert, sums = arb(1).__truediv__, list[arb]()
    for k, x in enumerate(points):
        terms = list(map(invert, map(x.__sub__, points[:k])))
        sums = [*map(sub, sums, terms), total(terms)]
    return sums


def gradient(
    points: Sequence[Real],
    weight: Real,
    sums: Callable[[Sequence[arb]], list[arb]] = reciprocal_sums,
) -> list[arb]:
    """∇I. Exactly symmetric points take a quarter of the work."""
    count, weight = len(points), arb(weight)
    mirrored = all(
        isinstance(x, fmpq) and isinstance(y, fmpq) and x.p == -y.p and x.q == y.q
        for x, y in zip(points, reversed(points), strict=True)
    )
    if not mirrored:
        balls = [arb(x) for x in points]
        return [2 * weight * x - rest for x, rest in zip(balls, sums(balls), strict=True)]
    # The pair ±y adds 2x/(x² − y²); −x adds 1/(2x); a point at 0 adds 1/x.
    upper, own = [arb(x) for x in points[(count + 1) // 2 :]], arb(count % 2) + 0.5
    pairs = sums([x * x for x in upper])
    half = [2 * x * (weight - rest) - own / x for x, rest in zip(upper, pairs, strict=True)]
    return [-g for g in reversed(half)] + [arb(0)] * (count % 2) + half


def hessian_row(points: Sequence[arb], k: int, weight: Real) -> list[arb]:
    """Row k of ∇²I: −1/(x_k − x_j)² off the diagonal, and on it 2c less the sum of those."""
    distances = list(map(points[k].__sub__, [*points[:k], *points[k + 1 :]]))
    row = list(map(arb(-1).__truediv__, map(arb.__mul__, distances, distances)))
    row.insert(k, 2 * weight - total(row))
    return row


def hessian(points: Sequence[arb], weight: Real) -> arb_mat:
    """∇²I at the points. It is not finite if two of them may coincide."""
    return arb_mat([hessian_row(points, k, weight) for k in range(len(points))])
