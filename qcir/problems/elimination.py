"""The tasks behind `skolem` and `eliminate`, and behind checking what they write.

Quantifiers are eliminated from the inside. Each is a relation for the portfolio, and gives way to its domain.
The Skolem functions of that relation show the step to be right, so a checker needs only a SAT solver for it.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic, process_time

from circuit.dag import Dag
from circuit.formula import AND, EXISTS, XOR
from circuit.quantifiers.traversals import expand_tiny_quantifiers
from circuit.relation import Functions, Relation, extracted
from circuit.steps import completed
from circuit.transform.rewriting.minimize import minimize, minimize_functions
from circuit.verdict import Verdict, Want
from engines.minimizing import budget_for
from engines.outcome import Outcome, summed
from engines.pipeline import decide
from engines.processes import Send
from engines.settings import AUTO
from engines.workers.resources import Resources
from qcir.checking import functions as checker
from qcir.checking.errors import Invalid
from qcir.formats.functions import ELIMINATE, SKOLEM, Specification
from qcir.job import Answer, Job, Unverified, counted_seconds, resources_for
from qcir.running import Stopped
from qcir.verifying import Workers

ENGINES = ("auto", "bdd", "determinize", "repair", "cases", "cofactors")
EXTRA_EFFORT = 3  # times that for a certificate, since here the circuit is the answer
CLAIMS = {
    SKOLEM: "the functions satisfy the relation wherever that can be done",
    ELIMINATE: "the formula without quantifiers is equivalent",
}


class Eliminator:
    """With `job.verify`, all that it gives has passed the checker."""

    def __init__(self, dag: Dag, job: Job, resources: Resources) -> None:
        self.dag, self.job, self.resources = dag, job, resources
        self.find = Workers(job.jobs, job.memory, resources.progress).find_play
        self.outcome = Outcome(Verdict(True))
        self.started = self.clock()

    def clock(self) -> float:
        if self.job.engine != AUTO:
            return counted_seconds(self.outcome)
        return process_time() if self.job.jobs == 1 and not self.job.scheduler else monotonic()

    def functions(self, specification: Specification) -> list[int]:
        """Existential variables right under the outputs are further outputs, whose functions are dropped."""
        dag, inputs, outputs, root = specification
        bound, hidden = {*inputs, *outputs}, []
        while dag.kind(root) == EXISTS and not root & 1 and bound.isdisjoint(dag.inputs(root)[1:]):
            root, *variables = dag.inputs(root)
            hidden += variables
            bound.update(variables)
        relation = Relation(dag, inputs, outputs + hidden, self.without_quantifiers(root))
        return self.solve(relation).outputs[: len(outputs)]

    def formula(self, specification: Specification) -> int:
        dag, inputs, _, root = specification
        known = self.without_quantifiers(root)
        if dag.kind(root) == EXISTS and self.outcome.member:  # it is a domain, which is small already
            return known
        [small] = completed(minimize(dag, [known], self.budget(self.started)))
        if self.job.verify:
            with own_check():
                checker.check_equal(dag, inputs, small, known, self.find)
        return small

    def without_quantifiers(self, root: int) -> int:
        """A quantifier is a function of its free variables wherever it stands, so nothing is renamed."""
        dag, images = self.dag, dict[int, int]()
        if dag.quantified(root) and self.job.settings.preprocess and not self.job.verify:
            root = expand_tiny_quantifiers(dag, root)
        for node in list(filter(dag.quantified, dag.cone([root]))):
            kind, edges = dag.kind(node), [images.get(e & ~1, e & ~1) ^ e & 1 for e in dag.inputs(node)]
            if kind == EXISTS:
                images[node] = self.domain(edges[0], set(edges[1:]))
            else:
                images[node] = (
                    dag.and_(edges) if kind == AND else (dag.xor if kind == XOR else dag.ite)(*edges)
                )
        return images.get(root & ~1, root & ~1) ^ root & 1

    def domain(self, body: int, bound: set[int]) -> int:
        support = sorted(self.dag.support([body]))
        inputs, outputs = [v for v in support if v not in bound], [v for v in support if v in bound]
        domain = self.solve(Relation(self.dag, inputs, outputs, body, True)).domain if outputs else body
        assert domain is not None
        return domain

    def solve(self, given: Relation) -> Functions:
        relation, started = given.isolated(), self.clock()
        dag, inputs, outputs, root, wants_domain = relation
        found = self.decided(relation).over(dag, inputs)
        functions, domain = dict(zip(outputs, found.outputs, strict=True)), None
        budget = self.budget(started)
        if wants_domain:
            assert found.domain is not None
            [domain] = completed(minimize(dag, [found.domain], budget))
        else:
            functions = completed(minimize_functions(dag, functions, root, budget))
        if self.job.verify:
            with own_check():
                checker.check_functions(relation, functions, domain, self.find)
        return Functions(dag, inputs, [functions[v] for v in outputs], domain).over(self.dag, given.inputs)

    def budget(self, started: float) -> float:
        return EXTRA_EFFORT * budget_for(self.clock() - started, self.job.settings)

    def decided(self, relation: Relation) -> Functions:
        if self.resources.progress:
            sizes = f"{len(relation.inputs)} inputs, {len(relation.outputs)} outputs, {relation.size} edges"
            self.resources.progress(f"a relation of {sizes}")
        settings = self.job.settings._replace(want=Want.STRATEGY)
        outcome = decide(relation, self.job.engine, settings, self.resources)
        if outcome.verdict.value is None:
            raise Stopped("gave up")
        statistics = Counter(dict(self.outcome.statistics)) + Counter(dict(outcome.statistics))
        shares = summed([*self.outcome.shares, *outcome.shares])
        self.outcome = Outcome(Verdict(True), outcome.member, tuple(statistics.items()), shares)
        found: Functions = outcome.verdict.evidence
        return found


@contextmanager
def own_check() -> Iterator[None]:
    try:
        yield
    except Invalid as error:
        raise Unverified(f"the result fails its check: {error}") from None


def synthesize(send: Send, kind: str, specification: Specification, job: Job) -> tuple[Functions, Answer]:
    """A gate for each output; or for an elimination, the one gate."""
    with resources_for(job, send) as resources:
        eliminator = Eliminator(specification.dag, job, resources)
        gates = eliminator.functions(specification) if kind == SKOLEM else [eliminator.formula(specification)]
    return extracted(specification.dag, specification.inputs, gates), Answer(eliminator.outcome)


def check_result(send: Send, kind: str, specification: Specification, data: bytes, job: Job) -> None:
    """Raises `Invalid`. Engines run only to remove inner quantifiers, and each step is checked."""
    dag, inputs, outputs, root = specification
    with resources_for(job, send) as resources:
        eliminator = Eliminator(dag, job._replace(verify=True), resources)
        if kind == SKOLEM:
            functions = checker.read_functions(specification, data)
            relation = Relation(dag, inputs, outputs, eliminator.without_quantifiers(root))
            checker.check_functions(relation, functions, None, eliminator.find)
        else:
            claimed = checker.read_eliminated(specification, data)
            checker.check_equal(dag, inputs, claimed, eliminator.without_quantifiers(root), eliminator.find)
