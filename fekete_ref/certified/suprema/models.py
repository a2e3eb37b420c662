"""Taylor models in several variables: docs/boxes.md, §1.

A model of f on a box is a polynomial q and a bound e with |f(centre + radii·t) − q(t)| ≤ e for all
t in [−1, 1]^d. The coefficients of q are balls, which hold those of one such polynomial.
NumPy's arrays only hold the balls here: all arithmetic is FLINT's.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import comb
from operator import add
from typing import Any, cast

import numpy as np
from flint import arb, arb_mat, fmpq
from numpy.typing import NDArray

from fekete_ref.certified.arithmetic.reals import Real, zero_plus_minus
from fekete_ref.certified.suprema.jets import OnSeries, along, jet, positions
from fekete_ref.certified.suprema.line import Segment

Balls = NDArray[Any]
Box = tuple[Segment, ...]


def centre_of(box: Box) -> tuple[fmpq, ...]:
    """The middle of each side."""
    return tuple((low + high) / 2 for low, high in box)


def radii_of(box: Box) -> tuple[fmpq, ...]:
    """Half the length of each side."""
    return tuple((high - low) / 2 for low, high in box)


def hull(boxes: Iterable[Box]) -> Box:
    """The least box that holds these."""
    sides = zip(*boxes, strict=True)
    return tuple((min(low for low, _ in side), max(high for _, high in side)) for side in sides)


def array(balls: Iterable[arb]) -> Balls:
    """The balls as an array with one axis."""
    return np.fromiter(balls, dtype=object)


def each(function: Callable[[arb], arb], balls: Balls) -> Balls:
    """The function of each ball."""
    return array(map(function, balls.ravel())).reshape(balls.shape)


def zeros(*shape: int) -> Balls:
    """An array of exact zeros."""
    return np.full(shape, arb(0), dtype=object)


def as_matrix(balls: Balls) -> arb_mat:
    """An array with two axes as FLINT's matrix."""
    return arb_mat(balls.shape[0], balls.shape[1], balls.ravel().tolist())


def as_array(matrix: arb_mat) -> Balls:
    """FLINT's matrix as an array with two axes."""
    return array(matrix.entries()).reshape(matrix.nrows(), matrix.ncols())


def _sums(terms: Balls) -> Balls:
    """The sum of each column, which is a ball even if there are no rows."""
    return cast(Balls, terms.sum(axis=0)) if len(terms) else zeros(terms.shape[1])


def _sizes(terms: Balls) -> Balls:
    """Bounds the sum of these terms on the box, for each column."""
    return _sums(np.abs(terms))


@lru_cache(maxsize=256)
def exponent_table(dimension: int, order: int) -> NDArray[np.int_]:
    """A row of exponents for each monomial, as `positions` numbers them."""
    return np.array(list(positions(dimension, order)))


@lru_cache(maxsize=256)
def _lines(dimension: int, order: int, axis: int) -> NDArray[np.int_]:
    """For each monomial, a number that only its exponents on the other axes decide."""
    others = exponent_table(dimension, order).copy()
    others[:, axis] = 0
    return np.unique(others, axis=0, return_inverse=True)[1].ravel()


@lru_cache(maxsize=32)
def _products(dimension: int, first: int, second: int) -> NDArray[np.int_]:
    """The position of the product of each pair of monomials, up to these two degrees."""
    known, rights = positions(dimension, first + second), positions(dimension, second)
    lefts = positions(dimension, first)
    return np.array([known[tuple(map(add, a, b))] for a in lefts for b in rights])


