# Dynamic reordering by sifting (Rudell 1993): each variable in turn goes where the nodes are fewest.
#
# Neighbouring levels are swapped in place, so every edge keeps its meaning. Until `finish`, a node's `level`
# is the one it had at the start, and each of those has a unique table of its own.

cdef int64_t MOST_WORK = 500000  # nodes, after which a variable goes no further


@cython.final
cdef class Sifter:
    cdef Bdd bdd
    cdef vector[int] references, counts, groups, variable_at, level_of, moved
    cdef vector[vector[int]] tables
    cdef int64_t work

    def __init__(self, Bdd bdd, list roots, list groups):
        """All nodes are reached from the roots. `groups` has a number for each level.

        Variables of different groups never pass each other, but those of group -1 pass all except group 0.
        """
        cdef int index
        cdef Node node
        self.bdd, self.groups = bdd, groups
        self.variable_at = self.level_of = range(len(groups))
        self.references.resize(bdd.nodes.size())
        self.counts.resize(len(groups))
        self.tables.resize(len(groups), vector[int](4))
        for index in roots:
            self.references[index >> 1] += 1
        for index in range(1, <int>bdd.nodes.size()):
            node = bdd.nodes[index]
            if node.level != BOTTOM:
                self.references[node.low >> 1] += 1
                self.references[node.high >> 1] += 1
                self.link(index)

    def largest_first(self):
        """The variables that have nodes, by their levels at the start."""
        counts = list(self.counts)
        return sorted([v for v in range(len(counts)) if counts[v]], key=counts.__getitem__, reverse=True)

    cdef inline int* chain(self, int variable, int low, int high) noexcept:
        return &self.tables[variable][mix(low, high, 0) & (self.tables[variable].size() - 1)]

    cdef int link(self, int index) except -1:
        cdef Node* node = &self.bdd.nodes[index]
        cdef int* head = self.chain(node.level, node.low, node.high)
        node.next, head[0] = head[0], index
        self.counts[node.level] += 1
        if <size_t>self.counts[node.level] > self.tables[node.level].size():
            self.resize(node.level, 4 * self.tables[node.level].size())
        return 0

    cdef int resize(self, int variable, size_t size) except -1:
        cdef vector[int] old = vector[int](size)
        cdef int index, following
        old.swap(self.tables[variable])
        self.counts[variable] = 0
        for index in old:
            while index:
                following = self.bdd.nodes[index].next
                self.link(index)
                index = following
        return 0

    cdef int acquire(self, int variable, int low, int high) except -1:
        """The edge to such a node, with one more reference."""
        cdef Bdd bdd = self.bdd
        cdef int sign = low & 1, index
        if low == high:
            self.references[low >> 1] += 1
            return low
        low, high = low ^ sign, high ^ sign
        index = self.chain(variable, low, high)[0]
        while index and (bdd.nodes[index].low != low or bdd.nodes[index].high != high):
            index = bdd.nodes[index].next
        if not index:
            index = bdd.allocate(Node(variable, low, high, 0))
            self.references.resize(bdd.nodes.size())
            self.references[low >> 1] += 1
            self.references[high >> 1] += 1
            self.link(index)
        self.references[index] += 1
        return 2 * index + sign

    cdef void release(self, int index) noexcept:
        """The children of a node that dies in a swap live on, under the nodes that replace it."""
        cdef Node* node = &self.bdd.nodes[index]
        self.references[index] -= 1
        if self.references[index] or not index:
            return
        cdef int* link = self.chain(node.level, node.low, node.high)
        while link[0] != index:
            link = &self.bdd.nodes[link[0]].next
        link[0] = node.next
        self.counts[node.level] -= 1
        self.references[node.low >> 1] -= 1
        self.references[node.high >> 1] -= 1
        node[0], self.bdd.free = Node(BOTTOM, 0, 0, self.bdd.free), index
        self.bdd.live -= 1

    cdef int take_out(self, int upper, int lower) except -1:
        """Unlinks the upper variable's nodes that have a child of the lower one, into `moved`."""
        cdef Node* nodes = self.bdd.nodes.data()
        cdef Node* node
        cdef int* link
        cdef size_t slot
        if self.tables[upper].size() > 16 * <size_t>self.counts[upper] + 16:
            self.resize(upper, self.tables[upper].size() // 4)
        for slot in range(self.tables[upper].size()):
            link = &self.tables[upper][slot]
            while link[0]:
                node = &nodes[link[0]]
                if nodes[node.low >> 1].level == lower or nodes[node.high >> 1].level == lower:
                    self.moved.push_back(link[0])
                    link[0] = node.next
                else:
                    link = &node.next
        self.work += self.counts[upper] + 6 * self.moved.size()
        self.counts[upper] -= self.moved.size()
        return 0

    cdef int swap(self, int level) except -1:
        """Exchanges the variables at this level and the next."""
        cdef int upper = self.variable_at[level], lower = self.variable_at[level + 1], index, low, high
        cdef Node node, zero, one
        self.moved.clear()
        self.work += 1
        if self.counts[upper] and self.counts[lower]:
            self.take_out(upper, lower)
        for index in self.moved:
            node = self.bdd.nodes[index]
            zero, one = self.cofactors(node.low, lower), self.cofactors(node.high, lower)
            low, high = self.acquire(upper, zero.low, one.low), self.acquire(upper, zero.high, one.high)
            assert not low & 1 and low != high
            self.release(node.low >> 1)
            self.release(node.high >> 1)
            self.bdd.nodes[index] = Node(lower, low, high, 0)
            self.link(index)
        self.variable_at[level], self.variable_at[level + 1] = lower, upper
        self.level_of[lower], self.level_of[upper] = level, level + 1
        return 0

    cdef inline Node cofactors(self, int edge, int variable) noexcept:
        cdef Node node = self.bdd.nodes[edge >> 1]
        if node.level != variable:
            return Node(variable, edge, edge, 0)
        return Node(variable, node.low ^ (edge & 1), node.high ^ (edge & 1), 0)

    cdef bint may_pass(self, int variable, int level) noexcept:
        if level < 0 or level >= <int>self.groups.size():
            return False
        cdef int own = self.groups[variable], other = self.groups[self.variable_at[level]]
        return own == other or own * other < 0

    def sift(self, int variable, double growth=1.2):
        """Turns back where the nodes have grown by that factor. Returns the work that it took, in nodes."""
        cdef int64_t fewest = self.bdd.live
        cdef int start = self.level_of[variable], best = start, level = start, step
        self.work = 0
        for step in (1, -1):
            while self.may_pass(variable, level + step):
                if self.work > MOST_WORK or (
                    self.bdd.live > growth * fewest and (level - start) * step > 0
                ):
                    break
                self.swap(min(level, level + step))
                level += step
                if self.bdd.live < fewest:
                    best, fewest = level, self.bdd.live
        while level != best:
            step = 1 if level < best else -1
            self.swap(min(level, level + step))
            level += step
        assert self.bdd.live == fewest
        return self.work

    def finish(self):
        """Gives the nodes their new levels. Returns, for each of those, the level that it had."""
        cdef Bdd bdd = self.bdd
        cdef size_t index, size = bdd.buckets.size()
        for index in range(1, bdd.nodes.size()):
            if bdd.nodes[index].level != BOTTOM:
                bdd.nodes[index].level = self.level_of[bdd.nodes[index].level]
        bdd.bind([self.level_of[index] for index in range(bdd.bound.size()) if bdd.bound[index]])
        bdd.rehash(size)
        return self.variable_at
