"""Theorem 4.7: on a tensor grid of approximate Fekete points, sup|f − s_f| ≤ ‖f‖·Σ_i R_(n_i)."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.reals import total
from fekete_ref.certified.quantities.curves.tensor import combined_power
from fekete_ref.certified.quantities.paper import bounds, formulas
from fekete_ref.certified.quantities.paper.formulas import formula
from fekete_ref.verification.chain import assumed, chained, concluded
from fekete_ref.verification.claim import (
    LOOSE,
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
    counterexample,
)
from fekete_ref.verification.claims.lemma_4_3 import without_threshold
from fekete_ref.verification.measured import FEKETE, GAUSSIAN, THRESHOLD, NodeSet, hypotheses
from fekete_ref.verification.scope import tensor_grids
from fekete_ref.verification.symbolic import expression, variable

# P_grid is sup P for one more axis than P_earlier, and P is that of the new axis alone.
_ONE_MORE_AXIS = Bound(formula("P_grid"), formula("P_earlier + P"), (GAUSSIAN,))
_THEOREM = Bound(formula("P_grid"), formulas.THEOREM_4_7, (GAUSSIAN, FEKETE, THRESHOLD))


def _tensor_power(bound: Bound) -> Iterator[Step | Hypothesis]:
    from sympy import sqrt, symbols

    yield from assumed(bound, GAUSSIAN)
    old, new = symbols("old new", nonnegative=True)
    # K(x, x) = 1, so kᵀK⁻¹k = 1 − P², which is multiplied over the axes.
    yield from concluded(
        "1 − (1 − p²)(1 − q²) is at most the squared bound",
        bound,
        at_most={"P_grid": sqrt(1 - (1 - old**2) * (1 - new**2))},
        squared=True,
        P_earlier=old,
        P=new,
    )
    right = expression(bound.right, P_earlier=old, P=new)
    yield Step("the bound grows with p, as is needed to pass to suprema", 0, "≤", right.diff(old))
    yield Step("and with q", 0, "≤", right.diff(new))


def _induction(bound: Bound, used: Mapping[str, Bound]) -> Iterator[Step | Hypothesis]:
    """From one axis on. The bound is then positive, as the variable `earlier` must be."""
    on_a_line = {name: link for name, link in used.items() if name != "tensor-power"}
    for step in chained(bound.renamed(P_grid="P", earlier="0"), on_a_line):
        yield replace(step, label=f"for one axis, {step.label}")
    so_far = Bound(formula("P_earlier"), formula("earlier"))
    yield from chained(bound, {**used, "the induction hypothesis": so_far})


def _theorem(*axes: NodeSet, bound: Bound) -> Iterator[Item]:
    met = all(needed.holds for nodes in axes for needed in hypotheses(nodes, bound))
    yield Hypothesis("n_i ≥ 2ε_i²c_i² on each axis", met)
    power = combined_power([nodes.power() for nodes in axes])
    yield Comparison(
        "sup P", power, "≤", bounds.theorem_4_7((nodes.axis for nodes in axes), bound.right)
    )


def _equal_axes(root: int = 4) -> Iterator[Step]:
    from sympy import E, Rational, exp, log, pi, sqrt

    n, d, eps, c = map(variable, ("n", "d", "eps", "c"))
    second = sqrt(2 * E) * eps * c
    count, first = n**d, (128 / pi) ** Rational(1, 4)
    printed = (
        first
        * d
        * count ** (3 / (root * d))
        * exp(-(count ** (1 / d)) * (log(count) / (2 * d) - log(second)))
    )
    each = expression(formulas.THEOREM_4_7, earlier=0)
    yield Step("d·R_n is the printed expression in N", d * each, "=", printed)


def _any_function(translates: int = 2) -> Iterator[Comparison]:
    def f(x: fmpq, y: fmpq) -> arb:
        return total(arb(-((x - z) ** 2) - (y - z) ** 2).exp() for z in (low, high)[:translates])

    low, high = fmpq(-1, 2), fmpq(1, 2)
    yield Comparison(
        "s_f(p, p)·s_f(q, q) and s_f(p, q)·s_f(q, p)",
        f(low, low) * f(high, high),
        "=",
        f(low, high) * f(high, low),
    )


_AS_STATED = Claim(
    "theorem-4.7",
    title="On a tensor grid, the axes' error bounds add up",
    statement="(4.14): on a box, sup|f − s_f| ≤ ‖f‖·Σ_i R_(n_i), each term with its own ε_i "
    "and c_i.",
    hypotheses="The nodes are a tensor grid of approximate Fekete points, n_i ≥ 2ε_i²c_i² on "
    "each axis, and f is in H_K.",
    recorded="proved",
    check=Derivation(_induction),
    method="Induction on the dimension. The bounds of the claims that it uses are "
    "substituted in turn.",
    uses=("tensor-power", "theorem-4.4"),
    bound=_THEOREM,
    margins=Sweep(
        _theorem,
        tensor_grids,
        method="The worst case over ‖f‖ ≤ 1 is sup P over the box. It follows from the axes' "
        "suprema, since 1 − P² = ∏(1 − P_i²), as in tensor-power.",
    ),
    twins=(
        Twin(
            "C₂/4 for C₂",
            bound=replace(_THEOREM, right=formula("earlier + R/4^n", R=formulas.THEOREM_4_4)),
        ),
    ),
    group=MAIN,
)

CLAIMS = (
    Claim(
        "tensor-power",
        title="One more axis adds at most its own worst-case error",
        statement="On a tensor grid, one more axis adds at most its own sup P to that of the "
        "others.",
        hypotheses="The Gaussian kernel (4.1) on a box, and distinct nodes on each axis.",
        recorded="proved",
        check=Derivation(_tensor_power),
        method="The Gram matrix and k are Kronecker products, and K(x, x) = 1, so 1 − P² = ∏(1 "
        "− P_i²) by (2.4).",
        given="Kronecker products are multiplied and inverted factor by factor.",
        uses=("equation-2.4",),
        bound=_ONE_MORE_AXIS,
        twins=(Twin("the mean for the sum", bound=_ONE_MORE_AXIS.times("1/2")),),
    ),
    _AS_STATED,
    without_threshold(
        _AS_STATED,
        "Theorem 4.7",
        "The nodes are a tensor grid of approximate Fekete points, and f is in H_K.",
    ),
    Claim(
        "theorem-4.7-equal-axes",
        title="Theorem 4.7 in terms of the total number of nodes",
        statement="For d equal axes and N = n^d, that bound is C₁·d·N^(3/(4d))·exp(−N^(1/d)·(log "
        "N/(2d) − log C₂)).",
        hypotheses="All axes have the same n, ε and interval.",
        recorded="proved",
        check=Derivation(_equal_axes),
        method="With n and d as symbols.",
        twins=(Twin("N^(3/(8d))", root=8),),
    ),
    Claim(
        "slip-product-interpolant",
        title="The interpolant is a product if f is one",
        slip=LOOSE,
        statement="Section 4.3, if its “any f” is taken literally, although the sentence begins "
        "with an f that is a product: on a tensor grid, s_f is a product of functions "
        "of one variable.",
        hypotheses="f is in H_K.",
        recorded="refuted",
        check=counterexample(_any_function),
        method="For ε = 1 and n = 2 the points are p, q = ∓1/2. Take f = K(·, (p, p)) + K(·, (q, "
        "q)), which s_f equals. For a product the two sides would agree.",
        correction="It holds for a product f. That is evidently what is meant, and is all that the "
        "proof of Theorem 4.7 uses.",
        twins=(Twin("a product f", translates=1),),
    ),
)
