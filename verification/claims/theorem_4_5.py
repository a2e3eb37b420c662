"""Theorem 4.5: for f in H_K^α, the bound of Theorem 4.4 gains the factor 1/α_n.

It is false for s_f. It is true, with half its constant, for s_f^φ and for the interpolant of K^α.
"""

from collections.abc import Iterator

from flint import arb

from fekete_ref.kernels.subspace import Subspace
from fekete_ref.paper import bounds
from fekete_ref.verification.claim import Claim, Comparison, Hypothesis, Sweep
from fekete_ref.verification.claims import weights
from fekete_ref.verification.claims.lemma_4_3 import threshold
from fekete_ref.verification.measured import NodeSet

_HYPOTHESES = f"{weights.HYPOTHESES} Also n ≥ 2ε²c²."


def _printed(nodes: NodeSet, space: Subspace) -> arb:
    return bounds.theorem_4_4(nodes.axis) / weights.alpha(space, nodes.n)


def _counted_from_1(nodes: NodeSet, space: Subspace) -> arb:
    """The larger bound that results if α_n keeps the numbering of Section 3."""
    return bounds.theorem_4_4(nodes.axis) / weights.alpha(space, nodes.n - 1)


def _half(nodes: NodeSet, space: Subspace) -> arb:
    return _printed(nodes, space) / 2


def _refutation(nodes: NodeSet) -> Iterator[Comparison | Hypothesis]:
    yield threshold(nodes)
    yield from weights.refutation(nodes, _printed)
    yield from weights.refutation(nodes, _counted_from_1, ", with α_(n−1) in the bound")


def _repaired(nodes: NodeSet) -> Iterator[Comparison | Hypothesis]:
    yield threshold(nodes)
    yield from weights.repaired(nodes, _half)


CLAIMS = (
    Claim(
        "theorem-4.5",
        statement="sup|f − s_f| ≤ ‖f‖_α·R_n/α_n, with R_n as in Theorem 4.4.",
        hypotheses=_HYPOTHESES,
        recorded="refuted",
        check=Sweep(_refutation, weights.witnesses, witness=True),
        method="The error of one basis function, at one point, exceeds the bound. It does so too "
        "if the weights are counted from 1, which puts α_(n−1) in the bound.",
        correction="It holds, even with R_n/2, for s_f^φ and for s_f^α in place of s_f.",
        repair="theorem-4.5-repaired",
    ),
    Claim(
        "theorem-4.5-repaired",
        statement="sup|f − s| ≤ ‖f‖_α·R_n/(2α_n), for s = s_f^φ and for s = s_f^α.",
        hypotheses=_HYPOTHESES,
        recorded="certified",
        check=Sweep(_repaired),
        method=weights.REPAIR_METHOD,
    ),
)
