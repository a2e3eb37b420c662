"""Calls of FLINT that can take seconds, and that no deadline can interrupt."""

import math
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from fekete_ref.certified.arithmetic.precision import current_bits, precision
from fekete_ref.progress import check_time, seconds_left

# One value of a special function takes up to about a second at this precision, and the time grows
# about as its square. The figures affect only speed: a result of any precision is an enclosure.
_BITS_IN_A_SECOND = 2**14
_CHEAP_BITS = 2**9


@contextmanager
def in_time(values: float = 1) -> Iterator[None]:
    """Work at no higher a precision than the time that is left allows, if there is a deadline.

    The work costs as much as so many `values` of a special function.
    """
    check_time()
    affordable = max(_BITS_IN_A_SECOND * math.sqrt(max(seconds_left(), 0) / values), _CHEAP_BITS)
    with precision(int(affordable)) if affordable < current_bits() else nullcontext():
        yield
