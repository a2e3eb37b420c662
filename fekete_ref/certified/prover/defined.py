"""Whether a formula is defined: a statement is never proved where it is not."""

from collections.abc import Container, Iterator
from contextlib import suppress

from fekete_ref.certified.formulas.formula import Formula, call, number
from fekete_ref.certified.formulas.partial import MaybeUndefined, Undefined
from fekete_ref.certified.prover.algebra.forms import NoForm
from fekete_ref.certified.prover.algebra.identities import exact_value, form_of
from fekete_ref.certified.prover.boxes import NamedBox, intervals
from fekete_ref.certified.prover.quantities.in_formulas import LARGEST_EPS
from fekete_ref.certified.prover.signature import Prover

_ENTIRE = "+ - * negate exp sin cos sinh cosh tanh atan asinh erf erfc erfi"
_KINKED = ("abs", "min", "max")
_ONE = number(1)


def is_defined(
    formula: Formula, box: NamedBox, rules: Prover, known: Container[Formula] = ()
) -> bool:
    """Whether the formula is proved to be defined on all of the box, as those `known` are."""
    return all(_is_allowed(part, box, rules) for part in _doubtful(formula, box, known))


def is_smooth(formula: Formula, box: NamedBox, name: str, rules: Prover) -> bool:
    """Whether it is proved to be defined on the box, and to have a power series in one variable."""
    parts = (part for part in formula.parts() if part.arguments and name in part.variables())
    return is_defined(formula, box, rules) and all(
        part.kind not in (*_KINKED, "given") and _is_allowed(part, box, rules, interior=True)
        for part in parts
    )


def _doubtful(formula: Formula, box: NamedBox, known: Container[Formula]) -> Iterator[Formula]:
    """The operations that intervals do not prove defined, the inner ones first."""
    if formula in known:
        return
    with suppress(MaybeUndefined, Undefined):
        formula.on_box(intervals(box))
        return
    for argument in formula.arguments:
        yield from _doubtful(argument, box, known)
    yield formula


def _is_allowed(part: Formula, box: NamedBox, rules: Prover, interior: bool = False) -> bool:
    """Whether the outermost operation has its arguments in its domain, or in the `interior`."""

    def above_zero(*conditions: Formula, strict: bool = True) -> bool:
        return all(rules.holds(condition, box, strict) for condition in conditions)

    first, last = part.arguments[0], part.arguments[-1]
    match part.kind:
        case "/" | "tan":
            divisor = last if part.kind == "/" else call("cos", last)
            return above_zero(divisor) or above_zero(-divisor)
        case "sqrt" | "acosh":
            return above_zero(last if part.kind == "sqrt" else last - _ONE, strict=interior)
        case "asin" | "acos" | "atanh":
            return above_zero(_ONE - last, _ONE + last, strict=interior or part.kind == "atanh")
        case "log" | "gamma" | "lgamma" | "digamma" | "e1" | "besselk":
            return above_zero(last)
        case "factorial" | "bessel_series":
            return above_zero(first + _ONE)
        case "given":
            return above_zero(last) and above_zero(number(LARGEST_EPS) - last, strict=False)
        case "^" if (exponent := exact_value(last)) is not None and exponent.q == 1:
            return exponent >= 0 or above_zero(first) or above_zero(-first)
        case "^":
            return above_zero(first, strict=interior or not rules.holds(last, box))
    return part.kind in (*_ENTIRE.split(), *_KINKED)


def why_undefined(constant: Formula) -> str | None:
    """The reason, if a formula without variables is proved to be undefined."""
    try:
        with suppress(MaybeUndefined):
            constant.at({})
            return None
        with suppress(NoForm, MaybeUndefined):
            for part in constant.parts():
                form_of(part).formula.at({})
    except Undefined as failure:
        return str(failure)
    return None
