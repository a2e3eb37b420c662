"""The degree of a formula that is a polynomial."""

from math import inf

from fekete_ref.certified.formulas.formula import Formula


def polynomial_degree(formula: Formula) -> float:
    """At least the total degree of a formula that is written as a polynomial, and else infinity."""
    if not formula.variables() or formula.kind == "variable":
        return int(formula.kind == "variable")
    degrees = list(map(polynomial_degree, formula.arguments))
    if formula.kind in ("+", "-", "negate"):
        return max(degrees)
    if formula.kind == "*" or (formula.kind == "/" and not formula.arguments[1].variables()):
        return sum(degrees)
    exponent = formula.arguments[1].number if formula.kind == "^" else None
    return (
        degrees[0] * int(exponent.p)
        if exponent is not None and exponent.q == 1 and exponent > 0
        else inf
    )
