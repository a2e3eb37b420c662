"""The one source of kernel matrices.

    block(kernel, rows, columns)[i, j] = rows[i]ˣ columns[j]ʸ K(x, y)

The two lists of functionals compute the entries. `hold` says how they are kept: it gets the
`Entries`, none of which is computed yet, and asks for all of them or for one part at a time.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar, cast, overload

from flint import arb_mat, fmpq

from fekete_ref.certified.arithmetic.reals import Real
from fekete_ref.certified.functionals.at_places import AtPlaces
from fekete_ref.certified.functionals.base import EntryRows, Functionals
from fekete_ref.certified.kernels.anisotropy import Transformed
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.kernels.combinations import leaves
from fekete_ref.certified.kernels.derived import ByParameters, TransformCheck
from fekete_ref.certified.kernels.places import Place
from fekete_ref.certified.kernels.wrapper import layers
from fekete_ref.errors import NoDerivative
from fekete_ref.progress import report

Held = TypeVar("Held")


@dataclass(frozen=True)
class Entries:
    """The entries of a block. If `rows` is `columns`, each pair is computed only once."""

    kernel: KernelFunction
    rows: Functionals
    columns: Functionals

    def whole(self, report_rows: bool = False) -> EntryRows:
        """All of them, row by row."""
        if self.rows is self.columns:
            lower = []
            for row in self.rows.lower_rows(self.kernel):
                lower.append(row)
                if report_rows:
                    report(len(lower), len(self.rows), "rows of the Gram matrix")
            return [row + [below[k] for below in lower[k + 1 :]] for k, row in enumerate(lower)]
        if self.rows.precedence >= self.columns.precedence:
            return self.rows.against(self.kernel, self.columns)
        # The kernel is symmetric.
        return list(map(list, zip(*self.columns.against(self.kernel, self.rows), strict=True)))

    def part(self, rows: range, columns: range) -> EntryRows:
        """Those in some rows and columns."""
        own_rows = self.rows.subset(rows)
        on_diagonal = self.rows is self.columns and rows == columns
        own_columns = own_rows if on_diagonal else self.columns.subset(columns)
        return Entries(self.kernel, own_rows, own_columns).whole()


def as_balls(entries: Entries) -> arb_mat:
    """Holds a block as one matrix of balls."""
    if not (len(entries.rows) and len(entries.columns)):
        return arb_mat(len(entries.rows), len(entries.columns))
    return arb_mat(entries.whole(report_rows=True))


def as_rationals(entries: Entries) -> list[list[fmpq]] | None:
    """Holds a block in exact rows, or gives None at the first row that is not exact."""
    found, columns = [], range(len(entries.columns))
    for k in range(len(entries.rows)):
        (row,) = entries.part(range(k, k + 1), columns)
        if not all(isinstance(entry, fmpq) for entry in row):
            return None
        found.append(cast(list[fmpq], row))
    return found


@overload
def block(kernel: KernelFunction, rows: Functionals, columns: Functionals) -> arb_mat: ...


@overload
def block(
    kernel: KernelFunction, rows: Functionals, columns: Functionals, hold: Callable[[Entries], Held]
) -> Held: ...


def block(
    kernel: KernelFunction,
    rows: Functionals,
    columns: Functionals,
    hold: Callable[[Entries], Any] = as_balls,
) -> Any:
    """The kernel between two lists of functionals. By default it is a matrix of balls."""
    return hold(Entries(kernel, rows, columns))


def kernel_at(kernel: KernelFunction, x: Place, ys: Sequence[Place]) -> list[Real]:
    """K(x, y) for each of `ys`: a block of one row, exact where it can be."""
    return block(kernel, AtPlaces([x]), AtPlaces(ys), Entries.whole)[0]


def parameter_matrix(kernel: KernelFunction, index: int, nodes: Functionals) -> arb_mat:
    """The derivative of the Gram matrix by one parameter."""
    return block(ByParameters(kernel, (index,)), nodes, nodes)


def require_parameter_slopes(kernel: KernelFunction, nodes: Functionals) -> None:
    """Raises NoDerivative at a kink, where `parameter_matrix` gives the mean of both sides."""
    for leaf in leaves(kernel):
        if any(isinstance(layer, Transformed) for layer in layers(leaf)) and not leaf.definite:
            try:
                block(TransformCheck(leaf), nodes, nodes)
            except NoDerivative as kink:
                raise NoDerivative(
                    f"the Gram matrix has no derivative by the transform, which makes distinct "
                    f"nodes meet: {kink}"
                ) from None
