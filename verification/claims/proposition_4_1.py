"""Proposition 4.1: the energy is convex on ordered nodes, and has one minimiser."""

from collections.abc import Iterator

from fekete_ref.verification.claim import MAIN, Claim, Derivation, Step, Twin
from fekete_ref.verification.claims.equation_4_6 import EnergyTerm, node_term, pair_term
from fekete_ref.verification.symbolic import variable


def convex_pairs(pair: EnergyTerm = pair_term) -> Iterator[Step]:
    """The term of two nodes x < y is convex."""
    from sympy import Matrix, hessian, symbols

    (x, y, u, v), gap = symbols("x y u v", real=True), variable("gap")
    direction = Matrix([u, v])
    form = (direction.T * hessian(pair(y - x), (x, y)) * direction)[0].subs(y, x + gap)
    yield Step("a pair adds (v_i − v_j)²/(x_i − x_j)² to vᵀ∇²I v", form, "=", (u - v) ** 2 / gap**2)
    yield Step("which is not negative", 0, "≤", form)


def _hessian(field: EnergyTerm = node_term, pair: EnergyTerm = pair_term) -> Iterator[Step]:
    from sympy import symbols

    (x, y), gap = symbols("x y", real=True), variable("gap")
    first, second, mixed = (
        pair(y - x).diff(*by).subs(y, x + gap) for by in ((x, x), (y, y), (x, y))
    )
    yield Step("a pair adds −1/(x_i − x_j)² off the diagonal", mixed, "=", -1 / gap**2)
    yield Step("and its size to its first diagonal entry", first, "=", abs(mixed))
    yield Step("and to its second", second, "=", abs(mixed))
    yield Step(
        "a node adds 2ε², the excess in (4.8)", field(x).diff(x, 2), "=", 2 * variable("eps2")
    )


def _convexity(field: EnergyTerm = node_term, pair: EnergyTerm = pair_term) -> Iterator[Step]:
    from sympy import Symbol, exp, limit

    x, gap = Symbol("x", real=True), variable("gap")
    yield from convex_pairs(pair)
    yield Step("a node adds a positive multiple of v_k²", 0, "<", field(x).diff(x, 2))
    yield Step(
        "a pair's factor of exp(−I) vanishes as the nodes meet",
        limit(exp(-pair(gap)), gap, 0),
        "=",
        0,
    )


CLAIMS = (
    Claim(
        "equation-4.8",
        title="The energy's Hessian is diagonally dominant",
        statement="∇²I has −1/(x_i − x_j)² off the diagonal. Each diagonal entry exceeds the sum "
        "of the sizes of the others in its row by 2ε².",
        hypotheses="ε > 0, and n distinct nodes.",
        recorded="proved",
        check=Derivation(_hessian),
        method="I is a sum over nodes and pairs, and a general term of each kind is "
        "differentiated.",
        uses=("equation-4.6",),
        twins=(
            Twin("the field −ε²x²", field=lambda x: -node_term(x)),
            Twin("pairs that attract", pair=lambda gap: -pair_term(gap)),
        ),
    ),
    Claim(
        "proposition-4.1",
        title="The points solve a convex problem, and are unique",
        statement="The energy I is convex on ordered nodes, and has exactly one minimiser there.",
        hypotheses="ε > 0, and the interval is closed and bounded.",
        recorded="proved",
        check=Derivation(_convexity),
        method="Summing a general node and a general pair gives vᵀ∇²I v > 0 for every n and v ≠ 0. "
        "exp(−I) extends continuously by 0 to coinciding nodes, so it peaks at distinct ones.",
        given="A continuous function attains its maximum on a compact set. A positive-definite "
        "Hessian on a convex set means strict convexity, hence at most one minimiser.",
        uses=("equation-4.6",),
        twins=(
            Twin("the field −ε²x²", field=lambda x: -node_term(x)),
            Twin("no field, so that a shift changes nothing", field=lambda x: 0 * x),
            Twin("pairs that attract", pair=lambda gap: -pair_term(gap)),
        ),
        group=MAIN,
    ),
)
