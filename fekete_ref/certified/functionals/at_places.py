"""Values and partial derivatives at places."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import cast

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.precision import current_bits
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.functionals.base import EntryRows, Functionals, Functions
from fekete_ref.certified.functionals.monomials import Monomials
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.derivatives import DerivativeRows, Orders, partial_derivative
from fekete_ref.certified.kernels.pairs import Pairs
from fekete_ref.certified.kernels.places import Place, nearby_points


def _exact_key(t: Real) -> Hashable:
    """Hashes faster than a rational does. An enclosed coordinate has none."""
    return (t.p, t.q) if isinstance(t, fmpq) else None


class _Balls:
    """Some places as balls, with which a kernel is faster than with rationals.

    For a stationary kernel they are measured from the first place, which keeps their digits. Equal
    coordinates become one ball, so that their offset is still an exact 0.
    """

    def __init__(self, places: Sequence[Place], stationary: bool) -> None:
        self._given = places  # They must live on, since an enclosed coordinate is known by its id.
        self._origin = [t if stationary and isinstance(t, fmpq) else fmpq(0) for t in places[0]]
        self._known: list[dict[Hashable, arb]] = [{} for _ in self._origin]
        lines = [
            [known.setdefault(_exact_key(t) or id(t), arb(t - start)) for t in line]
            for line, start, known in zip(
                zip(*places, strict=True), self._origin, self._known, strict=True
            )
        ]
        self.places: list[Place] = list(zip(*lines, strict=True))

    def like(self, x: Place) -> Place:
        """Another place, measured and enclosed as these are."""
        found = []
        for t, start, known in zip(x, self._origin, self._known, strict=True):
            ball = known.get(_exact_key(t) or id(t))
            found.append(arb(t - start) if ball is None else ball)
        return tuple(found)


@dataclass(frozen=True)
class AtPlaces(Functionals):
    """At each place, the partial derivative of these `orders`. Without orders it is the value.

    A kernel with a zero or a kink gets exact places as they are, unless `enclosed` is set.
    """

    places: Sequence[Place]
    orders: Sequence[int] = ()
    enclosed: bool = False
    _last_balls: dict[tuple[int, bool], _Balls] = field(
        default_factory=dict, init=False, compare=False, repr=False
    )
    precedence = 0

    @property
    def sites(self) -> Sequence[Place]:
        return self.places

    @property
    def points(self) -> Sequence[Place] | None:
        return None if self.orders else self.places

    def subset(self, positions: Sequence[int]) -> "AtPlaces":
        return replace(self, places=[self.places[k] for k in positions])

    def nearby(self) -> "AtPlaces":
        return replace(self, places=nearby_points(self.places))

    def in_balls(self) -> "AtPlaces":
        return replace(self, enclosed=True)

    def keys(self) -> Sequence[Hashable]:
        keys = (tuple(map(_exact_key, x)) for x in self.places)
        return [None if None in key else (key, *self.orders) for key in keys]

    def applied(self, functions: Functions) -> EntryRows:
        return [partial_derivative(self.orders, partial(functions, x)) for x in self.places]

    def of_monomials(self, monomials: Monomials) -> EntryRows:
        if not self.orders:
            return self.applied(monomials.values)
        return [monomials.derivatives(x, self.orders) for x in self.places]

    def _balls(self, kernel: KernelFunction) -> _Balls | None:
        """The places as balls, unless the kernel needs them as they are."""
        if not ((self.enclosed or kernel.analytic) and self.places):
            return None
        key = current_bits(), kernel.stationary
        if key not in self._last_balls:
            self._last_balls.clear()
            self._last_balls[key] = _Balls(self.places, kernel.stationary)
        return self._last_balls[key]

    def translates(self, kernel: KernelFunction) -> Functions:
        """The functions K(·, y) for each place y, whatever the orders."""
        if (balls := self._balls(kernel)) is None:
            return lambda x, step: kernel.row(Pairs(x, self.places, step))
        return lambda x, step: kernel.row(Pairs(balls.like(x), balls.places, step))

    def _row(
        self, kernel: KernelFunction, x: Place, ys: Sequence[Place], y_orders: Sequence[int]
    ) -> list[Real]:
        """K's derivative of our orders at x, and of `y_orders` at each of `ys`."""
        if not (self.orders or y_orders):
            return kernel.values(Pairs(x, ys))
        none = [0] * len(x)
        return kernel.derivatives(Pairs(x, ys), [(*(self.orders or none), *(y_orders or none))])[0]

    def derivatives_from(
        self, kernel: KernelFunction, x: Place, wanted: Sequence[Orders]
    ) -> DerivativeRows:
        """Several derivatives of K(x, y) for each place y, whatever our own orders."""
        if (balls := self._balls(kernel)) is None:
            return kernel.derivatives(Pairs(x, self.places), wanted)
        return kernel.derivatives(Pairs(balls.like(x), balls.places), wanted)

    def against(self, kernel: KernelFunction, others: Functionals) -> EntryRows:
        assert isinstance(others, AtPlaces), "no other kind has so low a precedence"
        if (balls := others._balls(kernel)) is None:
            return [self._row(kernel, x, others.places, others.orders) for x in self.places]
        return [self._row(kernel, balls.like(x), balls.places, others.orders) for x in self.places]

    def lower_rows(self, kernel: KernelFunction) -> Iterator[list[Real]]:
        places = self.places if (balls := self._balls(kernel)) is None else balls.places
        for k, x in enumerate(places):
            yield self._row(kernel, x, places[: k + 1], self.orders)

    def priors(self, kernel: KernelFunction) -> list[Real]:
        if kernel.stationary and self.places:
            return self._row(kernel, self.places[0], self.places[:1], self.orders) * len(self)
        balls = self._balls(kernel) if self.enclosed else None
        places = self.places if balls is None else balls.places
        return [self._row(kernel, x, [x], self.orders)[0] for x in places]


def values_at(others: Functionals, what: str) -> AtPlaces:
    """The functionals, which `what` needs to be values at places. InputError if they are not."""
    others.require_points(what)
    return cast(AtPlaces, others)
