# The normal form as a coloured graph. Its variables have other literals than the formula's; only the
# formula's are passed in and out.
#
# Colour refinement proves most formulas free of symmetry, so that BLISS is not even loaded. In the others it
# shows which vertices stay in place, and those are left out.


cdef int find(vector[int]& leaders, int member) noexcept:
    while leaders[member] != member:
        leaders[member] = leaders[leaders[member]]
        member = leaders[member]
    return member


@cython.final
cdef class Graph:
    cdef Dag dag
    cdef int root
    cdef dict ours, tables
    cdef vector[int] nodes  # those that the root reaches, inputs first
    cdef vector[int] theirs  # by node: the formula's variable, or 0
    cdef vector[int] level, image  # by node; `image` is the identity outside `is_symmetry`
    cdef vector[uint64_t] colour  # by literal
    cdef vector[vector[int]] users  # by literal
    cdef vector[vector[int]] moved  # by node, within `is_symmetry`: its inputs that move
    cdef readonly int64_t size, work, counters

    def __init__(self, formula):
        cdef Normaliser normaliser = Normaliser()
        cdef int node, level, variable, uses
        cdef int64_t i
        self.root = normaliser.run(formula.dag, formula.root)
        self.dag, self.tables, self.ours = normaliser.dag, normaliser.tables, {}
        self.work = normaliser.work + normaliser.table_work // 8
        self.dag.walk([self.root], self.nodes)
        sort(self.nodes.begin(), self.nodes.end())
        cdef size_t count = self.dag.kinds.size()
        self.theirs.resize(count)
        self.level.assign(count, -1)
        self.colour.resize(2 * count)
        self.users.resize(2 * count)
        self.moved.resize(count)
        for node in range(<int>count):
            self.image.push_back(2 * node)
        for node in self.nodes:
            self.counters += self.dag.kinds[node] == COUNT
            self.size += self.dag.starts[node + 1] - self.dag.starts[node]
            for i in range(self.dag.starts[node], self.dag.starts[node + 1]):
                self.users[self.dag.edges[i]].push_back(node)
            self.colour[2 * node] = mixed(self.dag.kinds[node] if self.dag.kinds[node] > VAR else ~node)
            self.colour[2 * node + 1] = mixed(self.colour[2 * node])
        for level, block in enumerate(formula.prefix):
            for variable in block.variables:
                node = normaliser.image[variable >> 1] >> 1
                uses = self.users[2 * node].size() + self.users[2 * node + 1].size()
                if node and (uses or node == self.root >> 1):
                    self.ours[variable], self.theirs[node], self.level[node] = 2 * node, variable, level
                    self.colour[2 * node] = self.colour[2 * node + 1] = mixed(100 + level)

    def fix(self, int level):
        """From now on, only symmetries that move no variable of this block."""
        cdef int node, literal
        for node in self.nodes:
            if self.level[node] == level:
                for literal in range(2 * node, 2 * node + 2):
                    self.colour[literal] = mixed(self.colour[literal] + literal)

    def refine(self):
        """One pass up and one down. Returns how many colours the variables' literals then have."""
        cdef vector[uint64_t] colours
        cdef uint64_t total, positive, negative
        cdef int node, at, user, distinct = 0
        cdef int64_t i
        for node in self.nodes:
            total = 0
            for i in range(self.dag.starts[node], self.dag.starts[node + 1]):
                total += self.colour[self.dag.edges[i]]
            self.colour[2 * node] = mixed(mixed(self.colour[2 * node]) + total)
            self.colour[2 * node + 1] = mixed(mixed(self.colour[2 * node + 1]) + total)
        for at in range(<int>self.nodes.size() - 1, -1, -1):
            node = self.nodes[at]
            positive, negative = mixed(self.colour[2 * node]), mixed(self.colour[2 * node + 1])
            for user in self.users[2 * node]:
                positive += self.colour[2 * user]
            for user in self.users[2 * node + 1]:
                negative += self.colour[2 * user]
            self.colour[2 * node] = mixed(positive + mixed(negative))
            self.colour[2 * node + 1] = mixed(negative + mixed(positive))
            if self.theirs[node]:
                colours.push_back(self.colour[2 * node])
                colours.push_back(self.colour[2 * node + 1])
        sort(colours.begin(), colours.end())
        for at in range(<int>colours.size()):
            distinct += at == 0 or colours[at] != colours[at - 1]
        return distinct

    @property
    def literal_count(self):
        return 2 * len(self.ours)

    cdef int classify(self, vector[int]& classes) except -1:
        """For each literal that shares its colour, the first of that colour; for the others -1."""
        cdef vector[pair[uint64_t, int]] by_colour
        cdef int node, literal, at
        for node in self.nodes:
            for literal in range(2 * node, 2 * node + 1 + (self.theirs[node] != 0)):
                by_colour.push_back(pair[uint64_t, int](self.colour[literal], literal))
        sort(by_colour.begin(), by_colour.end())
        classes.assign(self.colour.size(), -1)
        for at in range(1, <int>by_colour.size()):
            if by_colour[at].first == by_colour[at - 1].first:
                literal = by_colour[at - 1].second
                if classes[literal] < 0:
                    classes[literal] = literal
                classes[by_colour[at].second] = classes[literal]
        for node in self.nodes:  # a gate that is used in one sign needs only one vertex
            if not self.theirs[node] and classes[2 * node] >= 0:
                if not self.users[2 * node].empty() and not self.users[2 * node + 1].empty():
                    classes[2 * node + 1] = classes[2 * node] + 1
        return 0

    cdef int connect(self, vector[int]& classes, vector[pair[int, int]]& edges) except -1:
        cdef int node, edge
        cdef int64_t i
        for node in self.nodes:
            if classes[2 * node] < 0:
                continue
            if classes[2 * node + 1] >= 0:
                edges.push_back(pair[int, int](2 * node, 2 * node + 1))
            for i in range(self.dag.starts[node], self.dag.starts[node + 1]):
                edge = self.dag.edges[i] if classes[self.dag.edges[i]] >= 0 else self.dag.edges[i] & ~1
                if classes[edge] >= 0 and edges.back() != pair[int, int](2 * node, edge):
                    edges.push_back(pair[int, int](2 * node, edge))
        return 0

    def factors(self, int64_t largest):
        """The first block with variables that may move, or -1; and the graphs that hold those variables.

        A graph is the colour of each vertex, the edges, and the literals that its first vertices stand for.
        No symmetry of one graph moves another. Those with more than `largest` edges are left out.
        """
        cdef vector[int] classes, leaders, vertex
        cdef vector[pair[int, int]] edges = vector[pair[int, int]](1)  # so that there always is a last one
        cdef vector[int64_t] sizes = vector[int64_t](self.colour.size())
        cdef pair[int, int] edge
        cdef int node, literal, leader, level = -1
        self.classify(classes)
        self.refine()  # now the colours tell how a vertex is joined to those that are left out
        self.connect(classes, edges)
        edges.erase(edges.begin())
        for literal in range(<int>classes.size()):
            leaders.push_back(literal)
            if classes[literal] >= 0 and self.theirs[literal >> 1]:
                if not 0 <= level <= self.level[literal >> 1]:
                    level = self.level[literal >> 1]
        for edge in edges:
            leaders[find(leaders, classes[edge.first])] = find(leaders, classes[edge.second])
        for edge in edges:
            sizes[find(leaders, classes[edge.first])] += 1
        graphs, palette = {}, {}
        for node in self.nodes:
            if self.level[node] == level and self.theirs[node] and classes[2 * node] >= 0:
                leader = find(leaders, classes[2 * node])
                if sizes[leader] <= largest and leader not in graphs:
                    graphs[leader] = ([], [], [])
        vertex.assign(classes.size(), -1)
        for literal in range(<int>classes.size() if graphs else 0):  # variables have the first literals
            graph = graphs.get(find(leaders, classes[literal])) if classes[literal] >= 0 else None
            if graph is not None:
                vertex[literal] = len(graph[0])
                graph[0].append(palette.setdefault(self.colour[literal], len(palette)))
                if self.theirs[literal >> 1]:
                    graph[2].append(self.theirs[literal >> 1] ^ (literal & 1))
        for edge in edges:
            if vertex[edge.first] >= 0:
                graph = graphs[find(leaders, classes[edge.first])]
                graph[1].append((vertex[edge.first], vertex[edge.second]))
        return level, list(graphs.values())

    def is_symmetry(self, dict images):
        """Whether these images of variables are a permutation within blocks that leaves the circuit as it is.

        Only gates above a moved variable are rebuilt. No colour plays a part in this.
        """
        cdef priority_queue[int] pending  # of complemented nodes, so that inputs come first
        cdef vector[int] touched
        cdef int node, variable, literal, user
        if {literal & ~1 for literal in images.values()} != images.keys() or images.keys() - self.ours.keys():
            return False
        for variable, literal in images.items():
            if self.level[self.ours[variable] >> 1] != self.level[self.ours[literal & ~1] >> 1]:
                return False
        for variable, literal in images.items():
            node = self.ours[variable] >> 1
            self.image[node] = self.ours[literal & ~1] ^ (literal & 1)
            pending.push(~node)
        while not pending.empty():
            node = ~pending.top()
            pending.pop()
            touched.push_back(node)
            if self.dag.kinds[node] != VAR:
                self.image[node] = self.rebuilt(node)
            for literal in range(2 * node, 2 * node + 2 * (self.image[node] != 2 * node)):
                self.work += self.users[literal].size()
                for user in self.users[literal]:
                    assert user > node
                    if self.moved[user].empty():
                        pending.push(~user)
                    self.moved[user].push_back(literal)
        same = self.image[self.root >> 1] == self.root & ~1
        for node in touched:
            self.image[node] = 2 * node
            self.moved[node].clear()
        return same

    cdef int rebuilt(self, int node) except -1:
        cdef vector[int] inputs
        cdef int literal, kind = self.dag.kinds[node]
        cdef int64_t i, start = self.dag.starts[node], end = self.dag.starts[node + 1]
        for literal in self.moved[node]:
            inputs.push_back(self.image[literal >> 1] ^ (literal & 1))
        sort(inputs.begin(), inputs.end())
        if inputs == self.moved[node]:  # they only change places, as at a wide root
            return 2 * node
        inputs.clear()
        for i in range(start, end):
            inputs.push_back(self.image[self.dag.edges[i] >> 1] ^ (self.dag.edges[i] & 1))
        sort(inputs.begin() + (kind == COUNT), inputs.end())
        self.work += 4 * inputs.size()
        return self.dag.intern(kind, inputs.data(), inputs.size())

    def circuit(self, Dag dag):
        """The normal form in the formula's DAG, with ordinary gates: for holding it against the original."""
        cdef int node
        tables = {variable: table for table, variable in self.tables.items()}
        images = {0: 0}
        for node in self.nodes:
            edges = self.dag.inputs(2 * node)
            if self.dag.kinds[node] == AND:
                images[2 * node] = dag.and_([images[edge & ~1] ^ (edge & 1) for edge in edges])
            elif self.dag.kinds[node] == COUNT:
                row = list(tables[edges[0]])
                for edge in edges[1:]:
                    literal = images[edge & ~1] ^ (edge & 1)
                    row = [dag.ite(literal, row[at + 1], row[at]) for at in range(len(row) - 1)]
                images[2 * node] = row[0]
            elif node:
                images[2 * node] = self.theirs[node]
        return images[self.root & ~1] ^ (self.root & 1)
