"""Theorem 3.3: for any nodes, sup|f − s_f| ≤ 2‖f‖(1 + Λ_φ)·T, where T = sup (Σ_(ℓ≥n) φ_ℓ²)^½.

The factor 2 is not needed.
"""

from collections.abc import Iterator

from flint import arb

from fekete_ref.verification.claim import Claim, Comparison, Sweep
from fekete_ref.verification.measured import NodeSet
from fekete_ref.verification.scope import any_nodes

_HYPOTHESES = "Φ is invertible, as it is for any distinct nodes of the Gaussian, and f is in H_K."


def _bound(nodes: NodeSet) -> arb:
    return (1 + nodes.lebesgue()) * nodes.tail()


def _theorem(nodes: NodeSet) -> Iterator[Comparison]:
    yield Comparison("sup P", nodes.power(), "≤", 2 * _bound(nodes))


def _basis_interpolant(nodes: NodeSet) -> Iterator[Comparison]:
    yield Comparison("the worst case of s_f^φ", nodes.worst_case(), "≤", _bound(nodes))


def _without_2(nodes: NodeSet) -> Iterator[Comparison]:
    yield Comparison("sup P", nodes.power(), "≤", _bound(nodes))


CLAIMS = (
    Claim(
        "theorem-3.3",
        statement="(3.9): sup|f − s_f| ≤ 2‖f‖(1 + Λ_φ)·T.",
        hypotheses=_HYPOTHESES,
        recorded="certified",
        check=Sweep(_theorem, any_nodes),
        method="For the Gaussian kernel. The worst case over ‖f‖ ≤ 1 is sup P, by equation-2.4.",
    ),
    Claim(
        "equation-3.10",
        statement="sup|f − s_f^φ| ≤ ‖f‖(1 + Λ_φ)·T.",
        hypotheses=_HYPOTHESES,
        recorded="certified",
        check=Sweep(_basis_interpolant, any_nodes),
        method="For the Gaussian kernel. The worst case over ‖f‖ ≤ 1 is the norm of the error "
        "functional, enclosed over the interval.",
    ),
    Claim(
        "theorem-3.3-without-2",
        statement="Beyond the paper: sup|f − s_f| ≤ ‖f‖(1 + Λ_φ)·T.",
        hypotheses=_HYPOTHESES,
        recorded="certified",
        check=Sweep(_without_2, any_nodes),
        method="As for theorem-3.3. It holds in general, by equation-3.10, since s_f has the "
        "smallest worst case.",
    ),
)
