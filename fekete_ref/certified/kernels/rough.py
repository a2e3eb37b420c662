"""Radial kernels with finitely many derivatives at distance 0: docs/mathematics.md, §10."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import cast

from flint import arb, arb_series, fmpq

from fekete_ref.certified.arithmetic.powers import whole_power
from fekete_ref.certified.arithmetic.precision import current_length, series_length
from fekete_ref.certified.arithmetic.reals import Real, sqrt_nonnegative, zero_plus_minus
from fekete_ref.certified.kernels.bessel import matern_of_square
from fekete_ref.certified.kernels.named import PerAxis, Radial
from fekete_ref.certified.kernels.pairs import Pairs
from fekete_ref.certified.kernels.scalars import (
    Inexact,
    Scalar,
    as_series,
    at_rest,
    exp_minus,
    head,
    inexact,
    is_constant,
    polynomial,
)
from fekete_ref.certified.suprema.taylor import NotSmooth, coefficients
from fekete_ref.errors import NoDerivative

# The largest orders that are accepted. Far below them the kernels are Gaussians or polynomials.
_LARGEST_NU, _LARGEST_POWER = 1000, 100


@dataclass(frozen=True)
class Rough(Radial):
    """A function of s whose Taylor series at 0 is even below the degree `rough_power`."""

    @property
    @abstractmethod
    def rough_power(self) -> Real:
        """The first power of s at 0 that is odd or fractional, or has a logarithm."""

    @property
    def smoothness(self) -> float:
        return int(cast(fmpq, self.rough_power / 2).ceil()) - 1

    def require_order(self, order: int, square: Real) -> None:
        if order >= self.rough_power and square == 0:
            raise NoDerivative(
                f"the kernel {self} is too rough: where two points meet, it has no derivative "
                f"of the total order {order}"
            )

    @abstractmethod
    def of_distance(self, s: Inexact) -> Scalar:
        """K as a function of s ≥ 0. A series has a positive constant term, or is c·t."""

    def row(self, pairs: Pairs) -> list[Scalar]:
        if pairs.even_at_zero:
            squares = map(inexact, self.squares(pairs))
            return [self.even_part(q) if head(q).is_zero() else self.profile(q) for q in squares]
        if len(pairs.x) > 1 or pairs.x_step == pairs.y_step:
            return super().row(pairs)
        # On a line, s = ±√w·(x − y) gives far tighter Taylor models than the root of its square.
        stretch = inexact(self.weights[0]).sqrt()
        return [self._on_line(inexact(gap) * stretch) for gap in pairs.offsets[0]]

    def _on_line(self, offset: Inexact) -> Scalar:
        if head(offset) > 0 or head(offset) < 0:
            return self.of_distance(offset if head(offset) > 0 else -offset)
        return self.profile(offset * offset)

    def profile(self, square: Inexact) -> Scalar:
        if isinstance(square, arb):
            return self.of_distance(sqrt_nonnegative(square))
        if square[0] > 0:
            return self.of_distance(square.sqrt())
        terms = coefficients(square, current_length())
        if all(map(arb.is_zero, terms)):
            return self.of_distance(arb(0))
        # Where two points pass through each other, s is at most a multiple of |t|.
        if all(map(arb.is_zero, terms[:2])) and len(terms) - 1 < self.rough_power:
            return self.even_part(square)
        raise NotSmooth("the kernel is not smooth where two points meet")

    def even_part(self, square: Inexact) -> Inexact:
        """The terms below `rough_power`, for a square that is 0 and has no term of degree 1."""
        length = 2 * int(min(self.smoothness, (current_length() - 1) // 2)) + 1
        with series_length(length):
            at_zero = self.of_distance(arb_series([0, 1]) if length > 1 else arb(0))
            terms = coefficients(as_series(at_zero), length)[::2]
        return polynomial(terms, square)


@dataclass(frozen=True)
class Matern(Rough):
    """2^(1−ν)/Γ(ν)·t^ν·K_ν(t), with t = √(2ν)·r/lengthscale, for any ν > 0."""

    nu: fmpq = field(metadata={"setting": True, "most": _LARGEST_NU})
    lengthscale: PerAxis

    @property
    def rough_power(self) -> fmpq:
        return 2 * self.nu

    @cached_property
    def _closed_form(self) -> list[fmpq]:
        """The polynomial that multiplies exp(−t) for ν = p + ½."""
        p = int(self.smoothness)
        ratios = (fmpq(2 * (p - k), (2 * p - k) * (k + 1)) for k in range(p))
        return list(accumulate(ratios, fmpq.__mul__, initial=fmpq(1)))

    def of_distance(self, s: Inexact) -> Scalar:
        if self.nu.q != 2:
            return matern_of_square(self.nu, s * s * (2 * self.nu))
        t = s * arb(2 * self.nu).sqrt()
        return polynomial(self._closed_form, t) * exp_minus(t)


@dataclass(frozen=True)
class Exponential(Rough):
    """exp(−s), with s = r/lengthscale."""

    lengthscale: PerAxis
    rough_power = fmpq(1)

    def of_distance(self, s: Inexact) -> Scalar:
        return exp_minus(s)


def _real_power(s: Inexact, exponent: Scalar) -> Inexact:
    """s^exponent, for s ≥ 0 and an exponent > 0. Of the series c·t, its terms below that degree."""
    if head(s) > 0:
        return (s.log() * exponent).exp()
    if head(s).is_zero():
        return arb(0)
    if isinstance(s, arb_series) or isinstance(exponent, arb_series):
        raise NotSmooth("the kernel is not smooth where two points meet")
    return (s.abs_upper() ** arb(exponent)).union(0)


@dataclass(frozen=True)
class Stable(Rough):
    """exp(−s^α), with s = r/lengthscale and 0 < α ≤ 2."""

    alpha: Scalar = field(metadata={"most": 2})
    lengthscale: PerAxis

    @cached_property
    def _is_gaussian(self) -> bool:
        return isinstance(self.alpha, fmpq) and self.alpha == 2

    @property
    def rough_power(self) -> Real:
        if self._is_gaussian:
            return arb.pos_inf()
        return at_rest(self.alpha)

    @property
    def smoothness(self) -> float:
        return math.inf if self._is_gaussian else 0

    def profile(self, square: Inexact) -> Scalar:
        return exp_minus(square) if self._is_gaussian else super().profile(square)

    def of_distance(self, s: Inexact) -> Scalar:
        return exp_minus(s * s if self._is_gaussian else _real_power(s, self.alpha))

    def even_part(self, square: Inexact) -> Inexact:
        if not (isinstance(self.alpha, arb_series) and self.rough_power == 2):
            return super().even_part(square)
        # α moves away from 2. That adds s² log s, which has a first derivative at 0, but no second.
        if current_length() > 3 and not is_constant(square):
            raise NoDerivative("at alpha=2, the derivatives of stable have none by alpha")
        return exp_minus(square)


@dataclass(frozen=True)
class Polyharmonic(Rough):
    """−r, r² log r, r³, −r⁴ log r, −r⁵, … for k = 1, 2, 3, …, and else (−1)^⌈k/2⌉ r^k, for k > 0.

    It needs a tail of degree ⌊k/2⌋.
    """

    k: fmpq = field(metadata={"setting": True, "most": _LARGEST_POWER})

    @property
    def least_degree(self) -> int:
        return int((self.k / 2).floor())

    @property
    def rough_power(self) -> fmpq:
        return self.k

    @cached_property
    def _sign(self) -> int:
        return 1 if self.least_degree % 2 else -1

    @cached_property
    def _whole(self) -> int | None:
        return int(self.k.p) if self.k.q == 1 else None

    def of_distance(self, s: Inexact) -> Scalar:
        sign, k = self._sign, self._whole
        if k is None:
            return _real_power(s, self.k) * sign
        power = whole_power(s, k) * sign
        if k % 2:
            return power
        if head(s) > 0:
            return power * s.log()
        if isinstance(s, arb_series):
            return arb(0)  # All terms below the degree k vanish.
        most = s.abs_upper()  # |s log s| ≤ 1 + s².
        return zero_plus_minus(most ** (k - 1) * (1 + most * most))


@dataclass(frozen=True)
class Compact(Rough):
    """(1 − s)₊^power times a polynomial in s = r/radius. It is definite up to dimension 3."""

    largest_dimension = 3

    @abstractmethod
    def shape(self) -> tuple[int, Sequence[fmpq | int]]:
        """The power, and the coefficients of the polynomial."""

    def require_order(self, order: int, square: Real) -> None:
        super().require_order(order, square)
        if square == 1 and order >= self.shape()[0]:
            raise NoDerivative(
                f"the kernel {self} is too rough: at the edge of its support, it has no "
                f"derivative of the total order {order}"
            )

    def of_distance(self, s: Inexact) -> Scalar:
        if head(s) > 1:
            return arb(0)
        power, terms = self.shape()
        inside = polynomial(terms, s) * whole_power(1 - s, power)
        if head(s) < 1:
            return inside
        # At s = 1 the derivatives below the power exist, and are those of one side or the other.
        if isinstance(inside, arb):
            return inside.union(0)
        if current_length() > power:
            raise NotSmooth("the kernel is not smooth where its support ends")
        return arb_series([term.union(0) for term in coefficients(inside, current_length())])


@dataclass(frozen=True)
class Wendland(Compact):
    """Wendland's φ_(3,k) for k = 0 to 3, scaled to 1 at 0: k = 1 is (1 − s)₊⁴(4s + 1)."""

    k: int = field(metadata={"setting": True, "least": 0, "most": 3})
    radius: PerAxis

    @property
    def rough_power(self) -> fmpq:
        return fmpq(2 * self.k + 1)

    def shape(self) -> tuple[int, Sequence[fmpq | int]]:
        terms: list[list[fmpq | int]] = [[1], [1, 4], [1, 6, fmpq(35, 3)], [1, 8, 25, 32]]
        return 2 * self.k + 2, terms[self.k]


@dataclass(frozen=True)
class Spherical(Compact):
    """1 − 3s/2 + s³/2 for s = r/radius ≤ 1, and then 0."""

    radius: PerAxis
    rough_power = fmpq(1)

    def shape(self) -> tuple[int, Sequence[fmpq | int]]:
        return 2, [1, fmpq(1, 2)]
