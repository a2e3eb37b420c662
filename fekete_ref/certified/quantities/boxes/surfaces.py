"""P² and the Lebesgue function on a box, for any nodes, kernel and tail: docs/boxes.md, §3.

F(x) lists the translates K(x, x_j) and then the tail's functions, and M is the matrix of the
interpolation conditions. The cardinal functions are the first n entries of M⁻¹F, and
P² = K(x, x) − FᵀM⁻¹F.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property, partial
from math import comb
from typing import cast

import numpy as np
from flint import arb, arb_mat, arb_series, fmpq

from fekete_ref.certified import guesses
from fekete_ref.certified.arithmetic.linear import column, identity, stacked
from fekete_ref.certified.arithmetic.precision import Imprecise, precision, series_length
from fekete_ref.certified.arithmetic.reals import Real, largest, magnitude, total, zero_plus_minus
from fekete_ref.certified.kernels.derivatives import taylor_terms
from fekete_ref.certified.kernels.on_boxes import (
    decreases,
    far_value,
    function_model,
    row_at,
    translate_bounds,
    translate_models,
)
from fekete_ref.certified.kernels.places import Place
from fekete_ref.certified.kernels.scalars import Scalar
from fekete_ref.certified.suprema.contraction import signs_of
from fekete_ref.certified.suprema.models import (
    Balls,
    Box,
    TaylorModels,
    array,
    as_array,
    as_matrix,
    centre_of,
    constant_models,
    joined,
)
from fekete_ref.certified.systems.base import System
from fekete_ref.certified.systems.posterior import deviation

# Rules of thumb for the order and the precision of a model. They affect only speed.
_LEAST_ORDER, _ORDER_STEP = 2, 2
_MOST_TERMS = 500
_LEAST_GAIN = 6  # A step in the order must divide the error by this, or halving the box is better.
_SPARE_BITS, _LEAST_BITS = 24, 64


def _times(matrix: arb_mat, vector: Balls) -> Balls:
    return array((matrix * column(vector.tolist())).entries())


class KernelSurface(ABC):
    """A function of F(x), as `box_supremum` needs it. It keeps the precision of its system.

    `origin_bits` is what the coordinates lose by their distance from 0. It affects only speed.
    """

    def __init__(self, system: System, origin_bits: int = 0) -> None:
        self._origin_bits = origin_bits
        self.system, self.kernel = system, system.kernel
        self.nodes = system.nodes.require_points("a supremum")
        self.count, self.dimension = len(self.nodes), len(self.nodes[0])
        self.stretch = guesses.stretch(self.kernel, self.dimension)
        # The columns of M⁻¹ that give the cardinal functions.
        self.weights = system.inverse
        if system.tail is not None:
            self._tail_weights = system.tail_weights(identity(self.count), system.inverse)
            self.weights = stacked(system.inverse, self._tail_weights)
        self.offset, self._order = arb(0), _LEAST_ORDER

    def features(self, x: Sequence[Scalar]) -> list[Scalar]:
        """F(x)."""
        tail = self.system.tail
        trend = [] if tail is None else tail.functions(cast(Place, x), ())
        return [*row_at(self.kernel, x, self.nodes), *trend]

    def _at(self, x: Sequence[Real]) -> Balls:
        return array(map(arb, cast(list[Real], self.features(x))))

    def _feature_models(self, box: Box, order: int) -> TaylorModels:
        parts = [translate_models(self.kernel, self.nodes, box, order).of_order(order)]
        for k in range(self.weights.nrows() - self.count):
            parts.append(function_model(partial(self._trend, k), box, order))
        return joined(parts)

    def _trend(self, index: int, x: Sequence[Scalar]) -> Scalar:
        assert self.system.tail is not None
        return self.system.tail.functions(cast(Place, x), ())[index]

    @abstractmethod
    def _value(self, x: Sequence[fmpq]) -> arb:
        """The function at a point."""

    @abstractmethod
    def _terms_size(self, central: Balls) -> arb:
        """About the size of the terms that cancel where F has this value."""

    @abstractmethod
    def _expected_error(self, central: Balls, errors: Balls) -> arb:
        """About the error of the models that follow from these errors in F."""

    @abstractmethod
    def _from_features(self, box: Box, features: TaylorModels) -> TaylorModels:
        """The surface's models, from those of F."""

    @abstractmethod
    def _slope(self, x: Sequence[arb_series], values: Balls, slopes: Balls) -> arb:
        """The slope along the line x, from F and its derivative there."""

    def value(self, x: Sequence[fmpq]) -> arb:
        """Encloses the function at a point."""
        with precision(self.system.bits):
            return self._value(x)

    def ceiling(self, box: Box) -> arb:
        """An upper bound that costs little, or infinity."""
        return arb.pos_inf()

    def slope(self, box: Box, axis: int) -> arb:
        """Encloses the difference quotients along an axis. NotSmooth at a kink of the kernel."""
        with precision(self.system.bits), series_length(2):
            x = [arb_series([arb(a).union(b), int(k == axis)]) for k, (a, b) in enumerate(box)]
            terms = zip(*(taylor_terms(f, 2) for f in self.features(x)), strict=True)
            return self._slope(x, *(array(map(arb, row)) for row in terms))

    def models(self, box: Box, aim: arb, enough: arb) -> TaylorModels | None:
        """Models of the least order that reaches `aim`, or at least `enough`, if there is one."""
        with precision(self.system.bits):
            central = self._at(centre_of(box))
        size = self._terms_size(central)
        needed = magnitude(size) - magnitude(aim) + _SPARE_BITS if aim > 0 else self.system.bits
        with precision(min(max(needed, _LEAST_BITS) + self._origin_bits, self.system.bits)):
            try:
                features = self._accurate_features(box, central, aim, enough)
                return features and self._from_features(box, features)
            except Imprecise:
                return None

    def _accurate_features(
        self, box: Box, central: Balls, aim: arb, enough: arb
    ) -> TaylorModels | None:
        order, previous = max(self._order - _ORDER_STEP, _LEAST_ORDER), arb.pos_inf()
        while True:
            features = self._feature_models(box, order)
            error = self._expected_error(central, features.errors).upper()
            gaining = error * _LEAST_GAIN < previous
            higher = order + _ORDER_STEP
            if error <= aim or not gaining or comb(higher + len(box), higher) > _MOST_TERMS:
                self._order = order if gaining else order - _ORDER_STEP
                return features if error <= enough else None
            order, previous = higher, error


