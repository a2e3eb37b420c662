"""Values with their derivatives by the logarithms of a model's inputs: §7.

The inputs are numbered from 1. Some of them are parameters, such as a width or the nugget.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property

from .arithmetic import Ball, Number, ball, cos, exp, log, pi

NONE = 0  # In place of an input's number: no derivative is taken.
# The numbers of a parameter θ and of an input p. They stand for (θ·∂/∂θ)(p·∂/∂p).
Derivative = tuple[int, int]
VALUE: Derivative = (NONE, NONE)


class Jet:
    """A value with its derivatives. One that is missing from `terms` is exactly 0."""

    def __init__(self, terms: dict[Derivative, Ball]) -> None:
        self.terms = terms
        self.value = terms[VALUE]

    def is_exactly_zero(self) -> bool:
        return all(term.size() == 0 for term in self.terms.values())

    def __add__(self, other: "Jet | Number") -> "Jet":
        if not isinstance(other, Jet):
            other = constant(other)
        terms = dict(self.terms)
        for derivative, term in other.terms.items():
            terms[derivative] = terms[derivative] + term if derivative in terms else term
        return Jet(terms)

    def __neg__(self) -> "Jet":
        return Jet({derivative: -term for derivative, term in self.terms.items()})

    def __sub__(self, other: "Jet | Number") -> "Jet":
        return self + -other

    def __mul__(self, other: "Jet | Number") -> "Jet":
        """Leibniz's rule. A jet keeps no derivative by two parameters, or by two inputs."""
        if not isinstance(other, Jet):
            return Jet({derivative: term * other for derivative, term in self.terms.items()})
        terms: dict[Derivative, Ball] = {}
        for (x_parameter, x_input), x in self.terms.items():
            for (y_parameter, y_input), y in other.terms.items():
                two_parameters = x_parameter != NONE and y_parameter != NONE
                two_inputs = x_input != NONE and y_input != NONE
                if two_parameters or two_inputs:
                    continue
                # NONE is 0, so each sum is the one number that is there, if any.
                derivative = (x_parameter + y_parameter, x_input + y_input)
                term = x * y
                terms[derivative] = terms[derivative] + term if derivative in terms else term
        return Jet(terms)

    def _composed(self, value: Ball, slope: Ball, bend: Ball) -> "Jet":
        """f of this jet, from f, f′ and f″ at its value.

        Lemma: the part N without the value has N³ = 0. So f(x + N) = f + f′N + ½f″N², exactly.
        """
        change = Jet({**self.terms, VALUE: Ball(0)})
        return change * (change * (bend / 2) + slope) + value

    def exp(self) -> "Jet":
        value = exp(self.value)
        return self._composed(value, slope=value, bend=value)

    def log(self) -> "Jet":
        slope = ball(1) / self.value
        return self._composed(log(self.value), slope, bend=-slope * slope)

    def cos(self) -> "Jet":
        value = cos(self.value)
        return self._composed(value, slope=cos(self.value + pi() / 2), bend=-value)

    def __pow__(self, exponent: "Jet | Number") -> "Jet":
        """For a positive value."""
        return (self.log() * exponent).exp()

    @cached_property
    def reciprocal(self) -> "Jet":
        """For a positive value."""
        return self**-1


def constant(value: Number) -> Jet:
    return Jet({VALUE: ball(value)})


def jet_product(factors: Iterable[Jet]) -> Jet:
    result = constant(1)
    for factor in factors:
        result *= factor
    return result


def jet_polynomial(coefficients: Sequence[Fraction | int], x: Jet) -> Jet:
    """Σ coefficients[k]·xᵏ, by Horner's rule."""
    result = constant(0)
    for coefficient in reversed(coefficients):
        result = result * x + coefficient
    return result


class Variables:
    """Makes a jet for each input, with a number of its own. Since p·∂p/∂p = p, its terms are p."""

    def __init__(self) -> None:
        self._count = 0
        self.parameter_numbers: list[int] = []

    def coordinate(self, value: Fraction) -> Jet:
        self._count += 1
        return Jet(dict.fromkeys([VALUE, (NONE, self._count)], ball(value)))

    def parameter(self, value: Fraction) -> Jet:
        self._count += 1
        number = self._count
        self.parameter_numbers.append(number)
        derivatives = [VALUE, (NONE, number), (number, NONE), (number, number)]
        return Jet(dict.fromkeys(derivatives, ball(value)))
