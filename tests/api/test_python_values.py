"""Tables and numbers that come in from Python, and balls that go out."""

import datetime
import decimal
import operator
import pickle
from fractions import Fraction

import mpmath
import numpy
import pandas
import pytest
from flint import fmpq
from support.soak import cases

import fekete_ref as fr
from fekete_ref import paper
from fekete_ref.certified.arithmetic.exact import exact
from fekete_ref.certified.arithmetic.rounding import rounded

TIMES = [1700000000000000001, 1700000000000000100, 1700000000000000200]


def ball(value, digits=30):
    return rounded(exact(value), exact(value), digits)


@pytest.mark.parametrize("dtype", ["int64", "uint64", "Int64", "category", object])
def test_integers_beside_floats_stay_exact(dtype):
    frame = pandas.DataFrame({"t": pandas.Series(TIMES, dtype=dtype), "z": [0, 0.5, 1]})
    fit = fr.interpolate(frame, frame["z"].astype("Float64"), lengthscale=[100, 1], digits=10)
    assert str(fit.log_det) == "-0.7707137388"
    assert [float(mean) for mean in fit.mean(frame)] == [0, 0.5, 1]


def test_a_table_of_grid_values():
    grid, values = fr.points([2, 3], eps=1, digits=25), [[t, 0.5, 2] for t in TIMES[:2]]
    expected = fr.interpolate(grid, [*values[0], *values[1]])([0.1, 0.2])
    for table in (pandas.DataFrame(values), numpy.array(values, dtype=object)):
        assert fr.interpolate(grid, table)([0.1, 0.2]) == expected


@pytest.mark.parametrize(
    "nodes",
    [
        pandas.DataFrame({"t": pandas.to_datetime(TIMES), "z": 1.0}),
        pandas.to_timedelta([1, 2, 3]),
        numpy.array(TIMES, "M8[ns]"),
        numpy.array(TIMES, "m8[ns]"),
        [datetime.date(2020, 1, day) for day in (1, 2, 3)],
    ],
)
def test_dates_have_no_unit(nodes):
    with pytest.raises(fr.InputError, match="no unit"):
        fr.interpolate(nodes, [1, 2, 3], eps=1)


def test_a_missing_entry_is_refused():
    with pytest.raises(fr.InputError, match="<NA>"):
        fr.custom_nodes(pandas.Series([1, None], dtype="Int64"))


def test_the_constants_of_mpmath_are_not_exact():
    class Constant:
        """As in mpmath 1.4, where a constant has a ratio."""

        _mpf_, __call__, as_integer_ratio = mpmath.pi._mpf_, mpmath.pi, (3.14).as_integer_ratio

    for constant in (mpmath.pi, mpmath.e, mpmath.eps, Constant()):
        with pytest.raises(fr.InputError, match="follows mpmath's precision"):
            fr.points(2, eps=constant)
    assert exact(mpmath.mpf(0.5)) == fmpq(1, 2)


SPECS = ["f", ".0f", "+012.3f", ",.2f", ".3e", "<14.0E", "g", "#.4g", "*^15.10g", ".1%", "=+9_.1f"]


@cases(150, 3000, {"checked": 0.3, "partly refused": 0.1})
def test_a_format_is_that_of_the_true_value_or_is_refused(rng):
    most, digits = 2 ** rng.choice([0, 4, 10, 30, 30]), rng.choice([rng.randint(1, 30), 30])
    # Python formats a double's exact value.
    true, outcome = rng.randint(-most, most) * 2.0 ** rng.randint(-40, 10), "checked"
    for spec in SPECS:
        try:
            assert format(ball(true, digits), spec) == format(true, spec)
            assert round(ball(true, digits), 2) == round(true, 2)
        except fr.UndecidedError:
            # Only a tie is beyond 30 digits, and these have too many places to be one.
            assert digits < 30 or Fraction(true).denominator < 2**25
            outcome = "partly refused"
    return outcome


def test_mid_is_not_rounded_again():
    assert ball("0.1251", 3).mid == ball("0.1249", 3).mid == "0.125"
    assert (f"{ball('0.1251', 3):.2f}", round(ball("0.1249", 3), 2)) == ("0.13", 0.12)
    assert round(ball("2.5000001", 2)) == 3


