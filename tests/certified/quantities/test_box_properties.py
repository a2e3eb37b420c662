"""Taylor models, suprema and P-greedy points in a box, for random kernels and nodes."""

from contextlib import suppress
from fractions import Fraction
from itertools import combinations, product
from operator import sub

import mpmath as mp
import numpy as np
from flint import arb, fmpq
from scipy.optimize import minimize
from support.boxes import SQUARE, at
from support.oracle import encloses, number
from support.random_models import random_case
from support.soak import cases
from support.textbook import SaddlePoint

import fekete_ref as fr
from fekete_ref.api.results.interpolant import refiner_of
from fekete_ref.certified.arithmetic.precision import Imprecise, precision
from fekete_ref.certified.quantities.boxes.surfaces import LebesgueFunction, SquaredPower
from fekete_ref.certified.suprema.box import box_supremum
from fekete_ref.certified.suprema.contraction import as_one, with_known_signs
from fekete_ref.certified.suprema.jets import positions
from fekete_ref.certified.suprema.models import TaylorModels, array, centre_of, radii_of, zeros
from fekete_ref.certified.systems.dense import Dense


def rational(x):
    return fmpq(*Fraction(x).as_integer_ratio())


def formula_of(case):
    return lambda x, y: case.kernel.formula(x, y, *map(number, case.kernel.numbers))


def textbook(case, nodes, degree):
    """P² and the Lebesgue function, by mpmath."""
    rows = [[number(t) for t in x] for x in nodes]
    system = SaddlePoint(formula_of(case), rows, [0] * len(rows), degree)
    return (lambda x: system.covariance(x, x)), (lambda x: mp.fsum(map(abs, system.cardinals(x))))


def near_origin(rng, dimension, most):
    case = random_case(rng, most, dimension)
    return case, [tuple(t - s for t, s in zip(x, case.at[0], strict=True)) for x in case.nodes]


@cases(12, 1500, {"checked": 0.5})
@mp.workdps(200)
def test_models_hold_the_function_on_boxes_with_and_without_nodes(rng):
    case, nodes = near_origin(rng, dimension := rng.choice([2, 2, 3]), 4)
    nodes = list(dict.fromkeys(nodes))
    try:
        fit = fr.interpolate(nodes, "0", kernel=case.kernel.text, degree=case.degree)
        model = refiner_of(fit).model
        truths = textbook(case, nodes, case.degree)
    except (fr.InputError, ZeroDivisionError):
        return "singular"
    radius, box = Fraction(1, rng.choice([2, 5, 20, 1000])), []
    for t in rng.choice(nodes):
        low = t + radius * rng.choice([0, -1, -2, 1, 5, Fraction(-1, 3)])
        box.append((rational(low), rational(low + 2 * radius)))
    with precision(600):
        system = Dense(model.kernel, model.nodes(), model.tail)
        for surface, truth in zip(
            (SquaredPower(system, []), LebesgueFunction(system)), truths, strict=True
        ):
            models = surface.models(tuple(box), arb(rng.choice([1, 1e-3])), arb.pos_inf())
            if models is None:
                return "no model"
            for _ in range(3):
                t = [
                    fmpq(rng.choice([-6, 6, 0, 2, rng.randint(-6, 6)]), 6) for _ in range(dimension)
                ]
                x = (c + r * s for c, r, s in zip(centre_of(box), radii_of(box), t, strict=True))
                value = truth([number(str(s)) for s in x])
                assert encloses(at(as_one(with_known_signs(models)), t), value, 1e-60), (
                    case,
                    box,
                    t,
                )


@cases(12, 1500, {"checked": 0.5})
@mp.workdps(200)
def test_ceilings_and_slopes_hold_on_their_boxes(rng):
    case, nodes = near_origin(rng, dimension := rng.choice([2, 2, 3]), 4)
    nodes, degree = list(dict.fromkeys(nodes)), max(case.kernel.least_degree, rng.choice([-1, 0]))
    try:
        model = refiner_of(fr.interpolate(nodes, "0", kernel=case.kernel.text, degree=degree)).model
        truths = textbook(case, nodes, degree)
    except (fr.InputError, ZeroDivisionError):
        return "singular"
    side, axis = fmpq(1, rng.choice([1, 10, 1000])), rng.randrange(dimension)
    box = tuple((low := fmpq(rng.randint(-8, 8), 4), low + side) for _ in range(dimension))
    corners = [[number(str(t)) for t in x] for x in product(*box)]
    with precision(600):
        system = Dense(model.kernel, model.nodes(), model.tail)
        power = SquaredPower(system, [(fmpq(10**9),) * dimension])
        top = power.ceiling(box) + power.offset
        assert not any(top < arb(str(truths[0](x) - 1e-60)) for x in corners), (case, box)
        for surface, truth in zip((power, LebesgueFunction(system)), truths, strict=True):
            neighbour = corners[2 ** (dimension - 1 - axis)]
            quotient = (truth(neighbour) - truth(corners[0])) / number(str(side))
            with suppress(Imprecise):
                slope = surface.slope(box, axis)
                assert not slope.is_finite() or encloses(slope, quotient, 1e-60), (case, box)


