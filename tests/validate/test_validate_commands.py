"""validate library, template and results."""

import csv
import io
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support.paths import ROOT

from fekete_ref import validate
from fekete_ref.cli.main import run
from fekete_ref.tabulation.case_records import INTERPOLATION_QUANTITIES
from fekete_ref.validate.case import references

EXAMPLES = ROOT / "examples"
TRUE = {
    r.id: r.answer.double
    for case in validate.cases()
    for r in references(case, INTERPOLATION_QUANTITIES)
}
FIRST = "fekete-eps1-n3/mean/1"
SMALL = ("--max-n", "5")


@pytest.fixture
def command(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [str(EXAMPLES), *sys.path])

    def call(*arguments):
        status = run(["validate", *map(str, arguments)])
        return status, *capsys.readouterr()

    yield call
    sys.modules.pop("mine", None)


@pytest.fixture
def report(command):
    def call(*arguments):
        status, out, _ = command(*arguments, "--format", "json")
        found = json.loads(out)
        assert status == (0 if found["passed"] else 1)
        return found | {"by_id": {entry["id"]: entry for entry in found["results"]}}

    return call


def saved(content):
    Path("results").write_bytes(content if isinstance(content, bytes) else content.encode())
    return "results"


def rows(values, form="{},{}\n"):
    return "".join(form.format(*pair) for pair in values.items())


def adapter(body):
    Path("mine.py").write_text(
        "import numpy as np\nfrom adapter import solve\n"
        f"def f(nodes, values, eps, at):\n    {body}\n"
    )
    return "mine:f"


def test_our_own_doubles_score_full_marks(command):
    status, out, _ = command("results", saved(rows(TRUE)), "--slack", "0")
    assert status == 0 and "Full marks" in out


@pytest.mark.parametrize("name", [FIRST, "fekete-eps1-n40/std/2", "equispaced-eps2-n70/log_det"])
def test_one_value_off_by_1e_9_fails_and_comes_first(report, name):
    found = report("results", saved(rows(TRUE | {name: TRUE[name] + 1e-9})))
    assert not found["passed"] and found["verdicts"]["unstable"] == 1
    assert found["results"][0]["id"] == name and found["results"][0]["ulps"] > 100


def test_an_ill_posed_question_passes_without_full_marks(command, report):
    name = "equispaced-eps2-n70/mean/1"
    path = saved(rows(TRUE | {name: TRUE[name] * 1.01}))
    assert report("results", path)["by_id"][name]["verdict"] == "ill-posed"
    status, out, _ = command("results", path)
    assert status == 0 and "Full marks" not in out


SOME = {name: value for name, value in TRUE.items() if "-n3/" in name}
COMMAS = {name: repr(value).replace(".", ",") for name, value in SOME.items()}


@pytest.mark.parametrize(
    "content",
    [
        ("Run 3\r\n\r\nID;Value\r\n" + rows(COMMAS, "{};{}\r\n")).encode("utf-16"),
        rows(COMMAS, "{} {}\n"),
        rows(COMMAS, '"{}","{}"\n'),
        "value\tid\tnote\n" + rows(SOME, "{1}\t{0}\tlooks fine\n"),
        '"","id","value"\n' + rows(SOME, '"1","{}",{}\n'),
        "# my results\n" + rows(SOME, "  {}   {:.17E}\n").replace("E", "D"),
        json.dumps(SOME),
        json.dumps(list(SOME.items())),
        json.dumps([{"id": name, "value": value} for name, value in SOME.items()]),
        json.dumps({"id": list(SOME), "value": list(SOME.values())}),
    ],
    ids=range(10),
)
def test_results_as_people_save_them(report, content):
    found = report("results", saved(content), "--max-n", "3")
    assert found["passed"] and found["correctly_rounded"] == len(SOME)


def test_a_filled_template_reads_back(command, report):
    table = list(csv.DictReader(io.StringIO(command("template", *SMALL)[1])))
    with open("filled.csv", "w", newline="") as file:
        writer = csv.DictWriter(file, table[0])
        writer.writeheader()
        writer.writerows(row | {"value": TRUE.get(row["id"], "")} for row in table)
    document = json.loads(command("template", *SMALL, "--format", "json")[1])
    for entry in document["results"]:
        entry["value"] = TRUE[entry["id"]]
    assert document["cases"][0]["nodes"] == validate.cases()[0].nodes.tolist()
    assert report("results", "filled.csv", *SMALL)["passed"]
    assert report("results", saved(json.dumps(document)), *SMALL)["passed"]


def test_empty_results_never_pass(command, report):
    templates = (command("template", "--format", form)[1] for form in ("csv", "json"))
    for content in ("", "id,value\n", "[]", "{}", *templates):
        found = report("results", saved(content))
        assert not found["passed"] and found["missing"] == list(TRUE)
    assert command("results", saved(""), "--plot", "empty.png")[0] == 1


def test_missing_repeated_and_unknown_ids_are_listed(command, report):
    assert not report("results", saved(rows(TRUE) + f"{FIRST},{TRUE[FIRST]}\n"))["passed"]
    assert not report("results", saved(rows(TRUE) + "other,1\n"))["passed"]
    last = list(TRUE)[-1]
    path = saved(rows(TRUE).replace(last, "=1+1") + f"{FIRST},1\n")
    found = report("results", path)
    assert (found["missing"], found["repeated"], found["unknown"]) == ([last], [FIRST], ["=1+1"])
    assert f"Missing ids (1):\n  {last}" in command("results", path)[1]
    assert "\n'=1+1,unknown," in command("results", path, "--format", "csv")[1]


