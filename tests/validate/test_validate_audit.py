"""audit and validate answers. Agreement with a library shows that its model was read rightly."""

import io
import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy.interpolate import RBFInterpolator
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process import kernels as k
from sklearn.pipeline import make_pipeline

import fekete_ref as fr
from fekete_ref.validate import audit
from fekete_ref.validate.audits import scoring

X, AT = np.split(np.random.default_rng(0).random((13, 2)), [10])
Y = np.sin(3 * X[:, 0]) + X[:, 1] + 5
EVERYTHING = ("mean", "std", "covariance", "log_likelihood")


def regressor(kernel, x=X, y=Y, kind=GaussianProcessRegressor, **options):
    return kind(kernel, **{"optimizer": None, "alpha": 1e-3} | options).fit(x, y)


def assert_agrees(report, digits=9):
    assert report and min(report.digits.values()) > digits, report


@pytest.mark.parametrize(
    "kernel, options",
    [
        (None, {"optimizer": "fmin_l_bfgs_b"}),
        (2 * k.RBF([0.5, 0.7]) + k.WhiteKernel(0.01), {"normalize_y": True}),
        (k.Matern(0.5, nu=np.inf) + k.Matern(nu=0.5) * k.Matern(nu=2.5), {"alpha": X[:, 0]}),
        (k.Matern(0.5, nu=0.75), {"x": X[:4], "y": Y[:4], "alpha": np.array([0.1])}),
        ((k.DotProduct(0.3) + k.WhiteKernel(0.1)) ** 2 * k.RationalQuadratic(0.6, 1.7), {}),
        (k.RBF() + k.WhiteKernel(0.1) * k.DotProduct(0) + 0 * k.RBF(), {}),
        (k.RBF(), {"y": Y * 0 + 3, "normalize_y": True}),
        (k.RBF(), {"x": np.array([(a, b) for b in (1, 0) for a in (4, 0, 2, 1, 3)]), "alpha": 0}),
    ],
    ids=range(8),
)
@pytest.mark.filterwarnings("ignore:divide by zero")
def test_models_of_scikit_learn(kernel, options):
    report = audit(regressor(kernel, **options), AT, quantities=EVERYTHING, attainable=False)
    assert_agrees(report)
    assert np.shape(report.reference["covariance"]) == (3, 3)
    assert isinstance(report.reference["log_likelihood"], fr.Ball)


def test_white_noise_is_in_the_std_and_alpha_is_not():
    x, at = X[:, :1], AT[:, 0]
    report = audit(regressor(k.ExpSineSquared(0.9, 0.7) + k.WhiteKernel(0.25), x, alpha=0.5), at)
    ours = fr.interpolate(x, Y, kernel=fr.kernel.periodic(period=0.7, lengthscale=0.9), nugget=0.75)
    assert report.reference["mean"] == ours.mean(at)
    stds = np.array([ours.std(at), report.reference["std"]], dtype=float)
    assert stds[1] ** 2 == pytest.approx(stds[0] ** 2 + 0.25, rel=1e-14)
    assert set(report.fault.values()) == {"nothing"} and min(report.attainable.values()) > 12


def test_several_outputs_have_the_librarys_shape():
    model = regressor(k.RBF(), y=np.column_stack([Y, Y * 0 + 3, 1e6 * Y**2]), normalize_y=True)
    report = audit(model, AT[:2])
    assert_agrees(report)
    for name, given in zip(("mean", "std"), model.predict(AT[:2], return_std=True), strict=True):
        assert np.array(report.reference[name], dtype=float) == pytest.approx(given, rel=1e-9)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"neighbors": 99, "smoothing": X[:, 0]},
        *(
            {"kernel": name, "epsilon": -1.7, "smoothing": 0.01}
            for name in ("linear", "thin_plate_spline", "cubic", "quintic")
        ),
        *(
            {"kernel": name, "epsilon": 1.7}
            for name in ("multiquadric", "inverse_multiquadric", "inverse_quadratic")
        ),
        *({"kernel": "gaussian", "epsilon": 2, "degree": degree} for degree in (None, -1, 2)),
    ],
    ids=range(12),
)
def test_models_of_scipy(options):
    assert_agrees(audit(RBFInterpolator(X, Y + 1j * Y**2, **options), AT, attainable=False))


