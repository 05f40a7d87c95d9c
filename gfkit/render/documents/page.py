"""One HTML file that needs nothing beside it, and runs no script. Pictures and certificates are inside it."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Sequence
from contextlib import suppress
from html import escape
from importlib.resources import files

from gf.errors import Error
from gfkit.render.documents.mathml import row_html, rows_of
from gfkit.render.documents.sections import Lines, Section
from gfkit.render.output import figure_bytes
from gfkit.render.typesetting import unbroken

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_KEY = (
    "What is <b>proved</b> holds for every <i>n</i>. What is <b>conjectured</b> fits the terms and has no proof, and "
    "what is <b>estimated</b> comes with error bars that are no proof either. "
    "<code>gfkit check FILE</code> checks a saved certificate."
)


def style() -> str:
    return files(__package__).joinpath("page.css").read_text(encoding="utf-8")


def page(title: str, sections: Sequence[Section], version: str) -> str:
    body = "\n".join(section_html(section, picture_of(section)) for section in sections)
    return framed(title, body, version)


def framed(title: str, body: str, version: str, command: str = "report", key: str = _KEY) -> str:
    """A page around a fragment. Its `key` is HTML too."""
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{escape(title)}</title>
<style>
{style()}</style>
</head>
<body>
<header><p class="brand">gfkit {command}</p><h1>{escape(title)}</h1></header>
<main>
{body}
</main>
<footer><p>{key}</p><p>Made by gfkit {escape(version)}.</p></footer>
</body>
</html>
"""


def picture_of(section: Section) -> bytes | None:
    """A PNG, where the result has a plot and Matplotlib is there."""
    if section.result.status != "unknown" and (plot := getattr(section.result, "plot", None)):
        with suppress(Error):
            return figure_bytes(plot(), "png", 130)
    return None


def section_html(section: Section, picture: bytes | None = None) -> str:
    result = section.result
    if isinstance(result, Lines):
        headline = escape(result.headline)
        parts = [f"<pre>{escape(chr(10).join(result.lines))}</pre>"] * bool(result.lines)
    else:
        with unbroken():
            rows = [row for row in rows_of(result.as_latex(brief=True)) if not row.startswith(r"\text{terms: ")]
        headline, *rest = map(row_html, rows)
        parts = [f'<div class="row">{row}</div>' for row in rest]
    parts += [f'<p class="note">Note: {escape(note)}</p>' for note in section.notes]
    if picture:
        parts.append(f'<img alt="Plots of: {escape(section.title)}" src="{_address("image/png", picture)}">')
    if not isinstance(result, Lines) and result.status != "unknown":
        parts.append(f'<div class="tools">{_tools(section)}</div>')
    badge = f'<span class="status {result.status}">{result.status}</span>' * (result.status != "given")
    heading = f'<h2>{escape(section.title)}{badge}</h2>\n<p class="how">{headline}</p>'
    return "\n".join([f'<section class="{escape(section.name)}">', heading, *parts, "</section>"])


def _tools(section: Section) -> str:
    forms = {"Text": section.result.as_text(), "LaTeX": section.result.as_latex()}
    tools = [f"<details><summary>{name}</summary><pre>{escape(text)}</pre></details>" for name, text in forms.items()]
    if certificate := section.certificate():
        address = _address("application/json", certificate.encode())
        tools.append(f'<a download="{escape(section.name)}-certificate.json" href="{address}">Save the certificate</a>')
    return "".join(tools)


def _address(kind: str, data: bytes) -> str:
    return f"data:{kind};base64,{b64encode(data).decode()}"
