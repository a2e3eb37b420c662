"""The allowances of functionals, against |left|ᵀ·sizes·|right| as docs/yardstick.md states it."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from flint import fmpq
from support.float_functionals import FUNCTIONS, Kernel, Solver, applied, at, monomials

import fekete_ref as fr
from fekete_ref.api.questions.targets import targets_of
from fekete_ref.api.results.interpolant import refiner_of
from fekete_ref.certified.error_analysis.true_answers import ModelAtPoints, TrueAnswers

ROBIN = "1000*d1-3*d2"
# They span [−1, 1]², so their own monomials are those that have sizes.
ROWS = [
    *(((-1, -1), "1"), ((1, 0.5), "1"), ((0.25, 1), "1"), ((-0.5, 0.5), "1"), ((0, 0), "1")),
    *(((0.5, -0.75), "d1"), ((0.75, 0), ROBIN), ((-0.25, -0.5), "d2")),
]
VALUES, X, TREND, PRIOR = [1, 3, -2, 0.5, 1, 2, 700, -1], (1.5, 0.25), "500*exp(x2)", "sin(x1)"


def of_sort(functionals, orders):
    return [[(1, x, k)] for each in functionals for _, x, k in each if k == orders]


def sizes(solver, target):
    """Of the matrix, and of the target's row."""
    kernel, nodes = solver.kernel, solver.nodes
    centres = [at(x) for x, _ in ROWS] if solver.unsymmetric else nodes

    def between(one, rows, centre):
        def size(a, b):
            ours, theirs = of_sort(rows, a), of_sort(centres, b)
            priors = (abs(kernel.entry(each[0], each[0])) for each in (ours, theirs))
            entries = (abs(kernel.entry(*pair)) for pair in product(ours, theirs))
            return max(np.sqrt(np.prod([*priors])), *entries)

        return sum(abs(f * g) * size(a, b) for (f, _, a), (g, _, b) in product(one, centre))

    def row(one, rows):
        return [between(one, rows, centre) for centre in centres]

    def tail(one, among):
        polynomial = largest(one, among, solver.tail[:3])
        return [*[polynomial] * 3, largest(one, among, solver.tail[3:])]

    top = np.array([row(one, nodes) + tail(one, nodes) for one in nodes])
    top[range(len(nodes)), range(len(nodes))] += abs(solver.nugget)
    below = np.pad(np.array([tail(one, centres) for one in centres]).T, ((0, 0), (0, 4)))
    return np.vstack([top, below]), np.array(row(target, [*nodes, target]) + tail(target, [target]))


def largest(one, among, functions):
    return sum(
        abs(f) * max(abs(applied(term, g)) for term in of_sort(among, k) for g in functions)
        for f, _, k in one
    )


def allowances(fit, operator, quantity):
    fitting, target = refiner_of(fit), targets_of([X], 2, operator=operator)[0]
    asked = ModelAtPoints(fitting.model, fitting.data, [(fmpq(3, 2), fmpq(1, 4))])
    asked = replace(asked, functionals=target, weighed=range(len(ROWS)))
    found = fitting.run(lambda solved: TrueAnswers(asked, solved).rounded_allowances(quantity))
    return [float(ball) * 2**53 for ball in found]


@pytest.mark.parametrize("operator", ["1", ROBIN])
@pytest.mark.parametrize(
    ("kernel", "options"),
    [
        (Kernel("gaussian", 1.5), {}),
        (Kernel("polyharmonic", 3), {"nugget": 0.25}),
        (Kernel("gaussian", 1.5), {"unsymmetric": True}),
        (Kernel("inverse_multiquadric", 2), {"nugget": -3, "indefinite": True}),
    ],
)
def test_the_formula(kernel, options, operator):
    nodes, target = [at(*row) for row in ROWS], at(X, operator)
    tail = [*monomials(1, (0, 0), 1), FUNCTIONS[TREND]]
    solver = Solver(kernel, nodes, tail, options.get("nugget", 0), "unsymmetric" in options)
    model = {"kernel": kernel.text, "degree": 1, "trend": TREND, "prior_mean": PRIOR} | options
    fit = fr.interpolate([fr.functional.at(*row) for row in ROWS], VALUES, **model)
    (matrix, right), rule = sizes(solver, target), abs(solver.rule(target))
    residual, inverse = rule @ matrix + right, np.linalg.inv(solver.matrix())
    found = allowances(fit, operator, "weight") + allowances(fit, operator, "multiplier")
    assert found == pytest.approx(residual @ abs(inverse) + rule, rel=1e-3)

    prior, count = FUNCTIONS[PRIOR], len(nodes)
    rest = [y - applied(node, prior) for y, node in zip(VALUES, nodes, strict=True)]
    shifts = rule[:count] @ [largest(one, nodes, [prior]) for one in nodes]
    shifts += largest(target, [target], [prior]) + abs(solver.mean(target, VALUES, prior))
    expected = residual @ abs(inverse[:, :count] @ rest) + shifts
    assert allowances(fit, operator, "mean") == pytest.approx([expected], rel=1e-3)


def test_a_prior_mean_that_cancels_the_values_is_rounded():
    """Nothing is left to fit. Far from the nodes, the mean and the prior mean are each rounded."""
    fit = fr.interpolate([(0, 0), (9, 9)], [64, 64], eps=9, prior_mean=64)
    assert allowances(fit, "1", "mean") == pytest.approx([128], rel=1e-3)
    fit = fr.interpolate([X, (9, 9)], [64, 64], eps=9, prior_mean=64)
    assert allowances(fit, "1", "mean") == pytest.approx([192], rel=1e-3)


def test_a_rounded_phase_counts_for_a_derivative():
    """Whole periods apart, the entries are the same, and only their phases are larger."""

    def allowance(periods):
        fit = fr.interpolate([(periods, 0)], [1], kernel="periodic(period=1, lengthscale=1)")
        return allowances(fit, "d1", "std")[0]

    assert allowance(1000) > 100 * allowance(1)