class SquaredPower(KernelSurface):
    """P² − `offset`. If P is near its value far from all nodes, the offset is the square of that.

    Then little cancels, and the search can tell apart the places on a plateau.
    """

    def __init__(
        self, system: System, samples: Sequence[Sequence[fmpq]], origin_bits: int = 0
    ) -> None:
        super().__init__(system, origin_bits)
        self.inverse = self.weights
        if system.tail is not None:
            corner = -self._tail_weights * system.gram * self._tail_weights.transpose()
            self.inverse = stacked(
                self.weights.transpose(),
                arb_mat(np.hstack([as_array(self._tail_weights), as_array(corner)]).tolist()),
            )
        self._lowered = False
        self._level: arb | None = None  # The kernel far from its node, if P may have a plateau.
        if self.inverse.nrows() <= self.count + 1 and decreases(self.kernel):
            self._find_plateau(samples)

    def _find_plateau(self, samples: Sequence[Sequence[fmpq]]) -> None:
        """Requires a kernel that decreases, and no tail but the constant 1."""
        prior, level = self.system.gram[0, 0], arb(cast(Real, far_value(self.kernel)))
        if level > 0:
            self._level = level
        elif any(2 * self._value(x) > prior for x in samples):
            self.offset, self._level, self._lowered = prior, level, True
            if self.system.tail is not None:
                self.offset -= self.inverse[self.count, self.count]
                self.inverse[self.count, self.count] = 0

    @cached_property
    def _absolute(self) -> arb_mat:
        return as_matrix(np.abs(as_array(self.inverse)))

    def _prior(self, x: Sequence[Scalar]) -> Scalar:
        return fmpq(0) if self._lowered else row_at(self.kernel, x, [x])[0]

    def _value(self, x: Sequence[fmpq]) -> arb:
        features = self._at(x)
        value = cast(arb, self._prior(x)) - total(features * _times(self.inverse, features))
        if not self.kernel.semidefinite:
            deviation(value)  # It refuses a formula whose P² is negative.
        return value

    def _terms_size(self, central: Balls) -> arb:
        return total(np.abs(central) * _times(self._absolute, np.abs(central)))

    def _error(self, sizes: Balls, errors: Balls) -> arb:
        """Bounds the change of FᵀM⁻¹F by these errors in F, where |M⁻¹F| ≤ sizes."""
        return total(errors * (2 * sizes + _times(self._absolute, errors)))

    def _expected_error(self, central: Balls, errors: Balls) -> arb:
        return self._error(np.abs(_times(self.inverse, central)), errors)

    def _from_features(self, box: Box, features: TaylorModels) -> TaylorModels:
        plain = features.polynomials()
        solved = TaylorModels(
            len(box), plain.order, as_array(as_matrix(plain.terms) * self.inverse), plain.errors
        )
        error = zero_plus_minus(self._error(solved.sizes(), features.errors))
        if self.kernel.stationary:
            prior = constant_models(len(box), [arb(cast(Real, self._prior(centre_of(box))))])
        else:
            prior = function_model(self._prior, box, features.order)
        return prior + constant_models(len(box), [error]) + -plain.dot(solved)

    def _slope(self, x: Sequence[arb_series], values: Balls, slopes: Balls) -> arb:
        prior = 0 if self.kernel.stationary else taylor_terms(self._prior(x), 2)[1]
        return prior - 2 * total(slopes * _times(self.inverse, values))

    def ceiling(self, box: Box) -> arb:
        """A bound from the nearest and the farthest distances only."""
        if self._level is None:
            return arb.pos_inf()

        def bounds(lower: bool) -> Balls:
            found = translate_bounds(self.kernel, self.nodes, box, lower)
            return array(map(arb, cast(list[Real], found)))

        if self.system.tail is None and self._level == 0:  # P is at most what one node would leave.
            least = largest(map(arb.lower, bounds(True))).max(0)
            return (-least * least / self.offset).upper()
        # The term that is quadratic in the translates' excess over their level is not positive.
        far = array([self._level] * self.count + [arb(1)] * (self.system.tail is not None))
        solved = _times(self.inverse, far)
        ends = (
            -2 * solved[: self.count] * (bounds(lower) - self._level) for lower in (True, False)
        )
        plateau = cast(arb, self._prior(centre_of(box))) - total(far * solved)
        return (plateau + total(map(arb.max, *ends))).upper()


