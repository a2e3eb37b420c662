"""The entry point: it finds the command, and turns every failure into a sentence and a status."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import NoReturn, cast

import click

from fekete_ref import progress
from fekete_ref.cli import streams
from fekete_ref.errors import InputError, UndecidedError, naming_options
from fekete_ref.jobs import memory
from fekete_ref.version import __version__

COMMANDS = (
    "points",
    "power",
    "lebesgue",
    "error",
    "interpolate",
    "weights",
    "tables",
    "validate",
    "verify",
    "prove",
    "figures",
)
# The commands that answer in print, and not with their exit status.
_PRINTING_COMMANDS = {"points", "power", "lebesgue", "error", "interpolate", "weights"}
_PRINTING_COMMANDS |= {"tables list", "tables export", "validate template"}
_OUT_OF_MEMORY = f"undecided: {memory.RAN_OUT}"


class _Commands(click.Group):
    """Imports a command when it is used, which keeps start-up short."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = import_module(f"fekete_ref.cli.{cmd_name}").command
        return command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="fekete-ref")
def cli() -> None:
    """The certified reference for kernel interpolation.

    Every digit printed is proved. NumberReader are exact: 0.1 is 1/10, and 1/3 is accepted.

    Exit status: 0 success or proved, 1 a check failed or a statement is refuted, 2 bad input,
    3 undecided within the budget.
    """


def _options_of(arguments: list[str]) -> frozenset[str]:
    """The options of the command that the first words name."""
    command: click.Command = cli
    for word in arguments:
        if isinstance(command, click.Group):
            command = command.get_command(click.Context(command), word) or command
    return frozenset(name for option in command.params for name in option.opts)


def _fail(message: str, status: int) -> int:
    click.echo(f"fekete-ref: {' '.join(message.split())}", err=True)
    return status


def _no_such_option(failure: click.NoSuchOption) -> str:
    """Click's message, unless the option is another library's name for the nugget."""
    known = [] if failure.ctx is None else [option.name for option in failure.ctx.command.params]
    if "nugget" in known and failure.option_name.startswith(("--noise", "--alpha", "--jitter")):
        return (
            f"there is no option {failure.option_name}: use --nugget, the variance of the noise, "
            "which is added to the diagonal of the Gram matrix"
        )
    return failure.format_message()


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        click.echo(f"notice: {record.getMessage()}", err=True)


# Seconds before the first line of progress, and between lines in a terminal and in a log.
_QUIET_SECONDS, _TERMINAL_SECONDS, _LOG_SECONDS = 2, 0.2, 10


class _Progress(logging.Handler):
    """A line that updates in a terminal, and an occasional one in a log. Short runs are silent."""

    def __init__(self) -> None:
        super().__init__()
        self.terminal, self.due = sys.stderr.isatty(), time.monotonic() + _QUIET_SECONDS
        self.open_line, self.counting_jobs = "", False

    def emit(self, record: logging.LogRecord) -> None:
        done, total, what = cast(tuple[int, int, str], record.args)
        if what == progress.JOBS:
            self.counting_jobs = total > 1 and done < total
        elif self.counting_jobs:
            return  # The steps inside one of many jobs would interrupt their count.
        if done == total:
            self.close()
        elif time.monotonic() > self.due:
            self.close()
            self.due = time.monotonic() + (_TERMINAL_SECONDS if self.terminal else _LOG_SECONDS)
            self.open_line = record.getMessage() if self.terminal else ""
            click.echo(record.getMessage() + ("\r" if self.terminal else "\n"), err=True, nl=False)

    def close(self) -> None:
        """Wipe the line in a terminal, so that what follows starts clean."""
        if self.open_line:
            click.echo(" " * len(self.open_line) + "\r", err=True, nl=False)
        self.open_line = ""


_NOTICES = _Notices(logging.WARNING)


@contextmanager
def _showing_progress() -> Iterator[None]:
    handler, level = _Progress(), progress.LOGGER.level
    progress.LOGGER.addHandler(handler)
    progress.LOGGER.setLevel(logging.INFO)
    try:
        yield
    finally:
        progress.LOGGER.removeHandler(handler)
        progress.LOGGER.setLevel(level)
        handler.close()


def run(arguments: list[str]) -> int:
    """The exit status of a command line. This leaves the process's streams and signals alone."""
    logging.getLogger("fekete_ref").addHandler(_NOTICES)
    try:
        return _status_of(arguments)
    except Exception as failure:
        if not memory.is_cause_of(failure):
            raise
    # Only here has the exception let go of the memory that its frames held.
    return _fail(_OUT_OF_MEMORY, 3)


def _status_of(arguments: list[str]) -> int:
    try:
        with (
            naming_options(_options_of(arguments)),
            _showing_progress(),
            cli.make_context("fekete-ref", arguments) as context,
        ):
            cli.invoke(context)
    except click.exceptions.Exit as done:
        return done.exit_code
    except SystemExit as done:
        return int(done.code or 0)
    except click.exceptions.NoArgsIsHelpError as bare:
        bare.show()
        return 2
    except click.NoSuchOption as failure:
        return _fail(_no_such_option(failure), 2)
    except click.ClickException as failure:
        return _fail(failure.format_message(), 2)
    except InputError as failure:
        if memory.is_cause_of(failure):
            raise
        return _fail(str(failure), 2)
    except UndecidedError as failure:
        return _fail(str(failure), 3)
    except (KeyboardInterrupt, click.Abort):
        return _fail("interrupted", 130)
    return 0


def _has_only_its_output(arguments: list[str]) -> bool:
    """Whether the command's answer is lost if nobody reads it: it is no verdict, and no file."""
    writes_a_file = any(word.partition("=")[0] in ("--out", "--plot") for word in arguments)
    names = {" ".join(arguments[:1]), " ".join(arguments[:2])}
    return bool(names & _PRINTING_COMMANDS) and not writes_a_file


def main() -> NoReturn:
    """Run `sys.argv` and exit with its status: 141 at a closed pipe, 2 at any other OSError."""
    streams.restart_if_arguments_need_utf8()
    arguments, stdout_is_closed = sys.argv[1:], sys.stdout is None
    streams.install()
    try:
        with memory.exiting_when_exhausted(3, f"fekete-ref: {_OUT_OF_MEMORY}\n".encode()):
            status = run(arguments)
        streams.finish()
        if status == 0 and stdout_is_closed and _has_only_its_output(arguments):
            status = _fail("standard output is closed, so the answer is lost", 2)
    except BrokenPipeError:
        status = 141
    except OSError as failure:
        where = f"{failure.filename}: " if failure.filename else ""
        status = _fail(f"{where}{failure.strerror or failure}", 2)
    sys.exit(status)
