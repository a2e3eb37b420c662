"""The quantities of Gaussian interpolation on an interval, by their definitions: §6."""

from fractions import Fraction
from functools import cached_property, lru_cache
from math import factorial

from .arithmetic import Ball, ball, ball_around, dot, exp, log, pi, product, sqrt, total
from .axes import Axis
from .curves import Curve, combination, gaussian, polynomial, times, with_roots
from .equations import gram_factor
from .families import FAMILIES
from .matrices import Cholesky, invert
from .maxima import WHOLE_INTERVAL, Branch, Domain, Span, maximum, maximum_size
from .verdicts import Undecided


class LocatedAxis:
    """An axis with enclosures of its true nodes, at the working precision.

    Curves are functions of t in [−1, 1], with x = middle + radius·t. In t the kernel is
    exp(−γ(t − t′)²), with γ = (ε·radius)².
    """

    def __init__(self, axis: Axis) -> None:
        self.axis = axis
        self._middle = (axis.a + axis.b) / 2
        self._radius = (axis.b - axis.a) / 2
        self._gamma = (axis.eps * self._radius) ** 2
        self._centre_in_t = (axis.centre - self._middle) / self._radius

        on_unit_interval = FAMILIES[axis.family].locate(axis.on_unit_interval())
        self.nodes = [u.mapped(axis.b - axis.a, axis.a) for u in on_unit_interval]
        self._nodes_in_t = [ball_around(u.mapped(2, -1)) for u in on_unit_interval]

    # The nodes

    def pinned(self) -> list[bool]:
        """Whether the first node is a, and whether the last is b. Only an exact node can be."""
        flags = []
        for node, end in ((self.nodes[0], self.axis.a), (self.nodes[-1], self.axis.b)):
            may_be_the_end = node.low <= end <= node.high
            if may_be_the_end and node.low < node.high:
                raise Undecided("it is not decided whether an end is pinned")
            flags.append(may_be_the_end)
        return flags

    @cached_property
    def _scaled_nodes(self) -> list[Ball]:
        """s_k = ε(x_k − centre)."""
        return [ball_around(x.mapped(1, -self.axis.centre)) * self.axis.eps for x in self.nodes]

    def energy(self) -> Ball:
        """Σ s_k² − Σ_(i<j) log(x_j − x_i), where x_j − x_i = (b − a)·(t_j − t_i)/2."""
        logs = Ball(0)
        for j, t in enumerate(self._nodes_in_t):
            logs += log(product((t - earlier) / 2 for earlier in self._nodes_in_t[:j]))
        pairs = self.axis.n * (self.axis.n - 1) // 2
        logs += log(ball(self.axis.b - self.axis.a)) * pairs
        return dot(self._scaled_nodes, self._scaled_nodes) - logs

    def log_det_of_basis(self) -> Ball:
        """log det ΦΦᵀ, for Φ_jk = √(2ᵏ/k!)·s_jᵏ·exp(−s_j²) and k < n.

        The factors of the rows and of the columns are taken out, and det(s_jᵏ) is eliminated.
        """
        degrees = range(self.axis.n)
        powers = [[product([s] * k) for k in degrees] for s in self._scaled_nodes]
        of_rows = dot(self._scaled_nodes, self._scaled_nodes)
        of_columns = total(log(ball(Fraction(factorial(k), 2**k))) for k in degrees)
        return (invert(powers).log_det - of_rows) * 2 - of_columns

    # The kernel's interpolant

    @cached_property
    def _factor(self) -> Cholesky:
        return gram_factor(self._nodes_in_t, self._gamma)

    def log_det_of_kernel(self) -> Ball:
        return self._factor.log_det()

    @cached_property
    def _newton_basis(self) -> list[Curve]:
        """v = L⁻¹k(t), where K = LLᵀ and k(t) holds the kernel's translates."""
        gamma = self._gamma
        translates = [gaussian(t * t * -gamma, t * 2 * gamma, gamma) for t in self._nodes_in_t]
        return self._factor.forward(translates, combination)

    @cached_property
    def _power_squared(self) -> Curve:
        """P² = 1 − kᵀK⁻¹k = 1 − Σ v_j²."""
        squares = [times(v, v) for v in self._newton_basis]
        weights = [ball(1)] + [ball(-1)] * len(squares)
        return combination(weights, [polynomial(ball(1)), *squares])

    def largest_power_squared(self, domain: Domain) -> Ball:
        return maximum([Branch(self._power_squared, domain)])

    def largest_error(self, m: int, domain: Domain) -> Ball:
        """The maximum of |f − (L⁻¹y)ᵀv|, for f(x) = xᵐ·exp(x − ε²x²) and its values y."""
        eps_squared = self.axis.eps**2
        middle = ball(self._middle)
        radius = ball(self._radius)
        constant = middle - middle * middle * eps_squared
        slope = radius - middle * radius * (2 * eps_squared)
        f = gaussian(constant, slope, self._gamma)
        for _ in range(m):
            f = times(f, polynomial(middle, radius))

        data = []
        for x in map(ball_around, self.nodes):
            data.append(product([exp(x - x * x * eps_squared)] + [x] * m))
        weights = [ball(1)] + [-c for c in self._factor.forward(data, dot)]
        return maximum_size(combination(weights, [f, *self._newton_basis]), domain)

    # Lebesgue constants

    def kernel_cardinals(self) -> list[Curve]:
        """u = K⁻¹k = L⁻ᵀv."""
        return self._factor.backward(self._newton_basis, combination)

    def polynomial_cardinals(self) -> list[Curve]:
        return self._weighted_lagrange(Fraction(0))

    def basis_cardinals(self) -> list[Curve]:
        return self._weighted_lagrange(self._gamma)

    def _weighted_lagrange(self, gamma: Fraction) -> list[Curve]:
        """Each Lagrange polynomial l_k, times exp(γ(t_k − centre)² − γ(t − centre)²)."""
        slope = ball(2 * gamma * self._centre_in_t)
        cardinals = []
        for k, t in enumerate(self._nodes_in_t):
            others = self._nodes_in_t[:k] + self._nodes_in_t[k + 1 :]
            weight = gaussian(t * (t * gamma - slope), slope, gamma)
            scale = ball(1) / product(t - other for other in others)
            cardinals.append(combination([scale], [times(weight, with_roots(others))]))
        return cardinals

    def lebesgue_constant(self, cardinals: list[Curve]) -> Ball:
        """The supremum of Σ|u_k|, for one of the three kinds of cardinal functions above.

        Lemma: u_k is positive at its own node, and changes sign at each other node and nowhere
        else. So on each gap Σ|u_k| = Σ±u_k, with known signs. Outside the gap that sum is at most
        Σ|u_k|, so its domain may be wider than the gap.
        """
        borders = [t.ends() for t in (ball(-1), *self._nodes_in_t, ball(1))]
        branches = []
        for gap in range(self.axis.n + 1):  # Gap g is on the left of node g.
            signs = []
            for k in range(self.axis.n):
                nodes_between = k - gap if k >= gap else gap - 1 - k
                signs.append(ball((-1) ** nodes_between))
            around_the_gap = Span(borders[gap].low, borders[gap + 1].high)
            branches.append(Branch(combination(signs, cardinals), around_the_gap))
        return maximum(branches)

    # Two formulas that bound the power function. They are only evaluated here.

    def sharper_bound(self) -> Ball:
        """√((2ε²)ⁿ/n!)·sup|∏(x − x_k)|."""
        n = self.axis.n
        factor = sqrt(ball((2 * self._gamma) ** n / factorial(n)))
        return maximum_size(with_roots(self._nodes_in_t), WHOLE_INTERVAL) * factor

    def bound_of_theorem_4_4(self) -> Ball:
        """(128/π)^¼·n^¾·(√(2e/n)·ε·max|x − centre|)ⁿ."""
        n = self.axis.n
        reach = 1 + abs(self._centre_in_t)
        rate = sqrt(exp(ball(1)) * (2 * self._gamma * reach**2 / n))
        factor = sqrt(sqrt(ball(128 * n**3) / pi()))
        return product([factor] + [rate] * n)


def located(axis: Axis) -> LocatedAxis:
    """Records with the same nodes follow one another, and share this work."""
    return _located_at_precision(axis, Ball.bits)


@lru_cache(maxsize=4)
def _located_at_precision(axis: Axis, _bits: int) -> LocatedAxis:
    return LocatedAxis(axis)
