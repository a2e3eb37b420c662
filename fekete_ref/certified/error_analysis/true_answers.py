"""The true answers that a library is scored on, with their allowances and sensitivities."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from operator import add, mul

from flint import arb, arb_mat, fmpq

from fekete_ref.certified.arithmetic.linear import entry_products, row_sum_norm
from fekete_ref.certified.arithmetic.reals import Real, sqrt_nonnegative, total
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.arithmetic.rounding import to_ball
from fekete_ref.certified.error_analysis.allowances import Allowances
from fekete_ref.certified.error_analysis.attainable import of_values
from fekete_ref.certified.error_analysis.linearised import Linearised
from fekete_ref.certified.error_analysis.sensitivity import ROUNDOFF, Sensitivity
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.kernels.places import Point
from fekete_ref.certified.systems.fit import Data, Fit
from fekete_ref.certified.systems.model import Model

YARDSTICK_DIGITS = 4


@dataclass(frozen=True)
class ModelAtPoints:
    """A model, its data, and the points at which it is asked.

    `noise` has a variance for each point, which is added to that of the fitted values there.
    `scaling` is the centre and the sd of a model that normalises, if a library has fixed them.
    If the targets are `functionals` other than values, `at` has a point near each. `weighed` has
    the positions of the nodes whose weights for the only target are asked for.
    """

    model: Model
    data: Data
    at: Sequence[Point]
    noise: Sequence[fmpq] = ()
    scaling: tuple[fmpq, fmpq] | None = None
    functionals: Functionals | None = None
    weighed: Sequence[int] = ()

    @property
    def targets(self) -> Functionals:
        """What is asked of the model."""
        return AtPlaces(self.at) if self.functionals is None else self.functionals

    @property
    def is_plain(self) -> bool:
        """Whether values are asked of a definite model of values, with only polynomials beside."""
        model = self.model
        has_more = model.trends or self.data.prior_mean or self.functionals or self.weighed
        return model.is_definite and model.is_exact and not has_more


class TrueAnswers:
    """What is asked, at the working precision. Each method gives flat lists, or raises Imprecise.

    `fit` may be that of other values at the same nodes, and then lends its system.
    """

    def __init__(self, asked: ModelAtPoints, fit: Fit) -> None:
        if asked.data is not fit.given:
            lender, fit = fit, Fit(asked.model, asked.data)
            fit.system, fit.bits = lender.system, lender.bits
        if asked.scaling is not None:
            fit.centre, fit.spread = asked.scaling[0], asked.scaling[1] ** 2
        self.fit, self.at, self._asked = fit, asked.at, asked
        self._noise = [s * fit.spread for s in asked.noise] or [fmpq(0)] * len(asked.at)
        self._allowances = Allowances(fit, asked.targets)
        self._known: dict[str, list[Real]] = {}

    @cached_property
    def _linearised(self) -> Linearised:
        return Linearised(self.fit)

    @cached_property
    def _sensitivity(self) -> Sensitivity:
        return Sensitivity(self.fit.system)

    def _values(self, quantity: str) -> Sequence[Real]:
        fit, at = self.fit, self._asked.targets
        if quantity == "weight":
            weights = fit.cardinals(at)
            return [weights[k] for k in self._asked.weighed]
        if quantity == "multiplier":
            return fit.rule(at)[1]
        if quantity == "std":
            pairs = zip(fit.std(at), self._noise, strict=True)
            return [s if noise == 0 else sqrt_nonnegative(arb(s * s + noise)) for s, noise in pairs]
        if quantity == "covariance":
            rows = enumerate(fit.covariance(at))
            return [c + self._noise[j] * int(j == k) for j, row in rows for k, c in enumerate(row)]
        if quantity == "gradient":
            slopes = self._linearised.likelihood.by_gram
            return [entry_products(slopes, direction) for direction in self._linearised.directions]
        if quantity == "lebesgue":
            return fit.lebesgue(at)
        if quantity == "log_det":
            return [fit.system.log_det()]
        return fit.mean(at) if quantity == "mean" else [fit.log_likelihood()]

    def values(self, quantity: str) -> list[Real]:
        """The values of a quantity. The covariance goes by rows, the gradient by logarithms."""
        if quantity not in self._known:
            self._known[quantity] = list(self._values(quantity))
        return self._known[quantity]

    def allowances(self, quantity: str) -> list[arb]:
        """The error that a sound solver may make in each value; for a std, in its square."""
        solver, at = self._allowances, range(len(self.at))
        if quantity == "weight":
            allowed = solver.weights()
            return [allowed[k] for k in self._asked.weighed]
        if quantity == "multiplier":
            return solver.multipliers(self.values(quantity))
        if quantity == "std":
            return solver.covariances([(k, k) for k in at], [s * s for s in self.values("std")])
        if quantity == "covariance":
            return solver.covariances(list(product(at, at)), self.values(quantity))
        if quantity == "log_likelihood":
            return [solver.log_likelihood(self._linearised)]
        if quantity == "gradient":
            return solver.gradient(self._linearised)
        if quantity == "log_det":
            return [solver.log_det()]
        return solver.means(self.values(quantity)) if quantity == "mean" else solver.lebesgues()

    def _through_values(self, slopes: arb_mat, power: Real | int = 0) -> arb:
        """2⁻⁵³ Σ|y ∂q/∂y|, from q's slopes by the centred values when their sd is held fixed.

        `power` is sd·∂q/∂sd for fixed normalised values.
        """
        found, data = slopes.entries(), self.fit.data.entries()
        if self.fit.given.normalize:
            shift = total(found) / len(found)
            stretch = (power - entry_products(slopes, self.fit.data)) / (
                len(found) * self.fit.spread
            )
            found = [slope - shift + stretch * y for slope, y in zip(found, data, strict=True)]
        return total(map(abs, map(mul, found, self.fit.values))) * ROUNDOFF

    def _of_covariance(self, j: int, k: int, value: Real) -> arb:
        change = self._sensitivity.of_covariance(self.at[j], self.at[k]) * self.fit.spread
        return change + self._through_values(arb_mat(len(self.fit.values), 1), 2 * value)

    def sensitivity(self, quantity: str, index: int) -> Real:
        """How far the last bits of the inputs can move one value, to first order."""
        fit, value = self.fit, self.values(quantity)[index]
        if quantity == "mean":
            x = self.at[index]
            return of_values(fit, x) + self._sensitivity.of_interpolant(x, fit.data)
        if quantity == "covariance":
            return self._of_covariance(*divmod(index, len(self.at)), value)
        if quantity == "lebesgue":
            return self._sensitivity.of_lebesgue(self.at[index])
        if quantity == "log_det":
            return self._sensitivity.of_log_det()
        if quantity == "std":
            if isinstance(value, fmpq) and value == 0:
                return value
            return self._of_covariance(index, index, value * value) / (2 * value)
        likelihood = self._linearised.likelihood
        slopes = self._linearised.gradient[index] if quantity == "gradient" else likelihood
        moves = self._sensitivity.moves(slopes.by_gram, slopes.by_tail)
        if quantity == "gradient":
            own = self._sensitivity.moves_of_direction(index, likelihood.by_gram)
            moves = list(map(add, moves, own))
        return total(map(abs, moves)) * ROUNDOFF + self._through_values(slopes.by_values)

    def sensitivities(self, quantity: str) -> list[Real]:
        """The sensitivity of each value of a quantity."""
        return [self.sensitivity(quantity, k) for k in range(len(self.values(quantity)))]

    def condition(self) -> arb:
        """‖A‖∞‖B‖∞, where B is A⁻¹, or with a tail the leading block of the bordered inverse."""
        return row_sum_norm(self.fit.system.gram) * row_sum_norm(self.fit.system.inverse)

    def rounded_allowances(self, quantity: str) -> list[Ball]:
        """The allowances, to the few digits that they need."""
        return list(map(few_digits, self.allowances(quantity)))

    def rounded(self, quantity: str, digits: int) -> list[Ball]:
        """The true values. One that cannot be told from zero is an enclosure."""
        scale = self.fit.scale if quantity == "mean" else fmpq(1)
        return [to_ball(value, digits, scale) for value in self.values(quantity)]


def few_digits(size: Real) -> Ball:
    """An allowance or a sensitivity, rounded to the few digits that it needs."""
    return to_ball(size, YARDSTICK_DIGITS, fmpq(1))
