# An equivalent circuit that does not show in which order an encoder chained its gates.
#
# It lies in a DAG of its own, with two kinds of gate: AND, and COUNT for a symmetric function. The first
# input of a COUNT is a variable that stands for its table, and the others are sorted.

cdef enum:
    COUNT = 7
    FLATTENING = 8  # times the circuit's size; a shared nest is copied into each of its users
    COUNTING = 100  # likewise, for the tables
    LEAST_WORK = 500_000


@cython.final
cdef class Normaliser:
    cdef Dag source, dag
    cdef Counts counts
    cdef dict tables  # the values by count -> their variable
    cdef vector[int] image, parents, seen  # by node of the source; `seen` by literal
    cdef vector[vector[int]] inputs  # by node of the source, flattened
    cdef int64_t work, budget

    cdef int run(self, Dag source, int root) except -1:
        cdef vector[int] nodes, roots = [root]
        cdef vector[unsigned char] needed = vector[cython.uchar](source.kinds.size())
        cdef int node, at, literal
        cdef int64_t i, size = 0
        self.source, self.dag, self.counts, self.tables = source, Dag(), Counts(), {}
        source.walk(roots, nodes)
        self.image.assign(source.kinds.size(), 1)
        self.image[0] = 0
        self.parents.resize(source.kinds.size())
        self.seen.resize(2 * source.kinds.size())
        self.inputs.resize(source.kinds.size())
        for node in nodes:
            size += source.starts[node + 1] - source.starts[node]
            for i in range(source.starts[node], source.starts[node + 1]):
                self.parents[source.edges[i] >> 1] += 1
            if source.kinds[node] == VAR:
                self.image[node] = self.dag.variable()
        self.budget = FLATTENING * size + LEAST_WORK
        self.counts.survey(source, nodes, COUNTING * size + 20 * LEAST_WORK)
        needed[root >> 1] = True
        for at in range(<int>nodes.size() - 1, -1, -1):
            if needed[nodes[at]] and source.kinds[nodes[at]] != VAR:
                self.plan(nodes[at])
                for literal in self.inputs[nodes[at]]:
                    needed[literal >> 1] = True
        for node in nodes:
            if needed[node] and not self.inputs[node].empty():
                self.image[node] = self.build(node)
        return self.image[root >> 1] ^ (root & 1)

    cdef int plan(self, int node) except -1:
        """Finds the node's inputs. Its image starts as the counters in it, which need no other gate."""
        cdef vector[int] joined, counters
        cdef int reference
        if self.counts.is_counter(node):
            self.image[node] = self.counter(self.counts.reference(2 * node))
            return 0
        self.flatten(node)
        if self.source.kinds[node] == AND:
            self.counts.join_stages(self.inputs[node], joined)
            for reference in joined:
                counters.push_back(self.counter(reference))
            self.image[node] = self.dag.make_and(counters)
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
        cdef int64_t i
        for literal in self.inputs[node]:
            inputs.push_back(self.image[literal >> 1] ^ (literal & 1))
        if self.source.kinds[node] == ITE:
            return dag.or2(dag.and2(inputs[0], inputs[1]), dag.and2(inputs[0] ^ 1, inputs[2]))
        if self.source.kinds[node] == AND:
            literal = self.image[node]
            if dag.kinds[literal >> 1] == AND:
                for i in range(dag.starts[literal >> 1], dag.starts[(literal >> 1) + 1]):
                    inputs.push_back(dag.edges[i])
            else:
                inputs.push_back(literal)
            return dag.make_and(inputs)
        if inputs.size() == 2:  # this shape survives complementing both inputs
            return dag.and2(dag.or2(inputs[0], inputs[1]), dag.and2(inputs[0], inputs[1]) ^ 1)
        for i in range(<int64_t>inputs.size()):
            sign ^= inputs[i] & 1
            inputs[i] &= ~1
        return self.count(bytes([i & 1 for i in range(<int64_t>inputs.size() + 1)]), inputs) ^ sign

    cdef int counter(self, int reference) except -1:
        """Of the ways to write the function, that with most literals positive, and false at count 0."""
        cdef Form* form = &self.counts.forms[reference >> 1]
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
        return self.count(bytes([value ^ sign for value in values]), inputs) ^ sign ^ (reference & 1)

    cdef int count(self, bytes table, vector[int]& inputs) except -1:
        if table not in self.tables:
            self.tables[table] = self.dag.variable()
        sort(inputs.begin(), inputs.end())
        inputs.insert(inputs.begin(), <int>self.tables[table])
        return self.dag.intern(COUNT, inputs.data(), inputs.size())
