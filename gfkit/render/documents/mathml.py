"""The LaTeX of a result as HTML with MathML, in rows that a browser can wrap.

Browsers do not break a line inside <math>. So the words of a row become plain text, and its mathematics is cut before
each sign that stands outside all fractions and roots. Only known elements and attributes are written, and all text is
escaped here, whatever the converter made of it.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from html import escape, unescape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

_ELEMENTS = {
    *("mi", "mn", "mo", "mtext", "mspace", "mrow", "mstyle", "mfrac", "msqrt", "mroot"),
    *("msub", "msup", "msubsup", "munder", "mover", "munderover", "mtable", "mtr", "mtd"),
}
_ATTRIBUTES = {
    *("stretchy", "form", "fence", "minsize", "maxsize", "lspace", "rspace", "movablelimits"),
    *("width", "linethickness", "accent", "mathvariant", "displaystyle", "scriptlevel"),
}
_LIMITS = {"msub": "munder", "msubsup": "munderover"}
_SIGNS = set("+−=∼≈±≤≥")
_CONTINUED = re.compile(r"\\q?quad\b\s*(?:\{\})?")


def rows_of(latex: str) -> list[str]:
    r"""The rows of `display`, each joined with the lines that continue it.

    >>> rows_of("\\begin{align*}\n& a = 1 \\\\\n& \\quad {} + 2 \\\\\n& b\n\\end{align*}")
    ['a = 1  + 2', 'b']
    """
    rows: list[str] = []
    for line in latex.splitlines():
        if line.startswith("& "):
            row = re.sub(r"(?: &)?(?: \\\\)?$", "", line[2:])
            if rows and (indent := _CONTINUED.match(row)):
                rest = row[indent.end() :]
                rows[-1] += (r"\text{ }" if rest.lstrip().startswith(r"\text") else " ") + rest
            else:
                rows.append(row)
    return rows


def row_html(row: str) -> str:
    r"""
    >>> row_html(r"\text{so }x{<}")
    'so <math><mi>x</mi><mrow><mo>&lt;</mo></mrow></math>'
    """
    try:
        (whole,) = convert_to_element(re.sub(r"(?<!\{)\\sim\b", r"\\thicksim", row))  # Its \sim is a bare tilde.
        return "".join(_pieces(list(whole)))
    except Exception:  # The converter has no error class of its own.
        return f"<code>{escape(row)}</code>"


def _pieces(elements: list[Element]) -> Iterator[str]:
    run: list[Element] = []
    for i, element in enumerate(elements):
        is_sign = element.tag == "mo" and _text(element) in _SIGNS and bool(run) and _ends_operand(run[-1])
        is_sign = is_sign and not any(")" in _text(next(iter(e), e)) for e in elements[i + 2 : i + 3])  # As in a(n+1).
        if run and (is_sign or element.tag == "mtext"):
            yield _math(run) + "<wbr>" * is_sign
            run = []
        if element.tag == "mtext":
            yield escape(_text(element).replace("\xa0", " "))
        else:
            run.append(element)
            if is_sign or element.tag == "mo" and _text(element) in _SIGNS - set("+−±"):
                element.attrib |= {"form": "infix", "lspace": "0.25em", "rspace": "0.25em"}
    if run:
        yield _math(run)


def _ends_operand(element: Element) -> bool:
    return element.tag != "mo" or _text(element) in ")]}!⌋⌉⟩"


def _math(elements: list[Element]) -> str:
    return f"<math>{''.join(map(_written, elements))}</math>"


def _written(element: Element) -> str:
    if element.tag == "msup" and set(_text(element[1])) <= set("′″‴") and _text(element[1]):
        return f"{_written(element[0])}<mi>{_text(element[1])}</mi>"  # These signs are raised already.
    if _text(element) == "/":
        return '<mo lspace="0" rspace="0">/</mo>'
    tag = element.tag if element.tag in _ELEMENTS else "mrow"
    if tag in _LIMITS and _text(element[0]) in ("∑", "∏"):
        tag = _LIMITS[tag]
    attributes = "".join(f' {name}="{escape(value)}"' for name, value in element.items() if name in _ATTRIBUTES)
    return f"<{tag}{attributes}>{escape(_text(element))}{''.join(map(_written, element))}</{tag}>"


def _text(element: Element) -> str:
    return unescape(element.text or "")
