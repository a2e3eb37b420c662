"""Making node sets."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from flint import fmpq

from fekete_ref import limits
from fekete_ref.api.arguments import inputs
from fekete_ref.api.arguments.kernel_choice import (
    chosen_kernel,
    described_kernel,
    gammas_of,
    require_usable,
)
from fekete_ref.api.results.kernel import Kernel, KernelExpression, function_of
from fekete_ref.api.results.nodes import Nodes
from fekete_ref.certified.arithmetic.exact import Number, Numbers, exact, exact_text, whole_number
from fekete_ref.certified.kernels.combinations import split_factor
from fekete_ref.certified.kernels.places import Point, point_text
from fekete_ref.certified.kernels.radial import Gaussian
from fekete_ref.certified.kernels.wrapper import innermost
from fekete_ref.certified.quantities.greedy.candidates import GreedySequence
from fekete_ref.errors import InputError, input_name, width_names, worded

_OPTIMAL_FAMILIES = ("true-fekete", "minimax")
FAMILIES = ("fekete", "chebyshev", "lobatto", "equispaced", "greedy", *_OPTIMAL_FAMILIES)
# The families whose nodes do not depend on a kernel.
KERNEL_FREE_FAMILIES = ("chebyshev", "lobatto", "equispaced", "custom")
BASES = ("taylor", "mercer")


class _SharedOptions(NamedTuple):
    """The options that all families share, as the user gave them."""

    interval: Any
    basis: str
    sigma: Numbers | None
    center: Numbers | None
    digits: Number
    from_floats: bool = False  # Whether a user's own nodes were given as floats.

    @property
    def names_a_basis(self) -> bool:
        return self.basis != "taylor" or self.sigma is not None or self.center is not None


def points(
    n: Numbers,
    *,
    eps: Numbers | None = None,
    lengthscale: Numbers | None = None,
    gamma: Numbers | None = None,
    interval: Any = (-1, 1),
    family: str = "fekete",
    candidates: Any = None,
    basis: str = "taylor",
    sigma: Numbers | None = None,
    center: Numbers | None = None,
    kernel: KernelExpression | str | None = None,
    digits: Number = 30,
) -> Nodes:
    """The n points that minimise ε² Σ x_k² − Σ log|x_i − x_j|, or those of another `family`.

    Give exactly one of `eps`, `lengthscale`, `gamma` and `kernel`; "chebyshev", "lobatto" and
    "equispaced" need none, until you ask for a quantity of the kernel. A list for `n` gives a
    tensor grid; the width, `interval`, `sigma` and `center` may then be lists too. `center` is 0,
    a number or "mid". `candidates` is for the family "greedy": 1000, another number, "all", or
    your own points, as numbers or as rows of coordinates.

    >>> import fekete_ref as fr
    >>> nodes = fr.points(4, eps=2, interval=(0, 3), digits=8)
    >>> [str(x) for x in nodes], nodes.pinned
    (['0', '0.14943599', '0.41091541', '0.74754091'], (True, False))
    """
    most = limits.NODES if family == "greedy" else limits.LISTED_NODES
    shape = [whole_number(k, input_name("n"), 1, most) for k in inputs.listed(n, limits.DIMENSION)]
    if not shape:
        raise InputError("n is an empty list")
    inputs.one_of(family, FAMILIES, input_name("family"))
    shared = _SharedOptions(interval, basis, sigma, center, digits)
    chosen = _kernel(family, eps, lengthscale, gamma, kernel)
    if family == "greedy" and inputs.is_list(candidates):
        assert chosen is not None
        rows, count = _greedy(shape, chosen, candidates)
        described = {"family": family, "candidates": count}
        return _listed_nodes(rows, described, chosen, shared)
    own_kernel = chosen is not None and gammas_of(chosen, len(shape)) is None
    if chosen is not None and own_kernel and family in ("fekete", *_OPTIMAL_FAMILIES):
        _refuse_scaled_gaussian(family, chosen)
    if own_kernel and family == "fekete" and (len(shape) > 1 or not isinstance(chosen, Kernel)):
        own_basis = worded(python=", or on a line a Kernel with a basis", command="")
        raise InputError(
            f"the family fekete needs the Gaussian{own_basis}: for this kernel choose the family "
            f"{', '.join(KERNEL_FREE_FAMILIES[:-1])}, greedy, or your own nodes"
        )
    if own_kernel and family == "greedy" and len(shape) > 1:
        raise InputError(
            "a tensor grid of the family greedy is for the Gaussian kernel only: "
            f"give one {input_name('n')}, and your own candidates in several dimensions"
        )
    problem = _family(family, candidates, max(shape), own_kernel)
    return _nodes(shape, problem, chosen, shared)


def custom_nodes(
    nodes: Any,
    *,
    eps: Numbers | None = None,
    lengthscale: Numbers | None = None,
    gamma: Numbers | None = None,
    interval: Any = (-1, 1),
    basis: str = "taylor",
    sigma: Numbers | None = None,
    center: Numbers | None = None,
    kernel: KernelExpression | str | None = None,
    digits: Number = 30,
) -> Nodes:
    """Your own nodes, taken as exact numbers. Options are as for `points`.

    Nodes on a line are sorted. Rows of several coordinates keep their order.

    >>> import fekete_ref as fr
    >>> print(fr.power(fr.custom_nodes([0], eps=1), 1, digits=6))
    0.929873
    """
    rows = inputs.listed(nodes, limits.NODES)
    given = inputs.rows(rows, "node")
    for x, y in pairwise(ascending := sorted(given)):
        if x == y:
            raise InputError(f"the node {point_text(x)} is given twice")
    given = given if len(given[0]) > 1 else ascending
    chosen = _kernel("custom", eps, lengthscale, gamma, kernel)
    shared = _SharedOptions(interval, basis, sigma, center, digits, inputs.has_floats(rows))
    return _listed_nodes(given, {"family": "custom"}, chosen, shared)


def _greedy(
    shape: Sequence[int], kernel: KernelExpression, candidates: Any
) -> tuple[list[Point], int]:
    """The P-greedy points in the order of their choice, and the number of distinct candidates."""
    if len(shape) > 1:
        raise InputError(
            f"with your own candidates {input_name('n')} is one number: they set the dimension"
        )
    rows = sorted(inputs.rows(inputs.listed(candidates), "candidate"))
    distinct = [x for x, _ in groupby(rows)]
    if shape[0] > len(distinct):
        raise InputError(f"n = {shape[0]}, but there are only {len(distinct)} distinct candidates")
    require_usable(kernel, len(distinct[0]))
    return GreedySequence(function_of(kernel), distinct).first(shape[0]), len(distinct)


def _refuse_scaled_gaussian(family: str, kernel: KernelExpression) -> None:
    _, plain = split_factor(function_of(kernel))
    if isinstance(plain, Gaussian):
        raise InputError(
            f"the family {family} takes the Gaussian without a factor: give {plain}. "
            "A factor c changes no nodes, and multiplies P by sqrt(c)"
        )
    if isinstance(innermost(plain), Gaussian):
        raise InputError(
            f"the family {family} takes the Gaussian with a rational width and no other keyword, "
            f"not {plain}"
        )


def _kernel(family: str, *spellings: Any) -> KernelExpression | None:
    unneeded = family in KERNEL_FREE_FAMILIES and all(given is None for given in spellings)
    return None if unneeded else chosen_kernel(*spellings)


def _family(name: str, candidates: Any, n: int, own_kernel: bool) -> dict[str, Any]:
    """The checked keys of `problem` that describe the family."""
    if candidates is not None and name != "greedy":
        raise InputError(f"{input_name('candidates')} applies to the family greedy only")
    if own_kernel and name in _OPTIMAL_FAMILIES:
        raise InputError(f"the family {name} is for the Gaussian kernel only")
    everywhere = isinstance(candidates, str) and candidates == "all"
    if own_kernel and everywhere:
        raise InputError('the candidates "all" are for the Gaussian kernel only: give a number')
    searched = everywhere or (own_kernel and name == "fekete")
    most = limits.SEARCHED_NODES if searched else limits.OPTIMAL_NODES
    if (searched or name in _OPTIMAL_FAMILIES) and n > most:
        raise InputError(f"n = {n} is past this family's limit of {most}")
    if name != "greedy":
        return {"family": name}
    if not everywhere:
        count = 1000 if candidates is None else candidates
        candidates = whole_number(count, input_name("candidates"), max(n, 2), limits.GRID_POINTS)
    return {"family": name, "candidates": candidates}


def _basis_names() -> str:
    return f"{input_name('basis')}, {input_name('sigma')} and {input_name('center')}"


def _by_axis(values: Sequence[Any]) -> Any:
    return list(values) if len(values) > 1 else values[0]


def _expansion(
    ends: Sequence[tuple[fmpq, fmpq]], basis: str, sigma: Numbers | None, center: Numbers | None
) -> dict[str, Any]:
    """The checked keys of `problem` that describe the Gaussian's basis."""
    if (inputs.one_of(basis, BASES, input_name("basis")) == "mercer") != (sigma is not None):
        raise InputError(
            f"{input_name('sigma')} and the basis mercer go together: give both or neither"
        )
    given = inputs.per_axis(
        inputs.listed(0 if center is None else center), len(ends), input_name("center")
    )
    centres = [
        (a + b) / 2
        if isinstance(centre, str) and centre == "mid"
        else exact(centre, input_name("center"))
        for (a, b), centre in zip(ends, given, strict=True)
    ]
    described = {"basis": basis, "center": _by_axis(list(map(exact_text, centres)))}
    if sigma is not None:
        sigmas = inputs.per_axis(inputs.listed(sigma), len(ends), input_name("sigma"))
        described["sigma"] = _by_axis(
            [exact_text(inputs.positive(s, input_name("sigma"))) for s in sigmas]
        )
    return described


