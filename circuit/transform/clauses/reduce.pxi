# Universal reduction: a universal literal after all existential ones of its clause will be played false.


cdef int reduce_draft(Matrix self) except -1:
    """The draft is marked in `false`, and stays so."""
    cdef int literal, i, kept = 0, innermost = -1
    if not self.enabled[REDUCE]:
        return 0
    for literal in self.draft:
        if not self.is_universal(literal):
            innermost = max(innermost, self.level[literal >> 1])
    for i in range(<int>self.draft.size()):
        if self.level[self.draft[i] >> 1] <= innermost:
            self.draft[kept], self.draft[i] = self.draft[i], self.draft[kept]
            kept += 1
    for i in range(kept, <int>self.draft.size()):
        self.false[self.draft[i]] = False
        record(self, self.draft[i] ^ 1, self.draft.data(), kept)
        self.effect[REDUCE] += 1
    self.ticks += self.draft.size()
    self.draft.resize(kept)
    return 0
