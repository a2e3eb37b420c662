"""Formulas as trees, evaluated on intervals and on power series."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from flint import arb, arb_series, fmpq

from fekete_ref.balls import functions
from fekete_ref.balls.intervals import Interval
from fekete_ref.balls.reals import Real
from fekete_ref.balls.taylor import constant

CONSTANTS = {"pi": arb.pi, "e": arb.const_e}


@dataclass(frozen=True)
class Formula:
    """`kind` is "number", "variable", a constant, one of + - * / ^, "negate", or a function."""

    kind: str
    arguments: tuple["Formula", ...] = ()
    number: fmpq | None = None
    name: str = ""

    def parts(self) -> Iterator["Formula"]:
        """All subformulas, the inner ones first."""
        for argument in self.arguments:
            yield from argument.parts()
        yield self

    def variables(self) -> set[str]:
        return {part.name for part in self.parts() if part.kind == "variable"}

    def with_numbers(self, values: Mapping[str, fmpq]) -> "Formula":
        """The formula with exact numbers in place of some variables."""
        if self.kind == "variable" and self.name in values:
            return Formula("number", number=values[self.name])
        arguments = tuple(argument.with_numbers(values) for argument in self.arguments)
        return Formula(self.kind, arguments, self.number, self.name)

    def on_box(self, box: Mapping[str, Interval]) -> Interval:
        """Encloses the values and proves them defined, or raises (Maybe)Undefined."""
        if self.number is not None:
            return Interval.point(self.number)
        if self.kind == "variable":
            return box[self.name]
        if self.kind in CONSTANTS:
            return Interval.point(CONSTANTS[self.kind]())
        values = [argument.on_box(box) for argument in self.arguments]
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
        return functions.FUNCTIONS[self.kind].on_interval(values[0])

    def at(self, point: Mapping[str, Real]) -> Real:
        """The value at a point: exact where rational arithmetic gives it."""
        return self.on_box({name: Interval.point(x) for name, x in point.items()}).real()

    def on_series(self, series: Mapping[str, arb_series]) -> arb_series:
        """The composition with power series, or NotSmooth."""
        if self.kind == "variable":
            return series[self.name]
        if not self.variables():
            return constant(arb(self.at({})))
        first = self.arguments[0].on_series(series)
        if self.kind == "negate":
            return -first
        if self.kind in functions.FUNCTIONS:
            return functions.FUNCTIONS[self.kind].on_series(first)
        if self.kind == "^" and not self.arguments[1].variables():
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
