"""What a claim is made of. Its check only states relations; other files decide them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from fekete_ref.balls.reals import Real
from fekete_ref.verification.scope import Grid, Scope, fekete_points

# A SymPy expression.
Symbolic = Any


@dataclass(frozen=True)
class Step:
    """left = right, or left ≤ right, for every value that the symbols' assumptions allow."""

    label: str
    left: Symbolic
    relation: str
    right: Symbolic


@dataclass(frozen=True)
class Comparison:
    """left ≤ right, left < right or left = right. Only rationals can be found equal."""

    label: str
    left: Real
    relation: str
    right: Real


@dataclass(frozen=True)
class Hypothesis:
    """A condition that was decided exactly. Where it fails, nothing is compared."""

    label: str
    holds: bool


@dataclass(frozen=True)
class Derivation:
    """Steps for all parameters. They prove the statement, or its negation if `disproves`."""

    steps: Callable[[], Iterable[Step]]
    disproves: bool = False


@dataclass(frozen=True)
class Sweep:
    """Comparisons on a range. `compare` gets a NodeSet for each axis of each grid.

    A `witness` sweep only looks for a counterexample, so it can refute but never certify.
    A `fixed` one is about the paper's own parameters, and ignores the user's.
    """

    compare: Callable[..., Iterable[Comparison | Hypothesis]]
    grids: Callable[[Scope], Iterable[Grid]] = fekete_points
    witness: bool = False
    fixed: bool = False


@dataclass(frozen=True)
class Claim:
    """A statement and its check. Without a check it is only cited.

    `method` says how the check bears on the statement, and `given` what it takes on trust.
    `correction` is the true form of a refuted statement, which the claim `repair` checks.
    """

    id: str
    statement: str
    hypotheses: str
    recorded: str
    check: Derivation | Sweep | None
    method: str
    given: str = ""
    correction: str = ""
    repair: str = ""

    @property
    def takes_parameters(self) -> bool:
        """Whether the check runs at a user's own n, width and interval."""
        return isinstance(self.check, Sweep) and not self.check.fixed


def counterexample(compare: Callable[..., Iterable[Comparison | Hypothesis]], *at: Grid) -> Sweep:
    """A refutation at fixed parameters. Without any, it needs no node set."""
    return Sweep(compare, _Always(at or ((),)), witness=True, fixed=True)


def experiment(compare: Callable[..., Iterable[Comparison]], *at: Grid) -> Sweep:
    """A statement about the paper's own parameters."""
    return Sweep(compare, _Always(at), fixed=True)


@dataclass(frozen=True)
class _Always:
    """A constant function that, unlike a lambda, can be sent to a worker."""

    grids: tuple[Grid, ...]

    def __call__(self, _: Scope) -> Iterable[Grid]:
        return self.grids