def highest_found(f, box):
    """The largest value that Nelder and Mead's search finds, from the best places of a grid."""
    sides = [tuple(map(float, side)) for side in box]  # These quarters are exact.
    grid = product(*(np.linspace(a, b, 9 - len(box)) for a, b in sides))
    values = {x: f(list(map(mp.mpf, x))) for x in grid}
    unit = max(values.values()) or 1

    def depth(x):
        values[tuple(x)] = f(list(map(mp.mpf, x)))
        return -float(values[tuple(x)] / unit)

    for start in sorted(values, key=values.get)[-2:]:
        minimize(depth, start, method="Nelder-Mead", bounds=sides, options={"xatol": 1e-8})
    return max(values.values())


@cases(1, 150, {"checked": 0.5})
@mp.workdps(200)
def test_a_supremum_is_attained_at_its_places_and_nowhere_exceeded(rng):
    case, nodes = near_origin(rng, dimension := rng.choice([2, 2, 3]), 4)
    nodes, which = list(dict.fromkeys(nodes)), rng.randrange(2)
    twins = any(max(map(abs, map(sub, x, y))) < 1e-9 for x, y in combinations(nodes, 2))
    if dimension == 3 and (twins or "periodic" in case.kernel.text):
        return "not tried, as it takes minutes"
    starts = [Fraction(rng.randint(-4, 0), 4) for _ in range(dimension)]
    box = [(a, a + Fraction(rng.randint(1, 4), 4)) for a in starts]
    options = {"kernel": case.kernel.text, "degree": case.degree, "interval": box, "digits": 12}
    try:
        truth = textbook(case, nodes, case.degree)[which]
        found = (
            fr.lebesgue_constant(nodes, kind="kernel", **options)
            if which
            else fr.power_maximum(nodes, **options)
        )
    except (fr.InputError, ZeroDivisionError):
        return "singular"
    low, high = (max(number(end), 0) ** (2 - which) for end in found.bounds())
    assert highest_found(truth, box) <= high + mp.mpf(10) ** -150, (case, box)
    if not all(t.bounds()[1] - t.bounds()[0] < 1e-9 for place in found.argmax for t in place):
        return "flat"
    best = max(truth([number(t.mid) for t in place]) for place in found.argmax)
    assert best >= low * (1 - 1e-8), (case, box)


@cases(8, 600, {"checked": 0.5})
@mp.workdps(200)
def test_each_greedy_point_is_the_first_largest_candidate(rng):
    case = random_case(rng, dimension=(dimension := rng.choice([1, 2, 2, 3])))
    lattice = list(product([Fraction(k, 2) for k in range(-2, 3)], repeat=dimension))
    candidates, degree = sorted(rng.sample(lattice, min(len(lattice), 9))), case.kernel.least_degree
    start = int(mp.binomial(degree + dimension, dimension)) if degree >= 0 else 1
    try:
        n = min(start + 3, len(candidates))
        found = fr.points(n, family="greedy", kernel=case.kernel.text, candidates=candidates[::-1])
    except fr.InputError:
        return "singular"
    if n <= start:
        return "no choice"
    chosen = [tuple(map(Fraction, x if dimension > 1 else [x])) for x in found.problem["nodes"]]
    for k in range(start, n):
        square = textbook(case, chosen[:k], degree)[0]
        values = [square(list(map(number, x))) for x in candidates]
        tied = [x for x, y in zip(candidates, values, strict=True) if max(values) - y < 1e-150]
        assert chosen[k] in tied, (case, candidates)
        if chosen[k] != tied[0]:  # A narrow kernel tells candidates apart at even more digits.
            assert max(values) > 0.99 * square([mp.mpf(99)] * dimension), (case, candidates)


class Polynomials:
    """f₀ + Σ|f_k| for polynomials of degree 3 in the plane, whose models have an error to spare."""

    stretch = (arb(1), arb(1))

    def __init__(self, columns):
        terms = array(arb(c) for row in zip(*columns, strict=True) for c in row).reshape(10, -1)
        self.whole = TaylorModels(2, 3, terms, zeros(len(columns)))

    def value(self, x):
        first, *others = (at(self.whole, x, k) for k in range(len(self.whole.errors)))
        return first + sum(map(abs, others))

    def models(self, box, aim, enough):
        found = self.whole.restricted(0, *box[0]).restricted(1, *box[1])
        found.terms[1, 0] += aim / 2  # A tilt, which the error allows for.
        return TaylorModels(2, 3, found.terms, found.errors + aim)

    def ceiling(self, box):
        return arb.pos_inf()

    def slope(self, box, axis):
        return arb.nan()


@cases(8, 1000)
def test_the_search_keeps_every_point_that_reaches_the_maximum(rng):
    columns = [[rng.randint(-9, 9) for _ in range(10)] for _ in range(rng.randint(1, 3))]
    # These terms keep the maxima from filling a curve.
    columns[0][positions(2, 3)[2, 0]] -= fmpq(22, 7)
    columns[0][positions(2, 3)[0, 2]] -= fmpq(19, 11)
    with precision(120):
        surface = Polynomials(columns)
        found = box_supremum(surface, SQUARE, [(fmpq(0), fmpq(0))], 30, arb(1), 5000)
        assert found.value.rad() < 1e-7
        assert any(surface.value(centre_of(place)) > found.value - 1e-7 for place in found.places)
        for x in product([fmpq(k, 2) for k in range(-2, 3)], repeat=2):
            assert not surface.value(x) > found.value
            listed = any(
                all(a <= t <= b for t, (a, b) in zip(x, p, strict=True)) for p in found.places
            )
            assert listed or surface.value(x) < found.value.upper()
