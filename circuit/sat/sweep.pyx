"""Merges equivalent gates: simulation proposes classes, and a SAT solver proves or splits them.

This is SAT sweeping, as in functionally reduced AIGs. Gates are rebuilt from the inputs up, so each proof
can use the merges below it. A counterexample is simulated together with 63 of its neighbours.
With few variables, all assignments are simulated, and that is the proof.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from circuit.dag cimport Dag, VAR
from circuit.sat.solver cimport CircuitSat
from circuit.simulation cimport (
    Gate, add_gates, column, number_signals, random_word, set_word, signal_of, simulate
)

cdef enum:
    RANDOM_ROUNDS = 12
    FEW_VARIABLES = 14
    CONFLICTS = 100  # for one SAT call
    STEPS_PER_CONFLICT = 20
    EDGES_PER_STEP = 200  # in simulation
    CALLS_PER_SOLVER = 50  # a model costs time for every gate loaded, so old cones are dropped


cdef class Simulator:
    """Evaluates the roots under 64 assignments at once, each a bit of the values."""

    cdef Dag dag
    cdef vector[int] nodes  # inputs first; all other vectors go by the place in this one
    cdef vector[int] edges, starts, variables, roots
    cdef vector[Gate] gates
    cdef vector[uint64_t] words
    cdef readonly int64_t steps

    def __init__(self, Dag dag, vector[int] roots):
        cdef int at, node
        cdef int64_t i
        self.dag = dag
        roots.insert(roots.begin(), 0)
        dag.walk(roots, self.nodes)
        number_signals(dag, self.nodes, self.words)
        self.starts.push_back(0)
        for at in range(<int>self.nodes.size()):
            node = self.nodes[at]
            add_gates(dag, node, self.words, self.gates)
            for i in range(dag.starts[node], dag.starts[node + 1]):
                self.edges.push_back(signal_of(dag, dag.edges[i]))
            self.starts.push_back(self.edges.size())
            if dag.kinds[node] == VAR:
                self.variables.push_back(at)
        for i in range(1, <int64_t>roots.size()):
            self.roots.push_back(signal_of(dag, roots[i]))

    cdef void propagate(self) noexcept:
        simulate(self.gates, self.words.data(), 0)
        self.steps += 1 + (self.edges.size() + self.nodes.size()) // EDGES_PER_STEP

    def evaluate(self, dict values):
        """The value of each root, given that of each variable."""
        cdef int at, root
        for at in self.variables:
            set_word(self.words.data(), 2 * at, values[2 * self.nodes[at]])
        self.propagate()
        return [self.words[root] for root in self.roots]


@cython.final
cdef class Sweeper(Simulator):
    """Call `run` until it is done, then `result`. The DAG may be used in between."""

    cdef CircuitSat solver
    cdef vector[int] leader  # the first node that no pattern has told from this one or its complement
    cdef vector[int] image
    cdef vector[unsigned char] phase  # the value under the first pattern
    cdef uint64_t state
    cdef dict changed
    cdef int64_t budget
    cdef bint is_exact  # no assignment tells a node from its leader

    def __init__(self, Dag dag, roots, int64_t budget):
        super().__init__(dag, roots)
        self.budget, self.changed, self.state = budget, {}, 0x9E3779B97F4A7C15ULL
        self.leader.resize(self.nodes.size())

    cdef uint64_t random(self) noexcept:
        return random_word(&self.state)

    cdef inline uint64_t normal(self, int at) noexcept:
        return self.words[2 * at + self.phase[at]]

    cdef int split_classes(self) except -1:
        """A clash of keys only leaves a class too large, which costs a SAT call."""
        cdef unordered_map[uint64_t, int] leaders
        cdef int at
        cdef uint64_t key
        for at in range(<int>self.nodes.size()):
            if self.normal(at) != self.normal(self.leader[at]):
                key = self.normal(at) + <uint64_t>self.leader[at] * 0x9E3779B97F4A7C15ULL
                if not leaders.count(key):
                    leaders[key] = at
                self.leader[at] = leaders[key]
                self.is_exact &= self.normal(at) == self.normal(self.leader[at])
        self.steps += leaders.size() // 8
        return 0

    cdef int simulate_randomly(self) except -1:
        """Two rounds in three are mostly zeros or mostly ones, to wake wide gates."""
        cdef int turn, at
        cdef uint64_t word
        for turn in range(RANDOM_ROUNDS):
            for at in self.variables:
                word = self.random()
                if turn % 3:
                    word &= self.random() & self.random()
                set_word(self.words.data(), 2 * at + (turn % 3 == 2), word)
            self.refine()
        return 0

    cdef bint affords_all(self) noexcept:
        cdef int64_t steps = (self.edges.size() + self.nodes.size()) // EDGES_PER_STEP
        return self.variables.size() <= FEW_VARIABLES and (steps << self.variables.size()) // 64 < self.budget

    cdef int simulate_all(self) except -1:
        cdef int turn, i, count = self.variables.size()
        self.is_exact = True
        for turn in range(1 << max(count - 6, 0)):
            for i in range(count):
                set_word(self.words.data(), 2 * self.variables[i], column(i, turn))
            self.refine()
        return 0

    cdef int refine(self) except -1:
        cdef size_t at
        self.propagate()
        for at in range(self.phase.size(), self.nodes.size()):
            self.phase.push_back(self.words[2 * at] & 1)
        return self.split_classes()

    cdef int simulate_model(self) except -1:
        cdef vector[int] loaded
        cdef int at, bit
        for at in self.variables:
            if self.solver.numbers.count(self.nodes[at]):
                set_word(self.words.data(), 2 * at, -<uint64_t>self.solver.value(2 * self.nodes[at]))
                loaded.push_back(at)
            else:
                set_word(self.words.data(), 2 * at, self.random())
        for bit in range(1, 1 if loaded.empty() else 64):
            at = loaded[self.random() % loaded.size()]
            set_word(self.words.data(), 2 * at, self.words[2 * at] ^ 1ULL << bit)
        self.steps += self.variables.size() // 32
        return self.refine()

    cdef bint is_stale(self) noexcept:
        return self.solver.sat.calls > CALLS_PER_SOLVER + self.solver.sat.variable_count // 8

    cdef object differ(self, int a, int b):
        """Whether the literals can differ; None if that is hard to tell."""
        cdef int sign, loaded
        if self.solver is None or self.is_stale():
            self.solver = CircuitSat(self.dag, "minisat", False)
            self.steps += 50
        loaded = self.solver.sat.variable_count
        a, b = self.solver.load(a), self.solver.load(b)
        self.steps += 3 * (self.solver.sat.variable_count - loaded)
        for sign in (1, -1):
            answer = self.solver.sat.solve([sign * a, -sign * b], CONFLICTS)
            self.steps += 10 + self.solver.sat.variable_count // (5 if answer else 100)
            if answer is None:
                self.steps += CONFLICTS * STEPS_PER_CONFLICT
            if answer is not False:
                return answer
            self.solver.sat.add([-sign * a, sign * b])
        return False

    cdef int merged(self, int at, int literal) except -1:
        """The image of an earlier node that equals the literal, or else the literal."""
        cdef int leader, other
        while self.leader[at] != at and (self.is_exact or self.steps < self.budget):
            leader = self.leader[at]
            assert leader < at
            other = self.image[leader] ^ self.phase[leader] ^ self.phase[at]
            answer = False if self.is_exact or other == literal else self.differ(literal, other)
            if answer is False:
                return other
            if answer:
                self.simulate_model()
            if self.leader[at] == leader:
                break
        return literal

    def run(self, int64_t steps):
        """Works for about that many steps, and tells whether there is more to do."""
        cdef vector[int] inputs
        cdef int at, i, literal
        cdef int64_t limit = self.steps + steps
        cdef bint rebuilt
        if self.phase.empty() and self.affords_all():
            self.simulate_all()
        elif self.phase.empty():
            self.simulate_randomly()
        while self.image.size() < self.nodes.size() and self.steps < limit:
            at, rebuilt = self.image.size(), False
            literal = 2 * self.nodes[at]
            inputs.clear()
            for i in range(self.starts[at], self.starts[at + 1]):
                inputs.push_back(self.image[self.edges[i] >> 1] ^ (self.edges[i] & 1))
                rebuilt |= self.image[self.edges[i] >> 1] != 2 * self.nodes[self.edges[i] >> 1]
            if rebuilt:
                literal = self.dag.make(self.dag.kinds[self.nodes[at]], inputs)
            if not inputs.empty():
                literal = self.merged(at, literal)
            self.image.push_back(literal)
            if literal != 2 * self.nodes[at]:
                self.changed[2 * self.nodes[at]] = literal
        return self.image.size() < self.nodes.size()

    def result(self, int root):
        assert self.image.size() == self.nodes.size()
        return self.changed.get(root & ~1, root & ~1) ^ (root & 1)


def sweep(Dag dag, roots, int64_t budget):
    """Literals equal to the roots, found in about that many steps. A root with a quantifier stays as it is.

    Each result uses only variables of its own root and of the roots before it, so a strategy stays in order
    if its functions are given in the order of the prefix.
    """
    roots = list(roots)
    sweeper = Sweeper(dag, [root for root in roots if not dag.quantified(root)], budget)
    while sweeper.run(1 + budget):
        pass
    return [sweeper.result(root) for root in roots]
