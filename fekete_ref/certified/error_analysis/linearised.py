"""The likelihood and its gradient to first order in the system's entries: docs/yardstick.md.

P holds the tail's functions at the nodes, B is A⁻¹, α = By, and T maps values to tail weights.
"""

from dataclasses import dataclass
from functools import cached_property

from flint import arb, arb_mat, fmpq

from fekete_ref.certified.arithmetic.linear import identity, solve
from fekete_ref.certified.functionals.block import parameter_matrix
from fekete_ref.certified.systems.fit import Fit


@dataclass(frozen=True)
class Slopes:
    """The derivatives of one number by each entry of A, of P, and of the centred values."""

    by_gram: arb_mat
    by_tail: arb_mat
    by_values: arb_mat


class Linearised:
    """The slopes of one fit's likelihood, and of each entry of its gradient by the logarithms."""

    def __init__(self, fit: Fit) -> None:
        self.fit, self.system, self.size = fit, fit.system, len(fit.values)
        self.scaled_weights = fit.weights * (1 / arb(fit.spread))
        self._trend = fit.system.tail_weights(fit.data, fit.weights)

    @cached_property
    def _to_tail(self) -> arb_mat:
        """T."""
        return self.system.tail_weights(identity(self.size), self.system.inverse)

    @cached_property
    def likelihood(self) -> Slopes:
        """Of the log likelihood, which is the restricted one if there is a tail."""
        by_gram = (self.scaled_weights * self.fit.weights.transpose() - self.system.inverse) / 2
        by_tail = arb_mat(self.size, 0)
        if self.system.tail is not None:
            # log det QᵀAQ is the log of the bordered determinant, less log det PᵀP.
            rows = self.system.nodes.of(self.system.tail.functions).transpose()
            volume = solve(rows * rows.transpose(), rows) - self._to_tail
            by_tail = self.scaled_weights * self._trend.transpose() + volume.transpose()
        return Slopes(by_gram, by_tail, -self.scaled_weights)

    @cached_property
    def directions(self) -> list[arb_mat]:
        """p ∂A/∂p for each parameter of the kernel, and last for a factor of all nuggets."""
        kernel, nodes = self.system.kernel, self.system.nodes
        found = [
            parameter_matrix(kernel, k, nodes) * parameter.value
            for k, parameter in enumerate(kernel.parameters())
        ]
        if any(nugget > fmpq(0) for nugget in self.system.nuggets):
            found.append(arb_mat(self.size, self.size))
            for k, nugget in enumerate(self.system.nuggets):
                found[-1][k, k] = nugget
        return found

    def _along(self, direction: arb_mat) -> Slopes:
        inverse, weights = self.system.inverse, self.scaled_weights
        solved = inverse * direction
        response = solved * weights
        crossed = response * self.fit.weights.transpose()
        by_tail = arb_mat(self.size, 0)
        if self.system.tail is not None:
            trend = self._to_tail * (direction * self.fit.weights)
            by_tail = (
                solved * self._to_tail.transpose()
                - response * self._trend.transpose()
                - weights * trend.transpose()
            )
        return Slopes((solved * inverse - crossed - crossed.transpose()) / 2, by_tail, response)

    @cached_property
    def gradient(self) -> list[Slopes]:
        """Of the likelihood's derivative along each of `directions`, which is held fixed."""
        return [self._along(direction) for direction in self.directions]
