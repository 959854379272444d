# Forgets the circuit's structure: builds the BDDs of its roots, sifts, and makes each node an ITE.
#
# That undoes what no window can see, such as a long list of cases for a simple function. With few inputs the
# BDDs are read off truth tables, since those of the gates on the way may be far larger than the roots'.

cdef enum:
    FEW_INPUTS = 16
    FUEL = 5000  # recursive calls between pauses
    FIRST_SIFTING = 2000  # nodes
    NODES_PER_GATE = 8  # it gives up if sifting leaves more
    TICKS_PER_CALL = 40
    TICKS_PER_SIFTED = 12


@cython.final
cdef class Collapse(Pass):
    cdef Bdd bdd
    cdef vector[int] edges, uses, order  # the order has the input on each level
    cdef vector[Gate] gates
    cdef vector[uint64_t] words
    cdef vector[int] halves  # for each level and root, the low edge that waits for its high one
    cdef int word  # of the truth tables, the next to compute
    cdef object sifter
    cdef list unsifted
    cdef int64_t sift_at, fuel, before
    cdef bint finished

    def __init__(self, Graph graph, vector[int] order=[]):
        """It starts with that order of all inputs, by their nodes, or else with the order of a walk."""
        cdef int node
        self.graph, self.uses, self.sift_at, self.fuel = graph, graph.uses(), FIRST_SIFTING, FUEL
        self.bdd, self.ticks = Bdd(graph.inputs), 20000 + 20 * graph.nodes()
        self.edges.resize(graph.inputs + 1)
        if order.empty():
            graph.dag.walk(graph.roots, order)
        for node in order:
            if 0 < node <= graph.inputs and self.uses[node]:
                self.edges[node] = self.bdd.node(self.order.size(), 0, 1)
                self.order.push_back(node)
        if self.order.size() <= FEW_INPUTS:
            graph.list_gates(self.words, self.gates)
            self.halves.resize(FEW_INPUTS * graph.roots.size())

    cdef inline int edge(self, int literal) noexcept:
        return self.edges[literal >> 1] ^ (literal & 1)

    cdef int edge_of(self, uint64_t table, int variables) except -1:
        """For a truth table over that many of the lowest levels."""
        if not variables:
            return table & 1
        cdef int shift = 1 << (variables - 1)
        cdef uint64_t mask = ~0ULL >> (64 - shift), low = table & mask, high = table >> shift & mask
        if low == high:
            return self.edge_of(low, variables - 1)
        self.ticks += 15
        return self.bdd.node(
            self.order.size() - variables, self.edge_of(low, variables - 1), self.edge_of(high, variables - 1)
        )

    cdef int tabulate(self) except -1:
        """Simulates one more word, and joins the roots' edges for it to those of the words before."""
        cdef int levels = self.order.size(), upper = max(levels - 6, 0), level, edge, root
        cdef size_t i, count = self.graph.roots.size()
        cdef bint is_last = self.word + 1 == 1 << upper
        for level in range(levels):
            set_word(self.words.data(), 2 * self.order[level], column(levels - 1 - level, self.word))
        simulate(self.gates, self.words.data(), 0)
        self.ticks += 3 * self.gates.size() // 2 + 20 * count
        if is_last:
            self.edges.resize(self.graph.nodes())
            self.uses.assign(self.graph.nodes(), 0)
        for i in range(count):
            root, level = self.graph.roots[i], upper - 1
            edge = self.edge_of(self.words[root], levels - upper)
            while level >= 0 and self.word >> (upper - 1 - level) & 1:
                edge = self.bdd.node(level, self.halves[level * count + i], edge)
                level -= 1
            if is_last:
                self.edges[root >> 1], self.uses[root >> 1] = edge ^ (root & 1), 1
            else:
                self.halves[level * count + i] = edge
        self.word += 1
        return True

    cdef list collect(self):
        cdef size_t node
        roots = [self.edges[node] for node in range(self.edges.size()) if self.uses[node]]
        self.bdd.keep(roots)
        self.ticks += 5 * self.edges.size() + 8 * self.bdd.nodes.size()
        return roots

    cdef int start_sifting(self, list roots) except -1:
        self.sifter, self.before = Sifter(self.bdd, roots, [-1] * self.order.size()), self.bdd.live
        self.unsifted = self.sifter.largest_first()[::-1]
        return True

    cdef int sift(self) except -1:
        if self.unsifted:
            self.ticks += TICKS_PER_SIFTED * self.sifter.sift(self.unsifted.pop())
            return True
        self.order = [self.order[level] for level in self.sifter.finish()]
        self.sifter, self.sift_at = None, max(self.sift_at, 4 * self.bdd.live)
        self.finished = <int>self.edges.size() == self.graph.nodes()
        if self.finished and 10 * self.bdd.live < 9 * self.before:
            return self.start_sifting(self.collect())
        return not self.finished and self.bdd.live < FIRST_SIFTING + NODES_PER_GATE * self.graph.size

    cdef int advance(self) except -1:
        cdef int a, b, edge, node = self.edges.size()
        if self.sifter is not None:
            return self.sift()
        if node == self.graph.nodes():
            return self.start_sifting(self.collect())
        if self.order.size() <= FEW_INPUTS:
            return self.tabulate()
        if self.bdd.live > self.sift_at:
            roots = self.collect()
            if 2 * self.bdd.live > self.sift_at:
                return self.start_sifting(roots)
        a, b = self.graph.input_of(node, 0), self.graph.input_of(node, 1)
        self.bdd.fuel = self.fuel
        edge = self.bdd.conjoin(self.edge(a), self.edge(b), False)
        self.ticks += TICKS_PER_CALL * (1 + self.fuel - self.bdd.fuel)
        if edge < 0:
            self.fuel *= 2  # a collection may come first, and then all is to do again
            return True
        self.edges.push_back(edge)
        self.uses[a >> 1] -= 1
        self.uses[b >> 1] -= 1
        self.fuel = FUEL
        return True

    def result(self):
        """The graph as it was, if the BDDs are not finished."""
        cdef Graph new = Graph(self.graph.inputs)
        cdef vector[int] image = vector[int](self.bdd.nodes.size(), NONE), pending
        cdef Node node
        cdef int root, low, high
        if not self.finished:
            return self.graph
        image[0] = 0
        for root in self.graph.roots:
            root = self.edge(root)
            pending.assign(image[root >> 1] == NONE, root >> 1)
            while not pending.empty():
                node = self.bdd.nodes[pending.back()]
                if image[node.low >> 1] == NONE:
                    pending.push_back(node.low >> 1)
                elif image[node.high >> 1] == NONE:
                    pending.push_back(node.high >> 1)
                else:
                    low, high = image[node.low >> 1], image[node.high >> 1] ^ (node.high & 1)
                    image[pending.back()] = new.dag.ite(2 * self.order[node.level], high, low)
                    pending.pop_back()
            new.roots.push_back(image[root >> 1] ^ (root & 1))
        self.ticks += 100 * new.nodes()
        return new.with_roots(new.roots)
