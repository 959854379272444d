# Gives definitions a direction, from the inputs up, so that they form no cycle.
#
# An atom is settled once it is defined or declared an input. A definition is taken when all its inputs are
# settled and none depends on a later block than its output. A clause whose other atoms are all settled in
# this way bears on the last one. If all clauses of a literal bear on it, they are a one-sided definition:
# it is best true only where one of them needs it. Where nothing can be taken, the next variable in a given
# order is declared an input.

cdef enum:
    # The rank of an atom's best candidate. A patient plan declares inputs in the order of rank.
    NO_CANDIDATE = 0
    REVERSIBLE = 1
    DIRECTED = 2


@cython.final
cdef class Plan:
    cdef Conjunction cnf
    cdef bint patient, general, one_sided
    cdef vector[Definition] chosen
    cdef int64_t cost  # the variables and clauses that are left
    cdef vector[unsigned char] settled, rank, queued  # by atom
    cdef vector[int] depth, fallback  # by atom: the last block it depends on; a candidate put aside
    cdef vector[int] missing, unsettled  # inputs by candidate, atoms by clause
    cdef vector[vector[int]] bearing  # clauses by literal
    cdef vector[int] ready, touched  # candidates, and atoms on which a new clause bears
    cdef vector[int] parts  # the clauses of general and one-sided definitions

    def __init__(self, Conjunction cnf, bint patient, bint general, bint one_sided):
        cdef size_t atoms = cnf.nodes.size(), i
        cdef Definition candidate
        self.cnf, self.patient, self.general, self.one_sided = cnf, patient, general, one_sided
        self.settled.resize(atoms)
        self.rank.resize(atoms)
        self.queued.resize(atoms)
        self.depth = cnf.level
        self.fallback.assign(atoms, -1)
        self.bearing.resize(2 * atoms)
        self.cost = cnf.source.size()
        for i in range(cnf.source.size()):
            self.unsettled.push_back(cnf.length(i))
            if cnf.length(i) == 1:
                self.bear(i)
        for i in range(cnf.candidates.size()):
            candidate = cnf.candidates[i]
            self.missing.push_back(candidate.last_input - candidate.first_input)
            if not self.missing[i]:
                self.ready.push_back(i)
            if not candidate.reversible:
                self.rank[candidate.output >> 1] = DIRECTED
            elif self.rank[candidate.output >> 1] == NO_CANDIDATE:
                self.rank[candidate.output >> 1] = REVERSIBLE

    cdef int complete(self, bint backward) except -1:
        cdef Conjunction cnf = self.cnf
        cdef vector[pair[int64_t, int]] queue
        cdef pair[int64_t, int] entry
        cdef int atom, at, count = cnf.ordered.size()
        cdef int64_t key
        for atom in range(<int>cnf.nodes.size()):
            if not cnf.definable[atom] and cnf.dag.kinds[cnf.nodes[atom]] == VAR:
                self.settle(atom)
        for at in range(count):
            atom = cnf.ordered[count - 1 - at if backward else at]
            key = 4 * cnf.level[atom] + self.patient * self.rank[atom]
            queue.push_back(pair[int64_t, int](key << 31 | at, atom))
        sort(queue.begin(), queue.end())
        for entry in queue:
            self.propagate()
            atom = entry.second
            if self.settled[atom]:
                continue
            if self.fallback[atom] >= 0:
                self.take(cnf.candidates[self.fallback[atom]], cnf.parts)
            elif not self.define_by_clauses(atom):
                self.cost += 1
                self.settle(atom)
        self.cnf = None
        return 0

    cdef int propagate(self) except -1:
        cdef Conjunction cnf = self.cnf
        cdef Definition candidate
        cdef size_t next_ready = 0, next_touched = 0
        cdef int atom
        while next_ready < self.ready.size() or next_touched < self.touched.size():
            if next_ready == self.ready.size():
                atom = self.touched[next_touched]
                next_touched += 1
                self.queued[atom] = False
                if not self.settled[atom] and self.rank[atom] != DIRECTED:
                    self.define_by_clauses(atom)
                continue
            candidate = cnf.candidates[self.ready[next_ready]]
            next_ready += 1
            atom = candidate.output >> 1
            if self.settled[atom] or candidate.kind != GATE and self.deepest(candidate) > cnf.level[atom]:
                continue
            if candidate.reversible and self.rank[atom] == DIRECTED:
                self.fallback[atom] = self.ready[next_ready - 1]
            else:
                self.take(candidate, cnf.parts)
        self.ready.clear()
        self.touched.clear()
        return 0

    cdef int deepest(self, Definition definition) noexcept:
        cdef int i, depth = 0
        for i in range(definition.first_input, definition.last_input):
            depth = max(depth, self.depth[self.cnf.parts[i] >> 1])
        return depth

    cdef int take(self, Definition definition, vector[int]& parts) except -1:
        cdef int i, j, atom = definition.output >> 1, depth = self.deepest(definition)
        for i in range(definition.first_clause, definition.last_clause):
            for j in range(self.cnf.starts[parts[i]], self.cnf.starts[parts[i] + 1]):
                if self.cnf.literals[j] >> 1 != atom:
                    depth = max(depth, self.depth[self.cnf.literals[j] >> 1])
        assert definition.kind == GATE or depth <= self.cnf.level[atom], "it would look ahead"
        self.depth[atom] = depth
        self.cost -= definition.last_clause - definition.first_clause
        if definition.kind != GATE:
            self.chosen.push_back(definition)
        return self.settle(atom)

    cdef int settle(self, int atom) except -1:
        cdef int candidate, literal, clause
        assert not self.settled[atom]
        self.settled[atom] = True
        for candidate in self.cnf.users[atom]:
            self.missing[candidate] -= 1
            assert self.missing[candidate] >= 0
            if not self.missing[candidate]:
                self.ready.push_back(candidate)
        for literal in range(2 * atom, 2 * atom + 2):
            for clause in self.cnf.occurrences[literal]:
                self.unsettled[clause] -= 1
                if self.unsettled[clause] == 1:
                    self.bear(clause)
        return 0

    cdef int bear(self, int clause) except -1:
        cdef int i, last = 0, depth = 0
        assert self.unsettled[clause] == 1
        for i in range(self.cnf.starts[clause], self.cnf.starts[clause + 1]):
            if self.settled[self.cnf.literals[i] >> 1]:
                depth = max(depth, self.depth[self.cnf.literals[i] >> 1])
            else:
                last = self.cnf.literals[i]
        if self.cnf.definable[last >> 1] and depth <= self.cnf.level[last >> 1]:
            self.bearing[last].push_back(clause)
            if not self.queued[last >> 1]:
                self.queued[last >> 1] = True
                self.touched.push_back(last >> 1)
        return 0

    cdef bint define_by_clauses(self, int atom) except -1:
        """Takes a general or a one-sided definition, if there is one."""
        cdef int literal = 2 * atom + (self.bearing[2 * atom + 1].size() < self.bearing[2 * atom].size())
        cdef vector[int] clauses
        if self.general and self.bearing[literal].size() + self.bearing[literal ^ 1].size() <= TABLE_CLAUSES:
            clauses = self.bearing[literal]
            clauses.insert(clauses.end(), self.bearing[literal ^ 1].begin(), self.bearing[literal ^ 1].end())
            if not self.bearing[literal].empty() and always_force(self.cnf, atom, clauses):
                return self.take_side(GENERAL, literal)
        if self.one_sided and not self.cnf.in_gate[atom]:
            if self.bearing[literal].size() == self.cnf.occurrences[literal].size():
                return self.take_side(ONE_SIDED, literal)
            if self.bearing[literal ^ 1].size() == self.cnf.occurrences[literal ^ 1].size():
                return self.take_side(ONE_SIDED, literal ^ 1)
        return False

    cdef bint take_side(self, int kind, int literal) except -1:
        """The literal is true just where a clause that bears on it needs that."""
        cdef int first = self.parts.size(), clause
        self.parts.insert(self.parts.end(), self.bearing[literal].begin(), self.bearing[literal].end())
        if self.bearing[literal].size() <= TABLE_CLAUSES:
            for clause in self.bearing[literal ^ 1]:
                if self.follows(clause, literal):
                    self.parts.push_back(clause)
        self.take(Definition(kind, literal, False, 0, 0, first, self.parts.size()), self.parts)
        return True

    cdef bint follows(self, int clause, int literal) noexcept:
        """Whether a quick look shows all resolvents with the literal's definition to be tautologies."""
        cdef int other, i, j, clashes
        for other in self.bearing[literal]:
            if max(self.cnf.length(clause), self.cnf.length(other)) > TABLE_CLAUSES:
                return False
            clashes = 0
            for i in range(self.cnf.starts[clause], self.cnf.starts[clause + 1]):
                for j in range(self.cnf.starts[other], self.cnf.starts[other + 1]):
                    clashes += self.cnf.literals[i] == self.cnf.literals[j] ^ 1
            if clashes < 2:
                return False
        return True
