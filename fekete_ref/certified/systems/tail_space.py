"""A model's tail: polynomials, and the user's own trends. Its nodes must determine it."""

from collections.abc import Sequence
from functools import cached_property
from math import comb, factorial, prod
from typing import cast

from flint import arb, arb_mat, fmpq, fmpq_mat

from fekete_ref.certified.arithmetic.linear import solve
from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits, refine
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.functionals.base import EntryRows, Functionals
from fekete_ref.certified.functionals.monomials import Monomials
from fekete_ref.certified.functionals.user_functions import UserFunction
from fekete_ref.certified.kernels.places import Direction, Place, nearby_points
from fekete_ref.certified.kernels.scalars import Scalar
from fekete_ref.certified.systems.tail import Tail
from fekete_ref.errors import InputError

# The first precision is low, since a trend may need a quadrature.
_FIRST_BITS, _DOUBLINGS = 64, 4
# Trends that cannot be told from dependent ones at this precision are refused.
_RANK_BITS = _FIRST_BITS << _DOUBLINGS


def _spread_order(count: int) -> list[int]:
    """Reversing the bits of the positions spreads the first ones over sorted data."""
    return sorted(range(count), key=lambda k: f"{k:032b}"[::-1])


def _exact_anchors(rows: Sequence[Sequence[fmpq]]) -> tuple[list[int], list[int]]:
    """Independent rows, as many as there are, and those among them that none can replace."""
    order = _spread_order(len(rows))
    echelon, rank = fmpq_mat([rows[k] for k in order]).transpose().rref()
    used = [
        [k for k, entry in zip(order, row, strict=True) if entry] for row in echelon.tolist()[:rank]
    ]
    return [nodes[0] for nodes in used], [nodes[0] for nodes in used if len(nodes) == 1]


def _enclosed_anchors(rows: EntryRows) -> list[int]:
    """The pivots of an elimination in balls, as long as there is one that is not zero."""
    rest, anchors = {k: list(map(arb, row)) for k, row in enumerate(rows)}, []
    for _ in rows[0]:
        if not (candidates := [k for k, row in rest.items() if not row[0].contains(0)]):
            break
        anchors.append(max(candidates, key=lambda k: abs(rest[k][0].mid())))
        first, *pivot = rest.pop(anchors[-1])
        rest = {
            k: [entry - row[0] / first * p for entry, p in zip(row[1:], pivot, strict=True)]
            for k, row in rest.items()
        }
    return anchors


def _enclosed_essential(rows: EntryRows, anchors: Sequence[int]) -> list[int]:
    """The anchors whose Lagrange function cannot be told from 0 at any other node."""
    at_anchors = arb_mat([rows[k] for k in anchors])
    lagrange = solve(at_anchors.transpose(), arb_mat(rows).transpose()).tolist()
    return [
        anchor
        for anchor, values in zip(anchors, lagrange, strict=True)
        if all(value.contains(0) for k, value in enumerate(values) if k != anchor)
    ]


def _monomial_text(powers: Sequence[int]) -> str:
    factors = (f"x{k}^{p}" if p > 1 else f"x{k}" for k, p in enumerate(powers, 1) if p)
    return "*".join(factors) or "1"


