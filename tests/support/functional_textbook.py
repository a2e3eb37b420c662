"""The saddle-point formula for functionals, by differences and quadratures.

It shares no product code.
"""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import product
from math import comb, prod

import mpmath as mp

from support.functional_models import COEFFICIENTS, FUNCTIONS, Measure, value_at
from support.random_models import SMOOTH, TEN, place
from support.textbook import inverted

# A second step, on the other side and of another length, exposes a kink or a logarithm.
OTHER_STEP = -7


class NoLimit(ArithmeticError):
    """The difference quotients of a derivative do not settle."""


def _limit(quotient, step, tolerance):
    first, second = quotient(step), quotient(OTHER_STEP * step)
    if abs(first - second) > tolerance * (1 + abs(first)):
        raise NoLimit
    return first


def derivative(function, x, orders, is_smooth=True):
    """A partial derivative at an exact point, from one-sided differences at far more digits."""
    digits = mp.mp.dps

    def quotient(h):
        with mp.workdps(digits * (sum(orders) + 1) + 10):
            total = mp.fsum(
                prod(map(comb, orders, ks))
                * (-1) ** (sum(orders) - sum(ks))
                * function(place(t + k * h for t, k in zip(x, ks, strict=True)))
                for ks in product(*(range(m + 1) for m in orders))
            )
            return total / place([h])[0] ** sum(orders)

    step, tolerance = TEN**-digits, mp.mpf(10) ** -(digits // 4)
    if not any(orders):
        return +quotient(step)
    found = quotient(step) if is_smooth else _limit(quotient, step, tolerance)
    # What is tiny and changes with the step is the quotient's own error.
    is_zero = abs(found) < tolerance and abs(quotient(OTHER_STEP * step) - found) > abs(found) / 9
    return mp.mpf(0) if is_zero else +found


def slope(function):
    """The derivative at 0 of a function of an exact number, which is right to all digits."""
    here, digits = function(0), mp.mp.dps
    return _limit(
        lambda h: (function(h) - here) / place([h])[0],
        TEN ** -(digits * 9 // 20),
        mp.mpf(10) ** -(digits // 8),
    )


def terms_of(functional):
    """(factor, point, orders) for each derivative that has a factor other than 0.

    A measure has the term (factor, measure, None).
    """
    found = {}
    for summand in functional:
        if isinstance(summand, Measure):
            found[replace(summand, factor=1), None] = place([summand.factor])[0]
            continue
        (share,) = place([summand.factor / len(summand.points)])
        for x, (text, orders) in product(summand.points, summand.operator):
            found[x, orders] = found.get((x, orders), 0) + share * COEFFICIENTS[text](place(x))
    return [(factor, *key) for key, factor in found.items() if abs(factor) > 1e6 * mp.eps]


def applied(terms, function):
    return mp.fsum(
        factor * (derivative(function, x, orders) if orders else integral(function, *_density(x)))
        for factor, x, orders in terms
    )


def _density(measure):
    """A weight, and the places at which to cut a quadrature, which include its ends."""
    start, size = place([measure.start, measure.size])
    if measure.kind == "integral":
        return (lambda t: 1), [start, start + size]
    return (lambda t: mp.npdf(t, start, size)), [start + k * size for k in (-12, -3, 0, 3, 12)]


def _density_of_difference(first, second):
    """That of x − y, where y has the second measure."""
    (a, p), (b, q) = (place([each.start, each.size]) for each in (first, second))
    if first.kind == second.kind == "integral":
        cuts = [a - b - q, a - b, a + p - b - q, a + p - b]
        return (lambda t: min(a + p, b + q + t) - max(a, b + t)), cuts
    if first.kind == second.kind:
        sd = mp.hypot(p, q)
        return (lambda t: mp.npdf(t, a - b, sd)), [a - b + k * sd for k in (-12, -3, 0, 3, 12)]
    if first.kind == "integral":  # The kernel is even.
        return _density_of_difference(second, first)
    cuts = [a - b - q - 12 * p, a - b - q, a - b, a - b + 12 * p]
    return (lambda t: mp.ncdf(b + q + t, a, p) - mp.ncdf(b + t, a, p)), cuts


def integral(function, density, cuts, kinks=()):
    cuts = sorted({*cuts, *(t for t in kinks if min(cuts) < t < max(cuts))})
    return mp.quad(lambda t: function([t]) * density(t), cuts)


def _unit(axis, length, size=1):
    return tuple(size * (k == axis) for k in range(length))


def _plus(first, second):
    return tuple(map(sum, zip(first, second, strict=True)))


class Book:
    """[A P; Cᵀ 0] at mpmath's precision. Raises ZeroDivisionError or NoLimit if it has no answer.

    If it is `strict`, an entry exists only if those of its total order do along every axis.
    """

    def __init__(self, case, strict=False):
        self.case, self.strict, self.n, self._entries = case, strict, len(case.rows), {}
        self.rows, self.targets = (list(map(terms_of, x)) for x in (case.rows, case.targets))
        self.centres = self.rows
        if case.unsymmetric:
            self.centres = [terms_of(value_at(row[0].points[0])) for row in case.rows]
        powers = product(range(case.degree + 1), repeat=case.dimension)
        powers = sorted((p for p in powers if sum(p) <= case.degree), reverse=True)
        self.tail = [lambda x, p=p: mp.fprod(map(pow, x, p)) for p in sorted(powers, key=sum)]
        self.tail += [FUNCTIONS[text] for text in case.trends]
        sides = [[applied(c, f) for c in self.centres] + [0] * len(self.tail) for f in self.tail]
        self.matrix = mp.matrix([*map(self.right_side, self.rows), *sides])
        for k, nugget in enumerate(place(case.nuggets)):
            self.matrix[k, k] += nugget
        self.inverse = inverted(self.matrix)

        self.prior = FUNCTIONS.get(case.prior_mean, lambda x: 0)
        pairs = zip(place(case.values), self.rows, strict=True)
        residuals = [y - applied(row, self.prior) for y, row in pairs]
        self.centre = mp.fsum(residuals) / self.n if case.normalize else 0
        self.data = [y - self.centre for y in residuals]
        self.spread = mp.fdot(self.data, self.data) / self.n if case.normalize else 1
        self.solution = list(self.inverse * mp.matrix(self.data + [0] * len(self.tail)))

    def _kernel(self, xy):
        *numbers, _ = place(self.case.numbers)
        return self.case.kernel.formula(xy[: len(xy) // 2], xy[len(xy) // 2 :], *numbers)

    def _integrated(self, measure, other, orders):
        """For a stationary kernel. Its kinks lie at 0, and perhaps at one of its numbers."""
        radii = place(self.case.kernel.numbers) if "radius" in self.case.kernel.text else []
        kinks = [0, *radii, *(-r for r in radii)]
        if orders is None:
            weight = _density_of_difference(measure, other)
            return integral(lambda t: self._kernel([*t, 0]), *weight, kinks)
        # The derivative goes by parts to the density, and to the ends of an interval.
        (m,), moved = orders, replace(measure, start=measure.start - other[0])
        density, cuts = _density(moved)
        if m and measure.kind == "integral":
            high, low = (
                derivative(lambda t: self._kernel([*t, 0]), [end], [m - 1], False)
                for end in (moved.start + moved.size, moved.start)
            )
            return (-1) ** m * (high - low)
        return integral(
            lambda t: self._kernel([*t, 0]), lambda t: mp.diff(density, t, m), cuts, kinks
        )

    def _entry(self, first, second):
        if None in (first[1], second[1]):
            measure, other = (first, second) if first[1] is None else (second, first)
            if (key := (measure, other)) not in self._entries:
                self._entries[key] = self._integrated(measure[0], *other)
            return self._entries[key]
        if (key := (min(first, second), max(first, second))) not in self._entries:
            xy, orders = first[0] + second[0], first[1] + second[1]
            is_smooth = (
                self.case.kernel.smoothness == SMOOTH and "sphere" not in self.case.kernel.text
            )
            self._entries[key] = derivative(self._kernel, xy, orders, is_smooth)
            for axis in range(len(xy) if self.strict and not is_smooth else 0):
                derivative(self._kernel, xy, _unit(axis, len(xy), sum(orders)), False)
        return self._entries[key]

    def between(self, first, second):
        terms = (a[0] * b[0] * self._entry(a[1:], b[1:]) for a, b in product(first, second))
        return place(self.case.numbers)[-1] * mp.fsum(terms)

    def right_side(self, terms):
        return [self.between(terms, c) for c in self.centres] + [
            applied(terms, f) for f in self.tail
        ]

    def mean(self, terms):
        shift = applied(terms, lambda x: self.prior(x) + self.centre)
        return shift + mp.fdot(self.right_side(terms), self.solution)

    def rule(self, terms):
        """The weights, and then the multipliers."""
        return list(self.inverse.T * mp.matrix(self.right_side(terms)))

    def covariance(self, first, second):
        explained = mp.fdot(self.rule(first), self.right_side(second))
        return self.spread * (self.between(first, second) - explained)

    def std(self, terms):
        return mp.sqrt(abs(self.covariance(terms, terms)))

    def variance_slope(self, terms, axis):
        length = self.case.dimension
        if self.strict:
            self.right_side([(c, x, _plus(orders, _unit(axis, length))) for c, x, orders in terms])

        def variance(h):
            moved = [(c, _plus(x, _unit(axis, length, h)), orders) for c, x, orders in terms]
            return self.covariance(moved, moved)

        return slope(variance)

    def trend_coefficients(self):
        found = self.solution[self.n :]
        return [c + self.centre * (k == 0 <= self.case.degree) for k, c in enumerate(found)]

    @cached_property
    def _misfit(self):
        return mp.fdot(self.data, self.solution[: self.n]) / self.spread

    def log_det(self):
        """Of QᵀAQ. The bordered matrix has ± its determinant times that of PᵀP."""
        tail = self.matrix[: self.n, self.n :] if self.tail else mp.eye(1)
        return mp.log(abs(mp.det(self.matrix)) / mp.det(tail.T * tail))

    def log_likelihood(self):
        free = self.n - len(self.tail)
        return -(self._misfit + self.log_det() + free * mp.log(2 * mp.pi)) / 2

    def profile_log_likelihood(self):
        gram = self.matrix[: self.n, : self.n]
        log_det = -mp.log(mp.det(inverted(gram)))
        return -(self._misfit + log_det + self.n * mp.log(2 * mp.pi)) / 2

    def likelihood_slope(self, field, positions):
        """By the logarithm of some numbers or nuggets."""

        def likelihood(h):
            given = enumerate(vars(self.case)[field])
            scaled = tuple(Fraction(t) * (1 + h * (k in positions)) for k, t in given)
            return (Book(replace(self.case, **{field: scaled})) if h else self).log_likelihood()

        return slope(likelihood)

    def left_out(self):
        """The means, the stds and the density, from one solve without each row."""
        means, stds, density, size = [], [], 0, self.matrix.rows
        for k, (y, nugget) in enumerate(map(place, zip(self.case.values, self.case.nuggets))):  # noqa: B905
            rest, weights = [j for j in range(size) if j != k], []
            column = [self.matrix[j, k] for j in rest]
            if rest:
                others = mp.matrix([[self.matrix[i, j] for j in rest] for i in rest])
                weights = list(inverted(others) * mp.matrix(column))
            miss = self.data[k] - mp.fdot(weights, self.data[:k] + self.data[k + 1 :])
            noisy = self.matrix[k, k] - mp.fdot(weights, column)
            density -= (mp.log(2 * mp.pi * noisy) + miss**2 / self.spread / noisy) / 2
            means, stds = [*means, y - miss], [*stds, mp.sqrt(abs(noisy - nugget) * self.spread)]
        return [*means, *stds, density]
