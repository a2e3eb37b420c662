"""Loading the pickles of earlier releases, which name modules that have moved or are gone.

Today's pickles name a result by its public home, and hold only its public description.
"""

import sys
from functools import partial
from importlib import import_module
from itertools import product
from types import ModuleType
from typing import Any

from fekete_ref.api.arguments.kernel_choice import chosen_kernel
from fekete_ref.api.interpolate import interpolate
from fekete_ref.api.results.interpolant import Interpolant
from fekete_ref.api.results.kernel import Kernel
from fekete_ref.api.results.nodes import Nodes

# What an old pickle calls a class or a function, and where that is now, both within fekete_ref.
_MOVED = {
    "api.interpolant.Interpolant": "old_pickles._OldInterpolant",
    "api.kernel.Kernel": "Kernel",
    "api.kernel.number_as_kernel": "api.results.kernel.number_as_kernel",
    "api.kernel_choice.chosen_kernel": "api.arguments.kernel_choice.chosen_kernel",
    "api.maximum.Maximum": "Maximum",
    "api.nodes.Nodes": "old_pickles._OldNodes",
    "balls.formula.Formula": "certified.formulas.formula.Formula",
    "balls.result.Ball": "Ball",
    "golden.check.Fault": "Fault",
    "golden.check.TableCheck": "TableCheck",
    "golden.records.Record": "Record",
    "validate.auditing.Audit": "validate.audits.old_pickles.OldAudit",
    "validate.vectors.Case": "validate.Case",
    "verification.prover.proof.Proof": "Proof",
    "verification.report.Result": "ClaimResult",
    "verification.report.Verification": "Verification",
}
# These modules moved into certified/ whole. An old audit holds its kernel as their classes.
_NOW_CERTIFIED = (
    "kernels.combinations",
    "kernels.nonradial",
    "kernels.radial",
    "kernels.rough",
)
# A result is rebuilt from its description, so the classes of these modules need no methods.
_GONE = (
    "approximation.fit",
    "approximation.greedy",
    "kernels.gaussian",
    "kernels.space",
    "kernels.subspace",
    "nodes.axis",
    "nodes.families",
    "nodes.local",
    "system.model",
    "system.polynomials",
    "tabulation.problem",
    "validate.report",
    "validate.scoring",
)


class _Fields:
    """An object of a class that is gone: only its attributes."""

    def __init__(self, *_: Any) -> None:
        pass


class _OldNodes(Nodes):
    """It turns into `Nodes` when its state is loaded."""

    def __setstate__(self: Any, state: dict[str, Any]) -> None:
        if state.pop("_axes", None) is not None:  # Release 1.0.0 kept the kernel in these.
            state["_kernel"] = _kernel_of(state["_problem"])
        self.__class__ = Nodes
        self.__setstate__(state)


class _OldInterpolant(Interpolant):
    """It turns into an `Interpolant` when its state, that of release 1.0.0, is loaded."""

    def __setstate__(self: Any, state: dict[str, Any]) -> None:
        self.__class__ = Interpolant
        vars(self).update(vars(_interpolant_of(state)))
        vars(self).update({key: value for key, value in state.items() if not key.startswith("_")})


class _OldModule(ModuleType):
    def __getattr__(self, name: str) -> Any:
        module = self.__name__.removeprefix("fekete_ref.")
        if (old_name := f"{module}.{name}") in _MOVED:
            home, _, new_name = f"fekete_ref.{_MOVED[old_name]}".rpartition(".")
            return getattr(import_module(home), new_name)
        if not name[:1].isupper():
            raise AttributeError(name)
        if module in _NOW_CERTIFIED:
            return getattr(import_module(f"fekete_ref.certified.{module}"), name)
        return _Fields


def install() -> None:
    """Let `pickle` find the old modules."""
    for name in (*_GONE, *_NOW_CERTIFIED, *(moved.rpartition(".")[0] for moved in _MOVED)):
        sys.modules.setdefault(f"fekete_ref.{name}", _OldModule(f"fekete_ref.{name}"))


def _kernel_of(problem: dict[str, Any]) -> Any:
    """The kernel that an old `problem` describes."""
    if "kernel" in problem:
        return Kernel(problem["kernel"], problem.get("basis", ()))
    return chosen_kernel(
        problem.get("eps"), None, None if "eps" in problem else problem["gamma"], None
    )


def _interpolant_of(state: dict[str, Any]) -> Any:
    """An old interpolant, made again from its data."""
    from fekete_ref import paper  # Few pickles need it, and it would slow every start.

    data, problem, order = state["_data"], state["problem"], state["_order"]
    make = partial(interpolate, variance=data.variance, digits=state["digits"])
    if order is None:
        described = {k: v for k, v in problem.items() if k not in ("variance", "nugget", "digits")}
        nodes, space = Nodes(described, _kernel_of(problem), state["digits"]), data.factors[0].space
        if hasattr(space, "ratio"):
            alpha = paper.Alpha(space.ratio, space.power, space.first)
            return paper.alpha_interpolant(nodes, alpha, data.values)
        return make(nodes, data.values, nugget=data.nuggets or 0)
    places = [sum(parts, ()) for parts in product(*(factor.points for factor in data.factors))]
    rows, values, nuggets = (
        [given[k] for k in order] if isinstance(given, list | tuple) else given
        for given in (places, data.values, data.nuggets or 0)
    )
    return make(rows, values, nugget=nuggets, kernel=_kernel_of(problem))
