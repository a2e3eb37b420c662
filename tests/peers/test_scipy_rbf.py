"""SciPy's legacy `Rbf`: its rows in docs/conventions.md."""

import numpy
import pytest
from scipy.interpolate import Rbf
from support.peers import NODES, POINTS, VALUES, assert_convention, floats

import fekete_ref as fr

# Each function with epsilon=2: our kernel, and the sign by which the two differ.
FUNCTIONS = {
    "gaussian": ("gaussian(eps=1/2)", 1),
    "inverse": ("inverse_multiquadric(eps=1/2)", 1),
    "multiquadric": ("multiquadric(eps=1/2)", -1),
    "linear": ("polyharmonic(k=1)", -1),
    "thin_plate": ("polyharmonic(k=2)", 1),
    "cubic": ("polyharmonic(k=3)", 1),
    "quintic": ("polyharmonic(k=5)", -1),
}


def rbf(**options):
    return Rbf(*NODES.T, VALUES, **options)


def fit(kernel, degree=-1, nugget=0):
    return fr.interpolate(
        NODES, VALUES, kernel=kernel, degree=degree, nugget=nugget, indefinite=True, digits=16
    )


def means(kernel, **model):
    return floats(fit(kernel, **model).mean(POINTS))


@pytest.mark.parametrize("function", FUNCTIONS)
def test_there_is_no_tail(function):
    kernel, _ = FUNCTIONS[function]
    assert_convention(
        rbf(function=function, epsilon=2)(*POINTS.T),
        right=means(kernel),
        wrong=means(kernel, degree=1),
    )


@pytest.mark.parametrize("function", ["gaussian", "inverse", "multiquadric"])
def test_epsilon_is_a_length(function):
    kernel, _ = FUNCTIONS[function]
    assert_convention(
        rbf(function=function, epsilon=2)(*POINTS.T),
        right=means(kernel),
        wrong=means(kernel.replace("1/2", "2")),
    )


def test_the_defaults():
    spacing = numpy.sqrt(numpy.ptp(NODES, axis=0).prod() / len(NODES))
    assert_convention(
        rbf()(*POINTS.T),
        right=means(f"multiquadric(eps=1/{spacing})"),
        wrong=means("multiquadric(eps=1)"),
    )


@pytest.mark.parametrize("function", FUNCTIONS)
def test_smooth_is_subtracted_from_the_diagonal(function):
    kernel, sign = FUNCTIONS[function]
    assert_convention(
        rbf(function=function, epsilon=2, smooth=0.75)(*POINTS.T),
        right=means(kernel, nugget=-sign * 0.75),
        wrong=means(kernel, nugget=sign * 0.75),
    )


@pytest.mark.parametrize("function", FUNCTIONS)
def test_the_sign_of_the_coefficients(function):
    kernel, sign = FUNCTIONS[function]
    coefficients = floats(fit(kernel).coefficients)
    assert_convention(
        rbf(function=function, epsilon=2).nodes,
        right=sign * coefficients,
        wrong=-sign * coefficients,
    )
