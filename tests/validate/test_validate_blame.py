"""A library fails only for its own error, and a cause is named only if it explains the errors."""

import pickle
import sys

import numpy as np
import pytest
import scipy.interpolate
from scipy.interpolate import RBFInterpolator
from scipy.linalg import cho_solve
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process import kernels as k
from support.paths import FIXTURES, ROOT

import fekete_ref as fr
from fekete_ref.jobs import memory
from fekete_ref.validate import adapter, audit

X, AT = np.split(np.random.default_rng(0).random((13, 2)), [10])
Y = np.sin(3 * X[:, 0]) + X[:, 1] + 5
CHANGED = "no longer the model that was fitted"
FLAT = FIXTURES / "flat"


def regressor(kernel=None, y=Y, **options):
    settings = {"optimizer": None, "alpha": 1e-3} | options
    return GaussianProcessRegressor(kernel or k.RBF(0.5), **settings).fit(X, y)


@pytest.mark.parametrize(
    "change",
    [
        lambda model: model.set_params(alpha=1e-2),
        lambda model: model.set_params(alpha=-9),
        lambda model: model.set_params(alpha=np.ones(3)),
        lambda model: model.kernel_.set_params(length_scale=0.6),
        lambda model: model.log_marginal_likelihood([0.0], clone_kernel=False),
        lambda model: model.X_train_.__imul__(2),
        lambda model: model.y_train_.__iadd__(1),
        lambda model: model.L_.__imul__(1 + 1e-9),
        lambda model: setattr(model, "X_train_", X[:5]),
    ],
    ids=range(9),
)
def test_a_regressor_that_was_changed_is_refused(change):
    change(model := regressor())
    with pytest.raises(fr.InputError, match=CHANGED):
        audit(model, AT)


@pytest.mark.parametrize("name", ["y", "d", "smoothing", "epsilon", "kernel", "powers"])
def test_an_interpolator_that_was_changed_is_refused(name):
    arrays = {"y": X.copy(), "d": Y.copy(), "smoothing": np.full(10, 0.01)}
    model = RBFInterpolator(**arrays, kernel="gaussian", epsilon=2, degree=1)
    if name in arrays:
        arrays[name] *= 1.01
    else:
        setattr(model, name, {"epsilon": 3.0, "kernel": "cubic", "powers": model.powers[:1]}[name])
    with pytest.raises(fr.InputError, match=CHANGED):
        audit(model, AT)


@pytest.mark.parametrize("size", [1e-16, 1e-15, 1e-14, 3e-14, 1e-13, 1e-12])
def test_no_change_is_small_enough_to_be_blamed_on_the_library(size):
    models = [regressor(k.RBF(0.1)), RBFInterpolator(X, Y.copy(), kernel="gaussian", epsilon=9)]
    models[0].alpha += size
    models[1].d += size
    for model in models:
        try:
            assert audit(model, AT, attainable=False)
        except fr.InputError as refusal:
            assert CHANGED in str(refusal)


def test_what_only_the_next_fit_reads_is_no_change():
    model = regressor().set_params(kernel__length_scale=9, normalize_y=True)
    assert audit(pickle.loads(pickle.dumps(model)), AT, attainable=False)


def test_the_rounding_errors_of_another_machine_are_no_change():
    model = regressor(alpha=1e-8)
    model.L_ = np.linalg.cholesky(np.nextafter(model.kernel_(X), 0) + 1e-8 * np.eye(10))
    model.alpha_ = cho_solve((model.L_, True), Y)
    assert audit(model, AT, attainable=False)


def test_the_penalty_of_a_users_optimizer_is_not_the_librarys_error():
    model = regressor(optimizer=lambda objective, theta, bounds: (theta, objective(theta)[0] + 1))
    with pytest.raises(fr.InputError, match="its optimizer returned another number"):
        audit(model, AT, attainable=False)
    assert audit(model, AT, quantities=["mean", "std"], attainable=False)


def test_a_replaced_method_is_not_called_the_library():
    model = regressor()
    model.predict = lambda _: np.arange(3.0)
    assert str(audit(model, AT, quantities="mean")).startswith("FAIL: your own predict")


def broken(failure):
    def interpolator(*_, **__):
        if failure is None:
            return lambda at: np.ones((3, 3))
        raise failure

    return interpolator


@pytest.mark.parametrize("suite", ["interpolation --max-n 3", "rbf --max-n 8"])
@pytest.mark.parametrize(
    "failure",
    [TypeError("no keyword"), AttributeError(), ImportError(), ValueError("no such kernel"), None],
)
def test_a_fault_of_our_adapter_is_not_the_librarys(command, monkeypatch, suite, failure):
    monkeypatch.setattr(scipy.interpolate, "RBFInterpolator", broken(failure))
    done = command(f"validate library scipy --suite {suite}")
    assert (done.status, done.out) == (2, "")
    assert "our adapter could not run scipy" in done.err


