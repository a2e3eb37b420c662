"""Linear functionals as users hold them."""

import operator
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

from flint import fmpq

from fekete_ref.api.arguments.operators import scaled_terms, term_sum
from fekete_ref.certified.arithmetic.exact import Number, abbreviated, exact, exact_text
from fekete_ref.certified.functionals.sums import TermSum
from fekete_ref.errors import InputError


class Summand(NamedTuple):
    """A number times what one function of `fekete_ref.functional` made, with that call."""

    factor: fmpq
    terms: TermSum
    text: str
    call: Callable[[], "Functional"]


class Functional:
    """A linear functional. `+` and `-` join it with another, and `*` and `/` take a number."""

    __array_ufunc__ = None  # So that NumPy's numbers leave a product to us.

    def __init__(self, summands: Sequence[Summand]) -> None:
        self._summands = tuple(summands)

    @cached_property
    def _terms(self) -> TermSum:
        scaled = (scaled_terms(each.terms, each.factor) for each in self._summands)
        return term_sum(term for terms in scaled for term in terms)

    @property
    def dimension(self) -> int:
        """The number of coordinates of its points."""
        return len(next(iter(self._summands[0].terms)).site)

    def __add__(self, other: "Functional") -> "Functional":
        if not isinstance(other, Functional):
            raise InputError(f"only a functional can be added to one, not {abbreviated(other)}")
        if other.dimension != self.dimension:
            raise InputError(
                f"functionals in dimension {self.dimension} and {other.dimension} cannot be added"
            )
        return Functional(self._summands + other._summands)

    def __radd__(self, other: Any) -> "Functional":
        return self if isinstance(other, int) and other == 0 else self + other  # `sum` starts at 0.

    def __mul__(self, number: Number) -> "Functional":
        factor = exact(number, "the factor of a functional")
        return Functional([each._replace(factor=each.factor * factor) for each in self._summands])

    __rmul__ = __mul__

    def __truediv__(self, number: Number) -> "Functional":
        if (divisor := exact(number, "the divisor of a functional")) == 0:
            raise InputError("a functional cannot be divided by 0")
        return self * (1 / divisor)

    def __neg__(self) -> "Functional":
        return self * -1

    def __sub__(self, other: "Functional") -> "Functional":
        return self + other * -1

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Functional) and self._terms == other._terms

    def __hash__(self) -> int:
        return hash(frozenset(self._terms))

    def __repr__(self) -> str:
        return " + ".join(
            each.text if each.factor == 1 else f"{exact_text(each.factor)}*{each.text}"
            for each in self._summands
        )

    def __reduce__(self) -> tuple[Any, ...]:
        """A functional pickles as the calls that made it."""
        first, *others = self._summands
        if others:
            return sum, ([Functional([each]) for each in self._summands],)
        if first.factor == 1:
            return first.call, ()
        return partial(operator.mul, Functional([first._replace(factor=fmpq(1))])), (first.factor,)


Functional.__module__ = "fekete_ref.functional"  # Its public home.


def made(terms: TermSum, text: str, call: Callable[[], Functional]) -> Functional:
    """The functional that a public function gives for this call."""
    return Functional([Summand(fmpq(1), terms, text, call)])


def terms_of(functional: Functional) -> TermSum:
    """The exact description of a user's functional."""
    return functional._terms
