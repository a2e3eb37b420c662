"""Tensor grids (Section 4.3) from their axes, without a matrix over the whole grid."""

from collections.abc import Callable, Iterable, Sequence
from math import prod

from flint import arb, arb_mat, fmpq

from fekete_ref.balls.reals import Real, root


def combined_variance(variances: Iterable[Real]) -> Real:
    """P² = 1 − ∏(1 − P_i²), expanded so that tiny terms do not cancel."""
    result: Real = fmpq(0)
    for variance in variances:
        result += variance * (1 - result)
    return result


def combined_power(powers: Sequence[Real]) -> Real:
    if len(powers) == 1:
        return powers[0]
    variance = combined_variance(power * power for power in powers)
    return fmpq(0) if isinstance(variance, fmpq) and variance == 0 else root(arb(variance))


def combined_product(values: Iterable[Real]) -> Real:
    result: Real = fmpq(1)
    for value in values:
        result *= value
    return result


def grid_total(shape: Sequence[int], per_axis: Sequence[arb]) -> arb:
    """The log det of a Kronecker product, from those of its factors."""
    return sum(
        (value * (prod(shape) // n) for n, value in zip(shape, per_axis, strict=True)), arb()
    )


def along_axes(
    values: list[arb], shape: Sequence[int], maps: Sequence[Callable[[arb_mat], arb_mat]]
) -> list[arb]:
    """Apply a Kronecker product of linear maps to values in row-major order."""
    for n, linear in zip(shape, maps, strict=True):
        values = linear(arb_mat(n, len(values) // n, values)).transpose().entries()
    return values
