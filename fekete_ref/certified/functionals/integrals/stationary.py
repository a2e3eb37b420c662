"""Functionals of a stationary kernel k(t) on a line that is no Gaussian."""

from bisect import bisect_right, insort
from collections.abc import Sequence
from functools import cache, cached_property, partial
from math import factorial
from operator import itemgetter
from typing import cast

from flint import arb, arb_series, fmpq

from fekete_ref.certified.arithmetic.precision import current_length, series_length
from fekete_ref.certified.arithmetic.reals import Real, bounds
from fekete_ref.certified.functionals.integrals.closed_forms import closed_primitives
from fekete_ref.certified.functionals.integrals.marginals import Marginal
from fekete_ref.certified.functionals.integrals.normal import Growth, normal_mean
from fekete_ref.certified.functionals.integrals.quadrature import integrate
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.combinations import Product
from fekete_ref.certified.kernels.named import Named, Radial
from fekete_ref.certified.kernels.pairs import Pairs
from fekete_ref.certified.kernels.radial import Multiquadric
from fekete_ref.certified.kernels.rough import Exponential, Matern, Polyharmonic, Rough
from fekete_ref.certified.kernels.scalars import Scalar, as_series, at_rest, is_constant, polynomial
from fekete_ref.certified.suprema.taylor import coefficients, variable
from fekete_ref.errors import InputError

_ZERO = fmpq(0)


def _log_stretch(factors: Sequence[KernelFunction]) -> arb_series | None:
    """The change of log c, if the parameters move, and so make k(c·t) of k(t)."""
    moving = [(k, p.name) for k in factors for p in k.parameters() if not is_constant(p.value)]
    if not moving:
        return None
    for kernel, name in moving:
        if len(factors) > 1 or not isinstance(kernel, Radial) or name == "alpha":
            owner = "*".join(f"{cast(Named, factor).name()}()" for factor in factors)
            raise InputError(
                f"an integral or an expectation of {owner} cannot be differentiated by {name}: "
                "only the width of a lone radial kernel on an axis can vary"
            )
    logarithm = as_series(cast(Radial, factors[0]).weights[0]).log()
    return arb_series([0, *coefficients(logarithm, current_length())[1:]]) / 2


def _resting(kernel: KernelFunction) -> KernelFunction:
    return kernel.with_parameters(at_rest(p.value) for p in kernel.parameters())


def _is_entire_on_each_side(kernel: KernelFunction) -> bool:
    """Whether its `of_distance` is a polynomial, or one times an exponential."""
    if isinstance(kernel, Matern):
        return kernel.nu.q == 2
    if isinstance(kernel, Polyharmonic):
        return (kernel.k / 2).q == 2
    return isinstance(kernel, Exponential)


