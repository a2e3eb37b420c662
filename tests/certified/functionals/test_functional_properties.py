"""Random kernels, tails, trends and functionals against a textbook that takes differences."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import product

import mpmath as mp
import pytest
from support.functional_models import (
    Measure,
    functional_case,
    kinked_case,
    measure_case,
    spherical_case,
    value_at,
)
from support.functional_textbook import Book, NoLimit
from support.model_checks import NOISE, ORACLE_DIGITS, is_right
from support.oracle import encloses
from support.random_models import TEN, random_kernel, random_places, smooth_kernel
from support.routes import route_of, steer
from support.soak import cases

import fekete_ref as fr
from fekete_ref import functional
from fekete_ref.api.questions.targets import targets_of
from fekete_ref.api.results.interpolant import refiner_of
from fekete_ref.certified.arithmetic.precision import Imprecise, precision

MOSTLY, OFTEN = {"checked": 0.5}, {"checked": 0.25}


def unscaled(summand):
    if isinstance(summand, Measure):
        if summand.kind == "integral":
            return functional.integral((summand.start, summand.start + summand.size))
        return functional.expectation(summand.start, summand.size)
    if summand.points[1:]:
        return functional.average(summand.points)
    return functional.at(summand.points[0], summand.operator_text)


def built(summands):
    return sum(unscaled(each) * each.factor for each in summands)


def fitted(case, digits=10):
    return fr.interpolate(list(map(built, case.rows)), case.values, digits=digits, **case.options)


def require(case, found, truth, agree=is_right, precisions=ORACLE_DIGITS[:2]):
    for digits in precisions:
        wrong = "the textbook has no answer"
        with mp.workdps(digits), suppress(ZeroDivisionError, NoLimit):
            pairs = enumerate(zip(found, truth(Book(case)), strict=True))
            wrong = [(k, x, mp.nstr(y, 40)) for k, (x, y) in pairs if not agree(x, y)]
        if not wrong:
            return "checked"
    raise AssertionError(f"{wrong} for {case}")


def refusal(case, truth, failure, digits=ORACLE_DIGITS[0]):
    """Only a problem that has no answer may get none, or one with a factor that has a kink."""
    with mp.workdps(digits):
        try:
            truth(Book(case, strict=True))
        except ZeroDivisionError:
            return "singular"
        except NoLimit:
            return "too rough"
    if "too rough" in str(failure) and (")*(" in case.kernel.text or ")^" in case.kernel.text):
        return "a factor is too rough"
    if "not positive definite" in str(failure) and "sphere=" in case.kernel.text:
        return "indefinite"
    raise AssertionError(f"{failure}: {case}")


def compare(rng, case, question, fit=fitted):
    ask, truth = question(case)
    try:
        found = ask(fit(case, rng.choice([1, 5, 15, 30])))
    except fr.UndecidedError as failure:
        return f"undecided and {refusal(case, truth, failure)}"
    except fr.InputError as failure:
        return refusal(case, truth, failure)
    return require(case, found, truth)


def means(case):
    return lambda s: s(list(map(built, case.targets))), lambda book: [*map(book.mean, book.targets)]


def covariances(case):
    at = list(map(built, case.targets))
    return (
        lambda s: [*s.std(at), *s.covariance(at)[0]],
        lambda book: [
            *map(book.std, book.targets),
            *(book.covariance(book.targets[0], each) for each in book.targets),
        ],
    )


def rule(case):
    def ask(s):
        rows, target = list(map(built, case.rows)), built(case.targets[1])
        found = fr.weights(rows, target, digits=s.digits, **case.model_options)
        return [*found.weights, *found.multipliers, *([] if found.std is None else [found.std])]

    def truth(book):
        found, target = book.rule(book.targets[1]), book.targets[1]
        with suppress(NoLimit):
            if not (case.indefinite or case.unsymmetric):
                found.append(book.std(target) / mp.sqrt(book.spread))
        return found

    return ask, truth


def trend(case):
    has_tail = case.degree >= 0 or case.trends
    return (
        lambda s: [
            *s.coefficients,
            *(x["value"] for x in (has_tail and s.trend_coefficients) or ()),
        ],
        lambda book: [*book.solution[: book.n], *book.trend_coefficients()],
    )


def likelihoods(case):
    has_profile = case.kernel.least_degree < 0
    return (
        lambda s: [
            s.log_det,
            s.log_likelihood,
            *([s.profile_log_likelihood] if has_profile else []),
        ],
        lambda book: [
            book.log_det(),
            book.log_likelihood(),
            *([book.profile_log_likelihood()] if has_profile else []),
        ],
    )


def left_out(_):
    return lambda s: [*s.loo["mean"], *s.loo["std"], s.loo["log_density"]], Book.left_out


def variance_gradient(case):
    axes = range(case.dimension)
    return (
        lambda s: s.variance_gradient(built(case.targets[1])),
        lambda book: [book.variance_slope(book.targets[1], axis) for axis in axes],
    )


def gradient(case):
    """By the kernel's numbers and the variance."""
    count = len(case.numbers)
    return (
        lambda s: [entry["log_value"] for entry in s.gradient[:count]],
        lambda book: [book.likelihood_slope("numbers", [k]) for k in range(count)],
    )


