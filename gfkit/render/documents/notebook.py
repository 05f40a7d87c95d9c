"""Sections as a Jupyter notebook: for each, a cell that computes it, with its output in place.

Users' text stands only in Python's literals and in outputs, never in Markdown.
"""

from __future__ import annotations

import json
from base64 import b64encode
from collections.abc import Mapping, Sequence
from typing import Any

from gfkit.render.documents.page import picture_of
from gfkit.render.documents.sections import Lines, Section


def notebook(arguments: Mapping[str, Any], sections: Sequence[Section]) -> str:
    """`arguments` are those of `gfkit.report`: texts, numbers and lists of them."""
    call = ", ".join(f"{name}={value!r}" for name, value in arguments.items())
    cells = [_markdown("# A report by gfkit"), _code(f"import gfkit\n\nreport = gfkit.report({call})")]
    for section in sections:
        part, data = f"report[{section.name!r}]", {"text/plain": section.result.as_text(brief=True)}
        if isinstance(section.result, Lines):
            shown = _code(f"print({part})", {"output_type": "stream", "name": "stdout", "text": data["text/plain"]})
        else:
            shown = _code(part, _display(data | {"text/latex": section.result.as_latex(brief=True)}))
        cells += [_markdown(f"## {section.title}"), shown]
        if picture := picture_of(section):
            cells.append(_code(f"{part}.plot()", _display({"image/png": b64encode(picture).decode()})))
    document = {
        "cells": [cell | {"id": f"cell-{i}", "metadata": {}} for i, cell in enumerate(cells)],
        "metadata": {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}},
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(document, indent=1) + "\n"


def _markdown(text: str) -> dict[str, Any]:
    return {"cell_type": "markdown", "source": text}


def _code(text: str, *outputs: dict[str, Any]) -> dict[str, Any]:
    return {"cell_type": "code", "source": text, "execution_count": None, "outputs": list(outputs)}


def _display(data: dict[str, str]) -> dict[str, Any]:
    return {"output_type": "display_data", "data": data, "metadata": {}}
