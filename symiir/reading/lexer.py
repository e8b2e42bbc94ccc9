"""Tokens from plain text, LaTeX, MATLAB, Python or Mathematica."""

import re
from dataclasses import dataclass
from typing import Any

from symiir import limits
from symiir.algebra.expression import INFINITY, JUST_AFTER_ZERO
from symiir.algebra.functions import BINARY, UNARY
from symiir.errors import SymiirError
from symiir.reading.characters import QUOTES, Source, fold, printable
from symiir.reading.files import UNKNOWN
from symiir.reading.names import ACCENTS, GREEK, GREEK_WORDS, Scope, join_name, split_word
from symiir.reading.numbers import decimal_literal

_FUNCTIONS = {name.lower(): name for name in (*UNARY, *BINARY, "root", "coeff") if name != "step"} | {
    "log": "ln",
    "lg": "log10",
    "real": "Re",
    "imag": "Im",
    "binom": "binomial",
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "sinh", "cosh")},
    **{f"ar{name}": f"a{name}" for name in ("sinh", "cosh")},
}
# These are functions only before a bracket; elsewhere they are ordinary names.
_NEED_BRACKET = {"sn", "sc", "cd", "min", "root", "coeff", "lg", "real", "imag", "binom", "re", "im"}
_OPERATORS = {"sum": "sum", "Σ": "sum", "prod": "prod", "Π": "prod", "lim": "limit"}
_PARTNERS = {"(": ")", "[": "]", "{": "}", "|": "|", "⌈": "⌉", "‹": "›"}
_COMMANDS = {
    **dict.fromkeys(("frac", "dfrac", "tfrac", "cfrac"), "FRAC"),
    **dict.fromkeys(("cdot", "times", "ast"), "TIMES"),
    **dict.fromkeys(("approx", "simeq", "cong"), "APPROX"),
    **dict.fromkeys(("to", "rightarrow"), "ARROW"),
    **{"div": "DIVIDE", "over": "OVER", "binom": "BINOM", "sqrt": "ROOT"},
}
_FENCES = {"lvert": "‹", "rvert": "›", "vert": "|", "lceil": "⌈", "rceil": "⌉", "{": "(", "}": ")"}
_SYMBOLS = [
    (re.compile(pattern), kind)
    for pattern, kind in (
        (r"\^(\*|\{\s*(\*|\\ast)\s*\})", "STAR"),
        (r"\.?\^|\*\*", "CARET"),
        # The line of dashes with which MATLAB draws a fraction.
        (r"-{3,}", "OVER"),
        (r"->|→", "ARROW"),
        (r"[-+]", "SIGN"),
        (r"\.?\*", "TIMES"),
        (r"\.?/", "DIVIDE"),
        (r":?==?", "EQUALS"),
        (r"≈=?", "APPROX"),
        (r"[,;]", "COMMA"),
        (r"√", "ROOT"),
        (r"!", "BANG"),
        (r"_", "UNDER"),
    )
]
_SKIPPED = re.compile(
    r"""\s+ | \$+ | & | \\[][(),;:!\ ] | \\\\(\[[^]]{0,12}\])? | \{\} | \\(left|right)\. | \.\.\.(?=\s)
    | \\(begin|end)\{[A-Za-z*]+\} | \\(label|tag\*?|hspace\*?|[hv]?phantom)\{[^{}]*\}
    | \\(left|right|[bB]igg?[lrm]?|q?quad|(display|text)style|no(number|tag)|limits|boxed|thinspace)(?![A-Za-z])
    | (np|numpy|math|cmath|sp|sym|sympy|mp|mpmath|scipy|signal|sig|control|ctrl|ct)\.(?=[A-Za-z]) | array(?=\()""",
    re.VERBOSE,
)
_NUMBER = re.compile(r"([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_JUST_AFTER_ZERO = re.compile(r"0(\^?\+|\^\{\+\})(?=\s*(\\right)?\))")
_GROUPED = re.compile(r"[0-9]+((,|\{,\})[0-9]+)+(\.[0-9]+)?([eE][-+]?[0-9]+)?")
_LETTERS = "A-Za-z" + "".join(GREEK_WORDS)
_WORD = re.compile(rf"[{_LETTERS}][{_LETTERS}0-9]*")
_STYLED = re.compile(r"\\(?:mathrm|mathit|mathbf|text|textrm|operatorname)\s*\{\s*([A-Za-z][A-Za-z0-9]*)\s*\}")
_ACCENTED = re.compile(rf"((?:\\(?:{'|'.join(ACCENTS)})\{{)+)\\?([A-Za-z]+)")
_SUBSCRIPT = re.compile(
    rf"_(?:\{{((?:[^{{}}=]|\{{\w*\}})*)\}}|\\((?:mathrm|mathit|text)\{{\w+\}}|[A-Za-z]+)|([0-9]+|[A-Z]|[a-z]+[0-9]*|[{_LETTERS}]))"
)
_DERIVATIVE = re.compile(
    r"\\frac\{d(?:\^\{(\d+)\})?\}\{d(\\?[A-Za-z]+)(?:\^\{\d+\})?\}|d(?:\^(\d+))?/d([A-Za-zωΩ]+)(?:\^\d+)?"
)
_LAPLACE = re.compile(r"\\mathcal\{L\}\^\{-1\}|invlaplace")
# A bar that says which side it is on is held as ‹ or ›.
_SIDED_BAR = re.compile(r"\\(?:[bB]igg?(?=[lr]\|))?(left|right|l|r)\|")
_BRACKET_AHEAD = re.compile(r"(\s|\\[,!]|\\left|\\[bB]igg?l?)*(\\?[({]|\[)")
_POWER_AHEAD = re.compile(r"\^(\{[^{}]*\}|-?[0-9]+)")
OPERAND_ENDS = ("NUMBER", "NAME", "CLOSE", "STAR", "BANG")


