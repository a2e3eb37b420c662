"""Random models at the hard places, and their textbook answers. It shares no product code."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain, product
from math import comb

import mpmath as mp

from support import textbook
from support.oracle import number
from support.textbook import SaddlePoint, by_eps, by_length

TEN = Fraction(10)
SMOOTH = 9


@dataclass(frozen=True)
class Kernel:
    """`formula` takes x, y and `numbers`. `envelope` is the yardstick's: it takes spans first."""

    text: str
    formula: object
    numbers: tuple = ()
    least_degree: int = -1
    smoothness: int = SMOOTH
    envelope: object = None

    def size(self, spans, x, y, *numbers):
        return (
            self.envelope(spans, x, y, *numbers) if self.envelope else self.formula(x, y, *numbers)
        )


def combined(text, operation, first, second):
    cut = len(first.numbers)
    return Kernel(
        text.format(first.text, second.text),
        lambda x, y, *p: operation(first.formula(x, y, *p[:cut]), second.formula(x, y, *p[cut:])),
        first.numbers + second.numbers,
        max(first.least_degree, second.least_degree),
        min(first.smoothness, second.smoothness),
        lambda s, x, y, *p: operation(
            first.size(s, x, y, *p[:cut]), second.size(s, x, y, *p[cut:])
        ),
    )


def amount(rng):
    return Fraction(rng.randint(10, 99), rng.choice([30, 32, 50, 70]))


def widths(rng, dimension):
    """Many are multiples of the lattice of the nodes, which then meet supports and periods."""
    stretch = TEN ** rng.choice([0] * 8 + [-1, 2, 5, -4])
    return tuple(
        rng.choice([amount(rng) * stretch, Fraction(rng.choice([2, 4, 5, 8]), 4)])
        for _ in range(rng.choice([1, dimension]))
    )


def spelled(numbers):
    return f"[{', '.join(map(str, numbers))}]" if numbers[1:] else str(numbers[0])


def half_integer_matern(nu):
    """By the recurrence of t^ν·K_ν, which is far faster than mpmath's K_ν."""

    def profile(s):
        t = mp.sqrt(2 * number(nu)) * s
        low, high = 1, 1 + t
        for k in range(1, int(nu) + 1):
            low, high = high, high + t * t * low / (4 * k * k - 1)
        return low * mp.exp(-t)

    return profile


def smooth_kernel(rng, dimension):
    w, a = widths(rng, dimension), amount(rng)
    text = spelled(w)
    match rng.randrange(8):
        case 0:
            return Kernel(f"gaussian(eps={text})", by_eps(lambda s: mp.exp(-s * s)), w)
        case 1:
            return Kernel(
                f"gaussian(lengthscale={text})", by_length(lambda s: mp.exp(-s * s / 2)), w
            )
        case 2:
            by_roots = by_eps(lambda s: mp.exp(-s * s))
            return Kernel(
                f"gaussian(gamma={text})", lambda x, y, *g: by_roots(x, y, *map(mp.sqrt, g)), w
            )
        case 3:
            return Kernel(
                f"rational_quadratic(alpha={a}, lengthscale={text})",
                lambda x, y, a, *w: (1 + textbook.scaled(x, y, w) ** 2 / (2 * a)) ** -a,
                (a, *w),
            )
        case 4:
            return Kernel(
                f"periodic(period={w[0]}, lengthscale={a})",
                textbook.periodic,
                (w[0], a),
                envelope=lambda spans, x, y, period, length: 1 + 4 * sum(spans) / (period * length),
            )
        case 5:
            offset = rng.choice([a, a, 0])
            return Kernel(f"dot(offset={offset})", lambda x, y, c: c + mp.fdot(x, y), (offset,))
        case 6:
            return Kernel(f"inverse_quadratic(eps={text})", by_eps(lambda s: 1 / (1 + s * s)), w)
    return Kernel(f"inverse_multiquadric(eps={text})", by_eps(lambda s: 1 / mp.hypot(1, s)), w)


def rough_kernel(rng, dimension):
    w, kind = widths(rng, dimension), rng.random()
    if kind < 0.45:
        nu = Fraction(rng.choice([1, 3, 5, 7, 43]), 2)
        profile = half_integer_matern(nu)
        if kind < 0.05:
            nu = Fraction(rng.choice(["0.3", "7/3", "1.5001", "10.25"]))
            profile = lambda s: textbook.matern(number(nu), s)  # noqa: E731
        text = f"matern(nu={nu}, lengthscale={spelled(w)})"
        return Kernel(text, by_length(profile), w, smoothness=int(nu))
    name = rng.choice([name for name in textbook.KERNELS if "radius" in name])
    formula, _, _, smoothness = textbook.KERNELS[name]
    return Kernel(f"{name.partition('radius')[0]}radius={spelled(w)})", formula, w, -1, smoothness)


