"""Beyond the paper: how small sup P can be for any n nodes. docs/best-nodes.md has the proofs.

h is half the length of the interval, and S is Σ|K⁻¹_jk| at n + 1 probes.
"""

from collections.abc import Generator, Iterator, Mapping
from dataclasses import replace

from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.nodes.families import Lobatto
from fekete_ref.certified.quantities.lower_bound import bound_from
from fekete_ref.certified.quantities.paper.formulas import formula
from fekete_ref.verification.chain import assumed, chained, concluded
from fekete_ref.verification.claim import (
    Bound,
    Claim,
    Comparison,
    Derivation,
    Hypothesis,
    Step,
    Sweep,
    Symbolic,
    Twin,
)
from fekete_ref.verification.claims.equation_4_3 import phi
from fekete_ref.verification.measured import CHEBYSHEV, GAUSSIAN, NodeSet, hypotheses
from fekete_ref.verification.scope import Grid, Scope, sampled
from fekete_ref.verification.symbolic import expression, variable

_ORDER = formula("sqrt((eps2*h^2/2)^n/factorial(n))")
_PROBES = Bound(formula("1/sqrt(S)"), formula("P"))
_BELOW = Bound(formula("exp(-7*eps2*h^2/4)") * _ORDER, formula("P"), (GAUSSIAN,))
_ABOVE = Bound(formula("P"), formula("2") * _ORDER, (GAUSSIAN, CHEBYSHEV))


def _at_probes(bound: Bound) -> Iterator[Step | Hypothesis]:
    from sympy import Symbol, sqrt

    entry, first, second = (Symbol(name, real=True) for name in ("entry", "first", "second"))
    slack, largest, total = Symbol("slack", nonnegative=True), variable("v"), variable("S")
    yield Step("each term of vᵀK⁻¹v is at most its size", entry, "≤", abs(entry), True)
    yield Step(
        "the size of a term is the product of the sizes",
        abs(entry * first * second),
        "=",
        abs(entry) * abs(first) * abs(second),
    )
    yield Step(
        "and grows with |v_j|, so ‖f‖² ≤ S·max|v_j|²",
        abs(entry) * abs(first) * abs(second),
        "≤",
        abs(entry) * abs(first) * (abs(second) + slack),
    )
    norm = sqrt(total * largest**2)
    yield from concluded(
        "P ≥ |f|/‖f‖ at the probe of the largest |v_j|", bound, at_least={"P": largest / norm}
    )


def _size(gamma: Symbolic, k: Symbolic) -> Symbolic:
    """t_k."""
    from sympy import factorial

    return factorial(k) * (2 / gamma) ** k


def _series(gamma: Symbolic, j: Symbolic) -> tuple[Symbolic, Symbolic]:
    """Term j and the sum of the exponential series with which two finite sums are compared."""
    from sympy import exp, factorial

    argument = gamma / 2
    return argument**j / factorial(j), exp(argument)


