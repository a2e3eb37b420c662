"""Values and partial derivatives at points, each with orders of its own."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

from flint import fmpq

from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.base import EntryRows, Expansion, Functionals, Functions
from fekete_ref.certified.functionals.monomials import Monomials
from fekete_ref.certified.functionals.sums import Term
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.derivatives import Orders
from fekete_ref.certified.kernels.places import Place, Point


@dataclass(frozen=True)
class Partial(Term):
    """The partial derivative at a point, with an order for each axis. All 0 is the value."""

    point: Point
    orders: Orders

    @property
    def site(self) -> Point:
        return self.point

    @property
    def alone(self) -> AtPlaces:
        """The same functional, as a list of one."""
        return AtPlaces([self.point], self.orders if any(self.orders) else ())

    @classmethod
    def listed(cls, terms: Sequence["Partial"]) -> Functionals:
        if len({term.orders for term in terms}) == 1:
            return replace(terms[0].alone, places=[term.point for term in terms])
        return Partials([(term.point, term.orders) for term in terms])

    def expansion(self) -> Expansion:
        return {self.alone.keys()[0]: fmpq(1)}


class _Group(NamedTuple):
    """Places at which the same derivatives are taken, and where each of those lies in the list."""

    places: AtPlaces
    positions: dict[Orders, Sequence[int]]


def _one_group(alike: AtPlaces) -> _Group:
    orders = tuple(alike.orders) or (0,) * len(alike.places[0])
    return _Group(alike, {orders: range(len(alike))})


@dataclass(frozen=True)
class Partials(Functionals):
    """Distinct derivatives. All those between two points share one evaluation of the kernel."""

    derivatives: Sequence[tuple[Point, Orders]]
    precedence = 1

    @cached_property
    def sites(self) -> Sequence[Place]:
        return [point for point, _ in self.derivatives]

    def subset(self, positions: Sequence[int]) -> "Partials":
        return Partials([self.derivatives[k] for k in positions])

    def _each(self) -> Iterator[AtPlaces]:
        return (Partial(*derivative).alone for derivative in self.derivatives)

    def applied(self, functions: Functions) -> EntryRows:
        return [one.applied(functions)[0] for one in self._each()]

    def of_monomials(self, monomials: Monomials) -> EntryRows:
        return [one.of_monomials(monomials)[0] for one in self._each()]

    @cached_property
    def _groups(self) -> list[_Group]:
        at_point = defaultdict[Point, dict[Orders, int]](dict)
        for position, (point, orders) in enumerate(self.derivatives):
            at_point[point][orders] = position
        alike = defaultdict[tuple[Orders, ...], list[Point]](list)
        for point, taken in at_point.items():
            alike[tuple(sorted(taken))].append(point)
        return [
            _Group(AtPlaces(points), {k: [at_point[x][k] for x in points] for k in taken})
            for taken, points in alike.items()
        ]

    def against(self, kernel: KernelFunction, others: Functionals) -> EntryRows:
        assert isinstance(others, Partials | AtPlaces), "no other kind has so low a precedence"
        columns = others._groups if isinstance(others, Partials) else [_one_group(others)]
        entries: list[dict[int, Real]] = [{} for _ in self.derivatives]
        for ours, theirs in product(self._groups, columns):
            pairs = list(product(ours.positions, theirs.positions))
            wanted = [first + second for first, second in pairs]
            for k, x in enumerate(ours.places.places):
                rows = theirs.places.derivatives_from(kernel, x, wanted)
                for (first, second), row in zip(pairs, rows, strict=True):
                    found = zip(theirs.positions[second], row, strict=True)
                    entries[ours.positions[first][k]].update(found)
        return [list(map(row.__getitem__, range(len(others)))) for row in entries]
