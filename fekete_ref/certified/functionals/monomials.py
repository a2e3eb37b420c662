"""The monomials up to a total degree, which span a polynomial tail."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement
from math import perm, prod
from operator import sub
from typing import cast

from flint import fmpq

from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.kernels.places import Direction, Place, Point, moved
from fekete_ref.certified.kernels.scalars import Scalar


@dataclass(frozen=True)
class Monomials:
    """The monomials in x − origin. An origin among the nodes keeps them from cancelling.

    They come lowest degree first: 1, x1, x2, x1², x1·x2, x2², …
    """

    degree: int
    origin: Point

    @cached_property
    def _factors(self) -> list[tuple[int, ...]]:
        """Each monomial as the axes of its factors. It comes after its own beginning."""
        axes, sizes = range(len(self.origin)), range(self.degree + 1)
        return [chosen for size in sizes for chosen in combinations_with_replacement(axes, size)]

    @cached_property
    def exponents(self) -> list[tuple[int, ...]]:
        """For each monomial, the power of each coordinate."""
        return [tuple(map(factors.count, range(len(self.origin)))) for factors in self._factors]

    def values(self, x: Place, step: Direction) -> list[Scalar]:
        """Each monomial at x + t·step. They are exact for an exact point at rest."""
        shifted = list(map(sub, moved(x, step), self.origin))
        found: dict[tuple[int, ...], Scalar] = {}
        for axes in self._factors:
            found[axes] = found[axes[:-1]] * shifted[axes[-1]] if axes else fmpq(1)
        return list(found.values())

    def derivatives(self, x: Place, orders: Sequence[int]) -> list[Real]:
        """The partial derivative of each monomial at x. They are exact for an exact point."""
        values = dict(zip(self.exponents, cast(list[Real], self.values(x, ())), strict=True))
        found: list[Real] = []
        for powers in self.exponents:
            factor = prod(map(perm, powers, orders))
            found.append(values[tuple(map(sub, powers, orders))] * factor if factor else fmpq(0))
        return found
