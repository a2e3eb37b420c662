"""Timing jobs, and printing the rows of a table."""

import subprocess
import sys
import time


def timed(job, budget=2.0):
    """The least time of the runs that fit the budget, and the result. Runs share no cache."""
    times = []
    while len(times) < 15 and sum(times) < budget:
        start = time.perf_counter()
        result = job()
        times.append(time.perf_counter() - start)
    return min(times), result


# A child's peak memory starts at its parent's, so a small process stands between.
LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(time.perf_counter() - start, peak / (2**20 if sys.platform == "darwin" else 1024))
"""


def fresh(arguments, text=""):
    """Wall time and peak MiB of the command in a new process."""
    line = [sys.executable, "-c", LAUNCHER, sys.executable, "-m", "fekete_ref", *arguments.split()]
    done = subprocess.run(line, input=text, capture_output=True, text=True, check=True)
    return tuple(map(float, done.stdout.split()))


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def head(*cells):
    print()
    row(*cells)
    row(*["---"] * len(cells))


def seconds(value):
    return f"{value:.3g} s" if value >= 1 else f"{1000 * value:.3g} ms"


def compare(job, ours, against, theirs, faster=None, slower=None):
    ratio = theirs / ours if faster else ours / theirs
    word, met = ("faster", ratio >= faster) if faster else ("slower", ratio <= slower)
    target = f"{faster}× faster" if faster else f"at most {slower}× slower"
    measured = f"{ratio:.1f}× {word}"
    row(
        job,
        seconds(ours),
        against,
        seconds(theirs),
        measured,
        target,
        "met" if met else "**missed**",
    )
