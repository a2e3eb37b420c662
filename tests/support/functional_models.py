"""Random models whose data and targets are functionals. It shares no product code."""

from dataclasses import dataclass, replace
from fractions import Fraction
from math import comb

import mpmath as mp

from support import random_models as models
from support.random_models import TEN, amount, plain

COEFFICIENTS = {
    "1": lambda x: 1,
    "-3/7": lambda x: mp.mpf(-3) / 7,
    "pi": lambda x: +mp.pi,
    "x1": lambda x: x[0],
    "2 + sin(x1)": lambda x: 2 + mp.sin(x[0]),
    "1/(1 + x1^2)": lambda x: 1 / (1 + x[0] ** 2),
}
# Trends and prior means. {} is the last axis.
FUNCTIONS = {
    "5/2": lambda x: mp.mpf(5) / 2,
    "x1^3 - x{}": lambda x: x[0] ** 3 - x[-1],
    "sin(x1 + 2*x{})": lambda x: mp.sin(x[0] + 2 * x[-1]),
    "exp(x{}/50)": lambda x: mp.exp(x[-1] / 50),
    "x1/(3 + x{}^2)": lambda x: x[0] / (3 + x[-1] ** 2),
}


@dataclass(frozen=True)
class Summand:
    """A factor times an operator at one point, or times the average over several.

    The operator is a tuple of pairs: a key of COEFFICIENTS, and the orders of a derivative.
    """

    factor: Fraction
    points: tuple
    operator: tuple

    @property
    def operator_text(self):
        return " + ".join(
            "*".join([f"({text})", *(f"d{axis}^{k}" for axis, k in enumerate(orders, 1) if k)])
            for text, orders in self.operator
        )

    def __repr__(self):
        if self.points[1:]:
            return f"'{self.factor}'*average({plain(self.points)})"
        return f"'{self.factor}'*at({plain(self.points[0])}, '{self.operator_text}')"


@dataclass(frozen=True)
class Measure:
    """A factor times a measure on a line.

    It is the "integral" from `start` over the length `size`, or the "expectation" with that mean
    and that sd.
    """

    factor: Fraction
    kind: str
    start: Fraction
    size: Fraction


def value_at(x):
    return (Summand(Fraction(1), (x,), (("1", (0,) * len(x)),)),)


@dataclass(frozen=True)
class FunctionalCase:
    """A model with two `targets`. A functional is a tuple of summands."""

    kernel: models.Kernel
    numbers: tuple
    rows: tuple
    values: tuple
    nuggets: tuple
    degree: int
    trends: tuple
    prior_mean: str | None
    targets: tuple
    normalize: bool = False
    indefinite: bool = False
    unsymmetric: bool = False

    @property
    def dimension(self):
        first = self.rows[0][0]
        return 1 if isinstance(first, Measure) else len(first.points[0])

    @property
    def model_options(self):
        return {
            "kernel": self.kernel.text,
            "variance": self.numbers[-1],
            "nugget": self.nuggets,
            "degree": self.degree,
            "trend": [text.format(self.dimension) for text in self.trends],
            "indefinite": self.indefinite,
            "unsymmetric": self.unsymmetric,
        }

    @property
    def options(self):
        prior = self.prior_mean and self.prior_mean.format(self.dimension)
        return self.model_options | {"prior_mean": prior, "normalize": self.normalize}

    def __repr__(self):
        shown = {"rows": self.rows, "values": self.values, **self.options, "at": self.targets}
        return ", ".join(f"{key}={plain(value)!r}" for key, value in shown.items())


def random_orders(rng, dimension, total):
    axes = [rng.randrange(dimension) for _ in range(total)]
    return tuple(map(axes.count, range(dimension)))


def random_operator(rng, dimension, most):
    if rng.random() < 0.5:
        return (("1", random_orders(rng, dimension, rng.randint(min(1, most), most))),)
    return tuple(
        (rng.choice(list(COEFFICIENTS)), random_orders(rng, dimension, rng.randint(0, most)))
        for _ in range(rng.randint(1, 2))
    )


def random_functional(rng, x, places, most, at_one_point=False):
    """A value or an operator of at most this order at x, an average, or a sum."""
    kind = rng.randrange(6 if at_one_point else 8)
    if kind < 2:
        return value_at(x)
    if kind == 6:
        return (replace(value_at(x)[0], points=(x, *rng.sample(places, 2))),)
    first = Summand(Fraction(1), (x,), random_operator(rng, len(x), most))
    if kind < 6:
        return (first,)
    others = random_functional(rng, rng.choice(places), places, most)
    return (first, *(replace(each, factor=-amount(rng)) for each in others))


def any_kernel(rng, dimension):
    """Less those with so slight a margin of smoothness that differences would not converge."""
    while True:
        leaves = [models.smooth_kernel, models.rough_kernel]
        leaves += [models.more_kernel, models.geometric_kernel] * (rng.random() < 0.4)
        kernel = models.random_kernel(rng, dimension, leaves, depth=1)
        if rng.random() < 0.05:
            kernel = models.fractional_kernel(rng)
        if "15001" not in kernel.text:
            return kernel


