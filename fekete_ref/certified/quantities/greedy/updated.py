"""The Gaussian's power function, updated as nodes are added: docs/mathematics.md, §7.

With y = x − centre the kernel is exp(2γyy′), up to a factor for each argument. Its Newton basis is
kept as power series in y. They belong to the exact midpoints of the nodes, because a factorisation
would magnify radii by its condition number; a lemma then allows for the distance to the true nodes.
"""

from collections.abc import Sequence
from operator import mul

from flint import arb, arb_poly, fmpq

from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits, precision
from fekete_ref.certified.arithmetic.reals import Real, product, total
from fekete_ref.certified.suprema.taylor import DiscPolynomial


def _exponential(rate: arb, length: int) -> list[arb]:
    """The first `length` Taylor coefficients of exp(rate·y)."""
    terms = [arb(1)]
    for k in range(1, length):
        terms.append(terms[-1] * rate / k)
    return terms


def series_tail(square: arb, length: int) -> arb:
    """Bounds the terms of exp(z²)·P² from the degree `length` on, where |z|² ≤ `square`."""
    ratio = (2 * square * (length + 2)).sqrt() / (length + 1)
    if not ratio < 1:
        raise Imprecise("the series is too short to bound its tail")
    return ((2 * square) ** length * (length + 1) / arb.fac_ui(length)).sqrt() / (1 - ratio)


class UpdatedFactor:
    """`deflated.smooth_factor` on the disc |y| ≤ `reach`, for a growing set of nodes.

    The series have `length` terms, and keep the working precision at which they were started.
    """

    def __init__(self, gamma: fmpq, reach: fmpq, length: int) -> None:
        self.bits, self.length = current_bits(), length
        self.rate, self.reach = arb(2 * gamma), arb(reach)
        self.midpoints: list[arb] = []
        self.radii: list[arb] = []
        self.cholesky: list[list[arb]] = []  # Row k holds v_0, …, v_k at midpoint k.
        self.basis: list[arb_poly] = []
        prior = [arb(0)] * length
        prior[::2] = _exponential(self.rate, (length + 1) // 2)
        self.variance = arb_poly(prior)  # exp(2γy²) − Σ v_k²

    def add(self, offset: Real) -> None:
        """Add a node at y = `offset`. Imprecise unless P > 0 is proved at its midpoint."""
        with precision(self.bits):
            ball, row = arb(offset), list[arb]()
            y = ball.mid()
            for other, earlier in zip(self.midpoints, self.cholesky, strict=True):
                rest = (self.rate * y * other).exp() - total(map(mul, row, earlier))
                row.append(rest / earlier[-1])
            pivot = (self.rate * y * y).exp() - total(map(mul, row, row))
            if not pivot > 0:
                raise Imprecise("the power function at a chosen point is lost in rounding errors")
            translate = arb_poly(_exponential(self.rate * y, self.length))
            newest = (translate - sum(map(mul, self.basis, row), arb_poly())) * pivot.rsqrt()
            self.variance -= (newest * newest).truncate(self.length)
            self.basis.append(newest)
            self.cholesky.append([*row, pivot.sqrt()])
            self.midpoints.append(y)
            self.radii.append(ball.rad())

    def smooth(self) -> DiscPolynomial:
        """P²·exp(2γy²)/∏(y − offset_k)² for the true nodes, wherever they are in their balls."""
        with precision(self.bits):
            margins = [self.reach - abs(y) for y in self.midpoints]
            if not all(margin > 0 for margin in margins):
                raise Imprecise("a node lies outside the disc on which the remainder is proved")
            count, square = len(margins), self.rate * self.reach * self.reach
            w_squared = arb_poly.from_roots(self.midpoints * 2)
            # Any polynomial would do: the maximum principle bounds its error by the residual.
            quotient = _midpoints(_midpoints(self.variance) // _midpoints(w_squared))
            residual = self._bound((self.variance - quotient * w_squared).coeffs())
            truncation = (residual + series_tail(square, self.length)) / product(margins * 2)
            growth = product(1 + self.rate.sqrt() * radius for radius in self.radii * 2)
            moved = (growth - 1) * square.exp() * self.rate**count / arb.fac_ui(count)
            return DiscPolynomial(quotient, self.reach, truncation + moved)

    def _bound(self, terms: Sequence[arb]) -> arb:
        """Bounds the polynomial with these coefficients on the disc."""
        return arb_poly(list(map(arb.abs_upper, terms)))(self.reach)


def _midpoints(polynomial: arb_poly) -> arb_poly:
    return arb_poly(list(map(arb.mid, polynomial.coeffs())))
