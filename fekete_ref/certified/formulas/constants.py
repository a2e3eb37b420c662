"""Constant expressions such as 2*pi, which stand where an exact number does."""

from dataclasses import dataclass

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.exact import exact_text
from fekete_ref.certified.arithmetic.precision import GUARD_BITS, Imprecise, current_bits, precision
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.formulas.formula import CONSTANTS, Formula
from fekete_ref.certified.formulas.partial import MaybeUndefined

# The precisions that are tried, as multiples of the one that is asked for.
_FACTORS = (1, 2, 4, 16, 64)
# How tightly each operation binds its operands.
_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2, "negate": 3, "^": 4}
_ATOM = 5


@dataclass(frozen=True)
class ConstantExpression:
    """A formula without variables. It has no arithmetic, so nothing can round it by mistake."""

    formula: Formula

    def enclosure(self) -> arb:
        """A ball that is accurate to the working precision, and so excludes 0. Else Imprecise."""
        bits = current_bits()
        for factor in _FACTORS:
            try:
                with precision(factor * bits + GUARD_BITS):
                    value = arb(self.formula.at({}))
            except MaybeUndefined:
                continue
            if value.is_finite() and not value.contains(0) and value.rel_accuracy_bits() >= bits:
                return +value
        raise Imprecise(f"the constant {self} may be 0, or undefined")

    def grouped(self) -> str:
        """The text, in brackets unless it can stand beside any operator."""
        return _operand(self.formula, _ATOM)

    def __str__(self) -> str:
        return _text(self.formula)


def number_text(number: Real | int | ConstantExpression) -> str:
    """Text that reads back as the same number. A ball shows its first digits, for a message."""
    if isinstance(number, arb):
        return f"{number.str(6, radius=False)}..."
    return str(number) if isinstance(number, ConstantExpression) else exact_text(fmpq(number))


def _binding(formula: Formula) -> int:
    if formula.number is None:
        return _BINDING.get(formula.kind, _ATOM)
    if "/" in exact_text(formula.number):
        return _BINDING["/"]
    return _BINDING["negate"] if formula.number < 0 else _ATOM


def _operand(formula: Formula, least: int) -> str:
    return _text(formula) if _binding(formula) >= least else f"({_text(formula)})"


def _text(formula: Formula) -> str:
    kind, arguments = formula.kind, formula.arguments
    if formula.number is not None:
        return exact_text(formula.number)
    if kind in CONSTANTS:
        return kind
    if kind == "negate":
        return f"-{_operand(arguments[0], _BINDING['^'])}"
    if kind == "^":
        return "^".join(_operand(argument, _ATOM) for argument in arguments)
    if kind in _BINDING:
        sign = f" {kind} " if kind in "+-" else kind
        left, right = arguments
        return f"{_operand(left, _BINDING[kind])}{sign}{_operand(right, _BINDING[kind] + 1)}"
    return f"{kind}({', '.join(map(_text, arguments))})"
