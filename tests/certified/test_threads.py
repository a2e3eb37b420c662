"""Another thread may change flint's precision or series length at any moment.

A trace function plays that thread: it makes the change before the k-th line that the package
runs, and may take it back a few lines later. So nothing races.
"""

import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
from flint import arb, arb_series, ctx
from support.soak import scaled

import fekete_ref as fr
from fekete_ref import paper
from fekete_ref.certified.arithmetic.precision import (
    Imprecise,
    current_bits,
    current_length,
    precision,
    series_length,
)
from fekete_ref.certified.arithmetic.rounding import to_ball
from fekete_ref.certified.nodes import local
from fekete_ref.certified.suprema.taylor import coefficients, composed, variable

# How many disturbed runs each question gets. With None, every line gets every change.
RUNS = scaled(20, 150)
SOURCES = tuple(str(Path(fr.__file__).parents[1] / part) for part in ("fekete_ref", "verification"))
# (setting, value, the number of lines after which the old value is put back)
CHANGES = [
    ("cap", 0, 1),
    ("cap", 1, 1),
    ("cap", 0, None),
    ("cap", 2, 3),
    ("cap", 40, None),
    ("prec", 2, 1),
    ("prec", 2, None),
    ("prec", 12, 30),
    ("prec", 700, None),
]


@contextmanager
def tracing(on_line, opcodes):
    """Report each line of the package before it runs; with `opcodes`, each instruction too."""

    def trace(frame, event, _):
        frame.f_trace_opcodes = opcodes
        if event in ("line", "opcode"):
            on_line((frame.f_code.co_filename, frame.f_lineno, opcodes and frame.f_lasti))
        return trace if frame.f_code.co_filename.startswith(SOURCES) else None

    earlier, settings = sys.gettrace(), (ctx.prec, ctx.cap)
    sys.settrace(trace)
    try:
        yield
    finally:
        sys.settrace(earlier)
        ctx.prec, ctx.cap = settings


def disturbed(question, step, name, value, duration, opcodes=False):
    steps, before = 0, None

    def on_line(_):
        nonlocal steps, before
        if steps == step:
            before = getattr(ctx, name)
            setattr(ctx, name, value)
        elif duration and steps == step + duration:
            setattr(ctx, name, before)
        if steps == step + (duration or 0):
            sys.settrace(None)
        steps += 1

    with tracing(on_line, opcodes):
        return question()


def disturbances(question, changes=CHANGES, runs=None, when=lambda: True, opcodes=False):
    """Each change, at the first and at the last visit to each line; or `runs` of these."""
    lines = []
    with tracing(lambda line: lines.append(when() and line), opcodes):
        question()
    visits = [(line, step) for step, line in enumerate(lines) if line]
    steps = sorted({*dict(visits).values(), *dict(reversed(visits)).values()})
    cases = [(step, *change) for step in steps for change in changes]
    # A stride that is 1 more than a multiple of their number goes through all the changes.
    stride = len(cases) // runs // len(changes) * len(changes) + 1 if runs else 1
    return [(lines[case[0]], case) for case in cases[::stride]]


def agree(found, expected):
    """Digits must be the same. A value that gets no digits anyway may get another enclosure."""
    if isinstance(expected, fr.Ball) and not (expected.rounded and found.rounded):
        return found.to_arb().overlaps(expected.to_arb()) and abs(float(found)) < 1e-100
    return found == expected


def faults(question, opcodes=False, **which):
    """The disturbances that give another answer, or an exception that is not UndecidedError."""
    expected, found, answered = question(), [], 0
    for line, case in disturbances(question, opcodes=opcodes, **which):
        try:
            answer = disturbed(question, *case, opcodes)
        except fr.UndecidedError:
            continue
        except Exception as failure:
            found.append((line, case, repr(failure)))
            continue
        answered += 1
        if not all(agree(*pair) for pair in zip(answer, expected, strict=True)):
            found.append((line, case, answer))
    assert answered > 10
    return found


def points():
    nodes = fr.points(4, eps="1/3", interval=("0.1", 2), digits=6)
    return [*nodes, nodes.energy, nodes.log_det]


