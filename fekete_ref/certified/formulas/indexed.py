"""Functions with an index, such as a degree or the limits of a sum, written out as formulas."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from math import comb, factorial

from flint import fmpq, fmpq_poly, fmpz_poly

from fekete_ref import limits
from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.formulas.formula import Formula, call, joined, number
from fekete_ref.certified.formulas.functions import is_fractional
from fekete_ref.certified.formulas.partial import MaybeUndefined, Undefined
from fekete_ref.errors import InputError
from fekete_ref.progress import check_time

# The number of arguments that the user writes.
INDEXED = {
    "binomial": 2,
    "besselj": 2,
    "besseli": 2,
    "legendre": 2,
    "chebyshev": 2,
    "hermite": 2,
    "laguerre": 3,
    "sum": 4,
}
_ZERO, _ONE, _TWO = number(0), number(1), number(2)


class TooLong(Imprecise):
    """Written out, the formula would be past a limit."""


def indices(part: Formula) -> Sequence[Formula]:
    """The arguments that must be known before an indexed function can be written out."""
    if part.kind == "binomial":
        return part.arguments[1:]
    return part.arguments[: 2 if part.kind == "sum" else 1]


def written_out(part: Formula) -> Formula:
    """The function in plain operations if its indices are constants, and otherwise itself."""
    if part.kind not in INDEXED or not all(map(_is_plain_constant, indices(part))):
        return part
    wholes = [_whole(index) for index in indices(part)]
    n, last = wholes[0], wholes[-1]
    if n is None or last is None:
        if in_general(part) is part:
            raise InputError(f"the degree or the limits of {part.kind} must be whole numbers")
        # At a whole index the general formula is defined in fewer places than the function is.
        if not _is_proved_fractional(indices(part)[0]):
            raise InputError(f"the index of {part.kind} may be whole: write it as a plain number")
        return in_general(part)
    x = part.arguments[-1]
    match part.kind:
        case "sum":
            result = _sum(part.name, n, last, x)
        case "binomial":
            result = _binomial(part.arguments[0], n)
        case "besselj" | "besseli":
            sign = -1 if n < 0 and n % 2 and part.kind == "besselj" else 1
            result = number(sign) * in_general(call(part.kind, number(abs(n)), x))
        case _:
            result = _polynomial(_coefficients(part, n), x)
    _require_room(result.size)
    return result


def in_general(part: Formula) -> Formula:
    """A formula for any real index, if there is one. It agrees wherever it is defined."""
    match part.kind, part.arguments:
        case "binomial", (x, k):
            return call("factorial", x) / (call("factorial", k) * call("factorial", x - k))
        case "besselj" | "besseli", (order, x):
            square = (x / _TWO) ** _TWO
            series = call("bessel_series", order, square if part.kind == "besselj" else -square)
            return (x / _TWO) ** order * series
    return part


def _is_plain_constant(index: Formula) -> bool:
    return not index.variables() and all(part.kind not in INDEXED for part in index.parts())


def _whole(index: Formula) -> int | None:
    # A KeyError comes from a function that only the caller knows.
    with suppress(MaybeUndefined, Undefined, KeyError):
        value = index.at({})
        if isinstance(value, fmpq) and value.q == 1:
            return int(value.p)
    return None


def _is_proved_fractional(index: Formula) -> bool:
    with suppress(MaybeUndefined, Undefined, KeyError):
        return is_fractional(index.at({}))
    return False


def _require_room(size: int) -> None:
    if size > limits.EXPRESSION_SIZE:
        raise TooLong(f"written out, it has over {limits.EXPRESSION_SIZE} operations")


def _sum(name: str, first: int, last: int, term: Formula) -> Formula:
    _require_room((last - first + 1) * (term.size + 1))
    terms, size = [], 0
    for k in range(first, last + 1):
        check_time()
        terms.append(term.with_numbers({name: fmpq(k)}).rewritten(written_out))
        size += terms[-1].size
        _require_room(size)
    return joined("+", terms or [_ZERO])


def _binomial(x: Formula, k: int) -> Formula:
    """x(x − 1)…(x − k + 1)/k!, and 0 for k < 0."""
    n = _whole(x) if _is_plain_constant(x) else None
    if k <= 0 or (n is not None and 0 <= n < k):
        return number(int(k == 0)) + _ZERO * x  # It is defined only where x is.
    if n is not None and n >= k:
        exact = n <= limits.EXPONENT
        return number(comb(n, k)) if exact else in_general(call("binomial", x, number(k)))
    _require_room(k * (x.size + 3))
    return joined("*", [x - number(j) for j in range(k)]) / number(factorial(k))


def _coefficients(part: Formula, n: int) -> list[Formula]:
    if n < 0:
        raise InputError(f"the degree of {part.kind} must not be negative")
    if n > limits.DEGREE:
        raise TooLong(f"the limit for degrees is {limits.DEGREE}")
    if part.kind == "laguerre":
        a = part.arguments[1]
        if a.number is None:
            _require_room(n * n * (a.size + 5) // 2)
            tops = [_binomial(a + number(n), n - k) for k in range(n + 1)]
        else:
            values = [fmpq(1)]
            for j in range(1, n + 1):
                check_time()
                values.append(values[-1] * (a.number + n + 1 - j) / j)
            tops = [number(value) for value in reversed(values)]
        return [top * number(fmpq((-1) ** k, factorial(k))) for k, top in enumerate(tops)]
    families: dict[str, Callable[[int], fmpq_poly | fmpz_poly]] = {
        "legendre": fmpq_poly.legendre_p,
        "chebyshev": fmpz_poly.chebyshev_t,
        "hermite": _hermite,
    }
    return [number(fmpq(c)) for c in families[part.kind](n).coeffs()]


def _hermite(n: int) -> fmpz_poly:
    polynomial = fmpz_poly([1])
    for _ in range(n):
        polynomial = fmpz_poly([0, 2]) * polynomial - polynomial.derivative()
    return polynomial


def _polynomial(coefficients: Sequence[Formula], x: Formula) -> Formula:
    # x⁰ stays, so that the polynomial is defined only where x is.
    return joined("+", [c * x ** number(k) for k, c in enumerate(coefficients) if c != _ZERO])
