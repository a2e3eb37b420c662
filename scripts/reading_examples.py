"""One small, fixed example of each kind of answer, for reading_list.py to trace."""

from collections.abc import Callable
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import fekete_ref as fr
from fekete_ref.cli.main import run

SITES = [(0, 0), (1, 0), (0, 1), ("0.75", "0.5"), ("0.25", "0.625")]
VALUES = [1, 2, -1, "0.5", 3]
AT = ("0.5", "0.5")


def points() -> object:
    return fr.points(6, eps=1)


def mean() -> object:
    return fr.interpolate(SITES, VALUES, lengthscale=1).mean(AT)


def std() -> object:
    return fr.interpolate(SITES, VALUES, lengthscale=1).std(AT)


def log_likelihood() -> object:
    return fr.interpolate(SITES, VALUES, lengthscale=1, nugget="0.01").log_likelihood


def gradient() -> object:
    return fr.interpolate(SITES, VALUES, lengthscale=1, nugget="0.01").gradient


def mean_with_tail() -> object:
    return fr.interpolate(SITES, VALUES, kernel="polyharmonic(k=2)", degree=1).mean(AT)


def mean_on_grid() -> object:
    grid = [(x, y) for x in range(3) for y in range(2)]
    return fr.interpolate(grid, [1, 2, -1, 0, 3, 1], lengthscale=1).mean(AT)


def mean_by_residuals() -> object:
    nodes, values = [Fraction(k, 64) for k in range(64)], [k % 7 for k in range(64)]
    kernel = "matern(nu=3/2, lengthscale=1)"
    return fr.interpolate(nodes, values, kernel=kernel, nugget=1, digits=10).mean("0.3")


def mean_by_low_rank() -> object:
    nodes, values = [Fraction(k, 300) for k in range(300)], [k % 7 for k in range(300)]
    return fr.interpolate(nodes, values, lengthscale=4, nugget=1, digits=10).mean("0.3")


def power_on_line() -> object:
    return fr.power_maximum(fr.points(20, eps=1, digits=10))


def power_in_box() -> object:
    return fr.power_maximum(SITES, kernel="gaussian(eps=1)", interval=(0, 1), digits=6)


def lebesgue_constant() -> object:
    return fr.lebesgue_constant(fr.points(6, eps=1, digits=10), kind="kernel")


def error() -> object:
    return fr.error_maximum(fr.points(6, eps=1, digits=10), function="exp(x)")


def greedy_nodes() -> object:
    return fr.points(5, eps=1, family="greedy", candidates=50)


def gap() -> object:
    return fr.power_maximum(fr.points(4, eps=1, digits=10), gap=True)


def audit() -> object:
    # From files, since a library's answers would differ between machines.
    Path("data.csv").write_text("x,y\n0,1\n1,3\n2,2\n")
    Path("answers.csv").write_text("x,mean\n0.5,2.2156326394947126\n")
    options = ["--lengthscale", "1", "--nugget", "1e-6"]
    if status := run(["validate", "answers", "data.csv", "answers.csv", *options]):
        raise SystemExit(f"the audit ended with status {status}")
    return "passed"


def proof() -> object:
    if not (found := fr.prove("sin(x) <= x", "x in [0, 1]")):
        raise SystemExit(str(found))
    return found


class Example(NamedTuple):
    """`route` is a word in the path of a file that it must run, or it shows another route."""

    answer: str
    compute: Callable[[], object]
    route: str = ""


EXAMPLES = {
    "points": Example("the approximate Fekete points", points),
    "mean": Example("a mean", mean, "dense"),
    "std": Example("a standard deviation", std, "dense"),
    "likelihood": Example("a log likelihood", log_likelihood, "dense"),
    "gradient": Example("the gradient of a log likelihood", gradient, "dense"),
    "mean-tail": Example("a mean with a tail", mean_with_tail, "reduction"),
    "mean-tensor": Example("a mean on the tensor route", mean_on_grid, "tensor"),
    "mean-residual": Example("a mean on the residual route", mean_by_residuals, "residual"),
    "mean-low-rank": Example("a mean on the low-rank route", mean_by_low_rank, "low_rank"),
    "power": Example("sup P on a line, with its points", power_on_line, "deflated"),
    "power-box": Example("sup P in a box", power_in_box),
    "lebesgue": Example("a Lebesgue constant, with its points", lebesgue_constant),
    "error": Example("the largest error for a formula, with its points", error),
    "greedy": Example("P-greedy nodes", greedy_nodes),
    "gap": Example("the gap to the best nodes", gap),
    "audit": Example("the verdict of an audit", audit),
    "proof": Example("a proof of an inequality", proof),
}
