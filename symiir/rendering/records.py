"""The writer of plain data: what the JSON and the Python `steps` are made of."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from symiir.algebra.expression import Expr, add, members, mul, named, rewrite, shown_args, substitute, walk
from symiir.derivation.document import Document, Paragraph, Table
from symiir.rendering.layout import inline
from symiir.rendering.plain import CodePrinter, TextPrinter
from symiir.rendering.tex import TexPrinter
from symiir.rendering.text import prose_text

# A part this large that is used twice is given a name, or the text would grow exponentially.
_SHARED_SIZE = 60


@dataclass(frozen=True)
class Equation:
    """A numbered equation. `check` is "exact", "numeric" or "definition"."""

    number: int
    latex: str
    text: str
    check: str


@dataclass(frozen=True)
class Step:
    """`number` is None for an unnumbered step. Each table is a tuple of rows of text, the header first."""

    number: int | None
    title: str
    text: str
    equations: tuple[Equation, ...]
    tables: tuple[tuple[tuple[str, ...], ...], ...]
    heading: str | None


def step_records(document: Document) -> tuple[Step, ...]:
    tex, plain = TexPrinter(document.renames), TextPrinter(document.renames)
    return tuple(
        Step(
            step.number or None,
            step.title,
            " ".join(prose_text(block.parts, plain) for block in step.blocks if isinstance(block, Paragraph)),
            tuple(
                Equation(e.number, inline(e, tex).code.strip(), inline(e, plain).code, e.check) for e in step.equations
            ),
            tuple(
                tuple(tuple(prose_text(cell, plain) for cell in row) for row in (block.header, *block.rows))
                for block in step.blocks
                if isinstance(block, Table)
            ),
            prose_text(step.heading, plain) or None,
        )
        for step in document.steps
    )


def exact_text(expr: Expr, spellings: Mapping[str, str]) -> tuple[str, dict[str, str]]:
    """The expression as text, and the definitions of the names in it, each after those that it uses."""
    printer, definitions = CodePrinter(spellings), dict[str, str]()
    seen: dict[Expr, str] = {}
    flat: dict[Expr, Expr] = {}

    def flatten(node: Expr) -> Expr | None:
        """Sums, products and functions written out, so that only plain names remain."""
        if node.op in ("sum", "prod"):
            return written((add if node.op == "sum" else mul)(*members(node)))
        if node.op == "apply" and node.var:
            return written(substitute(node.args[0], {node.var: node.args[1]}))
        return None

    def written(node: Expr) -> Expr:
        if node not in flat:
            flat[node] = rewrite(node, flatten)
        return flat[node]

    bodies, pending = {}, [expr]
    while pending:
        body = written(pending.pop())
        for node in walk(body):
            if node.op == "named" and node not in bodies:
                bodies[node] = written(node.args[0])
                pending.append(node.args[0])
    uses = Counter(arg for node in walk(written(expr), *bodies.values()) for arg in shown_args(node))

    def text(body: Expr) -> str:
        def rule(node: Expr) -> Expr | None:
            if node is body and node.op != "named":
                return None
            if node.op != "named" and (node.size < _SHARED_SIZE or uses[node] < 2):
                return None
            if node not in seen:
                code = text(bodies.get(node, node))
                seen[node] = (
                    node.name if node.op == "named" and node.name not in definitions else f"part_{len(seen) + 1}"
                )
                definitions[seen[node]] = code
            return named(seen[node], node)

        return printer.code(rewrite(body, rule, literal=True))

    return text(written(expr)), definitions
