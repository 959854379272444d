# Unit propagation under assumptions, blind to the quantifiers, so that all it finds follows from the matrix.

cdef inline int assume_false(Matrix self, int literal) except -1:
    self.false[literal] = True
    self.trail.push_back(literal)
    self.trail_signature |= bit_of(literal)
    return 0


cdef void retract(Matrix self) noexcept:
    cdef int literal
    for literal in self.trail:
        self.false[literal] = False
    self.trail.clear()
    self.trail_signature = 0


cdef bint conflicts(Matrix self, size_t start, int ignored, int64_t limit) except -1:
    """Propagates the trail from `start`, without one clause, until the ticks reach the limit."""
    cdef Entry entry
    cdef uint64_t unknown
    cdef int literal, last
    while start < self.trail.size() and self.ticks < limit:
        start += 1
        if self.count[self.trail[start - 1]] > LONGEST_SCAN:
            continue
        self.ticks += 4 + self.count[self.trail[start - 1]] // 2
        for entry in self.live(self.trail[start - 1])[0]:
            unknown = entry.signature & ~self.trail_signature
            if unknown & (unknown - 1) or entry.clause == ignored:
                continue
            last = -1
            self.ticks += 4
            for literal in self.literals(entry.clause)[:entry.length]:
                if not self.false[literal]:
                    if last >= 0 or self.false[literal ^ 1]:
                        break
                    last = literal
            else:
                if last < 0:
                    return True
                assume_false(self, last ^ 1)
    return False
