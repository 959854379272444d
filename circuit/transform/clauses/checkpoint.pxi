# A copy of the clauses, to go back to when an expansion has not paid.


@cython.final
cdef class Checkpoint:
    cdef vector[int] clauses  # each ended by -1
    cdef vector[int] level
    cdef size_t traced, halves
    cdef int64_t[TECHNIQUE_COUNT] effect

    def __init__(self, Matrix matrix):
        cdef int clause = 0
        cdef int* literals
        while clause < <int>matrix.arena.size():
            if not matrix.has(clause, DEAD):
                literals = matrix.literals(clause)
                self.clauses.insert(self.clauses.end(), literals, literals + matrix.length(clause))
                self.clauses.push_back(-1)
            clause = matrix.after(clause)
        matrix.ticks += matrix.arena.size()
        self.level, self.effect = matrix.level, matrix.effect
        self.traced, self.halves = matrix.trace.size(), matrix.halves.size()

    def restore(self, Matrix matrix):
        """The variables that were made since then stay, in no clause."""
        cdef int variable, literal
        matrix.remove_all()
        for variable in range(<int>self.level.size()):
            matrix.level[variable] = self.level[variable]
        matrix.draft.clear()
        for literal in self.clauses:
            if literal < 0:
                matrix.store()
                matrix.draft.clear()
            else:
                matrix.draft.push_back(literal)
        matrix.units.clear()
        matrix.implied.clear()
        matrix.subsumers.clear()
        matrix.agenda.clear()
        matrix.fixed.assign(matrix.fixed.size(), False)
        matrix.trace.resize(self.traced)
        matrix.halves.resize(self.halves)
        matrix.effect = self.effect
