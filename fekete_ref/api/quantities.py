"""The power function, the Lebesgue function and the interpolation error.

They take a node set, or rows of coordinates with a `kernel`; `error_maximum` takes a node set only.
`degree` is that of a polynomial tail, as for `interpolate`.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from flint import fmpq

from fekete_ref import limits
from fekete_ref.api.arguments.inputs import listed, one_of
from fekete_ref.api.arguments.kernel_choice import checked_degree
from fekete_ref.api.interpolate import interpolate
from fekete_ref.api.overloads import one_or_many
from fekete_ref.api.points import custom_nodes
from fekete_ref.api.results.interpolant import Interpolant, errors_of, refiner_of
from fekete_ref.api.results.kernel import AnyKernel
from fekete_ref.api.results.nodes import Nodes, kernel_of, single_axis, unpack
from fekete_ref.api.scattered import ScatteredNodes, box_of
from fekete_ref.certified.arithmetic.exact import Number, whole_number
from fekete_ref.certified.arithmetic.precision import bits_for, refine
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.arithmetic.rounding import quotient_above, text_below, to_ball
from fekete_ref.certified.formulas.domain import require_defined
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.formulas.parser import parse
from fekete_ref.certified.kernels.base import BaseKernel
from fekete_ref.certified.nodes.on_interval import IntervalNodes
from fekete_ref.certified.quantities.boxes.maxima import InBox, lebesgue_in_box, power_in_box
from fekete_ref.certified.quantities.curves.curve import Curve
from fekete_ref.certified.quantities.curves.error import error_curve, error_scale
from fekete_ref.certified.quantities.curves.lebesgue import lebesgue_curve
from fekete_ref.certified.quantities.curves.power import power_curve, power_scale
from fekete_ref.certified.quantities.curves.tensor import combined_power, combined_product
from fekete_ref.certified.quantities.lower_bound import lower_bound
from fekete_ref.certified.quantities.maximum import Maximum, maximum_in_box, maximum_of, values_of
from fekete_ref.certified.systems.fit import coordinate_names
from fekete_ref.errors import InputError, input_name

LEBESGUE_KINDS = ("basis", "polynomial", "kernel")
INTERPOLANT_KINDS = ("kernel", "basis")
Kernel = AnyKernel | str | None


def _degree(nodes: Nodes, degree: Number | None, kind: str) -> int:
    if kind == "kernel":
        return checked_degree(kernel_of(nodes), degree)
    if degree is not None and whole_number(degree, input_name("degree"), -1, limits.DEGREE) >= 0:
        raise InputError(f'a tail goes with the kind "kernel", not with the kind "{kind}"')
    return -1


def _splits(nodes: Any, kernel: Kernel, degree: Number | None, kind: str = "kernel") -> bool:
    """Whether the quantity follows from a curve on each axis, with no system for all nodes."""
    if not isinstance(nodes, Nodes):
        if kernel is None or kind != "kernel":
            raise InputError(
                "expected a node set: make one with points() or custom_nodes(), "
                'or give rows of coordinates with a kernel and the kind "kernel"'
            )
        return False
    if kernel is not None:
        raise InputError("a node set brings its own kernel: give no kernel with it")
    if isinstance(nodes, ScatteredNodes):
        if kind != "kernel":
            raise InputError(f'scattered nodes have no kind "{kind}": ask for the kind "kernel"')
        return False
    axes = unpack(nodes)[0]
    if kind == "basis" and len(axes) > 1 and not axes[0].is_gaussian:
        axes[0].require_kernel()
        raise InputError(
            'on a tensor grid only the Gaussian has a basis: ask for the kind "kernel"'
        )
    return _degree(nodes, degree, kind) < 0 and (kind != "kernel" or axes[0].is_gaussian)


def _node_set(nodes: Any, kernel: Kernel, interval: Any) -> Nodes:
    """The node set that is given, or that of the rows that are."""
    if not isinstance(nodes, Nodes):
        _splits(nodes, kernel, None)  # It refuses rows without a kernel.
        return custom_nodes(
            nodes, kernel=kernel, interval=(-1, 1) if interval is None else interval
        )
    if kernel is not None or interval is not None:
        raise InputError("a node set brings its own kernel and interval: give neither with it")
    return nodes


def _needs_box(nodes: Nodes, degree: Number | None, kind: str) -> bool:
    """Whether a supremum needs a search in several dimensions at once."""
    return len(nodes.axes) > 1 and not _splits(nodes, None, degree, kind)


def _in_box(
    find: InBox, nodes: Nodes, degree: Number | None, grid: Number | None, digits: Number | None
) -> Maximum:
    fit = _fit(nodes, "0", None, degree, digits)
    model = refiner_of(fit).model
    return maximum_in_box(find, model, box_of(nodes), fit.digits, grid, _zero_scale(model.kernel))


def _zero_scale(kernel: BaseKernel) -> fmpq | None:
    """For a kernel of low rank P can vanish everywhere, and then counts as 0 against this."""
    return fmpq(1) if kernel.semidefinite and not kernel.definite else None


def _for_supremum(
    nodes: Nodes, degree: Number | None, digits: Number | None, kind: str = "kernel"
) -> tuple[tuple[IntervalNodes, ...], int, int]:
    """The axes, the degree and the digits."""
    axes, checked = unpack(nodes, digits)
    if not _splits(nodes, None, degree, kind):
        _fit(nodes, "0", None, degree, digits)  # It refuses a system that is singular.
    return axes, _degree(nodes, degree, kind), checked


def _fit(
    nodes: Any, values: Any, kernel: Kernel, degree: Number | None, digits: Number | None
) -> Interpolant:
    return interpolate(nodes, values, kernel=kernel, degree=degree, digits=digits)


@one_or_many
def power(
    nodes: Any,
    at: Any,
    *,
    kernel: Kernel = None,
    degree: Number | None = None,
    digits: Number | None = None,
) -> Any:
    """P(x) = √(K(x, x) − k(x)ᵀK⁻¹k(x)) (2.4), at one point or at a list of points.

    >>> import fekete_ref as fr
    >>> fr.power(fr.points(41, eps=1), [0, "0.3"], digits=8)
    [Ball(0 +/- 0), Ball(1.2399643e-32 +/- 5e-40)]
    >>> fr.power([[0, 0], [1, 0], [0, 1]], [1, 1], kernel="polyharmonic(k=2)", digits=8)
    Ball(1.6651092 +/- 5e-8)
    """
    if not _splits(nodes, kernel, degree):
        return _fit(nodes, "0", kernel, degree, digits).std(at)
    axes, checked = unpack(nodes, digits)
    return values_of(axes, power_curve, at, checked, combined_power, partial(power_scale, axes))


def power_maximum(
    nodes: Any,
    *,
    kernel: Kernel = None,
    interval: Any = None,
    degree: Number | None = None,
    grid: Number | None = None,
    gap: bool = False,
    digits: Number | None = None,
) -> Maximum:
    """sup P over the interval or box, or its maximum over `grid` equispaced points on each axis.

    Rows of coordinates take a `kernel`, and an `interval` as for `points`.

    With `gap`, the result has two decimal strings more. No nodes of this number have a sup P below
    `lower_bound`, so these can be improved by at most the factor `gap`. The minimax nodes reach
    that bound if `lower_bound_from` is "minimax". If it is "probes", the bound may be too low.

    >>> import fekete_ref as fr
    >>> fr.power_maximum(fr.points(40, eps=1), digits=10)
    Maximum(1.784117495e-30 +/- 5e-40 at 0)
    >>> fr.power_maximum(fr.points(10, eps=1), gap=True, digits=4)
    Maximum(2.671e-5 +/- 5e-9 at -0.2948, 0.2948, gap 1.285)
    >>> fr.power_maximum([[0, 0], [1, 0]], kernel="gaussian(eps=1)", interval=(0, 1), digits=4)
    Maximum(0.9381 +/- 5e-5 at (0.5000, 1.000))
    """
    nodes = _node_set(nodes, kernel, interval)
    if gap:
        return _with_gap(nodes, degree, grid, digits)
    if _needs_box(nodes, degree, "kernel"):
        return _in_box(power_in_box, nodes, degree, grid, digits)
    axes, tail, checked = _for_supremum(nodes, degree, digits)
    scale = _zero_scale(axes[0].kernel)
    return maximum_of(
        axes, partial(power_curve, degree=tail), checked, grid, combined_power, lambda: scale
    )


def _with_gap(
    nodes: Nodes, degree: Number | None, grid: Number | None, asked: Number | None
) -> Maximum:
    if grid is not None or len(nodes.axes) > 1:
        where = "in several dimensions" if grid is None else "for a maximum over a grid"
        raise InputError(f"the gap is for the supremum over an interval, and not {where}")
    axes, tail, digits = _for_supremum(nodes, degree, asked)
    finer = digits + 3  # So that rounding down seldom loses a whole unit.

    def attempt() -> tuple[Ball, str]:
        value, source = lower_bound(axes[0], tail)
        return to_ball(value, finer), source

    least, source = refine(attempt, bits_for(finer))
    found = power_maximum(nodes, degree=tail, digits=digits)
    bound = text_below(least, digits)
    gap = quotient_above(found, bound, digits)
    return replace(found, lower_bound=bound, gap=gap, lower_bound_from=source)


@one_or_many
def lebesgue(
    nodes: Any,
    at: Any,
    *,
    kind: str = "basis",
    kernel: Kernel = None,
    degree: Number | None = None,
    digits: Number | None = None,
) -> Any:
    """Σ|u_k(x)| for the cardinal functions of the "basis", of a "polynomial" or of the "kernel".

    >>> import fekete_ref as fr
    >>> print(fr.lebesgue(fr.custom_nodes([-1, 0, 1], eps=1), "1/2", kind="polynomial", digits=4))
    1.250
    """
    if not _splits(nodes, kernel, degree, one_of(kind, LEBESGUE_KINDS, input_name("kind"))):
        return _fit(nodes, "0", kernel, degree, digits).lebesgue(at)
    axes, checked = unpack(nodes, digits)
    return values_of(
        axes, lambda axis, _: lebesgue_curve(axis, kind), at, checked, combined_product
    )


def lebesgue_constant(
    nodes: Any,
    *,
    kind: str = "basis",
    kernel: Kernel = None,
    interval: Any = None,
    degree: Number | None = None,
    grid: Number | None = None,
    digits: Number | None = None,
) -> Maximum:
    """Λ = sup Σ|u_k(x)| (3.4), with `kind` as for `lebesgue`, and the rest as for `power_maximum`.

    >>> import fekete_ref as fr
    >>> print(fr.lebesgue_constant(fr.points(20, eps=2), digits=10))
    2.621031139
    """
    nodes = _node_set(nodes, kernel, interval)
    if _needs_box(nodes, degree, one_of(kind, LEBESGUE_KINDS, input_name("kind"))):
        return _in_box(lebesgue_in_box, nodes, degree, grid, digits)
    axes, tail, checked = _for_supremum(nodes, degree, digits, kind)
    return maximum_of(
        axes, lambda axis: lebesgue_curve(axis, kind, tail), checked, grid, combined_product
    )


def paper_function(m: int, gamma: fmpq) -> Formula:
    """The paper's test function x^m·exp(x − γx²) (5.2)."""
    return parse("x^m * exp(x - g*x^2)", ["x", "m", "g"]).with_numbers({"m": fmpq(m), "g": gamma})


