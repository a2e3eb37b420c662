"""The example of Section 4.2: for α_ℓ = √(ℓ!·(2ε²)^ℓ), K^α = exp(−ε²(x² + y²))·I₀(2√(xy)).

These weights meet the assumptions of Section 3.3 only if 2ε² ≥ 1.
"""

from collections.abc import Iterator

from flint import fmpq

from fekete_ref.kernels.expansion import GaussianExpansion
from fekete_ref.kernels.subspace import Subspace
from fekete_ref.verification.claim import (
    Claim,
    Comparison,
    Derivation,
    Step,
    Symbolic,
    counterexample,
)
from fekete_ref.verification.claims.equation_4_3 import phi


def _steps() -> Iterator[Step]:
    from sympy import Symbol, exp, factorial, sqrt, symbols

    (eps, r), (x, y) = symbols("eps r", positive=True), symbols("x y", real=True)
    degree = Symbol("l", integer=True, nonnegative=True)

    def square(k: Symbolic) -> Symbolic:
        return factorial(k) * 2**k * eps ** (2 * k)

    def term(product: Symbolic) -> Symbolic:
        return product**degree / factorial(degree) ** 2

    bessel = (2 * sqrt(r) / 2) ** (2 * degree) / factorial(degree) ** 2
    yield Step(
        "term ℓ is exp(−ε²(x² + y²))·(xy)^ℓ/(ℓ!)²",
        phi(degree, eps, x) * phi(degree, eps, y) / square(degree),
        "=",
        exp(-(eps**2) * (x**2 + y**2)) * term(x * y),
    )
    yield Step("for xy > 0 it is the term of I₀(2√(xy))", term(r), "=", bessel)
    yield Step("for xy < 0 it is the term of J₀(2√|xy|)", term(-r), "=", (-1) ** degree * bessel)
    yield Step(
        "α_(ℓ+1)²/α_ℓ² = 2ε²(ℓ + 1)",
        square(degree + 1) / square(degree),
        "=",
        2 * eps**2 * (degree + 1),
    )


def _increasing() -> Iterator[Comparison]:
    space = Subspace(GaussianExpansion(fmpq(1, 4)), fmpq(1), fmpq(1, 2), 1)
    yield Comparison(
        "α_0² and α_1², for ε = 1/2", space.alpha_squared(0), "≤", space.alpha_squared(1)
    )


CLAIMS = (
    Claim(
        "subspace-kernel",
        statement="For α_ℓ = √(ℓ!·(2ε²)^ℓ), K^α = exp(−ε²(x² + y²))·I₀(2√(xy)). For xy < 0 the "
        "root is imaginary, and the last factor is J₀(2√|xy|). α never falls if 2ε² ≥ 1.",
        hypotheses="ε > 0, and x and y are real.",
        recorded="proved",
        check=Derivation(_steps),
        method="Term by term, with ℓ a symbol.",
        given="The power series of I₀ and J₀.",
    ),
    Claim(
        "slip-example-weights",
        statement="Section 4.2, implicitly: α_ℓ = √(ℓ!·(2ε²)^ℓ) increases, as Section 3.3 "
        "requires.",
        hypotheses="ε > 0.",
        recorded="refuted",
        check=counterexample(_increasing),
        method="The first two weights, in rational arithmetic.",
        correction="It needs ε ≥ 1/√2, and ε > 1/√2 to increase strictly.",
        repair="subspace-kernel",
    ),
)
