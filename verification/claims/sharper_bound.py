"""Beyond the paper: P(x) ≤ √((2ε²)ⁿ/n!)·|w(x)| for any nodes, where w(x) = ∏(x − x_k).

This follows from the classical identity of Newman and Shapiro. docs/errata.md has the proof.
"""

from collections.abc import Iterator

from fekete_ref.paper import bounds
from fekete_ref.verification.claim import Claim, Comparison, Derivation, Step, Sweep, Symbolic
from fekete_ref.verification.measured import NodeSet
from fekete_ref.verification.scope import any_nodes


def _steps() -> Iterator[Step]:
    from sympy import Symbol, exp, factorial, symbols

    s, u, p, q, z, x = symbols("s u p q z x", real=True)
    eps, n = Symbol("eps", positive=True), Symbol("n", integer=True, positive=True)
    t = 2 * eps**2

    def inner(first: Symbolic, second: Symbolic) -> Symbolic:
        """⟨exp(first·z), exp(second·z)⟩, where ⟨zⁱ, zⁱ⟩ = i!/tⁱ."""
        return exp(first * second / t)

    yield Step(
        "exp(−ε²x²)·exp(t·x·z)·exp(−ε²z²) = K",
        exp(-(eps**2) * x**2) * exp(t * x * z) * exp(-(eps**2) * z**2),
        "=",
        exp(-(eps**2) * (x - z) ** 2),
    )
    # For w = exp(sz), w⁽ᵏ⁾(∂/t) multiplies exp(qz) by sᵏ·exp(sq/t). The sum over k is exp(su/t).
    summed = exp(s * u / t) * exp(s * q / t) * exp(u * p / t) * inner(p, q)
    yield Step(
        "‖wF‖² = Σ_k ‖w⁽ᵏ⁾(∂/t)F‖²/(k!·tᵏ), on generating functions",
        inner(s + p, u + q),
        "=",
        summed,
    )
    yield Step(
        "the term k = n, where w⁽ⁿ⁾ = n!, is ‖F‖²·n!/tⁿ",
        factorial(n) ** 2 / (factorial(n) * t**n),
        "=",
        factorial(n) / t**n,
    )
    yield Step(
        "evaluation of F at x has the norm exp(ε²x²)",
        inner(t * x, t * x),
        "=",
        exp(eps**2 * x**2) ** 2,
    )


def _suprema(nodes: NodeSet) -> Iterator[Comparison]:
    bound = bounds.sharper_curve(nodes.axis).maximum().value
    yield Comparison("sup P", nodes.power(), "≤", bound)


CLAIMS = (
    Claim(
        "sharper-bound",
        statement="Beyond the paper: P(x) ≤ √((2ε²)ⁿ/n!)·∏|x − x_k| for every real x.",
        hypotheses="Any n distinct real nodes, and ε > 0.",
        recorded="proved",
        check=Derivation(_steps),
        method="With t = 2ε², an f that vanishes at the nodes is exp(−ε²z²)·w·F, with F in the "
        "Fock space. The identity for ‖wF‖² is checked in its bilinear form on exponentials, "
        "whose Taylor coefficients give it for all polynomials.",
        given="The exponential series. Dividing out a zero keeps a function in the Fock space, "
        "where polynomials are dense.",
    ),
    Claim(
        "sharper-bound-supremum",
        statement="Beyond the paper: sup P ≤ √((2ε²)ⁿ/n!)·sup ∏|x − x_k|.",
        hypotheses="Any n distinct nodes.",
        recorded="certified",
        check=Sweep(_suprema, any_nodes),
        method="Both suprema are enclosed. This measures how loose sharper-bound is. It is no "
        "second proof, since the enclosure of P may use the same identity.",
    ),
)
