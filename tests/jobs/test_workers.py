"""Workers of another release, and executors and clusters that go away."""

import logging
import multiprocessing
import signal
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import nullcontext

import pytest
from distributed import LocalCluster

import fekete_ref as fr
from fekete_ref import version
from fekete_ref.jobs import cluster, release, workers
from fekete_ref.jobs.workers import Workers

SMALL = {"n": [2, 3], "eps": 1, "quantity": "points"}


def other_source():
    release.SOURCE_DIGEST = "0" * 64


def no_check_yet():
    sys.modules[release.__name__] = None


@pytest.mark.parametrize("worker", [other_source, no_check_yet])
def test_a_worker_of_another_release_certifies_nothing(worker, tmp_path):
    method = "fork" if sys.platform == "linux" else "spawn"
    with (
        ProcessPoolExecutor(1, multiprocessing.get_context(method), worker) as pool,
        pytest.raises(fr.InputError, match="install the same release"),
    ):
        fr.sweep_tables(tmp_path, executor=pool, **SMALL)
    assert list(tmp_path.iterdir()) == []


def test_the_digest_follows_the_source_but_not_its_line_ends(tmp_path, monkeypatch):
    monkeypatch.setattr(version, "__file__", str(tmp_path / "version.py"))
    digests = []
    for source in (b"a = 1\n", b"a = 1\r\n", b"a = 2\n"):
        (tmp_path / "module.py").write_bytes(source)
        digests.append(version._source_digest())
    assert digests[0] == digests[1] != digests[2]


def test_an_executor_that_shuts_down():
    pool, gate = ThreadPoolExecutor(1), threading.Event()
    pool.submit(gate.wait)
    submit = pool.submit

    def submit_and_shut_down(*call):
        future = submit(*call)
        pool.shutdown(wait=False, cancel_futures=True)
        gate.set()
        return future

    pool.submit = submit_and_shut_down
    for _ in ("while a job waits", "before it is sent"):
        with pytest.raises(fr.UndecidedError, match="shut down, with 1 jobs"):
            list(Workers(executor=pool).run(abs, [1]))


def local_cluster(count):
    return LocalCluster(
        n_workers=count,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        silence_logs=logging.CRITICAL,
    )


def test_a_cluster_that_shuts_down(monkeypatch, caplog):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    with local_cluster(1) as local:
        results = Workers(scheduler=local.scheduler_address).run(time.sleep, [0.1] * 500)
        next(results)
    with pytest.raises(fr.UndecidedError, match=r"the cluster at .* shut down"):
        list(results)
    assert not [r for r in caplog.records if r.name == "distributed.client" and r.exc_info]


def test_a_cluster_without_workers(command, tmp_path, monkeypatch):
    monkeypatch.setattr(workers, "WATCH_SECONDS", 0.01)
    monkeypatch.setattr(cluster, "NO_WORKER_SECONDS", 0)
    with local_cluster(0) as local:
        line = f"tables sweep -n 2 --eps 1 --scheduler {local.scheduler_address} --out"
        done = command(line, tmp_path)
    assert done.status == 3 and "notice: the cluster" in done.err and "start some" in done.err


def test_windows_gets_at_most_61_processes(monkeypatch):
    counts = []
    monkeypatch.setattr(workers, "_processes", lambda count: nullcontext(counts.append(count)))
    monkeypatch.setattr(sys, "platform", "win32")
    assert len(list(Workers(128).run(abs, range(100)))) == 100 and counts == [61]


def test_a_handler_of_a_c_host_is_left_alone(tmp_path, monkeypatch):
    getsignal, install, touched = signal.getsignal, signal.signal, set()
    monkeypatch.setattr(signal, "getsignal", lambda n: getsignal(n) if n == signal.SIGINT else None)
    monkeypatch.setattr(signal, "signal", lambda n, new: touched.add(n) or install(n, new))
    before = getsignal(signal.SIGINT)
    assert len(fr.sweep_tables(tmp_path, **SMALL)) == 2
    assert touched == {signal.SIGINT} and getsignal(signal.SIGINT) is before
