"""The keywords that say how a named kernel sees the coordinates: axes, angle, transform, sphere."""

from collections.abc import Callable, Mapping
from dataclasses import fields
from typing import Any

from fekete_ref import limits
from fekete_ref.api.arguments import inputs
from fekete_ref.api.arguments.kernel_numbers import any_number, matrix_of, positive_number
from fekete_ref.certified.arithmetic.exact import whole_number
from fekete_ref.certified.kernels.anisotropy import Rotated, Transformed
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.discrete import Delta, Tasks
from fekete_ref.certified.kernels.named import Named, PerAxis, Radial
from fekete_ref.certified.kernels.nonradial import Dot
from fekete_ref.certified.kernels.projected import Projected
from fekete_ref.certified.kernels.rough import Polyharmonic
from fekete_ref.certified.kernels.sphere import OnChord, OnGreatCircle
from fekete_ref.errors import InputError


def _axes(given: Any, name: str) -> tuple[int, ...]:
    entries = inputs.listed(given, limits.DIMENSION)
    axes = tuple(whole_number(k, f"an entry of {name}", 1, limits.DIMENSION) for k in entries)
    if not axes or len(set(axes)) < len(axes):
        raise InputError(f"{name} must list different coordinates, counted from 1, such as [1, 3]")
    return axes


def _of_one(check: Callable[[Any, str], Any]) -> Callable[[Any, str], Any]:
    def checked(given: Any, name: str) -> Any:
        if len(numbers := inputs.listed(given, limits.DIMENSION)) != 1:
            raise InputError(f"{name} must be one number, not a list of {len(numbers)}")
        return check(numbers[0], name)

    return checked


# For each keyword, the function that checks its value.
GEOMETRY: dict[str, Callable[[Any, str], Any]] = {
    "axes": _axes,
    "angle": _of_one(any_number),
    "transform": matrix_of,
    "sphere": _of_one(positive_number),
    "chord": _of_one(positive_number),
}
# Each of these says how the distance is measured, so a kernel takes one at most.
_WRAPPERS: dict[str, Callable[[KernelFunction, Any], KernelFunction]] = {
    "angle": Rotated,
    "transform": Transformed,
    "sphere": OnGreatCircle,
    "chord": OnChord,
}


def why_meaningless(kind: type[Named], keyword: str) -> str | None:
    """The reason for which this kind of kernel takes no such keyword, if there is one."""
    on_sphere = keyword in ("sphere", "chord")
    if keyword == "axes":
        return None
    if kind is Tasks:
        return "its coordinate is a task number"
    if kind is Dot:
        return "it depends on the points themselves, not on their difference or distance"
    if kind is Delta:
        return None if on_sphere else "it asks only whether two points are equal"
    if on_sphere and not issubclass(kind, Radial):
        return "it is no function of the distance"
    if kind is Polyharmonic and keyword == "angle":
        return "it has no widths to turn. A transform can stretch it"
    return None


def with_geometry(kernel: Named, given: Mapping[str, Any]) -> KernelFunction:
    """The kernel in the wrappers that these checked keywords ask for."""
    found: KernelFunction = kernel
    measures = [keyword for keyword in _WRAPPERS if keyword in given]
    if len(measures) > 1:
        raise InputError(
            f"{kernel.name()} takes {measures[0]} or {measures[1]}, not both: "
            "each says how the distance is measured"
        )
    for keyword in measures:
        _require_widths(kernel, keyword)
        found = _WRAPPERS[keyword](found, given[keyword])
    if "axes" in given:
        found = Projected(found, tuple(axis - 1 for axis in given["axes"]))
    return found


def _require_widths(kernel: Named, keyword: str) -> None:
    widths = [getattr(kernel, field.name) for field in fields(kernel) if field.type == PerAxis]
    most = max(map(len, widths), default=1)
    if keyword == "angle" and isinstance(kernel, Radial) and most == 1:
        raise InputError(
            f"with one width, {kernel.name()} is the same at every angle: "
            "give two, the first along the angle and the second across it"
        )
    if keyword in ("sphere", "chord") and most > 1:
        raise InputError(f"with {keyword}, {kernel.name()} has one distance, and takes one width")
