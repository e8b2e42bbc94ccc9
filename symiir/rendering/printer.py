"""The one printer of formulas. It decides brackets from the tree; a dialect supplies the marks."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence

from symiir.algebra.expression import ONE, PERIOD, Expr, J, Z, integer, number
from symiir.rendering.boxes import ATOM, EMPTY, POWER, PRODUCT, SUM, TIMES, Box, chained, framed, glued

_SIGNALS = {"step": ("u", "()"), "unit_step": ("u", "[]"), "unit_sample": ("delta", "[]")}
_CIRCULAR = ("sin", "cos", "tan", "cot", "sinh", "cosh")


def _product(factors: list[Expr]) -> Expr:
    return Expr("mul", tuple(factors)) if len(factors) > 1 else factors[0] if factors else ONE


class Printer(ABC):
    # Whether every fraction is written with a slash.
    is_linear = False

    def __init__(self, renames: Mapping[str, str] | None = None) -> None:
        self.renames = renames or {}
        self._boxes: dict[tuple[Expr, bool], Box] = {}

    @abstractmethod
    def mark(self, name: str) -> Box:
        """An operator, relation or constant."""

    @abstractmethod
    def letter(self, stem: str, subscripts: Sequence[str]) -> Box: ...

    @abstractmethod
    def numeral(self, text: str) -> Box: ...

    @abstractmethod
    def fence(self, inner: Box, pair: str = "()") -> Box: ...

    @abstractmethod
    def fraction(self, top: Box, bottom: Box) -> Box: ...

    @abstractmethod
    def raised(self, base: Box, exponent: Box, is_simple: bool) -> Box: ...

    @abstractmethod
    def special(self, name: str, arguments: list[Box], node: Expr) -> Box | None:
        """A function or operator with a notation of its own; None to write it as name(arguments)."""

    @abstractmethod
    def function_name(self, name: str) -> Box: ...

    @abstractmethod
    def joint(self, left: Expr, right: Expr, left_box: Box, right_box: Box) -> Box:
        """What stands between two factors that need no operator."""

    def code(self, expr: Expr) -> str:
        return self.box(expr).code

    def box(self, node: Expr, small: bool = False) -> Box:
        """`small` is for exponents and bounds, where a fraction is written with a slash."""
        if (node, small) not in self._boxes:
            self._boxes[node, small] = getattr(self, f"_{node.op}", self._operator)(node, small)
        return self._boxes[node, small]

    def bound(self, box: Box, binding: int) -> Box:
        return box if box.binding >= binding else self.fence(box)

    def slashed(self, top: Box, bottom: Box) -> Box:
        slash = self.mark("/")
        return chained(self.bound(top, PRODUCT), [(slash, slash, self.bound(bottom, POWER))], TIMES)

    def listed(self, parts: Sequence[Box]) -> Box:
        return chained(parts[0], [(self.mark(","), self.mark(","), part) for part in parts[1:]], SUM)

    def name(self, name: str, is_users: bool = False) -> Box:
        stem, *subscripts = (name if is_users else self.renames.get(name, name)).split("_")
        if not is_users and name not in self.renames:
            stem = self.renames.get(f"{stem}_*", stem)
            subscripts = [self.renames.get("k", "k") if part == "k" else part for part in subscripts]
        return self.letter(stem, subscripts)

    def _number(self, node: Expr, small: bool) -> Box:
        value, text = node.data
        if text or value.denominator == 1:
            return self.numeral(text or str(value))
        return self._div(Expr("div", (number(value.numerator), number(value.denominator))), small)

    def _rounded(self, node: Expr, _: bool) -> Box:
        return self.numeral(node.data)

    def _constant(self, node: Expr, _: bool) -> Box:
        return self.name(node.name) if node.name in ("j", "pi") else self.mark(node.name)

    def _parameter(self, node: Expr, _: bool) -> Box:
        return self.name(node.name, is_users=node is not PERIOD)

    def _variable(self, node: Expr, _: bool) -> Box:
        return self.name(node.name)

    _named = _variable

    def _indexed(self, node: Expr, _: bool) -> Box:
        return self.name(f"{node.name}_{node.args[0].name}")

    def _apply(self, node: Expr, small: bool) -> Box:
        return framed(self.name(node.name), self.fence(self.box(node.args[1], small), "[]" if node.data[1] else "()"))

    def _add(self, node: Expr, small: bool) -> Box:
        rest = []
        for term in node.args[1:]:
            sign = "-" if term.op == "neg" else "+"
            part = self.box(term.args[0] if term.op == "neg" else term, small)
            is_open = term.op == "add" and term.args[0].op != "neg"
            rest.append((self.mark(sign), self.mark(f"{sign} opening"), part if is_open else self.bound(part, TIMES)))
        return chained(self.box(node.args[0], small), rest, SUM)

    def _neg(self, node: Expr, small: bool) -> Box:
        return framed(self.mark("minus"), self.bound(self.box(node.args[0], small), TIMES), binding=SUM)

    def _mul(self, node: Expr, small: bool) -> Box:
        factors = [part for arg in node.args for part in (arg.args if arg.op == "mul" else (arg,))]
        factors.sort(key=lambda factor: factor is not J)
        fractions = [factor for factor in factors if factor.op == "div"]
        if fractions and (small or (self.is_linear and fractions == factors[-1:])):
            # With a slash, a (b/c) is written a b/c.
            tops = [factor.args[0] if factor.op == "div" else factor for factor in factors]
            top, bottom = _product([top for top in tops if top is not ONE]), _product([f.args[1] for f in fractions])
            return self._div(Expr("div", (top, bottom)), small)
        boxes = [self._factor(factor, following, small) for factor, following in zip(factors, [*factors[1:], None])]
        rest, binding = [], PRODUCT
        for k in range(1, len(factors)):
            joint = self.joint(factors[k - 1], factors[k], boxes[k - 1], boxes[k])
            binding = min(binding, joint.binding, boxes[k].binding)
            rest.append((joint, self.mark("times opening"), boxes[k]))
        return chained(boxes[0], rest, binding)

    def _factor(self, factor: Expr, following: Expr | None, small: bool) -> Box:
        if factor.op == "call" and factor.data in _CIRCULAR and following:
            # sin x z^-1 is clear; sin x y is not.
            is_clear = following.data in _CIRCULAR or (following.op == "pow" and following.args[0] is Z)
            return self._call(factor, small, bracketed=not is_clear)
        box = self.box(factor, small)
        reaches_on = factor.op in ("sum", "prod", "limit", "derivative") and following
        return self.fence(box) if reaches_on else self.bound(box, PRODUCT)

    def _div(self, node: Expr, small: bool) -> Box:
        top, bottom = (self.box(arg, small) for arg in node.args)
        return self.slashed(top, bottom) if small else self.fraction(top, bottom)

    def power(self, base: Box, exponent: Expr) -> Box:
        core = exponent.args[0] if exponent.op == "neg" else exponent
        is_simple = core.size == 1 and self.box(core, True).binding == ATOM
        return self.raised(self.bound(base, ATOM), self.box(exponent, True), is_simple)

    def _pow(self, node: Expr, small: bool) -> Box:
        base, exponent = node.args
        if base.op == "call" and base.data in _CIRCULAR and (integer(exponent) or 0) > 1:
            return self._call(base, small, True, self.power(self.function_name(base.data), exponent))
        return self.power(self.box(base, small), exponent)

    def _call(self, node: Expr, small: bool, bracketed: bool = False, head: Box | None = None) -> Box:
        arguments = [self.box(arg, small) for arg in node.args]
        if node.data in _SIGNALS:
            name, pair = _SIGNALS[node.data]
            return glued(self.name(name), self.fence(arguments[0], pair))
        if not bracketed and (own := self.special(node.data, arguments, node)):
            return own
        return framed(
            head or self.function_name(node.data), self.fence(self.listed(arguments)), binding=POWER if head else ATOM
        )

    def _relation(self, node: Expr, small: bool) -> Box:
        marks = [self.mark(symbol) for symbol in node.data]
        return chained(
            self.box(node.args[0], small), [(m, m, self.box(s, small)) for m, s in zip(marks, node.args[1:])], SUM
        )

    def _operator(self, node: Expr, small: bool) -> Box:
        """sum, prod, limit, at, derivative, laplace, coeff and root."""
        arguments = [self.box(node.args[0], small), *(self.box(arg, True) for arg in node.args[1:])]
        own = self.special(node.op, arguments, node)
        return own or framed(self.function_name(node.op), self.fence(self.listed(arguments)))

    def prefixed(self, head: Box, body: Box, node: Expr) -> Box:
        """An operator in front of its body, which is bracketed wherever its reach could be in doubt."""
        enclosed = framed(
            head, self.fence(body) if node.args[0].op != "div" or body.binding < PRODUCT else body, EMPTY, PRODUCT
        )
        if body.binding < PRODUCT or node.op == "derivative":
            return enclosed
        return glued(head, body, binding=PRODUCT, breaker=enclosed.breaker)
