"""The equations F = 0 of the optimal nodes, on [0, 1], where K(u, v) = exp(−γ(u − v)²): §5.

Proofs use only the residuals F. A Jacobian only guides Newton's method, so it need not be right.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from .arithmetic import Ball, ball, dot, exp, log, total
from .matrices import Cholesky, Matrix, applied, factorise, identity


@dataclass(frozen=True)
class Linearisation:
    """Enclosures of F at some points, and about its Jacobian there."""

    residuals: list[Ball]
    jacobian: Matrix


Equations = Callable[[list[Ball]], Linearisation]


def _kernel(u: Ball, v: Ball, gamma: Fraction) -> Ball:
    return _kernel_at_distance(abs(u - v), gamma, Ball.bits)


@lru_cache(maxsize=10_000)
def _kernel_at_distance(distance: Ball, gamma: Fraction, _bits: int) -> Ball:
    """`_bits` is for the cache, since a ball means another number at another precision."""
    return exp(distance * distance * -gamma)


def gram_factor(nodes: list[Ball], gamma: Fraction) -> Cholesky:
    """The Cholesky factor of the Gram matrix K."""
    return factorise(lambda j, k: _kernel(nodes[j], nodes[k], gamma), len(nodes))


class _Translates:
    """K(x, z) at each node x, with its first two derivatives by z."""

    def __init__(self, nodes: list[Ball], z: Ball, gamma: Fraction) -> None:
        self.values: list[Ball] = []
        self.slopes: list[Ball] = []
        self.bends: list[Ball] = []
        for x in nodes:
            value = _kernel(x, z, gamma)
            log_slope = (x - z) * (2 * gamma)
            self.values.append(value)
            self.slopes.append(log_slope * value)
            self.bends.append((log_slope * log_slope - 2 * gamma) * value)


def fekete(gamma: Fraction, centre: Fraction, nodes: list[Ball]) -> Linearisation:
    """F_k = 2γ(u_k − centre) − Σ_(j≠k) 1/(u_k − u_j), which is the gradient of the energy."""
    residuals = []
    jacobian = []
    for k, u in enumerate(nodes):
        pushes = [Ball(0) if j == k else ball(1) / (u - v) for j, v in enumerate(nodes)]
        residuals.append((u - centre) * (2 * gamma) - total(pushes))
        row = [-push * push for push in pushes]
        row[k] = -total(row) + 2 * gamma
        jacobian.append(row)
    return Linearisation(residuals, jacobian)


def true_fekete(gamma: Fraction, nodes: list[Ball]) -> Linearisation:
    """F is the gradient of −½ log det K. F_k is minus the slope of cardinal function k at u_k."""
    indices = range(len(nodes))
    factor = gram_factor(nodes, gamma)
    translates = [_Translates(nodes, u, gamma) for u in nodes]
    # slopes[j][k] is that of cardinal function k at node j.
    slopes = [factor.solve(at_node.slopes) for at_node in translates]
    residuals = [-slopes[k][k] for k in indices]

    inverse = [factor.solve(unit) for unit in identity(len(nodes))]
    jacobian = []
    for j in indices:
        row = []
        for k in indices:
            bend = translates[j].bends[k] + dot(slopes[j], translates[k].slopes)
            row.append(inverse[j][k] * bend + slopes[j][k] * slopes[k][j])
        row[j] -= total(row)  # A shift of all nodes changes nothing, so each row sums to 0.
        jacobian.append(row)
    return Linearisation(residuals, jacobian)


class _LogPower:
    """log P² at a place z, for the power function P of the nodes.

    `height` is its value, and `fall` is minus its slope. The rest is for the Jacobian.
    """

    def __init__(self, nodes: list[Ball], factor: Cholesky, z: Ball, gamma: Fraction) -> None:
        # P² = 1 − vᵀv, for v = L⁻¹k(z).
        self._factor = factor
        self._k = _Translates(nodes, z, gamma)
        self._v = factor.forward(self._k.values, dot)
        self._v_slopes = factor.forward(self._k.slopes, dot)
        power_squared = ball(1) - dot(self._v, self._v)
        self._scale = ball(2) / power_squared
        self.height = log(power_squared)
        self.fall = dot(self._v, self._v_slopes) * self._scale

    def gradients(self, gram_slopes: Matrix, place: int | None) -> tuple[list[Ball], list[Ball]]:
        """About the gradients of `height` and of `fall`, by the points of `minimax`.

        z is the point with the index `place`, or else an end of the interval.
        """
        cardinals = self._factor.backward(self._v, dot)
        slopes = self._factor.backward(self._v_slopes, dot)
        moves = applied(gram_slopes, cardinals)
        slope_moves = applied(gram_slopes, slopes)
        of_height = [Ball(0)] * (2 * len(cardinals) - 1)
        of_fall = list(of_height)
        for j, cardinal in enumerate(cardinals):
            change = self._k.slopes[j] + moves[j]
            slope_change = self._k.bends[j] + slope_moves[j]
            of_height[2 * j] = cardinal * change * self._scale
            of_fall[2 * j] = -(slopes[j] * change + cardinal * slope_change) * self._scale
        if place is not None:
            bend = dot(self._k.bends, cardinals) + dot(self._v_slopes, self._v_slopes)
            of_fall[place] = bend * self._scale
        return of_height, of_fall


def minimax(gamma: Fraction, points: list[Ball]) -> Linearisation:
    """The points are the nodes, with a guess at the peak of P between each two.

    For a node, F is the height of log P² at the true peak on its left, less that on its right.
    For a guess, F is minus the slope of log P² there.

    Lemma: the outer peaks are at 0 and 1. Between two nodes log P² is concave, so it lies below
    its tangent at the guess. So the peak exceeds the height there by at most |slope|·gap.
    """
    nodes = points[::2]
    factor = gram_factor(nodes, gamma)
    peaks = [_LogPower(nodes, factor, z, gamma) for z in (ball(0), *points[1::2], ball(1))]
    inner_peaks = range(1, len(nodes))  # Peak k is on the left of node k.

    heights = [peak.height for peak in peaks]
    for k in inner_peaks:
        tangent_rise = peaks[k].fall * (nodes[k] - nodes[k - 1])
        heights[k] = heights[k].widened(tangent_rise.size())
    residuals = []
    for k in range(len(nodes)):
        if k in inner_peaks:
            residuals.append(peaks[k].fall)
        residuals.append(heights[k] - heights[k + 1])
    return Linearisation(residuals, _minimax_jacobian(nodes, peaks, gamma))


def _minimax_jacobian(nodes: list[Ball], peaks: list[_LogPower], gamma: Fraction) -> Matrix:
    gram_slopes = [_Translates(nodes, u, gamma).slopes for u in nodes]
    rows = []
    of_left_height, _ = peaks[0].gradients(gram_slopes, place=None)
    for k in range(1, len(peaks)):
        is_inner = k < len(nodes)
        of_height, of_fall = peaks[k].gradients(gram_slopes, 2 * k - 1 if is_inner else None)
        rows.append([left - right for left, right in zip(of_left_height, of_height, strict=True)])
        if is_inner:
            rows.append(of_fall)
        of_left_height = of_height
    return rows
