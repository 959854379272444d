# Technology mapping for SAT (Eén, Mishchenko and Sörensson 2007). The gates are covered by cuts of a few
# leaves, and each cut is written as the irredundant sums of products of its function and its complement.
# Only the roots of cuts get variables, so a satisfiable query has about a third as many to assign.

cdef enum:
    LEAVES = 5  # of a cut; a truth table has room for 6
    CUTS = 6  # kept for each gate
    VARIABLE_COST = 2  # in clauses

cdef uint64_t ONES = ~0ULL
cdef uint64_t[6] COLUMN = [
    0xAAAAAAAAAAAAAAAAULL, 0xCCCCCCCCCCCCCCCCULL, 0xF0F0F0F0F0F0F0F0ULL,
    0xFF00FF00FF00FF00ULL, 0xFFFF0000FFFF0000ULL, 0xFFFFFFFF00000000ULL,
]

cdef struct Cut:
    uint64_t table
    float flow  # its clauses, and its share of those below it
    int size
    int leaves[LEAVES]  # nodes, ascending


cdef inline uint64_t cofactor(uint64_t table, int leaf, bint value) noexcept:
    cdef uint64_t half = (table & COLUMN[leaf]) >> (1 << leaf) if value else table & ~COLUMN[leaf]
    return half | half << (1 << leaf)


cdef inline uint64_t swapped(uint64_t table, int low, int high) noexcept:
    cdef uint64_t mask = COLUMN[low] & ~COLUMN[high]
    cdef int shift = (1 << high) - (1 << low)
    return table & ~(mask | mask << shift) | (table & mask) << shift | (table >> shift) & mask


cdef void drop_unused_leaves(Cut& cut) noexcept:
    cdef int i, kept = 0
    for i in range(cut.size):
        if cofactor(cut.table, i, False) != cofactor(cut.table, i, True):
            cut.table = swapped(cut.table, kept, i)
            cut.leaves[kept] = cut.leaves[i]
            kept += 1
    cut.size = kept


cdef uint64_t cover(uint64_t lower, uint64_t upper, int leaves, int product, vector[int]& products) noexcept:
    """Minato and Morreale's cover of some function between the bounds. A product has two bits a leaf."""
    if lower == 0:
        return 0
    if upper == ONES:
        products.push_back(product)
        return ONES
    cdef int leaf = leaves - 1
    cdef uint64_t lower0 = cofactor(lower, leaf, False), lower1 = cofactor(lower, leaf, True)
    cdef uint64_t upper0 = cofactor(upper, leaf, False), upper1 = cofactor(upper, leaf, True)
    cdef uint64_t zero = cover(lower0 & ~upper1, upper0, leaf, product | 1 << 2 * leaf, products)
    cdef uint64_t one = cover(lower1 & ~upper0, upper1, leaf, product | 2 << 2 * leaf, products)
    cdef uint64_t both = cover(lower0 & ~zero | lower1 & ~one, upper0 & upper1, leaf, product, products)
    return zero & ~COLUMN[leaf] | one & COLUMN[leaf] | both


cdef bint join_leaves(const Cut& a, const Cut& b, Cut& joined) noexcept:
    cdef int i = 0, j = 0, leaf
    joined.size = 0
    while i < a.size or j < b.size:
        if joined.size == LEAVES:
            return False
        leaf = a.leaves[i] if j == b.size or i < a.size and a.leaves[i] < b.leaves[j] else b.leaves[j]
        i += i < a.size and a.leaves[i] == leaf
        j += j < b.size and b.leaves[j] == leaf
        joined.leaves[joined.size] = leaf
        joined.size += 1
    return True


cdef uint64_t table_over(const Cut& cut, const Cut& wider) noexcept:
    cdef uint64_t table = cut.table
    cdef int i, place = wider.size - 1
    for i in range(cut.size - 1, -1, -1):
        while wider.leaves[place] != cut.leaves[i]:
            place -= 1
        table = swapped(table, i, place)
    return table


