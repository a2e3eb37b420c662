"""The suites regression and rbf: their tables, adapters, templates, causes and baselines."""

import csv
import io
import json
import sys
from pathlib import Path

import numpy as np
import pytest
from support.float_solvers import FAULTY, SOUND, solver

import fekete_ref as fr
from fekete_ref import validate
from fekete_ref.certified.arithmetic.exact import exact
from fekete_ref.certified.error_analysis.verdict import SOUND_SOLVER
from fekete_ref.tabulation.plans import questions_of
from fekete_ref.validate.adapter import Adapter
from fekete_ref.validate.case import references
from fekete_ref.validate.libraries.known import LIBRARIES
from fekete_ref.validate.library import score_adapter
from fekete_ref.validate.suites import EVERY_QUANTITY

SUITES = ("regression", "rbf")
CASES = {f"{suite}/{case.id}": case for suite in SUITES for case in validate.cases(suite=suite)}
FEW = "--suite regression --max-n 8"


@pytest.fixture
def adapter(tmp_path, monkeypatch):
    """Writes an adapter with this body, and returns its name."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def write(body):
        sys.modules.pop("mine", None)
        source = f"from support.float_solvers import *\ndef f(case):\n    {body}\n"
        Path("mine.py").write_text(source)
        return "mine.py:f"

    yield write
    sys.modules.pop("mine", None)


def scored(function, *names):
    return score_adapter(Adapter("", function), [CASES[name] for name in names], (), SOUND_SOLVER)


@pytest.mark.parametrize("suite", SUITES)
def test_the_shipped_inputs_are_those_of_the_suite_and_are_doubles(suite):
    shipped = {name: record.inputs for name, record in fr.load_tables(quantity=suite).items()}
    assert shipped == {
        question.id: question.inputs for question in questions_of({"suite": suite})[0]
    }
    for inputs in shipped.values():
        numbers = [inputs[key] for key in ("nodes", "data", "at", "nugget", "variance")]
        texts = [t for part in (*numbers, *inputs["parameters"].values()) for t in np.ravel(part)]
        assert all(exact(float(text)) == exact(str(text)) for text in texts)


def test_every_kernel_and_dimension_occurs():
    in_no_table = {"exponential", "stable", "cosine", "delta", "tasks"}  # Shipped tables are fixed.
    assert {case.kernel for case in CASES.values()} == set(fr.kernel.__all__) - in_no_table
    assert {case.dimension for case in CASES.values()} == {1, 2, 3, 4, 5}


def test_a_record_is_what_interpolate_gives():
    case = CASES["regression/periodic-1d-nugget2-n24"]
    fit = fr.interpolate(
        case.nodes, case.values, kernel=case.expression, nugget=case.nugget, digits=50
    )
    assert [r.answer for r in references(case, ["gradient"])] == [
        g["log_value"] for g in fit.gradient
    ]
    assert case.gradient_names == [entry["parameter"] for entry in fit.gradient]


@pytest.mark.parametrize("name", SOUND)
def test_sound_solvers_pass_everywhere(name):
    report = scored(SOUND[name], *CASES)
    assert report.passed and not report.not_offered


@pytest.mark.parametrize("fault", FAULTY)
def test_each_fault_fails_and_is_named(fault):
    function, words = FAULTY[fault]
    series = "seconds-nugget2" if "distances" in fault or "scaled" in fault else "1d-nugget6"
    report = scored(function, f"regression/gaussian-{series}-n24")
    assert not report.passed and words in report.causes[0]


def test_the_pytest_helper():
    case = CASES["rbf/thin-plate-2d-n12"]
    results = solver(case)
    validate.assert_accurate(case, **results)
    validate.assert_accurate(case, gradient={"variance": results["gradient"][0]})
    with pytest.raises(AssertionError, match=r"covariance/1/2: 9\.0 digits .* a sound solver gets"):
        validate.assert_accurate(case, covariance=results["covariance"] * (1 + 1e-9))
    for bad in ({"log_det": 1}, {"gradient": {"nugget": 1}}, {"gradient": {}}):
        with pytest.raises(fr.InputError):
            validate.assert_accurate(case, **bad)


def test_a_variance_may_be_negative_only_within_its_allowance():
    case = next(case for case in validate.cases() if case.id == "fekete-eps1-n15")
    validate.assert_accurate(case, variance=[-1e-16] * 5, yardstick="solver")
    for options in ({"variance": [-1e-16] * 5}, {"variance": [-1e-9] * 5, "yardstick": "solver"}):
        with pytest.raises(AssertionError, match="negative variance"):
            validate.assert_accurate(case, **options)


def test_the_first_suite_by_the_solvers_yardstick(command):
    line = "validate library sklearn --dimension 1 --max-n 8 --format json"
    assert command(line).status == 1
    assert command(line, "--yardstick", "solver").json["yardstick"] == "solver"
    old = json.loads(command("validate library scipy --max-n 3 --format json").out)
    assert "yardstick" not in old and "sound" not in old["results"][0]


def test_scipy_and_sklearn_pass_what_they_offer_at_the_origin():
    names = [n for n in CASES if CASES[n].n <= 24 and CASES[n].nodes.max() < 2 and "n1-" not in n]
    for function in (LIBRARIES["scipy"].solve, LIBRARIES["sklearn"].solve):
        report = scored(function, *names)
        assert report.passed and report.not_offered


def test_what_is_not_offered_is_no_failure_and_no_pass(command, adapter):
    name = adapter("return {'mean': solver(case)['mean']}")
    found = command(f"validate library {name} {FEW} --format json --plot plot.png").json
    assert found["verdicts"] == {"ok": 12} and found["not_offered"]["covariance"] == 48
    assert command(f"validate library {name} {FEW} --quantity std").status == 1
    done = command(f"validate library {adapter('raise NotImplementedError')} {FEW}")
    assert done.status == 1 and "none is offered" in done.out


@pytest.mark.parametrize(
    "suite, selection", [("regression", "--dimension 5"), ("rbf", "--max-n 8")]
)
def test_filled_templates_read_back(command, adapter, suite, selection):
    true = {
        r.id: float(r.answer)
        for c in validate.cases(suite=suite)
        for r in references(c, EVERY_QUANTITY)
    }
    options = f"--suite {suite} {selection}"
    rows = list(csv.DictReader(io.StringIO(command(f"validate template {options}").out)))
    case = CASES[f"{suite}/{rows[0]['case']}"]
    nodes = [
        [float(row[f"x{k + 1}"]) for k in range(case.dimension)]
        for row in rows
        if row["kind"] == "node"
    ]
    numbers = [float(row["f"]) for row in rows if row["kind"] == "parameter"]
    assert nodes == case.nodes.tolist()
    assert numbers == [
        *np.hstack(list(case.parameters.values())),
        case.variance,
        case.nugget,
        case.degree,
    ]
    with open("filled.csv", "w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        for row in rows:
            writer.writerow(
                row | {"value": "not offered" if row["kind"] == "std" else true.get(row["id"], "")}
            )
    assert command(f"validate results filled.csv {options} --format json").json["not_offered"] == {
        "std": 4
    }
    document = json.loads(command(f"validate template {options} --format json").out)
    for entry in document["results"]:
        entry["value"] = true[entry["id"]]
    Path("filled.json").write_text(json.dumps(document))
    assert "Full marks" in command(f"validate results filled.json {options} --yardstick inputs").out


def test_a_baseline_fails_only_what_is_worse(command, adapter):
    def run(body, more=""):
        return command(f"validate library {adapter(body)} {FEW} --baseline known.json {more}")

    jittered = "return solver(case, jitter={})".format
    assert "--update-baseline" in run(jittered(1e-11)).err
    assert run(jittered(1e-11), "--update-baseline").status == 0
    assert [run(jittered(size)).status for size in (0, 1e-11, 5e-11, 1e-9)] == [0, 0, 0, 1]
    assert "worse than the baseline" in run(jittered(1e-9)).out
    for body in (
        "raise ValueError",
        "raise NotImplementedError",
        "return {'mean': solver(case)['mean']}",
    ):
        assert run(body).status == 1
    assert "another yardstick" in run(jittered(0), "--yardstick inputs").err
    # An update of one quantity keeps the entries of the others.
    assert run(jittered(0), "--update-baseline --quantity mean").status == 0
    assert [run(jittered(1e-11), f"--quantity {name}").status for name in ("mean", "std")] == [1, 0]
    Path("known.json").write_text('{"errors": {"a": null}}')
    assert "is not a baseline" in run(jittered(0), "--update-baseline").err


@pytest.mark.parametrize(
    "line, cause",
    [
        ("library gpy", "--suite regression"),
        ("library absent --suite rbf", "gstools"),
        ("library math:atan2 --suite rbf", "one case"),
        ("library scipy --quantity gradient", "of the suite interpolation"),
        ("template --suite rbf --quantity lebesgue", "of the suite rbf"),
        ("template --suite rbf --max-n 3", "have 8 nodes"),
        ("template --dimension 3", "limit of 2"),
        ("library scipy --update-baseline", "needs --baseline"),
    ],
)
def test_bad_input_gets_its_cause(command, line, cause):
    done = command(f"validate {line}")
    assert (done.status, done.out) == (2, "") and cause in done.err
