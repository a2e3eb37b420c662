"""Proposition 4.1: the energy is convex on ordered nodes, and has one minimiser."""

from collections.abc import Iterator

from fekete_ref.verification.claim import Claim, Derivation, Step, Symbolic


def pair_form() -> tuple[Symbolic, Symbolic]:
    """vᵀHv for the term −log(y − x) of two nodes x < y, and its closed form."""
    from sympy import Matrix, Symbol, hessian, log, symbols

    (x, y, u, v), gap = symbols("x y u v", real=True), Symbol("gap", positive=True)
    direction = Matrix([u, v])
    form = (direction.T * hessian(-log(y - x), (x, y)) * direction)[0]
    return form.subs(y, x + gap), (u - v) ** 2 / gap**2


def _hessian() -> Iterator[Step]:
    from sympy import Symbol, log, symbols

    (x, y), (eps, gap) = symbols("x y", real=True), symbols("eps gap", positive=True)
    pair, t = -log(y - x), Symbol("t", positive=True)
    bend = log(1 / t).diff(t, 2).subs(t, gap)
    yield Step("N″(x) = 1/x²", bend, "=", 1 / gap**2)
    yield Step(
        "a pair adds N″ to its first diagonal entry", pair.diff(x, 2).subs(y, x + gap), "=", bend
    )
    yield Step("and to its second", pair.diff(y, 2).subs(y, x + gap), "=", bend)
    yield Step("and −N″ off the diagonal", pair.diff(x, y).subs(y, x + gap), "=", -bend)
    yield Step("a node adds 2ε², the excess in (4.8)", (eps**2 * x**2).diff(x, 2), "=", 2 * eps**2)


def _convexity() -> Iterator[Step]:
    from sympy import exp, limit, log, symbols

    (x, v), (eps, gap) = symbols("x v", real=True), symbols("eps gap", positive=True)
    form, square = pair_form()
    yield Step("a pair adds (v_i − v_j)²/(x_i − x_j)² to vᵀ∇²I v", form, "=", square)
    yield Step("which is not negative", 0, "≤", form)
    yield Step("a node adds 2ε²v_k²", (eps**2 * x**2).diff(x, 2) * v**2, "=", 2 * eps**2 * v**2)
    yield Step(
        "a pair's factor of exp(−I) vanishes as the nodes meet",
        limit(exp(log(gap)), gap, 0),
        "=",
        0,
    )


CLAIMS = (
    Claim(
        "equation-4.8",
        statement="∇²I has −1/(x_i − x_j)² off the diagonal. Each diagonal entry exceeds the sum "
        "of the sizes of the others in its row by 2ε².",
        hypotheses="ε > 0, and n distinct nodes.",
        recorded="proved",
        check=Derivation(_hessian),
        method="I is a sum over nodes and pairs, and a general term of each kind is "
        "differentiated.",
    ),
    Claim(
        "proposition-4.1",
        statement="The energy I is convex on ordered nodes, and has exactly one minimiser there.",
        hypotheses="ε > 0, and the interval is closed and bounded.",
        recorded="proved",
        check=Derivation(_convexity),
        method="Summing a general node and a general pair gives vᵀ∇²I v ≥ 2ε²‖v‖² for every n. "
        "exp(−I) extends continuously by 0 to coinciding nodes, so it peaks at distinct ones.",
        given="A continuous function attains its maximum on a compact set. A positive-definite "
        "Hessian on a convex set means strict convexity, hence at most one minimiser.",
    ),
)
