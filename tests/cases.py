"""The problems in examples/, with what is known of them from the literature."""

import json
from pathlib import Path

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
DATA = ROOT / "tests" / "data"
EXPECTED = json.loads((DATA / "expected.json").read_text())
PROBLEM_FILES = sorted([*EXAMPLES.glob("rules/*"), *EXAMPLES.glob("equations/*")])


def names(*groups):
    """The cases of these groups, such as 'rules/catalan.rule'."""
    return [name for name, case in EXPECTED.items() if case["group"] in groups]
