"""GSTools."""

from fekete_ref.validate.case import Case
from fekete_ref.validate.libraries.base import Library, LibraryResults
from fekete_ref.validate.libraries.spelling import length_of, offered


def solve(case: Case) -> LibraryResults:
    """GSTools' kriging, with the nugget as a measurement error, and no pseudo-inverse."""
    import gstools as gs

    given = case.parameters
    # Each model, and the factor of r/len_scale that makes its formula ours.
    kinds = {
        "gaussian": (gs.Gaussian, 0.5**0.5),
        "matern 0.5": (gs.Exponential, 1),
        "matern": (gs.Matern, 2**0.5),
        "rational_quadratic": (gs.Rational, 0.5**0.5),
        "spherical": (gs.Spherical, 1),
    }
    make, rescale = offered(case, kinds, (-1, 0, 1))
    shape = {
        key: given[key] for key in ("nu", "alpha") if key in given and make is not gs.Exponential
    }
    model = make(
        case.dimension, var=case.variance, len_scale=length_of(case), rescale=rescale, **shape
    )
    tail = {"unbiased": case.degree >= 0, "drift_functions": "linear" if case.degree > 0 else None}
    krige = gs.Krige(
        model, case.nodes.T, case.values, cond_err=case.nugget, pseudo_inv=False, **tail
    )
    return dict(zip(("mean", "variance"), krige(case.at.T), strict=True))


LIBRARY = Library("gstools", oldest="1.4.1", solve=solve)
