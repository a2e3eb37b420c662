"""PyKrige: its rows in docs/conventions.md."""

import numpy
import pytest
from pykrige import OrdinaryKriging, UniversalKriging
from support.peers import NEW_POINTS, NODES, POINTS, VALUES, assert_convention, certified, floats

import fekete_ref as fr
from fekete_ref.functional import at

NUMBERS = {"psill": 2, "range": 6, "nugget": 0.5}
SIGNAL = "2*spherical(radius=6)"
KERNEL = f"{SIGNAL} + 0.5*delta()"


def pykrige(variogram, numbers, nodes=NODES, points=POINTS, kind=OrdinaryKriging, **options):
    """Its means and variances."""
    model = kind(*nodes.T, VALUES, variogram, numbers, **options)
    return numpy.array(model.execute("points", *points.T))


@pytest.mark.parametrize(
    ("variogram", "numbers", "right", "wrong"),
    [
        ("spherical", NUMBERS, SIGNAL, "1.5*spherical(radius=6)"),
        ("spherical", [2, 6, 0.5], "1.5*spherical(radius=6)", SIGNAL),
        ("spherical", {"sill": 2, "range": 6, "nugget": 0.5}, "1.5*spherical(radius=6)", SIGNAL),
        ("exponential", NUMBERS, "2*exponential(lengthscale=6/3)", "2*exponential(lengthscale=6)"),
        ("gaussian", NUMBERS, "2*gaussian(eps=7/(4*6))", "2*gaussian(eps=sqrt(3)/6)"),
        ("power", [2, 1.5, 0.5], "2*polyharmonic(k=1.5)", "1.5*polyharmonic(k=1.5)"),
        ("linear", [2, 0.5], "2*polyharmonic(k=1)", "1.5*polyharmonic(k=1)"),
    ],
    ids=["psill", "list", "sill", "exponential", "gaussian", "power", "linear"],
)
def test_variograms(variogram, numbers, right, wrong):
    assert_convention(
        pykrige(variogram, numbers),
        right=certified(kernel=f"{right} + 0.5*delta()", degree=0),
        wrong=certified(kernel=f"{wrong} + 0.5*delta()", degree=0),
    )


def test_the_nugget_is_signal():
    assert_convention(
        pykrige("spherical", NUMBERS),
        right=certified(kernel=KERNEL, degree=0),
        wrong=certified(kernel=SIGNAL, nugget=0.5, degree=0),
    )


def test_without_exact_values_the_nugget_is_noise_that_the_variance_includes():
    means, variances = certified(kernel=SIGNAL, nugget=0.5, degree=0)
    assert_convention(
        pykrige("spherical", NUMBERS, exact_values=False),
        right=[means, variances + 0.5],
        wrong=[means, variances],
    )


@pytest.mark.parametrize(
    "wrong", ["[6, 6/2], angle=-30", "[6, 6/2], angle=60", "[6, 12], angle=30"]
)
def test_anisotropy(wrong):
    def ours(shape):
        return certified(kernel=f"2*spherical(radius={shape}) + 0.5*delta()", degree=0)

    assert_convention(
        pykrige("spherical", NUMBERS, anisotropy_angle=30, anisotropy_scaling=2),
        right=ours("[6, 6/2], angle=30"),
        wrong=ours(wrong),
    )


@pytest.mark.parametrize("wrong", ["chord=180/pi", "sphere=6371", "sphere=180/pi, axes=[2, 1]"])
def test_geographic_distances_are_degrees_of_a_great_circle(wrong):
    # Longitudes stay within ±90, so that they can be misread as latitudes.
    nodes, points = (22 * (rows - [3.75, 3]) for rows in (NODES, POINTS))
    numbers = {**NUMBERS, "range": 150}

    def ours(distance):
        kernel = f"2*exponential(lengthscale=50, {distance}) + 0.5*delta()"
        return certified(nodes, at=points, kernel=kernel, degree=0)

    assert_convention(
        pykrige("exponential", numbers, nodes, points, coordinates_type="geographic"),
        right=ours("sphere=180/pi"),
        wrong=ours(wrong),
    )


def test_across_the_date_line_and_at_a_pole():
    nodes = NODES * [45, 28] - [170, 80]
    points = numpy.array([(180, 10), (-179, 10), (35, 90), (270, -60), nodes[0] + [360, 0]])
    numbers = {"psill": 2, "range": 150, "nugget": 0}
    model = {"nodes": nodes, "at": points, "variance": 2, "degree": 0}
    assert_convention(
        pykrige("spherical", numbers, nodes, points, coordinates_type="geographic"),
        right=certified(kernel="spherical(radius=150, sphere=180/pi)", **model),
        wrong=certified(kernel="spherical(radius=150)", **model),
    )


def test_regional_linear_drift():
    assert_convention(
        pykrige("spherical", NUMBERS, kind=UniversalKriging, drift_terms=["regional_linear"]),
        right=certified(kernel=KERNEL, degree=1),
        wrong=certified(kernel=KERNEL, trend=["x1", "x2"]),
    )


def test_its_multiplier_has_our_sign():
    # PyKrige does not return the solution of its system, so this solves its matrix again.
    point = NEW_POINTS[0]
    model = OrdinaryKriging(*NODES.T, VALUES, "spherical", NUMBERS)
    distances = numpy.linalg.norm(NODES - point, axis=1)
    variogram = model.variogram_function(model.variogram_model_parameters, distances)
    rule = fr.weights(NODES, at(point), kernel=KERNEL, degree=0)
    weights, multipliers = floats(rule.weights), floats(rule.multipliers)
    assert_convention(
        numpy.linalg.solve(model._get_kriging_matrix(len(NODES)), [*-variogram, 1]),
        right=[*weights, *multipliers],
        wrong=[*weights, *-multipliers],
    )
