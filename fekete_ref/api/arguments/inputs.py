"""Arguments as users give them, checked and made exact."""

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from itertools import islice
from typing import Any, TypeVar, cast

import numpy as np
from flint import fmpq

from fekete_ref import limits
from fekete_ref.certified.arithmetic.exact import (
    Number,
    Numbers,
    abbreviated,
    exact,
    exact_text,
    whole_number,
)
from fekete_ref.certified.arithmetic.reals import exact_root
from fekete_ref.certified.kernels.places import Point
from fekete_ref.certified.kernels.radial import Gaussian
from fekete_ref.errors import InputError, has_input, input_name, width_names

T = TypeVar("T")
_PLAIN_NUMBERS = (float, str, int, fmpq)


def is_list(value: Any) -> bool:
    """Whether this is several things in order. Text is one number, and so is a 0-d array."""
    if isinstance(value, str | bytes | Mapping | Set):
        return False
    return isinstance(value, Iterable) and getattr(value, "ndim", 1) != 0


def _entries(value: Any) -> Any:
    """The rows of a pandas or polars table, or the entries of a column. Anything else is kept.

    A table is read column by column: `to_numpy` would round integers that stand beside floats,
    or beside a missing entry.
    """
    if hasattr(value, "iloc") and value.ndim == 2:
        return zip(*(column.to_list() for _, column in value.items()), strict=True)
    if hasattr(value, "iter_rows"):
        return value.iter_rows()
    if hasattr(value, "to_list"):
        return value.to_list()
    return value.to_numpy() if hasattr(value, "to_numpy") else value


def listed(value: Any, most: int = limits.GRID_POINTS) -> list[Any]:
    """The entries of a list, an array or a table, or one number as a list of one."""
    if isinstance(value, _PLAIN_NUMBERS):  # The common case, ahead of the slower tests.
        return [value]
    value = _entries(value)
    if isinstance(value, np.ndarray) and np.any(getattr(value, "mask", False)):
        raise InputError("an array has masked entries: remove them, or fill them in")
    if not is_list(value):
        if getattr(getattr(value, "dtype", None), "kind", "") in ("M", "m"):
            return [value[()]]  # `item` would turn a date into a count of nanoseconds.
        return [value.item() if getattr(value, "ndim", None) == 0 else value]
    items = list(islice(value, most + 1))
    if len(items) > most:
        raise InputError(f"a list is longer than the limit of {most} entries")
    return items


def has_floats(given: Any) -> bool:
    """Whether a number, or any in nested lists, is a float, whose last bits nobody chose."""
    if isinstance(given, _PLAIN_NUMBERS) or not is_list(given):
        return isinstance(given, float | np.floating)
    return any(map(has_floats, given))


def flattened(grid: Any) -> list[Any]:
    """The entries of an array or a table of any shape, with the last axis fastest."""
    if isinstance(grid, np.ndarray):
        return listed(grid.flatten() if np.ma.isMaskedArray(grid) else np.ravel(grid))
    return [x for row in listed(grid) for x in (flattened(row) if is_list(row) else [row])]


