"""Functionals that are sums of terms: operators, averages, and whatever users add up."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from itertools import chain, repeat
from operator import add, mul
from typing import Any

from flint import fmpq

from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.functionals.base import EntryRows, Expansion, Functionals, Functions
from fekete_ref.certified.functionals.block import Entries, block
from fekete_ref.certified.functionals.monomials import Monomials
from fekete_ref.certified.functionals.user_functions import UserFunction
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.places import Place, Point


class Term(ABC):
    """One elementary functional with exact numbers. It is immutable, and can be hashed."""

    @property
    @abstractmethod
    def site(self) -> Point:
        """A point near it."""

    @classmethod
    @abstractmethod
    def listed(cls, terms: Sequence[Any]) -> Functionals:
        """Distinct terms of this class, as a list of functionals."""

    def expansion(self) -> Expansion:
        """The term as a sum of functionals that are linearly independent of each other."""
        return {self: fmpq(1)}


# A rational, or a formula without variables, which is enclosed anew at each precision.
Factor = fmpq | Formula
# One functional: the factor of each of its terms, of which there is at least one.
TermSum = Mapping[Term, Factor]


def enclosed_factor(factor: Factor) -> Real:
    """Its value at the working precision."""
    return factor if isinstance(factor, fmpq) else factor.at({})


def _expansion(terms: TermSum) -> Expansion | None:
    found = defaultdict[Hashable, fmpq](fmpq)
    for term, factor in terms.items():
        if not isinstance(factor, fmpq):
            return None
        for key, part in term.expansion().items():
            found[key] += factor * part
    return {key: factor for key, factor in found.items() if factor != 0}


@dataclass(frozen=True)
class Sums(Functionals):
    """Each functional is a sum of terms. A term that several share is computed once."""

    sums: Sequence[TermSum]
    precedence = 4

    @cached_property
    def sites(self) -> Sequence[Place]:
        return [next(iter(terms)).site for terms in self.sums]

    def subset(self, positions: Sequence[int]) -> "Sums":
        return replace(self, sums=[self.sums[k] for k in positions])

    @cached_property
    def _by_kind(self) -> dict[type[Term], list[Term]]:
        found = defaultdict[type[Term], list[Term]](list)
        for term in dict.fromkeys(chain.from_iterable(self.sums)):
            found[type(term)].append(term)
        return found

    @cached_property
    def _kinds(self) -> list[Functionals]:
        """The distinct terms, in one list of functionals for each kind."""
        return [kind.listed(terms) for kind, terms in self._by_kind.items()]

    @cached_property
    def _positions(self) -> list[list[int]]:
        """For each sum, where its terms lie in all of `_kinds`."""
        position = {term: k for k, term in enumerate(chain.from_iterable(self._by_kind.values()))}
        return [[position[term] for term in terms] for terms in self.sums]

    def _summed(self, rows_of: Callable[[Functionals], EntryRows]) -> EntryRows:
        """A row for each sum, from a function that gives one for each term."""
        rows = [row for kind in self._kinds for row in rows_of(kind)]

        def scaled(position: int, factor: Factor) -> list[Real]:
            if isinstance(factor, fmpq) and factor == 1:
                return list(rows[position])
            return list(map(mul, rows[position], repeat(enclosed_factor(factor))))

        return [
            reduce(lambda a, b: list(map(add, a, b)), map(scaled, positions, terms.values()))
            for positions, terms in zip(self._positions, self.sums, strict=True)
        ]

    def applied(self, functions: Functions) -> EntryRows:
        return self._summed(lambda kind: kind.applied(functions))

    def of_monomials(self, monomials: Monomials) -> EntryRows:
        return self._summed(lambda kind: kind.of_monomials(monomials))

    def of_function(self, function: UserFunction) -> list[Real]:
        rows = self._summed(lambda kind: [[entry] for entry in kind.of_function(function)])
        return [entry for (entry,) in rows]

    def against(self, kernel: KernelFunction, others: Functionals) -> EntryRows:
        return self._summed(lambda kind: block(kernel, kind, others, Entries.whole))

    def expansions(self) -> Sequence[Expansion | None]:
        return self._expansions

    @cached_property
    def _expansions(self) -> list[Expansion | None]:
        return list(map(_expansion, self.sums))

    def keys(self) -> Sequence[Hashable]:
        def key(terms: TermSum, expansion: Expansion | None) -> Hashable:
            if expansion is not None and list(expansion.values()) == [1]:
                return next(iter(expansion))  # The key that other kinds give this functional.
            return frozenset((terms if expansion is None else expansion).items())

        return list(map(key, self.sums, self._expansions))
