"""Newton's method for the true Fekete points and the minimax nodes. Nothing here is certified.

The interval is [−1, 1], and the iterates are symmetric. The last step tilts the equations a little,
so that it ends just to the left of the true nodes, where `optimal_certificate` needs the guess.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import pairwise, zip_longest

from flint import arb, arb_mat, fmpq

from fekete_ref.certified.arithmetic.linear import column, column_products, identity
from fekete_ref.certified.arithmetic.precision import precision
from fekete_ref.certified.arithmetic.reals import largest, total
from fekete_ref.certified.nodes.on_interval import equispaced
from fekete_ref.certified.nodes.optimal_problem import ONE, OptimalProblem, bumps
from fekete_ref.heuristics.estimates import optimal as estimates
from fekete_ref.heuristics.finders.linear_algebra import approximate_solve
from fekete_ref.heuristics.finders.mirrored import mirrored_product, mirrored_solves

# Points, with both ends -> for each inner one, a residual of the size of its error over its gaps;
# and their derivatives by the inner points.
Equations = Callable[[Sequence[fmpq]], tuple[list[arb], list[list[arb]]]]

STEPS = 60  # A budget. The last iterate is the guess if it runs out.
# These three choose where the search starts, and affect only speed.
_NARROW = 3  # From this γ/n on, the points are uniform.
_BEND = 6  # With it, the start is right to first order in γ/n.
_LEAST_BEND = 1e-9  # Doubles do not tell this from 0.


def first_guess(gamma: fmpq, n: int, count: int, span: fmpq) -> list[fmpq]:
    """`count` points with about the density of n good nodes, which would fill `span` gaps.

    That is the arcsine density for a flat kernel, and the uniform one for a narrow kernel. The map
    of Kosloff and Tal-Ezer joins the two.
    """
    if gamma > _NARROW * n:
        return equispaced(count + 2, -ONE, ONE)[1:-1]
    squared = -math.expm1(-_BEND * float(gamma / n))
    bend, gaps = (
        max(math.sqrt(squared), _LEAST_BEND),
        float(span) + squared * (count + 1 - float(span)),
    )
    sines = (math.sin(math.pi / 2 * (2 * k + 1 - count) / gaps) for k in range(count))
    return [arb(math.asin(bend * sine) / math.asin(bend)).fmpq() for sine in sines]


def log_det_derivatives(gamma: fmpq, nodes: Sequence[fmpq]) -> tuple[list[arb], list[list[arb]]]:
    """The gradient and the Hessian of ½ log det K, at symmetric nodes."""
    gram, slopes, bends = bumps(gamma, nodes, nodes, 2)
    solved = mirrored_solves(gram, identity(len(nodes)), slopes)
    inverse, cardinal = (matrix.tolist() for matrix in solved)  # cardinal[j][k] is u_j′(x_k).
    posterior = (-bends - mirrored_product(slopes.transpose(), solved[1], 1)).tolist()
    size = range(len(nodes))
    hessian = [
        [posterior[k][j] * inverse[k][j] - cardinal[k][j] * cardinal[j][k] for j in size]
        for k in size
    ]
    for k, row in enumerate(hessian):  # A shift of all nodes changes nothing.
        row[k] = -total(row[:k] + row[k + 1 :])
    return [cardinal[k][k] for k in size], hessian


def true_fekete_equations(gamma: fmpq, points: Sequence[fmpq]) -> tuple[list[arb], list[list[arb]]]:
    """The gradient of log det K, with each row divided by its curvature."""
    gradient, hessian = log_det_derivatives(gamma, points)
    inner = range(1, len(points) - 1)
    scales = {k: -1 / (hessian[k][k] * (points[k + 1] - points[k - 1])) for k in inner}
    rows = [[entry * scales[k] for entry in hessian[k][1:-1]] for k in inner]
    return [gradient[k] * scales[k] for k in inner], rows


def minimax_equations(gamma: fmpq, points: Sequence[fmpq]) -> tuple[list[arb], list[list[arb]]]:
    """The points alternate between peaks and nodes. Peaks are to be level, and P flat at each.

    A peak's height is ψ = log(P²/(1 − P²)), which is nearly linear for flat and narrow kernels.
    """
    nodes, places = points[1::2], points[::2]
    gram, node_slopes = bumps(gamma, nodes, nodes, 1)
    values, slopes, bends = bumps(gamma, nodes, places, 2)
    cardinals, cardinal_slopes = mirrored_solves(gram, values, slopes)
    # ∂C(x, z)/∂x at the nodes, for the posterior covariance C, and its derivative in z.
    pulls = (
        (-slopes - mirrored_product(node_slopes.transpose(), cardinals, -1)).transpose().tolist()
    )
    pull_slopes = (
        (-bends - mirrored_product(node_slopes.transpose(), cardinal_slopes, 1))
        .transpose()
        .tolist()
    )
    # E = 1 − P², and half of its first and second derivative in z.
    explained, half_slopes = column_products(values, cardinals), column_products(slopes, cardinals)
    half_bends = column_products(slopes, cardinal_slopes), column_products(bends, cardinals)
    us, dus = (matrix.transpose().tolist() for matrix in (cardinals, cardinal_slopes))

    heights, height_rows, flatness, flatness_rows = [], [], [], []
    for i, part in enumerate(explained):
        factor = -2 / (part * (1 - part))  # dψ = factor·dE/2, and dψ′ follows by the chain rule.
        slope = factor * half_slopes[i]
        chain = slope * (1 - 2 * part)
        row, slope_row = [arb(0)] * len(points), [arb(0)] * len(points)
        terms = list(zip(us[i], pulls[i], dus[i], pull_slopes[i], strict=True))
        row[1::2] = [factor * u * v for u, v, _, _ in terms]
        slope_row[1::2] = [factor * (du * v + u * dv + chain * u * v) for u, v, du, dv in terms]
        row[2 * i] = slope
        slope_row[2 * i] = factor * (half_bends[0][i] + half_bends[1][i]) + chain * slope
        heights.append(((1 - part) / part).mid().log())
        height_rows.append(row[1:-1])
        if 0 < i < len(nodes):
            flatness.append(slope * (nodes[i] - nodes[i - 1]))
            flatness_rows.append([entry * (nodes[i] - nodes[i - 1]) for entry in slope_row[1:-1]])
    rises = [right - left for left, right in pairwise(heights)]
    rise_rows = [list(map(arb.__sub__, right, left)) for left, right in pairwise(height_rows)]
    return rises + flatness, rise_rows + flatness_rows


def settle(
    equations: Equations, start: Sequence[fmpq], tilted: int, tilt: arb, bits: int
) -> list[fmpq]:
    """Inner points of `bits` bits, at which `tilted` residuals are `tilt` and the rest are 0."""
    points = [-ONE, *start, ONE]
    for _ in range(STEPS):
        points = [(x - y) / 2 for x, y in zip(points, reversed(points), strict=True)]
        residuals, rows = equations(points)
        # Newton's method squares the error, so then one more step is enough.
        miss = largest(abs(residual.mid()) for residual in residuals) * len(points) ** 2
        is_last = miss * miss < tilt
        aims = [tilt] * tilted if is_last else []
        misses = [aim - r for aim, r in zip_longest(aims, residuals, fillvalue=arb(0))]
        with precision(bits):
            steps = [
                arb(0),
                *approximate_solve(arb_mat(rows) * 1, column(misses)).entries(),
                arb(0),
            ]
            # No gap may shrink by more than half, so the points stay in order.
            shrinking = zip(pairwise(points), pairwise(steps), strict=True)
            worst = largest(2 * (s - t) / (y - x) for (x, y), (s, t) in shrinking).max(1)
            moved = (step / worst + x for step, x in zip(steps, points, strict=True))
            points = [(x * 2**bits).mid().floor().fmpq() / 2**bits for x in moved]
        if is_last:
            break
    return points[1:-1]


@lru_cache(maxsize=16)
def find_optimal(problem: OptimalProblem) -> list[fmpq]:
    """The guess that the problem's certificate takes. One for fewer bits is its start."""
    n, gamma = problem.n, problem.gamma
    count, tilted = (2 * n - 1, n) if problem.minimax else (n - 2, n - 2)
    equations = partial(minimax_equations if problem.minimax else true_fekete_equations, gamma)
    with precision(estimates.working_bits(problem, solves=1)):
        if problem.bits > estimates.LEAST_BITS:
            start = find_optimal(replace(problem, bits=problem.bits // 2))
        else:
            start = first_guess(gamma, n, count, fmpq(2 * n) if problem.minimax else n - fmpq(1, 2))
        tilt, bits = estimates.tilt(problem), estimates.point_bits(problem)
        return settle(equations, start, tilted, tilt, bits)
