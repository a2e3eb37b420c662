"""The quoted bound (3.12) for f = Tv, where T is the kernel's integral operator, and T's range."""

from collections.abc import Iterator

from flint import arb, fmpq

from fekete_ref.verification.claim import Claim, Comparison, counterexample


def _range_norm() -> Iterator[Comparison]:
    # ‖Tv‖² = ⟨v, Tv⟩ = ∫∫ exp(−(x − y)²) = 2∫ (2 − r)·exp(−r²) dr over [0, 2].
    norm = 2 * arb.pi().sqrt() * arb(2).erf() - 1 + arb(-4).exp()
    yield Comparison(
        "‖f‖² and the sum, for v = 1, ε = 1 and Lebesgue measure on [−1, 1]", norm, "=", fmpq(2)
    )


CLAIMS = (
    Claim(
        "equation-3.12",
        statement="|f(x) − s_f(x)| ≤ ‖v‖·P(x)·‖P‖, with both norms in L²(μ).",
        hypotheses="f = Tv, where T is the kernel's integral operator for a measure μ.",
        recorded="cited",
        check=None,
        method="Not checked: the paper quotes it, for an arbitrary measure, and makes no use of "
        "it.",
    ),
    Claim(
        "slip-range-norm",
        statement="Section 3.3: on the range of T, ‖f‖² in H_K is Σ ⟨f, ψ_ℓ⟩²/λ_ℓ².",
        hypotheses="f = Tv, and T has the eigenpairs λ_ℓ, ψ_ℓ.",
        recorded="refuted",
        check=counterexample(_range_norm),
        method="⟨f, ψ_ℓ⟩ = λ_ℓ⟨v, ψ_ℓ⟩, so the sum is ‖v‖² in L²(μ), while ‖f‖² = ⟨v, Tv⟩.",
        given="The Gaussian's eigenfunctions are complete in L²(μ).",
        correction="The sum is ‖v‖² in L²(μ). The set that it describes is right.",
    ),
)
