"""The right-hand side of each bound, by name."""

from fekete_ref.api.arguments.inputs import one_of
from fekete_ref.api.results.nodes import Nodes, single_axis, unpack
from fekete_ref.certified.arithmetic.exact import Number
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.quantities.paper import bounds
from fekete_ref.certified.quantities.paper.rounded import rounded_one
from fekete_ref.errors import InputError
from fekete_ref.paper.subspaces import Alpha, subspace_of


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
    one_of(name, [*bounds.PLAIN, *bounds.WEIGHTED, "theorem-4.7"], "the bound")
    if (name in bounds.WEIGHTED) != (alpha is not None):
        raise InputError("theorem-3.5 and theorem-4.5 need alpha, and the other bounds take none")
    axes, checked = unpack(nodes, digits)
    for axis in axes:
        axis.require_kernel()
    if name == "theorem-4.7":
        return rounded_one(checked, lambda: bounds.theorem_4_7(axes))
    axis = single_axis(nodes)[0]
    if alpha is not None:
        return rounded_one(checked, lambda: bounds.WEIGHTED[name](axis, subspace_of(axis, alpha)))
    return rounded_one(checked, lambda: bounds.PLAIN[name](axis))
