"""Lemma 3.2: cutting the expansion of f after n terms costs at most ‖f‖·(Σ_(ℓ≥n) φ_ℓ(x)²)^½."""

from collections.abc import Iterator

from flint import arb

from fekete_ref.verification.claim import Claim, Comparison, Derivation, Step, counterexample


def _induction() -> Iterator[Step]:
    from sympy import symbols

    p, q, a, b = symbols("p q a b", nonnegative=True)
    bound, squares = (p * q + a * b) ** 2, (p**2 + a**2) * (q**2 + b**2)
    yield Step(
        "the gap after one more term is (pb − qa)²", squares - bound, "=", (p * b - q * a) ** 2
    )
    yield Step("so (pq + ab)² ≤ (p² + a²)(q² + b²)", bound, "≤", squares)


def _finite_sum() -> Iterator[Comparison]:
    def phi(degree: int) -> arb:
        return (arb(2) ** degree / arb.fac_ui(degree)).sqrt() * arb(-1).exp()

    # f = φ_1 has the coefficients 0, 1, 0, ….
    yield Comparison("f(1) and its sum of n = 1 terms, for f = φ_1, ε = 1", phi(1), "=", 0 * phi(0))


CLAIMS = (
    Claim(
        "slip-finite-expansion",
        statement="(3.7): every f in H_K is the sum of the first n terms of its expansion.",
        hypotheses="f is in H_K.",
        recorded="refuted",
        check=counterexample(_finite_sum),
        method="The next basis function is orthogonal to the first n, and is not zero.",
        correction="The sum runs to ∞, as it does in Lemma 3.2.",
        repair="lemma-3.2",
    ),
    Claim(
        "lemma-3.2",
        statement="|f(x) − Σ_(ℓ<n) f_ℓ φ_ℓ(x)| ≤ ‖f‖·(Σ_(ℓ≥n) φ_ℓ(x)²)^½ for every x.",
        hypotheses="f = Σ f_ℓ φ_ℓ is in H_K.",
        recorded="proved",
        check=Derivation(_induction),
        method="Induction on the length of the tail, from the empty one. p and q are the "
        "Euclidean norms of the f_ℓ and the φ_ℓ(x) so far, and a and b the sizes of the next "
        "pair. The bound is attained by f_ℓ = φ_ℓ(x) for ℓ ≥ n, and f_ℓ = 0 below.",
        given="The triangle inequality, Parseval's identity (3.8), and the passage to the limit.",
    ),
)