def _listed_nodes(
    rows: Sequence[Point],
    family: dict[str, Any],
    kernel: KernelExpression | None,
    shared: _SharedOptions,
) -> Nodes:
    """The node set of distinct, exact rows. Its `problem` lists them in their order."""
    dimension = len(rows[0])
    family = family | {"nodes": [_by_axis(list(map(exact_text, x))) for x in rows]}
    if dimension == 1:
        return _nodes([len(rows)], family, kernel, shared)
    if shared.names_a_basis:
        raise InputError(f"scattered nodes have no basis: leave out {_basis_names()}")
    ends = inputs.per_axis(inputs.intervals(shared.interval), dimension, input_name("interval"))
    problem: dict[str, Any] = {"n": len(rows), "dimension": dimension}
    problem |= {} if kernel is None else described_kernel(kernel, dimension)
    problem |= {"interval": [list(map(exact_text, side)) for side in ends], **family}
    return Nodes(problem, kernel, inputs.checked_digits(shared.digits), shared.from_floats)


def _nodes(
    shape: Sequence[int],
    family: dict[str, Any],
    kernel: KernelExpression | None,
    shared: _SharedOptions,
) -> Nodes:
    interval, basis, sigma, center, digits, from_floats = shared
    checked = inputs.checked_digits(digits)
    ends = inputs.per_axis(inputs.intervals(interval), len(shape), input_name("interval"))
    width: dict[str, Any] = {}
    rest: dict[str, Any] = {}
    if kernel is not None and (gammas := gammas_of(kernel, len(shape))) is not None:
        for gamma, (a, b) in zip(gammas, ends, strict=True):
            inputs.require_width(gamma, a, b)
        width, rest = inputs.describe_width(gammas), _expansion(ends, basis, sigma, center)
        kernel = None if 0 in gammas else kernel  # At ε = 0 there are points, but no kernel.
    elif shared.names_a_basis:
        raise InputError(
            f"{_basis_names()} describe the Gaussian kernel: leave them out, "
            f"or give exactly one of {width_names()}"
        )
    elif kernel is not None:
        rest = {"kernel": str(function_of(kernel))}
        rest |= {"basis": kernel.basis} if isinstance(kernel, Kernel) else {}
    sides = _by_axis([[exact_text(a), exact_text(b)] for a, b in ends])
    problem = {"n": _by_axis(shape), **width, "interval": sides, **family, **rest}
    return Nodes(problem, kernel, checked, from_floats)
