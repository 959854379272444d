# A window is a cut below the current gate, grown where paths meet again, with the gates between the two.


cdef class Windows(Network):
    cdef Divisors divisors
    cdef vector[int] leaves, members  # the members are the divisors' nodes
    cdef vector[unsigned] stamps
    cdef vector[int] divisor_of  # a member's literal there
    cdef unsigned stamp

    def __init__(self, Graph graph, bint sideways=False):
        Network.__init__(self, graph, sideways)
        self.divisors = Divisors()

    @cython.final
    cdef inline bint is_seen(self, int literal) noexcept:
        return self.stamps[literal >> 1] == self.stamp

    @cython.final
    cdef inline int add_leaf(self, int literal) except -1:
        if not self.is_seen(literal):
            self.stamps[literal >> 1] = self.stamp
            self.leaves.push_back(literal >> 1)
        return 0

    @cython.final
    cdef int grow(self, int most) except -1:
        """Opens the leaf that adds the fewest, again and again. Tells whether any paths met."""
        cdef int i, best, added, fewest, node, opened = 0
        self.stamps.resize(self.vertices.size())
        self.divisor_of.resize(self.vertices.size())
        self.stamp += 1
        self.leaves.clear()
        self.add_leaf(2 * self.current)
        while opened < 4 * most:
            best, fewest = NONE, 2
            for i in range(<int>self.leaves.size()):
                node = self.leaves[i]
                if not self.is_gate(node):
                    continue
                added = 1 - self.is_seen(self.vertices[node].left) - self.is_seen(self.vertices[node].right)
                if added < fewest or added == fewest and self.opens_first(node, self.leaves[best]):
                    best, fewest = i, added
            self.ticks += 10 + 4 * self.leaves.size()
            if best == NONE or <int>self.leaves.size() + fewest > most:
                break
            node, self.leaves[best] = self.leaves[best], self.leaves.back()
            self.leaves.pop_back()
            self.add_leaf(self.vertices[node].left)
            self.add_leaf(self.vertices[node].right)
            opened += 1
        return opened >= <int>self.leaves.size()

    @cython.final
    cdef inline bint opens_first(self, int node, int other) noexcept:
        """A gate with one use would be saved. Of the others, a later one may lead to an earlier one."""
        if (self.vertices[node].uses == 1) != (self.vertices[other].uses == 1):
            return self.vertices[node].uses == 1
        return node > other

    @cython.final
    cdef inline int join(self, int node) except -1:
        self.stamps[node], self.divisor_of[node] = self.stamp, self.divisors.add()
        self.members.push_back(node)
        return self.divisor_of[node]

    @cython.final
    cdef inline uint64_t* table_of(self, int literal) noexcept:
        return self.divisors.row(self.divisor_of[literal >> 1] ^ (literal & 1))

    @cython.final
    cdef int join_gate(self, int node) except -1:
        cdef int w, literal = self.join(node)
        cdef const uint64_t* left = self.table_of(self.vertices[node].left)
        cdef const uint64_t* right = self.table_of(self.vertices[node].right)
        for w in range(self.divisors.width):
            self.divisors.set(literal, w, left[w] & right[w])
        self.ticks += 15 + self.divisors.width
        return 0

    @cython.final
    cdef int tabulate(self) except -1:
        """Makes the leaves and the gates above them members. The current gate is the last."""
        cdef int i, w, node, literal, count = self.leaves.size()
        self.stamp += 1
        self.members.assign(1, 0)
        self.divisors.start(1 << max(count - 6, 0))
        for i in range(count):
            literal = self.join(self.leaves[i])
            for w in range(self.divisors.width):
                self.divisors.set(literal, w, COLUMNS[i] if i < 6 else column(i, w))
        self.ticks += count * (5 + self.divisors.width)
        self.pending.assign(1, self.current)
        while not self.pending.empty():
            node = self.pending.back()
            if not self.is_seen(self.vertices[node].left):
                self.pending.push_back(self.vertices[node].left >> 1)
            elif not self.is_seen(self.vertices[node].right):
                self.pending.push_back(self.vertices[node].right >> 1)
            else:
                self.join_gate(node)
                self.pending.pop_back()
        return 0
