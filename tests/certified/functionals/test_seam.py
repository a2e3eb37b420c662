"""`block` is the only source of kernel matrices: a new kind of functional, or a new way to hold a
block, needs nothing but its own code. import-linter checks that nothing else evaluates a kernel.
"""

from dataclasses import dataclass, replace
from fractions import Fraction

import mpmath
import pytest
from flint import arb, fmpq

import fekete_ref as fr
from fekete_ref.api.results.interpolant import refiner_of
from fekete_ref.api.results.kernel import function_of
from fekete_ref.certified.arithmetic.precision import precision
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.functionals.block import Entries, block
from fekete_ref.certified.quantities import diagnostics, fitted, posterior
from fekete_ref.certified.systems import low_rank
from fekete_ref.certified.systems.fit import Data
from fekete_ref.certified.systems.model import Model
from fekete_ref.certified.systems.refiner import Fitting
from fekete_ref.heuristics.estimates import routes


@dataclass(frozen=True)
class Means(Functionals):
    """(f(a) + f(b))/2 for each pair of places. The package knows nothing of this kind."""

    pairs: list
    precedence = 9

    @property
    def sites(self):
        return [a for a, _ in self.pairs]

    def subset(self, positions):
        return replace(self, pairs=[self.pairs[k] for k in positions])

    def _halved(self, rows_at):
        ends = (rows_at(AtPlaces(list(places))) for places in zip(*self.pairs, strict=True))
        return [
            [(a + b) / 2 for a, b in zip(*rows, strict=True)] for rows in zip(*ends, strict=True)
        ]

    def applied(self, functions):
        return self._halved(lambda values: values.applied(functions))

    def against(self, kernel, others):
        return self._halved(lambda values: block(kernel, values, others, Entries.whole))


PAIRS = [(Fraction(k, 4), Fraction(k * k + 1, 9)) for k in range(5)]
VALUES, TARGET, NUGGET = [1, 3, 2, 5, 4], (Fraction(1, 5), Fraction(7, 5)), Fraction(1, 100)
GAUSSIAN = function_of(fr.kernel.gaussian(eps=1))


def rational(x):
    return fmpq(x.numerator, x.denominator)


def means(pairs):
    return Means([((rational(a),), (rational(b),)) for a, b in pairs])


def textbook(pairs, target, nugget, degree):
    """The mean and the std of the target, from the bordered system in mpmath."""

    def entry(first, second):
        return sum(mpmath.exp(-((mpmath.mpf(1) * (x - y)) ** 2)) for x in first for y in second) / 4

    def monomials(pair):
        return [mpmath.mpf(1) * (pair[0] ** k + pair[1] ** k) / 2 for k in range(degree + 1)]

    rows = [[entry(p, q) + nugget * (p is q) for q in pairs] + monomials(p) for p in pairs]
    rows += [[monomials(p)[k] for p in pairs] + [0] * (degree + 1) for k in range(degree + 1)]
    right = [entry(p, target) for p in pairs] + monomials(target)
    weights = mpmath.lu_solve(mpmath.matrix(rows), mpmath.matrix(right))
    variance = entry(target, target) - mpmath.fdot(weights, right)
    return mpmath.fdot(VALUES, weights[: len(pairs)]), mpmath.sqrt(variance)


def agrees(ball, truth):
    return ball.rounded and abs(mpmath.mpf(ball.mid) - truth) <= mpmath.mpf(ball.rad)


@pytest.mark.parametrize("degree", [-1, 1])
@pytest.mark.parametrize(
    "route, nugget", [("Dense", 0), ("Dense", NUGGET), ("Residual", NUGGET), ("LowRank", NUGGET)]
)
def test_a_new_kind_serves_as_data_and_as_target(route, nugget, degree, mp, monkeypatch):
    monkeypatch.setattr(routes, "FEW_NODES", 10**9 if route == "Dense" else 0)
    monkeypatch.setattr(routes, "_most_centres", lambda *_: 200 if route == "LowRank" else 0)
    monkeypatch.setattr(low_rank, "_PANEL", 2)
    nuggets = (rational(nugget),) * len(PAIRS) if nugget else ()
    model = Model(GAUSSIAN, (means(PAIRS),), fmpq(1), nuggets, degree)
    refiner = Fitting(model, Data(tuple(map(fmpq, VALUES))), 15)
    x = TARGET[0]
    for at, target in ((means([TARGET]), TARGET), (AtPlaces([(rational(x),)]), (x, x))):
        mean, std = textbook(PAIRS, target, nugget, degree)
        assert agrees(fitted.means(refiner, at)[0], mean)
        assert agrees(posterior.stds(refiner, at)[0], std)
        assert agrees(posterior.covariances(refiner, at)[0][0], std**2)
    assert refiner.run(lambda fit: type(fit.system).__name__) == route


