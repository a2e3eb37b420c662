"""The two measures by which an error is judged: docs/yardstick.md."""

from abc import ABC, abstractmethod
from fractions import Fraction

from fekete_ref.certified.error_analysis.answer import error_of, is_negative_variance
from fekete_ref.certified.error_analysis.true_value import TrueValue

# From this condition number on, rounding can make a Gram matrix singular.
_SINGULAR_IN_BINARY64 = 2**53


class Yardstick(ABC):
    """How large an error is to be expected of a library that computes in doubles."""

    name: str
    default_slack: int  # The digits that a value may lose beyond it.
    needs_sensitivity: bool

    @abstractmethod
    def excess(self, true: TrueValue, value: float) -> Fraction | None:
        """An upper bound of the error, as a multiple of the yardstick. None if none allows it."""

    @abstractmethod
    def excuses(self, true: TrueValue) -> bool:
        """Whether nothing can be asked of this value, so that any answer passes."""


class InputsYardstick(Yardstick):
    """How far the last bits of the inputs move a value. They never make a variance negative."""

    name = "inputs"
    default_slack = 2
    needs_sensitivity = True

    def excess(self, true: TrueValue, value: float) -> Fraction | None:
        if is_negative_variance(true, value):
            return None
        return error_of(true, value) / (true.size * true.unavoidable)

    def excuses(self, true: TrueValue) -> bool:
        return False


class SolverYardstick(Yardstick):
    """How far a backward stable solver can move a value. A std is measured by its square."""

    name = "solver"
    default_slack = 1
    needs_sensitivity = False

    def excess(self, true: TrueValue, value: float) -> Fraction:
        return error_of(true, value, squared=true.quantity == "std") / true.allowance

    def excuses(self, true: TrueValue) -> bool:
        """At a singular matrix a first-order allowance means nothing, and a solver may refuse."""
        return true.condition is not None and true.condition.bounds()[0] >= _SINGULAR_IN_BINARY64


INPUTS, SOLVER = InputsYardstick(), SolverYardstick()
YARDSTICKS = {yardstick.name: yardstick for yardstick in (INPUTS, SOLVER)}
