"""An adapter asks a library for its answers to a case. It is one of ours, or a user's function."""

import contextlib
import importlib
import inspect
import os
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from fekete_ref.certified.arithmetic.exact import abbreviated
from fekete_ref.errors import InputError, require_extra
from fekete_ref.validate.case import Case
from fekete_ref.validate.libraries.base import Library
from fekete_ref.validate.libraries.known import LIBRARIES
from fekete_ref.validate.library_results import describe
from fekete_ref.validate.suites import Suite


@dataclass(frozen=True)
class Adapter:
    """`title` is the subject of its report. `library` is None for a user's own function."""

    title: str
    solve: Callable[[Case], Any]
    library: Library | None = None


def _release(text: str) -> list[int]:
    """The leading numbers of a version: 1.16.0rc1 gives 1, 16, 0."""
    return [int(part) for part in re.split(r"[^0-9.]", text)[0].split(".") if part]


def _built_in(name: str, suite: Suite) -> Adapter:
    """InputError unless the adapter supports the suite, and the release that is installed."""
    library = LIBRARIES[name]
    if suite.name not in library.suites:
        options = " and ".join(f"--suite {each}" for each in library.suites)
        raise InputError(f"the adapter {name} is for {options}")
    if library.extra is not None:
        require_extra(name, library.extra)
    install = f'run pip install "{library.distribution}>={library.oldest}"'
    try:
        installed = version(library.distribution)
    except PackageNotFoundError:
        raise InputError(f"{library.distribution} is not installed: {install}") from None
    if _release(installed) < _release(library.oldest):
        raise InputError(
            f"the adapter {name} supports {library.distribution} from {library.oldest} on, and "
            f"{installed} is installed: {install}"
        )
    return Adapter(f"{library.distribution} {installed}", library.solve, library)


def _imported(module: str, path: str) -> Any:
    # An installed command, unlike `python -m`, does not look in the current folder.
    script = module.endswith(".py")
    sys.path.insert(0, os.path.abspath(os.path.dirname(module) if script else ""))
    try:
        with contextlib.redirect_stdout(sys.stderr):
            stem = os.path.basename(module).removesuffix(".py") if script else module
            found: Any = importlib.import_module(stem)
        for attribute in path.split("."):
            found = getattr(found, attribute)
    except (Exception, SystemExit) as error:
        cause = describe(error)
        raise InputError(f"the adapter {module}:{path} cannot be loaded: {cause}") from None
    return found


def _takes(function: Any, count: int) -> bool:
    try:
        inspect.signature(function).bind(*[None] * count)
    except TypeError:
        return False
    except ValueError:  # A compiled function may have no signature to read.
        pass
    return True


def _of_user(name: str, function: Any, suite: Suite) -> Adapter:
    """The function takes the case, or those of its attributes that the suite names."""
    if not suite.adapter_arguments:
        if not _takes(function, 1):
            raise InputError(
                f"in the suite {suite.name}, the adapter {name} must be a function of one case"
            )
        return Adapter(name, function)
    *others, last = keys = suite.adapter_arguments
    if not _takes(function, len(keys)):
        raise InputError(f"the adapter {name} must be a function of {', '.join(others)} and {last}")
    return Adapter(name, lambda case: function(*(getattr(case, key) for key in keys)))


def load_adapter(name: str, suite: Suite) -> Adapter:
    """The adapter that is built in, or is `module:object` or `file.py:object`."""
    if name in LIBRARIES:
        return _built_in(name, suite)
    module, _, path = name.rpartition(":")
    if not (module and path):
        known = ", ".join(key for key, library in LIBRARIES.items() if suite.name in library.suites)
        raise InputError(f"the library must be {known} or module:object, not {abbreviated(name)}")
    return _of_user(name, _imported(module, path), suite)
