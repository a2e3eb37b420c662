"""The quoted bound (4.10) in the fill distance h, and its form for equispaced points."""

from collections.abc import Iterator

from flint import fmpq

from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.kernels.expansion import GaussianExpansion
from fekete_ref.certified.nodes.families import Custom
from fekete_ref.certified.nodes.on_interval import IntervalNodes
from fekete_ref.certified.quantities.paper import bounds, formulas
from fekete_ref.verification.claim import (
    MISPRINT,
    Claim,
    Comparison,
    Derivation,
    Step,
    Symbolic,
    Twin,
    counterexample,
)
from fekete_ref.verification.symbolic import expression


def _as_printed(cells: bool = False) -> Iterator[Comparison]:
    """With `cells`, the set is the midpoints of n cells, and its stated h is halved."""
    n, a, b = 2, fmpq(-1), fmpq(1)

    def midpoints(count: int) -> tuple[fmpq, ...]:
        return tuple(a + (b - a) * fmpq(2 * k + 1, 2 * count) for k in range(count))

    def fill(points: tuple[fmpq, ...]) -> Real:
        return bounds.fill_distance(
            IntervalNodes(len(points), a, b, GaussianExpansion(fmpq(1)), Custom(points))
        )

    points = midpoints(n) if cells else tuple(a + (b - a) * fmpq(k, n) for k in range(n + 1))
    h, stated = fill(points), (b - a) / (2 * n if cells else n)
    yield Comparison("their number and n, for n = 2", fmpq(len(points)), "=", fmpq(n))
    yield Comparison("h of −1, 0, 1, and (b − a)/n", h, "=", stated)
    yield Comparison("h of −1, 0, 1, and of −2/3, 0, 2/3", h, "≤", fill(midpoints(len(points))))


def _corrected(divisor: int = 48) -> Iterator[Step]:
    from sympy import Rational, limit, log, oo, symbols

    n, length, p, q = symbols("n length p q", positive=True)
    yield Step(
        "in a gap p + q, the nearer node is within half of it",
        (p + q - abs(p - q)) / 2,
        "≤",
        (p + q) / 2,
    )

    def decay(side: Symbolic) -> Symbolic:
        """The r for which the side is exp(−(r + o(1))·n·log n)."""
        return limit((-log(side).expand() / (n * log(n))).expand(), n, oo)

    constant = length / divisor / (1 + symbols("spare", nonnegative=True))
    quoted = decay(expression(formulas.EQUATION_4_10, C=constant, h=length / (2 * n)))
    own = decay(expression(formulas.THEOREM_4_4, n=n))
    yield Step("(4.10) falls no faster than exp(−n·log n/24)", quoted, "≤", Rational(1, 24))
    yield Step("R_n falls like exp(−n·log n/2)", own, "=", Rational(1, 2))
    yield Step("so R_n falls faster", quoted, "<", own)


CLAIMS = (
    Claim(
        "equation-4.10",
        title="An earlier error bound, by fill distance",
        statement="sup|f − s_f| ≤ 2‖f‖·exp(C·log h/h), where C ≤ min((b − a)/6, 1)/8.",
        hypotheses="The fill distance h is sufficiently small.",
        recorded="cited",
        check=None,
        method="Not checked: the paper quotes it, and neither C nor “sufficiently small” has a "
        "value.",
    ),
    Claim(
        "slip-equispaced",
        title="The equispaced set has n + 1 points, not n",
        slip=MISPRINT,
        statement="Section 4.2: a, a + (b − a)/n, …, b are the set 𝒳_n, so n points, with the "
        "least possible fill distance, (b − a)/n.",
        hypotheses="n ≥ 1.",
        recorded="refuted",
        check=counterexample(_as_printed),
        method="For n = 2 on [−1, 1], in rational arithmetic.",
        correction="They are n + 1 points with h = (b − a)/(2n), which is not the least. The "
        "constant 1/48 becomes 1/24, and the paper's conclusion stands.",
        repair="equispaced-rate",
        twins=(Twin("the midpoints of n cells, with h = (b − a)/(2n)", cells=True),),
    ),
    Claim(
        "equispaced-rate",
        title="Theorem 4.4 beats that bound for large n",
        statement="With h = (b − a)/(2n), the right side of (4.10) falls no faster than exp(−(1 "
        "+ o(1))·n·log n/24). So R_n is smaller for large n.",
        hypotheses="0 < C ≤ (b − a)/48.",
        recorded="proved",
        check=Derivation(_corrected),
        method="The two right sides are compared as formulas, with n a symbol.",
        twins=(Twin("C ≤ b − a", divisor=1),),
    ),
)
