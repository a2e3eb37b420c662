"""Theorem 4.7: on a tensor grid of approximate Fekete points, sup|f − s_f| ≤ ‖f‖·Σ_i R_(n_i)."""

from collections.abc import Iterator

from flint import arb, fmpq

from fekete_ref.approximation.tensor import combined_power
from fekete_ref.balls.reals import total
from fekete_ref.paper import bounds
from fekete_ref.verification.claim import (
    Claim,
    Comparison,
    Derivation,
    Hypothesis,
    Step,
    Sweep,
    counterexample,
)
from fekete_ref.verification.claims.lemma_4_3 import threshold
from fekete_ref.verification.claims.theorem_4_4 import rate
from fekete_ref.verification.measured import NodeSet
from fekete_ref.verification.scope import tensor_grids


def _theorem(*axes: NodeSet) -> Iterator[Comparison | Hypothesis]:
    yield Hypothesis("n_i ≥ 2ε_i²c_i² on each axis", all(threshold(nodes).holds for nodes in axes))
    power = combined_power([nodes.power() for nodes in axes])
    yield Comparison("sup P", power, "≤", total(bounds.theorem_4_4(nodes.axis) for nodes in axes))


def _equal_axes() -> Iterator[Step]:
    from sympy import Rational, exp, log, pi, symbols

    n, d, second = symbols("n d C2", positive=True)
    count, first = n**d, (128 / pi) ** Rational(1, 4)
    printed = (
        first
        * d
        * count ** (3 / (4 * d))
        * exp(-(count ** (1 / d)) * (log(count) / (2 * d) - log(second)))
    )
    yield Step("d·R_n is the printed expression in N", d * rate(n, second), "=", printed)


def _any_function() -> Iterator[Comparison]:
    def f(x: fmpq, y: fmpq) -> arb:
        return total(arb(-((x - z) ** 2) - (y - z) ** 2).exp() for z in (low, high))

    low, high = fmpq(-1, 2), fmpq(1, 2)
    yield Comparison(
        "s_f(p, p)·s_f(q, q) and s_f(p, q)·s_f(q, p)",
        f(low, low) * f(high, high),
        "=",
        f(low, high) * f(high, low),
    )


CLAIMS = (
    Claim(
        "theorem-4.7",
        statement="(4.14): on a box, sup|f − s_f| ≤ ‖f‖·Σ_i R_(n_i), each term with its own ε_i "
        "and c_i.",
        hypotheses="The nodes are a tensor grid of approximate Fekete points, n_i ≥ 2ε_i²c_i² on "
        "each axis, and f is in H_K.",
        recorded="certified",
        check=Sweep(_theorem, tensor_grids),
        method="The worst case over ‖f‖ ≤ 1 is sup P over the box, which follows from the axes' "
        "suprema.",
        given="The Gram matrix is a Kronecker product, so 1 − P² = ∏(1 − P_i²).",
    ),
    Claim(
        "theorem-4.7-equal-axes",
        statement="For d equal axes and N = n^d, that bound is C₁·d·N^(3/(4d))·exp(−N^(1/d)·(log "
        "N/(2d) − log C₂)).",
        hypotheses="All axes have the same n, ε and interval.",
        recorded="proved",
        check=Derivation(_equal_axes),
        method="With n and d as symbols.",
    ),
    Claim(
        "slip-product-interpolant",
        statement="Section 4.3: on a tensor grid, s_f is a product of functions of one variable "
        "for any f.",
        hypotheses="f is in H_K.",
        recorded="refuted",
        check=counterexample(_any_function),
        method="For ε = 1 and n = 2 the points are p, q = ∓1/2. Take f = K(·, (p, p)) + K(·, (q, "
        "q)), which s_f equals. For a product the two sides would agree.",
        correction="It holds if f is a product, which is all that the proof of Theorem 4.7 uses.",
    ),
)
