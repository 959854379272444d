"""What the trace of a finished search yields: the winner's strategy, and a proof in the QRP format."""

from array import array

from circuit.formula import FALSE
from circuit.steps import Steps
from engines.qcdcl.encoding import UNIVERSAL
from engines.qcdcl.kernel import QrpReplay, StrategyReplay
from engines.qcdcl.solver import Solver

PROOF_VERSION = 1


def strategy(solver: Solver, loser: int, fixed: dict[int, int]) -> Steps[dict[int, int]]:
    """`fixed` holds the constants of assumed variables."""
    assert solver.trace is not None
    encoding, formula = solver.encoding, solver.encoding.formula
    replay = StrategyReplay(solver.trace, encoding.depth, loser, formula.dag, encoding.origin)
    yield from iter(replay.advance, 0)
    functions = replay.functions() | fixed
    own = formula.variables(exists=loser == UNIVERSAL)
    return formula.dag.compose({variable: functions.get(variable, FALSE) for variable in own})


def write_proof(solver: Solver, loser: int, path: str) -> Steps[None]:
    """A refutation of the loser's CNF, or a cube proof if the loser has none."""
    assert solver.trace is not None
    encoding = solver.encoding
    cubes = loser == UNIVERSAL and not encoding.is_dual
    side = 0 if cubes else loser
    cnf = encoding.cnfs[side]
    numbers = array("i", range(len(encoding.origin)))
    for number, gate in enumerate(encoding.gates(side), encoding.inputs + 1):
        numbers[gate] = number
    options = "--encoding {} --aux {}".format(*encoding.style) + " --dual" * side
    header = [f"c qcir-qrp {PROOF_VERSION} {options}", f"p qrp {len(cnf.origin) - 1} {cnf.clauses.count(0)}"]
    header += [" ".join(["e" if exists else "a", *map(str, block), "0"]) for exists, block in cnf.prefix]
    with open(path, "wb") as file:
        file.write("\n".join([*header, ""]).encode())
        replay = QrpReplay(solver.trace, encoding.depth, loser, file, numbers, cubes)
        yield from iter(replay.advance, 0)
        replay.flush()
        file.write(b"r SAT\n" if cubes else b"r UNSAT\n")
