"""Theorem 4.4: at the approximate Fekete points, sup|f − s_f| ≤ ‖f‖·R_n.

R_n = C₁·n^¾·exp(−n(½ log n − log C₂)), with C₁ = (128/π)^¼ and C₂ = √(2e)·ε·c.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from fekete_ref.certified.quantities.paper import formulas
from fekete_ref.certified.quantities.paper.formulas import formula
from fekete_ref.verification.chain import chained
from fekete_ref.verification.claim import (
    MAIN,
    Bound,
    Claim,
    Derivation,
    Hypothesis,
    Step,
    Sweep,
    Symbolic,
    Twin,
)
from fekete_ref.verification.claims.lemma_4_3 import without_threshold
from fekete_ref.verification.measured import FEKETE, GAUSSIAN, THRESHOLD, both_sides
from fekete_ref.verification.symbolic import expression, variable

_THEOREM = Bound(formula("P"), formulas.THEOREM_4_4, (GAUSSIAN, FEKETE, THRESHOLD))
_CHAIN = Bound(
    formulas.COROLLARY_3_4.with_formulas({"T": formulas.LEMMA_4_3}), formulas.THEOREM_4_4
)
# In the form in which it occurs in bounds.
_STIRLING = Bound(
    formula("1/sqrt(factorial(n))"), formula("1/sqrt(sqrt(2*pi)*n^(n + 1/2)*exp(-n))")
)


def _stirling(bound: Bound) -> Iterator[Step]:
    """The prover is given no factorial, since it would expand that by Stirling's series."""
    from sympy import combsimp, expand_log, factorial, limit, log, oo, pi

    def stirling(k: Symbolic) -> Symbolic:
        return expression(bound.right, n=k) ** -2

    n = variable("n")
    yield Step("the bound is positive", 0, "<", expression(bound.right))
    yield Step("it is a bound on 1/√n!", expression(bound.left) ** -2, "=", factorial(n))
    growth = combsimp(factorial(n + 1) / factorial(n))
    fall = expand_log(log(stirling(n + 1) / stirling(n) / growth)).expand()
    yield Step("r_n = n!/S_n never rises", 0, "≤", fall, by_prover=True)
    yield Step("r_n·exp(−1/n) never falls", fall, "≤", 1 / n - 1 / (n + 1), by_prover=True)
    wallis = (2**n * stirling(n)) ** 4 / (stirling(2 * n) ** 2 * (2 * n + 1))
    yield Step("Wallis's product has the same limit for S_n", limit(wallis, n, oo), "=", pi / 2)


def _chain(bound: Bound, used: Mapping[str, Bound]) -> Iterator[Step | Hypothesis]:
    from sympy import E, Rational, sqrt

    yield from chained(bound, used)
    first = expression(bound.right, n=1, eps2=1, c=1 / sqrt(2 * E))
    yield Step("C₁ rounds to 2.53", abs(first - Rational(253, 100)), "≤", Rational(1, 200))


_AS_STATED = Claim(
    "theorem-4.4",
    title="The Gaussian's error falls faster than exponentially",
    statement="(4.9): sup|f − s_f| ≤ ‖f‖·R_n, where R_n = C₁·n^¾·exp(−n(½ log n − log C₂)), "
    "C₁ = (128/π)^¼ and C₂ = √(2e)·ε·c.",
    hypotheses="The nodes are the approximate Fekete points, n ≥ 2ε²c², and f is in H_K.",
    recorded="proved",
    check=Derivation(chained),
    method="The bounds of the claims that it uses are substituted in turn.",
    uses=("corollary-3.4", "lemma-4.3", "stirling-chain", "equation-4.4", "proposition-4.1"),
    bound=_THEOREM,
    margins=Sweep(both_sides, method="The worst case over ‖f‖ ≤ 1 is sup P, by equation-2.4."),
    twins=(
        Twin("C₂/4 for C₂", bound=_THEOREM.times("4^(-n)")),
        Twin("any nodes", bound=replace(_THEOREM, needs=(GAUSSIAN, THRESHOLD))),
    ),
    group=MAIN,
)

CLAIMS = (
    _AS_STATED,
    without_threshold(
        _AS_STATED, "Theorem 4.4", "The nodes are the approximate Fekete points, and f is in H_K."
    ),
    Claim(
        "stirling-chain",
        title="The constants of Theorem 4.4",
        statement="2(1 + n)(√2·ε·c)ⁿ/√n! ≤ R_n, as in the proof of Theorem 4.4, and C₁ ≈ 2.53.",
        hypotheses="n ≥ 1, ε > 0 and c > 0.",
        recorded="proved",
        check=Derivation(_chain),
        method="Stirling's bound is substituted, and the prover compares what is left for all n.",
        uses=("stirling-bound",),
        bound=_CHAIN,
        twins=(
            Twin("C₁ = 2.4", bound=_CHAIN.times("2.4/(128/pi)^(1/4)")),
            Twin("(1 + n)² for 1 + n", bound=replace(_CHAIN, left=_CHAIN.left * formula("1 + n"))),
        ),
    ),
    Claim(
        "stirling-bound",
        title="Stirling's lower bound on n!",
        statement="n! ≥ S_n = √(2π)·n^(n+½)·e^(−n), which the proof of Theorem 4.4 quotes.",
        hypotheses="n ≥ 1.",
        recorded="proved",
        check=Derivation(_stirling),
        method="r_n = n!/S_n falls to a limit r > 0. Wallis's product gives r⁴/r² = 1, so r = 1.",
        given="A bounded monotone sequence converges. Wallis's product: (2ⁿ·n!)⁴/((2n)!²·(2n + 1)) "
        "tends to π/2.",
        bound=_STIRLING,
        twins=(
            Twin("n! ≥ S_n/0.99², false from n = 5", bound=_STIRLING.times("0.99")),
            Twin("n! ≥ S_n·exp(1/n), with the same limit", bound=_STIRLING.times("exp(-1/(2*n))")),
        ),
    ),
)
