"""How far rounding the inputs can move an answer, to first order.

The sensitivity of q is 2⁻⁵³ Σ |p ∂q/∂p|, over every node coordinate, ε and every data value p.

Let K be the Gram matrix, k the kernel at x, u = K⁻¹k the cardinal functions and r = dk − dK·u,
so that du = K⁻¹r. Then, with c = K⁻¹f and w = K⁻¹ sign(u),

    d mean = cᵀr + uᵀdf          d std = −uᵀ(dk + r) / (2 std)
    d Λ    = wᵀr                 d log det = tr(K⁻¹dK)
"""

from collections.abc import Sequence

from flint import arb, arb_mat, fmpq

from fekete_ref.balls.linear import column, identity, solve
from fekete_ref.balls.precision import Imprecise
from fekete_ref.balls.reals import largest, root, total

Point = Sequence[fmpq]

ROUNDOFF = fmpq(1, 2**53)


def _dot(left: arb_mat, right: arb_mat) -> arb:
    return total(a * b for a, b in zip(left.entries(), right.entries(), strict=True))


def _sign(value: arb) -> arb:
    if not (value > 0 or value < 0):
        raise Imprecise("a cardinal function could not be told from zero")
    return arb(1 if value > 0 else -1)


def _row_sum_norm(matrix: arb_mat) -> arb:
    return largest(total(map(abs, row)) for row in matrix.tolist())


class Sensitivity:
    """Enclosures at the working precision, for one interpolation problem."""

    def __init__(self, nodes: Sequence[Point], values: Sequence[fmpq], eps: fmpq) -> None:
        self._nodes, self._eps = nodes, eps
        self._values = column([arb(value) for value in values])
        self._gram, self._stretch, self._moves = self._kernel(nodes)
        self._inverse = solve(self._gram, identity(len(nodes)))

    def _kernel(self, points: Sequence[Point]) -> tuple[arb_mat, arb_mat, list[arb_mat]]:
        """K(node j, point i), and its p ∂/∂p for p = ε and for each coordinate of node j."""
        rate = -(self._eps**2)
        kernel, stretch = [], []
        moves: list[list[arb]] = [[] for _ in points[0]]
        for node in self._nodes:
            for point in points:
                gaps = [a - b for a, b in zip(node, point, strict=True)]
                exponent = rate * sum(gap * gap for gap in gaps)
                kernel.append(arb(exponent).exp())
                stretch.append(kernel[-1] * (2 * exponent))
                for move, coordinate, gap in zip(moves, node, gaps, strict=True):
                    move.append(kernel[-1] * (2 * rate * gap * coordinate))
        shape = len(self._nodes), len(points)
        return (
            arb_mat(*shape, kernel),
            arb_mat(*shape, stretch),
            [arb_mat(*shape, m) for m in moves],
        )

    def condition(self) -> arb:
        """‖K‖∞ ‖K⁻¹‖∞."""
        return _row_sum_norm(self._gram) * _row_sum_norm(self._inverse)

    def of_log_det(self) -> arb:
        changes = [_dot(self._inverse, self._stretch)]
        for move in self._moves:
            # Moving node j changes row j and column j alike.
            product = move * self._inverse
            changes += [2 * product[j, j] for j in range(len(self._nodes))]
        return total(map(abs, changes)) * ROUNDOFF

    def at(self, x: Point) -> dict[str, arb]:
        """The sensitivities of the mean, the std and the Lebesgue function at x, off the nodes."""
        kernel, stretch, moves = self._kernel([x])
        cardinals = self._inverse * kernel
        residual = stretch - self._stretch * cardinals
        slopes = [here - move * cardinals for here, move in zip(moves, self._moves, strict=True)]
        indices = range(len(self._nodes))

        def change(weights: arb_mat) -> arb:
            """Σ |weightsᵀr| over ε and the node coordinates."""
            terms = [_dot(weights, residual)]
            for slope, move in zip(slopes, self._moves, strict=True):
                moved = move * weights
                terms += [
                    weights[j, 0] * slope[j, 0] - cardinals[j, 0] * moved[j, 0] for j in indices
                ]
            return total(map(abs, terms))

        data = total(abs(cardinals[j, 0] * self._values[j, 0]) for j in indices)
        variance = abs(_dot(cardinals, stretch + residual)) + total(
            abs(2 * cardinals[j, 0] * slope[j, 0]) for slope in slopes for j in indices
        )
        signs = column([_sign(cardinal) for cardinal in cardinals.entries()])
        return {
            "mean": (change(self._inverse * self._values) + data) * ROUNDOFF,
            "std": variance / (2 * root(1 - _dot(kernel, cardinals))) * ROUNDOFF,
            "lebesgue": change(self._inverse * signs) * ROUNDOFF,
        }
