"""Formulas as trees, evaluated on intervals and on power series."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import is_

from flint import arb, arb_series, fmpq

from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.formulas import functions
from fekete_ref.certified.formulas.binary import BINARY
from fekete_ref.certified.formulas.intervals import Interval
from fekete_ref.certified.suprema.taylor import NotSmooth, constant
from fekete_ref.progress import check_time

CONSTANTS = {"pi": arb.pi, "e": arb.const_e}


@dataclass(frozen=True)
class Formula:
    """`kind` is "number", "variable", a constant, one of + - * / ^, "negate", or a function.

    The kind "given" is a function that `name` identifies, and that `enclose` computes from the
    intervals of its arguments. The kind "sum" binds the variable `name`.
    """

    kind: str
    arguments: tuple["Formula", ...] = ()
    number: fmpq | None = None
    name: str = ""
    enclose: Callable[..., Real] | None = None

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        number = None if self.number is None else (int(self.number.p), int(self.number.q))
        return hash((self.kind, self.arguments, number, self.name))

    def __getstate__(self) -> dict[str, object]:
        # Another process hashes strings differently.
        return {key: value for key, value in vars(self).items() if key != "_hash"}

    def __add__(self, other: "Formula") -> "Formula":
        return Formula("+", (self, other))

    def __sub__(self, other: "Formula") -> "Formula":
        return Formula("-", (self, other))

    def __mul__(self, other: "Formula") -> "Formula":
        return Formula("*", (self, other))

    def __truediv__(self, other: "Formula") -> "Formula":
        return Formula("/", (self, other))

    def __pow__(self, other: "Formula") -> "Formula":
        return Formula("^", (self, other))

    def __neg__(self) -> "Formula":
        return self.arguments[0] if self.kind == "negate" else Formula("negate", (self,))

    def parts(self) -> Iterator["Formula"]:
        """All subformulas, the inner ones first."""
        for argument in self.arguments:
            check_time()
            yield from argument.parts()
        yield self

    @cached_property
    def _variables(self) -> frozenset[str]:
        own = frozenset([self.name] if self.kind == "variable" else [])
        found = own.union(*(argument._variables for argument in self.arguments))
        return found - {self.name} if self.kind == "sum" else found

    @cached_property
    def size(self) -> int:
        """The number of subformulas, with repeats."""
        return 1 + sum(argument.size for argument in self.arguments)

    def variables(self) -> set[str]:
        """The names of the free variables."""
        return set(self._variables)

    def rewritten(self, rule: Callable[["Formula"], "Formula"]) -> "Formula":
        """The formula with `rule` applied to each subformula, the inner ones first."""
        arguments = tuple(argument.rewritten(rule) for argument in self.arguments)
        same = all(map(is_, arguments, self.arguments))
        return rule(self if same else self.with_arguments(arguments))

    def with_arguments(self, arguments: Iterable["Formula"]) -> "Formula":
        """The same operation on other formulas."""
        check_time()
        return Formula(self.kind, tuple(arguments), self.number, self.name, self.enclose)

    def with_formulas(self, values: Mapping[str, "Formula"]) -> "Formula":
        """The formula with other formulas in place of some variables."""
        if self._variables.isdisjoint(values):
            return self
        if self.kind == "variable":
            return values[self.name]
        return self.with_arguments(part.with_formulas(values) for part in self.arguments)

    def with_part(self, part: "Formula", other: "Formula") -> "Formula":
        """The formula with `other` in each place of a subformula."""
        if self.size <= part.size:
            return other if self == part else self
        return self.with_arguments(inner.with_part(part, other) for inner in self.arguments)

    def with_numbers(self, values: Mapping[str, fmpq]) -> "Formula":
        """The formula with exact numbers in place of some variables."""
        return self.with_formulas({name: Formula("number", number=x) for name, x in values.items()})

    def on_box(self, box: Mapping[str, Interval], known_defined: bool = False) -> Interval:
        """Encloses the values and proves them defined, or raises (Maybe)Undefined.

        With `known_defined`, it proves nothing, and encloses the values wherever there are any.
        """
        if self.number is not None:
            return Interval.point(self.number)
        if self.kind == "variable":
            return box[self.name]
        if self.kind in CONSTANTS:
            return Interval.point(CONSTANTS[self.kind]())
        values = [argument.on_box(box, known_defined) for argument in self.arguments]
        check_time()
        match self.kind:
            case "+":
                return values[0] + values[1]
            case "-":
                return values[0] - values[1]
            case "*":
                return values[0] * values[1]
            case "negate":
                return -values[0]
        if self.enclose is not None:
            return Interval.point(self.enclose(*values, known_defined))
        if self.kind in BINARY:
            binary = BINARY[self.kind]
            return (binary.where_defined if known_defined else binary.on_interval)(*values)
        function = functions.FUNCTIONS[self.kind]
        return (function.where_defined if known_defined else function.on_interval)(values[0])

    def at(self, point: Mapping[str, Real]) -> Real:
        """The value at a point: exact where rational arithmetic gives it."""
        return self.on_box({name: Interval.point(x) for name, x in point.items()}).real()

    def on_series(self, series: Mapping[str, arb_series]) -> arb_series:
        """The composition with power series, or NotSmooth."""
        if self.kind == "variable":
            return series[self.name]
        if self.number is not None:
            return constant(arb(self.number))
        if not self._variables:
            return constant(arb(self.at({})))
        if self.enclose is not None:
            raise NotSmooth("nothing is known of the derivatives of a given function")
        if self.kind in BINARY and BINARY[self.kind].of_order is not None:
            return self._of_fixed_order(series)
        first = self.arguments[0].on_series(series)
        check_time()
        if self.kind == "negate":
            return -first
        if self.kind in functions.FUNCTIONS:
            return functions.FUNCTIONS[self.kind].on_series(first)
        if self.kind == "^" and not self.arguments[1]._variables:
            exponent = self.arguments[1].at({})
            if isinstance(exponent, fmpq) and exponent.q == 1:
                return functions.integer_power_series(first, int(exponent.p))
        second = self.arguments[1].on_series(series)
        check_time()
        match self.kind:
            case "+":
                return first + second
            case "-":
                return first - second
            case "*":
                return first * second
        return BINARY[self.kind].on_series(first, second)

    def _of_fixed_order(self, series: Mapping[str, arb_series]) -> arb_series:
        (order, argument), of_order = self.arguments, BINARY[self.kind].of_order
        if order._variables or of_order is None:
            raise NotSmooth("a Bessel function has no series in its order")
        return of_order(order.at({}), argument.on_series(series))


def number(value: fmpq | int) -> Formula:
    """The formula of an exact number."""
    return Formula("number", number=fmpq(value))


def call(kind: str, *arguments: Formula) -> Formula:
    """The formula of a function of other formulas."""
    return Formula(kind, arguments)


def joined(kind: str, parts: Sequence[Formula]) -> Formula:
    """A sum, product or the like as a balanced tree, because formulas are read by recursion."""
    half = len(parts) // 2
    if half == 0:
        return parts[0]
    return Formula(kind, (joined(kind, parts[:half]), joined(kind, parts[half:])))
