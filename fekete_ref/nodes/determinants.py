"""log|det Φ| and ½ log det K as functions of the nodes, with their first two derivatives."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb, arb_mat

from fekete_ref.balls.linear import PositiveMatrix, identity, solve
from fekete_ref.balls.precision import series_length
from fekete_ref.balls.taylor import coefficients, variable
from fekete_ref.kernels.base import BaseKernel, gram_matrix
from fekete_ref.kernels.expansion import GaussianExpansion


@dataclass(frozen=True)
class Derivatives:
    """A function of the nodes, with its gradient and Hessian in them, all enclosed."""

    value: arb
    gradient: list[arb]
    hessian: arb_mat


def basis_matrices(kernel: BaseKernel, points: Sequence[arb], count: int) -> list[arb_mat]:
    """Φ, Φ′, Φ″/2, …, with a row for each point."""
    with series_length(count):
        jets = [
            [coefficients(phi, count) for phi in kernel.basis(variable(x), len(points))]
            for x in points
        ]
    return [arb_mat([[jet[order] for jet in row] for row in jets]) for order in range(count)]


def _cardinal_terms(value: arb, first: arb_mat, second: arb_mat) -> Derivatives:
    """From the matrices u_j′(x_k) and u_j″(x_k) of the cardinal functions."""
    size = range(first.nrows())
    hessian = arb_mat([[-first[k, j] * first[j, k] for j in size] for k in size])
    for k in size:
        hessian[k, k] += second[k, k]
    return Derivatives(value, [first[k, k] for k in size], hessian)


def log_det_basis(kernel: BaseKernel, points: Sequence[arb]) -> Derivatives:
    """log|det Φ| and its derivatives. Imprecise if Φ is not proved invertible."""
    matrix, slopes, halved = basis_matrices(kernel, points, 3)
    inverse = solve(matrix, identity(len(points)))
    return _cardinal_terms(abs(matrix.det()).log(), slopes * inverse, 2 * halved * inverse)


def half_log_det_gram(gaussian: GaussianExpansion, points: Sequence[arb]) -> Derivatives:
    """½ log det K and its derivatives. Imprecise if K is not proved positive definite."""
    size, rate = range(len(points)), arb(2 * gaussian.gamma)
    gram = gram_matrix(gaussian, [(x,) for x in points])
    pulls = [[rate * (y - x) for y in points] for x in points]
    slopes = arb_mat([[pulls[k][j] * gram[k, j] for j in size] for k in size])
    bends = arb_mat([[(pulls[k][j] * pulls[k][j] - rate) * gram[k, j] for j in size] for k in size])
    factored = PositiveMatrix(gram)
    inverse = factored.solve(identity(len(points)))
    first = slopes * inverse
    terms = _cardinal_terms(factored.log_det() / 2, first, bends * inverse)
    # Moving a node also moves the space. This is ∂x∂y of the posterior kernel; K_xy = −K_xx.
    posterior = -bends - first * slopes.transpose()
    moved = arb_mat([[posterior[k, j] * inverse[k, j] for j in size] for k in size])
    return Derivatives(terms.value, terms.gradient, terms.hessian + moved)
