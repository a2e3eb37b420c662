"""Functions of a pair that are derived from a kernel, so that `block` gives their matrices too."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import factorial

from flint import arb_series

from fekete_ref.certified.arithmetic.precision import current_length
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.derivatives import DerivativeRows, Orders, partial_derivative
from fekete_ref.certified.kernels.pairs import Pairs
from fekete_ref.certified.kernels.places import Direction
from fekete_ref.certified.kernels.scalars import Scalar, exact_if_whole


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
