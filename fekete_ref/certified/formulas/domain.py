"""Whether a formula in one variable is defined on all of an interval."""

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.exact import exact_text
from fekete_ref.certified.arithmetic.precision import precision
from fekete_ref.certified.arithmetic.reals import magnitude, simplest_between
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.formulas.intervals import Interval
from fekete_ref.certified.formulas.partial import MaybeUndefined, Undefined
from fekete_ref.errors import InputError, UndecidedError

BOXES = 20_000
DEPTH = 300


def _factors(formula: Formula) -> list[Formula]:
    """Formulas whose zeros are zeros of this one."""
    if formula.kind == "*":
        return [factor for argument in formula.arguments for factor in _factors(argument)]
    exponent = formula.arguments[1].number if formula.kind == "^" else None
    if formula.kind in ("abs", "negate", "sqrt") or (exponent is not None and exponent > 0):
        return _factors(formula.arguments[0])
    return [formula]


def divisors(formula: Formula) -> list[Formula]:
    """Formulas at whose zeros this one is undefined."""
    found = []
    for part in formula.parts():
        if part.kind == "/":
            found += _factors(part.arguments[1])
        elif part.kind == "tan":
            found.append(Formula("cos", part.arguments))
        elif part.kind == "log" or (part.kind == "^" and (part.arguments[1].number or 0) < 0):
            found += _factors(part.arguments[0])
    return found


def _changes_sign(formula: Formula, name: str, low: fmpq, high: fmpq) -> bool:
    try:
        formula.on_box({name: Interval(low, high)})  # Defined, hence continuous.
        return bool(formula.at({name: low}) * formula.at({name: high}) < 0)
    except (MaybeUndefined, Undefined):
        return False


def require_defined(formula: Formula, name: str, a: fmpq, b: fmpq) -> None:
    """Prove the formula defined on [a, b], or say where it is not."""
    with precision(2 * DEPTH):
        offset = max(0, magnitude(max(abs(a), abs(b))) - magnitude(b - a))
    stack, unsettled = [(a, b, 0)], None
    with precision(2 * DEPTH + offset):
        for _ in range(BOXES):
            if not stack:
                break
            low, high, depth = stack.pop()
            try:
                formula.on_box({name: Interval(low, high)})
                continue
            except (MaybeUndefined, Undefined) as doubt:
                reason = str(doubt)
            _reject_at_a_point(formula, name, (simplest_between(low, high), low, high))
            middle = (low + high) / 2
            near = f"{name} = {arb(middle).str(10, radius=False)}"
            if depth > 50 and any(_changes_sign(d, name, low, high) for d in divisors(formula)):
                raise InputError(
                    f"the function has a pole, or a removable singularity, near {near}"
                )
            if depth == DEPTH:
                unsettled = f"{reason} near {near}"
                break
            stack += [(middle, high, depth + 1), (low, middle, depth + 1)]
    if stack or unsettled:
        raise UndecidedError(
            "undecided: the function could not be proved defined on the interval"
            + (f"; there may be {unsettled}" if unsettled else "")
        )


def _reject_at_a_point(formula: Formula, name: str, points: tuple[fmpq, ...]) -> None:
    for x in points:
        try:
            formula.at({name: x})
        except MaybeUndefined:
            continue
        except Undefined as failure:
            pole = "a pole or a removable singularity: " if "division" in str(failure) else ""
            raise InputError(
                f"the function is undefined at {name} = {exact_text(x)} ({pole}{failure})"
            ) from None