def _chebyshev_norm(gamma: Symbolic, rho: int, weight: int) -> Generator[Step, None, Symbolic]:
    """Returns a bound on ‖exp(−γz²)·T_k‖²/t_k, which for k = 0 is divided by `weight` as well."""
    from sympy import Rational, Symbol, exp, factorial, gammasimp, sqrt

    j, rest = (Symbol(name, integer=True, nonnegative=True) for name in ("j", "rest"))
    z, scale = variable("z"), Rational(1, 4)

    def coefficient(k: Symbolic, j: Symbolic) -> Symbolic:
        """The size of that of z^(k − 2j) in T_k."""
        top = 2 ** (k - 2 * j - 1) * k * factorial(k - j - 1)
        return top / (factorial(j) * factorial(k - 2 * j))

    def squared_norm(k: Symbolic) -> Symbolic:
        return factorial(k) / (2 * gamma) ** k

    def share(k: Symbolic, j: Symbolic) -> Symbolic:
        """ρ_j: term j of the squared norm, over t_k/4 times ((γ/2)ʲ/j!)²."""
        term = coefficient(k, j) ** 2 * squared_norm(k - 2 * j)
        return term / (scale * _size(gamma, k) * _series(gamma, j)[0] ** 2)

    yield Step(
        "exp(−γz²)·zʲ has the squared norm j!/(2γ)ʲ",
        (exp(-gamma * z**2) * z**j / phi(j, sqrt(gamma), z)) ** 2,
        "=",
        squared_norm(j),
    )
    first, second = (gammasimp(share(rest + k, k - 1)).simplify() for k in (1, 2))
    yield Step(f"for k ≥ 1, the norm of T_k has ρ_0 ≤ {rho}", first, "≤", rho)
    yield Step(f"and ρ_1 ≤ {rho}", second, "≤", rho)
    i = j + 1
    k = 2 * (i + 1) + rest
    quotient = (k - 2 * i) * (k - 2 * i - 1) / (k - i - 1) ** 2
    yield Step("ρ_(j+1)/ρ_j for j ≥ 1", gammasimp(share(k, i + 1) / share(k, i)), "=", quotient)
    yield Step(f"is at most 1, so each ρ_j ≤ {rho}", quotient, "≤", 1)
    # A sum of squares is at most the square of the sum.
    each = scale * rho * _series(gamma, j)[1] ** 2
    yield Step(
        "for k = 0, t_0/2 ≤ exp(γ)·t_0/2",
        squared_norm(0) / weight,
        "≤",
        each * _size(gamma, 0),
        by_prover=True,
    )
    return each


def _below(bound: Bound, rho: int = 2) -> Iterator[Step | Hypothesis]:
    from sympy import Symbol, exp, sqrt

    gamma, n, z = variable("eps2") * variable("h") ** 2, variable("n"), variable("z")
    j, k = (Symbol(name, integer=True, nonnegative=True) for name in "jk")

    def ratio(j: Symbolic) -> Symbolic:
        return _size(gamma, k) / _size(gamma, k + j) / _series(gamma, j)[0]

    yield from assumed(bound, GAUSSIAN)
    # In Parseval's identity this is the weight of a_0², and for sup|w| = 1 it bounds the sum.
    parseval = 2
    each = yield from _chebyshev_norm(gamma, rho, parseval)
    yield Step("t_k/t_(k+j) is (γ/2)ʲ/j! at j = 0", ratio(0), "=", 1)
    yield Step("and their quotient", ratio(j + 1) / ratio(j), "=", (j + 1) / (k + j + 1))
    yield Step("falls with j, so Σt_k ≤ exp(γ/2)·t_n", (j + 1) / (k + j + 1), "≤", 1)
    norm = sqrt(parseval * each * _series(gamma, j)[1] * _size(gamma, n))
    envelope = exp(-gamma * z**2)
    yield Step("|f/w| falls with |z|", envelope.diff(z), "≤", 0)
    least = envelope.subs(z, 1) / norm
    yield from concluded("P ≥ |f|/‖f‖ where |w| peaks", bound, at_least={"P": least}, squared=True)


def _both(
    bound: Bound, used: Mapping[str, Bound], least: str = "exp(-7*eps2*h^2/4)"
) -> Iterator[Step | Hypothesis]:
    name, below = "sharper-bound-supremum", used["exact-order-below"]
    product = Bound(formula("w"), formula("2*(h/2)^n"), (CHEBYSHEV,))
    yield from chained(bound, {name: used[name], "the Chebyshev polynomial": product})
    yield Hypothesis(
        "exact-order-below bounds sup P from below, for any nodes",
        below.right == formula("P") and set(below.needs) <= {GAUSSIAN},
    )
    stated = formula(f"{least}*(sqrt(eps2)*h/sqrt(2))^n/sqrt(factorial(n))")
    yield Step("by the stated factor", expression(stated), "=", expression(below.left))


def _sides(nodes: NodeSet, *, bound: Bound) -> Iterator[Comparison | Hypothesis]:
    yield from hypotheses(nodes, bound)
    others: dict[str, Real] = {"h": (nodes.axis.b - nodes.axis.a) / 2}
    if "S" in bound.left.variables():
        probes = replace(nodes.axis, n=nodes.n + 1, family=Lobatto())
        others["S"] = bound_from(probes) ** -2
    left, right = (nodes.value(side, **others) for side in (bound.left, bound.right))
    yield Comparison("sup P" if bound.left.name == "P" else "the lower bound", left, "≤", right)


