"""The first two primitives from 0 of rough radial kernels: docs/integrals.md, "Closed forms"."""

from collections.abc import Callable
from functools import partial
from typing import cast

from flint import arb, arb_poly, fmpq, fmpq_poly

from fekete_ref.certified.arithmetic.precision import current_bits, series_length
from fekete_ref.certified.arithmetic.reals import monotone_image
from fekete_ref.certified.formulas.gamma import gamma_range
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.rough import Compact, Exponential, Matern, Polyharmonic
from fekete_ref.certified.kernels.scalars import as_series
from fekete_ref.certified.suprema.taylor import coefficients, variable

# Both primitives in the scaled distance s, at a ball s > 0.
Primitives = Callable[[arb], tuple[arb, arb]]

_HALF = fmpq(1, 2)


def _polyharmonic(kernel: Polyharmonic, s: arb) -> tuple[arb, arb]:
    k, sign = kernel.k, 1 if kernel.least_degree % 2 else -1
    first = (s.log() * (k + 1)).exp() * sign / (k + 1)
    second = first * s / (k + 2)
    if (k / 2).q != 1:
        return first, second
    logarithm = s.log() - 1 / (k + 1)
    return first * logarithm, second * (logarithm - 1 / (k + 2))


def _compact(kernel: Compact, s: arb) -> tuple[arb, arb]:
    power, factor = kernel.shape()
    first = (fmpq_poly(list(factor)) * fmpq_poly([1, -1]) ** power).integral()
    inside = s.min(arb(1))
    second = arb_poly(first.integral())(inside) + (s - inside) * first(fmpq(1))
    return arb_poly(first)(inside), second


def _struve_series(lower: fmpq, x: arb) -> arb:
    """₁F₂(1; 3/2, lower; x²/4). Its terms are positive, so it grows with x."""
    return monotone_image(lambda z: z.hypgeom([1], [3 * _HALF, lower]), x * x / 4)


def _value_and_slope(kernel: Matern, s: arb) -> tuple[arb, arb]:
    """φ(s) and s·φ′(s)."""
    with series_length(2):
        value, slope = coefficients(as_series(kernel.of_distance(variable(s))), 2)
    return value, s * slope


def matern_mass(kernel: Matern, s: arb, farthest: int) -> arb:
    """The first primitive. Past √(2ν)·s = `farthest` it lies between its value there and at ∞."""
    nu, rate = kernel.nu, arb(2 * kernel.nu).sqrt()
    near = s.min(farthest / rate)
    value, slope = _value_and_slope(kernel, near)
    first, second = (_struve_series(nu + k * _HALF, near * rate) for k in (1, 3))
    found = near * (value * first - slope * second / (2 * nu + 1))
    if s * rate < farthest:
        return found
    ratio = gamma_range(arb(nu + _HALF)).ball() / gamma_range(arb(nu)).ball()
    return found.union(ratio * arb.pi().sqrt() / rate)


def _matern(kernel: Matern, s: arb) -> tuple[arb, arb]:
    first = matern_mass(kernel, s, current_bits() + 2 * int(kernel.nu.ceil()))
    value, slope = _value_and_slope(kernel, s)
    return first, s * first + value - 1 - slope / (2 * kernel.nu)


def _exponential(s: arb) -> tuple[arb, arb]:
    fall = (-s).expm1()
    return -fall, s + fall


def closed_primitives(kernel: KernelFunction) -> Primitives | None:
    """Those of a kernel that has a closed form."""
    forms: dict[type, Callable[..., tuple[arb, arb]]] = {
        Polyharmonic: _polyharmonic,
        Compact: _compact,
        Matern: _matern,
        Exponential: lambda _, s: _exponential(s),
    }
    found = (partial(form, kernel) for kind, form in forms.items() if isinstance(kernel, kind))
    return cast(Primitives | None, next(found, None))
