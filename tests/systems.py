"""Seeded random models and games, and what enumerating their states says about them and about evidence."""

from itertools import product

from circuit.dag import Dag
from circuit.formula import AND, VAR, XOR
from circuit.sat.solver import CircuitSat
from circuit.system import Attack, Invariant, Latch, System, Trace


def random_system(rng, controls=0, latches=6):
    """Many latches shift or count, and properties are narrow, so that some traces are long."""
    dag = Dag()
    inputs, own, state = (
        [dag.variable() for _ in range(count)]
        for count in (rng.randint(0, 2), controls, rng.randint(0, latches))
    )

    def pick(pool):
        return rng.choice(pool or [0]) ^ rng.getrandbits(1)

    def gate(pool):
        a, b, c = pick(pool), pick(pool), pick(pool)
        return rng.choice([dag.and2(a, b), dag.and_([a, b, c]), dag.xor(a, b), dag.ite(a, b, c)])

    pool = inputs + own + state
    for _ in range(rng.randint(0, 12)):
        pool.append(gate(pool))
    made, carry, unusual = [], rng.choice([1, pick(pool)]), rng.choice([0, 0, 0.2, 0.4])
    for index, variable in enumerate(state):
        counted, shifted = dag.xor(variable, carry), pick(state[index - 1 : index] or pool)
        new = rng.choice([counted, counted, shifted, gate(pool), gate(pool), dag.or2(variable, gate(pool))])
        reset = int(rng.random() < 0.2)
        if made and rng.random() < 0.15:
            twin, sign = rng.choice(made), rng.getrandbits(1)
            new, reset = twin.next ^ sign, (twin.reset == 1) ^ sign
        if rng.random() < unusual:
            reset = rng.choice([None, None, gate(state[:index] + inputs)])
        carry = dag.and2(carry, variable) if new == counted else carry
        made.append(Latch(variable, new, reset))
    moved = [latch.variable ^ (latch.reset == 1) for latch in made]

    def narrow():
        some = rng.sample(moved, rng.randint(min(len(moved), 1), min(len(moved), 4)))
        return dag.and_([*some, *(pick(pool) for _ in range(rng.randint(not some, 1)))])

    if rng.random() < 0.25:  # as tools do that want all latches to start false
        started = dag.variable()
        reads = {v: dag.ite(started, v, rng.getrandbits(1)) for v, _, reset in made if reset == 0}
        nexts = dag.substitute([latch.next for latch in made], reads)
        made = [*(old._replace(next=new) for old, new in zip(made, nexts, strict=True)), Latch(started, 1, 0)]
        moved, pool = dag.substitute(moved, reads), dag.substitute(pool, reads)
    constraints = [dag.or2(pick(pool), gate(pool)) for _ in range(rng.choice([0, 0, 1, 2]))]
    return System(
        dag, inputs, own, made, constraints, [narrow() for _ in range(rng.choice([0, 1, 1, 1, 2, 3]))]
    )


def evaluator(dag, variables, roots):
    """A function from the values of the variables, which are all that the roots read, to theirs."""
    gates = [(node, dag.kind(node), dag.inputs(node)) for node in dag.cone(roots) if node]

    def evaluate(*parts):
        values = dict(zip(variables, (int(bit) for part in parts for bit in part), strict=True)) | {0: 0}
        for node, kind, inputs in gates:
            bits = [values[literal & ~1] ^ (literal & 1) for literal in inputs]
            if kind == AND:
                values[node] = int(all(bits))
            elif kind == XOR:
                values[node] = bits[0] ^ bits[1]
            elif kind != VAR:
                values[node] = bits[1] if bits[0] else bits[2]
        return tuple(values[root & ~1] ^ (root & 1) for root in roots)

    return evaluate


def assignments(variables):
    return list(product((0, 1), repeat=len(variables)))


