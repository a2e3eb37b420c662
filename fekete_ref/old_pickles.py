"""Loading the pickles of release 1.0.0, which name its internal classes.

Later pickles hold only a result's public description, and need nothing from here.
"""

import sys
from functools import partial
from importlib import import_module
from itertools import product
from types import ModuleType
from typing import Any

# Results whose module has moved.
_MOVED = {
    "golden.check": "tabulation.check",
    "golden.records": "tabulation.records",
    "verification.prover.proof": "api.prove",
    "verification.report": "verification.results",
}
_RENAMED = {"Result": "ClaimResult"}
# Modules that are gone. A result is rebuilt from its description, so their classes need no methods.
_GONE = ("golden", "approximation.fit", "kernels.gaussian", "kernels.space", "nodes.axis")


class _Fields:
    """An object of a class that is gone: only its attributes."""

    def __init__(self, *_: Any) -> None:
        pass


class _OldModule(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if not name[:1].isupper():
            raise AttributeError(name)
        home = _MOVED.get(self.__name__.removeprefix("fekete_ref."))
        if home is None:
            return _Fields
        return getattr(import_module(f"fekete_ref.{home}"), _RENAMED.get(name, name))


def install() -> None:
    """Let `pickle` find the old modules."""
    for name in (*_GONE, *_MOVED):
        sys.modules.setdefault(f"fekete_ref.{name}", _OldModule(f"fekete_ref.{name}"))


def kernel_of(problem: dict[str, Any]) -> Any:
    """The kernel that an old `problem` describes."""
    from fekete_ref.api.kernel import Kernel
    from fekete_ref.api.kernel_choice import chosen_kernel

    if "kernel" in problem:
        return Kernel(problem["kernel"], problem.get("basis", ()))
    return chosen_kernel(
        problem.get("eps"), None, None if "eps" in problem else problem["gamma"], None
    )


def interpolant_of(state: dict[str, Any]) -> Any:
    """An old interpolant, made again from its data."""
    from fekete_ref import Nodes, interpolate, paper

    data, problem, order = state["_data"], state["problem"], state["_order"]
    make = partial(interpolate, variance=data.variance, digits=state["digits"])
    if order is None:
        described = {k: v for k, v in problem.items() if k not in ("variance", "nugget", "digits")}
        nodes, space = Nodes(described, kernel_of(problem), state["digits"]), data.factors[0].space
        if hasattr(space, "ratio"):
            alpha = paper.Alpha(space.ratio, space.power, space.first)
            return paper.alpha_interpolant(nodes, alpha, data.values)
        return make(nodes, data.values, nugget=data.nuggets or 0)
    places = [sum(parts, ()) for parts in product(*(factor.points for factor in data.factors))]
    rows, values, nuggets = (
        [given[k] for k in order] if isinstance(given, list | tuple) else given
        for given in (places, data.values, data.nuggets or 0)
    )
    return make(rows, values, nugget=nuggets, kernel=kernel_of(problem))
