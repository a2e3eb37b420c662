"""The Gaussian's power and Lebesgue functions on a tensor grid, from those of its axes."""

from collections.abc import Sequence
from math import prod

from flint import fmpq

from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.systems.posterior import deviation


def combined_power(powers: Sequence[Real]) -> Real:
    """P from P² = 1 − ∏(1 − P_i²), expanded so that tiny terms do not cancel."""
    if len(powers) == 1:
        return powers[0]
    variance: Real = fmpq(0)
    for power in powers:
        variance += power * power * (1 - variance)
    return deviation(variance)


def combined_product(values: Sequence[Real]) -> Real:
    """The product, which is exact if the factors are."""
    return prod(values, start=fmpq(1))