@pytest.mark.parametrize("name", ["scipy", "examples/scipy_defaults.py:fit"])
@pytest.mark.parametrize("failure", [MemoryError(), RuntimeError("can't start new thread")])
def test_running_out_of_memory_is_not_the_librarys(command, monkeypatch, name, failure):
    monkeypatch.chdir(ROOT)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.delitem(sys.modules, "scipy_defaults", raising=False)
    monkeypatch.setattr(scipy.interpolate, "RBFInterpolator", broken(failure))
    monkeypatch.setattr(memory, "is_short", lambda: True)
    done = command(f"validate library {name} --max-n 3")
    sys.modules.pop("scipy_defaults", None)
    assert done.status == 3
    assert memory.RAN_OUT in done.err


def test_a_numerical_breakdown_is_the_librarys(command, monkeypatch):
    monkeypatch.setattr(scipy.interpolate, "RBFInterpolator", broken(np.linalg.LinAlgError()))
    assert command("validate library scipy --suite rbf --max-n 8").status == 1


@pytest.mark.parametrize("installed", ["1.13.2", "1.9.9", "1.15.0rc1"])
def test_a_release_that_is_too_old_is_refused(command, monkeypatch, installed):
    monkeypatch.setattr(adapter, "version", lambda _: installed)
    done = command("validate library gpy --suite regression")
    assert done.status == 2
    assert f"supports GPy from 1.16 on, and {installed} is installed" in done.err


def test_an_adapter_that_cannot_take_the_arguments_is_bad_input(command):
    done = command("validate library math:atan2")
    assert done.status == 2
    assert "a function of nodes, values, eps and at" in done.err


@pytest.mark.parametrize("alpha", [1e3, 1e5, 1e7])
def test_the_power_in_the_rational_quadratic_kernel_is_named(alpha):
    model = regressor(2 * k.RationalQuadratic(0.5, alpha) + k.WhiteKernel(0.01))
    (cause,) = audit(model, AT, attainable=False).causes
    assert "(1 + t)**-alpha" in cause


def test_targets_in_binary32_are_named():
    model = regressor(y=Y.astype(np.float32), normalize_y=True)
    (cause,) = audit(model, AT, attainable=False).causes
    assert "fit values that are held in binary32" in cause


@pytest.fixture
def causes(command, tmp_path):
    """The causes that are named for these answers of the model of `regressor`."""

    def call(model="--lengthscale 0.5 --nugget 1e-3", **columns):
        paths = tmp_path / "data.csv", tmp_path / "answers.csv"
        np.savetxt(paths[0], np.column_stack([X, Y]), "%.17g", ",")
        rows = np.column_stack([AT, *columns.values()])
        np.savetxt(paths[1], rows, "%.17g", ",", header=",".join(["x1,x2", *columns]), comments="")
        done = command(f"validate answers {model} --format csv", *paths)
        assert done.status == 1
        return done.err

    return call


MEAN, STD = regressor().predict(AT, return_std=True)


@pytest.mark.parametrize("model", ["--lengthscale 0.5 --nugget 1e-3", "--lengthscale 9"])
@pytest.mark.parametrize("mean", [[1e6, -42, 0], [1, 2, 3], [0, 0, 0], [0.1, 0.7, 0.3]], ids=str)
def test_garbage_gets_no_cause(causes, model, mean):
    assert causes(model, mean=mean) == ""


def test_noise_of_the_size_of_binary32_is_not_put_down_to_it(causes):
    assert causes(mean=MEAN * (1 + np.array([2e-7, -3e-7, 1e-7]))) == ""


def test_garbage_in_binary32_gets_no_cause(causes):
    assert causes(mean=np.float32([0.1, 0.7, 0.3])) == ""


@pytest.mark.parametrize(
    "columns, cause",
    [
        ({"mean": np.float32(MEAN), "variance": np.float32(STD**2)}, "fit arithmetic in binary32"),
        ({"mean": regressor(y=np.float32(Y)).predict(AT)}, "fit values that are held in binary32"),
        ({"mean": MEAN.round(6), "std": STD.round(6)}, "rounded to 7 digits"),
        ({"variance": [float(f"{s * s:.8g}") for s in STD]}, "rounded to 8 digits"),
        ({"mean": np.float32(regressor(alpha=2e-2).predict(AT))}, "jitter of 0.019"),
        ({"mean": MEAN + 1e-7, "std": STD**2}, "root. That does not explain those of mean"),
    ],
    ids=range(6),
)
def test_a_cause_has_the_size_of_the_errors(causes, columns, cause):
    assert cause in causes(**columns)


def flat(command, options=""):
    line = f"validate answers --eps 0.01 {options}"
    return command(line, FLAT / "flat.csv", FLAT / "flat-answers.csv")


def test_a_pass_without_a_right_digit_says_so_first(command):
    done = flat(command)
    first = done.out.splitlines()[0]
    assert done.status == 0
    assert first.endswith("no digit of any is right: to fail on that, add --yardstick inputs")
    assert flat(command, "--yardstick inputs").status == 1


def test_the_advice_on_how_to_fail_was_tried(command, tmp_path):
    assert "with no other tolerance" in flat(command, "--rtol 1e9").out
    recorded = f"--yardstick inputs --update-baseline --baseline {tmp_path / 'known.json'}"
    assert "leave out the baseline" in flat(command, recorded).out
