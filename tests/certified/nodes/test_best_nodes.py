"""The true Fekete points, the minimax nodes and the gap, against the textbook in mpmath."""

import math
from fractions import Fraction
from itertools import pairwise

import mpmath
import pytest
from flint import arb, fmpq
from support import oracle
from support.oracle import agrees, encloses
from support.paths import ROOT
from support.soak import cases

import fekete_ref as fr
from fekete_ref.certified.arithmetic.precision import Imprecise, precision
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.arithmetic.rounding import quotient_above, text_below
from fekete_ref.certified.kernels.expansion import GaussianExpansion
from fekete_ref.certified.kernels.nonradial import Dot
from fekete_ref.certified.kernels.rough import Polyharmonic
from fekete_ref.certified.nodes.families import Custom, Equispaced
from fekete_ref.certified.nodes.on_interval import IntervalNodes
from fekete_ref.certified.nodes.optimal_certificate import certify_minimax, certify_true_fekete
from fekete_ref.certified.nodes.optimal_problem import ONE
from fekete_ref.certified.quantities.lower_bound import bound_from, mean_square_bound
from fekete_ref.heuristics.finders import optimal as optimal_finder


def log_power(gamma, x):
    """log P² and its slope, from the inverse of the Gram matrix."""
    kernel = oracle.gaussian(gamma)
    inverse = oracle.gram(kernel, x) ** -1

    def jet(z):
        column = mpmath.matrix([kernel(z, s) for s in x])
        weights = inverse * column
        square = 1 - mpmath.fdot(weights, column)
        pulls = (u * k * (s - z) for u, k, s in zip(weights, column, x, strict=True))
        return mpmath.log(square), -4 * oracle.number(gamma) * mpmath.fsum(pulls) / square

    return jet


def peaks(gamma, x, a=-1, b=1):
    """The places and the heights of the n + 1 peaks of P."""
    jet, places = log_power(gamma, x), [oracle.number(a)]
    for s, t in pairwise(x):
        bracket = s + (t - s) / 50, t - (t - s) / 50
        places.append(mpmath.findroot(lambda z: jet(z)[1], bracket, "ridder", verify=False))
    places.append(oracle.number(b))
    return places, [mpmath.exp(jet(z)[0] / 2) for z in places]


def gradient(gamma, x):
    """Of log det K, with each entry over the sum of the absolute values of its terms."""
    gram = oracle.gram(oracle.gaussian(gamma), x)
    inverse, size = gram**-1, range(len(x))
    terms = [[inverse[k, j] * gram[k, j] * (x[j] - x[k]) for j in size] for k in size]
    return [mpmath.fsum(row) / mpmath.fsum(row, absolute=True) for row in terms]


def rational(x):
    return fmpq(int(x * 2**200), 2**200)


def guess_at(gamma, x):
    places = peaks(gamma, x)[0]
    return [rational(z) for pair in zip(places, x, strict=False) for z in pair][1:]


@pytest.mark.parametrize(
    "n, eps, interval", [(1, 1, (-1, 1)), (2, 3, (0, 5)), (5, "1/100", (-1, 1)), (8, 2, (3, 4))]
)
def test_the_peaks_of_the_minimax_nodes_are_equal(n, eps, interval, mp):
    nodes = fr.points(n, eps=eps, interval=interval, family="minimax")
    x = oracle.exact_nodes(nodes, 60)
    heights = peaks(Fraction(eps) ** 2, x, *interval)[1]
    assert max(heights) / min(heights) - 1 < 1e-50
    assert (nodes.optimum, nodes.pinned) == ("global", (False, False))
    assert all(ball.mid == "0" or agrees(ball, s) for ball, s in zip(nodes, x, strict=True))
    found = fr.power_maximum(nodes, gap=True)
    assert agrees(found, heights[0]) and len(found.argmax) == n + 1
    assert 0 <= 1 - mp.mpf(found.lower_bound) / heights[0] < 1e-28
    assert 0 <= mp.mpf(found.gap) - 1 < 1e-28 and found.lower_bound_from == "minimax"


