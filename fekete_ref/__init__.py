"""The certified reference for kernel interpolation.

The public surface is `__all__` here, and in `fekete_ref.kernel`, `fekete_ref.functional`,
`fekete_ref.paper` and `fekete_ref.validate`. Every other module is internal.

>>> import fekete_ref as fr
>>> print(fr.power_maximum(fr.points(10, eps=1)))
2.67091284945501921199643042917e-5
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fekete_ref import kernel as kernel
from fekete_ref import old_pickles as _old_pickles
from fekete_ref.api.interpolate import interpolate
from fekete_ref.api.points import custom_nodes, points
from fekete_ref.api.quantities import (
    error,
    error_maximum,
    lebesgue,
    lebesgue_constant,
    power,
    power_maximum,
)
from fekete_ref.api.results.interpolant import Interpolant
from fekete_ref.api.results.kernel import Kernel
from fekete_ref.api.results.nodes import Nodes
from fekete_ref.api.weights import Weights, weights
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.quantities.maximum import Maximum
from fekete_ref.errors import InputError, UndecidedError
from fekete_ref.version import __version__ as __version__

if TYPE_CHECKING:
    from fekete_ref import functional as functional
    from fekete_ref.api.prove import Proof as Proof
    from fekete_ref.api.prove import prove
    from fekete_ref.tabulation.check import Fault as Fault
    from fekete_ref.tabulation.check import TableCheck as TableCheck
    from fekete_ref.tabulation.check import check_tables
    from fekete_ref.tabulation.generate import sweep_tables
    from fekete_ref.tabulation.records import Record as Record
    from fekete_ref.tabulation.store import load_tables
    from fekete_ref.verification.numeric import Finding as Finding
    from fekete_ref.verification.results import ClaimResult as ClaimResult
    from fekete_ref.verification.results import Verification as Verification
    from fekete_ref.verification.verify import verify

_old_pickles.install()

# These are imported on first use, which keeps start-up short.
_HOMES = {
    "ClaimResult": "verification.results",
    "Fault": "tabulation.check",
    "Finding": "verification.numeric",
    "Proof": "api.prove",
    "Record": "tabulation.records",
    "TableCheck": "tabulation.check",
    "Verification": "verification.results",
    "check_tables": "tabulation.check",
    "load_tables": "tabulation.store",
    "prove": "api.prove",
    "sweep_tables": "tabulation.generate",
    "verify": "verification.verify",
}

__all__ = [
    "Ball",
    "InputError",
    "Interpolant",
    "Kernel",
    "Maximum",
    "Nodes",
    "UndecidedError",
    "Weights",
    "check_tables",
    "custom_nodes",
    "error",
    "error_maximum",
    "interpolate",
    "lebesgue",
    "lebesgue_constant",
    "load_tables",
    "points",
    "power",
    "power_maximum",
    "prove",
    "sweep_tables",
    "verify",
    "weights",
]


def __getattr__(name: str) -> Any:
    if name == "functional":
        return import_module("fekete_ref.functional")
    if name not in _HOMES:
        raise AttributeError(f"module 'fekete_ref' has no attribute {name!r}")
    return getattr(import_module(f"fekete_ref.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
