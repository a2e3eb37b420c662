"""The options of commands that run many jobs."""

import os
import sys
import time
from typing import Any

import click

from fekete_ref.cli.options import together
from fekete_ref.errors import InputError
from fekete_ref.jobs.workers import Workers

worker_options = together(
    click.option(
        "--jobs", type=click.IntRange(1, 1024), metavar="J", help="Processes. Default one a core."
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead."),
)

# Seconds before the first line of progress, and between lines in a terminal and in a log.
_QUIET_SECONDS, _TERMINAL_SECONDS, _LOG_SECONDS = 2, 0.2, 10


class _Progress:
    """A line that updates in a terminal, and an occasional one in a log. Short runs are silent."""

    def __init__(self) -> None:
        self.terminal, self.shown = sys.stderr.isatty(), False
        self.due = time.monotonic() + _QUIET_SECONDS

    def __call__(self, done: int, total: int) -> None:
        if time.monotonic() < self.due and not (self.shown and done == total):
            return
        pause = _TERMINAL_SECONDS if self.terminal else _LOG_SECONDS
        self.due, self.shown = time.monotonic() + pause, True
        ending = "\r" if self.terminal and done < total else "\n"
        click.echo(f"{done} of {total} jobs done{ending}", err=True, nl=False)


def workers(options: dict[str, Any]) -> Workers:
    """The workers that --jobs or --scheduler asks for, by default one a core. Refuses both."""
    if options["jobs"] is not None and options["scheduler"] is not None:
        raise InputError("give --jobs or --scheduler, not both")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return Workers(options["jobs"] or cores or 1, options["scheduler"], progress=_Progress())
