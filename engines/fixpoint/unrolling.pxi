# Copies of a network in a SAT solver, one for each step. Constants and repeated leaves are folded into a
# cut's truth table before its clauses are written, and equal cuts share a variable.

cdef enum:
    TRUE = 1  # the SAT solver's first variable
    PROPAGATIONS_PER_STEP = 12


@cython.final
cdef class Unrolling:
    """With `from_start`, step 0 is an initial state. Otherwise it is any state."""

    cdef Network network
    cdef readonly Sat sat
    cdef bint from_start
    cdef vector[vector[int]] numbers  # by step and node: the SAT solver's literal, or 0
    cdef unordered_map[string, int] shared
    cdef vector[int] pending
    cdef public int64_t steps  # spent on loading, and not yet reported
    cdef int64_t propagations

    def __init__(self, Network network, bint from_start, str backend="minisat"):
        self.network, self.from_start = network, from_start
        self.sat = AlternatingSat() if backend == "auto" else Sat(backend)
        self.sat.add([self.sat.fresh()])

    cdef inline int known(self, int literal, int step) noexcept:
        cdef int number = self.numbers[step][literal >> 1]
        return -number if literal & 1 else number

    cdef bint is_missing(self, int node, int step) except -1:
        """If so, it is loaded next."""
        if self.numbers[step][node]:
            return False
        self.pending.push_back(node)
        self.pending.push_back(step)
        return True

    cpdef int load(self, int literal, int step) except 0:
        """The SAT solver's literal for one of the network."""
        cdef int node, at, number
        while <int>self.numbers.size() <= step:
            self.numbers.push_back(vector[int](self.network.left.size()))
            self.numbers.back()[0] = -TRUE
            self.steps += 1 + self.network.left.size() // 50
        self.is_missing(literal >> 1, step)
        while not self.pending.empty():
            node, at = self.pending[self.pending.size() - 2], self.pending.back()
            number = self.numbers[at][node] or self.define(node, at)
            if number:
                self.numbers[at][node] = number
                self.pending.resize(self.pending.size() - 2)
        return self.known(literal, step)

    cdef int define(self, int node, int step) except? 0:
        """The node's literal, or 0 if others have to be loaded first."""
        cdef Network network = self.network
        cdef int i, missing = 0
        if network.is_gate(node):
            for i in range(network.cuts[node].size):
                missing += self.is_missing(network.cuts[node].leaves[i], step)
            return 0 if missing else self.encode(network.cuts[node], step)
        if node <= network.latches and step:
            self.is_missing(network.nexts[node] >> 1, step - 1)
            return self.known(network.nexts[node], step - 1)
        if node <= network.latches and self.from_start and network.resets[node] >= 0:
            return TRUE if network.resets[node] else -TRUE
        return self.sat.fresh()

    cdef int encode(self, Cut cut, int step) except 0:
        cdef int i, j, number, sign
        cdef uint64_t zero, one
        for i in range(cut.size):
            number = self.numbers[step][cut.leaves[i]]
            zero, one = cofactor(cut.table, i, number < 0), cofactor(cut.table, i, number > 0)
            cut.leaves[i], j = abs(number), 0
            while cut.leaves[j] != cut.leaves[i]:
                j += 1
            cut.table = one if cut.leaves[i] == TRUE else zero & ~COLUMN[j] | one & COLUMN[j]
        drop_unused_leaves(cut)
        sign = -1 if cut.table & 1 else 1
        if cut.size < 2:
            return sign * (cut.leaves[0] if cut.size else -TRUE)
        if sign < 0:
            cut.table = ~cut.table
        if self.numbers.size() == 1:
            return sign * self.write(cut)
        cdef string key = string(<char*>&cut.table, 8)
        key.append(<char*>cut.leaves, 4 * cut.size)
        if not self.shared.count(key):
            number = self.write(cut)
            self.shared[key] = number
        return sign * self.shared[key]

    cdef int write(self, const Cut& cut) except 0:
        """A new variable that equals the cut, whose leaves are variables of the SAT solver."""
        cdef int number = self.sat.fresh(), value, product, i
        cdef list clause
        for value in range(2):
            for product in self.network.products(cut.table if value else ~cut.table)[0]:
                clause = [number if value else -number]
                for i in range(cut.size):
                    if product >> 2 * i & 3:
                        clause.append(cut.leaves[i] if product >> 2 * i & 1 else -cut.leaves[i])
                self.sat.add(clause)
                self.steps += 1
        return number

    cdef int value(self, int node, int step) except -2:
        """In the last model: 0, 1, or -1 if the node was never loaded."""
        cdef int number = self.numbers[step][node]
        return self.sat.value(number) if number else -1

    def start(self):
        """The latches at step 0 of the last model."""
        cdef int node
        return [
            (self.value(node, 0) if self.numbers[0][node] else self.network.resets[node]) == 1
            for node in range(1, self.network.latches + 1)
        ]

    def inputs(self, int step):
        cdef int node, first = self.network.latches + 1
        return [self.value(node, step) == 1 for node in range(first, first + self.network.inputs)]

    cdef int64_t spent(self) except -1:
        """The steps since the last call, if the SAT solver was called by `solve`."""
        cdef int64_t propagations = self.sat.propagations
        cdef int64_t steps = self.steps + (propagations - self.propagations) // PROPAGATIONS_PER_STEP
        self.steps, self.propagations = 0, propagations
        return steps
