"""Two files that describe the same axes, or the same rows."""

import numpy
import pytest

DATA = "east,north,zinc\n0,0,1\n1,0,2\n0,2,5\n"


@pytest.fixture
def run(command, tmp_path, monkeypatch):
    """Runs a command line in a folder that holds the files given by keyword."""
    monkeypatch.chdir(tmp_path)

    def call(line, **files):
        for name, text in files.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        return command(line)

    return call


@pytest.mark.parametrize(
    "answers",
    ["north,east,mean\n2,0,5\n0,1,2\n", "Mean,NORTH,zinc,name,East\n5,2,5,A,0\n2,0,2,B,1\n"],
)
def test_answers_are_matched_by_name(run, answers):
    assert run("validate answers data answers --eps 1", data=DATA, answers=answers).status == 0


def test_answers_with_other_names_are_paired_by_position(run):
    done = run("validate answers data answers --eps 1", data=DATA, answers="u,v,mean\n0,2,5\n")
    assert done.status == 0
    assert "its columns u, v are paired by position with east, north of data" in done.err


@pytest.mark.parametrize(
    ("answers", "cause"),
    [
        ("north,up,mean\n2,0,5\n", "north would not meet north"),
        ("north,east,mean,sd\n2,0,5,9\n", "its other columns are 'north, east, sd'"),
    ],
)
def test_answers_that_cannot_be_paired(run, answers, cause):
    done = run("validate answers data answers --eps 1", data=DATA, answers=answers)
    assert done.status == 2
    assert cause in done.err


def points_of(done):
    return done.json["problem"]["at"]


@pytest.mark.parametrize(
    "targets",
    [
        "north,east\n2,0\n",
        "fid,North (m),soil,East (m),dist\n1,2,clay,0,0.5\n",
        "zinc,north,east\n9,2,0\n",
        "# north east\n2 0\n",
        "#north,east\n2,0\n",
        '[{"north": 2, "east": 0}]',
        "Targets\n2\nNorth m\nEast m\n2 0\n",
        "0 2\n",
    ],
)
def test_targets_are_matched_by_name(run, targets):
    done = run("interpolate data --at-file at --eps 1 --format json", data=DATA, at=targets)
    assert points_of(done) == [["0", "2"]]


@pytest.mark.parametrize(
    "line",
    [
        "interpolate data --columns y,x,z",
        "power --nodes data --columns y,x",
        "lebesgue --nodes data --columns y,x --kind kernel",
        "power -n 2 --family greedy --candidates-file data --columns y,x",
    ],
)
def test_targets_follow_the_order_of_the_chosen_columns(run, line):
    data, targets = "x,y,z\n0,0,1\n1,0.5,2\n", "x,y\n0.25,0.75\n"
    done = run(f"{line} --at-file at --eps 1 --digits 3 --format json", data=data, at=targets)
    assert points_of(done) == [["0.75", "0.25"]]


@pytest.mark.parametrize(
    ("targets", "notice"),
    [
        ("u,v\n0,2\n", "at: its columns u, v are paired by position with east, north of data"),
        ("east,up\n0,2\n", "its columns east, up are paired by position"),
        ("north,east,dist\n2,0,1\n", "only the coordinates of data are read, and not dist"),
    ],
)
def test_how_targets_were_paired_is_reported(run, targets, notice):
    assert notice in run("interpolate data --at-file at --eps 1", data=DATA, at=targets).err


@pytest.mark.parametrize(
    ("data", "targets", "cause"),
    [
        (DATA, "north,up\n2,0\n", "north would not meet north"),
        ("x1,y\n0,1\n", "x1,x2\n0.5,0\n1,1\n", "2-dimensional, where 1-dimensional"),
        ("0,1\n", "x,y\n0.25,0.5\n", "2-dimensional, where 1-dimensional"),
    ],
)
def test_targets_that_cannot_be_paired(run, data, targets, cause):
    done = run("interpolate data --at-file at --eps 1", data=data, at=targets)
    assert done.status == 2
    assert cause in done.err


def test_a_comment_of_prose_is_not_paired(run):
    data, targets = "# the data points\n0 0 1\n", "# all the\n0 2\n"
    assert run("interpolate data --at-file at --eps 1", data=data, at=targets).err == ""


TWO_FILES = "interpolate nodes --values-file values --eps 1 --digits 5 --format json"


@pytest.mark.parametrize(
    ("nodes", "values", "options"),
    [
        ("   0.0e+00\n   1.0e+00\n   2.5e+00\n", "   1.0e+00\n   5.0e+00\n  -2.0e+00\n", ""),
        ("0 1 2.5", "1 5 -2", ""),
        ('"","x"\n"1",0\n"2",1\n"3",2.5\n', '"","x"\n"1",1\n"2",5\n"3",-2\n', ""),
        ("t,site\n0,1\n1,1\n2.5,2\n", "value,error\n1,0.1\n5,0.1\n-2,0.1\n", "--columns t"),
        ("0\nNA\n1\n7\n2.5\n", "1\n3\n5\n-99\n-2\n", "--skip-missing --missing-value -99"),
    ],
)
def test_nodes_and_values_from_two_files(run, nodes, values, options):
    joined = run("interpolate data --eps 1 --digits 5 --format json", data="0,1\n1,5\n2.5,-2\n")
    assert run(f"{TWO_FILES} {options}", nodes=nodes, values=values).json == joined.json


def test_two_arrays_and_a_nugget_column(run):
    numpy.save("values.npy", [1.0, 5.0])
    nodes, data = "x,y,nugget\n0,0,1\n1,2,3\n", "x,y,nugget,z\n0,0,1,1\n1,2,3,5\n"
    apart = run("interpolate nodes --values-file values.npy --eps 1", nodes=nodes)
    assert apart.out == run("interpolate data --eps 1", data=data).out != ""


def test_answers_for_two_files(run):
    files = {"nodes": "t\n0\n1\n", "values": "1\n5\n", "answers": "# t mean\n1 5\n"}
    assert run("validate answers nodes answers --values-file values --eps 1", **files).status == 0


@pytest.mark.parametrize(
    ("nodes", "values", "cause"),
    [
        ("0\n1\n", "1\n2\n3\n", "nodes has 2 nodes, but values has 3 values"),
        ("0\n1\n", "1 2\n3 4\n", "needs one column or one row"),
        ("0\n1\n", "1\nNA\n", "values, line 2: column 1 is NA"),
        ("0\n1\n", "z,nugget\n1,1\n2,1\n", "put it beside the coordinates"),
        ("id,x\nA,0\nB,1\n", "id,z\nB,5\nA,1\n", "put both in the same order"),
    ],
)
def test_two_files_that_do_not_fit(run, nodes, values, cause):
    done = run(TWO_FILES, nodes=nodes, values=values)
    assert done.status == 2
    assert cause in done.err
