"""What a run of letters means: one name, or a product of several."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import TypeAlias

from symiir.algebra.expression import PI, Expr, J, S, Z, exp, parameter
from symiir.errors import SymiirError
from symiir.reading.characters import fold, printable

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi "
    "omega Gamma Delta Theta Lambda Xi Phi Psi Omega"
)
GREEK = dict(zip(_GREEK_NAMES.split(), "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΦΨΩ"))
GREEK_WORDS = {letter: word for word, letter in GREEK.items()}
ACCENTS = ("hat", "tilde", "check", "breve")
EULER = exp(1)
CONSTANTS = {"pi": PI, "Pi": PI, "PI": PI, "e": EULER, "j": J, "i": J}

_GREEK_PATTERN = "|".join(sorted(GREEK, key=len, reverse=True))
# Short Greek names begin too many English words to be looked for inside one.
_GREEK_INSIDE = "|".join(word for word in _GREEK_PATTERN.split("|") if word not in ("mu", "nu", "xi", "eta"))
_SEGMENT = re.compile(r"(?:[A-Zα-ωΑ-Ω][a-z]*|[a-z]+)[0-9]*")

Builder: TypeAlias = Callable[[list[Expr]], Expr]


@dataclass
class Scope:
    """What names mean in one formula. Any other name is a parameter, and its spelling is noted."""

    variable: Expr | None = None
    names: dict[str, Expr] = field(default_factory=dict)
    functions: dict[str, Builder] = field(default_factory=dict)
    # Sums, limits and derivatives belong in worked lines, not in a problem.
    operators: bool = False
    spellings: dict[str, str] = field(default_factory=dict)

    def meaning(self, name: str, spelling: str) -> Expr:
        if name in self.names:
            found = self.names[name]
        elif name in ("s", "z"):
            found = S if name == "s" else Z
        else:
            found = CONSTANTS.get(name) or parameter(name)
        if found.op == "parameter" and spelling.isascii() and spelling.isidentifier():
            self.spellings.setdefault(name, spelling)
        return found


def join_name(word: str, subscripts: Collection[str] = ()) -> str:
    """The one spelling of a name: w0 and w_0 are w_0; ωc, omegac and omega_c are omega_c."""
    word = "".join(GREEK_WORDS.get(char, char) for char in word)
    word = re.sub(r"^var(?=epsilon|phi|theta|rho)|(?<=^lambda)_$", "", word).replace("lamda", "lambda")
    parts = ["".join(GREEK_WORDS.get(char, char) for char in subscript) for subscript in subscripts]
    if word not in GREEK and word not in CONSTANTS:
        match = re.fullmatch(r"([A-Za-z]+)([0-9]+)", word) or re.fullmatch(rf"({_GREEK_INSIDE}|[A-Za-z])([a-z])", word)
        if match:
            word, parts = join_name(match[1]), [match[2], *parts]
    return "_".join([word, *parts])


def canonical(typed: str) -> str:
    """The name as given to --set, or on a SymPy symbol."""
    text = re.sub(r"\\(mathrm|mathit|text)|[\\{}$\s]", "", fold(typed).text)
    word, *subscripts = re.split("[_,]", text.rstrip("_"))
    name = join_name(word, subscripts)
    if not re.fullmatch(r"[A-Za-z]+(_[A-Za-z0-9]+)*", name):
        raise SymiirError(f"'{printable(typed[:40])}' is not a name; use letters, as in a, w0 or omega_c")
    return name


def split_word(word: str, known: Collection[str], variable: str, before_power: bool) -> list[str]:
    """The names in a run of letters and digits. `known` are names met elsewhere."""
    if join_name(word) in known or join_name(word) in GREEK or word in CONSTANTS:
        return [word]
    if variable and word.endswith(variable) and join_name(word[:-1]) in known:
        return [word[:-1], variable]
    segments = _SEGMENT.findall(word)
    if before_power and re.fullmatch(r"\w?e", segments[-1]):
        segments[-1:] = list(segments[-1])
    return [name for segment in segments for name in _split_segment(segment, known, variable)]


def _split_segment(segment: str, known: Collection[str], variable: str) -> list[str]:
    def is_known(part: str) -> bool:
        return join_name(part) in known or join_name(part) in GREEK or part in (variable, "j")

    if is_known(segment) or len(segment) == 1 or segment == "eps" or segment.endswith(ACCENTS):
        return [segment]
    if partition := _partition(segment, is_known):
        return partition
    greek = re.match(rf"({_GREEK_INSIDE}|[α-ωΑ-Ω])(\w{{0,2}}\d*)$", segment)
    stem_length = len(greek[1]) if greek else 1
    if variable and segment.endswith(variable) and len(segment) <= stem_length + 2:
        return [*_split_segment(segment[:-1], known, ""), variable]
    if segment[0] in (variable, "j") and re.fullmatch(rf"({_GREEK_INSIDE}|[a-z])\d*", segment[1:]):
        return [segment[0], segment[1:]]
    if greek and (greek[1] in ("pi", "π") or re.fullmatch(r"[a-z](\d+|[a-z])", greek[2])):
        return [greek[1], greek[2]]
    return [segment]


def _partition(segment: str, is_known: Callable[[str], bool]) -> list[str] | None:
    ways: dict[int, list[str]] = {0: []}
    for end in range(1, min(len(segment), 24) + 1):
        start = next((start for start in sorted(ways) if is_known(segment[start:end])), None)
        if start is not None:
            ways[end] = [*ways[start], segment[start:end]]
    return ways.get(len(segment))
