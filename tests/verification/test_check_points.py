"""The independent checker confirms right tables, and rejects every kind of wrong one."""

import ast
import copy
import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import fekete_ref as fr
from fekete_ref.verification import check_points
from fekete_ref.verification.check_points import Problem, distance_bound, enclose, fault_in, main


def record(n, eps, interval=("-1", "1"), center="0", digits=50):
    nodes = fr.points(n, eps=eps, interval=interval, center=center, digits=digits)
    inputs = {"family": "fekete", "n": n, "eps": eps, "interval": list(interval), "center": center}
    values = {"points": [x.to_json() for x in nodes], "pinned": list(nodes.pinned)}
    name = f"points/fekete/n={n}/eps={eps}/interval={':'.join(interval)}/center={center}"
    return {"id": name, "quantity": "points", "inputs": inputs, "values": values}


def table(folder, *records):
    path = folder / "points.json"
    path.write_text(json.dumps({"format": 1, "table": "points", "records": records}))
    return str(path)


CASES = [
    (1, "0"),
    (1, "1", ("10", "12")),
    (2, "0"),
    (2, "1/2"),  # Pinned, with zero multipliers.
    (2, "1"),
    (2, f"0.5{'0' * 69}1"),  # Not pinned, though the digits say 1.
    (2, f"0.4{'9' * 70}"),
    (3, "1"),
    (5, "0"),
    (5, "1e-30", ("0", "3")),
    (5, "2", ("0", "3")),
    (5, "2", ("-3", "0")),
    (3, "4", ("-1", "3")),  # Both ends are free, so the middle point is exactly 0.
    (4, "1", ("10", "12")),
    (5, "1", ("1/3", "7/3"), "4/3"),
    (6, "1000"),
    (4, "1", ("1000000", "1000000.00000000000000000001")),
    (7, "4", ("-1", "1"), "0", 3),
    (4, "1", ("-1", "1"), "0", 300),
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: str(case)[:40])
def test_a_right_record_is_confirmed_and_a_wrong_flag_is_not(case):
    right = record(*case)
    assert fault_in(right) is None
    for end in (0, 1):
        wrong = copy.deepcopy(right)
        wrong["values"]["pinned"][end] ^= True
        assert fault_in(wrong)


@pytest.mark.parametrize("case", [(3, "1"), (4, "0"), (3, "2", ("0", "3")), (2, "1/2")], ids=str)
def test_no_digit_can_be_changed(case):
    right = record(*case)
    for k, ball in enumerate(right["values"]["points"]):
        for key, text in ball.items():
            for place in (i for i, character in enumerate(text) if character.isdigit()):
                for change in (1, 9):
                    digit = str((int(text[place]) + change) % 10)
                    wrong = copy.deepcopy(right)
                    wrong["values"]["points"][k][key] = text[:place] + digit + text[place + 1 :]
                    assert fault_in(wrong), (k, key, place)


def test_a_point_that_is_only_near_zero_is_not_zero():
    wrong = record(3, "1")
    wrong["inputs"]["center"] = "1e-200"
    wrong["id"] = wrong["id"].replace("center=0", f"center={wrong['inputs']['center']}")
    assert fault_in(wrong) == "mid of point 2 is wrong"


def test_points_of_another_problem_are_rejected():
    for key, value in (("eps", "1.0000000000000000000000000000001"), ("n", 4), ("eps", "0")):
        wrong = record(3, "1")
        wrong["inputs"][key] = value
        assert fault_in(wrong)


def test_the_order_of_the_points_counts():
    for case in ((2, "1/2"), (4, "2")):
        wrong = record(*case)
        wrong["values"]["points"].reverse()
        wrong["values"]["pinned"] = [False, False]
        assert fault_in(wrong)


def test_an_end_that_should_be_free_is_rejected():
    wrong = record(2, "1/2")
    wrong["inputs"]["eps"] = "0.5001"
    assert fault_in(wrong)


def test_the_certificate_does_not_rely_on_the_finder():
    # For this weight the two points are 1/4 and 3/4; for weight 0 the three are 0, 1/2 and 1.
    problem, flat = Problem(Fraction(4), Fraction(1, 2)), Problem(Fraction(0), Fraction(0))
    for grid in ([250, 750], [260, 760], [240, 740], [0, 1000], [0, 500], [500, 1000]):
        boxes = enclose(problem, grid, 1000)
        assert all(a <= Fraction(k, 4) <= b for k, (a, b) in zip((1, 3), boxes, strict=True))
    for middle in (499, 501):
        assert distance_bound(flat, [0, middle, 1000], 1000) >= Fraction(1, 1000)
    with pytest.raises(check_points.Wrong):
        distance_bound(flat, [1, 500, 1000], 1000)


def test_the_gradient_allows_for_its_rounding():
    least, most = check_points.gradient(Problem(Fraction(0), Fraction(0)), [0, 3], 10)[1]
    assert least < Fraction(-10, 3) < most


def test_the_command_counts_and_fails(tmp_path, capsys):
    right, other, wrong = record(3, "1"), record(3, "1"), record(4, "1")
    other["inputs"]["family"], other["id"] = "chebyshev", "points/chebyshev/n=3"
    assert main([table(tmp_path, right, other)]) == 0
    assert "1 confirmed, 0 failed\nother records: 1 skipped" in capsys.readouterr().out
    other["inputs"]["family"], other["id"] = "minimax", "points/minimax/n=3"
    assert (main([table(tmp_path, right, other)]), main([table(tmp_path, other)])) == (0, 1)
    for nonsense in ("1e999999999", "0/0", None):
        wrong["values"]["points"][1]["mid"] = nonsense
        assert main([table(tmp_path, right, wrong)]) == 1
        assert "FAILED points/fekete/n=4/eps=1" in capsys.readouterr().out


@pytest.mark.parametrize(
    "change", [{"digits": 50}, {"family": None}, {"family": "chebyshev"}, {"eps": "1.0"}]
)
def test_a_record_cannot_hide_behind_its_inputs(change, tmp_path):
    disguised = record(4, "1")
    disguised["inputs"] |= change
    assert main([table(tmp_path, record(3, "1"), disguised)]) == 1


def test_the_shipped_table_and_a_sweep_are_confirmed(tmp_path, capsys):
    fr.sweep_tables(tmp_path, n=5, eps="1/3", interval=(0, 3), center="mid", quantity="points")
    assert main([str(tmp_path / "points.json")]) == main([]) == 0
    assert "228 confirmed, 0 failed" in capsys.readouterr().out


@pytest.mark.parametrize("text", ["", "[]", '{"format": 2}', "[" * 10**5, None], ids=range(5))
def test_an_unreadable_table_is_bad_input(text, tmp_path, capsys):
    if text is not None:
        (tmp_path / "table").write_text(text)
    assert main([str(tmp_path / "table")]) == 2
    assert capsys.readouterr().err.count("\n") == 1


def test_it_needs_only_the_standard_library(tmp_path):
    source = Path(check_points.__file__).read_text(encoding="utf-8")
    for node in ast.walk(ast.parse(source)):
        assert not (isinstance(node, ast.Constant) and isinstance(node.value, float))
    (tmp_path / "check.py").write_text(source, encoding="utf-8")
    command = [sys.executable, "-I", "-S", "check.py", table(tmp_path, record(5, "1"))]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0
