# A conjunction, read as clauses over atoms. An atom is a variable or a gate, numbered here from 0.

cdef enum:
    # How an atom gets its value. AND and ITE are the other two.
    GATE = -1
    GENERAL = -2
    ONE_SIDED = -3


cdef struct Definition:
    int kind
    int output  # a literal of an atom
    bint reversible  # the same clauses define an input just as well, as for XOR
    int first_input, last_input, first_clause, last_clause  # ranges in `Conjunction.parts`


cdef pair[int, int] equated(Dag dag, int literal) noexcept:
    """The two literals that this one says are equal, by an XOR or by three ANDs; otherwise -1."""
    cdef int64_t start = dag.starts[literal >> 1], left, right
    cdef int side
    if dag.kinds[literal >> 1] == XOR:
        return pair[int, int](dag.edges[start], dag.edges[start + 1] ^ 1 ^ (literal & 1))
    if not is_binary_and(dag, literal):
        return pair[int, int](-1, -1)
    for side in range(2):
        if not (dag.edges[start + side] & 1 and is_binary_and(dag, dag.edges[start + side])):
            return pair[int, int](-1, -1)
    left, right = dag.starts[dag.edges[start] >> 1], dag.starts[dag.edges[start + 1] >> 1]
    if dag.edges[left] != dag.edges[right] ^ 1 or dag.edges[left + 1] != dag.edges[right + 1] ^ 1:
        return pair[int, int](-1, -1)
    return pair[int, int](dag.edges[left], dag.edges[left + 1] ^ 1 ^ (literal & 1))


cdef inline bint is_binary_and(Dag dag, int literal) noexcept:
    return dag.kinds[literal >> 1] == AND and dag.starts[(literal >> 1) + 1] - dag.starts[literal >> 1] == 2


@cython.final
cdef class Conjunction:
    """Call `match` at once, as it needs the DAG's scratch; then `direct` once or more, then `build`."""

    cdef Dag dag
    cdef dict levels
    cdef vector[int] conjuncts
    cdef vector[int] nodes, level  # by atom
    cdef vector[int] ordered  # the definable atoms, in the order given
    cdef vector[unsigned char] definable, in_gate
    cdef vector[int] literals, starts, source  # the clauses, and each one's conjunct
    cdef vector[vector[int]] occurrences
    cdef vector[Definition] candidates
    cdef vector[int] parts
    cdef vector[vector[int]] users  # for each atom, the candidates that take it as an input
    cdef Plan best
    cdef readonly int64_t steps

    def __init__(self, Dag dag, int literal, definable, dict levels):
        """`definable` variables occur nowhere else, and belong to the player who wants the literal true."""
        cdef int conjunct, variable
        cdef int clause
        cdef int64_t i
        self.dag, self.levels = dag, levels
        dag.flatten(literal, self.conjuncts)
        dag.next_stamp()
        self.starts.push_back(0)
        for conjunct in range(<int>self.conjuncts.size()):
            self.read(conjunct)
        self.occurrences.resize(2 * self.nodes.size())
        for clause in range(<int>self.source.size()):
            for i in range(self.starts[clause], self.starts[clause + 1]):
                self.occurrences[self.literals[i]].push_back(clause)
        for variable in definable:
            if dag.stamps[variable >> 1] == dag.stamp:
                self.definable[dag.scratch[variable >> 1]] = True
                self.ordered.push_back(dag.scratch[variable >> 1])
        self.steps = 10 + self.literals.size() // 8

    cdef int atom(self, int literal) except -1:
        """The literal of an atom for a literal of the DAG."""
        cdef int node = literal >> 1, level = 0
        if self.dag.stamps[node] != self.dag.stamp:
            self.dag.stamps[node], self.dag.scratch[node] = self.dag.stamp, self.nodes.size()
            if self.dag.kinds[node] == VAR:
                level = self.levels[2 * node]
            self.nodes.push_back(node)
            self.level.push_back(level)
            self.definable.push_back(False)
            self.in_gate.push_back(False)
        return 2 * self.dag.scratch[node] + (literal & 1)

    cdef inline int original(self, int literal) noexcept:
        return 2 * self.nodes[literal >> 1] + (literal & 1)

    cdef inline int length(self, int clause) noexcept:
        return self.starts[clause + 1] - self.starts[clause]

    cdef int read(self, int conjunct) except -1:
        cdef int sign, literal = self.conjuncts[conjunct]
        cdef pair[int, int] equal = equated(self.dag, literal)
        cdef int64_t i
        for sign in range(2 if equal.first >= 0 else 1):
            if equal.first >= 0:
                self.literals.push_back(self.atom(equal.first ^ sign))
                self.literals.push_back(self.atom(equal.second ^ sign ^ 1))
            elif self.dag.kinds[literal >> 1] == AND:
                for i in range(self.dag.starts[literal >> 1], self.dag.starts[(literal >> 1) + 1]):
                    self.literals.push_back(self.atom(self.dag.edges[i] ^ 1))
            else:
                self.literals.push_back(self.atom(literal))
            self.starts.push_back(self.literals.size())
            self.source.push_back(conjunct)
        return 0

    cdef int propose(
        self, int kind, int output, bint reversible, vector[int]& inputs, vector[int]& clauses
    ) except -1:
        cdef int first = self.parts.size(), middle = first + inputs.size()
        assert kind == GATE or self.definable[output >> 1]
        self.parts.insert(self.parts.end(), inputs.begin(), inputs.end())
        self.parts.insert(self.parts.end(), clauses.begin(), clauses.end())
        self.candidates.push_back(
            Definition(kind, output, reversible, first, middle, middle, self.parts.size())
        )
        return 0

    cdef int open_gates(self) except -1:
        """Makes atoms of all nodes below the gates, so that no definition closes a cycle through a gate."""
        cdef vector[int] inputs, no_clauses
        cdef size_t atom = 0
        cdef int candidate
        cdef int64_t i
        while atom < self.nodes.size():
            if self.dag.kinds[self.nodes[atom]] != VAR:
                inputs.clear()
                for i in range(self.dag.starts[self.nodes[atom]], self.dag.starts[self.nodes[atom] + 1]):
                    inputs.push_back(self.atom(self.dag.edges[i]))
                    self.in_gate[inputs.back() >> 1] = True
                self.propose(GATE, 2 * atom, False, inputs, no_clauses)
            atom += 1
        self.occurrences.resize(2 * self.nodes.size())
        self.users.resize(self.nodes.size())
        for candidate in range(<int>self.candidates.size()):
            for i in range(self.candidates[candidate].first_input, self.candidates[candidate].last_input):
                self.users[self.parts[i] >> 1].push_back(candidate)
        return 0

    def match(self, bint ands, bint ites):
        """Finds the candidate definitions, and returns their number."""
        if ands:
            match_ands(self)
        if ites:
            match_ites(self)
        self.steps += self.literals.size() // 8
        found = self.candidates.size()
        self.open_gates()
        return found

    def direct(self, bint backward, bint patient, bint general, bint one_sided):
        """Chooses among the definitions, and returns how many it took. The plan that leaves least is kept."""
        cdef Plan plan = Plan(self, patient, general, one_sided)
        plan.complete(backward)
        if self.best is None or plan.cost < self.best.cost:
            self.best = plan
        self.steps += (self.literals.size() + self.parts.size()) // 8
        return plan.chosen.size()

    def build(self):
        """The conjunction without the defined variables, their functions, and counts by kind."""
        assert self.best is not None
        self.steps += self.literals.size() // 8
        return build(self, self.best)
