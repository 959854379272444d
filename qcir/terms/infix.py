"""A formula's `repr`: the Python expression that builds it, and below that its shared and long parts by name.

Parts are opened from the top, breadth first, so a large formula keeps its outline and loses its depths.
"""

import re
from collections import Counter, deque
from collections.abc import Sequence
from textwrap import wrap

from circuit.formula import AND, EXISTS, VAR, Block
from qcir.terms.operations import Bits, Operation
from qcir.terms.parts import GAP, Form, Part, Parts, leaf
from qcir.terms.spelling import Text, call, listed, stated
from qcir.terms.store import Store

COLUMNS, LINES = 100, 50
OPENED = 600  # parts
BLOCKS = 24  # of the prefix
SHORT = 24  # characters: a shared part that is no longer is repeated
NAME = re.compile("\0([0-9]+)\0")  # until the names are numbered in their order of appearance


def formula_text(store: Store, prefix: Sequence[Block], root: int) -> str:
    page = Page(store)
    [text] = page.texts([root])
    if len(prefix) > BLOCKS:
        text = Text(f"{GAP} {len(prefix) - BLOCKS:,} more blocks {GAP} {text.text}")
    for exists, variables in reversed(prefix[:BLOCKS]):
        text = page.parts.binder(exists, variables, text)
    return page.written(text, [root])


def word_text(store: Store, bits: Bits) -> str:
    """By its operations if it is the result of one, and otherwise as a list of bits."""
    page, notes = Page(store), store.operations
    phrase = notes.phrases.get(max(bits, default=0) & ~1)
    runs = list(notes.runs(bits))
    if len(bits) > 1 and ((phrase and phrase.result == bits) or any(run.length > 1 for run in runs)):
        [text] = page.texts([bits])
        return page.written(text if text.most else stated(text, len(bits)), bits)
    first, others = page.parts.shown(bits)
    return page.written(call("BitVector", listed(page.texts(first) + others)), bits)


class Page:
    def __init__(self, store: Store) -> None:
        self.store, self.parts = store, Parts(store)
        self.forms: dict[Part, Form] = {}
        self.uses: Counter[Part] = Counter()
        self.made: dict[Part, Text] = {}
        self.definitions: list[str] = []

    def texts(self, roots: Sequence[Part]) -> list[Text]:
        self.open(roots)
        pending = list(roots)
        while pending:
            missing = [each for each in self.forms[pending[-1]].operands if each not in self.made]
            if missing:
                pending += missing
            elif (part := pending.pop()) not in self.made:
                self.made[part] = self.text(part)
        return [self.made[root] for root in roots]

    def open(self, roots: Sequence[Part]) -> None:
        pending, opened = deque(roots), 0
        while pending:
            part = pending.popleft()
            self.uses[part] += 1
            if part in self.forms:
                continue
            form = self.parts.form(part)
            opened += bool(form.operands)
            if form.operands and opened > OPENED:
                width = (
                    None
                    if isinstance(part, int)
                    else len(part.result if isinstance(part, Operation) else part)
                )
                form, self.parts.is_cut = leaf(Text(GAP, width=width)), True
            self.forms[part] = form
            pending += form.operands

    def text(self, part: Part) -> Text:
        form = self.forms[part]
        operands = [self.made[each] for each in form.operands]
        if len(operands) > 1 and sum(len(each.text) for each in operands) > COLUMNS:
            for index, each in enumerate(operands):
                is_merged = each.chain and each.chain[0] == form.chain
                if len(each.text) > COLUMNS * 2 // 3 and not is_merged:
                    operands[index] = self.named(each)
        text = form.text(operands)
        return self.named(text) if self.uses[part] > 1 and len(text.text) > SHORT else text

    def named(self, text: Text) -> Text:
        self.definitions.append(text.text)
        name = f"\0{len(self.definitions) - 1}\0"
        return Text(name, width=text.width, most=text.most, original=text.text[:60])

    def written(self, top: Text, roots: Sequence[int]) -> str:
        stem, names, texts = "t", dict[str, str](), [top.text]
        while any(
            f"{stem}{n}" in self.store.by_name or f"{stem}{n}_0" in self.store.by_name
            for n in range(1, len(self.definitions) + 1)
        ):
            stem += "t"

        def name(found: re.Match[str]) -> str:
            if found[1] not in names:
                names[found[1]] = f"{stem}{len(names) + 1}"
                texts.append(f"  {names[found[1]]} = {self.definitions[int(found[1])]}")
            return names[found[1]]

        lines: list[str] = []
        for index, text in enumerate(texts):  # which grows
            lines += ["where"] * (index == 1) + wrapped(NAME.sub(name, text))
        if self.parts.is_cut or len(lines) > LINES:
            census = self.store.dag.census(roots)
            size = f"{census[VAR]:,} variables and {sum(census[AND : EXISTS + 1]):,} gates"
            lines[LINES:] = [f"{GAP} cut short: it has {size}"]
        return "\n".join(lines)


def wrapped(line: str) -> list[str]:
    if len(line) <= COLUMNS:
        return [line]
    return wrap(line, COLUMNS, subsequent_indent=" " * 6, break_long_words=False, break_on_hyphens=False)
