"""A textbook solver in doubles for operators and averages. It shares no code with the product.

A functional is a list of terms (factor, point, orders).
"""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

# The operators of the plane, with the terms (factor, orders) that each has at a point.
OPERATORS = {
    "1": lambda x: [(1, (0, 0))],
    "d1": lambda x: [(1, (1, 0))],
    "d2": lambda x: [(1, (0, 1))],
    "d1*d2": lambda x: [(1, (1, 1))],
    "laplacian": lambda x: [(1, (2, 0)), (1, (0, 2))],
    "1000*d1-3*d2": lambda x: [(1000, (1, 0)), (-3, (0, 1))],
    "laplacian+cos(x1)*d2-3": lambda x: [
        *OPERATORS["laplacian"](x),
        (math.cos(x[0]), (0, 1)),
        (-3, (0, 0)),
    ],
}
# Functions of the plane, by their partial derivatives.
FUNCTIONS = {
    "sin(x1)": lambda x, k: (
        (k[1] == 0) * [math.sin, math.cos][k[0] % 2](x[0]) * (-1) ** (k[0] // 2)
    ),
    "500*exp(x2)": lambda x, k: (k[0] == 0) * 500 * math.exp(x[1]),
}


def at(x, operator="1"):
    return [(factor, x, orders) for factor, orders in OPERATORS[operator](x)]


def average(points):
    return [(1 / len(points), x, (0, 0)) for x in points]


def applied(functional, function):
    return sum(factor * function(x, orders) for factor, x, orders in functional)


def _power(t, exponent, k):
    """The kth derivative of t^exponent. Where it is infinite, it only ever meets a factor 0."""
    return math.prod(exponent - j for j in range(k)) * t ** (exponent - k) if t else 0.0


@dataclass(frozen=True)
class Kernel:
    """`name` is gaussian, inverse_multiquadric, polyharmonic, or kriging: that is for values."""

    name: str
    number: float

    @property
    def text(self):
        if self.name == "kriging":
            return f"5*exponential(lengthscale={self.number!r}) + 0.5*delta()"
        return f"{self.name}({'k' if self.name == 'polyharmonic' else 'eps'}={self.number!r})"

    def profile(self, t, k):
        """The kth derivative by t = r²."""
        square = self.number**2
        if self.name == "gaussian":
            return (-square) ** k * math.exp(-square * t)
        if self.name == "inverse_multiquadric":
            return square**k * _power(1 + square * t, -0.5, k)
        if self.name == "polyharmonic":
            return (-1) ** math.ceil(self.number / 2) * _power(t, self.number / 2, k)
        return 5 * math.exp(-math.sqrt(t) / self.number) + 0.5 * (t == 0)

    def _derivative(self, offsets, orders):
        found, t = 0.0, sum(d * d for d in offsets)
        for paired in product(*(range(k // 2 + 1) for k in orders)):
            factor = math.prod(
                math.perm(k, 2 * j) / math.factorial(j) * (2 * d) ** (k - 2 * j)
                for d, k, j in zip(offsets, orders, paired, strict=True)
            )
            found += factor * self.profile(t, sum(orders) - sum(paired))
        return found

    def entry(self, first, second, sign=-1):
        """`sign` is what each derivative by the second point gives."""
        return sum(
            f * g * sign ** sum(b) * self._derivative(np.subtract(x, y), np.add(a, b).tolist())
            for (f, x, a), (g, y, b) in product(first, second)
        )


def monomials(degree, centre, scale):
    def monomial(powers):
        return lambda x, orders: math.prod(
            math.perm(p, k) * ((t - c) / scale) ** max(p - k, 0) / scale**k
            for p, k, t, c in zip(powers, orders, x, centre, strict=True)
        )

    return [monomial((total - k, k)) for total in range(degree + 1) for k in range(total + 1)]


@dataclass(frozen=True)
class Solver:
    """Pivoted LU on the bordered system. The fields from `jitter` on are faults."""

    kernel: Kernel
    nodes: list
    tail: list
    nugget: float = 0.0
    unsymmetric: bool = False
    jitter: float = 0.0
    sign: int = -1

    def _centres(self):
        return [at(node[0][1]) for node in self.nodes] if self.unsymmetric else self.nodes

    def _row(self, functional):
        entries = [self.kernel.entry(functional, c, self.sign) for c in self._centres()]
        return np.array([*entries, *(applied(functional, f) for f in self.tail)])

    def matrix(self):
        sides = [[applied(c, f) for c in self._centres()] + [0] * len(self.tail) for f in self.tail]
        matrix, nodes = np.array([*map(self._row, self.nodes), *sides]), range(len(self.nodes))
        matrix[nodes, nodes] += self.nugget + self.jitter * abs(matrix[np.ix_(nodes, nodes)]).max()
        return matrix

    def rule(self, target):
        """The weights, and then the multipliers."""
        return np.linalg.solve(self.matrix().T, self._row(target))

    def mean(self, target, values, prior=lambda x, orders: 0):
        rest = [y - applied(node, prior) for y, node in zip(values, self.nodes, strict=True)]
        weights = np.linalg.solve(self.matrix(), np.pad(rest, (0, len(self.tail))))
        return self._row(target) @ weights + applied(target, prior)

    def variance(self, target):
        return self.kernel.entry(target, target, self.sign) - self._row(target) @ self.rule(target)
