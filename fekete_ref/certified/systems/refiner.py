"""Solving a model at ever more bits, until an answer can be rounded."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Generic, TypeVar

from fekete_ref.certified.arithmetic.precision import (
    Imprecise,
    bits_for,
    current_bits,
    precision,
    refine,
)
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.suprema.taylor import NotSmooth
from fekete_ref.certified.systems.fit import Data, Fit
from fekete_ref.certified.systems.model import Model
from fekete_ref.certified.systems.posterior import Posterior
from fekete_ref.errors import NoDerivative
from fekete_ref.progress import counted

# Points are evaluated this many at a time, which makes matrix products fast, unless the kernel
# between them and the nodes would have more than this many entries.
_BATCH, _BATCH_ENTRIES = 256, 2_000_000

T = TypeVar("T")
Kept = TypeVar("Kept", bound=Posterior, covariant=True)


@contextmanager
def _derivatives_of(model: Model, final: bool) -> Iterator[None]:
    """No precision gives a formula a derivative at a kink, so the `final` attempt says that."""
    try:
        yield
    except NotSmooth:
        if model.kernel.semidefinite or not final:
            raise
        raise NoDerivative(
            f"the kernel {model.kernel} has no derivative that can be proved here: its formula has "
            "a kink, as abs and sqrt have at 0. A named kernel knows its own smoothness"
        ) from None


class Refiner(Generic[Kept]):
    """It keeps the last fit, so that many questions share one factorisation."""

    def __init__(self, model: Model, digits: int, solve: Callable[[Model], Kept]) -> None:
        model.require_solvable()
        self.model, self.digits, self._solve = model, digits, solve
        self._known: tuple[int, Kept | None] = (0, None)

    def run(self, compute: Callable[[Kept], T]) -> T:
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
                fit = self._solve(self.model)
            with precision(fit.bits), _derivatives_of(self.model, final=bits >= 4 * least):
                found = compute(fit)
            self._known = bits, fit
            return found

        return refine(attempt, least)

    def in_batches(
        self, at: Functionals, compute: Callable[[Kept, Functionals], list[T]]
    ) -> list[T]:
        """What `compute` gives for each functional. Each batch of them is `run` on its own."""
        size = max(1, min(_BATCH, _BATCH_ENTRIES // self.model.count))
        found: list[T] = []
        for start in counted(range(0, len(at), size), "blocks of points"):
            batch = at.subset(range(start, min(start + size, len(at))))
            found += self.run(lambda fit: compute(fit, batch))  # noqa: B023
        return found


class Fitting(Refiner[Fit]):
    """The refiner of a model with its data."""

    def __init__(self, model: Model, data: Data, digits: int) -> None:
        super().__init__(model, digits, partial(Fit, given=data))
        self.data = data
