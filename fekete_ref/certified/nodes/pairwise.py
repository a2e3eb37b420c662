"""Sums and products over all pairs of points, in quadratic time and with no remainder."""

from collections.abc import Sequence
from operator import sub

from flint import arb, arb_mat, arb_poly

from fekete_ref.certified.arithmetic.reals import product, total

BLOCK = 24  # Roots of one polynomial in `block_sums`. It affects only speed.


def vandermonde(points: Sequence[arb]) -> arb:
    """∏_(i<j) (x_j − x_i)."""
    return product(product(map(x.__sub__, points[:k])) for k, x in enumerate(points))


def reciprocal_sums(points: Sequence[arb]) -> list[arb]:
    """Σ_(j≠k) 1/(x_k − x_j) for each k."""
    invert, sums = arb(1).__truediv__, list[arb]()
    for k, x in enumerate(points):
        terms = list(map(invert, map(x.__sub__, points[:k])))
        sums = [*map(sub, sums, terms), total(terms)]
    return sums


def block_sums(points: Sequence[arb]) -> list[arb]:
    """`reciprocal_sums` as q′/q for blocks of roots, so that a matrix product does the work.

    The blocks interleave, so for ascending points each q cancels only about two bits a root.
    """
    count = -(-len(points) // BLOCK)
    middle, radius = ((points[-1] + points[0]) / 2).mid(), ((points[-1] - points[0]) / 2).mid()
    t = [(x - middle) / radius for x in points]
    blocks = [arb_poly.from_roots(t[k::count]) for k in range(count)]
    blocks += [q.derivative() for q in blocks]
    powers = [[arb(1)] * len(t)]
    for _ in range(BLOCK):
        powers.append(list(map(arb.__mul__, powers[-1], t)))
    factors = arb_mat([[q[j] for j in range(BLOCK + 1)] for q in blocks])
    values = (factors * arb_mat(powers)).tolist()
    terms = [list(map(arb.__truediv__, values[count + k], values[k])) for k in range(count)]
    for k in range(count):
        terms[k][k::count] = reciprocal_sums(t[k::count])
    return [total(entries) / radius for entries in zip(*terms, strict=True)]
