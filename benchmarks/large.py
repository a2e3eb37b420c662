"""Large data against scikit-learn, for docs/performance.md. run.py calls these."""

import tempfile
from pathlib import Path

import numpy as np
from measuring import compare, fresh, head, row, seconds, timed
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ExpSineSquared, RationalQuadratic

import fekete_ref as fr

SMOOTH = {"lengthscale": 50, "variance": 160_000, "nugget": 4}
SEASONAL = (
    "3600*gaussian(lengthscale=70)"
    " + 6.25*gaussian(lengthscale=80)*periodic(period=1, lengthscale=1.25)"
    " + 0.49*rational_quadratic(alpha=0.8, lengthscale=1.1) + 0.04*gaussian(lengthscale=0.15)"
)


def plane(n):
    rng = np.random.default_rng(0)
    x = rng.random((n, 2))
    return x, np.sin(3 * x[:, 0]) + x[:, 1] + 0.01 * rng.standard_normal(n)


def series(n):
    """A rising, seasonal record over 68 years, at slightly irregular times."""
    rng = np.random.default_rng(0)
    t = np.linspace(1958, 2026, n) + rng.random(n) * 10 / n
    y = 313 + 0.02 * (t - 1950) ** 2 + 3 * np.sin(2 * np.pi * t) + 0.3 * rng.standard_normal(n)
    return t[:, None], y


def ours(data, at, likelihood=False, **model):
    fit = fr.interpolate(*data, **model)
    if likelihood:
        assert fit.log_likelihood.rounded
    return fit.std([at])[0], fit([at])[0]


def theirs(data, at, kernel, nugget):
    """Its fit always computes the likelihood."""
    model = GaussianProcessRegressor(kernel, alpha=nugget, optimizer=None).fit(*data)
    return model.predict([at], return_std=True)[0][0]


def versus(job, data, at, kernel, model, likelihood=False, **target):
    our_time, (_, mean) = timed(lambda: ours(data, at, likelihood, **model), 6)
    their_time, other = timed(lambda: theirs(data, at, kernel, model["nugget"]))
    assert abs(other / float(mean) - 1) < 1e-6
    compare(job, our_time, "scikit-learn", their_time, **target)


def seasonal():
    data = series(820)
    kernel = 3600 * RBF(70) + 6.25 * RBF(80) * ExpSineSquared(1.25, 1)
    kernel += 0.49 * RationalQuadratic(1.1, 0.8) + 0.04 * RBF(0.15)

    def with_gradient():
        fit = fr.interpolate(*data, kernel=SEASONAL, nugget="0.04")
        return fit.log_likelihood, fit.gradient

    def their_gradient():
        model = GaussianProcessRegressor(kernel, alpha=0.04, optimizer=None).fit(*data)
        return model.log_marginal_likelihood(kernel.theta, eval_gradient=True)

    (our_time, found), (their_time, other) = timed(with_gradient), timed(their_gradient)
    assert abs(other[0] / float(found[0]) - 1) < 1e-6
    job = "820 points, seasonal kernel: likelihood and gradient"
    compare(job, our_time, "scikit-learn", their_time, slower=200)


def large():
    head("job", "time", "against", "time", "measured", "target", "")
    for likelihood, what, slower in ((False, "", 30), (True, ", and likelihood", 100)):
        for parts in (4, 16):
            model = {"lengthscale": 1 / parts, "nugget": 2.0**-13}
            job = f"1,000 nodes in the square, L = 1/{parts}{what}"
            versus(job, plane(1000), [0.5, 0.5], RBF(1 / parts), model, likelihood, slower=slower)
    for n, target in ((820, {"slower": 5}), (5000, {"faster": 1})):
        job = f"{n:,} points on a line, and likelihood"
        versus(job, series(n), [2000], 160_000 * RBF(50), SMOOTH, True, **target)
    seasonal()


def from_file(data, options):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "data.csv"
        np.savetxt(path, np.column_stack(data), fmt="%.6f", delimiter=",")
        wall, memory = fresh(f"interpolate {path} {options}")
    row(f"{len(data[1]):,}", f"`{options}`", seconds(wall), f"{memory:.0f} MiB")


def sizes():
    head("rows", "`fekete-ref interpolate FILE` …", "time", "memory")
    for n in (10_000, 100_000):
        from_file(series(n), "--lengthscale 50 --variance 160000 --nugget 4 --at 2000")
    rough = "--kernel matern(nu=5/2,lengthscale=0.25) --nugget 1e-4 --at 0.5,0.5 --no-likelihood"
    for n in (1000, 2500, 5000):
        from_file(plane(n), rough)
    from_file(plane(1000), f"{rough} --digits 8")


def many_points():
    """It runs on the first release too."""
    data, at = plane(36), np.random.default_rng(1).random((40_000, 2))

    def job():
        fit = fr.interpolate(*data, eps=1, digits=16)
        return fit.std(at), fit(at)

    head("job", "time")
    row(
        "36 nodes without a nugget: mean and std at 40,000 points, 16 digits",
        seconds(timed(job)[0]),
    )
