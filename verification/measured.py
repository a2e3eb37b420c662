"""The suprema that claims compare, each computed once for a node set, and bounds on them."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache

from flint import arb, fmpq

from fekete_ref.api.points import points
from fekete_ref.api.results.nodes import single_axis
from fekete_ref.certified.arithmetic.precision import current_bits
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.kernels.subspace import Subspace
from fekete_ref.certified.quantities.curves.curve import Curve
from fekete_ref.certified.quantities.curves.error import error_curve
from fekete_ref.certified.quantities.curves.power import direct_power
from fekete_ref.certified.quantities.curves.routes import (
    lebesgue_curve,
    power_curve,
    tail_curve,
    worst_case_curve,
)
from fekete_ref.certified.quantities.paper import bounds
from fekete_ref.certified.quantities.paper.formulas import formula
from fekete_ref.verification.claim import Bound, Comparison, Hypothesis
from fekete_ref.verification.scope import Instance


class NodeSet:
    """Each method encloses a supremum over the whole interval, at the working precision."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.n, self.gamma = instance, instance.n, instance.gamma
        ends = instance.a, instance.b
        nodes = points(
            instance.n, gamma=instance.gamma, interval=ends, family=instance.family, digits=10
        )
        self.axis = single_axis(nodes)[0]
        self._known: dict[tuple[object, int], arb] = {}

    def _maximum(self, name: object, curve: Callable[[], Curve], grid: int | None = None) -> arb:
        key = (name, grid), current_bits()
        if key not in self._known:
            self._known[key] = arb(curve().maximum(grid).value)
        return self._known[key]

    def rival(self, family: str) -> "NodeSet":
        """As many nodes of another family."""
        return node_set(replace(self.instance, family=family))

    def power(self, grid: int | None = None) -> arb:
        """The worst-case error of s_f for ‖f‖ ≤ 1; with `grid`, on that many points only."""
        return self._maximum("power", lambda: power_curve(self.axis), grid)

    def lebesgue(self, kind: str = "basis") -> arb:
        """The Lebesgue constant of "basis" (Λ_φ), "polynomial" or "kernel" interpolation."""
        return self._maximum(("lebesgue", kind), lambda: lebesgue_curve(self.axis, kind))

    def tail(self) -> arb:
        """Of (Σ_(ℓ≥n) φ_ℓ²)^½."""
        return self._maximum("tail", lambda: tail_curve(self.axis))

    def node_product(self) -> arb:
        """Of |∏(x − x_k)|."""
        return self._maximum("product", lambda: bounds.node_product_curve(self.axis, formula("w")))

    def worst_case(self, space: Subspace | None = None) -> arb:
        """The worst-case error of s_f^φ on the unit ball of H_K, or of a subspace."""
        return self._maximum(("worst", space), lambda: worst_case_curve(self.axis, space))

    def power_in(self, space: Subspace) -> arb:
        """The worst-case error of the interpolant of the kernel of `space`, on its unit ball."""
        return self._maximum(("power", space), lambda: direct_power(self.axis, space))

    def error(self, function: Formula) -> arb:
        """Of |f − s_f|, for an f that is defined everywhere."""
        axis = self.axis
        return self._maximum(function, lambda: error_curve(axis, function, "kernel"))

    def error_at(self, function: Formula, x: fmpq) -> arb:
        """|f(x) − s_f(x)|, which is a lower bound for the supremum."""
        return arb(error_curve(self.axis, function, "kernel").values([x])[0])

    def value(self, side: Formula, **others: Real) -> Real:
        """A side of a bound, whose variables are n, eps2, c, `QUANTITIES` and `others`."""
        names = side.variables() & QUANTITIES.keys()
        measured = {name: QUANTITIES[name][1](self) for name in names}
        return side.at({**bounds.parameters(self.axis), **measured, **others})


node_set = lru_cache(maxsize=64)(NodeSet)

# The suprema that a bound may name, with the label of each in a comparison.
QUANTITIES: dict[str, tuple[str, Callable[[NodeSet], arb]]] = {
    "P": ("sup P", NodeSet.power),
    "E": ("the worst case of s_f^φ", NodeSet.worst_case),
    "T": ("T", NodeSet.tail),
    "Lambda": ("Λ_φ", NodeSet.lebesgue),
    "w": ("sup ∏|x − x_k|", NodeSet.node_product),
}

# What a bound may need.
GAUSSIAN = "the kernel is the Gaussian"
FEKETE = "the nodes are the approximate Fekete points"
CHEBYSHEV = "the nodes are the Chebyshev nodes"
THRESHOLD = "n ≥ 2ε²c²"
INCREASING = "α never falls"


def hypotheses(nodes: NodeSet, bound: Bound) -> Iterator[Hypothesis]:
    """What the bound needs of the nodes, decided exactly. Every sweep has the Gaussian kernel."""
    for need, family in ((FEKETE, "fekete"), (CHEBYSHEV, "chebyshev")):
        if need in bound.needs:
            yield Hypothesis(need, nodes.instance.family == family)
    if THRESHOLD in bound.needs:
        yield Hypothesis(THRESHOLD, nodes.n >= 2 * nodes.gamma * nodes.instance.reach**2)


def both_sides(nodes: NodeSet, *, bound: Bound) -> Iterator[Comparison | Hypothesis]:
    """The comparison of a bound whose left side is one of `QUANTITIES`."""
    yield from hypotheses(nodes, bound)
    label = QUANTITIES[bound.left.name][0]
    yield Comparison(label, nodes.value(bound.left), "≤", nodes.value(bound.right))
