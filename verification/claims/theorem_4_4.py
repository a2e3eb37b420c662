"""Theorem 4.4: at the approximate Fekete points, sup|f − s_f| ≤ ‖f‖·R_n.

R_n = C₁·n^¾·exp(−n(½ log n − log C₂)), with C₁ = (128/π)^¼ and C₂ = √(2e)·ε·c.
"""

from collections.abc import Iterator

from fekete_ref.paper import bounds
from fekete_ref.verification.claim import (
    Claim,
    Comparison,
    Derivation,
    Hypothesis,
    Step,
    Sweep,
    Symbolic,
)
from fekete_ref.verification.claims.lemma_4_3 import threshold
from fekete_ref.verification.measured import NodeSet


def rate(n: Symbolic, second: Symbolic) -> Symbolic:
    """R_n, from C₂."""
    from sympy import Rational, exp, log, pi

    return (128 / pi) ** Rational(1, 4) * n ** Rational(3, 4) * exp(-n * (log(n) / 2 - log(second)))


def _theorem(nodes: NodeSet) -> Iterator[Comparison | Hypothesis]:
    yield threshold(nodes)
    yield Comparison("sup P", nodes.power(), "≤", bounds.theorem_4_4(nodes.axis))


def _chain() -> Iterator[Step]:
    from sympy import E, Rational, Symbol, exp, expand_log, factorial, log, pi, sqrt, symbols

    n, (eps, c, t) = Symbol("n", integer=True, positive=True), symbols("eps c t", positive=True)

    def stirling(k: Symbolic) -> Symbolic:
        return sqrt(2 * pi) * k ** (k + Rational(1, 2)) * exp(-k)

    def logarithm(value: Symbolic) -> Symbolic:
        return expand_log(log(value), force=False)

    slack = log(1 + t) - 2 * t / (2 + t)
    fall = logarithm(stirling(n + 1) / stirling(n)) - log(
        (factorial(n + 1) / factorial(n)).simplify()
    )
    at_n = (n + Rational(1, 2)) * (log(n + 1) - log(n) - (2 * t / (2 + t)).subs(t, 1 / n))
    yield Step(
        "log(n!/S_n) falls by (n + ½)·g(1/n), with g(t) = log(1 + t) − 2t/(2 + t)", fall, "=", at_n
    )
    yield Step("g(0) = 0", slack.subs(t, 0), "=", 0)
    yield Step("g′ ≥ 0, so n! ≥ S_n", 0, "≤", slack.diff(t))
    yield Step("2(1 + n) ≤ 4n", 2 * (1 + n), "≤", 4 * n)
    chain = 4 * n * (sqrt(2) * eps * c) ** n / sqrt(stirling(n))
    yield Step(
        "4n(√2·ε·c)ⁿ/√S_n = R_n", logarithm(chain), "=", logarithm(rate(n, sqrt(2 * E) * eps * c))
    )
    yield Step("C₁ rounds to 2.53", abs(rate(1, 1) - Rational(253, 100)), "≤", Rational(1, 200))


CLAIMS = (
    Claim(
        "theorem-4.4",
        statement="(4.9): sup|f − s_f| ≤ ‖f‖·R_n, where R_n = C₁·n^¾·exp(−n(½ log n − log C₂)), "
        "C₁ = (128/π)^¼ and C₂ = √(2e)·ε·c.",
        hypotheses="The nodes are the approximate Fekete points, n ≥ 2ε²c², and f is in H_K.",
        recorded="certified",
        check=Sweep(_theorem),
        method="The worst case over ‖f‖ ≤ 1 is sup P, by equation-2.4.",
    ),
    Claim(
        "stirling-chain",
        statement="2(1 + n)(√2·ε·c)ⁿ/√n! ≤ R_n, as in the proof of Theorem 4.4, and C₁ ≈ 2.53.",
        hypotheses="n ≥ 1, ε > 0 and c > 0.",
        recorded="proved",
        check=Derivation(_chain),
        method="With n a symbol, and S_n = √(2π)·n^(n+½)·e^(−n).",
        given="Stirling's limit, n!/S_n → 1.",
    ),
)