def kernel_with_tail(rng, dimension):
    if rng.random() < 0.3:
        w = widths(rng, dimension)
        return Kernel(f"multiquadric(eps={spelled(w)})", by_eps(lambda s: -mp.hypot(1, s)), w, 0)
    name = f"polyharmonic(k={rng.randint(1, 5 if dimension < 3 else 3)})"
    formula, _, degree, smoothness = textbook.KERNELS[name]
    return Kernel(name, formula, (), degree, smoothness)


def random_kernel(rng, dimension, leaves=(smooth_kernel, rough_kernel), tails=True, depth=2):
    kind, size = rng.randrange(10 if depth else 1), amount(rng)
    constant = Kernel(str(size), lambda x, y, c: c, (size,))
    if kind < 5:
        leaf = kernel_with_tail if tails and rng.random() < 0.2 else rng.choice(leaves)
        return leaf(rng, dimension)
    first = random_kernel(rng, dimension, leaves, tails and kind < 8, depth - 1)
    second = random_kernel(rng, dimension, leaves, tails and kind < 8, 0)
    if kind == 9:
        k = rng.choice([2, 3])
        return combined(f"({{}})^{k}", lambda a, _: a**k, first, Kernel("", lambda x, y: 0))
    if kind < 7:
        return combined("{} + {}", mp.fadd, first, rng.choice([second, second, constant]))
    return combined("({})*({})", mp.fmul, constant if kind == 7 else second, first)


def more_kernel(rng, dimension):
    """One that is of rank 2, jumps, or has a fractional power."""
    w = widths(rng, dimension)
    match rng.randrange(4):
        case 0:
            decay = by_length(lambda s: mp.exp(-s))
            return Kernel(f"exponential(lengthscale={spelled(w)})", decay, w, smoothness=0)
        case 1:
            alpha = Fraction(rng.choice(["0.3", "1", "1.5", "1.99"]))
            text = f"stable(alpha={alpha}, lengthscale={spelled(w)})"
            return Kernel(text, textbook.stable, (alpha, *w), smoothness=0)
        case 2:
            return Kernel("delta()", textbook.delta, smoothness=0)
    wave = Kernel(f"cosine(period={spelled(w)})", textbook.cosine, w)
    return combined("{}*({})", mp.fmul, wave, rough_kernel(rng, dimension))


def with_keyword(kernel, keyword, formula, numbers=()):
    text = f"{kernel.text[:-1]}, {keyword})".replace("(, ", "(")
    return replace(kernel, text=text, formula=formula, numbers=(*kernel.numbers, *numbers))


def stationary_kernel(rng, dimension, least_widths=1):
    """One named kernel of the difference, with widths, that needs no tail."""
    while True:
        kernel = rng.choice([smooth_kernel, rough_kernel, more_kernel])(rng, dimension)
        is_plain = not any(word in kernel.text for word in ("dot", "delta", "*"))
        if is_plain and (least_widths == 1 or "[" in kernel.text):
            return kernel


def geometric_kernel(rng, dimension):
    """One with an angle or a transform, which may be singular, or on some of the axes."""
    axes = rng.sample(range(1, dimension + 1), rng.randint(1, dimension))
    kind = rng.randrange(4)
    if kind == 0 and len(axes) == 2:
        inner, angle = stationary_kernel(rng, 2, 2), Fraction(rng.choice([30, 90, -45, 1234]))
        kernel = with_keyword(inner, f"angle={angle}", textbook.rotated(inner.formula), [angle])
    elif kind < 2:
        inner = stationary_kernel(rng, count := rng.randint(1, 3))
        rows = [[rng.choice([1, 2, -1, 3]) for _ in axes] for _ in range(count)]
        formula, entries = textbook.transformed(inner.formula, count), chain(*rows)
        kernel = with_keyword(inner, f"transform={rows}", formula, map(Fraction, entries))
    elif rng.random() < 0.2:
        kernel = Kernel("delta()", textbook.delta, smoothness=0)
    else:
        kernel = rng.choice([smooth_kernel, rough_kernel])(rng, len(axes))
    return with_keyword(kernel, f"axes={axes}", textbook.on_axes(kernel.formula, axes))


def fractional_kernel(rng):
    k = Fraction(rng.choice(["0.3", "1.5", "1.99", "2.5", "3.5"]))
    formula = textbook.power_variogram(k)
    return Kernel(f"polyharmonic(k={k})", formula, (), int(k / 2), smoothness=int(k / 2))


