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
