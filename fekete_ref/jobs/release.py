"""Jobs that run only on the code that sent them. No other release certifies our records."""

import pickle
from collections.abc import Callable
from concurrent.futures import Executor, Future
from dataclasses import dataclass
from typing import Any

from fekete_ref.errors import COMMAND_OPTIONS, InputError, naming_options
from fekete_ref.version import SOURCE_DIGEST

_REMEDY = "install the same release of fekete-ref on every worker, and restart them"


def run_if_same(digest: str, call: bytes) -> Any:
    """The result of a pickled call. Other releases call this by name: keep it."""
    if digest != SOURCE_DIGEST:
        raise InputError(
            f"a worker runs other code than this program (source {SOURCE_DIGEST[:12]}, "
            f"not {digest[:12]}): {_REMEDY}"
        )
    function, job, options = pickle.loads(call)
    with naming_options(options):
        return function(job)


@dataclass(frozen=True)
class _Guarded:
    """Unpickling this runs the call, behind the check."""

    call: bytes

    def __reduce__(self) -> tuple[Any, ...]:
        return run_if_same, (SOURCE_DIGEST, self.call)


def submit(executor: Executor, function: Callable[[Any], Any], job: Any) -> Future[Any]:
    """The future of `function(job)`, to be read with `result_of`.

    The executor sees only bytes and a function of the standard library. So a worker that lacks
    this module fails inside the job, where we hear of it, and not while it receives the job.
    """
    call = pickle.dumps((function, job, COMMAND_OPTIONS.get()))
    return executor.submit(pickle.loads, pickle.dumps(_Guarded(call)))


def result_of(future: Future[Any]) -> Any:
    """The job's result, or InputError if its worker has another release, or none."""
    try:
        return future.result()
    except ImportError as failure:
        raise InputError(f"a worker cannot load this release ({failure}): {_REMEDY}") from None
