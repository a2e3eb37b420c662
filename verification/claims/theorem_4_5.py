"""Theorem 4.5: for f in H_K^α, the bound of Theorem 4.4 gains the factor 1/α_n.

It is false for s_f. It is true, with half its constant, for s_f^φ and for the interpolant of K^α.
"""

from collections.abc import Iterator
from dataclasses import replace

from fekete_ref.certified.quantities.paper import formulas
from fekete_ref.certified.quantities.paper.formulas import formula
from fekete_ref.verification.claim import MAIN, REPAIRS, Bound, Claim, Derivation, Item, Sweep, Twin
from fekete_ref.verification.claims import weights
from fekete_ref.verification.claims.lemma_4_3 import without_threshold
from fekete_ref.verification.measured import FEKETE, GAUSSIAN, INCREASING, THRESHOLD, NodeSet

_HYPOTHESES = f"{weights.HYPOTHESES} Also n ≥ 2ε²c²."

_PRINTED = Bound(formula("error"), formulas.THEOREM_4_5, (GAUSSIAN, FEKETE, THRESHOLD, INCREASING))
_REPAIRED = replace(_PRINTED, left=formula("E_alpha")).times("1/2")


def _refutation(nodes: NodeSet, *, bound: Bound) -> Iterator[Item]:
    yield from weights.refutation(nodes, bound=bound)
    # The larger bound that results if α_n keeps the numbering of Section 3.
    yield from weights.refutation(nodes, bound=bound, shift=1)


_REPAIR = Claim(
    "theorem-4.5-repaired",
    title="Theorem 4.5 holds for two other interpolants",
    statement="sup|f − s| ≤ ‖f‖_α·R_n/(2α_n), for s = s_f^φ and for s = s_f^α.",
    hypotheses=_HYPOTHESES,
    recorded="proved",
    check=Derivation(weights.repair),
    method="The bounds of the claims that it uses are substituted in turn.",
    uses=(
        "theorem-3.5-repaired",
        "lemma-4.3",
        "stirling-chain",
        "equation-2.4",
        "equation-4.4",
        "proposition-4.1",
    ),
    bound=_REPAIRED,
    margins=weights.MARGINS,
    twins=(Twin("α_n² for α_n", bound=_REPAIRED.times("1/alpha")),),
    group=REPAIRS,
)

CLAIMS = (
    Claim(
        "theorem-4.5",
        title="That rate improves for smoother functions",
        statement="sup|f − s_f| ≤ ‖f‖_α·R_n/α_n, with R_n as in Theorem 4.4.",
        hypotheses=_HYPOTHESES,
        recorded="refuted",
        check=Sweep(_refutation, weights.witnesses, witness=True),
        method="The error of one basis function, at one point, exceeds the bound. It does so too "
        "if the weights are counted from 1, which puts α_(n−1) in the bound.",
        correction="It holds, even with R_n/2, for s_f^φ and for s_f^α in place of s_f.",
        repair="theorem-4.5-repaired",
        uses=("equation-4.4",),
        bound=_PRINTED,
        twins=(Twin("Theorem 4.4, without 1/α_n", bound=_PRINTED.times("alpha")),),
        group=MAIN,
    ),
    _REPAIR,
    without_threshold(_REPAIR, "the repaired Theorem 4.5", weights.HYPOTHESES),
)
