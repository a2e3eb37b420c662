"""Running independent jobs: here, in processes, on a Dask cluster, or on any executor."""

import atexit
import errno
import multiprocessing
import os
import queue
import signal
import sys
import threading
from collections.abc import Callable, Collection, Generator, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager, nullcontext
from dataclasses import dataclass
from multiprocessing.connection import wait
from multiprocessing.context import SpawnContext, SpawnProcess
from typing import Any, TypeVar

from fekete_ref.errors import UndecidedError
from fekete_ref.jobs import memory, release
from fekete_ref.jobs.cluster import cluster

Job = TypeVar("Job")
Result = TypeVar("Result")
Watch = Callable[[], None]

RESTARTS = 3  # How often unfinished jobs start again after a worker is lost.
WATCH_SECONDS = 1.0  # Between checks on the cluster, while no job finishes.
# ProcessPoolExecutor refuses more on Windows.
WINDOWS_PROCESSES = 61
# The exit status of a worker whose memory ran out inside a library in C.
_OUT_OF_MEMORY = errno.ENOMEM


def _serve_parent() -> None:
    """Leave Ctrl-C to the parent, do not outlive it, and let it know if the memory runs out."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        if (parent := multiprocessing.parent_process()) is not None:
            parent.join()
            os._exit(1)

    lifelong = ExitStack()
    lifelong.enter_context(memory.exiting_when_exhausted(_OUT_OF_MEMORY))
    atexit.register(lifelong.close)
    try:
        threading.Thread(target=watch, daemon=True).start()
    except RuntimeError:
        if memory.is_short():
            os._exit(_OUT_OF_MEMORY)
        raise


class _Spawner(SpawnContext):
    """Keeps its processes, since a broken pool does not tell how they ended."""

    def __init__(self) -> None:
        self.processes: list[SpawnProcess] = []

    def Process(self, **settings: Any) -> SpawnProcess:  # type: ignore[override]
        self.processes.append(SpawnProcess(**settings))
        return self.processes[-1]


class _LostProcess(BrokenExecutor):
    """One of our own processes ended. The message says how."""

    def __init__(self, statuses: Collection[int | None]) -> None:
        # A pool that breaks terminates its other processes itself.
        own = sorted(status for status in statuses if status and status != -signal.SIGTERM)
        if _OUT_OF_MEMORY in own:
            super().__init__(memory.RAN_OUT)
        elif not own:
            super().__init__("one was terminated")
        elif own[0] > 0:
            super().__init__(f"one ended with status {own[0]}")
        elif own[0] == -signal.SIGKILL:
            super().__init__("one was killed, as the system does when the memory runs out")
        else:
            super().__init__(f"one ended by signal {-own[0]}")


@contextmanager
def _processes(count: int) -> Iterator[Executor]:
    # A fresh interpreter inherits neither a held lock nor flint's state.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    spawner = _Spawner()
    pool = ProcessPoolExecutor(count, spawner, _serve_parent)
    try:
        yield pool
    except BaseException as failure:
        started = [worker for worker in spawner.processes if worker.pid is not None]
        ended = [worker for worker in started if wait([worker.sentinel], timeout=0)]
        for worker in started:
            worker.kill()
        pool.shutdown()
        if isinstance(failure, BrokenExecutor):
            raise _LostProcess([worker.exitcode for worker in ended]) from failure
        raise
    pool.shutdown()


@dataclass(frozen=True)
class Workers:
    """Where jobs run. `progress` is told how many of how many are done."""

    processes: int = 1
    scheduler: str | None = None
    executor: Executor | None = None
    progress: Callable[[int, int], None] = lambda done, total: None

    @contextmanager
    def _open(self, jobs: int) -> Iterator[tuple[Executor | None, Watch]]:
        """The executor, or None to work here, and what to call while no job finishes."""
        count = min(self.processes, jobs, WINDOWS_PROCESSES if sys.platform == "win32" else jobs)
        if self.scheduler is not None:
            with cluster(self.scheduler) as opened:
                yield opened
        # A pool that cannot start its threads would wait for ever.
        elif self.executor is None and count > 1 and not memory.is_short():
            with _processes(count) as executor:
                yield executor, lambda: None
        else:
            yield self.executor, lambda: None

    def run(
        self, function: Callable[[Job], Result], jobs: Sequence[Job]
    ) -> Generator[Result, None, None]:
        """The results as they finish. After the loss of a worker, unfinished jobs start again."""
        pending, own = dict(enumerate(jobs)), self.executor is None and self.scheduler is None
        self.progress(0, len(jobs))
        for _ in range(1 + (RESTARTS if self.executor is None else 0)):
            try:
                with self._open(len(pending)) as (executor, watch):
                    for index, result in _completed(function, dict(pending), executor, watch, own):
                        del pending[index]
                        yield result
                        self.progress(len(jobs) - len(pending), len(jobs))
                return
            except BrokenExecutor as loss:
                cause = f" ({loss})" if isinstance(loss, _LostProcess) else ""
            except CancelledError:
                where = f"the cluster at {self.scheduler}" if self.scheduler else "the executor"
                raise UndecidedError(
                    f"undecided: {where} shut down, with {len(pending)} jobs unfinished"
                ) from None
        raise UndecidedError(
            f"undecided: workers were lost{cause}, with {len(pending)} jobs unfinished"
        )


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """A process that starts meanwhile inherits this, so Ctrl-C cannot break its start-up."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _completed(
    function: Callable[[Job], Result],
    jobs: dict[int, Job],
    executor: Executor | None,
    watch: Watch,
    own: bool,
) -> Iterator[tuple[int, Result]]:
    if executor is None:
        yield from ((index, function(job)) for index, job in jobs.items())
        return
    futures: dict[Future[Result], int] = {}
    # `as_completed` would wait for ever for the futures that a shutdown cancels.
    done: queue.SimpleQueue[Future[Result]] = queue.SimpleQueue()
    try:
        with _ctrl_c_held() if own else nullcontext():
            for index, job in jobs.items():
                future = _submitted(executor, function, job)
                futures[future] = index
                future.add_done_callback(done.put)
        while futures:
            try:
                future = done.get(timeout=WATCH_SECONDS)
            except queue.Empty:
                watch()
                continue
            yield futures.pop(future), release.result_of(future)
    finally:
        # Our own pool is killed instead: a pool that breaks trips over cancelled futures.
        for future in () if own else futures:
            future.cancel()


def _submitted(executor: Executor, function: Callable[[Job], Result], job: Job) -> Future[Result]:
    try:
        return release.submit(executor, function, job)
    except RuntimeError as failure:
        if "shutdown" not in str(failure):  # Executors have no type of exception for this.
            raise
        raise CancelledError from failure
