"""Φ is a scaled Vandermonde matrix, so the points maximise W (4.6), or minimise I = −log W.

Section 4.1 misdescribes the scaling and the two terms of I, but its formulas for det Φ, W and I
are right.
"""

from collections.abc import Callable, Iterator

from flint import arb, fmpq

from fekete_ref.certified.kernels.expansion import GaussianExpansion
from fekete_ref.certified.nodes.energy import energy
from fekete_ref.verification.claim import (
    MISPRINT,
    Claim,
    Comparison,
    Derivation,
    Step,
    Symbolic,
    Twin,
    counterexample,
)
from fekete_ref.verification.claims.equation_4_3 import phi
from fekete_ref.verification.symbolic import variable

# A term of the energy, as a function of one SymPy expression.
EnergyTerm = Callable[[Symbolic], Symbolic]


def node_term(x: Symbolic) -> Symbolic:
    """Q(x) = ε²x², the field in the energy."""
    return variable("eps") ** 2 * x**2


def pair_term(gap: Symbolic) -> Symbolic:
    """N = log(1/gap), for two nodes that lie `gap` apart."""
    from sympy import log

    return -log(gap)


def _factorisation(field: EnergyTerm = node_term, pair: EnergyTerm = pair_term) -> Iterator[Step]:
    from sympy import Symbol, exp, factorial, log, sqrt, symbols

    eps, gap, w = symbols("eps gap w", positive=True)
    degree, (x, first) = Symbol("l", integer=True, nonnegative=True), symbols("x x1", real=True)
    row, column = exp(-(eps**2) * x**2), sqrt((2 * eps**2) ** degree / factorial(degree))
    yield Step(
        "Φ_kℓ = exp(−ε²x_k²)·V_kℓ·√((2ε²)^ℓ/ℓ!)", phi(degree, eps, x), "=", row * x**degree * column
    )
    yield Step(
        "a column of V, less x₁ times the one before, is (x_k − x₁)·x_k^ℓ",
        x ** (degree + 1) - first * x**degree,
        "=",
        (x - first) * x**degree,
    )
    yield Step("a node adds ε²x² to −log W", -log(w * row), "=", -log(w) + field(x))
    yield Step("a pair adds log(1/|x_i − x_j|)", -log(w * gap), "=", -log(w) + pair(gap))


def _row_scaling(degree: int = 0) -> Iterator[Comparison]:
    """The printed scale of the first row has the root of this degree."""
    x = fmpq(1, 2)
    damping = arb(-x * x).exp()
    yield Comparison(
        "the second entry of the first row, for x₁ = 1/2, ε = 1",
        GaussianExpansion(fmpq(1)).scales(2)[1] * x * damping,
        "=",
        (arb(2) ** degree / arb.fac_ui(degree)).sqrt() * x * damping,
    )


def _energy_terms(
    power: int = 1, pair: Callable[[arb], arb] = lambda x: 1 / x.log()
) -> Iterator[Comparison]:
    x = fmpq(1, 2)
    yield Comparison(
        "−log W and Q, for the one node 1/2, ε = 1", energy([x], fmpq(1)), "=", x**power
    )
    yield Comparison(
        "log(1/|x|) and N, at x = 1/2", energy([fmpq(0), x], fmpq(0)), "=", pair(arb(x))
    )


CLAIMS = (
    Claim(
        "equation-4.6",
        title="The determinant as a weighted Vandermonde product",
        statement="|det Φ| = (∏ (2ε²)^ℓ/ℓ!)^½·W, with W = exp(−ε² Σ x_k²)·∏|x_i − x_j|, and −log "
        "W = Σ ε²x_k² + Σ log(1/|x_i − x_j|).",
        hypotheses="ε > 0, and n distinct nodes.",
        recorded="proved",
        check=Derivation(_factorisation),
        method="A general entry of Φ; the step that takes the Vandermonde determinant of n nodes "
        "to that of n − 1; and a general factor of W.",
        given="How a determinant behaves under row and column operations.",
        twins=(
            Twin("the field 2ε²x²", field=lambda x: 2 * node_term(x)),
            Twin("pairs that attract", pair=lambda gap: -pair_term(gap)),
        ),
    ),
    Claim(
        "slip-row-scaling",
        title="One factor scales the columns, not the rows",
        slip=MISPRINT,
        statement="Section 4.1: row k of Φ is row k of the Vandermonde matrix, times "
        "√((2ε²)^(k−1)/(k − 1)!)·exp(−ε²x_k²).",
        hypotheses="ε > 0.",
        recorded="refuted",
        check=counterexample(_row_scaling),
        method="One entry, for n = 2.",
        correction="The exponentials scale the rows, and the roots scale the columns. The "
        "determinant is as printed.",
        repair="equation-4.6",
        twins=(Twin("the root of the entry's column", degree=1),),
    ),
    Claim(
        "slip-energy-terms",
        title="The energy's terms are ε²x² and log(1/|x|)",
        slip=MISPRINT,
        statement="Section 4.1: the terms of the energy are Q(x) = ε²x and N(x) = 1/log|x|.",
        hypotheses="ε > 0.",
        recorded="refuted",
        check=counterexample(_energy_terms),
        method="One value of each.",
        correction="Q(x) = ε²x² and N(x) = log(1/|x|), as in the proof of Proposition 4.1.",
        repair="equation-4.6",
        twins=(Twin("Q = ε²x² and N = log(1/|x|)", power=2, pair=lambda x: (1 / x).log()),),
    ),
)
