"""validate points, and the sample files through the command line."""

import json

import pytest
from support.paths import FIXTURES

import fekete_ref as fr
from fekete_ref.cli.main import run

INPUTS = FIXTURES / "inputs"
LOOSE = INPUTS / "nodes-loose.txt"


@pytest.fixture
def command(capsys):
    return lambda *arguments: (run(list(map(str, arguments))), *capsys.readouterr())


@pytest.fixture
def check(command, tmp_path):
    def call(nodes, *options):
        path = tmp_path / "nodes"
        path.write_text(nodes if isinstance(nodes, str) else "\n".join(map(str, nodes)))
        return command("validate", "points", path, *options)

    return call


def test_right_nodes_in_one_descending_row_pass(command):
    assert command("validate", "points", INPUTS / "nodes-right.txt", "--eps", "1")[0] == 0


def test_loose_nodes_fail_and_the_worst_is_named(command, tmp_path):
    plot = tmp_path / "nodes.svg"
    status, out, _ = command("validate", "points", LOOSE, "--eps", "1", "--plot", plot)
    assert status == 1 and "6.1 correct digits: node 2 from the left" in out and plot.exists()
    assert command("validate", "points", LOOSE, "--eps", "1", "--rtol", "1e-5")[0] == 0
    out = command("validate", "points", LOOSE, "--eps", "1", "--format", "csv")[1]
    assert out.splitlines()[1].startswith("2,2,false,6.13,7.4e-7,")


def test_an_error_in_the_22nd_digit_fails_at_1e_28(check):
    nodes = [x.bounds()[0] for x in fr.points(6, eps=1, digits=40)]
    assert check(nodes, "--eps", "1", "--rtol", "1e-28")[0] == 0
    nodes[2] += type(nodes[2])(1, 10**22)
    status, out, _ = check(nodes, "--eps", "1", "--rtol", "1e-28", "--format", "json")
    assert (status, json.loads(out)["digits"], json.loads(out)["results"][0]["node"]) == (1, 22, 3)


def test_tolerances_below_the_range_of_floats(check):
    nodes = fr.points(4, eps=1, digits=400)
    assert check(nodes, "--eps", "1", "--rtol", "1e-399")[0] == 0
    assert check(nodes, "--eps", "1", "--rtol", "1e-405")[0] == 1


def test_rtol_is_relative_to_the_interval_and_a_tie_passes(check):
    problem = ("--eps", "0", "--interval", "0", "100")
    assert check(["0.001", "100"], *problem, "--rtol", "1e-5")[0] == 0
    assert (
        check(["0.0010000000000000000000000000000000000001", 100], *problem, "--rtol", "1e-5")[0]
        == 1
    )
    assert check([100, 0], *problem, "--rtol", "0")[0] == 0


@pytest.mark.parametrize("form", ["text", "json", "csv"])
def test_our_own_output_reads_back(command, check, form):
    problem = ("--lengthscale", "2", "--interval", "10", "12", "--center", "mid")
    out = command("points", "-n", "7", *problem, "--format", form)[1]
    assert check(out, *problem, "-n", "7", "--rtol", "1e-29")[0] == 0


@pytest.mark.parametrize(
    ("problem", "convention"),
    [({"eps": "1/2"}, "1/ε in place of ε"), ({"eps": 2, "family": "chebyshev"}, "chebyshev")],
)
def test_other_conventions_are_named(check, problem, convention):
    status, out, _ = check(fr.points(6, **problem), "--eps", "2")
    assert status == 1 and convention in out


@pytest.mark.parametrize(
    "options",
    [
        [],
        ["--eps", "1", "-n", "6"],
        ["--eps", "1,2"],
        ["--eps", "1", "--rtol", "-1"],
        ["--eps", "1", "--rtol", "1e-10000"],
    ],
)
def test_bad_options_get_one_sentence(command, options):
    status, out, err = command("validate", "points", LOOSE, *options)
    assert (status, out, err.count("\n")) == (2, "", 1)


CLEAN = (
    "--eps 1 --at 0.3",
    "0.527767002259731655980500684803",
    "0.0347565217735074866613041204544",
    "-4.33316415707061006500875972873",
)


@pytest.mark.parametrize(
    ("name", "options", "mean", "std", "log_det"),
    [
        *((n, *CLEAN) for n in ("clean.csv", "spreadsheet.csv", "fortran.dat", "repeated-row.csv")),
        (
            "conflicting-rows.csv",
            "--eps 1 --nugget 0.01 --at 0.3",
            "0.550407525895011747775547937183",
            "0.0932193961578927722687465822516",
            "-7.82319883839238754859223970469",
        ),
        (
            "equispaced-30.csv",
            "--lengthscale 1 --at 2.5",
            "2.50000000000000002144041406014",
            "2.53410941756951028057176883825e-17",
            "-711.012592096364475485229575434",
        ),
        (
            "flat-2d.csv",
            "--lengthscale 600,1300 --variance 9e5 --nugget 1e-5 --at 0.5,0.5",
            "1.47443448350382270258452919137",
            "0.00161476819909643960438384765933",
            "-5.71206134599677721782957768101",
        ),
    ],
)
def test_sample_data_files(command, name, options, mean, std, log_det):
    status, out, err = command("interpolate", INPUTS / name, *options.split(), "--format", "json")
    found = json.loads(out)
    assert status == 0 and ("dropped" in err) == (name == "repeated-row.csv")
    balls = found["mean"][0], found["std"][0], found["log_det"]
    assert [ball["mid"] for ball in balls] == [mean, std, log_det]


def test_conflicting_rows_are_both_named(command):
    status, _, err = command("interpolate", INPUTS / "conflicting-rows.csv", "--eps", "1")
    assert status == 2 and "4 and 6" in err and "--nugget" in err
