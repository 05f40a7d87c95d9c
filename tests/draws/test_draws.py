"""The quick run of the draws."""

from collections import Counter

import pytest

from tests.draws import KINDS
from tests.draws.agreement import outcome

# These seeds take a few tenths of a second each. The long run takes all, with a time limit.
SEEDS = {kind: range(6) for kind in KINDS} | {"formulas": range(14), "rules": [1, 2, 3, 5, 6]}
SEEDS["classes"] = [2, 3, 6, 10, 12, 13]
SEEDS["residues"] = [5, 7, 9, 10]
SEEDS["term_formulas"] = [0, 1, 2, 3, 5, 6]
SEEDS["marks"] = [0, 2, 5, 6, 13, 15]
SEEDS["paths"] = [0, 1, 4, 8, 10]


@pytest.mark.parametrize("kind", KINDS)
def test_the_commands_agree_with_each_other_and_with_the_plain_evaluator(kind):
    outcomes = Counter(outcome(kind, seed) for seed in SEEDS[kind])
    assert outcomes["polynomial"] + outcomes["recurrence"] >= len(SEEDS[kind]) / 3, outcomes
