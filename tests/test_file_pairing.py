"""Two files that describe the same axes, or the same rows."""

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
