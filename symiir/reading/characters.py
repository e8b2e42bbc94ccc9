"""Fold the characters of PDFs, Word and other keyboards into plain ones, remembering where each came from."""

import re
import unicodedata
from dataclasses import dataclass

from symiir import limits
from symiir.errors import SymiirError

_FOLDED = {
    **dict.fromkeys("−–—‐‑‒﹣－", "-"),
    **dict.fromkeys("×·⋅∙•∗⨯✕", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("≃≅∼~", "≈"),
    **dict.fromkeys("\u200b\u200c\u200d\u2060\u2061\ufeff\u00ad", ""),
    **dict.fromkeys("\u2062\n\r\t", " "),
    **{"ˆ": "^", "∑": "Σ", "∏": "Π", "〖": "(", "〗": ")", "ⅇ": "e", "ⅈ": "i", "ⅉ": "j", "≔": "=", "∆": "Δ"},
}
QUOTES = "\"'`“”„‘’«»"
_WINDOW = 36


@dataclass(frozen=True)
class Source:
    """`text` is the folded form of `typed`; `origins` gives each character's place there."""

    typed: str
    text: str
    origins: tuple[int, ...]

    def error(self, message: str, position: int) -> SymiirError:
        """An error that points at a place in `text`."""
        place = self.origins[position] if position < len(self.origins) else len(self.typed.rstrip())
        start = max(0, place - _WINDOW)
        before = ("..." if start else "") + self.typed[start:place]
        after = self.typed[place : place + _WINDOW] + ("..." if len(self.typed) > place + _WINDOW else "")
        return SymiirError(f"{message}\n  {printable(before + after)}\n  {' ' * len(before)}^")


def printable(text: str) -> str:
    """Without the control characters that a terminal would obey."""
    return "".join(char if char.isprintable() else " " for char in text)


def _script(char: str) -> str:
    if char.isascii():
        return ""
    return {"<super>": "^", "<sub>": "_"}.get(unicodedata.decomposition(char).split(" ")[0], "")


def fold(typed: str) -> Source:
    limits.enforce(len(typed), limits.FORMULA_LENGTH, "the formula's length in characters", "give a shorter one")
    pieces: list[tuple[str, int]] = []
    script = ""
    for place, char in enumerate(typed):
        if _script(char) != script:
            pieces.append(("}" * bool(script) + (_script(char) and _script(char) + "{"), place))
            script = _script(char)
        plain = char if char in _FOLDED else unicodedata.normalize("NFKC", char)
        plain = "".join(_FOLDED.get(part, part) for part in plain)
        if "/" in plain[1:] and typed[place - 1 : place].isdigit():
            whole = f"{typed[place - 1]}{char}"
            raise SymiirError(f"{whole} is ambiguous: write ({whole[0]}+{plain}) or {whole[0]}*({plain})")
        pieces.append((f"({plain})" if re.fullmatch(r"\d+/\d+", plain) else plain, place))
    pieces.append(("}" * bool(script), len(typed) - 1))
    text = "".join(piece for piece, _ in pieces)
    return Source(typed, text, tuple(place for piece, place in pieces for _ in piece))


def split_outermost(text: str, pattern: str, keep: bool = False) -> list[str]:
    """`text` split where `pattern` stands outside all brackets. With `keep`, the separators are listed too."""
    parts, depth, start = [], 0, 0
    for match in re.finditer(rf"({pattern})|[][(){{}}]", text):
        if match[1] is None:
            depth += 1 if match[0] in "([{" else -1
        elif depth <= 0:
            parts += [text[start : match.start()], *[match[1].strip()] * keep]
            start = match.end()
    return [*parts, text[start:]]
