"""Theorem 3.3: for any nodes, sup|f − s_f| ≤ 2‖f‖(1 + Λ_φ)·T, where T = sup (Σ_(ℓ≥n) φ_ℓ²)^½.

The factor 2 is not needed.
"""

from collections.abc import Iterator
from dataclasses import replace

from fekete_ref.certified.quantities.paper import formulas
from fekete_ref.certified.quantities.paper.formulas import formula
from fekete_ref.verification.chain import chained, concluded
from fekete_ref.verification.claim import (
    MAIN,
    Bound,
    Claim,
    Derivation,
    Hypothesis,
    Step,
    Sweep,
    Twin,
)
from fekete_ref.verification.measured import both_sides
from fekete_ref.verification.scope import any_nodes
from fekete_ref.verification.symbolic import expression

_HYPOTHESES = "Φ is invertible, as it is for any distinct nodes of the Gaussian, and f is in H_K."

_ENCLOSED = "For the Gaussian kernel. The worst case over ‖f‖ ≤ 1 is sup P, by equation-2.4."

# R is the largest |f − g|, where g is any member of the span of the first n basis functions.
_LEBESGUE = Bound(formula("E"), formula("(1 + Lambda)*R"))
_BASIS = Bound(formula("E"), formulas.EQUATION_3_10)
_WITHOUT_2 = Bound(formula("P"), formulas.EQUATION_3_10)
_THEOREM = Bound(formula("P"), formulas.THEOREM_3_3)


def _lebesgue(bound: Bound) -> Iterator[Step | Hypothesis]:
    from sympy import Symbol, symbols

    matrix, row, c, rests = symbols("Phi phiT c rho", commutative=False)
    error, u, rest = symbols("error u r", real=True)
    yield Step(
        "f − s_f^φ = r(x) − Σ u_k^φ(x)·r(x_k), with r = f − g",
        row * c + rest - row * matrix**-1 * (matrix * c + rests),
        "=",
        rest - row * matrix**-1 * rests,
    )
    size, weight, spare, more = symbols("size weight spare more", nonnegative=True)
    yield Step(
        "the triangle inequality", abs(error - u * rest), "≤", abs(error) + abs(u * rest), True
    )
    # |r| is `size` at some point, where it falls short of its supremum by `spare`.
    largest, constant = size + spare, Symbol("Lambda", nonnegative=True)
    yield from concluded(
        "r(x) obeys the bound for an empty sum", bound, at_most={"E": size}, R=largest, Lambda=0
    )
    longer = expression(bound.right, R=largest, Lambda=constant) + weight * size
    yield from concluded(
        "a term keeps it, and adds |u_k^φ(x)| or more to Λ_φ",
        bound,
        at_most={"E": longer},
        R=largest,
        Lambda=constant + weight + more,
    )


CLAIMS = (
    Claim(
        "lebesgue-lemma",
        title="Interpolation in the basis is nearly the best fit",
        statement="As in the proof of Theorem 3.3: sup|f − s_f^φ| ≤ (1 + Λ_φ)·sup|f − g|, for any "
        "g in the span of the first n basis functions.",
        hypotheses="Φ is invertible.",
        recorded="proved",
        check=Derivation(_lebesgue),
        method="For any basis. Φ and the vectors are symbols that do not commute. Then "
        "induction on the number of terms.",
        bound=_LEBESGUE,
        twins=(
            Twin("Λ_φ for 1 + Λ_φ", bound=replace(_LEBESGUE, right=formula("Lambda*R"))),
            Twin("1 + Λ_φ/2", bound=replace(_LEBESGUE, right=formula("(1 + Lambda/2)*R"))),
        ),
    ),
    Claim(
        "theorem-3.3",
        title="An error bound for any nodes and any kernel",
        statement="(3.9): sup|f − s_f| ≤ 2‖f‖(1 + Λ_φ)·T.",
        hypotheses=_HYPOTHESES,
        recorded="proved",
        check=Derivation(chained),
        method="The bounds of the claims that it uses are substituted in turn.",
        uses=("theorem-3.3-without-2",),
        bound=_THEOREM,
        margins=Sweep(both_sides, any_nodes, method=_ENCLOSED),
        twins=(Twin("a tenth of the bound", bound=_THEOREM.times("1/10")),),
        group=MAIN,
    ),
    Claim(
        "equation-3.10",
        title="An error bound for interpolation in the basis",
        statement="sup|f − s_f^φ| ≤ ‖f‖(1 + Λ_φ)·T.",
        hypotheses=_HYPOTHESES,
        recorded="proved",
        check=Derivation(chained),
        method="The bounds of the claims that it uses are substituted in turn.",
        uses=("lebesgue-lemma", "lemma-3.2"),
        bound=_BASIS,
        margins=Sweep(
            both_sides,
            any_nodes,
            method="For the Gaussian kernel. The worst case over ‖f‖ ≤ 1 is the norm of the error "
            "functional, enclosed over the interval.",
        ),
        twins=(Twin("a tenth of the bound", bound=_BASIS.times("1/10")),),
    ),
    Claim(
        "theorem-3.3-without-2",
        title="Theorem 3.3 holds without its factor 2",
        statement="Beyond the paper: sup|f − s_f| ≤ ‖f‖(1 + Λ_φ)·T.",
        hypotheses=_HYPOTHESES,
        recorded="proved",
        check=Derivation(chained),
        method="s_f has the smallest worst case, so it obeys the bound for s_f^φ.",
        uses=("equation-2.4", "equation-3.10"),
        bound=_WITHOUT_2,
        margins=Sweep(both_sides, any_nodes, method=_ENCLOSED),
        twins=(Twin("a tenth of the bound", bound=_WITHOUT_2.times("1/10")),),
    ),
)
