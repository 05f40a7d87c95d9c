"""Grammars: 1,000 terms of each, and the proofs of those that are algebraic or D-finite. Marks, in paths too.

    python benchmarks/grammars.py

Each runs as a command of its own. Times are its processor seconds, and their ratio to those of `import flint`.
"""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from statistics import median

ROOT = Path(__file__).parent.parent
sys.path.insert(0, str(ROOT))

from tests.gf.objects.grammars.classics import ALGEBRAIC, CLASSICS, D_FINITE  # noqa: E402

HEAVY = [
    "N = Z + S + P; S = SEQ(Z + P, card >= 2); P = SET(Z + S, card >= 2)",
    "labelled T = Z*(1 + DIH(T, odd card) + SET(T, even card, card >= 4) + CYC(T, card <= 6))",
    "unlabelled T = Z*(1 + DIH(T, odd card) + PSET(T, even card, card >= 4) + MSET(T, card <= 6))",
    "T = Z*SET(T, card <= 20)",
    "T = Z*MSET(T, card <= 20)",
    "MSET(SEQ(Z, card >= 1), card = 100)",
]
MARKED = [
    "T = u*Z + Z*SEQ(T, card >= 1)",
    "T = Z + u*SEQ(T, card >= 2)",
    "T = Z*(u + v*T + T^2)",
    "SEQ(u*SEQ(Z, card >= 1))",
    "Motzkin(); mark t: H",
    "Dyck(); mark t: UDU",
    "Dyck(UUU); mark t: peak at height 1",
    "Schroeder(); mark t: H; mark u: UD",
    "steps U = 1, D = -1; bridges; mark t: U at height 0",
    "steps U = 1, H = 0, D = -2; excursions; mark t: HD",
    "letters a, b, c; avoid abc; mark t: aba",
]
TABLES = [
    ("T = u*Z + Z*SEQ(T, card >= 1)", 500),
    ("Dyck(); mark t: UD", 500),
    ("labelled T = u*Z + Z*SET(T, card >= 1)", 100),
    ("T = u*Z + Z*MSET(T, card >= 1)", 100),
]
ROWS = "import sys; from gfkit.sources.dispatch import as_source; as_source(sys.argv[1]).rows(int(sys.argv[2]))"


def measured(*arguments: str) -> tuple[float, int]:
    """The seconds and the megabytes of a process, which must succeed."""
    with subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, cwd=ROOT
    ) as p:
        assert p.stdout
        output = p.stdout.read()
        _, status, usage = os.wait4(p.pid, 0)
    if status or {"solve", "recurrence"} & {*arguments} and not output.startswith(b"proved"):
        raise SystemExit(f"failed: {arguments}")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss // 1024


def table(title: str, runs: list[list[str]], unit: float, program: Sequence[str] = ("-m", "gfkit")) -> None:
    print(f"\n| {title} | Seconds | / import flint | MB |\n|---|---|---|---|")
    rows = []
    for arguments in runs:
        rows.append(row := measured(*program, *arguments))
        print(f"| `{' '.join(arguments)}` | {row[0]:.2f} | {row[0] / unit:.1f} | {row[1]} |", flush=True)
    for name, summary in (("median", median), ("most", max)):
        seconds, memory = map(summary, zip(*rows))
        print(f"| {name} of {len(rows)} | {seconds:.2f} | {seconds / unit:.1f} | {memory:.0f} |")


def main() -> None:
    unit = median(measured("-c", "import flint")[0] for _ in range(5))
    proofs = [["solve" if name in ALGEBRAIC else "recurrence", CLASSICS[name][0]] for name in {*ALGEBRAIC, *D_FINITE}]
    table("Proof", sorted(proofs), unit)
    table("Proof with marks", [["solve", text] for text in MARKED], unit)
    table("Rows", [[text, str(n)] for text, n in TABLES], unit, ("-c", ROWS))
    table("1,000 terms", [["count", text, "-n", "1000"] for text, _ in CLASSICS.values()], unit)
    table("1,000 terms, many parts", [["count", text, "-n", "1000"] for text in HEAVY], unit)


if __name__ == "__main__":
    main()
