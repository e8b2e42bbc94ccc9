"""Formulas as text: for a terminal, with or without Unicode, and for programs."""

from collections.abc import Mapping, Sequence

from symiir.algebra.expression import PI, Expr, J, walk
from symiir.reading.names import GREEK
from symiir.rendering.boxes import ATOM, POWER, PRODUCT, TIMES, Box, chained, framed, glued
from symiir.rendering.printer import Printer

_MARKS = {
    "minus": "-",
    "/": "/",
    ",": ", ",
    "inf": "∞",
    "0+": "0+",
    "times opening": "· ",
    "+ opening": "+ ",
    "- opening": "- ",
}
ASCII = str.maketrans(
    {letter: word for word, letter in GREEK.items()}
    | {"≈": "~=", "≤": "<=", "≥": ">=", "≠": "!=", "·": "*", "×": "x", "→": "->", "∞": "inf", "Σ": "sum", "Π": "prod"}
    | {"−": "-", "\u00a0": " ", "µ": "u", "é": "e", "’": "'", "–": "-", "√": "sqrt"}
)


def _text(code: str, binding: int = ATOM) -> Box:
    return Box(code, len(code), binding)


class TextPrinter(Printer):
    is_linear = True

    def __init__(self, renames: Mapping[str, str] | None = None, unicode: bool = True) -> None:
        super().__init__(renames)
        self.unicode = unicode

    def _spelled(self, code: str, binding: int = ATOM) -> Box:
        return _text(code if self.unicode else code.translate(ASCII), binding)

    def mark(self, name: str) -> Box:
        return self._spelled(_MARKS.get(name, f" {name} "))

    def letter(self, stem: str, subscripts: Sequence[str]) -> Box:
        subscript = ",".join(subscripts)
        is_bare = subscript.isdigit() or len(subscript) == 1
        return self._spelled(
            GREEK.get(stem, stem) + (f"_{subscript}" if is_bare else f"_{{{subscript}}}" * bool(subscript))
        )

    def numeral(self, text: str) -> Box:
        return _text(text)

    def fence(self, inner: Box, pair: str = "()") -> Box:
        return framed(_text(pair[0]), inner, _text(pair[1]))

    def fraction(self, top: Box, bottom: Box) -> Box:
        slash = _text(" / " if top.width > 12 and bottom.width > 12 else "/")
        is_open = any(operator in top.code for operator in ("Σ_", "Π_", "sum_", "prod_", "lim_")) and top.binding < ATOM
        return chained(
            self.bound(top, ATOM if is_open else PRODUCT), [(slash, _text("/ "), self.bound(bottom, POWER))], TIMES
        )

    def raised(self, base: Box, exponent: Box, is_simple: bool) -> Box:
        return framed(_text(""), base, glued(_text("^"), exponent if is_simple else self.fence(exponent)), POWER)

    def function_name(self, name: str) -> Box:
        return _text({"laplace": "invlaplace"}.get(name, name))

    def joint(self, left: Expr, right: Expr, left_box: Box, right_box: Box) -> Box:
        if right_box.code[0].isdigit():
            if left is J and right.op in ("number", "rounded"):
                return _text("")
            return self._spelled("·", TIMES)
        after_number = left.op == "number" and left_box.code.isdigit()
        starts = right.args[0] if right.op == "pow" else right
        is_letter = starts in (PI, J) or (starts.op == "variable" and len(starts.name) == 1)
        is_tight = (
            (left.op == "number" and right is PI and "e" not in left_box.code and left_box.binding == ATOM)
            or (after_number and (is_letter or right_box.code[0] in "(√"))
            or (left is J and right_box.code[0] == "√")
        )
        if left.op == "div" and right.op == "div":
            return self._spelled("·", TIMES)
        return _text("" if is_tight or left_box.code[-1] + right_box.code[0] == ")(" else " ")

    def special(self, name: str, arguments: list[Box], node: Expr) -> Box | None:
        body = arguments[0]
        if name == "exp":
            return self.power(_text("e"), node.args[0]) if body.width < 40 else None
        if name == "sqrt" and self.unicode:
            return framed(_text("√"), body if body.code.isdigit() else self.fence(body), binding=POWER)
        if name == "abs" and not any(part.data == "abs" for part in walk(node.args[0])):
            return self.fence(body, "||")
        if name == "factorial":
            return framed(_text(""), self.bound(body, ATOM), _text("!"), POWER)
        if name == "laplace":
            return framed(self.function_name(name), self.fence(body))
        if not node.var or name in ("coeff", "root"):
            return None
        var = self.box(node.var).code
        if name == "at":
            return framed(_text("["), body, _text(f"]_({var} = {arguments[1].code})"), POWER)
        if name == "derivative":
            order = f"^{node.data}" * (node.data > 1)
            return self.prefixed(_text(f"d{order}/d{var}{order} "), body, node)
        if name == "limit":
            return self.prefixed(self._spelled(f"lim_({var} → {arguments[1].code}) "), body, node)
        last = self.bound(arguments[2], ATOM).code
        return self.prefixed(
            self._spelled(f"{'Σ' if name == 'sum' else 'Π'}_({var}={arguments[1].code})^{last} "), body, node
        )


class CodePrinter(TextPrinter):
    """Every operator written, as Python and SymPy read it. `spellings` are the user's own for the parameters."""

    def __init__(self, spellings: Mapping[str, str]) -> None:
        super().__init__(unicode=False)
        self.spellings = spellings

    def name(self, name: str, is_users: bool = False) -> Box:
        return _text(self.spellings.get(name, name) if is_users or name == "T_s" else name)

    def raised(self, base: Box, exponent: Box, is_simple: bool) -> Box:
        return glued(base, _text("**"), exponent if is_simple else self.fence(exponent), binding=POWER)

    def fraction(self, top: Box, bottom: Box) -> Box:
        return self.slashed(top, bottom)

    def joint(self, left: Expr, right: Expr, left_box: Box, right_box: Box) -> Box:
        return _text("*", PRODUCT)

    def special(self, name: str, arguments: list[Box], node: Expr) -> Box | None:
        return None

    def _pow(self, node: Expr, small: bool) -> Box:
        return self.power(self.box(node.args[0], small), node.args[1])
