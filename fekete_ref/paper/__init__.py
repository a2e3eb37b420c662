"""The paper's other quantities. Each takes a node set, which fixes n, the kernel and the basis."""

from fekete_ref.paper.expansion import (
    basis_functions,
    basis_interpolant,
    lagrange_functions,
    mercer_eigenvalues,
    tail,
    tail_maximum,
    truncated_kernel,
)
from fekete_ref.paper.geometry import (
    distance,
    fill_distance,
    gradient,
    greedy_order,
    hessian,
    vandermonde,
)
from fekete_ref.paper.right_sides import bound
from fekete_ref.paper.subspaces import (
    Alpha,
    alpha_interpolant,
    alpha_kernel,
    alpha_power_maximum,
    expansion_norm,
    function_norm,
    worst_case_error,
    worst_case_error_maximum,
)

__all__ = [
    "Alpha",
    "alpha_interpolant",
    "alpha_kernel",
    "alpha_power_maximum",
    "basis_functions",
    "basis_interpolant",
    "bound",
    "distance",
    "expansion_norm",
    "fill_distance",
    "function_norm",
    "gradient",
    "greedy_order",
    "hessian",
    "lagrange_functions",
    "mercer_eigenvalues",
    "tail",
    "tail_maximum",
    "truncated_kernel",
    "vandermonde",
    "worst_case_error",
    "worst_case_error_maximum",
]
