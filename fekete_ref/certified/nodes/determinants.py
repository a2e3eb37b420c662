"""log|det Φ| as a function of the nodes, with its first two derivatives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from flint import arb, arb_mat

from fekete_ref.certified.arithmetic.linear import identity, solve
from fekete_ref.certified.arithmetic.precision import series_length
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.suprema.taylor import coefficients, variable


@dataclass(frozen=True)
class Derivatives:
    """A function of the nodes, with its gradient and Hessian in them, all enclosed."""

    value: arb
    gradient: list[arb]
    hessian: arb_mat


def basis_matrices(kernel: KernelFunction, points: Sequence[arb], count: int) -> list[arb_mat]:
    """Φ, Φ′, Φ″/2, …, with a row for each point."""
    with series_length(count):
        jets = [
            [coefficients(phi, count) for phi in kernel.basis(variable(x), len(points))]
            for x in points
        ]
    return [arb_mat([[jet[order] for jet in row] for row in jets]) for order in range(count)]


def log_det_basis(kernel: KernelFunction, points: Sequence[arb]) -> Derivatives:
    """log|det Φ| and its derivatives. Imprecise if Φ is not proved invertible."""
    matrix, slopes, halved = basis_matrices(kernel, points, 3)
    inverse = solve(matrix, identity(len(points)))
    # The cardinal functions have u_j′(x_k) and u_j″(x_k) in row k and column j.
    first, second, size = slopes * inverse, 2 * halved * inverse, range(len(points))
    hessian = arb_mat([[-first[k, j] * first[j, k] for j in size] for k in size])
    for k in size:
        hessian[k, k] += second[k, k]
    return Derivatives(abs(matrix.det()).log(), [first[k, k] for k in size], hessian)


Objective = Callable[[Sequence[arb]], Derivatives]


def curvature(at: Derivatives, free: Sequence[int]) -> arb_mat:
    """Minus the Hessian in the nodes `free`. Positive definite means strictly concave."""
    return arb_mat([[-at.hessian[k, j] for j in free] for k in free])