@cython.final
cdef class Network:
    """Literals are as in a DAG. Node 0 is the constant; the latches follow, then the inputs, then gates.

    Run `map` to its end before anything else.
    """

    cdef readonly int latches, inputs, allowed, bad
    cdef vector[int] nexts  # by node; the constant's place has `bad`
    cdef vector[int] resets  # by node: 0, 1, or -1 for none
    cdef vector[int] left, right  # the inputs of each AND gate
    cdef vector[float] fanouts
    cdef vector[vector[Cut]] candidates
    cdef vector[Cut] cuts  # the chosen one of each gate
    cdef unordered_map[uint64_t, vector[int]] covers

    def __init__(self, system):
        """The system has no controls, and no reset but constants."""
        cdef Dag dag = system.dag
        cdef vector[int] nodes, roots = [dag.and_(system.constraints), dag.or_(system.bad)]
        cdef int node
        self.latches, self.inputs = len(system.latches), len(system.inputs)
        self.resets = [-1, *[-1 if latch.reset is None else latch.reset for latch in system.latches]]
        for latch in system.latches:
            roots.push_back(latch.next)
        dag.walk(roots, nodes)
        for node in [0, *system.state, *system.inputs]:
            dag.scratch[node >> 1] = self.gate(0, 0)
        for node in nodes:
            if dag.kinds[node] > VAR:
                dag.scratch[node] = self.decomposed(dag, node)
        for node in range(<int>roots.size()):
            roots[node] = dag.scratch[roots[node] >> 1] ^ (roots[node] & 1)
            self.fanouts[roots[node] >> 1] += 1
        self.allowed, self.bad = roots[0], roots[1]
        self.nexts.assign(roots.begin() + 1, roots.end())

    cdef int gate(self, int a, int b) except -1:
        self.left.push_back(a)
        self.right.push_back(b)
        self.fanouts.push_back(0)
        self.fanouts[a >> 1] += 1
        self.fanouts[b >> 1] += 1
        return 2 * (self.left.size() - 1)

    cdef int decomposed(self, Dag dag, int node) except -1:
        cdef vector[int] inputs
        cdef int64_t i
        cdef int then
        for i in range(dag.starts[node], dag.starts[node + 1]):
            inputs.push_back(dag.scratch[dag.edges[i] >> 1] ^ (dag.edges[i] & 1))
        if dag.kinds[node] == AND:
            for i in range(<int64_t>inputs.size() - 1):
                inputs.push_back(self.gate(inputs[2 * i], inputs[2 * i + 1]))
            return inputs.back()
        then = self.gate(inputs[0], inputs[1] ^ (dag.kinds[node] == XOR))
        return self.gate(then ^ 1, self.gate(inputs[0] ^ 1, inputs.back()) ^ 1) ^ 1

    cdef inline bint is_gate(self, int node) noexcept:
        return node > self.latches + self.inputs

    cdef vector[int]* products(self, uint64_t table) noexcept:
        cdef vector[int]* found = &self.covers[table]
        if found.empty():
            cover(table, table, LEAVES, 0, found[0])
        return found

    cdef int offer(self, vector[Cut]& best, Cut& cut) except -1:
        """Keeps the cuts of least flow, in order."""
        cdef int i, leaf
        cdef size_t place = 0
        cut.flow = VARIABLE_COST + self.products(cut.table).size() + self.products(~cut.table).size()
        for i in range(cut.size):
            leaf = cut.leaves[i]
            cut.flow += self.cuts[leaf].flow / max(self.fanouts[leaf], 1)
        while place < best.size() and best[place].flow <= cut.flow:
            if best[place].flow == cut.flow and best[place].table == cut.table:
                return 0
            place += 1
        best.insert(best.begin() + place, cut)
        if best.size() > CUTS:
            best.pop_back()
        return 0

    cdef int enumerate_cuts(self, int node) except -1:
        cdef vector[Cut]* best = &self.candidates[node]
        cdef int a = self.left[node], b = self.right[node]
        cdef Cut cut, first, second
        best.clear()
        if self.is_gate(node):
            for first in self.candidates[a >> 1]:
                for second in self.candidates[b >> 1]:
                    if join_leaves(first, second, cut):
                        cut.table = table_over(first, cut) ^ -<uint64_t>(a & 1)
                        cut.table &= table_over(second, cut) ^ -<uint64_t>(b & 1)
                        drop_unused_leaves(cut)
                        self.offer(best[0], cut)
            self.cuts[node] = best.front()
        cut.table, cut.flow, cut.size, cut.leaves[0] = COLUMN[0], 0, 1, node
        best.push_back(cut)
        return 0

    cdef int blend_fanouts(self) except -1:
        """Moves each node's fanout towards the number of chosen cuts that use it."""
        cdef vector[int] uses = vector[int](self.left.size())
        cdef int node, i
        uses[self.allowed >> 1] += 1
        for node in self.nexts:
            uses[node >> 1] += 1
        for node in range(<int>uses.size() - 1, 0, -1):
            for i in range(self.cuts[node].size if uses[node] else 0):
                uses[self.cuts[node].leaves[i]] += 1
            self.fanouts[node] = (self.fanouts[node] + 2 * uses[node]) / 3
        return 0

    def map(self):
        """Chooses the cuts by area flow, twice. Yields the steps spent."""
        cdef int node
        self.cuts.resize(self.left.size())
        self.candidates.resize(self.left.size())
        for _ in range(2):
            for node in range(<int>self.left.size()):
                self.enumerate_cuts(node)
                if node % 1000 == 999:
                    yield 2000
            self.blend_fanouts()
        self.candidates.clear()
