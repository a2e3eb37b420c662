"""Linear functionals. One may stand wherever a point does: as a node, and as a target.

Add them, and multiply them by numbers.

>>> import fekete_ref as fr
>>> from fekete_ref.functional import at
>>> hermite = fr.interpolate([0, at(0, "d1"), 1], [0, 1, 0], lengthscale=1, digits=10)
>>> print(hermite(at(1, "d1") - at(0, "d1")))
-1.844418772
"""

from functools import partial
from typing import Any

from flint import fmpq

from fekete_ref.api.arguments import inputs
from fekete_ref.api.arguments.operators import operator_at, operator_of, term_sum
from fekete_ref.api.results.functional import Functional, made
from fekete_ref.certified.functionals.partials import Partial
from fekete_ref.certified.kernels.places import point_text


def at(x: Any, operator: Any = "1") -> Functional:
    """An operator at a point. `1` is the value, `d2` a partial derivative, and `laplacian` theirs.

    An operator is a polynomial in d1, d2, …, such as `x1*d1 - 3`. Its coefficients are formulas in
    the coordinates, and are not differentiated.
    """
    (point,) = inputs.rows([x], "point")
    terms = operator_at(operator_of(operator, len(point)), point)
    more = "" if str(operator) == "1" else f", {str(operator)!r}"
    return made(terms, f"at({point_text(point)}{more})", partial(at, point, operator))


def average(points: Any) -> Functional:
    """The average over a list of points, as in block kriging, or of functionals."""
    listed = inputs.listed(points)
    if any(isinstance(each, Functional) for each in listed):
        parts = [each if isinstance(each, Functional) else at(each) for each in listed]
        return sum(parts[1:], parts[0]) / len(parts)
    rows = inputs.rows(listed, "point")
    terms = term_sum((Partial(x, (0,) * len(x)), fmpq(1, len(rows))) for x in rows)
    return made(terms, f"average({len(rows)} points)", partial(average, rows))


__all__ = ["Functional", "at", "average"]
