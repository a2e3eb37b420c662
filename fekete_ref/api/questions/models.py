"""The model that some sites and the other arguments of a call describe."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import fmpq

from fekete_ref import limits
from fekete_ref.api.arguments import inputs
from fekete_ref.api.arguments.kernel_choice import checked_degree
from fekete_ref.api.arguments.operators import user_function
from fekete_ref.api.questions.sites import Arrangement, FunctionalSites, Sites
from fekete_ref.certified.arithmetic.exact import (
    Number,
    Numbers,
    abbreviated,
    exact,
    exact_text,
    whole_number,
)
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.formulas.parser import parse
from fekete_ref.certified.formulas.samples import coordinate_names
from fekete_ref.certified.functionals.partials import Partial
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.places import Point, point_text
from fekete_ref.certified.systems.fit import Data
from fekete_ref.certified.systems.model import Model
from fekete_ref.errors import InputError, input_name


@dataclass(frozen=True)
class Request:
    """A checked model, how the user's rows became its nodes, and the digits that are wanted."""

    model: Model
    arrangement: Arrangement
    digits: int
    nuggets: tuple[fmpq, ...] = ()  # One for each of the user's rows, or none.

    def problem(self, data: Data | None = None) -> dict[str, Any]:
        """The exact inputs, as the JSON output repeats them."""
        model = self.model
        found = self.arrangement.problem | {"variance": exact_text(model.variance or fmpq(1))}
        found["nugget"] = _described_nuggets(self.nuggets)
        if model.degree >= 0:
            found["degree"] = model.degree
        if model.trends:
            found["trend"] = [trend.text for trend in model.trends]
        if data is not None and data.prior_mean is not None:
            found["prior_mean"] = data.prior_mean.text
        flags = {
            "indefinite": model.indefinite,
            "unsymmetric": model.unsymmetric,
            "normalize": data is not None and data.normalize,
        }
        found |= {name: True for name, is_set in flags.items() if is_set}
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
    trend: Any = (),
    indefinite: bool = False,
    unsymmetric: bool = False,
) -> Request:
    """The question about these sites. `values` only tell a repeated row from a conflicting one."""
    indefinite, unsymmetric = flag(indefinite, "indefinite"), flag(unsymmetric, "unsymmetric")
    tail = _any_degree(degree) if indefinite else _degree(sites.kernel, degree, kind)
    nuggets = checked_nuggets(nugget, sites.count, any_sign=indefinite)
    listed = inputs.listed(() if trend is None else trend, limits.DEGREE)
    trends = tuple(user_function(each, sites.dimension, "trend") for each in listed)
    arrangement = sites.arranged(values, nuggets)
    noise = arrangement.in_model_order(nuggets)
    model = Model(
        sites.kernel,
        arrangement.parts,
        variance,
        noise,
        tail,
        kind,
        trends,
        indefinite,
        unsymmetric,
    )
    if unsymmetric and isinstance(sites, FunctionalSites):
        _require_centres(sites, arrangement.rows, nuggets)
    _require_kind(model)
    checked = sites.digits if digits is None else inputs.checked_digits(digits)
    return Request(model, arrangement, checked, nuggets)


def flag(value: Any, keyword: str) -> bool:
    """True or False. Anything else is refused, since a text such as "no" would count as true."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{keyword} must be True or False, not {abbreviated(value)}")
    return bool(value)


def _require_centres(sites: FunctionalSites, rows: Sequence[int], nuggets: Sequence[fmpq]) -> None:
    """Kansa's collocation has one translate for each row, at the row's own point."""
    name, seen = input_name("unsymmetric"), set[Point]()
    for row in rows:
        point = sites.points[row]
        if not all(isinstance(term, Partial) and term.site == point for term in sites.sums[row]):
            raise InputError(f"{name} needs an operator at one point in each row")
        if not (nuggets and nuggets[row] != 0):
            if point in seen:
                raise InputError(
                    f"{name} puts one translate at each row's point, "
                    f"and two rows have the point {point_text(point)}: the matrix is singular"
                )
            seen.add(point)


def _any_degree(degree: Number | None) -> int:
    return -1 if degree is None else whole_number(degree, input_name("degree"), -1, limits.DEGREE)


def _degree(kernel: KernelFunction, degree: Number | None, kind: str) -> int:
    if kind == "kernel":
        return checked_degree(kernel, degree)
    if _any_degree(degree) >= 0:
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


def checked_nuggets(nugget: Numbers, count: int, any_sign: bool = False) -> tuple[fmpq, ...]:
    """One for each node, or none if all are zero."""
    name = input_name("nugget")
    found = [exact(entry, name) for entry in inputs.listed(nugget)]
    if not any_sign and (least := min(found, default=fmpq(0))) < 0:
        raise InputError(
            f"{name} must be zero or positive, not {abbreviated(exact_text(least))}, "
            f"unless the model is {input_name('indefinite')}"
        )
    if len(found) not in (1, count):
        raise InputError(f"there are {count} nodes but {len(found)} nuggets")
    if not any(entry != 0 for entry in found):
        return ()
    if count > limits.GRID_POINTS:
        raise InputError(f"the grid is past the limit of {limits.GRID_POINTS} points")
    return tuple(found * (count // len(found)))
