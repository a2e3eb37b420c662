"""The subspaces H_K^α of Section 3.3, for the Gaussian's Taylor basis."""

from dataclasses import dataclass
from functools import lru_cache
from math import factorial

from flint import arb, arb_poly, arb_series, fmpq

from fekete_ref.certified.arithmetic.precision import current_bits, series_length
from fekete_ref.certified.arithmetic.reals import magnitude, power_of_two
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.expansion import GaussianExpansion, bell
from fekete_ref.certified.kernels.pairs import Pairs
from fekete_ref.certified.kernels.places import moved
from fekete_ref.certified.kernels.scalars import Scalar, as_series
from fekete_ref.certified.suprema.taylor import DiscPolynomial, coefficients, composed
from fekete_ref.errors import UndecidedError

TERMS = 20_000


@dataclass(frozen=True)
class Subspace(KernelFunction):
    """The space with α_ℓ² = first·ratio^ℓ·(ℓ!)^power, ℓ from 0. With 1, 1, 0 it is H_K.

    Its kernel is K^α = exp(−γ(x² + y²))·Σ a_ℓ (xy)^ℓ, with a_ℓ = (2γ)^ℓ/(ℓ! α_ℓ²).
    """

    gaussian: GaussianExpansion
    first: fmpq
    ratio: fmpq
    power: int
    semidefinite = definite = has_basis = True

    def alpha_squared(self, degree: int) -> fmpq:
        return self.first * self.ratio**degree * int(factorial(degree) ** self.power)

    def coefficient(self, degree: int) -> arb:
        """a_ℓ."""
        rate = arb(2 * self.gaussian.gamma / self.ratio)
        return rate**degree / (arb.fac_ui(degree) ** (self.power + 1) * self.first)

    def decay(self, degree: int) -> arb:
        """a_(ℓ+1)/a_ℓ, which decreases with ℓ."""
        return arb(2 * self.gaussian.gamma / self.ratio / fmpq(degree + 1) ** (self.power + 1))

    def row(self, pairs: Pairs) -> list[Scalar]:
        (x,), ys = moved(pairs.x, pairs.x_step), [moved(y, pairs.y_step)[0] for y in pairs.ys]
        if pairs.x_step or pairs.y_step:
            return [self._series(as_series(x), as_series(y)) for y in ys]
        with series_length(1):
            return [coefficients(self._series(as_series(x), as_series(y)), 1)[0] for y in ys]

    def _series(self, x: arb_series, y: arb_series) -> arb_series:
        x, y, gamma = x - self.gaussian.centre, y - self.gaussian.centre, self.gaussian.gamma
        product = x * y
        series = _power_sum(self, max(0, magnitude(product[0])) + 1, current_bits())
        return composed(series.jet, product) * bell(x, gamma) * bell(y, gamma)

    def basis(self, x: arb_series, count: int) -> list[arb_series]:
        functions = enumerate(self.gaussian.basis(x, count))
        return [phi * arb(self.alpha_squared(degree)).rsqrt() for degree, phi in functions]


@lru_cache(maxsize=32)
def _power_sum(space: Subspace, log_radius: int, bits: int) -> DiscPolynomial:
    """Σ a_ℓ z^ℓ on the disc of radius 2^log_radius, with a geometric bound for its tail."""
    radius, terms = power_of_two(log_radius), [space.coefficient(0)]
    for degree in range(1, TERMS):
        following = terms[-1] * space.decay(degree - 1)
        size = following * radius**degree
        if 2 * space.decay(degree) * radius < 1 and size < terms[0] * power_of_two(-bits):
            return DiscPolynomial(arb_poly(terms), radius, 2 * size)
        terms.append(following)
    raise UndecidedError(f"undecided: the series of K^α needs more than {TERMS} terms")
