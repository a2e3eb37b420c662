"""A Cholesky factor in binary64, and the corrections that it suggests.

Nothing here is certified.
"""

from dataclasses import dataclass

import numpy as np

from fekete_ref.certified.arithmetic.linear import Floats
from fekete_ref.certified.arithmetic.precision import Imprecise

# A correction must gain about this many bits, or the dense route is the better one.
_LEAST_GAIN = 8
# Below this size a triangle is inverted as any matrix is. It affects only speed.
_SMALL = 64


def _invert(lower: Floats) -> None:
    """Replace a lower triangular matrix by its inverse."""
    if (half := len(lower) // 2) < _SMALL:
        lower[:] = np.tril(np.linalg.inv(lower))
        return
    _invert(lower[:half, :half])
    _invert(lower[half:, half:])
    lower[half:, :half] = -lower[half:, half:] @ (lower[half:, :half] @ lower[:half, :half])


def _without_dust(matrix: Floats) -> Floats:
    """Entries far below the rounding errors would only lead to slow, subnormal products."""
    matrix[np.abs(matrix) < 2.0**-300] = 0
    return matrix


@dataclass(frozen=True)
class FloatFactor:
    """L with LLᵀ near a matrix whose entries are at most about 1, and L's inverse."""

    lower: Floats
    inverse: Floats


def float_factor(matrix: Floats) -> FloatFactor:
    """Raises Imprecise if the matrix is too ill-conditioned for binary64."""
    lower = _without_dust(np.linalg.cholesky(_without_dust(matrix)).astype(np.float64, copy=False))
    _invert(inverse := lower.copy())
    factor, probe = FloatFactor(lower, _without_dust(inverse)), np.cos(np.arange(len(matrix)) ** 2)
    if not np.abs(solve_step(factor, matrix @ probe) - probe).max() < 2.0**-_LEAST_GAIN:
        raise Imprecise("a matrix is too ill-conditioned for corrections in binary64")
    return factor


def solve_step(factor: FloatFactor, residual: Floats) -> Floats:
    """About A⁻¹·residual."""
    return factor.inverse.T @ (factor.inverse @ residual)


class FactorSteps:
    """Corrections of a factor L, each of which accounts for the ones before it."""

    def __init__(self, factor: FloatFactor) -> None:
        self._factor, self._drift = factor, np.zeros_like(factor.lower)

    def _newton(self, defect: Floats) -> Floats:
        """The lower triangular X with LXᵀ + XLᵀ = defect."""
        inner = np.tril(self._factor.inverse @ _without_dust(defect) @ self._factor.inverse.T)
        inner[np.diag_indices(len(inner))] /= 2
        return self._factor.lower @ inner

    def step(self, exponent: int, defect: Floats) -> Floats:
        """The X for which adding X·2^exponent to the factor adds about defect·2^exponent to LLᵀ."""
        first = self._newton(defect)
        missed = (self._drift + np.ldexp(first, exponent - 1)) @ first.T
        step = self._newton(defect - missed - missed.T)
        self._drift += np.ldexp(step, exponent)
        return _without_dust(step)
