"""The cases of the validation table, and their certified answers."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property
from typing import Any

import numpy
from numpy.typing import NDArray

from fekete_ref import limits
from fekete_ref.api.inputs import one_of
from fekete_ref.balls.exact import Number, whole_number
from fekete_ref.balls.result import Ball
from fekete_ref.errors import InputError
from fekete_ref.tabulation.store import load_tables

Array = NDArray[numpy.float64]

QUANTITIES = ("mean", "std", "lebesgue", "log_det")
GRADES = ("easy", "moderate", "hard", "severe", "hopeless")
# The condition numbers at which the first three grades end.
_CONDITIONS = (1e3, 1e8, 1e16)


@dataclass(frozen=True, eq=False, repr=False)
class Case:
    """Interpolate `values` (n) at `nodes` (n × d) with exp(−eps²r²), and evaluate at `at` (m × d).

    The arrays are copies, which a library may overwrite.
    """

    id: str
    eps: float
    _inputs: Mapping[str, Any]
    _answers: Mapping[str, Any]

    @property
    def nodes(self) -> Array:
        """A new n × d array with a row for each node."""
        return numpy.array(self._inputs["nodes"], dtype=float)

    @property
    def values(self) -> Array:
        """A new array of the n data, in the order of the nodes."""
        return numpy.array(self._inputs["data"], dtype=float)

    @property
    def at(self) -> Array:
        """A new m × d array with a row for each evaluation point."""
        return numpy.array(self._inputs["at"], dtype=float)

    @property
    def n(self) -> int:
        """The number of nodes."""
        return len(self._inputs["nodes"])

    @property
    def dimension(self) -> int:
        """d, the number of coordinates of a node: 1 or 2."""
        return len(self._inputs["nodes"][0])

    @property
    def condition(self) -> float:
        """The condition number of the Gram matrix, in the maximum norm."""
        return float(self._answers["condition"])

    @cached_property
    def grade(self) -> str:
        """easy, moderate, hard or severe by `condition`; hopeless if a value has no sure digit."""
        if any(10 * reference.unavoidable > 1 for reference in references(self, QUANTITIES)):
            return "hopeless"
        return GRADES[sum(self.condition >= limit for limit in _CONDITIONS)]

    def __repr__(self) -> str:
        return f"Case({self.id})"


@dataclass(frozen=True)
class Reference:
    """One value that a case asks for: `quantity` at row `index` of its evaluation points."""

    id: str
    case: Case
    quantity: str
    index: int
    answer: Ball
    sensitivity: Ball

    @property
    def series(self) -> str:
        """The id that cases which differ only in n share, such as `halton-eps3`."""
        return self.case.id.rpartition("-n")[0]

    @cached_property
    def unavoidable(self) -> Fraction:
        """The relative error that rounding the inputs, and then the answer, can cause."""
        size = max(map(abs, self.answer.bounds()))
        return self.sensitivity.bounds()[0] / size + Fraction(1, 2**53)


def references(case: Case, quantities: Collection[str]) -> Iterator[Reference]:
    """Each value of these quantities that the case asks for. Unknown names are ignored."""
    for name in (name for name in QUANTITIES if name in quantities):
        answer, sensitivity = case._answers[name], case._answers[f"{name}_sensitivity"]
        if isinstance(answer, Ball):
            yield Reference(f"{case.id}/{name}", case, name, 0, answer, sensitivity)
        else:
            for k, balls in enumerate(zip(answer, sensitivity, strict=True)):
                yield Reference(f"{case.id}/{name}/{k + 1}", case, name, k, *balls)


@cache
def _every_case() -> tuple[Case, ...]:
    records = load_tables(quantity="validation").values()
    # These ids are typed, and go through spreadsheets and pytest's -k: no commas, no equals signs.
    name = "{family}-eps{eps}-n{n}".format_map
    return tuple(Case(name(r.inputs), float(r.inputs["eps"]), r.inputs, r.values) for r in records)


def cases(
    *, max_n: Number | None = None, dimension: Number | None = None, grade: str | None = None
) -> list[Case]:
    """The cases with at most `max_n` nodes, in one `dimension`, and no harder than `grade`.

    >>> from fekete_ref import validate
    >>> validate.cases(max_n=3, dimension=2)
    [Case(halton-eps3-n3), Case(halton-eps0.5-n3)]
    """
    chosen = list(_every_case())
    if max_n is not None:
        most = whole_number(max_n, "max_n", 1, limits.NODES)
        chosen = [case for case in chosen if case.n <= most]
    if dimension is not None:
        wanted = whole_number(dimension, "dimension", 1, 2)
        chosen = [case for case in chosen if case.dimension == wanted]
    if grade is not None:
        hardest = GRADES.index(one_of(grade, GRADES, "grade"))
        chosen = [case for case in chosen if GRADES.index(case.grade) <= hardest]
    if not chosen:  # An empty selection would pass any test.
        raise InputError("no case is selected: the smallest ones have 3 nodes")
    return chosen