def test_two_minimax_nodes_by_a_root_finder(mp):
    def difference(s):
        jet = log_power(1, [-s, s])
        return jet(1)[0] - jet(0)[0]

    assert agrees(fr.points(2, eps=1, family="minimax")[1], mp.findroot(difference, 0.6))


@pytest.mark.parametrize("family", ["true-fekete", "minimax"])
@pytest.mark.parametrize("eps", ["1e-6", 1, 30, 100_000])
def test_flat_and_narrow_kernels_are_decided(family, eps):
    x = [float(s) for s in fr.points(13, eps=eps, family=family)]
    assert x == sorted(set(x)) == [-s for s in reversed(x)]
    minimax = family == "minimax"
    if eps != 1 and eps != 30:
        angles = [math.pi * (k + 0.5) / 13 for k in range(13)]
        flat = [-math.cos(t) for t in angles] if minimax else fr.points(13, eps=0)
        narrow = [(2 * k - 12) / (13 if minimax else 12) for k in range(13)]
        assert x == pytest.approx(list(map(float, flat if eps == "1e-6" else narrow)), abs=1e-8)


@cases(6, 1500)
def test_random_nodes_have_the_least_supremum_between_their_peaks(rng):
    n, eps = rng.randint(1, 6), Fraction(f"{10 ** rng.uniform(-2, 0.5):.3g}")
    best = fr.points(n, eps=eps, family="minimax", digits=25)
    least = fr.power_maximum(best, gap=True).lower_bound
    with mpmath.workdps(90):
        x = [mpmath.mpf(s.mid) for s in best]
        room = min(t - s for s, t in pairwise([-1, *x, 1])) * 10 ** rng.uniform(-12, -0.4)
        heights = peaks(eps**2, [s + room * rng.uniform(-1, 1) for s in x])[1]
        assert min(heights) < mpmath.mpf(least) < max(heights)


@cases(8, 2500)
def test_random_true_fekete_points_are_stationary_and_beat_other_nodes(rng):
    n, eps = rng.randint(3, 9), Fraction(f"{10 ** rng.uniform(-3, 1.5):.3g}")
    shift = rng.choice([0, 10**9])
    nodes = fr.points(n, eps=eps, family="true-fekete", interval=(shift - 1, shift + 1), digits=90)
    with mpmath.workdps(150 + int(2 * eps**2)):
        x = [mpmath.mpf(s.mid) - shift for s in nodes]
        assert max(map(abs, gradient(eps**2, x)[1:-1])) < 1e-70
        step = 10 ** rng.uniform(-9, 0)
        others = sorted(min(max(s + step * rng.uniform(-1, 1), -1), 1) for s in x)
        kernel = oracle.gaussian(eps**2)
        if len(set(others)) == n:
            assert mpmath.det(oracle.gram(kernel, others)) < mpmath.det(oracle.gram(kernel, x))


@cases(10, 3000, at_least={"accepted": 0.1, "refused": 0.1})
def test_whatever_guess_a_certificate_accepts_encloses_the_nodes(rng):
    n, gamma, minimax = rng.randint(4, 6), rng.randint(1, 9), rng.random() < 0.5
    nodes = fr.points(n, gamma=gamma, family="minimax" if minimax else "true-fekete", digits=50)
    with mpmath.workdps(70), precision(300):
        x, size = [mpmath.mpf(s.mid) for s in nodes], 10 ** rng.uniform(-15, -1.5)
        noise = rng.choice([0, 0.01, 0.3, 3])
        moved = [s - size * (1 - s * s) * (1 + noise * rng.uniform(-1, 1)) for s in x]
        try:
            if minimax:
                found, least = certify_minimax(fmpq(gamma), n, guess_at(gamma, moved))
                assert encloses(least, peaks(gamma, x)[1][0])
            else:
                found = certify_true_fekete(fmpq(gamma), n, list(map(rational, moved[1:-1])))
        except Imprecise:
            return "refused"
        assert all(encloses(ball, s, 1e-45) for ball, s in zip(found, x, strict=True))
    return "accepted"


