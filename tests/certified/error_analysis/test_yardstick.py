"""Both yardsticks against their definitions, by finite differences in plain mpmath."""

from itertools import product

import mpmath
import pytest
from flint import fmpq
from mpmath import mpf

import fekete_ref as fr
from fekete_ref.api.results.interpolant import refiner_of
from fekete_ref.certified.error_analysis.true_answers import ModelAtPoints, TrueAnswers

NODES, VALUES, AT = [10, 10.5, 11.75, 13], [3, 1.5, 2.25, 6], [11, 15.5]
QUANTITIES = ("mean", "std", "covariance", "log_likelihood", "gradient")
STEP, ROUNDOFF = 2.0**-100, 2.0**-53
# The kernel as an expression and as a function of x, y and its numbers, with the variance last.
KERNELS = {
    "gaussian(lengthscale=1.25)": (
        lambda x, y, s, v: v * mpmath.exp(-((x - y) ** 2) / (2 * s * s)),
        [1.25],
    ),
    "polyharmonic(k=3)": (lambda x, y, v: v * abs(x - y) ** 3, []),
    "dot(offset=2)": (lambda x, y, c, v: v * (c + x * y), [2]),
    "periodic(period=0.875, lengthscale=2)": (
        lambda x, y, p, s, v: v * mpmath.exp(-2 * (mpmath.sinpi((x - y) / p) / s) ** 2),
        [0.875, 2],
    ),
}
MODELS = [
    ("gaussian(lengthscale=1.25)", 1, [0.25, 0.5, 0.125, 2], True),
    ("polyharmonic(k=3)", 1, [0] * 4, False),
    ("dot(offset=2)", -1, [0.5] * 4, False),
    ("periodic(period=0.875, lengthscale=2)", -1, [0.125] * 4, True),
]


