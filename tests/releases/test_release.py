"""What release ec92d04 wrote still opens, and what it printed is still printed.

fixtures/release-ec92d04/freeze.py made the fixtures, and commands.txt there lists the commands.
"""

import json
import pickle

import pytest
from support.released import FOLDER, answer, lost, shown

SHOWN = json.loads((FOLDER / "shown.json").read_text())
ANSWERS = json.loads((FOLDER / "answers.json").read_text())


@pytest.mark.parametrize("name", SHOWN)
def test_a_released_pickle_shows_the_same_and_pickles_again(name):
    result = pickle.loads((FOLDER / f"pickles/{name}.pickle").read_bytes())
    again = pickle.loads(pickle.dumps(result))
    assert list(lost(SHOWN[name], shown(result))) == []
    assert list(lost(SHOWN[name], shown(again))) == []


@pytest.mark.parametrize("line", ANSWERS)
def test_a_command_keeps_its_status_and_every_released_key(line):
    assert list(lost(ANSWERS[line], answer(line))) == []


def test_no_fixture_is_left_out():
    lines = (FOLDER / "commands.txt").read_text().splitlines()
    assert list(ANSWERS) == [line for line in lines if line and not line.startswith("#")]
    assert set(SHOWN) == {path.stem for path in FOLDER.glob("pickles/*")}


ROUNDED = {"mid": "1.5", "rad": "5e-2", "double": "1.5"}
ENCLOSED = {"mid": "1.5", "rad": "0.1", "double": None, "rounded": False}


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ({"a": None}, {}),
        ({"a": [1, 2]}, {"a": [1]}),
        ({"a": [{"b": 1}]}, {"a": [{"b": True}]}),
        ({"digits": 2.01}, {"digits": 2.02}),
        ({"verdict": "proved"}, {"verdict": "refuted"}),
        ({"reason": "why"}, {}),
        ({"reason": "why"}, {"reason": None}),
        (ROUNDED, ROUNDED | {"mid": "1.6"}),
        (ROUNDED, ENCLOSED),
        (ENCLOSED, ENCLOSED | {"mid": "1.8"}),
    ],
)
def test_the_comparison_finds_a_loss(old, new):
    assert len(list(lost(old, new))) > 0


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ({"a": 1}, {"a": 1, "b": 2}),
        ({"reason": "why"}, {"reason": "because"}),
        (ENCLOSED, ENCLOSED | {"mid": "1.6", "rad": "0.01"}),
    ],
)
def test_the_comparison_allows_new_keys_words_and_enclosures(old, new):
    assert list(lost(old, new)) == []
