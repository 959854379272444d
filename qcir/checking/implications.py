"""Settles the obligations of a certificate with steps: by structure, or else by search."""

from circuit.formula import FALSE, Block, Formula, merged
from circuit.sat.sweep import sweep
from qcir.checking.errors import Invalid
from qcir.checking.play import check_wins, find_play, in_doubt, spelt
from qcir.checking.search import Finder, Strategy
from qcir.checking.steps import Implication, read_steps

SWEEP_STEPS = 300_000
SHOWN = 100  # variables of a play


def check_steps(formula: Formula, data: bytes, find: Finder | None = None) -> bool:
    """The value that the certificate proves. Raises `Invalid`, naming the line."""
    winner, obligations = read_steps(formula, data)
    for line, obligation in obligations:
        try:
            if isinstance(obligation, Strategy):
                check_wins(obligation, find)
            else:
                check_implication(obligation, find or find_play)
        except Invalid as fault:
            raise Invalid(f"line {line}: {fault}") from None
    return winner


def check_implication(implication: Implication, find: Finder) -> None:
    dag, (premise, goals) = implication.dag, implication.goals()
    if not goals:
        return
    if implication.conclusion != FALSE:  # else there are no two sides to match
        premise, *goals = sweep(dag, [premise, *goals], SWEEP_STEPS)
    glances = in_doubt(dag, goals, {}, premise)
    try:
        while True:
            next(glances)
    except StopIteration as end:
        holds = dag.or2(premise ^ 1, dag.and_(end.value))
    variables = sorted(dag.support([holds]))
    if (play := find(Strategy(Formula(dag, merged([Block(False, variables)]), holds), True, {}))) is not None:
        more = " ..." * (len(variables) > SHOWN)
        raise Invalid(f"{implication.fault}, at {spelt(dag, variables[:SHOWN], play) or 'any play'}{more}")
