"""Polynomials at exact points."""

from collections.abc import Sequence
from typing import cast

from flint import fmpq

from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.functionals.monomials import Monomials
from fekete_ref.certified.kernels.places import Point
from fekete_ref.certified.systems.tail_space import TailSpace


def monomial_rows(degree: int, points: Sequence[Point]) -> list[list[fmpq]]:
    """For each point, the values of a basis of the polynomials of this total degree."""
    return cast(list[list[fmpq]], AtPlaces(points).of_monomials(Monomials(degree, points[0])))


def require_unisolvent(degree: int, nodes: Functionals) -> None:
    """Raises InputError unless the nodes determine a polynomial of this degree."""
    TailSpace(degree, nodes)
