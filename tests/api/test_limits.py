"""Absurd sizes, closed pipes, unwritable folders, threads and other people's precision."""

import errno
import os
import resource
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import mpmath
import pytest
from flint import ctx

import fekete_ref as fr
from fekete_ref import limits
from fekete_ref.errors import InputError
from fekete_ref.io.writing import write_whole

COMMAND = [sys.executable, "-m", "fekete_ref"]
PAST_A_LIMIT = [
    "points -n 100000000 --eps 1",
    "power -n 100000 --eps 1",
    "points -n 3 --eps 1 --digits 1000000000",
    "points -n 3 --eps 1e999999999",
    "points -n 3 --eps 1e-999999999",
    "points -n 3 --eps 1e7",
    "points -n 200,200,200 --eps 1",
    "points -n 10000 --eps 1 --digits 10000",
    f"points -n {','.join('1' * 101)} --eps 1",
    "points -n 500 --eps 1 --family true-fekete",
    "points -n 2000 --eps 1 --family greedy --candidates 1000000",
    "power -n 3 --eps 1 --grid 1000000000",
    "lebesgue -n 2000 --eps 1 --kind kernel --family equispaced",
    "error -n 3 --eps 1 --m 1000000000",
    "error -n 3 --eps 1 --function 9^9^9",
    "tables sweep -n 1..1000000000 --eps 1",
]


def test_refusals_fit_in_little_memory_and_time():
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
        resource.setrlimit(resource.RLIMIT_CPU, (30, 30))

    script = "import sys; from fekete_ref.cli.main import run\n"
    script += "for line in sys.argv[1:]: print(run(line.split()))"
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    line = [sys.executable, "-c", script, *PAST_A_LIMIT]
    done = subprocess.run(line, capture_output=True, text=True, preexec_fn=cap, env=environment)
    assert done.stdout.split() == ["2"] * len(PAST_A_LIMIT), done.stderr
    assert ["limit" in message for message in done.stderr.splitlines()] == [True] * len(
        PAST_A_LIMIT
    )


def test_a_closed_pipe_is_silent():
    line = [*COMMAND, "tables", "export"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_start_up_loads_no_heavy_library():
    script = "import sys; from fekete_ref.cli.main import run; run(['--help'])\n"
    script += "run('power -n 3 --eps 1'.split())\n"
    script += "print({'sympy', 'scipy', 'matplotlib', 'distributed', 'mpmath'} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.splitlines()[-1] == "set()"


@pytest.mark.parametrize("line", ["tables generate --out", "figures --out", "tables export --out"])
def test_an_unwritable_place(command, tmp_path, line):
    (tmp_path / "file").write_text("mine")
    done = command(line, tmp_path / "file" / "below")
    assert done.status == 2 and "cannot" in done.err and (tmp_path / "file").read_text() == "mine"


def test_a_full_disk_leaves_the_old_files_whole(tmp_path, monkeypatch):
    paths, calls = [tmp_path / "first", tmp_path / "second"], []
    write_whole(dict.fromkeys(paths, b"old"))

    def full_at_the_second(descriptor):
        calls.append(descriptor)
        if calls[1:]:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_at_the_second)
    with pytest.raises(fr.InputError, match="No space"):
        write_whole(dict.fromkeys(paths, b"new"))
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"] * 2


def test_ctrl_c_waits_until_all_files_are_in_place(tmp_path, monkeypatch):
    paths, replace = [tmp_path / "first", tmp_path / "second"], Path.replace
    monkeypatch.setattr(
        Path, "replace", lambda *pair: (replace(*pair), signal.raise_signal(signal.SIGINT))
    )
    with pytest.raises(KeyboardInterrupt):
        write_whole(dict.fromkeys(paths, b"new"))
    assert [path.read_bytes() for path in paths] == [b"new"] * 2


def answers(digits):
    nodes = fr.points(9, eps="1/3", interval=("0.1", 2), digits=digits)
    found = [fr.power_maximum(nodes), fr.error_maximum(nodes, function="sqrt(x + pi)")]
    found += [fr.interpolate(nodes, "exp(x)").log_likelihood, nodes.energy, *nodes]
    return found, found[0].to_mpf(), found[0].to_arb().rel_accuracy_bits()


def test_the_callers_precision_is_neither_used_nor_changed():
    expected = answers(30)
    ctx.prec, ctx.cap = 10, 2
    try:
        with mpmath.workprec(10):
            found = answers(30)
            assert (ctx.prec, ctx.cap, mpmath.mp.prec) == (10, 2, 10)
    finally:
        ctx.prec, ctx.cap = 53, 10
    assert found == expected


def test_two_threads():
    digits = [5, 60] * 3
    with ThreadPoolExecutor(2) as threads:
        assert list(threads.map(answers, digits)) == [answers(5), answers(60)] * 3
    assert (ctx.prec, ctx.cap) == (53, 10)


def test_the_points_alone_may_be_more_than_other_quantities_take(command, monkeypatch):
    monkeypatch.setattr(limits, "NODES", 4)
    assert len(command("points -n 5 --eps 1 --format json").json["points"]) == 5
    assert "past the limit of 4" in command("power -n 5 --eps 1").err
    with pytest.raises(InputError, match="past the limit of 4"):
        fr.power_maximum(fr.points(5, eps=1))