@dataclass(frozen=True, eq=False)
class TaylorModels:
    """Models of several functions on one box.

    `terms` has a row for each monomial up to the degree `order`, and a column for each function.
    Each of `errors` holds a bound e.
    """

    dimension: int
    order: int
    terms: Balls
    errors: Balls

    @cached_property
    def ranges(self) -> tuple[Balls, Balls]:
        """Balls that hold a lower bound, and an upper bound, of each function on the box."""
        even = ~(exponent_table(self.dimension, self.order)[1:] % 2).any(axis=1)
        # An even monomial lies in [0, 1], which is 1/2 ± 1/2.
        squares, others = self.terms[1:][even], self.terms[1:][~even]
        middle = self.terms[0] + _sums(squares) / 2
        spread = _sizes(squares) / 2 + _sizes(others) + self.errors
        return middle - spread, middle + spread

    def sizes(self) -> Balls:
        """Bounds the absolute value of each polynomial, without its error."""
        return _sizes(self.terms)

    def columns(self, chosen: Any) -> "TaylorModels":
        """The models of some of the functions, for a NumPy index that keeps the axis."""
        return TaylorModels(self.dimension, self.order, self.terms[:, chosen], self.errors[chosen])

    def polynomials(self) -> "TaylorModels":
        """Models of the polynomials themselves."""
        return TaylorModels(self.dimension, self.order, self.terms, zeros(len(self.errors)))

    def of_order(self, order: int) -> "TaylorModels":
        """The same functions at another order. Terms that go are added to the errors."""
        count = len(positions(self.dimension, order))
        padding = zeros(max(count - len(self.terms), 0), len(self.errors))
        terms = np.concatenate([self.terms[:count], padding])
        return TaylorModels(self.dimension, order, terms, self.errors + _sizes(self.terms[count:]))

    def shortened(self, allowed: arb) -> "TaylorModels":
        """Without the highest degrees above 2 whose terms, in all, are at most `allowed`."""
        order, dropped = self.order, zeros(len(self.errors))
        while order > 2:
            start, stop = (comb(k + self.dimension, k) for k in (order - 1, order))
            more = dropped + _sizes(self.terms[start:stop])
            if not more.sum() <= allowed:
                break
            order, dropped = order - 1, more
        terms = self.terms[: comb(order + self.dimension, order)]
        return TaylorModels(self.dimension, order, terms, self.errors + dropped)

    def with_exact_terms(self) -> "TaylorModels":
        """The same functions, with the radii of the coefficients moved into the errors."""
        middles, radii = (each(part, self.terms) for part in (arb.mid, arb.rad))
        return TaylorModels(self.dimension, self.order, middles, self.errors + _sizes(radii))

    def restricted(self, axis: int, low: fmpq, high: fmpq) -> "TaylorModels":
        """The models on the part of the box where low ≤ t_axis ≤ high, within [−1, 1]."""
        degrees = exponent_table(self.dimension, self.order)[:, axis]
        lines, length = _lines(self.dimension, self.order, axis), self.order + 1
        table = zeros(length, lines.max() + 1, len(self.errors))
        table[degrees, lines] = self.terms
        moved = _substitution(low, high, length) * as_matrix(table.reshape(length, -1))
        terms = as_array(moved).reshape(table.shape)[degrees, lines]
        return TaylorModels(self.dimension, self.order, terms, self.errors)

    def combined(self, weights: arb_mat) -> "TaylorModels":
        """Models of linear combinations of the functions, one for each column of weights."""
        errors = (np.abs(as_array(weights)) * self.errors[:, None]).sum(axis=0)
        return TaylorModels(
            self.dimension, self.order, as_array(as_matrix(self.terms) * weights), errors
        )

    def dot(self, other: "TaylorModels") -> "TaylorModels":
        """One model of Σ f_k·g_k. It has all the terms of the product, so they may cancel."""
        order = self.order + other.order
        pairs = as_matrix(self.terms) * as_matrix(other.terms).transpose()
        terms = zeros(len(positions(self.dimension, order)))
        np.add.at(terms, _products(self.dimension, self.order, other.order), array(pairs.entries()))
        error = self.errors * (other.sizes() + other.errors) + other.errors * self.sizes()
        return TaylorModels(self.dimension, order, terms[:, None], error.sum(keepdims=True))

    def __add__(self, other: "TaylorModels") -> "TaylorModels":
        order = max(self.order, other.order)
        left, right = self.of_order(order), other.of_order(order)
        return TaylorModels(
            self.dimension, order, left.terms + right.terms, left.errors + right.errors
        )

    def __neg__(self) -> "TaylorModels":
        return TaylorModels(self.dimension, self.order, -self.terms, self.errors)

    def __mul__(self, other: "TaylorModels") -> "TaylorModels":
        """The product of each function with its counterpart, at the higher of the two orders."""
        order, count = max(self.order, other.order), len(self.errors)
        return joined(
            [self.columns([k]).dot(other.columns([k])).of_order(order) for k in range(count)]
        )


def _substitution(low: fmpq, high: fmpq, length: int) -> arb_mat:
    """Column k holds the coefficients of (middle + radius·t)^k."""
    middle, radius = arb((low + high) / 2), arb((high - low) / 2)
    table = zeros(length, length)
    table[0, 0] = arb(1)
    for k in range(1, length):
        table[:k, k] = table[:k, k - 1] * middle
        table[1 : k + 1, k] += table[:k, k - 1] * radius
    return as_matrix(table)


def joined(parts: Sequence[TaylorModels]) -> TaylorModels:
    """The functions of all the parts, side by side."""
    order = max(part.order for part in parts)
    terms = np.concatenate([part.of_order(order).terms for part in parts], axis=1)
    return TaylorModels(parts[0].dimension, order, terms, np.concatenate([p.errors for p in parts]))


def constant_models(dimension: int, values: Iterable[arb]) -> TaylorModels:
    """Models of functions of which only a ball that holds all values is known."""
    balls = list(values)
    return TaylorModels(
        dimension, 0, array(map(arb.mid, balls))[None, :], array(map(arb.rad, balls))
    )


def remainders(f: OnSeries, whole: Sequence[arb], radii: Sequence[Real], order: int) -> list[arb]:
    """Entry k holds f less its Taylor polynomial below the degree k, on the box, for k ≤ order.

    The balls `whole` hold the box, which is within `radii` of the centre. That is Lagrange's
    remainder on the segment from the centre. NotSmooth if f may have none.
    """
    return along(f, whole, list(map(zero_plus_minus, radii)), order)


def taylor_models(
    f: OnSeries, centre: Sequence[Real], radii: Sequence[Real], order: int, remainder: arb
) -> TaylorModels:
    """The model of one function, for order ≥ 1 and the entry order + 1 of `remainders`."""
    terms = array(jet(f, list(map(arb, centre)), radii, order))
    return TaylorModels(len(centre), order, terms[:, None], array([remainder.abs_upper()]))
