"""The maximum of curves over parts of [−1, 1], by branch and bound: §4.

Cell j of m is the j-th, from 0, of the m equal and closed parts of [−1, 1].
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from heapq import heapify, heappop, heappush

from .arithmetic import Ball, ball
from .curves import LEFT, RIGHT, Curve, combination
from .verdicts import Undecided

MOST_CELLS = 200_000


@dataclass(frozen=True)
class Span:
    """All t from `low` to `high`. At least one of them must be in [−1, 1]."""

    low: Fraction
    high: Fraction

    def meets_cell(self, j: int, m: int) -> bool:
        cell_low = Fraction(2 * j - m, m)
        cell_high = Fraction(2 * j + 2 - m, m)
        return self.low <= cell_high and cell_low <= self.high


@dataclass(frozen=True)
class Grid:
    """`count` ≥ 2 equally spaced t, from −1 to 1."""

    count: int

    def meets_cell(self, j: int, m: int) -> bool:
        # Point i of the grid is in the cell if j/m ≤ i/steps ≤ (j + 1)/m.
        steps = self.count - 1
        last_not_beyond = (j + 1) * steps // m
        return last_not_beyond * m >= j * steps


Domain = Span | Grid
WHOLE_INTERVAL = Span(Fraction(-1), Fraction(1))


@dataclass(frozen=True)
class Branch:
    """A curve, and where its values count."""

    curve: Curve
    domain: Domain


@dataclass(order=True)
class _Cell:
    """Cell j of m, which meets the domain of its branch. The highest cell sorts first."""

    minus_upper_bound: int
    branch_number: int
    j: int
    m: int
    # The branch on this cell, in a variable that again runs over [−1, 1].
    curve: Curve = field(compare=False)


def maximum(branches: Sequence[Branch]) -> Ball:
    """The largest value of any branch on its domain.

    Lemma: the cells cover all domains, and each meets its own. Let the cell with the largest upper
    bound have the curve p₀ ± e. Then no value exceeds p₀ + e, and some value is at least p₀ − e.
    """
    tolerance = max(branch.curve.error + len(branch.curve.terms) for branch in branches)

    def new_cell(curve: Curve, branch_number: int, j: int, m: int) -> _Cell:
        curve = curve.trimmed(tolerance)
        return _Cell(-curve.upper_bound(), branch_number, j, m, curve)

    cells = [new_cell(branch.curve, number, 0, 1) for number, branch in enumerate(branches)]
    heapify(cells)
    for _ in range(MOST_CELLS):
        highest = heappop(cells)
        if len(highest.curve.terms) == 1:
            return Ball(highest.curve.terms[0], highest.curve.error)
        domain = branches[highest.branch_number].domain
        m = 2 * highest.m
        for side, j in ((LEFT, 2 * highest.j), (RIGHT, 2 * highest.j + 1)):
            if domain.meets_cell(j, m):
                heappush(cells, new_cell(highest.curve.half(side), highest.branch_number, j, m))
    raise Undecided(f"a maximum needs more than {MOST_CELLS} cells")


def maximum_size(f: Curve, domain: Domain) -> Ball:
    """The maximum of |f|, which is that of the two branches f and −f."""
    minus_f = combination([ball(-1)], [f])
    return maximum([Branch(f, domain), Branch(minus_f, domain)])
