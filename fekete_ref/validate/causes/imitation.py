"""A plain solver in binary64 that can be given the faults of other libraries.

It serves to diagnose. No verdict rests on it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import Any

import numpy
from flint import arb, fmpq

from fekete_ref.certified.arithmetic.precision import precision
from fekete_ref.certified.error_analysis.true_answers import ModelAtPoints
from fekete_ref.certified.functionals.block import kernel_at
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.combinations import Combination, Constant
from fekete_ref.certified.kernels.named import Radial
from fekete_ref.certified.kernels.radial import RationalQuadratic
from fekete_ref.validate.case import Array

_BITS = 80  # Enough for kernel values that are right as doubles.
# Points, and for each axis the length that it is divided by, to squared distances.
Squares = Callable[[Array, Array], Array]


def in_binary32(numbers: Any) -> Array:
    """The nearest numbers of binary32, as doubles."""
    return numpy.asarray(numbers).astype(numpy.float32).astype(float)


def subtracted(points: Array, lengths: Array) -> Array:
    """Squared distances as they should be formed."""
    return sum(
        (((t[:, None] - t) / length) ** 2 for t, length in zip(points.T, lengths, strict=True)),
        numpy.zeros((1, 1)),
    )


def divided_first(points: Array, lengths: Array) -> Array:
    """Squared distances between coordinates that were divided by the lengths."""
    return subtracted(points / lengths, numpy.ones_like(lengths))


def multiplied_first(points: Array, lengths: Array) -> Array:
    """Squared distances between coordinates that were multiplied by the lengths' reciprocals."""
    return subtracted(points * (1 / lengths), numpy.ones_like(lengths))


def rounded_first(points: Array, lengths: Array) -> Array:
    """Squared distances between coordinates that were rounded to binary32."""
    return subtracted(in_binary32(points), lengths)


def expanded(points: Array, lengths: Array) -> Array:
    """Squared distances as |x|² − 2x·y + |y|²."""
    scaled = points / lengths
    norms = (scaled * scaled).sum(axis=1)
    squares: Array = numpy.maximum(norms[:, None] - 2 * scaled @ scaled.T + norms, 0)
    numpy.fill_diagonal(squares, 0)
    return squares


@dataclass(frozen=True)
class Habits:
    """How a library departs from the problem. The defaults are those of a sound solver."""

    squares: Squares = subtracted
    width: Callable[[Array], Array] | None = None  # The length that it uses, from the true one.
    jitter: float = 0.0
    degree: int | None = None
    normalize: bool | None = None
    centre_only: bool = False
    noisy_std: bool = False
    variance_as_std: bool = False
    inverse: bool = False
    binary32: bool = False
    binary32_values: bool = False
    plain_power: bool = False  # The rational quadratic kernel as (1 + t)**−α.


