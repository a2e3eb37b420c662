"""Damaged records never crash the second checker, and it is as strict as fekete-ref.

Each case changes a small, right record at random. fekete-ref is the judge of what is left.
"""

import copy
import json
from decimal import Context, Decimal
from functools import cache

import pytest
from support.checker_records import (
    answered,
    cut_down,
    id_for,
    require_product_reads,
    shipped,
    verdict,
    with_inputs,
)
from support.soak import cases

from fekete_ref.verification.check_tables import confirmation, maxima
from fekete_ref.verification.check_tables.files import BadInput, read_tables

DIGITS = 12
JUDGES_DIGITS = 40

ON_AN_INTERVAL = [
    "points/fekete/n=3/eps=2/@",
    "points/chebyshev/n=2/eps=1/@",
    "points/minimax/n=2/eps=2/@",
    "power/fekete/n=2/eps=1/@",
    "power/chebyshev/n=2/eps=1/@/grid=1000",
    "lebesgue/fekete/n=3/eps=2/@/kind=basis",
    "lebesgue/fekete/n=3/eps=2/@/kind=kernel",
    "error/fekete/n=2/eps=2/@/m=5",
    "bound/fekete/n=2/eps=2/@/name=sharper",
    "distance/true-fekete/n=3/eps=2/@",
]
# Each with the number of nodes that is kept.
MODELS = {
    "validation/halton/n=3/eps=3": 3,
    "regression/gaussian-axes-3d-nugget2-n24": 2,
    "regression/matern12-constant-nugget2-n24": 3,
    "regression/rational-2d-nugget2-n24": 2,
    "regression/periodic-1d-nugget2-n24": 2,
    "regression/dot-3d-nugget2-n24": 2,
    "rbf/multiquadric-2d-n24": 3,
    "rbf/cubic-years-n24": 4,
    "rbf/wendland1-2d-n24": 3,
}
NUMBERS = ["0", "-0", "1", "2", "-1", "12", "1/3", "-1/2", "2.50", "1e-2", "-1e-9"]
NOT_NUMBERS = ["", " 1", "1\n", "+1", "01", ".5", "1/0", "1_0", "٣", "nan", "inf", "1e99999", "pi"]
WORDS = ["fekete", "greedy", "equispaced", "true-fekete", "polynomial", "gaussian", "dot", "rbf"]
OTHERS = [None, True, False, -2, -1, 0, 1, 2, 3, 1.0, 0.5, 10**30, [], {}, ["1"], [[]], ["0", "1"]]
KEYS = ["eps", "center", "candidates", "grid", "kind", "m", "nugget", "degree", "nu", "k", "x"]


@pytest.fixture(autouse=True)
def small_budget(monkeypatch):
    """A damaged width can ask for hours of work. Such a case ends undecided instead."""
    monkeypatch.setattr(confirmation, "MOST_BITS", 400)
    monkeypatch.setattr(maxima, "MOST_CELLS", 2000)


@cache
def right_records():
    records = [shipped(name) for name in ON_AN_INTERVAL]
    records += [cut_down(shipped(name), n) for name, n in MODELS.items()]
    records.append(with_inputs(shipped("points/greedy/n=3/eps=2/@/candidates=1000"), candidates=8))
    records.append(with_inputs(shipped("power/fekete/n=5,5/eps=1,1/@,-1:1"), n=[2, 1]))
    return [answered(record, DIGITS) for record in records]


def with_one_character_changed(rng, text):
    place = rng.randrange(len(text) + 1)
    return text[:place] + rng.choice(["", *"0159-./e"]) + text[place + rng.randrange(2) :]


def lookalike(rng, value):
    """Something that a careless reader would take for the value, or nearly so."""
    if isinstance(value, str):
        return rng.choice([with_one_character_changed(rng, value), f"-{value}", [value]])
    if isinstance(value, list):
        joined = "".join(map(str, value))
        return rng.choice([value[:-1], value + value[-1:], value[::-1], value[0], joined])
    if isinstance(value, dict):
        return [list(item) for item in value.items()]
    if type(value) is int:
        return rng.choice([value - 1, value + 1, str(value), float(value), [value]])
    return rng.choice([0, 1, str(value)])


