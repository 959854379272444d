# Vivification (Piette, Hamadi and Saïs): a clause's literals are assumed false one by one. A literal that
# propagation has made false by then can go, and after a conflict so can all the rest.
#
# Existential literals are assumed first, from the outside in, so that universal and inner ones go: then
# universal reduction and variable elimination get further.

cdef enum:
    VIVIFY_TICKS = 4000


cdef int vivify(Matrix self, int clause) except -1:
    cdef int64_t limit = self.ticks + VIVIFY_TICKS
    cdef vector[pair[int64_t, int]] order
    cdef vector[int] kept
    cdef size_t i, propagated
    cdef int64_t rank
    cdef int literal
    self.arena[clause + 1] |= VIVIFIED
    for literal in self.literals(clause)[:self.length(clause)]:
        rank = (<int64_t>self.is_universal(literal) << 30) + self.level[literal >> 1]
        order.push_back(pair[int64_t, int]((rank << 31) - self.count[literal], literal))
    sort(order.begin(), order.end())
    self.ticks += 10 * order.size()
    for i in range(order.size()):
        literal = order[i].second
        if self.false[literal]:
            continue
        kept.push_back(literal)
        if self.false[literal ^ 1] or i + 1 == order.size():
            break
        propagated = self.trail.size()
        assume_false(self, literal)
        if conflicts(self, propagated, clause, limit):
            break
    retract(self)
    if kept.size() == order.size():
        return 0
    self.effect[VIVIFY] += 1
    self.remove(clause)
    self.draft = kept
    return self.add()
