# Bounded variable elimination: an existential variable's clauses are replaced by their resolvents.
#
# That is sound if clauses without a later variable say how to play it: those of a definition, or all clauses
# of one sign. With a definition, only its clauses need be resolved against the others.

cdef enum:
    MOST_OCCURRENCES = 1000
    LONGEST_RESOLVENT = 200
    LONGEST_GROWTH = 16  # literals that a resolvent may have beyond its longer parent, however long that is


cdef struct Growth:
    int clauses, literals  # that one elimination may add, beyond those that it removes


cdef bint all_outer(Matrix self, int literal) noexcept:
    cdef Entry entry
    for entry in self.occurrences[literal]:
        self.ticks += entry.length
        if not is_outer(self, entry.clause, literal):
            return False
    return True


cdef bint resolve(Matrix self, int pivot, bint defined, int allowed, size_t room) except -1:
    """Puts the resolvents in `batch`, unless they are more than allowed, too long, or beyond its room."""
    cdef Entry first, second
    cdef int literal, longest
    cdef size_t start
    cdef int64_t limit = self.ticks + TICKS_PER_VARIABLE
    for first in self.occurrences[pivot]:
        self.mark(first.clause, True)
        self.ticks += first.length
        for second in self.occurrences[pivot ^ 1]:
            if defined and self.has(first.clause, MARKED) == self.has(second.clause, MARKED):
                continue
            start = self.batch.size()
            self.ticks += 3 + second.length
            for literal in self.literals(second.clause)[:second.length]:
                if literal == pivot ^ 1 or self.false[literal]:
                    continue
                if self.false[literal ^ 1]:
                    self.batch.resize(start)
                    break
                self.batch.push_back(literal)
            else:
                for literal in self.literals(first.clause)[:first.length]:
                    if literal != pivot:
                        self.batch.push_back(literal)
                allowed -= 1
                self.ticks += first.length
                longest = max(LONGEST_RESOLVENT, max(first.length, second.length) + LONGEST_GROWTH)
                if <int>(self.batch.size() - start) > longest or self.batch.size() > room:
                    allowed = -1
                self.batch.push_back(-1)
                if allowed < 0:
                    break
        self.mark(first.clause, False)
        if allowed < 0 or self.ticks > limit:
            self.batch.clear()
            return False
    return True


cdef int eliminate(Matrix self, int variable, Growth growth) except -1:
    cdef int clause, pivot = 2 * variable + (self.count[2 * variable + 1] < self.count[2 * variable])
    cdef vector[int] clauses
    cdef bint defined, bounded
    cdef size_t room = growth.literals
    cdef Entry entry
    if not self.enabled[ELIMINATE] or self.is_universal(pivot):
        return 0
    if not 0 < self.weight(variable) <= MOST_OCCURRENCES:
        return 0
    self.clauses_of(pivot, clauses)
    self.clauses_of(pivot ^ 1, clauses)
    defined = mark_definition(self, variable)
    if not defined and not all_outer(self, pivot):
        pivot ^= 1
        if not all_outer(self, pivot):
            return 0
    for clause in clauses:
        room += 1 + self.length(clause)
    bounded = resolve(self, pivot, defined, clauses.size() + growth.clauses, room)
    if bounded:
        self.effect[ELIMINATE] += 1
        for entry in self.occurrences[pivot]:
            if not defined or self.has(entry.clause, MARKED):
                record(self, pivot, self.literals(entry.clause), entry.length)
        record(self, pivot ^ 1, NULL, 0)
    for clause in clauses:
        self.arena[clause + 1] &= ~MARKED
        if bounded:
            self.remove(clause)
    return self.add_batch()
