"""What the rules offer to each other, and to the cover."""

from typing import Protocol

from flint import fmpq

from fekete_ref.balls.formula import Formula
from fekete_ref.verification.prover.boxes import Box


class Prover(Protocol):
    """All the rules together. `minimisers` collects points worth trying as counterexamples."""

    minimisers: list[dict[str, fmpq]]

    def holds(self, f: Formula, box: Box, strict: bool = False) -> bool:
        """Whether f ≥ 0, or f > 0, is proved on a box on which f is defined."""