def kriging_case(rng):
    """A model with the kernels and the keywords of kriging."""
    dimension = rng.choice([1, 2, 2, 3])
    leaves = (more_kernel, geometric_kernel, geometric_kernel)
    kernel = random_kernel(rng, dimension, leaves, depth=1)
    if rng.random() < 0.2 and kernel.least_degree < 0:
        kernel = combined("{} + {}", mp.fadd, kernel, fractional_kernel(rng))
    return random_case(rng, dimension=dimension, kernel=kernel)


def sphere_case(rng):
    """A model on the sphere. Its places include poles, antipodes, and two names of one point."""
    keyword, radius = rng.choice(["sphere", "chord"]), amount(rng)
    inner = stationary_kernel(rng, 1)
    while "periodic" in inner.text:
        inner = stationary_kernel(rng, 1)
    formula = textbook.on_sphere(inner.formula, keyword)
    kernel = with_keyword(inner, f"{keyword}={radius}", formula, [radius])
    case = random_case(rng, dimension=2, kernel=kernel)
    longitudes, latitudes = [-180, -100, 0, 10, 80, 180, 190, 370], [-90, -35, 0, 35, 60, 90]
    lattice = [tuple(map(Fraction, x)) for x in product(longitudes, latitudes)]
    *nodes, first, second = rng.sample(lattice, len(case.nodes) + 2)
    first = (first[0] + hair(rng), first[1]) if rng.random() < 0.3 else first
    return replace(case, nodes=tuple(nodes), at=(first, second), degree=min(case.degree, 0))


def hair(rng):
    return rng.choice([-1, 1]) * TEN ** -rng.choice([3, 8, 16, 25])


def random_places(rng, count, dimension):
    """Distinct points of a lattice, some moved by a hair, and some within a hair of another."""
    step, found = rng.choice([4, 4, 97]), []
    while len(found) < count:
        x = [Fraction(rng.randint(-step - count, step + count), step) for _ in range(dimension)]
        if found and rng.random() < 0.1:
            x = list(rng.choice(found))
        if tuple(x) in found or rng.random() < 0.1:
            x[rng.randrange(dimension)] += hair(rng)
        found += [] if tuple(x) in found else [tuple(x)]
    return found


@dataclass(frozen=True)
class Case:
    """A model, and two points `at`. `numbers` are the kernel's, and then the variance."""

    kernel: Kernel
    numbers: tuple
    nodes: tuple
    values: tuple
    nuggets: tuple
    degree: int
    normalize: bool
    at: tuple

    @property
    def options(self):
        return {
            "kernel": self.kernel.text,
            "variance": self.numbers[-1],
            "nugget": self.nuggets,
            "degree": self.degree,
            "normalize": self.normalize,
        }

    def __repr__(self):
        shown = {"nodes": self.nodes, "values": self.values, **self.options, "at": self.at}
        return ", ".join(f"{key}={plain(value)!r}" for key, value in shown.items())

    def scaled(self, field, positions, factor):
        """The case with some entries of a field multiplied. A node's position is (row, axis)."""

        def entry(value, position):
            if isinstance(value, tuple):
                return tuple(entry(t, (position, axis)) for axis, t in enumerate(value))
            return value * factor if position in positions else value

        return replace(self, **{field: tuple(entry(t, k) for k, t in enumerate(vars(self)[field]))})

    @property
    def nugget_inputs(self):
        """Nuggets that are all equal are one input."""
        rows = range(len(self.nodes))
        return [rows] if len(set(self.nuggets)) == 1 else [[k] for k in rows]

    @property
    def inputs(self):
        rows, axes = range(len(self.nodes)), range(len(self.at[0]))
        return [
            *(("numbers", [k]) for k in range(len(self.numbers))),
            *(("nuggets", positions) for positions in self.nugget_inputs),
            *(("values", [k]) for k in rows),
            *(("nodes", [position]) for position in product(rows, axes)),
        ]


def plain(value):
    if isinstance(value, tuple):
        return list(map(plain, value))
    return str(value) if isinstance(value, Fraction) else value


