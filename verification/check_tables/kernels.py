"""The kernels of the validation suites, each with its formula and its hypotheses: §7.

A new kernel is a subclass of Kernel, and an entry in KERNELS at the end of this file.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar

from .arithmetic import Ball, ball, pi, sqrt
from .fields import Reader, read_nonnegative, read_positive
from .jets import Jet, constant, jet_polynomial, jet_product
from .question import MOST_DIMENSIONS
from .verdicts import Unknown, Wrong

Coordinates = tuple[Fraction, ...]
# Each parameter with an entry for each axis. One that all axes share is repeated.
ExactParameters = Mapping[str, Sequence[Fraction]]
ParameterJets = Mapping[str, Sequence[Jet]]
Coefficients = tuple[Fraction | int, ...]  # Of a polynomial, from the constant one on.

HALF = Fraction(1, 2)


@dataclass(frozen=True)
class Parameter:
    """A number of a kernel by which the likelihood is differentiated."""

    name: str
    may_vary_by_axis: bool
    read: Reader[Fraction] = read_positive


EPS = Parameter("eps", may_vary_by_axis=True)
LENGTHSCALE = Parameter("lengthscale", may_vary_by_axis=True)
RADIUS = Parameter("radius", may_vary_by_axis=True)
PERIOD = Parameter("period", may_vary_by_axis=True)
ALPHA = Parameter("alpha", may_vary_by_axis=False)
OFFSET = Parameter("offset", may_vary_by_axis=False, read=read_nonnegative)


class Kernel(ABC):
    """A kernel that is positive semidefinite, with a tail of at least `least_degree`."""

    parameters: ClassVar[tuple[Parameter, ...]] = ()  # In the order of the gradient.
    # Numbers such as ν, which choose the formula. The constructor takes them, and checks them.
    settings: ClassVar[tuple[str, ...]] = ()
    least_degree = -1
    most_dimensions = MOST_DIMENSIONS

    @abstractmethod
    def evaluate(self, given: ParameterJets, x: list[Jet], y: list[Jet]) -> Jet:
        """K(x, y). Where a place meets itself, x and y are the same object."""

    def features(
        self, given: ExactParameters, nodes: Sequence[Coordinates]
    ) -> list[list[Fraction]] | None:
        """A row for each node, with the same linear relations as the rows of the Gram matrix.

        None stands for a kernel that is strictly definite at all distinct nodes.
        """
        return None

    def size_in_allowances(self, given: ParameterJets, spans: Sequence[Fraction]) -> Ball | None:
        """What counts as the size of K in a box with these sides, if not its largest value."""
        return None


def _differences(x: list[Jet], y: list[Jet]) -> list[Jet]:
    """x − y. For a place and itself that is exactly 0, whatever the inputs."""
    if x is y:
        return [constant(0)] * len(x)
    return [s - t for s, t in zip(x, y, strict=True)]


class Radial(Kernel):
    """A function of s: the distance, after each axis is multiplied by eps or divided by a width."""

    @abstractmethod
    def of_square(self, square: Jet, given: ParameterJets) -> Jet:
        """K as a function of s²."""

    def evaluate(self, given: ParameterJets, x: list[Jet], y: list[Jet]) -> Jet:
        square = constant(0)
        for axis, step in enumerate(_differences(x, y)):
            if "eps" in given:
                step *= given["eps"][axis]
            for width in ("lengthscale", "radius"):
                if width in given:
                    step *= given[width][axis].reciprocal
            square += step * step
        return self.of_square(square, given)


def _root(square: Jet) -> Jet:
    """s. At s = 0 its derivatives are 0: for a place and itself exactly, else by convention."""
    return square if square.is_exactly_zero() else square**HALF


class GaussianByEps(Radial):
    """exp(−s²)."""

    parameters = (EPS,)

    def of_square(self, square: Jet, given: ParameterJets) -> Jet:
        return (-square).exp()


class GaussianByLengthscale(Radial):
    """exp(−s²/2)."""

    parameters = (LENGTHSCALE,)

    def of_square(self, square: Jet, given: ParameterJets) -> Jet:
        return (square * -HALF).exp()


class RationalQuadratic(Radial):
    """(1 + s²/(2α))^(−α)."""

    parameters = (ALPHA, LENGTHSCALE)

    def of_square(self, square: Jet, given: ParameterJets) -> Jet:
        alpha = given["alpha"][0]
        return (square * alpha.reciprocal * HALF + 1) ** -alpha


class InverseQuadratic(Radial):
    """1/(1 + s²)."""

    parameters = (EPS,)

    def of_square(self, square: Jet, given: ParameterJets) -> Jet:
        return (square + 1).reciprocal


class InverseMultiquadric(Radial):
    """1/√(1 + s²)."""

    parameters = (EPS,)

    def of_square(self, square: Jet, given: ParameterJets) -> Jet:
        return (square + 1) ** -HALF


class Multiquadric(Radial):
    """−√(1 + s²)."""

    parameters = (EPS,)
    least_degree = 0

    def of_square(self, square: Jet, given: ParameterJets) -> Jet:
        return -((square + 1) ** HALF)


class Matern(Radial):
    """A polynomial in t = √(2ν)·s, times exp(−t). Other ν would need a Bessel function."""

    parameters = (LENGTHSCALE,)
    settings = ("nu",)
    _POLYNOMIALS: ClassVar[dict[Fraction, Coefficients]] = {
        Fraction(1, 2): (1,),
        Fraction(3, 2): (1, 1),
        Fraction(5, 2): (1, 1, Fraction(1, 3)),
    }

    def __init__(self, nu: Fraction) -> None:
        if nu <= 0:
            raise Wrong("nu must be positive")
        if nu not in self._POLYNOMIALS:
            raise Unknown("the kernel matern unless nu is 1/2, 3/2 or 5/2")
        self.nu = nu

    def of_square(self, square: Jet, given: ParameterJets) -> Jet:
        t = _root(square) * sqrt(ball(2 * self.nu))
        return jet_polynomial(self._POLYNOMIALS[self.nu], t) * (-t).exp()


def _require_whole(k: Fraction, least: int) -> None:
    if k.denominator != 1 or k < least:
        raise Wrong(f"k must be a whole number of at least {least}")


class Polyharmonic(Radial):
    """−s, s² log s, s³, −s⁴ log s and −s⁵, for k = 1 to 5."""

    settings = ("k",)
    _LARGEST_K = 5

    def __init__(self, k: Fraction) -> None:
        _require_whole(k, least=1)
        if k > self._LARGEST_K:
            raise Unknown(f"the kernel polyharmonic with k above {self._LARGEST_K}")
        self.k = int(k)
        self.least_degree = self.k // 2

    def of_square(self, square: Jet, given: ParameterJets) -> Jet:
        s = _root(square)
        sign = 1 if (self.k // 2) % 2 == 1 else -1
        power = jet_product([s] * self.k) * sign
        if self.k % 2 == 1 or s.is_exactly_zero():
            return power
        return power * s.log()


class CompactlySupported(Radial):
    """(1 − s)^power times a polynomial in s, for s < 1, and 0 beyond."""

    parameters = (RADIUS,)
    most_dimensions = 3
    power: int
    coefficients: Coefficients

    def of_square(self, square: Jet, given: ParameterJets) -> Jet:
        s = _root(square)
        rest = constant(1) - s
        if rest.value.sign() < 0:
            return constant(0)
        return jet_product([jet_polynomial(self.coefficients, s)] + [rest] * self.power)


class Spherical(CompactlySupported):
    """(1 − s)₊²(1 + s/2), which is 1 − 3s/2 + s³/2 for s < 1."""

    power = 2
    coefficients = (1, HALF)


class Wendland(CompactlySupported):
    """Wendland's φ_(3,k), scaled to 1 at 0."""

    settings = ("k",)
    _POLYNOMIALS: ClassVar[dict[int, Coefficients]] = {1: (1, 4), 2: (1, 6, Fraction(35, 3))}

    def __init__(self, k: Fraction) -> None:
        _require_whole(k, least=0)
        if k not in self._POLYNOMIALS:
            raise Unknown("the kernel wendland unless k is 1 or 2")
        self.power = 2 * int(k) + 2
        self.coefficients = self._POLYNOMIALS[int(k)]


