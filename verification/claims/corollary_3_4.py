"""Corollary 3.4: at the approximate Fekete points, sup|f − s_f| ≤ 2‖f‖(1 + n)·T."""

from collections.abc import Iterator

from fekete_ref.verification.claim import Claim, Comparison, Sweep
from fekete_ref.verification.measured import NodeSet


def _compare(nodes: NodeSet) -> Iterator[Comparison]:
    yield Comparison("sup P", nodes.power(), "≤", 2 * (1 + nodes.n) * nodes.tail())


CLAIMS = (
    Claim(
        "corollary-3.4",
        statement="(3.11) and (1.2): sup|f − s_f| ≤ 2‖f‖(1 + n)·T.",
        hypotheses="The nodes are approximate Fekete points, and f is in H_K.",
        recorded="certified",
        check=Sweep(_compare),
        method="For the Gaussian kernel. The worst case over ‖f‖ ≤ 1 is sup P, by equation-2.4.",
    ),
)
