"""The right side of each bound, written once: `bounds` evaluates what the verification proves.

n is the number of nodes, eps2 is ε², c is sup|x|, T is the supremum of the expansion's tail, Lambda
is Λ_φ, and alpha is α_n, the first weight of the tail. The function has norm 1.
"""

import re

from fekete_ref.certified.formulas.formula import CONSTANTS, Formula
from fekete_ref.certified.formulas.parser import parse


def formula(text: str, **parts: Formula) -> Formula:
    """One of our own formulas. Each name that is not called is a variable, or one of `parts`."""
    names = set(re.findall(r"\b[A-Za-z]\w*\b(?!\()", text)) - set(CONSTANTS)
    return parse(text, names).with_formulas(parts)


PROPOSITION_3_1 = formula("n")
EQUATION_3_10 = formula("(1 + Lambda)*T")
THEOREM_3_3 = formula("2*(1 + Lambda)*T")
COROLLARY_3_4 = formula("2*(1 + n)*T")
# Section 3 counts from 1, so its α_(n+1) is α_n here.
THEOREM_3_5 = formula("bound/alpha", bound=COROLLARY_3_4)
LEMMA_4_3 = formula("sqrt((2*eps2*c^2)^n/factorial(n))")
THEOREM_4_4 = formula("(128/pi)^(1/4)*n^(3/4)*exp(-n*(log(n)/2 - log(sqrt(2*e*eps2)*c)))")
THEOREM_4_5 = formula("bound/alpha", bound=THEOREM_4_4)
# One axis is added to the bound for the earlier ones, which starts at 0.
THEOREM_4_7 = formula("earlier + bound", bound=THEOREM_4_4)
# h is the fill distance.
EQUATION_4_10 = formula("2*exp(C*log(h)/h)")
# The logarithm of C₂ in Remark 4.6.
REMARK_4_6_EXPONENT = formula("eps2*c^2")
# w is the size of ∏(x − x_k).
SHARPER = formula("sqrt((2*eps2)^n/factorial(n))*w")