@dataclass
class Token:
    kind: str
    value: Any
    start: int
    end: int
    # Whether white space precedes it, and how many brackets enclose it.
    spaced: bool
    depth: int


@dataclass
class Tokens:
    """A stretch of tokens, with their source."""

    source: Source
    items: list[Token]
    scope: Scope

    def part(self, items: list[Token]) -> "Tokens":
        return Tokens(self.source, items, self.scope)

    @property
    def text(self) -> str:
        return printable(self.source.text[self.items[0].start : self.items[-1].end]) if self.items else ""

    def split(self, *kinds: str) -> list["Tokens"]:
        """The stretches between the outermost tokens of these kinds."""
        parts: list[list[Token]] = [[]]
        for token in self.items:
            if token.kind in kinds and token.depth == self.items[0].depth:
                parts.append([])
            else:
                parts[-1].append(token)
        return [self.part(items) for items in parts]

    def inside(self) -> "Tokens | None":
        """What one pair of brackets holds, if that is all there is."""
        outer = [token.kind for token in self.items if token.depth == self.items[0].depth]
        return self.part(self.items[1:-1]) if outer == ["OPEN", "CLOSE"] else None


def tokenize(typed: str, scope: Scope) -> Tokens:
    source = fold(typed)
    return Tokens(source, _Lexer(source, scope).run(), scope)