def test_only_proved_digits_are_formatted():
    third, zero = ball("1/3"), fr.Ball("0", "1e-40", None)
    with decimal.localcontext(decimal.Context(2, decimal.ROUND_UP, traps=[decimal.Inexact])):
        assert f"{third:.30f}" == str(third) == f"{third}" == f"{third:>3}"
        assert round(third, 25) == decimal.Decimal("0." + "3" * 25)
    assert (f"{zero:.3f}", f"{ball('-1e-900'):.1e}") == ("0.000", "-1.0e-900")
    for value, spec in ((third, ".31f"), (zero, ".3e"), (ball("1/8"), ".2f")):
        with pytest.raises(fr.UndecidedError, match="more digits"):
            format(value, spec)
    for value, spec in ((third, "d"), (fr.Ball("1e999999999", "5e999999998", 1e999), "f")):
        with pytest.raises(fr.InputError):
            format(value, spec)


def test_balls_in_numpy():
    top = fr.power_maximum(fr.points(3, eps=1))
    for balls, floats in ((top, float(top)), ([[top, ball(2)]], [[float(top), 2]])):
        for pair in ((balls, floats), (floats, balls), (balls, balls)):
            numpy.testing.assert_allclose(*pair, rtol=1e-15)
    with pytest.raises(AssertionError):
        numpy.testing.assert_allclose([1.0], [top])
    assert numpy.array([top], dtype=object)[0] is top
    assert (numpy.array([top, ball(2)], dtype=object) == top).tolist() == [True, False]
    assert (numpy.array([0.0, 1.0]) < top).tolist() == [True, False]
    assert pickle.loads(pickle.dumps(top)) == top != top.maximum and len({top, top}) == 1


def test_order_is_proved_and_arithmetic_says_what_to_call():
    third = ball("1/3")
    assert 0 < third <= 0.5 and numpy.float64(1 / 3) < third < float("inf") and ball(0) >= 0
    assert sorted([ball(2), third]) == [third, ball(2)] and not third > Fraction(1, 2)
    with pytest.raises(fr.UndecidedError, match="overlap"):
        operator.lt(third, Fraction(1, 3))
    for call in (lambda: third + 1, lambda: numpy.ones(2) * third, lambda: abs(third)):
        with pytest.raises(TypeError, match="to_arb"):
            call()
    with pytest.raises(TypeError, match="float"):
        operator.lt(third, None)


def test_no_width_where_none_is_used(command):
    line = "lebesgue -n 11 --family equispaced --kind polynomial --format json"
    assert command(line).json["maximum"]["mid"] == "29.8999554832604501463672322005"
    found = command("points -n 2,3 --family lobatto --interval 0 1 --format json").json
    assert found["energy"] is found["log_det"] is None and "gamma" not in found["problem"]
    assert not {"energy", "det", "eps"} & set(command("points -n 3 --family chebyshev").out.split())
    for line in ("power -n 3", "lebesgue -n 3", "error -n 3 --m 1", "points -n 3 --center mid"):
        assert "exactly one of --eps" in command(f"{line} --family chebyshev").err


def test_nodes_without_a_kernel_assume_none():
    nodes = pickle.loads(pickle.dumps(fr.points(3, family="chebyshev")))
    assert list(nodes) == list(fr.points(3, family="chebyshev", eps=1))
    assert float(paper.fill_distance(fr.custom_nodes([-1, 1]))) == 1
    for call in (
        *(fr.power_maximum, fr.lebesgue_constant, paper.gradient, paper.hessian),
        *(paper.tail_maximum, paper.mercer_eigenvalues, paper.vandermonde),
        lambda nodes: fr.interpolate(nodes, "x"),
        lambda nodes: fr.error_maximum(nodes, function="x"),
        lambda nodes: paper.basis_functions(nodes, 0),
        lambda nodes: paper.lagrange_functions(nodes, "0.3"),
    ):
        with pytest.raises(fr.InputError, match="needs a kernel"):
            call(nodes)


def test_a_sweep_without_a_width(command, tmp_path):
    line = f"tables sweep -n 3 --family equispaced --jobs 1 --out {tmp_path}"
    assert "the quantity power needs a kernel" in command(line).err
    assert command(f"{line} --quantity points --quantity lebesgue-polynomial").status == 0
    records = fr.load_tables(tmp_path)
    assert records["points/equispaced/n=3/interval=-1:1"].values["energy"] is None
    top = records["lebesgue/equispaced/n=3/interval=-1:1/kind=polynomial"]
    assert float(top.values["maximum"]) == 1.25 and "eps" not in top.inputs
    assert fr.check_tables(tmp_path)
