"""LaTeX bent to suit what pandoc turns it into."""

from collections.abc import Sequence

from symiir.algebra.expression import Expr
from symiir.rendering.boxes import ATOM, EMPTY, POWER, PRODUCT, SUM, Box, framed, glued
from symiir.rendering.tex import TexPrinter

_THIN = Box(r"\,", 0.17)


class MathMLPrinter(TexPrinter):
    """Browsers put no space about a function's name, and run two fraction bars together."""

    def joint(self, left: Expr, right: Expr, left_box: Box, right_box: Box) -> Box:
        joint = super().joint(left, right, left_box, right_box)
        return _THIN if right.op in ("call", "div", "sum", "prod") and joint.code == " " else joint

    def special(self, name: str, arguments: list[Box], node: Expr) -> Box | None:
        box = super().special(name, arguments, node)
        is_bare = box and box.binding == PRODUCT and node.op == "call"
        return glued(self.function_name(name), _THIN, arguments[0], binding=PRODUCT) if is_bare else box

    def prefixed(self, head: Box, body: Box, node: Expr) -> Box:
        return super().prefixed(glued(head, _THIN), body, node)


class OfficePrinter(MathMLPrinter):
    """LibreOffice reads a Word equation as a sentence of its own formula language, and marks any fault with ¿.

    So every operator has two operands, brackets come in pairs, and a bracket without its partner is only text.
    """

    def mark(self, name: str) -> Box:
        return Box(r"0^{\text{+}}", 1.2) if name == "0+" else super().mark(name)

    def fence(self, inner: Box, pair: str = "()") -> Box:
        whole = super().fence(Box(inner.code, inner.width, tall=True), pair)
        left, right = (Box(rf"\text{{{side}}}", 0.5) for side in pair.replace("{", "(").replace("}", ")"))
        return Box(whole.code, inner.width + 1.2, ATOM, inner.tall, framed(left, inner, right).breaker)

    def special(self, name: str, arguments: list[Box], node: Expr) -> Box | None:
        if name == "conj":
            return framed(EMPTY, self.bound(arguments[0], ATOM), Box(r"^{\text{*}}", 0.45), POWER)
        return super().special(name, arguments, node)

    def prefixed(self, head: Box, body: Box, node: Expr) -> Box:
        box = super().prefixed(EMPTY, body, node)
        whole = glued(head, Box("{", 0), box, Box("}", 0))
        # An operator's body cannot go on in the next line, so a broken one follows an empty body.
        return Box(
            whole.code, whole.width, PRODUCT, whole.tall, framed(glued(head, Box(r"{\text{ }}", 0)), box).breaker
        )

    def stacked(self, lines: Sequence[Box]) -> Box:
        if len(lines) == 1:
            return lines[0]
        code = self.aligned([("", k > 0, line.code) for k, line in enumerate(lines)])
        return Box(code, 1.2 + max(line.width for line in lines), SUM, True)

    def aligned(self, rows: Sequence[tuple[str, bool, str]]) -> str:
        lines = [
            (left or f"\\text{{{chr(0x2003) * (k > 0) * (1 + goes_on) or ' '}}}") + " " + rest.removeprefix("{}")
            for k, (left, goes_on, rest) in enumerate(rows)
        ]
        return r"\begin{array}{l} " + r" \\ ".join(lines) + r" \end{array}"
