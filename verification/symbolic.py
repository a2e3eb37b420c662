"""Deciding the steps of a derivation. SymPy proves them; ball arithmetic refutes them."""

from collections.abc import Mapping
from functools import reduce
from operator import add, mul

from flint import arb, fmpq

from fekete_ref.balls.gamma import gamma_range
from fekete_ref.balls.precision import precision
from fekete_ref.verification.claim import Step, Symbolic

# A step is also sampled in ball arithmetic, which can reject it but never prove it.
_BITS = 256
_SAMPLES = 3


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
        signed = symbol.is_real and not symbol.is_nonnegative and (k + round_) % 3 == 2
        point[symbol] = -value if signed else value
    return point


def decide(step: Step) -> bool | None:
    """True if the step holds for all values, False if it fails for one, and otherwise None."""
    import sympy

    gap = sympy.S.Zero + step.right - step.left
    symbols = sorted(gap.free_symbols, key=str)
    with precision(_BITS):
        values = [_ball(gap, _sample(symbols, k)) for k in range(_SAMPLES)]
    if any(value < 0 or (value > 0 and step.relation == "=") for value in values):
        return False
    if step.relation == "=":
        # The sample comes first, so it also guards against a fault in SymPy.
        expanded = sympy.expand(gap)
        return True if expanded == 0 or sympy.simplify(expanded) == 0 else None
    if not symbols:
        return True if values[0] >= 0 else None
    return True if gap.is_nonnegative or sympy.factor(gap).is_nonnegative else None
