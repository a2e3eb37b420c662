"""Integrals and expectations of a user's function."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import product
from operator import add
from typing import cast

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.powers import whole_power
from fekete_ref.certified.arithmetic.precision import Imprecise, series_length
from fekete_ref.certified.arithmetic.reals import Real, bounds
from fekete_ref.certified.formulas.degree import polynomial_degree
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.formulas.intervals import Interval
from fekete_ref.certified.formulas.partial import LINE, Undefined
from fekete_ref.certified.functionals.integrals.normal import Growth, normal_mean
from fekete_ref.certified.functionals.integrals.quadrature import integrate
from fekete_ref.certified.functionals.integrals.separation import refuse
from fekete_ref.certified.functionals.user_functions import UserFunction
from fekete_ref.certified.suprema.taylor import coefficients, variable
from fekete_ref.errors import InputError

# The coefficient of each monomial, by its powers.
Coefficients = Mapping[tuple[int, ...], Real]

_MOST_PAIRS = 10**5  # Of monomials, in one product.
_STEEPEST = 1000  # The largest rate of growth for which an expectation is taken.


def _times(first: Coefficients, second: Coefficients) -> Coefficients:
    if len(first) * len(second) > _MOST_PAIRS:
        refuse("a polynomial", "written out, it has too many terms")
    found = defaultdict[tuple[int, ...], Real](fmpq)
    for (ours, a), (theirs, b) in product(first.items(), second.items()):
        found[tuple(map(add, ours, theirs))] += a * b
    return found


def written_out(polynomial: Formula, names: Sequence[str]) -> Coefficients:
    """The coefficients of a formula that is defined, and whose `polynomial_degree` is finite."""
    if not polynomial.variables():
        return {(0,) * len(names): polynomial.at({})}
    if polynomial.kind == "variable":
        return {tuple(int(name == polynomial.name) for name in names): fmpq(1)}
    first, last = written_out(polynomial.arguments[0], names), polynomial.arguments[-1]
    match polynomial.kind:
        case "negate":
            return {powers: -a for powers, a in first.items()}
        case "/":
            return {powers: a / last.at({}) for powers, a in first.items()}
        case "^":
            return whole_power(first, int(cast(fmpq, last.number).p), _times)
        case "*":
            return _times(first, written_out(last, names))
    second = written_out(last if polynomial.kind == "+" else -last, names)
    return {**first, **{powers: a + first.get(powers, 0) for powers, a in second.items()}}


def _terms(function: UserFunction, low: fmpq, high: fmpq, length: int) -> list[arb]:
    """The function as an `Integrand`."""
    try:
        if length == 1:
            return [function.formula.on_box({"x": Interval(low, high)}).ball()]
        with series_length(length):
            series = function.formula.on_series({"x": variable(arb(low).union(high))})
            return coefficients(series, length)
    except Undefined as failure:
        where = arb(low).str(10, False)
        raise InputError(
            f"the function {function.text} is undefined at {where} ({failure})"
        ) from None


def formula_integral(function: UserFunction, low: fmpq, high: fmpq) -> arb:
    """The integral of a function of x."""
    return integrate(partial(_terms, function), low, high)


def _size(formula: Formula, inverted: bool = False) -> arb | None:
    """A bound for the formula, or for its reciprocal, if it is defined and has one on the line."""
    with suppress(Imprecise, Undefined):
        values = formula.on_box({"x": LINE})
        if inverted and not values.excludes_zero():
            return None
        if (values := values.reciprocal() if inverted else values).is_bounded():
            return values.ball().abs_upper()
    return None


def _exponential_growth(exponent: Formula, mean: fmpq, sd: fmpq) -> Growth | None:
    """That of exp|exponent|, for an exponent that is linear."""
    if polynomial_degree(exponent) > 1:
        return None
    central, next_sd = (arb(exponent.at({"x": x})) for x in (mean, mean + sd))
    return Growth(abs(central).exp(), int(bounds(abs(next_sd - central))[1].ceil()))


def growth_of(formula: Formula, mean: fmpq, sd: fmpq) -> Growth | None:
    """A bound for a formula in x, if one follows from its form."""
    if (size := _size(formula)) is not None:
        return Growth(size, 0)
    if formula.kind == "variable":
        return Growth(arb(abs(mean) + sd), 1)
    if formula.kind in ("exp", "sinh", "cosh"):
        return _exponential_growth(formula.arguments[0], mean, sd)
    if not formula.arguments or (first := growth_of(formula.arguments[0], mean, sd)) is None:
        return None
    last = formula.arguments[-1]
    match formula.kind:
        case "negate" | "abs":
            return first
        case "/" if (size := _size(last, inverted=True)) is not None:
            return Growth(first.size * size, first.rate)
        case "^" if last.number is not None and last.number.q == 1 and last.number > 0:
            return Growth(
                whole_power(first.size, int(last.number.p)), first.rate * int(last.number.p)
            )
        case "+" | "-" | "*" | "max" | "min" if second := growth_of(last, mean, sd):
            if formula.kind == "*":
                return Growth(first.size * second.size, first.rate + second.rate)
            return Growth(first.size + second.size, max(first.rate, second.rate))
    return None


def formula_mean(function: UserFunction, mean: fmpq, sd: fmpq) -> arb:
    """The expectation of a function of x."""
    growth = growth_of(function.formula, mean, sd)
    if growth is None or growth.rate > _STEEPEST:
        reason = "its form does not show that it is defined, and grows slowly, on the whole line"
        refuse(f"the function {function.text}", reason)
    return normal_mean(partial(_terms, function), growth, mean, sd * sd, 0)
