"""Corollary 3.4: at the approximate Fekete points, sup|f − s_f| ≤ 2‖f‖(1 + n)·T."""

from dataclasses import replace

from fekete_ref.certified.quantities.paper import formulas
from fekete_ref.certified.quantities.paper.formulas import formula
from fekete_ref.verification.chain import chained
from fekete_ref.verification.claim import MAIN, Bound, Claim, Derivation, Sweep, Twin
from fekete_ref.verification.measured import FEKETE, both_sides

_BOUND = Bound(formula("P"), formulas.COROLLARY_3_4, (FEKETE,))

CLAIMS = (
    Claim(
        "corollary-3.4",
        title="An error bound at the points, for any kernel",
        statement="(3.11) and (1.2): sup|f − s_f| ≤ 2‖f‖(1 + n)·T.",
        hypotheses="The nodes are approximate Fekete points, and f is in H_K.",
        recorded="proved",
        check=Derivation(chained),
        method="The bounds of the claims that it uses are substituted in turn.",
        uses=("theorem-3.3", "proposition-3.1"),
        bound=_BOUND,
        margins=Sweep(
            both_sides,
            method="For the Gaussian kernel. The worst case over ‖f‖ ≤ 1 is sup P, by "
            "equation-2.4.",
        ),
        twins=(
            Twin("a tenth of the bound", bound=_BOUND.times("1/10")),
            Twin("any nodes", bound=replace(_BOUND, needs=())),
        ),
        group=MAIN,
    ),
)
