"""Lemma 3.2: cutting the expansion of f after n terms costs at most ‖f‖·(Σ_(ℓ≥n) φ_ℓ(x)²)^½."""

from collections.abc import Iterator

from flint import arb

from fekete_ref.certified.arithmetic.reals import total
from fekete_ref.certified.quantities.paper.formulas import formula
from fekete_ref.verification.chain import concluded
from fekete_ref.verification.claim import (
    MAIN,
    MISPRINT,
    Bound,
    Claim,
    Comparison,
    Derivation,
    Hypothesis,
    Step,
    Twin,
    counterexample,
)

# R is the largest |f − g| for ‖f‖ ≤ 1, where g is the sum of the first n terms of f.
_BOUND = Bound(formula("R"), formula("T"))


def _induction(bound: Bound) -> Iterator[Step | Hypothesis]:
    from sympy import sqrt, symbols

    p, q, a, b = symbols("p q a b", nonnegative=True)
    reached, squares = (p * q + a * b) ** 2, (p**2 + a**2) * (q**2 + b**2)
    yield Step(
        "the gap after one more term is (pb − qa)²", squares - reached, "=", (p * b - q * a) ** 2
    )
    # Both sides of the bound are multiplied by the norm of f, so that it may be 0.
    yield from concluded(
        "so one more term keeps the bound",
        bound,
        at_most={"R": sqrt(reached)},
        squared=True,
        T=sqrt(squares),
    )


def _finite_sum(terms: int = 1) -> Iterator[Comparison]:
    def phi(degree: int) -> arb:
        return (arb(2) ** degree / arb.fac_ui(degree)).sqrt() * arb(-1).exp()

    # f = φ_1 has the coefficients 0, 1, 0, ….
    partial = total(int(degree == 1) * phi(degree) for degree in range(terms))
    yield Comparison("f(1) and its sum of n = 1 terms, for f = φ_1, ε = 1", phi(1), "=", partial)


CLAIMS = (
    Claim(
        "slip-finite-expansion",
        title="The sum in (3.7) runs to ∞, not to n",
        slip=MISPRINT,
        statement="(3.7): every f in H_K is the sum of the first n terms of its expansion.",
        hypotheses="f is in H_K.",
        recorded="refuted",
        check=counterexample(_finite_sum),
        method="The next basis function is orthogonal to the first n, and is not zero.",
        correction="The sum runs to ∞, as it does in Lemma 3.2.",
        repair="lemma-3.2",
        twins=(Twin("the terms up to the last that is not 0", terms=2),),
    ),
    Claim(
        "lemma-3.2",
        title="The tail of the basis bounds the truncation error",
        statement="|f(x) − Σ_(ℓ<n) f_ℓ φ_ℓ(x)| ≤ ‖f‖·(Σ_(ℓ≥n) φ_ℓ(x)²)^½ for every x.",
        hypotheses="f = Σ f_ℓ φ_ℓ is in H_K.",
        recorded="proved",
        check=Derivation(_induction),
        method="Induction on the length of the tail, from the empty one. p and q are the "
        "Euclidean norms of the f_ℓ and the φ_ℓ(x) so far, and a and b the sizes of the next "
        "pair. The bound is attained by f_ℓ = φ_ℓ(x) for ℓ ≥ n, and f_ℓ = 0 below.",
        given="The triangle inequality, Parseval's identity (3.8), and the passage to the limit.",
        bound=_BOUND,
        twins=(Twin("nine tenths of the bound", bound=_BOUND.times("9/10")),),
        group=MAIN,
    ),
)