def functional_case(rng, kernel=None, places=None, most=4, noisy=False, **flags):
    """Rows share their points with each other and with targets, and some are too rough."""
    dimension = len(places[0]) if places else rng.choice([1, 1, 2, 2, 3])
    kernel = kernel or any_kernel(rng, dimension)
    least = -1 if flags.get("indefinite") else kernel.least_degree
    degree = max(least, rng.choice([-1, -1, 0, 1 if dimension < 3 else 0]))
    trends = rng.sample(list(FUNCTIONS)[degree >= 0 :], rng.choice([0, 0, 1, 1, 2]))
    tail = comb(degree + dimension, dimension) + len(trends)
    count = max(rng.randint(1, most), tail + rng.randint(1, 2))
    places = places or models.random_places(rng, count + 2, dimension)
    places = places * (1 + (count + 2) // len(places))

    is_kansa, are_values = flags.get("unsymmetric", False), rng.random() < 0.2
    order = min(2, kernel.smoothness * (1 + is_kansa) + (rng.random() < 0.1))
    rows = [value_at(x) for x in places[:count]]
    for k in range(0 if are_values else rng.choice([tail, tail, tail // 2]), count):
        x = rng.choice(places[: k + 1]) if rng.random() < 0.3 and not is_kansa else places[k]
        rows[k] = rows[k] if are_values else random_functional(rng, x, places, order, is_kansa)
    order = min(3, kernel.smoothness + (rng.random() < 0.2))
    targets = [
        random_functional(rng, x, places, order) for x in (places[count], rng.choice(places))
    ]
    if rng.random() < 0.2:
        targets[1] = rng.choice(rows) + rng.choice([(), rows[0]])

    variance = rng.choice([1, amount(rng), amount(rng) * TEN**-9])
    level = variance * amount(rng) * TEN ** -rng.choice([0, 1, 4, 12])
    signs = [-1, 1] if flags.get("indefinite") else [1]
    nuggets = rng.choice(
        [[level * rng.choice(signs)] * count, [level * amount(rng) ** 4 for _ in rows]]
        + ([] if noisy else [[0] * count] * 2 + [[level * rng.choice([0, *signs]) for _ in rows]])
    )
    return FunctionalCase(
        kernel,
        (*kernel.numbers, variance),
        tuple(rows),
        tuple(Fraction(k, 10) for k in rng.sample(range(1, 999), count)),
        tuple(nuggets),
        degree,
        tuple(trends),
        rng.choice([None, None, *FUNCTIONS]),
        tuple(targets),
        normalize=are_values and count > 1 and rng.random() < 0.7,
        **flags,
    )


def kinked_case(rng, **flags):
    """A rough kernel on a lattice so coarse that points meet, or lie at the edge of a support."""
    dimension = rng.choice([1, 2, 2])
    while (kernel := any_kernel(rng, dimension)).smoothness > 3:
        pass
    step = next((w for w in kernel.numbers if 0.2 < w < 4), Fraction(1)) / rng.choice([1, 2])
    lattice = {tuple(step * rng.randint(-4, 4) for _ in range(dimension)) for _ in range(20)}
    places = sorted(lattice)[:9]
    rng.shuffle(places)
    return functional_case(rng, kernel, places, **flags)


def spherical_case(rng):
    case = models.sphere_case(rng)
    found = functional_case(rng, case.kernel, [*case.nodes, *case.at])
    return replace(found, degree=min(found.degree, 0))


def line_kernel(rng):
    """A stationary one of a moderate width, so that a quadrature converges."""
    while True:
        kernel = models.random_kernel(rng, 1, depth=1)
        is_slow = any(word in kernel.text for word in ("dot", "nu=3/10", "7/3", "15001", "41/4"))
        if not is_slow and all(0.3 < t < 4 for t in kernel.numbers):
            return kernel


def measure_case(rng, **flags):
    """On a line, with an integral or an expectation in the last row and in the last target."""
    places = [(Fraction(k, 4),) for k in rng.sample(range(-6, 7), 10)]
    case = functional_case(rng, line_kernel(rng), places, most=3, **flags)

    def with_measure(functional):
        kind, size = rng.choice(["integral", "integral", "expectation"]), amount(rng) / 2
        measure = Measure(rng.choice([1, -amount(rng)]), kind, rng.choice(places)[0], size)
        return (measure, *rng.choice([(), functional]))

    rows = case.rows if case.normalize else (*case.rows[:-1], with_measure(case.rows[-1]))
    nuggets = tuple(
        t * TEN**11 if 0 < abs(t / case.numbers[-1]) < 1e-9 else t for t in case.nuggets
    )
    targets = case.targets[0], with_measure(case.targets[1])
    return replace(case, rows=rows, nuggets=nuggets, targets=targets)
