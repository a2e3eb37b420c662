"""The quantities of a model at its points, each with its first-order change: the table of §7.

A point is named by its row of G.
"""

from .arithmetic import Ball, ball, dot, sqrt, total
from .matrices import applied, outer
from .system import SolvedSystem
from .yardsticks import Change, MeasuredValue, Yardsticks


class Posterior:
    def __init__(self, system: SolvedSystem, yardsticks: Yardsticks) -> None:
        self._system = system
        self._yardsticks = yardsticks
        self._residuals = {point: self._residual(point) for point in system.point_rows}

    def _residual(self, point: int) -> list[Ball]:
        """r_x: the cardinal functions and the multipliers at x, and then −1 for x itself."""
        system = self._system
        column = system.whole[point][: system.n + system.m]
        own = [ball(-1 if k == point else 0) for k in system.point_rows]
        return applied(system.inverse, column) + own

    def _cardinals(self, point: int) -> list[Ball]:
        return self._residuals[point][: self._system.n]

    def _padded(self, weights: list[Ball]) -> list[Ball]:
        """A vector for M, as one for G."""
        return weights + [Ball(0)] * len(self._system.point_rows)

    def mean(self, point: int) -> MeasuredValue:
        """r_xᵀy over the nodes, with W = r_x·αᵀ and c = r_x."""
        cardinals = self._cardinals(point)
        value = dot(cardinals, self._system.data)
        slopes = outer(self._residuals[point], self._padded(self._system.weights))
        sensitivity = self._yardsticks.sensitivity(Change(slopes, by_data=cardinals))
        return MeasuredValue(value, sensitivity, self._yardsticks.allowance(slopes, abs(value)))

    def covariance(self, point: int, other: int) -> MeasuredValue:
        """−(G·r_x) at x′, with W = r_x·r_x′ᵀ."""
        value = -dot(self._residuals[point], self._system.whole[other])
        slopes = outer(self._residuals[point], self._residuals[other])
        sensitivity = self._yardsticks.sensitivity(Change(slopes))
        return MeasuredValue(value, sensitivity, self._yardsticks.allowance(slopes, abs(value)))

    def std(self, point: int) -> MeasuredValue:
        """The root of the variance. Its allowance is, by definition, that of its square."""
        variance = self.covariance(point, point)
        value = sqrt(variance.value)
        return MeasuredValue(value, variance.sensitivity / (value * 2), variance.allowance)

    def lebesgue(self, point: int) -> Ball:
        """Σ|r_x| over the nodes."""
        return total(map(abs, self._cardinals(point)))

    def lebesgue_sensitivity(self, point: int) -> Ball:
        """Lemma: where no cardinal function is 0, the Lebesgue function changes as the mean does
        whose data are their signs. `sign` raises Undecided unless it proves one."""
        signs = [ball(cardinal.sign()) for cardinal in self._cardinals(point)]
        weights = self._padded(self._system.solve_for(signs))
        return self._yardsticks.sensitivity(Change(outer(self._residuals[point], weights)))
