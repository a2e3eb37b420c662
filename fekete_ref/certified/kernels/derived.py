"""Functions of a pair that are derived from a kernel, so that `block` gives their matrices too."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import factorial

from flint import arb_series, fmpq

from fekete_ref.certified.arithmetic.precision import current_length
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.combinations import leaves
from fekete_ref.certified.kernels.derivatives import (
    DerivativeRows,
    Orders,
    partial_derivative,
    raised,
)
from fekete_ref.certified.kernels.pairs import Pairs
from fekete_ref.certified.kernels.places import Direction, Place
from fekete_ref.certified.kernels.projected import Projected
from fekete_ref.certified.kernels.scalars import Scalar, exact_if_whole
from fekete_ref.certified.kernels.sphere import OnSphere
from fekete_ref.certified.kernels.wrapper import layers


@dataclass(frozen=True)
class Pattern(KernelFunction):
    """The kernel's `pattern`: its matrix has the null space of the kernel's own."""

    kernel: KernelFunction

    def row(self, pairs: Pairs) -> list[Scalar]:
        row = self.kernel.pattern(pairs)
        return list(map(exact_if_whole, row)) if self.kernel.has_pattern else [*row]


@dataclass(frozen=True)
class ByParameters(KernelFunction):
    """The kernel's derivative by each of its parameters at these `indices`, one after another."""

    kernel: KernelFunction
    indices: tuple[int, ...]

    @property
    def stationary(self) -> bool:
        return self.kernel.stationary

    @property
    def analytic(self) -> bool:
        return self.kernel.analytic

    def row(self, pairs: Pairs) -> list[Scalar]:
        if not (pairs.x_step or pairs.y_step):
            return [*self._taylor_terms(pairs, 0)]
        by_degree = [self._taylor_terms(pairs, degree) for degree in range(current_length())]
        return [arb_series(list(terms)) for terms in zip(*by_degree, strict=True)]

    def _taylor_terms(self, pairs: Pairs, degree: int) -> list[Real]:
        """For each pair, the Taylor coefficient of this degree along the pair's movement."""
        if degree == 0 and len(self.indices) == 1:
            return self.kernel.slopes(self.indices[0], Pairs(pairs.x, pairs.ys))
        orders = [degree, *[1] * len(self.indices)]
        derivatives = partial_derivative(orders, partial(self._along, pairs))
        return [derivative / factorial(degree) for derivative in derivatives]

    def _along(self, pairs: Pairs, step: Direction) -> list[Scalar]:
        """K as the pairs move at the first speed of `step`, and the parameters at the others."""
        pace, *speeds = step
        x_step, y_step = ([pace * v for v in own if pace] for own in (pairs.x_step, pairs.y_step))
        return self.varied(speeds).row(replace(pairs, x_step=tuple(x_step), y_step=tuple(y_step)))

    def varied(self, speeds: Sequence[int]) -> KernelFunction:
        """The kernel whose parameters at `indices` are power series with these speeds."""
        parameters: list[Scalar] = [parameter.value for parameter in self.kernel.parameters()]
        for index, speed in zip(self.indices, speeds, strict=True):
            if speed:
                parameters[index] += arb_series([0, speed])
        return self.kernel.with_parameters(iter(parameters))

    def derivatives(self, pairs: Pairs, wanted: Sequence[Orders]) -> DerivativeRows:
        self._require_derivatives(pairs, wanted)
        half = len(pairs.x)

        # A line on which a parameter moves too asks for one order more than a rough kernel may
        # have at 0. But the wanted derivative of its rough part is 0 for all parameters.
        def along(step: Direction) -> list[Scalar]:
            x_step, y_step, speeds = step[:half], step[half : 2 * half], step[2 * half :]
            return self.varied(speeds).row(Pairs(pairs.x, pairs.ys, x_step, y_step, True))

        once_each = [1] * len(self.indices)
        return [
            partial_derivative([*orders, *once_each], along) if any(orders) else self.values(pairs)
            for orders in wanted
        ]

    def _require_derivatives(self, pairs: Pairs, wanted: Sequence[Orders]) -> None:
        """Raises unless the kernel itself has them."""
        self.kernel.derivatives(pairs, wanted)


@dataclass(frozen=True)
class AsBothMove(KernelFunction):
    """The kernel's derivative as x and y move together along an `axis`, for exact pairs at rest."""

    kernel: KernelFunction
    axis: int

    def row(self, pairs: Pairs) -> list[Scalar]:
        return [*self.derivatives(pairs, [(0,) * (2 * len(pairs.x))])[0]]

    def derivatives(self, pairs: Pairs, wanted: Sequence[Orders]) -> DerivativeRows:
        self._require_derivatives(pairs, wanted)
        return [self._slopes(pairs, orders) for orders in wanted]

    def _require_derivatives(self, pairs: Pairs, wanted: Sequence[Orders]) -> None:
        """Raises unless the kernel itself has them, also after the move."""
        self.kernel.derivatives(pairs, wanted)
        # At a pole any derivative by the longitude exists. Beside it, only the equator's do.
        equator = (fmpq(0),) * len(pairs.x)
        for leaf in leaves(self.kernel) if pairs.x in pairs.ys else ():
            if any(isinstance(layer, OnSphere) for layer in layers(leaf)):
                leaf.derivatives(Pairs(equator, [equator]), wanted)

    def _slopes(self, pairs: Pairs, orders: Orders) -> list[Real]:
        x, half = pairs.x, len(pairs.x)

        # Equal points stay equal, so the wanted derivative of a rough part stays 0.
        def along(step: Direction) -> list[Scalar]:
            moves = [v + step[-1] * (k % half == self.axis) for k, v in enumerate(step[:-1])]
            return self.kernel.row(Pairs(x, [x], moves[:half], moves[half:], even_at_zero=True))

        def apart(y: Place) -> Real:
            both = [raised(orders, self.axis), raised(orders, half + self.axis)]
            (by_x,), (by_y,) = self.kernel.derivatives(Pairs(x, [y]), both)
            return by_x + by_y

        return [
            partial_derivative([*orders, 1], along)[0] if y == pairs.x else apart(y)
            for y in pairs.ys
        ]


@dataclass(frozen=True)
class TransformCheck(KernelFunction):
    """It is 0, and raises where a kernel with a transform has no derivative by its entries.

    A singular transform T makes distinct points meet. As T changes they part, so that its slope
    needs one more derivative of the kernel there.
    """

    leaf: KernelFunction

    def row(self, pairs: Pairs) -> list[Scalar]:
        return [*self.derivatives(pairs, [(0,) * (2 * len(pairs.x))])[0]]

    def derivatives(self, pairs: Pairs, wanted: Sequence[Orders]) -> DerivativeRows:
        chosen = (layer.axes for layer in layers(self.leaf) if isinstance(layer, Projected))
        axes = next(chosen, range(len(pairs.x)))
        distinct = [y for y in pairs.ys if any((y[k] - pairs.x[k]) != 0 for k in axes)]
        if distinct:
            further = [raised(orders, axis) for orders in wanted for axis in axes]
            self.leaf.derivatives(Pairs(pairs.x, distinct), further)
        return [[fmpq(0)] * len(pairs.ys)] * len(wanted)
