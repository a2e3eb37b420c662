"""A user's function of the coordinates, at a place."""

from collections.abc import Sequence

from flint import fmpq

from fekete_ref.certified.arithmetic.exact import exact_text
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.formulas.partial import Undefined
from fekete_ref.errors import InputError


def coordinate_names(dimension: int) -> list[str]:
    """The variables of a user's function: x on a line, and otherwise x1, x2, …"""
    return ["x"] if dimension == 1 else [f"x{k + 1}" for k in range(dimension)]


def sample(function: Formula, place: Sequence[Real]) -> Real:
    """The value of a user's function, or an InputError that says where it has none."""
    try:
        return function.at(dict(zip(coordinate_names(len(place)), place, strict=True)))
    except Undefined as failure:
        where = ", ".join(exact_text(x) if isinstance(x, fmpq) else x.str(10, False) for x in place)
        raise InputError(f"the function is undefined at {where} ({failure})") from None