class Imitation:
    """One problem in binary64. It keeps each kernel matrix, so that further habits are cheap."""

    def __init__(self, problem: ModelAtPoints) -> None:
        model = problem.model
        self._kernel, self.values = model.scaled_kernel, _floats(problem.data.values)
        self._exact = [*model.nodes().require_points("a diagnosis"), *problem.at]
        self._problem, self.n = problem, len(self.values)
        self._points = numpy.array([_floats(x) for x in self._exact])
        self.nuggets = _floats(problem.model.nuggets or [0] * self.n)
        self._matrices: dict[Any, Array] = {}

    def _radial(self, kernel: Radial, habits: Habits) -> Array:
        weights = _floats(kernel.weights) * numpy.ones(self._points.shape[1])
        spelled = [p.value for p in kernel.parameters() if p.name.startswith(("length", "radius"))]
        lengths = _floats(spelled) * numpy.ones_like(weights) if spelled else weights**-0.5
        # The Gaussian of a length scale has a further factor ½.
        factor = round(2 * weights[0] * lengths[0] ** 2) / 2
        used = habits.width(lengths) if habits.width else lengths
        squares, where = numpy.unique(
            factor * habits.squares(self._points, used), return_inverse=True
        )
        if habits.plain_power and isinstance(kernel, RationalQuadratic):
            (alpha,) = _floats([kernel.alpha])
            profile = (1 + squares / (2 * alpha)) ** -alpha
        else:
            profile = _floats([kernel.profile(arb(square)) for square in squares.tolist()])
        return numpy.asarray(profile)[where].reshape(len(self._points), -1)

    def _matrix(self, kernel: KernelFunction, habits: Habits) -> Any:
        if isinstance(kernel, Combination):
            return kernel.combined([[self._matrix(part, habits)] for part in kernel.parts])[0]
        if isinstance(kernel, Constant):
            return numpy.full((len(self._points),) * 2, _floats([kernel.value])[0])
        plain_power = habits.plain_power and isinstance(kernel, RationalQuadratic)
        manner = (habits.squares, habits.width, plain_power) if isinstance(kernel, Radial) else None
        key = id(kernel), manner
        if key not in self._matrices:
            with precision(_BITS):
                self._matrices[key] = (
                    self._radial(kernel, habits)
                    if isinstance(kernel, Radial)
                    else numpy.array(
                        [_floats(kernel_at(kernel, x, self._exact)) for x in self._exact]
                    )
                )
        return self._matrices[key]

    @property
    def size(self) -> float:
        """The largest value of the kernel among the nodes."""
        return float(abs(self._matrix(self._kernel, Habits())[: self.n, : self.n]).max())

    def _tail(self, degree: int) -> Array:
        low, high = self._points[: self.n].min(axis=0), self._points[: self.n].max(axis=0)
        boxed = (2 * (self._points - low) - (high - low)) / numpy.where(high > low, high - low, 1)
        axes = range(boxed.shape[1])
        powers = [p for k in range(degree + 1) for p in combinations_with_replacement(axes, k)]
        columns = [boxed[:, list(p)].prod(axis=1) for p in powers]
        return numpy.array(columns).reshape(len(powers), len(boxed)).T

    def _scaling(self, habits: Habits) -> tuple[float, Array, float]:
        """The centre of the values, the values less that, and the factor of the covariance."""
        problem = self._problem
        real = numpy.float32 if habits.binary32_values else numpy.float64
        if habits.normalize is None and problem.scaling is not None:
            centre, sd = _floats(problem.scaling)
            return centre, self.values - centre, float(real(sd) ** 2)
        values = self.values.astype(real)
        if not (problem.data.normalize if habits.normalize is None else habits.normalize):
            return 0.0, values.astype(float), 1.0
        sd = real(1 if habits.centre_only else values.std() or 1)
        normalised = ((values - values.mean()) / sd).astype(float)
        return float(values.mean()), normalised * float(sd), float(sd**2)

    def answers(self, habits: Habits) -> dict[str, Array]:
        """The mean, the signed std and the covariance by rows. Raises LinAlgError if singular."""
        n, problem = self.n, self._problem
        full = self._matrix(self._kernel, habits)
        tail = self._tail(problem.model.degree if habits.degree is None else habits.degree)
        gram = full[:n, :n] + numpy.diag(self.nuggets + habits.jitter)
        system = numpy.block([[gram, tail[:n]], [tail[:n].T, numpy.zeros((tail.shape[1],) * 2)]])
        right = numpy.vstack([full[:n, n:], tail[n:].T])
        centre, centred, spread = self._scaling(habits)
        data = numpy.pad(centred, (0, tail.shape[1]))
        sides = numpy.column_stack([data, right])
        if habits.binary32:
            system, sides = in_binary32(system), in_binary32(sides)
        solved = (
            numpy.linalg.inv(system) @ sides
            if habits.inverse
            else numpy.linalg.solve(system, sides)
        )
        noise = (
            _floats(problem.noise or [0] * len(problem.at)) + habits.noisy_std * self.nuggets.mean()
        )
        covariance = (full[n:, n:] - right.T @ solved[:, 1:] + numpy.diag(noise)) * spread
        variance = numpy.diag(covariance)
        std = variance if habits.variance_as_std else numpy.sign(variance) * abs(variance) ** 0.5
        return {
            "mean": centre + right.T @ solved[:, 0],
            "std": std,
            "covariance": covariance.ravel(),
        }


def _floats(numbers: Any) -> Array:
    return numpy.array([int(x.p) / int(x.q) if isinstance(x, fmpq) else float(x) for x in numbers])
