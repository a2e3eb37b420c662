"""Writes docs/scoreboard.md and its picture, from both suites and every built-in adapter.

It runs each reproduction, and exits 1 if a failure has none, or a reproduction has no failure.
"""

import platform
import re
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from importlib.metadata import version
from pathlib import Path
from unittest.mock import patch

import numpy

from fekete_ref import validate
from fekete_ref.certified.error_analysis.verdict import SOUND_SOLVER
from fekete_ref.io.plots import figure
from fekete_ref.tabulation.case_records import MODEL_QUANTITIES
from fekete_ref.validate.libraries.known import LIBRARIES
from fekete_ref.validate.library import score_library

ROOT = Path(__file__).parents[1]
SUITES = ("regression", "rbf")
SMALLEST_DRAWN = 1e-3
# A cure must make an error so many times smaller, unless the value then passes.
CURED = 10


def centred(case):
    """The same case with its first node at the origin, if it is far off and the move is exact."""
    origin = [Fraction(t) for t in case.nodes[0]]
    moved = {
        key: [[Fraction(t) - o for t, o in zip(x, origin, strict=True)] for x in points]
        for key, points in (("nodes", case.nodes), ("at", case.at))
    }
    is_exact = all(t == float(t) for points in moved.values() for x in points for t in x)
    is_far = case.nodes.min() > 1
    return replace(case, _inputs={**case._inputs, **moved}) if is_far and is_exact else case


def cured_by_centring(name, failures):
    """The failures that go away, or nearly, when the library is run on centred coordinates."""
    after = {}
    for case in {score.reference.case for score in failures}:
        report = score_library(name, [centred(case)], (), SOUND_SOLVER)
        after |= {(case, score.reference.id): score for score in report.scores}
    pairs = ((score, after[score.reference.case, score.reference.id]) for score in failures)
    return [old for old, new in pairs if new.passed or CURED * new.excess < old.excess]


class Uninverted:
    """It stands in for the inverse of a matrix: `numpy.dot` with it solves a system."""

    def __init__(self, matrix):
        self.matrix = matrix

    def __array_function__(self, function, _types, arguments, _keywords):
        if function is not numpy.dot or arguments[0] is not self:
            return NotImplemented
        return numpy.linalg.solve(self.matrix, arguments[1])


def kriged(inverse, right_sides, values):
    """What GSTools computes from its inverse, in compiled code that takes only arrays."""
    weights = numpy.dot(inverse, right_sides)
    return values @ weights, (right_sides * weights).sum(axis=0)


def cured_by_solving(name, failures):
    """As `cured_by_centring`, when the library also solves where it would use its inverse."""
    with (
        patch("scipy.linalg.inv", Uninverted),
        patch("gstools.krige.base._calc_field_krige_and_variance", kriged),
    ):
        return cured_by_centring(name, failures)


def with_ids(pattern):
    return lambda _name, failures: [s for s in failures if re.search(pattern, s.reference.id)]


@dataclass(frozen=True)
class Finding:
    """A cause of the failures that `explained` picks. `script` starts with the adapter's name."""

    script: str
    explained: Callable
    title: str
    text: str


FINDINGS = (
    Finding(
        "scipy_far_coordinates",
        cured_by_centring,
        "coordinates far from the origin",
        "`RBFInterpolator` multiplies the coordinates by `epsilon` before it subtracts them. "
        "Centring the coordinates avoids the loss. Both lines should be equal.",
    ),
    Finding(
        "sklearn_far_coordinates",
        cured_by_centring,
        "coordinates far from the origin",
        "`RBF` and `Matern` divide the coordinates by the length scale before they subtract them. "
        "Centring the coordinates avoids the loss. Both lines should be equal.",
    ),
    Finding(
        "sklearn_matern_gradient",
        with_ids(r"^matern1-.*/gradient/1"),
        "the gradient of a Matérn kernel without a closed form",
        "For ν other than ½, 3/2, 5/2 and ∞, the kernel's gradient is a finite difference with the "
        "step 1e-10. That is ample for an optimiser. The second line is the exact derivative.",
    ),
    Finding(
        "gpy_far_coordinates",
        cured_by_centring,
        "a width for each axis, far from the origin",
        "With `ARD=True` the coordinates are divided by the length scales before they are "
        "subtracted. Centring the coordinates avoids the loss. Both lines should be equal.",
    ),
    Finding(
        "tinygp_far_coordinates",
        cured_by_centring,
        "a width for each axis, far from the origin",
        "Such widths go through `transforms.Linear`, which by design scales each point before the "
        "kernel subtracts them. Centring the coordinates avoids the loss. "
        "Both lines should be equal.",
    ),
    Finding(
        "gpytorch_far_coordinates",
        cured_by_centring,
        "coordinates far from the origin",
        "`RBFKernel` divides the coordinates by the length scale before it centres them. "
        "`MaternKernel` always centres them first, and has no such loss. Centring the "
        "coordinates yourself avoids it. Both lines should be equal.",
    ),
    Finding(
        "pykrige_inverse",
        cured_by_solving,
        "an explicit inverse",
        "`OrdinaryKriging` inverts its matrix once and multiplies by the inverse, which costs "
        "digits where the matrix is ill-conditioned, as with a Gaussian variogram. The second line "
        "is the certified mean.",
    ),
    Finding(
        "gstools_far_coordinates",
        cured_by_centring,
        "a width for each axis, far from the origin",
        "`Krige` stretches the coordinates to an isotropic model before it subtracts them. "
        "Centring the coordinates avoids the loss. Both lines should be equal.",
    ),
    Finding(
        "gstools_inverse",
        cured_by_solving,
        "an explicit inverse",
        "`Krige` inverts its matrix once and multiplies by the inverse, which costs digits where "
        "the matrix is ill-conditioned, most of all in the variance. The second line is the "
        "certified variance.",
    ),
    Finding(
        "smt_linear_trend",
        with_ids(r"^gaussian-linear-.*/std/"),
        "the variance with a linear trend",
        "`predict_variances` passes the lower triangular `G.T` to `solve_triangular` without "
        "`lower=True`, so only its diagonal is used. The mean, and the variance with a constant "
        "trend, are not affected. The second line is the certified variance.",
    ),
)


