# Unit propagation: an existential literal that stands alone is true. A universal one refutes the formula.


cdef int assign(Matrix self, int literal) except -1:
    cdef vector[int] satisfied, shortened
    cdef int clause
    record(self, literal, NULL, 0)
    self.clauses_of(literal, satisfied)
    self.clauses_of(literal ^ 1, shortened)
    for clause in satisfied:
        self.remove(clause)
    for clause in shortened:
        self.remove_literal(clause, literal ^ 1)
    return 0


cdef int apply_unit(Matrix self, int clause) except -1:
    cdef int literal = self.literals(clause)[0]
    self.effect[UNITS] += 1
    return assign(self, literal ^ self.is_universal(literal))


cdef int propagate_units(Matrix self) except -1:
    """Adds all units that the new ones imply, so that each clause is then shortened once and not for each."""
    cdef int clause
    cdef size_t i, given
    for clause in self.units:
        if not self.has(clause, DEAD):
            assume_false(self, self.literals(clause)[0] ^ 1)
    given = self.trail.size()
    conflicts(self, 0, -1, self.ticks + 10 * TICKS_PER_VARIABLE)
    for i in range(given, self.trail.size()):
        self.batch.push_back(self.trail[i] ^ 1)
        self.batch.push_back(-1)
    retract(self)
    self.add_batch()
    self.implied.swap(self.units)
    return 0
