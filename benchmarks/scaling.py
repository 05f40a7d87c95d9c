"""Each kind of source at ten times its usual size, and at half of that: how fast the time grows.

Usage: python benchmarks/scaling.py [WORD ...]

Times are processor seconds of the call, in a process of its own. Doubling n makes the answer about 4 times as long for
terms, and 8 times for a triangle, so the ratio of the times should be not much more.
"""

import multiprocessing
import sys
import time

import gfkit
from gf.progress import reading_remarks


def terms(text, n):
    gfkit.count(text, n)


def residues(text, n):
    gfkit.count(text, n, mod=10**9)


def triangle(text, n):
    gfkit.distribution(text, n)


def digits(text, n):
    gfkit.asymptotics(text, digits=n)


CASES = [
    (terms, "a(n) = Sum_{k=0..n} binomial(n,k)^4", 10_000),
    (terms, "a(n) = Sum_{k=0..n} Sum_{j=0..k} binomial(n,k)^2*binomial(k,j)^2", 10_000),
    (terms, "a(n) = Sum_{k=0..n} Stirling2(n,k)*k!", 1000),
    (terms, "a(n) = Sum_{k=0..n-1} binomial(n-1,k)*a(k), a(0) = 1", 1000),
    (terms, "a(n) = Sum_{k=0..n-1} a(k)*a(n-1-k), a(0) = 1", 10_000),
    (terms, "a(n) = a(n-1) + a(floor(n/2)), a(0) = 1", 100_000),
    (terms, "a(n) = [x^n] (1+x+x^2)^n", 10_000),
    (terms, "Motzkin(UHD, HH)", 10_000),
    (terms, "steps U = 2, D = -3, H = 0; excursions", 10_000),
    (terms, "letters a, b, c; avoid abc, aab", 10_000),
    (terms, "T = Z + MSET(T, card >= 2)", 10_000),
    (terms, "unlabelled CYC(Z + Z)", 10_000),
    (terms, "SET(CYC(Z, card >= 2))", 10_000),
    (terms, "T = Z*SET(T)", 2000),
    (terms, "Sum_{k>=1} x^k/(1 - x^k)", 100_000),
    (terms, "E.g.f.: tan(x) + sec(x)", 2000),
    (terms, "A(x) = 1 + x*A(x/(1-x))/(1-x)", 1000),
    (residues, "Product_{k>=1} 1/(1 - x^k)^k", 100_000),
    (residues, "T = Z*MSET(T)", 10_000),
    (residues, "a(n) = a(n-1)^2 + 1, a(0) = 0", 100_000),
    (triangle, "Dyck(); mark t: UD", 1000),
    (triangle, "T = u*Z + Z*MSET(T, card >= 1)", 200),
    (triangle, "SET(u*CYC(Z))", 600),
    (triangle, "E.g.f.: exp(y*(exp(x) - 1))", 600),
    (triangle, "Product_{k>=1} 1/(1 - y*x^k)", 600),
    (digits, "T = Z*MSET(T)", 200),
    (digits, "Product_{k>=1} 1/(1 - x^k)^k", 200),
    (digits, "a(n) = Sum_{k=0..n} binomial(n,k)^4", 200),
]


def show(work, text, n):
    seconds = []
    with reading_remarks(lambda note: None):
        for size in (20, n // 2, n):  # The first pays for the imports.
            start = time.process_time()
            work(text, size)
            seconds.append(time.process_time() - start)
    _, half, whole = seconds
    print(f"| `{text}` | {work.__name__} | {n:,} | {whole:.2f} | {whole / half:.1f} |", flush=True)


if __name__ == "__main__":
    print("| Source | Work | n | Seconds | Times those for n/2 |\n|---|---|--:|--:|--:|", flush=True)
    for case in CASES:
        if all(word in f"{case[0].__name__} {case[1]}" for word in sys.argv[1:]):
            (process := multiprocessing.Process(target=show, args=case)).start()
            process.join()
