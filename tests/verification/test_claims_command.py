"""`verify`, as its users meet it."""

import csv
import io
import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

import fekete_ref as fr
from fekete_ref.cli import main
from fekete_ref.cli.main import run
from fekete_ref.cli.running import WorkerOptions
from fekete_ref.errors import InputError
from fekete_ref.progress import report
from fekete_ref.verification.claims import CLAIMS
from fekete_ref.verification.verify import verify


@pytest.fixture
def command(capsys):
    def call(line):
        status = run(["verify", "--jobs", "1", *line.split()])
        return status, *capsys.readouterr()

    return call


def test_a_refutation_is_a_success_and_shows_its_evidence(command):
    status, out, _ = command("theorem-3.5")
    assert status == 0
    assert out.startswith("theorem-3.5: refuted\n")
    assert "0.1132 > 0.0004624" in out and "theorem-3.5-repaired" in out


def test_a_verdict_is_computed_not_recorded(command, monkeypatch):
    monkeypatch.setitem(CLAIMS, "theorem-3.5", replace(CLAIMS["theorem-3.5"], recorded="certified"))
    status, out, _ = command("theorem-3.5")
    assert status == 1 and out.startswith("theorem-3.5: refuted, but recorded as certified")


def test_an_exhausted_budget_is_undecided(command, monkeypatch):
    monkeypatch.setattr("fekete_ref.certified.suprema.line.BOXES", -(10**6))
    status, out, _ = command("corollary-3.4 -n 5 --eps 1.23")
    assert status == 3 and "corollary-3.4: undecided" in out


@pytest.mark.parametrize("name", ["lemma-4.3", "theorem-4.4", "theorem-4.5", "theorem-4.7"])
def test_a_failed_hypothesis_is_no_refutation(command, name):
    status, out, _ = command(f"{name} -n 7 --eps 2")
    assert status == 3 and f"{name}: inapplicable" in out and "fails at n = 7" in out
    assert command(f"{name} -n 7..8 --eps 2")[0] == 0


@pytest.mark.parametrize(
    "line",
    [
        "-n 1..3 --eps 1",
        "-n 1..3 --eps 1/10 --interval 2 3",
        "-n 5 --lengthscale 0.3 --interval -0.5 2",
        "-n 2,5 --gamma 1/3,2 --interval 0 1 --interval -1 1",
    ],
)
def test_own_parameters(command, line):
    status, out, _ = command(f"{line} --format json")
    claims = json.loads(out)["claims"]
    assert status == 0
    assert [c["id"] for c in claims] == [c.id for c in CLAIMS.values() if c.takes_parameters]
    assert all(c["verdict"] in (c["recorded"], "inapplicable") for c in claims)


def test_theorem_3_5_has_no_counterexample_with_the_one_node_0():
    for result in verify("theorem-3.5", "theorem-4.5", n=1, eps="1/2"):
        assert result.verdict == "inapplicable"
        assert "the bound holds" in result.summary() and "hypothesis" not in result.summary()


@pytest.mark.parametrize("line", ["-n 1 --eps 1", "-n 3 --eps 2", "-n 3 --eps 1"])
def test_a_theorem_and_its_repair_count_as_one(command, line):
    assert command(line)[1].splitlines()[-1].startswith("Of 8 main results, ")


def test_a_list_for_own_parameters_has_the_margins(command):
    out = command("-n 3 --eps 1")[1]
    assert " times the left" in next(line for line in out.splitlines() if "theorem-4.4 " in line)


@pytest.mark.parametrize("jobs, inner", [(1, True), (3, False)])
def test_the_steps_of_a_job_do_not_interrupt_the_count_of_jobs(monkeypatch, capsys, jobs, inner):
    monkeypatch.setattr(main, "_QUIET_SECONDS", -1)
    monkeypatch.setattr(main, "_LOG_SECONDS", -1)
    with main._showing_progress():
        here = WorkerOptions(jobs=1, scheduler=None).workers()
        list(here.run(lambda _: report(1, 20, "rows"), range(jobs)))
        report(1, 2, "later steps")
    err = capsys.readouterr().err
    assert f"{jobs - 1} of {jobs} jobs" in err and "later steps" in err
    assert ("rows" in err) == inner