LINEAR = [means, rule, trend]
QUESTIONS = [*LINEAR, covariances, likelihoods, left_out, variance_gradient]


@pytest.mark.parametrize("question", QUESTIONS)
@cases(3, 400, MOSTLY)
def test_any_functionals(rng, question):
    return compare(rng, functional_case(rng), question)


@cases(8, 1000, OFTEN)
def test_where_points_meet_and_supports_end(rng):
    return compare(rng, kinked_case(rng), rng.choice([means, rule, covariances, variance_gradient]))


@pytest.mark.parametrize("kind", [functional_case, kinked_case])
@cases(3, 200, OFTEN)
def test_the_likelihoods_gradient(rng, kind):
    return compare(rng, kind(rng, most=3), gradient)


@cases(2, 300, OFTEN)
def test_on_the_sphere(rng):
    return compare(rng, spherical_case(rng), rng.choice([*QUESTIONS, gradient]))


@pytest.mark.parametrize("flag", ["indefinite", "unsymmetric"])
@cases(6, 400, MOSTLY)
def test_matrices_that_are_only_regular(rng, flag):
    flags = {"indefinite": rng.random() < 0.2, flag: True}
    return compare(
        rng, rng.choice([functional_case, kinked_case])(rng, **flags), rng.choice(LINEAR)
    )


def is_near(ball, value):
    return abs(mp.mpf(ball.mid) - value) <= mp.mpf(ball.rad) + 1e-9 * abs(value) + 1e-11


@cases(2, 150, MOSTLY)
def test_integrals_and_expectations(rng):
    """Quadrature is slow, so the textbook has few digits here."""
    case = measure_case(rng, indefinite=rng.random() < 0.1)
    questions = (
        LINEAR if case.indefinite else [*LINEAR, covariances, likelihoods, left_out, gradient]
    )
    ask, truth = rng.choice(questions)(case)
    try:
        found = ask(fitted(case))
    except fr.InputError as failure:
        return (
            "no slope"
            if "cannot be differentiated" in str(failure)
            else refusal(case, truth, failure, 30)
        )
    return require(case, found, truth, is_near, (30, 50))


def on_a_grid(rng):
    dimension = rng.choice([2, 2, 3])
    while "gaussian" not in (kernel := random_kernel(rng, dimension, tails=False, depth=0)).text:
        pass
    lines = [[t for (t,) in random_places(rng, 2, 1)] for _ in range(dimension)]
    nodes = sorted(product(*lines))
    case = functional_case(rng, kernel, random_places(rng, 3, dimension) + nodes)
    case = replace(case, degree=-1, trends=case.trends[: rng.random() < 0.2])
    return with_values_at(rng, case, nodes)


