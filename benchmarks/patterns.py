"""Whole-process time from patterns to a proof, for the classes of patterns.json, adjacent.json and statistics.json.

Usage: python benchmarks/patterns.py [--all] [--each] [WORD...]. Without --all, each row takes a seeded sample. With
words, only the rows are run that have one in their name.
"""

import json
import os
import random
import statistics
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parent.parent
CASES, ADJACENT, STATISTICS = (
    json.loads((ROOT / f"tests/data/{name}.json").read_text()) for name in ("patterns", "adjacent", "statistics")
)


def cases(**wanted):
    """The arguments and the terms of each."""
    chosen = (case for case in CASES.values() if wanted.items() <= case.items())
    return [(["--avoid", case["patterns"], "--family", case["family"]], case["terms"]) for case in chosen]


PROVED = [([name], case["terms"]) for name, case in ADJACENT.items() if case["found"] == "proved"]
MARKED = [([case["text"], "--statistic", case["statistic"]], []) for case in STATISTICS.values() if case["proved"]]


# The name, the classes, the size of the sample, and the command.
ROWS = [
    ("I, one pattern of length 3", cases(set="single", probe="proved"), 1, "solve"),
    ("I, two of length 3", cases(set="pair", probe="proved"), 8, "solve"),
    ("I, three of length 3", cases(set="triple", probe="proved"), 16, "solve"),
    ("I, 021 and one of length 4", cases(set="021 and length 4", probe="proved"), 10, "solve"),
    ("Av", cases(family="permutation", probe="proved"), 10, "solve"),
    ("Asc", cases(family="ascent", probe="proved"), 5, "solve"),
    ("RGF", cases(family="partition", probe="proved"), 5, "solve"),
    ("Algebraic, with several parameters or stages", cases(guessed="algebraic"), 5, "solve"),
    ("Adjacent letters", [case for case in PROVED if "[" in case[0][0]], 20, "solve"),
    ("Cat", [case for case in PROVED if case[0][0].startswith("Cat")], 13, "solve"),
    ("With a statistic", MARKED, 30, "solve"),
    ("A rule, or that there is none", cases(probe="none"), 6, "rule"),
]


def measure(command, case):
    """The status and the seconds of one run. A proved series without a mark must have the known terms."""
    source, terms = case
    arguments = [command, *source, "--json"]
    start = time.perf_counter()
    done = subprocess.run([sys.executable, "-m", "gfkit", *arguments], capture_output=True, cwd=ROOT)
    seconds, answer = time.perf_counter() - start, json.loads(done.stdout)
    is_right = all(int(term) == known for term, known in zip(answer.get("terms", []), terms))
    return answer["status"] + " on trust" * ("caveat" in answer) if is_right else "WRONG", seconds


def main(arguments):
    print("| Classes | Status | Median s | Longest s | Mean processor s |\n|---|---|--:|--:|--:|")
    words = [word for word in arguments if not word.startswith("--")] or [""]
    for name, group, size, command in (row for row in ROWS if any(word in row[0] for word in words)):
        chosen = group if "--all" in arguments else random.Random(0).sample(group, size)
        before = sum(os.times()[2:4])
        statuses, seconds = zip(*(measure(command, case) for case in chosen))
        for case, status, taken in zip(chosen, statuses, seconds) if "--each" in arguments else ():
            print(f"{' '.join(case[0])}: {status}, {taken:.2f} s", file=sys.stderr)
        summary = ", ".join(f"{statuses.count(status)} {status}" for status in dict.fromkeys(statuses))
        spent = (sum(os.times()[2:4]) - before) / len(chosen)
        times = f"{statistics.median(seconds):.2f} | {max(seconds):.2f} | {spent:.2f}"
        print(f"| {name} ({len(chosen)} of {len(group)}) | {summary} | {times} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
