"""Proposition 3.1: at the approximate Fekete points, Λ_φ ≤ n."""

from collections.abc import Iterator
from dataclasses import replace

from flint import fmpq

from fekete_ref.certified.quantities.paper import formulas
from fekete_ref.certified.quantities.paper.formulas import formula
from fekete_ref.verification.chain import assumed, concluded
from fekete_ref.verification.claim import (
    MAIN,
    Bound,
    Claim,
    Comparison,
    Derivation,
    Hypothesis,
    Item,
    Step,
    Sweep,
    Twin,
)
from fekete_ref.verification.measured import FEKETE, NodeSet, hypotheses
from fekete_ref.verification.symbolic import expression, variable

_BOUND = Bound(formula("Lambda"), formulas.PROPOSITION_3_1, (FEKETE,))


def _cramer(bound: Bound) -> Iterator[Step | Hypothesis]:
    from sympy import Symbol

    yield from assumed(bound, FEKETE)
    # |det Φ| with x in place of a node is `moved`, and is larger by `loss` at the nodes.
    # Where it is 0 the term is 0, which adds nothing.
    moved, n = variable("moved"), variable("n")
    cardinal = moved / (moved + Symbol("loss", nonnegative=True))
    yield from concluded(
        "one term |u_k^φ(x)| obeys the bound for n = 1", bound, at_most={"Lambda": cardinal}, n=1
    )
    longer = expression(bound.right) + cardinal
    yield from concluded(
        "one more term keeps the bound, from n to n + 1", bound, at_most={"Lambda": longer}, n=n + 1
    )


def _compare(nodes: NodeSet, *, bound: Bound) -> Iterator[Item]:
    yield from hypotheses(nodes, bound)
    allowed, tied = nodes.value(bound.right), False
    if nodes.n == 1:
        # Λ_φ = exp(ε²(x₁² − min x²)) by (4.11). Only exact arithmetic can show that it is 1.
        (node,), instance = nodes.axis.locate().points, nodes.instance
        least = fmpq(0) if instance.a <= 0 <= instance.b else min(instance.a**2, instance.b**2)
        tied = isinstance(node, fmpq) and node**2 == least and allowed == 1
    yield Comparison("Λ_φ", nodes.value(bound.left), "≤", allowed, tied)


CLAIMS = (
    Claim(
        "proposition-3.1",
        title="The points' Lebesgue constant is at most n",
        statement="The Lebesgue constant of interpolation in φ_0, …, φ_(n−1) is at most n.",
        hypotheses="The nodes are approximate Fekete points.",
        recorded="proved",
        check=Derivation(_cramer),
        method="For any kernel and basis. |u_k^φ(x)| is |det Φ| with x in place of x_k, over "
        "the largest |det Φ|. Then induction on the number of terms.",
        given="Cramer's rule. For linearly independent functions, det Φ is not 0 at some nodes.",
        bound=_BOUND,
        margins=Sweep(
            _compare,
            method="For the Gaussian kernel, Λ_φ is enclosed as a supremum over the interval. At n "
            "= 1 it is exp(ε²(x₁² − min x²)), whose exponent is 0 in rational arithmetic, "
            "and the enclosure must agree.",
        ),
        twins=(
            Twin("Λ_φ ≤ (n + 1)/4", bound=replace(_BOUND, right=formula("(n + 1)/4"))),
            Twin("any nodes", bound=replace(_BOUND, needs=())),
        ),
        group=MAIN,
    ),
)
