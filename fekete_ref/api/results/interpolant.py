"""A certified kernel interpolant."""

import warnings
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any

from fekete_ref.api.arguments import inputs
from fekete_ref.api.arguments.operators import require_constant_coefficients
from fekete_ref.api.overloads import one_or_many
from fekete_ref.api.questions.models import Request
from fekete_ref.api.questions.targets import (
    as_functionals,
    has_functionals,
    target_sums,
    targets_of,
    term_sums,
)
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.error_analysis.attainable import (
    attainable,
)
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.kernels.places import nearby_points
from fekete_ref.certified.nodes.on_interval import IntervalNodes
from fekete_ref.certified.quantities import diagnostics, fitted, posterior
from fekete_ref.certified.quantities.variance_slopes import variance_gradient
from fekete_ref.certified.systems.fit import Data
from fekete_ref.certified.systems.refiner import Fitting
from fekete_ref.errors import InputError, input_name
from fekete_ref.heuristics.fragile import FragilityNotices


class Interpolant:
    """s_f(x) = k(x)ᵀ(K + nugget)⁻¹y (2.2), with K scaled by the signal variance, and any tail.

    Calling it gives the mean. Methods that take `at` give a ball for one point, and a list for a
    list of points; a functional may stand for a point. `dropped` holds (row, earlier row) for each
    row that repeats another, counted from 0. Make one with `interpolate`.
    """

    def __init__(
        self,
        request: Request,
        data: Data,
        call: Callable[[], "Interpolant"],
        from_floats: bool = False,
    ) -> None:
        self._model, self._call, self._from_floats = request.model, call, from_floats
        self._in_row_order = request.arrangement.in_row_order
        self.digits, self.problem = request.digits, request.problem(data)
        self.dropped = tuple(request.arrangement.dropped)
        self._refiner = Fitting(request.model, data, request.digits)
        self._notices = FragilityNotices(self._refiner)

    def _targets(self, at: Any, derivative: Any, operator: Any) -> tuple[Functionals, bool]:
        return targets_of(at, self._model.dimension, derivative, operator)

    @one_or_many
    def mean(self, at: Any, derivative: Any = None, *, operator: Any = None) -> Any:
        """The interpolant, its partial derivative with one order for each axis, or an operator.

        If the data were floats whose last bits leave fewer than 3 digits of a mean, it warns.
        """
        targets, single = self._targets(at, derivative, operator)
        found = fitted.means(self._refiner, targets)
        if self._from_floats and (message := fragility_of(self, targets, found)):
            self._from_floats = False  # Once is enough.
            warnings.warn(f"{message}; `attainable` counts the digits", stacklevel=2)
        return found[0] if single else found

    __call__ = mean

    @one_or_many
    def std(self, at: Any, derivative: Any = None, *, operator: Any = None) -> Any:
        """The standard deviation, without the nugget. With no nugget it is √variance·P.

        A derivative may have a mean and no standard deviation. That is an InputError.
        """
        targets, single = self._targets(at, derivative, operator)
        found = posterior.stds(self._refiner, targets)
        return found[0] if single else found

    def covariance(
        self, at: Any, derivative: Any = None, *, operator: Any = None
    ) -> list[list[Ball]]:
        """The posterior covariance between the points, without the nugget, as a list of rows."""
        return posterior.covariances(self._refiner, self._targets(at, derivative, operator)[0])

    @one_or_many
    def lebesgue(self, at: Any) -> Any:
        """Σ|u_k(x)|."""
        targets, single = self._targets(at, None, None)
        found = posterior.lebesgue_sums(self._refiner, targets)
        return found[0] if single else found

    @one_or_many
    def attainable(self, at: Any) -> Any:
        """The digits of the mean, from 0 to 16, that the last bits of binary64 inputs leave.

        That is −log₁₀ of 2⁻⁵³·Σ|p·∂mean/∂p|/|mean|, over every node coordinate, value, nugget and
        parameter p. Where the mean and that sum both cannot be told from 0, it is 8 ± 8.
        """
        at = inputs.listed(at) if inputs.is_list(at) else at  # It may be an iterator.
        if not has_sensitivities(self._refiner) or has_functionals(inputs.listed(at)):
            raise InputError(
                "the sensitivity is for plain values, as data and as targets, and a definite model "
                "whose prior mean is a number"
            )
        return inputs.at_each(at, self._model.dimension, partial(attainable, self._refiner))

    def cardinals(self, x: Any) -> list[Ball]:
        """The cardinal functions u_k at one point, for each row that was kept."""
        one = as_functionals(term_sums([x], self._model.dimension, "a point"))
        return self._in_row_order(posterior.cardinals(self._refiner, one))

    def variance_gradient(self, at: Any, derivative: Any = None, *, operator: Any = None) -> Any:
        """The posterior variance's derivatives by the point's coordinates: a list for each point.

        All points of a functional move together, and its factors stay. So an operator's
        coefficients must be constants.
        """
        dimension = self._model.dimension
        if operator is not None:
            require_constant_coefficients(operator, dimension)
        targets, single = target_sums(at, dimension, derivative, operator)
        found = [variance_gradient(self._refiner, target) for target in targets]
        return found[0] if single else found

    @cached_property
    def trend_coefficients(self) -> list[dict[str, Any]]:
        """The generalised least-squares estimate: each `function` of the tail with its `value`.

        Monomials come first, lowest degree first, and then each trend.
        """
        if not self._model.has_tail:
            raise InputError(
                f"the model has no tail to estimate: give {input_name('degree')} or "
                f"{input_name('trend')}"
            )
        pairs = zip(
            self._model.tail_space.names, fitted.trend_coefficients(self._refiner), strict=True
        )
        return [{"function": name, "value": value} for name, value in pairs]

    @cached_property
    def profile_log_likelihood(self) -> Ball:
        """The log density of the values under N(the estimated trend, A)."""
        return fitted.profile_log_likelihood(self._refiner)

    @cached_property
    def coefficients(self) -> list[Ball]:
        """(K + nugget)⁻¹y, for each row that was kept."""
        return self._in_row_order(fitted.kernel_weights(self._refiner))

    @cached_property
    def log_det(self) -> Ball:
        """log det A, for A = K + nugget. With a tail it is log det QᵀAQ: docs/kernels.md."""
        return posterior.log_det(self._refiner)

    @cached_property
    def log_likelihood(self) -> Ball:
        """The log density of the values under N(0, A). With a tail it is the restricted one."""
        return fitted.log_likelihood(self._refiner)

    @cached_property
    def norm(self) -> Ball:
        """‖s_f‖ in the space of the scaled kernel."""
        return fitted.native_norm(self._refiner)

    @cached_property
    def loo(self) -> dict[str, Any]:
        """Leave-one-out: `mean` and `std` at each kept row, from the others; `log_density` in all.

        `std` leaves out the nugget, and the density includes it.
        """
        found = self._refiner.run(partial(diagnostics.leave_one_out, digits=self.digits))
        return {
            "mean": self._in_row_order(found.means),
            "std": self._in_row_order(found.stds),
            "log_density": found.log_density,
        }

    @cached_property
    def gradient(self) -> list[dict[str, Any]]:
        """The log likelihood's derivatives by the kernel's numbers, the variance and the nugget.

        Each entry has the name of its `parameter`, the derivative as `value`, and the derivative
        by the parameter's logarithm as `log_value`. Nuggets that differ get one entry for each row.
        """
        found = self._refiner.run(partial(diagnostics.likelihood_gradient, digits=self.digits))
        nuggets = [slope for slope in found if slope.parameter == "nugget"]
        if len(nuggets) > 1:
            by_row = enumerate(self._in_row_order(nuggets))
            found[-len(nuggets) :] = [x._replace(parameter=f"nugget[{k}]") for k, x in by_row]
        return [slope._asdict() for slope in found]

    @cached_property
    def condition(self) -> Ball:
        """‖A‖∞‖A⁻¹‖∞, for the Gram matrix A with its nugget and without the tail."""
        return self._refiner.run(partial(diagnostics.rounded_condition, digits=self.digits))

    def __reduce__(self) -> tuple[Any, ...]:
        """The call that made it, and the results that are already known."""
        return self._call, (), {k: v for k, v in vars(self).items() if not k.startswith("_")}

    def __repr__(self) -> str:
        settings = ", ".join(f"{key}={value}" for key, value in self.problem.items())
        return f"Interpolant({settings})".replace("'", "")


Interpolant.__module__ = "fekete_ref"  # The name by which a pickle finds it.


def refiner_of(fit: Interpolant) -> Fitting:
    """What solves the interpolant's model."""
    return fit._refiner


def node_positions(fit: Interpolant) -> list[int]:
    """For each row that was kept, the position of its node in the model."""
    return fit._in_row_order(range(fit._model.count))


def has_sensitivities(fitting: Fitting) -> bool:
    """Whether the effect of the inputs' last bits on a mean can be certified."""
    model, prior = fitting.model, fitting.data.prior_mean
    are_values = all(isinstance(x, IntervalNodes) or x.points is not None for x in model.parts)
    return model.is_definite and are_values and not (prior and prior.formula.variables())


def fragility_of(fit: Interpolant, at: Functionals, means: Sequence[Ball]) -> str | None:
    """A sentence, if the last bits of the inputs are found to decide one of these means."""
    if at.points is None or not has_sensitivities(fit._refiner):
        return None
    return fit._notices.about(nearby_points(at.points), means)
