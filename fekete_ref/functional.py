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
from fekete_ref.certified.functionals.measures import Expectation, Integral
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


def integral(box: Any) -> Functional:
    """The integral over an interval (a, b), or over a list of them, one for each axis.

    It is not divided by the volume. docs/integrals.md lists the kernels that can be integrated.

    >>> import fekete_ref as fr
    >>> rule = fr.weights([0, 1, 3], integral((0, 3)), kernel="polyharmonic(k=1)", digits=3)
    >>> print(*rule.weights)
    0.500 1.50 1.00
    """
    sides = tuple(inputs.intervals(box))
    text = ", ".join(map(point_text, sides))
    text = f"integral([{text}])" if sides[1:] else f"integral({text})"
    return made({Integral(sides): fmpq(1)}, text, partial(integral, sides))


def expectation(mean: Any, sd: Any) -> Functional:
    """The expectation under a normal distribution with independent axes.

    `mean` is a point. `sd` is one positive number for all axes, or one for each.

    >>> import fekete_ref as fr
    >>> fit = fr.interpolate([-1, 0, 1], [1, 0, 1], lengthscale=1, degree=2, digits=3)
    >>> print(fit.mean(expectation(1, 2)))
    5.00
    """
    (centre,) = inputs.rows([mean], "mean")
    given = [inputs.positive(x, "the sd of an expectation") for x in inputs.listed(sd)]
    spread = tuple(inputs.per_axis(given, len(centre), "sd"))
    text = f"expectation({point_text(centre)}, {point_text(spread)})"
    return made({Expectation(centre, spread): fmpq(1)}, text, partial(expectation, centre, spread))


__all__ = ["Functional", "at", "average", "expectation", "integral"]
