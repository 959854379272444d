# The trail's functions as gates over the universal variables, built only when a SAT solver needs them.
#
# Hash-consing makes a function that comes back after a backjump the same gate, with all that is known of it.

cdef enum:
    MOST_PAIRS = 2000  # of clauses, in a local conflict check


@cython.final
cdef class Functions:
    cdef Skolem s
    cdef Dag dag
    cdef vector[int] gates  # for each variable
    cdef int built
    cdef vector[int] inputs, terms

    def __init__(self, Skolem skolem, Dag dag, list universals):
        cdef size_t i
        self.s, self.dag = skolem, dag
        self.gates.resize(skolem.position.size())
        for i in range(skolem.universals.size()):
            self.gates[skolem.universals[i]] = universals[i]

    cdef inline int gate(self, int literal) noexcept:
        return self.gates[literal >> 1] ^ (literal & 1)

    cdef int firing(self, int first, int last, int consequence) except -1:
        cdef int i, literal
        self.terms.clear()
        for i in range(first, last):
            self.inputs.clear()
            for literal in self.s.clauses[self.s.owned[i]]:
                if literal != consequence:
                    self.inputs.push_back(self.gate(literal) ^ 1)
            self.s.steps += 4 + self.inputs.size()
            self.terms.push_back(self.dag.make_and(self.inputs) ^ 1)
        if self.terms.size() == 2:
            return self.either(self.terms[0] ^ 1, self.terms[1] ^ 1)
        return self.dag.make_and(self.terms) ^ 1

    cdef int either(self, int a, int b) except -1:
        """OR, or the smaller ITE or XOR gate that it amounts to."""
        cdef Dag dag = self.dag
        cdef int64_t i, j, p = dag.starts[a >> 1], q = dag.starts[b >> 1]
        if is_binary_and(dag, a) and is_binary_and(dag, b):
            for i in range(2):
                for j in range(2):
                    if dag.edges[p + i] == dag.edges[q + j] ^ 1:
                        return dag.ite(dag.edges[p + i], dag.edges[p + 1 - i], dag.edges[q + 1 - j])
        return dag.or2(a, b)

    cdef int build(self, int end) except -1:
        cdef Entry entry
        while self.built < end:
            entry = self.s.trail[self.built]
            self.gates[entry.default >> 1] = (
                self.firing(entry.first, entry.middle, entry.default ^ 1) ^ 1 ^ (entry.default & 1)
            )
            self.built += 1
        return 0

    cdef bint locally_conflicted(self, Entry entry) except -1:
        """False if each clause for the default clashes with each clause against it on another variable."""
        cdef Skolem s = self.s
        cdef int i, j, literal
        cdef bint found = <int64_t>(entry.middle - entry.first) * (entry.last - entry.middle) > MOST_PAIRS
        for i in range(entry.first, entry.middle):
            if found:
                break
            for literal in s.clauses[s.owned[i]]:
                s.marks[literal] = literal != entry.default ^ 1
                s.marked.push_back(literal)
            for j in range(entry.middle, entry.last):
                s.steps += 2
                for literal in s.clauses[s.owned[j]]:
                    if s.marks[literal ^ 1]:
                        break
                else:
                    found = True
            s.unmark()
        return found

    def suspects(self):
        """For each unverified variable that fails the local check, a gate that says: it is conflicted."""
        cdef Entry entry
        cdef size_t position
        cdef int forced
        self.built = min(self.built, self.s.unchanged)
        self.build(self.s.trail.size())
        self.s.unchanged = self.built
        found = []
        for position in range(self.s.verified, self.s.trail.size()):
            entry = self.s.trail[position]
            if self.locally_conflicted(entry):
                forced = self.firing(entry.middle, entry.last, entry.default)
                found.append(self.dag.and2(self.gate(entry.default ^ 1), forced))
        return found

    def of(self, int variable):
        """The variable's function; false if it has none."""
        self.build(self.s.trail.size())
        return self.gates[variable]

    def covered(self, Case case):
        """The gate that says: the play is in the case."""
        cdef int clause, literal
        self.build(case.settled)
        self.terms.clear()
        for literal in case.literals:
            self.terms.push_back(self.gate(literal))
        for clause in case.needs:
            self.inputs.clear()
            for literal in self.s.clauses[clause]:
                if self.s.position[literal >> 1] < case.settled:
                    self.inputs.push_back(self.gate(literal) ^ 1)
            self.terms.push_back(self.dag.make_and(self.inputs) ^ 1)
        return self.dag.make_and(self.terms)


cdef inline bint is_binary_and(Dag dag, int literal) noexcept:
    cdef int node = literal >> 1
    return not literal & 1 and dag.kinds[node] == AND and dag.starts[node + 1] - dag.starts[node] == 2
