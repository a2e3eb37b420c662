"""Linear dependence between functionals, decided in exact arithmetic."""

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

from flint import fmpq

from fekete_ref.certified.functionals.base import Expansion


class _Pivot(NamedTuple):
    """A sum of rows, with the factor 1 at its own key and none at the keys of earlier pivots."""

    rank: int
    expansion: Expansion
    of_rows: Mapping[int, fmpq]


def _subtract(target: dict[Any, fmpq], factor: fmpq, other: Mapping[Any, fmpq]) -> None:
    for key, entry in other.items():
        target[key] = target.get(key, fmpq(0)) - factor * entry
        if target[key] == 0:
            del target[key]


class LinearSpan:
    """The linear combinations of some functionals, by sparse Gaussian elimination."""

    def __init__(self) -> None:
        self._pivots: dict[Hashable, _Pivot] = {}

    def _reduced(self, expansion: Expansion) -> tuple[dict[Hashable, fmpq], dict[int, fmpq]]:
        """What is left outside the span, and the factors of the rows that were added to get it."""
        rest, of_rows = dict(expansion), dict[int, fmpq]()
        while shared := [key for key in rest if key in self._pivots]:
            key = min(shared, key=lambda key: self._pivots[key].rank)
            factor, pivot = rest[key], self._pivots[key]
            _subtract(rest, factor, pivot.expansion)
            _subtract(of_rows, factor, pivot.of_rows)
        return rest, of_rows

    def __contains__(self, expansion: Expansion) -> bool:
        return not self._reduced(expansion)[0]

    def add(self, row: int, expansion: Expansion) -> list[int]:
        """Adds a row. If it depends on earlier ones, gives it and those instead."""
        rest, of_rows = self._reduced(expansion)
        of_rows[row] = fmpq(1)
        if not rest:
            return sorted(of_rows)
        key, factor = next(iter(rest.items()))
        self._pivots[key] = _Pivot(
            len(self._pivots),
            {k: entry / factor for k, entry in rest.items()},
            {k: entry / factor for k, entry in of_rows.items()},
        )
        return []