def moved(family, shifts):
    x = oracle.exact_nodes(fr.points(len(shifts), eps=1, family=family), 60)
    return [s + mpmath.mpf(shift) / 1000 for s, shift in zip(x, shifts, strict=True)]


def test_the_true_fekete_certificate_needs_a_guess_on_the_left(mp):
    def certify(*shifts):
        guess = list(map(rational, moved("true-fekete", [0, *shifts, 0])[1:-1]))
        return certify_true_fekete(ONE, 5, guess)

    with precision(200):
        truth = moved("true-fekete", [0] * 5)
        found = certify(-1, -1.4, -1)
        assert all(map(encloses, found, truth)) and 0.0009 < found[1].rad() < 0.0011
        assert found[::2] == (-1, 0, 1)
        for shifts in [(1, 1.4, 1), (-1, -1, 1), (1, -1, -1), (-1, 0.1, -1)]:
            with pytest.raises(Imprecise, match="left"):
                certify(*shifts)


def test_the_minimax_certificate_needs_rising_peaks(mp):
    with precision(200):
        truth = moved("minimax", [0] * 3)
        guess = guess_at(1, moved("minimax", [-1, -2, -1]))
        found, least = certify_minimax(ONE, 3, guess)
        assert all(map(encloses, found, truth)) and encloses(least, peaks(1, truth)[1][0])
        assert least.rad() < 0.01 * least
        for shifts in [(1, 2, 1), (-1, -1, 1), (1, -1, -1), (-1, 3, -1)]:
            with pytest.raises(Imprecise, match="left"):
                certify_minimax(ONE, 3, guess_at(1, moved("minimax", shifts)))


def test_a_point_below_a_peak_does_not_pass_for_it(mp):
    """The second node is right of its true place, yet P rises along these poor places."""
    x = moved("minimax", [-10, 2])
    ends = peaks(1, x)[1][::2]
    place = next(
        z for z in mp.linspace(0, 0.5, 500) if oracle.power(oracle.gaussian(1), x, z) < ends[1]
    )
    assert ends[0] < oracle.power(oracle.gaussian(1), x, place)
    with precision(200), pytest.raises(Imprecise, match="left"):
        certify_minimax(ONE, 2, list(map(rational, [x[0], place, x[1]])))


@pytest.mark.parametrize(
    "guess", [[ONE / 2, -ONE / 2], [-ONE, ONE / 2], [arb(-0.5), ONE / 2], [ONE / 2], None]
)
def test_a_guess_must_be_exact_ordered_and_inside(guess):
    with pytest.raises(Imprecise, match="ordered"):
        certify_true_fekete(ONE, 4, guess)


def test_the_hessian_of_log_det_is_that_of_the_textbook(mp):
    x = [fmpq(k, 10) for k in (-10, -3, 0, 3, 10)]

    def half_log_det(*points):
        return mp.log(mp.det(oracle.gram(oracle.gaussian(2), points))) / 2

    with precision(200):
        slopes, hessian = optimal_finder.log_det_derivatives(fmpq(2), x)
    at = [oracle.number(str(s)) for s in x]
    assert float(slopes[1]) == pytest.approx(mp.diff(half_log_det, at, (0, 1, 0, 0, 0)))
    assert float(hessian[1][1]) == pytest.approx(mp.diff(half_log_det, at, (0, 2, 0, 0, 0)))
    assert float(hessian[1][4]) == pytest.approx(mp.diff(half_log_det, at, (0, 1, 0, 0, 1)))


def test_a_finder_out_of_steps_is_undecided(monkeypatch):
    monkeypatch.setattr(optimal_finder, "STEPS", 0)
    with pytest.raises(fr.UndecidedError):
        fr.points(4, eps="1.2345", family="minimax")


KERNELS = {
    "matern(nu=3/2, lengthscale=1)": lambda x, y: (
        (1 + (t := mpmath.sqrt(3) * abs(x - y))) * mpmath.exp(-t)
    ),
    "inverse_quadratic(eps=1)": lambda x, y: 1 / (1 + (x - y) ** 2),
}


