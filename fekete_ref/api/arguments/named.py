"""The public function of each named kernel, made from its class."""

import inspect
from collections.abc import Callable
from dataclasses import MISSING, Field, fields
from functools import partial
from typing import Any, cast

from flint import fmpq

from fekete_ref import limits
from fekete_ref.api.arguments import inputs
from fekete_ref.api.arguments.geometry import GEOMETRY, why_meaningless, with_geometry
from fekete_ref.api.arguments.kernel_numbers import (
    any_number,
    as_given,
    evaluable,
    matrix_of,
    positive_number,
    require_at_most,
)
from fekete_ref.api.results.kernel import KernelExpression
from fekete_ref.certified.arithmetic.exact import abbreviated, whole_number
from fekete_ref.certified.arithmetic.precision import precision
from fekete_ref.certified.kernels.discrete import Tasks
from fekete_ref.certified.kernels.named import Matrix, Named, PerAxis
from fekete_ref.certified.kernels.with_constants import DECIDING_BITS, WithConstants
from fekete_ref.errors import InputError

# Filled by fekete_ref.kernel. Expressions find their kernels here.
NAMED: dict[str, Callable[..., KernelExpression]] = {}


def _checked(field: Field[Any], given: Any, name: str) -> Any:
    """The exact value of a keyword, as the type and the metadata of its field ask."""
    if field.type == Matrix:
        return _covariance(given, name)
    numbers, limit = inputs.listed(given, limits.DIMENSION), field.metadata
    if not numbers or (len(numbers) > 1 and field.type != PerAxis):
        raise InputError(f"{name} must be one number, not a list of {len(numbers)}")
    if limit.get("setting"):
        if not isinstance(setting := any_number(numbers[0], name), fmpq):
            raise InputError(f"{name} selects the kernel, so it must be a rational number")
        if field.type is int:
            return whole_number(setting, name, limit["least"], limit["most"])
    exact = tuple(positive_number(x, name, limit.get("or_zero", False)) for x in numbers)
    if "most" in limit:
        require_at_most(exact[0], limit["most"], name)
    return exact if field.type == PerAxis else exact[0]


def _covariance(given: Any, name: str) -> Matrix:
    rows = cast(Matrix, matrix_of(given, name))
    if rows != tuple(zip(*rows, strict=True)):
        raise InputError(f"{name} must be a symmetric matrix")
    with precision(DECIDING_BITS):
        cast(Tasks, WithConstants(Tasks(rows)).in_balls()).require_semidefinite()
    return rows


def public(kind: type[Named]) -> Callable[..., KernelExpression]:
    """The function that checks a user's keywords and makes this kernel. It enters NAMED."""
    name, keywords = kind.name(), {field.name: field for field in fields(kind)}
    required = [key for key, field in keywords.items() if field.default is MISSING]
    offered = [*keywords, *(key for key in GEOMETRY if not why_meaningless(kind, key))]

    def make(*unnamed: Any, **given: Any) -> KernelExpression:
        given = {key: value for key, value in given.items() if value is not None}
        for key in (key for key in GEOMETRY if key in given and key not in offered):
            raise InputError(f"{name} takes no {key}: {why_meaningless(kind, key)}")
        if unnamed or not set(given) <= set(offered):
            stranger = abbreviated(unnamed[0] if unnamed else min(set(given) - set(offered)))
            raise InputError(f"{name} takes the keywords {_listed(offered)}, not {stranger}")
        if missing := [key for key in required if key not in given]:
            raise InputError(f"{name} needs {missing[0]}: write {name}({_listed([*keywords])})")
        own = {k: _checked(keywords[k], given[k], f"{k} of {name}") for k in given if k in keywords}
        geometry = {k: GEOMETRY[k](given[k], f"{k} of {name}") for k in given if k in GEOMETRY}
        call = partial(make, **{key: as_given(value) for key, value in (own | geometry).items()})
        return KernelExpression(evaluable(with_geometry(kind(**own), geometry)), call)

    parameter = partial(inspect.Parameter, kind=inspect.Parameter.KEYWORD_ONLY)
    vars(make)["__signature__"] = inspect.Signature(
        [parameter(key) if key in required else parameter(key, default=None) for key in offered]
    )
    make.__name__ = make.__qualname__ = name
    make.__module__, make.__doc__ = "fekete_ref.kernel", kind.__doc__
    NAMED[name] = make
    return make


def _listed(keywords: list[str]) -> str:
    return ", ".join(f"{key}=" for key in keywords)
