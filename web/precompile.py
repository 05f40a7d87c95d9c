"""Run by build.py under Pyodide, whose bytecode is its own. Compiling would take most of each visit's start.

All of gfkit is compiled. Of the libraries, it is what the texts on the command line turn out to import.
"""

import compileall
import importlib
import json
import marshal
import sys
import zipimport
from importlib.util import MAGIC_NUMBER
from pathlib import Path

sys.dont_write_bytecode = False
if not compileall.compile_dir("/gfkit", quiet=1):
    sys.exit(1)

for text in sys.argv[1:]:
    sent: list[str] = []
    importlib.import_module("answers").answer(text, sent.append)
    if any(json.loads(message)["kind"] == "error" for message in sent):
        raise RuntimeError(f"the example {text!r} fails: {sent[-1]}")

for module in list(sys.modules.values()):
    loader, file = getattr(module, "__loader__", None), getattr(module, "__file__", None) or ""
    if isinstance(loader, zipimport.zipimporter) and file.endswith(".py"):
        target = Path("/work/stdlib", Path(file + "c").relative_to(loader.archive))
        target.parent.mkdir(parents=True, exist_ok=True)
        code = compile(loader.get_data(file), file, "exec", dont_inherit=True)
        target.write_bytes(MAGIC_NUMBER + bytes(12) + marshal.dumps(code))
