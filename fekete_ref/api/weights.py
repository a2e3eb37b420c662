"""Stencils, quadrature rules and kriging weights."""

from dataclasses import dataclass
from typing import Any

from fekete_ref.api.arguments import inputs
from fekete_ref.api.questions.models import request_for
from fekete_ref.api.questions.sites import DependentRows, chosen_sites
from fekete_ref.api.questions.targets import targets_of
from fekete_ref.api.results.kernel import KernelExpression
from fekete_ref.certified.arithmetic.exact import Number, Numbers
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.quantities import posterior
from fekete_ref.certified.systems.posterior import Posterior
from fekete_ref.certified.systems.refiner import Refiner
from fekete_ref.errors import input_name


@dataclass(frozen=True)
class Weights:
    """Σ weights_j·λ_j f estimates the target. For a list of targets, each field is a list.

    `weights` follows the rows. `multipliers` are the μ of A·w + P·μ = k, for the tail's
    `functions`. `std` is the rule's worst-case error, with the nugget's noise, or None where
    there is none.
    """

    weights: list[Any]
    multipliers: list[Any]
    std: Any
    functions: list[str]
    problem: dict[str, Any]


Weights.__module__ = "fekete_ref"  # The name by which a pickle finds it.


def weights(
    nodes: Any,
    target: Any,
    *,
    derivative: Any = None,
    operator: Any = None,
    eps: Numbers | None = None,
    lengthscale: Numbers | None = None,
    gamma: Numbers | None = None,
    kernel: KernelExpression | str | None = None,
    variance: Number = 1,
    nugget: Numbers = 0,
    degree: Number | None = None,
    trend: Any = (),
    indefinite: bool = False,
    unsymmetric: bool = False,
    digits: Number | None = None,
) -> Weights:
    """The weights with which the interpolant makes a target from any values at the nodes.

    `target` is a point or a functional, or a list of them. The rest is as for `interpolate`.

    >>> import fekete_ref as fr
    >>> print(*fr.weights([-1, 0, 1], 0, operator="d1^2", eps="1e-8", digits=5).weights)
    1.0000 -2.0000 1.0000
    """
    sites = chosen_sites(nodes, eps, lengthscale, gamma, kernel)
    request = request_for(
        sites,
        digits,
        degree,
        variance=inputs.positive(variance, input_name("variance")),
        nugget=nugget,
        trend=trend,
        indefinite=indefinite,
        unsymmetric=unsymmetric,
    )
    for row, earlier in request.arrangement.dropped:  # Their weights could be shared in any way.
        raise DependentRows(earlier, row)
    model, (targets, single) = (
        request.model,
        targets_of(target, sites.dimension, derivative, operator),
    )
    refiner = Refiner(model, request.digits, Posterior)
    rules = [posterior.rule(refiner, targets.subset([k])) for k in range(len(targets))]
    stds = (
        posterior.stds_where_they_exist(refiner, targets)
        if model.is_definite
        else [None] * len(rules)
    )
    by_target: list[list[Any]] = [
        [request.arrangement.in_row_order(found) for found, _ in rules],
        [multipliers for _, multipliers in rules],
        [std if isinstance(std, Ball) else None for std in stds],
    ]
    found, multipliers, std = (each[0] if single else each for each in by_target)
    names = model.tail_space.names if model.has_tail else []
    return Weights(found, multipliers, std, names, request.problem())
