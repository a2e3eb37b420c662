"""The commands, as a user's script sees them."""

import csv
import math
import sys

import pytest

import fekete_ref as fr
from fekete_ref.certified.suprema import line as supremum


def test_points_as_json(command):
    answer = command("points -n 5 --eps 1 --format json").json
    assert answer["points"][3] == {
        "mid": "0.554075384614141294931516420769",
        "rad": "5e-31",
        "double": "0.5540753846141413",
    }
    assert answer["points"][2] == {"mid": "0", "rad": "0", "double": "0.0"}
    assert answer["pinned"] == [True, True] and answer["problem"]["interval"] == ["-1", "1"]
    assert command("points -n 3 --eps 0 --format json").json["log_det"] is None


def test_csv_has_a_row_for_each_ball(command):
    rows = list(csv.reader(command("power -n 3 --eps 1 --digits 3 --format csv").out.splitlines()))
    assert [row[:3] for row in rows] == [
        ["id", "mid", "rad"],
        ["maximum", "0.225", "5e-4"],
        ["argmax[0]", "-0.455", "5e-4"],
        ["argmax[1]", "0.455", "5e-4"],
    ]


def test_a_tensor_grid_takes_settings_for_each_axis(command):
    line = "points -n 2,3 --eps 1,0 --interval -1 1 --interval 0 4 --digits 2 --format json"
    answer = command(line).json
    assert [[x["mid"] for x in point] for point in answer["points"][:2]] == [
        ["-0.50", "0"],
        ["-0.50", "2.0"],
    ]
    assert answer["pinned"] == [[False, False], [True, True]]


def test_a_grid_maximum_is_labelled(command):
    assert "on the grid" in command("power -n 4 --eps 1 --grid 10").out
    assert "grid_maximum" in command("power -n 4 --eps 1 --grid 10 --format csv").out
    assert command("power -n 4 --eps 1 --grid 10 --format json").json["problem"]["grid"] == 10


def test_own_nodes_and_points_from_files(command, tmp_path):
    nodes, at = tmp_path / "nodes.txt", tmp_path / "at.txt"
    nodes.write_text("1/3\n-0.5\n2\n")
    at.write_text("0.1\n1/3\n")
    done = command("power --eps 1 --at -1 --format json --nodes", nodes, "--at-file", at)
    expected = fr.power(fr.custom_nodes(["-0.5", "1/3", 2], eps=1), [-1, "0.1", "1/3"])
    assert done.json["values"] == [ball.to_json() for ball in expected] and not done.err
    assert "outside" in command("power --eps 1 --nodes", nodes).err


def test_scattered_nodes_in_the_plane(command, tmp_path):
    (nodes := tmp_path / "nodes.csv").write_text("x,y\n0,0\n1,0\n0,2\n")
    fit = fr.interpolate([(0, 0), (1, 0), (0, 2)], [1, 2, 3], eps=1)
    for line, expected in (("power", fit.std), ("lebesgue --kind kernel", fit.lebesgue)):
        answer = command(f"{line} --eps 1 --at 1,1 --format json --nodes", nodes).json
        assert answer["values"] == [expected((1, 1)).to_json()]
    assert "outside [-1, 1] x [-1, 1]" in command("power --eps 1 --digits 3 --nodes", nodes).err


def test_binary64_rounds_options_and_files(command, tmp_path):
    (data := tmp_path / "data.csv").write_text("x,y,nugget\n0.1,0.7,0\n0.3,0.9,0.1\n")
    answer = command("interpolate --eps 0.1 --at 0.2 --binary64 --format json", data).json
    expected = fr.interpolate([0.1, 0.3], [0.7, 0.9], eps=0.1, nugget=[0, 0.1])(0.2)
    assert answer["mean"] == [expected.to_json()]
    assert (
        command("interpolate --eps 0.1 --at 0.2 --format json", data).json["mean"] != answer["mean"]
    )


def test_an_off_centre_interval_gets_one_hint(command):
    done = command("points -n 3 --eps 1 --interval 10 12")
    assert done.err.count("\n") == 1 and "--center mid" in done.err
    assert not command("points -n 3 --eps 1 --interval 10 12 --center mid").err