def per_axis(values: Sequence[T], dimension: int, name: str) -> list[T]:
    if len(values) not in (1, dimension):
        raise InputError(f"{name} has {len(values)} entries, but the dimension is {dimension}")
    return list(values) * (dimension // len(values))


def checked_digits(digits: Number) -> int:
    return whole_number(digits, input_name("digits"), 1, limits.DIGITS)


def one_of(value: str, choices: Sequence[str], name: str) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {abbreviated(value)}")
    return value


def positive(value: Number, name: str, or_zero: bool = False) -> fmpq:
    number = exact(value, name)
    if number < 0 or (number == 0 and not or_zero):
        demand = "zero or positive" if or_zero else "positive"
        raise InputError(f"{name} must be {demand}, not {abbreviated(exact_text(number))}")
    return number


def width(
    eps: Numbers | None, lengthscale: Numbers | None, gamma: Numbers | None
) -> tuple[str, tuple[fmpq, ...]]:
    """The name and the numbers of the one spelling of the Gaussian's width that was given."""
    spellings = {"eps": eps, "lengthscale": lengthscale, "gamma": gamma}
    given = [name for name, value in spellings.items() if value is not None]
    if len(given) != 1:
        found = f", not {' and '.join(map(input_name, given))}" if given else ""
        or_else = ", or a kernel" if has_input("kernel") else ""
        raise InputError(f"give exactly one of {width_names()}{found or or_else}")
    name = given[0]
    entries = listed(spellings[name], limits.DIMENSION)
    numbers = [
        positive(entry, input_name(name), or_zero=name != "lengthscale") for entry in entries
    ]
    if not numbers:
        raise InputError(f"{input_name(name)} is an empty list")
    return name, tuple(numbers)


def gammas(eps: Numbers | None, lengthscale: Numbers | None, gamma: Numbers | None) -> list[fmpq]:
    """γ = ε² for each axis, from the one spelling of the Gaussian's width that was given."""
    name, numbers = width(eps, lengthscale, gamma)
    return cast(list[fmpq], Gaussian(**{name: numbers}).weights)


def intervals(interval: Any) -> list[tuple[fmpq, fmpq]]:
    """One pair (a, b), or a list of them."""
    entries = listed(interval, limits.DIMENSION)
    found = []
    for pair in entries if entries and is_list(entries[0]) else [entries]:
        ends = [exact(end, "an end of the interval") for end in listed(pair)]
        if len(ends) != 2:
            raise InputError(f"an interval is a pair (a, b), not {abbreviated(pair)}")
        if not ends[0] < ends[1]:
            fault = "empty" if ends[0] == ends[1] else "reversed"
            raise InputError(
                f"the interval [{exact_text(ends[0])}, {exact_text(ends[1])}] is {fault}"
            )
        found.append((ends[0], ends[1]))
    return found


def require_width(gamma: fmpq, a: fmpq, b: fmpq) -> None:
    if gamma * (b - a) ** 2 > limits.WIDTH**2:
        raise InputError(
            f"{input_name('eps')} times the length of the interval "
            f"is past the limit of {limits.WIDTH}"
        )


def point(value: Any, dimension: int, name: str = "a point") -> Point:
    coordinates = tuple(exact(entry, name) for entry in listed(value))
    if len(coordinates) != dimension:
        raise InputError(
            f"{name} has {len(coordinates)} coordinate(s), but the dimension is {dimension}"
        )
    return coordinates


def rows(given: Sequence[Any], name: str) -> list[Point]:
    """At least one point, each of the dimension of the first. `name` is that of one."""
    dimension = len(listed(given[0], limits.DIMENSION)) if given else 0
    if not dimension:
        raise InputError(f"there are no {name}s")
    return [point(row, dimension, f"a {name}") for row in given]


def evaluation_points(at: Any, dimension: int) -> tuple[list[Point], bool]:
    """The points, and whether `at` was a single point rather than a list of them."""
    entries = listed(at)
    single = not is_list(at) or (dimension > 1 and bool(entries) and not is_list(entries[0]))
    name = "an evaluation point"
    return [point(entry, dimension, name) for entry in ([entries] if single else entries)], single


def describe_width(values: Sequence[fmpq]) -> dict[str, Any]:
    """The kernel's width for JSON: γ always, and ε where it is rational."""
    found = {"gamma": [exact_text(gamma) for gamma in values]}
    roots = [eps for gamma in values if (eps := exact_root(gamma, 2)) is not None]
    if len(roots) == len(values):
        found = {"eps": [exact_text(eps) for eps in roots], **found}
    return {key: entries if len(values) > 1 else entries[0] for key, entries in found.items()}


def at_each(at: Any, dimension: int, compute: Callable[[list[Point]], list[T]]) -> Any:
    """What `compute` gives at one point, or a list of that for a list of points."""
    points, single = evaluation_points(at, dimension)
    found = compute(points)
    return found[0] if single else found
