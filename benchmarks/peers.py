"""Long products, far terms and many digits, beside PARI/GP.

Usage: python benchmarks/peers.py [--scale S]

Each side is a process of its own, timed in processor seconds, start-up included. Both print one number, a checksum of
all their terms, and these must be equal. `--scale 0.1` takes a tenth of each size. Without `gp`, gfkit runs alone.
A ratio is the median over pairs of runs.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parent.parent
MODULUS, PAIRS, REPEATS = 2**61 - 1, 5, 21
APERY = "(n+1)^3*a(n+1) = (34*n^3+51*n^2+27*n+5)*a(n) - n^3*a(n-1), a(0)=1, a(1)=5"

COUNT = "v = gfkit.count({text!r}, n)"
EULER = """
b = vector(n, k, sumdiv(k, d, d * {exponent})); v = vector(n + 1); v[1] = 1;
for(m = 1, n, v[m + 1] = sum(k = 1, m, b[k] * v[m - k + 1]) / m)"""
TREES = """
a = vector(n); b = vector(n); a[1] = 1;
for(m = 1, n - 1, b[m] = sumdiv(m, d, d * a[d]); a[m + 1] = sum(k = 1, m, b[k] * a[m - k + 1]) / m);
v = concat(0, a)"""
SPLITTING = """
P(i, j) = if(j == i + 1, [0, j^3; -i^3, 34*i^3 + 51*i^2 + 27*i + 5], my(m = (i + j) \\ 2); P(m, j) * P(i, m));
v = [(P(1, n) * [1; 5])[2, 1] / n!^3]"""

# The work, its size n, and the programs of gfkit and of PARI/GP. Each leaves its terms in v.
CASES = [
    ("Partitions", 10**5, COUNT.format(text="Product_{k>=1} 1/(1 - x^k)"), "v = Vec(1/eta(x + O(x^(n + 1))))"),
    ("Plane partitions", 6000, COUNT.format(text="Product_{k>=1} 1/(1 - x^k)^k"), EULER.format(exponent="d")),
    ("Rooted trees", 3000, COUNT.format(text="A(x) = x*exp(Sum_{k>=1} A(x^k)/k)"), TREES),
    ("One of Apery's numbers", 10**6, f"v = [gfkit.term({APERY!r}, n)]", SPLITTING),
]
ALONE = [
    ("Digits of their constant", 1000, f"v = [len(str(gfkit.asymptotics({APERY!r}, digits=n)))]"),
    ("Digits of their constant", 3000, f"v = [len(str(gfkit.asymptotics({APERY!r}, digits=n)))]"),
    ("One of them modulo 2^61 - 1", 10**10, f"v = [gfkit.term({APERY!r}, n, mod=2**61 - 1)]"),
    ("Partitions modulo 10^9", 10**6, "v = gfkit.count('Product_{k>=1} 1/(1 - x^k)', n, mod=10**9)"),
]


def measure(command, text):
    """The output, the processor seconds and the megabytes of a process that reads this program."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, cwd=ROOT, text=True, **pipes) as process:
        process.stdin.write(text)
        process.stdin.close()
        output = process.stdout.read().strip()
        usage = os.wait4(process.pid, 0)[2]
    assert output, f"{command[0]} failed on {text}"
    return output, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def ours(program, n):
    checksum = f"print(sum(i * (t % {MODULUS}) for i, t in enumerate(v, 1)) % {MODULUS})"
    return measure([sys.executable, "-"], f"import gfkit\nn = {n}\n{program}\n{checksum}\n")


def pari(program, n):
    checksum = f"print(sum(i = 1, #v, i * (v[i] % {MODULUS})) % {MODULUS})"
    lines = [line.removesuffix(";") + ";" for line in program.strip().splitlines()]
    return measure(["gp", "-q", "-f", "-D", "parisizemax=2G"], "\n".join([f"n = {n};", *lines, checksum, ""]))


def summary(runs):
    return f"{statistics.median(run[1] for run in runs):.2f} | {max(run[2] for run in runs):.0f}"


def starting_ratio():
    solve = measure([sys.executable, "-m", "gfkit", "solve", "examples/rules/inv-102-201.rule"], "")
    assert solve[0].startswith("proved")
    return solve[1] / measure([sys.executable, "-c", "import flint; print(0)"], "")[1]


def main(scale):
    if not (has_pari := shutil.which("gp")):
        print("PARI/GP is not installed (no gp on the path), so its side is skipped.\n")
    print("| Work | n | gfkit | MB | PARI/GP | MB | Times as fast |\n|---|--:|--:|--:|--:|--:|--:|")
    for name, size, program, *peer in CASES + ALONE:
        n = max(int(size * scale), 2)
        ours(program, min(n, size // 10, 1200))  # Compiles the bytecode.
        pairs = [
            (ours(program, n), pari(peer[0], n) if peer and has_pari else None) for _ in range(PAIRS if peer else 1)
        ]
        beside = "| | "
        if peer and has_pari:
            assert all(mine[0] == other[0] for mine, other in pairs), f"the terms differ: {name}"
            ratio = statistics.median(other[1] / mine[1] for mine, other in pairs)
            beside = f"{summary([other for _, other in pairs])} | {ratio:.2f}"
        print(f"| {name} | {n:,} | {summary([mine for mine, _ in pairs])} | {beside} |", flush=True)
    ratios = [starting_ratio() for _ in range(REPEATS + 1)][1:]
    print(f"\n`solve` on the rule of I(102,201) takes {statistics.median(ratios):.2f} times `import flint`.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--scale", type=float, default=1.0)
    with tempfile.TemporaryDirectory() as bytecode:
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = bytecode
        main(parser.parse_args().scale)