def with_values_at(rng, case, nodes):
    values = tuple(Fraction(k, 10) for k in rng.sample(range(1, 999), len(nodes)))
    return replace(case, rows=tuple(map(value_at, nodes)), values=values, nuggets=(0,) * len(nodes))


def case_for(rng, route):
    if route == "Tensor":
        return on_a_grid(rng)
    if route == "LowRank":  # Few centres span a kernel only where it is wide.
        scale = TEN ** -rng.choice([1, 2, 4])
        places = [(t * scale,) for (t,) in random_places(rng, 9, 1)]
        return functional_case(rng, smooth_kernel(rng, 1), places, noisy=True)
    flags = {"indefinite": True, "unsymmetric": rng.random() < 0.5} if route == "Bordered" else {}
    return functional_case(rng, noisy=route == "Residual", **flags)


@pytest.mark.parametrize("route", ["Residual", "LowRank", "Tensor"])
@cases(3, 300, {"checked": 0.1})
def test_each_route(rng, route, monkeypatch):
    steer(rng, monkeypatch, route)
    taken = set()

    def watched(case, digits):
        fit = fitted(case, digits)
        taken.add(route_of(refiner_of(fit).run(lambda solved: solved.system)))
        return fit

    outcome = compare(rng, case_for(rng, route), rng.choice(QUESTIONS), watched)
    return "checked on another route" if outcome == "checked" and taken != {route} else outcome


@pytest.mark.parametrize("route", ["Dense", "Bordered", "Residual", "LowRank", "Tensor"])
@cases(5, 400, {"checked": 0.1})
def test_enclosures_at_few_bits(rng, route, monkeypatch):
    """Guard bits would hide a radius that is too small. Here there are few or none."""
    steer(rng, monkeypatch, route)
    case = case_for(rng, route)
    targets, _ = targets_of(list(map(built, case.targets)), case.dimension)

    def ask(fit):
        weights, multipliers = fit.rule(targets.subset([0]))
        found = [*fit.mean(targets), *weights, *multipliers]
        found += fit.trend_coefficients() if fit.model.has_tail else []
        return found + ([] if case.indefinite else [*fit.std(targets), fit.log_likelihood()])

    def truth(book):
        found = [*map(book.mean, book.targets), *book.rule(book.targets[0])]
        found += book.trend_coefficients()
        return found + (
            [] if case.indefinite else [*map(book.std, book.targets), book.log_likelihood()]
        )

    try:
        refiner = refiner_of(fitted(case))
        with precision(bits := rng.choice([4, 12, 24, 53])):
            fit = refiner._solve(refiner.model)
        with precision(rng.choice([fit.bits, max(bits, fit.bits // 3)])):
            found = ask(fit)
    except Imprecise:
        return "too few bits"
    except fr.InputError as failure:
        return refusal(case, truth, failure)
    require(case, found, truth, lambda ball, value: encloses(ball, value, NOISE))
    return "checked" if route_of(fit.system) == route else "checked on another route"


@cases(5, 300, MOSTLY)
def test_node_sets_whose_places_are_enclosed(rng):
    """The textbook takes Chebyshev's points to more digits than it works with."""
    count = rng.randint(5, 6)
    with mp.workdps(ORACLE_DIGITS[1] + 20):
        roots = [-mp.cospi(mp.mpf(2 * k + 1) / (2 * count)) for k in range(count)]
        nodes = [(Fraction(mp.nstr(t, mp.mp.dps)),) for t in roots]
    places = [(Fraction(k, 4),) for k in rng.sample(range(-5, 6), 11)]
    case = with_values_at(rng, functional_case(rng, places=places), nodes)

    def on_the_set(case, digits):
        options = case.options
        points = fr.points(count, family="chebyshev", kernel=options.pop("kernel"))
        return fr.interpolate(points, case.values, digits=digits, **options)

    questions = [means, trend, covariances, likelihoods, left_out, variance_gradient]
    return compare(rng, case, rng.choice(questions), on_the_set)