class Graph:
    """A system's states and steps, one by one. The memory's values follow those of the latches."""

    def __init__(self, system, memory=()):
        dag, latches = system.dag, [*system.latches, *memory]
        self.system, self.state = system, [latch.variable for latch in latches]
        roots = [dag.and_(system.constraints), dag.or_(system.bad), *(latch.next for latch in latches)]
        self.step = evaluator(dag, self.state + system.inputs + system.controls, roots)
        resets = [dag.xor(old.variable, old.reset) ^ 1 for old in system.latches if old.reset is not None]
        self.is_start = evaluator(dag, system.state + system.inputs, [dag.and_(resets)])
        self.cleared = tuple(latch.reset for latch in memory)
        self.inputs, self.controls = assignments(system.inputs), assignments(system.controls)

    def starts(self):
        """Pairs of a state and inputs."""
        pairs = product(assignments(self.system.latches), self.inputs)
        return [(state + self.cleared, inputs) for state, inputs in pairs if self.is_start(state, inputs)[0]]

    def forces(self, state, inputs, lost):
        steps = (self.step(state, inputs, controls) for controls in self.controls)
        return all(step[0] and (step[1] or step[2:] in lost) for step in steps)

    def steps_to_lose(self):
        """The fewest steps in which the environment wins, or None."""
        lost, states, starts = set(), assignments(self.state), self.starts()
        for steps in range(1, len(states) + 2):
            if any(self.forces(state, inputs, lost) for state, inputs in starts):
                return steps
            more = {s for s in states if s not in lost and any(self.forces(s, i, lost) for i in self.inputs)}
            if not more:
                break
            lost |= more
        return None

    def depth(self):
        """The greatest distance of a state in which the constraints can hold."""
        seen, pairs, distance = set(), self.starts(), -1
        while pairs := [(state, step[2:]) for state, i in pairs if (step := self.step(state, i, ()))[0]]:
            distance += 1
            yield distance, {state for state, _ in pairs}
            new = {following for _, following in pairs} - seen
            seen |= new
            pairs = list(product(new, self.inputs))


def depth(system):
    seen, greatest = set(), 0
    for distance, states in Graph(system).depth():
        greatest = greatest if states <= seen else distance
        seen |= states
    return greatest


def check(system, verdict):
    """Asserts that the evidence is what `circuit.system` says."""
    if verdict.value:
        assert isinstance(verdict.evidence, Invariant)
        check_invariant(system, verdict.evidence.over(system.signals()))
    elif system.controls:
        assert isinstance(verdict.evidence, Attack)
        check_attack(system, verdict.evidence.over(system.signals()))
    else:
        assert isinstance(verdict.evidence, Trace)
        check_trace(system, verdict.evidence)


def check_trace(system, trace):
    graph, state, bad = Graph(system), trace.start, False
    assert graph.is_start(state, trace.inputs[0])[0]
    for inputs in trace.inputs:
        allowed, bad, *state = graph.step(state, inputs, ())
        assert allowed
    assert bad


def members(dag, variables, literal):
    """All assignments of the variables under which the literal holds, found by splitting."""
    pending = [((), literal)]
    while pending:
        values, rest = pending.pop()
        if rest and len(values) == len(variables):
            assert rest == 1, "it reads other variables"
            yield values
        elif rest:
            variable = variables[len(values)]
            pending += [((*values, bit), dag.substitute([rest], {variable: bit})[0]) for bit in (0, 1)]


def check_invariant(system, invariant):
    graph, dag = Graph(system, invariant.memory), system.dag
    variables = graph.state + system.inputs
    holds, choose = evaluator(dag, variables, [invariant.holds]), evaluator(dag, variables, invariant.choices)
    assert all(holds(*pair)[0] for pair in graph.starts())
    if len(variables) > 14:
        return check_by_sat(system, invariant)
    for values in members(dag, variables, invariant.holds):
        allowed, bad, *state = graph.step(values, choose(values))
        assert not allowed or (not bad and all(holds(state, inputs)[0] for inputs in graph.inputs))
    return None


def check_by_sat(system, invariant):
    """For a model with too much memory to enumerate."""
    dag = system.dag
    later = {latch.variable: latch.next for latch in system.latches + invariant.memory}
    [after] = dag.substitute([invariant.holds], later | {v: dag.variable() for v in system.inputs})
    assert not CircuitSat(dag).solve(
        [invariant.holds, *system.constraints, dag.or_([*system.bad, after ^ 1])]
    )


def check_attack(system, attack):
    graph, dag = Graph(system, attack.memory), system.dag
    move, ranks = evaluator(dag, graph.state, attack.moves), evaluator(dag, graph.state, attack.ranks)
    start = (*attack.start, *graph.cleared)
    assert graph.is_start(attack.start, move(start))[0]
    assert any(ranks(start))
    order = graph.state[::-1]
    lost = set()
    for rank in attack.ranks:
        states = {values[::-1] for values in members(dag, order, rank)}
        assert all(graph.forces(state, move(state), lost) for state in states)
        lost |= states
