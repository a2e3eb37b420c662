"""The gate between finders and certificates.

A finder may fail, or return anything. What passes here has the type and the shape that was asked
for, and is exact; whether it is any good is for the certificate to prove. All else is Imprecise.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import pairwise
from typing import TypeVar

import numpy as np
from flint import arb_mat, fmpq
from numpy.typing import NDArray

from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.errors import InputError, UndecidedError

T = TypeVar("T")
Size = TypeVar("Size", int, float)
Floats = NDArray[np.float64]


@contextmanager
def guessing() -> Iterator[None]:
    """Run a finder. If it breaks down, on a NaN or a singular matrix say, that is Imprecise."""
    try:
        with np.errstate(all="ignore"):
            yield
    except (Imprecise, InputError, UndecidedError):
        raise
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError) as failure:
        raise Imprecise(f"the search for a guess broke down ({failure})") from failure


def estimated(estimate: Callable[..., Size], *arguments: object) -> Size:
    """An estimate in bits, or 0 if it breaks down or is not finite. More bits are tried anyway."""
    with suppress(Imprecise), guessing():
        if math.isfinite(found := estimate(*arguments)):
            return found
    return 0


def guessed_matrix(finder: Callable[..., arb_mat], *arguments: arb_mat) -> arb_mat:
    """The finder's answer as an exact, finite matrix, of the shape of the last argument.

    The finder gets the midpoints of the arguments, so it cannot alter what is to be certified.
    """
    with guessing():
        found = finder(*(matrix.mid() for matrix in arguments))
    shape = (found.nrows(), found.ncols()) if isinstance(found, arb_mat) else None
    if shape != (arguments[-1].nrows(), arguments[-1].ncols()):
        raise Imprecise("a guessed matrix has the wrong shape")
    if not all(entry.is_finite() for entry in found.entries()):
        raise Imprecise("a guessed matrix is not finite")
    return found.mid()


def guessed_floats(finder: Callable[[T, Floats], Floats], state: T, given: Floats) -> Floats:
    """The finder's answer as finite doubles, in an array of the shape of `given`."""
    with guessing():
        found = np.array(finder(state, given), dtype=np.float64)
    if found.shape != given.shape or not np.isfinite(found).all():
        raise Imprecise("guessed doubles have the wrong shape, or are not finite")
    return found


def are_points(guess: Sequence[Sequence[object]], dimension: int) -> bool:
    """Whether the guess is a list of points with this many exact coordinates."""
    return isinstance(guess, list) and all(are_rationals(x, dimension) for x in guess)


def are_rationals(guess: Sequence[object], count: int) -> bool:
    """Whether the guess is a list or a tuple of `count` exact rationals."""
    sized = isinstance(guess, list | tuple) and len(guess) == count
    return sized and all(isinstance(x, fmpq) for x in guess)


def are_nodes(guess: Sequence[fmpq], count: int, a: fmpq, b: fmpq) -> bool:
    """Whether the guess is `count` ≥ 1 exact rationals that ascend strictly in [a, b]."""
    if not are_rationals(guess, count):
        return False
    return all(x < y for x, y in pairwise(guess)) and a <= guess[0] and guess[-1] <= b
