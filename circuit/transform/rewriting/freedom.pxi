# Resubstitution with all the freedom that a relation leaves, guided by simulation (Lee, Riener, Mishchenko,
# Brayton and De Micheli 2022). A gate matters under a pattern if flipping it there breaks the relation. A new
# form that fits wherever it matters is put to a SAT solver, whose counterexample becomes a pattern.
#
# Gates are visited from the roots down, since most is saved there.

cdef enum:
    ROWS = 8  # words of patterns
    MOST_DIVISORS = 400
    MOST_TRIES = 12  # for one gate
    MOST_ADDED = 4  # gates in a new form
    CONFLICTS = 200  # for one SAT call
    CALLS_PER_SOLVER = 100

cdef enum:  # what a node is to the current gate
    FREE, SAVED, ABOVE, CHOSEN


@cython.final
cdef class Freedom(Pass):
    """The relation's inputs are the graph's, and then one for each root. It stays true wherever it is.

    A root may use only as many of the first inputs as `visible` says.
    """

    cdef Graph relation
    cdef vector[int] visible
    cdef vector[Gate] gates, relation_gates
    cdef vector[vector[uint64_t]] words, relation_words  # by row, and then by literal
    cdef vector[uint64_t] flipped
    cdef vector[int] uses, last_input, allowed, members
    cdef vector[unsigned char] roles
    cdef uint64_t holds[ROWS]
    cdef uint64_t random
    cdef Divisors divisors
    cdef Dag questions
    cdef CircuitSat solver
    cdef int current, examples, held

    def __init__(self, Graph graph, Graph relation, vector[int] visible):
        cdef int row, node
        cdef uint64_t word
        self.relation, self.visible, self.divisors = relation, visible, Divisors()
        self.random, self.current = 0x9E3779B97F4A7C15ULL, graph.nodes()
        self.words.resize(ROWS)
        self.relation_words.resize(ROWS)
        for row in range(ROWS):
            relation.list_gates(self.relation_words[row], self.relation_gates)
            self.words[row].resize(2 * graph.inputs + 2)
            for node in range(1, graph.inputs + 1):
                word = random_word(&self.random)
                if row % 4 > 1:  # mostly zeros or mostly ones, to wake wide gates
                    word &= random_word(&self.random) & random_word(&self.random)
                self.assign(row, 2 * node + row % 2, word)
            self.ticks += 15 * relation.nodes()
        self.load(graph)

    cdef inline void assign(self, int row, int literal, uint64_t word) noexcept:
        set_word(self.words[row].data(), literal, word)
        set_word(self.relation_words[row].data(), literal, word)

    cdef int load(self, Graph graph) except -1:
        cdef int row, node, side, below
        cdef size_t i
        self.graph, self.uses, self.held = graph, graph.uses(), NONE
        graph.list_gates(self.flipped, self.gates)
        for row in range(ROWS):
            self.words[row].resize(self.flipped.size())
            set_word(self.words[row].data(), 0, 0)
            self.simulate_row(row)
        self.last_input.resize(graph.nodes())
        self.allowed.assign(graph.nodes(), graph.inputs)
        for node in range(graph.nodes()):
            self.last_input[node] = node if node <= graph.inputs else max(
                self.last_input[graph.input_of(node, 0) >> 1], self.last_input[graph.input_of(node, 1) >> 1]
            )
        for i in range(graph.roots.size()):
            self.allowed[graph.roots[i] >> 1] = min(self.allowed[graph.roots[i] >> 1], self.visible[i])
        for node in range(graph.nodes() - 1, graph.inputs, -1):
            for side in range(2):
                below = graph.input_of(node, side) >> 1
                self.allowed[below] = min(self.allowed[below], self.allowed[node])
        self.ticks += 5000 + 80 * graph.nodes()
        return 0

    cdef uint64_t relation_under(self, int row, const uint64_t* words) noexcept:
        cdef uint64_t* own = self.relation_words[row].data()
        cdef size_t i
        for i in range(self.graph.roots.size()):
            set_word(own, 2 * (self.graph.inputs + 1 + i), words[self.graph.roots[i]])
        simulate(self.relation_gates, own, 0)
        self.ticks += 4 * (self.relation_gates.size() + self.graph.nodes() + self.graph.roots.size())
        return own[self.relation.roots[0]]

    cdef void simulate_row(self, int row) noexcept:
        simulate(self.gates, self.words[row].data(), 0)
        self.holds[row] = self.relation_under(row, self.words[row].data())

    cdef int find_target(self, int row, Target* target) except -1:
        cdef uint64_t word = self.words[row][2 * self.current], matters
        self.flipped = self.words[row]
        set_word(self.flipped.data(), 2 * self.current, ~word)
        simulate(self.gates, self.flipped.data(), self.current - self.graph.inputs)
        matters = self.holds[row] & ~self.relation_under(row, self.flipped.data())
        target.rows[0][row], target.rows[1][row] = matters & ~word, matters & word
        return 0

    cdef int exclude(self) except -1:
        """Marks the gates above the current one, and those that would go with it. Counts the latter."""
        cdef Graph graph = self.graph
        cdef vector[int] uses = self.uses
        cdef int node, side, saved = 0
        self.roles.assign(graph.nodes(), FREE)
        uses[self.current] = 0
        for node in range(self.current, graph.inputs, -1):
            if not uses[node]:
                self.roles[node], saved = SAVED, saved + 1
                for side in range(2):
                    uses[graph.input_of(node, side) >> 1] -= 1
        self.roles[self.current] = ABOVE
        for node in range(self.current + 1, graph.nodes()):
            for side in range(2):
                if self.roles[graph.input_of(node, side) >> 1] == ABOVE:
                    self.roles[node] = ABOVE
        self.ticks += 3 * graph.nodes()
        return saved

    cdef int add_divisor(self, int node) except -1:
        if self.roles[node] != FREE or self.last_input[node] > self.allowed[self.current]:
            return 0
        self.roles[node] = CHOSEN
        self.divisors.usable.push_back(self.divisors.add())
        self.members.push_back(node)
        return 0

    cdef int choose_divisors(self) except -1:
        """The gates below come first, by their distance. Then come the inputs, and the gates nearby."""
        cdef vector[int] below = vector[int](1, self.current)
        cdef size_t i = 0
        cdef int node, side
        self.divisors.start(ROWS)
        self.members.assign(1, 0)
        while i < below.size() and below.size() < MOST_DIVISORS // 2:
            node, i = below[i], i + 1
            if self.roles[node] != CHOSEN:
                self.add_divisor(node)
                for side in range(2 if node > self.graph.inputs else 0):
                    below.push_back(self.graph.input_of(node, side) >> 1)
        for node in range(1, min(self.graph.inputs, MOST_DIVISORS // 4) + 1):
            self.add_divisor(node)
        for side in range(1, self.graph.nodes()):
            if self.members.size() >= MOST_DIVISORS:
                break
            if self.current - side > 0:
                self.add_divisor(self.current - side)
            if self.current + side < self.graph.nodes():
                self.add_divisor(self.current + side)
        self.ticks += 30 * self.members.size()
        return 0

    cdef int fill_row(self, int row, Target* target) except -1:
        cdef size_t i
        for i in range(1, self.members.size()):
            self.divisors.set(2 * i, row, self.words[row][2 * self.members[i]])
        self.ticks += 2 * self.members.size()
        return self.find_target(row, target)

    cdef Graph changed(self, int output):
        """The graph with the divisors' gates in place of the current one."""
        cdef Graph graph = self.graph, new = Graph(graph.inputs)
        cdef vector[int] image = vector[int](graph.nodes()), made
        cdef int node, a, b, literal
        cdef Pair gate
        new.dag.reserve(graph.nodes(), 2 * graph.nodes())
        for node in range(graph.nodes()):
            if node <= graph.inputs:
                image[node] = 2 * node
            elif self.roles[node] != ABOVE:
                a, b = graph.input_of(node, 0), graph.input_of(node, 1)
                image[node] = new.dag.and2(image[a >> 1] ^ (a & 1), image[b >> 1] ^ (b & 1))
        for gate in self.divisors.gates:
            a, b = self.translated(gate.first, image, made), self.translated(gate.second, image, made)
            made.push_back(new.dag.and2(a, b))
        image[self.current] = self.translated(output, image, made)
        for node in range(self.current + 1, graph.nodes()):
            if self.roles[node] == ABOVE:
                a, b = graph.input_of(node, 0), graph.input_of(node, 1)
                image[node] = new.dag.and2(image[a >> 1] ^ (a & 1), image[b >> 1] ^ (b & 1))
        for literal in graph.roots:
            new.roots.push_back(image[literal >> 1] ^ (literal & 1))
        self.ticks += 5000 + 100 * graph.nodes()
        return new.trimmed()

    cdef inline int translated(self, int literal, vector[int]& image, vector[int]& made) noexcept:
        if literal >= PLANNED:
            return made[(literal - PLANNED) >> 1] ^ (literal & 1)
        return image[self.members[literal >> 1]] ^ (literal & 1)

    cdef int relation_with(self, Graph graph) except -1:
        """The relation with the graph's roots put in, among the questions."""
        inputs = {2 * node: 2 * node for node in range(1, graph.inputs + 1)}
        for number, root in enumerate(self.questions.adopt(graph.dag, graph.roots, inputs), graph.inputs + 1):
            inputs[2 * number] = root
        self.ticks += 50 * (graph.nodes() + self.relation.nodes()) + 100 * len(inputs)
        return self.questions.adopt(self.relation.dag, self.relation.roots, inputs)[0]

    cdef object breaks(self, Graph new):
        """Whether the relation fails somewhere that it held; None if that is hard to tell."""
        if self.solver is None or self.solver.sat.calls > CALLS_PER_SOLVER or self.is_crowded():
            self.questions = (<Graph>Graph(new.inputs)).dag
            self.solver, self.held = CircuitSat(self.questions, "minisat", False), NONE
        if self.held == NONE:
            self.held = self.relation_with(self.graph)
        cdef int64_t loaded = self.solver.sat.variable_count, conflicts = self.solver.sat.conflicts
        answer = self.solver.solve([self.held, self.relation_with(new) ^ 1], CONFLICTS)
        conflicts = self.solver.sat.conflicts - conflicts
        self.ticks += 2500 * (self.solver.sat.variable_count - loaded) + 5000 * conflicts + 30000
        self.ticks += (100 + 5 * conflicts) * self.solver.sat.variable_count
        return answer

    cdef bint is_crowded(self) noexcept:
        return self.solver.sat.variable_count > 1000 + 5 * (self.graph.nodes() + self.relation.nodes())

    cdef int add_example(self) except -1:
        """Replaces the oldest pattern by the solver's model, and some others by its neighbours."""
        cdef int node, row = self.examples % ROWS, bit = self.examples // ROWS % 16 * 4, other
        cdef uint64_t word
        self.examples += 1
        for node in range(1, self.graph.inputs + 1):
            word = self.words[row][2 * node] & ~(15ULL << bit)
            self.assign(row, 2 * node, word | (15ULL * self.solver.value(2 * node)) << bit)
        for other in range(bit + 1, bit + 4):
            node = 1 + random_word(&self.random) % self.graph.inputs
            self.assign(row, 2 * node, self.words[row][2 * node] ^ 1ULL << other)
        self.simulate_row(row)
        return row

    cdef int advance(self) except -1:
        cdef Target target
        cdef Graph new
        cdef int row, saved, output
        self.current = min(self.current, self.graph.nodes()) - 1
        if self.current <= self.graph.inputs:
            return False
        saved = self.exclude()
        self.choose_divisors()
        for row in range(ROWS):
            self.fill_row(row, &target)
        for _ in range(MOST_TRIES):
            output = self.divisors.express(target, min(saved - 1, <int>MOST_ADDED))
            self.ticks, self.divisors.ticks = self.ticks + 4 * self.divisors.ticks, 0
            if output == NONE:
                break
            new = self.changed(output)
            answer = self.breaks(new)
            if answer is False:
                self.current -= saved - 1
                self.load(new)
            if not answer:
                break
            self.fill_row(self.add_example(), &target)
        return True

    def result(self):
        return self.graph
