"""Whole processes: `gfkit recurrence` on sums, beside `Zeilberger` of Maxima (Debian's maxima and maxima-share).

Usage: python benchmarks/sums.py [powers] [cases]. Times are processor seconds, from bytecode. The command checks its
proof, and the time of a separate `gfkit check` is shown too. Maxima gives the telescoper alone.
"""

import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parent.parent
CASES = json.loads((ROOT / "tests/data/sums.json").read_text())


def measure(*command):
    """The output, the seconds and the megabytes of one process, with its children."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, cwd=ROOT, text=True) as process:
        output = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    return output, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


def run(*arguments):
    output, seconds, megabytes = measure(sys.executable, "-m", "gfkit", *arguments, "--json")
    return json.loads(output), seconds, megabytes


def powers(folder):
    print("| p | `recurrence` s | `check` s | Maxima s | Ratio | With `check` |\n|--:|--:|--:|--:|--:|--:|")
    for p in range(5, 9):
        certificate = f"{folder}/{p}.json"
        found, ours, _ = run("recurrence", f"a(n) = Sum_{{k=0..n}} binomial(n,k)^{p}", "--certificate", certificate)
        checked, checking, _ = run("check", certificate)
        program = f'load(zeilberger)$ z: Zeilberger(binomial(n,k)^{p},k,n)$ print("length", length(z[1][2]))$'
        output, theirs, _ = measure("maxima", "--very-quiet", f"--batch-string={program}")
        assert found["status"] == checked["status"] == "proved"
        assert len(found["recurrence"]) == int(re.search(r"^length (\d+)", output, re.M)[1])
        ratios = f"{theirs / ours:.1f} | {theirs / (ours + checking):.1f}"
        print(f"| {p} | {ours:.2f} | {checking:.2f} | {theirs:.2f} | {ratios} |", flush=True)


def cases(folder):
    results = {name: run("recurrence", case["text"]) for name, case in CASES.items() if case["kind"] != "terms only"}
    found, seconds, megabytes = zip(*results.values())
    print(f"\n{sum(result['status'] == 'proved' for result in found)} of {len(found)} cases are proved")
    print(f"median {statistics.median(seconds):.2f} s and {statistics.median(megabytes):.0f} MB")
    print(f"most {max(seconds):.2f} s ({max(results, key=lambda name: results[name][1])}) and {max(megabytes):.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = scratch
        run("recurrence", CASES["Franel"]["text"], "--certificate", f"{scratch}/first.json")  # Compiles the bytecode.
        run("check", f"{scratch}/first.json")
        for part in sys.argv[1:] or ("powers", "cases"):
            {"powers": powers, "cases": cases}[part](scratch)
