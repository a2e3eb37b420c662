"""Theorem 3.5: for f in H_K^α, the bound of Corollary 3.4 gains the factor 1/α_n.

It is false for s_f. It is true, without its factor 2, for s_f^φ and for the interpolant of K^α.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from fekete_ref.certified.quantities.paper import formulas
from fekete_ref.certified.quantities.paper.formulas import formula
from fekete_ref.verification.claim import (
    MAIN,
    REPAIRS,
    Bound,
    Claim,
    Derivation,
    Hypothesis,
    Step,
    Sweep,
    Twin,
)
from fekete_ref.verification.claims import weights
from fekete_ref.verification.measured import FEKETE, INCREASING

_PRINTED = Bound(formula("error"), formulas.THEOREM_3_5, (FEKETE, INCREASING))
_REPAIRED = replace(_PRINTED, left=formula("E_alpha")).times("1/2")


def _repair(bound: Bound, used: Mapping[str, Bound]) -> Iterator[Step | Hypothesis]:
    """The two lemmas hold for any basis, so for the φ_ℓ/α_ℓ, which have the same s_f^φ and Λ_φ."""
    in_subspace = {
        name: used[name].renamed(E="E_alpha", R="R_alpha", T="T_alpha")
        for name in ("lebesgue-lemma", "lemma-3.2")
    }
    return weights.repair(bound, {**used, **in_subspace})


CLAIMS = (
    Claim(
        "theorem-3.5",
        title="That bound shrinks for smoother functions",
        statement="sup|f − s_f| ≤ 2‖f‖_α·(1 + n)·T/α_n, where α_n is the first weight of the tail.",
        hypotheses=weights.HYPOTHESES,
        recorded="refuted",
        check=Sweep(weights.refutation, weights.witnesses, witness=True),
        method="The error of one basis function of the Gaussian kernel, at one point, exceeds "
        "the bound. φ_ℓ is in H_K^α, with the norm α_ℓ.",
        correction="It holds, even without the factor 2, for s_f^φ and for s_f^α in place of s_f.",
        repair="theorem-3.5-repaired",
        uses=("equation-4.4",),
        bound=_PRINTED,
        twins=(Twin("Corollary 3.4, without 1/α_n", bound=_PRINTED.times("alpha")),),
        group=MAIN,
    ),
    Claim(
        "theorem-3.5-repaired",
        title="Theorem 3.5 holds for two other interpolants",
        statement="sup|f − s| ≤ ‖f‖_α·(1 + n)·T/α_n, for s = s_f^φ and for s = s_f^α.",
        hypotheses=weights.HYPOTHESES,
        recorded="proved",
        check=Derivation(_repair),
        method="For any kernel. Lemma 3.2 is applied to the basis φ_ℓ/α_ℓ of H_K^α, and "
        "equation-2.4 to K^α. The bounds of the claims that it uses are substituted in "
        "turn.",
        uses=(
            "subspace-reproducing",
            "lebesgue-lemma",
            "lemma-3.2",
            "weighted-tail",
            "proposition-3.1",
            "equation-2.4",
        ),
        bound=_REPAIRED,
        margins=weights.MARGINS,
        twins=(Twin("α_n² for α_n", bound=_REPAIRED.times("1/alpha")),),
        group=REPAIRS,
    ),
)
