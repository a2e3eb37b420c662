"""Making an interpolant from a user's data."""

from functools import partial
from typing import Any

from fekete_ref.api.arguments import inputs
from fekete_ref.api.arguments.operators import user_function
from fekete_ref.api.questions.models import checked_values, flag, request_for
from fekete_ref.api.questions.sites import (
    ConflictingRows,
    FunctionalSites,
    chosen_sites,
)
from fekete_ref.api.results.interpolant import Interpolant
from fekete_ref.api.results.kernel import KernelExpression
from fekete_ref.certified.arithmetic.exact import Number, Numbers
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
    prior_mean: Number | None = None,
    trend: Any = (),
    indefinite: bool = False,
    unsymmetric: bool = False,
) -> Interpolant:
    """The interpolant (2.2) for the kernel variance·K, with `nugget` on the Gram diagonal.

    `nodes` is a list of numbers or of rows of coordinates, or a node set, which brings its own
    kernel. `values` is a list, or a formula in x, or in x1, x2, … `nugget` is one number, or one
    for each node. K is the Gaussian of one width, or `kernel`. `degree` is that of a polynomial
    tail, by default the least that the kernel needs. `normalize` fits (y − mean)/sd.

    A node may be a functional of `fekete_ref.functional`. `prior_mean` is a number or a formula,
    and is taken from the values first. `trend` is a formula, or a list of them, for further
    functions of the tail. With `indefinite` the matrix need only be regular, and `unsymmetric` is
    Kansa's collocation; then only means and weights exist.

    >>> import fekete_ref as fr
    >>> s = fr.interpolate([0, 1, 2], [1, 3, 2], lengthscale=1, digits=10)
    >>> print(s("0.5"), s.std("0.5"), s.log_det)
    2.215634673 0.1337623774 -1.062763749
    """
    normalize, scale = (
        flag(normalize, "normalize"),
        inputs.positive(variance, input_name("variance")),
    )
    sites = chosen_sites(nodes, eps, lengthscale, gamma, kernel)
    if normalize and isinstance(sites, FunctionalSites):
        raise InputError(
            f"{input_name('normalize')} is for plain values: other functionals have no common mean"
        )
    prior = None if prior_mean is None else user_function(prior_mean, sites.dimension, "prior_mean")
    given = values if isinstance(values, str | Formula) else sites.listed(values)
    exact = checked_values(given, sites.count, sites.dimension)
    by_row = () if isinstance(exact, Formula) else exact
    request = request_for(
        sites,
        digits,
        degree,
        variance=scale,
        nugget=nugget,
        values=by_row,
        trend=trend,
        indefinite=indefinite,
        unsymmetric=unsymmetric,
    )
    by_node = exact if isinstance(exact, Formula) else request.arrangement.in_model_order(exact)
    again = partial(
        interpolate,
        **sites.arguments,
        values=by_row or given,
        variance=scale,
        nugget=request.nuggets or 0,
        degree=request.model.degree,
        normalize=normalize,
        digits=request.digits,
        prior_mean=None if prior is None else prior.text,
        trend=[each.text for each in request.model.trends],
        indefinite=request.model.indefinite,
        unsymmetric=request.model.unsymmetric,
    )
    from_floats = sites.from_floats or inputs.has_floats(given)
    return Interpolant(request, Data(by_node, normalize, prior), again, from_floats)
