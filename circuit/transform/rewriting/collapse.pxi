# Forgets the circuit's structure: builds the BDDs of its roots, sifts, and makes each node an ITE.
#
# That undoes what no window can see, such as a long list of cases for a simple function.

cdef enum:
    FUEL = 5000  # recursive calls between pauses
    FIRST_SIFTING = 2000  # nodes
    NODES_PER_GATE = 8  # it gives up if sifting leaves more
    TICKS_PER_CALL = 40
    TICKS_PER_SIFTED = 12


@cython.final
cdef class Collapse(Pass):
    cdef Bdd bdd
    cdef vector[int] edges, uses, order  # the order has the input on each level
    cdef object sifter
    cdef list unsifted
    cdef int64_t sift_at, fuel, before
    cdef bint finished

    def __init__(self, Graph graph):
        cdef vector[int] nodes
        cdef int node
        self.graph, self.uses, self.sift_at, self.fuel = graph, graph.uses(), FIRST_SIFTING, FUEL
        self.bdd, self.ticks = Bdd(graph.inputs), 20000 + 20 * graph.nodes()
        self.edges.resize(graph.inputs + 1)
        graph.dag.walk(graph.roots, nodes)
        for node in nodes:
            if 0 < node <= graph.inputs:
                self.edges[node] = self.bdd.node(self.order.size(), 0, 1)
                self.order.push_back(node)

    cdef inline int edge(self, int literal) noexcept:
        return self.edges[literal >> 1] ^ (literal & 1)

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
