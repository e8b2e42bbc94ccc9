"""A document as pandoc's syntax tree. Text goes in as text nodes, so that nothing in it is ever read as markup."""

import base64
from typing import Any

from symiir.derivation.document import Algorithm, Block, Document, Equation, Figure, Paragraph, Prose, Table, Verbatim
from symiir.reading.characters import printable
from symiir.rendering.algorithm import typeset_lines
from symiir.rendering.dialects import MathMLPrinter, OfficePrinter
from symiir.rendering.displays import PAGE_WIDTH, cell_math, display, inline_math
from symiir.rendering.pictures import draw, png
from symiir.rendering.tables import Column, fitted, lone_formula
from symiir.rendering.tex import TexPrinter

Node = dict[str, Any]
_PLAIN: list[Any] = ["", [], []]
# Word's line is 6.5 inches of 12 pt type, and its maths font is wide.
_WIDTHS = {"typst": PAGE_WIDTH - 2, "html": PAGE_WIDTH, "docx": 33.0}
_PRINTERS = {"typst": TexPrinter, "html": MathMLPrinter, "docx": OfficePrinter}


def _node(kind: str, content: Any = None) -> Node:
    return {"t": kind} if content is None else {"t": kind, "c": content}


def _words(text: str) -> list[Node]:
    nodes: list[Node] = []
    for word in text.split(" "):
        nodes += [_node("Space"), *[_node("Str", "\u00a0".join(map(printable, word.split("\u00a0"))))] * bool(word)]
    return nodes[1:]


def _math(code: str, is_display: bool = False) -> Node:
    return _node("Math", [_node("DisplayMath" if is_display else "InlineMath"), code])


def _cell(block: Node) -> list[Any]:
    return [_PLAIN, _node("AlignDefault"), 1, 1, [block]]


def _grid(shapes: list[Any], head: list[Any], rows: list[Any]) -> Node:
    return _node("Table", [_PLAIN, [None, []], shapes, [_PLAIN, head], [[_PLAIN, 0, [], rows]], [_PLAIN, []]])


class Tree:
    """`target` is typst, html or docx. For typst, `images` collects the files that the source refers to."""

    def __init__(self, target: str) -> None:
        self.target, self.width = target, _WIDTHS[target]
        self.images: dict[str, bytes] = {}
        self.printer = TexPrinter()

    def build(self, document: Document) -> Node:
        meta = {"title": _node("MetaInlines", _words(document.title)), "lang": _node("MetaString", "en")}
        return {"pandoc-api-version": [1, 23], "meta": meta, "blocks": self._blocks(document, 0)}

    def _blocks(self, document: Document, depth: int) -> list[Node]:
        self.printer = _PRINTERS[self.target](document.renames)
        blocks = []
        for step in document.steps:
            if step.heading:
                blocks.append(_node("Header", [max(2, depth + 1), _PLAIN, self._prose(step.heading)]))
            if step.title:
                title = f"{step.number}. {step.title}" if step.number else step.title
                blocks.append(_node("Header", [max(3, depth + 2), _PLAIN, _words(title)]))
            blocks += [node for block in step.blocks for node in self._block(block)]
        for part in document.parts:
            blocks += [_node("Header", [depth + 1, _PLAIN, _words(part.title)]), *self._blocks(part, depth + 1)]
        return blocks

    def _prose(self, parts: Prose, width: float = 0) -> list[Node]:
        nodes = []
        for part in parts:
            if isinstance(part, str):
                nodes += _words(part)
            elif isinstance(part, Verbatim):
                nodes.append(_node("Code", [_PLAIN, printable(part.text)]))
            else:
                pieces = inline_math(part, self.printer, width or self.width)
                nodes += [node for code in pieces for node in (_node("Space"), _math(code))][1:]
        return nodes

    def _block(self, block: Block) -> list[Node]:
        if isinstance(block, Paragraph):
            return [_node("Para", self._prose(block.parts))]
        if isinstance(block, Equation):
            return self._equation(block)
        if isinstance(block, Table):
            return [self._table(block, columns) for columns in fitted(block, self.printer, self.width)]
        return [self._figure(block)] if isinstance(block, Figure) else [self._algorithm(block)]

    def _equation(self, equation: Equation) -> list[Node]:
        """pandoc drops \\tag, so each target is given the number in its own way."""
        code, number = display(equation, self.printer, self.width), f"({equation.number})"
        formula = _node("Plain", [_math(code, True)])
        if self.target == "docx":
            cells = [_cell(_node("Para", formula["c"])), _cell(_node("Plain", _words(number)))]
            shapes = [
                [_node(side), _node("ColWidth", share)] for side, share in (("AlignCenter", 0.89), ("AlignRight", 0.11))
            ]
            return [_grid(shapes, [], [[_PLAIN, cells]])]
        if self.target == "html":
            return [
                _node(
                    "Div", [["", ["equation"], []], [_node("Div", [_PLAIN, [formula]]), _node("Plain", _words(number))]]
                )
            ]
        return [
            _node("RawBlock", ["typst", f"#numbered({equation.number})["]),
            formula,
            _node("RawBlock", ["typst", "]"]),
        ]

    def _algorithm(self, algorithm: Algorithm) -> Node:
        if lines := typeset_lines(algorithm.source):
            return _node("LineBlock", [[_math(line)] for line in lines])
        return _node("CodeBlock", [_PLAIN, algorithm.source])

    def _figure(self, figure: Figure) -> Node:
        data = png(draw([figure]))
        source = f"data:image/png;base64,{base64.b64encode(data).decode()}"
        if self.target == "typst":
            source = f"figure{len(self.images)}.png"
            self.images[source] = data
        image = _node("Image", [["", [], [["width", "14.5cm"]]], _words(figure.caption), [source, ""]])
        return _node("Figure", [_PLAIN, [None, [_node("Plain", _words(figure.caption))]], [_node("Plain", [image])]])

    def _cell(self, cell: Prose, column: Column) -> list[Any]:
        inlines = self._prose(cell, column.width if column.wraps else 0)
        if formula := lone_formula(cell):
            box = cell_math(formula, self.printer, column.width)
            inlines = [_math(box.code, box.tall)]
        return _cell(_node("Plain", inlines))

    def _table(self, table: Table, columns: list[Column]) -> Node:
        is_sized = self.target == "docx" or any(column.wraps for column in columns)
        widths = [
            _node("ColWidth", (c.width + 1.2) / self.width) if is_sized else _node("ColWidthDefault") for c in columns
        ]
        header, *rows = (
            [_PLAIN, [self._cell(row[c.index], c) for c in columns]] for row in (table.header, *table.rows)
        )
        shapes = [[_node("AlignLeft"), width] for width in widths]
        return _grid(shapes, [header], rows)
