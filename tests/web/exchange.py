"""Certificates cross between platforms. Under Pyodide, this writes what `exchanged` gives to the file that is named."""

import json
import sys
from pathlib import Path

import gfkit

DATA = Path(__file__).parent.parent / "data"
PROBLEMS = [
    ("solve", "M(x,y) = 1 + x*y^2*M(x,y)^2 + x*y*(y*M(x,y) - M(x,1))/(y - 1); F(x) = M(x,1)"),
    ("solve", "C = 1 + 123456789012345678901234567890*x*C^2 + 2147483647*x^2*C^3"),
    ("solve", "axiom (1); (k) -> (2)(3)...(k+1)"),
    ("solve", "I(021)"),
    ("solve", "Motzkin(); mark t: H"),
    ("solve", "T = Z + SEQ(T, card >= 2)"),
    ("solve", "a(0) = 1; a(n) = Sum_{k=0..n-1} a(k)*a(n-1-k)"),
    ("recurrence", "E.g.f.: exp(-x)/(1 - x)"),
    ("recurrence", "a(n) = Sum_{k=0..n} binomial(n,k)^3"),
    ("recurrence", "a(n) = Sum_{k=0..n} binomial(n,k)*(2000003*3000017)^k*6^(n-k)"),
    ("recurrence", "a(n) = Sum_{k=0..n} binomial(r,k)*binomial(s,n-k)"),
    ("recurrence", "a(n) = [x^n] (1 + x + 2*x^2)^n"),
    ("recurrence", "a(n) = Sum_{k=0..n} Sum_{j=0..k} binomial(n,k)*binomial(k,j)^2"),
]


def verdicts():
    """On the stored certificates and forgeries, which were made on 64-bit words."""
    files = [*DATA.glob("certificates/*.json"), *DATA.glob("forgeries/*.json")]
    return {file.name: gfkit.check(file).status for file in files}


def exchanged():
    made = {text: getattr(gfkit, command)(text).certificate for command, text in PROBLEMS}
    return {"largest index": sys.maxsize, "made": made, "verdicts": verdicts()}


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(json.dumps(exchanged()))
