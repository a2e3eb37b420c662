"""A certified kernel interpolant."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from flint import fmpq

from fekete_ref.api import inputs
from fekete_ref.approximation.fit import Data, Fit, Point
from fekete_ref.balls.precision import bits_for, current_bits, precision, refine
from fekete_ref.balls.reals import Real
from fekete_ref.balls.result import Ball
from fekete_ref.balls.rounding import to_ball


class Interpolant:
    """s_f(x) = k(x)ᵀ(K + nugget)⁻¹y (2.2), with K scaled by the signal variance.

    Calling it gives the mean. Methods that take `at` give a ball for one point, and a list for a
    list of points. `dropped` holds (row, earlier row) for each row that repeats another, counted
    from 0. Make one with `interpolate`.
    """

    def __init__(
        self,
        data: Data,
        digits: int,
        problem: dict[str, Any],
        order: Sequence[int] | None = None,
        dropped: Sequence[tuple[int, int]] = (),
    ) -> None:
        self._data, self._order = data, order
        self.digits, self.problem, self.dropped = digits, problem, tuple(dropped)
        self._fits: dict[int, Fit] = {}

    def _rounded(
        self,
        compute: Callable[[Fit], Sequence[Real]],
        scale: Callable[[Fit], Real | None] = lambda _: None,
    ) -> list[Ball]:
        def attempt() -> list[Ball]:
            bits = current_bits()
            if bits not in self._fits:
                with precision(bits + self._data.loss()):
                    self._fits = {bits: Fit(self._data)}
            fit = self._fits[bits]
            with precision(fit.bits):
                return [to_ball(value, self.digits, scale(fit)) for value in compute(fit)]

        return refine(attempt, max(self._fits, default=bits_for(self.digits)))

    def _at(
        self,
        at: Any,
        compute: Callable[[Fit, Point], Real],
        scale: Callable[[Fit], Real | None] = lambda _: None,
    ) -> Any:
        points, single = inputs.evaluation_points(at, self._data.dimension)
        found = (
            self._rounded(lambda fit: [compute(fit, x) for x in points], scale) if points else []
        )
        return found[0] if single else found

    def _in_row_order(self, balls: list[Ball]) -> list[Ball]:
        return balls if self._order is None else [balls[k] for k in self._order]

    def mean(self, at: Any) -> Any:
        return self._at(at, Fit.mean, lambda fit: fit.scale)

    __call__ = mean

    def std(self, at: Any) -> Any:
        """The standard deviation, without the nugget. With no nugget it is √variance·P."""
        return self._at(at, Fit.std)

    def lebesgue(self, at: Any) -> Any:
        """Σ|u_k(x)|."""
        return self._at(at, Fit.lebesgue, lambda _: fmpq(1))

    def cardinals(self, x: Any) -> list[Ball]:
        """The cardinal functions u_k at one point, for each row that was kept."""
        point = inputs.point(x, self._data.dimension)
        return self._in_row_order(
            self._rounded(lambda fit: fit.cardinals(point), lambda _: fmpq(1))
        )

    @cached_property
    def coefficients(self) -> list[Ball]:
        """(K + nugget)⁻¹y, for each row that was kept."""
        variance = self._data.variance
        return self._in_row_order(self._rounded(Fit.coefficients, lambda fit: fit.scale / variance))

    @cached_property
    def log_det(self) -> Ball:
        """log det(K + nugget)."""
        return self._rounded(lambda fit: [fit.log_det()], lambda _: fmpq(1))[0]

    @cached_property
    def log_likelihood(self) -> Ball:
        """The log density of the values under N(0, K + nugget)."""
        return self._rounded(lambda fit: [fit.log_likelihood()], lambda _: fmpq(1))[0]

    @cached_property
    def norm(self) -> Ball:
        """‖s_f‖ in the space of the scaled kernel."""
        return self._rounded(lambda fit: [fit.norm()], lambda fit: fit.scale)[0]

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_fits": {}}

    def __repr__(self) -> str:
        settings = ", ".join(f"{key}={value}" for key, value in self.problem.items())
        return f"Interpolant({settings})".replace("'", "")
