"""Kernels that users write as name(keyword=number), and the radial ones among them."""

import re
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from operator import add, mul
from typing import TypeVar, cast

from flint import arb, arb_series, fmpq

from fekete_ref.balls.reals import Real
from fekete_ref.kernels.base import BaseKernel, Parameter
from fekete_ref.kernels.conditioning import gram_cancelled_bits
from fekete_ref.kernels.pairs import Pairs, Scalar

# One number for all axes, or one for each.
PerAxis = tuple[Scalar, ...]
# A ball or a power series: what a function gives back is of the kind that it was given.
Enclosure = TypeVar("Enclosure", arb, arb_series)


def each_axis(values: Sequence[Scalar], dimension: int) -> list[Scalar]:
    """One value for each axis, from one for all or one for each."""
    return list(values) * (dimension if len(values) == 1 else 1)


@dataclass(frozen=True)
class Named(BaseKernel):
    """A kernel whose fields are its keywords. A field that is a tuple holds its parameters."""

    @classmethod
    def name(cls) -> str:
        """As users write it: the class RationalQuadratic is rational_quadratic."""
        return re.sub(r"(?<=.)([A-Z])", r"_\1", cls.__name__).lower()

    @property
    def _varying(self) -> dict[str, PerAxis]:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {key: value for key, value in values.items() if isinstance(value, tuple)}

    def parameters(self) -> list[Parameter]:
        return [
            Parameter(f"{key}[{axis}]" if values[1:] else key, cast(fmpq, value))
            for key, values in self._varying.items()
            for axis, value in enumerate(values)
        ]

    def with_parameters(self, values: Iterator[Scalar]) -> BaseKernel:
        return replace(
            self, **{k: tuple(next(values) for _ in v) for k, v in self._varying.items()}
        )


@dataclass(frozen=True)
class Radial(Named):
    """A function of s², where s is the distance after each axis is scaled by the width."""

    stationary = True

    @abstractmethod
    def profile(self, square: Enclosure) -> Enclosure:
        """K as a function of s²."""

    @cached_property
    def weights(self) -> list[Scalar]:
        """The w_i in s² = Σ w_i (x_i − y_i)², from the kernel's eps, lengthscale or radius."""
        lengths = self._varying.get("lengthscale") or self._varying.get("radius", ())
        return [e * e for e in self._varying.get("eps") or [1 / x for x in lengths] or [fmpq(1)]]

    def row(self, pairs: Pairs) -> list[Scalar]:
        squares: list[Scalar] = []
        for weight, gaps in zip(each_axis(self.weights, len(pairs.x)), pairs.offsets, strict=True):
            terms = map(mul, map(mul, gaps, gaps), [weight] * len(gaps))
            squares = list(map(add, squares, terms) if squares else terms)
        return [
            self.profile(q) if isinstance(q, arb_series) else self.profile(arb(q)) for q in squares
        ]

    def cancelled_bits(self, points: Sequence[Real]) -> int:
        return gram_cancelled_bits(points, cast(fmpq, self.weights[0]))