def scored(name):
    """The library's title, and its scores on both suites."""
    reports = [score_library(name, validate.cases(suite=s), (), SOUND_SOLVER) for s in SUITES]
    print(f"scored {reports[0].subject}", flush=True)
    return reports[0].subject, [score for report in reports for score in report.scores]


def table(results):
    yield "| library | cases | " + " | ".join(f"`{name}`" for name in MODEL_QUANTITIES) + " |"
    yield "| --- " * (2 + len(MODEL_QUANTITIES)) + "|"
    for title, scores in results.values():
        groups = ([s.passed for s in scores if s.reference.quantity == q] for q in MODEL_QUANTITIES)
        cells = [f"{sum(group)} of {len(group)}" if group else "–" for group in groups]
        yield f"| {title} | {len({s.reference.case for s in scores})} | {' | '.join(cells)} |"


def section(finding, title, failures):
    path = ROOT / "examples" / "reproductions" / f"{finding.script}.py"
    output = subprocess.run([sys.executable, path], capture_output=True, text=True, check=True)
    worst = min(failures, key=lambda score: score.severity())
    return (
        f"### {title}: {finding.title}\n\n{finding.text}\n\n"
        f"Values that fail: {len(failures)}. The worst is `{worst.reference.id}` in "
        f"`{worst.reference.case.suite}`, with {worst.digits:.1f} correct digits where a sound "
        f"solver gets {worst.sound:.1f}.\n\n"
        f"```py\n{path.read_text()}```\n\n```text\n{output.stdout}```\n"
    )


def findings(results, complaints):
    for name, (title, scores) in results.items():
        failures = [score for score in scores if not score.passed]
        for finding in (f for f in FINDINGS if f.script.startswith(f"{name}_")):
            if own := finding.explained(name, failures):
                failures = [score for score in failures if score not in own]
                yield section(finding, title, own)
            else:
                complaints.append(f"{finding.script} explains no failure any more")
        complaints += [f"{title} has no reproduction for {s.sentence()}" for s in failures]


def draw(results):
    with figure(ROOT / "docs" / "images" / "scoreboard.png", 9, 5.5) as drawing:
        panel = drawing.subplots()
        for k, quantity in enumerate(MODEL_QUANTITIES):
            dots = []
            for row, (_, scores) in enumerate(results.values()):
                worst = {}
                for s in scores:
                    if s.reference.quantity == quantity and s.excess is not None:
                        case = s.reference.case
                        worst[case] = max(worst.get(case, SMALLEST_DRAWN), s.excess)
                dots += [(excess, row + (k - 2) / 7) for excess in worst.values()]
            panel.plot(*zip(*dots, strict=True), "o", markersize=3, alpha=0.7, label=quantity)
        panel.axvline(10**SOUND_SOLVER.slack, color="k", linestyle=":", label="passes up to here")
        for row in range(0, len(results), 2):
            panel.axhspan(row - 0.5, row + 0.5, color="0.95", zorder=0)
        panel.set_yticks(range(len(results)), [title for title, _ in results.values()])
        panel.set(xscale="log", ylim=(len(results) - 0.5, -0.5))
        panel.set_xlabel("error / what a sound solver may make: the worst value of each case")
        drawing.legend(loc="outside lower center", ncols=6, frameon=False)


def main():
    results, complaints = {name: scored(name) for name in LIBRARIES}, []
    page = (
        Path(__file__)
        .with_name("scoreboard-template.txt")
        .read_text()
        .format(
            python=platform.python_version(),
            numpy=version("numpy"),
            machine=f"{platform.machine()} {platform.system()}",
            supported=", ".join(f"{p.distribution} {p.oldest}" for p in LIBRARIES.values()),
            table="\n".join(table(results)),
            findings="\n".join(findings(results, complaints)),
        )
    )
    (ROOT / "docs" / "scoreboard.md").write_text(page)
    draw(results)
    print(*complaints, sep="\n")
    return int(bool(complaints))


if __name__ == "__main__":
    sys.exit(main())
