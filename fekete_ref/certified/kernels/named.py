"""Kernels that users write as name(keyword=number), and what the radial ones share."""

import re
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from functools import cache, cached_property, partial, reduce
from itertools import repeat
from math import factorial
from operator import add, mul
from typing import Any, ClassVar, cast

from flint import arb, arb_series, fmpq

from fekete_ref import limits
from fekete_ref.certified.arithmetic.precision import series_length
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.formulas.constants import number_text
from fekete_ref.certified.kernels.base import KernelFunction, Parameter
from fekete_ref.certified.kernels.derivatives import DerivativeRows, Orders, radial_chain_rule
from fekete_ref.certified.kernels.pairs import Pairs
from fekete_ref.certified.kernels.scalars import Inexact, Scalar, as_series, inexact, reciprocal
from fekete_ref.certified.suprema.taylor import coefficients
from fekete_ref.errors import InputError

# One number for all axes, or one for each.
PerAxis = tuple[Scalar, ...]
Matrix = tuple[tuple[Scalar, ...], ...]

_ONE = fmpq(1)


def matrix_text(rows: Matrix) -> str:
    """As users write it."""
    texts = (", ".join(number_text(cast(fmpq, entry)) for entry in row) for row in rows)
    return f"[{', '.join(f'[{text}]' for text in texts)}]"


def each_axis(values: Sequence[Scalar], dimension: int) -> list[Scalar]:
    """One value for each axis, from one for all or one for each."""
    return list(values) * (dimension if len(values) == 1 else 1)


def _numbers(value: Any) -> tuple[Any, ...]:
    return value if isinstance(value, tuple) else (value,)


@dataclass(frozen=True)
class Named(KernelFunction):
    """A kernel whose fields are its keywords.

    Each is a positive parameter, unless its metadata says otherwise: `or_zero` allows 0, `most` is
    a limit, and a `setting` such as ν selects a kernel and is not differentiated by.
    """

    semidefinite = True
    largest_dimension: ClassVar[int] = limits.DIMENSION

    @classmethod
    def name(cls) -> str:
        """As users write it: the class RationalQuadratic is rational_quadratic."""
        return re.sub(r"(?<=.)([A-Z])", r"_\1", cls.__name__).lower()

    @property
    def _varying(self) -> dict[str, Any]:
        return {f.name: getattr(self, f.name) for f in fields(self) if "setting" not in f.metadata}

    def parameters(self) -> list[Parameter]:
        return [
            Parameter(f"{key}[{axis}]" if _numbers(given)[1:] else key, value)
            for key, given in self._varying.items()
            for axis, value in enumerate(_numbers(given))
        ]

    def with_parameters(self, values: Iterator[Scalar]) -> KernelFunction:
        changed = {
            key: tuple(next(values) for _ in given) if isinstance(given, tuple) else next(values)
            for key, given in self._varying.items()
        }
        return replace(self, **changed)

    def require_dimension(self, dimension: int) -> None:
        if dimension > self.largest_dimension:
            raise InputError(
                f"{self.name()} is positive definite up to dimension {self.largest_dimension}, "
                f"and the nodes have {dimension} coordinates"
            )
        for key, given in self._varying.items():
            if (count := len(_numbers(given))) not in (0, 1, dimension):
                raise InputError(
                    f"{key} of {self.name()} has {count} entries, but the dimension is {dimension}"
                )

    def __str__(self) -> str:
        words = []
        for key in (f.name for f in fields(self)):
            if texts := [number_text(x) for x in _numbers(getattr(self, key))]:
                words.append(f"{key}=[{', '.join(texts)}]" if texts[1:] else f"{key}={texts[0]}")
        return f"{self.name()}({', '.join(words)})"


@dataclass(frozen=True)
class Radial(Named):
    """A function of s², where s is the distance after each axis is scaled by the width.

    A subclass must be strictly positive definite, with a tail of `least_degree`, by a theorem.
    """

    stationary = definite = True

    @abstractmethod
    def profile(self, square: Inexact) -> Scalar:
        """K as a function of s²."""

    @cached_property
    def weights(self) -> list[Scalar]:
        """The w_i in s² = Σ w_i (x_i − y_i)², from the kernel's eps, lengthscale or radius."""
        lengths = self._varying.get("lengthscale") or self._varying.get("radius", ())
        return [e * e for e in self._varying.get("eps") or map(reciprocal, lengths)] or [fmpq(1)]

    def squares(self, pairs: Pairs) -> Iterable[Scalar]:
        """s² at each pair, which is exact if it can be."""
        weights = list(map(pairs.prepared, self.weights))
        terms: list[Iterable[Scalar]] = [map(mul, gaps, gaps) for gaps in pairs.offsets]
        if len(weights) == 1:
            terms = [reduce(partial(map, add), terms)]
        return reduce(
            partial(map, add), (map(mul, t, repeat(w)) for t, w in zip(terms, weights, strict=True))
        )

    def row(self, pairs: Pairs) -> list[Scalar]:
        squares = cast(Iterable[Inexact], self.squares(pairs))
        may_be_exact = isinstance(pairs.prepared(_ONE), fmpq)
        return list(map(self.profile, map(inexact, squares) if may_be_exact else squares))

    def require_order(self, order: int, square: Real) -> None:
        """Raises NoDerivative if it is proved that K has none of this total order at this s²."""

    def _profile_derivatives(self, square: Real, order: int) -> list[arb]:
        """Those up to `order` by s². At 0 only half of them count, and the rest are given as 0."""
        self.require_order(order, square)
        if square == 0:
            with series_length(length := order - order % 2 + 1):
                terms = coefficients(as_series(self.profile(arb_series([0, 0, 1]))), length)[::2]
            terms += [arb(0)] * (order + 1 - len(terms))
        else:
            terms = coefficients(as_series(self.profile(arb_series([square, 1]))), order + 1)
        return [term * factorial(j) if j > 1 else term for j, term in enumerate(terms)]

    def derivatives(self, pairs: Pairs, wanted: Sequence[Orders]) -> DerivativeRows:
        half, order = len(pairs.x), max(map(sum, wanted))
        if order == 0 or not pairs.ys:
            return [self.values(pairs)] * len(wanted)
        with series_length(order + 1):
            squares = cast(Iterable[Real], self.squares(pairs))
            by_pair = [self._profile_derivatives(square, order) for square in squares]
        profile: DerivativeRows = list(map(list, zip(*by_pair, strict=True)))
        weights = cast(list[Real], each_axis(list(map(pairs.prepared, self.weights)), half))
        slopes = [
            list(map(mul, gaps, repeat(2 * weight)))
            for gaps, weight in zip(pairs.offsets, weights, strict=True)
        ]
        # K depends on x − y, so a derivative by y is minus that by x.
        by_offset = cache(lambda orders: radial_chain_rule(orders, weights, slopes, profile))
        rows = (by_offset(tuple(map(add, each[:half], each[half:]))) for each in wanted)
        return [
            [-entry for entry in row] if sum(each[half:]) % 2 else row
            for each, row in zip(wanted, rows, strict=True)
        ]

    def pattern(self, pairs: Pairs) -> list[Real]:
        return [fmpq(int(pairs.x == y)) for y in pairs.ys]
