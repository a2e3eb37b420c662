"""A certified kernel interpolant."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import Any

from flint import fmpq

from fekete_ref import old_pickles
from fekete_ref.api import inputs
from fekete_ref.balls.precision import Imprecise, bits_for, current_bits, precision, refine
from fekete_ref.balls.reals import Real
from fekete_ref.balls.result import Ball
from fekete_ref.balls.rounding import to_ball
from fekete_ref.kernels.pairs import Point
from fekete_ref.system.fit import Fit
from fekete_ref.system.model import Model

# Points are evaluated this many at a time: enough for fast matrix products, in bounded memory.
_BATCH = 256


class Interpolant:
    """s_f(x) = k(x)ᵀ(K + nugget)⁻¹y (2.2), with K scaled by the signal variance.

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
    ) -> None:
        self._model, self._call, self._order = model, call, order
        self.digits, self.problem, self.dropped = digits, problem, tuple(dropped)
        self._known: tuple[int, Fit | None] = (0, None)

    def _refined(self, compute: Callable[[Fit], list[Ball]]) -> list[Ball]:
        """Start from the last fit that gave an answer. The budget counts from the digits."""
        least, (known_bits, known_fit) = bits_for(self.digits), self._known

        def attempt() -> list[Ball]:
            bits = current_bits()
            if bits < known_bits:
                raise Imprecise("an earlier question needed more")
            fit = known_fit
            if fit is None or bits > known_bits:
                with precision(bits + self._model.guard_bits()):
                    fit = Fit(self._model)
            with precision(fit.bits):
                found = compute(fit)
            self._known = bits, fit
            return found

        return refine(attempt, least)

    def _rounded(
        self, compute: Callable[[Fit], Sequence[Real]], scale: Callable[[Fit], Real]
    ) -> list[Ball]:
        return self._refined(
            lambda fit: [to_ball(x, self.digits, scale(fit)) for x in compute(fit)]
        )

    def _at(
        self,
        at: Any,
        compute: Callable[[Fit, Sequence[Point]], Sequence[Real]],
        scale: Callable[[Fit, Point], Real | None],
    ) -> Any:
        points, single = inputs.evaluation_points(at, self._model.dimension)

        def rounded(batch: Sequence[Point], fit: Fit) -> list[Ball]:
            pairs = zip(compute(fit, batch), batch, strict=True)
            return [to_ball(value, self.digits, scale(fit, x)) for value, x in pairs]

        batches = (points[start : start + _BATCH] for start in range(0, len(points), _BATCH))
        found = [ball for batch in batches for ball in self._refined(partial(rounded, batch))]
        return found[0] if single else found

    def _in_row_order(self, balls: list[Ball]) -> list[Ball]:
        return balls if self._order is None else [balls[k] for k in self._order]

    def mean(self, at: Any) -> Any:
        return self._at(at, Fit.mean, lambda fit, _: fit.scale)

    __call__ = mean

    def std(self, at: Any) -> Any:
        """The standard deviation, without the nugget. With no nugget it is √variance·P."""
        return self._at(at, Fit.std, Fit.std_scale)

    def lebesgue(self, at: Any) -> Any:
        """Σ|u_k(x)|."""
        return self._at(at, Fit.lebesgue, lambda *_: fmpq(1))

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
            self._rounded(lambda fit: fit.coefficients, lambda fit: fit.scale / variance)
        )

    @cached_property
    def log_det(self) -> Ball:
        """log det(K + nugget)."""
        return self._rounded(lambda fit: [fit.system.log_det()], lambda _: fmpq(1))[0]

    @cached_property
    def log_likelihood(self) -> Ball:
        """The log density of the values under N(0, K + nugget)."""
        return self._rounded(lambda fit: [fit.log_likelihood()], lambda _: fmpq(1))[0]

    @cached_property
    def norm(self) -> Ball:
        """‖s_f‖ in the space of the scaled kernel."""
        return self._rounded(lambda fit: [fit.norm()], lambda fit: fit.scale)[0]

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


def _public(attributes: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in attributes.items() if not name.startswith("_")}