def test_a_new_kind_has_a_likelihood_with_a_gradient(mp):
    def likelihood(eps):
        entry = lambda p, q: sum(mp.exp(-((eps * (x - y)) ** 2)) for x in p for y in q) / 4  # noqa: E731
        gram, y = mp.matrix([[entry(p, q) for q in PAIRS] for p in PAIRS]), mp.matrix(VALUES)
        return -(mp.log(mp.det(2 * mp.pi * gram)) + mp.fdot(y, mp.lu_solve(gram, y))) / 2

    refiner = Fitting(Model(GAUSSIAN, (means(PAIRS),)), Data(tuple(map(fmpq, VALUES))), 15)
    assert agrees(fitted.log_likelihood(refiner), likelihood(mp.mpf(1)))
    slope = refiner.run(lambda fit: diagnostics.likelihood_gradient(fit, 15))[0]
    assert agrees(slope.value, mp.diff(likelihood, 1))


def test_a_new_kind_is_a_target_on_a_tensor_grid():
    fit = fr.interpolate(fr.points([2, 3], eps=1, digits=12), "x1 + x2^2")
    x = (fmpq(1, 3), fmpq(1, 7))
    assert fitted.means(refiner_of(fit), Means([(x, x)])) == [fit.mean(x)]
    assert posterior.stds(refiner_of(fit), Means([(x, x)])) == [fit.std(x)]
    assert posterior.lebesgue_sums(refiner_of(fit), Means([(x, x)])) == [fit.lebesgue(x)]


def test_the_theorem_for_distinct_points_is_not_used_for_other_functionals():
    repeated = Model(GAUSSIAN, (means([PAIRS[1], PAIRS[1][::-1]]),))
    with pytest.raises(fr.UndecidedError):
        fitted.means(Fitting(repeated, Data((fmpq(0), fmpq(0))), 5), means([TARGET]))


def test_a_new_way_to_hold_a_block():
    def as_bands(entries):
        """Only the diagonal and the band above it."""
        size = len(entries.rows)
        return [entries.part(range(k, k + 1), range(k, min(k + 2, size)))[0] for k in range(size)]

    with precision(80):
        for nodes in (means(PAIRS), AtPlaces([(fmpq(k),) for k in range(3)], [1])):
            bands, whole = block(GAUSSIAN, nodes, nodes, as_bands), block(GAUSSIAN, nodes, nodes)
            assert len(bands[0]) == 2
            for k, band in enumerate(bands):
                assert all(x.overlaps(whole[k, k + j]) for j, x in enumerate(band))


def test_a_block_differentiates_in_each_argument_on_its_own(mp):
    x, y = AtPlaces([(fmpq(1, 3),)], [2]), AtPlaces([(fmpq(1),), (fmpq(1, 3),)], [1])
    with precision(100):
        found = block(GAUSSIAN, x, y).entries()
    for entry, t in zip(found, (mp.mpf(1), mp.mpf(1) / 3), strict=True):
        truth = mp.diff(lambda a, b: mp.exp(-((a - b) ** 2)), (mp.mpf(1) / 3, t), (2, 1))
        assert abs(mp.mpf(entry.mid().str(40, radius=False)) - truth) < 1e-25


def test_equal_coordinates_have_an_exact_offset_across_two_lists():
    rough = function_of(fr.kernel.matern(nu="1/10", lengthscale=1))
    third = (fmpq(1, 3), fmpq(2, 3))
    with precision(60):
        columns = AtPlaces([(fmpq(0), fmpq(0)), third]).in_balls()
        assert abs(block(rough, AtPlaces([third]), columns)[0, 1] - 1) < arb(1e-15)
