"""Copies of a sequential circuit for one step of time, and the proof that it is safe by induction."""

from collections.abc import Generator, Sequence

from circuit.bdd.symbolic import Evaluator, Overflow
from circuit.dag import Dag
from circuit.formula import FALSE, TRUE
from circuit.sat.solver import CircuitSat
from qcir.checking.errors import Invalid
from qcir.checking.play import Contender, interleaved
from qcir.checking.search import saying
from qcir.formats.aiger import Aiger

SAT_ALONE = 0.3  # seconds
MOST_VARIABLES, MOST_NODES = 2000, 10_000_000


class Frame:
    """What a circuit makes of these inputs and this state, in their DAG. None stands for new variables."""

    def __init__(
        self,
        dag: Dag,
        circuit: Aiger,
        inputs: Sequence[int] | None = None,
        state: Sequence[int] | None = None,
    ) -> None:
        self.dag, self.circuit = dag, circuit
        self.inputs = [dag.variable() for _ in circuit.inputs] if inputs is None else list(inputs)
        self.state = [dag.variable() for _ in circuit.latches] if state is None else list(state)
        self.next = self.copies([latch.next for latch in circuit.latches])
        self.starts = self.copies([latch.start for latch in circuit.latches])
        self.allowed = dag.and_(self.copies([signal.literal for signal in circuit.constraints]))
        self.bad = dag.or_(self.copies([signal.literal for signal in circuit.safety]))

    def copies(self, roots: Sequence[int]) -> list[int]:
        mapping = dict(zip(self.circuit.variables, self.inputs + self.state, strict=True))
        return self.dag.adopt(self.circuit.dag, roots, mapping)

    @property
    def initial(self) -> int:
        return all_equal(self.dag, self.state, self.starts)


def all_equal(dag: Dag, these: Sequence[int], those: Sequence[int]) -> int:
    return dag.and_([dag.xor(a, b) ^ 1 for a, b in zip(these, those, strict=True)])


def require(dag: Dag, premises: Sequence[int], conclusion: int, fault: str) -> None:
    """Raises `Invalid` unless the premises imply the conclusion."""
    if conclusion == TRUE:
        return
    refutation = dag.and_([*premises, conclusion ^ 1])
    sat = CircuitSat(dag, "cadical")
    sat.require(refutation)
    searches = [
        Contender(saying("SAT", sat.search())),
        Contender(by_bdd(dag, refutation), 0.5, 0.2, SAT_ALONE),
    ]
    if next(event for event in interleaved(searches) if not isinstance(event, str))[1]:
        raise Invalid(fault)


def by_bdd(dag: Dag, root: int) -> Generator[str, None, bool]:
    """Whether it is satisfiable. A controller that was read off BDDs can be far harder for SAT."""
    order = dag.support([root])  # as a walk from the root meets them
    if len(order) > MOST_VARIABLES:
        raise Overflow
    return (yield from saying("BDD", Evaluator(dag, order, MOST_NODES).evaluate(root))) != FALSE


def check_inductive(circuit: Aiger, what: str) -> None:
    """No bad state is initial, and none follows a state that is not bad."""
    if not circuit.is_stratified:
        raise Invalid("the reset functions form a cycle")
    dag = Dag()
    now = Frame(dag, circuit)
    then = Frame(dag, circuit, state=now.next)
    require(dag, [now.initial, now.allowed], now.bad ^ 1, f"{what} fails in an initial state")
    require(dag, [now.allowed, now.bad ^ 1, then.allowed], then.bad ^ 1, f"{what} is not inductive")
