"""The polynomial tail. Whether the nodes determine it is decided in exact arithmetic."""

from collections.abc import Sequence
from functools import partial
from itertools import combinations_with_replacement
from math import comb, inf, perm, prod
from operator import sub
from typing import cast

from flint import fmpq, fmpq_mat

from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.kernels.pairs import Place, Point, Step, moved
from fekete_ref.certified.kernels.scalars import Scalar
from fekete_ref.certified.systems.tail import Tail
from fekete_ref.errors import InputError


def nearby_points(places: Sequence[Place]) -> list[Point]:
    """The places themselves where they are exact, and otherwise the midpoints of their balls."""
    return [tuple(t if isinstance(t, fmpq) else t.mid().fmpq() for t in x) for x in places]


def _monomials(degree: int, dimension: int) -> list[tuple[int, ...]]:
    """Each as the list of its factors' axes, and after its own beginning."""
    sizes = range(degree + 1)
    return [
        axes for size in sizes for axes in combinations_with_replacement(range(dimension), size)
    ]


def _values(
    monomials: Sequence[tuple[int, ...]], origin: Point, x: Place, step: Step
) -> list[Scalar]:
    """The monomials in x − origin. An origin among the nodes keeps them from cancelling."""
    shifted = list(map(sub, moved(x, step), origin))
    found: dict[tuple[int, ...], Scalar] = {}
    for axes in monomials:
        found[axes] = found[axes[:-1]] * shifted[axes[-1]] if axes else fmpq(1)
    return list(found.values())


def monomial_rows(degree: int, points: Sequence[Point]) -> list[list[fmpq]]:
    """For each point, the values of a basis of the polynomials of this total degree."""
    monomials = _monomials(degree, len(points[0]))
    return cast(list[list[fmpq]], [_values(monomials, points[0], x, ()) for x in points])


def polynomial_degree(formula: Formula) -> float:
    """At least the total degree of a formula that is written as a polynomial, and else infinity."""
    if not formula.variables() or formula.kind == "variable":
        return int(formula.kind == "variable")
    degrees = list(map(polynomial_degree, formula.arguments))
    if formula.kind in ("+", "-", "negate"):
        return max(degrees)
    if formula.kind == "*" or (formula.kind == "/" and not formula.arguments[1].variables()):
        return sum(degrees)
    exponent = formula.arguments[1].number if formula.kind == "^" else None
    return (
        degrees[0] * int(exponent.p)
        if exponent is not None and exponent.q == 1 and exponent > 0
        else inf
    )


class Polynomials:
    """The polynomials of a total degree ≥ 0, at exact nodes.

    Raises InputError unless the nodes determine such a polynomial. For enclosed nodes give
    `nearby_points`: they only choose the anchors, which `Reduction` then proves.
    """

    def __init__(self, degree: int, points: Sequence[Point]) -> None:
        self.points, self._origin, axes = points, points[0], range(len(points[0]))
        if (count := comb(degree + len(axes), len(axes))) > len(points):
            raise InputError(
                f"a tail of degree {degree} in dimension {len(axes)} needs at least {count} "
                f"nodes, not {len(points)}"
            )
        self._monomials, self._rows = _monomials(degree, len(axes)), monomial_rows(degree, points)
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
        order = sorted(range(len(self.points)), key=lambda k: f"{k:032b}"[::-1])
        echelon, rank = fmpq_mat([self._rows[k] for k in order]).transpose().rref()
        used = [
            [k for k, entry in zip(order, row, strict=True) if entry]
            for row in echelon.tolist()[:rank]
        ]
        return [nodes[0] for nodes in used], [nodes[0] for nodes in used if len(nodes) == 1]

    @property
    def tail(self) -> Tail:
        """The tail for a system."""
        return Tail(partial(_values, self._monomials, self._origin), self.anchors)

    def through(self, values: Sequence[Real]) -> list[fmpq] | None:
        """The coefficients of the polynomial that has exactly these values, if there is one."""
        if len(exact := [y for y in values if isinstance(y, fmpq)]) < len(values):
            return None
        at_anchors = fmpq_mat([[exact[k]] for k in self.anchors])
        found = fmpq_mat([self._rows[k] for k in self.anchors]).solve(at_anchors)
        return found.entries() if (fmpq_mat(self._rows) * found).entries() == exact else None

    def derivative(self, weights: Sequence[fmpq], x: Point, orders: Sequence[int]) -> fmpq:
        """A partial derivative of the polynomial with these weights, or its value."""
        result = fmpq(0)
        for weight, factors in zip(weights, self._monomials, strict=True):
            powers = [(factors.count(k), orders[k] if orders else 0) for k in range(len(x))]
            if all(power >= order for power, order in powers):
                shifted = zip(x, self._origin, powers, strict=True)
                result += weight * prod(perm(p, k) * (t - o) ** (p - k) for t, o, (p, k) in shifted)
        return result