@pytest.mark.parametrize("name", KERNELS)
def test_for_few_nodes_the_lower_bound_is_that_of_the_better_probes(name, mp):
    def bound(x):
        return 1 / mp.sqrt(mp.fsum(oracle.gram(KERNELS[name], x) ** -1, absolute=True))

    lobatto = [-1, -mp.sqrt(mp.mpf(3) / 7), 0, mp.sqrt(mp.mpf(3) / 7), 1]
    expected = max(bound(mp.linspace(-1, 1, 5)), bound(lobatto))
    found = fr.power_maximum(fr.points(4, kernel=name, family="chebyshev"), gap=True)
    assert 0 <= 1 - mp.mpf(found.lower_bound) / expected < 1e-28
    assert 0 <= mp.mpf(found.gap) * expected / mp.mpf(found.mid) - 1 < 1e-27


def axis_of(kernel, n):
    return IntervalNodes(n, -ONE, ONE, kernel, Equispaced())


@pytest.mark.parametrize("degree", [-1, 1])
def test_the_bound_for_the_mean_square_is_that_of_the_eigenvalues(degree, mp):
    x, nugget = mp.linspace(-1, 1, 9), mp.mpf(1) / 64
    annihilating = mp.qr(mp.matrix([[1, z] for z in x]))[0][:, 2:] if degree == 1 else mp.eye(9)
    reduced = annihilating.T * oracle.gram(oracle.gaussian(4), x) * annihilating
    squares = mp.fsum((nugget / (value + nugget)) ** 2 for value in mp.eigsy(reduced)[0])
    with precision(130):
        found = mean_square_bound(axis_of(GaussianExpansion(4 * ONE), 3), 9, ONE / 64, degree)
    expected = nugget * (9 - 3 - squares) / 18
    assert expected > 0 and encloses(found, expected) and found.rel_accuracy_bits() > 110


def test_for_a_rough_kernel_the_printed_bound_is_that_of_the_mean_square(mp):
    def gram(count):
        return oracle.gram(lambda x, y: mp.exp(-abs(x - y)), mp.linspace(-1, 1, count))

    def bound(nugget):
        squares = mp.fsum((nugget / (value + nugget)) ** 2 for value in eigenvalues)
        return nugget * (15 - 4 - squares) / 30

    eigenvalues = mp.eigsy(gram(15), eigvals_only=True)
    expected = mp.sqrt(max(bound(mp.ldexp(1, k)) for k in range(-9, 9)))
    assert expected > 1 / mp.sqrt(mp.fsum(gram(5) ** -1, absolute=True))
    nodes = fr.points(4, kernel="matern(nu=1/2, lengthscale=1)", family="chebyshev")
    found = fr.power_maximum(nodes, gap=True)
    assert 0 <= 1 - mp.mpf(found.lower_bound) / expected < 1e-28
    assert 0 <= mp.mpf(found.gap) * expected / mp.mpf(found.mid) - 1 < 1e-27


@cases(4, 1000)
def test_no_random_nodes_have_a_smaller_mean_square(rng):
    n, degree, gamma = rng.randint(2, 6), rng.choice([-1, 0, 1]), fmpq(2) ** rng.randint(-4, 10)
    count = rng.randint(n + 1, 3 * n)
    probes = [Fraction(2 * k, count - 1) - 1 for k in range(count)]
    nodes = rng.sample(sorted({*probes, Fraction(1, 101), Fraction(-102, 101)}), n)
    kernel = f"gaussian(gamma={gamma})"
    powers = fr.power(nodes, probes, kernel=kernel, degree=degree, digits=8)
    mean_square = sum(float(power) ** 2 for power in powers) / count
    # The bound is sharpest for a nugget of about the size of the sum.
    nugget = fmpq(2) ** round(math.log2(count * mean_square) + rng.uniform(-3, 2))
    with precision(100):
        bound = mean_square_bound(axis_of(GaussianExpansion(gamma), n), count, nugget, degree)
    assert bound < mean_square


