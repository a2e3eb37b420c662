"""Running independent jobs: here, in processes, on a Dask cluster, or on any executor."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, as_completed
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from typing import TypeVar

from fekete_ref.errors import InputError, UndecidedError, require_extra

Job = TypeVar("Job")
Result = TypeVar("Result")

RESTARTS = 3
CONNECT_SECONDS = 5


def _serve_parent() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        if (parent := multiprocessing.parent_process()) is not None:
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def _processes(count: int) -> Iterator[Executor]:
    # A fresh interpreter inherits neither a held lock nor flint's state.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _serve_parent)
    try:
        yield pool
    except BaseException:
        for worker in set(multiprocessing.active_children()) - others:
            worker.kill()
        raise
    finally:
        pool.shutdown()


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    require_extra("distributed", "cluster")
    from distributed import Client, KilledWorker

    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as failure:
        raise InputError(f"no Dask scheduler answers at {address}: {failure}") from None
    with client:
        try:
            yield client.get_executor(pure=False)  # type: ignore[no-untyped-call]
        except KilledWorker as loss:
            raise BrokenExecutor from loss


@dataclass(frozen=True)
class Workers:
    """Where jobs run. `progress` is told how many of how many are done."""

    processes: int = 1
    scheduler: str | None = None
    executor: Executor | None = None
    progress: Callable[[int, int], None] = lambda done, total: None

    @contextmanager
    def _open(self, jobs: int) -> Iterator[Executor | None]:
        if self.scheduler is not None:
            with _cluster(self.scheduler) as executor:
                yield executor
        elif self.executor is None and min(self.processes, jobs) > 1:
            with _processes(min(self.processes, jobs)) as executor:
                yield executor
        else:
            yield self.executor

    def run(self, function: Callable[[Job], Result], jobs: Sequence[Job]) -> Iterator[Result]:
        """The results as they finish. After the loss of a worker, unfinished jobs start again."""
        pending, own = dict(enumerate(jobs)), self.executor is None and self.scheduler is None
        self.progress(0, len(jobs))
        for _ in range(1 + (RESTARTS if self.executor is None else 0)):
            try:
                with self._open(len(pending)) as executor:
                    for index, result in _completed(function, dict(pending), executor, own):
                        del pending[index]
                        yield result
                        self.progress(len(jobs) - len(pending), len(jobs))
                return
            except BrokenExecutor:
                continue
        raise UndecidedError(f"undecided: workers were lost, with {len(pending)} jobs unfinished")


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
    function: Callable[[Job], Result], jobs: dict[int, Job], executor: Executor | None, own: bool
) -> Iterator[tuple[int, Result]]:
    if executor is None:
        yield from ((index, function(job)) for index, job in jobs.items())
        return
    with _ctrl_c_held() if own else nullcontext():
        futures = {executor.submit(function, job): index for index, job in jobs.items()}
    try:
        for future in as_completed(futures):
            yield futures[future], future.result()
    finally:
        # Our own pool is killed instead: a pool that breaks trips over cancelled futures.
        for future in () if own else futures:
            future.cancel()
