"""Taylor models of the translates of a radial kernel K = g(s²): docs/boxes.md, §2.

They hold on boxes that contain a node too, where a rough kernel has no Taylor series.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from math import factorial, prod
from typing import NamedTuple, cast

import numpy as np
from flint import arb, arb_poly, fmpq, fmpq_poly
from numpy.typing import NDArray

from fekete_ref.certified.arithmetic.precision import Imprecise, series_length
from fekete_ref.certified.arithmetic.reals import total, zero_plus_minus
from fekete_ref.certified.kernels.named import Radial, each_axis
from fekete_ref.certified.kernels.places import Place
from fekete_ref.certified.kernels.radial import (
    Gaussian,
    InverseMultiquadric,
    InverseQuadratic,
    Multiquadric,
    RationalQuadratic,
)
from fekete_ref.certified.kernels.rough import Compact, Exponential, Matern, Polyharmonic, Stable
from fekete_ref.certified.kernels.scalars import Inexact, Scalar, as_series, inexact, polynomial
from fekete_ref.certified.suprema.jets import monomial, positions
from fekete_ref.certified.suprema.models import (
    Balls,
    Box,
    TaylorModels,
    array,
    centre_of,
    constant_models,
    each,
    exponent_table,
    radii_of,
    zeros,
)
from fekete_ref.certified.suprema.taylor import coefficients, recentred, variable

# Each derivative of g of an order above `least_degree` keeps one sign for s² > 0.
ONE_SIGNED = (
    Gaussian,
    RationalQuadratic,
    InverseQuadratic,
    InverseMultiquadric,
    Multiquadric,
    Matern,
    Exponential,
    Stable,
    Polyharmonic,
)
# Where s² varies by this factor on a box, a node counts as near. It affects only speed.
_NEAR_RATIO = 9


class Span(NamedTuple):
    """For one node: exact bounds of s² on a box, and s² at its centre."""

    low: arb
    high: arb
    central: arb


class Distances:
    """s² = central + Σ (linear_i·t_i + square_i·t_i²) on a box, for each node."""

    def __init__(self, kernel: Radial, nodes: Sequence[Place], box: Box) -> None:
        weights = array(map(arb, cast(list[fmpq], each_axis(kernel.weights, len(box)))))
        centre, radii = centre_of(box), array(map(arb, radii_of(box)))
        gaps = (arb(c - t) for x in nodes for c, t in zip(centre, x, strict=True))
        offsets = array(gaps).reshape(len(nodes), len(box))
        self.linear, self.square = offsets * (2 * weights * radii), weights * radii * radii
        least = each(arb.nonnegative_part, np.abs(offsets) - radii)
        ends = ((x * x * weights).sum(axis=1) for x in (least, np.abs(offsets) + radii, offsets))
        self.spans = [
            Span(low.lower().max(0), high.upper(), central)
            for low, high, central in zip(*ends, strict=True)
        ]


def _taylor(g: Callable[[Inexact], Scalar], span: Span, length: int) -> tuple[arb_poly, arb]:
    """A polynomial in s² − central, and its error, if g⁽ˡᵉⁿᵍᵗʰ⁾ keeps one sign.

    The remainder is then monotone on each side of the middle, and so is largest at an end.
    """
    middle = ((span.low + span.high) / 2).mid().max(span.low).min(span.high)
    with series_length(length):
        taylor = arb_poly(coefficients(as_series(g(variable(middle))), length))
    left, right = (abs(cast(arb, g(z)) - taylor(z - middle)) for z in (span.low, span.high))
    return recentred(taylor, span.central - middle), left.max(right)


@lru_cache(maxsize=64)
def _signed_parts(power: int, factor: tuple[fmpq | int, ...], length: int) -> list[list[fmpq]]:
    """Two polynomials in s that sum to the kernel, each with one sign of its derivative by s²."""
    terms = (fmpq_poly(list(factor)) * fmpq_poly([1, -1]) ** power).coeffs()
    rising = [a * prod(k - 2 * j for j in range(length)) > 0 for k, a in enumerate(terms)]
    return [
        [a if rises == side else fmpq(0) for a, rises in zip(terms, rising, strict=True)]
        for side in (True, False)
    ]


def _of_root(terms: Sequence[fmpq], square: Inexact) -> Inexact:
    return polynomial(terms, square.sqrt())


def _compact(kernel: Compact, span: Span, length: int) -> tuple[arb_poly, arb]:
    """As `_taylor`. Past the support, the kernel differs from its polynomial by that polynomial."""
    if span.low >= 1:
        return arb_poly(), arb(0)
    if span.central > 1:
        return arb_poly(), abs(cast(arb, kernel.profile(span.low)))  # It decreases to 0.
    (power, factor), farthest = kernel.shape(), span.high.sqrt().upper()
    signed = _signed_parts(power, tuple(factor), length)
    parts = [_taylor(partial(_of_root, part), span, length) for part in signed]
    beyond = (farthest - 1).upper().max(0) ** power * cast(arb, polynomial(factor, farthest))
    return parts[0][0] + parts[1][0], parts[0][1] + parts[1][1] + beyond


def _profile(kernel: Radial, span: Span, order: int) -> tuple[arb_poly, arb]:
    """A polynomial in s² − central that is near the kernel, and its error."""
    # Near a kink the terms fall slowly, so the polynomial must fit into the order as a whole.
    rough = not kernel.analytic and span.high > _NEAR_RATIO * span.low
    length = max(order // 2 if rough else order, kernel.least_degree) + 1
    if isinstance(kernel, Compact):
        return _compact(kernel, span, length)
    return _taylor(kernel.profile, span, length)


@lru_cache(maxsize=256)
def _raised(dimension: int, order: int, *axes: int) -> NDArray[np.int_]:
    """The position of each monomial up to this degree, once it is multiplied by these variables."""
    known, step = positions(dimension, order + len(axes)), monomial(dimension, *axes)
    return np.array(
        [known[tuple(row)] for row in (exponent_table(dimension, order) + step).tolist()]
    )


def _scaled_powers(linear: Balls, order: int) -> Balls:
    """∏ linear_i^(a_i)/a_i!, with a row for each monomial a and a column for each node."""
    table, found = exponent_table(linear.shape[1], order), None
    for axis, line in enumerate(linear.T):
        powers = zeros(order + 1, len(line)) + 1
        for k in range(1, order + 1):
            powers[k] = powers[k - 1] * line / k
        found = powers[table[:, axis]] if found is None else found * powers[table[:, axis]]
    return cast(Balls, found)


def radial_models(kernel: Radial, nodes: Sequence[Place], box: Box, order: int) -> TaylorModels:
    """Models of K(·, x_j), for a kernel that is ONE_SIGNED or Compact."""
    distances, dimension = Distances(kernel, nodes, box), len(box)
    derivatives, errors, bend = zeros(order + 1, len(nodes)), [], distances.square.sum()
    for j, (span, linear) in enumerate(zip(distances.spans, distances.linear, strict=True)):
        profile, error = _profile(kernel, span, order)
        found = profile.coeffs()
        derivatives[: min(len(found), order + 1), j] = array(found[: order + 1])
        # This polynomial bounds, degree by degree, the terms in t. Those above the order are cut.
        majorant = arb_poly(list(map(abs, found)))(arb_poly([0, total(map(abs, linear)), bend]))
        errors.append(error + majorant.right_shift(order + 1)(arb(1)))
    derivatives *= array(arb(factorial(k)) for k in range(order + 1))[:, None]
    powers, degrees = (
        _scaled_powers(distances.linear, order),
        exponent_table(dimension, order).sum(axis=1),
    )
    # g(ℓ + q) = Σ g⁽ᵏ⁾(ℓ)·qᵏ/k!, for the linear part ℓ and the squares q, by Horner's rule in q.
    terms = None
    for k in range(order // 2, -1, -1):
        count = len(positions(dimension, order - 2 * k))
        inner, terms = terms, powers[:count] * derivatives[degrees[:count] + k]
        for axis in range(dimension if inner is not None else 0):
            raised = _raised(dimension, order - 2 * k - 2, axis, axis)
            terms[raised] += cast(Balls, inner) * (distances.square[axis] / (k + 1))
    return TaylorModels(dimension, order, cast(Balls, terms), array(errors))


def composed_model(kernel: Radial, square: TaylorModels, hull: arb, order: int) -> TaylorModels:
    """The model of g(s²), from that of any s² ≥ 0 and a ball that holds all its values."""
    (lowest,), (highest,) = square.ranges
    low, high = lowest.lower().max(hull.lower()).max(0), highest.upper().min(hull.upper())
    if not high.is_finite():
        raise Imprecise("a distance has no finite enclosure")
    central = square.terms[0, 0].mid().max(low).min(high)
    if not high > low:
        return constant_models(square.dimension, [cast(arb, kernel.profile(high))])
    profile, error = _profile(kernel, Span(low, high, central), order)
    offset = square + constant_models(square.dimension, [-central])
    found = constant_models(square.dimension, [arb(0)])
    for term in reversed(profile.coeffs()):
        found = found.dot(offset).of_order(order) + constant_models(square.dimension, [term])
    return found + constant_models(square.dimension, [zero_plus_minus(error)])


def end_values(kernel: Radial, nodes: Sequence[Place], box: Box, far: bool) -> list[Scalar]:
    """For each node, the kernel at a bound of its distance to the box: the upper one if `far`."""
    spans = Distances(kernel, nodes, box).spans
    return [inexact(kernel.profile(span.high if far else span.low)) for span in spans]
