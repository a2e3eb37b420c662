"""Functionals, weights and the models of kriging, as the command's users meet them."""

import pytest
from support.paths import FIXTURES

MODELS = FIXTURES / "inputs" / "models"
KRIGING = "5*exponential(lengthscale=4) + 0.5*delta()"


@pytest.fixture
def run(command, monkeypatch):
    monkeypatch.chdir(MODELS)

    def call(line, kernel):
        return command(f"{line} --digits 25 --format json --kernel", kernel)

    return call


def entry(found, path):
    for key in path.split("/"):
        found = found[int(key) if key.isdigit() else key]
    return found["mid"]


@pytest.mark.parametrize(
    "line, kernel, expected",
    [
        (
            "interpolate gradient-data.csv --operator-column operator --nugget 1e-4 "
            "--at-file gradient-at.csv --covariance",
            "matern(nu=5/2, lengthscale=0.7)",
            {
                "mean/0": "1.467536908375543862353990",
                "mean/1": "3.292444606129447520022373",
                "covariance/0/1": "0.003132671466303611041547246",
                "log_likelihood": "-24.76582356479983783651861",
            },
        ),
        (
            "weights stencil.csv --degree 2 --operator laplacian --at 0,0",
            "polyharmonic(k=3)",
            {
                "weights/0/0": "-2893.818463908214604367130",
                "weights/0/1": "202.6316512490674805707440",
            },
        ),
        (
            "interpolate kriging-weights.csv --degree 0 --at 1.5,2",
            KRIGING,
            {"mean/0": "8.013469032965749621931813"},
        ),
        (
            "weights kriging-weights.csv --columns 1,2 --degree 0 --at 1.5,2",
            KRIGING,
            {
                "weights/0/0": "0.2951940010784790523119231",
                "multipliers/0/0": "-0.06398011042503728336758090",
            },
        ),
        (
            "interpolate kriging-weights.csv --nugget 0.5 --degree 0 --at-file block.csv --average "
            "--covariance",
            "5*exponential(lengthscale=4)",
            {
                "mean/0": "8.007245559463489368668549",
                "covariance/0/0": "1.531116449818170153013581",
            },
        ),
        (
            "interpolate external-drift.csv --degree 0 --trend x3 --at 14,22,640 --covariance "
            "--trend-coefficients",
            "2*spherical(radius=25, axes=[1, 2])",
            {
                "mean/0": "23.25310878036904917726827",
                "covariance/0/0": "0.4143947781605314976247481",
                "trend_coefficients/0/value": "26.73051442781814204395529",
                "trend_coefficients/1/value": "-0.005801689428928732888636310",
            },
        ),
        (
            "interpolate sphere.csv --degree 0 --at 180,61 --covariance",
            "4*exponential(lengthscale=10, sphere=180/pi)",
            {
                "mean/0": "2.933153721709831851598724",
                "covariance/0/0": "0.7943801713880988683101351",
            },
        ),
        (
            "interpolate variance-slope.csv --degree 0 --at 1.234,2.345 --variance-gradient",
            "3*exponential(lengthscale=5, axes=[1])*exponential(lengthscale=10, axes=[2])",
            {
                "mean/0": "-4.584232488952251631658097",
                "variance_gradient/0/0": "-0.4823470471685443893434897",
                "variance_gradient/0/1": "-0.06989761473774856119549952",
            },
        ),
        (
            f"interpolate float32.csv --nugget 1e-4 --prior-mean 0.25 --at {','.join(['0.5'] * 8)}",
            "2*matern(nu=5/2, lengthscale=1.5)",
            {"mean/0": "1.252730287568068128204765"},
        ),
        (
            "interpolate collocation.csv --operator-column operator --unsymmetric --at 0.4,0.6",
            "wendland(k=3, radius=5/3)",
            {"mean/0": "0.9333354432095836437475113"},
        ),
        (
            "interpolate legacy-rbf.csv --indefinite --nugget -3 --at 9,11",
            "formula(r)",
            {"mean/0": "-58.21199670784664178624849"},
        ),
    ],
)
def test_values_that_were_computed_independently(run, line, kernel, expected):
    found = run(line, kernel).json
    assert {path: entry(found, path) for path in expected} == expected


@pytest.mark.parametrize("name", ["weights stencil.csv", "interpolate kriging-weights.csv"])
def test_a_std_that_does_not_exist_is_null_with_a_notice(run, name):
    done = run(f"{name} --operator laplacian --at 0,0", "polyharmonic(k=3)")
    assert done.json["std"] == [None]
    assert "no std" in done.err


