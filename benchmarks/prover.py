"""Prints the table of docs/prove.md: bounds on approximation errors, by `prove` and by Sollya.

Each polynomial interpolates its function at Chebyshev points, and each bound exceeds the largest
error by about one part in 100,000. Neither time includes the start of the program.
"""

import re
import shutil
import statistics
import subprocess
import time

import mpmath

import fekete_ref as fr

# A function, the same in mpmath, its interval, the degree, and whether the error is relative.
EXAMPLES = [
    ("exp(x)", mpmath.exp, ("0", "0.5"), 6, False),
    ("exp(x)", mpmath.exp, ("-0.25", "0.25"), 22, True),
    ("sin(x)", mpmath.sin, ("0.125", "0.75"), 11, True),
    ("cos(x)", mpmath.cos, ("0", "1"), 14, False),
    ("log(1 + x)", mpmath.log1p, ("0.25", "1"), 12, True),
    ("atan(x)", mpmath.atan, ("0", "1"), 15, False),
    ("tan(x)", mpmath.tan, ("0.5", "0.75"), 9, True),
    ("asin(x)", mpmath.asin, ("0.5", "0.625"), 18, True),
    ("erf(x)", mpmath.erf, ("0.5", "2"), 16, False),
    ("sqrt(1 + x^2)", lambda x: mpmath.hypot(1, x), ("0", "1"), 10, True),
    ("exp(sin(x))", lambda x: mpmath.exp(mpmath.sin(x)), ("0", "1"), 13, True),
    ("tanh(x)", mpmath.tanh, ("0.25", "1"), 8, False),
]
BITS, GRID, RUNS = 200, 2000, 3
MARGIN = mpmath.mpf("1.00001")


def approximation(function, ends, degree, relative):
    """The polynomial as text, and a bound for its error."""
    low, high = map(mpmath.mpf, ends)
    terms = [int(mpmath.ldexp(c, BITS)) for c in mpmath.chebyfit(function, [low, high], degree + 1)]
    text = f"{terms[0]}/2^{BITS}"
    for term in terms[1:]:
        text = f"{term}/2^{BITS} + x*({text})"

    def error(angle):
        x = low + (high - low) * (1 - mpmath.cos(angle)) / 2
        difference = mpmath.ldexp(mpmath.polyval(terms, x), -BITS) - function(x)
        return abs(difference / function(x) if relative else difference)

    # A finer grid around the largest value of a coarse one.
    step = mpmath.pi / GRID
    peak = max((k * step for k in range(GRID + 1)), key=error)
    largest = max(error(peak + k * step / 100) for k in range(-100, 101))
    return text, mpmath.nstr(largest * MARGIN, 8)


def by_prove(polynomial, name, ends, relative, bound):
    """The seconds that a proof takes."""
    error = f"({polynomial})/{name} - 1" if relative else f"{polynomial} - {name}"
    start = time.perf_counter()
    proof = fr.prove(f"abs({error}) <= {bound}", f"x in [{ends[0]}, {ends[1]}]")
    assert proof, proof
    return time.perf_counter() - start


def by_sollya(polynomial, name, ends, relative, bound):
    """The seconds that `supnorm` takes, with an accuracy that is just enough for the bound."""
    kind = "relative" if relative else "absolute"
    script = f"""p = {polynomial};
        t = time({{ r = supnorm(p, {name}, [{ends[0]}; {ends[1]}], {kind}, 2^-18); }});
        print("answer", sup(r) <= {bound}, round(t, 20, RN)); quit;"""
    done = subprocess.run(["sollya"], input=script, capture_output=True, text=True, timeout=120)
    holds, seconds = re.search(r"answer (\w+) (\S+)", done.stdout).groups()
    assert holds == "true", done.stdout
    return float(seconds)


def main():
    """Print the table, and the medians."""
    tools = {"`prove`": by_prove, "Sollya": by_sollya}
    if shutil.which("sollya") is None:
        print("Sollya is not installed, so its column is skipped.\n")
        del tools["Sollya"]
    print("| function | interval | degree | bound | " + " | ".join(tools) + " |")
    print("| --- " * (4 + len(tools)) + "|")
    rows = []
    for name, function, ends, degree, relative in EXAMPLES:
        with mpmath.workprec(2 * BITS):
            polynomial, bound = approximation(function, ends, degree, relative)
        case = polynomial, name, ends, relative, bound
        rows.append([min(tool(*case) for _ in range(RUNS)) for tool in tools.values()])
        cells = [f"`{name}`", f"[{ends[0]}, {ends[1]}]", degree, bound + ", relative" * relative]
        print("| " + " | ".join([*map(str, cells), *(f"{t:.3f} s" for t in rows[-1])]) + " |")
    medians = [statistics.median(column) for column in zip(*rows, strict=True)]
    print("| median | | | | " + " | ".join(f"{t:.3f} s" for t in medians) + " |")


if __name__ == "__main__":
    main()