class Periodic(Kernel):
    """The product over the axes of exp(−2 sin²(π(x − y)/period)/lengthscale²)."""

    parameters = (PERIOD, LENGTHSCALE)
    _SLOPE = 4  # In an allowance, the kernel's slope counts as this over period·lengthscale.

    def evaluate(self, given: ParameterJets, x: list[Jet], y: list[Jet]) -> Jet:
        exponent = constant(0)
        for axis, step in enumerate(_differences(x, y)):
            phase = step * given["period"][axis].reciprocal * (pi() * 2)
            rate = given["lengthscale"][axis].reciprocal
            exponent += (phase.cos() - 1) * rate * rate  # −2 sin²u = cos 2u − 1
        return exponent.exp()

    def features(
        self, given: ExactParameters, nodes: Sequence[Coordinates]
    ) -> list[list[Fraction]]:
        """It is strictly definite at distinct phases. So a node's row marks those of its phase."""
        phases = [[t % period for t, period in zip(x, given["period"], strict=True)] for x in nodes]
        return [[Fraction(phase == other) for other in phases] for phase in phases]

    def size_in_allowances(self, given: ParameterJets, spans: Sequence[Fraction]) -> Ball:
        """A solver rounds the phase before it takes the sine, so the slope counts too."""
        turns = Ball(0)
        for axis, span in enumerate(spans):
            turns += ball(span) / (given["period"][axis] * given["lengthscale"][axis]).value
        return turns * self._SLOPE + 1


class DotProduct(Kernel):
    """offset + x·y."""

    parameters = (OFFSET,)

    def evaluate(self, given: ParameterJets, x: list[Jet], y: list[Jet]) -> Jet:
        result = given["offset"][0]
        for s, t in zip(x, y, strict=True):
            result += s * t
        return result

    def features(
        self, given: ExactParameters, nodes: Sequence[Coordinates]
    ) -> list[list[Fraction]]:
        """The Gram matrix is FFᵀ, for the rows (√offset, x). A column's scale does not matter."""
        return [[given["offset"][0], *x] for x in nodes]


# By its name, each form of a kernel. A record's keywords choose among the forms.
KERNELS: dict[str, list[type[Kernel]]] = {
    "gaussian": [GaussianByEps, GaussianByLengthscale],
    "rational_quadratic": [RationalQuadratic],
    "inverse_quadratic": [InverseQuadratic],
    "inverse_multiquadric": [InverseMultiquadric],
    "multiquadric": [Multiquadric],
    "matern": [Matern],
    "polyharmonic": [Polyharmonic],
    "spherical": [Spherical],
    "wendland": [Wendland],
    "periodic": [Periodic],
    "dot": [DotProduct],
}
