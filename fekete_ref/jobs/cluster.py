"""A Dask cluster as an executor, and a watch on whether it can still work."""

import logging
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor
from contextlib import contextmanager
from typing import Any

from fekete_ref.errors import InputError, UndecidedError, require_extra
from fekete_ref.io.sheet import notice

CONNECT_SECONDS = 5
# Long enough for an adaptive cluster to start its first worker.
NO_WORKER_SECONDS = 300


class _Watch:
    """Called while jobs wait. It reports a cluster without workers, and gives up in the end."""

    def __init__(self, client: Any, address: str) -> None:
        self.client, self.address = client, address
        self.empty_since: float | None = None

    def __call__(self) -> None:
        if self.client.status != "running":
            raise CancelledError
        if self.client.nthreads():
            self.empty_since = None
        elif self.empty_since is None:
            self.empty_since = time.monotonic()
            notice(
                f"the cluster at {self.address} has no workers: "
                f"waiting up to {NO_WORKER_SECONDS} s for one"
            )
        elif time.monotonic() - self.empty_since >= NO_WORKER_SECONDS:
            raise UndecidedError(
                f"undecided: the cluster at {self.address} has had no workers for "
                f"{NO_WORKER_SECONDS} s; start some, and run the command again"
            )


def _is_no_error(record: logging.LogRecord) -> bool:
    return record.levelno < logging.ERROR


@contextmanager
def cluster(address: str) -> Iterator[tuple[Executor, Callable[[], None]]]:
    """The cluster's executor and its watch. A cluster that goes away raises CancelledError."""
    require_extra("distributed", "cluster")
    from distributed import Client, KilledWorker

    # A client that loses its scheduler logs tracebacks, even after it is closed. We give the cause.
    logging.getLogger("distributed.client").addFilter(_is_no_error)
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as failure:
        raise InputError(f"no Dask scheduler answers at {address}: {failure}") from None
    with client:
        try:
            yield client.get_executor(pure=False), _Watch(client, address)  # type: ignore[no-untyped-call]
        except KilledWorker as loss:
            raise BrokenExecutor from loss
        except Exception as failure:
            # Dask has no one type of exception for a closed connection.
            if isinstance(failure, OSError) or client.status != "running":
                raise CancelledError from failure
            raise
