"""A user's inequality and its ranges, read from text."""

import keyword
import re
import unicodedata
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from flint import fmpq

from fekete_ref import limits
from fekete_ref.certified.arithmetic.exact import abbreviated
from fekete_ref.certified.arithmetic.precision import Imprecise, precision
from fekete_ref.certified.arithmetic.reals import bounds, magnitude
from fekete_ref.certified.formulas.formula import CONSTANTS, Formula
from fekete_ref.certified.formulas.indexed import INDEXED, in_general, indices
from fekete_ref.certified.formulas.parser import parse, parse_indexed
from fekete_ref.certified.formulas.partial import Undefined
from fekete_ref.certified.prover.algebra.identities import exact_value
from fekete_ref.certified.prover.boxes import (
    MINUS_INFINITY,
    PLUS_INFINITY,
    Coordinate,
    NamedBox,
    Side,
)
from fekete_ref.certified.prover.quantities.at_one_eps import QUANTITIES
from fekete_ref.errors import InputError

# Constants longer than this many bits raise the precision no further.
LONGEST_CONSTANT = 4_000

_COMPARISON = re.compile(r"(<=|>=|!=|==|<|>|=)")
_RANGE = re.compile(r"(\S+) in ?(.+)")
_LIKE_A_RANGE = 'a range must be like "x in [0, 1]", "x in (0, inf)" or "n in 1..40"'
_SIGNS = {"≤": "<=", "≥": ">=", "≠": "!=", "∞": "inf", "\N{MINUS SIGN}": "-"}
_INFINITIES = {"inf": PLUS_INFINITY, "+inf": PLUS_INFINITY, "-inf": MINUS_INFINITY}
# Any other function's name may be a variable's too, and is the function only before "(".
_RESERVED = "exp log sqrt abs sin cos tan sinh cosh tanh atan erf gamma factorial"
_UNRESOLVED = {*QUANTITIES, *INDEXED}
_LARGEST_END_BITS = 5 * limits.EXPONENT


@dataclass(frozen=True)
class Condition:
    """`gap` stands in the `relation` >, >=, = or != to 0. `sides` are the user's two texts."""

    gap: Formula
    relation: str
    left_is_larger: bool = True
    sides: tuple[str, ...] = ()


@dataclass(frozen=True)
class Statement:
    """The `claims` hold wherever in the box all of `given` do. `bits` is its longest constant."""

    claims: tuple[Condition, ...]
    box: NamedBox
    given: tuple[Condition, ...]
    bits: int


def require_texts(text: str, ranges: Sequence[str], given: Sequence[str]) -> None:
    """Refuse what is no string, or is past a limit. This takes no time to speak of."""
    if max(len(ranges), len(given)) > limits.DIMENSION:
        raise InputError(
            f"there are more ranges or hypotheses than the limit of {limits.DIMENSION}"
        )
    for one in ranges:
        _require_text(one, _LIKE_A_RANGE)
    for what, one in [("a statement", text), *(("a hypothesis", one) for one in given)]:
        _require_text(one, f'{what} must be a string such as "sin(x) <= x"')


def read_statement(text: str, ranges: Sequence[str], given: Sequence[str] = ()) -> Statement:
    """The statement that the user's texts spell, or InputError. They must pass `require_texts`."""
    box: dict[str, Side] = {}
    for name, side in map(_read_range, ranges):
        if name in box:
            raise InputError(f"{name} has more than one range")
        box[name] = side
    claims = _read_chain(text, box, ("<=", "<", ">=", ">"))
    relations = ("<=", "<", ">=", ">", "!=", "=")
    hypotheses = [link for one in given for link in _read_chain(one, box, relations)]
    ends = [end for side in box.values() for end in (side.low, side.high)]
    formulas = [condition.gap for condition in (*claims, *hypotheses)]
    formulas += [end.formula for end in ends if isinstance(end.below, fmpq)]
    return Statement(tuple(claims), box, tuple(hypotheses), max(map(_bits, formulas)))


