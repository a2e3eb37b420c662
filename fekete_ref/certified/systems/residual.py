"""The route for many nodes with a nugget: n² ball operations, and n³ only for log det."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain
from typing import cast

from flint import arb, arb_mat, fmpq

from fekete_ref import limits
from fekete_ref.certified.arithmetic.linear import rows_of, stacked
from fekete_ref.certified.arithmetic.positive import Factored
from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits
from fekete_ref.certified.arithmetic.residual_matrix import ResidualMatrix
from fekete_ref.certified.functionals.base import Functionals
from fekete_ref.certified.functionals.block import Entries, block
from fekete_ref.certified.kernels.base import KernelFunction
from fekete_ref.certified.systems.dense import Dense
from fekete_ref.certified.systems.reduction import Reduction
from fekete_ref.certified.systems.tail import Tail
from fekete_ref.errors import worded

# The bytes for each entry of the matrix, beside half a ball: for solves, and with log det.
_FLOAT_BYTES, _LOG_DET_BYTES = 40, 96


def bytes_per_entry(bits: int, log_det: bool = False) -> int:
    """The memory that this route needs, over n²."""
    return limits.ball_bytes(bits) // 2 + (_LOG_DET_BYTES if log_det else _FLOAT_BYTES)


class Residual(Dense):
    """For a kernel that is semidefinite by theorem, and a nugget at every node.

    Then A ⪰ σ²I for the least nugget σ², and NᵀAN ⪰ σ²NᵀN ⪰ σ²I. `aim` is the bits that are
    wanted of log det.
    """

    def __init__(
        self,
        kernel: KernelFunction,
        nodes: Functionals,
        tail: Tail | None,
        nuggets: Sequence[fmpq],
        aim: int,
    ) -> None:
        super().__init__(kernel, nodes, tail, nuggets)
        self._aim = aim

    @cached_property
    def _factored(self) -> Factored:
        limits.require_nodes(len(self.nodes), bytes_per_entry(current_bits()), "the Gram matrix")
        kept = self.nodes.subset(self._kept).in_balls()
        try:
            return block(self.kernel, kept, kept, self._in_tiles)
        except Imprecise:
            return super()._factored

    @property
    def _kept(self) -> Sequence[int]:
        """The nodes that have a row of the matrix."""
        return self._reduction.others if self._reduction else range(len(self.nodes))

    def _in_tiles(self, entries: Entries) -> ResidualMatrix:
        """Holds the kernel's block in tiles, with the nuggets and the tail's reduction in each."""

        def tile(rows: range, columns: range) -> list[arb]:
            found = entries.part(rows, columns)
            if rows == columns:
                for k, row in zip(rows, found, strict=True):
                    row[k - rows.start] += self.nuggets[self._kept[k]]
            if self._reduction is None:
                return cast(list[arb], list(chain.from_iterable(found)))
            first, second = self._tail_terms
            return (
                arb_mat(found) - rows_of(first, rows) * rows_of(second, columns).transpose()
            ).entries()

        floor = min(self.nuggets, default=fmpq(0)) if self.kernel.semidefinite else fmpq(0)
        return ResidualMatrix(tile, len(self._kept), floor, self._aim)

    @cached_property
    def _tail_terms(self) -> tuple[arb_mat, arb_mat]:
        """Thin matrices F and G such that NᵀAN is the other nodes' own Gram matrix less FGᵀ."""
        reduction = cast(Reduction, self._reduction)
        columns = self._anchor_rows.transpose()
        both = (
            (reduction.at_others, reduction.reduced(columns)),
            (rows_of(columns, reduction.others), reduction.at_others),
        )
        first, second = (stacked(*(part.transpose() for part in pair)).transpose() for pair in both)
        return first, second

    @cached_property
    def _log_det(self) -> arb:
        limits.require_nodes(
            len(self.nodes),
            bytes_per_entry(current_bits(), log_det=True),
            "log det",
            advice=worded(
                python="; the mean and the std alone need less",
                command="; the mean and the std alone, with --no-likelihood, need less",
            ),
        )
        return super().log_det()

    def log_det(self) -> arb:
        return self._log_det
