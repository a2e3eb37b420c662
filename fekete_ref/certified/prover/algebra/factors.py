"""Exact factorisations of forms."""

from functools import lru_cache

from flint import fmpq_mpoly_ctx

from fekete_ref.certified.prover.algebra.forms import Form

_HIGHEST_DEGREE = 128
_LONGEST_COEFFICIENT = 4096


@lru_cache(maxsize=1024)
def factorisation(form: Form) -> tuple[tuple[Form, int], ...]:
    """Factors and their exponents, whose product is the form; or none, if none were found."""
    atoms = form.atoms()
    for atom in atoms:
        lowest = min(form.by_power_of(atom))
        if lowest < 0:
            return (form.times(((atom, -lowest),)), 1), (Form.of(atom), lowest)
    powers = {tuple(dict(m).get(atom, 0) for atom in atoms): c for m, c in form.terms.items()}
    if not atoms or any(
        sum(exponents) > _HIGHEST_DEGREE or c.height_bits() > _LONGEST_COEFFICIENT
        for exponents, c in powers.items()
    ):
        return ()
    content, found = fmpq_mpoly_ctx.get(("a", len(atoms)), "lex").from_dict(powers).factor()
    if sum(exponent for _, exponent in found) < 2:
        return ()
    factors = [(Form.constant(content), 1)]
    for polynomial, exponent in found:
        terms = [
            (tuple((atom, int(k)) for atom, k in zip(atoms, exponents, strict=True) if k), c)
            for exponents, c in polynomial.terms()
        ]
        factors.append((Form(terms), int(exponent)))
    return tuple(factors)
