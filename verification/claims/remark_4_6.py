"""Remark 4.6: u_k^φ is a damped Lagrange polynomial (4.11), so Λ_φ and Λ_pol are comparable."""

from collections.abc import Iterator

from flint import arb

from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.quantities.paper import formulas
from fekete_ref.certified.quantities.paper.formulas import formula
from fekete_ref.verification.claim import Claim, Comparison, Derivation, Step, Sweep, Symbolic, Twin
from fekete_ref.verification.claims.equation_4_3 import phi
from fekete_ref.verification.measured import NodeSet
from fekete_ref.verification.scope import any_nodes
from fekete_ref.verification.symbolic import expression, variable

_EXPONENT = formulas.REMARK_4_6_EXPONENT


def _damping(x: Symbolic, own: Symbolic, sign: int = -1) -> Symbolic:
    """u_k^φ(x)/l_k(x), where x_k is `own`."""
    from sympy import exp

    return exp(variable("eps2") * (own**2 + sign * x**2))


def _lagrange(sign: int = -1) -> Iterator[Step]:
    from sympy import Symbol, exp, factorial, sqrt, symbols

    (x, own), (eps, gap) = symbols("x xk", real=True), symbols("eps gap", positive=True)
    degree, damping = Symbol("l", integer=True, nonnegative=True), _damping(x, own, sign)
    weight = exp(eps**2 * own**2) * sqrt(factorial(degree) / (2 * eps**2) ** degree)
    yield Step(
        "each of its n terms is a multiple of a φ_ℓ",
        damping * x**degree,
        "=",
        weight * phi(degree, eps, x),
    )
    yield Step("the exponentials give 1 at x_k", damping.subs(x, own), "=", 1)
    for side, other in (("right", own + gap), ("left", own - gap)):
        factor = (x - other) / (own - other)
        yield Step(f"the factor of a node to the {side} is 1 at x_k", factor.subs(x, own), "=", 1)
        yield Step(f"and 0 at that {side} node", factor.subs(x, other), "=", 0)


def _constants(upper: Formula = _EXPONENT, lower: Formula = _EXPONENT) -> Iterator[Step]:
    from sympy import log, symbols

    (x, own), c = symbols("x xk", nonnegative=True), variable("c")
    damping = _damping(x, own)
    yield Step("u_k^φ/l_k is even in x", _damping(-x, own), "=", damping)
    yield Step("and in x_k", _damping(x, -own), "=", damping)
    yield Step("and in both", _damping(-x, -own), "=", damping)
    yield Step("it grows with |x_k|", 0, "≤", damping.diff(own))
    yield Step("and falls with |x|", damping.diff(x), "≤", 0)
    yield Step("so it is at most C₂", log(_damping(0, c)), "≤", expression(upper))
    yield Step("and at least C₁", -expression(lower), "≤", log(_damping(c, 0)))


def _compare(
    nodes: NodeSet, *, upper: Formula = _EXPONENT, lower: Formula = _EXPONENT
) -> Iterator[Comparison]:
    basis, polynomial = nodes.lebesgue(), nodes.lebesgue("polynomial")
    yield Comparison("the lower bound", polynomial / arb(nodes.value(lower)).exp(), "≤", basis)
    a, b, exponent = nodes.instance.a, nodes.instance.b, nodes.value(upper)
    # Σ|l_k| = 1 between the nodes ±b, so Λ_φ = sup exp(ε²(b² − x²)) by (4.11).
    at_ends = nodes.n == 2 and nodes.axis.locate().pinned == (True, True) and a == -b
    tied = at_ends and exponent == nodes.gamma * b**2
    yield Comparison("the upper bound", basis, "≤", arb(exponent).exp() * polynomial, tied)


CLAIMS = (
    Claim(
        "equation-4.11",
        title="The cardinal functions are damped Lagrange polynomials",
        statement="u_k^φ(x) = exp(ε²x_k²)·exp(−ε²x²)·l_k(x), with l_k the Lagrange polynomial.",
        hypotheses="ε > 0, and n distinct nodes.",
        recorded="proved",
        check=Derivation(_lagrange),
        method="A general term shows that the right side is in the span of the first n basis "
        "functions, and a general factor that it has the right values. Φ is invertible, so "
        "no other member of the span has them.",
        uses=("equation-4.6",),
        twins=(Twin("exp(ε²x²) for exp(−ε²x²)", sign=1),),
    ),
    Claim(
        "remark-4.6",
        title="The Lebesgue constant is like that of polynomials",
        statement="C₁Λ_pol ≤ Λ_φ ≤ C₂Λ_pol. The paper names no constants; C₁, C₂ = exp(∓ε²c²) "
        "serve.",
        hypotheses="Any distinct nodes in the interval.",
        recorded="proved",
        check=Derivation(_constants),
        method="Each term |u_k^φ(x)| of one sum lies between C₁ and C₂ times the term |l_k(x)| of "
        "the other.",
        uses=("equation-4.11",),
        margins=Sweep(
            _compare,
            any_nodes,
            method="Both Lebesgue constants are enclosed as suprema over the interval. For the two "
            "nodes ±c the upper bound is an equality, which (4.11) gives exactly, and the "
            "enclosures must agree.",
        ),
        twins=(
            Twin("C₂ = exp(0.999·ε²c²)", upper=formula("0.999") * _EXPONENT),
            Twin("C₁ = exp(ε²c²)", lower=-_EXPONENT),
        ),
    ),
)
