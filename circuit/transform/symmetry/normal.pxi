# An equivalent circuit that does not show in which order an encoder chained its gates.
#
# It lies in a DAG of its own, with two kinds of gate: AND, and COUNT for a symmetric function. The first
# input of a COUNT is a variable that stands for its table, and the others are sorted.

cdef enum:
    COUNT = 7
    FLATTENING = 8  # times the circuit's size; a shared nest is copied into each of its users
    COUNTING = 100  # likewise, for the tables
    LEAST_WORK = 500_000
    HIGHEST_LEAF = 2  # counters are also looked for over gates up to this height


@cython.final
cdef class Normaliser:
    cdef Dag source, dag
    cdef list layers  # a `Counts` for each height of leaves
    cdef dict tables  # the values by count -> their variable
    cdef vector[int] image, parents, seen  # by node of the source; `seen` by literal
    cdef vector[vector[int]] inputs  # by node of the source, flattened
    cdef vector[vector[pair[int, int]]] counters  # by node: further conjuncts, as a layer and a reference
    cdef int64_t work, budget, table_work

    cdef int run(self, Dag source, int root) except -1:
        cdef vector[int] nodes, roots = [root]
        cdef vector[unsigned char] needed = vector[cython.uchar](source.kinds.size())
        cdef int node, at, literal, height
        cdef pair[int, int] counter
        cdef Counts counts
        cdef int64_t i, size = 0
        self.source, self.dag, self.layers, self.tables = source, Dag(), [], {}
        source.walk(roots, nodes)
        self.image.assign(source.kinds.size(), 1)
        self.image[0] = 0
        self.parents.resize(source.kinds.size())
        self.seen.resize(2 * source.kinds.size())
        self.inputs.resize(source.kinds.size())
        self.counters.resize(source.kinds.size())
        for node in nodes:
            size += source.starts[node + 1] - source.starts[node]
            for i in range(source.starts[node], source.starts[node + 1]):
                self.parents[source.edges[i] >> 1] += 1
            if source.kinds[node] == VAR:
                self.image[node] = self.dag.variable()
        self.budget = FLATTENING * size + LEAST_WORK
        for at in range(HIGHEST_LEAF + 1):
            counts = Counts()
            self.layers.append(counts)
            height = counts.survey(source, nodes, at, COUNTING * size + 20 * LEAST_WORK)
            self.table_work += counts.work
            if height < 4:
                break
        needed[root >> 1] = True
        for at in range(<int>nodes.size() - 1, -1, -1):
            if needed[nodes[at]] and source.kinds[nodes[at]] > VAR:
                self.plan(nodes[at])
                for literal in self.inputs[nodes[at]]:
                    needed[literal >> 1] = True
                for counter in self.counters[nodes[at]]:
                    for literal in self.form(counter).groups[0]:
                        needed[literal >> 1] = True
        for node in nodes:
            if needed[node] and source.kinds[node] > VAR:
                self.image[node] = self.build(node)
        return self.image[root >> 1] ^ (root & 1)

    cdef Form* form(self, pair[int, int] counter) except NULL:
        return &(<Counts>self.layers[counter.first]).forms[counter.second >> 1]

    cdef int plan(self, int node) except -1:
        """Finds the node's inputs and counters."""
        cdef vector[int] joined
        cdef int layer, reference
        cdef Counts counts
        for layer, counts in enumerate(self.layers):
            if counts.is_counter(node):
                self.counters[node].push_back(pair[int, int](layer, counts.reference(2 * node)))
                return 0
        self.flatten(node)
        for layer, counts in enumerate(self.layers if self.source.kinds[node] == AND else ()):
            joined.clear()
            counts.join_stages(self.inputs[node], joined)
            for reference in joined:
                self.counters[node].push_back(pair[int, int](layer, reference))
        return 0

    cdef int flatten(self, int top) except -1:
        cdef Dag source = self.source
        cdef vector[int] pending = vector[int](1, top)
        cdef int node, edge, kind = source.kinds[top]
        cdef int64_t i
        cdef bint nested
        while not pending.empty():
            node = pending.back()
            pending.pop_back()
            for i in range(source.starts[node], source.starts[node + 1]):
                edge = source.edges[i]
                self.work += 1
                if kind == AND:
                    if self.seen[edge] == top:
                        continue
                    self.seen[edge] = top
                    nested = not edge & 1 and self.work < self.budget
                else:
                    nested = kind == XOR and self.parents[edge >> 1] == 1
                    assert kind != XOR or not edge & 1
                if nested and source.kinds[edge >> 1] == kind:
                    pending.push_back(edge >> 1)
                else:
                    self.inputs[top].push_back(edge)
        return 0

    cdef int build(self, int node) except -1:
        cdef Dag dag = self.dag
        cdef vector[int] inputs
        cdef int literal, sign = 0
        cdef pair[int, int] counter
        cdef int64_t i
        for literal in self.inputs[node]:
            inputs.push_back(self.image[literal >> 1] ^ (literal & 1))
        for counter in self.counters[node]:
            inputs.push_back(self.counter(self.form(counter), counter.second & 1))
        if self.source.kinds[node] == AND or self.inputs[node].empty():
            return dag.make_and(inputs)
        if self.source.kinds[node] == ITE:
            return dag.or2(dag.and2(inputs[0], inputs[1]), dag.and2(inputs[0] ^ 1, inputs[2]))
        if inputs.size() == 2:  # this shape survives complementing both inputs
            return dag.and2(dag.or2(inputs[0], inputs[1]), dag.and2(inputs[0], inputs[1]) ^ 1)
        for i in range(<int64_t>inputs.size()):
            sign ^= inputs[i] & 1
            inputs[i] &= ~1
        return self.count(bytes([i & 1 for i in range(<int64_t>inputs.size() + 1)]), inputs) ^ sign

    cdef int counter(self, Form* form, int negated) except -1:
        """Of the ways to write the function, that with most literals positive, and false at count 0."""
        cdef vector[int] inputs
        cdef int literal, sign, flip, negative = 0, size = form.groups[0].size()
        assert form.groups.size() == 1
        for literal in form.groups[0]:
            negative += literal & 1
        values = [form.table[literal] for literal in range(size + 1)]
        flip = 2 * negative > size or 2 * negative == size and values[::-1] < values
        for literal in form.groups[0]:
            inputs.push_back(self.image[literal >> 1] ^ (literal & 1) ^ flip)
        if flip:
            values.reverse()
        sign = values[0]
        return self.count(bytes([value ^ sign for value in values]), inputs) ^ sign ^ negated

    cdef int count(self, bytes table, vector[int]& inputs) except -1:
        if table not in self.tables:
            self.tables[table] = self.dag.variable()
        sort(inputs.begin(), inputs.end())
        inputs.insert(inputs.begin(), <int>self.tables[table])
        return self.dag.intern(COUNT, inputs.data(), inputs.size())
