"""The second checker confirms right values, rejects wrong ones, and tells when it cannot decide."""

import random
from decimal import Decimal
from fractions import Fraction
from functools import cache

import pytest
from support.checker_records import (
    CONFIRMED,
    all_shipped,
    answered,
    cut_down,
    shipped,
    verdict,
    with_inputs,
    with_values,
)

import fekete_ref as fr
from fekete_ref.verification import check_points
from fekete_ref.verification.check_tables import confirmation
from fekete_ref.verification.check_tables.arithmetic import Ball, Enclosure
from fekete_ref.verification.check_tables.files import read_tables
from fekete_ref.verification.check_tables.line import LocatedAxis
from fekete_ref.verification.check_tables.records import read_record
from fekete_ref.verification.check_tables.stored import StoredNumber, is_decided
from fekete_ref.verification.check_tables.verdicts import Undecided, Wrong


def with_digit_changed(text, last):
    places = [k for k, c in enumerate(text.partition("e")[0]) if c.isdigit()]
    k = places[-1 if last else 0]
    return f"{text[:k]}{(int(text[k]) + 1) % 10}{text[k + 1 :]}"


KINDS = [
    "points/fekete/n=5/eps=2/@",
    "points/chebyshev/n=4/eps=1/@",
    "points/greedy/n=4/eps=2/@/candidates=1000",
    "points/true-fekete/n=5/eps=2/@",
    "points/minimax/n=3/eps=2/@",
    "power/minimax/n=4/eps=1/@",
    "power/fekete/n=4/eps=1/interval=0:3",
    "power/chebyshev/n=4/eps=1/@/grid=1000",
    "power/fekete/n=5,5/eps=1,1/interval=-1:1,-1:1",
    "lebesgue/fekete/n=5,5/eps=1,1/interval=-1:1,-1:1/kind=polynomial",
    *(f"lebesgue/fekete/n=4/eps=2/@/kind={kind}" for kind in ("basis", "polynomial", "kernel")),
    "error/fekete/n=4/eps=2/@/m=5",
    "error/fekete/n=4/eps=2/@/grid=1000/m=10",
    "bound/fekete/n=4/eps=2/@/name=sharper",
    "bound/fekete/n=4/eps=2/@/name=theorem-4.4",
    "distance/true-fekete/n=5/eps=2/@",
    "validation/halton/n=3/eps=3",
    "regression/gaussian-1d-nugget6-n8",
]


@pytest.mark.parametrize("name", KINDS)
def test_one_changed_digit_in_any_kind_of_value_is_rejected(name, monkeypatch):
    record = shipped(name)
    question = read_record(record).question
    compute = question.true_values
    once = cache(lambda bits: compute())
    monkeypatch.setattr(type(question), "true_values", lambda _: once(Ball.bits))
    assert verdict(record) == CONFIRMED
    for key, value in record["values"].items():
        ball = value[-1] if isinstance(value, list) else value
        if not isinstance(ball, dict):
            continue
        for part, last in (("mid", True), ("mid", False), ("rad", True), ("double", True)):
            right = ball[part]
            ball[part] = with_digit_changed(right, last)
            found, reason = verdict(record)
            assert found == "failed", (key, part)
            assert key in reason
            ball[part] = right


def test_wrong_flags_labels_and_orders_are_rejected():
    right = shipped("points/fekete/n=3/eps=2/@")
    backwards = right["values"]["points"][::-1]
    assert verdict(with_values(right, pinned=[True, False])) == ("failed", "pinned[0] is wrong")
    assert verdict(with_values(right, optimum="local")) == ("failed", "optimum is wrong")
    assert verdict(with_values(right, energy=None)) == ("failed", "energy is wrong")
    assert verdict(with_values(right, points=backwards))[0] == "failed"


def test_a_radius_must_be_half_a_unit():
    record = shipped("power/fekete/n=3/eps=1/@")
    record["values"]["maximum"]["rad"] = "5e-99"
    assert verdict(record) == ("failed", "mid or rad of maximum is wrong")


def test_the_second_highest_peak_is_rejected(mp):
    record = shipped("power/chebyshev/n=4/eps=1/@")
    nodes = [mp.cos(mp.pi * k / 8) for k in (7, 5, 3, 1)]
    inverse = mp.matrix([[mp.exp(-((x - y) ** 2)) for x in nodes] for y in nodes]) ** -1

    def power(x):
        k = mp.matrix([mp.exp(-((x - y) ** 2)) for y in nodes])
        return mp.sqrt(1 - (k.T * inverse * k)[0])

    inner = mp.findroot(lambda x: mp.diff(power, x), (0.68, 0.7), tol=1e-80)
    verdicts = []
    for peak in sorted(map(power, (0, inner, 1)), reverse=True):
        mid = mp.nstr(peak, 50, strip_zeros=False)
        rad = f"5e{Decimal(mid).as_tuple().exponent - 1}"
        record["values"]["maximum"] = {"mid": mid, "rad": rad, "double": repr(float(peak))}
        verdicts.append(verdict(record))
    assert verdicts == [CONFIRMED] + [("failed", "mid or rad of maximum is wrong")] * 2


def test_a_grid_maximum_is_not_the_supremum():
    record = shipped("power/chebyshev/n=4/eps=1/@")
    on_grid = shipped("power/chebyshev/n=4/eps=1/@/grid=1000")
    record["values"], on_grid["values"] = (
        {"maximum": on_grid["values"]["grid_maximum"]},
        {"grid_maximum": record["values"]["maximum"]},
    )
    assert verdict(record)[0] == verdict(on_grid)[0] == "failed"


