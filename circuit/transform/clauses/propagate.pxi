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
    cdef const unsigned char* false = self.false.data()
    cdef vector[Entry]* entries
    cdef Entry* entry
    cdef uint64_t unknown
    cdef int literal, last
    cdef size_t i
    while start < self.trail.size() and self.ticks < limit:
        start += 1
        if self.count[self.trail[start - 1]] > LONGEST_SCAN:
            continue
        entries = self.live(self.trail[start - 1])
        self.ticks += 4 + entries.size() // 2
        for i in range(entries.size()):
            entry = &entries[0][i]
            if entry.length == 2:
                if false[entry.first ^ 1] or entry.clause == ignored:
                    continue
                if false[entry.first]:
                    return True
                self.ticks += 3
                assume_false(self, entry.first ^ 1)
                continue
            unknown = entry.signature & ~self.trail_signature
            if (unknown & (unknown - 1) != 0) | is_plainly_open(entry, false) or entry.clause == ignored:
                continue
            last = -1
            self.ticks += 4
            for literal in self.literals(entry.clause)[:entry.length]:
                if not false[literal]:
                    if last >= 0 or false[literal ^ 1]:
                        break
                    last = literal
            else:
                if last < 0:
                    return True
                assume_false(self, last ^ 1)
    return False


cdef inline bint is_plainly_open(Entry* entry, const unsigned char* false) noexcept:
    """Whether the entry's two literals show that the clause implies nothing. It takes no branch."""
    return false[entry.first ^ 1] | false[entry.second ^ 1] | (false[entry.first] | false[entry.second]) ^ 1
