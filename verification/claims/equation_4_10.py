"""The quoted bound (4.10) in the fill distance h, and its form for equispaced points."""

from collections.abc import Iterator

from flint import fmpq

from fekete_ref.balls.reals import Real
from fekete_ref.kernels.expansion import GaussianExpansion
from fekete_ref.nodes.families import Custom
from fekete_ref.nodes.on_interval import IntervalNodes
from fekete_ref.paper import bounds
from fekete_ref.verification.claim import Claim, Comparison, Derivation, Step, counterexample
from fekete_ref.verification.claims.theorem_4_4 import rate


def _as_printed() -> Iterator[Comparison]:
    n, a, b = 2, fmpq(-1), fmpq(1)
    printed = tuple(a + (b - a) * fmpq(k, n) for k in range(n + 1))
    midpoints = tuple(a + (b - a) * fmpq(2 * k + 1, 2 * n + 2) for k in range(n + 1))

    def fill(points: tuple[fmpq, ...]) -> Real:
        return bounds.fill_distance(
            IntervalNodes(len(points), a, b, GaussianExpansion(fmpq(1)), Custom(points))
        )

    yield Comparison("their number and n, for n = 2", fmpq(len(printed)), "=", fmpq(n))
    yield Comparison("h of −1, 0, 1, and (b − a)/n", fill(printed), "=", (b - a) / n)
    yield Comparison("h of −1, 0, 1, and of −2/3, 0, 2/3", fill(printed), "≤", fill(midpoints))


def _corrected() -> Iterator[Step]:
    from sympy import limit, log, oo, symbols

    n, length, constant, second, p, q = symbols("n length C C2 p q", positive=True)
    h = length / (2 * n)
    exponent = constant * log(h) / h
    yield Step(
        "in a gap p + q, the nearer node is within half of it",
        (p + q - abs(p - q)) / 2,
        "≤",
        (p + q) / 2,
    )
    yield Step(
        "the exponent is −(2C/(b − a))·n·(log 2n − log(b − a))",
        exponent,
        "=",
        -2 * constant / length * n * (log(2 * n) - log(length)),
    )
    largest = exponent.subs(constant, length / 6 / 8)
    yield Step(
        "for the largest C it behaves like −n·log n/24",
        limit(-24 * largest / (n * log(n)), n, oo),
        "=",
        1,
    )
    logarithm = log(rate(n, second)).expand()
    yield Step(
        "while log R_n behaves like −n·log n/2", limit(-2 * logarithm / (n * log(n)), n, oo), "=", 1
    )


CLAIMS = (
    Claim(
        "equation-4.10",
        statement="sup|f − s_f| ≤ 2‖f‖·exp(C·log h/h), where C ≤ min((b − a)/6, 1)/8.",
        hypotheses="The fill distance h is sufficiently small.",
        recorded="cited",
        check=None,
        method="Not checked: the paper quotes it, and neither C nor “sufficiently small” has a "
        "value.",
    ),
    Claim(
        "slip-equispaced",
        statement="Section 4.2: a, a + (b − a)/n, …, b are the set 𝒳_n, so n points, with the "
        "least possible fill distance, (b − a)/n.",
        hypotheses="n ≥ 1.",
        recorded="refuted",
        check=counterexample(_as_printed),
        method="For n = 2 on [−1, 1], in rational arithmetic.",
        correction="They are n + 1 points with h = (b − a)/(2n), which is not the least. The "
        "constant 1/48 becomes 1/24, and the paper's conclusion stands.",
        repair="equispaced-rate",
    ),
    Claim(
        "equispaced-rate",
        statement="With h = (b − a)/(2n), the right side of (4.10) falls no faster than exp(−(1 "
        "+ o(1))·n·log n/24). So R_n is smaller for large n.",
        hypotheses="0 < C ≤ (b − a)/48.",
        recorded="proved",
        check=Derivation(_corrected),
        method="The two right sides are compared as formulas, with n a symbol.",
    ),
)
