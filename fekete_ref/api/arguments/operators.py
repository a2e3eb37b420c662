"""Operators and functions of the coordinates, as users write them."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache, reduce
from operator import add, mul
from typing import Any, cast

from flint import fmpq

from fekete_ref import limits
from fekete_ref.api.arguments import inputs
from fekete_ref.certified.arithmetic.exact import abbreviated, exact, exact_text, whole_number
from fekete_ref.certified.arithmetic.precision import refine
from fekete_ref.certified.formulas.formula import Formula, number
from fekete_ref.certified.formulas.parser import parse
from fekete_ref.certified.formulas.samples import coordinate_names, sample
from fekete_ref.certified.functionals.partials import Partial
from fekete_ref.certified.functionals.sums import Factor, Term, TermSum
from fekete_ref.certified.functionals.user_functions import UserFunction
from fekete_ref.certified.kernels.derivatives import Orders
from fekete_ref.certified.kernels.places import Point
from fekete_ref.errors import InputError, input_name

# For each partial derivative, its coefficient: a formula in the coordinates.
Operator = dict[Orders, Formula]

_FACTOR_BITS = 128  # A factor is only tried at this precision, to see if it is rational.


def _in_coordinates(text: str, dimension: int, more: Sequence[str] = ()) -> Formula:
    """On a line, x1 is x."""
    aliases = ["x1"] if dimension == 1 else []
    formula = parse(text, [*coordinate_names(dimension), *aliases, *more])
    return formula.with_formulas(dict.fromkeys(aliases, Formula("variable", name="x")))


def user_function(given: Any, dimension: int, keyword: str) -> UserFunction:
    """A number, or a formula in the coordinates."""
    if not isinstance(given, str):
        value = exact(given, input_name(keyword))
        return UserFunction(exact_text(value), number(value))
    try:
        return UserFunction(" ".join(given.split()), _in_coordinates(given, dimension))
    except InputError as failure:
        raise InputError(f"{input_name(keyword)}: {failure}") from None


def _require_order(total: int) -> None:
    if total > limits.DERIVATIVE:
        raise InputError(f"the order of a derivative is past the limit of {limits.DERIVATIVE}")


def _sum(terms: Iterable[tuple[Orders, Formula]]) -> Operator:
    found: Operator = {}
    for orders, coefficient in terms:
        _require_order(sum(orders))
        found[orders] = _folded(found[orders] + coefficient if orders in found else coefficient)
        if max(len(found), found[orders].size) > limits.EXPRESSION_SIZE:
            raise InputError(f"the operator has over {limits.EXPRESSION_SIZE} operations")
    return found


def _folded(formula: Formula) -> Formula:
    if formula.variables() or not isinstance(value := factor_at(formula, ()), fmpq):
        return formula
    return number(value)


def _product(first: Operator, second: Operator) -> Operator:
    pairs = ((a, f, b, g) for a, f in first.items() for b, g in second.items())
    return _sum((tuple(map(add, a, b)), f * g) for a, f, b, g in pairs)


def _expanded(formula: Formula, symbols: Mapping[str, Operator], none: Orders) -> Operator:
    """The formula as a polynomial in the `symbols`, which commute with the coefficients."""
    if formula.variables().isdisjoint(symbols):
        return {none: formula}
    if formula.kind == "variable":
        return symbols[formula.name]
    first, *others = (_expanded(part, symbols, none) for part in formula.arguments)
    last, is_plain = formula.arguments[-1], formula.arguments[-1].variables().isdisjoint(symbols)
    match formula.kind:
        case "negate":
            return _product(first, {none: number(-1)})
        case "+":
            return _sum([*first.items(), *others[0].items()])
        case "-":
            return _sum([*first.items(), *((orders, -f) for orders, f in others[0].items())])
        case "*":
            return _product(first, others[0])
        case "/" if is_plain:
            return _product(first, {none: number(1) / last})
        case "^" if last.number is not None and last.number.q == 1 and last.number >= 0:
            if set(first) == {none}:  # A chain of products would be too deep to evaluate.
                return _sum([(none, Formula("^", (first[none], last)))])
            _require_order(max(map(sum, first)) * int(last.number.p))
            return reduce(_product, [first] * int(last.number.p), {none: number(1)})
    raise InputError("it must be a polynomial in d1, d2, …, such as d1^2 + x1*d2")


@lru_cache(maxsize=256)
def _parsed(text: str, dimension: int) -> Operator:
    def pure(axis: int, order: int) -> Orders:
        return tuple(order * (k == axis) for k in range(dimension))

    symbols = {f"d{axis + 1}": {pure(axis, 1): number(1)} for axis in range(dimension)}
    symbols["laplacian"] = {pure(axis, 2): number(1) for axis in range(dimension)}
    return _expanded(_in_coordinates(text, dimension, [*symbols]), symbols, pure(0, 0))


def operator_of(given: Any, dimension: int) -> Operator:
    """The operator that a text spells. A number multiplies the value."""
    text = given if isinstance(given, str) else exact_text(exact(given, "an operator"))
    try:
        return _parsed(text, dimension)
    except InputError as failure:
        raise InputError(f"the operator {abbreviated(text)}: {failure}") from None


def derivative_of(given: Any, dimension: int) -> Operator:
    """The partial derivative that has one order for each axis."""
    orders = tuple(
        whole_number(k, "an order of the derivative", 0, limits.DERIVATIVE)
        for k in inputs.listed(given, limits.DIMENSION)
    )
    if len(orders) != dimension:
        raise InputError(
            f"{input_name('derivative')} has {len(orders)} order(s), but the dimension is "
            f"{dimension}: give one for each axis, such as 1,0"
        )
    return _sum([(orders, number(1))])


def factor_at(coefficient: Formula, point: Point) -> Factor:
    """A coefficient at a point, as a rational if it is one. InputError if it is undefined."""
    if coefficient.number is not None:
        return coefficient.number
    point = point or (fmpq(0),)
    value = refine(lambda: sample(coefficient, point), _FACTOR_BITS)
    if isinstance(value, fmpq):
        return value
    return coefficient.with_numbers(dict(zip(coordinate_names(len(point)), point, strict=True)))


def term_sum(terms: Iterable[tuple[Term, Factor]]) -> TermSum:
    """Equal terms are joined, and those with the factor 0 are left out unless none would remain."""
    factors = defaultdict[Term, list[Factor]](list)
    for term, factor in terms:
        factors[term].append(factor)
    found = {term: _total(each) for term, each in factors.items()}
    site = next(iter(found)).site
    kept = {term: f for term, f in found.items() if not (isinstance(f, fmpq) and f == 0)}
    return kept or {Partial(site, (0,) * len(site)): fmpq(0)}


def _total(factors: Sequence[Factor]) -> Factor:
    """Adding by halves keeps the formula shallow."""
    half = len(factors) // 2
    return _joined(add, _total(factors[:half]), _total(factors[half:])) if half else factors[0]


def _joined(operation: Callable[[Any, Any], Factor], first: Factor, second: Factor) -> Factor:
    if isinstance(first, fmpq) and isinstance(second, fmpq):
        return operation(first, second)
    formula = operation(*(number(f) if isinstance(f, fmpq) else f for f in (first, second)))
    return factor_at(cast(Formula, formula), ())


def scaled_terms(terms: TermSum, factor: fmpq) -> Iterator[tuple[Term, Factor]]:
    """The terms of a functional times a number."""
    return ((term, _joined(mul, own, factor)) for term, own in terms.items())


def operator_at(operator: Operator, point: Point) -> TermSum:
    """The functional that applies the operator at a point."""
    return term_sum((Partial(point, k), factor_at(f, point)) for k, f in operator.items())


def require_constant_coefficients(operator: Any, dimension: int) -> None:
    """The variance's gradient moves a target's point, and keeps its factors."""
    if any(coefficient.variables() for coefficient in operator_of(operator, dimension).values()):
        raise InputError("the variance's gradient needs an operator with constant coefficients")
