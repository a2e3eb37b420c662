"""Taylor models of any kernel's translates on a box: docs/boxes.md, §2."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial, reduce
from operator import add, mul
from typing import cast

from flint import arb, arb_series, fmpq

from fekete_ref.certified.arithmetic.powers import whole_power
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.combinations import (
    Combination,
    Constant,
    Power,
    Product,
    Sum,
    leaves,
)
from fekete_ref.certified.kernels.named import Radial
from fekete_ref.certified.kernels.pairs import Pairs
from fekete_ref.certified.kernels.places import Place
from fekete_ref.certified.kernels.profiles import (
    ONE_SIGNED,
    composed_model,
    end_values,
    radial_models,
)
from fekete_ref.certified.kernels.rough import Compact
from fekete_ref.certified.kernels.scalars import Inexact, Scalar, as_series
from fekete_ref.certified.kernels.sphere import OnSphere
from fekete_ref.certified.kernels.with_constants import WithConstants
from fekete_ref.certified.kernels.wrapper import Wrapper, innermost, layers
from fekete_ref.certified.suprema.models import (
    Box,
    TaylorModels,
    centre_of,
    constant_models,
    joined,
    radii_of,
    remainders,
    taylor_models,
)
from fekete_ref.certified.suprema.taylor import NotSmooth

# A function of a place whose coordinates are balls, or power series.
OfPlace = Callable[[Sequence[Scalar]], Scalar]
_DEGREE_OF_A_SQUARE = 2  # Off the sphere s² is quadratic. It affects only speed.


def row_at(
    kernel: KernelFunction, x: Sequence[Scalar], ys: Sequence[Sequence[Scalar]]
) -> list[Scalar]:
    """K(x, y) for each of `ys`, where the coordinates may be power series themselves."""
    step = [0] * len(x) if isinstance(x[0], arb_series) else []
    return kernel.row(Pairs(cast(Place, x), cast(Sequence[Place], ys), step))


def function_model(f: OfPlace, box: Box, order: int) -> TaylorModels:
    """The Taylor model of a function, or only its range where it may not be smooth."""
    whole, radii = [arb(low).union(high) for low, high in box], radii_of(box)

    def on_series(x: Sequence[arb_series]) -> arb_series:
        return as_series(f(x))

    try:
        remainder = remainders(on_series, whole, radii, order + 1)[-1]
        return taylor_models(on_series, centre_of(box), radii, order, remainder)
    except NotSmooth:
        return constant_models(len(box), [arb(cast(arb, f(whole)))])


def _translate(kernel: KernelFunction, node: Place, x: Sequence[Scalar]) -> Scalar:
    return row_at(kernel, x, [node])[0]


@dataclass(frozen=True)
class _Square(Radial):
    """The s² of a radial kernel in place of its value. It is no kernel, and only gets evaluated."""

    of: Radial

    @cached_property
    def weights(self) -> list[Scalar]:
        return self.of.weights

    def profile(self, square: Inexact) -> Scalar:
        return square


def _as_square(kernel: KernelFunction) -> KernelFunction:
    """The s² that a radial kernel gets from its wrappers."""
    if isinstance(kernel, Wrapper):
        return replace(kernel, kernel=_as_square(kernel.kernel))
    return _Square(cast(Radial, kernel))


def _wrapped_model(kernel: Wrapper, node: Place, box: Box, order: int) -> TaylorModels:
    """The model of K(·, node) for a radial kernel in wrappers. It holds at a kink too."""
    square = partial(_translate, _as_square(kernel), node)
    on_sphere = any(isinstance(layer, OnSphere) for layer in layers(kernel))
    model = function_model(square, box, order if on_sphere else _DEGREE_OF_A_SQUARE)
    hull = arb(cast(arb, square([arb(low).union(high) for low, high in box])))
    return composed_model(cast(Radial, innermost(kernel)), model, hull, order)


def translate_models(
    kernel: KernelFunction, nodes: Sequence[Place], box: Box, order: int
) -> TaylorModels:
    """Models of K(·, x_j) for each node."""
    if isinstance(kernel, WithConstants):
        return translate_models(kernel.in_balls(), nodes, box, order)
    if isinstance(kernel, (*ONE_SIGNED, Compact)):
        return radial_models(kernel, nodes, box, order)
    if isinstance(kernel, Wrapper) and isinstance(innermost(kernel), (*ONE_SIGNED, Compact)):
        return joined([_wrapped_model(kernel, x, box, order) for x in nodes])
    if isinstance(kernel, Constant):
        return constant_models(len(box), [arb(cast(fmpq, kernel.value))] * len(nodes))
    if isinstance(kernel, Sum | Product | Power):
        parts = [translate_models(part, nodes, box, order) for part in kernel.parts]
        if isinstance(kernel, Power):
            return whole_power(parts[0], kernel.exponent)
        return reduce(add if isinstance(kernel, Sum) else mul, parts)
    return joined([function_model(partial(_translate, kernel, x), box, order) for x in nodes])


def decreases(kernel: KernelFunction) -> bool:
    """Whether each part of the kernel is not negative, and does not grow with the distance."""
    known = (*ONE_SIGNED, Compact, Constant)
    return kernel.least_degree < 0 and all(isinstance(leaf, known) for leaf in leaves(kernel))


def far_value(kernel: KernelFunction) -> Scalar:
    """The limit at a great distance, of a kernel that `decreases`."""
    if isinstance(kernel, Combination):
        return kernel.combined([[far_value(part)] for part in kernel.parts])[0]
    return kernel.value if isinstance(kernel, Constant) else fmpq(0)


def translate_bounds(
    kernel: KernelFunction, nodes: Sequence[Place], box: Box, lower: bool
) -> list[Scalar]:
    """Holds a lower or an upper bound ≥ 0 of K(·, x_j) on the box, if the kernel `decreases`."""
    if isinstance(kernel, Combination):
        return kernel.combined([translate_bounds(part, nodes, box, lower) for part in kernel.parts])
    if isinstance(kernel, Radial):
        return end_values(kernel, nodes, box, far=lower)
    return kernel.row(Pairs(nodes[0], nodes))
