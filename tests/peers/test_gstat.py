"""R's gstat: its rows in docs/conventions.md."""

import subprocess

import numpy
import pytest
from support.peers import (
    AGREEMENT,
    NEW_POINTS,
    NODES,
    POINTS,
    VALUES,
    assert_convention,
    certified,
    distance,
    floats,
)

import fekete_ref as fr
from fekete_ref.functional import at, average

VARIOGRAM = 'vgm(2, "Exp", 3, nugget = 0.5)'
SIGNAL = "2*exponential(lengthscale=3)"
KERNEL = f"{SIGNAL} + 0.5*delta()"
KERNEL_WITHOUT_X3 = "2*exponential(lengthscale=3, axes=[1, 2]) + 0.5*delta(axes=[1, 2])"


def with_drift(points):
    return numpy.column_stack([points, numpy.sin(points[:, 0] * points[:, 1] / 4)])


def frame(**columns):
    """An R data frame. R reads hexadecimal numbers without rounding."""
    vectors = (
        f"{name} = c({', '.join(float(number).hex() for number in column)})"
        for name, column in columns.items()
    )
    return f"data.frame({', '.join(vectors)})"


def places(rows):
    return dict(zip(["x", "y", "drift"], numpy.transpose(rows), strict=False))


def gstat(model, formula="z ~ 1", options="", prediction="", points=POINTS):
    """Its means and variances. `options` go to `gstat`, and `prediction` to `predict`."""
    script = f"""
        library(gstat)
        known <- {frame(**places(with_drift(NODES)), z=VALUES)}
        wanted <- {frame(**places(points))}
        fit <- gstat(formula = {formula}, locations = ~ x + y, data = known,
                     model = {model}, {options})
        found <- predict(fit, wanted, debug.level = 0, {prediction})
        cat(sprintf("%.17g", c(found$var1.pred, found$var1.var)))
    """
    done = subprocess.run(
        ["Rscript", "--vanilla", "-"], input=script, capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stderr
    return numpy.array(done.stdout.split(), dtype=float).reshape(2, -1)


@pytest.mark.parametrize(
    ("variogram", "right", "wrong"),
    [
        (VARIOGRAM, KERNEL, "1.5*exponential(lengthscale=3) + 0.5*delta()"),
        ('vgm(0.5, "Nug", 0)', "0.5*delta()", "0.25*delta()"),
        ('vgm(1, "Exp", 3)', "exponential(lengthscale=3)", "exponential(lengthscale=1)"),
        ('vgm(1, "Sph", 4)', "spherical(radius=4)", "spherical(radius=2)"),
        ('vgm(1, "Gau", 2)', "gaussian(eps=1/2)", "gaussian(lengthscale=2)"),
        (
            'vgm(1, "Mat", 2, kappa = 1.3)',
            "matern(nu=1.3, lengthscale=2*sqrt(2*1.3))",
            "matern(nu=1.3, lengthscale=2)",
        ),
        ('vgm(2, "Pow", 1.5)', "2*polyharmonic(k=1.5)", "polyharmonic(k=1.5)"),
        (
            'vgm(1, "Sph", 6, anis = c(30, 0.5))',
            "spherical(radius=[6, 6*0.5], angle=90 - 30)",
            "spherical(radius=[6, 6*0.5], angle=30)",
        ),
    ],
    ids=["partial sill", "Nug", "Exp", "Sph", "Gau", "Mat", "Pow", "anis"],
)
def test_ordinary_kriging(variogram, right, wrong):
    assert_convention(
        gstat(variogram),
        right=certified(kernel=right, degree=0),
        wrong=certified(kernel=wrong, degree=0),
    )


def test_the_nugget_is_signal():
    assert_convention(
        gstat(VARIOGRAM),
        right=certified(kernel=KERNEL, degree=0),
        wrong=certified(kernel=SIGNAL, nugget=0.5, degree=0),
    )


@pytest.mark.parametrize(
    ("model", "status"), [(["--kernel", KERNEL], 0), (["--kernel", SIGNAL, "--nugget", 0.5], 1)]
)
def test_validate_answers_judges_it_at_the_nodes_too(command, tmp_path, model, status):
    data, answers = tmp_path / "data.csv", tmp_path / "answers.csv"
    for path, header, columns in [
        (data, "x1,x2,y", [NODES, VALUES]),
        (answers, "x1,x2,mean,variance", [POINTS, *gstat(VARIOGRAM)]),
    ]:
        numpy.savetxt(path, numpy.column_stack(columns), delimiter=",", header=header, comments="")
    done = command("validate answers --degree 0", data, answers, *model)
    assert done.status == status, done.out + done.err


def test_measurement_error_is_noise():
    assert_convention(
        gstat('vgm(2, "Exp", 3, Err = 0.5)'),
        right=certified(kernel=SIGNAL, nugget=0.5, degree=0),
        wrong=certified(kernel=KERNEL, degree=0),
    )


def test_simple_kriging():
    assert_convention(
        gstat(VARIOGRAM, options="beta = 0.75"),
        right=certified(kernel=KERNEL, prior_mean=0.75),
        wrong=certified(kernel=KERNEL, degree=0),
    )


def test_universal_kriging():
    assert_convention(
        gstat(VARIOGRAM, "z ~ x + y"),
        right=certified(kernel=KERNEL, degree=1),
        wrong=certified(kernel=KERNEL, trend=["x1", "x2"]),
    )


def test_external_drift():
    model = {"nodes": with_drift(NODES), "at": with_drift(POINTS), "degree": 0, "trend": "x3"}
    assert_convention(
        gstat(VARIOGRAM, "z ~ drift", points=with_drift(POINTS)),
        right=certified(kernel=KERNEL_WITHOUT_X3, **model),
        wrong=certified(kernel=KERNEL, **model),
    )


def test_the_trend_is_that_of_generalised_least_squares():
    def coefficients(kernel):
        fit = fr.interpolate(NODES, VALUES, kernel=kernel, degree=1)
        return floats(entry["value"] for entry in fit.trend_coefficients)

    corners = [(0, 0), (1, 0), (0, 1)]
    (origin, east, north), _ = gstat(
        VARIOGRAM, "z ~ x + y", prediction="BLUE = TRUE", points=corners
    )
    assert_convention(
        [origin, east - origin, north - origin],
        right=coefficients(KERNEL),
        wrong=coefficients("delta()"),  # Ordinary least squares.
    )


def test_the_multiplier_is_subtracted_in_the_variance():
    point = NEW_POINTS[0]
    rule = fr.weights(NODES, at(point), kernel=KERNEL, degree=0)
    covariances = 2 * numpy.exp(-numpy.linalg.norm(NODES - point, axis=1) / 3)
    weights, (multiplier,) = floats(rule.weights), floats(rule.multipliers)
    mean, rest = weights @ VALUES, 2.5 - weights @ covariances
    assert_convention(
        gstat(VARIOGRAM, points=[point])[:, 0],
        right=[mean, rest - multiplier],
        wrong=[mean, rest + multiplier],
    )


# The midpoints of 4 by 4 cells of a block that is 2 wide and 1 high, from its centre.
QUARTERS = numpy.array([-3, -1, 1, 3]) / 8
MIDPOINTS = numpy.array([(2 * u, v) for u in QUARTERS for v in QUARTERS])
BLOCK = f"block = {frame(**places(MIDPOINTS))}"
AVERAGES = [average(centre + MIDPOINTS) for centre in NEW_POINTS]


def gauss_legendre(centre, rounded=float):
    rule = list(zip(*numpy.polynomial.legendre.leggauss(4), strict=True))
    first, *others = (
        at(centre + numpy.array([u, v / 2])) * float(rounded(p * q / 4))
        for u, p in rule
        for v, q in rule
    )
    return sum(others, first)


@pytest.mark.parametrize(("formula", "degree"), [("z ~ 1", 0), ("z ~ x + y", 1)])
def test_a_block_has_no_nugget_effect(formula, degree):
    assert_convention(
        gstat(VARIOGRAM, formula, prediction=BLOCK, points=NEW_POINTS),
        right=certified(at=AVERAGES, kernel=SIGNAL, nugget=0.5, degree=degree),
        wrong=certified(at=AVERAGES, kernel=KERNEL, degree=degree),
    )


def test_a_rectangular_block_is_a_gauss_legendre_rule():
    model = {"kernel": SIGNAL, "nugget": 0.5, "degree": 0}
    assert_convention(
        gstat(VARIOGRAM, prediction="block = c(2, 1)", points=NEW_POINTS),
        right=certified(at=[gauss_legendre(centre) for centre in NEW_POINTS], **model),
        wrong=certified(at=AVERAGES, **model),
        agreement=1e-7,  # The next test shows why.
    )


def test_the_weights_of_a_block_are_binary32():
    # Only for the mean of simple kriging are the rounded weights just another functional.
    def means(rounded):
        blocks = [gauss_legendre(centre, rounded) for centre in NEW_POINTS]
        return certified(at=blocks, kernel=SIGNAL, nugget=0.5)[0]

    theirs, _ = gstat(
        VARIOGRAM, options="beta = 0", prediction="block = c(2, 1)", points=NEW_POINTS
    )
    assert distance(theirs, means(numpy.float32)) < AGREEMENT
    assert distance(theirs, means(float)) > AGREEMENT


def test_a_regressor_is_not_averaged_over_a_block():
    def with_square(points):
        return numpy.column_stack([points, points[:, 0] ** 2])

    offsets = numpy.column_stack([MIDPOINTS, numpy.zeros(len(MIDPOINTS))])
    blocks = [average(centre + offsets) for centre in with_square(NEW_POINTS)]
    model = {"kernel": "2*exponential(lengthscale=3, axes=[1, 2])", "nugget": 0.5, "degree": 0}
    assert_convention(
        gstat(VARIOGRAM, "z ~ I(x^2)", prediction=BLOCK, points=NEW_POINTS),
        right=certified(with_square(NODES), at=blocks, trend="x3", **model),
        wrong=certified(at=AVERAGES, trend="x1^2", **model),
    )
