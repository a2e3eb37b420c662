"""The example of Section 4.2: for α_ℓ = √(ℓ!·(2ε²)^ℓ), K^α = exp(−ε²(x² + y²))·I₀(2√(xy)).

These weights meet the assumptions of Section 3.3 only if 2ε² ≥ 1.
"""

from collections.abc import Iterator

from flint import fmpq

from fekete_ref.certified.kernels.expansion import GaussianExpansion
from fekete_ref.certified.kernels.subspace import Subspace
from fekete_ref.verification.claim import (
    LOOSE,
    Claim,
    Comparison,
    Derivation,
    Step,
    Symbolic,
    Twin,
    counterexample,
)
from fekete_ref.verification.claims.equation_4_3 import phi


def _steps(power: int = 1, least: int = 1) -> Iterator[Step]:
    from sympy import Symbol, exp, factorial, sqrt, symbols

    (eps, r), (x, y) = symbols("eps r", positive=True), symbols("x y", real=True)
    degree = Symbol("l", integer=True, nonnegative=True)

    def square(k: Symbolic) -> Symbolic:
        return factorial(k) ** power * 2**k * eps ** (2 * k)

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
    growth = 2 * eps**2 * (degree + 1)
    yield Step("α_(ℓ+1)²/α_ℓ² = 2ε²(ℓ + 1)", square(degree + 1) / square(degree), "=", growth)
    large = sqrt((least + Symbol("excess", nonnegative=True)) / 2)
    yield Step("which is at least 1 if 2ε² is", 1, "≤", growth.subs(eps, large).expand())


def _increasing(eps: str = "1/2") -> Iterator[Comparison]:
    gamma = fmpq(eps) ** 2
    space = Subspace(GaussianExpansion(gamma), fmpq(1), 2 * gamma, 1)
    yield Comparison(
        f"α_0² and α_1², for ε = {eps}", space.alpha_squared(0), "≤", space.alpha_squared(1)
    )


CLAIMS = (
    Claim(
        "subspace-kernel",
        title="The example's subspace has a Bessel kernel",
        statement="For α_ℓ = √(ℓ!·(2ε²)^ℓ), K^α = exp(−ε²(x² + y²))·I₀(2√(xy)). For xy < 0 the "
        "root is imaginary, and the last factor is J₀(2√|xy|). α never falls if 2ε² ≥ 1.",
        hypotheses="ε > 0, and x and y are real.",
        recorded="proved",
        check=Derivation(_steps),
        method="Term by term, with ℓ a symbol.",
        given="The power series of I₀ and J₀.",
        twins=(
            Twin("α_ℓ² = (2ε²)^ℓ", power=0),
            Twin("α never falls, whatever ε is", least=0),
        ),
    ),
    Claim(
        "slip-example-weights",
        title="The example's weights grow only if ε ≥ 1/√2",
        slip=LOOSE,
        statement="Section 4.2, if its example is read as meant for every ε, which the paper does "
        "not say: α_ℓ = √(ℓ!·(2ε²)^ℓ) increases, as Section 3.3 requires.",
        hypotheses="ε > 0.",
        recorded="refuted",
        check=counterexample(_increasing),
        method="The first two weights, in rational arithmetic.",
        correction="A condition is left unsaid: ε ≥ 1/√2, as in the paper's experiments, and ε > "
        "1/√2 to increase strictly. The formula for K^α holds for every ε.",
        repair="subspace-kernel",
        twins=(Twin("ε = 1", eps="1"),),
    ),
)
