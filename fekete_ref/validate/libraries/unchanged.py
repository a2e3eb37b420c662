"""Whether a library's model is still the one that was fitted.

A fit stores a solution, and the model's data and settings can be changed afterwards. Its answers
then belong to no question, which is not the library's fault. So the stored solution must satisfy
the present equations about as well as a new one does. Equal bits would be too much to ask: the
model may have been fitted on another machine.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy

from fekete_ref.errors import InputError

# Residuals of sound solutions differ by less than this factor. A change that stays within it is
# too small to fail an audit.
_ROOM = 8
_ROUNDOFF = 2.0**-53


def changed(model: Any, candidates: str) -> InputError:
    """The refusal of a model in which one of the `candidates` was changed."""
    return InputError(
        f"this {type(model).__name__} is no longer the model that was fitted: {candidates} changed "
        "after the fit. Fit it again, and audit that"
    )


def is_rounding_error(residual: Any, of_new_fits: Sequence[Any], size: Any) -> bool:
    """Whether each column of a residual is like those of new fits, or a rounding of `size`."""
    usual = [abs(each).max(axis=0) for each in (*of_new_fits, _ROUNDOFF * size)]
    return bool((abs(residual).max(axis=0) <= _ROOM * numpy.max(usual, axis=0)).all())


@contextmanager
def fitting_again(model: Any, candidates: str) -> Iterator[None]:
    """The first fit succeeded, so a shape that disagrees or a singular matrix shows a change."""
    try:
        yield
    except (ValueError, IndexError):  # LinAlgError is a ValueError.
        raise changed(model, candidates) from None
