"""`validate answers` passes a sound solver of any functionals, and fails one with a fault."""

import json
import math
from dataclasses import dataclass, replace

import numpy as np
import pytest
from support.float_functionals import FUNCTIONS, Kernel, Solver, at, average, monomials
from support.soak import cases

# Past this condition number a first-order allowance means nothing; below the other, faults show.
SINGULAR, WELL_CONDITIONED = 1e15, 1e6
FIRST_ORDER = ["d1", "d2", "1000*d1-3*d2"]
SECOND_ORDER = ["laplacian", "d1*d2", "laplacian+cos(x1)*d2-3"]


@dataclass(frozen=True)
class Problem:
    kernel: Kernel
    rows: list  # Each is a point and an operator.
    points: list  # Those of the target, which is their average if there are several.
    operator: str = "1"
    degree: int = -1
    trends: tuple = ()
    nugget: float = 0.0
    unsymmetric: bool = False
    indefinite: bool = False
    has_std: bool = True

    @property
    def target(self):
        return average(self.points) if self.points[1:] else at(self.points[0], self.operator)

    def solver(self, centred=True):
        sites = np.array([x for x, _ in self.rows])
        frame = (sites.mean(axis=0), np.ptp(sites) / 2) if centred else ((0, 0), 1)
        tail = [*monomials(self.degree, *frame), *map(FUNCTIONS.get, self.trends)]
        nodes = [at(*row) for row in self.rows]
        return Solver(self.kernel, nodes, tail, self.nugget, self.unsymmetric)

    @property
    def options(self):
        return [
            *("--kernel", self.kernel.text, f"--degree={self.degree}", f"--nugget={self.nugget}"),
            *(f"--trend={trend}" for trend in self.trends),
            *(f"--at={x!r},{y!r}" for x, y in self.points),
            "--average" if self.points[1:] else f"--operator={self.operator}",
            *["--unsymmetric"] * self.unsymmetric,
            *["--indefinite"] * self.indefinite,
        ]


def scattered(rng, count, size=1.0):
    return [(rng.uniform(-size, size), rng.uniform(-size, size)) for _ in range(count)]


def smooth_kernel(rng, size=1.0):
    eps = 10 ** rng.uniform(-0.9, 0.5) / size
    return Kernel(rng.choice(["gaussian", "inverse_multiquadric"]), eps)


def stencil(rng):
    size, power = 10 ** rng.uniform(-3, 1), rng.choice([None, 3, 5])
    rows = [(x, "1") for x in [(0.0, 0.0), *scattered(rng, rng.randint(7, 18), size)]]
    kernel = Kernel("polyharmonic", power) if power else smooth_kernel(rng, size)
    degree, operator = 2 if power else rng.randint(-1, 1), rng.choice(FIRST_ORDER + SECOND_ORDER)
    has_std = power != 3 or operator in FIRST_ORDER
    return Problem(kernel, rows, [(0.0, 0.0)], operator, degree, has_std=has_std)


def gradient_data(rng):
    size, is_rough = 10 ** rng.uniform(-2, 2), rng.random() < 0.3
    points = scattered(rng, rng.randint(3, 6), size)
    rows = [(x, operator) for x in points for operator in ("1", "d1", "d2")]
    kernel = Kernel("polyharmonic", 3) if is_rough else smooth_kernel(rng, size)
    degree, operator = 1 if is_rough else rng.randint(-1, 1), rng.choice(["1", *FIRST_ORDER])
    nugget = rng.choice([0.0, 1e-8, 1e-3])
    return Problem(kernel, rows, scattered(rng, 1, size), operator, degree, nugget=nugget)


def kriging(rng):
    kernel = rng.choice([Kernel("kriging", 10 ** rng.uniform(-0.5, 2)), smooth_kernel(rng)])
    # With barely more nodes than the tail has functions, LU is not always sound.
    sites = scattered(rng, rng.randint(10, 16))
    points = rng.choice([sites[:1], scattered(rng, 1), scattered(rng, 4, 0.3)])
    trends = tuple(rng.sample(list(FUNCTIONS), rng.randint(0, 2)))
    problem = Problem(kernel, [(x, "1") for x in sites], points, "1", rng.randint(-1, 1), trends)
    if rng.random() < 0.25:
        return replace(problem, nugget=-0.7, indefinite=True, has_std=False)
    return problem


def collocation(rng):
    angles = [rng.uniform(0, 2 * math.pi) for _ in range(rng.randint(5, 8))]
    operator, unsymmetric = rng.choice(SECOND_ORDER[::2]), rng.random() < 0.5
    rows = [((math.cos(t), math.sin(t)), "1") for t in angles]
    rows += [(x, operator) for x in scattered(rng, rng.randint(3, 8), 0.7)]
    asked = scattered(rng, 1, 0.7), rng.choice(["1", "d1"]), rng.randint(-1, 1)
    return Problem(
        smooth_kernel(rng), rows, *asked, unsymmetric=unsymmetric, has_std=not unsymmetric
    )


