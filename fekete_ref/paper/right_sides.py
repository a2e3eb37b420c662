"""The right-hand side of each bound, by name."""

from collections.abc import Callable

from flint import arb, fmpq

from fekete_ref.api.arguments.inputs import one_of
from fekete_ref.api.results.nodes import Nodes, single_axis, unpack
from fekete_ref.certified.arithmetic.exact import Number
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.nodes.on_interval import IntervalNodes
from fekete_ref.certified.quantities.curves.power import power_curve
from fekete_ref.certified.quantities.paper import bounds, formulas
from fekete_ref.certified.quantities.paper.rounded import rounded_one
from fekete_ref.errors import InputError
from fekete_ref.paper.subspaces import Alpha, subspace_of


def _power(axis: IntervalNodes) -> arb:
    return arb(power_curve(axis).maximum().value)


_PLAIN: dict[str, Callable[[IntervalNodes], Real]] = {
    "equation-2.3": _power,
    "proposition-3.1": lambda axis: formulas.PROPOSITION_3_1.at({"n": fmpq(axis.n)}),
    "lemma-3.2": bounds.tail_supremum,
    "theorem-3.3": bounds.theorem_3_3,
    "corollary-3.4": bounds.corollary_3_4,
    "equation-3.12": lambda axis: _power(axis) * bounds.power_l2_norm(axis),
    "lemma-4.3": bounds.lemma_4_3,
    "theorem-4.4": bounds.theorem_4_4,
    "equation-4.10": bounds.equation_4_10,
    "remark-4.6": bounds.remark_4_6,
    "sharper": lambda axis: bounds.sharper_curve(axis).maximum().value,
}
_WEIGHTED = {"theorem-3.5": bounds.theorem_3_5, "theorem-4.5": bounds.theorem_4_5}


def bound(
    name: str, nodes: Nodes, *, alpha: Alpha | None = None, digits: Number | None = None
) -> Ball:
    """The right-hand side of a bound, for a function of norm 1, at its largest over the interval.

    `name` is equation-2.3, proposition-3.1, lemma-3.2, theorem-3.3, corollary-3.4, equation-3.12
    (with Lebesgue measure), theorem-3.5, lemma-4.3, theorem-4.4, theorem-4.5, equation-4.10,
    remark-4.6, theorem-4.7, or "sharper" for √((2ε²)ⁿ/n!)·sup|w|. Theorems 3.5 and 4.5 take
    `alpha`. Hypotheses are not checked here.

    >>> from fekete_ref import points, paper
    >>> print(paper.bound("sharper", points(40, eps=1), digits=3))
    2.75e-30
    """
    one_of(name, [*_PLAIN, *_WEIGHTED, "theorem-4.7"], "the bound")
    if (name in _WEIGHTED) != (alpha is not None):
        raise InputError("theorem-3.5 and theorem-4.5 need alpha, and the other bounds take none")
    axes, checked = unpack(nodes, digits)
    for axis in axes:
        axis.require_kernel()
    if name == "theorem-4.7":
        return rounded_one(checked, lambda: bounds.theorem_4_7(axes))
    axis = single_axis(nodes)[0]
    if alpha is not None:
        return rounded_one(checked, lambda: _WEIGHTED[name](axis, subspace_of(axis, alpha)))
    return rounded_one(checked, lambda: _PLAIN[name](axis))
