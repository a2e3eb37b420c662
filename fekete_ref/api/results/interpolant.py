"""A certified kernel interpolant."""

import warnings
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any, TypeVar, cast

from flint import arb, fmpq

from fekete_ref import limits, old_pickles
from fekete_ref.api.arguments import inputs
from fekete_ref.api.arguments.kernel_choice import checked_orders
from fekete_ref.api.overloads import one_or_many
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.arithmetic.rounding import enclosure, hidden_digits, to_ball
from fekete_ref.certified.error_analysis.attainable import (
    MOST_DIGITS,
    attainable_digits,
    mean_sensitivities,
)
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.kernels.pairs import Point
from fekete_ref.certified.quantities import diagnostics
from fekete_ref.certified.systems.fit import Fit, deviation, sample
from fekete_ref.certified.systems.model import Model
from fekete_ref.certified.systems.polynomials import polynomial_degree
from fekete_ref.certified.systems.refiner import AtPoints, Refiner, Scale

T = TypeVar("T")


class Interpolant:
    """s_f(x) = k(x)ᵀ(K + nugget)⁻¹y (2.2), with K scaled by the signal variance, and any tail.

    Calling it gives the mean. Methods that take `at` give a ball for one point, and a list for a
    list of points. `dropped` holds (row, earlier row) for each row that repeats another, counted
    from 0. Make one with `interpolate`.
    """

    def __init__(
        self,
        model: Model,
        digits: int,
        problem: dict[str, Any],
        call: Callable[[], "Interpolant"],
        order: Sequence[int] | None = None,
        dropped: Sequence[tuple[int, int]] = (),
        from_floats: bool = False,
    ) -> None:
        self._model, self._call, self._order = model, call, order
        self.digits, self.problem, self.dropped = digits, problem, tuple(dropped)
        self._from_floats = from_floats
        self._refiner = Refiner(model, digits)

    def _rounded(
        self, compute: Callable[[Fit], Sequence[Real]], scale: Callable[[Fit], Real]
    ) -> list[Ball]:
        return self._refiner.run(
            lambda fit: [to_ball(x, self.digits, scale(fit)) for x in compute(fit)]
        )

    def _points(self, at: Any) -> tuple[list[Point], bool]:
        return inputs.evaluation_points(at, self._model.dimension)

    def _each(self, at: Any, compute: AtPoints, scale: Scale) -> Any:
        points, single = self._points(at)
        found = self._refiner.at(points, compute, scale)
        return found[0] if single else found

    def _in_row_order(self, balls: list[T]) -> list[T]:
        return balls if self._order is None else [balls[k] for k in self._order]

    @one_or_many
    def mean(self, at: Any, derivative: Any = None) -> Any:
        """The interpolant, or its partial derivative with one order for each axis.

        If the data were floats whose last bits leave fewer than 3 digits of a mean, it warns.
        """
        orders, (points, single) = checked_orders(self._model, derivative), self._points(at)
        found = self._refiner.at(points, partial(Fit.mean, orders=orders), lambda fit, _: fit.scale)
        if self._from_floats and not orders and (message := self._refiner.fragility(points, found)):
            self._from_floats = False  # Once is enough.
            warnings.warn(f"{message}; `attainable` counts the digits", stacklevel=2)
        return found[0] if single else found

    __call__ = mean

    @one_or_many
    def std(self, at: Any, derivative: Any = None) -> Any:
        """The standard deviation, without the nugget. With no nugget it is √variance·P."""
        orders = checked_orders(self._model, derivative)
        return self._each(
            at, partial(Fit.std, orders=orders), lambda _, x: self._model.std_scale(x, orders)
        )

    def covariance(self, at: Any, derivative: Any = None) -> list[list[Ball]]:
        """The posterior covariance between the points, without the nugget, as a list of rows."""
        orders, (points, _) = checked_orders(self._model, derivative), self._points(at)

        def rounded(fit: Fit) -> list[list[Ball]]:
            limits.require_room(len(points) ** 2, fit.bits, "the covariance")
            rows = fit.covariance(points, orders)
            # Off the diagonal an entry can be 0, and counts as that against its two variances.
            sizes = [
                self._model.std_scale(x, orders) or deviation(rows[k][k])
                for k, x in enumerate(points)
            ]
            return [
                [to_ball(entry, self.digits, a * b) for entry, b in zip(row, sizes, strict=True)]
                for row, a in zip(rows, sizes, strict=True)
            ]

        return self._refiner.run(rounded)

    @one_or_many
    def lebesgue(self, at: Any) -> Any:
        """Σ|u_k(x)|."""
        return self._each(at, Fit.lebesgue, lambda *_: fmpq(1))

    @one_or_many
    def attainable(self, at: Any) -> Any:
        """The digits of the mean, from 0 to 16, that the last bits of binary64 inputs leave.

        That is −log₁₀ of 2⁻⁵³·Σ|p·∂mean/∂p|/|mean|, over every node coordinate, value, nugget and
        parameter p. Where the mean and that sum both cannot be told from 0, it is 8 ± 8.
        """
        points, single = self._points(at)

        def rounded(fit: Fit) -> list[Ball]:
            floor, found = fit.scale * fmpq(10) ** -hidden_digits(self.digits), []
            for mean, change in zip(
                map(arb, fit.mean(points)), mean_sensitivities(fit, points), strict=True
            ):
                digits = attainable_digits(mean, change)
                if not arb(digits).is_finite() and abs(mean) < floor and change < floor:
                    found.append(enclosure(fmpq(0), fmpq(MOST_DIGITS), self.digits))
                else:
                    found.append(to_ball(digits, self.digits, fmpq(1)))
            return found

        found = self._refiner.run(rounded)
        return found[0] if single else found

    def cardinals(self, x: Any) -> list[Ball]:
        """The cardinal functions u_k at one point, for each row that was kept."""
        point = inputs.point(x, self._model.dimension)
        return self._in_row_order(
            self._rounded(lambda fit: fit.cardinals(point), lambda _: fmpq(1))
        )

    @cached_property
    def coefficients(self) -> list[Ball]:
        """(K + nugget)⁻¹y, for each row that was kept."""
        variance = self._model.variance
        return self._in_row_order(
            self._rounded(lambda fit: fit.weights.entries(), lambda fit: fit.scale / variance)
        )

    @cached_property
    def log_det(self) -> Ball:
        """log det A, for A = K + nugget. With a tail it is log det QᵀAQ: docs/kernels.md."""
        return self._rounded(lambda fit: [fit.system.log_det()], lambda _: fmpq(1))[0]

    @cached_property
    def log_likelihood(self) -> Ball:
        """The log density of the values under N(0, A). With a tail it is the restricted one."""
        return self._rounded(lambda fit: [fit.log_likelihood()], lambda _: fmpq(1))[0]

    @cached_property
    def norm(self) -> Ball:
        """‖s_f‖ in the space of the scaled kernel."""
        return self._rounded(lambda fit: [fit.norm()], lambda fit: fit.scale)[0]

    @cached_property
    def loo(self) -> dict[str, Any]:
        """Leave-one-out: `mean` and `std` at each kept row, from the others; `log_density` in all.

        `std` leaves out the nugget, and the density includes it.
        """

        def rounded(fit: Fit) -> dict[str, Any]:
            found, ball = diagnostics.leave_one_out(fit), partial(to_ball, digits=self.digits)
            scale = None if self._model.kernel.definite else fmpq(1)
            return {
                "mean": self._in_row_order([ball(x, scale=fit.scale) for x in found.means]),
                "std": self._in_row_order([ball(x, scale=scale) for x in found.stds]),
                "log_density": ball(found.log_density, scale=fmpq(1)),
            }

        return self._refiner.run(rounded)

    @cached_property
    def gradient(self) -> list[dict[str, Any]]:
        """The log likelihood's derivatives by the kernel's numbers, the variance and the nugget.

        Each entry has the name of its `parameter`, the derivative as `value`, and the derivative
        by the parameter's logarithm as `log_value`. Nuggets that differ get one entry for each row.
        """

        def rounded(fit: Fit) -> list[dict[str, Any]]:
            found = list(diagnostics.likelihood_gradient(fit))
            nuggets = [entry for entry in found if entry[0] == "nugget"]
            if len(nuggets) > 1:
                by_row = enumerate(self._in_row_order(nuggets))
                found[-len(nuggets) :] = [(f"nugget[{k}]", *entry[1:]) for k, entry in by_row]
            return [
                {
                    "parameter": name,
                    "value": to_ball(slope, self.digits, 1 / (value or fmpq(1))),
                    "log_value": to_ball(slope * value, self.digits, fmpq(1)),
                }
                for name, value, slope in found
            ]

        return self._refiner.run(rounded)

    @cached_property
    def condition(self) -> Ball:
        """‖A‖∞‖A⁻¹‖∞, for the Gram matrix A with its nugget and without the tail."""
        return self._refiner.run(lambda fit: to_ball(diagnostics.condition(fit), self.digits))

    def __reduce__(self) -> tuple[Any, ...]:
        """The call that made it, and the results that are already known."""
        return self._call, (), _public(vars(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_data" in state:
            vars(self).update(vars(old_pickles.interpolant_of(state)))
        vars(self).update(_public(state))

    def __repr__(self) -> str:
        settings = ", ".join(f"{key}={value}" for key, value in self.problem.items())
        return f"Interpolant({settings})".replace("'", "")


def refiner_of(fit: Interpolant) -> Refiner:
    """What solves the interpolant's model."""
    return fit._refiner


def errors_of(fit: Interpolant, function: Formula, at: Any) -> Any:
    """|f − s_f| at one point or a list of points, for the interpolant of this function."""

    def errors(solved: Fit, points: Sequence[Point]) -> list[Real]:
        if polynomial_degree(function) <= solved.model.degree:
            solved.mean(points[:1])  # It refuses an undefined function, and a singular system.
            return [fmpq(0)] * len(points)
        pairs = zip(points, solved.mean(points), strict=True)
        at_node = solved.system.node_at
        return [
            cast(Real, abs(sample(function, x) - s)) if at_node(x) is None else fmpq(0)
            for x, s in pairs
        ]

    return fit._each(at, errors, lambda solved, _: solved.scale)


def _public(attributes: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in attributes.items() if not name.startswith("_")}
