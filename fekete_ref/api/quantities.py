"""The power function, the Lebesgue function and the interpolation error."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from flint import fmpq

from fekete_ref import limits
from fekete_ref.api.inputs import one_of
from fekete_ref.api.maximum import Maximum, maximum_of, values_of
from fekete_ref.api.nodes import Nodes, single_axis, unpack
from fekete_ref.approximation.curve import Curve
from fekete_ref.approximation.error import error_curve, error_scale
from fekete_ref.approximation.lebesgue import lebesgue_curve
from fekete_ref.approximation.power import power_curve, power_scale
from fekete_ref.approximation.tensor import combined_power, combined_product
from fekete_ref.balls.domain import require_defined
from fekete_ref.balls.exact import Number, whole_number
from fekete_ref.balls.formula import Formula
from fekete_ref.errors import InputError
from fekete_ref.io.expression import parse
from fekete_ref.nodes.on_interval import IntervalNodes

LEBESGUE_KINDS = ("basis", "polynomial", "kernel")
INTERPOLANT_KINDS = ("kernel", "basis")


def power(nodes: Nodes, at: Any, *, digits: Number = None) -> Any:
    """P(x) = √(K(x, x) − k(x)ᵀK⁻¹k(x)) (2.4), at one point or at a list of points.

    >>> import fekete_ref as fr
    >>> fr.power(fr.points(41, eps=1), [0, "0.3"], digits=8)
    [Ball(0 +/- 0), Ball(1.2399643e-32 +/- 5e-40)]
    """
    axes, checked = unpack(nodes, digits)
    return values_of(axes, power_curve, at, checked, combined_power, partial(power_scale, axes))


def power_maximum(nodes: Nodes, *, grid: Number = None, digits: Number = None) -> Maximum:
    """sup P over the interval, or its maximum over `grid` equispaced points on each axis.

    >>> import fekete_ref as fr
    >>> fr.power_maximum(fr.points(40, eps=1), digits=10)
    Maximum(1.784117495e-30 +/- 5e-40 at 0)
    """
    axes, checked = unpack(nodes, digits)
    return maximum_of(axes, power_curve, checked, grid, combined_power)


def lebesgue(nodes: Nodes, at: Any, *, kind: str = "basis", digits: Number = None) -> Any:
    """Σ|u_k(x)| for the cardinal functions of the "basis", of a "polynomial" or of the "kernel".

    >>> import fekete_ref as fr
    >>> print(fr.lebesgue(fr.custom_nodes([-1, 0, 1], eps=1), "1/2", kind="polynomial", digits=4))
    1.250
    """
    (axes, checked), kind = unpack(nodes, digits), one_of(kind, LEBESGUE_KINDS, "kind")
    return values_of(
        axes, lambda axis, _: lebesgue_curve(axis, kind), at, checked, combined_product
    )


def lebesgue_constant(
    nodes: Nodes, *, kind: str = "basis", grid: Number = None, digits: Number = None
) -> Maximum:
    """Λ = sup Σ|u_k(x)| (3.4), with `kind` as for `lebesgue`.

    >>> import fekete_ref as fr
    >>> print(fr.lebesgue_constant(fr.points(20, eps=2), digits=10))
    2.621031139
    """
    (axes, checked), kind = unpack(nodes, digits), one_of(kind, LEBESGUE_KINDS, "kind")
    return maximum_of(
        axes, lambda axis: lebesgue_curve(axis, kind), checked, grid, combined_product
    )


def target_function(axis: IntervalNodes, function: str | None, m: Number) -> Formula:
    """A user's function of x, or the paper's test function (5.2)."""
    if (function is None) == (m is None):
        raise InputError("give exactly one of function and m")
    if function is not None:
        return parse(function, ["x"])
    numbers = {"m": fmpq(whole_number(m, "m", 0, limits.EXPONENT)), "g": axis.gaussian.gamma}
    return parse("x^m * exp(x - g*x^2)", ["x", "m", "g"]).with_numbers(numbers)


def error(
    nodes: Nodes,
    at: Any,
    *,
    function: str | None = None,
    m: Number = None,
    kind: str = "kernel",
    digits: Number = None,
) -> Any:
    """|f(x) − s_f(x)|, for a `function` of x or for x^m·exp(x − ε²x²) (5.2).

    With kind="basis" the interpolant is s_f^φ (3.1).

    >>> import fekete_ref as fr
    >>> print(fr.error(fr.points(2, eps=1), 0, function="exp(-x^2)", digits=6))
    0.113181
    """
    (axis, checked), kind = single_axis(nodes, digits), one_of(kind, INTERPOLANT_KINDS, "kind")
    f = target_function(axis, function, m)

    def curve(axis: IntervalNodes, _: Sequence[fmpq]) -> Curve:
        return error_curve(axis, f, kind)

    return values_of([axis], curve, at, checked, scale=lambda _: error_scale(axis, f))


def error_maximum(
    nodes: Nodes,
    *,
    function: str | None = None,
    m: Number = None,
    kind: str = "kernel",
    grid: Number = None,
    digits: Number = None,
) -> Maximum:
    """sup|f − s_f| over the interval, with the options of `error`.

    >>> import fekete_ref as fr
    >>> print(fr.error_maximum(fr.points(20, eps=2), m=5, digits=10))
    4.316087538e-12
    """
    (axis, checked), kind = single_axis(nodes, digits), one_of(kind, INTERPOLANT_KINDS, "kind")
    f = target_function(axis, function, m)
    require_defined(f, "x", axis.a, axis.b)

    def curve(axis: IntervalNodes) -> Curve:
        return error_curve(axis, f, kind)

    return maximum_of([axis], curve, checked, grid, scale=lambda: error_scale(axis, f))
