"""Formulas as trees, evaluated on intervals and on power series."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from flint import arb, arb_series, fmpq

from fekete_ref.balls import functions
from fekete_ref.balls.intervals import Interval
from fekete_ref.balls.reals import Real
from fekete_ref.balls.taylor import constant

CONSTANTS = {"pi": arb.pi, "e": arb.const_e}


@dataclass(frozen=True)
class Formula:
    """`kind` is "number", "variable", a constant, one of + - * / ^, "negate", or a function.

    The kind "given" is a constant that `enclose` computes and that `name` identifies.
    """

    kind: str
    arguments: tuple["Formula", ...] = ()
    number: fmpq | None = None
    name: str = ""
    enclose: Callable[[], Real] | None = None

    def __neg__(self) -> "Formula":
        return self.arguments[0] if self.kind == "negate" else Formula("negate", (self,))

    def parts(self) -> Iterator["Formula"]:
        """All subformulas, the inner ones first."""
        for argument in self.arguments:
            yield from argument.parts()
        yield self

    @cached_property
    def _variables(self) -> frozenset[str]:
        own = frozenset([self.name] if self.kind == "variable" else [])
        return own.union(*(argument._variables for argument in self.arguments))

    def variables(self) -> set[str]:
        return set(self._variables)

    def rewritten(self, rule: Callable[["Formula"], "Formula"]) -> "Formula":
        """The formula with `rule` applied to each subformula, the inner ones first."""
        arguments = tuple(argument.rewritten(rule) for argument in self.arguments)
        return rule(self if arguments == self.arguments else replace(self, arguments=arguments))

    def with_formulas(self, values: Mapping[str, "Formula"]) -> "Formula":
        """The formula with other formulas in place of some variables."""
        if self._variables.isdisjoint(values):
            return self
        if self.kind == "variable":
            return values[self.name]
        return Formula(self.kind, tuple(part.with_formulas(values) for part in self.arguments))

    def with_numbers(self, values: Mapping[str, fmpq]) -> "Formula":
        """The formula with exact numbers in place of some variables."""
        return self.with_formulas({name: Formula("number", number=x) for name, x in values.items()})

    def on_box(self, box: Mapping[str, Interval], known_defined: bool = False) -> Interval:
        """Encloses the values and proves them defined, or raises (Maybe)Undefined.

        With `known_defined`, the caller has proved that no square root has a negative argument.
        """
        if self.number is not None:
            return Interval.point(self.number)
        if self.kind == "variable":
            return box[self.name]
        if self.kind in CONSTANTS:
            return Interval.point(CONSTANTS[self.kind]())
        if self.enclose is not None:
            return Interval.point(self.enclose())
        values = [argument.on_box(box, known_defined) for argument in self.arguments]
        match self.kind:
            case "+":
                return values[0] + values[1]
            case "-":
                return values[0] - values[1]
            case "*":
                return values[0] * values[1]
            case "/":
                return values[0] * functions.reciprocal(values[1])
            case "^":
                return functions.power(values[0], values[1])
            case "negate":
                return -values[0]
            case "sqrt" if known_defined:
                values = [abs(values[0])]
        return functions.FUNCTIONS[self.kind].on_interval(values[0])

    def at(self, point: Mapping[str, Real]) -> Real:
        """The value at a point: exact where rational arithmetic gives it."""
        return self.on_box({name: Interval.point(x) for name, x in point.items()}).real()

    def on_series(self, series: Mapping[str, arb_series]) -> arb_series:
        """The composition with power series, or NotSmooth."""
        if self.kind == "variable":
            return series[self.name]
        if not self._variables:
            return constant(arb(self.at({})))
        first = self.arguments[0].on_series(series)
        if self.kind == "negate":
            return -first
        if self.kind in functions.FUNCTIONS:
            return functions.FUNCTIONS[self.kind].on_series(first)
        if self.kind == "^" and not self.arguments[1]._variables:
            exponent = self.arguments[1].at({})
            if isinstance(exponent, fmpq) and exponent.q == 1:
                return functions.integer_power_series(first, int(exponent.p))
        second = self.arguments[1].on_series(series)
        match self.kind:
            case "+":
                return first + second
            case "-":
                return first - second
            case "*":
                return first * second
            case "/":
                return first * functions.reciprocal_series(second)
        return functions.power_series(first, second)
