"""The paper's claims, a file for each result, in the paper's order.

T is sup (Σ_(ℓ≥n) φ_ℓ²)^½ and c is sup|x|, both over the interval. Basis functions count from 0.
"""

from importlib import import_module

from fekete_ref.verification.claim import Claim

_FILES = (
    "section_1",
    "section_2_1",
    "section_2_2",
    "proposition_3_1",
    "lemma_3_2",
    "theorem_3_3",
    "corollary_3_4",
    "section_3_3",
    "theorem_3_5",
    "equation_4_3",
    "equation_4_5",
    "equation_4_6",
    "proposition_4_1",
    "remark_4_2",
    "lemma_4_3",
    "theorem_4_4",
    "sharper_bound",
    "subspace_kernel",
    "theorem_4_5",
    "equation_4_10",
    "remark_4_6",
    "theorem_4_7",
    "section_5_1",
    "equation_5_2",
    "section_5_2",
)

CLAIMS: dict[str, Claim] = {
    claim.id: claim for name in _FILES for claim in import_module(f"{__name__}.{name}").CLAIMS
}
