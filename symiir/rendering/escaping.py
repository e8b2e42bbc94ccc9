"""Text stays text: escapes for LaTeX and Markdown."""

import re
import unicodedata

from symiir.reading.characters import printable
from symiir.reading.names import GREEK_WORDS

_SIGNS = r"\times \approx \le \ge \ne - \to \infty \surd \cdot \pm \mu ^2 ^3 ^\circ"
_LETTERS = "ss o O ae AE oe OE l L S"
_TEX = {
    **{char: f"\\{char}" for char in "%&$#_{}"},
    **{char: f"{{{char}}}" for char in "[]*"},
    **{letter: f"\\ensuremath{{\\{word}}}" for letter, word in GREEK_WORDS.items()},
    **{char: f"\\ensuremath{{{code}}}" for char, code in zip("×≈≤≥≠−→∞√·±µ²³°", _SIGNS.split())},
    **{char: f"\\{name}{{}}" for char, name in zip("ßøØæÆœŒłŁ§", _LETTERS.split())},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", '"': r'\texttt{"}', "`": r"\textasciigrave{}"},
    **{"\u00a0": "~", "–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''", "…": r"\dots{}"},
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc"))


def _clean(text: str) -> str:
    return "\u00a0".join(map(printable, text.split("\u00a0")))


def _tex_char(char: str) -> str:
    if char in _TEX or char.isascii():
        return _TEX.get(char, char)
    base, *marks = list(unicodedata.normalize("NFD", char))
    if base.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    folded = unicodedata.normalize("NFKC", char)
    # pdfTeX stops at a character that it has no glyph for, so its code is shown instead.
    return "".join(map(_tex_char, folded)) if folded != char else f"{{[}}U+{ord(char):04X}{{]}}"


def tex_text(text: str) -> str:
    """ASCII only. A long unbroken run may break after any few characters."""
    words = []
    for word in unicodedata.normalize("NFC", _clean(text)).split(" "):
        pieces = ["-{}" if pair == "--" else _tex_char(pair[0]) for pair in (word[k : k + 2] for k in range(len(word)))]
        step = 6 if len(word) > 24 or (not word.isascii() and len(word) > 12) else len(word) + 1
        words.append(r"\allowbreak{}".join("".join(pieces[k : k + step]) for k in range(0, len(pieces), step)))
    return " ".join(words)


def markdown_text(text: str) -> str:
    entities = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "[": "&#91;", "]": "&#93;", "\\": "&#92;"}
    return re.sub(r"[][&<>\\`*_{}$#|~^@]", lambda match: entities.get(match[0], f"\\{match[0]}"), _clean(text))
