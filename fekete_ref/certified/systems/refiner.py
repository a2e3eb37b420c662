"""Solving a model at ever more bits, until an answer can be rounded."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import TypeVar

from fekete_ref.certified.arithmetic.precision import (
    Imprecise,
    bits_for,
    current_bits,
    precision,
    refine,
)
from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.arithmetic.result import Ball
from fekete_ref.certified.arithmetic.rounding import nearest_double, to_ball
from fekete_ref.certified.kernels.pairs import Point
from fekete_ref.certified.suprema.taylor import NotSmooth
from fekete_ref.certified.systems.fit import Fit
from fekete_ref.certified.systems.model import Model
from fekete_ref.errors import InputError, UndecidedError
from fekete_ref.heuristics.fragile import FragileSearch
from fekete_ref.progress import counted

# Points are evaluated this many at a time, which makes matrix products fast, unless the kernel
# between them and the nodes would have more than this many entries.
_BATCH, _BATCH_ENTRIES = 256, 2_000_000

T = TypeVar("T")
AtPoints = Callable[[Fit, Sequence[Point]], Sequence[Real]]
Scale = Callable[[Fit, Point], Real | None]


@contextmanager
def _derivatives_of(model: Model, final: bool) -> Iterator[None]:
    """No precision gives a formula a derivative at a kink, so the `final` attempt says that."""
    try:
        yield
    except NotSmooth:
        if model.kernel.semidefinite or not final:
            raise
        raise InputError(
            f"the kernel {model.kernel} has no derivative that can be proved here: its formula has "
            "a kink, as abs and sqrt have at 0. A named kernel knows its own smoothness"
        ) from None


class Refiner:
    """It keeps the last fit, so that many questions share one factorisation."""

    def __init__(self, model: Model, digits: int) -> None:
        self.model, self.digits = model, digits
        self._known: tuple[int, Fit | None] = (0, None)
        self._search: FragileSearch | None = None

    def run(self, compute: Callable[[Fit], T]) -> T:
        """What `compute` gives for the first fit at which it does not raise Imprecise.

        It starts from the last fit that gave an answer, and the budget counts from the digits.
        """
        least, (known_bits, known_fit) = bits_for(self.digits), self._known

        def attempt() -> T:
            bits = current_bits()
            if bits < known_bits:
                raise Imprecise("an earlier question needed more")
            fit = known_fit
            if fit is None or bits > known_bits:
                fit = Fit(self.model)
            with precision(fit.bits), _derivatives_of(self.model, final=bits >= 4 * least):
                found = compute(fit)
            self._known = bits, fit
            return found

        return refine(attempt, least)

    def at(self, points: Sequence[Point], compute: AtPoints, scale: Scale) -> list[Ball]:
        """A quantity at each point, rounded. `scale` is as for `to_ball`."""

        def rounded(batch: Sequence[Point], fit: Fit) -> list[Ball]:
            pairs = zip(compute(fit, batch), batch, strict=True)
            return [to_ball(value, self.digits, scale(fit, x)) for value, x in pairs]

        size = max(1, min(_BATCH, _BATCH_ENTRIES // self.model.count))
        starts = counted(range(0, len(points), size), "blocks of points")
        batches = (points[start : start + size] for start in starts)
        return [ball for batch in batches for ball in self.run(partial(rounded, batch))]

    def fragility(self, points: Sequence[Point], means: Sequence[Ball]) -> str | None:
        """A sentence, if the last bits of the inputs are found to decide one of these means."""

        def search(fit: Fit) -> Point | None:
            if self._search is None or self._search.fit is not fit:
                self._search = FragileSearch(fit)
            with suppress(NotSmooth):
                return self._search.find(points, means)
            return None

        # Nobody asked, so a limit or a kink in the way is no reason to fail.
        with suppress(InputError, UndecidedError):
            if points and (x := self.run(search)) is not None:
                where = ", ".join(f"{nearest_double(t):.15g}" for t in x)
                return (
                    f"the last bits of the inputs decide the mean at {where}: "
                    "it is right for exactly these inputs, but a change as small as rounding to "
                    "binary64 can leave fewer than 3 of its digits"
                )
        return None
