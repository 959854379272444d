"""Checks the rules of a decision list one at a time.

Where a rule applies, the functions are its plays alone, and the matrix under those is much like the rule's
condition. That is a small question, while one SAT call would have to see it through the whole list.
Rules are only guessed from the circuit's shape: each is confirmed, so a bad guess costs only time.
"""

from collections import Counter
from collections.abc import Generator, Iterable

from circuit.dag import Dag
from circuit.formula import AND, TRUE
from circuit.sat.solver import CircuitSat
from circuit.sat.sweep import sweep
from qcir.checking.definitions import without_definitions
from qcir.checking.search import Strategy

SHRINKING = 4  # a rule leaves at most one part in so many of the functions
EFFORT, EDGES_PER_CONFLICT = 1000, 20  # conflicts for a rule; more in a long list, where more is gained
SWEEP_STEPS = 100_000
MOST_FAILURES = 3  # beside one for every few rules that are confirmed
RULES_PER_FAILURE = 4
MOST_MISSES, MOST_EDGES = 150, 15_000_000  # of guesses that are no rule, and what these may visit


def without_rules(strategy: Strategy, beaten: int) -> Generator[str, None, int | None]:
    """A gate equal to `beaten` under the functions, without the rules that always win; None if none does."""
    (dag, prefix, _), winner, functions = strategy
    functions = {v: functions[v] for v in dag.support([beaten]) if v in functions}
    loss = beaten
    if prefix and prefix[-1].exists != winner:  # no rule reads that block
        loss = without_definitions(dag, prefix[-1].variables, beaten)
    others = [rule ^ 1 for rule in (yield from winning_rules(dag, loss, functions))]
    return (
        dag.and_([*others, *dag.substitute([beaten], assuming(dag, functions, others))]) if others else None
    )


def winning_rules(dag: Dag, loss: int, functions: dict[int, int]) -> Generator[str, None, list[int]]:
    """Gates of the functions under which `loss`, with the functions put in, is never true."""
    size, candidates = dag.size(functions.values()), rules_of(dag, list(functions.values()))
    confirmed: list[int] = []
    misses = failures = 0
    for number, (rule, condition) in enumerate(candidates, 1):
        if failures >= MOST_FAILURES + len(confirmed) // RULES_PER_FAILURE:
            break
        if misses > min(MOST_MISSES, MOST_EDGES // size):
            break
        yield f"SAT, rule {number} of {len(candidates)}"
        plays = assuming(dag, functions, [rule, *dag.conjuncts(rule)])
        if SHRINKING * dag.size(plays.values()) > size:
            misses += 1
            continue
        question = dag.and2(condition, dag.substitute([loss], plays)[0])
        if max(plays.values()) > TRUE:
            [question] = sweep(dag, [question], SWEEP_STEPS)
        sat = CircuitSat(dag, "minisat")
        sat.require(question)
        answer = sat.solve([], max(EFFORT, size // EDGES_PER_CONFLICT))
        confirmed += [rule] * (answer is False)
        failures += answer is None
        misses += answer is True
    return confirmed


def assuming(dag: Dag, functions: dict[int, int], literals: Iterable[int]) -> dict[int, int]:
    """Functions that equal these wherever the literals are all true."""
    constants = {literal & ~1: literal & 1 ^ 1 for literal in literals}
    return dict(zip(functions, dag.substitute(functions.values(), constants), strict=True))


def rules_of(dag: Dag, functions: list[int]) -> list[tuple[int, int]]:
    """Gates that say "no earlier rule applies, and this condition holds", each with that condition.

    The first part is known by its twin, a gate of the same two inputs but for the sign of one. The rules that
    the most functions use come first.
    """
    gates = {tuple(dag.inputs(node)): node for node in dag.cone(functions) if dag.kind(node) == AND}
    shared = {}  # for each twin, the input that both have
    for inputs, node in gates.items():
        for a, b in (inputs, inputs[::-1]) if len(inputs) == 2 else ():
            if (min(a, b ^ 1), max(a, b ^ 1)) in gates:
                shared[node] = a
    uses = Counter[int]()
    for function in functions:
        for term in {*dag.conjuncts(function), *dag.conjuncts(function ^ 1)}:
            uses.update([term ^ 1, *dag.inputs(term)] if term & 1 else ())
    links, rules = set(shared.values()), []
    for rule, _ in uses.most_common():
        if not rule & 1 and rule not in links and len(inputs := tuple(dag.inputs(rule))) == 2:
            rules += [(rule, b) for a, b in (inputs, inputs[::-1]) if a in shared][:1]
    return rules
