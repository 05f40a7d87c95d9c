"""A tree in LaTeX's own `picture` environment, which needs no package. A tall tree is cut so that pages can break."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

from gf.counting.tree import Node
from gf.errors import LimitError
from gf.syntax.printing.latex import name_latex
from gfkit.render.trees.layout import Layout, caption, number

# Lengths are in points.
_ROW = 13
_LETTER = 5
_GAP = 22
_MARGIN = 36
_WIDEST = 16_000  # TeX has no lengths above 16,383 points.
_ROWS_PER_PICTURE = 36


def tree_latex(nodes: Sequence[Node], counts: Sequence[int], brief: bool) -> str:
    layout = Layout(nodes)
    totals = [number(count, brief) for count in counts]
    widths = [_LETTER * width + 4 for width in layout.widths([caption(node, brief) for node in nodes], totals)]
    *starts, right = accumulate((width + _GAP for width in widths), initial=_MARGIN)
    if right > _WIDEST:
        raise LimitError(f"the tree is wider than TeX's limit of {_WIDEST:,} points", "Ask for fewer levels.")
    # What each row draws: how far to the right, how far above the row, and the object.
    rows: list[list[tuple[int, int, str]]] = [[] for _ in range(layout.height + 3)]

    def write(row: int, level: int, formula: str) -> None:
        rows[row].append((starts[level] + widths[level] // 2, 0, rf"\makebox(0,0){{${formula}$}}"))

    for row, (title, entries) in enumerate([("level", map(str, range(len(counts)))), ("count", totals)]):
        rows[row].append((0, 0, rf"\makebox(0,0)[l]{{{title}}}"))
        for level, entry in enumerate(entries):
            write(row, level, entry)
    for place, node in enumerate(nodes):
        row, children = layout.rows[place] + 3, layout.children[place]
        write(row, node.level, _formula(node, brief))
        if not children:
            continue
        fork = starts[node.level] + widths[node.level] + _GAP // 2
        rows[row].append((fork - _GAP // 2, 0, rf"\line(1,0){{{_GAP // 2}}}"))
        for between in range(row, layout.rows[children[-1]] + 3):
            rows[between].append((fork, 0, rf"\line(0,-1){{{_ROW}}}"))
        for child in children:
            length, drawn = starts[nodes[child].level] - fork, rows[layout.rows[child] + 3]
            if layout.jumps[child] == 1:
                drawn.append((fork, 0, rf"\line(1,0){{{length}}}"))
            else:
                drawn.append((fork, 0, rf"\multiput(0,0)(3,0){{{length // 3}}}{{\rule{{1pt}}{{0.4pt}}}}"))
                drawn.append((fork + length // 2, 4, rf"\makebox(0,0){{$\scriptstyle {layout.jumps[child]}$}}"))
    pages = [rows[first : first + _ROWS_PER_PICTURE] for first in range(0, len(rows), _ROWS_PER_PICTURE)]
    pictures = "\\par\\nointerlineskip\n".join(_picture(page, right - _GAP) for page in pages)
    legend = "".join(f"\\par\\noindent {note}\n" for note in layout.legend("In square brackets", "A dotted line"))
    return f"\\par{{\\setlength{{\\unitlength}}{{1pt}}\n{pictures}{legend}\\par}}"


def _formula(node: Node, brief: bool) -> str:
    text = f"{name_latex(node.name)}({','.join(number(value, brief) for value in node.values)})"
    text = text if node.counted else f"[{text}]"
    text = text if node.multiplicity == 1 else f"{text}^{{{number(node.multiplicity, brief)}}}"
    return text + "".join(rf"\,{name_latex(m)}" + f"^{{{number(e, brief)}}}" * (e > 1) for m, e in node.weight)


def _picture(rows: list[list[tuple[int, int, str]]], width: int) -> str:
    lines = [
        "".join(rf"\put({x},{_ROW * (len(rows) - index) - _ROW // 2 + y}){{{thing}}}" for x, y, thing in row) + "%\n"
        for index, row in enumerate(rows)
    ]
    return f"\\noindent\\begin{{picture}}({width},{_ROW * len(rows)})\n{''.join(lines)}\\end{{picture}}\n"
