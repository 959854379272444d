# Which input to decide next, and to what. Gates are never decided: once the inputs are, one player has lost.
#
# Under the order of the prefix each block has its own heap. Under any other order there is one heap, and a
# variable that waits for an unassigned one is parked with that one. VSIDS (Moskewicz et al. 2001) adds a
# growing amount to a score; VMTF (Ryan 2004) moves to the front, by a score above all others.
# The trail is read afterwards, which keeps this work out of propagation.

cdef enum:
    NOT_QUEUED = -1
    NEVER_QUEUED = -2


@cython.final
cdef class Order:
    cdef bint vsids, saving, by_block
    cdef vector[int] depth
    cdef vector[double] score
    cdef double increment
    cdef vector[unsigned char] sign
    cdef vector[vector[int]] heaps, parked
    cdef vector[int] place  # in its heap
    cdef int seen  # how much of the trail the next three know
    cdef vector[int] open_inputs  # how many are unassigned, at each depth
    cdef vector[uint64_t] unassigned
    cdef int frontier  # no input before this depth is unassigned
    cdef vector[pair[double, int]] sorted

    def __init__(self, vector[int] depth, int inputs, bint vsids, bint saving, bint by_block):
        self.depth, self.vsids, self.saving, self.by_block = depth, vsids, saving, by_block
        self.increment = 1
        self.score.resize(depth.size())
        self.sign.resize(depth.size(), 1)
        self.place.resize(depth.size(), NEVER_QUEUED)
        self.parked.resize(0 if by_block else inputs + 1)
        self.heaps.resize(max(depth) + 1)
        self.open_inputs.resize(self.heaps.size())
        self.unassigned.resize(inputs // 64 + 1)

    cdef int enrol(self, int variable, double score) except -1:
        """Makes a variable one to decide. The score is below 1."""
        self.place[variable], self.score[variable] = NOT_QUEUED, score
        self.reopen(variable)
        return 0

    cdef inline vector[int]* heap_of(self, int variable) noexcept:
        return &self.heaps[self.depth[variable] if self.by_block else 0]

    cdef inline int queue(self, int variable) except -1:
        cdef vector[int]* heap
        if self.place[variable] == NOT_QUEUED:
            heap = self.heap_of(variable)
            self.place[variable] = heap.size()
            heap.push_back(variable)
            self.rise(variable)
        return 0

    cdef void rise(self, int variable) noexcept:
        cdef int* heap = self.heap_of(variable).data()
        cdef int place = self.place[variable]
        while place and self.score[heap[(place - 1) >> 1]] < self.score[variable]:
            heap[place] = heap[(place - 1) >> 1]
            self.place[heap[place]] = place
            place = (place - 1) >> 1
        heap[place], self.place[variable] = variable, place

    cdef int pop(self, vector[int]& heap) noexcept:
        cdef int best = heap[0], last = heap.back(), place = 0, child = 1, size = heap.size() - 1
        while child < size:
            child += child + 1 < size and self.score[heap[child + 1]] > self.score[heap[child]]
            if self.score[heap[child]] <= self.score[last]:
                break
            heap[place] = heap[child]
            self.place[heap[place]] = place
            place, child = child, 2 * child + 1
        heap[place], self.place[last] = last, place
        heap.pop_back()
        self.place[best] = NOT_QUEUED
        return best

    cdef int bump(self, vector[int]& variables) except -1:
        cdef int variable
        cdef size_t i
        self.sorted.clear()
        for variable in variables:
            if self.place[variable] != NEVER_QUEUED:
                self.sorted.push_back(pair[double, int](self.score[variable], variable))
        if not self.vsids:
            sort(self.sorted.begin(), self.sorted.end())
        for i in range(self.sorted.size()):
            variable = self.sorted[i].second
            if self.vsids:
                self.score[variable] += self.increment
            else:
                self.increment += 1
                self.score[variable] = self.increment
            if self.place[variable] >= 0:
                self.rise(variable)
        if self.vsids:
            self.increment /= 0.9
        if self.increment > 1e100:
            self.increment *= 1e-100
            for i in range(self.score.size()):
                self.score[i] *= 1e-100
        return 0

    cdef int follow(self, int* trail, int assigned) except -1:
        """Reads the new part of the trail."""
        cdef int variable, waiting
        while self.seen < assigned:
            variable = trail[self.seen] >> 1
            self.seen += 1
            if self.place[variable] == NEVER_QUEUED:
                continue
            self.open_inputs[self.depth[variable]] -= 1
            if not self.by_block:
                self.unassigned[variable >> 6] ^= 1ULL << (variable & 63)
                for waiting in self.parked[variable]:
                    self.queue(waiting)
                self.parked[variable].clear()
        while self.frontier < <int>self.heaps.size() and not self.open_inputs[self.frontier]:
            self.frontier += 1
        return 0

    cdef inline int reopen(self, int variable) except -1:
        self.open_inputs[self.depth[variable]] += 1
        self.unassigned[variable >> 6] |= 1ULL << (variable & 63)
        self.frontier = min(self.frontier, self.depth[variable])
        return self.queue(variable)

    cdef int release(self, int* trail, int kept) except -1:
        """The trail is about to be shortened."""
        cdef int literal
        while self.seen > kept:
            self.seen -= 1
            literal = trail[self.seen]
            if self.place[literal >> 1] != NEVER_QUEUED:
                if self.saving:
                    self.sign[literal >> 1] = literal & 1
                self.reopen(literal >> 1)
        return 0

    cdef int awaited(self, vector[uint64_t]& row) noexcept:
        """An unassigned input in the row, or NONE."""
        cdef size_t i
        for i in range(min(row.size(), self.unassigned.size())):
            if row[i] & self.unassigned[i]:
                return 64 * i + lowest_bit(row[i] & self.unassigned[i])
        return NONE


cdef int frontier(State s) except -1:
    """The depth of the outermost unassigned input, or DEEPEST."""
    s.order.follow(s.trail.data(), s.assigned)
    return s.order.frontier if s.order.frontier < <int>s.order.heaps.size() else DEEPEST


cdef int decide(State s, Order order) except -1:
    """Some input must be unassigned."""
    cdef int variable, awaited, literal = NONE, depth = frontier(s)
    assert depth != DEEPEST and s.propagated == s.assigned
    if s.purity is not None:
        literal = pure_literal(s, s.purity, s.matrix)
    while literal == NONE:
        variable = order.pop(order.heaps[depth if order.by_block else 0])
        s.ticks += 8
        if s.value[2 * variable]:
            continue
        awaited = NONE if order.by_block else order.awaited(s.waits.rows[variable])
        if awaited != NONE:
            order.parked[awaited].push_back(variable)
            continue
        literal = 2 * variable + order.sign[variable]
        if s.purity is not None:
            s.purity.jumped[variable] = False
    s.decisions += 1
    s.levels.push_back(s.assigned)
    assign(s, literal, NONE)
    return 0
