"""Beyond the paper: P(x) ≤ √((2ε²)ⁿ/n!)·|w(x)| for any nodes, where w(x) = ∏(x − x_k).

This follows from the classical identity of Newman and Shapiro. docs/errata.md has the proof.
"""

from collections.abc import Iterator, Mapping

from fekete_ref.certified.quantities.paper import formulas
from fekete_ref.certified.quantities.paper.formulas import formula
from fekete_ref.verification.chain import assumed, chained, concluded
from fekete_ref.verification.claim import (
    Bound,
    Claim,
    Derivation,
    Hypothesis,
    Step,
    Sweep,
    Symbolic,
    Twin,
)
from fekete_ref.verification.measured import GAUSSIAN, both_sides
from fekete_ref.verification.scope import any_nodes
from fekete_ref.verification.symbolic import variable

# P_x and w_x are the values at one x, and P and w their suprema.
_SUPREMA = Bound(formula("P"), formulas.SHARPER, (GAUSSIAN,))
_POINTWISE = _SUPREMA.renamed(P="P_x", w="w_x")


def _steps(bound: Bound) -> Iterator[Step | Hypothesis]:
    from sympy import Symbol, exp, factorial, sqrt, symbols

    s, u, p, q, z, x = symbols("s u p q z x", real=True)
    eps, n = Symbol("eps", positive=True), Symbol("n", integer=True, positive=True)
    t = 2 * eps**2

    def inner(first: Symbolic, second: Symbolic) -> Symbolic:
        """⟨exp(first·z), exp(second·z)⟩, where ⟨zⁱ, zⁱ⟩ = i!/tⁱ."""
        return exp(first * second / t)

    yield from assumed(bound, GAUSSIAN)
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
    last = factorial(n) ** 2 / (factorial(n) * t**n)
    yield Step("the term k = n, where w⁽ⁿ⁾ = n!, is ‖F‖²·n!/tⁿ", last, "=", factorial(n) / t**n)
    evaluation = sqrt(inner(t * x, t * x))
    yield Step("evaluation of F at x has the norm exp(ε²x²)", evaluation, "=", exp(eps**2 * x**2))
    largest = exp(-(eps**2) * x**2) * variable("w_x") * evaluation / sqrt(last)
    yield from concluded(
        "so |f(x)| is at most the bound if ‖wF‖ = 1", bound, at_most={"P_x": largest}
    )


def _supremum(bound: Bound, used: Mapping[str, Bound]) -> Iterator[Step | Hypothesis]:
    at_most = {"the supremum": Bound(formula("w_x"), formula("w"))}
    return chained(bound.renamed(P="P_x"), {**used, **at_most})


CLAIMS = (
    Claim(
        "sharper-bound",
        title="The power function is bounded by the node polynomial",
        statement="Beyond the paper: P(x) ≤ √((2ε²)ⁿ/n!)·∏|x − x_k| for every real x.",
        hypotheses="Any n distinct real nodes, and ε > 0.",
        recorded="proved",
        check=Derivation(_steps),
        method="By equation-2.4, P(x) is |f(x)| for an f of norm 1 that vanishes at the nodes. "
        "With t = 2ε², that f is exp(−ε²z²)·w·F, where wF is in the Fock space, whose monomials "
        "are orthogonal with ‖zⁱ‖² = i!/tⁱ. The identity for ‖wF‖² is checked in its bilinear form "
        "on exponentials, whose Taylor coefficients give it for all polynomials, and so in the "
        "limit for F.",
        given="The exponential series, which may be differentiated term by term. The Fock norm is "
        "an integral over the complex plane. So if F is entire and wF is in the space, then zⁿF is "
        "too, and w times the Taylor polynomials of F tend to wF in norm.",
        uses=("equation-2.4", "equation-4.4"),
        bound=_POINTWISE,
        twins=(Twin("ε² for 2ε²", bound=_POINTWISE.times("2^(-n/2)")),),
    ),
    Claim(
        "sharper-bound-supremum",
        title="The same bound, for the worst-case error",
        statement="Beyond the paper: sup P ≤ √((2ε²)ⁿ/n!)·sup ∏|x − x_k|.",
        hypotheses="Any n distinct nodes.",
        recorded="proved",
        check=Derivation(_supremum),
        method="The bound at each x grows with the product.",
        uses=("sharper-bound",),
        bound=_SUPREMA,
        margins=Sweep(
            both_sides,
            any_nodes,
            method="Both suprema are enclosed. This measures how loose sharper-bound is. It is no "
            "second proof, since the enclosure of P may use the same identity.",
        ),
        twins=(Twin("ε² for 2ε²", bound=_SUPREMA.times("2^(-n/2)")),),
    ),
)
