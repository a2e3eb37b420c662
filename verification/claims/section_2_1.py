"""The interpolant has the least norm, and the least worst-case error, which is the power function.

P(x)² = K(x, x) − kᵀK⁻¹k is also a ratio of Gram determinants, which Section 2.1 prints without
the square.
"""

from collections.abc import Iterator

from flint import arb, arb_mat

from fekete_ref.certified.quantities.paper.formulas import formula
from fekete_ref.verification.claim import (
    MISPRINT,
    Bound,
    Claim,
    Comparison,
    Derivation,
    Step,
    Symbolic,
    Twin,
    counterexample,
)
from fekete_ref.verification.symbolic import expression, variable

_BLOCKS = (
    "The Gram matrix and the vectors are symbols that do not commute, so each step holds for "
    "every n."
)


def _blocks() -> tuple[Symbolic, ...]:
    from sympy import Symbol, symbols

    return Symbol("kappa", positive=True), *symbols("K k kT u uT", commutative=False)


def _least_norm(nugget: int = 0) -> Iterator[Step]:
    from sympy import symbols

    gram, y, y_t = symbols("K y yT", commutative=False)
    square, inverse = variable("square"), (gram + nugget) ** -1
    c, c_t = inverse * y, y_t * inverse
    yield Step("s_f = Σ c_k K(·, x_k) takes the values y", gram * c, "=", y)
    # Any g with the values y has ⟨g, s_f⟩ = cᵀy, by the reproducing property.
    own = c_t * gram * c
    distance = square - c_t * y - y_t * c + own
    yield Step(
        "‖g‖² = ‖s_f‖² + ‖g − s_f‖² for any g with those values", square, "=", own + distance
    )


def _square(sign: int) -> Symbolic:
    """P² as (2.4) has it, for `sign` = −1."""
    diagonal, gram, k, k_t, _, _ = _blocks()
    return diagonal + sign * k_t * gram**-1 * k


def _forms(bound: Bound, sign: int = -1) -> Iterator[Step]:
    from sympy import Symbol, sqrt

    diagonal, gram, k, k_t, u, u_t = _blocks()
    cardinal, cardinal_t, square = gram**-1 * k, k_t * gram**-1, _square(sign)
    # r = K(·, x) − Σ u_j K(·, x_j) represents the error of the rule with the weights u.
    norm = diagonal - u_t * k - k_t * u + u_t * gram * u
    excess = (u_t - cardinal_t) * gram * (u - cardinal)
    yield Step("‖r‖² = P² + (u − K⁻¹k)ᵀK(u − K⁻¹k) for any weights u", norm, "=", square + excess)
    yield Step("for u = K⁻¹k, r vanishes at the nodes, so s_r = 0", gram * cardinal, "=", k)
    yield Step(
        "r(x) = P², so f = r attains the bound",
        diagonal - k_t * cardinal,
        "=",
        norm.subs({u: cardinal, u_t: cardinal_t}),
    )
    other = sqrt(variable("P") ** 2 + Symbol("excess", nonnegative=True))
    left, right = (expression(side, E=other) for side in (bound.left, bound.right))
    yield Step("K is positive definite, so other weights do no better", left, "≤", right, True)


def _schur(sign: int = -1) -> Iterator[Step]:
    from sympy import Matrix

    diagonal, gram, k, k_t, _, _ = _blocks()
    square = _square(sign)
    product = Matrix([[1, 0], [k_t * gram**-1, 1]]) * Matrix([[gram, k], [0, square]])
    bordered = Matrix([[gram, k], [k_t, diagonal]])
    for row, column in ((0, 0), (0, 1), (1, 0), (1, 1)):
        yield Step(
            f"block ({row + 1}, {column + 1})", product[row, column], "=", bordered[row, column]
        )


def _as_printed(power: int = 1) -> Iterator[Comparison]:
    k = arb(-1).exp()
    ratio = arb_mat([[1, k], [k, 1]]).det()
    yield Comparison(
        "P(1) and the ratio, for the one node 0 and ε = 1", (1 - k * k).sqrt() ** power, "=", ratio
    )


# E is the worst case of any other weights on the values, such as those of s_f^φ.
_OPTIMAL = Bound(formula("P"), formula("E"))

CLAIMS = (
    Claim(
        "equation-2.1",
        title="The kernel interpolant has the least norm",
        statement="(2.1) and (2.2): s_f = kᵀK⁻¹y is the one interpolant of least norm, so ‖s_f‖ ≤ "
        "‖f‖.",
        hypotheses="A positive-definite kernel, distinct nodes, and f in H_K.",
        recorded="proved",
        check=Derivation(_least_norm),
        method=f"Pythagoras' theorem. {_BLOCKS}",
        given="The reproducing property, which defines H_K.",
        twins=(Twin("the coefficients (K + 1)⁻¹y", nugget=1),),
    ),
    Claim(
        "equation-2.4",
        title="The power function is the least worst-case error",
        statement="(2.3) and (2.4): |f(x) − s_f(x)| ≤ ‖f‖·P(x), some f attains this, and "
        "P² = K(x, x) − kᵀK⁻¹k. No other weights on the values of f have a smaller worst case.",
        hypotheses="A positive-definite kernel, distinct nodes, and f in H_K.",
        recorded="proved",
        check=Derivation(_forms),
        method="The error of a rule with weights u is ⟨f, r⟩, with r = K(·, x) − Σ u_j K(·, "
        f"x_j). {_BLOCKS}",
        given="The reproducing property and the Cauchy–Schwarz inequality.",
        bound=_OPTIMAL,
        twins=(
            Twin("P² = K(x, x) + kᵀK⁻¹k", sign=1),
            Twin("half the worst case of other weights", bound=_OPTIMAL.times("1/2")),
        ),
    ),
    Claim(
        "slip-power-determinant",
        title="The ratio of determinants is P², not P",
        slip=MISPRINT,
        statement="Section 2.1: P(x) is the Gram determinant with x added, over the one without.",
        hypotheses="A positive-definite kernel and distinct nodes.",
        recorded="refuted",
        check=counterexample(_as_printed),
        method="Both sides for one node.",
        correction="That ratio is P(x)².",
        repair="power-determinant",
        twins=(Twin("P² for P", power=2),),
    ),
    Claim(
        "power-determinant",
        title="Its square is a ratio of Gram determinants",
        statement="P(x)² is the Gram determinant with x added, over the one without. So P-greedy "
        "(2.9) maximises that determinant.",
        hypotheses="A positive-definite kernel and distinct nodes.",
        recorded="proved",
        check=Derivation(_schur),
        method=f"The larger Gram matrix is [1, 0; kᵀK⁻¹, 1] times [K, k; 0, P²]. {_BLOCKS}",
        given="The determinant of a product, and of a block triangular matrix.",
        uses=("equation-2.4",),
        twins=(Twin("the ratio K(x, x) + kᵀK⁻¹k", sign=1),),
    ),
)