def test_the_library_is_blamed_with_its_cause():
    report = audit(regressor(k.RBF(0.7), X + 3e7), AT + 3e7)
    assert not report and report.fault["mean"] == "library"
    assert "scaled before they are subtracted" in str(report)
    assert audit(regressor(k.RBF(0.7), X + 3e7), AT + 3e7, yardstick="inputs")


def test_the_conditioning_is_blamed_and_the_pass_says_so():
    report = audit(RBFInterpolator(X, Y, kernel="gaussian", epsilon=0.02), AT)
    assert report and report.fault == {"mean": "conditioning"} and "but one has only" in str(report)
    assert report.sound["mean"] < report.digits["mean"] + 1 < 9 < report.attainable["mean"]


@pytest.mark.filterwarnings("ignore:Predicted variances")
def test_a_true_zero_can_pass_and_can_fail():
    model = regressor(k.RBF(0.3), alpha=0)
    assert audit(model, X[:2], quantities="std").reference["std"][0].mid == "0"
    assert audit(model, X[:2])
    model.predict = lambda *_, **__: (None, np.full(2, 4e-5))
    assert not audit(model, X[:2], quantities="std")


def test_a_large_model_says_what_it_left_out(monkeypatch):
    monkeypatch.setattr(scoring, "MOST_NODES_UNASKED", 9)
    report = audit(regressor(k.RBF()), AT)
    assert report.attainable == {"mean": None, "std": None} and "attainable=True" in str(report)


class RBF(k.RBF):
    pass


class Shifted(GaussianProcessRegressor):
    def predict(self, *arguments, **options):
        return super().predict(*arguments, **options) + 1


class Renamed(GaussianProcessRegressor):
    pass


def test_a_subclass_that_changes_nothing_is_read():
    assert audit(regressor(k.RBF(), kind=Renamed), AT[0], quantities="mean")


@pytest.mark.parametrize(
    "make, cause",
    [
        (GaussianProcessRegressor, "not fitted"),
        (lambda: regressor(RBF()), "not one of scikit-learn's own"),
        (lambda: regressor(k.RBF(), kind=Shifted), "overrides GaussianProcessRegressor.predict"),
        (lambda: regressor(k.RBF() ** 1.5), "Exponentiation by 1.5"),
        (lambda: regressor(k.PairwiseKernel()), "PairwiseKernel"),
        (lambda: regressor(k.ExpSineSquared(), alpha=9), "ExpSineSquared in dimension 2"),
        (lambda: regressor(k.WhiteKernel()), "white noise alone"),
        (lambda: regressor(k.RBF(), X[:, :1]), "row of 1 coordinate"),
        (lambda: make_pipeline(regressor(k.RBF())), "Pipeline"),
        (lambda: RBFInterpolator(X, Y, neighbors=5), "neighbors=5"),
        (lambda: RBFInterpolator(X, Y, smoothing=-1), "negative smoothing"),
        (lambda: RBFInterpolator(X, Y, kernel="cubic", degree=-1), "degree -1 is too low"),
        (lambda: RBFInterpolator(X, Y * np.nan), "a value must be a finite"),
        (lambda: "model", "this str"),
    ],
    ids=range(14),
)
def test_what_cannot_be_translated_is_refused_by_name(make, cause):
    with pytest.raises(fr.InputError, match=cause):
        audit(make(), AT)


@pytest.mark.parametrize(
    "options",
    [
        {"at": []},
        {"at": AT * np.nan},
        {"at": AT * 1j},
        {"at": "a"},
        {"quantities": []},
        {"quantities": "std"},
    ],
    ids=range(6),
)
def test_bad_arguments(options):
    with pytest.raises(fr.InputError):
        audit(RBFInterpolator(X, Y), **{"at": AT} | options)


