"""The writer of LaTeX: a whole document, or a fragment for the reader's own."""

import hashlib
from itertools import groupby

from symiir.derivation.document import (
    Algorithm,
    Block,
    Document,
    Equation,
    Figure,
    Paragraph,
    Prose,
    Step,
    Table,
    Verbatim,
)
from symiir.rendering.algorithm import typeset_lines
from symiir.rendering.displays import INDENT, NUMBER_WIDTH, PAGE_WIDTH, cell_math, equation_lines, inline_math, rows_of
from symiir.rendering.escaping import tex_text
from symiir.rendering.layout import Lines
from symiir.rendering.pgfplots import picture
from symiir.rendering.tables import Column, fitted, lone_formula, tallest_row
from symiir.rendering.tex import TexPrinter, aligned_row

# Stands for the prefix of the labels until the text that it is made from is complete.
_PREFIX = "\0"
# longtable works neither in two columns nor on a slide, so a fragment's tables are cut into pieces this long.
_FRAGMENT_ROWS = 16
_TABLE_LINES = 44
_SIDE_BY_SIDE = 30
_UNBROKEN_ROWS = 5


def write_document(document: Document) -> str:
    body = _Writer(PAGE_WIDTH, is_fragment=False).body(document, "")
    packages = ["amsmath", "array", "booktabs", "longtable"] + ["pgfplots"] * (r"\begin{axis}" in body)
    lines = [
        r"\documentclass[11pt]{article}",
        r"\usepackage[a4paper,margin=25mm]{geometry}",
        rf"\usepackage{{{','.join(packages)}}}",
        *[r"\pgfplotsset{compat=1.16}"] * ("pgfplots" in packages),
        r"\setlength{\parindent}{0pt}\setlength{\parskip}{0.5ex plus 0.3ex}",
        r"\begin{document}",
        rf"\begin{{center}}\Large\bfseries {tex_text(document.title)}\end{{center}}",
        body,
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"


def write_fragment(document: Document, width: float = PAGE_WIDTH, label: str = "") -> str:
    body = _Writer(width, is_fragment=True).body(document, label)
    packages = ["amsmath"] + ["array", "booktabs"] * (r"\toprule" in body) + ["pgfplots"] * (r"\begin{axis}" in body)
    return f"% Needs \\usepackage{{{','.join(packages)}}} and a line of at least {width:.0f} em.\n{body}\n"


class _Writer:
    def __init__(self, width: float, is_fragment: bool) -> None:
        self.width, self.is_fragment = width, is_fragment
        self.printer = TexPrinter()
        self.parts = 0

    def body(self, document: Document, label: str) -> str:
        text = "\n".join(
            [
                r"\begingroup\allowdisplaybreaks\sloppy\setlength{\jot}{1ex}",
                *self._document(document, 0),
                r"\par\endgroup",
            ]
        )
        digest = hashlib.sha256((document.title + text).encode(errors="replace")).hexdigest()[:6]
        return text.replace(_PREFIX, label or f"symiir-{digest}")

    def _document(self, document: Document, depth: int) -> list[str]:
        self.printer = TexPrinter(document.renames)
        lines = [line for step in document.steps for line in self._step(step)]
        for part in document.parts:
            self.parts += 1
            section = "subsection" if depth else "section"
            lines += ["", *[r"\clearpage"] * (bool(part.parts) and self.parts > 1 and not self.is_fragment)]
            lines += [rf"\{section}*{{{tex_text(part.title)}}}", *self._document(part, depth + 1)]
        return lines

    def _step(self, step: Step) -> list[str]:
        lines = [""]
        if step.heading:
            lines.append(
                rf"\par\bigskip\noindent{{\large\bfseries\boldmath {self._prose(step.heading)}}}\par\nopagebreak"
            )
        title = tex_text(f"{step.number}. {step.title}" if step.number else step.title)
        if title and not isinstance(step.blocks[0], Figure):
            lines.append(rf"\par\medskip\noindent\textbf{{{title}.}}")
        before: Block | None = None
        for is_equation, run in groupby(step.blocks, lambda block: isinstance(block, Equation)):
            blocks = list(run)
            if is_equation:
                lines += self._equations([block for block in blocks if isinstance(block, Equation)])
                before = None
                continue
            for block in blocks:
                lines += [""] * (isinstance(before, Paragraph) and isinstance(block, Paragraph))
                lines.append(self._block(block))
                before = block
        return lines

    def _block(self, block: Block) -> str:
        if isinstance(block, Table):
            return "\n".join(self._table(block, columns) for columns in fitted(block, self.printer, self.width))
        if isinstance(block, Figure):
            return self._figure(block)
        if isinstance(block, Algorithm):
            rows = typeset_lines(block.source) or [
                rf"\texttt{{{tex_text(line).replace(' ', '~')}}}" for line in block.source.splitlines()
            ]
            return "\\begin{align*}\n" + " \\\\\n".join(f"&{row}" for row in rows) + "\n\\end{align*}"
        assert isinstance(block, Paragraph)
        return self._prose(block.parts)

    def _prose(self, parts: Prose, width: float = 0) -> str:
        pieces = []
        for part in parts:
            if isinstance(part, Verbatim):
                pieces.append(rf"\texttt{{{tex_text(part.text)}}}")
            elif isinstance(part, str):
                pieces.append(tex_text(part))
            else:
                pieces.append(" ".join(f"${code}$" for code in inline_math(part, self.printer, width or self.width)))
        return "".join(pieces).replace("$$", "${}$")

    def _equations(self, equations: list[Equation]) -> list[str]:
        """Neighbours share a point of alignment as long as they all still fit."""
        groups: list[list[tuple[Equation, Lines]]] = []
        for equation in equations:
            item = equation, equation_lines(equation, self.printer, self.width)
            trial = [lines for _, lines in (*(groups[-1] if groups else ()), item)]
            needed = max(lines.left.width for lines in trial) + max(lines.width(INDENT) for lines in trial)
            if groups and needed <= self.width - NUMBER_WIDTH:
                groups[-1].append(item)
            else:
                groups.append([item])
        return [self._align(group) for group in groups]

    def _align(self, group: list[tuple[Equation, Lines]]) -> str:
        texts = []
        for equation, lines in group:
            label = rf" \label{{{_PREFIX}:{f'{self.parts}.' * bool(self.parts)}{equation.number}}}"
            # Only a long equation may be broken across pages.
            newline = " \\notag\\\\" + "*" * (len(lines.rows) <= _UNBROKEN_ROWS) + "\n"
            texts.append(newline.join(aligned_row(*row) for row in rows_of(lines)) + label)
        if len(group) == 1 and len(group[0][1].rows) == 1:
            return f"\\begin{{equation}}\n{(lines.left.code + lines.rows[0][1].code).strip()}{label}\n\\end{{equation}}"
        return "\\begin{align}\n" + " \\\\\n".join(texts) + "\n\\end{align}"

    def _cell(self, cell: Prose, column: Column) -> str:
        if not (formula := lone_formula(cell)):
            return self._prose(cell, column.width if column.wraps else 0)
        box = cell_math(formula, self.printer, column.width)
        # A strut keeps tall rows apart.
        return rf"$\displaystyle {box.code}\rule[-1.2em]{{0pt}}{{3em}}$" if box.tall else f"${box.code.strip()}$"

    def _table(self, table: Table, columns: list[Column]) -> str:
        shapes = "".join(rf">{{\raggedright\arraybackslash}}p{{{c.width:.1f}em}}" if c.wraps else "l" for c in columns)
        header, *rows = (
            " & ".join(self._cell(row[c.index], c) for c in columns) + r" \\" for row in (table.header, *table.rows)
        )
        head = ["\\toprule", header, "\\midrule"]
        together = max(1, min(_FRAGMENT_ROWS, _TABLE_LINES // tallest_row(table, columns, self.printer)))
        # The lines of a broken formula could be taken for those of the row above.
        is_ruled = any(c.wraps and lone_formula(row[c.index]) for row in table.rows for c in columns)
        between = "\n\\midrule[0.2pt]\n" if is_ruled else "\n"
        if not self.is_fragment and len(rows) > min(together, _FRAGMENT_ROWS // 2):
            opening = [rf"\begin{{longtable}}{{{shapes}}}", *head, r"\endhead", r"\bottomrule\endfoot"]
            return "\n".join([*opening, between.join(rows), r"\end{longtable}"])
        opening = [rf"\begin{{center}}\begin{{tabular}}{{{shapes}}}", *head]
        return "\n".join(
            "\n".join([*opening, between.join(rows[k : k + together]), r"\bottomrule\end{tabular}\end{center}"])
            for k in range(0, len(rows), together)
        )

    def _figure(self, figure: Figure) -> str:
        is_wide = self.width >= _SIDE_BY_SIDE
        shares = (0.3, 0.74) if is_wide else (0.55, 0.68)
        pictures = [picture(panel, shares[not panel.is_plane]) for panel in figure.panels()]
        body = ("\\hfil\n" if is_wide else "\\par\n").join(pictures)
        caption = rf"\par{{\small {tex_text(figure.caption)}}}"
        return "\n".join(
            [r"\begin{center}\begin{minipage}{\linewidth}\centering", body, caption, r"\end{minipage}\end{center}"]
        )
