"""The polynomial tail. Whether the nodes determine it is decided in exact arithmetic."""

from collections.abc import Sequence
from math import comb
from typing import cast

from flint import fmpq, fmpq_mat

from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.functionals.monomials import Monomials
from fekete_ref.certified.kernels.places import Point, nearby_points
from fekete_ref.certified.systems.tail import Tail
from fekete_ref.errors import InputError


def monomial_rows(degree: int, points: Sequence[Point]) -> list[list[fmpq]]:
    """For each point, the values of a basis of the polynomials of this total degree."""
    return cast(list[list[fmpq]], AtPlaces(points).of_monomials(Monomials(degree, points[0])))


class Polynomials:
    """The polynomials of a total degree ≥ 0, at some nodes.

    Raises InputError unless the nodes determine such a polynomial. For enclosed nodes, exact ones
    near them choose the anchors, which `Reduction` then proves.
    """

    def __init__(self, degree: int, nodes: Functionals) -> None:
        (origin,) = nearby_points(nodes.sites[:1])
        self.monomials, axes = Monomials(degree, origin), range(len(origin))
        if (count := comb(degree + len(axes), len(axes))) > len(nodes):
            raise InputError(
                f"a tail of degree {degree} in dimension {len(axes)} needs at least {count} "
                f"nodes, not {len(nodes)}"
            )
        self._rows = [
            [entry if isinstance(entry, fmpq) else entry.mid().fmpq() for entry in row]
            for row in nodes.nearby().of_monomials(self.monomials)
        ]
        self.anchors, self.essential = self._anchors()
        if len(self.anchors) < count:
            shapes = {1: "are too few distinct points", 2: "are collinear"}
            shape = shapes.get(len(axes), "lie in one hyperplane")
            if degree > 1 and len(axes) > 1:
                shape = "lie on one curve or surface of that degree"
            raise InputError(
                f"the nodes do not determine a tail of degree {degree}, because they {shape}: "
                "lower the degree, or add nodes"
            )

    def _anchors(self) -> tuple[list[int], list[int]]:
        """Independent nodes, as many as there are, and those among them that none can replace."""
        # Reversing the bits of the positions spreads the first ones over sorted data.
        order = sorted(range(len(self._rows)), key=lambda k: f"{k:032b}"[::-1])
        echelon, rank = fmpq_mat([self._rows[k] for k in order]).transpose().rref()
        used = [
            [k for k, entry in zip(order, row, strict=True) if entry]
            for row in echelon.tolist()[:rank]
        ]
        return [nodes[0] for nodes in used], [nodes[0] for nodes in used if len(nodes) == 1]

    @property
    def tail(self) -> Tail:
        """The tail for a system."""
        return Tail(self.monomials.values, self.anchors)

    def through(self, values: Sequence[Real]) -> list[fmpq] | None:
        """The coefficients of the polynomial that has exactly these values, if there is one."""
        if len(exact := [y for y in values if isinstance(y, fmpq)]) < len(values):
            return None
        at_anchors = fmpq_mat([[exact[k]] for k in self.anchors])
        found = fmpq_mat([self._rows[k] for k in self.anchors]).solve(at_anchors)
        return found.entries() if (fmpq_mat(self._rows) * found).entries() == exact else None


def require_unisolvent(degree: int, nodes: Functionals) -> None:
    """Raises InputError unless the nodes determine a polynomial of this degree."""
    Polynomials(degree, nodes)
