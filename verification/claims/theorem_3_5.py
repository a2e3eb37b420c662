"""Theorem 3.5: for f in H_K^α, the bound of Corollary 3.4 gains the factor 1/α_n.

It is false for s_f. It is true, without its factor 2, for s_f^φ and for the interpolant of K^α.
"""

from collections.abc import Iterator

from flint import arb

from fekete_ref.kernels.subspace import Subspace
from fekete_ref.verification.claim import Claim, Comparison, Hypothesis, Sweep
from fekete_ref.verification.claims import weights
from fekete_ref.verification.measured import NodeSet


def _half(nodes: NodeSet, space: Subspace) -> arb:
    return (1 + nodes.n) * nodes.tail() / weights.alpha(space, nodes.n)


def _printed(nodes: NodeSet, space: Subspace) -> arb:
    return 2 * _half(nodes, space)


def _refutation(nodes: NodeSet) -> Iterator[Comparison | Hypothesis]:
    return weights.refutation(nodes, _printed)


def _repaired(nodes: NodeSet) -> Iterator[Comparison]:
    return weights.repaired(nodes, _half)


CLAIMS = (
    Claim(
        "theorem-3.5",
        statement="sup|f − s_f| ≤ 2‖f‖_α·(1 + n)·T/α_n, where α_n is the first weight of the tail.",
        hypotheses=weights.HYPOTHESES,
        recorded="refuted",
        check=Sweep(_refutation, weights.witnesses, witness=True),
        method="The error of one basis function of the Gaussian kernel, at one point, exceeds "
        "the bound.",
        correction="It holds, even without the factor 2, for s_f^φ and for s_f^α in place of s_f.",
        repair="theorem-3.5-repaired",
    ),
    Claim(
        "theorem-3.5-repaired",
        statement="sup|f − s| ≤ ‖f‖_α·(1 + n)·T/α_n, for s = s_f^φ and for s = s_f^α.",
        hypotheses=weights.HYPOTHESES,
        recorded="certified",
        check=Sweep(_repaired),
        method=weights.REPAIR_METHOD,
    ),
)
