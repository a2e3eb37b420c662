"""A user's inequality and its ranges, read from text."""

import keyword
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from flint import fmpq

from fekete_ref import limits
from fekete_ref.balls.exact import abbreviated
from fekete_ref.balls.formula import CONSTANTS, Formula
from fekete_ref.balls.functions import FUNCTIONS, Undefined
from fekete_ref.balls.precision import Imprecise, precision
from fekete_ref.balls.reals import bounds, magnitude
from fekete_ref.errors import InputError
from fekete_ref.io.expression import parse
from fekete_ref.verification.prover.algebra import exact_value
from fekete_ref.verification.prover.boxes import Box, Constant, Side
from fekete_ref.verification.prover.quantities import QUANTITIES

# Constants longer than this many bits raise the precision no further.
LONGEST_CONSTANT = 4_000

_COMPARISON = re.compile(r"(<=|>=|<|>)")
_RANGE = re.compile(r"(\S+) in ?(?:\[([^,]+),([^,]+)\]|([^,]+?)\.\.([^,]+))")
_LARGEST_END_BITS = 5 * limits.EXPONENT


@dataclass(frozen=True)
class Statement:
    """`gap` > 0, or ≥ 0, on the box. `bits` is the length of its longest constant."""

    gap: Formula
    strict: bool
    left_is_larger: bool
    box: Box
    bits: int


def read_statement(text: str, ranges: Sequence[str]) -> Statement:
    if len(ranges) > limits.DIMENSION:
        raise InputError(f"there are more ranges than the limit of {limits.DIMENSION}")
    box: dict[str, Side] = {}
    for name, side in map(_read_range, ranges):
        if name in box:
            raise InputError(f"{name} has more than one range")
        box[name] = side
    plain = _plain(text, 'a statement must be a string such as "sin(x) <= x"')
    pieces = _COMPARISON.split(plain.replace("≤", "<=").replace("≥", ">="))
    if len(pieces) != 3 or "=" in pieces[0] + pieces[2] or not all(map(str.strip, pieces)):
        raise InputError(
            f"{abbreviated(text)} must be two expressions with one of <=, <, >= and > between them"
        )
    left, right = (parse(side, box, dict.fromkeys(QUANTITIES, 2)) for side in pieces[::2])
    left_is_larger = pieces[1].startswith(">")
    gap = Formula("-", (left, right) if left_is_larger else (right, left))
    _require_discrete_quantities(gap, box)
    ends = [end.formula for side in box.values() for end in (side.low, side.high)]
    return Statement(gap, len(pieces[1]) == 1, left_is_larger, box, max(map(_bits, [gap, *ends])))


def _plain(text: str, expectation: str) -> str:
    if not isinstance(text, str):
        raise InputError(f"{expectation}, not {abbreviated(text)}")
    if len(text) > limits.EXPRESSION_LENGTH:
        raise InputError(f"{abbreviated(text)} is over {limits.EXPRESSION_LENGTH} characters long")
    return " ".join(text.split())


def _read_range(text: str) -> tuple[str, Side]:
    expectation = 'a range must be like "x in [0, 1]", with both ends included, or "n in 1..40"'
    match = _RANGE.fullmatch(_plain(text, expectation))
    if match is None:
        raise InputError(f"{expectation}, not {abbreviated(text)}")
    name = unicodedata.normalize("NFKC", match[1])  # As Python's parser does.
    taken = name in CONSTANTS or name in FUNCTIONS or name in QUANTITIES or keyword.iskeyword(name)
    if taken or not name.isidentifier():
        raise InputError(f"{abbreviated(name)} cannot be the name of a variable")
    integer = match[2] is None
    low, high = (_read_end(end.strip()) for end in match.groups()[1:] if end is not None)
    if integer and not all(end.below == end.above and end.below.q == 1 for end in (low, high)):
        raise InputError(f"the ends of {abbreviated(text)} must be integers; reals go in [a, b]")
    if low.below > high.above:
        raise InputError(f"the range {abbreviated(text)} is empty")
    if low != high and not low.above < high.below:
        raise InputError(f"the ends of {abbreviated(text)} cannot be told apart")
    return name, Side(low, high, integer)


def _read_end(text: str) -> Constant:
    formula = parse(text, ())
    try:
        with precision(1024 + 2 * _bits(formula)):
            value = formula.at({}) if formula.number is None else formula.number
            # Nothing absurdly large or small may become a rational, the radius included.
            sizes = [value] if isinstance(value, fmpq) else [value.mid(), value.rad()]
            if any(abs(magnitude(size)) > _LARGEST_END_BITS for size in sizes):
                raise Imprecise
            exact = exact_value(formula)
            if exact is not None:
                return Constant.rational(exact)
            return Constant(text, formula, *bounds(value))
    except (Imprecise, Undefined):
        raise InputError(
            f"the end {abbreviated(text)} is undefined, or its exponent is past {limits.EXPONENT}"
        ) from None


def _bits(formula: Formula) -> int:
    """Steers the precision: a margin of 1e-300 needs 1,000 bits."""
    lengths = [0]
    for part in formula.parts():
        if part.number is not None:
            lengths.append(part.number.height_bits())
        elif not part.variables() and all(p.kind not in QUANTITIES for p in part.parts()):
            with precision(64), suppress(Imprecise, Undefined):
                lengths.append(abs(magnitude(part.at({}))))
    return min(max(lengths), LONGEST_CONSTANT)


def _require_discrete_quantities(gap: Formula, box: Box) -> None:
    for part in gap.parts():
        for name in sorted(part.variables()) if part.kind in QUANTITIES else ():
            if not (box[name].integer or box[name].fixed):
                raise InputError(
                    f"the arguments of {part.kind} cannot range over the real interval of {name}: "
                    f'use integers, as in {part.kind}(n, k/4) with "k in 1..8"'
                )
