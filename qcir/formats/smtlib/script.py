"""A script as one problem: what its first `check-sat` asks."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from circuit.dag import Dag
from circuit.formula import Block, Formula, merged
from circuit.words.problem import WordProblem
from circuit.words.semantics import VAR
from qcir.formats.smtlib.elaboration import Sorted
from qcir.formats.smtlib.expressions import Mistake, Scanner, quoted
from qcir.formats.smtlib.sorts import BOOL, value_text
from qcir.formats.smtlib.stack import CHANGES, Stack, command_name, truth_value
from qcir.formats.source import Source, Value, Words
from qcir.formats.widths import check_size


class Script(NamedTuple):
    problem: WordProblem
    constants: dict[str, Sorted]
    warnings: tuple[str, ...] = ()

    def counts(self) -> tuple[int, int]:
        """The bits of all variables, and the operations."""
        terms, free, root = self.problem
        cone = terms.cone([root, *free])
        bits = sum(terms.width(term) for term in cone if terms.nodes[term].op == VAR)
        return bits, sum(1 for term in cone if terms.nodes[term].operands)

    def check_size(self) -> None:
        """Raises `TooLarge` where gates would only fill the memory."""
        terms, free, root = self.problem
        check_size(terms, [root, *free])

    def blasted(self) -> Source:
        """As gates, with the quantifiers in place. A second variable x becomes x_1."""
        from circuit.quantifiers.rename import distinct_names
        from circuit.words.blast import Blaster

        terms, free, root = self.problem
        blaster, seen = Blaster(terms, Dag()), Counter[str]()
        for term in dict.fromkeys([*free, *terms.support([root])]):
            name = terms.names[term]
            stem, width = f"{name}_{seen[name]}" if seen[name] else name, terms.width(term)
            seen[name] += 1
            names = [stem] if width == 1 else [f"{stem}[{i}]" for i in range(width)]
            blaster.words[term] = list(map(blaster.dag.variable, names))
        prefix = merged(Block(True, blaster.bits(term)) for term in free)
        formula = Formula(blaster.dag, prefix, blaster.bits(root)[0])
        formula.dag.names.update(distinct_names(formula))
        return Source(formula, "smt2", *self.counts(), self.warnings, words=Words(terms, blaster.words))

    def witness(self, values: Mapping[int, int]) -> dict[str, bool | Value]:
        """From the values of its constants, by term."""
        shown: dict[str, bool | Value] = {}
        for name, (term, sort) in self.constants.items():
            value, text = values.get(term, 0), f"|{name}|" if name.startswith("-") else quoted(name)
            if sort == BOOL:
                shown[name] = Value(bool(value), text if value else f"-{text}")
            else:
                shown[name] = Value(value, f"{text}={value_text(value, sort)}")
        return shown

    def witness_of_bits(self, source: Source, move: Mapping[str, object]) -> dict[str, bool | Value]:
        """From a move on what `blasted` gave."""
        assert source.words
        names, bits = source.formula.dag.names, source.words.bits
        return self.witness(
            {v: sum(bool(move[names[bit]]) << i for i, bit in enumerate(bits[v])) for v in self.problem.free}
        )


def read_script(text: str, name: str) -> Script:
    scanner, stack, warnings = Scanner(name), Stack(), list[str]()
    script = None

    def asked(assumed: list[int]) -> Script:
        roots = [assertion.term for assertion in stack.assertions] + assumed
        return Script(stack.problem(roots), stack.signature.constants)

    try:
        for command in scanner.commands(text, last=True):
            kind = command_name(command)
            if kind == "exit":
                break
            if script and kind.startswith("check-sat"):
                place = scanner.located(Mistake(""))
                warnings.append(
                    f"{name}:{place.line}:{place.column}: warning: only the first check-sat is answered;"
                    " qcir-smt answers all"
                )
                break
            if script:
                continue
            if kind in CHANGES:
                stack.change(command)
            elif kind == "reset":
                stack = Stack()
            elif kind == "set-option" and command[1] in (":global-declarations", ":global-decls"):
                stack.global_declarations = truth_value(command)
            elif kind.startswith("check-sat"):
                script = asked([assumption.term for assumption in stack.assumptions(command)])
        else:
            scanner.finish()
    except Mistake as mistake:
        raise scanner.located(mistake) from None
    if script is None:
        warnings.append(f"{name}:1:1: warning: there is no check-sat, so the file may be cut off")
    script = script or asked([])
    script.check_size()
    return script._replace(warnings=tuple(warnings))
