"""Integrals and expectations as users ask for them, in Python and on the command line."""

import pickle

import pytest
from support.oracle import agrees
from support.paths import FIXTURES

import fekete_ref as fr
from fekete_ref.functional import at, expectation, integral

QUADRATURE = FIXTURES / "inputs/models/quadrature.csv"
BINS = [(0, 1), (1, 3), (2, 4)]


@pytest.mark.parametrize(
    "target, mean, variance",
    [
        ("--expectation 0 1", "0.6740505880097351249985639", "1.619733234976235823683105e-8"),
        ("--integral -1 1", "1.798346531953664963900548", "2.003415425348563843911464e-20"),
    ],
)
def test_bayesian_quadrature(command, target, mean, variance):
    line = f"interpolate --lengthscale 1 {target} --covariance --digits 25 --format json"
    result = command(line, QUADRATURE).json
    assert result["mean"][0]["mid"] == mean
    assert result["covariance"][0][0]["mid"] == variance


def test_a_rule_with_a_full_tail_is_simpsons(command, save):
    line = "weights --lengthscale 1 --degree 2 --integral 0 6 --digits 3 --format json"
    found = command(line, save("0\n3\n6\n")).json
    assert [ball["mid"] for ball in found["weights"][0]] == ["1.00", "4.00", "1.00"]
    assert found["problem"]["integral"] == [["0", "6"]]


@pytest.mark.parametrize(
    "target, mean",
    [
        ("--integral 0 2", 16),
        ("--integral 0 2 --integral -1 0", 2),
        ("--expectation 2 1", 7),
        ("--expectation 2 1 --expectation 5 3", 13),
    ],
)
def test_each_axis_has_a_pair_or_one_serves_all(command, save, target, mean):
    plane = save("0,0,1\n1,0,2\n0,1,3\n")
    found = command(f"interpolate --eps 1 --degree 1 {target} --format json", plane).json
    assert float(found["mean"][0]["mid"]) == mean


@pytest.mark.parametrize(
    "target, cause",
    [
        ("--integral 1 0", "reversed"),
        ("--integral 0 x", "--integral"),
        ("--integral 0 1 --integral 0 1", "--integral has 2 entries, but the dimension is 1"),
        ("--expectation 0 0", "must be positive"),
        ("--integral 0 1 --expectation 0 1", "leave out --expectation"),
        ("--integral 0 1 --at 0", "leave out --at"),
        ("--integral 0 1 --average", "leave out --average"),
        ("--expectation 0 1 --operator d1", "leave out --operator"),
        ("--expectation 0 1 --derivative 1", "leave out --derivative"),
        ("--integral 0 1 --sensitivity", "--sensitivity"),
        ("--integral 0 1 --variance-gradient", "point"),
    ],
)
def test_a_bad_target_is_refused(command, save, target, cause):
    done = command(f"interpolate --eps 1 {target}", save("0,1\n1,2\n"))
    assert done.status == 2
    assert cause in done.err


@pytest.mark.parametrize(
    "make, arguments, cause",
    [
        (integral, [[]], "pair"),
        (integral, [(1, 1)], "empty"),
        (integral, [(0, float("inf"))], "end of the interval"),
        (expectation, [[0, 0], [1, 1, 1]], "sd has 3 entries"),
        (expectation, [0, []], "sd has 0 entries"),
        (expectation, [[], 1], "mean"),
    ],
)
def test_bad_arguments_are_refused(make, arguments, cause):
    with pytest.raises(fr.InputError, match=cause):
        make(*arguments)


def test_they_print_and_pickle_as_their_calls():
    both = integral([(0, 1), ("1/2", 2)]) - expectation([0, 1], 2)
    assert repr(both) == "integral([(0, 1), (0.5, 2)]) + -1*expectation((0, 1), (2, 2))"
    assert pickle.loads(pickle.dumps(both)) == both


def test_dependent_integrals_are_refused_by_their_rows():
    with pytest.raises(fr.InputError, match="dependent"):
        fr.interpolate([integral((0, 1)), integral((1, 2)), integral((0, 2))], [1, 2, 3], eps=1)


def test_an_integral_that_follows_from_the_data_has_no_error():
    fit = fr.interpolate([integral((0, 1)), integral((1, 2))], [1, 2], eps=1)
    assert float(fit.mean(integral((0, 2)))) == 3
    assert float(fit.std(integral((0, 2)))) == 0


def test_integrals_as_data_have_a_likelihood_with_a_gradient(mp):
    def likelihood(length):
        def second_primitive(t):
            return length * abs(t) + length**2 * mp.exp(-abs(t) / length)

        def entry(first, second):
            ends = ((i + j, x - y) for i, x in enumerate(first) for j, y in enumerate(second))
            return -sum((-1) ** k * second_primitive(t) for k, t in ends)

        gram, y = mp.matrix([[entry(p, q) for q in BINS] for p in BINS]), mp.matrix([1, 3, 2])
        return -(mp.log(mp.det(2 * mp.pi * gram)) + mp.fdot(y, mp.lu_solve(gram, y))) / 2

    fit = fr.interpolate(list(map(integral, BINS)), [1, 3, 2], kernel="exponential(lengthscale=2)")
    assert agrees(fit.log_likelihood, likelihood(mp.mpf(2)))
    assert agrees(fit.gradient[0]["value"], mp.diff(likelihood, 2))


def test_a_trend_and_a_prior_mean_are_integrated(mp):
    nodes = [*map(integral, BINS), expectation(0, 1), at(5, "d1")]
    fit = fr.interpolate(nodes, "3*sin(x) + x^2", eps=1, trend="sin(x)", prior_mean="x^2")
    assert agrees(fit.mean(integral((0, 6))), 3 * (1 - mp.cos(6)) + 72)