class Textbook:
    """Every quantity from the entries of the bordered system, and those from the inputs."""

    def __init__(self, kernel, degree, nuggets, normalize):
        (self.kernel, numbers), self.m, self.normalize = KERNELS[kernel], degree + 1, normalize
        noise = [nuggets[0]] if len(set(nuggets)) == 1 else nuggets
        given = {"x": NODES, "y": VALUES, "numbers": [*numbers, 1.5], "noise": noise}
        self.inputs = {(key, k): mpf(t) for key, row in given.items() for k, t in enumerate(row)}

    def entries(self, inputs):
        x, y, numbers, noise = (
            [t for (key, _), t in inputs.items() if key == name]
            for name in ("x", "y", "numbers", "noise")
        )
        places, noise = [*x, *map(mpf, AT)], noise * (4 // len(noise))
        centre = sum(y) / 4 if self.normalize else 0
        found = {("centre",): centre}
        found["spread",] = sum((t - centre) ** 2 for t in y) / 4 if self.normalize else 1
        for (i, s), (j, t) in product(enumerate(places), repeat=2):
            found["K", i, j] = self.kernel(s, t, *numbers)
            for k in range(len(numbers) * (max(i, j) < 4)):
                sides = (
                    [p * (1 + h * (a == k)) for a, p in enumerate(numbers)]
                    for h in (mpf(STEP), -mpf(STEP))
                )
                high, low = (self.kernel(s, t, *side) for side in sides)
                found["D", k, i, j] = (high - low) / (2 * STEP)
        for (i, s), k in product(enumerate(places), range(self.m)):
            found["P", i, k] = found["Pt", i, k] = ((s - 11.5) / 1.5) ** k
        for i in range(4):
            found["y", i], found["noise", i] = y[i] - centre, noise[i]
            for j in range(4 * any(noise)):
                found["D", len(numbers), i, j] = noise[i] * (i == j)
        return found

    def answers(self, e):
        """A flat list: 2 means, 4 covariances, the likelihood, and its gradient."""
        m, spread, nodes = self.m, e["spread",], range(4)
        system = mpmath.matrix(
            [
                [e["K", i, j] + e["noise", i] * (i == j) for j in nodes]
                + [e["P", i, k] for k in range(m)]
                for i in nodes
            ]
            + [[e["Pt", j, k] for j in nodes] + [0] * m for k in range(m)]
        )
        inverse, y = system**-1, [e["y", i] for i in nodes] + [0] * m
        weights, left = inverse * mpmath.matrix(y), inverse.T * mpmath.matrix(y)
        rows = [[e["K", a, j] for j in nodes] + [e["P", a, k] for k in range(m)] for a in (4, 5)]
        solved = [
            inverse
            * mpmath.matrix([e["K", j, b] for j in nodes] + [e["Pt", b, k] for k in range(m)])
            for b in (4, 5)
        ]
        volume = mpmath.det(system[4:, :4] * system[:4, 4:]) if m else 1
        self.log_det = mpmath.log(abs(mpmath.det(system)) / volume)
        misfit = mpmath.fdot(y, weights) / spread
        self.terms = {
            (i, j): (abs(weights[i] * weights[j]) / spread + abs(inverse[i, j])) / 2
            for i in nodes
            for j in nodes
        }
        return [
            *(e["centre",] + mpmath.fdot(row, weights) for row in rows),
            *(
                (e["K", 4 + a, 4 + b] - mpmath.fdot(rows[a], solved[b])) * spread
                for a in (0, 1)
                for b in (0, 1)
            ),
            -(misfit + self.log_det + (4 - m) * mpmath.log(2 * mpmath.pi)) / 2,
            *(
                sum(
                    (left[i] * weights[j] / spread - inverse[j, i]) * e["D", k, i, j]
                    for i, j in self.terms
                )
                / 2
                for k in sorted({key[1] for key in e if key[0] == "D"})
            ),
        ]


def slopes(function, given, *keys):
    """The derivatives of a list, when the entries at all of these keys move together."""
    moved = function(given | {key: given[key] + STEP for key in keys})
    return [(new - old) / STEP for new, old in zip(moved, function.true, strict=True)]


def flat(by_quantity):
    return [float(x) for name in QUANTITIES if name != "std" for x in by_quantity[name]]


@pytest.fixture(scope="module", params=MODELS, ids=lambda model: model[0].partition("(")[0])
def both(request):
    kernel, degree, nuggets, normalize = request.param
    options = {"variance": 1.5, "degree": degree, "nugget": nuggets, "normalize": normalize}
    refiner = refiner_of(fr.interpolate(NODES, VALUES, kernel=kernel, **options))

    def ours(fit):
        solved = TrueAnswers(
            ModelAtPoints(
                refiner.model,
                refiner.data,
                [(fmpq(*t.as_integer_ratio()),) for t in map(float, AT)],
            ),
            fit,
        )
        values = {name: solved.values(name) for name in QUANTITIES}
        allowances = {name: solved.allowances(name) for name in QUANTITIES}
        return (
            values,
            allowances,
            {n: [solved.sensitivity(n, k) for k in range(len(v))] for n, v in values.items()},
        )

    with mpmath.workprec(340):
        yield Textbook(*request.param), *refiner.run(ours)


def test_values_and_sensitivities(both):
    book, values, _, sensitivities = both

    def answers(inputs):
        return book.answers(book.entries(inputs))

    answers.true = answers(book.inputs)
    assert flat(values) == pytest.approx(list(map(float, answers.true)), rel=1e-13, abs=0)
    moves = [
        [abs(p * s) for s in slopes(answers, book.inputs, key)]
        for key, p in book.inputs.items()
        if p
    ]
    expected = [float(sum(column)) * ROUNDOFF for column in zip(*moves, strict=True)]
    assert flat(sensitivities) == pytest.approx(expected, rel=1e-9, abs=0)
    of_std = expected[2] / (2 * float(values["std"][0]))
    assert float(sensitivities["std"][0]) == pytest.approx(of_std, rel=1e-9, abs=0)


def test_allowances(both):
    book, _, allowances, _ = both
    e = book.entries(book.inputs)

    def answers(entries):
        return book.answers(entries)

    true = answers.true = answers(e)
    log_det, terms, nodes = book.log_det, book.terms, range(4)

    def size(*points):
        """The largest value of the kernel among the nodes, and between those and each point."""
        if len(KERNELS["periodic(period=0.875, lengthscale=2)"][1]) + 1 == sum(
            k[0] == "numbers" for k in book.inputs
        ):
            places = [*NODES, *(AT[a - 4] for a in points)]
            return 1.5 * (1 + 4 * (max(places) - min(places)) / (0.875 * 2))
        return max(
            abs(e["K", i, j])
            for i in (*nodes, *points)
            for j in (*nodes, *points)
            if min(i, j) < 4 or i == j
        )

    expected = [abs(value) for value in true[:6]] + [0] * len(true[6:])

    def add(unit, keys, where=slice(None)):
        for k, slope in list(enumerate(slopes(answers, e, *keys)))[where]:
            expected[k] += unit * abs(slope)

    for i, j in product(range(6), repeat=2):
        unit = size(*(a for a in (i, j) if a >= 4))
        add(max(unit, abs(e["K", i, j])), [("K", i, j)])
    for i, k in product(range(6), range(book.m)):
        unit = max(1, *(abs(e["P", i, power]) for power in range(book.m)))
        add(unit, [("P", i, k)], slice(6))
        add(unit, [("Pt", i, k)], slice(6))
        add(unit, [("P", i, k), ("Pt", i, k)], slice(6, None))
    add(abs(e["centre",]), [("centre",)])
    for i in nodes:
        add(e["noise", i], [("noise", i)])
        add(abs(e["centre",]), [("y", i)])
        add(abs(e["y", i]), [("y", i)], slice(6, None))
    entry = size() + max(e["noise", i] for i in nodes)
    expected[6] += (
        abs(log_det) + 8 * mpmath.log(max(entry, 1)) + 4 * mpmath.log(2 * mpmath.pi)
    ) / 2
    for k in range(len(true) - 7):
        if k < sum(key[0] == "numbers" for key in book.inputs):
            expected[7 + k] += max(abs(e["D", k, i, j]) for i, j in terms) * sum(terms.values())
        else:
            expected[7 + k] += sum(terms[i, i] * e["noise", i] for i in nodes)
    assert flat(allowances) == pytest.approx(
        [float(x) * ROUNDOFF for x in expected], rel=1e-9, abs=0
    )
    assert [float(a) for a in allowances["std"]] == pytest.approx(
        flat(allowances)[2:6:3], rel=1e-9, abs=0
    )
