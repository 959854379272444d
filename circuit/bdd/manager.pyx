"""Reduced ordered binary decision diagrams with complemented edges (Bryant; Brace, Rudell and Bryant).

An edge is twice a node's index plus its sign: 0 is false and 1 is true. A node's low edge is never
complemented. An operation gives PAUSED when out of fuel; called again, it finds its work in the cache.
Recursion is as deep as there are variables, and callers keep that number below MOST_VARIABLES.

compose.pxi has further operations, and sift.pxi reorders the variables. Both need `mix` and the class `Bdd`.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.unordered_map cimport unordered_map

cdef enum:
    PAUSED = -2

MOST_VARIABLES = 5000


cdef inline size_t mix(uint64_t a, uint64_t b, uint64_t c) noexcept:
    return (a * 0x9E3779B97F4A7C15ULL + b * 0xC2B2AE3D27D4EB4FULL + c * 0x165667B19E3779F9ULL) >> 32


@cython.final
cdef class Bdd:
    def __init__(self, int variables):
        self.nodes.push_back(Node(BOTTOM, 0, 0, 0))
        self.bound.resize(variables)
        self.rehash(1 << 12)

    cdef int rehash(self, size_t size) except -1:
        cdef size_t index, slot
        cdef Node* node
        self.buckets.assign(size, 0)
        self.cache.assign(size // 2, Computed(0, 0, 0, 0))
        for index in range(1, self.nodes.size()):
            node = &self.nodes[index]
            if node.level != BOTTOM:
                slot = mix(node.low, node.high, node.level) & (size - 1)
                node.next = self.buckets[slot]
                self.buckets[slot] = index
        return 0

    cpdef int node(self, int level, int low, int high) except -1:
        assert level < self.nodes[low >> 1].level and level < self.nodes[high >> 1].level, "ordered"
        if low == high:
            return low
        cdef int sign = low & 1
        low ^= sign
        high ^= sign
        cdef size_t slot = mix(low, high, level) & (self.buckets.size() - 1)
        cdef int index = self.buckets[slot]
        while index:
            if self.nodes[index].low == low and self.nodes[index].high == high:
                if self.nodes[index].level == level:
                    return 2 * index + sign
            index = self.nodes[index].next
        index = self.allocate(Node(level, low, high, self.buckets[slot]))
        self.buckets[slot] = index
        if <size_t>self.live > self.buckets.size():
            self.rehash(4 * self.buckets.size())
        return 2 * index + sign

    cdef int allocate(self, Node node) except -1:
        cdef int index = self.free
        self.live += 1
        if not index:
            self.nodes.push_back(node)
            return self.nodes.size() - 1
        self.free = self.nodes[index].next
        self.nodes[index] = node
        return index

    def bind(self, list levels):
        """Sets the variables that `conjoin` quantifies."""
        self.bound.assign(self.bound.size(), 0)
        for level in levels:
            self.bound[level] = True
        self.last_bound = max(levels, default=-1)
        self.tag += 1

    def reserve(self, size_t size):
        """Grows the tables to that power of two, for operations that need more cache than nodes."""
        if size > self.buckets.size():
            self.rehash(size)

    cpdef int conjoin(self, int a, int b, bint quantify) except -1:
        """a AND b; with `quantify`, under an existential quantifier for the bound variables."""
        cdef int low, high, result
        if a > b:
            a, b = b, a
        if a == 0 or a == b ^ 1:
            return 0
        if a == b:
            a = 1
        cdef Node x = self.nodes[a >> 1], y = self.nodes[b >> 1]
        assert (a < 2 or x.level != BOTTOM) and (b < 2 or y.level != BOTTOM), "an operand was freed"
        cdef int level = min(x.level, y.level)
        cdef int tag = self.tag if quantify and level <= self.last_bound else 0
        if a == 1 and not tag:
            return b
        cdef size_t code = mix(a, b, tag)
        cdef Computed known = self.cache[code & (self.cache.size() - 1)]
        if known.a == a and known.b == b and known.tag == tag:
            return known.result
        self.fuel -= 1
        if self.fuel < 0:
            return PAUSED
        cdef bint split_a = x.level == level, split_b = y.level == level, gone = tag and self.bound[level]
        low = self.conjoin(x.low ^ (a & 1) if split_a else a, y.low ^ (b & 1) if split_b else b, tag)
        if low == PAUSED or gone and low == 1:
            return low
        high = self.conjoin(x.high ^ (a & 1) if split_a else a, y.high ^ (b & 1) if split_b else b, tag)
        if high == PAUSED:
            return PAUSED
        if gone:
            result = self.conjoin(low ^ 1, high ^ 1, False)
            if result == PAUSED:
                return PAUSED
            result ^= 1
        else:
            result = self.node(level, low, high)
        self.cache[code & (self.cache.size() - 1)] = Computed(a, b, tag, result)
        return result

    cdef int reach(self, vector[int] pending, vector[unsigned char]& reached) except -1:
        cdef int index, count = 0
        reached.assign(self.nodes.size(), False)
        reached[0] = True
        while not pending.empty():
            index = pending.back() >> 1
            pending.pop_back()
            if not reached[index]:
                reached[index] = True
                count += 1
                pending.push_back(self.nodes[index].low)
                pending.push_back(self.nodes[index].high)
        return count

    def keep(self, roots):
        """Frees every node that the roots do not reach."""
        cdef vector[unsigned char] reached
        cdef int index
        self.live = self.reach(roots, reached)
        self.free = 0
        for index in range(<int>self.nodes.size() - 1, 0, -1):
            if not reached[index]:
                self.nodes[index] = Node(BOTTOM, 0, 0, self.free)
                self.free = index
        self.rehash(self.buckets.size())

    def top(self, int edge):
        return self.nodes[edge >> 1].level

    def true_levels(self, int edge):
        """The variables that are true on one path to true."""
        cdef Node node
        levels = []
        while edge > 1:
            node = self.nodes[edge >> 1]
            if node.low ^ (edge & 1):
                edge = node.low ^ (edge & 1)
            else:
                levels.append(node.level)
                edge = node.high ^ (edge & 1)
        return levels

    def children(self, int edge):
        """The edge's cofactors by its top variable, for false and for true."""
        cdef Node node = self.nodes[edge >> 1]
        return node.low ^ (edge & 1), node.high ^ (edge & 1)

    def paths(self, int edge, int levels):
        """The edges that some values of the first levels lead to, each with a parent and its value."""
        cdef Node node
        parents, pending = {edge: None}, [edge]
        while pending:
            edge = pending.pop()
            node = self.nodes[edge >> 1]
            if node.level < levels:
                for value, child in enumerate((node.low ^ (edge & 1), node.high ^ (edge & 1))):
                    if child not in parents:
                        parents[child] = edge, value
                        pending.append(child)
        return parents


include "compose.pxi"
include "sift.pxi"
