"""Integrals over boxes, and expectations under normal distributions: docs/integrals.md."""

from abc import abstractmethod
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import inf, prod
from typing import cast

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.formulas.degree import polynomial_degree
from fekete_ref.certified.formulas.samples import coordinate_names
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.base import EntryRows, Expansion, Functionals, Functions
from fekete_ref.certified.functionals.integrals.entries import Marginals, kernel_entries
from fekete_ref.certified.functionals.integrals.formulas import (
    formula_integral,
    formula_mean,
    written_out,
)
from fekete_ref.certified.functionals.integrals.marginals import Marginal
from fekete_ref.certified.functionals.integrals.separation import refuse
from fekete_ref.certified.functionals.monomials import Monomials
from fekete_ref.certified.functionals.partials import Partials
from fekete_ref.certified.functionals.sums import Term
from fekete_ref.certified.functionals.user_functions import UserFunction
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.places import Place, Point

# In more dimensions a box has too many corners to list, and is known only as itself.
_MOST_AXES_WITH_CORNERS = 10


class Measure(Term):
    """The integral against a density that is a product over the axes."""

    @property
    @abstractmethod
    def marginals(self) -> Marginals:
        """What it does along each axis."""

    @abstractmethod
    def by_quadrature(self, function: UserFunction) -> arb:
        """The functional of a function on a line."""

    @classmethod
    def listed(cls, terms: Sequence["Measure"]) -> Functionals:
        return Measures(terms)

    def moment(self, powers: Sequence[int], origin: Point) -> Real:
        """The functional of a monomial in x − origin, which is rational."""
        return prod(map(Marginal.moment, self.marginals, powers, origin), start=fmpq(1))

    def of_function(self, function: UserFunction) -> Real:
        """The functional of a polynomial, or of any function on a line."""
        dimension = len(self.site)
        if polynomial_degree(function.formula) < inf:
            function.at(self.site)  # It raises if a coefficient is undefined.
            terms = written_out(function.formula, coordinate_names(dimension)).items()
            origin = (fmpq(0),) * dimension
            return sum((a * self.moment(powers, origin) for powers, a in terms), fmpq(0))
        if dimension > 1:
            refuse(f"the function {function.text}", "it is no polynomial, and not on a line")
        return self.by_quadrature(function)


@dataclass(frozen=True)
class _Orthant:
    """The integral over all points below a corner. Those of distinct corners are independent."""

    corner: Point


@dataclass(frozen=True)
class Integral(Measure):
    """The integral over a box, not divided by its volume. On each axis, low < high."""

    box: tuple[tuple[fmpq, fmpq], ...]

    @property
    def site(self) -> Point:
        return tuple((low + high) / 2 for low, high in self.box)

    @property
    def marginals(self) -> Marginals:
        return [Marginal.over(low, high) for low, high in self.box]

    def by_quadrature(self, function: UserFunction) -> arb:
        return formula_integral(function, *self.box[0])

    def expansion(self) -> Expansion:
        if len(self.box) > _MOST_AXES_WITH_CORNERS:
            return super().expansion()
        return {
            _Orthant(cast(Point, tuple(end.place for end in ends))): fmpq(
                prod(end.sign for end in ends)
            )
            for ends in product(*(marginal.ends for marginal in self.marginals))
        }


@dataclass(frozen=True)
class Expectation(Measure):
    """The expectation under a normal distribution with independent axes. Each sd is positive."""

    mean: Point
    sd: Point

    @property
    def site(self) -> Point:
        return self.mean

    @property
    def marginals(self) -> Marginals:
        return list(map(Marginal.normal, self.mean, self.sd))

    def by_quadrature(self, function: UserFunction) -> arb:
        return formula_mean(function, self.mean[0], self.sd[0])


def _marginals(functionals: Functionals) -> list[Marginals]:
    if isinstance(functionals, Measures):
        return [measure.marginals for measure in functionals.measures]
    if isinstance(functionals, Partials):
        return [list(map(Marginal.at, x, orders)) for x, orders in functionals.derivatives]
    assert isinstance(functionals, AtPlaces), "no other kind meets a measure"
    places, orders = functionals.places, functionals.orders
    return [list(map(Marginal.at, x, orders or [0] * len(x))) for x in places]


@dataclass(frozen=True)
class Measures(Functionals):
    """Integrals and expectations."""

    measures: Sequence[Measure]
    precedence = 3

    @cached_property
    def sites(self) -> Sequence[Place]:
        return [measure.site for measure in self.measures]

    def subset(self, positions: Sequence[int]) -> "Measures":
        return Measures([self.measures[k] for k in positions])

    def applied(self, functions: Functions) -> EntryRows:
        refuse("a basis of functions", "only kernels, polynomials and formulas are integrated")

    def of_monomials(self, monomials: Monomials) -> EntryRows:
        return [
            [measure.moment(powers, monomials.origin) for powers in monomials.exponents]
            for measure in self.measures
        ]

    def of_function(self, function: UserFunction) -> list[Real]:
        return [measure.of_function(function) for measure in self.measures]

    def against(self, kernel: KernelFunction, others: Functionals) -> EntryRows:
        return kernel_entries(kernel, _marginals(self), _marginals(others))

    def expansions(self) -> Sequence[Expansion | None]:
        return [measure.expansion() for measure in self.measures]

    def keys(self) -> Sequence[Hashable]:
        return self.measures
