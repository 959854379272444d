"""What is left of a check after its structural part, as a question for anyone's SAT solver."""

from collections.abc import Iterator

from circuit.formula import Block, Formula, merged
from circuit.sat.clauses import count_clauses
from circuit.sat.encode import encode
from qcir.checking.steps import read_steps
from qcir.checking.strategy import read_strategy
from qcir.formats.aiger import write_aiger
from qcir.formats.errors import escaped
from qcir.formats.scanner import number_lines

CHUNK = 1 << 18  # numbers


def export(formula: Formula, data: bytes, form: str) -> tuple[bool, Iterator[bytes]]:
    """The value that is claimed, and a file that is unsatisfiable exactly if the certificate is valid."""
    if data.lstrip().startswith(b"qcir-qcert"):
        winner, question = any_failure(formula, data)
    else:
        formula, winner, _ = strategy = read_strategy(formula, data)
        losers = merged([Block(True, formula.variables(not winner))])
        question = Formula(formula.dag, losers, strategy.loss())
    comment = f"qcir-export 1: if this is unsatisfiable, the formula is {str(winner).lower()}"
    return winner, as_dimacs(question, comment) if form == "cnf" else as_miter(question, comment, form)


def any_failure(formula: Formula, data: bytes) -> tuple[bool, Formula]:
    """The value that is claimed, and whether any one of the steps' obligations fails."""
    dag, (winner, obligations) = formula.dag, read_steps(formula, data)
    failures = []
    for number, (_, obligation) in enumerate(obligations, 1):
        loss = obligation.loss()  # over variables of its own, so that a solver does not mix the questions
        own = {v: dag.variable(f"{dag.names[v]}:{number}") for v in dag.support([loss])}
        failures += dag.substitute([loss], own)
    root = dag.or_(failures)
    return winner, Formula(dag, merged([Block(True, sorted(dag.support([root])))]), root)


def as_dimacs(question: Formula, comment: str) -> Iterator[bytes]:
    cnf, names = encode(question), question.dag.names
    lines = [f"c {comment}"]
    lines += [f"c {n} {escaped(names[cnf.origin[n]])}" for n in range(1, cnf.inputs + 1) if cnf.origin[n]]
    lines += [f"p cnf {len(cnf.origin) - 1} {count_clauses(cnf.clauses)}", ""]
    yield "\n".join(lines).encode()
    for start in range(0, len(cnf.clauses), CHUNK):
        yield number_lines(cnf.clauses, start, start + CHUNK)


def as_miter(question: Formula, comment: str, form: str) -> Iterator[bytes]:
    dag = question.dag
    inputs = [(dag.names[v], v) for v in question.variables()]
    taken, output = {name for name, _ in inputs}, "loses"
    while output in taken:  # ABC takes an input and an output of one name for one signal
        output += "_"
    yield write_aiger(dag, inputs, [(output, question.root)], form == "aig", comment)
