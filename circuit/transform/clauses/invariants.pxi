# What holds of the store between passes. This takes a walk over all of it, so only assertions call it.


cdef bint is_consistent(Matrix self) except -1:
    cdef vector[int] count = vector[int](self.count.size()), last = vector[int](self.origin.size(), -1)
    cdef size_t garbage = 0, clauses = 0, watched = 0
    cdef int literal, listed, units, clause = 0
    cdef Entry entry
    assert self.trail.empty() and self.batch.empty(), "a technique left work behind"
    while clause < <int>self.arena.size():
        assert not self.has(clause, MARKED)
        if self.has(clause, DEAD):
            garbage += HEADER + self.length(clause)
        else:
            clauses += 1
            for literal in self.literals(clause)[:self.length(clause)]:
                assert last[literal >> 1] != clause, "a variable is twice in a clause"
                last[literal >> 1] = clause
                count[literal] += 1
        clause = self.after(clause)
    for literal in range(<int>count.size()):
        assert not self.false[literal], "a mark was left behind"
        listed = units = 0
        for entry in self.occurrences[literal]:
            assert entry.length == self.length(entry.clause) and entry.signature & bit_of(literal)
            listed += not self.has(entry.clause, DEAD)
            units += entry.length == 1 and not self.has(entry.clause, DEAD)
        assert units or not self.fixed[literal]
        assert listed == count[literal] == self.count[literal]
        if literal & 1:
            for entry in self.watches[literal >> 1]:
                watched += not self.has(entry.clause, DEAD)
    return garbage == self.garbage and watched == clauses