class LebesgueFunction(KernelSurface):
    """Σ|u_k|."""

    @cached_property
    def _rows(self) -> arb_mat:
        return self.weights.transpose()

    @cached_property
    def _absolute(self) -> arb_mat:
        return as_matrix(np.abs(as_array(self._rows)))

    def _value(self, x: Sequence[fmpq]) -> arb:
        return total(np.abs(_times(self._rows, self._at(x))))

    def _terms_size(self, central: Balls) -> arb:
        return total(_times(self._absolute, np.abs(central)))

    def _expected_error(self, central: Balls, errors: Balls) -> arb:
        pairs = list(zip(_times(self._rows, central), _times(self._absolute, errors), strict=True))
        signs = array(arb(1 if u > error else -1 if u < -error else 0) for u, error in pairs)
        unknown = total(error for (_, error), sign in zip(pairs, signs, strict=True) if sign == 0)
        return unknown + total(np.abs(_times(self.weights, signs)) * errors)

    def _from_features(self, box: Box, features: TaylorModels) -> TaylorModels:
        cardinals = features.combined(self.weights)
        signs = signs_of(cardinals)
        # As one interpolant, the sum over the known signs has a far smaller error than its terms.
        known = features.combined(self.weights * column(list(map(arb, signs))))
        return joined([known, cardinals.columns([k for k, sign in enumerate(signs) if not sign])])

    def _slope(self, x: Sequence[arb_series], values: Balls, slopes: Balls) -> arb:
        pairs = zip(_times(self._rows, values), _times(self._rows, slopes), strict=True)
        return total(s if u > 0 else -s if u < 0 else zero_plus_minus(s) for u, s in pairs)
