"""The model that some sites and the other arguments of a call describe."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import fmpq

from fekete_ref import limits
from fekete_ref.api.arguments import inputs
from fekete_ref.api.arguments.kernel_choice import checked_degree
from fekete_ref.api.questions.sites import Arrangement, Sites
from fekete_ref.certified.arithmetic.exact import Number, Numbers, exact_text, whole_number
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.formulas.parser import parse
from fekete_ref.certified.formulas.samples import coordinate_names
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.systems.model import Model
from fekete_ref.errors import InputError, input_name


@dataclass(frozen=True)
class Request:
    """A checked model, how the user's rows became its nodes, and the digits that are wanted."""

    model: Model
    arrangement: Arrangement
    digits: int
    nuggets: tuple[fmpq, ...] = ()  # One for each of the user's rows, or none.

    def problem(self, normalize: bool = False) -> dict[str, Any]:
        """The exact inputs, as the JSON output repeats them."""
        model = self.model
        found = self.arrangement.problem | {"variance": exact_text(model.variance or fmpq(1))}
        found["nugget"] = _described_nuggets(self.nuggets)
        if model.degree >= 0:
            found["degree"] = model.degree
        if normalize:
            found["normalize"] = True
        return found | {"digits": self.digits}


def _described_nuggets(nuggets: Sequence[fmpq]) -> str | list[str]:
    levels = nuggets or [fmpq(0)]
    return exact_text(levels[0]) if min(levels) == max(levels) else list(map(exact_text, levels))


def request_for(
    sites: Sites,
    digits: Number | None,
    degree: Number | None,
    *,
    kind: str = "kernel",
    variance: fmpq | None = None,
    nugget: Numbers = 0,
    values: Sequence[fmpq] = (),
) -> Request:
    """The question about these sites. `values` only tell a repeated row from a conflicting one."""
    tail, nuggets = _degree(sites.kernel, degree, kind), checked_nuggets(nugget, sites.count)
    arrangement = sites.arranged(values, nuggets)
    noise = arrangement.in_model_order(nuggets)
    model = Model(sites.kernel, arrangement.parts, variance, noise, tail, kind)
    _require_kind(model)
    checked = sites.digits if digits is None else inputs.checked_digits(digits)
    return Request(model, arrangement, checked, nuggets)


def _degree(kernel: KernelFunction, degree: Number | None, kind: str) -> int:
    if kind == "kernel":
        return checked_degree(kernel, degree)
    if degree is not None and whole_number(degree, input_name("degree"), -1, limits.DEGREE) >= 0:
        raise InputError(f'a tail goes with the kind "kernel", not with the kind "{kind}"')
    return -1


def _require_kind(model: Model) -> None:
    if model.kind != "kernel" and not model.axes:
        raise InputError(f'scattered nodes have no kind "{model.kind}": ask for the kind "kernel"')
    if model.kind == "basis" and len(model.axes) > 1 and not model.axes[0].is_gaussian:
        model.axes[0].require_kernel()
        raise InputError(
            'on a tensor grid only the Gaussian has a basis: ask for the kind "kernel"'
        )


def checked_values(values: Any, count: int, dimension: int) -> tuple[fmpq, ...] | Formula:
    """One exact value for each node, or a formula in the coordinates."""
    if isinstance(values, Formula):  # As old pickles hold it.
        return values
    if isinstance(values, str):
        return parse(values, coordinate_names(dimension))
    found = tuple(inputs.point(value, 1, "a value")[0] for value in inputs.listed(values))
    if len(found) != count:
        raise InputError(f"there are {count} nodes but {len(found)} values")
    return found


def checked_nuggets(nugget: Numbers, count: int) -> tuple[fmpq, ...]:
    """One for each node, or none if all are zero."""
    found = [
        inputs.positive(entry, input_name("nugget"), or_zero=True)
        for entry in inputs.listed(nugget)
    ]
    if len(found) not in (1, count):
        raise InputError(f"there are {count} nodes but {len(found)} nuggets")
    if not any(entry > 0 for entry in found):
        return ()
    if count > limits.GRID_POINTS:
        raise InputError(f"the grid is past the limit of {limits.GRID_POINTS} points")
    return tuple(found * (count // len(found)))