KINDS = [stencil, gradient_data, kriging, collocation]


def values_of(problem):
    """Those of a function that no tail holds."""
    bump = Kernel("inverse_multiquadric", 1 / np.ptp([x for x, _ in problem.rows]))
    return [float(bump.entry(at(*row), at((0.0, 0.0)))) for row in problem.rows]


@pytest.fixture
def judged(command, tmp_path):
    """The report on some columns of answers."""

    def judge(problem, columns, *options):
        pairs = zip(problem.rows, values_of(problem), strict=True)
        data = [f"{x!r},{y!r},{operator},{value!r}" for ((x, y), operator), value in pairs]
        answers = [
            ",".join(map(repr, map(float, row))) for row in zip(*columns.values(), strict=True)
        ]
        (tmp_path / "data.csv").write_text("\n".join(["x1,x2,op,value", *data]))
        (tmp_path / "answers.csv").write_text("\n".join([",".join(columns), *answers]))
        done = command(
            "validate answers --format json --operator-column op",
            *(tmp_path / "data.csv", tmp_path / "answers.csv", *problem.options, *options),
        )
        assert done.status in (0, 1), (done.err, problem)
        return json.loads(done.out)

    return judge


def worst(report):
    return max(row["excess"] for row in report["results"])


@pytest.mark.parametrize("kind", KINDS)
@cases(4, 300, {"checked": 0.5})
def test_a_sound_solver_passes(rng, kind, judged):
    problem, prior = kind(rng), rng.choice([None, "sin(x1)"])
    solver, target = problem.solver(), problem.target
    if np.linalg.cond(solver.matrix()) > SINGULAR:
        return "singular"
    columns = {
        "mean": [solver.mean(target, values_of(problem), *[FUNCTIONS.get(prior)] * bool(prior))]
    }
    columns |= {"variance": [solver.variance(target)]} if problem.has_std else {}
    means = judged(problem, columns, *["--prior-mean", prior] * bool(prior))
    assert means["passed"], (worst(means), means["quantities"], problem)
    # Multipliers are those of the monomials in the user's own coordinates.
    weights = judged(problem, {"weight": problem.solver(centred=False).rule(target)})
    assert weights["passed"], (worst(weights), weights["quantities"], problem)
    return None


@pytest.mark.parametrize("kind", KINDS)
@cases(3, 200)
def test_a_solver_with_a_fault_fails(rng, kind, judged):
    problem = kind(rng)
    while (
        np.linalg.cond(problem.solver().matrix()) > WELL_CONDITIONED
        or (problem.points[0], problem.operator) in problem.rows  # No fault changes that answer.
    ):
        problem = kind(rng)
    sound, kernel, target = problem.solver(), problem.kernel, problem.target
    faults = [{"jitter": 1e-9}, {"kernel": replace(kernel, number=kernel.number * 1.0001)}]
    if kind is gradient_data:
        faults.append({"sign": 1})
    faulty = replace(sound, **rng.choice(faults))
    weights = judged(problem, {"weight": faulty.rule(target)[: len(problem.rows)]})
    assert not weights["passed"], (worst(weights), faulty)
    means = judged(problem, {"mean": [faulty.mean(target, values_of(problem))]})
    assert not means["passed"], (worst(means), faulty)


@cases(4, 300, {"checked": 0.5})
def test_a_sound_quadrature_rule_passes(rng, command, tmp_path):
    nodes = np.array([rng.uniform(-1, 1) for _ in range(rng.randint(2, 9))])
    eps, low, high = 10 ** rng.uniform(-0.3, 1), rng.uniform(-2, -0.5), rng.uniform(0.5, 2)
    gram = np.exp(-((eps * np.subtract.outer(nodes, nodes)) ** 2))
    if np.linalg.cond(gram) > SINGULAR:
        return "singular"
    rises = [math.erf(eps * (high - x)) - math.erf(eps * (low - x)) for x in nodes]
    weights = np.linalg.solve(gram, np.array(rises) * math.sqrt(math.pi) / (2 * eps))
    for name, column in (("x", nodes), ("weight", weights)):
        (tmp_path / name).write_text("\n".join([name, *map(repr, column.tolist())]))
    done = command(
        f"validate answers --eps {eps!r} --integral {low!r} {high!r}",
        *(tmp_path / "x", tmp_path / "weight"),
    )
    assert done.status == 0, done.out + done.err
    return None
