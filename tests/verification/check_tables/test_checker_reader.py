"""The second checker's reader refuses each malformed record, and each broken hypothesis."""

import pytest
from support.checker_records import (
    ABSENT,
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
from fekete_ref.verification.check_tables.records import read_record
from fekete_ref.verification.check_tables.verdicts import Unknown, Wrong

POINTS = "points/fekete/n=3/eps=2/@"
GREEDY = "points/greedy/n=4/eps=2/@/candidates=1000"
POWER = "power/chebyshev/n=4/eps=1/@/grid=1000"
TENSOR = "power/fekete/n=5,5/eps=1,1/interval=-1:1,-1:1"
LEBESGUE = "lebesgue/fekete/n=2/eps=1/@/kind=basis"
ERROR = "error/fekete/n=4/eps=2/@/m=5"
BOUND = "bound/fekete/n=4/eps=2/@/name=sharper"
DISTANCE = "distance/true-fekete/n=5/eps=2/@"
FIT = "validation/fekete/n=3/eps=1"
MODEL = "rbf/gaussian-1d-n8"


def test_every_shipped_record_but_one_is_read():
    unknown = []
    for name, record in all_shipped().items():
        try:
            read_record(record)
        except Unknown:
            unknown.append(name)
    assert unknown == ["regression/matern1-2d-nugget4-n12"]


@pytest.mark.parametrize(
    "name, changes, cause",
    [
        (TENSOR, {"eps": "11"}, "eps must be a list"),
        (TENSOR, {"eps": ["1"]}, "length of eps must be 2"),
        (TENSOR, {"interval": ["01", "01"]}, r"interval\[0\] must be a list"),
        (TENSOR, {"n": [5]}, "at least two axes"),
        (POINTS, {"eps": ABSENT}, "eps is missing"),
        (POINTS, {"eps": 2}, "eps must be a string"),
        (POINTS, {"eps": None}, "eps must be a string"),
        (POINTS, {"eps": "-2"}, "eps must not be negative"),
        (POINTS, {"eps": "2/0"}, "eps is not a number"),
        (POINTS, {"eps": "1e10001"}, "exponent of eps"),
        (POINTS, {"eps": "0." + "1" * 25_000}, "eps is longer"),
        (POINTS, {"n": True}, "n is not an integer"),
        (POINTS, {"n": 3.0}, "n is not an integer"),
        (POINTS, {"n": 0}, "n is not an integer of at least 1"),
        (POINTS, {"interval": "01"}, "interval must be a list"),
        (POINTS, {"interval": ["1", "1"]}, "empty or reversed"),
        (POINTS, {"interval": ABSENT}, "interval is missing"),
        (POINTS, {"candidates": 9}, "input 'candidates' is unknown"),
        (POINTS, {"family": "minimax", "eps": "0"}, "eps must be positive"),
        (POINTS, {"family": "lobatto", "eps": ABSENT, "center": "0"}, "center needs it"),
        (GREEDY, {"candidates": ABSENT}, "candidates is missing"),
        (GREEDY, {"candidates": 3}, "candidates is not an integer of at least 4"),
        (POWER, {"eps": ABSENT}, "eps is missing"),
        (POWER, {"eps": "0"}, "eps must be positive"),
        (POWER, {"note": "x"}, "input 'note' is unknown"),
        (POWER, {"grid": 1}, "grid is not"),
        (POWER, {"grid": 1000.5}, "grid is not"),
        (LEBESGUE, {"eps": "0"}, "eps must be positive"),
        (LEBESGUE, {"kind": ABSENT}, "kind is missing"),
        (ERROR, {"eps": "0"}, "eps must be positive"),
        (ERROR, {"m": -1}, "m is not"),
        (BOUND, {"eps": "0"}, "eps must be positive"),
        (FIT, {"eps": "-1"}, "eps must be positive"),
        (FIT, {"n": 40}, "number of nodes"),
        (FIT, {"data": "123"}, "data must be a list"),
        (FIT, {"data": ["1", "2"]}, "length of data"),
        (FIT, {"nodes": ["1", "2", "3"]}, r"nodes\[0\] must be a list"),
        (FIT, {"nodes": [["1"], ["2"], ["3", "4"]]}, "number of coordinates"),
        (FIT, {"nodes": [["1"], ["2"], ["1.0"]]}, "a node is repeated"),
        (FIT, {"at": [["0", "0"]] * 5}, r"length of at\[0\]"),
        (MODEL, {"at": []}, "at must be a list that is not empty"),
        (MODEL, {"degree": -2}, "degree is not"),
        (MODEL, {"kernel": ABSENT}, "kernel is missing"),
        (MODEL, {"parameters": {}}, "takes exactly"),
        (MODEL, {"parameters": {"eps": "7", "nu": "0.5"}}, "takes exactly"),
        (MODEL, {"parameters": [["eps", "7"]]}, "must be an object"),
    ],
)
def test_malformed_inputs_fail_though_the_id_agrees(name, changes, cause):
    with pytest.raises(Wrong, match=cause):
        read_record(with_inputs(shipped(name), **changes))


def small_model(kernel="gaussian", parameters=None, nodes=("0", "1", "3"), **changes):
    """A model's record without its values. A node is its coordinates with spaces between them."""
    nodes = [x.split() for x in nodes]
    inputs = {
        "kernel": kernel,
        "parameters": parameters or {"eps": "1"},
        "n": len(nodes),
        "nodes": nodes,
        "data": [str(k * k + 1) for k in range(len(nodes))],
        "at": [["0.3"] * len(nodes[0])],
    }
    return with_inputs(shipped(MODEL), **inputs, **changes)


PERIODIC = {"period": "3", "lengthscale": "1"}
BROKEN_HYPOTHESES = [
    ({"nugget": "-0.001"}, "nugget must not be negative"),
    ({"variance": "-1"}, "variance must be positive"),
    ({"parameters": {"eps": "-1"}}, "eps must be positive"),
    ({"parameters": {"eps": ["1", "1"]}}, "length of eps must be 1"),
    ({"kernel": "dot", "parameters": {"offset": "-1"}, "nugget": "9"}, "offset must not be"),
    ({"kernel": "matern", "parameters": {"nu": "0", "lengthscale": "1"}}, "nu must be positive"),
    ({"kernel": "wendland", "parameters": {"k": "1.5", "radius": "2"}}, "whole number"),
    ({"kernel": "polyharmonic", "parameters": {"k": "3"}, "degree": 0}, "degree at least 1"),
    ({"kernel": "multiquadric"}, "degree at least 0"),
    ({"kernel": "spherical", "parameters": {"radius": "2"}, "nodes": ["0 0 0 0"]}, "dimension 3"),
    ({"degree": 3}, "needs at least 4 nodes"),
    ({"degree": 1, "nodes": ["0 0", "1 1", "2 2", "3 3"], "nugget": "1"}, "do not determine"),
    ({"nodes": ["0", "1/2", "0.5"]}, "a node is repeated"),
    ({"kernel": "periodic", "parameters": PERIODIC}, "singular"),
    ({"kernel": "dot", "parameters": {"offset": "1"}}, "singular"),
]


@pytest.mark.parametrize("changes, cause", BROKEN_HYPOTHESES)
def test_a_model_that_breaks_a_hypothesis_fails(changes, cause):
    with pytest.raises(Wrong, match=cause):
        read_record(small_model(**changes))


@pytest.mark.parametrize("changes", [changes for changes, _ in BROKEN_HYPOTHESES])
def test_fekete_ref_refuses_those_models_too(changes):
    with pytest.raises((fr.InputError, fr.UndecidedError)):
        answered(small_model(**changes))


@pytest.mark.parametrize(
    "changes",
    [
        {"nodes": ["0", "1/2", "0.5"], "nugget": "1/8"},
        {"kernel": "periodic", "parameters": PERIODIC, "nugget": "1/8"},
        {"kernel": "periodic", "parameters": PERIODIC, "nodes": ["0", "1", "3.5"]},
        {"kernel": "multiquadric", "degree": 0},
    ],
)
def test_a_model_that_just_meets_its_hypotheses_is_confirmed(changes):
    assert verdict(answered(small_model(**changes))) == CONFIRMED


@pytest.mark.parametrize(
    "name, old, new",
    [
        (POINTS, "n=3", "n=4"),
        (POWER, ":", ","),
        (POWER, "=1000", "=10000"),
        (FIT, "eps=1", "eps=4"),
        (FIT, "fekete", "halton"),
        (MODEL, "rbf", "regression"),
        (MODEL, "n8", "n80"),
        (MODEL, "gaussian", "two words"),
    ],
)
def test_an_id_must_name_its_question(name, old, new):
    record = shipped(name)
    with pytest.raises(Wrong, match="its id"):
        read_record(record | {"id": record["id"].replace(old, new)})


@pytest.mark.parametrize(
    "changes", [{"family": "Fekete"}, {"family": ""}, {"kind": "basis "}, {"n": 2000}]
)
def test_a_damaged_input_does_not_pass_for_an_unknown_one(changes):
    record = shipped(LEBESGUE)
    record["inputs"] |= changes
    with pytest.raises(Wrong, match="its id"):
        read_record(record)


ONE = {"mid": "1.0", "rad": "5e-2", "double": "1.0"}


@pytest.mark.parametrize(
    "changes, cause",
    [
        ({"energy": ABSENT}, "value energy is missing"),
        ({"place": ONE}, "value 'place' is unknown"),
        ({"points": [ONE] * 2}, "length of points"),
        ({"points": [ONE] * 4}, "length of points"),
        ({"pinned": [0, 0]}, "true or false"),
        ({"energy": [ONE]}, "exactly the keys"),
        ({"energy": ONE | {"upper": "2"}}, "exactly the keys"),
        ({"energy": ONE | {"mid": 1.0}}, "must be a string"),
        ({"energy": ONE | {"mid": "NaN"}}, "mid of energy is malformed"),
        ({"energy": ONE | {"mid": "1_0"}}, "mid of energy is malformed"),
        ({"energy": ONE | {"rad": "1/20"}}, "rad of energy is malformed"),
    ],
)
def test_malformed_values_fail(changes, cause):
    with pytest.raises(Wrong, match=cause):
        read_record(with_values(shipped(POINTS), **changes))


def test_a_record_has_no_other_keys():
    with pytest.raises(Wrong, match="exactly the keys"):
        read_record(shipped(POINTS) | {"digits": 50})


def test_values_for_other_points_fail():
    with pytest.raises(Wrong, match="length of mean"):
        read_record(cut_down(shipped(MODEL), 8))


@pytest.mark.parametrize(
    "name, changes",
    [
        (LEBESGUE, {"family": "leja"}),
        (LEBESGUE, {"kind": "other"}),
        (LEBESGUE, {"n": 201}),
        (LEBESGUE, {"eps": "1e7"}),
        (POWER, {"grid": 10**23}),
        (BOUND, {"name": "other"}),
        (DISTANCE, {"family": "minimax"}),
        (ERROR, {"n": [4, 4], "eps": ["2", "2"], "interval": [["-1", "1"]] * 2}),
        (MODEL, {"kernel": "wendland1"}),
        (MODEL, {"kernel": "wendland", "parameters": {"k": "3", "radius": "1"}}),
        (MODEL, {"kernel": "polyharmonic", "parameters": {"k": "6"}, "degree": 3}),
    ],
)
def test_what_is_unknown_is_skipped(name, changes):
    assert verdict(with_inputs(shipped(name), **changes))[0] == "skipped"


def test_an_unknown_quantity_is_skipped():
    assert verdict(shipped(POINTS) | {"quantity": "other"})[0] == "skipped"