def test_a_rough_kernel_is_bounded_within_a_small_factor(mp):
    """By the Markov property P² is tanh(h/2) amid two nodes, and 1 − exp(−2d) at d past all."""
    n = 12
    h = mp.findroot(lambda h: mp.tanh(h / 2) - 1 + mp.exp((n - 1) * h - 2), 2 / n)
    nodes = fr.points(n, kernel="matern(nu=1/2, lengthscale=1)", family="equispaced", digits=6)
    bound = mp.mpf(fr.power_maximum(nodes, gap=True).lower_bound)
    assert 1 < mp.sqrt(mp.tanh(h / 2)) / bound < 2.2


@pytest.mark.parametrize("eps", ["1e-2", "1e-10"])
def test_probes_that_suit_the_kernel_badly_are_made_up_for(eps):
    """Three probes are whole periods apart, so they see only the very wide Gaussian."""
    kernel = f"periodic(period=1, lengthscale=1)*gaussian(eps={eps})"
    nodes = fr.points(2, kernel=kernel, family="chebyshev", digits=4)
    assert float(fr.power_maximum(nodes, gap=True).gap) < 4


@pytest.mark.parametrize(
    "n, kernel, degree",
    [
        (3, "gaussian(eps=12)", 0),
        (8, "1e30 + matern(nu=1/2, lengthscale=1)", -1),
    ],
)
def test_more_digits_are_digits_of_the_same_bound(n, kernel, degree):
    nodes = fr.points(n, kernel=kernel, family="chebyshev")
    few, many = (fr.power_maximum(nodes, degree=degree, gap=True, digits=d) for d in (6, 40))
    assert 0 <= 1 - float(few.lower_bound) / float(many.lower_bound) < 2e-5


@pytest.mark.parametrize(
    "kernel, nugget, cause",
    [
        (GaussianExpansion(ONE), -ONE / 1000, "positive"),
        (Polyharmonic(3 * ONE), 100 * ONE, "degree 1"),
        (Dot(ONE), ONE, "positive definite"),
    ],
)
def test_the_bound_for_the_mean_square_checks_its_hypotheses(kernel, nugget, cause):
    with precision(100), pytest.raises(fr.InputError, match=cause):
        mean_square_bound(axis_of(kernel, 2), 3, nugget)


@cases(6, 1500)
def test_no_random_nodes_beat_the_lower_bound(rng):
    name = rng.choice(
        ["gaussian(eps={})", "matern(nu=3/2, lengthscale={})", "wendland(k=1, radius={})"]
    )
    kernel, n = name.format(f"{10 ** rng.uniform(-1, 1):.2g}"), rng.randint(2, 5)
    spread, degree = rng.uniform(0.5, 1), rng.choice([-1, -1, 0, 1])
    x = [round(spread * (2 * k + 1 - n + rng.uniform(-0.2, 0.2)) / (n - 0.5), 3) for k in range(n)]
    nodes = fr.custom_nodes(list(map(str, x)), kernel=kernel, interval=(-1, 1), digits=6)
    found = fr.power_maximum(nodes, degree=degree, gap=True)
    assert 0 < float(found.lower_bound) <= float(found) * (1 + 1e-5) and float(found.gap) >= 1


@pytest.mark.parametrize("kernel", ["6*gaussian(eps=2)", "3*gaussian(gamma=4)*2"])
def test_a_multiple_of_the_gaussian_has_the_least_error_as_its_bound(kernel, mp):
    best = oracle.exact_nodes(fr.points(3, eps=2, interval=(0, 1), family="minimax"), 60)
    expected = mp.sqrt(6) * peaks(4, best, 0, 1)[1][0]
    nodes = fr.points(3, kernel=kernel, interval=(0, 1), family="chebyshev")
    found = fr.power_maximum(nodes, gap=True)
    assert 0 <= 1 - mp.mpf(found.lower_bound) / expected < 1e-28
    assert found.lower_bound_from == "minimax"


@pytest.mark.parametrize(
    "kernel",
    ["1 + gaussian(eps=1)", "2*gaussian(eps=1)*inverse_quadratic(eps=1)", "2*gaussian(eps=1e6)"],
)
def test_what_the_family_minimax_does_not_take_is_bounded_at_probes(kernel):
    nodes = fr.points(1, kernel=kernel, family="chebyshev", digits=4)
    assert fr.power_maximum(nodes, gap=True).lower_bound_from == "probes"


