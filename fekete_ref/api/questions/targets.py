"""The functionals that a user's points, functionals and operator describe."""

from collections.abc import Sequence
from typing import Any

from flint import fmpq

from fekete_ref.api.arguments import inputs
from fekete_ref.api.arguments.operators import (
    Operator,
    derivative_of,
    operator_at,
    operator_of,
    term_sum,
)
from fekete_ref.api.results.functional import Functional, terms_of
from fekete_ref.certified.arithmetic.exact import abbreviated
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.functionals.partials import Partial
from fekete_ref.certified.functionals.sums import Sums, TermSum
from fekete_ref.errors import InputError, input_name


def has_functionals(entries: Sequence[Any]) -> bool:
    """Whether a list of nodes or targets holds more than points."""
    return any(isinstance(entry, Functional) for entry in entries)


def term_sums(entries: Sequence[Any], dimension: int, name: str) -> list[TermSum]:
    """Each entry is a functional, or a point, which stands for the value there."""
    found = []
    for entry in entries:
        if not isinstance(entry, Functional):
            value = Partial(inputs.point(entry, dimension, name), (0,) * dimension)
            found.append(term_sum([(value, fmpq(1))]))
        elif entry.dimension == dimension:
            found.append(terms_of(entry))
        else:
            raise InputError(
                f"{abbreviated(entry)} has {entry.dimension} coordinate(s), "
                f"but the dimension is {dimension}"
            )
    return found


def as_functionals(sums: Sequence[TermSum]) -> Functionals:
    """The plainest kind that holds them all, which has the fastest routes."""
    terms = [term for each in sums for term, f in each.items() if len(each) == 1 and f == fmpq(1)]
    partials = [term for term in terms if isinstance(term, Partial)]
    if len(partials) == len(sums) and len({term.orders for term in partials}) <= 1:
        return Partial.listed(partials) if partials else AtPlaces([])
    return Sums(sums)


def _chosen_operator(dimension: int, derivative: Any, operator: Any) -> Operator | None:
    if derivative is not None and operator is not None:
        raise InputError(f"give {input_name('derivative')} or {input_name('operator')}, not both")
    if derivative is not None:
        return derivative_of(derivative, dimension)
    return None if operator is None else operator_of(operator, dimension)


def target_sums(
    at: Any, dimension: int, derivative: Any = None, operator: Any = None
) -> tuple[list[TermSum], bool]:
    """The targets, and whether `at` was a single one rather than a list."""
    entries, chosen = inputs.listed(at), _chosen_operator(dimension, derivative, operator)
    if not has_functionals(entries):
        points, single = inputs.evaluation_points(entries if inputs.is_list(at) else at, dimension)
        return [operator_at(chosen or operator_of("1", dimension), x) for x in points], single
    if chosen is not None:
        raise InputError(
            "an operator or a derivative applies to points: put it into the functional"
        )
    return term_sums(entries, dimension, "an evaluation point"), not inputs.is_list(at)


def targets_of(
    at: Any, dimension: int, derivative: Any = None, operator: Any = None
) -> tuple[Functionals, bool]:
    """`target_sums`, as a list of functionals."""
    given = inputs.listed(at) if inputs.is_list(at) else at
    if derivative is None and operator is None and not has_functionals(inputs.listed(given)):
        points, single = inputs.evaluation_points(given, dimension)
        return AtPlaces(points), single
    sums, single = target_sums(given, dimension, derivative, operator)
    return as_functionals(sums), single
