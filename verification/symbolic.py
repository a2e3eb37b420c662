"""Deciding the steps of a derivation. SymPy or the prover proves them; balls refute them."""

from collections.abc import Mapping
from functools import reduce
from operator import add, mul, neg, sub, truediv

from flint import arb, fmpq

from fekete_ref.api.prove import prove
from fekete_ref.certified.arithmetic.precision import precision
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.formulas.gamma import gamma_range
from fekete_ref.errors import InputError
from fekete_ref.verification.claim import Hypothesis, Step, Symbolic

# A step is also sampled in ball arithmetic, which can reject it but never prove it.
_BITS = 256
_SAMPLES, _SMALL_SAMPLES = 5, 3
# No step takes the prover a second. The rest allows for a busy machine.
_SECONDS = 60


def variable(name: str) -> Symbolic:
    """What a variable of a bound stands for: n is whole, eps2 is ε², and all are positive."""
    from sympy import Symbol

    if name == "eps2":
        return variable("eps") ** 2
    return Symbol(name, positive=True, integer=True) if name == "n" else Symbol(name, positive=True)


def expression(formula: Formula, **values: Symbolic) -> Symbolic:
    """The formula for SymPy, with `values` in place of some variables."""
    import sympy

    if formula.number is not None:
        return sympy.Rational(int(formula.number.p), int(formula.number.q))
    if formula.kind == "variable":
        return sympy.S.One * values.get(formula.name, variable(formula.name))
    if formula.kind in ("pi", "e"):
        return sympy.pi if formula.kind == "pi" else sympy.E
    operations = {"+": add, "-": sub, "*": mul, "/": truediv, "^": pow, "negate": neg, "abs": abs}
    operations |= {name: getattr(sympy, name) for name in ("sqrt", "exp", "log", "factorial")}
    operation: Symbolic = operations[formula.kind]
    return operation(*(expression(part, **values) for part in formula.arguments))


def _ball(expression: Symbolic, point: Mapping[Symbolic, fmpq]) -> arb:
    """The value at a point, or NaN, which decides nothing, for anything unfamiliar."""
    if expression.is_Symbol:
        return arb(point[expression])
    if expression.is_Rational:
        return arb(fmpq(int(expression.p), int(expression.q)))
    name = type(expression).__name__
    parts = [_ball(part, point) for part in expression.args]
    if name in ("Add", "Mul"):
        return reduce(add if name == "Add" else mul, parts)
    if name == "Pow":
        return parts[0] ** parts[1]
    if name in ("Pi", "Exp1"):
        return arb.pi() if name == "Pi" else arb.const_e()
    if name == "factorial":
        return gamma_range(parts[0] + 1).ball()
    functions = {"exp": arb.exp, "log": arb.log, "Abs": arb.__abs__}
    return functions[name](parts[0]) if name in functions else arb.nan()


def _sample(symbols: list[Symbolic], round_: int) -> dict[Symbolic, fmpq]:
    """An admissible point. Symbols are at most positive or whole; a matrix becomes 1 × 1."""
    point = {}
    for k, symbol in enumerate(symbols):
        value = fmpq(k + round_ + 1) if symbol.is_integer else fmpq(3 * k + 2, 7 + 4 * round_)
        if round_ >= _SMALL_SAMPLES and not symbol.is_integer:
            value = fmpq(k + 3) ** (-1) ** (k + round_)  # Large and small, by turns.
        signed = symbol.is_real and not symbol.is_nonnegative and (k + round_) % 3 == 2
        point[symbol] = -value if signed else value
    return point


def _range(symbol: Symbolic) -> str:
    """A range, as the prover reads it, that holds every value of a real symbol."""
    if symbol.is_integer:
        return f"{1 if symbol.is_positive else 0 if symbol.is_nonnegative else '-inf'}..inf"
    return (
        "(0, inf)" if symbol.is_positive else "[0, inf)" if symbol.is_nonnegative else "(-inf, inf)"
    )


def _by_prover(step: Step, symbols: list[Symbolic]) -> bool | None:
    import sympy

    if step.relation == "=" or not all(symbol.is_real for symbol in symbols):
        return None
    # Fresh names, since two symbols may share one, and the prover reserves some.
    names = {symbol: sympy.Symbol(f"x{k}") for k, symbol in enumerate(symbols)}
    left, right = (
        str((sympy.S.One * side).xreplace(names | {sympy.E: sympy.Symbol("e")})).replace(
            "Abs", "abs"
        )
        for side in (step.left, step.right)
    )
    ranges = (f"{name} in {_range(symbol)}" for symbol, name in names.items())
    try:
        proof = prove(f"{left} {step.relation} {right}", *ranges, seconds=_SECONDS)
    except InputError:
        return None  # A side is undefined somewhere, or is outside the prover's language.
    return None if proof.verdict == "undecided" else bool(proof)


def decide(step: Step | Hypothesis) -> bool | None:
    """True if the step holds for all values, False if it fails for one, and otherwise None."""
    import sympy

    if isinstance(step, Hypothesis):
        return step.holds
    left, right = sympy.S.One * step.left, sympy.S.One * step.right
    if left.has(sympy.Float) or right.has(sympy.Float):
        return None
    gap, strict = right - left, step.relation == "<"
    symbols = sorted(left.free_symbols | right.free_symbols, key=str)
    with precision(_BITS):
        values = [_ball(gap, _sample(symbols, k)) for k in range(_SAMPLES)]
    # The samples come first, so they also guard against a fault in SymPy.
    if any(v < 0 or (v > 0 and step.relation == "=") or (strict and v <= 0) for v in values):
        return False
    if step.by_prover:
        return _by_prover(step, symbols)
    if step.relation == "=":
        expanded = sympy.expand(gap)
        return True if expanded == 0 or sympy.simplify(expanded) == 0 else None
    if not gap.free_symbols:
        return True if (values[0] > 0 if strict else values[0] >= 0) else None
    sign = "is_positive" if strict else "is_nonnegative"
    return True if getattr(gap, sign) or getattr(sympy.factor(gap), sign) else None
