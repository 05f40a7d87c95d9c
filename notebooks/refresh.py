"""Run the notebooks and save them with their output: `python notebooks/refresh.py [NOTEBOOK ...]`.

Unlike Jupyter's own commands, it stores neither times nor versions, so an unchanged result leaves a file unchanged.
"""

from __future__ import annotations

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOKS = sorted(Path(__file__).parent.glob("*.ipynb"))
SECONDS_PER_CELL = 900


def executed(path: Path, folder: Path) -> nbformat.NotebookNode:
    """The notebook after a run in a new kernel that starts in `folder`. A cell that fails raises its error."""
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(notebook, timeout=SECONDS_PER_CELL, record_timing=False, coalesce_streams=True)
    client.execute(cwd=str(folder))
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    return notebook


if __name__ == "__main__":
    for path in [Path(name) for name in sys.argv[1:]] or NOTEBOOKS:
        nbformat.write(executed(path, path.parent), path)
        print(f"saved {path.name}")
