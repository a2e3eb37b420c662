"""Lemma 4.3: the Gaussian's tail T is at most (√2·ε·c)ⁿ/√n!. Its threshold on n is not needed."""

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
from fekete_ref.verification.claims.equation_4_3 import phi
from fekete_ref.verification.measured import NodeSet


def threshold(nodes: NodeSet) -> Hypothesis:
    """The lemma's hypothesis n ≥ 2ε²c², decided exactly for these nodes."""
    return Hypothesis("n ≥ 2ε²c²", nodes.n >= 2 * nodes.gamma * nodes.instance.reach**2)


def _lemma(nodes: NodeSet) -> Iterator[Comparison | Hypothesis]:
    yield threshold(nodes)
    yield Comparison("T", nodes.tail(), "≤", bounds.lemma_4_3(nodes.axis))


def _any_n() -> Iterator[Step]:
    from sympy import exp, factorial, symbols

    (eps, x), (n, j) = (
        symbols("eps x", positive=True),
        symbols("n j", integer=True, nonnegative=True),
    )
    mean = 2 * eps**2 * x**2

    def poisson(k: Symbolic) -> Symbolic:
        return exp(-mean) * mean**k / factorial(k)

    def share(k: Symbolic) -> Symbolic:
        return factorial(n) * factorial(k) / factorial(n + k)

    yield Step(
        "φ_ℓ(x)² is the Poisson probability p_ℓ of mean λ = 2ε²x²",
        phi(j, eps, x) ** 2,
        "=",
        poisson(j),
    )
    yield Step(
        "p_(n+j) = r_j·p_j·λⁿ/n!, with r_j = n!·j!/(n + j)!",
        poisson(n + j),
        "=",
        share(j) * poisson(j) * mean**n / factorial(n),
    )
    yield Step("r_0 = 1", share(0), "=", 1)
    yield Step(
        "r_(j+1)/r_j = (j + 1)/(n + j + 1)", share(j + 1) / share(j), "=", (j + 1) / (n + j + 1)
    )
    yield Step("which is at most 1", (j + 1) / (n + j + 1), "≤", 1)


CLAIMS = (
    Claim(
        "lemma-4.3",
        statement="T ≤ (√2·ε·c)ⁿ/√n!.",
        hypotheses="n ≥ 2ε²c².",
        recorded="certified",
        check=Sweep(_lemma),
        method="The squared tail is a regularised incomplete gamma function of 2ε²x², so it "
        "peaks at an end of the interval.",
    ),
    Claim(
        "lemma-4.3-any-n",
        statement="Beyond the paper: Σ_(ℓ≥n) φ_ℓ(x)² ≤ (2ε²x²)ⁿ/n!, so Lemma 4.3 holds for every "
        "n.",
        hypotheses="ε > 0.",
        recorded="proved",
        check=Derivation(_any_n),
        method="Term by term, with an induction on j. Both sides are even in x, and vanish at 0.",
        given="Poisson probabilities sum to 1.",
    ),
)
