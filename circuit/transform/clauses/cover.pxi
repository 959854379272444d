# Hidden and covered clauses (Heule, Järvisalo, Lonsing, Seidl and Biere).
#
# A clause is extended in thought: by hidden literals, which propagation finds false when the clause is, and
# by covered ones, which all its proper resolvents on an existential literal share. It goes if it becomes a
# tautology or blocked.

cdef enum:
    COVER_TICKS = 2000  # for hidden literals, and as many again for covered ones
    # While few clauses go, most get only a glance. `Matrix.credit` counts ticks, and says which.
    GLANCE_TICKS = 100
    CREDIT_PER_CLAUSE = 250
    CREDIT_PER_REMOVAL = 30_000
    MOST_CREDIT = 1_000_000
    LONGEST_EXTENDED = 200
    LONGEST_PARTNER = 32  # that covered literals are taken from


cdef void intersect_common(Matrix self, Entry partner) noexcept:
    cdef int literal, other, kept = 0
    for literal in self.common:
        if partner.signature & bit_of(literal):
            self.ticks += partner.length // 2
            for other in self.literals(partner.clause)[:partner.length]:
                if other == literal:
                    self.common[kept] = literal
                    kept += 1
                    break
    self.common.resize(kept)


cdef bint find_common(Matrix self, int pivot) except -1:
    """Whether the pivot has a proper resolvent. If so, `common` has the new outer literals that all share."""
    cdef vector[Entry]* partners = self.live(pivot ^ 1)
    cdef bint proper = False
    cdef int literal, witness
    cdef size_t i
    self.witnesses.clear()
    self.common.clear()
    for i in range(partners.size()):
        witness = witness_in(self, partners[0][i], pivot)
        if witness >= 0:
            self.witnesses.push_back(witness)
            continue
        if proper:
            intersect_common(self, partners[0][i])
        elif self.enabled[COVERED] and partners[0][i].length <= LONGEST_PARTNER:
            for literal in self.literals(partners[0][i].clause)[:partners[0][i].length]:
                if literal != pivot ^ 1 and not self.false[literal]:
                    if self.level[literal >> 1] <= self.level[pivot >> 1]:
                        self.common.push_back(literal)
        proper = True
        if self.common.empty():
            partners[0][0], partners[0][i] = partners[0][i], partners[0][0]
            break
    return proper


cdef int extend(Matrix self, int clause, int ticks) except -2:
    """The technique that shows the clause to be redundant, or -1. Leaves repairs and assumptions behind."""
    cdef int64_t limit = self.ticks + ticks
    cdef size_t propagated = 0, tried = 0
    cdef int literal, pivot, technique = HIDDEN if self.enabled[HIDDEN] else COVERED
    cdef vector[int]* pivots = &self.found
    pivots.assign(self.literals(clause), self.literals(clause) + self.length(clause))
    for literal in pivots[0]:
        assume_false(self, literal)
    while True:
        if self.enabled[HIDDEN] and conflicts(self, propagated, clause, limit):
            return technique
        propagated = self.trail.size()
        if tried == pivots.size() or not (self.enabled[BLOCKED] or self.enabled[COVERED]):
            return -1
        pivot = pivots[0][tried]
        tried += 1
        if self.is_universal(pivot) or self.count[pivot ^ 1] > MOST_PARTNERS:
            continue
        if not find_common(self, pivot):
            record_witnessed(self, pivot)
            return technique
        if self.ticks > limit + max(ticks, COVER_TICKS // 4):
            return -1
        for literal in self.common:
            technique = COVERED
            self.witnesses.push_back(literal ^ 1)
            record(self, pivot, self.witnesses.data(), self.witnesses.size())
            self.witnesses.pop_back()
            assume_false(self, literal)
            pivots.push_back(literal)


cdef int cover(Matrix self, int clause) except -1:
    cdef size_t traced = self.trace.size()
    cdef int64_t start = self.ticks
    cdef int technique, ticks = COVER_TICKS if self.credit >= 0 else GLANCE_TICKS
    if not (self.enabled[HIDDEN] or self.enabled[COVERED]) or self.length(clause) > LONGEST_EXTENDED:
        return 0
    self.arena[clause + 1] |= EXTENDED
    technique = extend(self, clause, <int>(self.cover_effort * ticks))
    retract(self)
    self.credit += CREDIT_PER_CLAUSE + CREDIT_PER_REMOVAL * (technique >= 0)
    self.credit -= <int64_t>((self.ticks - start) / self.cover_effort)
    self.credit = max(-COVER_TICKS, min(self.credit, MOST_CREDIT))
    if technique < 0:
        self.trace.resize(traced)
        return 0
    self.effect[technique] += 1
    return self.remove(clause)
