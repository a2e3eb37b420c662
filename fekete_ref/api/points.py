"""Making node sets."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from flint import fmpq

from fekete_ref import limits
from fekete_ref.api import inputs
from fekete_ref.api.kernel import Kernel, space_of
from fekete_ref.api.no_kernel import KERNEL_FREE_FAMILIES, AxisWithoutKernel, NoKernel
from fekete_ref.api.nodes import Nodes
from fekete_ref.approximation.greedy import GridGreedy, IntervalGreedy
from fekete_ref.balls.exact import Number, exact, spell, whole
from fekete_ref.errors import InputError
from fekete_ref.kernels.gaussian import Gaussian
from fekete_ref.kernels.space import Space
from fekete_ref.nodes.axis import Axis, Family
from fekete_ref.nodes.families import Chebyshev, Custom, Equispaced, Fekete, Lobatto
from fekete_ref.nodes.local import LocalFekete

FAMILIES = ("fekete", "chebyshev", "lobatto", "equispaced", "greedy", "true-fekete")
BASES = ("taylor", "mercer")


def points(
    n: Number,
    *,
    eps: Number = None,
    lengthscale: Number = None,
    gamma: Number = None,
    interval: Any = (-1, 1),
    family: str = "fekete",
    candidates: Number = None,
    basis: str = "taylor",
    sigma: Number = None,
    center: Number = None,
    kernel: Kernel | None = None,
    digits: Number = 30,
) -> Nodes:
    """The n points that minimise ε² Σ x_k² − Σ log|x_i − x_j|, or those of another `family`.

    Give exactly one of `eps`, `lengthscale`, `gamma` and `kernel`; "chebyshev", "lobatto" and
    "equispaced" need none, until you ask for a quantity of the kernel. A list for `n` gives a
    tensor grid; the width, `interval`, `sigma` and `center` may then be lists too. `center` is 0,
    a number or "mid". `candidates` is for the family "greedy": 1000, another number, or "all".

    >>> import fekete_ref as fr
    >>> nodes = fr.points(4, eps=2, interval=(0, 3), digits=8)
    >>> [str(x) for x in nodes], nodes.pinned
    (['0', '0.14943599', '0.41091541', '0.74754091'], (True, False))
    """
    shape = [whole(k, "n", 1, limits.NODES) for k in inputs.listed(n, limits.DIMENSION)]
    if not shape:
        raise InputError("n is an empty list")
    chosen = _family(family, candidates, max(shape), kernel is not None)
    problem: dict[str, Any] = {"family": family}
    if family == "greedy":
        problem["candidates"] = chosen.candidates if isinstance(chosen, GridGreedy) else "all"
    width = eps, lengthscale, gamma
    return _nodes(shape, chosen, problem, width, interval, basis, sigma, center, kernel, digits)


def custom_nodes(
    nodes: Any,
    *,
    eps: Number = None,
    lengthscale: Number = None,
    gamma: Number = None,
    interval: Any = (-1, 1),
    basis: str = "taylor",
    sigma: Number = None,
    center: Number = None,
    kernel: Kernel | None = None,
    digits: Number = 30,
) -> Nodes:
    """Your own nodes on a line, taken as exact numbers and sorted. Options are as for `points`.

    >>> import fekete_ref as fr
    >>> print(fr.power(fr.custom_nodes([0], eps=1), 1, digits=6))
    0.929873
    """
    given = sorted(inputs.point(x, 1, "a node")[0] for x in inputs.listed(nodes, limits.NODES))
    if not given:
        raise InputError("there are no nodes")
    for x, y in pairwise(given):
        if x == y:
            raise InputError(f"the node {spell(x)} is given twice")
    family, width = Custom(tuple(given)), (eps, lengthscale, gamma)
    problem = {"family": family.name, "nodes": [spell(x) for x in given]}
    return _nodes(
        [len(given)], family, problem, width, interval, basis, sigma, center, kernel, digits
    )


def _family(name: str, candidates: Number, n: int, own_kernel: bool) -> Family:
    inputs.one_of(name, FAMILIES, "family")
    if candidates is not None and name != "greedy":
        raise InputError("candidates applies to the family greedy only")
    if own_kernel and name in ("greedy", "true-fekete"):
        raise InputError(f"the family {name} is for the Gaussian kernel only")
    everywhere = isinstance(candidates, str) and candidates == "all"
    local = name == "true-fekete" or (own_kernel and name == "fekete")
    if (local or everywhere) and n > limits.SEARCHED_NODES:
        raise InputError(f"n = {n} is past this family's limit of {limits.SEARCHED_NODES}")
    if local:
        return LocalFekete(name)
    if everywhere:
        return IntervalGreedy()
    if name == "greedy":
        count = 1000 if candidates is None else candidates
        return GridGreedy(whole(count, "candidates", max(n, 2), limits.GRID_POINTS))
    plain: dict[str, Family] = {"fekete": Fekete(), "chebyshev": Chebyshev(), "lobatto": Lobatto()}
    return plain.get(name, Equispaced())


def _gaussians(
    ends: Sequence[tuple[fmpq, fmpq]], width: Any, basis: str, sigma: Number, center: Number
) -> list[Gaussian]:
    if (inputs.one_of(basis, BASES, "basis") == "mercer") != (sigma is not None):
        raise InputError("sigma and the basis mercer go together: give both or neither")
    gammas = inputs.per_axis(inputs.gammas(*width), len(ends), "the kernel's width")
    sigmas = inputs.per_axis(inputs.listed(sigma), len(ends), "sigma")
    centres = inputs.per_axis(inputs.listed(0 if center is None else center), len(ends), "center")
    spaces = []
    for (a, b), gamma, spread, centre in zip(ends, gammas, sigmas, centres, strict=True):
        inputs.require_width(gamma, a, b)
        middle = isinstance(centre, str) and centre == "mid"
        spread = None if sigma is None else inputs.positive(spread, "sigma")
        spaces.append(Gaussian(gamma, (a + b) / 2 if middle else exact(centre, "center"), spread))
    return spaces


def _nodes(
    shape: Sequence[int],
    family: Family,
    problem: dict[str, Any],
    width: tuple[Number, Number, Number],
    interval: Any,
    basis: str,
    sigma: Number,
    center: Number,
    kernel: Kernel | None,
    digits: Number,
) -> Nodes:
    def by_axis(values: Sequence[Any]) -> Any:
        return list(values) if len(shape) > 1 else values[0]

    checked = inputs.checked_digits(digits)
    ends = inputs.per_axis(inputs.intervals(interval), len(shape), "interval")
    described: dict[str, Any] = {"n": by_axis(shape)}
    spaces: Sequence[Space]
    axis_type = Axis
    if family.name in KERNEL_FREE_FAMILIES and all(x is None for x in (*width, kernel)):
        if basis != "taylor" or sigma is not None or center is not None:
            raise InputError(
                "basis, sigma and center describe a kernel: leave them out, "
                "or give exactly one of eps, lengthscale and gamma"
            )
        spaces, axis_type = [NoKernel()] * len(shape), AxisWithoutKernel
    elif kernel is None:
        spaces = gaussians = _gaussians(ends, width, basis, sigma, center)
        described |= inputs.describe_width([space.gamma for space in gaussians])
        problem |= {"basis": basis, "center": by_axis([spell(s.centre) for s in gaussians])}
        if sigma is not None:
            problem["sigma"] = by_axis([spell(space.sigma or fmpq()) for space in gaussians])
    else:
        if (
            len(shape) > 1
            or basis != "taylor"
            or any(x is not None for x in (*width, sigma, center))
        ):
            raise InputError("your own kernel takes one n, and no width, basis, sigma or center")
        spaces = [space_of(kernel)]
        problem |= {"kernel": kernel.formula, "basis": kernel.basis}
    described["interval"] = by_axis([[spell(a), spell(b)] for a, b in ends])
    axes = [axis_type(n, *ends[k], spaces[k], family) for k, n in enumerate(shape)]
    if family.name == "true-fekete":
        for axis in axes:
            axis.require_kernel()
    # Equal axes become one object, so that they share their work.
    return Nodes([axes[axes.index(axis)] for axis in axes], checked, described | problem)