def local_points():
    local._first_maximum.cache_clear()
    return [*fr.points(3, kernel=fr.Kernel("1/(1 - x*y)", "x^k"), interval=(0, "1/2"), digits=6)]


def suprema():
    nodes = fr.custom_nodes([-1, "1/3"], eps="1/2", digits=4)
    return [fr.lebesgue_constant(nodes).maximum, fr.power_maximum(nodes).maximum]


def error():
    nodes = fr.custom_nodes([1], eps=1, interval=(1, 2), digits=4)
    return [fr.error_maximum(nodes, function="gamma(x) + sinh(x)/9").maximum]


def own_kernel():
    nodes = fr.custom_nodes([0, 1], kernel=fr.Kernel("exp(-abs(x - y))", "exp(k*x)"), digits=6)
    return [
        fr.power(nodes, "0.3"),
        fr.lebesgue(nodes, "0.3", kind="kernel"),
        fr.lebesgue(nodes, "0.3"),
    ]


def subspace():
    nodes = fr.custom_nodes([0, 1], eps=1, digits=6)
    return [
        paper.alpha_kernel(nodes, paper.Alpha(ratio=4), "0.5", "0.25"),
        paper.worst_case_error(nodes, "0.3"),
    ]


def fit():
    found = fr.interpolate([0, "0.5", 2], [1, 3, 2], eps=1, digits=6)
    return [found.log_det, found.mean("0.3"), found.std(1000), found.mean(1000)]


def named_kernels():
    kernel = "matern(nu=4/3, lengthscale=1) + "
    kernel += "wendland(k=1, radius=2)*periodic(period=3, lengthscale=1)"
    found = fr.interpolate([0, "0.5"], [1, 3], kernel=kernel, degree=0, digits=6)
    return [found.std("0.5", 1), found.mean("0.3", 1), found.gradient[0]["value"]]


def proofs():
    false = fr.prove("gamma(x) >= 0.8857", "x in [1, 2]")
    true = fr.prove("exp(x) >= 1 + x", "x in [-1, 1]")
    if "undecided" in (false.verdict, true.verdict):
        raise fr.UndecidedError
    return [false.verdict, true.verdict]


QUESTIONS = [points, local_points, suprema, error, own_kernel, subspace, fit, named_kernels, proofs]


@pytest.mark.soak
@pytest.mark.parametrize("question", QUESTIONS)
def test_the_same_digits_or_undecided(question, monkeypatch):
    # At two bits a search runs until its budget ends.
    monkeypatch.setattr("fekete_ref.certified.suprema.line.BOXES", 0)
    assert faults(question, runs=RUNS) == []


@pytest.mark.soak
@pytest.mark.parametrize("question", [own_kernel, subspace])
def test_a_series_that_is_cut_to_nothing_is_not_read_as_zero(question):
    which = {"changes": [("cap", 0, 1)], "when": lambda: current_length() == 1}
    assert faults(question, runs=scaled(60, 10_000), **which) == []


def composition():
    with precision(64), series_length(3):
        square = variable(arb(1)) * variable(arb(1))
        found = [composed(lambda x: variable(x).exp(), x) for x in (square, arb_series([1]))]
        return [term.str(5, radius=False) for series in found for term in coefficients(series, 3)]


def far_below_the_doubles():
    with precision(100):
        return to_ball(arb(-(10**7)).exp(), 5)


@pytest.mark.parametrize(
    ("question", "changes"),
    [(composition, [("cap", 0, 8), ("cap", 1, 8)]), (far_below_the_doubles, [("prec", 2, None)])],
)
def test_every_instruction_of_a_small_computation(question, changes):
    expected, answered = question(), 0
    for line, case in disturbances(question, changes, opcodes=True):
        try:
            assert disturbed(question, *case, True) == expected, (line, case)
        except Imprecise:
            continue
        answered += 1
    assert answered > 10


def test_a_thread_keeps_its_own_settings():
    with precision(100), series_length(5):
        ctx.prec, ctx.cap = 10, 2
        assert (current_bits(), current_length()) == (100, 5)
        with precision(200), series_length(7):
            pass
        assert (ctx.prec, ctx.cap) == (100, 5)
    assert (current_bits(), current_length()) == (ctx.prec, ctx.cap) == (53, 10)
