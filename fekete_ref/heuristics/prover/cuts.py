"""Where to cut a side."""

from collections.abc import Collection, Iterator
from contextlib import suppress

from flint import fmpq

from fekete_ref import limits
from fekete_ref.certified.arithmetic.exact import exact_text
from fekete_ref.certified.arithmetic.reals import bounds, magnitude, simplest_between
from fekete_ref.certified.formulas.formula import Formula
from fekete_ref.certified.formulas.parser import parse
from fekete_ref.certified.prover.algebra.forms import Form
from fekete_ref.certified.prover.algebra.identities import form_of
from fekete_ref.certified.prover.boxes import MINUS_INFINITY, PLUS_INFINITY, Coordinate, Side
from fekete_ref.certified.prover.goal import INAPPLICABLE
from fekete_ref.certified.prover.statement import read_constant
from fekete_ref.errors import InputError

# Multiples of pi and e are tried as cuts up to this denominator.
_SIMPLE_DENOMINATOR = 6
# Towards an open end or infinity, the scale changes fourfold up to this, and then is squared.
_FAR = 10**4
_TRIGONOMETRIC = {"pi", "sin", "cos", "tan"}


def units_of(formula: Formula) -> list[str]:
    """Constants at whose simple multiples the two sides may touch."""
    kinds = {part.kind for part in formula.parts()}
    return ["pi"] * bool(kinds & _TRIGONOMETRIC) + ["e", "1/e"] * bool(kinds & {"e", "exp"})


def inner_point(side: Side, units: Collection[str] = ()) -> Coordinate:
    """A simple point inside. The two sides of a statement tend to touch at such points."""
    far = _far_point(side)
    if far is not None or side.integer:
        x = side.middle if far is None else far
        return Coordinate.rational(fmpq(x.floor()) if side.integer else x)
    low, high = side.low.above, side.high.below
    if side.open_low != side.open_high and 2 * side.width < 1:
        # An expansion needs a short reach, and the rest is cheap.
        step = (high - low) / 8
        low, high = (low, low + 2 * step) if side.open_low else (high - 2 * step, high)
    low, high = (3 * low + high) / 4, (low + 3 * high) / 4
    for unit in units if side.width < 1 else ():
        size = bounds(parse(unit, ()).at({}))[0]
        q = simplest_between(low / size, high / size)
        if q != 0 and q.q <= _SIMPLE_DENOMINATOR and abs(q) < _FAR:
            point = read_constant(_multiple(q, unit))
            if low < point.below and point.above < high:
                return point
    return Coordinate.rational(simplest_between(low, high))


def _multiple(q: fmpq, unit: str) -> str:
    if unit == "1/e":
        return f"{q.p}/e" if q.q == 1 else f"{q.p}/({q.q}*e)"
    top = {1: unit, -1: f"-{unit}"}.get(int(q.p), f"{q.p}*{unit}")
    return top if q.q == 1 else f"{top}/{q.q}"


def _far_point(side: Side) -> fmpq | None:
    """A cut for a side that spans many scales."""
    low, high = side.low.above, side.high.below
    if low < 0 < high and not side.bounded:
        return fmpq(0)
    if side.high is PLUS_INFINITY or side.low is MINUS_INFINITY:
        return _farther(low) if side.high is PLUS_INFINITY else -_farther(-high)
    if side.open_low != side.open_high and (high - low) * _FAR < 1:
        step = 1 / _farther(1 / (high - low))
        return low + step if side.open_low else high - step
    near, distant = sorted([abs(low), abs(high)])
    if low * high > 0 and distant > _FAR * near:
        power = fmpq(10) ** (3 * (magnitude(near) + magnitude(distant)) // 20)
        if near < power < distant:
            return power if low > 0 else -power
    return None


def _farther(x: fmpq) -> fmpq:
    if x < _FAR:
        return fmpq(max(1, 4 * int(x.floor())))
    return fmpq(10) ** min(2 * (len(str(x.floor())) - 1), limits.EXPONENT)


def zeros_of(gap: Formula, texts: Collection[str] = ()) -> Iterator[Coordinate]:
    """Constants at which a formula in one variable may vanish, some from the texts of its sides."""
    for text in (*texts, *_quadratic_roots(gap)):
        with suppress(InputError):
            yield read_constant(text)


def _quadratic_roots(gap: Formula) -> list[str]:
    with suppress(*INAPPLICABLE):
        form = form_of(gap)
        atoms = form.atoms()
        parts = (
            form.by_power_of(atoms[0]) if len(atoms) == 1 and atoms[0].kind == "variable" else {}
        )
        if parts and set(parts) <= {0, 1, 2}:
            c, b, a = (parts.get(k, Form()).rational() or fmpq(0) for k in range(3))
            if a == 0:
                return [exact_text(-c / b)]
            centre = -b / (2 * a)
            start, root = exact_text(centre) if centre else "", f"sqrt({centre**2 - c / a})"
            return [f"{start}+{root}".lstrip("+"), f"{start}-{root}"]
    return []
