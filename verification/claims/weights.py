"""The weights α and the functions on which Theorems 3.5 and 4.5 are tried.

Indices start at 0, as in Section 4. So α_n here is the α_(n+1) of Section 3. In a bound, the
suffix _alpha marks a worst case over the unit ball of H_K^α.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.exact import exact_text
from fekete_ref.certified.arithmetic.reals import bounds, simplest_between
from fekete_ref.certified.formulas.parser import parse
from fekete_ref.certified.kernels.subspace import Subspace
from fekete_ref.verification.chain import chained
from fekete_ref.verification.claim import (
    Bound,
    Comparison,
    Exemption,
    Hypothesis,
    Item,
    Step,
    Sweep,
)
from fekete_ref.verification.measured import NodeSet, hypotheses
from fekete_ref.verification.scope import Grid, Scope, fekete_points, section_5

HYPOTHESES = (
    "The nodes are approximate Fekete points; α is increasing and divergent, and starts at 1 or "
    "more; f is in H_K^α."
)
_STEEPEST = 12  # Geometric weights to try for a counterexample, each the square of the last.
# The power function of K^α has only the slow, direct route.
_LARGEST_DIRECT = 6


def alpha(space: Subspace, degree: int) -> arb:
    """The weight α_ℓ at ℓ = `degree`, which is also the norm of φ_ℓ in the subspace."""
    return arb(space.alpha_squared(degree)).sqrt()


def _weights(nodes: NodeSet, steepest: int) -> Iterator[tuple[str, Subspace]]:
    """The paper's example where it increases, then ever steeper geometric sequences."""
    gaussian, one = nodes.axis.gaussian, fmpq(1)
    if 2 * nodes.gamma > 1:
        yield "the paper's α", Subspace(gaussian, one, 2 * nodes.gamma, 1)
    for step in range(steepest):
        name = f"α_ℓ = 10^({2 << step}ℓ)" if step else "α_ℓ = 100^ℓ"
        yield name, Subspace(gaussian, one, fmpq(10) ** (4 << step), 0)


def witnesses(scope: Scope) -> list[Grid]:
    """Where to look for a counterexample: the user's own range, or three of the paper's sets."""
    return fekete_points(scope) if scope.own else section_5(1, [2]) + section_5(2, [10, 20])


def _off_the_nodes(nodes: NodeSet) -> fmpq:
    """0 if it will do, and otherwise a simple rational well away from the nodes."""
    instance, enclosed = nodes.instance, nodes.axis.locate()
    if instance.a <= 0 <= instance.b and enclosed.index(fmpq(0)) is None:
        return fmpq(0)
    if nodes.n == 1:
        return instance.a if enclosed.index(instance.a) is None else instance.b
    middle = nodes.n // 2
    low, high = bounds(enclosed.points[middle - 1])[1], bounds(enclosed.points[middle])[0]
    return simplest_between((4 * low + 3 * high) / 7, (3 * low + 4 * high) / 7)


def refutation(nodes: NodeSet, *, bound: Bound, shift: int = 0) -> Iterator[Item]:
    """The error of a basis function, against the bound for the first weights that it breaks.

    With a `shift` of 1 the bound has α_(n−1) for α_n.
    """
    yield from hypotheses(nodes, bound)
    # φ_0 = K(·, 0), which s_f reproduces if 0 is a node.
    degree = int(nodes.axis.locate().index(fmpq(0)) is not None)
    if degree == nodes.n:
        yield Exemption("with the one node 0, s_f is s_f^φ, for which the bound holds")
        return
    text = ("exp(-g*x^2)", "sqrt(2*g)*x*exp(-g*x^2)")[degree]
    x = _off_the_nodes(nodes)
    error = nodes.error_at(parse(text, ["x", "g"]).with_numbers({"g": nodes.gamma}), x)

    def allowed(space: Subspace) -> arb:
        return alpha(space, degree) * nodes.value(bound.right, alpha=alpha(space, nodes.n - shift))

    for name, space in _weights(nodes, _STEEPEST):  # noqa: B007
        if error > allowed(space):
            break
    yield Hypothesis("α_0 ≥ 1", space.first >= 1)
    # α_(ℓ+1)²/α_ℓ² = ratio·(ℓ + 1)^power.
    yield Hypothesis("α increases strictly and diverges", space.ratio > 1 and space.power >= 0)
    remark = ", with α_(n−1) in the bound" * shift
    label = f"|f − s_f|({exact_text(x)}) for f = φ_{degree} and {name}{remark}"
    yield Comparison(label, error, "≤", allowed(space))


def repair(bound: Bound, used: Mapping[str, Bound]) -> Iterator[Step | Hypothesis]:
    """The bound for s_f^φ from the `used` ones, and then for s_f^α, by equation-2.4 in H_K^α."""
    links = dict(used)
    optimal = links.pop("equation-2.4").renamed(P="P_alpha", E="E_alpha")
    yield from chained(bound, links)
    both = {"equation-2.4": optimal, "the bound for s_f^φ": bound}
    yield from chained(replace(bound, left=optimal.left), both)


def repaired(nodes: NodeSet, *, bound: Bound) -> Iterator[Item]:
    """The worst cases on the unit ball of H_K^α, against the bound."""
    yield from hypotheses(nodes, bound)
    for name, space in _weights(nodes, 1):
        allowed = nodes.value(bound.right, alpha=alpha(space, nodes.n))
        yield Comparison(f"s_f^φ with {name}", nodes.worst_case(space), "≤", allowed)
        if nodes.n <= _LARGEST_DIRECT:
            yield Comparison(f"s_f^α with {name}", nodes.power_in(space), "≤", allowed)


MARGINS = Sweep(
    repaired,
    method="For the Gaussian kernel, with α_ℓ = 100^ℓ and, if 2ε² > 1, the paper's α. The "
    "worst case of s_f^φ over the unit ball of H_K^α is enclosed over the interval. "
    "That of s_f^α is no larger, by equation-2.4 for K^α, and is also enclosed for "
    f"n ≤ {_LARGEST_DIRECT}.",
)