def test_with_a_tail_the_bound_is_that_of_the_bordered_matrix(mp):
    bordered = mp.ones(4)
    bordered[:3, :3], bordered[3, 3] = oracle.gram(oracle.gaussian(1), [-1, 0, 1]), 0
    expected = 1 / mp.sqrt(mp.fsum((bordered**-1)[:3, :3], absolute=True))
    found = fr.power_maximum(fr.points(2, eps=1), degree=0, gap=True)
    assert 0 <= 1 - mp.mpf(found.lower_bound) / expected < 1e-28


def test_probes_outside_the_interval_are_refused():
    probes = IntervalNodes(2, -ONE, ONE, GaussianExpansion(ONE), Custom((-ONE, 5 * ONE)))
    with pytest.raises(fr.InputError, match="interval"):
        bound_from(probes)


def test_the_two_strings_round_away_from_the_truth():
    assert text_below(Ball("2.000", "5e-4", None), 4) == "1.999"
    assert quotient_above(Ball("2.000", "5e-4", None), "0.3", 4) == "6.669"
    assert quotient_above(Ball("1.000", "5e-4", None), "1", 4) == "1.001"


def test_the_gap_on_the_command_line(command):
    line = "power -n 10 --eps 1 --gap --digits 6"
    answer = command(f"{line} --format json").json
    assert (answer["lower_bound"], answer["gap"]) == ("2.07991e-5", "1.28415")
    assert "1.28415" in command(line).out and "1.28415" in command(f"{line} --format csv").out
    assert answer["lower_bound_from"] == "minimax" and "minimax nodes" in command(line).out
    assert "may gain less" in command(f"{line} --degree 0").out
    assert "gap" not in command("power -n 10 --eps 1 --format json").json


@pytest.mark.parametrize(
    "line, cause",
    [
        ("power -n 4 --eps 1 --gap --grid 9", "grid"),
        ("power -n 4 --eps 1 --gap --at 0", "--at"),
        ("power -n 4,4 --eps 1 --gap", "dimensions"),
        ("power -n 2 --family chebyshev --kernel dot(offset=1) --gap", "positive definite"),
        ("points -n 4 --family minimax --kernel inverse_quadratic(eps=1)", "Gaussian"),
        ("points -n 4 --family minimax --kernel 4*gaussian(eps=2)", "give gaussian(eps=2)"),
        ("points -n 4 --kernel 4*gaussian(eps=2)", "without a factor"),
        ("points -n 4 --family minimax --eps 0", "eps"),
        ("points -n 301 --family minimax --eps 1", "300"),
    ],
)
def test_what_has_no_answer_names_its_cause(command, line, cause):
    done = command(line)
    assert done.status == 2 and cause in done.err and not done.out


def test_the_figures_in_the_manual_are_those_of_the_tables():
    text = (ROOT / "docs" / "best-nodes.md").read_text()
    table = fr.load_tables(quantity="power")

    def power(family, n, eps):
        name = f"power/{family}/n={n}/eps={eps}/interval=-1:1"
        return float(table[name + "/candidates=1000" * (family == "greedy")].values["maximum"])

    def gaps(family, n):
        return [power(family, n, eps) / power("minimax", n, eps) for eps in (0.5, 1, 2)]

    def over_limit(n, eps):
        order = (eps / math.sqrt(2)) ** n / math.sqrt(math.factorial(n))
        return power("minimax", n, eps) / order / (2 * math.exp(-(eps**2) / 2))

    for family in ("fekete", "true-fekete", "chebyshev", "greedy"):
        assert " | ".join(f"{gap:#.3g}" for gap in gaps(family, 40)) in text
    for eps in (0.5, 1, 2):
        assert " | ".join(f"{over_limit(n, eps):.4f}" for n in (5, 10, 20, 40)) in text
    assert all(max(gaps("fekete", n)) < (2.7 if n < 15 else 1.5) for n in range(1, 41))
