"""The one expression parser: a whitelist over Python's `ast`. Nothing is ever executed."""

import ast
import re
import warnings
from collections.abc import Collection, Mapping
from difflib import get_close_matches

from flint import arb, fmpq

from fekete_ref import limits
from fekete_ref.certified.arithmetic.exact import abbreviated, parse_number
from fekete_ref.certified.arithmetic.precision import precision
from fekete_ref.certified.formulas.formula import CONSTANTS, Formula, joined
from fekete_ref.certified.formulas.functions import FUNCTIONS
from fekete_ref.certified.formulas.indexed import INDEXED, TooLong, in_general, written_out
from fekete_ref.certified.formulas.partial import MaybeUndefined, Undefined
from fekete_ref.errors import InputError

BY_KEYWORD, AS_TEXT = -1, -2

_OPERATORS = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
_GROWING = ("exp", "sinh", "cosh", "gamma", "factorial", "erfi")
_ARITIES = dict.fromkeys(FUNCTIONS, 1) | {"min": 2, "max": 2, "besselk": 2} | INDEXED
_LEVELS_OF_A_SUM = 8  # About how deep it is, once written out.
_LONGEST_NAME = 40
_LONG_CHAIN = 32  # A sum or a product of more terms becomes a balanced tree.
_NUMBER = re.compile(r"(?<![\w.])[0-9]+(\.[0-9]*)?([eE][+-]?[0-9]+)?")
_LONGEST_INTEGER = 640  # The digits that Python reads, however its limit is set.


def parse(text: str, variables: Collection[str], extra: Mapping[str, int] | None = None) -> Formula:
    """The formula that `text` spells. `extra` names further functions, with their arities.

    A function of the arity BY_KEYWORD is called as f(a=1, b=[2, 3]). Its arguments are formulas
    of the kind "keyword", each with its `name`, and with its numbers as arguments. A row of a
    matrix is of the kind "list". A function of the arity AS_TEXT has its argument's text as `name`.
    """
    formula = parse_indexed(text, variables, extra).rewritten(in_general)
    for part in formula.parts():
        if part.kind in INDEXED:
            raise InputError(f"the degree or the limits of {part.kind} must be constants")
    return formula


def parse_indexed(
    text: str, variables: Collection[str], extra: Mapping[str, int] | None = None
) -> Formula:
    """As `parse`, but a function whose index holds a variable is left for `written_out`."""
    if not isinstance(text, str):
        raise InputError(f'a formula must be a string such as "sin(3*x)", not {abbreviated(text)}')
    if len(text) > limits.EXPRESSION_LENGTH:
        raise InputError(f"the expression is over {limits.EXPRESSION_LENGTH} characters long")
    source = " ".join(text.replace("\N{MINUS SIGN}", "-").replace("^", "**").split())
    source = _NUMBER.sub(_readable, source)
    if "#" in source:
        raise InputError(f"{abbreviated(text)} is not arithmetic: it holds a '#'")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(source, mode="eval")
    except (RecursionError, MemoryError):
        raise _too_deep() from None
    except (SyntaxError, ValueError) as failure:
        if "too many nested" in str(failure):
            raise _too_deep() from None
        raise InputError(
            f"{abbreviated(text)} is not an arithmetic expression (write products as 2*x)"
        ) from None
    arities = _ARITIES | dict(extra or {})
    with precision(64):
        formula = _Reader(source, variables, arities).read(tree.body, 0)
    if formula.size > limits.EXPRESSION_SIZE:
        raise InputError(f"the expression has over {limits.EXPRESSION_SIZE} operations")
    return formula


def _readable(number: re.Match[str]) -> str:
    """Python may refuse a long integer, but takes the same digits with a point."""
    is_long_integer = number[0].isdigit() and len(number[0]) > _LONGEST_INTEGER
    return f"{number[0]}." if is_long_integer else number[0]


def _too_deep() -> InputError:
    return InputError(f"the expression is nested more than {limits.EXPRESSION_DEPTH} levels deep")


