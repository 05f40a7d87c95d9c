"""Whole-process processor time and memory for paths and words: a proof, and 1,000 terms.

Usage: python benchmarks/paths.py [DRAWS]. The rows are the cases of tests/data/paths.json and three kinds of seeded
draws. Descriptions that are not proved, or are counted slowly, are told on standard error.
"""

import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parent.parent
sys.path.insert(0, str(ROOT))

from tests.draws.paths import description  # noqa: E402

SECONDS = 120
SMALL_STEPS = [(1, -1), (1, 0, -1), (1, 0, -2), (1, 0, -1, -1), (2, 1, -1), (2, 0, -1), (2, 1, -1, -2)]
LARGE_STEPS = [(1, -1), (1, 0, -1), (3, -1), (1, 0, -3), (2, -3), (3, 1, -1)]
CONDITIONS = ["", "", "", "", " at height 0", " at odd height", " at height >= 2"]


def with_factors(rng, step_sets, longest):
    steps = dict(zip("UHDL", rng.choice(step_sets)))
    lengths = [rng.randint(2, longest) for _ in range(rng.choice([1, 2, 2, 3]))]
    factors = ["".join(rng.choices(list(steps), k=length)) + rng.choice(CONDITIONS) for length in lengths]
    shape = rng.choice(["excursions", "meanders", "bridges"] * 2 + ["walks"])
    return f"steps {', '.join(f'{name} = {c}' for name, c in steps.items())}; {shape}; avoid {', '.join(factors)}"


def measure(*arguments):
    """The answer, the seconds and the megabytes of one run, with its children."""
    with tempfile.TemporaryFile() as output:
        command = [sys.executable, "-m", "gfkit", *arguments, "--json"]
        child = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL, cwd=ROOT)
        usage = os.wait4(child.pid, 0)[2]
        output.seek(0)
        return json.load(output), usage.ru_utime + usage.ru_stime, usage.ru_maxrss // 1024


def row(name, texts):
    proofs, counts, memory = [], [], 0
    for text in texts:
        counted, seconds, megabytes = measure("count", text, "-n", "1000")
        solved, taken, _ = measure("solve", text, "--timeout", str(SECONDS))
        counts.append(seconds)
        memory = max(memory, megabytes)
        if solved["status"] == "proved":
            assert solved["terms"] == counted["terms"][: len(solved["terms"])], text
            proofs.append(taken)
        if solved["status"] != "proved" or seconds > 5:
            print(f"{text}: {solved.get('reason', 'proved')[:90]}; counted in {seconds:.1f} s", file=sys.stderr)
    times = [f"{statistics.median(part):.2f}, {max(part):.1f}" for part in (proofs, counts)]
    print(f"| {name} | {len(proofs)} of {len(texts)} | {times[0]} | {times[1]} | {memory} |", flush=True)


def main(draws):
    cases, rng = json.loads((ROOT / "tests/data/paths.json").read_text()).values(), random.Random(2025)
    print(
        "| Descriptions | Proved | Proof: median, longest | 1,000 terms: median, longest | MB |\n|---|--:|--:|--:|--:|"
    )
    row("The algebraic cases", [case["text"] for case in cases if case.get("algebraic")])
    row("Steps up to 2, factors up to 4", [with_factors(rng, SMALL_STEPS, 4) for _ in range(draws)])
    row("Steps up to 3, factors up to 6", [with_factors(rng, LARGE_STEPS, 6) for _ in range(draws // 2)])
    row("The whole language", ["; ".join(description(rng).lines) for _ in range(draws // 2)])


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 120)