def random_case(rng, most=6, dimension=None, kernel=None, noisy=False):
    dimension = dimension or rng.choice([1, 1, 2, 2, 3])
    kernel = kernel or random_kernel(rng, dimension)
    degree = max(
        kernel.least_degree, rng.choice([-1, -1, -1, -1, 0, 1, 2 if dimension == 1 else 0])
    )
    least = max(1, comb(degree + dimension, dimension))
    n = max(rng.randint(1, most), least + rng.choice([0, 1, 2, 2]))
    offset = rng.choice([0, 0, 0, 0, 10**6, -(10**15)])
    *nodes, first, second = (
        tuple(t + offset for t in x) for x in random_places(rng, n + 2, dimension)
    )
    second = rng.choice([second, second, nodes[0], first, tuple(t + 30 for t in second)])
    variance = rng.choice([1, amount(rng), amount(rng) * TEN ** rng.choice([-20, 20])])
    level = variance * amount(rng) * TEN ** -rng.choice([0, 1, 2, 4, 8, 12, 14, 25])
    nuggets = rng.choice(
        [[level] * n, [level * amount(rng) ** 4 for _ in nodes]]
        + ([] if noisy else [[0] * n, [0] * n, [level * rng.randrange(2) for _ in nodes]])
    )
    if n > least and nuggets[-1] and rng.random() < 0.2:
        nodes[-1] = nodes[0]
    shift, size = rng.choice([(0, 1)] * 4 + [(10**12, 1), (0, TEN**-30), (3, 0)])
    values = [shift + size * Fraction(rng.randint(-99, 99), 10) for _ in nodes]
    fields = map(tuple, ([*kernel.numbers, variance], nodes, values, nuggets))
    return Case(kernel, *fields, degree, rng.random() < 0.25, (first, second))


def step_for(order):
    """A step for differences of this order that leaves most of the digits."""
    return TEN ** -(mp.mp.dps // (order + 2))


def place(x):
    return [number(t) for t in x]


class Answers:
    """The textbook's answers for a case, at mpmath's precision. Derivatives are differences."""

    def __init__(self, case, scaling=None):
        self.case, self.numbers, n = case, place(case.numbers), len(case.nodes)
        centre = Fraction(sum(case.values), n) if case.normalize else 0
        spread = sum((y - centre) ** 2 for y in case.values) / n if case.normalize else 1
        self.scaling = centre, spread = scaling or (centre, spread or 1)
        self.centre, self.spread = number(centre), number(spread)

    def kernel(self, x, y):
        return self.case.kernel.formula(x, y, *self.numbers[:-1])

    @cached_property
    def book(self):
        case = self.case
        values = [number(y - self.scaling[0]) / mp.sqrt(self.spread) for y in case.values]
        model = case.degree, self.numbers[-1], place(case.nuggets)
        return SaddlePoint(self.kernel, list(map(place, case.nodes)), values, *model)

    def _stencil(self, x, orders):
        h = step_for(2 * sum(orders))
        for ks in product(*(range(m + 1) for m in orders)):
            weight = mp.fprod((-1) ** k * comb(m, k) for m, k in zip(orders, ks, strict=True))
            moves = [h * (Fraction(m, 2) - k) for m, k in zip(orders, ks, strict=True)] or [
                0
            ] * len(x)
            yield weight / number(h) ** sum(orders), place(map(sum, zip(x, moves, strict=True)))

    def mean(self, x, orders=()):
        fitted = mp.fsum(w * self.book.mean(s) for w, s in self._stencil(x, orders))
        return fitted * mp.sqrt(self.spread) + (0 if orders else self.centre)

    def covariance(self, x, y, orders=()):
        pairs = product(self._stencil(x, orders), self._stencil(y, orders))
        return self.spread * mp.fsum(v * w * self.book.covariance(s, t) for (v, s), (w, t) in pairs)

    def std(self, x, orders=()):
        return mp.sqrt(abs(self.covariance(x, x, orders)))

    def left_out(self):
        """The means, the stds and the density, from one fit without each row."""
        case, means, stds, density = self.case, [], [], 0
        for k, x in enumerate(case.nodes):
            fields = ("nodes", "values", "nuggets")
            rest = {name: vars(case)[name][:k] + vars(case)[name][k + 1 :] for name in fields}
            if rest["nodes"]:
                others = Answers(replace(case, **rest), self.scaling)
                mean, std = others.mean(x), others.std(x)
            elif case.degree < 0:
                mean, std = self.centre, mp.sqrt(self.book.kernel(*[place(x)] * 2) * self.spread)
            else:
                raise ZeroDivisionError
            noisy = std**2 / self.spread + number(case.nuggets[k])
            miss = (number(case.values[k]) - mean) ** 2 / self.spread
            density -= (mp.log(2 * mp.pi * noisy) + miss / noisy) / 2
            means, stds = [*means, mean], [*stds, std]
        return [*means, *stds, density]

    def slope(self, quantity, field, positions):
        """The derivative of quantity(answers) by the logarithm of one input."""
        h = step_for(2)
        high, low = (Answers(self.case.scaled(field, positions, 1 + t)) for t in (h, -h))
        return (quantity(high) - quantity(low)) / number(2 * h)

    def likelihood_slope(self, field, positions):
        return self.slope(lambda moved: moved.book.log_likelihood(), field, positions)

    def sensitivity(self, quantity):
        return mp.fsum(abs(self.slope(quantity, *each)) for each in self.case.inputs) / 2**53