def _chain(node: ast.expr) -> list[tuple[str, ast.expr]]:
    """The operands of a + b − c + …, or of a·b·c·…, each with the operator before it."""
    product = isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult)
    links = []
    while isinstance(node, ast.BinOp) and isinstance(
        node.op, ast.Mult if product else ast.Add | ast.Sub
    ):
        links.append((_OPERATORS[type(node.op)], node.right))
        node = node.left
    return [("*" if product else "+", node), *reversed(links)]


class UnknownName(InputError):
    """A formula has a name that is no variable and no constant."""

    def __init__(self, name: str, known: str) -> None:
        super().__init__(name, known)
        self.fault = f"unknown name {abbreviated(name)}"

    def __str__(self) -> str:
        return f"{self.fault}: the names here are {self.args[1]}"


class _Reader:
    def __init__(self, source: str, variables: Collection[str], arities: Mapping[str, int]) -> None:
        self.source, self.variables, self.arities = source.encode(), [*variables], arities

    def spelling(self, node: ast.expr) -> str:
        """The user's text. It is one line, and the offsets count bytes."""
        return self.source[node.col_offset : node.end_col_offset].decode().replace("**", "^")

    def read(self, node: ast.expr, depth: int) -> Formula:
        """The formula of a node that lies `depth` levels down."""
        if depth > limits.EXPRESSION_DEPTH:
            raise _too_deep()
        match node:
            case ast.Constant(value=int() | float()) if not isinstance(node.value, bool):
                # The text, not Python's float: 0.1 is 1/10.
                return Formula("number", number=parse_number(self.spelling(node), "a constant"))
            case ast.Name(id=name):
                return self.named(name)
            case ast.UnaryOp(op=ast.UAdd()):
                return self.read(node.operand, depth + 1)
            case ast.UnaryOp(op=ast.USub()):
                kind, operands = "negate", [node.operand]
            case ast.BinOp() if len(links := _chain(node)) > _LONG_CHAIN:
                return self.balanced(links, node, depth + len(links).bit_length())
            case ast.BinOp() if type(node.op) in _OPERATORS:
                kind, operands = _OPERATORS[type(node.op)], [node.left, node.right]
            case ast.Call(func=ast.Name(id=kind)) if kind not in self.arities:
                by_keyword = [name for name, arity in self.arities.items() if arity < 0]
                similar = get_close_matches(kind[:_LONGEST_NAME], self.arities, cutoff=0)
                known = (
                    ", ".join(by_keyword) or f"{', '.join(similar)} or another of docs/functions.md"
                )
                raise InputError(f"unknown function {abbreviated(kind)}: use {known}")
            case ast.Call(func=ast.Name(id=kind)) if self.arities[kind] == BY_KEYWORD:
                if node.args:
                    raise InputError(f"{kind} takes its numbers by name, as keyword=number")
                return Formula(kind, tuple(self.keyword(word, depth + 1) for word in node.keywords))
            case ast.Call(func=ast.Name(id=kind)) if self.arities[kind] == AS_TEXT:
                if node.keywords or len(node.args) != 1:
                    raise InputError(f"{kind} takes one expression, and no keywords")
                return Formula(kind, name=self.spelling(node.args[0]))
            case ast.Call(func=ast.Name(id="sum"), keywords=[]):
                return self.folded(self.summed(node.args, depth + 1), node)
            case ast.Call(func=ast.Name(id="min" | "max" as kind), keywords=[], args=[_, _, *_]):
                deeper = depth + (len(node.args) - 1).bit_length()
                return self.folded(joined(kind, [self.read(x, deeper) for x in node.args]), node)
            case ast.Call(func=ast.Name(id=kind), keywords=[]):
                operands = node.args
                if len(operands) != self.arities[kind]:
                    raise InputError(f"{kind} takes {self.arities[kind]} argument(s)")
            case _:
                raise InputError(f"{abbreviated(self.spelling(node))} is not arithmetic")
        arguments = tuple(self.read(operand, depth + 1) for operand in operands)
        return self.folded(Formula(kind, arguments), node)

    def balanced(self, links: list[tuple[str, ast.expr]], node: ast.expr, depth: int) -> Formula:
        """A long sum or product."""
        terms = [(kind, self.read(operand, depth)) for kind, operand in links]
        if links[0][0] == "*":
            return self.folded(joined("*", [term for _, term in terms]), node)
        return self.folded(joined("+", [-x if kind == "-" else x for kind, x in terms]), node)

    def summed(self, operands: list[ast.expr], depth: int) -> Formula:
        """sum(k, from, to, term), in which only the term knows k."""
        if len(operands) != INDEXED["sum"] or not isinstance(operands[0], ast.Name):
            raise InputError("write a sum as sum(k, from, to, term)")
        name = operands[0].id
        if name in self.variables or name in CONSTANTS:
            raise InputError(f"the index {abbreviated(name)} of a sum needs a name of its own")
        ends = [self.read(operand, depth) for operand in operands[1:3]]
        self.variables.append(name)
        term = self.read(operands[3], depth + _LEVELS_OF_A_SUM)
        return Formula("sum", (*ends, term), name=self.variables.pop())

    def keyword(self, word: ast.keyword, depth: int) -> Formula:
        """One keyword of a call, with its numbers."""
        values = word.value.elts if isinstance(word.value, ast.List | ast.Tuple) else [word.value]
        entries = tuple(self.entry(value, depth) for value in values)
        return Formula("keyword", entries, name=word.arg or "**")

    def entry(self, node: ast.expr, depth: int) -> Formula:
        """A number of a keyword, or a row of them."""
        if isinstance(node, ast.List | ast.Tuple):
            return Formula("list", tuple(self.read(x, depth) for x in node.elts))
        return self.read(node, depth)

    def named(self, name: str) -> Formula:
        """A variable or a constant."""
        if name in self.variables:
            return Formula("variable", name=name)
        if name in CONSTANTS:
            return Formula(name)
        if self.arities.get(name) == BY_KEYWORD:
            raise InputError(f"{name} needs its numbers, as in {name}(keyword=number)")
        known = ", ".join([*self.variables, *CONSTANTS])
        raise UnknownName(name, known)

    def constant(self, formula: Formula) -> fmpq | arb | None:
        """The value, if the formula has one that needs nothing from the caller."""
        foreign = {*INDEXED, *(name for name in self.arities if name not in _ARITIES)}
        if formula.variables() or any(part.kind in foreign for part in formula.parts()):
            return None
        try:
            return formula.at({})
        except (MaybeUndefined, Undefined):
            return None  # Whoever evaluates the formula reports that.

    def folded(self, formula: Formula, node: ast.expr) -> Formula:
        """A number in place of a rational constant; a refusal for a constant of absurd size."""
        try:
            formula = written_out(formula)
        except TooLong as excess:
            raise InputError(f"{abbreviated(self.spelling(node))} is too large: {excess}") from None
        exponent = self.constant(formula.arguments[1]) if formula.kind == "^" else None
        too_large = exponent is not None and abs(arb(exponent)) > limits.EXPONENT
        value = None if too_large else self.constant(formula)
        if value is not None and abs(arb(value)) > arb(10) ** (10 * limits.EXPONENT):
            too_large = True
        # Far past that limit, flint's enclosure is too wide to show it.
        if value is not None and formula.kind in _GROWING:
            argument = self.constant(formula.arguments[0])
            if argument is not None:
                growth = (
                    abs(arb(argument))
                    if formula.kind in ("sinh", "cosh", "erfi")
                    else arb(argument)
                )
                too_large = too_large or bool(growth > 100 * limits.EXPONENT)
        if too_large:
            raise InputError(
                f"{abbreviated(self.spelling(node))} is too large: "
                f"the limit for exponents is {limits.EXPONENT}"
            )
        return Formula("number", number=value) if isinstance(value, fmpq) else formula