def test_the_true_fekete_points_are_not_called_local(command):
    line = "points -n 4 --eps 1 --family true-fekete"
    assert "local" not in command(line).out
    assert command(f"{line} --format json").json["optimum"] == "global"


def test_the_test_function_comes_with_its_norm(command):
    answer = command("error -n 4 --eps 1 --m 5 --format json").json
    assert float(answer["norm"]["double"]) == pytest.approx(math.sqrt(30.73803))


@pytest.mark.parametrize(
    "line, cause",
    [
        ("points -n 0 --eps 1", "at least 1"),
        ("points -n 2.5 --eps 1", "whole number"),
        ("points --eps 1", "-n"),
        ("points -n 3", "exactly one"),
        ("points -n 3 --eps -1", "positive"),
        ("points -n 3 --eps abc", "'abc'"),
        ("points -n 3 --eps nan", "'nan'"),
        ("points -n 3 --eps 0,5", "dimension"),
        ("points -n 3 --lengthscale 0", "positive"),
        ("points -n 3 --eps 1 --interval 1 -1", "reversed"),
        ("points -n 3 --eps 1 --interval 1 1", "empty"),
        ("points -n 3 --eps 1 --lengthscale 1", "exactly one"),
        ("points -n 3 --eps 1 --digits 0", "digits"),
        ("points -n 3 --eps 1 --sigma 1", "mercer"),
        ("points -n 3 --eps 1 --candidates 9", "greedy"),
        ("points -n 30 --eps 1 --family greedy --candidates 9", "at least 30"),
        ("points -n 3 --eps 1 --family best", "best"),
        ("points -n 3 --eps 1e400 --binary64", "too large"),
        ("points -n 3 --eps 1 --plot picture.txt", ".png"),
        ("power -n 3 --eps 0", "only the points"),
        ("power --nodes absent.txt --eps 1", "absent.txt"),
        ("power -n 3 --nodes absent.txt --eps 1", "place of -n"),
        ("power -n 3 --eps 1 --at 1,2", "dimension"),
        ("power -n 3 --eps 1 --at 1 --grid 5", "one of them"),
        ("error -n 3 --eps 1", "exactly one"),
        ("error -n 3,3 --eps 1 --m 1", "tensor grid"),
        ("error -n 3 --eps 1 --function 1/x", "pole"),
        ("error -n 3 --eps 1 --function log(x) --at 0.5", "undefined"),
        ("error -n 3 --eps 1 --function __import__('os')", "unknown function"),
        ("interpolate absent.csv --eps 1", "absent.csv"),
        ("tables check absent", "manifest.json"),
        ("tables export --match nothing", "nothing"),
        ("tables sweep -n 5..2 --eps 1", "empty"),
        ("nonsense", "nonsense"),
    ],
)
def test_bad_input_gets_one_sentence(command, line, cause):
    done = command(line)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1) and cause in done.err


def test_an_exhausted_budget_is_undecided(command, monkeypatch):
    monkeypatch.setattr(supremum, "BOXES", -(10**6))
    done = command("power -n 5 --eps 1")
    assert (done.status, done.out) == (3, "") and "undecided" in done.err


@pytest.mark.parametrize(
    "line, suffix, start",
    [
        ("points -n 3,4", "png", b"\x89PNG"),
        ("power -n 5", "pdf", b"%PDF"),
        ("lebesgue -n 3", "svg", b"<?xml"),
        ("error -n 3 --m 1", "png", b"\x89PNG"),
    ],
)
def test_plots(command, tmp_path, line, suffix, start):
    picture = tmp_path / f"case.{suffix}"
    assert command(f"{line} --eps 1 --plot", picture).status == 0
    assert picture.read_bytes().startswith(start)


@pytest.mark.parametrize(
    "module, extra, line",
    [
        ("matplotlib", "plot", "figures"),
        ("matplotlib", "plot", "power -n 3 --eps 1 --plot p.png"),
        ("distributed", "cluster", "tables check --sample 1 --scheduler 127.0.0.1:1"),
    ],
)
def test_a_missing_extra_is_named(command, monkeypatch, module, extra, line):
    monkeypatch.setitem(sys.modules, module, None)
    done = command(line)
    assert done.status == 2 and f"[{extra}]" in done.err
