"""The proofs of the true Fekete points and of the minimax nodes: docs/best-nodes.md.

The kernel is the Gaussian, and the interval is [−1, 1]. Each proof shows that exact nodes lie to
the left of the true ones. The true ones are symmetric, so the mirror image lies to their right.
"""

from collections.abc import Sequence
from itertools import pairwise

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.linear import column_products, identity
from fekete_ref.certified.arithmetic.positive import PositiveMatrix
from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.arithmetic.reals import Real, zero_plus_minus
from fekete_ref.certified.nodes.on_interval import are_nodes
from fekete_ref.certified.nodes.optimal_problem import ONE, bumps


def _with_ends(guess: Sequence[fmpq], count: int) -> list[fmpq]:
    if not (isinstance(guess, list) and are_nodes([-ONE, *guess, ONE], count + 2, -ONE, ONE)):
        raise Imprecise("the guess for the points is not exact and ordered inside the interval")
    return [-ONE, *guess, ONE]


def _between_mirror_images(left: Sequence[fmpq]) -> tuple[Real, ...]:
    """Encloses symmetric nodes that are known to be at least `left`, one by one."""
    points: list[Real] = []
    for low, image in zip(left, reversed(left), strict=True):
        middle = (low - image) / 2
        exact = middle == 0 or low == -image
        points.append(middle if exact else zero_plus_minus(middle - low) + middle)
    return tuple(points)


def certify_true_fekete(gamma: fmpq, n: int, guess: Sequence[fmpq]) -> tuple[Real, ...]:
    """Enclose the n ≥ 2 nodes that maximise det K, from a guess at the n − 2 inner ones.

    Raises Imprecise unless det K is proved to grow with each inner node of the guess.
    """
    nodes = _with_ends(guess, n - 2)
    gram, slopes = bumps(gamma, nodes, nodes, 1)
    factored = PositiveMatrix(gram)
    # ∂ log det K/∂x_k = 2·s_kᵀK⁻¹e_k for the column s_k of slopes, which is 0 in row k. So e_k
    # may be replaced by (I − K)e_k, and then tiny kernel values keep their relative accuracy.
    gradient = column_products(factored.whiten(slopes), factored.whiten(identity(n) - gram))
    if not all(slope > 0 for slope in gradient[1:-1]):
        raise Imprecise("the guess is not proved to lie to the left of the true Fekete points")
    return _between_mirror_images(nodes)


def certify_minimax(gamma: fmpq, n: int, guess: Sequence[fmpq]) -> tuple[tuple[Real, ...], arb]:
    """Enclose the n minimax nodes, and their sup P, which is the least of any n nodes.

    The guess has the nodes, with the place of the peak of P between each two. Raises Imprecise
    unless the n + 1 peaks are proved to rise from left to right.
    """
    chain = _with_ends(guess, 2 * n - 1)
    nodes, places = chain[1::2], chain[::2]
    factored = PositiveMatrix(bumps(gamma, nodes, nodes, 0)[0])
    values, slopes = map(factored.whiten, bumps(gamma, nodes, places, 1))
    explained, changes = column_products(values, values), column_products(values, slopes)
    if not all(part < 1 for part in explained):
        raise Imprecise("the power function is not proved positive between the nodes")
    # log P² grows away from the nodes, and between two of them it stays below its tangents.
    peaks = [(-part).log1p() for part in explained]
    for k in range(1, n):
        slope = -2 * changes[k] / (1 - explained[k])
        peaks[k] += zero_plus_minus(slope * (nodes[k] - nodes[k - 1]))
    if not all(left < right for left, right in pairwise(peaks)):
        raise Imprecise("the guess is not proved to lie to the left of the minimax nodes")
    return _between_mirror_images(nodes), (peaks[0].union(peaks[-1]) / 2).exp()
