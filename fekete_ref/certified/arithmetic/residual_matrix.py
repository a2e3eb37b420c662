"""Solves and log det from residuals, for a matrix A ⪰ floor·I: docs/mathematics.md, §12.

Binary64 suggests each correction. What it leaves over is enclosed in balls, and bounds the error.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, pairwise

import numpy as np
from flint import arb, arb_mat, fmpq, fmpz_mat

from fekete_ref.certified import guesses
from fekete_ref.certified.arithmetic.linear import Floats, column_norms
from fekete_ref.certified.arithmetic.precision import Imprecise, current_bits
from fekete_ref.certified.arithmetic.reals import magnitude, power_of_two, total, zero_plus_minus
from fekete_ref.progress import counted, report

# The entries of A in some rows and columns, row after row.
TileEntries = Callable[[range, range], list[arb]]
_Blocks = dict[tuple[int, int], fmpz_mat]

# These affect only speed. Blocks of about this size let products use symmetry and triangular shape.
_BLOCK = 250
_WORD = 58  # The bits of one correction to the factor: FLINT is fastest while they fit a word.
_LEAST_GAIN = 4  # A correction that gains fewer bits is the last one.


def _floats(entries: Sequence[arb], width: int) -> Floats:
    return np.fromiter(map(float, entries), float, len(entries)).reshape(-1, width)


def _exponent(floats: Floats) -> int:
    """About log₂ of the largest entry."""
    return int(np.frexp(np.abs(floats).max())[1])


class ResidualMatrix:
    """A symmetric matrix A. The caller has proved that A − floor·I is positive semidefinite.

    `log_det` aims at `bits` bits. Raises Imprecise if binary64 cannot factorise A.
    """

    def __init__(self, entries: TileEntries, size: int, floor: fmpq, bits: int) -> None:
        if not floor > 0:
            raise Imprecise("residuals need a positive lower bound for the eigenvalues")
        self.size, self._floor, self._bits = size, floor, bits
        count = -(-size // _BLOCK)
        self._parts = [
            range(*ends) for ends in pairwise(k * size // count for k in range(count + 1))
        ]
        self._pairs = [(i, j) for i in range(count) for j in range(i + 1)]
        self._blocks: dict[tuple[int, int], arb_mat] = {}

        def kept() -> Iterator[list[arb]]:
            for i, j in counted(self._pairs, "blocks of the Gram matrix"):
                found = entries(self._parts[i], self._parts[j])
                self._blocks[i, j] = arb_mat(len(self._parts[i]), len(self._parts[j]), found)
                yield found

        floats = self._assembled(kept())
        self._half_scale = _exponent(floats) // 2  # The finder sees A over the square of 2 to this.
        self._factor = guesses.Corrections(np.ldexp(floats, -2 * self._half_scale, out=floats))

    def _assembled(self, blocks: Iterable[Sequence[arb]]) -> Floats:
        """The symmetric matrix with these blocks up to the diagonal, in binary64."""
        matrix = np.empty((self.size, self.size))
        for (i, j), entries in zip(self._pairs, blocks, strict=True):
            rows, columns = (slice(self._parts[k].start, self._parts[k].stop) for k in (i, j))
            matrix[rows, columns] = _floats(entries, len(self._parts[j]))
            matrix[columns, rows] = matrix[rows, columns].T
        return matrix

    def _times(self, floats: Floats) -> arb_mat:
        """A·floats."""
        pieces = [arb_mat(floats[part.start : part.stop].tolist()) for part in self._parts]
        sums = [arb_mat(piece.nrows(), piece.ncols()) for piece in pieces]
        for (i, j), block in self._blocks.items():
            sums[i] += block * pieces[j]
            if i != j:
                sums[j] += (pieces[i].transpose() * block).transpose()
        return arb_mat(
            self.size, floats.shape[1], list(chain.from_iterable(part.entries() for part in sums))
        )

    def solve(self, right: arb_mat) -> arb_mat:
        """Encloses A⁻¹·right, by ‖A⁻¹b − v‖ ≤ ‖b − Av‖/floor for each column."""
        # Columns of very different sizes get one size, so that one exponent serves them all.
        units = [power_of_two(magnitude(size)) for size in column_norms(right)]
        residual = arb_mat([list(map(arb.__truediv__, row, units)) for row in right.tolist()])
        found, exponent = arb_mat(self.size, len(units)), 0
        for _ in counted(range(current_bits() // _LEAST_GAIN), "possible corrections"):
            scaled = (residual * power_of_two(-exponent)).entries()
            floats = _floats(scaled, len(units))
            noise = _floats(list(map(arb.rad, scaled)), len(units))
            if np.all(np.abs(floats).max(axis=0) <= 4 * noise.max(axis=0)) or (
                exponent and _exponent(floats) > -_LEAST_GAIN
            ):
                break
            step = self._factor.of_solution(floats)
            unit = power_of_two(exponent - 2 * self._half_scale)
            found += arb_mat(step.tolist()) * unit
            residual -= self._times(step) * unit
            exponent += min(_exponent(floats), -1)
        report(1, 1, "solves")
        errors = [zero_plus_minus(size / self._floor) for size in column_norms(residual)]
        rows = (found + arb_mat([errors] * self.size)).tolist()
        return arb_mat([list(map(arb.__mul__, row, units)) for row in rows])

    def inverse_form(self, right: arb_mat) -> tuple[arb_mat, arb_mat]:
        """Two matrices F and G with FᵀG = rightᵀ·A⁻¹·right."""
        return right, self.solve(right)

    def _integers(self, floats: Floats) -> _Blocks:
        """The blocks of a lower triangular matrix of integers near `floats`."""
        whole, blocks = np.rint(floats).astype(np.int64), {}
        for i, j in self._pairs:
            rows, columns = self._parts[i], self._parts[j]
            entries = whole[rows.start : rows.stop, columns.start : columns.stop].tolist()
            if i == j:
                entries = [row[: k + 1] + [0] * (len(row) - k - 1) for k, row in enumerate(entries)]
            blocks[i, j] = fmpz_mat(entries)
        return blocks

    def _defect(self, factor: _Blocks, shift: int, exponent: int) -> tuple[arb, Floats]:
        """For L = factor·2^shift, a bound for ‖A − LLᵀ‖_F, and A − LLᵀ over 2^exponent."""
        squares: list[arb] = []

        def blocks() -> Iterator[list[arb]]:
            for i, j in counted(self._pairs, "blocks of a check of log det"):
                first, *others = (factor[i, k] * factor[j, k].transpose() for k in range(j + 1))
                product = arb_mat(sum(others, first)) * power_of_two(2 * shift)
                entries = ((self._blocks[i, j] - product) * power_of_two(-exponent)).entries()
                squares.append(total(map(arb.__mul__, entries, entries)) * (1 if i == j else 2))
                yield entries

        floats = self._assembled(blocks())
        return total(squares).abs_upper().sqrt() * power_of_two(exponent), floats

    def log_det(self) -> arb:
        """Encloses log det A by that of LLᵀ, for a triangular L that is corrected until near."""
        step = self._factor.first_factor()
        shift = _exponent(step) - _WORD
        factor = self._integers(np.ldexp(step, -shift))
        shift, exponent = shift + self._half_scale, 2 * self._half_scale
        factor_step = self._factor.of_factor()
        enough = self._floor * power_of_two(-self._bits) * arb(self.size).sqrt()
        for attempt in reversed(range(current_bits() // _LEAST_GAIN)):
            size, defect = self._defect(factor, shift, exponent)
            if size < enough or _exponent(defect) > -_LEAST_GAIN or not attempt:
                break
            step = factor_step(exponent - 2 * self._half_scale, defect)
            to_factor = exponent - self._half_scale  # The step is in units of 2 to this.
            finer = min(shift, to_factor + _exponent(step) - _WORD)
            correction = self._integers(np.ldexp(step, to_factor - finer))
            factor = {
                key: block * 2 ** (shift - finer) + correction[key] for key, block in factor.items()
            }
            shift, exponent = finer, exponent + _exponent(defect)
        if not 2 * size < self._floor:
            raise Imprecise("a triangular factor is too far from the matrix")
        diagonal = (
            factor[i, i][k, k] for i, part in enumerate(self._parts) for k in range(len(part))
        )
        logs = total((abs(arb(entry)) * power_of_two(shift)).log() for entry in diagonal)
        return 2 * logs + zero_plus_minus(2 * arb(self.size).sqrt() * size / self._floor)
