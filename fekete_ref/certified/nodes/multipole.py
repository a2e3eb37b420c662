"""Sums over all pairs of many points, in nearly linear time: docs/mathematics.md, §1.

Near pairs are summed one by one, and far clusters by a series with a proved remainder.
"""

import math
from collections.abc import Sequence
from itertools import accumulate
from operator import add, mul, sub

from flint import arb, arb_poly, arb_series

from fekete_ref.certified.arithmetic.precision import Imprecise, series_length
from fekete_ref.certified.arithmetic.reals import largest, product, total, zero_plus_minus
from fekete_ref.certified.nodes.clusters import SEPARATION, Cluster, split_pairs
from fekete_ref.certified.nodes.pairwise import reciprocal_sums, vandermonde
from fekete_ref.certified.suprema.taylor import coefficients


def terms_for(bits: int) -> int:
    """The length of series that makes each remainder about 2^−bits of its sum."""
    return math.ceil(bits / -math.log2(SEPARATION))


def _exponential(rate: arb) -> arb_series:
    return arb_series([0, rate]).exp()


class Multipole:
    """The sums for these points, from series of `terms` ≥ 1 terms and leaves of `leaf` points.

    The points should ascend: others get wide balls, or raise Imprecise.
    """

    def __init__(self, points: Sequence[arb], terms: int, leaf: int) -> None:
        self.points, self.terms, self.root = points, terms, Cluster.of(0, len(points) - 1, leaf)
        self.clusters = list(self.root.walk())
        self.near, self.far = split_pairs(self.root, points)
        self.middle = {c: ((points[c.first] + points[c.last]) / 2).mid() for c in self.clusters}
        self.radius: dict[Cluster, arb] = {}
        self.moments: dict[Cluster, arb_series] = {}  # Σ exp((middle − x_j)·s)
        with series_length(terms):
            for cluster in reversed(self.clusters):
                self._gather(cluster)

    def _gather(self, cluster: Cluster) -> None:
        middle = self.middle[cluster]
        offsets = list(map(middle.__sub__, self.points[cluster.span]))
        self.radius[cluster] = largest(map(arb.abs_upper, offsets))
        parts = [self.moments[c] * _exponential(middle - self.middle[c]) for c in cluster.halves]
        self.moments[cluster] = sum(parts or map(_exponential, offsets), arb_series([]))

    def _apart(self, left: Cluster, right: Cluster) -> tuple[arb, arb]:
        """The distance d between the middles, and Σ_(k ≥ terms) qᵏ for q = the radii over d."""
        distance = self.middle[right] - self.middle[left]
        ratio = (self.radius[left] + self.radius[right]) / abs(distance)
        if not ratio < 1:
            raise Imprecise("two clusters of points are not proved to be apart")
        return distance, ratio**self.terms / (1 - ratio)

    def _derivatives(self, distance: arb) -> list[arb]:
        """The derivatives of 1/x at `distance`, of the orders below `terms`."""
        factors = map((-1 / distance).__mul__, range(1, self.terms))
        return list(accumulate(factors, mul, initial=1 / distance))

    def reciprocal_sums(self) -> list[arb]:
        """Σ_(j≠k) 1/(x_k − x_j) for each k."""
        sums = self._near_sums()
        # The derivatives of the far points' sum at a cluster's middle, the highest first. In that
        # order, adding a cluster and moving the middle are both products of series.
        fields = dict.fromkeys(self.clusters, arb_series([], prec=self.terms))
        errors = dict.fromkeys(self.clusters, arb(0))
        with series_length(self.terms):
            for left, right in self.far:
                distance, tail = self._apart(left, right)
                for target, source, gap in ((right, left, distance), (left, right, -distance)):
                    fields[target] += (
                        arb_series(self._derivatives(gap)[::-1]) * self.moments[source]
                    )
                    errors[target] += source.size * tail / abs(gap)
            scales = [1 / arb.fac_ui(k) for k in range(self.terms)]
            for cluster in self.clusters:
                field, middle = fields.pop(cluster), self.middle[cluster]
                for half in cluster.halves:
                    fields[half] += field * _exponential(self.middle[half] - middle)
                    errors[half] += errors[cluster]
                if not cluster.halves:
                    taylor = arb_poly(list(map(mul, coefficients(field, self.terms)[::-1], scales)))
                    taylor += zero_plus_minus(errors[cluster])
                    values = (taylor(x - middle) for x in self.points[cluster.span])
                    sums[cluster.span] = map(add, sums[cluster.span], values)
        return sums

    def _near_sums(self) -> list[arb]:
        sums, invert = [arb(0)] * len(self.points), arb(1).__truediv__
        for cluster in self.clusters:
            if not cluster.halves:
                sums[cluster.span] = reciprocal_sums(self.points[cluster.span])
        for left, right in self.near:
            others, own = self.points[left.span], sums[left.span]
            for k in range(right.first, right.last + 1):
                terms = list(map(invert, map(self.points[k].__sub__, others)))
                own, sums[k] = list(map(sub, own, terms)), sums[k] + total(terms)
            sums[left.span] = own
        return sums

    def log_vandermonde(self) -> arb:
        """Σ_(i<j) log|x_j − x_i|."""
        factors = [vandermonde(self.points[c.span]) for c in self.clusters if not c.halves]
        for left, right in self.near:
            others = self.points[left.span]
            factors += [product(map(x.__sub__, others)) for x in self.points[right.span]]
        result = abs(product(factors)).log()
        with series_length(self.terms):
            for left, right in self.far:
                distance, tail = self._apart(left, right)
                moments = coefficients(self.moments[right], self.terms)
                moments[1::2] = map(arb.__neg__, moments[1::2])
                joint = coefficients(arb_series(moments) * self.moments[left], self.terms)
                result += total(
                    map(mul, joint, [abs(distance).log(), *self._derivatives(distance)])
                )
                result += zero_plus_minus(left.size * right.size * tail / self.terms)
        return result
