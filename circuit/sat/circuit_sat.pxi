# Gates as clauses. A gate that is used once gets no variable: it is spelt out in the clauses of its user,
# after Boy de la Tour's "An optimality result for clause form translation". On the copies that expansion
# makes, that about halves the SAT solver's time.

cdef enum:
    ONCE = 1  # in `dag.scratch`, while a literal is being required
    SHARED = 2
    LONGEST_GUARD = 3  # literals


cdef class CircuitSat:
    """Loads the cones that it is asked about, each gate once. A quantifier node is an input like a variable.

    With `one_sided`, a loaded literal only implies its gate, which is all that clauses and assumptions need.
    """

    def __init__(self, Dag dag, str backend="minisat", bint one_sided=True):
        self.sat = AlternatingSat() if backend == "auto" else Sat(backend)
        self.dag = dag
        self.one_sided = one_sided
        self.nodes.push_back(0)
        self.defined.push_back(0)

    cdef bint is_input(self, int node) noexcept:
        return self.dag.kinds[node] == VAR or self.dag.kinds[node] == EXISTS

    cdef int number(self, int literal) except 0:
        cdef int variable = self.numbers[literal >> 1]
        if variable == 0:
            variable = self.sat.fresh()
            self.numbers[literal >> 1] = variable
            self.nodes.resize(variable + 1)
            self.defined.resize(variable + 1)
            self.nodes[variable] = literal >> 1
        return -variable if literal & 1 else variable

    cdef int name(self, int literal) except 0:
        """The literal's number. Its definition, if that is missing, joins the implications to write."""
        cdef int number = self.number(literal), variable = abs(number), sign, guard, end
        if self.is_input(literal >> 1):
            return number
        for sign in range(2):
            if (sign == literal & 1 or not self.one_sided) and not self.defined[variable] & (1 << sign):
                self.defined[variable] |= 1 << sign
                guard = variable if sign else -variable
                self.guards.push_back(guard)
                end = self.guards.size()
                self.implications.push_back(Implication(end - 1, end, literal & ~1 | sign, True))
        return number

    cdef int count_uses(self, int root) except -1:
        """Marks the gates without a variable as used once or shared. One that comes back later is shared."""
        cdef Dag dag = self.dag
        cdef int node, child
        cdef int64_t i
        cdef bint is_back
        dag.next_stamp()
        dag.stamps[root >> 1], dag.scratch[root >> 1] = dag.stamp, ONCE
        self.pending.assign(1, root >> 1)
        while not self.pending.empty():
            node = self.pending.back()
            self.pending.pop_back()
            if self.is_input(node) or self.numbers.count(node):
                dag.scratch[node] = SHARED
                continue
            if dag.kinds[node] != AND:
                dag.scratch[node] = SHARED
            is_back = self.inlined.count(node)
            for i in range(dag.starts[node], dag.starts[node + 1]):
                child = dag.edges[i] >> 1
                if dag.stamps[child] == dag.stamp:
                    dag.scratch[child] = SHARED
                    continue
                dag.stamps[child] = dag.stamp
                dag.scratch[child] = SHARED if not is_back and self.inlined.count(child) else ONCE
                self.pending.push_back(child)
        return 0

    cdef bint take_inline(self, int literal, size_t guard) except -1:
        """Whether to spell the gate out. An AND repeats the guard for each input, so that must be short."""
        cdef int node = literal >> 1
        if not self.inlining or self.dag.stamps[node] != self.dag.stamp or self.dag.scratch[node] != ONCE:
            return False
        if not literal & 1 and guard > LONGEST_GUARD:
            self.dag.scratch[node] = SHARED
            return False
        self.inlined.insert(node)
        return True

    cdef int imply(self, Implication outer, int more, int literal) except -1:
        """The literal under the guard of `outer` and one more number."""
        cdef int i, guard, start = self.guards.size()
        for i in range(outer.start, outer.end):
            guard = self.guards[i]
            self.guards.push_back(guard)
        self.guards.push_back(more)
        self.implications.push_back(Implication(start, self.guards.size(), literal, False))
        return 0

    cdef int write_clause(self, int start, int end, int last) except -1:
        cdef list clause = [self.guards[i] for i in range(start, end)]
        if last:
            clause.append(last)
        self.literals += len(clause)
        return self.sat.add(clause)

    cdef int write_or(self, Implication task) except -1:
        """One clause for a nest of ORs, which is then distributed over at most one AND among them."""
        cdef Dag dag = self.dag
        cdef vector[int] clause
        cdef int node, literal
        cdef int64_t i
        clause.assign(self.guards.begin() + task.start, self.guards.begin() + task.end)
        self.conjunctions.clear()
        self.pending.assign(1, task.literal >> 1)
        while not self.pending.empty():
            node = self.pending.back()
            self.pending.pop_back()
            for i in range(dag.starts[node], dag.starts[node + 1]):
                literal = dag.edges[i] ^ 1
                if not literal & 1 and dag.kinds[literal >> 1] == AND:
                    self.conjunctions.push_back(literal)
                elif self.take_inline(literal, 0):
                    self.pending.push_back(literal >> 1)
                else:
                    clause.push_back(self.name(literal))
        task.start = self.guards.size()
        self.guards.insert(self.guards.end(), clause.begin(), clause.end())
        task.end = self.guards.size()
        if self.conjunctions.size() == 2 and self.write_ite(task):
            return 0
        task.literal = -1
        cdef size_t width = clause.size() + self.conjunctions.size() - 1
        for literal in self.conjunctions:
            if task.literal < 0 and self.take_inline(literal, width):
                task.literal = literal
            else:
                if self.inlining:
                    dag.scratch[literal >> 1] = SHARED
                clause.push_back(self.name(literal))
        if not self.conjunctions.empty():
            task.start = self.guards.size()
            self.guards.insert(self.guards.end(), clause.begin(), clause.end())
            task.end = self.guards.size()
        if task.literal < 0:
            return self.write_clause(task.start, task.end, 0)
        task.defining = True
        self.implications.push_back(task)
        return 0

    cdef bint write_ite(self, Implication task) except -1:
        """(c ∧ a) ∨ (¬c ∧ b) takes two clauses. False if the two conjunctions are not of that form."""
        cdef Dag dag = self.dag
        cdef int first = self.conjunctions[0], second = self.conjunctions[1], j, k, condition
        cdef int64_t p = dag.starts[first >> 1], q = dag.starts[second >> 1]
        if dag.starts[(first >> 1) + 1] != p + 2 or dag.starts[(second >> 1) + 1] != q + 2:
            return False
        for j in range(2):
            for k in range(2):
                condition = dag.edges[p + j]
                if condition != dag.edges[q + k] ^ 1:
                    continue
                if not (self.take_inline(first, task.end - task.start + 1) and self.take_inline(second, 0)):
                    return False
                self.imply(task, self.name(condition ^ 1), dag.edges[p + 1 - j])
                self.imply(task, self.name(condition), dag.edges[q + 1 - k])
                return True
        return False

    cdef int write_all(self) except -1:
        cdef Dag dag = self.dag
        cdef Implication task
        cdef int kind, sign, condition, otherwise, then
        cdef int64_t i, start
        while not self.implications.empty():
            task = self.implications.back()
            self.implications.pop_back()
            kind, sign, start = dag.kinds[task.literal >> 1], task.literal & 1, dag.starts[task.literal >> 1]
            if not task.defining and not self.take_inline(task.literal, task.end - task.start):
                self.write_clause(task.start, task.end, self.name(task.literal))
            elif kind == CONST:
                if not sign:
                    self.write_clause(task.start, task.end, 0)
            elif kind != AND:
                condition, otherwise = dag.edges[start], dag.edges[start + (1 if kind == XOR else 2)] ^ sign
                then = otherwise ^ 1 if kind == XOR else dag.edges[start + 1] ^ sign
                self.imply(task, self.name(condition ^ 1), then)
                self.imply(task, self.name(condition), otherwise)
            elif sign:
                self.write_or(task)
            else:
                for i in range(dag.starts[(task.literal >> 1) + 1] - 1, start - 1, -1):
                    self.implications.push_back(Implication(task.start, task.end, dag.edges[i], False))
        self.guards.clear()
        return 0

    cpdef int load(self, int literal) except 0:
        """The SAT solver's literal for a literal of the DAG. Every gate below it gets a variable."""
        cdef int number = self.name(literal)
        self.inlining = False
        self.write_all()
        return number

    cpdef int add(self, list literals) except -1:
        """Requires one of the literals."""
        return self.sat.add([self.load(literal) for literal in literals])

    cpdef int require(self, int literal) except -1:
        """Requires the literal. Overwrites `dag.scratch`."""
        self.count_uses(literal)
        self.inlining = True
        self.implications.push_back(Implication(0, 0, literal, literal < 2))
        return self.write_all()

    def solve(self, assumptions=(), long conflicts=-1):
        return self.sat.solve([self.load(literal) for literal in assumptions], conflicts)

    def search(self, assumptions=()):
        return self.sat.search([self.load(literal) for literal in assumptions])

    cpdef bint value(self, int variable) except -1:
        """A variable of the DAG in the last model; false if it was never loaded."""
        return self.numbers.count(variable >> 1) and self.sat.value(self.numbers[variable >> 1])

    def model(self, variables):
        """Each of the variables with its constant, 0 or 1, in the last model."""
        return {variable: <int>self.value(variable) for variable in variables}

    def core(self):
        cdef int literal
        return [2 * self.nodes[abs(literal)] + (literal < 0) for literal in self.sat.core()]

    def prefer(self, literals):
        cdef int literal
        self.sat.prefer([self.number(literal) for literal in literals if self.numbers.count(literal >> 1)])

    def most_active(self, variables):
        """Those of the DAG's variables that took part in conflicts, the most active first."""
        loaded = [variable for variable in variables if self.numbers.count(variable >> 1)]
        scores = self.sat.activities([self.number(variable) for variable in loaded])
        return [variable for score, variable in sorted(zip(scores, loaded), reverse=True) if score]
