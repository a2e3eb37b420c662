"""The validation table, against plain mpmath."""

import mpmath
import pytest

import fekete_ref as fr
from fekete_ref import validate
from fekete_ref.certified.arithmetic.exact import exact
from fekete_ref.tabulation.case_records import INTERPOLATION_QUANTITIES
from fekete_ref.tabulation.interpolation_cases import validation_questions
from fekete_ref.tabulation.quantities import compute_lines
from fekete_ref.validate.case import GRADES, references

CASES = {case.id: case for case in validate.cases()}


def answers(parameters, case):
    """Each value of a case, in the order of `references`, for other ε, data and nodes."""
    n, d = case.n, case.dimension
    eps, data, flat = parameters[0], parameters[1 : n + 1], parameters[n + 1 :]
    nodes = [flat[k * d : (k + 1) * d] for k in range(n)]

    def kernel(x):
        squares = (sum((s - t) ** 2 for s, t in zip(x, y, strict=True)) for y in nodes)
        return [mpmath.exp(-(eps**2) * square) for square in squares]

    gram = mpmath.matrix([kernel(x) for x in nodes])
    inverse = gram**-1
    translates = [kernel(x) for x in case.at.tolist()]
    cardinals = [inverse * mpmath.matrix(k) for k in translates]
    return [
        *(mpmath.fdot(u, data) for u in cardinals),
        *(mpmath.sqrt(1 - mpmath.fdot(u, k)) for u, k in zip(cardinals, translates, strict=True)),
        *(sum(map(abs, u)) for u in cardinals),
        mpmath.log(mpmath.det(gram)),
    ]


@pytest.mark.parametrize("name", ["fekete-eps1-n8", "equispaced-eps2-n5", "halton-eps0.5-n5"])
def test_answers_and_sensitivities_agree_with_finite_differences(name):
    case = CASES[name]
    with mpmath.workdps(150):
        given = [mpmath.mpf(p) for p in (case.eps, *case.values, *case.nodes.ravel())]
        step, true = mpmath.mpf(10) ** -60, answers(given, case)
        moved = [
            answers([*given[:k], p * (1 + step), *given[k + 1 :]], case)
            for k, p in enumerate(given)
        ]
        for k, reference in enumerate(references(case, INTERPOLATION_QUANTITIES)):
            sensitivity = sum(abs(other[k] - true[k]) for other in moved) / step / 2**53
            assert abs(reference.answer.to_mpf() / true[k] - 1) < 1e-48
            assert abs(reference.sensitivity.to_mpf() / sensitivity - 1) < 1e-48


def test_every_input_is_a_double():
    for record in fr.load_tables(quantity="validation").values():
        inputs = record.inputs
        coordinates = [t for x in inputs["nodes"] + inputs["at"] for t in x]
        for text in (inputs["eps"], *inputs["data"], *coordinates):
            assert exact(text) == exact(float(text))


def test_small_records_regenerate_to_the_same_bytes():
    shipped, planned = fr.load_tables(quantity="validation"), list(validation_questions())
    assert {case.id: case.inputs for case in planned} == {k: r.inputs for k, r in shipped.items()}
    lines, failures = compute_lines(([case for case in planned if case.inputs["n"] <= 10], 50))
    assert lines and not failures
    assert lines == {name: shipped[name].line() for name in lines}


def test_the_cases_span_every_grade_and_both_dimensions():
    assert {case.grade for case in CASES.values()} == set(GRADES)
    assert {case.dimension for case in validate.cases(dimension=2)} == {2}
    assert {case.grade for case in validate.cases(grade="moderate")} == {"easy", "moderate"}
    with pytest.raises(fr.InputError, match="no case is selected"):
        validate.cases(max_n=2)
