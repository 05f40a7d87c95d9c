"""The paper's first construction: a generating tree, in which a child has one more entry on the right.

{102, 201} is the rule in problems/102-201.rule. {000, 100} has the rule

    (1, 0);    (a, b) -> (a + 1, b - 1)^b,  and (a + 1 - j, b + j) for 1 <= j <= a,

where a values above the maximum may come next, and b others.
"""

from __future__ import annotations

from gf.inversion.rows import Ring, Row, zeros


def count_000_100(ring: Ring, size: int) -> Row:
    """nodes[c][a] counts the labels (a, c - a) of one level."""
    counts = zeros(ring, size + 1)
    nodes = [zeros(ring, c + 2) for c in range(size + 2)]
    counts[0] = nodes[1][1] = 1
    for n in range(1, size + 1):
        for c in range(n + 1, 0, -1):
            row, fewer = nodes[c], nodes[c - 1]
            new_maximum = total = 0
            for a in range(c, 0, -1):
                new_maximum += fewer[a]
                row[a] = new_maximum + (c - a + 1) * row[a - 1]
                total += row[a]
            counts[n] += total
    return counts
