"""Forms: polynomials with rational coefficients in atoms, such as x, pi, sin(x) and 1/(1 + x).

Equal terms cancel exactly in a form, which no ball can do. Every operation keeps one promise:
wherever its operands are defined, and a divisor is not zero, so is the result, with the right
value. Forms that differ may still be equal as functions.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

from flint import fmpq, fmpz

from fekete_ref.certified.arithmetic.powers import whole_power
from fekete_ref.certified.formulas.formula import Formula, joined, number
from fekete_ref.certified.formulas.partial import Undefined
from fekete_ref.progress import check_time

TERMS = 400
PRODUCTS = 5_000
COEFFICIENT_BITS = 100_000
ATOM_LENGTH = 5_000
ATOM_DEPTH = 16


class NoForm(ArithmeticError):
    """The form would be too large, or needs a function that formulas do not have."""


@dataclass(frozen=True, order=True)
class Atom:
    """`kind` is that of a formula, or "divisor" for a form that stands in a denominator."""

    text: str
    kind: str = field(compare=False)
    arguments: tuple["Form", ...] = field(compare=False)
    formula: Formula = field(compare=False)
    depth: int = field(compare=False, default=0)

    @staticmethod
    def of(kind: str, *arguments: "Form", like: Formula | None = None) -> "Atom":
        """A function of forms. A given function is `like` that formula."""
        text = (
            f"{like.name if like else kind}({', '.join(argument.text for argument in arguments)})"
        )
        depth = 1 + max((atom.depth for form in arguments for atom in form.atoms()), default=0)
        if len(text) > ATOM_LENGTH or depth > ATOM_DEPTH:
            raise NoForm
        formulas = tuple(argument.formula for argument in arguments)
        formula = formulas[0] if kind == "divisor" else Formula(kind, formulas)
        formula = replace(like, arguments=formulas) if like else formula
        return Atom(text, kind, arguments, formula, depth)


# Atoms in ascending order, each with an exponent that is not zero.
Monomial = tuple[tuple[Atom, int], ...]


class Form:
    """A sum of monomials, each with a rational coefficient that is not zero."""

    def __init__(self, terms: Iterable[tuple[Monomial, fmpq]] = ()) -> None:
        sums: dict[Monomial, fmpq] = {}
        for monomial, coefficient in terms:
            sums[monomial] = sums[monomial] + coefficient if monomial in sums else coefficient
        self.terms = {monomial: c for monomial, c in sorted(sums.items()) if c != 0}
        longest = max((c.height_bits() for c in self.terms.values()), default=0)
        if len(self.terms) > TERMS or longest > COEFFICIENT_BITS:
            raise NoForm

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Form) and self.terms == other.terms

    def __hash__(self) -> int:
        return hash(self.text)

    @staticmethod
    def constant(value: fmpq | int) -> "Form":
        """A rational number."""
        return Form([((), fmpq(value))])

    @staticmethod
    def of(atom: Atom, exponent: int = 1) -> "Form":
        """A power of an atom."""
        return _reduced({atom: exponent})

    @cached_property
    def text(self) -> str:
        """Identifies the form."""
        return "+".join(
            # Python refuses to print a very long integer.
            str(c) + "".join(f"*{atom.text}^{fmpz(k)}" for atom, k in monomial)
            for monomial, c in self.terms.items()
        )

    @cached_property
    def formula(self) -> Formula:
        """The form as a formula."""
        summands = []
        for monomial, c in self.terms.items():
            powers = [
                atom.formula if k == 1 else Formula("^", (atom.formula, number(k)))
                for atom, k in monomial
            ]
            summands.append(joined("*", powers if powers and c == 1 else [number(c), *powers]))
        return joined("+", summands or [number(0)])

    def rational(self) -> fmpq | None:
        """The value, if there are no atoms."""
        return None if any(self.terms) else self.terms.get((), fmpq(0))

    def atoms(self) -> list[Atom]:
        """The atoms, without those inside others."""
        return sorted({atom for monomial in self.terms for atom, _ in monomial})

    def multiple_of(self, kind: str) -> tuple[fmpq, Atom] | None:
        """(c, a), if the form is c·a for an atom a of this kind."""
        match list(self.terms.items()):
            case [(((atom, 1),), c)] if atom.kind == kind:
                return c, atom
        return None

    def by_power_of(self, atom: Atom) -> dict[int, "Form"]:
        """The coefficient of each power of the atom."""
        groups: dict[int, list[tuple[Monomial, fmpq]]] = {}
        for monomial, c in self.terms.items():
            rest = tuple(pair for pair in monomial if pair[0] != atom)
            groups.setdefault(dict(monomial).get(atom, 0), []).append((rest, c))
        return {k: Form(terms) for k, terms in groups.items()}

    def scaled(self, factor: fmpq | int) -> "Form":
        """A rational multiple."""
        return Form((monomial, c * factor) for monomial, c in self.terms.items())

    def __add__(self, other: "Form") -> "Form":
        return Form([*self.terms.items(), *other.terms.items()])

    def __neg__(self) -> "Form":
        return self.scaled(-1)

    def __sub__(self, other: "Form") -> "Form":
        return self + -other

    def __mul__(self, other: "Form") -> "Form":
        for first, second in ((self, other), (other, self)):
            if (factor := first.rational()) is not None:
                return second.scaled(factor)
        if len(self.terms) * len(other.terms) > PRODUCTS:
            raise NoForm
        return total(self.times(monomial, c) for monomial, c in other.terms.items())

    def times(self, factor: Monomial, coefficient: fmpq | int = 1) -> "Form":
        """The product with one term."""
        check_time()
        terms = []
        for monomial, c in self.terms.items():
            exponents = dict(monomial)
            for atom, k in factor:
                exponents[atom] = exponents.get(atom, 0) + k
            terms += [(m, c * coefficient * d) for m, d in _reduced(exponents).terms.items()]
        return Form(terms)

    def reciprocal(self) -> "Form":
        """One over the form."""
        if not self.terms:
            raise Undefined("division by zero")
        monomial, c = next(iter(self.terms.items()))
        if len(self.terms) == 1:
            return _reduced({atom: -k for atom, k in monomial}).scaled(1 / c)
        return Form.of(Atom.of("divisor", self.scaled(1 / c)), -1).scaled(1 / c)

    def __pow__(self, exponent: int) -> "Form":
        if exponent == 0:
            return ONE
        return whole_power(self if exponent > 0 else self.reciprocal(), abs(exponent))


ONE = Form.constant(1)


def total(forms: Iterable[Form]) -> Form:
    """The sum."""
    return Form(term for form in forms for term in form.terms.items())


def exponential(argument: Form) -> Form:
    """The exponential of a form."""
    if not argument.terms:
        return ONE
    match argument.multiple_of("log"):
        case (c, logarithm) if c.q == 1:
            return logarithm.arguments[0] ** int(c.p)
    return Form([(((Atom.of("exp", argument), 1),), fmpq(1))])


def _reduced(exponents: dict[Atom, int]) -> Form:
    """A product of powers, with one exponential at most, and no square of sqrt, abs or cos."""
    powers = {atom: k for atom, k in exponents.items() if k != 0}
    factors = []
    exponentials = [atom for atom in powers if atom.kind == "exp"]
    if [powers[atom] for atom in exponentials] not in ([], [1]):
        summands = [atom.arguments[0].scaled(powers.pop(atom)) for atom in exponentials]
        factors.append(exponential(total(summands)))
    for atom, k in list(powers.items()):
        if atom.kind == "divisor" and k > 0:
            factors.append(atom.arguments[0] ** powers.pop(atom))
        elif (atom.kind in ("sqrt", "abs") and k != 1) or (atom.kind == "cos" and k > 1):
            factors.append(_square(atom) ** (k // 2))
            powers[atom] = k % 2
    result = Form([(tuple(sorted(pair for pair in powers.items() if pair[1])), fmpq(1))])
    for factor in factors:
        result = result * factor
    return result


def _square(atom: Atom) -> Form:
    argument = atom.arguments[0]
    if atom.kind == "cos":
        return ONE - Form.of(Atom.of("sin", argument), 2)
    return argument if atom.kind == "sqrt" else argument * argument
