"""The interpolation error |f − s_f| of a given function."""

from flint import arb, arb_poly, arb_series, fmpq

from fekete_ref.certified import guesses
from fekete_ref.certified.arithmetic.linear import column
from fekete_ref.certified.arithmetic.reals import Real, bounds, power_of_two
from fekete_ref.certified.formulas.degree import polynomial_degree
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.formulas.intervals import Interval
from fekete_ref.certified.formulas.partial import MaybeUndefined
from fekete_ref.certified.formulas.samples import sample
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.nodes.on_interval import IntervalNodes
from fekete_ref.certified.quantities.curves.curve import Curve, gaps
from fekete_ref.certified.quantities.curves.direct import jet_of, line_system
from fekete_ref.certified.suprema.line import Branch
from fekete_ref.certified.suprema.taylor import (
    AdaptiveModel,
    NotSmooth,
    model_range,
    range_of,
    variable,
)
from fekete_ref.certified.systems.base import System
from fekete_ref.certified.systems.fit import data_scale


def error_scale(axis: IntervalNodes, function: Formula) -> arb:
    """The size against which an error counts as zero: the data, times about the power function."""
    size = data_scale(sample(function, (x,)) for x in axis.locate().points)
    return size * power_of_two(-guesses.axis_solve_bits(axis))


class _Error:
    """f − s_f, with the last model kept because both of its signs ask for it."""

    def __init__(self, function: Formula, system: System) -> None:
        self.function = function
        values = column([arb(sample(function, x)) for x in system.nodes.require_points("an error")])
        self.applied, self.interpolant = system.interpolant(values), jet_of(system, values)
        self._whole, self._interpolant = AdaptiveModel(self._jet), AdaptiveModel(self.interpolant)
        self._last: tuple[object, arb_poly] = (None, arb_poly())

    def _jet(self, x: arb) -> arb_series:
        return self.function.on_series({"x": variable(x)}) - self.interpolant(x)

    def at(self, x: fmpq) -> arb:
        return sample(self.function, (x,)) - self.applied(AtPlaces([(x,)]))[0, 0]

    def model(self, middle: arb, radius: arb, size: arb, tolerance: arb) -> arb_poly:
        key = bounds(middle), bounds(radius)
        if key != self._last[0]:
            self._last = key, self._whole(middle, radius, size, tolerance)
        return self._last[1]

    def rough(self, low: fmpq, high: fmpq) -> arb:
        middle, radius = arb((low + high) / 2), arb((high - low) / 2)
        try:
            values = self.function.on_box({"x": Interval(low, high)}).ball()
            model = self._interpolant(middle, radius, arb(0), arb(2.0**-12))
        except MaybeUndefined:
            return arb.nan()
        except NotSmooth:
            return values - range_of(self.interpolant, low, high)
        return values - model_range(model, radius)


def error_curve(axis: IntervalNodes, function: Formula, kind: str, degree: int = -1) -> Curve:
    """|f − s| for the interpolant of this kind; f is defined on the interval."""
    axis.require_kernel()
    if polynomial_degree(function) <= degree:  # The tail reproduces it.
        zero = Branch(axis.a, axis.b, lambda _: fmpq(0), lambda *_: arb_poly())
        return Curve(axis, zero.value, lambda: [zero])
    with line_system(axis, axis.kernel, kind, degree) as (nodes, system):
        error = _Error(function, system)

        def value(x: fmpq) -> Real:
            return fmpq(0) if nodes.index(x) is not None else abs(error.at(x))

        def signed(low: fmpq, high: fmpq, sign: int) -> Branch:
            return Branch(
                low,
                high,
                value,
                lambda *box: error.model(*box) * sign,
                rough=lambda start, end: error.rough(start, end) * sign,
            )

        def branches() -> list[Branch]:
            cover = gaps(axis, nodes, None)
            return [signed(gap.low, gap.high, sign) for gap in cover for sign in (1, -1)]

        return Curve(axis, value, branches)
