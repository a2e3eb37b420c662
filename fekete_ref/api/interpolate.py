"""Making an interpolant from a user's data."""

from functools import partial
from typing import Any

import numpy as np

from fekete_ref.api.arguments import inputs
from fekete_ref.api.arguments.kernel_choice import chosen_kernel
from fekete_ref.api.questions.models import checked_values, request_for
from fekete_ref.api.questions.sites import ConflictingRows, NodeSetSites, Sites, row_sites
from fekete_ref.api.results.interpolant import Interpolant
from fekete_ref.api.results.kernel import KernelExpression
from fekete_ref.api.results.nodes import Nodes
from fekete_ref.certified.arithmetic.exact import Number, Numbers, abbreviated
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.systems.fit import Data
from fekete_ref.errors import InputError, input_name

# Old pickles of that error name this module.
__all__ = ["ConflictingRows", "interpolate"]


def interpolate(
    nodes: Any,
    values: Any,
    *,
    eps: Numbers | None = None,
    lengthscale: Numbers | None = None,
    gamma: Numbers | None = None,
    kernel: KernelExpression | str | None = None,
    variance: Number = 1,
    nugget: Numbers = 0,
    degree: Number | None = None,
    normalize: bool = False,
    digits: Number | None = None,
) -> Interpolant:
    """The interpolant (2.2) for the kernel variance·K, with `nugget` on the Gram diagonal.

    `nodes` is a list of numbers or of rows of coordinates, or a node set, which brings its own
    kernel. `values` is a list, or a formula in x, or in x1, x2, … `nugget` is one number, or one
    for each node. K is the Gaussian of one width, or `kernel`. `degree` is that of a polynomial
    tail, by default the least that the kernel needs. `normalize` fits (y − mean)/sd.

    >>> import fekete_ref as fr
    >>> s = fr.interpolate([0, 1, 2], [1, 3, 2], lengthscale=1, digits=10)
    >>> print(s("0.5"), s.std("0.5"), s.log_det)
    2.215634673 0.1337623774 -1.062763749
    """
    if not isinstance(normalize, bool | np.bool_):
        raise InputError(f"normalize must be True or False, not {abbreviated(normalize)}")
    scale = inputs.positive(variance, input_name("variance"))
    if not isinstance(nodes, Nodes):
        sites: Sites = row_sites(nodes, chosen_kernel(eps, lengthscale, gamma, kernel))
    elif any(option is not None for option in (eps, lengthscale, gamma, kernel)):
        raise InputError("a node set brings its own kernel: give no width or kernel with it")
    else:
        sites = NodeSetSites(nodes)

    given = values if isinstance(values, str | Formula) else sites.listed(values)
    exact = checked_values(given, sites.count, sites.dimension)
    by_row = () if isinstance(exact, Formula) else exact
    request = request_for(sites, digits, degree, variance=scale, nugget=nugget, values=by_row)
    by_node = exact if isinstance(exact, Formula) else request.arrangement.in_model_order(exact)
    again = partial(
        interpolate,
        **sites.arguments,
        values=by_row or given,
        variance=scale,
        nugget=request.nuggets or 0,
        degree=request.model.degree,
        normalize=bool(normalize),
        digits=request.digits,
    )
    from_floats = sites.from_floats or inputs.has_floats(given)
    return Interpolant(request, Data(by_node, bool(normalize)), again, from_floats)
