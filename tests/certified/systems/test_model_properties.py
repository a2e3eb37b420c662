"""Random kernels, tails, nuggets and routes against the textbook, for every quantity."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product

import mpmath as mp
import pytest
from flint import fmpq
from support.model_checks import NOISE, ORACLE_DIGITS, allowances, is_right, refusal
from support.oracle import encloses, number
from support.random_models import (
    TEN,
    Answers,
    kriging_case,
    place,
    random_case,
    random_kernel,
    random_places,
    smooth_kernel,
    sphere_case,
)
from support.routes import route_of, steer
from support.soak import cases

import fekete_ref as fr
from fekete_ref.api.results.interpolant import refiner_of
from fekete_ref.certified.arithmetic.precision import Imprecise, precision
from fekete_ref.certified.error_analysis.true_answers import ModelAtPoints, TrueAnswers
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.systems.dense import Dense
from fekete_ref.certified.systems.fit import Fit
from fekete_ref.heuristics.estimates import routes

MOSTLY = {"checked": 0.75}


def require(case, found, truth, agree=is_right):
    for digits in ORACLE_DIGITS:
        wrong = "the textbook's system is singular"
        with mp.workdps(digits), suppress(ZeroDivisionError):
            pairs = enumerate(zip(found, truth(Answers(case)), strict=True))
            wrong = [(k, x, mp.nstr(y, 40)) for k, (x, y) in pairs if not agree(x, y)]
        if not wrong:
            return
    raise AssertionError(f"{wrong} for {case}")


def compare(rng, case, ask, truth):
    digits = rng.choice([1, 5, 15, 30])
    try:
        found = ask(fr.interpolate(case.nodes, case.values, digits=digits, **case.options))
    except fr.InputError:
        return refusal(case, truth)
    require(case, found, truth)
    for ball in found:
        assert not ball.rounded or mp.mpf(ball.rad) <= 5.01 * abs(mp.mpf(ball.mid)) / 10**digits
    return "checked"


def posterior(case, orders=()):
    """The question about means, stds and covariances at the case's points, and the textbook's."""
    at, derivative = case.at, orders or None
    return (
        lambda s: [*s(at, derivative), *s.std(at, derivative), *s.covariance(at, derivative)[0]],
        lambda a: [
            *(quantity(x, orders) for quantity in (a.mean, a.std) for x in at),
            *(a.covariance(at[0], x, orders) for x in at),
        ],
    )


def of_the_data(case):
    x = case.at[0]
    return (
        lambda s: [s.log_det, s.log_likelihood, s.lebesgue([x])[0], *s.cardinals(x)],
        lambda a: [
            a.book.log_det(),
            a.book.log_likelihood(),
            mp.norm(a.book.cardinals(place(x)), 1),
            *a.book.cardinals(place(x)),
        ],
    )


def left_out(_):
    return lambda s: [*s.loo["mean"], *s.loo["std"], s.loo["log_density"]], Answers.left_out


def gradient(case):
    inputs = [each for each in case.inputs if each[0] in ("numbers", "nuggets")]
    return (
        lambda s: [entry["log_value"] for entry in s.gradient],
        lambda a: [a.likelihood_slope(*each) for each in inputs],
    )


def condition(_):
    return lambda s: [s.condition], lambda a: [a.book.condition()]


QUESTIONS = [posterior, of_the_data, left_out, gradient, condition]


@cases(16, 2500, MOSTLY)
def test_means_and_covariances(rng):
    case = random_case(rng)
    return compare(rng, case, *posterior(case))


@pytest.mark.parametrize("question", QUESTIONS[1:])
@cases(6, 400, MOSTLY)
def test_likelihoods_and_diagnostics(rng, question):
    case = random_case(rng, most=5)
    return compare(rng, case, *question(case))


@pytest.mark.parametrize("question", QUESTIONS[:4])
@cases(6, 500, MOSTLY)
def test_the_kernels_of_kriging(rng, question):
    case = kriging_case(rng)
    return compare(rng, case, *question(case))


@pytest.mark.parametrize("question", [posterior, gradient])
@cases(6, 400, {"checked": 0.5})
def test_on_the_sphere(rng, question):
    case = sphere_case(rng)
    try:
        question(case)[0](fr.interpolate(case.nodes, case.values, digits=5, **case.options))
    except fr.InputError as failure:
        if "not positive definite" in str(failure):
            assert "sphere=" in case.kernel.text, case
            return "indefinite"
    return compare(rng, case, *question(case))


def random_orders(rng, case):
    orders = [0] * len(case.at[0])
    for _ in range(min(case.kernel.smoothness, rng.choice([1, 1, 2, 3]))):
        orders[rng.randrange(len(orders))] += 1
    return orders if any(orders) else ()


@cases(6, 400, MOSTLY)
def test_derivatives(rng):
    while not (case := random_case(rng, most=4)).kernel.smoothness:
        pass
    return compare(rng, case, *posterior(case, random_orders(rng, case)))


@cases(6, 400, MOSTLY)
def test_derivatives_with_keywords(rng):
    while not (case := kriging_case(rng)).kernel.smoothness:
        pass
    return compare(rng, case, *posterior(case, random_orders(rng, case)))


@cases(8, 1000, {"checked": 0.6})
def test_a_mean_within_a_hair_of_a_tie(rng):
    """The first value is chosen so that the mean all but ties, in decimal or in binary64."""
    case, digits = replace(random_case(rng, most=4), normalize=False), rng.choice([1, 7, 30])
    tie = rng.choice(
        [
            rng.randrange(10 ** (digits - 1), 10**digits) + Fraction(1, 2),
            10**digits - Fraction(1, 2),
            Fraction(2 * rng.randrange(2**52, 2**53) + 1, 2**53),
        ]
    )
    target, x = tie * (1 + rng.choice([-1, 1]) * TEN ** -rng.randint(31, 55)), case.at[0]
    with mp.workdps(ORACLE_DIGITS[1]):
        try:
            answers = Answers(case)
            weight = answers.book.cardinals(place(x))[0]
        except ZeroDivisionError:
            return "singular"
        if abs(weight) < 1e-50:
            return "no influence"
        change = Fraction(mp.nstr((number(target) - answers.mean(x)) / weight, 200))
    case = replace(case, values=(case.values[0] + change, *case.values[1:]))
    found = fr.interpolate(case.nodes, case.values, digits=digits, **case.options)([x])
    assert found[0].rounded, case
    return require(case, found, lambda a: [a.mean(x)])


def grid_case(rng):
    dimension = rng.choice([2, 2, 3])
    # Other kernels with a Gaussian factor must not be solved by axes.
    while "gaussian" not in (kernel := random_kernel(rng, dimension, tails=False, depth=1)).text:
        pass
    case = random_case(rng, dimension=dimension, kernel=kernel)
    lines = [
        [t + centre for (t,) in random_places(rng, rng.randint(1, 5 - dimension), 1)]
        for centre in case.at[0]
    ]
    nodes = list(product(*lines))
    rng.shuffle(nodes)
    values = tuple(Fraction(rng.randint(-99, 99), 10) for _ in nodes)
    at = case.at[0], (nodes[0][0], *case.at[1][1:])  # The second lies on a line of the grid.
    return replace(
        case, nodes=tuple(nodes), values=values, nuggets=(0,) * len(nodes), degree=-1, at=at
    )


def case_for(rng, route):
    if route == "Tensor":
        return grid_case(rng)
    if route == "LowRank":
        kernel = random_kernel(rng, 1, [smooth_kernel], tails=False, depth=1)
        case = random_case(rng, dimension=1, kernel=kernel, noisy=True)
        # Few centres span a kernel only where it is wide.
        (origin,), scale = case.nodes[0], TEN ** -rng.choice([1, 2, 4])
        nodes = tuple((origin + (t - origin) * scale,) for (t,) in case.nodes)
        return replace(case, nodes=nodes, at=(((nodes[0][0] + 2 * nodes[-1][0]) / 3,), case.at[1]))
    return random_case(rng, noisy=route == "Residual")


@pytest.mark.parametrize("route", ["Residual", "LowRank", "Tensor"])
@cases(6, 400, {"checked": 0.3})
def test_each_route(rng, route, monkeypatch):
    steer(rng, monkeypatch, route)
    case, taken = case_for(rng, route), set()
    slopes = partial(posterior, orders=random_orders(rng, case))
    ask, truth = rng.choice([*QUESTIONS, posterior, slopes])(case)

    def watched(fit):
        found = ask(fit)
        taken.add(route_of(refiner_of(fit).run(lambda solved: solved.system)))
        return found

    outcome = compare(rng, case, watched, truth)
    return outcome if taken <= {route} else "checked on another route"


def exactly(points):
    return [tuple(fmpq(t.numerator, t.denominator) for t in x) for x in points]


@pytest.mark.parametrize("route", ["Dense", "Residual", "LowRank", "Tensor"])
@cases(10, 600, {"checked": 0.25})
def test_enclosures_at_few_bits(rng, route, monkeypatch):
    """Guard bits would hide a radius that is too small. Here there are few or none."""
    steer(rng, monkeypatch, route)
    case = case_for(rng, route)
    at, orders = exactly(case.at), rng.choice([(), (), random_orders(rng, case)])

    def truth(a):
        found = posterior(case, orders)[1](a)
        return [
            *found,
            a.book.log_det(),
            a.book.log_likelihood(),
            mp.norm(a.book.cardinals(place(case.at[0])), 1),
        ]

    try:
        refiner = refiner_of(fr.interpolate(case.nodes, case.values, **case.options))
        with precision(bits := rng.choice([4, 12, 24, 53])):
            fit = refiner._solve(refiner.model)
        with precision(rng.choice([fit.bits, max(bits, fit.bits // 3)])):
            targets = AtPlaces(at, orders)
            found = [*fit.mean(targets), *fit.std(targets), *fit.covariance(targets)[0]]
            found += [fit.system.log_det(), fit.log_likelihood(), *fit.lebesgue(AtPlaces(at[:1]))]
    except Imprecise:
        return "too few bits"
    except fr.InputError:
        return refusal(case, truth)
    require(case, found, truth, lambda ball, value: encloses(ball, value, NOISE))
    return "checked" if route_of(fit.system) == route else "checked on another route"


@cases(1, 30)
def test_either_side_of_the_border_of_the_dense_route(rng):
    """With the real thresholds. A formula of the same kernel is solved densely at any size."""
    n, width = routes.FEW_NODES + rng.randint(0, 2), rng.choice([1, 50, 10**4])
    named, formula = rng.choice(
        [
            (f"gaussian(eps=1/{width})", f"exp(-(r/{width})^2)"),
            (f"matern(nu=1/2, lengthscale={width})", f"exp(-r/{width})"),
            (f"dot(offset={width})^2", f"({width} + x*y)^2"),
        ]
    )
    *nodes, at = random_places(rng, n + 1, 1)
    values = [rng.randint(-9, 9) for _ in nodes]
    # From 1e-11 on, binary64 can no longer factorise some of these matrices.
    options = {"nugget": TEN ** -rng.choice([1, 9, 11, 12, 13, 14]), "digits": rng.choice([5, 30])}
    first, second = (
        [s([at]), s.std([at]), s.log_likelihood]
        for kernel in (named, fr.Kernel(formula))
        for s in [fr.interpolate(nodes, values, kernel=kernel, **options)]
    )
    assert first == second and first[-1].rounded


def is_close(ball, value):
    tight = isinstance(ball, fmpq) or ball.rad() <= abs(ball) * 1e-10 + 1e-80
    return tight and encloses(ball, value, NOISE)


def solved_for(case, ask):
    """The enclosures that `ask` reads from the solved problem, once they are narrow."""
    refiner = refiner_of(fr.interpolate(case.nodes, case.values, **case.options))

    def narrow(fit):
        found = ask(TrueAnswers(ModelAtPoints(refiner.model, refiner.data, exactly(case.at)), fit))
        if not all(x.rad() <= abs(x) * 1e-10 + 1e-80 for x in found):
            raise Imprecise("a yardstick is too wide")
        return found

    return refiner.run(narrow)


@cases(3, 120, {"checked": 0.6})
def test_sensitivities(rng):
    case = random_case(rng, most=3, dimension=rng.choice([1, 1, 2]))
    # The sd of equal values, and so a normalised model, has no derivative by them.
    case = replace(case, normalize=case.normalize and len(set(case.values)) > 1)
    (x, y), k = case.at, rng.randrange(len(case.numbers))
    name, index, quantity = rng.choice(
        [
            ("mean", 1, lambda a: a.mean(y)),
            ("std", 0, lambda a: a.std(x)),
            ("covariance", 1, lambda a: a.covariance(x, y)),
            ("log_likelihood", 0, lambda a: a.book.log_likelihood()),
            ("gradient", k, lambda a: a.likelihood_slope("numbers", [k])),
        ]
    )
    try:
        found = solved_for(case, lambda solved: [solved.sensitivity(name, index)])
    except fr.InputError:
        return refusal(case, quantity)
    return require(case, found, lambda a: [a.sensitivity(quantity)], is_close)


@cases(2, 150, MOSTLY)
def test_attainable_digits(rng):
    case = random_case(rng, most=3, dimension=1)

    def truth(a):
        mean, change = a.mean(case.at[0]), a.sensitivity(lambda moved: moved.mean(case.at[0]))
        # At the edge of a support the slope is 0, but a difference quotient is only tiny.
        still = change == 0 or (mean == 0 and change < NOISE)
        return [16 if still else min(16, max(0, mp.log10(abs(mean) / change)))]

    try:
        fit = fr.interpolate(case.nodes, case.values, digits=8, **case.options)
        found = fit.attainable(case.at[:1])
    except fr.InputError:
        return refusal(case, truth)
    if not any(case.values) or mp.mpf(found[0].rad) >= 8:  # The mean is 0, and nothing moves it.
        require(case, [0], lambda a: [a.mean(case.at[0])], lambda _, mean: abs(mean) < NOISE)
        return "zero"
    return require(case, found, truth)


@cases(6, 800, MOSTLY)
def test_allowances(rng):
    case, wanted = random_case(rng, most=5), {"mean": 0, "covariance": 1, "log_likelihood": 0}
    try:
        found = solved_for(case, lambda s: [s.allowances(name)[k] for name, k in wanted.items()])
    except fr.InputError:
        return refusal(case, allowances)
    return require(case, found, allowances, is_close)


@cases(3, 120, MOSTLY)
def test_the_largest_power_function_of_a_named_kernel(rng):
    """It is attained at its place, and no sample beside a kink or elsewhere exceeds it."""
    case = random_case(rng, most=4, dimension=1)
    nodes = sorted(set(case.nodes))
    case = replace(case, nodes=tuple(nodes), values=(0,) * len(nodes), nuggets=(0,) * len(nodes))
    case = replace(case, numbers=(*case.kernel.numbers, 1), normalize=False)
    low, high = nodes[0][0] - Fraction(rng.randrange(3), 4), nodes[-1][0] + Fraction(1, 4)
    try:
        own = fr.custom_nodes(
            [t for (t,) in nodes], kernel=case.kernel.text, interval=(low, high), digits=22
        )
        top = fr.power_maximum(own, degree=case.degree)
    except fr.InputError:
        return refusal(case, lambda a: a.book)
    samples = [low + (high - low) * Fraction(k, 12) for k in range(13)]
    samples += [min(max(Fraction(x.mid), low), high) for x in top.argmax]

    def is_the_top(ball, value):
        return number(ball.bounds()[0]) * 0.999 - NOISE <= value <= number(ball.bounds()[1]) + NOISE

    return require(case, [top], lambda a: [max(a.std((x,)) for x in samples)], is_the_top)


def test_the_yardsticks_where_the_tail_alone_interpolates():
    """For r³ at the nodes a = 1 and b = 2, the variance at 4 is 4(4 − a)(4 − b)²."""
    fitting = refiner_of(fr.interpolate([1, 2], [1, 3], kernel="polyharmonic(k=3)"))
    model, data = fitting.model, fitting.data
    with precision(100):
        solved = TrueAnswers(ModelAtPoints(model, data, [(fmpq(4),)]), Fit(model, data))
        (std,), (allowance,) = solved.values("std"), solved.allowances("std")
        assert (std * std).contains(48) and (allowance * 2**53).contains(850)
        assert (solved.sensitivity("std", 0) * std * 2**53).contains(80)


def test_the_weights_are_solved_for_once(monkeypatch):
    solves, solve = [], Dense.solve
    monkeypatch.setattr(Dense, "solve", lambda *given: solves.append(given) or solve(*given))
    fit = fr.interpolate([0, 1, 2], [1, 3, 2], lengthscale=1, digits=10)
    assert fit("0.5").mid == "2.215634673" and fit.log_likelihood.rounded and len(solves) == 1
    system, values = solves[0]
    assert system.weights(values * 2).overlaps(system.weights(values) * 2)