def test_a_sample_of_the_shipped_records_is_confirmed():
    small = [record for record in all_shipped().values() if record["inputs"]["n"] in range(11)]
    sample = random.Random(0).sample(small, 20)
    assert [record["id"] for record in sample if verdict(record) != CONFIRMED] == []


def test_each_kernel_of_the_suites_is_confirmed():
    by_kernel = {}
    for record in all_shipped().values():
        if record["quantity"] in ("regression", "rbf"):
            given = record["inputs"]["parameters"]
            by_kernel[record["inputs"]["kernel"], given.get("nu"), given.get("k")] = record
    for kernel, record in by_kernel.items():
        small = cut_down(record, 8 if record["inputs"]["degree"] > 0 else 4)
        expected = "skipped" if kernel == ("matern", "1", None) else "confirmed"
        assert verdict(answered(small))[0] == expected, kernel


def test_at_a_kink_the_checker_keeps_the_convention_of_the_tables():
    model = shipped("regression/gaussian-1d-nugget6-n8")
    nodes = model["inputs"]["nodes"]
    nodes[2] = nodes[1]
    parameters = {"lengthscale": "1", "nu": "0.5"}
    kinked = with_inputs(model, kernel="matern", parameters=parameters, at=[nodes[3]])
    assert verdict(answered(kinked)) == CONFIRMED


def test_nodes_that_are_exact_by_chance_are_left_to_check_points(tmp_path):
    fr.sweep_tables(tmp_path, quantity="points", n=2, eps=1, center="1/2", digits=12)
    assert [verdict(record)[0] for record in read_tables(tmp_path)] == ["undecided"]
    assert check_points.main([str(tmp_path / "points.json")]) == 0


SWEEPS = [
    {"n": [1, 3], "eps": [0, "7/3"], "interval": (-1, 3), "family": ["fekete", "lobatto"]},
    {"n": [1, 4], "eps": "1/3", "interval": (2, 5), "center": 3, "family": "true-fekete"},
    # The energy is exactly 0 at ε = 0. At ε = 1 the ends are pinned, though nothing pushes them.
    {"n": 2, "eps": [0, 1], "interval": (0, 1), "center": "mid"},
    # The nodes crowd at one end, and the search needs hundreds of steps to get there.
    {"n": 3, "eps": 1, "interval": (-1, 1), "center": "1e30"},
    # The middle node is exactly 0 only where both ends are free.
    {"n": 3, "eps": ["1/2", 4], "interval": (-1, 3)},
    {"n": 3, "eps": 1, "interval": (2, 3), "center": "1/3", "quantity": "lebesgue-basis"},
    {"n": [2, 4], "eps": None, "interval": (-1, 2), "family": ["equispaced", "chebyshev"]}
    | {"quantity": ["points", "lebesgue-polynomial"]},
]


@pytest.mark.parametrize("sweep", SWEEPS)
def test_a_sweep_is_confirmed(sweep, tmp_path):
    fr.sweep_tables(tmp_path, **{"quantity": "points", "digits": 12} | sweep)
    assert {verdict(record) for record in read_tables(tmp_path)} == {CONFIRMED}


def test_log_det_does_not_rest_on_the_energy(monkeypatch):
    monkeypatch.setattr(LocatedAxis, "energy", lambda line: None)
    assert verdict(with_values(shipped("points/fekete/n=5/eps=2/@"), energy=None)) == CONFIRMED


def test_too_few_bits_decide_nothing(monkeypatch):
    monkeypatch.setattr(confirmation, "first_bits", lambda record: 128)
    monkeypatch.setattr(confirmation, "ATTEMPTS", 1)
    assert verdict(shipped("power/fekete/n=3/eps=1/@"))[0] == "undecided"
    monkeypatch.setattr(confirmation, "ATTEMPTS", 2)
    assert verdict(shipped("power/fekete/n=3/eps=1/@")) == CONFIRMED


def stored_half(digits):
    return StoredNumber(Decimal("0.5" + "0" * (digits - 1)), Decimal(f"5e-{digits + 1}"), "0.5")


def around_half(exponent):
    radius = Fraction(1, 10**exponent)
    return Enclosure(Fraction(1, 2) - radius, Fraction(1, 2) + radius)


def test_an_enclosure_must_decide_both_the_decimal_and_the_double():
    assert is_decided("x", stored_half(1), around_half(20))
    assert not is_decided("x", stored_half(1), around_half(10))
    assert not is_decided("x", stored_half(30), around_half(20))


def test_one_undecided_entry_leaves_its_list_undecided():
    assert not is_decided("x", [stored_half(1)] * 2, [around_half(20), around_half(10)])


def test_an_undecided_entry_hides_no_wrong_one():
    with pytest.raises(Wrong):
        is_decided("x", [stored_half(1)] * 2, [around_half(10), Enclosure.exactly(Fraction(1))])


def test_an_end_that_is_only_near_is_not_pinned():
    record = with_inputs(shipped("points/fekete/n=2/eps=0.5/@"), eps=f"0.5{'0' * 99}1")
    assert verdict(with_values(record, pinned=[False, False])) == CONFIRMED


def test_an_enclosure_that_holds_an_end_does_not_pin_it():
    (axis,) = read_record(shipped("points/fekete/n=1/eps=1/@")).question.axes
    line = LocatedAxis(axis)
    line.nodes = [Enclosure(axis.a, axis.a + Fraction(1, 10**99))]
    with pytest.raises(Undecided):
        line.pinned()