@pytest.fixture
def answers(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("data.csv", np.column_stack([X, Y]), "%.17g", ",")

    def call(header, columns, options=""):
        np.savetxt(
            "answers.csv", np.column_stack(columns), "%.17g", ",", header=header, comments=""
        )
        return command(
            f"validate answers data.csv answers.csv --lengthscale 0.3 --nugget 1e-3 {options}"
        )

    return call


def test_answers_of_any_program(answers):
    mean, std = regressor(k.RBF(0.3), normalize_y=True).predict(AT, return_std=True)
    columns = [std**2, AT[:, 1], mean, AT[:, 0], std]
    found = answers("Variance,x2,mean,x1,std", columns, "--normalize --format json").json
    assert len(found["results"]) == 9 and found["quantities"]["std"]["fault"] == "nothing"
    done = answers("x1,x2,mean,std", [AT, mean, std])
    assert done.status == 1 and "fit normalised values" in done.out
    done = answers("x1,x2,mean", [AT, mean * [1, np.nan, 1]], "--normalize --format csv")
    assert done.status == 1 and done.out.splitlines()[1].startswith("mean/2,failed")


@pytest.mark.parametrize("units, passes", [(18, True), (20, False), (-18, True), (-20, False)])
def test_a_variance_is_scored_without_rounding_its_root(command, tmp_path, units, passes):
    """Far from the node the variance is 1.9, and its allowance is twice that times 2⁻⁵³."""
    (data := tmp_path / "data").write_text("0,1")
    (given := tmp_path / "answers").write_text(f"x,variance\n99,{1.9 + units * 2**-52!r}")
    line = "validate answers --eps 1 --variance 1.9 --format json"
    (row,) = json.loads(command(line, data, given).out)["results"]
    assert row["excess"] == pytest.approx(abs(units) / 1.9, rel=1e-3)
    assert (row["verdict"] == "ok") == passes


@pytest.mark.parametrize(
    "change, cause",
    [
        (("\n }", ",\n }"), "line 7 is not valid JSON"),
        (('"yardstick"', '"measure"'), 'no "yardstick"'),
        (('"mean": ', '"mean": -1, "std": '), "the error of 'mean'"),
        (('"errors": {', '"errors": 1, "others": {'), "not an object"),
        (('"solver"', '"Solver"'), "another yardstick, 'Solver'"),
    ],
)
def test_a_damaged_baseline_gets_its_cause(answers, change, cause):
    answers("x,y,mean", [AT, AT[:, 0]], "--baseline known.json --update-baseline")
    Path("known.json").write_text(Path("known.json").read_text().replace(*change))
    done = answers("x,y,mean", [AT, AT[:, 0]], "--baseline known.json")
    assert done.status == 2 and cause in done.err


def test_a_baseline_of_answers_belongs_to_its_model(answers):
    columns = [AT, regressor(k.RBF(0.3), alpha=1e-3 + 1e-8).predict(AT)]
    assert "jitter of 1e-08" in answers("x,y,mean", columns).out
    assert answers("x,y,mean", columns, "--baseline known.json --update-baseline").status == 0
    assert list(json.loads(Path("known.json").read_text())["errors"]) == ["mean"]
    assert (
        "another suite or model"
        in answers("x,y,mean", columns, "--baseline known.json --degree 0").err
    )


@pytest.mark.parametrize(
    "header, cause",
    [
        ("", "has none"),
        ("x,y,value", "x, y, value"),
        ("x,mean,std", "2 column(s)"),
        ("x,mean,mean", "keep one"),
    ],
)
def test_bad_answers_get_their_cause(answers, header, cause):
    done = answers(header, [AT, AT[:, 0]])
    assert done.status == 2 and cause in done.err


@pytest.mark.parametrize("yardstick", ["solver", "inputs"])
@pytest.mark.parametrize("distance", [38, 50, 10**5], ids=["subnormal", "tiny", "no fraction"])
def test_a_mean_that_underflows_is_no_fault(distance, yardstick):
    model = regressor(k.RBF(), [[0], [-1]], [1, 3])
    assert audit(model, [[distance + 0.4]], quantities="mean", yardstick=yardstick)
    model.predict = lambda *_, **__: np.array([1e-9])
    assert not audit(model, [[distance + 0.4]], quantities="mean", yardstick=yardstick)


def test_a_pickled_audit_names_only_public_classes():
    named = set()

    class Listing(pickle.Unpickler):
        def find_class(self, module, name):
            named.add(f"{module}.{name}")
            return super().find_class(module, name)

    found = audit(
        RBFInterpolator([[1e9], [1e9 + 1], [1e9 + 3]], [1, 3, 2], kernel="gaussian", epsilon=0.7),
        [1e9 + 2],
    )
    again = Listing(io.BytesIO(pickle.dumps(found))).load()
    assert named == {"fekete_ref.validate.Audit", "fekete_ref.Ball"}
    assert again.causes == found.causes != []
