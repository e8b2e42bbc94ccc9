"""From the steps as worked to the steps as printed: the chosen detail, numbers and punctuation."""

from dataclasses import replace
from itertools import count

from symiir.algebra.expression import Expr, walk
from symiir.derivation.document import Block, Equation, Paragraph, Prose, Step, Table, formulas


def edited(steps: list[Step], detail: int) -> tuple[Step, ...]:
    blocks = [block for step in steps for block in step.blocks]
    kept = _with_definitions(blocks, {id(block) for block in blocks if block.level <= detail})
    step_numbers, equation_numbers = count(1), count(1)
    result: list[Step] = []
    heading: Prose = ()
    for step in steps:
        shown = [block for block in step.blocks if id(block) in kept]
        heading = step.heading or heading
        for k, block in enumerate(shown):
            if isinstance(block, Equation):
                shown[k] = replace(block, number=next(equation_numbers))
        if shown:
            if not step.title and not heading and result and not result[-1].title:
                earlier = result.pop()
                shown, heading = [*earlier.blocks, *shown], earlier.heading
            result.append(Step(step.title, _punctuated(shown), heading, step.number and next(step_numbers)))
            heading = ()
    return tuple(result)


def _punctuated(blocks: list[Block]) -> tuple[Block, ...]:
    return tuple(
        replace(block, end=_punctuation(blocks[k + 1 : k + 2])) if isinstance(block, Equation) else block
        for k, block in enumerate(blocks)
    )


def _punctuation(following: list[Block]) -> str:
    if following and isinstance(following[0], Paragraph):
        opening = following[0].parts[0]
        return "," if isinstance(opening, str) and opening[0].islower() else "."
    return "," if following and isinstance(following[0], Equation) else "."


def _key(name: Expr) -> Expr:
    """A function is defined once, whatever it is applied to."""
    return name.args[0] if name.op == "apply" else name


def _with_definitions(blocks: list[Block], kept: set[int]) -> set[int]:
    """Also keep whatever first defines a name that a kept block uses."""
    if len(kept) == len(blocks):
        return kept
    definers: dict[Expr, Block] = {}
    for block in blocks:
        names = block.defines if isinstance(block, Table) else block.sides[:1] if isinstance(block, Equation) else ()
        for name in names:
            if name.op in ("named", "indexed", "apply"):
                for own in (name, *(name.args[1:] if name.op == "indexed" else ())):
                    definers.setdefault(_key(own), block)
    pending = [block for block in blocks if id(block) in kept]
    for block in pending:
        # An equation for a function says what it is, wherever it was first met.
        if (
            isinstance(block, Equation)
            and block.sides[0].op == "apply"
            and block.sides[0].args[1] is block.sides[0].var
        ):
            definers[_key(block.sides[0])] = block
    while pending:
        for node in walk(*formulas(pending.pop())):
            definer = definers.get(_key(node)) if node.op in ("named", "indexed", "apply") else None
            if definer and id(definer) not in kept:
                kept.add(id(definer))
                pending.append(definer)
    return kept