@pytest.mark.parametrize(
    ("cell", "finding"),
    [
        ("-nan(ind)", "NaN"),
        ("Inf", "infinite"),
        ("1e999", "infinite"),
        ("-1e-9", "negative variance"),
        ("Error: singular, giving up", "Error: singular giving up"),
    ],
)
def test_a_failure_in_a_file_is_a_finding(report, cell, finding):
    name = "fekete-eps1-n3/std/2"
    entry = report("results", saved(rows(SOME | {name: cell})), "--max-n", "3")["by_id"][name]
    assert (entry["verdict"], entry["finding"]) == ("failed", finding)


def test_scipy_interpolates_well_and_its_cardinal_functions_break_down(report):
    found = report("library", "scipy")
    assert not found["passed"] and found["conventions"] == []
    assert all(found["by_id"][f"fekete-eps1-n{n}/mean/2"]["digits"] > 4 for n in (5, 20, 40))
    lost = {(entry["series"], entry["quantity"]): entry["lost"] for entry in found["breakdown"]}
    assert lost["fekete-eps1", "lebesgue"] in (15, 20, 30) and lost["halton-eps3", "mean"] is None
    assert report("library", "scipy", "--grade", "easy", "--rtol", "1e-11")["passed"]


def test_sklearn_passes_easy_cases_and_its_exceptions_are_findings(report):
    assert report("library", "sklearn", *SMALL, "--rtol", "1e-9")["passed"]
    found = report("library", "sklearn", "--dimension", "1", "--plot", "scores.png")
    assert "LinAlgError" in found["by_id"]["fekete-eps1-n40/std/1"]["finding"]
    assert found["conventions"] == [] and Path("scores.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("body", "convention"),
    [
        ("return solve(nodes, values, 1 / eps, at)", "1/ε in place of ε"),
        ("return solve(nodes, values, 0.5**0.5 / eps, at)", "ε taken as a length scale"),
        ("return solve(nodes, values, 0.5**0.5 * eps, at)", "the length scale L = 1/ε"),
        ("return solve(nodes, values, eps**0.5, at)", "ε taken as γ"),
        ("return {'std': solve(nodes, values, eps, at)['variance']}", "a variance in place"),
        ("return {'log_det': solve(nodes, values, eps, at)['log_det'] / 2}", "half of log det"),
        (
            "from scipy.interpolate import RBFInterpolator as R\n"
            "    return {'mean': R(nodes, values, kernel='gaussian', epsilon=eps)(at)}",
            "an added constant term",
        ),
        (
            "from sklearn.gaussian_process import GaussianProcessRegressor as G, kernels\n"
            "    model = G(kernels.RBF(0.5**0.5 / eps), optimizer=None).fit(nodes, values)\n"
            "    return dict(zip(['mean', 'std'], model.predict(at, return_std=True)))",
            "a nugget of 1e-10",
        ),
    ],
    ids=range(8),
)
def test_other_conventions_are_named(report, body, convention):
    (sentence,) = report("library", adapter(body), *SMALL)["conventions"]
    assert convention in sentence


def test_two_conventions_at_once_are_named_by_quantity(report):
    body = "r = solve(nodes, values, 1 / eps, at); r['std'] = r.pop('variance'); return r"
    width, variance = report("library", adapter(body), "--max-n", "3")["conventions"]
    assert width.startswith("The values of mean, std, lebesgue, log_det fit 1/ε in place of ε")
    assert variance.startswith("The values of std fit a variance in place of")


def test_a_noisy_or_raising_adapter_spoils_no_report(command, report):
    name = adapter("print('hello'); raise SystemExit('\\x1b[2J=bad')")
    found = report("library", name, *SMALL)
    assert set(found["verdicts"]) == {"failed"}
    assert "\x1b" not in command("library", name, *SMALL)[1]


def test_a_quantity_that_is_asked_for_must_be_answered(report):
    assert report("library", "scipy", "--quantity", "std", *SMALL)["verdicts"] == {"missing": 50}


def test_the_example_adapter_by_file_name(report):
    assert report("library", f"{EXAMPLES / 'adapter.py'}:solve", *SMALL, "--rtol", "1e-9")["passed"]


@pytest.mark.parametrize(
    "arguments",
    [
        ["library", "numpy"],
        ["library", "absent:f"],
        ["library", "math:pi"],
        ["library", "math:absent"],
        ["library", "scipy", "--slack", "-1"],
        ["library", "scipy", "--rtol", "tiny"],
        ["library", "scipy", "--plot", "scores.txt"],
        ["template", "--max-n", "1"],
        ["results", "absent.csv"],
    ],
)
def test_bad_input_gets_one_sentence(command, arguments):
    status, out, err = command(*arguments)
    assert (status, out, err.count("\n")) == (2, "", 1)


@pytest.mark.skipif(shutil.which("cc") is None, reason="needs a C compiler")
def test_the_example_in_c(command, report):
    subprocess.run(["cc", "-o", "cholesky", EXAMPLES / "cholesky.c", "-lm"], check=True)
    template = command("template")[1].encode()
    filled = subprocess.run(["./cholesky"], input=template, capture_output=True, check=True)
    found = report("results", saved(filled.stdout))
    assert found["missing"] == found["unknown"] == found["conventions"] == []
    assert found["by_id"]["fekete-eps1-n40/mean/1"]["finding"] == "NaN"
    assert report("results", "results", "--grade", "easy", "--rtol", "1e-9")["passed"]
