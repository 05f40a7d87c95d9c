"""The facts of the platform. In a browser, under Pyodide, a word has 32 bits, and there is one thread and no child.

The size of a word may change how an answer is found, and never what a certificate says or whether it is valid.
"""

import sys
import time

WORD_BITS = sys.maxsize.bit_length() + 1
"""FLINT's moduli, lengths and shifts must fit a word."""

IS_WEBASSEMBLY = sys.platform in ("emscripten", "wasi")
HAS_THREADS = HAS_CHILDREN = MAY_HAVE_NUMBA = not IS_WEBASSEMBLY

MOST_MEMORY = 2 ** (WORD_BITS - 1)
"""Bytes that a process can count on addressing."""

PATIENCE = 10 if IS_WEBASSEMBLY else 1
"""For a search that counts its work, and has a clock only as a safety net. A phone must find what a laptop finds."""

if not hasattr(time, "thread_time"):  # Budgets of processor time read it. With one thread, the two clocks are one.
    time.thread_time = time.process_time
