"""Takes a formula apart as it was written: by the store's notes where it has some, and else gate by gate."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count, groupby, takewhile
from typing import NamedTuple, TypeAlias

from circuit.formula import AND, CONST, EXISTS, FALSE, TRUE, VAR, XOR
from circuit.words import semantics as ops
from qcir.formats.errors import printable
from qcir.formats.naming import bit_of, natural, words_among
from qcir.terms import spelling
from qcir.terms.operations import Bits, Operation, Run, unextended
from qcir.terms.spelling import ATOM, BITWISE, OPPOSITE, UNARY, Text, call, inverted, listed, number
from qcir.terms.store import DECLARED, Store

Part: TypeAlias = int | Operation | Bits  # a literal, an operation on words, or a word
WIDEST = 32  # operands, or variables of a quantifier, that are shown
GAP = "…"
PREDICATES = {ops.EQ: "==", ops.ULT: "<", ops.SLT: "<"}


class Form(NamedTuple):
    """How a part's text follows from those of its operands."""

    operands: Sequence[Part]
    text: Callable[[list[Text]], Text]
    chain: str = ""  # the operator of an AND or OR


def leaf(text: Text) -> Form:
    return Form((), lambda _: text)


class Parts:
    def __init__(self, store: Store) -> None:
        self.store, self.dag, self.notes = store, store.dag, store.operations
        self.signs: dict[int, int] = {}  # for each large gate, the literal that is spelt out
        self.is_cut = False

    def form(self, part: Part) -> Form:
        if isinstance(part, Operation):
            return self.operation(part)
        return self.literal(part) if isinstance(part, int) else self.word(part)

    def shown(self, items: Sequence[Part]) -> tuple[Sequence[Part], list[Text]]:
        """The first few, and what stands for the others."""
        if len(items) <= WIDEST:
            return items, []
        self.is_cut = True
        return items[: WIDEST // 2], [Text(f"{GAP} {len(items) - WIDEST // 2:,} more")]

    # Formulas

    def literal(self, literal: int) -> Form:
        dag, node, sign = self.dag, literal & ~1, literal & 1
        if dag.kind(node) == CONST:
            return leaf(Text("TRUE" if sign else "FALSE"))
        if dag.kind(node) == VAR:
            name = Text(printable(dag.names[node]))
            return leaf(inverted(name) if sign else name)
        phrase, (noted, place) = self.notes.phrases.get(node), self.notes.by_node.get(node, (None, 0))
        if phrase and phrase.op in OPPOSITE:
            return self.comparison(phrase.op, phrase, literal)
        if noted and noted.op in PREDICATES and len(noted.operands[0]) > 1:
            return self.comparison(PREDICATES[noted.op], noted, literal)
        is_small = all(dag.kind(each) == VAR for each in dag.inputs(node)[:4])
        if phrase and len(phrase.result) == 1 and phrase.op != "count_true":
            return self.phrase(phrase) if phrase.result[0] == literal else negation(literal)
        if noted and not is_small and noted.op not in (ops.AND, ops.XOR, ops.ITE, *PREDICATES):
            if noted.result[place] != literal:
                return negation(literal)
            width = len(noted.result)
            return Form(
                [noted], lambda texts: Text(f"{spelling.stated(texts[0], width).within(ATOM)}[{place}]")
            )
        if not is_small and self.signs.setdefault(node, literal) != literal:
            return negation(literal)
        return self.gate(dag.kind(node), dag.inputs(node), sign)

    def gate(self, kind: int, inputs: list[int], sign: int) -> Form:
        if kind == AND:
            first, others = self.shown(inputs)
            operator = "|" if sign else "&"
            operands = [each ^ sign for each in inputs[: len(first)]]
            return Form(operands, partial(chained, operator, others), operator)
        if kind == XOR:
            return Form(inputs, lambda texts: (inverted if sign else Text._replace)(joined("^", texts)))
        if kind == EXISTS:
            return Form([inputs[0] ^ sign], lambda texts: self.binder(not sign, inputs[1:], texts[0]))
        return Form([inputs[0], inputs[1] ^ sign, inputs[2] ^ sign], lambda texts: call("ite", *texts))

    def binder(self, exists: bool, variables: list[int], body: Text) -> Text:
        names = [self.dag.names[v] for v in variables]
        words = {
            name: word
            for word, bits in words_among(names).items()
            if (word in DECLARED or bits.get(0) == f"{word}[0]" or len(names) > WIDEST)
            and 1 < len(bits) == self.width(word) > max(bits)
            for name in bits.values()
        }
        bound = list(dict.fromkeys(words.get(name, name) for name in names))
        first, others = self.shown(range(len(bound)))
        texts = [Text(printable(name)) for name in bound[: len(first)]]
        return call("exists" if exists else "forall", listed(texts + others), body)

    def comparison(self, symbol: str, note: Operation, literal: int) -> Form:
        symbol = symbol if note.result[0] == literal else OPPOSITE[symbol]
        if note.op == ops.SLT:
            width = len(note.operands[0])
            return Form(
                note.operands, lambda texts: spelling.signed_comparison(symbol, texts[0], texts[1], width)
            )
        return Form(note.operands, lambda texts: spelling.comparison(symbol, *texts))

    def phrase(self, phrase: Operation) -> Form:
        """One whose result is a formula."""
        function, _, argument = phrase.op.partition(" ")
        bits = [operand[0] for operand in phrase.operands]
        if function == "implies":
            return Form(bits, lambda texts: call(function, *texts))
        first, others = self.shown(bits[function == "select" :])
        if function == "select":
            return Form(
                [phrase.operands[0], *first],
                lambda texts: call(function, spelling.as_word(texts[0]), listed(texts[1:] + others)),
            )
        return Form(first, lambda texts: call(function, argument, listed(texts + others)))

    # Words

    def operation(self, note: Operation) -> Form:
        op, operands, width = note.op, note.operands, len(note.result)
        if op == "count_true":
            first, others = self.shown([operand[0] for operand in operands])
            return Form(first, lambda texts: call(op, listed(texts + others))._replace(most=len(operands)))
        if op == "select":
            first, others = self.shown(operands[1:])
            closing = "".join(f", {each.text}" for each in others) + "])"
            return Form(
                [operands[0], *first],
                lambda texts: spelling.choice(
                    texts[1:], width, f"select({spelling.as_word(texts[0]).text}, [", closing
                ),
            )
        parts: list[Part] = [operands[0][0], *operands[1:]] if op == ops.ITE else list(operands)
        return Form(parts, lambda texts: spelling.operation(op, texts, width))

    def word(self, padded: Bits) -> Form:
        """Its value: zeros on top are left to the operation that takes it."""
        bits = without_zeros(padded)
        nodes = {bit & ~1 for bit in bits} - {FALSE}
        if not nodes:
            return leaf(number(value_of(bits)))
        if len(bits) == 1:
            return Form(bits, lambda texts: texts[0])
        if len(nodes) == 1:
            [node] = nodes
            then, otherwise = (
                value_of([bit ^ node ^ sign if bit > TRUE else bit for bit in bits]) for sign in (1, 0)
            )
            most = max(then, otherwise)
            return Form(
                [node],
                lambda texts: call("ite", texts[0], number(then), number(otherwise))._replace(most=most),
            )
        for note in self.notes.phrases.get(max(nodes)), self.notes.by_result.get(padded):
            if note and without_zeros(note.result) == bits:
                return Form([note], lambda texts: texts[0])
        if len(short := unextended(bits)) < len(bits):
            width, method = len(bits), f".sign_extended({len(bits)})"
            return Form(
                [short],
                lambda texts: Text(spelling.stated(texts[0], len(short)).within(ATOM) + method, width=width),
            )
        return self.concatenation(bits)

    def concatenation(self, bits: Bits) -> Form:
        pieces = list(self.pieces(bits))
        first, others = self.shown(range(len(pieces)))

        def text(texts: list[Text]) -> Text:
            remaining = iter(texts)
            own = [piece.text([next(remaining) for _ in piece.operands]) for piece in pieces[: len(first)]]
            if len(pieces) == 1:
                return own[0]
            if len(pieces) == len(bits) and not others:
                return call("BitVector", listed(own[::-1]))._replace(width=len(bits))
            return call("concat", *own, *others)._replace(width=len(bits))

        return Form([operand for piece in pieces[: len(first)] for operand in piece.operands], text)

    def pieces(self, bits: Bits) -> Iterator[Form]:
        """Highest first: parts of results, of variables and of constants, and single bits."""
        end = len(bits)
        for _, group in groupby(enumerate(self.notes.runs(bits)), lambda pair: self.kind_of(*pair)):
            runs = [run for _, run in group]
            own = bits[end - sum(run.length for run in runs) : end]
            end -= len(own)
            if len(own) == 1:
                yield Form(own, lambda texts: texts[0])
            elif isinstance(source := runs[0].source, Operation):
                yield self.result(source, runs[0], len(own) == len(bits))
            elif source == FALSE:
                yield leaf(spelling.stated(number(value_of(own)), len(own)))
            else:
                word, low = bit_of(self.dag.names[own[0] & ~1]) or ("", 0)
                width = max(self.width(word), low + len(own))
                text = spelling.part(Text(printable(word), width=width), width, low, len(own))
                yield leaf(inverted(text) if runs[0].negated else text)

    def kind_of(self, index: int, run: Run) -> object:
        """The same for neighbours that make one piece."""
        if isinstance(run.source, Operation) or run.source == FALSE:
            return "constant" if run.source == FALSE else index
        bit = bit_of(self.dag.names.get(run.source, ""))
        return (bit[0], bit[1] + index, run.negated) if bit else index

    def result(self, note: Operation, run: Run, is_alone: bool) -> Form:
        if run.negated and note.op == ops.AND:
            operands = tuple(tuple(bit ^ 1 for bit in word) for word in note.operands)
            note = Operation("or", operands, tuple(bit ^ 1 for bit in note.result))
            run = run._replace(negated=False)
        if is_alone and not (run.negated or run.low or any(note.result[run.length :])):
            return Form([note], lambda texts: texts[0])
        sign = inverted if run.negated else Text._replace
        return Form(
            [note], lambda texts: sign(spelling.part(texts[0], len(note.result), run.low, run.length))
        )

    def width(self, word: str) -> int:
        if word in DECLARED:
            return DECLARED[word]
        known = self.store.by_name
        return sum(1 for _ in takewhile(lambda i: f"{word}_{i}" in known or f"{word}[{i}]" in known, count()))


def negation(literal: int) -> Form:
    return Form([literal ^ 1], lambda texts: inverted(texts[0]))


def joined(operator: str, operands: Sequence[Text], last: Sequence[Text] = ()) -> Text:
    """Gates do not keep the order of their inputs. These are sorted, so that history does not show."""
    ordered = sorted(
        operands, key=lambda t: (t.text[0] == GAP, natural((t.original or t.text[:60]).lstrip("~(")))
    )
    return Text(f" {operator} ".join(each.within(UNARY) for each in [*ordered, *last]), BITWISE)


def chained(operator: str, last: list[Text], operands: list[Text]) -> Text:
    flat = [
        own
        for each in operands
        for own in (each.chain[1] if each.chain and each.chain[0] == operator else [each])
    ]
    return joined(operator, flat, last)._replace(chain=(operator, (*flat, *last)))


def without_zeros(bits: Bits) -> Bits:
    end = len(bits)
    while end and bits[end - 1] == FALSE:
        end -= 1
    return bits[:end]


def value_of(bits: Sequence[int]) -> int:
    return sum(bit << place for place, bit in enumerate(bits))