def _target(nodes: Any, dimension: int, function: str | None, m: Any) -> Formula:
    """A user's function, or the paper's test function (5.2)."""
    if (function is None) == (m is None):
        raise InputError(f"give exactly one of {input_name('function')} and {input_name('m')}")
    if function is not None:
        return parse(function, coordinate_names(dimension))
    if not (isinstance(nodes, Nodes) and dimension == 1 and unpack(nodes)[0][0].is_gaussian):
        raise InputError(
            f"the test function {input_name('m')} is for the Gaussian kernel on an interval: "
            "give a function"
        )
    return paper_function(
        whole_number(m, input_name("m"), 0, limits.EXPONENT), single_axis(nodes)[0].gaussian.gamma
    )


@one_or_many
def error(
    nodes: Any,
    at: Any,
    *,
    function: str | None = None,
    m: Number | None = None,
    kind: str = "kernel",
    kernel: Kernel = None,
    degree: Number | None = None,
    digits: Number | None = None,
) -> Any:
    """|f(x) − s_f(x)|, for a `function` of x, or of x1, x2, …, or for x^m·exp(x − ε²x²) (5.2).

    With kind="basis" the interpolant is s_f^φ (3.1).

    >>> import fekete_ref as fr
    >>> print(fr.error(fr.points(2, eps=1), 0, function="exp(-x^2)", digits=6))
    0.113181
    """
    splits = _splits(nodes, kernel, degree, one_of(kind, INTERPOLANT_KINDS, input_name("kind")))
    if not isinstance(nodes, Nodes):
        nodes = listed(nodes)
    dimension = len(nodes.axes if isinstance(nodes, Nodes) else listed(nodes[0] if nodes else 0))
    f = _target(nodes, dimension, function, m)
    if kind == "kernel" and (dimension > 1 or not splits):
        return errors_of(_fit(nodes, f, kernel, degree, digits), f, at)
    axis, checked = single_axis(nodes, digits)

    def curve(axis: IntervalNodes, _: Sequence[fmpq]) -> Curve:
        return error_curve(axis, f, kind)

    return values_of([axis], curve, at, checked, scale=lambda _: error_scale(axis, f))


def error_maximum(
    nodes: Nodes,
    *,
    function: str | None = None,
    m: Number | None = None,
    kind: str = "kernel",
    degree: Number | None = None,
    grid: Number | None = None,
    digits: Number | None = None,
) -> Maximum:
    """sup|f − s_f| over the interval, with the options of `error`.

    >>> import fekete_ref as fr
    >>> print(fr.error_maximum(fr.points(20, eps=2), m=5, digits=10))
    4.316087538e-12
    """
    if isinstance(nodes, ScatteredNodes):
        raise InputError("the supremum of the error is not for scattered nodes: ask for values")
    axis, kind = single_axis(nodes)[0], one_of(kind, INTERPOLANT_KINDS, input_name("kind"))
    _, tail, checked = _for_supremum(nodes, degree, digits, kind)
    f = _target(nodes, 1, function, m)
    require_defined(f, "x", axis.a, axis.b)
    curve = partial(error_curve, function=f, kind=kind, degree=tail)
    return maximum_of([axis], curve, checked, grid, scale=lambda: error_scale(axis, f))
