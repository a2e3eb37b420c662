"""The options of commands that run many jobs."""

import os
from dataclasses import dataclass
from functools import partial
from typing import Annotated

import click

from fekete_ref.errors import InputError
from fekete_ref.jobs.workers import Workers
from fekete_ref.progress import JOBS, report


@dataclass(frozen=True)
class WorkerOptions:
    """Where the jobs run."""

    jobs: Annotated[
        int | None,
        click.option(
            "--jobs",
            type=click.IntRange(1, 1024),
            metavar="J",
            help="Processes. Default one a core.",
        ),
    ]
    scheduler: Annotated[
        str | None,
        click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead."),
    ]

    def workers(self) -> Workers:
        """Those that --jobs or --scheduler asks for, by default one a core. Refuses both."""
        if self.jobs is not None and self.scheduler is not None:
            raise InputError("give --jobs or --scheduler, not both")
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return Workers(self.jobs or cores or 1, self.scheduler, progress=partial(report, what=JOBS))
