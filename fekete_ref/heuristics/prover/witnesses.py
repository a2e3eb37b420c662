"""Points that may be counterexamples, from a search in floating point."""

import math
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from operator import add, mul, neg, sub, truediv

from flint import arb, fmpq

from fekete_ref.certified.arithmetic.precision import precision
from fekete_ref.certified.arithmetic.reals import simplest_between
from fekete_ref.certified.formulas.formula import Formula, number
from fekete_ref.certified.prover.boxes import Coordinate, NamedBox, NamedPoint, Side, at_point
from fekete_ref.certified.prover.statement import Condition
from fekete_ref.heuristics.prover.cuts import inner_point, zeros_of
from fekete_ref.progress import check_time

NamedFloats = Mapping[str, float]

_PER_VARIABLE, _LEAST_POPULATION = 4, 16
_CROSSOVER = 0.9
_NOISE = 1e-13
_WIDEST = 30  # An unbounded side is searched up to sinh of this.
_FLOAT_BITS = 64
_NAMES = "exp log sqrt sin cos tan sinh cosh tanh asin acos atan asinh acosh atanh erf erfc gamma"
_OPERATIONS: dict[str, Callable[..., float]] = {
    **{name: getattr(math, name) for name in _NAMES.split()},
    "+": add,
    "-": sub,
    "*": mul,
    "/": truediv,
    "^": math.pow,
    "negate": neg,
    "abs": abs,
    "min": min,
    "max": max,
    "factorial": lambda x: math.gamma(x + 1),
}


def _in_floats(f: Formula) -> Callable[[NamedFloats], float]:
    if f.kind == "variable":
        return lambda point: point[f.name]
    if not f.variables():
        value = float(arb(f.at({})))
        return lambda point: value
    parts = [_in_floats(argument) for argument in f.arguments]
    first, last = parts[0], parts[-1]

    def by_balls(*values: float) -> float:
        with precision(_FLOAT_BITS):
            return float(arb(Formula(f.kind, tuple(number(arb(x).fmpq()) for x in values)).at({})))

    operation = _OPERATIONS.get(f.kind, by_balls)
    if len(parts) == 1:
        return lambda point: operation(first(point))
    return lambda point: operation(first(point), last(point))


def _coordinate(side: Side, u: float) -> float:
    """Maps [0, 1] onto most of the side."""
    low, high = float(arb(side.low.below)), float(arb(side.high.above))
    if side.bounded:
        x = low + u * (high - low)
    elif math.isinf(low) and math.isinf(high):
        x = math.sinh(_WIDEST * (2 * u - 1) ** 3)
    else:
        x = high - math.sinh(_WIDEST * u**3) if math.isinf(low) else low + math.sinh(_WIDEST * u**3)
    return round(x) if side.integer else x


def lowest_point(
    gap: Formula, box: NamedBox, given: Sequence[Condition], rounds: int
) -> dict[str, fmpq]:
    """Where the gap is most negative for the size of its two sides, by differential evolution.

    Returns no coordinates if it is negative nowhere.
    """
    names = sorted(gap.variables().union(*(condition.gap.variables() for condition in given)))
    left, right = map(_in_floats, gap.arguments if gap.kind == "-" else (gap, number(0)))
    conditions = [(_in_floats(c.gap), c.relation) for c in given if c.relation != "!="]

    def place(genes: Sequence[float]) -> NamedFloats:
        return {name: _coordinate(box[name], u) for name, u in zip(names, genes, strict=True)}

    def score(genes: Sequence[float]) -> tuple[float, float]:
        with suppress(ArithmeticError, ValueError):
            point = place(genes)
            values = [(g(point), relation) for g, relation in conditions]
            missed = sum(max(abs(g) - 1e-3 if sign == "=" else -g, 0) for g, sign in values)
            a, b = (0.0, 0.0) if missed else (left(point), right(point))
            # Sides of opposite signs would all have the ratio ±1.
            ratio = (a - b) / (abs(a) + abs(b)) if a * b > 0 else a - b + math.copysign(1, a - b)
            if not math.isnan(ratio + missed):
                return missed, math.inf if abs(a - b) < _NOISE else ratio
        return math.inf, math.inf

    rng = random.Random(rounds)
    population = [
        [rng.random() for _ in names] for _ in range(_LEAST_POPULATION + _PER_VARIABLE * len(names))
    ]
    scores = [score(genes) for genes in population]
    for _ in range(rounds):
        check_time()
        best = population[scores.index(min(scores))]
        for k, genes in enumerate(population):
            (p, q), weight = rng.sample(population, 2), rng.uniform(0.4, 1)
            trial = [
                min(max(u + weight * (v - u + s - t), 0), 1) if rng.random() < _CROSSOVER else u
                for u, v, s, t in zip(genes, best, p, q, strict=True)
            ]
            if (found := score(trial)) <= scores[k]:
                population[k], scores[k] = trial, found
    if min(scores) >= (0, 0):
        return {}
    return {name: arb(x).fmpq() for name, x in place(population[scores.index(min(scores))]).items()}


def near(box: NamedBox, target: Mapping[str, fmpq], bits: int) -> NamedPoint:
    """A simple point of the box, near the target in those coordinates that it has."""
    point = {}
    for name, side in box.items():
        if name not in target or side.fixed:
            point[name] = some_point(side)
            continue
        x = target[name]
        slack = min(abs(x), side.width) / 2**bits if side.bounded else abs(x) / 2**bits
        x = (
            fmpq((x + fmpq(1, 2)).floor())
            if side.integer
            else simplest_between(x - slack, x + slack)
        )
        point[name] = Coordinate.rational(x)
        if not side.has(point[name]):
            end, direction, is_open = side.ends()[int(not x <= side.low.above)]
            point[name] = (
                Coordinate.rational(end.below + direction * fmpq(1, 2**bits)) if is_open else end
            )
    return point


def some_point(side: Side) -> Coordinate:
    """The lower end, if that belongs to the side."""
    return inner_point(side) if side.open_low else side.low


def onto_equations(point: NamedPoint, given: Sequence[Condition]) -> Iterator[NamedPoint]:
    """The point, or else others that solve the first equation for one of its variables."""
    equations = [condition for condition in given if condition.relation == "="]
    if not equations:
        yield point
    for equation in equations[:1]:
        for name in sorted(equation.gap.variables()) or [""]:
            others = {other: x for other, x in point.items() if other != name}
            gap = at_point(equation.gap, others)
            plain = all(part.kind in ("number", "variable", *_OPERATIONS) for part in gap.parts())
            found = zeros_of(gap, equation.sides) if name and plain else ()
            for moved in [point, *({**point, name: x} for x in found)]:
                yield from onto_equations(moved, equations[1:3])
