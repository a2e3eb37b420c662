"""What users judge a model by: leave-one-out, the likelihood's gradient, and its conditioning."""

from collections.abc import Iterator
from dataclasses import dataclass

from flint import arb, arb_mat, fmpq, fmpq_mat

from fekete_ref.certified.arithmetic.linear import identity, solve
from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.arithmetic.reals import Real, total
from fekete_ref.certified.error_analysis.sensitivity import dot, parameter_matrix, row_sum_norm
from fekete_ref.certified.kernels.combinations import parameter_names
from fekete_ref.certified.systems.fit import Fit, deviation
from fekete_ref.errors import InputError
from fekete_ref.progress import counted


@dataclass(frozen=True)
class LeftOut:
    """For each node, the mean and the standard deviation there from all other nodes."""

    means: list[Real]
    stds: list[Real]
    log_density: arb


def leave_one_out(fit: Fit) -> LeftOut:
    """The density is that of the fitted values, with their nuggets: docs/mathematics.md, §5."""
    model, count = fit.model, len(fit.values)
    if model.degree >= 0 and model.polynomials.essential:
        raise InputError(
            "leave-one-out is undefined: without one of the nodes, the others do not determine "
            f"the tail of degree {model.degree}"
        )
    inverse, means, stds, density = fit.system.inverse, list[Real](), list[Real](), arb(0)
    for k, nugget in enumerate(model.nuggets or [fmpq(0)] * count):
        noisy = 1 / inverse[k, k]
        miss = fit.weights[k, 0] * noisy
        means.append(fit.values[k] if miss.is_zero() else fit.values[k] - miss)
        known = (
            nugget > 0 and (noisy - nugget).contains(0) and model.determines(fit.system.nodes[k])
        )
        stds.append(fmpq(0) if known else deviation((noisy - nugget) * fit.spread))
        density -= ((2 * arb.pi() * noisy).log() + miss * miss / (noisy * fit.spread)) / 2
    return LeftOut(means, stds, density)


def likelihood_gradient(fit: Fit) -> Iterator[tuple[str, fmpq, arb]]:
    """For each parameter its name, its value, and the derivative ½ tr((ααᵀ − A⁻¹)·∂A)."""
    system, nuggets, inverse = fit.system, fit.model.nuggets, fit.system.inverse
    slopes = (fit.weights * fit.weights.transpose() * (1 / arb(fit.spread)) - inverse) / 2
    names = [*parameter_names(fit.model.kernel), "variance"]
    named = list(enumerate(zip(names, system.kernel.parameters(), strict=True)))
    for k, (name, parameter) in counted(named, "parameters of the gradient"):
        yield name, parameter.value, dot(slopes, parameter_matrix(system.kernel, k, system.nodes))
    diagonal = [slopes[k, k] for k in range(slopes.nrows())]
    if nuggets and min(nuggets) < max(nuggets):
        yield from (("nugget", *pair) for pair in zip(nuggets, diagonal, strict=True))
    else:
        yield "nugget", nuggets[0] if nuggets else fmpq(0), total(diagonal)


def condition(fit: Fit) -> arb:
    """‖A‖∞‖A⁻¹‖∞ of the Gram matrix itself, which need not be definite if there is a tail."""
    gram = fit.system.gram
    if fit.system.tail is None:
        return row_sum_norm(gram) * row_sum_norm(fit.system.inverse)
    _require_invertible(fit, gram)
    try:
        return row_sum_norm(gram) * row_sum_norm(solve(gram, identity(gram.nrows())))
    except Imprecise:
        raise Imprecise("without its tail, the Gram matrix may be singular") from None


def _require_invertible(fit: Fit, gram: arb_mat) -> None:
    """Raises InputError if A's exact rows, or the kernel's rank, show it to be singular."""
    rows = [[x.fmpq() for x in row] for row in gram.tolist() if all(map(arb.is_exact, row))]
    if (rows and fmpq_mat(rows).rank() < len(rows)) or fit.model.is_singular_without_tail():
        raise InputError(
            "the condition number is infinite: without its tail, the Gram matrix is singular"
        )
