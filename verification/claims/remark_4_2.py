"""Remark 4.2: the points tend to the Gauss–Lobatto nodes as ε → 0, which the paper leaves open.

They do so at the rate ε². At ε = 0 the energy is still convex, though not strictly.
docs/errata.md has the proof in full.
"""

from collections.abc import Iterator, Mapping

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.reals import Real, norm
from fekete_ref.certified.quantities.paper.formulas import formula
from fekete_ref.verification.chain import assumed, concluded
from fekete_ref.verification.claim import (
    MISPRINT,
    Bound,
    Claim,
    Comparison,
    Derivation,
    Hypothesis,
    Step,
    Sweep,
    Twin,
)
from fekete_ref.verification.claims.equation_4_6 import EnergyTerm, node_term, pair_term
from fekete_ref.verification.claims.proposition_4_1 import convex_pairs
from fekete_ref.verification.measured import FEKETE, GAUSSIAN, NodeSet
from fekete_ref.verification.scope import Grid, Instance, Scope, fekete_points
from fekete_ref.verification.symbolic import expression, variable

# length is b − a. The rate holds for an n above the threshold.
_THRESHOLD, _ENOUGH_NODES = formula("1 + 2*eps2*c*length"), "n > 1 + 2ε²c(b − a)"
_NEEDS = GAUSSIAN, FEKETE, _ENOUGH_NODES
_RATE = Bound(formula("distance"), formula("eps2*length^2*c*sqrt(n - 2)/4"), _NEEDS)


def _limit(used: Mapping[str, Bound], size: str = "c") -> Iterator[Step | Hypothesis]:
    from sympy import limit

    proved, reach = used["flat-limit-rate"], expression(formula(size))
    yield Hypothesis("flat-limit-rate bounds the distance", proved.left == formula("distance"))
    yield Hypothesis("for the points, above a threshold on n", set(proved.needs) <= set(_NEEDS))
    threshold, rate = (
        limit(expression(side, c=reach, length=reach * variable("ratio")), variable("eps"), 0)
        for side in (_THRESHOLD, proved.right)
    )
    yield Step("that threshold falls below 2", threshold, "<", 2)
    yield Step("and the bound tends to 0", rate, "=", 0)


def _strong_convexity(bound: Bound, field: EnergyTerm = node_term) -> Iterator[Step | Hypothesis]:
    from sympy import Symbol, sqrt, symbols

    yield from assumed(bound, *_NEEDS)
    (p, q, c, spare), x = symbols("p q c spare", positive=True), Symbol("x", real=True)
    # A node lies p from another, or from one end.
    length, (slope, bend) = p + q, (pair_term(p).diff(p, order) for order in (1, 2))
    push, pull, modulus = 1 / length, field(c).diff(c), 8 / length**2
    yield Step("each other node pushes an outer one out by 1/(b − a) or more", push, "≤", -slope)
    yield Step("the field's slope is x/c times its slope at c", field(x).diff(x), "=", x / c * pull)
    n = expression(_THRESHOLD, length=length) + spare
    yield Step("so the outer nodes are the ends", pull, "<", (n - 1) * push)
    yield from convex_pairs()
    yield Step("the field is convex", 0, "≤", field(x).diff(x, 2))
    yield Step(
        "the two ends give an inner node a curvature of 8/(b − a)² or more",
        modulus,
        "≤",
        bend + bend.subs(p, q),
    )
    inner = Symbol("inner", integer=True, nonnegative=True)
    yield from concluded(
        "the norm of the field's gradient, over that curvature, is at most the bound",
        bound,
        at_most={"distance": pull * sqrt(inner) / modulus},
        length=length,
        n=inner + 2,
    )


def _with_small_widths(scope: Scope) -> list[Grid]:
    small = [(Instance(n, fmpq(1, 10**k)),) for k in (2, 6) for n in (2, 3, 4, 5, 10, 20, 40)]
    return fekete_points(scope) + ([] if scope.own else small)


def _rate(nodes: NodeSet, *, bound: Bound) -> Iterator[Comparison | Hypothesis]:
    length = nodes.instance.b - nodes.instance.a
    yield Hypothesis(_ENOUGH_NODES, nodes.n > nodes.value(_THRESHOLD, length=length))
    pairs = zip(
        *(side.axis.locate().points for side in (nodes, nodes.rival("lobatto"))), strict=True
    )
    moved = [x - y for x, y in pairs if isinstance(x - y, arb) or x != y]
    distance: Real = norm(map(arb, moved)) if moved else fmpq(0)
    yield Comparison("the distance", distance, "≤", nodes.value(bound.right, length=length))


CLAIMS = (
    Claim(
        "remark-4.2",
        title="As ε → 0 the points tend to the Gauss–Lobatto nodes",
        statement="As ε → 0 the points tend to the Fekete points of polynomial interpolation. "
        "The paper expects this; flat-limit-rate gives the rate.",
        hypotheses="n ≥ 2, and a fixed interval.",
        recorded="proved",
        check=Derivation(_limit),
        method="The limit of the bound, for a fixed n.",
        uses=("flat-limit-rate",),
        twins=(Twin("an interval that grows like 1/ε", size="1/eps"),),
    ),
    Claim(
        "flat-limit-rate",
        title="The limit in Remark 4.2 is reached at the rate ε²",
        statement="Beyond the paper: the Euclidean distance from the points to the Gauss–Lobatto "
        "nodes is at most ε²(b − a)²·c·√(n − 2)/4.",
        hypotheses="n > 1 + 2ε²c(b − a).",
        recorded="proved",
        check=Derivation(_strong_convexity),
        method="The other nodes push both outer ones to the ends. With the ends fixed, I is "
        "strongly convex, and at the Gauss–Lobatto nodes its gradient is that of the field alone.",
        given="The minimiser of an m-strongly convex function lies within ‖∇I(x)‖/m of any x. At "
        "ε = 0 the Gauss–Lobatto nodes minimise I (Stieltjes).",
        uses=("proposition-4.1",),
        bound=_RATE,
        margins=Sweep(
            _rate,
            _with_small_widths,
            method="Both node sets are enclosed. Nodes that are proved to be equal rationals "
            "cancel exactly.",
        ),
        twins=(
            Twin("a hundredth of the bound", bound=_RATE.times("1/100")),
            Twin("a field that outlasts ε", field=lambda x: node_term(x) + x**2),
        ),
    ),
    Claim(
        "slip-flat-convexity",
        title="At ε = 0 the energy is still convex",
        slip=MISPRINT,
        statement="Remark 4.2: at ε = 0 the energy is no longer convex.",
        hypotheses="Ordered nodes.",
        recorded="refuted",
        check=Derivation(convex_pairs, disproves=True),
        method="At ε = 0 only the pairs are left, and each is convex. This holds for every n.",
        given="A positive-semidefinite Hessian on a convex set means convexity.",
        correction="It is convex, but not strictly: a shift of all nodes leaves it unchanged.",
        uses=("equation-4.6",),
        twins=(
            Twin(
                "pairs that attract, whose energy is not convex", pair=lambda gap: -pair_term(gap)
            ),
        ),
    ),
)
