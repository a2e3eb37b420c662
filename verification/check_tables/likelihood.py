"""The restricted log likelihood and its gradient, with their first-order changes: §7."""

from .arithmetic import Ball, ball, dot, largest, log, pi, total
from .matrices import Matrix, applied, invert, outer
from .system import SolvedSystem
from .yardsticks import Change, MeasuredValue, Yardsticks


class Likelihood:
    def __init__(self, system: SolvedSystem, yardsticks: Yardsticks) -> None:
        self._system = system
        self._yardsticks = yardsticks
        tail_columns = [system.whole[k][: system.n] for k in system.tail_rows]
        tail_gram = invert([applied(tail_columns, column) for column in tail_columns])  # Of TᵀT.
        # That of QᵀAQ, for an orthonormal basis Q of the vectors that annihilate the tail.
        self._log_det = system.log_det - tail_gram.log_det
        self._slopes = self._slopes_by_entries(tail_gram.inverse)

    def _slopes_by_entries(self, tail_gram_inverse: Matrix) -> Matrix:
        """W_L = ½(ααᵀ − M⁻¹), plus ½T(TᵀT)⁻¹ in both borders."""
        system = self._system
        alpha = system.weights
        rows = range(system.n + system.m)
        slopes = [[(alpha[j] * alpha[k] - system.inverse[j][k]) / 2 for k in rows] for j in rows]
        for j in system.node_rows:
            monomials = [system.whole[j][k] for k in system.tail_rows]
            border = applied(tail_gram_inverse, monomials)
            for k, entry in zip(system.tail_rows, border, strict=True):
                slopes[j][k] += entry / 2
                slopes[k][j] = slopes[j][k]
        return slopes

    def value(self) -> MeasuredValue:
        """−½(yᵀα + log det QᵀAQ + (n − m) log 2π), with W = W_L and c = α."""
        system = self._system
        yardsticks = self._yardsticks
        alpha = system.weights[: system.n]
        log_two_pi = log(pi() * 2)
        value = (dot(alpha, system.data) + self._log_det + log_two_pi * (system.n - system.m)) / -2
        sensitivity = yardsticks.sensitivity(Change(self._slopes, by_data=alpha))

        # This stands for the Σ|log pivot| that a solver adds up.
        largest_pivot = largest([ball(1), yardsticks.entry_sizes[0][0]])
        pivot_logs = abs(self._log_det) + log(largest_pivot) * (2 * system.n)
        summed = (pivot_logs + log_two_pi * system.n) / 2
        allowance = yardsticks.allowance(self._slopes, yardsticks.through_data(alpha) + summed)
        return MeasuredValue(value, sensitivity, allowance)

    def gradient(self) -> list[MeasuredValue]:
        """The derivative by the logarithm of each parameter."""
        return [self._derivative(number) for number in self._system.parameter_numbers]

    def _derivative(self, parameter_number: int) -> MeasuredValue:
        """Σ (W_L)_jk·D_jk. It has W = ½(M⁻¹DM⁻¹ − zαᵀ − αzᵀ) and c = z, for z = M⁻¹Dα."""
        system = self._system
        yardsticks = self._yardsticks
        rows = range(system.n + system.m)
        d = system.derivative(parameter_number)
        value = total(dot(self._slopes[j], d[j]) for j in rows)

        # D and M⁻¹ are symmetric, so their rows serve as their columns.
        inverse_d = [applied(d, row) for row in system.inverse]
        inverse_d_inverse = [applied(system.inverse, row) for row in inverse_d]
        z = applied(inverse_d, system.weights)
        z_alpha = outer(z, system.weights)
        slopes = [
            [(inverse_d_inverse[j][k] - z_alpha[j][k] - z_alpha[k][j]) / 2 for k in rows]
            for j in rows
        ]
        change = Change(slopes, z[: system.n], by_derivative={parameter_number: self._slopes})

        is_nugget = parameter_number == system.nugget_number
        summed = self._summed_for_nugget() if is_nugget else self._summed_along(d)
        allowance = yardsticks.allowance(slopes, yardsticks.through_data(change.by_data) + summed)
        return MeasuredValue(value, yardsticks.sensitivity(change), allowance)

    def _summed_along(self, d: Matrix) -> Ball:
        """½·max|D|·(‖α‖₁² + Σ|M⁻¹_jk|), over the nodes: the size of what a solver adds up."""
        system = self._system
        alpha_norm = total(abs(system.weights[j]) for j in system.node_rows)
        inverse_sum = Ball(0)
        for j in system.node_rows:
            inverse_sum += total(map(abs, system.inverse[j][: system.n]))
        largest_entry = largest([abs(entry) for row in d for entry in row])
        return largest_entry * (alpha_norm * alpha_norm + inverse_sum) / 2

    def _summed_for_nugget(self) -> Ball:
        """½·nugget·Σ(α_j² + |M⁻¹_jj|), since the nugget is only on the diagonal."""
        system = self._system
        diagonal = Ball(0)
        for j in system.node_rows:
            diagonal += system.weights[j] * system.weights[j] + abs(system.inverse[j][j])
        return diagonal * system.nugget.value / 2
