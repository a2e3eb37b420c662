"""A plain solver in binary64 that can be given the faults of other libraries.

It serves to diagnose. No verdict rests on it.
"""

from collections.abc import Callable, Collection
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
class Manner:
    """How a solver departs from what is asked. The defaults are those of a sound solver."""

    squares: Squares = subtracted
    width: Callable[[Array], Array] | None = None  # The length that it uses, from the true one.
    jitter: float = 0.0
    degree: int | None = None
    normalize: bool | None = None
    centre_only: bool = False
    noisy_std: bool = False
    inverse: bool = False
    binary32: bool = False
    binary32_values: bool = False
    plain_power: bool = False  # The rational quadratic kernel as (1 + t)**−α.
    # A quantity, and the function of it that is reported in its place.
    misreport: tuple[str, Callable[[Array], Array]] | None = None


class Imitation:
    """One model in binary64. It keeps each kernel matrix, so that further habits are cheap."""

    def __init__(self, asked: ModelAtPoints) -> None:
        model = asked.model
        self._kernel, self.values = model.scaled_kernel, _floats(asked.data.values)
        self._exact = [*model.nodes().require_points("a diagnosis"), *asked.at]
        self._asked, self.n = asked, len(self.values)
        self._points = numpy.array([_floats(x) for x in self._exact])
        self.nuggets = _floats(asked.model.nuggets or [0] * self.n)
        self._matrices: dict[Any, Array] = {}

    def _radial(self, kernel: Radial, manner: Manner) -> Array:
        weights = _floats(kernel.weights) * numpy.ones(self._points.shape[1])
        spelled = [p.value for p in kernel.parameters() if p.name.startswith(("length", "radius"))]
        lengths = _floats(spelled) * numpy.ones_like(weights) if spelled else weights**-0.5
        # The Gaussian of a length scale has a further factor ½.
        factor = round(2 * weights[0] * lengths[0] ** 2) / 2
        used = manner.width(lengths) if manner.width else lengths
        squares, where = numpy.unique(
            factor * manner.squares(self._points, used), return_inverse=True
        )
        if manner.plain_power and isinstance(kernel, RationalQuadratic):
            (alpha,) = _floats([kernel.alpha])
            profile = (1 + squares / (2 * alpha)) ** -alpha
        else:
            profile = _floats([kernel.profile(arb(square)) for square in squares.tolist()])
        return numpy.asarray(profile)[where].reshape(len(self._points), -1)

    def _matrix(self, kernel: KernelFunction, manner: Manner) -> Any:
        if isinstance(kernel, Combination):
            return kernel.combined([[self._matrix(part, manner)] for part in kernel.parts])[0]
        if isinstance(kernel, Constant):
            return numpy.full((len(self._points),) * 2, _floats([kernel.value])[0])
        plain_power = manner.plain_power and isinstance(kernel, RationalQuadratic)
        variant = (
            (manner.squares, manner.width, plain_power) if isinstance(kernel, Radial) else None
        )
        key = id(kernel), variant
        if key not in self._matrices:
            with precision(_BITS):
                self._matrices[key] = (
                    self._radial(kernel, manner)
                    if isinstance(kernel, Radial)
                    else numpy.array(
                        [_floats(kernel_at(kernel, x, self._exact)) for x in self._exact]
                    )
                )
        return self._matrices[key]

    @property
    def size(self) -> float:
        """The largest value of the kernel among the nodes."""
        return float(abs(self._matrix(self._kernel, Manner())[: self.n, : self.n]).max())

    def _tail(self, degree: int) -> Array:
        low, high = self._points[: self.n].min(axis=0), self._points[: self.n].max(axis=0)
        boxed = (2 * (self._points - low) - (high - low)) / numpy.where(high > low, high - low, 1)
        axes = range(boxed.shape[1])
        powers = [p for k in range(degree + 1) for p in combinations_with_replacement(axes, k)]
        columns = [boxed[:, list(p)].prod(axis=1) for p in powers]
        return numpy.array(columns).reshape(len(powers), len(boxed)).T

    def _scaling(self, manner: Manner) -> tuple[float, Array, float]:
        """The centre of the values, the values less that, and the factor of the covariance."""
        asked = self._asked
        real = numpy.float32 if manner.binary32_values else numpy.float64
        if manner.normalize is None and asked.scaling is not None:
            centre, sd = _floats(asked.scaling)
            return centre, self.values - centre, float(real(sd) ** 2)
        values = self.values.astype(real)
        if not (asked.data.normalize if manner.normalize is None else manner.normalize):
            return 0.0, values.astype(float), 1.0
        sd = real(1 if manner.centre_only else values.std() or 1)
        normalised = ((values - values.mean()) / sd).astype(float)
        return float(values.mean()), normalised * float(sd), float(sd**2)

    def answers(self, manner: Manner, quantities: Collection[str]) -> dict[str, Array]:
        """Flat arrays by quantity; the std has the sign of its variance. May raise LinAlgError."""
        n, asked = self.n, self._asked
        full = self._matrix(self._kernel, manner)
        tail = self._tail(asked.model.degree if manner.degree is None else manner.degree)
        gram = full[:n, :n] + numpy.diag(self.nuggets + manner.jitter)
        system = numpy.block([[gram, tail[:n]], [tail[:n].T, numpy.zeros((tail.shape[1],) * 2)]])
        right = numpy.vstack([full[:n, n:], tail[n:].T])
        centre, centred, spread = self._scaling(manner)
        data = numpy.pad(centred, (0, tail.shape[1]))
        sides = numpy.column_stack([data, right])
        if manner.binary32:
            system, sides = in_binary32(system), in_binary32(sides)
        solved = (
            numpy.linalg.inv(system) @ sides
            if manner.inverse
            else numpy.linalg.solve(system, sides)
        )
        noise = _floats(asked.noise or [0] * len(asked.at)) + manner.noisy_std * self.nuggets.mean()
        covariance = (full[n:, n:] - right.T @ solved[:, 1:] + numpy.diag(noise)) * spread
        variance = numpy.diag(covariance)
        found = {
            "mean": centre + right.T @ solved[:, 0],
            "std": numpy.sign(variance) * abs(variance) ** 0.5,
            "covariance": covariance.ravel(),
            "lebesgue": abs(solved[:n, 1:]).sum(axis=0),
        }
        if "log_det" in quantities:  # It costs a second factorisation.
            found["log_det"] = numpy.array([numpy.linalg.slogdet(gram)[1]])
        if manner.misreport is not None:
            quantity, reported = manner.misreport
            found[quantity] = reported(found[quantity])
        return found


def _floats(numbers: Any) -> Array:
    return numpy.array([int(x.p) / int(x.q) if isinstance(x, fmpq) else float(x) for x in numbers])
