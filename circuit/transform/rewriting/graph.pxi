# What passes hand to each other: an AND-inverter graph in a DAG of its own.


@cython.final
cdef class Graph:
    """Node 0 is the constant, then come the inputs, then the gates. The roots reach all gates."""

    cdef Dag dag
    cdef vector[int] roots
    cdef readonly int inputs

    def __init__(self, int inputs):
        self.dag, self.inputs = Dag(), inputs
        for _ in range(inputs):
            self.dag.append(VAR, NULL, 0)

    @property
    def size(self):
        return self.nodes() - 1 - self.inputs

    @property
    def outputs(self):
        return self.roots.size()

    def parts(self):
        return self.dag, self.roots

    def with_roots(self, roots):
        """For literals that others have added to its DAG."""
        return lowered(self.dag, roots, range(2, 2 * self.inputs + 2, 2))

    cdef inline int nodes(self) noexcept:
        return self.dag.kinds.size()

    cdef inline int input_of(self, int node, int side) noexcept:
        return self.dag.edges[2 * (node - 1 - self.inputs) + side]

    cdef vector[int] uses(self):
        """For each node. A root counts twice."""
        cdef vector[int] counts = vector[int](self.nodes())
        cdef int literal
        for literal in self.dag.edges:
            counts[literal >> 1] += 1
        for literal in self.roots:
            counts[literal >> 1] += 2
        return counts

    cdef int list_gates(self, vector[uint64_t]& words, vector[Gate]& gates) except -1:
        """For simulation. A literal is its own signal, and the gates are in the order of the nodes."""
        cdef int node
        words.resize(2 * self.nodes())
        set_word(words.data(), 0, 0)
        gates.clear()
        for node in range(self.inputs + 1, self.nodes()):
            gates.push_back(Gate(self.input_of(node, 0), self.input_of(node, 1), 2 * node))
        return 0

    cdef Graph trimmed(self):
        cdef vector[int] nodes
        cdef int node, gates = 0
        self.dag.walk(self.roots, nodes)
        for node in nodes:
            gates += node > self.inputs
        return self if gates == self.size else self.with_roots(self.roots)

    cdef int gather(self, int node, const vector[unsigned char]& inner, vector[int]& operands) except -1:
        """The operands of the wide AND that the gate forms with the `inner` gates below it."""
        cdef size_t i = 0
        operands.assign(1, self.input_of(node, 0))
        operands.push_back(self.input_of(node, 1))
        while i < operands.size():
            node = operands[i] >> 1
            if inner[node]:
                operands[i] = self.input_of(node, 0)
                operands.push_back(self.input_of(node, 1))
            else:
                i += 1
        return 0

    cdef vector[unsigned char] inner_gates(self):
        """Marks those whose only use is as a plain input of a gate."""
        cdef vector[int] counts = self.uses()
        cdef vector[unsigned char] inner = vector[uchar](self.nodes())
        cdef int literal
        for literal in self.dag.edges:
            inner[literal >> 1] = not literal & 1 and counts[literal >> 1] == 1 and literal >> 1 > self.inputs
        return inner

    def raised(self, Dag target, variables):
        """The roots in another DAG, with wide ANDs, XORs and ITEs where that takes no more gates."""
        cdef vector[int] image = [0, *variables], counts = self.uses(), operands
        cdef vector[unsigned char] inner = self.inner_gates(), is_choice = vector[uchar](self.nodes())
        cdef vector[unsigned char] is_half = is_choice
        cdef int node, literal, a, b, side
        cdef size_t i
        for node in range(self.nodes() - 1, self.inputs, -1):
            if not is_half[node] and self.choice(node, counts) != NONE:
                a, b = self.input_of(node, 0) >> 1, self.input_of(node, 1) >> 1
                is_choice[node], inner[node], is_half[a], is_half[b] = True, False, True, True
                for side in range(2):
                    inner[self.input_of(a, side) >> 1] = inner[self.input_of(b, side) >> 1] = False
        image.resize(self.nodes())
        for node in range(self.inputs + 1, self.nodes()):
            if inner[node] or is_half[node]:
                continue
            if is_choice[node]:
                side = self.choice(node, counts)
                a, b = self.input_of(node, 0) >> 1, self.input_of(node, 1) >> 1
                operands.assign(1, self.input_of(a, side & 1))
                operands.push_back(self.input_of(a, ~side & 1) ^ 1)
                operands.push_back(self.input_of(b, ~side >> 1 & 1) ^ 1)
            else:
                self.gather(node, inner, operands)
            for i in range(operands.size()):
                operands[i] = image[operands[i] >> 1] ^ (operands[i] & 1)
            if is_choice[node]:
                image[node] = target.ite(operands[0], operands[1], operands[2])
            else:
                image[node] = target.make_and(operands)
        return [image[literal >> 1] ^ (literal & 1) for literal in self.roots]

    cdef int choice(self, int node, const vector[int]& counts) noexcept:
        """If it is an ITE with two gates of its own: a bit for each, the side of the condition there."""
        cdef int sides, a = self.input_of(node, 0), b = self.input_of(node, 1)
        if a & b & 1 and a >> 1 > self.inputs and counts[a >> 1] == 1 == counts[b >> 1]:
            for sides in range(4):
                if self.input_of(a >> 1, sides & 1) == self.input_of(b >> 1, sides >> 1) ^ 1:
                    return sides
        return NONE


def lowered(Dag dag, vector[int] roots, variables):
    """The graph of quantifier-free roots. Its inputs are the variables, which include all that they use."""
    cdef Graph graph = Graph(len(variables))
    cdef vector[int] nodes, operands
    cdef int node, literal, number, then
    cdef int64_t i
    dag.walk(roots, nodes)
    for node in nodes:
        dag.scratch[node] = NONE if node else 0
    for number, literal in enumerate(variables, 1):
        dag.scratch[literal >> 1] = 2 * number
    graph.dag.reserve(nodes.size(), 2 * nodes.size())
    for node in nodes:
        if dag.has_quantifier[node] or dag.kinds[node] == VAR and dag.scratch[node] == NONE:
            raise ValueError("a circuit has no quantifier, and no variable but its inputs")
        if dag.kinds[node] <= VAR:
            continue
        operands.clear()
        for i in range(dag.starts[node], dag.starts[node + 1]):
            operands.push_back(dag.scratch[dag.edges[i] >> 1] ^ (dag.edges[i] & 1))
        if dag.kinds[node] == AND:
            literal = 1
            for number in operands:
                literal = graph.dag.and2(literal, number)
        else:
            then = graph.dag.and2(operands[0], operands[1] ^ (dag.kinds[node] == XOR))
            literal = graph.dag.or2(then, graph.dag.and2(operands[0] ^ 1, operands.back()))
        dag.scratch[node] = literal
    for literal in roots:
        graph.roots.push_back(dag.scratch[literal >> 1] ^ (literal & 1))
    return graph.trimmed()


cdef class Pass:
    cdef Graph graph
    cdef int64_t ticks

    @property
    def steps(self):
        return self.ticks // TICKS_PER_STEP

    cdef int advance(self) except -1:
        """Does a little, and tells whether there is more to do."""
        return False

    def run(self, int64_t steps):
        """Works for about that many steps, and tells whether there is more to do."""
        cdef int64_t limit = self.ticks + steps * TICKS_PER_STEP
        while self.advance():
            if self.ticks >= limit:
                return True
        return False
