"""What a claim is made of. Its check only states relations; other files decide them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.quantities.paper.formulas import formula
from fekete_ref.verification.scope import Grid, Scope, fekete_points

# A SymPy expression.
Symbolic = Any

# The headings under which claims are listed, in their order.
MAIN, REPAIRS, BEYOND = "Main results", "Repaired theorems", "Beyond the paper"
GROUPS = (MAIN, REPAIRS, BEYOND, *(f"Section {number}" for number in range(1, 6)))
# The kinds of slip: a statement that is false as printed, but affects no result.
MISPRINT, LOOSE = "misprint", "loose wording"


def _require_relation(relation: str) -> None:
    if relation not in ("=", "≤", "<"):
        raise ValueError(f"a relation is =, ≤ or <, not {relation!r}")


@dataclass(frozen=True)
class Step:
    """left = right, left ≤ right or left < right, for all values that the symbols allow.

    SymPy decides it, or else the project's prover if `by_prover`, which takes no equation.
    """

    label: str
    left: Symbolic
    relation: str
    right: Symbolic
    by_prover: bool = False

    def __post_init__(self) -> None:
        _require_relation(self.relation)


@dataclass(frozen=True)
class Comparison:
    """left ≤ right, left < right or left = right, between numbers as they were computed.

    Balls cannot be found equal. `tied` says that exact arithmetic has shown the sides equal by
    another route, and then the balls must bear that out.
    """

    label: str
    left: Real
    relation: str
    right: Real
    tied: bool = False

    def __post_init__(self) -> None:
        _require_relation(self.relation)


@dataclass(frozen=True)
class Hypothesis:
    """A condition of the statement, decided exactly. Where it fails, nothing is compared."""

    label: str
    holds: bool


@dataclass(frozen=True)
class Exemption:
    """Why a false statement has no counterexample here, although its hypotheses hold."""

    reason: str


Item = Comparison | Hypothesis | Exemption


@dataclass(frozen=True)
class Bound:
    """left ≤ right, wherever all of `needs` hold: what a claim hands to the claims that use it.

    The variables stand for numbers that are not negative. `measured.QUANTITIES` names those that a
    sweep can enclose.
    """

    left: Formula
    right: Formula
    needs: tuple[str, ...] = ()

    def renamed(self, **names: str) -> "Bound":
        """The same bound, applied to other quantities."""
        parts = {old: formula(new) for old, new in names.items()}
        return Bound(self.left.with_formulas(parts), self.right.with_formulas(parts), self.needs)

    def times(self, factor: str) -> "Bound":
        """The bound with its right side multiplied by a formula."""
        return replace(self, right=formula(factor) * self.right)


@dataclass(frozen=True)
class Derivation:
    """Steps for all parameters. They prove the statement, or its negation if `disproves`."""

    steps: Callable[..., Iterable[Step | Hypothesis]]
    disproves: bool = False


@dataclass(frozen=True)
class Sweep:
    """Comparisons on a range. `compare` gets a NodeSet for each axis of each grid.

    A `witness` sweep only looks for a counterexample, so it can refute but never certify.
    A `fixed` one is about the paper's own parameters, and ignores the user's.
    `method` describes one that measures the margins of a proved claim.
    """

    compare: Callable[..., Iterable[Item]]
    grids: Callable[[Scope], Iterable[Grid]] = fekete_points
    witness: bool = False
    fixed: bool = False
    method: str = ""


class Twin:
    """A false version of a claim, or a true version of a refuted one. It must lose the verdict.

    `changes` are keyword arguments for the functions of the check, or another `bound`.
    """

    def __init__(self, description: str, **changes: Any) -> None:
        self.description, self.changes = description, changes


@dataclass(frozen=True)
class Claim:
    """A statement and its check. Without a check it is only cited.

    `method` says how the check bears on the statement, and `given` which textbook facts it takes
    on trust. It stands only if the claims that it `uses` are proved. `margins` measures a proved
    claim on a range, and is the whole check at a user's own parameters. `correction` is the true
    form of a refuted statement, which the claim `repair` checks. `title` is the statement in a
    few words, and `slip` the kind of slip that it is, if any.

    A function of the check is passed those of these keywords that it names: `bound`, the claim's
    own; `used`, the bounds of the claims that it uses, by id; and the `changes` of a twin.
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
    uses: tuple[str, ...] = ()
    bound: Bound | None = None
    margins: Sweep | None = None
    twins: tuple[Twin, ...] = ()
    group: str = ""
    title: str = ""
    slip: str = ""
    changes: Mapping[str, Any] = field(default_factory=dict)

    @property
    def sweep(self) -> Sweep | None:
        """The comparisons on a range, be they the check or its margins."""
        return self.check if isinstance(self.check, Sweep) else self.margins

    @property
    def takes_parameters(self) -> bool:
        """Whether the check runs at a user's own n, width and interval."""
        return self.sweep is not None and not self.sweep.fixed

    def on(self, scope: Scope) -> "Claim":
        """What is asked of the claim: at a user's own parameters, its margins and no proof."""
        if self.margins is None or not (scope.own and self.takes_parameters):
            return self
        direct = replace(self, check=self.margins, method=self.margins.method, margins=None)
        return replace(direct, recorded="certified", given="", uses=())

    def changed(self, twin: Twin) -> "Claim":
        """The twin as a claim, with the same check."""
        return replace(self, changes=twin.changes, bound=twin.changes.get("bound", self.bound))


def counterexample(compare: Callable[..., Iterable[Item]], *at: Grid) -> Sweep:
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
