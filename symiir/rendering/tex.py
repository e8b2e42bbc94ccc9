"""Formulas as LaTeX, with widths in em estimated from Computer Modern's metrics, erring on the wide side."""

import re
from collections.abc import Sequence

from symiir.algebra.expression import Expr, J
from symiir.reading.names import ACCENTS, GREEK
from symiir.rendering.boxes import ATOM, EMPTY, POWER, PRODUCT, SUM, TIMES, Box, chained, framed, glued
from symiir.rendering.printer import Printer

_SCRIPT = 0.78
_DIGIT = 0.5
_BINARY, _RELATION = 1.23, 1.34
_MARKS = {
    "+": Box(" + ", _BINARY),
    "-": Box(" - ", _BINARY),
    "+ opening": Box("{} + ", _BINARY),
    "- opening": Box("{} - ", _BINARY),
    "times opening": Box(r"{} \times ", _BINARY),
    "minus": Box("-", 0.78),
    "/": Box("/", 0.5),
    ",": Box(", ", 0.45),
    "0+": Box("0^{+}", 1.2),
    "inf": Box(r"\infty ", 1),
    **{
        symbol: Box(f" {code} ", _RELATION)
        for symbol, code in zip("=≈<>≤≥≠→", ("=", r"\approx", "<", ">", r"\le", r"\ge", r"\ne", r"\to"))
    },
}
_DELIMITERS = {"{}": (r"\{", r"\}"), "⌈⌉": (r"\lceil ", r"\rceil ")}
_BUILT_IN = {"sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "exp", "ln", "arg", "min"}
_NAMES = {"log10": r"\log_{10}", "asin": r"\arcsin", "acos": r"\arccos", "atan": r"\arctan"}
_OPERATOR_NAMES = {"ellipk": "K", "ellipf": "F", "asinh": "arsinh", "acosh": "arcosh"}
_ACCENTED = re.compile(rf"(.+?)((?:{'|'.join(ACCENTS)})+)")
# A fraction of more lines than this is written with a slash, so that it can cross a page.
_STACKED_LINES = 10


def _letter_width(letter: str) -> float:
    if letter in ("M", "W", "m"):
        return 1.08
    if letter in ("i", "j", "l", "t", "r", "s", "c", "e", "z"):
        return 0.5
    return 0.9 if letter[0].isupper() else 0.66


def _word(word: str, style: str) -> Box:
    if word in GREEK:
        return Box("\\varepsilon " if word == "epsilon" else f"\\{word} ", _letter_width(word))
    if word.isdigit():
        return Box(word, _DIGIT * len(word))
    accented = _ACCENTED.fullmatch(word)
    if accented and (len(accented[1]) == 1 or accented[1] in GREEK):
        box = _word(accented[1], style)
        for accent in re.findall("|".join(ACCENTS), accented[2]):
            box = Box(f"\\{accent}{{{box.code.strip()}}}", box.width)
        return box
    return Box(word if len(word) == 1 else f"\\{style}{{{word}}}", sum(map(_letter_width, word)))


def aligned_row(left: str, is_indented: bool, rest: str) -> str:
    return left + " &" + r"\qquad " * is_indented + rest


class TexPrinter(Printer):
    def stacked(self, lines: Sequence[Box]) -> Box:
        """Lines as one piece, the later ones indented."""
        if len(lines) == 1:
            return lines[0]
        code = r" \\ &\quad ".join(line.code for line in lines)
        # After & a minus would be spaced as a subtraction.
        code = "{-}" + code[1:] if code.startswith("-") else code
        return Box(rf"\begin{{aligned}}&{code}\end{{aligned}}", 1.2 + max(line.width for line in lines), SUM, True)

    def aligned(self, rows: Sequence[tuple[str, bool, str]]) -> str:
        """Rows of (what stands before the point of alignment, whether it is indented, the rest) as one formula."""
        return r"\begin{aligned} " + r" \\ ".join(aligned_row(*row) for row in rows) + r" \end{aligned}"

    def mark(self, name: str) -> Box:
        return _MARKS[name]

    def letter(self, stem: str, subscripts: Sequence[str]) -> Box:
        base = _word(stem, "mathit")
        if not subscripts:
            return base
        parts = [_word(part, "mathrm") for part in subscripts]
        width = _SCRIPT * (sum(part.width for part in parts) + 0.3 * (len(parts) - 1)) + 0.05
        return Box(f"{base.code.strip()}_{{{','.join(part.code.strip() for part in parts)}}}", base.width + width)

    def numeral(self, text: str) -> Box:
        mantissa, _, exponent = text.partition("e")

        def breaker(width: float) -> list[Box]:
            step = max(4, int(width / _DIGIT) - 2)
            pieces = [mantissa[k : k + step] for k in range(0, len(mantissa), step)]
            return [Box(piece, _DIGIT * len(piece)) for piece in pieces]

        digits = Box(mantissa, _DIGIT * len(mantissa) - 0.22 * ("." in mantissa), breaker=breaker)
        if not exponent:
            return digits
        scale = Box(f"10^{{{exponent}}}", 1.3 + 0.42 * len(exponent), POWER)
        times = Box(r" \times ", _BINARY)
        # Marked as a plain product: it starts a term, where no brackets are needed.
        return scale if mantissa == "1" else chained(digits, [(times, self.mark("times opening"), scale)], PRODUCT)

    def fence(self, inner: Box, pair: str = "()") -> Box:
        left, right = _DELIMITERS.get(pair, (pair[0], pair[1]))
        if inner.tall or pair == "||":
            edge = 0.9 if inner.tall else 0.45
            whole = glued(Box(rf"\left{left}", edge), inner, Box(rf"\right{right}", edge))
        else:
            whole = glued(Box(left, 0.42), inner, Box(right, 0.42))
        size = "Big" if inner.tall else "big"
        broken = framed(Box(rf"\{size}l{left}", 0.65), inner, Box(rf"\{size}r{right}", 0.65))
        return Box(whole.code, whole.width, ATOM, inner.tall, broken.breaker)

    def fraction(self, top: Box, bottom: Box) -> Box:
        def whole(above: Box, below: Box) -> Box:
            return Box(rf"\frac{{{above.code}}}{{{below.code}}}", max(above.width, below.width) + 0.3, PRODUCT, True)

        def breaker(width: float) -> list[Box]:
            above, below = (part.lines(width - 1.6) if part.width > width - 0.3 else [part] for part in (top, bottom))
            if len(above) + len(below) > _STACKED_LINES:
                return self.slashed(self.fence(top), bottom).lines(width)
            return [whole(self.stacked(above), self.stacked(below))]

        plain = whole(top, bottom)
        return Box(plain.code, plain.width, PRODUCT, True, breaker)

    def raised(self, base: Box, exponent: Box, is_simple: bool) -> Box:
        return framed(EMPTY, base, Box(f"^{{{exponent.code.strip()}}}", _SCRIPT * exponent.width + 0.05), POWER)

    def function_name(self, name: str) -> Box:
        shown = _OPERATOR_NAMES.get(name, name)
        code = _NAMES.get(name) or (f"\\{name}" if name in _BUILT_IN else rf"\operatorname{{{shown}}}")
        return Box(code, 0.52 * (len(shown) + 2 * (name in _NAMES)) + 0.6)

    def joint(self, left: Expr, right: Expr, left_box: Box, right_box: Box) -> Box:
        is_fraction = [box.code.startswith(r"\frac") for box in (left_box, right_box)]
        if left is J and right.op in ("number", "rounded"):
            return Box(" ", 0.06)
        if right_box.code[0].isdigit() or (is_fraction[1] and (is_fraction[0] or left.op in ("number", "rounded"))):
            return Box(r" \cdot ", _BINARY, TIMES)
        is_delay = right.op == "pow" and right.args[0].op == "variable"
        is_spaced = (
            left.op in ("call", "div", "rounded")
            or right.op == "apply"
            or (is_delay and left.op not in ("number", "add"))
        )
        return Box(r"\," if is_spaced else " ", 0.17)

    def special(self, name: str, arguments: list[Box], node: Expr) -> Box | None:
        body = arguments[0]
        if name == "exp":
            return self.power(Box("e", 0.47), node.args[0]) if body.width < 13 else None
        if name == "sqrt":
            as_power = self.raised(self.fence(body), Box("1/2", 1.5), True)
            return Box(rf"\sqrt{{{body.code}}}", body.width + 1.05, POWER, body.tall, as_power.breaker)
        if name in ("sin", "cos", "tan", "cot", "sinh", "cosh") and node.args[0].op in (
            "named",
            "indexed",
            "parameter",
            "variable",
        ):
            return glued(self.function_name(name), Box(" ", 0), body, binding=PRODUCT)
        if name in ("abs", "ceil"):
            return self.fence(body, "||" if name == "abs" else "⌈⌉")
        if name in ("conj", "factorial"):
            return framed(EMPTY, self.bound(body, ATOM), Box("^{*}" if name == "conj" else "!", 0.45), POWER)
        if name == "binomial":
            return Box(
                rf"\binom{{{body.code}}}{{{arguments[1].code}}}", max(b.width for b in arguments) + 1.6, ATOM, True
            )
        return self._bound_form(name, arguments, node) if node.var and name not in ("coeff", "root") else None

    def _bound_form(self, name: str, arguments: list[Box], node: Expr) -> Box:
        assert node.var is not None
        body, var = arguments[0], self.box(node.var)
        if name == "laplace":
            return framed(Box(r"\mathcal{L}^{-1}", 2), self.fence(body, "{}"))
        if name == "derivative":
            order = f"^{{{node.data}}}" * (node.data > 1)
            return self.prefixed(Box(rf"\frac{{d{order}}}{{d{var.code.strip()}{order}}}", 2.5, tall=True), body, node)
        below = _SCRIPT * (var.width + 1.1 + arguments[1].width)
        if name == "at":
            return framed(EMPTY, self.fence(body, "[]"), Box(f"_{{{var.code}={arguments[1].code}}}", below), POWER)
        if name == "limit":
            return self.prefixed(Box(rf"\lim_{{{var.code}\to {arguments[1].code}}} ", 1.6 + below), body, node)
        head = rf"\{name}_{{{var.code}={arguments[1].code}}}^{{{arguments[2].code}}} "
        return self.prefixed(Box(head, 1.3 + max(below, _SCRIPT * arguments[2].width), tall=True), body, node)
