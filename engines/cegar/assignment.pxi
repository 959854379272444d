# The moves made so far, and the ways to take a scope's variables out of a reason.
#
# A variable's level is the depth of its scope. A quantifier node has the level of its variables, and any
# other gate the greatest among its inputs. So what lies below a scope's level is free in that scope.

cdef enum:
    LONGEST_LOOKAHEAD = 16  # levels; more would be quadratic on a deep nest


cdef class Assignment:
    cdef Dag dag
    cdef vector[int] levels  # for each node; -1 for the constant
    # For each variable, its value when its scope last moved; for a quantifier node, what that move assumed.
    cdef vector[unsigned char] values
    cdef vector[unordered_map[int, int]] relaxations  # for each level
    cdef unordered_map[int, int] matrices  # quantifier node -> its body without leading quantifiers
    cdef vector[int] images, nodes, pending, inputs
    cdef vector[int64_t] marks  # for each literal
    cdef int64_t mark
    cdef int64_t work  # in hundredths of a step

    def __init__(self, Dag dag, dict levels):
        self.dag = dag
        self.relaxations.resize(max(levels.values(), default=0) + 2)
        self.levels.assign(len(dag), -1)
        for variable, level in levels.items():
            self.levels[variable >> 1] = level
        self.catch_up(0)

    cdef int catch_up(self, size_t first) except -1:
        """Makes room for nodes from `first` on, and finds their levels."""
        cdef Dag dag = self.dag
        cdef size_t node, size = dag.kinds.size()
        cdef int64_t i
        cdef int body
        self.levels.resize(size, -1)
        self.values.resize(size)
        self.images.resize(size)
        self.marks.resize(2 * size)
        for node in range(first, size):
            if dag.kinds[node] == EXISTS:
                body = dag.edges[dag.starts[node]]
                self.levels[node] = self.levels[dag.edges[dag.starts[node] + 1] >> 1]
                if dag.kinds[body >> 1] == EXISTS:
                    body = self.matrices[body >> 1] ^ (body & 1)
                self.matrices[node] = body
                continue
            for i in range(dag.starts[node], dag.starts[node + 1]):
                self.levels[node] = max(self.levels[node], self.levels[dag.edges[i] >> 1])
        return 0

    cpdef int level(self, int literal) except -2:
        if self.levels.size() < self.dag.kinds.size():
            self.catch_up(self.levels.size())
        return self.levels[literal >> 1]

    def copies(self, list variables, int level):
        """A new variable of that level for each of these."""
        copies = {variable: self.dag.variable() for variable in variables}
        self.level(0)
        for variable in copies.values():
            self.levels[<int>variable >> 1] = level
        return copies

    def move(self, list variables):
        return {variable: self.values[<int>variable >> 1] for variable in variables}

    def spent(self):
        """The steps since the last call."""
        steps, self.work = self.work // 100, self.work % 100
        return steps

    cdef inline int value(self, int literal) noexcept:
        return self.values[literal >> 1] ^ (literal & 1)

    cdef int collect(self, int root, int level) except -1:
        """Into `nodes`, inputs first: what the root reaches through gates of at least that level."""
        cdef Dag dag = self.dag
        cdef int node
        cdef int64_t i
        self.level(root)
        self.mark += 1
        self.nodes.clear()
        self.pending.assign(1, root >> 1)
        while not self.pending.empty():
            node = self.pending.back()
            self.pending.pop_back()
            if node < 0:
                self.nodes.push_back(~node)
            elif self.marks[2 * node] != self.mark and self.levels[node] >= level:
                self.marks[2 * node] = self.mark
                if dag.kinds[node] != AND:
                    self.nodes.push_back(node)
                    continue
                self.pending.push_back(~node)
                for i in range(dag.starts[node], dag.starts[node + 1]):
                    self.pending.push_back(dag.edges[i] >> 1)
        self.work += 4 * self.nodes.size()
        return 0

    cpdef bint holds(self, int root) except -1:
        """Evaluates the root, and leaves the values of its gates in `values`."""
        cdef const int* edges = self.dag.edges.data()
        cdef const int64_t* starts = self.dag.starts.data()
        cdef int node, value
        cdef int64_t i
        self.collect(root, 0)
        for node in self.nodes:
            if self.dag.kinds[node] == AND:
                value = 1
                for i in range(starts[node], starts[node + 1]):
                    value &= self.value(edges[i])
                self.values[node] = value
        return self.value(root)

    def relied_on(self, int goal):
        """Quantifier literals that make the goal true with the moves so far, as the last move assumed."""
        cdef Dag dag = self.dag
        cdef vector[int] found
        cdef int literal, node, best, choice
        cdef int64_t i
        self.holds(goal)
        assert self.value(goal), "the move satisfies its abstraction"
        self.mark += 1
        self.pending.assign(1, goal)
        while not self.pending.empty():
            literal = self.pending.back()
            self.pending.pop_back()
            node = literal >> 1
            if not dag.has_quantifier[node] or self.marks[literal] == self.mark:
                continue
            self.marks[literal] = self.mark
            if dag.kinds[node] == EXISTS:
                found.push_back(literal)
                continue
            best = -1
            for i in range(dag.starts[node + 1] - 1, dag.starts[node] - 1, -1):
                choice = dag.edges[i] ^ (literal & 1)
                if not literal & 1:
                    self.pending.push_back(choice)
                elif self.value(choice):
                    best = choice
                    if not dag.has_quantifier[choice >> 1] or self.marks[choice] == self.mark:
                        break
            if best >= 0:
                self.pending.push_back(best)
        return found

    def replaced(self, int goal, dict images):
        """The goal with each of its nearest quantifier literals replaced by its image, or else by false."""
        cdef Dag dag = self.dag
        cdef unordered_map[int, int] known
        cdef int literal, edge, image
        cdef int64_t i
        if not dag.has_quantifier[goal >> 1]:
            return goal
        self.pending.assign(1, goal)
        while not self.pending.empty():
            literal = self.pending.back()
            self.pending.pop_back()
            if literal < 0:
                literal = ~literal
                self.inputs.clear()
                for i in range(dag.starts[literal >> 1], dag.starts[(literal >> 1) + 1]):
                    edge = dag.edges[i]
                    if dag.has_quantifier[edge >> 1]:
                        edge = known[edge ^ (literal & 1)] ^ (literal & 1)
                    self.inputs.push_back(edge)
                self.work += 10 * self.inputs.size()
                image = dag.make_and(self.inputs) ^ (literal & 1)
                known[literal] = image
            elif dag.kinds[literal >> 1] == EXISTS:
                image = images.get(literal, 0)
                known[literal] = image
            elif not known.count(literal):
                self.pending.push_back(~literal)
                for i in range(dag.starts[literal >> 1], dag.starts[(literal >> 1) + 1]):
                    if dag.has_quantifier[dag.edges[i] >> 1]:
                        self.pending.push_back(dag.edges[i] ^ (literal & 1))
        return known[goal]

    def substitute(self, int reason, int level, int64_t most):
        """The reason with the move of that level put in, or None past `most` gates; and the gates copied."""
        cdef Dag dag = self.dag
        cdef int node, edge
        cdef int64_t i
        self.collect(reason, level)
        if <int64_t>self.nodes.size() > most:
            return None, 0
        for node in self.nodes:
            if dag.kinds[node] == VAR:
                self.images[node] = self.values[node]
                continue
            self.inputs.clear()
            for i in range(dag.starts[node], dag.starts[node + 1]):
                edge = dag.edges[i]
                if self.levels[edge >> 1] >= level:
                    edge = self.images[edge >> 1] ^ (edge & 1)
                if edge == 0:
                    self.images[node] = 0
                    break
                if edge != 1:
                    self.inputs.push_back(edge)
            else:
                self.images[node] = dag.make_and(self.inputs)
        self.work += 6 * self.nodes.size()
        return self.images[reason >> 1] ^ (reason & 1), self.nodes.size()

    def justify(self, int reason, int level):
        """Gates of outer blocks that hold now and, with the move of that level, imply the reason."""
        cdef Dag dag = self.dag
        cdef vector[int] chosen, choices
        cdef int literal, node
        cdef size_t position = 0
        cdef int64_t i
        self.price(reason, level)
        self.mark += 1
        self.pending.assign(1, reason)
        while True:
            while not self.pending.empty():
                literal = self.pending.back()
                self.pending.pop_back()
                node = literal >> 1
                if self.marks[literal] == self.mark or self.images[node] == 0:
                    continue
                self.marks[literal] = self.mark
                if self.levels[node] < level:
                    chosen.push_back(literal)
                elif literal & 1:
                    choices.push_back(node)
                else:
                    for i in range(dag.starts[node], dag.starts[node + 1]):
                        self.pending.push_back(dag.edges[i])
            if position == choices.size():
                return dag.make_and(chosen)
            literal = self.choose(choices[position], level)
            if self.level(literal) < level:
                self.images[literal >> 1] = 1
            self.pending.push_back(literal)
            position += 1

    cdef int price(self, int reason, int level) except -1:
        """Evaluates the reason. `images` gets how many outer gates it may take to justify each node."""
        cdef Dag dag = self.dag
        cdef int node, edge, total, least
        cdef int64_t i
        self.collect(reason, 0)
        for node in self.nodes:
            if dag.kinds[node] == VAR:
                self.images[node] = self.levels[node] < level
                continue
            total, least = 0, 1 << 30
            for i in range(dag.starts[node], dag.starts[node + 1]):
                edge = dag.edges[i]
                total = min(total + self.images[edge >> 1], 1 << 28)
                if not self.value(edge):
                    least = min(least, self.images[edge >> 1])
            self.values[node] = least == 1 << 30
            self.images[node] = 1 if self.levels[node] < level else total if self.values[node] else least
        return 0

    cdef int choose(self, int node, int level) except -1:
        """A true input of an OR: one in use, or else the OR of all its outer inputs, or else the cheapest."""
        cdef Dag dag = self.dag
        cdef int literal, best = -1
        cdef int64_t i
        self.inputs.clear()
        for i in range(dag.starts[node], dag.starts[node + 1]):
            literal = dag.edges[i] ^ 1
            if self.marks[literal] == self.mark:
                return literal
            if self.levels[literal >> 1] < level:
                self.inputs.push_back(literal ^ 1)
            if self.value(literal) and (best < 0 or self.images[literal >> 1] < self.images[best >> 1]):
                best = literal
        return dag.make_and(self.inputs) ^ 1 if self.levels[best >> 1] < level else best

    cpdef int relaxed(self, int root, int level) except -1:
        """The root if all literals from that level on could be true at once: an outer gate it implies."""
        cdef Dag dag = self.dag
        cdef unordered_map[int, int]* known = &self.relaxations[level]
        cdef int literal, node, edge, image
        cdef int64_t i
        if self.level(root) < level:
            return root
        self.pending.assign(1, root)
        while not self.pending.empty():
            literal = self.pending.back()
            self.pending.pop_back()
            if literal >= 0:
                if known.count(literal):
                    continue
                node = literal >> 1
                self.pending.push_back(~literal)
                if dag.kinds[node] == EXISTS:
                    if self.looks_into(node, level):
                        self.pending.push_back(self.matrices[node] ^ (literal & 1))
                    continue
                for i in range(dag.starts[node], dag.starts[node + 1]):
                    if self.levels[dag.edges[i] >> 1] >= level:
                        self.pending.push_back(dag.edges[i] ^ (literal & 1))
                continue
            literal = ~literal
            node, image = literal >> 1, 1
            self.work += 20
            if dag.kinds[node] == AND:
                self.inputs.clear()
                for i in range(dag.starts[node], dag.starts[node + 1]):
                    edge = dag.edges[i]
                    if self.levels[edge >> 1] >= level:
                        edge = known[0][edge ^ (literal & 1)] ^ (literal & 1)
                    self.inputs.push_back(edge)
                image = dag.make_and(self.inputs) ^ (literal & 1)
            elif dag.kinds[node] == EXISTS:
                edge = self.matrices[node] ^ (literal & 1)
                if self.levels[edge >> 1] < level:
                    image = edge
                elif self.looks_into(node, level):
                    image = known[0][edge]
            known[0][literal] = image
        return known[0][root]

    cdef bint looks_into(self, int node, int level) noexcept:
        cdef int matrix = self.matrices[node] >> 1
        if self.levels[matrix] < level:
            return False
        return not self.dag.has_quantifier[matrix] or self.levels[node] < level + LONGEST_LOOKAHEAD
