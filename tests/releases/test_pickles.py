"""Results that were pickled with release 1.0.0 load, and new pickles name only public things.

The fixture maps a name to a result of that release, and to what `shown` gave for it there.
"""

import io
import pickle

import pytest
from support.paths import FIXTURES

import fekete_ref as fr
from fekete_ref import paper

OLD = pickle.loads((FIXTURES / "release-1.0.0/results.pickle").read_bytes())


def shown(result):
    if isinstance(result, fr.Nodes):
        power = fr.power(result, ["0.3"] * len(result.shape), digits=20)
        return [str(result), result.pinned, result.optimum, str(result.log_det), str(power)]
    if isinstance(result, fr.Interpolant):
        n = result.problem["n"]
        x = ["0.3"] * result.problem.get("dimension", len(n) if isinstance(n, list) else 1)
        numbers = result(x), result.std(x), result.coefficients, result.log_likelihood
        return [repr(result), result.dropped, *map(str, numbers)]
    return repr(result)


@pytest.mark.parametrize("name", OLD)
def test_an_old_result_loads_and_pickles_again(name):
    result, expected = OLD[name]
    if name == "true-fekete":  # The same points are now known to be the global optimum.
        expected = expected.replace(", a local optimum", "").replace("'local'", "'global'")
    assert repr(shown(result)) == expected
    assert repr(shown(pickle.loads(pickle.dumps(result)))) == expected


def test_old_nodes_equal_new_ones():
    assert OLD["nodes"][0] == fr.points(4, eps=2, interval=(0, 3), center="mid", digits=12)


def test_a_new_pickle_names_nothing_internal():
    named = set()

    class Recorder(pickle.Unpickler):
        def find_class(self, module, name):
            named.add((module, name))
            return super().find_class(module, name)

    nodes, own = fr.points(3, eps=1), fr.Kernel("1/(1 - x*y)", "x^k")
    results = [
        fr.interpolate(fr.points([2, 2], lengthscale=[1, 2]), "x1"),
        fr.interpolate([0, "1/2"], [1, 2], kernel=own),
        fr.interpolate([0, 1], [1, 2], kernel="2 + polyharmonic(k=1)", normalize=True),
        fr.custom_nodes([0], kernel=2 * fr.kernel.matern(nu=1, lengthscale=2) ** 2 + own),
        fr.points(2, eps=0),
        fr.interpolate(fr.points(2, family="greedy", eps=1, candidates=[(0, 0), (1, 2)]), "x1"),
        paper.alpha_interpolant(nodes, paper.Alpha(ratio=2), "x"),
    ]
    Recorder(io.BytesIO(pickle.dumps(results))).load()
    ours = {name for module, name in named if module.startswith("fekete_ref")}
    assert len(ours) > 5 and ours <= {*fr.__all__, *paper.__all__, *fr.kernel.__all__}