def damage(rng, container):
    """Change, remove or add one entry, somewhere in this list or object."""
    key = rng.choice(list(container) if isinstance(container, dict) else range(len(container)))
    value = container[key]
    if isinstance(value, dict | list) and value and rng.random() < 0.75:
        damage(rng, value)
        return
    other = copy.deepcopy(rng.choice(rng.choice([NUMBERS, NUMBERS, NOT_NUMBERS, WORDS, OTHERS])))
    action = rng.random()
    if action < 0.1:
        del container[key]
    elif action < 0.2 and isinstance(container, dict):
        container[rng.choice(KEYS)] = other
    elif action < 0.6:
        container[key] = other
    else:
        container[key] = lookalike(rng, value)


def with_damaged_inputs(rng):
    """The id follows the inputs. Otherwise it alone would give nearly every change away."""
    record = copy.deepcopy(rng.choice(right_records()))
    damage(rng, record["inputs"])
    return record | {"id": id_for(record["quantity"], record["inputs"])}


def require_same(stored, true):
    """`true` has more digits, which must round to the stored ones."""
    assert type(stored) is type(true)
    if isinstance(true, list):
        for pair in zip(stored, true, strict=True):
            require_same(*pair)
    elif isinstance(true, dict) and "mid" in true:
        mid, true_mid = Decimal(stored["mid"]), Decimal(true["mid"])
        # Of yardsticks, fekete-ref gives only a few digits.
        digits = min(len(mid.as_tuple().digits), len(true_mid.as_tuple().digits))
        assert Context(digits).plus(true_mid) == Context(digits).plus(mid)
        assert Decimal(stored["rad"]) == (5 * Decimal(10) ** (mid.as_tuple()[2] - 1) if mid else 0)
        assert stored["double"] == true["double"]
    elif isinstance(true, dict):
        assert stored.keys() == true.keys()
        for key in true:
            require_same(stored[key], true[key])
    else:
        assert stored == true


def judged_verdict(record):
    """The checker's verdict. If that is "confirmed", fekete-ref must agree."""
    found, reason = verdict(record)
    assert reason.isprintable()
    if found == "confirmed":
        require_product_reads(record)
        require_same(record["values"], answered(record, JUDGES_DIGITS)["values"])
    return found


@cases(500, 50_000, at_least={"failed": 0.7, "confirmed": 0.002})
def test_a_damaged_record_is_confirmed_only_if_it_is_still_true(rng):
    if rng.random() < 0.5:
        return judged_verdict(with_damaged_inputs(rng))
    record = copy.deepcopy(rng.choice(right_records()))
    damage(rng, rng.choice([record, record["values"]]))
    return judged_verdict(record)


@cases(300, 20_000, at_least={"checked": 0.05, "refused": 0.5})
def test_the_checker_takes_no_question_that_fekete_ref_refuses(rng):
    """Stale values would fail anyway. So here, a question that is read gets fresh ones."""
    record = with_damaged_inputs(rng) | {"values": {}}
    _, reason = verdict(record)
    question_was_read = reason.startswith("the value ")
    if not question_was_read:
        return "refused"
    found, reason = verdict(answered(record, DIGITS))
    assert found != "failed", reason
    return "checked" if found == "confirmed" else found


@cases(200, 20_000, at_least={"refused": 0.3, "failed": 0.1})
def test_a_damaged_file_is_refused_or_judged(rng, tmp_path):
    record = rng.choice(right_records())
    table = {"format": 1, "table": record["quantity"], "records": [record]}
    content = json.dumps(table).encode()
    start = rng.randrange(len(content))
    inserted = rng.choice([b"", b"7", b"-", b'"', b"]", b",", b"\\ud800", rng.randbytes(1)])
    path = tmp_path / "table.json"
    path.write_bytes(content[:start] + inserted + content[start + rng.choice([0, 1, 1, 20]) :])
    try:
        (entry,) = read_tables(path)
    except BadInput:
        return "refused"
    return judged_verdict(entry)
