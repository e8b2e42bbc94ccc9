"""From tokens to an expression, by our Lark grammar. What has two readings is refused with both."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

import lark

from symiir.algebra.expression import PI, TIME, Expr, J, S, Z, binder, call, derivative, integer
from symiir.algebra.functions import BINARY
from symiir.errors import SymiirError
from symiir.reading.bounds import enforce_bounds
from symiir.reading.lexer import Token, Tokens, tokenize
from symiir.reading.names import EULER, Builder, Scope


class _Feed(lark.lexer.Lexer):
    def __init__(self, _: Any) -> None:
        pass

    def lex(self, tokens: list[Token]) -> Iterator[lark.Token]:  # type: ignore[override]
        for token in tokens:
            yield lark.Token(token.kind, token)


@cache
def _grammar() -> lark.Lark:
    return lark.Lark(Path(__file__).with_name("formula.lark").read_text("utf-8"), parser="lalr", lexer=_Feed)


def read_formula(text: str, scope: Scope) -> Expr:
    return parse(tokenize(text, scope))


def parse(tokens: Tokens) -> Expr:
    if not tokens.items:
        raise SymiirError("a formula or value is empty; give one")
    try:
        tree = _grammar().parse(tokens.items)
    except lark.UnexpectedToken as error:
        if error.token.type == "$END":
            raise tokens.source.error("the formula stops short; complete it", tokens.items[-1].end) from None
        token = error.token.value
        shown = tokens.part([token]).text
        raise tokens.source.error(f"'{shown}' cannot stand here; check the syntax around it", token.start) from None
    try:
        expr: Expr = _Builder(tokens).transform(tree).expr
    except lark.exceptions.VisitError as error:
        raise error.orig_exc from None
    return enforce_bounds(expr)


@dataclass
class _Part:
    """An expression with its stretch of the source. A `prefix` still awaits its argument."""

    expr: Expr
    first: Token
    last: Token
    kind: str = ""
    prefix: Builder | None = None
    # For an implied product, its first factor.
    head: "_Part | None" = None


def _product(factors: list[Expr]) -> Expr:
    flat = [part for factor in factors for part in (factor.args if factor.op == "mul" else (factor,))]
    if len(flat) > 1 and flat[0].op == "neg":
        return -_product([flat[0].args[0], *flat[1:]])
    return flat[0] if len(flat) == 1 else Expr("mul", tuple(flat))


def _quotient(top: Expr, bottom: Expr) -> Expr:
    return -Expr("div", (top.args[0], bottom)) if top.op == "neg" else Expr("div", (top, bottom))


def _edge(child: Any, side: str) -> Token:
    token: Token = getattr(child, side) if isinstance(child, _Part) else child
    return token


class _Builder(lark.visitors.Transformer_NonRecursive):  # type: ignore[type-arg]
    """Each method takes a rule's children and gives its expression, or a part with more to say."""

    def __init__(self, tokens: Tokens) -> None:
        super().__init__()
        self.source, self.scope = tokens.source, tokens.scope

    def __default_token__(self, token: lark.Token) -> Token:
        value: Token = token.value
        return value

    def __default__(self, rule: str, children: list[Any], _: Any) -> _Part:
        built = getattr(self, f"build_{rule}")(*children)
        if isinstance(built, _Part):
            return built
        first, last = _edge(children[0], "first"), _edge(children[-1], "last")
        return _Part(built, first, last, rule) if isinstance(built, Expr) else _Part(S, first, last, rule, built)

    def text(self, first: Token, last: Token) -> str:
        text = self.source.text[first.start : last.end].strip()
        return text if len(text) < 60 else f"{text[:25]} ... {text[-25:]}"

    def ambiguous(self, whole: str, one: str, other: str, place: Token) -> SymiirError:
        return self.source.error(f"{whole} is ambiguous: write {one} or {other}", place.start)

    def build_leaf(self, token: Token) -> Expr:
        expr: Expr = token.value
        return expr

    def build_group(self, opening: Token, inside: _Part, _: Token) -> Expr:
        function = {"|": "abs", "‹": "abs", "⌈": "ceil"}.get(opening.value)
        return call(function, inside.expr) if function else inside.expr

    def build_over(self, top: _Part, _: Token, bottom: _Part) -> Expr:
        return _quotient(top.expr, bottom.expr)

    def build_fraction(self, _: Token, top: _Part, bottom: _Part) -> Expr:
        return _quotient(top.expr, bottom.expr)

    def build_binomial(self, _: Token, top: _Part, bottom: _Part) -> Expr:
        return call("binomial", top.expr, bottom.expr)

    def build_root(self, _: Token, radicand: _Part) -> Expr:
        return call("sqrt", radicand.expr)

    def build_nth_root(self, _: Token, degree: _Part, radicand: _Part) -> Expr:
        return Expr("pow", (radicand.expr, 1 / degree.expr))

    def build_conjugate(self, base: _Part, _: Token) -> Expr:
        return call("conj", base.expr)

    def build_factorial(self, base: _Part, _: Token) -> Expr:
        return call("factorial", base.expr)

    def build_exponent(self, *children: Any) -> Expr:
        expr: Expr = children[-1].expr
        return -expr if sum(sign.value == "-" for sign in children[:-1]) % 2 else expr

    def build_signed(self, *children: Any) -> _Part:
        part: _Part = children[-1]
        return _Part(self.build_exponent(*children), _edge(children[0], "first"), part.last, head=part.head)

    def build_raised(self, base: _Part, _: Token, exponent: _Part) -> _Part:
        if base.expr is EULER:
            kind = "raised" if exponent.last.kind == "CLOSE" else "open exponent"
            return _Part(call("exp", exponent.expr), base.first, exponent.last, kind)
        return _Part(Expr("pow", (base.expr, exponent.expr)), base.first, exponent.last, "raised")

    def build_sum(self, first: _Part, *rest: Any) -> Expr:
        parts = [first, *rest[1::2]]
        # Text copied from a PDF loses its superscripts: 1+z-1, or z-1+2z-2. Nobody writes a polynomial in z so.
        has_number_before = False
        for before, sign, term in zip(parts, rest[::2], parts[1:]):
            is_tight = sign.value == "-" and not (sign.spaced or term.first.spaced) and term.first is term.last
            if has_number_before and is_tight and before.last.value is Z and integer(term.expr):
                digits = self.text(term.first, term.last)
                raise self.ambiguous(f"z-{digits}", f"z^-{digits}", f"z - {digits}", sign)
            has_number_before = has_number_before or before.expr.op == "number"
        terms = [-term.expr if sign.value == "-" else term.expr for sign, term in zip(rest[::2], rest[1::2])]
        return Expr("add", (first.expr, *terms)) if terms else first.expr

    def build_product(self, first: _Part, *rest: Any) -> Expr:
        factors, divided = [first.expr], False
        for symbol, part in zip(rest[::2], rest[1::2]):
            if symbol.kind == "TIMES":
                factors.append(part.expr)
            elif part.head:
                top, near = self.text(first.first, symbol), self.text(part.first, part.head.last)
                below, far = self.text(part.first, part.last), self.source.text[part.head.last.end : part.last.end]
                raise self.ambiguous(top + below, f"{top}({below})", f"({top}{near})*{far.strip()[:60]}", symbol)
            elif divided:
                above, under = (factors[0].args[0] if factors[0].op == "neg" else factors[0]).args
                quotient = Expr("div", (above, _product([under, part.expr])))
                factors = [-quotient if factors[0].op == "neg" else quotient]
            else:
                factors = [_quotient(_product(factors), part.expr)]
            divided = symbol.kind == "DIVIDE"
        return _product(factors)

    def build_implied(self, *items: _Part) -> _Part:
        for left, right in pairwise(items):
            if (
                right.first.kind == "NUMBER"
                and left.last.kind in ("NUMBER", "NAME")
                and not left.prefix
                and left.last.value not in (J, PI)
            ):
                raise self.source.error("an operator is missing before this number; write *, ^ or +", right.first.start)
            if left.kind == "open exponent" and right.kind == "leaf" and not right.first.spaced and right.expr is not Z:
                whole, power = self.text(left.first, right.last), self.text(left.first, left.last)
                inside = whole.partition("^")[2]
                raise self.ambiguous(whole, f"e^({inside})", f"{power}*{whole[len(power) :]}", right.first)
        factors: list[_Part] = []
        for item in reversed(items):
            if item.prefix:
                count = self.reach(item, factors)
                expr = item.prefix([_product([part.expr for part in factors[:count]])])
                factors[:count] = [_Part(expr, item.first, factors[count - 1].last, "called")]
            else:
                factors.insert(0, item)
        head = factors[0] if len(factors) > 1 else None
        return _Part(_product([part.expr for part in factors]), items[0].first, items[-1].last, head=head)

    def reach(self, prefix: _Part, following: list[_Part]) -> int:
        """How many factors a prefix takes: sin 2ωT z^-1 stops before the z."""
        if not following:
            raise self.source.error("this needs an argument; give it one in brackets", prefix.first.start)
        if prefix.kind != "bare":
            return len(following)
        plain = [part.first.kind in ("NUMBER", "NAME") and not {S, Z} & part.expr.free for part in following]
        plain = [is_plain and part.expr.data != "exp" for is_plain, part in zip(plain, following)]
        return next((k for k in range(1, len(plain)) if not plain[k]), len(plain))

    def build_bare(self, name: Token, *power: Any) -> Builder:
        return lambda arguments: self.apply(name, arguments, power[1].expr if power else None)

    def build_called(self, name: Token, *rest: Any) -> Expr:
        parts = [child.expr for child in rest if isinstance(child, _Part)]
        return self.apply(name, parts[1:], parts[0]) if rest[0].kind == "CARET" else self.apply(name, parts, None)

    def apply(self, token: Token, arguments: list[Expr], power: Expr | None) -> Expr:
        name = token.value
        if power and integer(power) == -1 and name in ("sin", "cos", "tan", "sinh", "cosh"):
            name, power = f"a{name}", None
        wanted = 2 if name in BINARY or name in ("root", "coeff") else 1
        if len(arguments) != wanted:
            raise self.source.error(f"{name} takes {wanted} argument{'s' * (wanted - 1)} here", token.start)
        if name in self.scope.functions:
            value = self.scope.functions[name](arguments)
        elif name == "laplace":
            value = binder("laplace", arguments[0], S, TIME)
        elif name in ("root", "coeff"):
            value = binder(name, arguments[0], S if S in arguments[0].free else Z, arguments[1])
        else:
            value = call(name, *arguments)
        return Expr("pow", (value, power)) if power else value

    def bound(self, token: Token) -> Expr:
        if not self.scope.operators or token.value.op not in ("variable", "parameter"):
            raise self.source.error("a subscript like this cannot stand here", token.start)
        expr: Expr = token.value
        return expr

    def build_at(self, body: _Part, _: Token, __: Token, name: Token, *rest: Any) -> Expr:
        return binder("at", body.expr, self.bound(name), rest[1].expr)

    def build_operator(self, token: Token, _: Token, __: Token, name: Token, *rest: Any) -> Builder:
        bounds = [child.expr for child in rest if isinstance(child, _Part)]
        if len(bounds) != (1 if token.value == "limit" else 2):
            raise self.source.error("a sum or product takes two bounds, and a limit takes one", token.start)
        return lambda arguments: binder(token.value, arguments[0], self.bound(name), *bounds)

    def build_derivative(self, token: Token) -> Builder:
        return lambda arguments: derivative(arguments[0], *token.value)