def test_only_the_targets_without_a_std_lack_one(run, save):
    targets = save("x1,x2,operator\n0.5,0.5,d1\n0.5,0.5,d1^3\n")
    line = f"interpolate gradient-data.csv --operator-column operator --at-file {targets}"
    found = run(line, "matern(nu=5/2, lengthscale=1)").json
    assert [std is None for std in found["std"]] == [False, True]
    assert found["problem"]["operator"] == ["d1", "d1^3"]


def test_an_indefinite_model_has_no_likelihood(run):
    found = run("interpolate legacy-rbf.csv --indefinite --at 9,11", "formula(r)").json
    assert (found["std"], found["log_det"], found["log_likelihood"]) == ([None], None, None)


def test_dependent_rows_are_named_by_their_lines(command, save):
    data = save("x,y,op,f\n0,0,d1^2,1\n0,0,1,1\n0,0,d2^2,1\n0,0,laplacian,2\n")
    done = command(f"interpolate {data} --operator-column op --eps 1")
    assert done.status == 2
    assert "lines 2, 4, 5 are linearly dependent" in done.err
    assert command(f"interpolate {data} --operator-column op --eps 1 --nugget 0.1").status == 0


def test_operators_may_stand_among_chosen_columns_and_beside_a_file_of_values(command, tmp_path):
    (tmp_path / "whole.csv").write_text("note,op,x,f\na,1,0,0\nb,d1,0,1\nc,1,1,0\n")
    (tmp_path / "nodes.csv").write_text("OP,x\n1,0\nd1,0\n1,1\n")
    (tmp_path / "values.csv").write_text("f\n0\n1\n0\n")
    options = "--operator-column op --eps 1 --at 0.5 --format json"
    whole = command(f"interpolate {tmp_path}/whole.csv --columns 3,4 {options}").json
    parts = command(
        f"interpolate {tmp_path}/nodes.csv --values-file {tmp_path}/values.csv {options}"
    )
    assert parts.json == whole


GRADIENTS = "gradient-data.csv --operator-column operator"


@pytest.mark.parametrize(
    "line, cause",
    [
        ("interpolate gradient-data.csv", "not a number"),
        ("interpolate gradient-data.csv --operator-column op", "no column 'op' of operators"),
        (f"interpolate {GRADIENTS} --normalize", "--normalize is for plain values"),
        (f"interpolate {GRADIENTS} --at 0,0 --sensitivity", "plain values"),
        (f"interpolate {GRADIENTS} --plot a.png", "--plot draws data that are values"),
        (f"interpolate {GRADIENTS} --unsymmetric", "two rows have the point"),
        (
            f"interpolate {GRADIENTS} --at-file gradient-at.csv --operator d1",
            "leave out --operator",
        ),
        ("interpolate sphere.csv --at 0,0 --operator d1 --derivative 1,0", "not both"),
        ("interpolate sphere.csv --at 0,0 --operator sin(d1)", "polynomial in d1"),
        ("interpolate sphere.csv --at 0,0 --operator d3", "unknown name 'd3'"),
        ("interpolate sphere.csv --at 0,0 --operator d1^9", "limit of 8"),
        ("interpolate sphere.csv --at 0,0 --operator d1/x1", "undefined"),
        ("interpolate sphere.csv --at 1,1 --operator x1*d1 --variance-gradient", "constant coeff"),
        ("interpolate sphere.csv --operator d1", "--operator needs points"),
        ("interpolate sphere.csv --average", "--average needs points"),
        ("interpolate sphere.csv --trend-coefficients", "give --degree or --trend"),
        ("interpolate sphere.csv --degree 1 --trend x1+2", "do not determine"),
        (
            "interpolate sphere.csv --degree 0 --trend sin(x1)^2 --trend cos(x1)^2",
            "do not determine",
        ),
        ("interpolate sphere.csv --trend x3", "--trend: unknown name"),
        ("interpolate sphere.csv --nugget -1", "zero or positive"),
        ("interpolate sphere.csv --indefinite --loo", "only means and weights"),
        ("interpolate sphere.csv --indefinite --gradient", "only means and weights"),
        ("interpolate sphere.csv --unsymmetric --at 0,0 --covariance", "only means and weights"),
        ("weights stencil.csv", "there is no target"),
        ("weights stencil.csv --at 0,0 --prior-mean 1", "--prior-mean"),
    ],
)
def test_what_means_nothing_is_refused_with_the_reason(run, line, cause):
    done = run(line, "gaussian(eps=1)")
    assert done.status == 2
    assert cause in done.err


@pytest.mark.parametrize("family, among", [("minimax", "least sup P"), ("fekete", "least energy")])
def test_an_optimum_on_a_grid_is_claimed_among_grids_only(command, family, among):
    text = command(f"points -n 2,2 --eps 0.2 --family {family} --digits 3").out
    assert f"global: the {among} of any tensor grid of this shape" in text
