"""Running out of memory is status 3 with its cause, and a sweep keeps what it had."""

import errno
import os
import signal
import subprocess
import sys

import pytest

import fekete_ref as fr
from fekete_ref.cli import main
from fekete_ref.jobs import memory, workers
from fekete_ref.tabulation import quantities
from fekete_ref.tabulation.journal import JOURNAL

SENTENCE = "fekete-ref: undecided: the memory ran out\n"
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on address space")

# For each action, a fork runs a sweep whose last record does that, with little memory to spare.
SWEEPS = """
import ctypes, os, resource, sys, filelock, flint, psutil
from fekete_ref.cli import main, tables
from fekete_ref.tabulation.quantities import QUANTITIES

def last_fails(inputs, digits, compute=QUANTITIES["points"]):
    if inputs["n"] == 2:
        spare, action = ACTIONS[name]
        most = psutil.Process().memory_info().vms + spare * 2**20
        resource.setrlimit(resource.RLIMIT_AS, (most, most))
        action()
    return compute(inputs, digits)

ACTIONS = {
    "python": (100, lambda: bytes(2**30)),
    "flint": (100, lambda: flint.arb_mat(5000, 5000)),
    "gmp": (100, lambda: flint.fmpz(3) ** 2**31),
    "exit": (8, lambda: ctypes.CDLL(None).exit(1)),  # As OpenBLAS does.
    "import": (0, lambda: __import__("scipy.linalg")),
    "other": (200, os.abort),
}
QUANTITIES["points"] = last_fails
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
for name in ACTIONS:
    if (child := os.fork()) == 0:
        for descriptor in (1, 2):
            os.dup2(os.open(f"{name}.{descriptor}", os.O_CREAT | os.O_WRONLY), descriptor)
        line = f"f tables sweep -n 2..3 --family lobatto --quantity points --jobs 1 --out {name}"
        sys.argv = line.split()
        main.main()
    print(name, os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
"""


@pytest.fixture(scope="module")
def sweeps(tmp_path_factory):
    folder = tmp_path_factory.mktemp("memory")
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    line = [sys.executable, "-c", SWEEPS]
    printed = subprocess.check_output(line, cwd=folder, env=environment, text=True, timeout=120)
    return folder, {name: int(status) for name, status in map(str.split, printed.splitlines())}


@linux_only
@pytest.mark.xdist_group("memory")
@pytest.mark.parametrize("name", ["python", "flint", "gmp", "exit", "import"])
def test_wherever_the_memory_runs_out(sweeps, name):
    folder, statuses = sweeps
    assert statuses[name] == 3
    assert "the memory ran out" in (folder / f"{name}.2").read_text().splitlines()[-1]
    assert (folder / f"{name}.1").read_text() == ""
    assert "points/lobatto/n=3" in (folder / name / JOURNAL).read_text()


@linux_only
@pytest.mark.xdist_group("memory")
def test_another_abort_is_not_put_down_to_memory(sweeps):
    assert sweeps[1]["other"] == -signal.SIGABRT


def test_a_sweep_goes_on_after_a_record_that_does_not_fit(tmp_path, monkeypatch):
    compute = quantities.QUANTITIES["points"]

    def first_fails(inputs, digits):
        if inputs["n"] == 3:
            raise MemoryError
        return compute(inputs, digits)

    monkeypatch.setitem(quantities.QUANTITIES, "points", first_fails)
    with pytest.raises(fr.UndecidedError, match="the memory ran out"):
        fr.sweep_tables(tmp_path, n=[2, 3], eps=1, quantity="points")
    assert "n=2" in (tmp_path / JOURNAL).read_text()


def damage_that_was_a_lack_of_memory():
    failure = fr.InputError("the file is damaged")
    failure.__context__ = MemoryError()
    return failure


@pytest.mark.parametrize(
    "failure, short, status",
    [
        (MemoryError(), False, 3),
        (OSError(errno.ENOMEM, "Cannot allocate memory"), False, 3),
        (RuntimeError("can't start new thread"), True, 3),
        (damage_that_was_a_lack_of_memory(), True, 3),
        (damage_that_was_a_lack_of_memory(), False, 2),
        (fr.InputError("bad input"), True, 2),
    ],
)
def test_the_guises_of_a_lack_of_memory(failure, short, status, command, monkeypatch):
    def fail(_):
        raise failure

    monkeypatch.setattr(main.cli, "invoke", fail)
    monkeypatch.setattr(memory, "is_short", lambda: short)
    done = command("points")
    assert done.status == status
    assert (done.err == SENTENCE) == (status == 3)


def test_with_memory_to_spare_a_fault_is_not_hidden():
    assert not memory.is_cause_of(ImportError("no such module"))


ABORT_IN_FLINT = """
import flint, psutil, resource
most = psutil.Process().memory_info().vms + 2**27
resource.setrlimit(resource.RLIMIT_AS, (most, most))
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
flint.arb_mat(5000, 5000)
"""


@linux_only
def test_a_worker_that_runs_out_of_memory(monkeypatch):
    monkeypatch.setattr(workers, "RESTARTS", 0)
    with pytest.raises(fr.UndecidedError, match=r"lost \(the memory ran out\)"):
        list(workers.Workers(2).run(exec, [ABORT_IN_FLINT, "pass"]))


@pytest.mark.parametrize(
    "statuses, words",
    [
        ([-signal.SIGTERM, -signal.SIGKILL], "killed, as the system does when the memory runs out"),
        ([-signal.SIGSEGV], f"signal {signal.SIGSEGV:d}"),
        ([1, -signal.SIGTERM], "status 1"),
        ([-signal.SIGTERM], "terminated"),
    ],
)
def test_how_a_worker_ended(statuses, words):
    assert words in str(workers._LostProcess(statuses))
