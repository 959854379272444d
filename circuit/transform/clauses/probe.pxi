# Failed literals: if a literal's being false leads to a conflict, it is a unit.

cdef enum:
    PROBE_TICKS = 5000


cdef int probe(Matrix self, int variable) except -1:
    cdef int literal
    cdef bint failed
    for literal in range(2 * variable, 2 * variable + 2):
        assume_false(self, literal)
        failed = conflicts(self, 0, -1, self.ticks + PROBE_TICKS)
        retract(self)
        if failed:
            self.effect[PROBE] += 1
            self.draft.assign(1, literal)
            return self.add()
    return 0
