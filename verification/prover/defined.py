"""Whether a formula is defined: a statement is never proved where it is not."""

from collections.abc import Iterator
from contextlib import suppress

from fekete_ref.balls.formula import Formula
from fekete_ref.balls.functions import MaybeUndefined, Undefined
from fekete_ref.verification.prover.algebra import exact_value, form_of
from fekete_ref.verification.prover.boxes import Box, intervals
from fekete_ref.verification.prover.forms import NoForm, number
from fekete_ref.verification.prover.rules import Rules

_TOTAL = {
    "+",
    "-",
    "*",
    "negate",
    "exp",
    "sin",
    "cos",
    "sinh",
    "cosh",
    "tanh",
    "atan",
    "erf",
    "abs",
}


def is_defined(formula: Formula, box: Box, rules: Rules) -> bool:
    """Whether the formula is proved to be defined on all of the box."""
    return all(_is_allowed(part, box, rules) for part in _doubtful(formula, box))


def _doubtful(formula: Formula, box: Box) -> Iterator[Formula]:
    """The operations that intervals do not prove defined, the inner ones first."""
    with suppress(MaybeUndefined, Undefined):
        formula.on_box(intervals(box))
        return
    for argument in formula.arguments:
        yield from _doubtful(argument, box)
    if formula.kind not in _TOTAL:
        yield formula


def _is_allowed(part: Formula, box: Box, rules: Rules) -> bool:
    """Whether the outermost operation is defined, given that its arguments are."""

    def is_not_zero(f: Formula) -> bool:
        return rules.holds(f, box, strict=True) or rules.holds(-f, box, strict=True)

    first, last = part.arguments[0], part.arguments[-1]
    match part.kind:
        case "/":
            return is_not_zero(last)
        case "tan":
            return is_not_zero(Formula("cos", (first,)))
        case "sqrt":
            return rules.holds(first, box)
        case "log" | "gamma":
            return rules.holds(first, box, strict=True)
        case "factorial":
            return rules.holds(Formula("+", (first, number(1))), box, strict=True)
    exponent = exact_value(last)
    if exponent is not None and exponent.q == 1:
        return exponent >= 0 or is_not_zero(first)
    return rules.holds(first, box, strict=not rules.holds(last, box))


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