def test_a_named_claim_shows_its_chain_and_what_it_trusts(command):
    status, out, _ = command("stirling-chain")
    assert status == 0 and out.startswith("stirling-chain: proved\n") and "\n\n" not in out
    assert "uses: stirling-bound" in out and "facts of stirling-bound: A bounded" in out


@pytest.mark.parametrize("key", ["machine_checked", "not_machine_checked"])
def test_every_format_says_what_a_machine_checked(command, key):
    parts = getattr(verify("lemma-3.2")["lemma-3.2"], key)
    (as_json,) = json.loads(command("lemma-3.2 --format json")[1])["claims"]
    (as_csv,) = csv.DictReader(io.StringIO(command("lemma-3.2 --format csv")[1]))
    assert as_json[key] == list(parts)
    assert as_csv[key] == " | ".join(parts)
    assert f"checked by machine: {parts[0]}" in command("lemma-3.2")[1]


def test_own_parameters_certify_a_proved_bound():
    result = verify("theorem-4.4", n=10, eps=1)["theorem-4.4"]
    assert (result.verdict, result.recorded) == ("certified", "certified")
    assert result.tightest and not (result.steps or result.uses or result.given_below)


def test_json_repeats_the_problem(command):
    found = json.loads(command("theorem-4.4 -n 40 --eps 1 --format json")[1])
    assert found["problem"] == {
        "claims": ["theorem-4.4"],
        "n": 40,
        "eps": "1",
        "gamma": "1",
        "interval": ["-1", "1"],
        "full": False,
    }
    assert found["claims"][0]["tightest"]["left"]["mid"] == "1.784e-30"


@pytest.mark.parametrize("line", ["--list", "slip-determinant-sign lemma-4.3 -n 4 --eps 1"])
def test_csv_holds_no_formulas(command, line):
    rows = list(csv.reader(io.StringIO(command(f"{line} --format csv")[1])))
    assert len({len(row) for row in rows}) == 1 and len(rows) > 2
    assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row)


def test_list(command):
    listed = json.loads(command("--list --format json")[1])["claims"]
    assert [claim["id"] for claim in listed] == list(CLAIMS)


def test_a_claim_without_parameters_says_so(command):
    status, _, err = command("slip-grid-step -n 4")
    assert status == 0 and "does not depend" in err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("theorem-3.6", "the nearest is"),
        ("-n 0", "at least 1"),
        ("-n 201", "limit"),
        ("-n 5..2", "empty"),
        ("-n 1..", "must be a number"),
        ("--eps 0", "eps > 0"),
        ("--eps -1", "positive"),
        ("--eps 1e9", "limit"),
        ("--eps 1 --gamma 1", "exactly one"),
        ("--eps 1,2", "one n per axis"),
        ("-n 2,3", "width"),
        ("-n 2,3 --eps 1,2,3", "dimension"),
        ("--interval 1 0", "reversed"),
    ],
)
def test_bad_input(command, line, message):
    status, out, err = command(line)
    assert (status, out, err.count("\n")) == (2, "", 1) and message in err


@pytest.mark.parametrize("options", [{"n": range(3)}, {"n": []}, {"full": "no"}, {"executor": 2}])
def test_bad_arguments(options):
    with pytest.raises(InputError):
        verify("lemma-4.3", **options)


def test_workers_give_the_same_answer(capsys):
    line = ["verify", "corollary-3.4", "slip-grid-step", "-n", "1..4", "--format", "json"]
    assert run([*line, "--jobs", "2"]) == 0
    with ThreadPoolExecutor(2) as executor:
        found = verify("corollary-3.4", "slip-grid-step", n="1..4", executor=executor)
    assert found and json.loads(capsys.readouterr().out) == found.to_json()


def test_pickles_of_proofs_and_verdicts_name_only_public_classes():
    named = set()

    class Recorder(pickle.Unpickler):
        def find_class(self, module, name):
            named.add((module, name))
            return super().find_class(module, name)

    results = [fr.prove("1 < 2"), verify("slip-grid-step")]
    assert Recorder(io.BytesIO(pickle.dumps(results))).load() == results
    expected = {
        ("fekete_ref", name) for name in ("Proof", "Verification", "ClaimResult", "Finding")
    }
    assert {pair for pair in named if pair[1] != "Ball"} == expected
