"""Guess a function for each output, and repair the guesses by counterexamples, after BFSS and Manthan.

The outputs are ordered, and each function may read the earlier ones. A counterexample is an input that has an
answer, while the functions fail on it. Some output is then the first after which no answer is left. An
unsatisfiable core tells on which gates over the inputs and the earlier outputs that depends, and under those
the output takes its other value from now on. The relation implies each such repair, so none is ever taken
back, and the search ends.
"""

from circuit.formula import TRUE
from circuit.relation import Relation
from circuit.sat.solver import CircuitSat
from circuit.steps import Steps
from circuit.transform.relations.partial import OutputSets
from circuit.verdict import Verdict
from engines.contract import Work
from engines.settings import Option
from engines.skolem.guesses import GUESSES


class Candidate:
    """An output's function: its guess, except where a repair forces a value."""

    def __init__(self, output: int, guess: int) -> None:
        self.guess = guess
        self.forcing: tuple[list[int], list[int]] = ([], [])  # conditions, by the value that they force
        self.unforced = output  # in the verifier, the variable for its value where no condition holds


class Repair(Work[Relation]):
    OPTIONS = (
        Option("repair.guess", "relaxed", tuple(GUESSES), "learn from samples, or relax later outputs"),
    )

    def search(self) -> Steps[Verdict]:
        relation = self.relation = self.problem.isolated()
        dag, inputs, outputs, root, _ = relation
        if not outputs:
            return relation.answered({})
        guesses = yield from GUESSES[self.options["guess"]](relation, self.settings.seed)
        self.candidates = {output: Candidate(output, guesses[output]) for output in outputs}
        self.cuts, self.size = Cuts(relation), relation.size
        self.answers, self.verifier = CircuitSat(dag), CircuitSat(dag)
        self.answers.require(root)
        self.verifier.require(dag.substitute([root], {output: dag.variable() for output in outputs})[0])
        self.verifier.require(root ^ 1)
        self.functions = dict(guesses)
        yield 6 * relation.size
        while (yield from self.verifier.search(self.guesses_hold())):
            self.statistics["counterexamples"] += 1
            example = self.verifier.model(inputs)
            while (yield from self.repair(example)):
                self.statistics["repairs"] += 1
        return relation.answered(dag.compose(self.functions))

    def guesses_hold(self) -> list[int]:
        return [self.relation.dag.xor(each.unforced, each.guess) ^ 1 for each in self.candidates.values()]

    def repair(self, example: dict[int, int]) -> Steps[bool]:
        """Repairs the first output that goes wrong on these inputs. False if none does."""
        dag, _, outputs, root, _ = self.relation
        values = dag.compose(example | self.functions)
        yield len(values) // 4 + self.size // 20
        if dag.substitute([root], values) == [TRUE]:
            return False
        place = len(outputs) - 1
        while place >= 0 and (found := (yield from self.refutation(place, values))) is not None:
            output, core = outputs[place], found
            place = min(place, max(map(self.cuts.level, core))) - 1
        self.force(output, values[output] ^ 1, dag.and_(x for x in core if x & ~1 != output))
        return True

    def refutation(self, place: int, values: dict[int, int]) -> Steps[list[int] | None]:
        """Literals that hold and leave no answer, once the outputs up to this place have their values."""
        gates = [*self.cuts.before(place), self.relation.outputs[place]]
        constants = self.relation.dag.substitute(gates, values)
        holding = [gate ^ value ^ 1 for gate, value in zip(gates, constants, strict=True)]
        yield len(gates) + len(values) // 8
        return None if (yield from self.answers.search(holding)) else self.answers.core()

    def force(self, output: int, value: int, condition: int) -> None:
        dag, candidate = self.relation.dag, self.candidates[output]
        candidate.forcing[value].append(condition)
        to_false, to_true = map(dag.or_, candidate.forcing)
        self.functions[output] = dag.or2(to_true, dag.and2(to_false ^ 1, candidate.guess))
        before, candidate.unforced = candidate.unforced, dag.variable()
        self.verifier.require(dag.xor(before, dag.ite(condition, value, candidate.unforced)) ^ 1)


class Cuts:
    """The gates through which the inputs and the first outputs act on the relation."""

    def __init__(self, relation: Relation) -> None:
        dag = relation.dag
        self.sets = OutputSets(dag, relation.outputs)
        last_uses = {relation.root & ~1: len(relation.outputs)}
        for node in dag.cone([relation.root]):
            level = self.level(node)
            for edge in dag.inputs(node):
                if level > last_uses.get(edge & ~1, self.level(edge)):
                    last_uses[edge & ~1] = level
        self.spans = [(gate, self.level(gate), last) for gate, last in last_uses.items()]
        self.known: dict[int, list[int]] = {}

    def level(self, literal: int) -> int:
        """How many outputs must have values before the gate has one."""
        return self.sets.of(literal).bit_length()

    def before(self, place: int) -> list[int]:
        if place not in self.known:
            self.known[place] = [gate for gate, first, last in self.spans if first <= place < last]
        return self.known[place]
