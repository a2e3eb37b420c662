"""The parameters at which claims are checked: the default range, or a user's own."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, product
from typing import Any

from flint import fmpq

from fekete_ref import limits
from fekete_ref.api.arguments import inputs
from fekete_ref.certified.arithmetic.exact import Number, exact_text, whole_number
from fekete_ref.errors import InputError, input_name

LARGEST_N = 200
DEFAULT_N, FULL_N = 40, 50


@dataclass(frozen=True)
class Instance:
    """n nodes of a family on [a, b], for the kernel with ε² = gamma."""

    n: int
    gamma: fmpq
    a: fmpq = field(default_factory=lambda: fmpq(-1))
    b: fmpq = field(default_factory=lambda: fmpq(1))
    family: str = "fekete"

    @property
    def reach(self) -> fmpq:
        """c_Ω = sup|x|."""
        return max(abs(self.a), abs(self.b))

    @property
    def setting(self) -> str:
        """All but n, as text: `ε = 1, [-1, 1]`, and the family unless it is the Fekete points."""
        width = inputs.describe_width([self.gamma])
        kernel = f"ε = {width['eps']}" if "eps" in width else f"ε² = {width['gamma']}"
        family = "" if self.family == "fekete" else f", {self.family} nodes"
        return f"{kernel}, [{exact_text(self.a)}, {exact_text(self.b)}]{family}"

    def __str__(self) -> str:
        return f"n = {self.n}, {self.setting}"


# An instance for each axis.
Grid = tuple[Instance, ...]


def section_5(eps: int, counts: Iterable[int]) -> list[Grid]:
    """Fekete points on [−1, 1], as in the paper's experiments."""
    return [(Instance(n, fmpq(eps**2)),) for n in counts]


def _runs(counts: Iterable[int]) -> str:
    ordered = enumerate(sorted(counts))
    runs = [[n for _, n in run] for _, run in groupby(ordered, lambda pair: pair[1] - pair[0])]
    return ", ".join(f"{run[0]}..{run[-1]}" if run[1:] else str(run[0]) for run in runs)


def describe(grids: Iterable[Grid]) -> list[str]:
    """The grids in a few lines, with consecutive n joined."""
    counts: dict[str, set[int]] = {}
    mixed = []
    for grid in grids:
        if len(set(grid)) > 1:
            mixed.append(" × ".join(f"({instance})" for instance in grid))
        else:
            dimension = f", d = {len(grid)}" if grid[1:] else ""
            counts.setdefault(grid[0].setting + dimension, set()).add(grid[0].n)
    return [f"n = {_runs(found)}, {setting}" for setting, found in counts.items()] + mixed


@dataclass(frozen=True)
class Scope:
    """What a run covers. `problem` repeats the user's own parameters, if there are any."""

    instances: tuple[Instance, ...]
    tensors: tuple[Grid, ...] = ()
    full: bool = False
    problem: dict[str, Any] = field(default_factory=dict)

    @property
    def own(self) -> bool:
        """Whether the user gave the parameters, in place of the default range."""
        return bool(self.problem)


def fekete_points(scope: Scope) -> list[Grid]:
    """Each instance of the scope as a grid of one axis."""
    return [(instance,) for instance in scope.instances]


def sampled(scope: Scope, *families: str) -> list[Grid]:
    """Other families of nodes, which the default range takes at a few n only."""
    chosen = [c for c in scope.instances if scope.own or scope.full or c.n in (5, 10, 20)]
    return [(replace(instance, family=family),) for family, instance in product(families, chosen)]


def any_nodes(scope: Scope) -> list[Grid]:
    """For claims about all nodes: the Fekete points and two more families."""
    return fekete_points(scope) + sampled(scope, "chebyshev", "equispaced")


def tensor_grids(scope: Scope) -> list[Grid]:
    """The user's own tensor grid, or else each instance in d = 2 and 3, and the mixed grids."""
    if scope.own and scope.tensors:
        return list(scope.tensors)
    return [(instance,) * d for d in (2, 3) for instance in scope.instances] + list(scope.tensors)


def _counts(entry: Number) -> Sequence[int]:
    """One n, or those of a range such as "1..40"."""
    if isinstance(entry, str) and ".." in entry:
        first, last = (
            whole_number(end, input_name("n"), 1, LARGEST_N) for end in entry.split("..", 1)
        )
        if first > last:
            raise InputError(f"the range {first}..{last} is empty")
        return range(first, last + 1)
    return [whole_number(entry, input_name("n"), 1, LARGEST_N)]


def _default_scope(full: bool) -> Scope:
    quarter, one, four = fmpq(1, 4), fmpq(1), fmpq(4)
    counts = range(1, (FULL_N if full else DEFAULT_N) + 1)
    instances = [Instance(n, gamma) for gamma in (quarter, one, four) for n in counts]
    shifted = (quarter, one, four) if full else (one,)
    instances += [Instance(n, gamma, fmpq(0), fmpq(2)) for gamma in shifted for n in counts]
    first, second, third = Instance(6, one), Instance(16, four), Instance(12, one, fmpq(0), fmpq(2))
    return Scope(tuple(instances), ((first, second), (Instance(4, quarter), third, second)), full)


def scope_of(n: Any, width: tuple[Any, Any, Any], interval: Any, full: bool) -> Scope:
    """A list stands for the axes of a tensor grid, as everywhere. What is left out is swept."""
    has_width = any(value is not None for value in width)
    if n is None and interval is None and not has_width:
        return _default_scope(full)
    if isinstance(n, range):
        raise InputError('give a range of n as text, such as "1..40": a list is a tensor grid')
    gammas = inputs.gammas(*width) if has_width else [fmpq(1, 4), fmpq(1), fmpq(4)]
    if 0 in gammas:
        raise InputError("the paper's claims are about a kernel with eps > 0")
    ends = inputs.intervals((-1, 1) if interval is None else interval)
    entries = inputs.listed(f"1..{FULL_N if full else DEFAULT_N}" if n is None else n)
    if not 1 <= len(entries) <= limits.DIMENSION:
        raise InputError(f"{input_name('n')} must have between 1 and {limits.DIMENSION} entries")
    counts = [_counts(entry) for entry in entries]
    tensors: tuple[Grid, ...] = ()
    if len(counts) == 1:
        if len(ends) > 1 or (has_width and len(gammas) > 1):
            raise InputError("several widths or intervals make a tensor grid: give one n per axis")
        instances = [Instance(count, gamma, *ends[0]) for gamma in gammas for count in counts[0]]
    else:
        if not has_width or any(len(choices) > 1 for choices in counts):
            raise InputError("a tensor grid needs the kernel's width, and a single n per axis")
        widths = inputs.per_axis(gammas, len(counts), "the kernel's width")
        sides = inputs.per_axis(ends, len(counts), input_name("interval"))
        instances = [Instance(count, widths[k], *sides[k]) for k, (count,) in enumerate(counts)]
        tensors = (tuple(instances),)
    for instance in instances:
        inputs.require_width(instance.gamma, instance.a, instance.b)
    spelled = [f"{c[0]}..{c[-1]}" if len(c) > 1 else c[0] for c in counts]
    intervals = [[exact_text(a), exact_text(b)] for a, b in ends]
    problem = {
        "n": spelled if tensors else spelled[0],
        **inputs.describe_width(gammas),
        "interval": intervals if intervals[1:] else intervals[0],
    }
    return Scope(tuple(dict.fromkeys(instances)), tensors, full, problem)