class TailSpace:
    """The polynomials up to a total degree, which is −1 for none, and then the `trends`.

    Raises InputError unless the nodes determine a member. For enclosed nodes, exact ones near them
    choose the anchors. Whatever chose them, `Reduction` proves them.
    """

    def __init__(
        self, degree: int, nodes: Functionals, trends: Sequence[UserFunction] = ()
    ) -> None:
        (origin,) = nearby_points(nodes.sites[:1])
        self.monomials, self.trends = Monomials(degree, origin), trends
        count = comb(degree + len(origin), len(origin)) + len(trends)
        if count > len(nodes):
            raise InputError(
                f"{self} in dimension {len(origin)} needs at least {count} nodes, not {len(nodes)}"
            )
        self._nodes = nodes.nearby()
        refine(lambda: self._choose_anchors(count), _FIRST_BITS, _DOUBLINGS)
        if len(self.anchors) < count:
            raise InputError(f"the nodes do not determine {self}, because {self._fault(nodes)}")

    def _choose_anchors(self, count: int) -> None:
        rows = self.rows(self._nodes)
        is_exact = all(isinstance(entry, fmpq) for row in rows for entry in row)
        self._exact_rows = cast(list[list[fmpq]], rows) if is_exact else None
        if self._exact_rows is not None:
            self.anchors, self._essential = _exact_anchors(self._exact_rows)
            return
        self.anchors = _enclosed_anchors(rows)
        if len(self.anchors) != count and current_bits() < _RANK_BITS:
            raise Imprecise("the tail's functions may be dependent")

    @cached_property
    def essential(self) -> list[int]:
        """The nodes without which the others do not determine a member, to `_RANK_BITS` bits."""
        if self._exact_rows is not None:
            return self._essential

        def attempt() -> list[int]:
            found = _enclosed_essential(self.rows(self._nodes), self.anchors)
            if found and current_bits() < _RANK_BITS:
                raise Imprecise("a node may be essential to the tail")
            return found

        return refine(attempt, _FIRST_BITS)

    def __str__(self) -> str:
        parts = [f"degree {self.monomials.degree}"] if self.monomials.degree >= 0 else []
        return f"a tail of {' and '.join([*parts, *(trend.text for trend in self.trends)])}"

    def _fault(self, nodes: Functionals) -> str:
        if self.trends or nodes.points is None:
            zero = "0" if self._exact_rows is not None else f"0 to {_RANK_BITS} bits"
            return (
                f"they all give {zero} for some combination of its functions: "
                "leave a function out, or add values"
            )
        dimension = len(self.monomials.origin)
        shapes = {1: "are too few distinct points", 2: "are collinear"}
        shape = shapes.get(dimension, "lie in one hyperplane")
        if self.monomials.degree > 1 and dimension > 1:
            shape = "lie on one curve or surface of that degree"
        return f"they {shape}: lower the degree, or add nodes"

    def _functions(self, x: Place, step: Direction) -> list[Scalar]:
        return [*self.monomials.values(x, step), *(trend.at(x, step) for trend in self.trends)]

    def rows(self, at: Functionals) -> EntryRows:
        """The functionals of the monomials and of the trends, exact where they can be."""
        columns = [at.of_function(trend) for trend in self.trends]
        rows = zip(at.of_monomials(self.monomials), *columns, strict=True)
        return [[*monomials, *trends] for monomials, *trends in rows]

    @property
    def tail(self) -> Tail:
        """The tail for a system."""
        return Tail(self._functions, self.anchors, self.rows)

    def through(self, values: Sequence[Real]) -> list[fmpq] | None:
        """The coefficients of the member that has exactly these values, if one is known."""
        exact, rows = [y for y in values if isinstance(y, fmpq)], self._exact_rows
        if rows is None or len(exact) < len(values):
            return None
        at_anchors = fmpq_mat([[exact[k]] for k in self.anchors])
        found = fmpq_mat([rows[k] for k in self.anchors]).solve(at_anchors)
        return found.entries() if (fmpq_mat(rows) * found).entries() == exact else None

    @property
    def names(self) -> list[str]:
        """The functions of `in_own_coordinates`."""
        monomials = map(_monomial_text, self.monomials.exponents)
        return [*monomials, *(trend.text for trend in self.trends)]

    def in_own_coordinates(self, coefficients: Sequence[Real]) -> list[Real]:
        """The coefficients of the same member, for monomials in x and not in x − origin."""
        count, zero = len(self.monomials.exponents), (fmpq(0),) * len(self.monomials.origin)

        def taylor_coefficient(powers: Sequence[int]) -> Real:
            pairs = zip(coefficients, self.monomials.derivatives(zero, powers), strict=False)
            derivative = sum((c * factor for c, factor in pairs if factor != 0), fmpq(0))
            return derivative / prod(map(factorial, powers))

        return [*map(taylor_coefficient, self.monomials.exponents), *coefficients[count:]]
