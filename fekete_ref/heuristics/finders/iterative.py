"""Binary64 sums and Newton steps for many points, without a dense matrix. Nothing is certified."""

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from fekete_ref.certified.arithmetic.linear import Floats
from fekete_ref.certified.nodes.clusters import Cluster, split_pairs

# These affect only speed: the certificate proves whatever is found.
_LEAF = 128  # Points in a leaf, so that NumPy's work outweighs its overhead.
_SAMPLES = 24  # Chebyshev points in a cluster, which interpolate a far field to about binary64.
ITERATIONS = 100  # A budget for conjugate gradients, which need about 10 at any n.


def reciprocal_gaps(t: Floats, rest: Floats, rows: slice, columns: slice) -> Floats:
    """1/(x_i − x_j) for the points x = t + rest, and 0 where i = j.

    `rest` is what rounding left out of t. Without it the gaps lose bits where the points crowd.
    """
    gaps = np.subtract.outer(t[rows], t[columns])
    gaps += rest[rows, None]
    gaps -= rest[columns]
    gaps[gaps == 0] = np.inf
    return np.reciprocal(gaps, out=gaps)


class PairMatrix:
    """All `reciprocal_gaps` to a power, as a matrix whose far blocks are interpolated."""

    def __init__(self, t: Floats, rest: Floats, power: int) -> None:
        root, samples = Cluster.of(0, len(t) - 1, _LEAF), chebpts1(_SAMPLES)
        near, far = split_pairs(root, t.tolist())
        to_lagrange = np.linalg.inv(chebvander(samples, _SAMPLES - 1))
        self.sign, self.bases, offsets = (-1) ** power, dict[Cluster, Floats](), {}

        def gap(to: slice | int, start: int) -> Floats:
            return np.asarray((t[to] - t[start]) + (rest[to] - rest[start]))

        for cluster in dict.fromkeys(cluster for pair in far for cluster in pair):
            own = gap(cluster.span, cluster.first)
            self.bases[cluster] = chebvander(2 * own / own[-1] - 1, _SAMPLES - 1) @ to_lagrange
            offsets[cluster] = (samples + 1) * own[-1] / 2

        leaves = [c.span for c in root.walk() if not c.halves]
        self.own = [(span, reciprocal_gaps(t, rest, span, span) ** power) for span in leaves]
        self.near = [
            (a.span, b.span, reciprocal_gaps(t, rest, a.span, b.span) ** power) for a, b in near
        ]
        self.far = [
            (a, b, 1 / (offsets[a][:, None] - offsets[b] + gap(a.first, b.first)) ** power)
            for a, b in far
        ]

    def times(self, vector: Floats) -> Floats:
        """The product with a vector."""
        result = np.concatenate([matrix @ vector[span] for span, matrix in self.own])
        for left, right, matrix in self.near:
            result[left] += matrix @ vector[right]
            result[right] += self.sign * (vector[left] @ matrix)
        sources = {c: vector[c.span] @ basis for c, basis in self.bases.items()}
        fields = {c: np.zeros(_SAMPLES) for c in self.bases}
        for a, b, matrix in self.far:
            fields[a] += matrix @ sources[b]
            fields[b] += self.sign * (sources[a] @ matrix)
        for cluster, basis in self.bases.items():
            result[cluster.span] += basis @ fields[cluster]
        return result


class IterativeHessian:
    """The Hessian at t + rest for the field quadratic·t², in the points `moving`."""

    def __init__(self, t: Floats, rest: Floats, quadratic: float, moving: slice) -> None:
        self.pairs, self.moving = PairMatrix(t, rest, 2), moving
        self.diagonal = 2 * quadratic + self.pairs.times(np.ones(len(t)))
        self.spacing = self.diagonal[moving] ** -0.5

    def _times(self, vector: Floats) -> Floats:
        full = np.zeros(len(self.diagonal))
        full[self.moving] = vector
        return (self.diagonal * full - self.pairs.times(full))[self.moving]

    def _rough_solve(self, right: Floats) -> Floats:
        """In units of the local spacing the Hessian is near that of equispaced points.

        That is a convolution with the symbol θ(2π − θ)/2, which a sine transform inverts.
        """
        scaled = self.spacing * right
        waves = np.fft.rfft(np.concatenate([[0], scaled, [0], -scaled[::-1]]))
        angles = np.linspace(0, np.pi, len(waves))[1:]
        waves[1:] /= angles * (2 * np.pi - angles)
        return self.spacing * np.fft.irfft(waves)[1 : len(right) + 1]

    def solve(self, right: Floats, tolerance: float) -> Floats:
        """Preconditioned conjugate gradients, until the residual has fallen by `tolerance`."""
        solution, direction = np.zeros(len(right)), self._rough_solve(right)
        first = size = right @ direction
        for _ in range(ITERATIONS):
            if not size > tolerance**2 * first:
                break
            image = self._times(direction)
            length = size / (direction @ image)
            solution, right = solution + length * direction, right - length * image
            rough, before = self._rough_solve(right), size
            size = right @ rough
            direction = rough + size / before * direction
        return solution
