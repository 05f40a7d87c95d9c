"""Run under Pyodide: pytest on the arguments after the first, which is the most tests to take from one file.

They are taken at even steps. A test that needs a process, a thread or a library that the page lacks is skipped.
"""

import importlib
import re
import sys
import time
from itertools import groupby

import pytest

LACKING = re.compile(r"support processes|start new thread|module named '(numba|matplotlib|distributed|lark|nbformat)")


class Sample:
    def __init__(self, most):
        self.most = most

    @pytest.hookimpl(trylast=True)
    def pytest_collection_modifyitems(self, items):
        files = [list(tests) for _, tests in groupby(items, lambda item: item.path)]
        items[:] = [test for tests in files for test in tests[:: -(-len(tests) // self.most)]]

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
    options += ["-c", "/checkout/pyproject.toml", "-o", "pythonpath=", "--tb=short"]
    sys.exit(pytest.main([*options, *sys.argv[2:]], plugins=[Sample(int(sys.argv[1]))]))
