"""Lemma 4.3: the Gaussian's tail T is at most (√2·ε·c)ⁿ/√n!. Its threshold on n is not needed."""

from collections.abc import Iterator
from dataclasses import replace

from fekete_ref.certified.quantities.paper import formulas
from fekete_ref.certified.quantities.paper.formulas import formula
from fekete_ref.verification.chain import assumed, chained, concluded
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
from fekete_ref.verification.claims.equation_4_3 import phi
from fekete_ref.verification.measured import GAUSSIAN, THRESHOLD, both_sides
from fekete_ref.verification.symbolic import expression, variable

_ANY_N = Bound(formula("T"), formulas.LEMMA_4_3, (GAUSSIAN,))
_LEMMA = replace(_ANY_N, needs=(GAUSSIAN, THRESHOLD))


def _any_n(bound: Bound) -> Iterator[Step | Hypothesis]:
    from sympy import Symbol, exp, factorial, sqrt

    eps, x, n = map(variable, ("eps", "x", "n"))
    j = Symbol("j", integer=True, nonnegative=True)
    mean = 2 * eps**2 * x**2

    def poisson(k: Symbolic) -> Symbolic:
        return exp(-mean) * mean**k / factorial(k)

    def share(k: Symbolic) -> Symbolic:
        return factorial(n) * factorial(k) / factorial(n + k)

    yield from assumed(bound, GAUSSIAN)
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
    # So the squared tail at x is at most λⁿ/n!.
    yield from concluded(
        "λⁿ/n! is at most the squared bound for c = |x|",
        bound,
        at_most={"T": sqrt(mean**n / factorial(n))},
        squared=True,
        c=x,
    )
    yield Step("which grows with c", 0, "≤", expression(bound.right).diff(variable("c")))


def without_threshold(theorem: Claim, name: str, hypotheses: str) -> Claim:
    """A consequence of Lemma 4.3, for every n: the same proof, from the claims for any n."""

    def freed(bound: Bound) -> Bound:
        return replace(bound, needs=tuple(need for need in bound.needs if need != THRESHOLD))

    assert theorem.bound is not None
    return replace(
        theorem,
        id=f"{theorem.id}-any-n",
        title=f"{name[0].upper()}{name[1:]} needs no threshold on n",
        statement=f"Beyond the paper: {name} holds for every n.",
        hypotheses=hypotheses,
        uses=tuple(
            used + "-any-n" * (used in ("lemma-4.3", "theorem-4.4")) for used in theorem.uses
        ),
        bound=freed(theorem.bound),
        twins=tuple(Twin(t.description, bound=freed(t.changes["bound"])) for t in theorem.twins),
        group="",
    )


CLAIMS = (
    Claim(
        "lemma-4.3",
        title="The tail of the Gaussian's basis falls like 1/√n!",
        statement="T ≤ (√2·ε·c)ⁿ/√n!.",
        hypotheses="n ≥ 2ε²c².",
        recorded="proved",
        check=Derivation(chained),
        method="It is a special case.",
        uses=("lemma-4.3-any-n",),
        bound=_LEMMA,
        margins=Sweep(
            both_sides,
            method="The squared tail is a regularised incomplete gamma function of 2ε²x², so it "
            "peaks at an end of the interval.",
        ),
        twins=(Twin("n! for √n!", bound=_LEMMA.times("1/sqrt(factorial(n))")),),
        group=MAIN,
    ),
    Claim(
        "lemma-4.3-any-n",
        title="Lemma 4.3 needs no threshold on n",
        statement="Beyond the paper: Σ_(ℓ≥n) φ_ℓ(x)² ≤ (2ε²x²)ⁿ/n!, so Lemma 4.3 holds for every "
        "n.",
        hypotheses="ε > 0.",
        recorded="proved",
        check=Derivation(_any_n),
        method="Term by term, with an induction on j. Both sides are even in x, and vanish at 0.",
        given="Poisson probabilities sum to 1.",
        bound=_ANY_N,
        twins=(Twin("nine tenths of the bound", bound=_ANY_N.times("9/10")),),
    ),
)
