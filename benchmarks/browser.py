"""The page in headless Chromium: how soon it is ready, and the time of each example over that of the same call here.

Usage: python -m benchmarks.browser SITE

Both sides take the examples in the page's order, in one process, so an import counts for the first that needs it.
Processor time is that of the thread that runs Python. On an idle machine, it is close to the time on the clock.
"""

import sys
import tempfile
import time

import psutil

from gf import platform
from tests.web.visitor import visiting
from web import answers
from web.build import examples


def thread_seconds():
    browsers = [child for child in psutil.Process().children(recursive=True) if "renderer" in "".join(child.cmdline())]
    return {thread.id: thread.user_time + thread.system_time for child in browsers for thread in child.threads()}


def timed(work):
    """The seconds on the clock, and those of the browser's busiest thread."""
    before, start = thread_seconds(), time.perf_counter()
    work()
    return time.perf_counter() - start, max(spent - before.get(key, 0) for key, spent in thread_seconds().items())


def main(site):
    platform.HAS_CHILDREN = False  # So that here too, what one example imports serves the next.
    with tempfile.TemporaryDirectory() as profile, visiting(site, profile) as visitor:
        print("| | Clock | Processor | Native processor | Ratio |\n|---|--:|--:|--:|--:|")
        for visit in ("First", "Second"):
            visitor.page.goto("about:blank")
            clock, processor = timed(lambda: (visitor.page.goto(visitor.address), visitor.wait_until_ready()))
            print(f"| {visit} visit | {clock:.2f} | {processor:.2f} | | |", flush=True)
        for kind, text in examples().items():
            clock, processor = timed(lambda text=text: visitor.run(text))
            assert not visitor.page.is_visible("#error"), text
            start = time.process_time()
            answers.answer(text, lambda message: None)
            native = time.process_time() - start
            print(f"| {kind} | {clock:.2f} | {processor:.2f} | {native:.2f} | {processor / native:.1f} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1])