class _Lexer:
    def __init__(self, source: Source, scope: Scope) -> None:
        self.source, self.scope = source, scope
        self.text = source.text.rstrip(QUOTES + " ")
        self.at = len(self.text) - len(self.text.lstrip(QUOTES + " "))
        self.tokens: list[Token] = []
        self.spaced = False
        # Open brackets: the character, its place, and whether commas in it separate.
        self.open: list[tuple[str, int, bool]] = []
        # By depth, how many arguments a \frac or \sqrt still awaits. Without braces each is one character.
        self.awaited: dict[int, int] = {}
        self.variable = scope.variable.name if scope.variable else ""
        alone = re.findall(rf"(?<![{_LETTERS}_\\])[A-Za-df-hk-z][0-9]*(?![A-Za-z_])", self.text)
        self.known = {*scope.names, *scope.functions, *map(join_name, alone)}
        self.has_variable = bool(re.search(rf"(?<![_\\a-z]){self.variable}(?![a-z_])", self.text))

    def run(self) -> list[Token]:
        while self.at < len(self.text):
            if bar := _SIDED_BAR.match(self.text, self.at):
                self.bracket("‹" if bar[1] in ("left", "l") else "›", bar.end())
            elif skipped := _SKIPPED.match(self.text, self.at):
                self.at, self.spaced = skipped.end(), self.spaced or not skipped[0].startswith(("\\left", "\\big"))
            elif not (self.operator() or self.number() or self.word() or self.command() or self.symbol()):
                char = self.text[self.at]
                if char == UNKNOWN:
                    raise self.source.error("this character was lost to a legacy code page; save as UTF-8", self.at)
                shown = f"'{char}'" if char.isprintable() else f"U+{ord(char):04X}"
                raise self.source.error(f"the character {shown} has no meaning in a formula; remove it", self.at)
        if self.open:
            bracket, place, _ = self.open[-1]
            raise self.source.error(f"this bracket is never closed; add the '{_PARTNERS[bracket]}'", place)
        while self.tokens and self.tokens[-1].kind == "COMMA":
            self.tokens.pop()
        return self.tokens

    def emit(self, kind: str, value: Any, end: int) -> bool:
        depth = len(self.open)
        self.tokens.append(Token(kind, value, self.at, end, self.spaced, depth))
        self.at, self.spaced = end, False
        if kind in ("NUMBER", "NAME", "CLOSE") and self.awaited.get(depth):
            self.awaited[depth] -= 1
        return True

    @property
    def takes_one(self) -> bool:
        return bool(self.awaited.get(len(self.open)))

    def operator(self) -> bool:
        if not self.scope.operators:
            return False
        if match := _DERIVATIVE.match(self.text, self.at):
            name = join_name((match[2] or match[4]).lstrip("\\"))
            return self.emit(
                "DERIVATIVE", (self.scope.meaning(name, name), int(match[1] or match[3] or 1)), match.end()
            )
        if match := _LAPLACE.match(self.text, self.at):
            return self.emit("CALL", "laplace", match.end())
        match = re.compile(r"\\?(sum|prod|lim|Σ|Π)(?=(\\limits)?_)").match(self.text, self.at)
        return match is not None and self.emit("OPERATOR", _OPERATORS[match[1]], match.end())

    def number(self) -> bool:
        if self.scope.operators and (after := _JUST_AFTER_ZERO.match(self.text, self.at)):
            return self.emit("NUMBER", JUST_AFTER_ZERO, after.end())
        match = _NUMBER.match(self.text, self.at)
        if not match:
            return False
        text, end = (match[0][0], self.at + 1) if self.takes_one else (match[0], match.end())
        if not any(separates for _, _, separates in self.open) and (grouped := _GROUPED.match(self.text, self.at)):
            text, end = self.ungrouped(grouped[0].replace("{,}", ",")), grouped.end()
        try:
            return self.emit("NUMBER", decimal_literal(text), end)
        except SymiirError as error:
            raise self.source.error(str(error), self.at) from None

    def ungrouped(self, text: str) -> str:
        """A number with commas, if they can be read in only one way."""
        as_thousands = re.fullmatch(r"[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?", text)
        as_decimal = text.count(",") == 1 and "." not in text
        if as_thousands and as_decimal:
            readings = f"{text.replace(',', '')} or {text.replace(',', '.')}"
            raise self.source.error(f"{text} is ambiguous: it may be {readings}; write the one you mean", self.at)
        if not (as_thousands or as_decimal):
            raise self.source.error(f"{text[:30]} is not one number; write it with a point and no commas", self.at)
        return text.replace(",", "" if as_thousands else ".")

    def word(self) -> bool:
        match = _WORD.match(self.text, self.at)
        if not match:
            return False
        word, end = (match[0][0], self.at + 1) if self.takes_one else (match[0], match.end())
        limits.enforce(len(word), 100, "a name's length", "use a shorter one")
        if self.function(word, end):
            return True
        if word == "x10" and self.tokens and self.tokens[-1].kind == "NUMBER" and self.text[end : end + 1] == "^":
            return self.emit("TIMES", word, self.at + 1)
        if re.fullmatch("[kMG]?Hz|dB", word) and not self.variable and join_name(word) not in self.scope.names:
            raise self.source.error("a unit can stand only at the end of a value; move it there", self.at)
        if word.lower() in ("inf", "infinity", "nan"):
            return self.infinity(end)
        if (lead := re.match("(pi|π|j|i)(?=[0-9])", word)) and join_name(word) not in self.scope.names:
            return self.name(lead[0], self.at + lead.end(), subscripted=False)
        before_bracket = self.text[end : end + 1] in ("(", "[")
        lead = re.match(r"(sqrt|sinh?|cosh?|tanh?|exp)(?=[0-9α-ωΩ])", word)
        if lead and self.function(lead[0], self.at + lead.end()):
            return True
        ending = re.fullmatch(r"([A-Za-zα-ω][0-9]?|pi)(sqrt|sinh?|cosh?|tanh?|exp)", word) if before_bracket else None
        word = ending[1] if ending else word
        parts = split_word(word, self.known, self.variable, self.text[end : end + 1] == "^")
        if len(parts) > 1 and join_name(word, self.subscripts(self.at + len(word))[0]) in self.known:
            parts = [word]
        is_word = len(parts[-1]) > 2 and parts[-1].isalpha() and join_name(parts[-1]).split("_")[0] not in GREEK
        looks_called = is_word or word in ("tg", "sh", "ch") or (len(word) > 3 and word.isalpha() and word.islower())
        if before_bracket and not ending and looks_called and join_name(word) not in {*self.known, *GREEK}:
            raise self.unknown_function(word)
        for part in parts[:-1]:
            self.name(part, self.at + len(part), subscripted=False)
        return self.name(parts[-1], self.at + len(parts[-1]))

    def unknown_function(self, word: str) -> SymiirError:
        from difflib import get_close_matches

        near = get_close_matches(word.lower(), [*_FUNCTIONS, *self.scope.functions], 1)
        mend = f"did you mean {near[0]}?" if near else "if it is a parameter, put * after it"
        return self.source.error(f"unknown function '{word}'; {mend}", self.at)

    def function(self, word: str, end: int) -> bool:
        name = _FUNCTIONS.get(word.lower())
        if word.lower() in self.scope.functions and len(word) > 1:
            name = word.lower()
        if name is None or join_name(word) in self.scope.names:
            return False
        if base := re.compile(r"_(\{10\}|10)").match(self.text, end) if word == "log" else None:
            name, end = "log10", base.end()
        power = _POWER_AHEAD.match(self.text, end)
        if _BRACKET_AHEAD.match(self.text, power.end() if power else end):
            return self.emit("CALL", name, end)
        if (word.lower() in _NEED_BRACKET and word not in ("Re", "Im")) or name not in UNARY:
            return False
        return self.emit("ROOT" if name == "sqrt" else "BARE", name, end)

    def subscripts(self, end: int) -> tuple[list[str], int]:
        parts: list[str] = []
        while match := _SUBSCRIPT.match(self.text, end):
            text = re.sub(r"\\?(mathrm|mathit|text)(?=\{)|\\rm|[\\{}\s]", "", match[1] or match[2] or match[3] or "")
            end = match.end()
            # In TeX a bare subscript is one letter; elsewhere omega_cs is omega_c times s.
            if match[3] and text.isalpha() and ("\\" in self.text or (len(text) == 2 and text[1] == self.variable)):
                text, end = text[0], match.start() + 2
            if not re.fullmatch(rf"[{_LETTERS}0-9]+(,[{_LETTERS}0-9]+)*", text):
                raise self.source.error("a subscript may hold only letters and digits", match.start())
            parts += text.split(",")
        return parts, end

    def name(self, word: str, end: int, subscripted: bool = True) -> bool:
        parts, end = self.subscripts(end) if subscripted else ([], end)
        name = join_name(word, parts)
        if name == self.variable.upper() and not self.has_variable and name not in self.scope.names:
            name = self.variable
        if name in self.scope.functions and _BRACKET_AHEAD.match(self.text, end):
            return self.emit("CALL", name, end)
        lost = (
            re.fullmatch(rf"([A-Z]?{self.variable})([0-9]+)", word)
            if self.variable and not self.scope.operators
            else None
        )
        if lost and name not in self.scope.names:
            readings = f"{lost[1]}^{lost[2]} for a power or {name} for a name"
            raise self.source.error(f"{word} is ambiguous: write {readings}", self.at)
        is_applied = self.variable and name != self.variable and self.text.startswith(f"({self.variable})", end)
        if (
            is_applied
            and name[0] in "fFGH"
            and not re.search(r"[=≈]|\\approx", self.text[end:])
            and name not in self.scope.names
        ):
            raise self.unknown_function(name)
        return self.emit("NAME", self.scope.meaning(name, self.text[self.at : end]), end)

    def command(self) -> bool:
        if styled := _STYLED.match(self.text, self.at):
            word = (
                "ellipk"
                if styled[0] == r"\operatorname{K}"
                else "ellipf"
                if styled[0] == r"\operatorname{F}"
                else styled[1]
            )
            if self.function(word, styled.end()):
                return True
            if "operatorname" in styled[0]:
                raise self.unknown_function(word)
            return self.name(word, styled.end())
        if accented := _ACCENTED.match(self.text, self.at):
            accents = re.findall("[a-z]+", accented[1])
            return self.name(
                accented[2] + "".join(reversed(accents)), min(accented.end() + len(accents), len(self.text))
            )
        match = re.compile(r"\\([A-Za-z]+|[{}])").match(self.text, self.at)
        if not match:
            return False
        word, end = match[1], match.end()
        if word in _FENCES:
            return self.bracket(_FENCES[word], end)
        if word in _COMMANDS:
            self.emit(_COMMANDS[word], word, end)
            if word == "sqrt" and self.text[end : end + 1] == "[":
                self.tokens[-1].kind = "NTH_ROOT"
            elif _COMMANDS[word] in ("FRAC", "BINOM", "ROOT"):
                self.awaited[len(self.open)] = 1 if word == "sqrt" else 2
            return True
        if word == "infty":
            return self.infinity(end)
        if word in ("overline", "bar"):
            return self.emit("CALL", "conj", end)
        if join_name(word) in GREEK:
            return self.name(word, end)
        if self.function(word, end):
            return True
        raise self.source.error(f"unknown LaTeX command \\{word[:30]}; write the formula without it", self.at)

    def infinity(self, end: int) -> bool:
        if not self.scope.operators:
            raise self.source.error("infinity is not a value; give a finite one", self.at)
        return self.emit("NAME", INFINITY, end)

    def bracket(self, char: str, end: int) -> bool:
        closes_bar = char == "|" and self.open and self.open[-1][0] == "|" and self.tokens[-1].kind in OPERAND_ENDS
        if char in _PARTNERS and not closes_bar:
            limits.enforce(len(self.open) + 1, limits.NESTING, "the nesting of brackets", "write the formula flatter")
            last = self.tokens[-1] if self.tokens else None
            separates = char == "[" or bool(last and last.kind == "CALL" and last.value not in UNARY)
            opened = char, self.at, separates
            self.emit("OPEN", char, end)
            self.open.append(opened)
            return True
        if not self.open:
            raise self.source.error(f"this bracket '{char}' closes nothing; remove it or open one", self.at)
        if (wanted := _PARTNERS[self.open.pop()[0]]) != char:
            raise self.source.error(f"the bracket that is open here closes with '{wanted}', not '{char}'", self.at)
        return self.emit("CLOSE", char, end)

    def symbol(self) -> bool:
        char = self.text[self.at]
        if self.text.startswith("{-}", self.at):
            return self.emit("SIGN", "-", self.at + 3)
        if char in _PARTNERS or char in _PARTNERS.values():
            return self.bracket(char, self.at + 1)
        if char == "∞":
            return self.infinity(self.at + 1)
        if char == "." and re.compile(r"\.(\s|\$|\\]|\\end\{\w+\*?\})*$").match(self.text, self.at):
            self.at += 1
            return True
        for pattern, kind in _SYMBOLS:
            if match := pattern.match(self.text, self.at):
                return self.emit(kind, match[0], match.end())
        return False
