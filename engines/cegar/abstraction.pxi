# What one scope's player must make true, in one incremental SAT solver.
#
# Gates over outer variables alone are never defined in the solver: they are its selectors. Before a move, the
# outer moves are propagated through the circuit, and the topmost gates that they falsify become assumptions.
# Inner quantifiers are inputs too, which refinements constrain.

cdef enum:
    OPEN = 2  # the value of a node that the outer moves do not decide


cdef class Abstraction(CircuitSat):
    cdef Assignment assignment
    cdef int level
    cdef vector[int] moved  # the nodes that a model gives values to, and the numbers of these in pairs
    cdef int numbered
    # A compact copy of the gates that outer variables reach, inputs first. Index 0 stands for all others.
    cdef unordered_map[int, int] indices
    cdef vector[int] members, starts, edges, tops, stack
    cdef vector[unsigned char] values, seen
    cdef vector[int64_t] falsified

    def __init__(self, Assignment assignment, int level, list variables, str backend):
        super().__init__(assignment.dag, backend)
        self.assignment, self.level = assignment, level
        self.members.push_back(0)
        self.starts.assign(2, 0)
        for variable in variables:
            self.number(variable)

    cdef bint is_input(self, int node) noexcept:
        return node and (self.dag.kinds[node] != AND or self.assignment.levels[node] < self.level)

    def demand(self, int goal):
        cdef long before = self.literals
        self.assignment.level(goal)
        self.require(goal)
        self.assignment.work += 15 * (self.literals - before)
        if self.level and goal > 1:
            self.tops.push_back(self.enlist(goal >> 1) ^ (goal & 1))

    cdef int enlist(self, int root) except -1:
        """The root's literal in the compact copy."""
        cdef Dag dag = self.dag
        cdef int node, edge, index
        cdef int64_t i
        cdef bint is_open
        self.stack.assign(1, root)
        while not self.stack.empty():
            node = self.stack.back()
            self.stack.pop_back()
            if node >= 0:
                if not self.indices.count(node):
                    self.stack.push_back(~node)
                    for i in range(dag.starts[node], dag.starts[node + 1] if dag.kinds[node] == AND else 0):
                        self.stack.push_back(dag.edges[i] >> 1)
                continue
            node, is_open, index = ~node, False, 0
            self.assignment.work += 20
            for i in range(dag.starts[node], dag.starts[node + 1] if dag.kinds[node] == AND else 0):
                edge = self.indices[dag.edges[i] >> 1]
                is_open |= edge == 0
                if edge:
                    self.edges.push_back(edge ^ (dag.edges[i] & 1))
            if self.assignment.levels[node] < self.level or <int>self.edges.size() > self.starts.back():
                if is_open:
                    self.edges.push_back(0)
                index = 2 * self.members.size()
                self.members.push_back(node)
                self.starts.push_back(self.edges.size())
            self.indices[node] = index
        return self.indices[root]

    cdef int propagate(self) except -1:
        self.values.resize(self.members.size())
        cdef const int* edges = self.edges.data()
        cdef const int* starts = self.starts.data()
        cdef unsigned char* values = self.values.data()
        cdef int i, value, seen
        cdef size_t index
        values[0] = OPEN
        for index in range(1, self.members.size()):
            if starts[index] == starts[index + 1]:
                values[index] = self.assignment.values[self.members[index]]
                continue
            seen = 0
            for i in range(starts[index], starts[index + 1]):
                value = values[edges[i] >> 1]
                if value == edges[i] & 1:
                    values[index] = 0
                    break
                seen |= value
            else:
                values[index] = OPEN if seen & OPEN else 1
        self.assignment.work += self.members.size()
        return 0

    def assumptions(self):
        """For the next move. Outer ones come first, so that cores prefer them."""
        cdef Assignment assignment = self.assignment
        cdef int literal, index, value, original, i
        cdef int64_t entry
        self.propagate()
        self.seen.assign(2 * self.members.size(), False)
        self.seen[0] = self.seen[1] = True
        self.falsified.clear()
        self.stack = self.tops
        while not self.stack.empty():
            literal = self.stack.back()
            self.stack.pop_back()
            index = literal >> 1
            value = self.values[index] ^ (literal & 1)
            if self.seen[literal] or value == 1:
                continue
            self.seen[literal] = True
            original = 2 * self.members[index] + (literal & 1)
            if value == 0 and self.numbers.count(original >> 1):
                entry = assignment.level(assignment.relaxed(original, self.level)) + 1
                self.falsified.push_back(entry << 32 | original)
                if not self.inlined.count(original >> 1):
                    continue
            for i in range(self.starts[index], self.starts[index + 1]):
                if value or self.values[self.edges[i] >> 1] == (self.edges[i] ^ literal) & 1:
                    self.stack.push_back(self.edges[i] ^ (literal & 1))
        sort(self.falsified.begin(), self.falsified.end())
        assignment.work += 10 * self.falsified.size()
        return [-self.number(<int>(entry & 0x7FFFFFFF)) for entry in self.falsified]

    def play(self):
        """Enters the last model in the assignment: the scope's variables, and the inner quantifiers."""
        cdef int node
        cdef size_t i
        while self.numbered < self.sat.variable_count:
            self.numbered += 1
            node = self.nodes[self.numbered]
            if self.dag.kinds[node] != AND and self.assignment.levels[node] >= self.level:
                self.moved.push_back(node)
                self.moved.push_back(self.numbered)
        for i in range(0, self.moved.size(), 2):
            self.assignment.values[self.moved[i]] = self.sat.value(self.moved[i + 1])

    def reason(self, list core):
        """A gate over outer variables that makes these assumptions true, whatever is played from here on."""
        cdef vector[int] conjuncts
        cdef int number, falsified
        for number in core:
            falsified = 2 * self.nodes[abs(number)] + (number > 0)
            conjuncts.push_back(self.assignment.relaxed(falsified, self.level) ^ 1)
        return self.dag.make_and(conjuncts)
