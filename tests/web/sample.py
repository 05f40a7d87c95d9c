"""Run under Pyodide: a sample of the suite. From each file, tests are taken at even steps.

A test that needs a process, a thread or a library that the page lacks is skipped. Arguments go to pytest.
"""

import importlib
import re
import sys
import time
from itertools import groupby
from pathlib import Path

import pytest

TESTS = Path(__file__).parent.parent
# The most tests to take from each file in these places.
SAMPLED = {
    10: "kernel/proof",
    5: "gf/algebra gf/guessing gf/holonomic gf/objects/grammars gf/plain kernel/groebner",
    4: "asymptotics gf/counting gf/expansion gf/explicit gf/objects/paths gf/problems gf/readers gf/syntax "
    "kernel/catalytic kernel/derivation kernel/orbits kernel/residues kernel/solver/test_cases.py kernel/telescoping",
    2: "gfkit/api gfkit/sources gfkit/test_one_thread.py pitfalls",
}
MOST = {TESTS / place: most for most, places in SAMPLED.items() for place in places.split()}
LEFT_OUT = [
    *("gfkit/api/audits/test_folders.py", "gfkit/api/test_report.py", "gf/syntax/grammar"),  # Sockets, Jupyter, Lark.
    *("asymptotics/estimates/test_estimates.py", "gf/holonomic/test_far.py", "kernel/groebner/test_random.py"),  # Slow.
]
LACKING = re.compile(r"support processes|start new thread|module named '(numba|matplotlib|distributed|lark|nbformat)")


class Sample:
    @pytest.hookimpl(trylast=True)
    def pytest_collection_modifyitems(self, items):
        files = {path: list(tests) for path, tests in groupby(items, lambda item: item.path)}
        items.clear()
        for path, tests in files.items():
            most = next(most for place, most in MOST.items() if path.is_relative_to(place))
            items += tests[:: -(-len(tests) // most)]

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self):
        try:
            return (yield)
        except (OSError, RuntimeError, ImportError) as error:
            if LACKING.search(str(error)):
                pytest.skip(str(error))
            raise


def processor_time():
    """Pyodide's is the time of day, which a busy machine would spend for the tests."""
    usage = importlib.import_module("js").process.cpuUsage()
    return (usage.user + usage.system) / 1e6


if __name__ == "__main__":
    time.thread_time = processor_time
    options = ["-q", "--assert=plain", "--capture=sys", "-p", "no:cacheprovider", "-p", "no:faulthandler"]
    options += ["-o", "pythonpath=", "--tb=short", *(f"--ignore={TESTS / place}" for place in LEFT_OUT)]
    sys.exit(pytest.main([*options, *sys.argv[1:], *map(str, MOST)], plugins=[Sample()]))
