import pytest
from mutation import run


def test_every_mutant_still_applies():
    assert list(filter(run.is_stale, run.MUTANTS)) == [] and len(run.MUTANTS) > 80


@pytest.mark.parametrize(
    "change, status, outcome",
    [
        ({}, 1, "caught"),
        ({}, 0, "SURVIVED"),
        ({}, 2, "NOT RUN"),
        ({}, None, "HUNG"),
        ({"source": "text that is gone"}, 1, "STALE"),
        ({"source": " "}, 1, "STALE"),
        ({"file": "gone.py"}, 1, "STALE"),
    ],
)
def test_only_a_failing_test_catches_a_mutant(change, status, outcome, monkeypatch, capsys):
    monkeypatch.setattr(run, "MUTANTS", [run.MUTANTS[0] | change])
    monkeypatch.setattr(run, "run_tests", lambda _, mutant=None: (status if mutant else 0, ""))
    assert run.main([]) == (outcome != "caught")
    assert capsys.readouterr().out.startswith(outcome)
