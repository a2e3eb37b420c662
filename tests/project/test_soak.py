"""A property fails unless enough of its cases put an answer to the test."""

from types import SimpleNamespace

import pytest
from support import soak

from fekete_ref import UndecidedError


@pytest.fixture(autouse=True)
def usual_run(monkeypatch):
    monkeypatch.setattr(soak, "PERCENT", 0)
    monkeypatch.setattr(soak, "ONLY", None)


def run(outcomes, at_least=None):
    """Runs a property whose cases end in these words or exceptions. Returns what it counted."""
    left, node = iter(outcomes), SimpleNamespace(name="property", user_properties=[])

    @soak.cases(len(outcomes), 12, at_least)
    def check(rng):
        if isinstance(outcome := next(left), Exception):
            raise outcome
        return outcome

    check(request=SimpleNamespace(node=node))
    return dict(node.user_properties)["cases"][0]


@pytest.mark.parametrize(
    ("outcomes", "at_least", "cause"),
    [
        ([], None, "no case was run"),
        ([UndecidedError()], None, "no case was decided"),
        (["undecided"] * 3, {"undecided": 0.5}, "no case was decided"),
        (["singular"], None, "fewer than 1 cases were checked"),
        (["proved"] * 3, {"proved": 0.1, "refuted": 0.1}, "fewer than 1 cases were refuted"),
        ([None] * 8 + [UndecidedError()] * 2, None, "fewer than 9 cases were checked"),
        ([None] * 19 + [AssertionError()], None, "FEKETE_CASE=19"),
    ],
)
def test_a_property_that_checks_too_little_fails(outcomes, at_least, cause):
    with pytest.raises(pytest.fail.Exception, match=cause):
        run(outcomes, at_least)


def test_a_property_that_meets_its_quota_passes():
    assert run([None] * 9 + [UndecidedError()]) == {"checked": 9, "undecided": 1}


def test_a_short_soak_that_rounds_down_to_no_case_fails(monkeypatch):
    monkeypatch.setattr(soak, "PERCENT", 5)
    with pytest.raises(pytest.fail.Exception, match="no case was run"):
        run([])


def test_a_case_run_alone_has_no_quota_but_must_be_decided(monkeypatch):
    monkeypatch.setattr(soak, "ONLY", "7")
    assert run(["singular"]) == {"singular": 1}
    with pytest.raises(pytest.fail.Exception, match="no case was decided"):
        run([UndecidedError()])
