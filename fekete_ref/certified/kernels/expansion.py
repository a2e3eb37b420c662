"""The Gaussian kernel (4.2) on a line, with its Taylor basis (4.3) and its Mercer basis (4.5)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, repeat

from flint import arb, arb_series, fmpq

from fekete_ref.certified.arithmetic.reals import Real, exact_root
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.derivatives import DerivativeRows, Orders
from fekete_ref.certified.kernels.pairs import Pairs
from fekete_ref.certified.kernels.radial import Gaussian
from fekete_ref.certified.kernels.scalars import Scalar, as_series, exp_minus


def bell(y: arb_series, rate: Real) -> arb_series:
    """exp(−rate·y²), the factor that all functions of a basis share."""
    return as_series(exp_minus(y * y * rate))


def square_root(value: fmpq) -> Real:
    """Exact where the root is rational."""
    exact = exact_root(value, 2)
    return arb(value).sqrt() if exact is None else exact


@dataclass(frozen=True)
class GaussianExpansion(KernelFunction):
    """The Gaussian on a line, with γ = ε², and its basis. A `sigma` selects the Mercer basis.

    Both bases are φ_ℓ = s_ℓ·exp(−c y²)·p_ℓ(y), with y = x − centre and p_ℓ monic of degree ℓ.
    """

    gamma: fmpq
    centre: fmpq = field(default_factory=fmpq)
    sigma: fmpq | None = None
    stationary = semidefinite = definite = has_basis = True

    @cached_property
    def _kernel(self) -> Gaussian:
        return Gaussian(gamma=(self.gamma,))

    def row(self, pairs: Pairs) -> list[Scalar]:
        return self._kernel.row(pairs)

    def derivatives(self, pairs: Pairs, wanted: Sequence[Orders]) -> DerivativeRows:
        return self._kernel.derivatives(pairs, wanted)

    def _beta_squared(self) -> Real:
        return square_root(1 + 8 * self.gamma * (self.sigma or fmpq()) ** 2)

    def weight(self) -> Real:
        """c, which is the paper's δ² for the Mercer basis, and γ for the Taylor basis."""
        return 2 * self.gamma / (self._beta_squared() + 1)

    def eigenvalues(self, count: int) -> list[arb]:
        """λ_ℓ of the Mercer basis."""
        alpha_squared = 1 / (2 * (self.sigma or fmpq()) ** 2)
        denominator = arb(self.weight()) + alpha_squared + self.gamma
        first, ratio = (alpha_squared / denominator).sqrt(), self.gamma / denominator
        return list(accumulate(repeat(ratio, count - 1), arb.__mul__, initial=first))

    def scales(self, count: int) -> list[arb]:
        """The leading coefficients s_ℓ."""
        square, growth = arb(1), arb(2 * self.gamma)
        if self.sigma is not None:
            (first, second), beta_squared = self.eigenvalues(2), arb(self._beta_squared())
            square = first * beta_squared.sqrt()
            growth = second / first * beta_squared / self.sigma**2
        scales = []
        for degree in range(count):
            scales.append(square.sqrt())
            square = square * growth / (degree + 1)
        return scales

    def basis(self, x: arb_series, count: int) -> list[arb_series]:
        y = x - self.centre
        # The monic Hermite polynomials of this variance; for variance 0 they are the monomials.
        variance = arb((self.sigma or fmpq()) ** 2 / self._beta_squared())
        previous, current, functions = arb_series([]), bell(y, self.weight()), []
        for degree, scale in enumerate(self.scales(count)):
            functions.append(current * scale)
            previous, current = current, y * current - previous * (degree * variance)
        return functions
