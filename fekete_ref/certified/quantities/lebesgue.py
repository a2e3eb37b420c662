"""The Lebesgue function Σ|u_k|, of the model's kind: its values, and its maximum (3.4)."""

from collections.abc import Sequence
from functools import partial

from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.kernels.places import Point
from fekete_ref.certified.quantities.boxes.maxima import lebesgue_in_box
from fekete_ref.certified.quantities.curves.routes import lebesgue_curve
from fekete_ref.certified.quantities.curves.tensor import combined_product
from fekete_ref.certified.quantities.maximum import (
    Maximum,
    Region,
    maximum_in_box,
    maximum_of,
    needs_box,
    require_continuous,
    values_of,
)
from fekete_ref.certified.quantities.posterior import lebesgue_sums
from fekete_ref.certified.systems.model import Model
from fekete_ref.certified.systems.posterior import Posterior
from fekete_ref.certified.systems.refiner import Refiner


def lebesgue_values(model: Model, points: Sequence[Point], digits: int) -> list[Ball]:
    """Σ|u_k| at each point."""
    if not model.follows_from_axes:
        return lebesgue_sums(Refiner(model, digits, Posterior), AtPlaces(points))
    return values_of(
        model.axes,
        lambda axis, _: lebesgue_curve(axis, model.kind),
        points,
        digits,
        combined_product,
    )


def largest_lebesgue(model: Model, region: Region, digits: int) -> Maximum:
    """The maximum of Σ|u_k| over a region, as for `largest_power`."""
    require_continuous(model.kernel)
    model.require_unique()
    if needs_box(model):
        return maximum_in_box(lebesgue_in_box, model, region, digits, None)
    curve = partial(lebesgue_curve, kind=model.kind, degree=model.degree)
    return maximum_of(model.axes, curve, digits, region.grid, combined_product)
