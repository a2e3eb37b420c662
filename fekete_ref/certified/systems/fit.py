"""The kernel interpolant (2.2) of a model's data. Each quantity is a few lines on its system."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import add, mul, sub

from flint import arb, arb_mat, fmpq

from fekete_ref.certified.arithmetic.linear import column
from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.arithmetic.reals import Real, largest, sqrt_nonnegative, total
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.functionals.monomials import Monomials
from fekete_ref.certified.functionals.user_functions import UserFunction
from fekete_ref.certified.systems.model import Model
from fekete_ref.certified.systems.posterior import Posterior


def data_scale(values: Iterable[Real]) -> arb:
    """The largest absolute value, or 1 where that may be zero."""
    size = largest(abs(arb(value)) for value in values)
    return size if size > 0 else arb(1)


@dataclass(frozen=True)
class Data:
    """A value for each node, or a function to sample.

    What is fitted is the values less those of `prior_mean`, standardised if `normalize` is set.
    """

    values: tuple[fmpq, ...] | Formula
    normalize: bool = False
    prior_mean: UserFunction | None = None


class Fit(Posterior):
    """A solved model with its data.

    Values y are fitted as (y − prior mean − centre)/√spread. What has their unit is scaled back.
    """

    def __init__(self, model: Model, given: Data) -> None:
        super().__init__(model)
        self.given = given

    @cached_property
    def values(self) -> Sequence[Real]:
        """The data, in the order of the nodes."""
        if not isinstance(given := self.given.values, Formula):
            return given
        return self.system.nodes.of_function(UserFunction("of the data", given))

    @cached_property
    def _residuals(self) -> Sequence[Real]:
        """The values less those of the prior mean."""
        if (prior := self.given.prior_mean) is None:
            return self.values
        return list(map(sub, self.values, self.system.nodes.of_function(prior)))

    @cached_property
    def scale(self) -> arb:
        """The size against which a mean counts as zero."""
        return data_scale(self.values)

    @cached_property
    def centre(self) -> Real:
        """The mean of the residuals if they are normalised, and otherwise 0."""
        if not self.given.normalize:
            return fmpq(0)
        self.system.nodes.require_points("normalising")
        return sum(self._residuals, fmpq(0)) / len(self.values)

    @cached_property
    def _centred(self) -> Sequence[Real]:
        return (
            [y - self.centre for y in self._residuals] if self.given.normalize else self._residuals
        )

    @cached_property
    def spread(self) -> Real:
        """The population variance if values that differ are normalised, and otherwise 1."""
        if not self.given.normalize or all(y == 0 for y in self._centred):
            return fmpq(1)
        found = sum((y * y for y in self._centred), fmpq(0)) / len(self.values)
        if not found > 0:
            raise Imprecise("the values cannot be told apart, so they cannot be normalised")
        return found

    @cached_property
    def data(self) -> arb_mat:
        """The column of the values less their centre."""
        return column([arb(value) for value in self._centred])

    @cached_property
    def trend(self) -> list[fmpq] | None:
        """The exact member of the tail that the centred values are samples of, if there is one."""
        self.system.prove_regular()
        if not self.model.has_tail:
            return [] if all(y == 0 for y in self._centred) else None
        found = self.model.tail_space.through(self._centred)
        # At enclosed nodes only a constant is known to be the same polynomial.
        if found is None or self.model.is_exact:
            return found
        is_constant = self.model.degree >= 0 and not any(found[1:])
        return found if self.system.has_values and is_constant else None

    @cached_property
    def _interpolant(self) -> Callable[[Functionals], arb_mat]:
        return self.system.interpolant(self.data)

    @cached_property
    def weights(self) -> arb_mat:
        """The column A⁻¹(y − centre)."""
        if self.trend is not None:
            return arb_mat(len(self.values), 1)
        return self.system.weights(self.data)

    def _shifts(self, at: Functionals) -> list[Real]:
        """The functionals of what was taken from the values before the fit."""
        if (prior := self.given.prior_mean) is None:
            return self._of_centre(at)
        return list(map(add, self._of_centre(at), at.of_function(prior)))

    def _of_centre(self, at: Functionals) -> list[Real]:
        """The functionals of the constant function `centre`."""
        if at.points is not None or not self.given.normalize:
            return [self.centre] * len(at)
        constant = Monomials(0, (fmpq(0),) * self.model.dimension)
        return [one * self.centre for (one,) in at.of_monomials(constant)]

    def mean(self, at: Functionals) -> list[Real]:
        """s_f."""
        if self.trend == []:
            return self._shifts(at)
        if self.trend is not None:
            rows = zip(self.model.tail_space.rows(at), self._shifts(at), strict=True)
            # Terms with the weight 0 are left out, so that what is exact stays so.
            return [
                sum((w * m for w, m in zip(self.trend, row, strict=True) if w), shift)
                for row, shift in rows
            ]
        return self._off_nodes(
            at,
            lambda node: self.values[node],
            lambda rest: map(add, self._interpolant(rest).entries(), self._shifts(rest)),
        )

    def _misfit(self) -> arb:
        """yᵀA⁻¹y, for the centred values."""
        return total(map(mul, self.weights.entries(), self.data.entries()))

    def log_likelihood(self) -> arb:
        """The log density of the fitted values under N(0, A); with a tail, of their part Qᵀy."""
        self.model.require_definite("likelihood")
        free = len(self.values) - len(self.system.tail.anchors if self.system.tail else ())
        constant = free * (2 * arb.pi()).log()
        return -(self.system.log_det() + self._misfit() / self.spread + constant) / 2

    def trend_coefficients(self) -> list[Real]:
        """The generalised least-squares estimate of the tail, in the user's coordinates."""
        found: Sequence[Real] = (
            self.trend or self.system.tail_weights(self.data, self.weights).entries()
        )
        coefficients = self.model.tail_space.in_own_coordinates(found)
        if self.model.degree >= 0:
            coefficients[0] += self.centre
        return coefficients

    def profile_log_likelihood(self, log_det: arb) -> arb:
        """The log density of the fitted values less that estimate, from the whole log det A."""
        constant = len(self.values) * (2 * arb.pi()).log()
        return -(log_det + self._misfit() / self.spread + constant) / 2

    def norm(self) -> arb:
        """‖s_f − centre‖ in the space of the scaled kernel. The tail has no norm."""
        self.model.require_definite("norm")
        pairs = zip(self.weights.entries(), self.model.nuggets, strict=False)
        return sqrt_nonnegative(self._misfit() - total(c * c * nugget for c, nugget in pairs))
