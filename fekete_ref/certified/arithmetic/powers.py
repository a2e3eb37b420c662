"""Whole powers of anything that can be multiplied."""

from collections.abc import Callable
from operator import mul
from typing import TypeVar

from fekete_ref.progress import check_time

T = TypeVar("T")


def whole_power(base: T, exponent: int, times: Callable[[T, T], T] = mul) -> T:
    """base^exponent for exponent ≥ 1, by squaring. flint's own power of a ball around 0 is NaN."""
    if exponent < 1:
        raise ValueError("a product needs at least one factor")
    result = base
    for bit in f"{exponent:b}"[1:]:
        check_time()
        result = times(result, result)
        if bit == "1":
            result = times(result, base)
    return result