def _minimax_nodes(scope: Scope) -> list[Grid]:
    return sampled(scope, "minimax")


def _chebyshev_nodes(scope: Scope) -> list[Grid]:
    return sampled(scope, "chebyshev")


CLAIMS = (
    Claim(
        "lower-bound-any-nodes",
        title="A computable error that no n nodes can beat",
        statement="Beyond the paper: any n nodes have sup P ≥ (Σ|K⁻¹_jk|)^(−½), where K is the "
        "Gram matrix of n + 1 probes.",
        hypotheses="A strictly positive-definite kernel, and distinct probes in the interval.",
        recorded="proved",
        check=Derivation(_at_probes),
        method="Some f ≠ 0 in the span of the probes' translates vanishes at the nodes, so "
        "|f| ≤ ‖f‖·P. With v its values at the probes, ‖f‖² = vᵀK⁻¹v.",
        given="n homogeneous linear equations in n + 1 unknowns have a solution that is not 0.",
        uses=("equation-2.4",),
        bound=_PROBES,
        margins=Sweep(
            _sides, _minimax_nodes, method="Gauss–Lobatto probes, against the minimax nodes."
        ),
        twins=(Twin("twice the bound", bound=replace(_PROBES, left=formula("2") * _PROBES.left)),),
    ),
    Claim(
        "exact-order-below",
        title="A closed-form error that no n nodes can beat",
        statement="Beyond the paper: any n nodes have sup P ≥ exp(−7ε²h²/4)·(εh/√2)ⁿ/√n!.",
        hypotheses="ε > 0, on an interval of length 2h.",
        recorded="proved",
        check=Derivation(_below),
        method="Shift and scale to [−1, 1], and write γ = ε²h². With w = ∏(z − x_k) scaled to "
        "sup|w| = 1, f = exp(−γz²)·w vanishes at the nodes. Its norm is bounded through the "
        "Chebyshev coefficients a_k of w: with t_k = k!·(2/γ)ᵏ, each exp(−γz²)·T_k has a squared "
        "norm of at most exp(γ)·t_k/2. For k = 0 half of it does, which is enough, since a_0² has "
        "the weight 2 in Parseval's identity.",
        given="The coefficients of T_k. Parseval's identity for Chebyshev series: 2a_0² + a_1² + "
        "… + a_n² is twice the mean of w(cos θ)². The triangle and Cauchy–Schwarz inequalities. "
        "The exponential series.",
        uses=("equation-2.4", "equation-4.4"),
        bound=_BELOW,
        margins=Sweep(_sides, _minimax_nodes, method="Against the minimax nodes."),
        twins=(
            Twin("three times the bound", bound=replace(_BELOW, left=formula("3") * _BELOW.left)),
        ),
    ),
    Claim(
        "exact-order",
        title="The exact order of the least error of n nodes",
        statement="Beyond the paper: the least sup P of n nodes is (εh/√2)ⁿ/√n! times a factor "
        "between exp(−7ε²h²/4) and 2.",
        hypotheses="ε > 0, on an interval of length 2h.",
        recorded="proved",
        check=Derivation(_both),
        method="The Chebyshev nodes reach the upper bound, and exact-order-below is the lower one. "
        "That the factor tends to 2·exp(−ε²h²/2) is a conjecture, and no part of this claim.",
        given="The monic Chebyshev polynomial of the interval has the supremum 2·(h/2)ⁿ.",
        uses=("sharper-bound-supremum", "exact-order-below"),
        bound=_ABOVE,
        margins=Sweep(_sides, _chebyshev_nodes, method="At the Chebyshev nodes."),
        twins=(
            Twin("1 for 2", bound=_ABOVE.times("1/2")),
            Twin("the upper bound for any nodes", bound=replace(_ABOVE, needs=(GAUSSIAN,))),
            Twin("a factor of at least 3", least="3"),
        ),
    ),
)