class StationaryLine:
    """The product of some even kernels of t = x − y, at the working precision.

    Each is at most 1 in size, or is alone and a multiquadric or polyharmonic.
    """

    def __init__(self, factors: Sequence[KernelFunction]) -> None:
        self._stretch = _log_stretch(factors)
        resting = tuple(map(_resting, factors))
        self._kernel = resting[0] if len(resting) == 1 else Product(resting)
        self._closed = closed_primitives(self._kernel)
        self._terms = cache(self._kernel_terms)
        # For k and for t·k, the integral from 0 to each t at which it was needed.
        self._known: list[list[tuple[fmpq, arb]]] = [[(_ZERO, arb(0))] for _ in range(2)]

    def __call__(self, of: Marginal) -> Scalar:
        """The functional of k. It is a power series if the width is one."""
        terms = [
            sum(
                (self._by_stretch(k, of.order, t, of.variance) * sign for sign, t in of.ends), _ZERO
            )
            / factorial(k)
            for k in range(1 if self._stretch is None else current_length())
        ]
        return terms[0] if self._stretch is None else polynomial(terms, self._stretch)

    @cached_property
    def _rate(self) -> arb:
        """The c in s = c·|t|, for a lone radial kernel."""
        return arb(cast(Real, cast(Radial, self._kernel).weights[0])).sqrt()

    def _by_stretch(self, count: int, order: int, t: Real, variance: fmpq) -> Real:
        """The derivative of the order `count` by log c of E k_order(t + √variance·Z)."""
        if count == 0:
            return self._smoothed(order, t, variance) if variance else self._at(order, t)
        factors: list[Real] = [fmpq(-order), t, variance]
        # A term with the factor 0 may name a derivative that does not exist.
        parts = (
            _ZERO if factor == 0 else self._by_stretch(count - 1, order - k, t, variance) * factor
            for k, factor in enumerate(factors)
        )
        return sum(parts, _ZERO)

    def _at(self, order: int, t: Real) -> Real:
        """k_order(t): a primitive from 0, or for an order ≤ 0 a derivative."""
        if order <= 0:
            return self._kernel.derivatives(Pairs((t,), [(_ZERO,)]), [(-order, 0)])[0][0]
        if isinstance(t, arb):
            middle = sum(bounds(t), _ZERO) / 2
            return self._at(order, middle) + self._at(order - 1, t) * (t - middle)
        if t == 0:
            return _ZERO
        return self._primitive(order, t) if t > 0 else self._primitive(order, -t) * (-1) ** order

    def _primitive(self, order: int, t: fmpq) -> arb:
        if self._closed is not None:
            return self._closed(self._rate * t)[order - 1] / self._rate**order
        return self._moment(0, t) if order == 1 else self._moment(0, t) * t - self._moment(1, t)

    def _moment(self, power: int, t: fmpq) -> arb:
        """The integral of k or of t·k from 0. It goes on from the nearest one below."""
        known = self._known[power]
        start, found = known[bisect_right(known, t, key=itemgetter(0)) - 1]
        if start < t:
            found += integrate(self._times_t if power else self._terms, start, t)
            insort(known, (t, found), key=itemgetter(0))
        return found

    def _kernel_terms(self, low: fmpq, high: fmpq, length: int) -> list[arb]:
        """k as an `Integrand`."""
        t = arb(low).union(high)
        with series_length(length):
            if _is_entire_on_each_side(self._kernel) and (low >= 0 or high <= 0):
                # A piece that only ends at the kink has a series, and so need not shrink.
                distance = variable(t) * (self._rate if low >= 0 else -self._rate)
                value = cast(Rough, self._kernel).of_distance(distance)
            else:
                (value,) = self._kernel.row(Pairs((t,), [(_ZERO,)], (1,) if length > 1 else ()))
            return coefficients(as_series(value), length)

    def _times_t(self, low: fmpq, high: fmpq, length: int) -> list[arb]:
        terms = self._terms(low, high, length)
        with series_length(length):
            return coefficients(arb_series(terms) * variable(arb(low).union(high)), length)

    def _primitive_terms(self, low: fmpq, high: fmpq, length: int) -> list[arb]:
        """k_1 as an `Integrand`."""
        slope = self._terms(low, high, max(1, length - 1))
        value = self._at(1, low) + slope[0] * arb(0).union(high - low)
        return [value, *(term / (k + 1) for k, term in enumerate(slope))][:length]

    def _growth(self, t: Real, variance: fmpq, of_primitive: bool) -> Growth:
        """From |k(u)| ≤ size·(1 + |u|)^power, and 1 + |t + sd·z| ≤ (1 + |t| + sd)·exp|z|."""
        size, power = arb(1), 0
        if isinstance(self._kernel, Polyharmonic):
            power = int(self._kernel.k.floor()) + 1
        elif isinstance(self._kernel, Multiquadric):
            size, power = 1 + self._rate, 1
        power += of_primitive
        return Growth(size * (1 + abs(arb(t)) + arb(variance).sqrt()) ** power, power)

    def _smoothed(self, order: int, t: Real, variance: fmpq) -> arb:
        """E k_order(t + √variance·Z), for an order ≤ 1. The density takes the derivatives."""
        smoothed = partial(normal_mean, mean=t, variance=variance, order=max(0, -order))
        function = self._primitive_terms if order == 1 else self._terms
        return smoothed(function, self._growth(t, variance, order == 1))
