"""What a Taylor model says of where its function can be largest: docs/boxes.md, §4.

Parts of a box are given in its own coordinates t, which run from −1 to 1.
"""

from dataclasses import dataclass

import numpy as np
from flint import arb, arb_mat, fmpq

from fekete_ref.certified.arithmetic.linear import column, identity
from fekete_ref.certified.arithmetic.positive import PositiveMatrix
from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits
from fekete_ref.certified.arithmetic.reals import (
    bounds,
    magnitude,
    power_of_two,
    sqrt_nonnegative,
    total,
    zero_plus_minus,
)
from fekete_ref.certified.suprema.jets import monomial, positions
from fekete_ref.certified.suprema.line import Segment
from fekete_ref.certified.suprema.models import TaylorModels, array, exponent_table, joined

# For some axes, the part that is kept. If its ends are reversed, nothing is.
Part = dict[int, Segment]

_END_BITS = 4  # The ends of a part are this much finer than its width. It affects only speed.


def signs_of(models: TaylorModels) -> list[int]:
    """For each function, 1 if it is proved ≥ 0 on the box, −1 if ≤ 0, and otherwise 0."""
    return [
        1 if low >= 0 else -1 if high <= 0 else 0 for low, high in zip(*models.ranges, strict=True)
    ]


def with_known_signs(models: TaylorModels) -> TaylorModels:
    """Models of the same f₀ + Σ|f_k|, in which each f_k of one sign has become part of f₀."""
    if len(models.errors) == 1:
        return models
    signs = [1, *signs_of(models)[1:]]
    if not any(signs[1:]):
        return models
    unknown = [k for k, sign in enumerate(signs) if not sign]
    return joined([models.combined(column(list(map(arb, signs)))), models.columns(unknown)])


def as_one(models: TaylorModels) -> TaylorModels:
    """One model of f₀ + Σ|f_k|. Each absolute value is replaced by its chord."""
    if len(models.errors) == 1:
        return models
    slopes, excess = [arb(1)], arb(0)
    for least, most in zip(*(ends[1:] for ends in models.ranges), strict=True):
        low, high = least.lower().min(0), most.upper().max(0)
        slopes.append((high + low) / (high - low) if low < high else arb(0))
        # On [low, high], |u| − slope·u lies between 0 and its value at the ends.
        excess += high * (1 - slopes[-1])
    found = models.combined(column(slopes))
    found.terms[0, 0] += excess / 2
    return TaylorModels(found.dimension, found.order, found.terms, found.errors + excess / 2)


def _within(ball: arb) -> Segment:
    """The part of [−1, 1] that the ball covers, widened to short ends."""
    # Exact ends could have billions of digits, so round them to multiples of 2^−shift in balls.
    # Clipping at ±2, not ±1, leaves the part empty if the ball misses [−1, 1].
    shift = _END_BITS - min(max(magnitude(ball.rad()), -current_bits()), 0)
    low, high = (end.max(-2).min(2) * power_of_two(shift) for end in (ball.lower(), ball.upper()))
    first, last = (
        fmpq(2) ** -shift * end for end in (bounds(low.floor())[0], bounds(high.ceil())[1])
    )
    return max(first, fmpq(-1)), min(last, fmpq(1))


def _halving(part: Part) -> Part:
    return {axis: (low, high) for axis, (low, high) in part.items() if high - low <= 1}


def slabs(model: TaylorModels, slack: arb) -> Part:
    """Where the polynomial is monotone on an axis, the slab that holds the box's maximisers.

    Only axes that it halves are given. `slack` > 0 keeps a slab from being needlessly thin.
    """
    table, terms, part = exponent_table(model.dimension, model.order), model.terms[:, 0], Part()
    for axis in range(model.dimension):
        slope, degrees = terms[1 + axis], table[1 + model.dimension :, axis]
        others = terms[1 + model.dimension :][degrees > 0]
        least = abs(slope) - total(np.abs(others) * degrees[degrees > 0].astype(object))
        if least > 0:
            depth = (2 * model.errors[0] + slack) / least
            if depth < 1:
                part[axis] = _within(zero_plus_minus(depth) + (1 if slope > 0 else -1))
    return _halving(part)


@dataclass(frozen=True)
class Paraboloid:
    """A function within `error` of top − (t − peak)ᵀQ(t − peak), in the variables `axes`.

    Q is positive definite, and `widths` is the diagonal of its inverse.
    """

    axes: list[int]
    form: arb_mat
    peak: list[arb]
    widths: list[arb]
    top: arb
    error: arb

    def attained(self) -> arb:
        """Encloses a value that the function takes in the box, near the peak."""
        away = column([t.mid().max(-1).min(1) - t for t in self.peak])
        drop = (away.transpose() * self.form * away)[0, 0]
        return self.top - drop + zero_plus_minus(self.error)

    def above(self, level: arb, slack: arb) -> Part:
        """A part that holds all points where the function reaches `level`, for axes it halves."""
        room = self.top + self.error + slack - level
        if room < 0:
            return {self.axes[0]: (fmpq(1), fmpq(-1))}
        reaches = [sqrt_nonnegative(room.abs_upper() * width) for width in self.widths]
        balls = map(arb.__add__, self.peak, map(zero_plus_minus, reaches))
        return _halving(dict(zip(self.axes, map(_within, balls), strict=True)))


def paraboloid(model: TaylorModels) -> Paraboloid | None:
    """The model as a paraboloid in the axes on which it clearly bends down, if it is one."""
    size, terms = model.dimension, model.terms[:, 0]
    known = positions(size, model.order)
    axes = [i for i in range(size) if -terms[known[monomial(size, i, i)]] > model.errors[0]]
    if not axes:
        return None
    pairs = [[known[monomial(size, i, j)] for j in axes] for i in axes]
    form = arb_mat(
        [
            [-terms[k] / (1 if i == j else 2) for j, k in enumerate(row)]
            for i, row in enumerate(pairs)
        ]
    )
    used = [0, *(1 + i for i in axes), *(k for row in pairs for k in row)]
    error = model.errors[0] + total(np.abs(np.delete(terms, used)))
    if not any(error < form[i, i] for i in range(len(axes))):
        return None
    try:
        inverse = PositiveMatrix(form).solve(identity(len(axes)))
    except Imprecise:
        return None
    slopes = [terms[1 + i] for i in axes]
    peak = (inverse * column(slopes) / 2).entries()
    top = terms[0] + total(array(slopes) * array(peak)) / 2
    return Paraboloid(axes, form, peak, [inverse[i, i] for i in range(len(axes))], top, error)
