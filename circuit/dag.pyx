"""The hash-consed DAG that holds every formula.

A literal is twice a node's number, plus one if complemented. Node 0 is the constant: literal 0 is false and
1 is true. A node's inputs have smaller numbers than the node. The inputs of an EXISTS node are its body,
then its variables; `forall x. f` is stored as `not exists x. not f`. Nodes are never changed or freed.
"""

from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport uint64_t
from libc.string cimport memcmp, memcpy
from libcpp.algorithm cimport sort

from circuit.errors import TooLarge

cdef enum:
    NODE_LIMIT = 1 << 30


cdef inline size_t hash_of(int kind, const int* inputs, size_t count) noexcept:
    cdef uint64_t code = kind
    cdef size_t i
    for i in range(count):
        code = (code + <unsigned>inputs[i]) * 0x9E3779B97F4A7C15ULL
        code ^= code >> 29
    return code


cdef class Dag:
    def __cinit__(self):
        self.names = {}
        self.starts.push_back(0)
        self.table.resize(64)
        self.append(CONST, NULL, 0)

    def __len__(self):
        return self.kinds.size()

    def __reduce__(self):
        size = self.kinds.size()
        return Dag, (), (
            PyBytes_FromStringAndSize(<char*>self.kinds.data(), size),
            PyBytes_FromStringAndSize(<char*>self.has_quantifier.data(), size),
            PyBytes_FromStringAndSize(<char*>self.starts.data(), 8 * (size + 1)),
            PyBytes_FromStringAndSize(<char*>self.edges.data(), 4 * self.edges.size()),
            self.names,
        )

    def digest(self):
        """Equal for two DAGs exactly if they have the same nodes under the same numbers, names apart."""
        from hashlib import blake2b

        digest = blake2b(len(self).to_bytes(8), digest_size=32)
        digest.update((<char*>self.kinds.data())[:self.kinds.size()])
        digest.update((<char*>self.starts.data())[:8 * self.starts.size()])
        digest.update((<char*>self.edges.data())[:4 * self.edges.size()])
        return digest.digest()

    def __setstate__(self, state):
        cdef bytes kinds, has_quantifier, starts, edges
        kinds, has_quantifier, starts, edges, self.names = state
        self.kinds.assign(<char*>kinds, <char*>kinds + len(kinds))
        self.has_quantifier.assign(<char*>has_quantifier, <char*>has_quantifier + len(kinds))
        self.starts.resize(len(kinds) + 1)
        memcpy(self.starts.data(), <char*>starts, len(starts))
        self.edges.resize(len(edges) // 4)
        if edges:
            memcpy(self.edges.data(), <char*>edges, len(edges))
        self.table_used = self.kinds.size()
        self.grow_table()

    # Building

    def reserve(self, size_t nodes, size_t edges):
        """Makes room in one go, which spares a large formula all rehashing and moving."""
        self.starts.reserve(nodes + 2)
        self.edges.reserve(edges)
        while self.table.size() <= 2 * nodes:
            self.table.resize(2 * self.table.size())
        self.grow_table()

    cdef int append(self, int kind, const int* inputs, size_t count) except -1:
        """A new node exactly as given: not folded and not shared."""
        cdef size_t i, node = self.kinds.size()
        cdef unsigned char quantified = kind == EXISTS
        if node >= NODE_LIMIT:
            raise TooLarge("the formula needs more than 2^30 nodes")
        for i in range(count):
            self.edges.push_back(inputs[i])
            quantified |= self.has_quantifier[inputs[i] >> 1]
        self.starts.push_back(self.edges.size())
        self.has_quantifier.push_back(quantified)
        self.kinds.push_back(kind)
        return 2 * node

    cdef int intern(self, int kind, const int* inputs, size_t count) except -1:
        cdef size_t mask = self.table.size() - 1, slot = hash_of(kind, inputs, count) & mask
        cdef int node
        while self.table[slot]:
            node = self.table[slot]
            if (
                <size_t>(self.starts[node + 1] - self.starts[node]) == count
                and self.kinds[node] == kind
                and memcmp(&self.edges[self.starts[node]], inputs, 4 * count) == 0
            ):
                return 2 * node
            slot = (slot + 1) & mask
        node = self.append(kind, inputs, count) >> 1
        self.table[slot] = node
        self.table_used += 1
        if 2 * self.table_used > mask:
            self.grow_table()
        return 2 * node

    cdef int grow_table(self) except -1:
        cdef size_t node, slot, count, size = self.table.size()
        while size < 3 * self.table_used:
            size *= 2
        self.table.assign(size, 0)
        for node in range(self.kinds.size()):
            if self.kinds[node] > VAR:
                count = self.starts[node + 1] - self.starts[node]
                slot = hash_of(self.kinds[node], &self.edges[self.starts[node]], count) & (size - 1)
                while self.table[slot]:
                    slot = (slot + 1) & (size - 1)
                self.table[slot] = node
        return 0

    cpdef int variable(self, str name=None) except -1:
        """A new variable. Only the user's variables and their copies have names."""
        cdef int literal = self.append(VAR, NULL, 0)
        if name is not None:
            self.names[literal] = name
        return literal

    cdef int make_and(self, vector[int]& inputs) except -1:
        """Like every `make`, this may reorder and shorten `inputs`."""
        cdef size_t i, kept = 0
        cdef int previous = 1
        sort(inputs.begin(), inputs.end())
        for i in range(inputs.size()):
            if inputs[i] == previous ^ 1:
                return 0
            if inputs[i] != previous:
                previous = inputs[i]
                inputs[kept] = previous
                kept += 1
        return previous if kept < 2 else self.intern(AND, inputs.data(), kept)

    cdef int make_exists(self, vector[int]& inputs) except -1:
        cdef size_t i, kept = 1
        if inputs[0] < 2 or inputs.size() == 1:
            return inputs[0]
        sort(inputs.begin() + 1, inputs.end())
        for i in range(1, inputs.size()):
            if kept == 1 or inputs[i] != inputs[kept - 1]:
                inputs[kept] = inputs[i]
                kept += 1
        return self.intern(EXISTS, inputs.data(), kept)

    cdef int make(self, int kind, vector[int]& inputs) except -1:
        if kind == AND:
            return self.make_and(inputs)
        if kind == XOR:
            return self.xor(inputs[0], inputs[1])
        if kind == ITE:
            return self.ite(inputs[0], inputs[1], inputs[2])
        return self.make_exists(inputs)

    cpdef int and2(self, int a, int b) except -1:
        cdef int[2] inputs = [min(a, b), max(a, b)]
        if inputs[0] == 0 or a == b ^ 1:
            return 0
        if inputs[0] == 1 or a == b:
            return inputs[1]
        return self.intern(AND, inputs, 2)

    cpdef int or2(self, int a, int b) except -1:
        return self.and2(a ^ 1, b ^ 1) ^ 1

    cpdef int xor(self, int a, int b) except -1:
        """An XOR node's inputs are never complemented."""
        cdef int sign = (a ^ b) & 1
        cdef int[2] inputs = [min(a, b) & ~1, max(a, b) & ~1]
        if inputs[0] == inputs[1]:
            return sign
        if inputs[0] == 0:
            return inputs[1] ^ sign
        return self.intern(XOR, inputs, 2) ^ sign

    cpdef int ite(self, int condition, int then, int otherwise) except -1:
        """An ITE node's first two inputs are never complemented."""
        if condition & 1:
            condition, then, otherwise = condition ^ 1, otherwise, then
        if condition == 0 or then == otherwise:
            return otherwise
        if then == 1 or then == condition:
            return self.or2(condition, otherwise)
        if then == 0 or then == condition ^ 1:
            return self.and2(condition ^ 1, otherwise)
        if otherwise == 0 or otherwise == condition:
            return self.and2(condition, then)
        if otherwise == 1 or otherwise == condition ^ 1:
            return self.or2(condition ^ 1, then)
        if then == otherwise ^ 1:
            return self.xor(condition, otherwise)
        cdef int sign = then & 1
        cdef int[3] inputs = [condition, then ^ sign, otherwise ^ sign]
        return self.intern(ITE, inputs, 3) ^ sign

    def and_(self, inputs):
        cdef vector[int] literals = inputs
        return self.make_and(literals)

    def or_(self, inputs):
        cdef vector[int] literals = inputs
        cdef size_t i
        for i in range(literals.size()):
            literals[i] ^= 1
        return self.make_and(literals) ^ 1

    def quantify(self, bint exists, variables, int body):
        cdef int sign = not exists
        cdef vector[int] inputs = [body ^ sign, *variables]
        return self.make_exists(inputs) ^ sign

    # Looking

    def kind(self, int literal):
        return self.kinds.at(literal >> 1)

    def inputs(self, int literal):
        """The inputs of the literal's node; its sign is ignored."""
        cdef int64_t i, node = literal >> 1
        return [self.edges[i] for i in range(self.starts.at(node), self.starts.at(node + 1))]

    def quantified(self, int literal):
        """Whether a quantifier node lies at or below the literal."""
        return self.has_quantifier.at(literal >> 1) != 0

    cdef int next_stamp(self) except -1:
        self.stamp += 1
        if self.stamp == 0:
            self.stamps.clear()
            self.stamp = 1
        self.stamps.resize(self.kinds.size())
        self.scratch.resize(self.kinds.size())
        return 0

    cdef int walk(self, const vector[int]& roots, vector[int]& nodes) except -1:
        """The nodes that the root literals reach, inputs first. Also makes `scratch` long enough."""
        cdef vector[int] pending
        cdef int node
        cdef int64_t i
        self.next_stamp()
        nodes.clear()
        for i in range(<int64_t>roots.size() - 1, -1, -1):
            pending.push_back(roots[i] >> 1)
        while not pending.empty():
            node = pending.back()
            pending.pop_back()
            if node < 0:
                nodes.push_back(~node)
            elif self.stamps[node] != self.stamp:
                self.stamps[node] = self.stamp
                pending.push_back(~node)
                for i in range(self.starts[node + 1] - 1, self.starts[node] - 1, -1):
                    if self.stamps[self.edges[i] >> 1] != self.stamp:
                        pending.push_back(self.edges[i] >> 1)
        return 0

    cdef int flatten(self, int literal, vector[int]& conjuncts) except -1:
        """The literals under a nest of uncomplemented AND nodes. Overwrites `scratch`."""
        cdef vector[int] pending
        cdef int node
        cdef int64_t i
        self.next_stamp()
        conjuncts.clear()
        if literal != 1:
            pending.push_back(literal)
        while not pending.empty():
            literal = pending.back()
            pending.pop_back()
            node = literal >> 1
            if self.stamps[node] != self.stamp:
                self.stamps[node] = self.stamp
                self.scratch[node] = 0
            if self.scratch[node] & (1 << (literal & 1)):
                continue
            self.scratch[node] |= 1 << (literal & 1)
            if literal & 1 or self.kinds[node] != AND:
                conjuncts.push_back(literal)
            else:
                for i in range(self.starts[node + 1] - 1, self.starts[node] - 1, -1):
                    pending.push_back(self.edges[i])
        return 0

    def conjuncts(self, int literal):
        cdef vector[int] conjuncts
        self.flatten(literal, conjuncts)
        return conjuncts

    def cone(self, roots):
        """The uncomplemented literals of all nodes that the roots reach, inputs first."""
        cdef vector[int] nodes
        self.walk(roots, nodes)
        return [2 * node for node in nodes]

    def census(self, roots):
        """How many nodes of each kind the roots reach, and then how many edges."""
        cdef vector[int] nodes
        cdef vector[int64_t] counts = vector[int64_t](EXISTS + 2)
        self.walk(roots, nodes)
        for node in nodes:
            counts[self.kinds[node]] += 1
            counts[EXISTS + 1] += self.starts[node + 1] - self.starts[node]
        return counts

    def size(self, roots):
        """How many edges the roots reach."""
        return self.census(roots)[EXISTS + 1]

    def support(self, roots):
        """All variables that the roots reach, bound ones too."""
        cdef vector[int] nodes
        self.walk(roots, nodes)
        return [2 * node for node in nodes if self.kinds[node] == VAR]

    # Rebuilding

    def substitute(self, roots, dict mapping):
        """The roots with each uncomplemented literal in `mapping` replaced, all at once.

        Constants give cofactors, and values for all variables evaluate. A bound variable must neither be
        replaced nor occur in a replacement: `circuit.quantifiers.rename.rectify` sees to that.
        """
        cdef vector[int] nodes, literals = roots
        cdef int node, edge, image
        cdef int64_t i
        cdef bint changed
        self.walk(literals, nodes)
        for node in nodes:
            self.scratch[node] = -1
        for node, image in mapping.items():
            self.scratch[node >> 1] = image
        for node in nodes:
            if self.scratch[node] >= 0:
                continue
            changed = False
            self.buffer.clear()
            for i in range(self.starts[node], self.starts[node + 1]):
                edge = self.edges[i]
                image = self.scratch[edge >> 1] ^ (edge & 1)
                changed |= image != edge
                self.buffer.push_back(image)
            image = self.make(self.kinds[node], self.buffer) if changed else 2 * node
            self.scratch[node] = image
        return [self.scratch[edge >> 1] ^ (edge & 1) for edge in literals]

    def adopt(self, Dag source, roots, dict mapping):
        """Copies roots from another DAG. A variable not in `mapping` is made anew and entered there."""
        cdef vector[int] nodes, literals = roots
        cdef int node, edge
        cdef int64_t i
        source.walk(literals, nodes)
        sort(nodes.begin(), nodes.end())
        for node in nodes:
            if source.kinds[node] == VAR:
                if 2 * node not in mapping:
                    mapping[2 * node] = self.variable(source.names.get(2 * node))
                source.scratch[node] = mapping[2 * node]
                continue
            self.buffer.clear()
            for i in range(source.starts[node], source.starts[node + 1]):
                edge = source.edges[i]
                self.buffer.push_back(source.scratch[edge >> 1] ^ (edge & 1))
            source.scratch[node] = self.make(source.kinds[node], self.buffer) if node else 0
        return [source.scratch[edge >> 1] ^ (edge & 1) for edge in literals]

    def compose(self, dict definitions):
        """Definitions of variables that use one another without a cycle, rewritten so that none does."""
        cdef vector[int] pending
        cdef int node, edge, image
        cdef int64_t i
        self.next_stamp()
        for node in definitions:
            pending.push_back(node >> 1)
        while not pending.empty():
            node = pending.back()
            pending.pop_back()
            if node >= 0:
                if self.stamps[node] == self.stamp:
                    assert self.scratch[node] >= 0, "the definitions form a cycle"
                    continue
                self.stamps[node] = self.stamp
                self.scratch[node] = -1
                pending.push_back(~node)
                if self.kinds[node] == VAR and 2 * node in definitions:
                    pending.push_back(definitions[2 * node] >> 1)
                for i in range(self.starts[node], self.starts[node + 1]):
                    pending.push_back(self.edges[i] >> 1)
                continue
            node = ~node
            image = 2 * node
            if self.kinds[node] > VAR:
                self.buffer.clear()
                for i in range(self.starts[node], self.starts[node + 1]):
                    edge = self.edges[i]
                    self.buffer.push_back(self.scratch[edge >> 1] ^ (edge & 1))
                image = self.make(self.kinds[node], self.buffer)
            elif image in definitions:
                edge = definitions[image]
                image = self.scratch[edge >> 1] ^ (edge & 1)
            self.scratch[node] = image
        return {key: self.scratch[<int>key >> 1] for key in definitions}
