"""What is asked of a function: values, partial derivatives or Taylor coefficients."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from math import comb, prod
from operator import sub
from typing import Protocol, cast

from flint import arb, arb_mat, arb_series

from fekete_ref.certified.arithmetic.precision import current_length, series_length
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.kernels.base import BaseKernel, origin_for
from fekete_ref.certified.kernels.pairs import Pairs, Place, Step, as_balls
from fekete_ref.certified.kernels.scalars import Scalar
from fekete_ref.certified.suprema.taylor import coefficients

# Several functions, evaluated at a place that moves by a step.
Functions = Callable[[Place, Step], list[Scalar]]


class Functionals(Protocol):
    """A list of linear functionals."""

    def of(self, functions: Functions) -> arb_mat:
        """The matrix with a row for each functional and a column for each function."""


def translates(kernel: BaseKernel, nodes: Sequence[Place]) -> Functions:
    """The functions K(·, x_j)."""
    if not (kernel.analytic and nodes):
        return lambda x, step: kernel.row(Pairs(x, nodes, step))
    origin = origin_for(kernel, nodes)
    balls = as_balls(nodes, origin)
    return lambda x, step: kernel.row(Pairs(tuple(map(arb, map(sub, x, origin))), balls, step))


def taylor_terms(value: Scalar, length: int) -> list[Real]:
    """The first `length` Taylor coefficients of a series, or of a constant."""
    if isinstance(value, arb_series):
        return [*coefficients(value, length)]
    return [value, *[arb(0)] * (length - 1)]


def partial_derivative(orders: Sequence[int], along: Callable[[Step], list[Scalar]]) -> list[Real]:
    """A partial derivative of some functions, from their power series along a few lines.

    The Taylor coefficient of degree m = Σ orders along a step is a homogeneous polynomial in the
    step. Its finite difference of these orders is therefore the derivative, with no remainder.
    """
    degree, sums = sum(orders), list[Real]()
    if degree == 0:
        return cast(list[Real], along(()))
    with series_length(degree + 1):
        for step in filter(any, product(*(range(order + 1) for order in orders))):
            weight = prod(map(comb, orders, step)) * (-1) ** (degree - sum(step))
            terms = [taylor_terms(f, degree + 1)[degree] * weight for f in along(step)]
            sums = [a + b for a, b in zip(sums, terms, strict=True)] if sums else terms
    return sums


@dataclass(frozen=True)
class AtPlaces:
    """At each place, the partial derivative of these `orders`. Without orders it is the value."""

    places: Sequence[Place]
    orders: Sequence[int] = ()

    def of(self, functions: Functions) -> arb_mat:
        return arb_mat(
            [partial_derivative(self.orders, partial(functions, x)) for x in self.places]
        )

    def priors(self, kernel: BaseKernel) -> list[Real]:
        """The prior variance at each place. For a stationary kernel it is the same everywhere."""
        distinct = self.places[:1] if kernel.stationary else self.places
        found = [self.prior(kernel, x, [x])[0] for x in distinct]
        return found * len(self.places) if kernel.stationary else found

    def prior(self, kernel: BaseKernel, x: Place, ys: Sequence[Place]) -> list[Real]:
        """The derivative of K in both of its arguments, at x and each of `ys`."""
        half = len(self.orders)
        return partial_derivative(
            [*self.orders] * 2, lambda step: kernel.row(Pairs(x, ys, step[:half], step[half:]))
        )


@dataclass(frozen=True)
class TaylorTerms:
    """The Taylor coefficients at x, on a line, up to the current length of series."""

    x: arb

    @property
    def step(self) -> Step:
        """A value alone needs no series, and so exists at a kink too."""
        return (1,) if current_length() > 1 else ()

    def of(self, functions: Functions) -> arb_mat:
        length = current_length()
        return arb_mat(
            [taylor_terms(f, length) for f in functions((self.x,), self.step)]
        ).transpose()

    def prior(self, kernel: BaseKernel) -> Scalar:
        """K(x + t, x + t)."""
        return kernel.row(Pairs((self.x,), [(self.x,)], self.step, self.step))[0]
