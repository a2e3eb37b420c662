"""The power function P (2.4): its values, and its maximum."""

from collections.abc import Sequence
from functools import partial

from flint import fmpq

from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.kernels.places import Point
from fekete_ref.certified.nodes.on_interval import power_scale
from fekete_ref.certified.quantities.boxes.maxima import power_in_box
from fekete_ref.certified.quantities.curves.routes import power_curve
from fekete_ref.certified.quantities.curves.tensor import combined_power
from fekete_ref.certified.quantities.maximum import (
    Maximum,
    Region,
    maximum_in_box,
    maximum_of,
    needs_box,
    require_continuous,
    values_of,
)
from fekete_ref.certified.quantities.posterior import stds
from fekete_ref.certified.systems.model import Model
from fekete_ref.certified.systems.posterior import Posterior
from fekete_ref.certified.systems.refiner import Refiner


def power_values(model: Model, points: Sequence[Point], digits: int) -> list[Ball]:
    """P at each point."""
    if not model.follows_from_axes:
        return stds(Refiner(model, digits, Posterior), AtPlaces(points))
    scale = partial(power_scale, model.axes)
    return values_of(model.axes, power_curve, points, digits, combined_power, scale)


def largest_power(model: Model, region: Region, digits: int) -> Maximum:
    """The maximum of P over a region whose sides are those of the model's axes, if it has any."""
    require_continuous(model.kernel)
    model.require_unique()
    # For a kernel of low rank P can vanish everywhere, and then counts as 0 against 1.
    scale = fmpq(1) if model.kernel.semidefinite and not model.kernel.definite else None
    if needs_box(model):
        return maximum_in_box(power_in_box, model, region, digits, scale)
    curve = partial(power_curve, degree=model.degree)
    return maximum_of(model.axes, curve, digits, region.grid, combined_power, lambda: scale)
