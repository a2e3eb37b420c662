"""Sweeps give the same bytes wherever they run, and survive being killed."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest
from distributed import LocalCluster

import fekete_ref as fr
from fekete_ref.tabulation import generate, quantities
from fekete_ref.tabulation.journal import JOURNAL

SWEEP = "tables sweep -n 1..16 --eps 1 --eps 3 --quantity power --quantity points"


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    folder = tmp_path_factory.mktemp("serial")
    fr.sweep_tables(folder, n=range(1, 17), eps=[1, 3])
    return contents(folder)


pytestmark = pytest.mark.xdist_group("sweeps")


def test_threads_give_the_same_bytes(expected, tmp_path):
    with ThreadPoolExecutor(2) as threads:
        fr.sweep_tables(tmp_path, n="1..16", eps=["3.0", 1], executor=threads)
    assert contents(tmp_path) == expected


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def journalled(folder):
    path = folder / JOURNAL
    return len(path.read_bytes().splitlines()) if path.exists() else 0


def started(folder, options="--jobs 2"):
    line = [sys.executable, "-m", "fekete_ref", *f"{SWEEP} {options}".split(), "--out", folder]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    process = subprocess.Popen(line, text=True, start_new_session=True, **pipes)
    wait_for(lambda: journalled(folder) > 2)
    return process


def workers_of(process):
    children = psutil.Process(process.pid).children()
    return [child for child in children if "spawn_main" in " ".join(child.cmdline())]


def test_a_lost_process_is_replaced(expected, tmp_path):
    process = started(tmp_path)
    workers_of(process)[0].kill()
    assert "Traceback" not in process.communicate()[1] and process.returncode == 0
    assert contents(tmp_path) == expected


def test_dask_gives_the_same_bytes_even_if_it_loses_a_worker(expected, tmp_path):
    settings = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **settings) as cluster:
        process = started(tmp_path, f"--scheduler {cluster.scheduler_address}")
        os.kill(cluster.workers[0].pid, signal.SIGKILL)
        assert "Traceback" not in process.communicate()[1] and process.returncode == 0
    assert contents(tmp_path) == expected


@pytest.mark.parametrize("interrupt", [False, True])
def test_a_killed_sweep_resumes_and_leaves_earlier_tables_whole(
    expected, tmp_path, command, monkeypatch, interrupt
):
    for name, content in expected.items():
        (tmp_path / name).write_bytes(content)
    process = started(tmp_path)
    if interrupt:
        os.killpg(process.pid, signal.SIGINT)
    else:
        process.kill()
    # The pipes close only once the workers have ended too.
    errors = process.communicate(timeout=120)[1]
    assert process.returncode == (130 if interrupt else -9) and "Traceback" not in errors
    assert all((tmp_path / name).read_bytes() == content for name, content in expected.items())

    finished, computed = journalled(tmp_path) - 1, []
    with (tmp_path / JOURNAL).open("a") as journal:
        journal.write("\n" + "0" * 64 + " power/fekete/n=1/eps=1/interval=-1:1 {torn")

    def counting(job):
        computed.extend(job[0])
        return quantities.compute_lines(job)

    monkeypatch.setattr(generate, "compute_lines", counting)
    assert f"({finished} from an earlier run)" in command(f"{SWEEP} --jobs 1 --out", tmp_path).out
    assert len(computed) == 64 - finished and contents(tmp_path) == expected


def test_a_value_that_is_not_rounded_never_enters_a_table(tmp_path):
    # The Lebesgue constant 1.25 is a tie at two digits, and is only enclosed.
    settings = {"eps": 0, "family": "equispaced", "quantity": "lebesgue-polynomial", "digits": 2}
    with pytest.raises(fr.UndecidedError, match="n=3"):
        fr.sweep_tables(tmp_path, n=[2, 3], **settings)
    assert list(contents(tmp_path)) == [JOURNAL]
    assert len(fr.sweep_tables(tmp_path, n=2, **settings)) == 1
