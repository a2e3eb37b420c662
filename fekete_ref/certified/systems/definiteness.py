"""Proofs that a Gram matrix is singular, so that this is not left undecided."""

from collections.abc import Sequence

from flint import fmpq_mat

from fekete_ref.certified.arithmetic.exact import are_rationals
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.block import as_rationals, block
from fekete_ref.certified.functionals.user_functions import UserFunction
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.derived import Pattern
from fekete_ref.certified.kernels.places import Point
from fekete_ref.certified.systems.polynomials import monomial_rows
from fekete_ref.errors import InputError

# A formula's exact values can be long, so only this many nodes are tried. It affects only speed.
_MOST_NODES_OF_A_FORMULA = 128


def is_singular(
    kernel: KernelFunction,
    points: Sequence[Point],
    degree: int,
    trends: Sequence[UserFunction] = (),
) -> bool:
    """Whether some v ≠ 0 is proved to annihilate both the tail and the Gram matrix at the points.

    If the kernel is semidefinite and all rows are rational, False proves that there is none.
    """
    if kernel.definite or (not kernel.has_pattern and len(points) > _MOST_NODES_OF_A_FORMULA):
        return False
    values = AtPlaces(points)
    columns = [values.of_function(trend) for trend in trends]
    tail = [[*a, *b] for a, *b in zip(monomial_rows(degree, points), *columns, strict=True)]
    rows = block(Pattern(kernel), values, values, as_rationals)
    if rows is None or not all(are_rationals(column, len(points)) for column in columns):
        return len(points) > kernel.largest_rank + len(tail[0])
    return fmpq_mat([a + b for a, b in zip(rows, tail, strict=True)]).rank() < len(points)


def require_regular(
    kernel: KernelFunction,
    noiseless: Sequence[Point],
    degree: int,
    trends: Sequence[UserFunction] = (),
) -> None:
    """Raises InputError if the nodes without a nugget, which are distinct, make A singular."""
    # A kernel of low rank shows it on its first few nodes.
    for count in sorted({min(len(noiseless), 4**k) for k in range(2, 12)} - {0}):
        if is_singular(kernel, noiseless[:count], degree, trends):
            raise InputError(
                f"the Gram matrix is singular: for the kernel {kernel}, the value at some node "
                "follows from the others. Add a nugget, or use fewer nodes or a richer kernel"
            )
