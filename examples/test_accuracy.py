from adapter import solve

from fekete_ref import validate


@validate.parametrize(grade="easy")
def test_accuracy(case):
    results = solve(case.nodes, case.values, case.eps, case.at)
    validate.assert_accurate(case, rtol=1e-9, **results)
