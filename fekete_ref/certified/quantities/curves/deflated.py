"""The power function as P² = exp(−z²)·w²·G, without the Gram matrix: docs/mathematics.md, §2.

z = √(2γ)·(x − centre), so the space is the Fock space with ⟨zᵖ, zᵖ⟩ = p!.
"""

from collections.abc import Sequence

from flint import arb, arb_mat, arb_poly, fmpq

from fekete_ref.certified import guesses
from fekete_ref.certified.arithmetic.linear import column, identity
from fekete_ref.certified.arithmetic.precision import Imprecise
from fekete_ref.certified.arithmetic.reals import norm, sqrt_nonnegative
from fekete_ref.certified.suprema.taylor import DiscPolynomial


def _scaled_gram(roots: Sequence[arb], scales: Sequence[arb], size: int) -> list[list[arb]]:
    """Row q < size holds every nonzero ⟨w zᵖ, w z^q⟩·scales_p·scales_q."""
    count, w = len(roots), arb_poly.from_roots(roots).coeffs()
    reverse, factorials = arb_poly(w[::-1]), [arb.fac_ui(k) for k in range(count + size)]
    rows = []
    for q in range(size):
        # Σ_k w_(k−p)·w_(k−q)·k! is a correlation, hence a product with w reversed.
        weighted = arb_poly(list(map(arb.__mul__, w, factorials[q:]))).left_shift(q)
        products = (reverse * weighted * scales[q]).right_shift(count).coeffs()
        row = list(map(arb.__mul__, products, scales))
        rows.append(row + [arb(0)] * (count + size - len(row)))
    return rows


def smooth_factor(offsets: Sequence[arb], gamma: fmpq, reach: fmpq, size: int) -> DiscPolynomial:
    """P²·exp(2γy²)/∏(y − offsets_k)² on the disc |y| ≤ reach, from `size` basis functions."""
    count, stretch = len(offsets), arb(2 * gamma).sqrt()
    radius = stretch * reach
    if not radius * radius < size + 1:
        raise Imprecise("the truncation is too short to bound its remainder")
    scales = [arb.fac_ui(count + p).rsqrt() for p in range(count + size)]
    rows = _scaled_gram([stretch * y for y in offsets], scales, size)
    # The lemma holds for any square matrix here: it need not be symmetric, or near the inverse.
    square = arb_mat([row[:size] for row in rows])
    inverse = guesses.inverse(square)
    # With v_p = scales_p·zᵖ and q = inverse·v, the residual v − Γq is −defect·v and the tail of v.
    defect = (arb_mat(rows).transpose() * inverse).tolist()
    for p in range(size):
        defect[p][p] -= 1
    form = (inverse.transpose() * (identity(size) - arb_mat(defect[:size]))).tolist()

    in_y = [scales[p] * stretch**p for p in range(size)]
    lower = arb_poly()
    for p, row in enumerate(form):
        lower += (arb_poly(list(map(arb.__mul__, row, in_y))) * in_y[p]).left_shift(p)

    sizes = column([scales[p] * radius**p for p in range(size)])
    worst = (arb_mat([list(map(abs, row)) for row in defect]) * sizes).entries()
    head = norm(entry * arb.fac_ui(p).rsqrt() / scales[p] for p, entry in enumerate(worst))
    tail = sqrt_nonnegative(
        radius ** (2 * size) / arb.fac_ui(size) / (1 - radius * radius / (size + 1))
    )
    error = (head + tail) * (head + tail) / arb.fac_ui(count)
    leading = stretch ** (2 * count)
    return DiscPolynomial(lower * leading, arb(reach), error * leading)
