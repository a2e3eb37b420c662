"""The power function, the Lebesgue function and the interpolation error.

They take a node set, or rows of coordinates with a `kernel`; `error_maximum` takes a node set only.
`degree` is that of a polynomial tail, as for `interpolate`.
"""

from functools import partial
from typing import Any

from fekete_ref import limits
from fekete_ref.api.arguments.inputs import at_each, one_of
from fekete_ref.api.arguments.kernel_choice import chosen_kernel
from fekete_ref.api.overloads import one_or_many
from fekete_ref.api.points import custom_nodes
from fekete_ref.api.questions.models import request_for
from fekete_ref.api.questions.sites import NodeSetSites, Sites, row_sites
from fekete_ref.api.results.kernel import KernelExpression
from fekete_ref.api.results.nodes import Nodes, layout_in
from fekete_ref.certified.arithmetic.exact import Number, whole_number
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.formulas.parser import parse
from fekete_ref.certified.formulas.samples import coordinate_names
from fekete_ref.certified.nodes.layouts import Scattered
from fekete_ref.certified.quantities.error import error_values, largest_error, paper_function
from fekete_ref.certified.quantities.lebesgue import largest_lebesgue, lebesgue_values
from fekete_ref.certified.quantities.lower_bound import with_gap
from fekete_ref.certified.quantities.maximum import (
    Maximum,
    Region,
)
from fekete_ref.certified.quantities.power import largest_power, power_values
from fekete_ref.certified.systems.model import Model
from fekete_ref.errors import InputError, input_name

LEBESGUE_KINDS = ("basis", "polynomial", "kernel")
INTERPOLANT_KINDS = ("kernel", "basis")


def sites_of(nodes: Any, kernel: KernelExpression | str | None, kind: str = "kernel") -> Sites:
    """The sites of a node set, or of rows of coordinates with a kernel."""
    if isinstance(nodes, Nodes):
        if kernel is not None:
            raise InputError("a node set brings its own kernel: give no kernel with it")
        return NodeSetSites(nodes)
    _require_kernel_for_rows(kernel, kind)
    return row_sites(nodes, chosen_kernel(None, None, None, kernel))


def _require_kernel_for_rows(kernel: KernelExpression | str | None, kind: str = "kernel") -> None:
    if kernel is None or kind != "kernel":
        raise InputError(
            "expected a node set: make one with points() or custom_nodes(), "
            'or give rows of coordinates with a kernel and the kind "kernel"'
        )


def _node_set(nodes: Any, kernel: KernelExpression | str | None, interval: Any) -> Nodes:
    """The node set that is given, or that of the rows that are."""
    if not isinstance(nodes, Nodes):
        _require_kernel_for_rows(kernel)
        return custom_nodes(
            nodes, kernel=kernel, interval=(-1, 1) if interval is None else interval
        )
    if kernel is not None or interval is not None:
        raise InputError("a node set brings its own kernel and interval: give neither with it")
    return nodes


def _region(nodes: Nodes, grid: Number | None) -> Region:
    count = None if grid is None else whole_number(grid, input_name("grid"), 2, limits.GRID_POINTS)
    return Region(layout_in(nodes).box, count)


@one_or_many
def power(
    nodes: Any,
    at: Any,
    *,
    kernel: KernelExpression | str | None = None,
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
    asked = request_for(sites_of(nodes, kernel), digits, degree)
    values = partial(power_values, asked.model, digits=asked.digits)
    return at_each(at, asked.model.dimension, values)


def power_maximum(
    nodes: Any,
    *,
    kernel: KernelExpression | str | None = None,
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
    asked, find = (
        request_for(NodeSetSites(nodes), digits, degree),
        with_gap if gap else largest_power,
    )
    return find(asked.model, _region(nodes, grid), asked.digits)


@one_or_many
def lebesgue(
    nodes: Any,
    at: Any,
    *,
    kind: str = "basis",
    kernel: KernelExpression | str | None = None,
    degree: Number | None = None,
    digits: Number | None = None,
) -> Any:
    """Σ|u_k(x)| for the cardinal functions of the "basis", of a "polynomial" or of the "kernel".

    >>> import fekete_ref as fr
    >>> print(fr.lebesgue(fr.custom_nodes([-1, 0, 1], eps=1), "1/2", kind="polynomial", digits=4))
    1.250
    """
    one_of(kind, LEBESGUE_KINDS, input_name("kind"))
    asked = request_for(sites_of(nodes, kernel, kind), digits, degree, kind=kind)
    values = partial(lebesgue_values, asked.model, digits=asked.digits)
    return at_each(at, asked.model.dimension, values)


def lebesgue_constant(
    nodes: Any,
    *,
    kind: str = "basis",
    kernel: KernelExpression | str | None = None,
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
    one_of(kind, LEBESGUE_KINDS, input_name("kind"))
    asked = request_for(NodeSetSites(nodes), digits, degree, kind=kind)
    return largest_lebesgue(asked.model, _region(nodes, grid), asked.digits)


def _require_interval(model: Model) -> None:
    if model.dimension > 1:
        raise InputError("this quantity is defined on an interval, not on a tensor grid")


def _target(model: Model, function: str | None, m: Any) -> Formula:
    """A user's function, or the paper's test function (5.2)."""
    if (function is None) == (m is None):
        raise InputError(f"give exactly one of {input_name('function')} and {input_name('m')}")
    if function is not None:
        return parse(function, coordinate_names(model.dimension))
    if not (len(model.axes) == 1 and model.axes[0].is_gaussian):
        raise InputError(
            f"the test function {input_name('m')} is for the Gaussian kernel on an interval: "
            "give a function"
        )
    return paper_function(
        whole_number(m, input_name("m"), 0, limits.EXPONENT), model.axes[0].gaussian.gamma
    )


@one_or_many
def error(
    nodes: Any,
    at: Any,
    *,
    function: str | None = None,
    m: Number | None = None,
    kind: str = "kernel",
    kernel: KernelExpression | str | None = None,
    degree: Number | None = None,
    digits: Number | None = None,
) -> Any:
    """|f(x) − s_f(x)|, for a `function` of x, or of x1, x2, …, or for x^m·exp(x − ε²x²) (5.2).

    With kind="basis" the interpolant is s_f^φ (3.1).

    >>> import fekete_ref as fr
    >>> print(fr.error(fr.points(2, eps=1), 0, function="exp(-x^2)", digits=6))
    0.113181
    """
    one_of(kind, INTERPOLANT_KINDS, input_name("kind"))
    asked = request_for(sites_of(nodes, kernel, kind), digits, degree, kind=kind)
    f = _target(asked.model, function, m)
    if kind == "basis":
        _require_interval(asked.model)
    values = partial(error_values, asked.model, f, digits=asked.digits)
    return at_each(at, asked.model.dimension, values)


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
    if isinstance(layout_in(nodes), Scattered):
        raise InputError("the supremum of the error is not for scattered nodes: ask for values")
    one_of(kind, INTERPOLANT_KINDS, input_name("kind"))
    asked = request_for(NodeSetSites(nodes), digits, degree, kind=kind)
    _require_interval(asked.model)
    f = _target(asked.model, function, m)
    return largest_error(asked.model, f, _region(nodes, grid).grid, asked.digits)
