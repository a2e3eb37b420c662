"""Taylor coefficients on a line, from which suprema make their models."""

from collections.abc import Sequence
from dataclasses import dataclass

from flint import arb

from fekete_ref.certified.arithmetic.precision import current_length
from fekete_ref.certified.functionals.at_places import values_at
from fekete_ref.certified.functionals.base import EntryRows, Functionals, Functions
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.derivatives import taylor_terms
from fekete_ref.certified.kernels.pairs import Pairs
from fekete_ref.certified.kernels.places import Direction, Place
from fekete_ref.certified.kernels.scalars import Scalar


@dataclass(frozen=True)
class TaylorTerms(Functionals):
    """The Taylor coefficients at x, up to the current length of series."""

    x: arb
    degrees: Sequence[int] | None = None  # Those that are wanted, if not all are.
    precedence = 2

    @property
    def _wanted(self) -> Sequence[int]:
        return range(current_length()) if self.degrees is None else self.degrees

    @property
    def sites(self) -> Sequence[Place]:
        return [(self.x,)] * len(self._wanted)

    @property
    def step(self) -> Direction:
        """A value alone needs no series, and so exists at a kink too."""
        return (1,) if current_length() > 1 else ()

    def subset(self, positions: Sequence[int]) -> Functionals:
        return TaylorTerms(self.x, [self._wanted[k] for k in positions])

    def applied(self, functions: Functions) -> EntryRows:
        length = current_length()
        columns = [taylor_terms(f, length) for f in functions((self.x,), self.step)]
        return [[terms[degree] for terms in columns] for degree in self._wanted]

    def against(self, kernel: KernelFunction, others: Functionals) -> EntryRows:
        return self.applied(values_at(others, "a supremum").translates(kernel))

    def prior(self, kernel: KernelFunction) -> Scalar:
        """K(x + t, x + t)."""
        return kernel.row(Pairs((self.x,), [(self.x,)], self.step, self.step))[0]
