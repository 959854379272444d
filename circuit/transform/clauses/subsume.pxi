# Subsumption, and strengthening by self-subsuming resolution, as in SatELite.
#
# A new clause is first held against the old ones, through one watch for each, and then they against it.

cdef enum:
    UNRELATED = -1
    SUBSUMES = -2
    LONGEST_SCAN = 2000  # entries in one list


cdef inline int relation(Matrix self, int clause, int misses) noexcept:
    """How a clause matches the marked one, if it has at most that many literals over other variables.

    With one literal of the other sign, the result is that literal.
    """
    cdef int literal, result = SUBSUMES
    self.ticks += 4 + misses
    for literal in self.literals(clause)[:self.length(clause)]:
        if self.false[literal]:
            continue
        if not self.false[literal ^ 1]:
            misses -= 1
            if misses < 0:
                return UNRELATED
        elif result == SUBSUMES:
            result = literal
        else:
            return UNRELATED
    if not self.enabled[SUBSUME if result == SUBSUMES else STRENGTHEN]:
        return UNRELATED
    return result


cdef int read_shortest_first(Matrix self) except -1:
    """Then a clause that is stored as it was read has nothing to subsume yet."""
    cdef vector[pair[int64_t, int]] order
    cdef int i, node
    for i in range(<int>self.unread.size()):
        node = self.unread[i] >> 1
        order.push_back(pair[int64_t, int](self.dag.starts[node] - self.dag.starts[node + 1], i))
    sort(order.begin(), order.end())
    self.found.swap(self.unread)
    self.unread.clear()
    for i in range(<int>order.size()):
        self.unread.push_back(self.found[order[i].second])
    return 0


cdef bint match_draft(Matrix self) noexcept:
    """Whether the marked draft is subsumed. The literals that it can do without lose their mark."""
    cdef uint64_t absent = ~0ULL
    cdef int literal, result, length = self.draft.size()
    cdef Entry entry
    for literal in self.draft:
        absent &= ~bit_of(literal)
    for literal in self.draft:
        if self.watches[literal >> 1].size() > LONGEST_SCAN:
            continue
        self.ticks += 2 + self.watches[literal >> 1].size() // 3
        for entry in self.watches[literal >> 1]:
            if not entry.signature & absent and entry.length <= length and not self.has(entry.clause, DEAD):
                result = relation(self, entry.clause, 0)
                if result == SUBSUMES:
                    return True
                if result != UNRELATED:
                    self.false[result ^ 1] = False
                    self.effect[STRENGTHEN] += 1
    return False


cdef bint subsume_draft(Matrix self) except -1:
    """Strengthens the marked draft, and tells whether it is subsumed."""
    cdef int literal
    cdef size_t kept = 0
    if not (self.enabled[SUBSUME] or self.enabled[STRENGTHEN]):
        return False
    if match_draft(self):
        self.effect[SUBSUME] += 1
        return True
    for literal in self.draft:
        if self.false[literal]:
            self.draft[kept] = literal
            kept += 1
    if kept < self.draft.size():
        self.draft.resize(kept)
        reduce_draft(self)
    return False


cdef int subsume_others(Matrix self, int clause) except -1:
    cdef int literal, result, length = self.length(clause), rarest = self.literals(clause)[0] >> 1
    cdef uint64_t signature = 0
    cdef Entry entry
    cdef size_t i
    for literal in self.literals(clause)[:length]:
        signature |= bit_of(literal)
        if self.weight(literal >> 1) < self.weight(rarest):
            rarest = literal >> 1
    if self.weight(rarest) > LONGEST_SCAN:
        return 0
    self.found.clear()
    self.mark(clause, True)
    for literal in range(2 * rarest, 2 * rarest + 2):
        self.ticks += length + self.occurrences[literal].size() // 4
        for entry in self.occurrences[literal]:
            if signature & ~entry.signature or entry.length < length or entry.clause == clause:
                continue
            if entry.length <= LONG + length and not self.has(entry.clause, DEAD):
                result = relation(self, entry.clause, entry.length - length)
                if result != UNRELATED:
                    self.found.push_back(entry.clause)
                    self.found.push_back(result)
    self.mark(clause, False)
    for i in range(0, self.found.size(), 2):
        if self.found[i + 1] == SUBSUMES:
            self.effect[SUBSUME] += 1
            self.remove(self.found[i])
        else:
            self.effect[STRENGTHEN] += 1
            self.remove_literal(self.found[i], self.found[i + 1])
    return 0
