"""Kernels of longitude and latitude, in degrees: docs/kernels.md, "On the sphere"."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from math import comb
from typing import ClassVar, cast

from flint import arb, arb_series, fmpq

from fekete_ref.certified.arithmetic.precision import current_length
from fekete_ref.certified.arithmetic.reals import Real, sqrt_nonnegative
from fekete_ref.certified.formulas.constants import number_text
from fekete_ref.certified.kernels.base import KernelFunction, Parameter
from fekete_ref.certified.kernels.derivatives import DerivativeRows, Orders
from fekete_ref.certified.kernels.discrete import Delta, coincidence, derivatives_of_jump
from fekete_ref.certified.kernels.named import Radial
from fekete_ref.certified.kernels.pairs import Pairs
from fekete_ref.certified.kernels.places import moved
from fekete_ref.certified.kernels.rough import Compact, Exponential, Matern, Rough, Stable
from fekete_ref.certified.kernels.scalars import (
    Inexact,
    Scalar,
    all_zero,
    at_rest,
    head,
    inexact,
    is_constant,
)
from fekete_ref.certified.kernels.wrapper import Wrapper
from fekete_ref.certified.suprema.taylor import NotSmooth, composed
from fekete_ref.errors import InputError, NoDerivative


def _half_turns(degrees: Scalar) -> Inexact:
    """An angle over π. An exact one first loses its whole turns, so its zeros stay exact."""
    if isinstance(degrees, fmpq):
        degrees -= 360 * (degrees / 360 + fmpq(1, 2)).floor()
    return inexact(degrees / 180)


def _require_latitude(latitude: Scalar) -> None:
    if (value := at_rest(latitude)) > 90 or value < -90:
        raise InputError(
            f"the latitude {number_text(value)} is not between -90 and 90: "
            "on the sphere the coordinates are the longitude and then the latitude, in degrees"
        )


@dataclass(frozen=True)
class Separation:
    """Two points at the angle θ. Each entry is in degrees, and exact if it can be."""

    east: Scalar
    north: Scalar
    first_latitude: Scalar
    second_latitude: Scalar
    sum_of_latitudes: Scalar

    @cached_property
    def _cosines(self) -> Inexact:
        return (
            _half_turns(self.first_latitude).cos_pi() * _half_turns(self.second_latitude).cos_pi()
        )

    @cached_property
    def near(self) -> Inexact:
        """sin²(θ/2). At exact places it is an exact 0 if they are one point."""
        across, along = (_half_turns(gap / 2).sin_pi() for gap in (self.north, self.east))
        return across * across + self._cosines * along * along

    @cached_property
    def far(self) -> Inexact:
        """cos²(θ/2). At exact places it is an exact 0 if they are antipodes."""
        across = _half_turns(self.sum_of_latitudes / 2).sin_pi()
        along = _half_turns(self.east / 2).cos_pi()
        return across * across + self._cosines * along * along

    def is_one_point(self) -> Real:
        """1 or 0, for points at rest. It is a ball that holds both if their places do not tell."""
        return fmpq(0) if self.north != 0 else all_zero([cast(arb, self.near)])

    def stopped(self) -> "Separation":
        """The points at rest."""
        return Separation(*(at_rest(getattr(self, entry.name)) for entry in fields(self)))

    def squared_angle(self, even_at_zero: bool) -> Inexact:
        """θ², from whichever of `near` and `far` is the smaller, so that no digit is lost."""
        if isinstance(self.near, arb_series) and head(self.near).mid() * 8 < 1:
            return composed(_squared_angle_jet, self.near)
        if head(self.near).mid() * 2 < 1:
            angle = _twice_arcsine_of_root(self.near)
        elif even_at_zero and head(self.far).is_zero():
            angle = arb.pi()
        else:
            angle = arb.pi() - _twice_arcsine_of_root(self.far)
        return angle * angle


def _squared_angle_jet(near: arb) -> arb_series:
    """The series of F(h) = (2 asin √h)², at each h ≥ 0 of a ball below 1. It has no kink at 0.

    F′(h) = 4·₂F₁(1, 1; 3/2; h). All its terms are positive, so each derivative increases with h.
    """
    if not near < 1:
        raise NotSmooth("the great circle has a kink where two points are antipodes")

    def terms(h: arb) -> Iterator[arb]:
        angle = _twice_arcsine_of_root(h)
        yield cast(arb, angle * angle)
        for j in range(1, current_length()):
            yield h.hypgeom_2f1(j, j, arb(2 * j + 1) / 2) * fmpq(2 * 4**j, j * j * comb(2 * j, j))

    return arb_series(list(map(arb.union, terms(near.lower().max(0)), terms(near.upper()))))


def _twice_arcsine_of_root(square: Inexact) -> Inexact:
    """2 asin √square, for a square that is known to lie in [0, 1]."""
    if is_constant(square):
        root = sqrt_nonnegative(head(square))
        if root.abs_upper() < 1:
            return 2 * root.asin()
        return arb.pi().union(0)
    if not (head(square) > 0 and head(square) < 1):
        raise NotSmooth("the great circle has a kink where two points meet or are antipodes")
    return 2 * square.sqrt().asin()


def _separations(pairs: Pairs) -> list[Separation]:
    """One for each pair. InputError for a latitude past a pole."""
    x_speed, y_speed = (step[1] if step else 0 for step in (pairs.x_step, pairs.y_step))
    ours, found = pairs.x[1], []
    _require_latitude(ours)
    for (_, theirs), east, north in zip(pairs.ys, *pairs.offsets, strict=True):
        _require_latitude(theirs)
        latitudes = moved((ours, theirs, ours + theirs), (x_speed, y_speed, x_speed + y_speed))
        found.append(Separation(east, north, *latitudes))
    return found


def _ignores_longitudes(orders: Orders, apart: Separation) -> bool:
    """Whether a derivative is by a longitude, while one point stays at a pole. It is then 0."""
    latitudes = cast(tuple[Real, Real], (apart.first_latitude, apart.second_latitude))
    stays = (t in (90, -90) and not order for t, order in zip(latitudes, orders[1::2], strict=True))
    return any(orders[::2]) and any(stays)


@dataclass(frozen=True)
class OnSphere(Wrapper):
    """A radial kernel with one width, or delta(), of a distance on the sphere of this `radius`.

    It is not `definite`, since distinct coordinates can be one point.
    """

    radius: Scalar
    keyword: ClassVar[str]
    stationary = False
    has_pattern = True

    @abstractmethod
    def _unit_square(self, apart: Separation, even_at_zero: bool = False) -> Inexact:
        """The square of the distance at the radius 1."""

    def _weight(self, kernel: Radial) -> Inexact:
        """s² over `_unit_square`."""
        return inexact(kernel.weights[0] * self.radius * self.radius)

    def _is_past_support(self, apart: Separation) -> bool:
        if not isinstance(kernel := self.kernel, Compact):
            return False
        return bool(head(self._unit_square(apart.stopped()) * self._weight(kernel)) > 1)

    def row(self, pairs: Pairs) -> list[Scalar]:
        even = pairs.even_at_zero
        if not isinstance(kernel := self.kernel, Radial):
            return [coincidence([apart.near], even) for apart in _separations(pairs)]
        weight, found = self._weight(kernel), list[Scalar]()
        for apart in _separations(pairs):
            # There the kink at the antipode does not show.
            if isinstance(apart.near, arb_series) and self._is_past_support(apart):
                found.append(arb(0))
                continue
            square = self._unit_square(apart, even) * weight
            if even and isinstance(kernel, Rough) and head(square).is_zero():
                found.append(kernel.even_part(square))
            else:
                found.append(kernel.profile(square))
        return found

    def derivatives(self, pairs: Pairs, wanted: Sequence[Orders]) -> DerivativeRows:
        by_pair = list(zip(pairs.ys, _separations(pairs), strict=True))
        return [
            [self._derivative(replace(pairs, ys=[y]), apart, orders) for y, apart in by_pair]
            for orders in wanted
        ]

    def _derivative(self, pair: Pairs, apart: Separation, orders: Orders) -> Real:
        if _ignores_longitudes(orders, apart):
            return fmpq(0)
        if not isinstance(self.kernel, Radial):
            return derivatives_of_jump([apart.is_one_point()], [orders])[0][0]
        if any(orders):
            self._require_order(self.kernel, sum(orders), apart)
        return super().derivatives(pair, [orders])[0][0]

    def _require_order(self, kernel: Radial, order: int, apart: Separation) -> None:
        """Raises NoDerivative if K has none of this total order at these points."""
        kernel.require_order(order, cast(arb, self._unit_square(apart) * self._weight(kernel)))

    def pattern(self, pairs: Pairs) -> list[Real]:
        return [apart.is_one_point() for apart in _separations(pairs)]

    def parameters(self) -> list[Parameter]:
        return [*self.kernel.parameters(), Parameter(self.keyword, cast(Real, self.radius))]

    def with_parameters(self, values: Iterator[Scalar]) -> KernelFunction:
        return replace(self, kernel=self.kernel.with_parameters(values), radius=next(values))

    def require_dimension(self, dimension: int) -> None:
        if dimension != 2:
            raise InputError(
                f"{self.keyword} needs a longitude and a latitude, but the dimension is "
                f"{dimension}: name those two with axes"
            )

    def __str__(self) -> str:
        return self._with_keyword(self.keyword, number_text(cast(fmpq, self.radius)))


@dataclass(frozen=True)
class OnChord(OnSphere):
    """The distance is that through the sphere."""

    keyword = "chord"

    def _unit_square(self, apart: Separation, even_at_zero: bool = False) -> Inexact:
        return 4 * apart.near

    @property
    def semidefinite(self) -> bool:
        # A tail of a higher degree would have to hold polynomials in space, not in the angles.
        return self.kernel.least_degree <= 0


@dataclass(frozen=True)
class OnGreatCircle(OnSphere):
    """The distance is that along the sphere."""

    keyword = "sphere"

    def _unit_square(self, apart: Separation, even_at_zero: bool = False) -> Inexact:
        return apart.squared_angle(even_at_zero)

    def _require_order(self, kernel: Radial, order: int, apart: Separation) -> None:
        super()._require_order(kernel, order, apart)
        if head(apart.far).is_zero() and not self._is_past_support(apart):
            raise NoDerivative(
                f"no derivative of {self} is known where two points are antipodes: "
                "the great circle's distance has a kink there, and the chord's has none"
            )

    @property
    def semidefinite(self) -> bool:
        """By Gneiting, for a completely monotone kernel, and for a support within π·radius."""
        kernel = self.kernel
        if isinstance(kernel, Matern):
            return 2 * kernel.nu <= 1
        if isinstance(kernel, Stable):
            return cast(Real, kernel.alpha) <= 1
        if isinstance(kernel, Compact):
            return bool(arb.pi() ** 2 * head(self._weight(kernel)) >= 1)
        return isinstance(kernel, Exponential | Delta)
