"""The public function of each named kernel, made from its class."""

import inspect
from collections.abc import Callable
from dataclasses import MISSING, Field, fields
from functools import partial
from typing import Any

from fekete_ref import limits
from fekete_ref.api.arguments import inputs
from fekete_ref.api.results.kernel import KernelExpression
from fekete_ref.certified.arithmetic.exact import abbreviated, whole_number
from fekete_ref.certified.kernels.named import Named, PerAxis
from fekete_ref.errors import InputError

# Filled by fekete_ref.kernel. Expressions find their kernels here.
NAMED: dict[str, Callable[..., KernelExpression]] = {}


def _checked(field: Field[Any], given: Any, name: str) -> Any:
    """The exact value of a keyword, as the type and the metadata of its field ask."""
    numbers = inputs.listed(given, limits.DIMENSION)
    if not numbers or (len(numbers) > 1 and field.type != PerAxis):
        raise InputError(f"{name} must be one number, not a list of {len(numbers)}")
    if field.type is int:
        return whole_number(numbers[0], name, field.metadata["least"], field.metadata["most"])
    exact = tuple(inputs.positive(x, name, field.metadata.get("or_zero", False)) for x in numbers)
    if exact[0] > field.metadata.get("most", exact[0]):
        raise InputError(f"{name} is past the limit of {field.metadata['most']}")
    return exact if field.type == PerAxis else exact[0]


def public(kind: type[Named]) -> Callable[..., KernelExpression]:
    """The function that checks a user's keywords and makes this kernel. It enters NAMED."""
    name, keywords = kind.name(), {field.name: field for field in fields(kind)}

    def make(*unnamed: Any, **given: Any) -> KernelExpression:
        given = {key: value for key, value in given.items() if value is not None}
        known = ", ".join(f"{key}=" for key in keywords)
        if unnamed or not set(given) <= set(keywords):
            stranger = abbreviated(unnamed[0] if unnamed else min(set(given) - set(keywords)))
            raise InputError(f"{name} takes the keywords {known}, not {stranger}")
        if missing := [
            k for k, field in keywords.items() if field.default is MISSING and k not in given
        ]:
            raise InputError(f"{name} needs {missing[0]}: write {name}({known})")
        checked = {k: _checked(keywords[k], value, f"{k} of {name}") for k, value in given.items()}
        return KernelExpression(kind(**checked), partial(make, **checked))

    parameter = partial(inspect.Parameter, kind=inspect.Parameter.KEYWORD_ONLY)
    signature = inspect.Signature(
        [
            parameter(k) if f.default is MISSING else parameter(k, default=None)
            for k, f in keywords.items()
        ]
    )
    vars(make)["__signature__"] = signature
    make.__name__ = make.__qualname__ = name
    make.__module__, make.__doc__ = "fekete_ref.kernel", kind.__doc__
    NAMED[name] = make
    return make
