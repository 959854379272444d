# Blocked clauses (Biere, Lonsing and Seidl) and blocked literals (Heule, Seidl and Biere).
#
# A literal is blocked if each resolvent on it is a tautology by a variable that is not later than it. Then
# its owner can satisfy or falsify it, wherever that matters, at no cost. If that is the existential player
# the clause goes, and otherwise the literal.

cdef enum:
    MOST_PARTNERS = 10_000


cdef inline int witness_in(Matrix self, Entry partner, int pivot) noexcept:
    """A literal assumed false whose negation is in the partner and not later than the pivot, or -1."""
    cdef int literal
    self.ticks += 3 + partner.length // 2
    for literal in self.literals(partner.clause)[:partner.length]:
        if self.false[literal ^ 1] and literal != pivot ^ 1:
            if self.level[literal >> 1] <= self.level[pivot >> 1]:
                return literal ^ 1
    return -1


cdef bint is_blocked(Matrix self, int pivot) except -1:
    """Whether the pivot is blocked among the literals assumed false; `witnesses` are those that show it."""
    cdef vector[Entry]* partners = self.live(pivot ^ 1)
    cdef size_t i
    cdef int witness
    self.witnesses.clear()
    for i in range(partners.size()):
        witness = witness_in(self, partners[0][i], pivot)
        if witness < 0:
            # This partner is the likeliest to stop the next clause too.
            partners[0][0], partners[0][i] = partners[0][i], partners[0][0]
            return False
        self.witnesses.push_back(witness)
    return True


cdef int record_witnessed(Matrix self, int literal) except -1:
    cdef size_t i, kept = 0
    if self.tracing:
        sort(self.witnesses.begin(), self.witnesses.end())
        for i in range(self.witnesses.size()):
            if i == 0 or self.witnesses[i] != self.witnesses[kept - 1]:
                self.witnesses[kept] = self.witnesses[i]
                kept += 1
        self.witnesses.resize(kept)
    return record(self, literal, self.witnesses.data(), self.witnesses.size())


cdef int block(Matrix self, int pivot) except -1:
    cdef bint universal = self.is_universal(pivot), blocked
    cdef int clause, technique = BLOCKED_LITERALS if universal else BLOCKED
    cdef vector[int] clauses
    cdef int64_t limit = self.ticks + TICKS_PER_VARIABLE
    if not self.enabled[technique]:
        return 0
    if self.count[pivot ^ 1] > MOST_PARTNERS or self.count[pivot] > LONGEST_SCAN:
        return 0
    self.clauses_of(pivot, clauses)
    for clause in clauses:
        if self.ticks > limit:
            break
        self.ticks += self.length(clause)
        self.mark(clause, True)
        blocked = is_blocked(self, pivot)
        self.mark(clause, False)
        if blocked:
            self.effect[technique] += 1
            record_witnessed(self, pivot ^ universal)
            if universal:
                self.remove_literal(clause, pivot)
            else:
                self.remove(clause)
    return 0
