"""The quoted bound (3.12) for f = Tv, the range of T, and the subspaces H_K^α."""

from collections.abc import Iterator
from dataclasses import replace

from flint import fmpq

from fekete_ref.certified.quantities.paper.formulas import formula
from fekete_ref.verification.chain import assumed, concluded
from fekete_ref.verification.claim import (
    MISPRINT,
    Bound,
    Claim,
    Comparison,
    Derivation,
    Hypothesis,
    Step,
    Symbolic,
    Twin,
    counterexample,
)
from fekete_ref.verification.measured import INCREASING
from fekete_ref.verification.symbolic import expression, variable

# The tail T_alpha is that of the orthonormal basis φ_ℓ/α_ℓ of H_K^α.
_WEIGHTED_TAIL = Bound(formula("T_alpha"), formula("T/alpha"), (INCREASING,))


def _range_norm(power: int = 2, frequency: Symbolic = 2) -> Iterator[Comparison | Hypothesis]:
    from sympy import Symbol, cos, integrate, pi

    def mean(g: Symbolic) -> Symbolic:
        return integrate(g, (x, 0, pi)) / pi

    x = Symbol("x", real=True)
    f = cos(frequency * x)
    slope, eigenvalue = f.diff(x), f / (f - f.diff(x, 2))
    free_ends = slope.subs(x, 0) == slope.subs(x, pi) == 0
    yield Hypothesis("f is an eigenfunction of T", free_ends and eigenvalue.is_Rational)
    # The one ψ that is not orthogonal to f is a multiple of it, so ⟨f, ψ⟩² is the mean of f².
    squares = mean(f**2)
    norm, series = (
        fmpq(side.p, side.q) for side in (squares + mean(slope**2), squares / eigenvalue**power)
    )
    yield Comparison(f"‖f‖² and the sum, for f = cos {frequency}x", norm, "=", series)


def _reproducing(power: int = 2) -> Iterator[Step]:
    from sympy import Symbol, symbols

    coefficient, value = symbols("f phi", real=True)
    alpha = 1 + Symbol("excess", nonnegative=True)
    translate = value / alpha**power  # The coefficient of φ_ℓ in K^α(·, x).

    def inner(first: Symbolic, second: Symbolic) -> Symbolic:
        return alpha**2 * first * second

    yield Step(
        "K^α(·, x) has at most the norm of K(·, x)", inner(translate, translate), "≤", value**2
    )
    yield Step(
        "term ℓ of ⟨f, K^α(·, x)⟩ is f_ℓ·φ_ℓ(x)",
        inner(coefficient, translate),
        "=",
        coefficient * value,
    )
    yield Step("φ_ℓ/α_ℓ has norm 1", inner(1 / alpha, 1 / alpha), "=", 1)
    yield Step("‖f‖ ≤ ‖f‖_α", coefficient**2, "≤", inner(coefficient, coefficient))


def _weighted_tail(bound: Bound) -> Iterator[Step | Hypothesis]:
    from sympy import sqrt, symbols

    yield from assumed(bound, INCREASING)
    squares, term, rise = symbols("squares term rise", nonnegative=True)
    later = variable("alpha") + rise
    yield from concluded("the empty tail obeys the bound", bound, at_most={"T_alpha": 0}, T=0)
    reached = expression(bound.right, T=sqrt(squares)) ** 2 + term / later**2
    yield from concluded(
        "one more term keeps it",
        bound,
        at_most={"T_alpha": sqrt(reached)},
        squared=True,
        T=sqrt(squares + term),
    )


CLAIMS = (
    Claim(
        "equation-3.12",
        title="A better bound on the range of the integral operator",
        statement="|f(x) − s_f(x)| ≤ ‖v‖·P(x)·‖P‖, with both norms in L²(μ).",
        hypotheses="f = Tv, where T is the kernel's integral operator for a measure μ.",
        recorded="cited",
        check=None,
        method="Not checked: the paper quotes it, for an arbitrary measure, and makes no use of "
        "it.",
    ),
    Claim(
        "slip-range-norm",
        title="The sum is the norm of v, not that of f = Tv",
        slip=MISPRINT,
        statement="Section 3.3: on the range of T, ‖f‖² in H_K is Σ ⟨f, ψ_ℓ⟩²/λ_ℓ².",
        hypotheses="f = Tv, and T has the eigenpairs λ_ℓ, ψ_ℓ.",
        recorded="refuted",
        check=counterexample(_range_norm),
        method="Take the mean over [0, π] as μ, and the H_K in which ‖f‖² is the mean of f² + "
        "f′². An eigenfunction is in the range of T, and its sum has one term. The means are "
        "integrated exactly.",
        given="That space has a continuous positive-definite kernel, the Green's function of "
        "1 − d²/dx² with free ends. So T is the inverse of that operator.",
        correction="The sum is ‖v‖² in L²(μ). The set that it describes is right.",
        twins=(Twin("λ_ℓ for λ_ℓ², as in Mercer's theorem", power=1),),
    ),
    Claim(
        "subspace-reproducing",
        title="Weighting the basis gives the kernel of a subspace",
        statement="Section 3.3: K^α = Σ φ_ℓ(x) φ_ℓ(y)/α_ℓ² is the reproducing kernel of H_K^α, "
        "the φ_ℓ/α_ℓ are an orthonormal basis of it, and ‖f‖ ≤ ‖f‖_α.",
        hypotheses="The φ_ℓ are an orthonormal basis of H_K, and every α_ℓ ≥ 1.",
        recorded="proved",
        check=Derivation(_reproducing),
        method="Term by term, for any kernel.",
        given="A weighted ℓ² space is complete. In H_K, Σ φ_ℓ(x)² = K(x, x), and expansions "
        "converge at each point.",
        twins=(Twin("K^α with α_ℓ for α_ℓ²", power=1),),
    ),
    Claim(
        "weighted-tail",
        title="Growing weights shrink the tail of the basis",
        statement="As in the proof of Theorem 3.5: sup (Σ_(ℓ≥n) φ_ℓ²/α_ℓ²)^½ ≤ T/α_n.",
        hypotheses="α is positive, and never falls.",
        recorded="proved",
        check=Derivation(_weighted_tail),
        method="Induction on the length of the tail.",
        given="The passage to the limit.",
        bound=_WEIGHTED_TAIL,
        twins=(
            Twin("α_n² for α_n", bound=_WEIGHTED_TAIL.times("1/alpha")),
            Twin("any weights", bound=replace(_WEIGHTED_TAIL, needs=())),
        ),
    ),
)
