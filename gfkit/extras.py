"""Optional libraries, and the command that installs one that is missing."""

from __future__ import annotations

import importlib
import os
import shlex
import sys
from typing import Literal

from gf.errors import InputError

# For each extra of pyproject.toml: its module, its requirement, and what needs it.
EXTRAS = {
    "plot": ("matplotlib", "matplotlib>=3.8", "pictures"),
    "cluster": ("distributed", "distributed>=2024.1", "clusters"),
}


def require(extra: Literal["plot", "cluster"]) -> None:
    """Make sure that an extra can be imported.

    The remedy names the library and this interpreter, so it works wherever gfkit itself was installed from.
    """
    module, requirement, purpose = EXTRAS[extra]
    try:
        importlib.import_module(module)
    except ImportError as error:
        python = f'"{sys.executable}"' if os.name == "nt" and " " in sys.executable else sys.executable
        python = python if os.name == "nt" else shlex.quote(python)
        problem = "is not installed" if error.name == module else f"cannot be imported ({error})"
        raise InputError(
            f"{purpose} need {module} (gfkit's extra '{extra}'), which {problem}",
            f'Install it with: {python} -m pip install "{requirement}"',
        ) from None
