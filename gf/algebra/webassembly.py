"""A repair to FLINT 3.6 under WebAssembly, without which lattice reduction, and so factoring, may end the interpreter.

FLINT's table of methods for `nfloat` gives, as its shallow copy, a function that returns a status. The caller expects
one that returns nothing. A processor does not mind, but WebAssembly checks the type at each call. So the entry gets
FLINT's default, which copies the same bytes. A build without that entry is left alone.
"""

import ctypes
from contextlib import suppress
from itertools import count, takewhile
from pathlib import Path

import flint


class _Method(ctypes.Structure):
    _fields_ = (("index", ctypes.c_int), ("function", ctypes.c_void_p))


def mend_flint() -> None:
    """To be called before FLINT first reads the table."""
    with suppress(OSError, ValueError, AttributeError):
        library = ctypes.CDLL(str(Path(flint.__file__).parent.with_name("python_flint.libs") / "libflint.so"))
        wrong, right = (
            ctypes.cast(library[name], ctypes.c_void_p).value for name in ("nfloat_set", "gr_generic_set_shallow")
        )
        shallow = {method.index for method in _table(library, "_gr_generic_methods") if method.function == right}
        for method in _table(library, "_nfloat_methods_input"):
            if method.index in shallow and method.function == wrong:
                method.function = right


def _table(library: ctypes.CDLL, name: str) -> list[_Method]:
    first = ctypes.pointer(_Method.in_dll(library, name))
    return list(takewhile(lambda method: method.function, (first[i] for i in count())))
