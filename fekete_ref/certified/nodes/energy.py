"""The energy I = c Σ x_k² − Σ_(i<j) log|x_i − x_j| of Section 4.1, and its derivatives.

Coordinates are relative to the centre of the basis.
"""

from collections.abc import Sequence

from flint import arb, arb_mat, fmpq

from fekete_ref.certified.arithmetic.precision import current_bits, precision
from fekete_ref.certified.arithmetic.reals import Real, product, total
from fekete_ref.certified.kernels.expansion import GaussianExpansion
from fekete_ref.certified.nodes.multipole import Multipole, terms_for
from fekete_ref.certified.nodes.pairwise import BLOCK, block_sums, reciprocal_sums, vandermonde

# These choose between routes that all enclose the same sums, and so affect only speed.
_FEWEST_IN_BLOCKS = 5 * BLOCK
_BLOCK_GUARD_BITS = 3 * BLOCK
# The tree wins past so many points for each bit. Products of pairs cost less than their sums.
_TREE_SUMS_PER_BIT, _TREE_PRODUCTS_PER_BIT = 10, 10
_LEAF_PER_BIT = 0.6  # Such leaves balance the near pairs against the series.


def _tree(points: Sequence[arb], bits: int) -> Multipole:
    return Multipole(points, terms_for(bits), int(_LEAF_PER_BIT * bits))


def energy(points: Sequence[Real], weight: Real) -> arb:
    """I at the points, with c = `weight`. It is not finite if two points may coincide."""
    balls, bits = [arb(x) for x in points], current_bits()
    many = len(balls) > _TREE_PRODUCTS_PER_BIT * bits
    pairs = _tree(balls, bits).log_vandermonde() if many else abs(vandermonde(balls)).log()
    return total(x * x for x in balls) * weight - pairs


def log_det_truncated(gaussian: GaussianExpansion, n: int, energy: arb) -> arb:
    """log det K̂ = 2 log|det Φ|, where |det Φ| = ∏ s_ℓ · W and W = exp(−I)."""
    return 2 * (product(gaussian.scales(n)).log() - energy)


def energy_slope(points: Sequence[Real], k: int, weight: Real) -> Real:
    """∂I/∂x_k, in exact arithmetic if everything is rational."""
    result = 2 * weight * points[k]
    for j, other in enumerate(points):
        if j != k:
            result -= 1 / (points[k] - other)
    return result


def _reciprocal_sums(points: Sequence[Real]) -> list[arb]:
    """Σ_(j≠k) 1/(x_k − x_j) for each k, by the fastest route."""
    bits = current_bits()
    if len(points) > _TREE_SUMS_PER_BIT * bits:
        return _tree([arb(x) for x in points], bits).reciprocal_sums()
    # Guard bits make up for what the blocks cancel, but not for how they magnify radii.
    if len(points) > _FEWEST_IN_BLOCKS and all(isinstance(x, fmpq) for x in points):
        with precision(bits + _BLOCK_GUARD_BITS):
            return block_sums([arb(x) for x in points])
    return reciprocal_sums([arb(x) for x in points])


def gradient(points: Sequence[Real], weight: Real) -> list[arb]:
    """∇I. Exactly symmetric points are summed in pairs, which saves at least half of the work."""
    count, weight = len(points), arb(weight)
    mirrored = all(
        isinstance(x, fmpq) and isinstance(y, fmpq) and x.p == -y.p and x.q == y.q
        for x, y in zip(points, reversed(points), strict=True)
    )
    if not mirrored:
        sums = _reciprocal_sums(points)
        return [2 * weight * x - rest for x, rest in zip(points, sums, strict=True)]
    # The pair ±y adds 2x/(x² − y²); −x adds 1/(2x); a point at 0 adds 1/x.
    right = points[(count + 1) // 2 :]
    upper, own = [arb(x) for x in right], arb(count % 2) + 0.5
    pairs = _reciprocal_sums([x**2 for x in right])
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
