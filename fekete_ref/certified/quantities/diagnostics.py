"""What users judge a model by: leave-one-out, the likelihood's gradient, and its conditioning."""

from collections.abc import Iterator
from typing import NamedTuple

from flint import arb, arb_mat, fmpq

from fekete_ref.certified.arithmetic.linear import (
    entry_products,
    exact_rows_are_dependent,
    identity,
    row_sum_norm,
    solve,
)
from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.arithmetic.reals import Real, total
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.arithmetic.rounding import to_ball
from fekete_ref.certified.functionals.block import parameter_matrix, require_parameter_slopes
from fekete_ref.certified.kernels.combinations import parameter_names
from fekete_ref.certified.systems.fit import Fit
from fekete_ref.certified.systems.posterior import Posterior, deviation
from fekete_ref.errors import InputError
from fekete_ref.progress import counted


class LeftOut(NamedTuple):
    """For each node, the mean and the standard deviation there from all other nodes."""

    means: list[Ball]
    stds: list[Ball]
    log_density: Ball


class Slope(NamedTuple):
    """The log likelihood's derivative by one parameter, and by its logarithm."""

    parameter: str
    value: Ball
    log_value: Ball


def leave_one_out(fit: Fit, digits: int) -> LeftOut:
    """The density is that of the fitted values, with their nuggets: docs/mathematics.md, §5."""
    model, count, nodes = fit.model, len(fit.values), fit.system.nodes
    model.require_definite("leave-one-out density")
    if model.has_tail and model.tail_space.essential:
        raise InputError(
            "leave-one-out is undefined: without one of the nodes, the others do not determine "
            f"the{str(model.tail_space).removeprefix('a')}"
        )
    inverse, means, stds, density = fit.system.inverse, list[Real](), list[Real](), arb(0)
    for k, nugget in enumerate(model.nuggets or [fmpq(0)] * count):
        noisy = 1 / inverse[k, k]
        miss = fit.weights[k, 0] * noisy
        means.append(fit.values[k] if miss.is_zero() else fit.values[k] - miss)
        may_vanish = nugget > 0 and (noisy - nugget).contains(0)
        known = may_vanish and model.determines(nodes.subset([k]))
        stds.append(fmpq(0) if known else deviation((noisy - nugget) * fit.spread))
        density -= ((2 * arb.pi() * noisy).log() + miss * miss / (noisy * fit.spread)) / 2
    std_scale = None if model.kernel.definite and fit.system.has_values else fmpq(1)
    return LeftOut(
        [to_ball(mean, digits, fit.scale) for mean in means],
        [to_ball(std, digits, std_scale) for std in stds],
        to_ball(density, digits, fmpq(1)),
    )


def likelihood_gradient(fit: Fit, digits: int) -> list[Slope]:
    """The slopes by the kernel's numbers, the variance, and last the nugget or each node's own."""
    fit.model.require_definite("likelihood")
    return [
        Slope(
            name,
            to_ball(slope, digits, 1 / abs(arb(value or 1))),
            to_ball(slope * value, digits, fmpq(1)),
        )
        for name, value, slope in _slopes(fit)
    ]


def _slopes(fit: Fit) -> Iterator[tuple[str, Real, arb]]:
    """For each parameter its name, its value, and the derivative ½ tr((ααᵀ − A⁻¹)·∂A)."""
    system, nuggets, inverse = fit.system, fit.model.nuggets, fit.system.inverse
    require_parameter_slopes(system.kernel, system.nodes)
    slopes = (fit.weights * fit.weights.transpose() * (1 / arb(fit.spread)) - inverse) / 2
    names = parameter_names(fit.model.kernel) + ["variance"] * (fit.model.variance is not None)
    named = list(enumerate(zip(names, system.kernel.parameters(), strict=True)))
    for k, (name, parameter) in counted(named, "parameters of the gradient"):
        yield (
            name,
            parameter.value,
            entry_products(slopes, parameter_matrix(system.kernel, k, system.nodes)),
        )
    diagonal = [slopes[k, k] for k in range(slopes.nrows())]
    if nuggets and min(nuggets) < max(nuggets):
        yield from (("nugget", *pair) for pair in zip(nuggets, diagonal, strict=True))
    else:
        yield "nugget", nuggets[0] if nuggets else fmpq(0), total(diagonal)


def condition(fit: Posterior) -> arb:
    """‖A‖∞‖A⁻¹‖∞ of the Gram matrix itself, which need not be definite if there is a tail."""
    gram = fit.system.gram
    if fit.system.tail is None:
        return row_sum_norm(gram) * row_sum_norm(fit.system.inverse)
    _require_invertible(fit, gram)
    try:
        return row_sum_norm(gram) * row_sum_norm(solve(gram, identity(gram.nrows())))
    except Imprecise:
        raise Imprecise("without its tail, the Gram matrix may be singular") from None


def _require_invertible(fit: Posterior, gram: arb_mat) -> None:
    """Raises InputError if A's exact rows, or the kernel's rank, show it to be singular."""
    if exact_rows_are_dependent(gram.tolist()) or fit.model.is_singular_without_tail():
        raise InputError(
            "the condition number is infinite: without its tail, the Gram matrix is singular"
        )


def rounded_condition(fit: Posterior, digits: int) -> Ball:
    """`condition`, rounded."""
    return to_ball(condition(fit), digits)
