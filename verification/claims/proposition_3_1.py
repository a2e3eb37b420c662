"""Proposition 3.1: at the approximate Fekete points, Λ_φ ≤ n."""

from collections.abc import Iterator

from flint import fmpq

from fekete_ref.balls.reals import Real
from fekete_ref.verification.claim import Claim, Comparison, Sweep
from fekete_ref.verification.measured import NodeSet


def _compare(nodes: NodeSet) -> Iterator[Comparison]:
    constant: Real = nodes.lebesgue()
    if nodes.n == 1:
        # Λ_φ = exp(ε²(x₁² − min x²)) by (4.11). Only exact arithmetic can show that it is 1.
        (node,), instance = nodes.axis.locate().points, nodes.instance
        least = fmpq(0) if instance.a <= 0 <= instance.b else min(instance.a**2, instance.b**2)
        if isinstance(node, fmpq) and node**2 == least:
            constant = fmpq(1)
    yield Comparison("Λ_φ", constant, "≤", fmpq(nodes.n))


CLAIMS = (
    Claim(
        "proposition-3.1",
        statement="The Lebesgue constant of interpolation in φ_0, …, φ_(n−1) is at most n.",
        hypotheses="The nodes are approximate Fekete points.",
        recorded="certified",
        check=Sweep(_compare),
        method="For the Gaussian kernel, Λ_φ is enclosed as a supremum over the interval. At n = "
        "1 it is exp(ε²(x₁² − min x²)), whose exponent is 0 in rational arithmetic.",
    ),
)