def _read_chain(text: str, box: NamedBox, relations: Sequence[str]) -> list[Condition]:
    pieces = _COMPARISON.split(_plain(text))
    texts, signs = (
        [piece.strip() for piece in pieces[::2]],
        [s.replace("==", "=") for s in pieces[1::2]],
    )
    if not (0 < len(signs) <= limits.DIMENSION and all(texts) and set(signs) <= set(relations)):
        raise InputError(
            f"{abbreviated(text)} must be two expressions, or a chain of them, "
            f"with one of {', '.join(relations[:-1])} and {relations[-1]} between them"
        )
    sides = [parse_indexed(side, box, dict.fromkeys(QUANTITIES, 2)) for side in texts]
    for part in (part for side in sides for part in side.parts()):
        _require_whole_index(part, box)
    return [
        Condition(
            sides[k + 1] - sides[k] if "<" in sign else sides[k] - sides[k + 1],
            sign.replace("<", ">"),
            "<" not in sign,
            tuple(texts[k : k + 2]),
        )
        for k, sign in enumerate(signs)
    ]


def _require_text(text: str, expectation: str) -> None:
    if not isinstance(text, str):
        raise InputError(f"{expectation}, not {abbreviated(text)}")
    if len(text) > limits.EXPRESSION_LENGTH:
        raise InputError(f"{abbreviated(text)} is over {limits.EXPRESSION_LENGTH} characters long")


def _plain(text: str) -> str:
    return " ".join(text.translate(str.maketrans(_SIGNS)).split())


def _read_range(text: str) -> tuple[str, Side]:
    match = _RANGE.fullmatch(_plain(text))
    integer = match is not None and ".." in match[2]
    texts = [] if match is None else match[2].split("..") if integer else _ends_of(match[2])
    if match is None or len(texts) != 2 or not all(map(str.strip, texts)):
        raise InputError(f"{_LIKE_A_RANGE}, not {abbreviated(text)}")
    name = unicodedata.normalize("NFKC", match[1])  # As Python's parser does.
    taken = name in (*CONSTANTS, *_RESERVED.split(), *QUANTITIES) or keyword.iskeyword(name)
    if taken or not name.isidentifier():
        raise InputError(f"{abbreviated(name)} cannot be the name of a variable")
    low, high = (
        _INFINITIES.get(end.replace(" ", "")) or read_constant(end.strip()) for end in texts
    )
    infinite = low is MINUS_INFINITY, high is PLUS_INFINITY
    side = Side(
        low, high, integer, *(infinite if integer else (match[2][0] == "(", match[2][-1] == ")"))
    )
    empty = low is PLUS_INFINITY or high is MINUS_INFINITY or low.below > high.above
    if empty or (side.fixed and (side.open_low or side.open_high)):
        raise InputError(f"the range {abbreviated(text)} is empty")
    if infinite[0] > side.open_low or infinite[1] > side.open_high:
        raise InputError(f"an infinite end of {abbreviated(text)} must be open, as in [0, inf)")
    if integer and not all(is_open or side.has(end) for end, _, is_open in side.ends()):
        raise InputError(f"the ends of {abbreviated(text)} must be integers; reals go in [a, b]")
    if low != high and not low.above < high.below:
        raise InputError(f"the ends of {abbreviated(text)} cannot be told apart")
    return name, side


def _ends_of(interval: str) -> list[str]:
    """The texts on each side of the first comma that no parenthesis inside the brackets holds."""
    inner, depth = interval[1:-1], 0
    for k, character in enumerate(inner if interval[0] in "[(" and interval[-1] in ")]" else ""):
        depth += (character == "(") - (character == ")")
        if character == "," and depth == 0:
            return [inner[:k], inner[k + 1 :]]
    return []


def read_constant(text: str) -> Coordinate:
    """The constant that the text spells, or InputError."""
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
                return Coordinate.rational(exact)
            return Coordinate(text, formula, *bounds(value))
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
        elif not part.variables() and all(p.kind not in _UNRESOLVED for p in part.parts()):
            with precision(64), suppress(Imprecise, Undefined):
                lengths.append(abs(magnitude(part.at({}))))
    return min(max(lengths), LONGEST_CONSTANT)


def _require_whole_index(part: Formula, box: NamedBox) -> None:
    if part.kind in _UNRESOLVED and in_general(part) is part:
        for name in sorted({x for index in indices(part) for x in index.variables()} & set(box)):
            if not (box[name].integer or box[name].fixed):
                raise InputError(
                    f"an index of {part.kind} cannot range over the real interval of {name}: "
                    f'use integers, as in "{name} in 1..8"'
                )
