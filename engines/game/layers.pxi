# A circuit cut into layers, one for each turn of a game.
#
# A gate belongs to the first turn after which it has a value. The position after a turn is the value of
# its cut: the gates up to there that later ones read. A layer computes the next position for all its moves at
# once, with one bit of a word, a lane, for each move.

cdef enum:
    LANES = 64
    NONE = -1

cdef uint64_t ALL = ~(<uint64_t>0)


@cython.final
cdef class Layer:
    cdef bint exists
    cdef uint64_t moves  # the lanes in use
    cdef int inputs  # words 2, 4, ... hold the position before the turn
    cdef vector[uint64_t] position  # the same, one bit each
    cdef vector[Gate] gates
    cdef vector[int] outputs  # the words of the position after it
    cdef vector[int] cut  # and their literals in the DAG
    cdef vector[uint64_t] words, needed
    cdef vector[float] cost  # about how many inputs it takes to make a word true; 0 for a constant

    cdef int word(self, uint64_t value, float if_true, float if_false) except -1:
        self.words.push_back(value)
        self.words.push_back(~value)
        self.cost.push_back(if_true)
        self.cost.push_back(if_false)
        return self.words.size() - 2

    cdef int conjoin(self, vector[int]& operands) except -1:
        """A tree of gates, with those operands first that explain a false result most cheaply."""
        cdef vector[pair[float, int]] varying
        cdef uint64_t constant = self.moves
        cdef int operand, i
        for operand in operands:
            if self.cost[operand]:
                varying.push_back(pair[float, int](self.cost[operand ^ 1], operand))
            else:
                constant &= self.words[operand]
        if not constant or varying.empty():
            return self.word(constant, 0, 0)
        sort(varying.begin(), varying.end())
        while varying.size() > 1:
            for i in range(0, <int>varying.size(), 2):
                operand = varying[i].second
                if i + 1 < <int>varying.size():
                    operand = self.gate(operand, varying[i + 1].second)
                varying[i // 2].second = operand
            varying.resize((varying.size() + 1) // 2)
        if constant == self.moves:
            return varying[0].second
        return self.gate(self.word(constant, 0, 0), varying[0].second)

    cdef int gate(self, int a, int b) except -1:
        cdef float if_false = self.cost[a ^ 1] if self.cost[a] else self.cost[b ^ 1]
        self.gates.push_back(Gate(a, b, self.word(0, min(self.cost[a] + self.cost[b], 1e9), if_false)))
        return self.gates.back().out

    cdef inline void follow(self, Layer earlier, int lane) noexcept:
        """Takes the position after a move of the turn before."""
        cdef uint64_t* words = self.words.data()
        cdef const uint64_t* source = earlier.words.data()
        cdef const int* outputs = earlier.outputs.data()
        cdef uint64_t bit, bits
        cdef int i, k
        for k in range(<int>self.position.size()):
            bits = 0
            for i in range(64 * k, min(64 * k + 64, self.inputs)):
                bit = source[outputs[i]] >> lane & 1
                words[2 * i + 2], words[2 * i + 3] = -bit, bit - 1
                bits |= bit << (i & 63)
            self.position[k] = bits

    cdef inline void evaluate(self) noexcept:
        simulate(self.gates, self.words.data(), 0)

    cdef void justify(self, uint64_t* marks) noexcept:
        """Marks inputs that suffice for the `needed` lanes of each word to be as they are."""
        cdef uint64_t* words = self.words.data()
        cdef uint64_t* needed = self.needed.data()
        cdef const Gate* gate
        cdef uint64_t lanes, false, by_a, by_b
        cdef int i
        for i in range(<int>self.gates.size() - 1, -1, -1):
            gate = &self.gates[i]
            lanes = needed[gate.out >> 1]
            if not lanes:
                continue
            needed[gate.out >> 1] = 0
            false = lanes & ~words[gate.out]
            by_a, by_b = false & ~words[gate.a], false & ~words[gate.b]
            if self.cost[gate.a] and (
                needed[gate.b >> 1] and not needed[gate.a >> 1] or by_b == false and by_a != false
            ):
                by_a &= ~by_b
            else:
                by_b &= ~by_a
            needed[gate.a >> 1] |= lanes ^ false | by_a
            needed[gate.b >> 1] |= lanes ^ false | by_b
        for i in range(self.inputs):
            lanes, needed[i + 1] = needed[i + 1] != 0, 0
            marks[i >> 6] |= lanes << (i & 63)


@cython.final
cdef class Layering:
    """Rebuilds the circuit of AND gates. Each takes in its inputs turn by turn, to keep the cuts small."""

    cdef Dag dag
    cdef vector[int] turn  # of each node; a constant is before all
    cdef vector[int] last_use, word_of
    cdef vector[vector[int]] gates
    cdef vector[int] cut
    cdef int root, built
    cdef readonly int64_t width  # of all cuts together

    def __init__(self, Dag dag, int root, list turns):
        """`turns` lists the variables of each."""
        cdef vector[int] roots, nodes
        cdef int node
        cdef int64_t i
        self.dag = dag
        self.turn.assign(dag.kinds.size(), NONE)
        for i, variables in enumerate(turns):
            for node in variables:
                self.turn[node >> 1] = i
        self.root = self.regrouped(root)
        roots.push_back(self.root)
        dag.walk(roots, nodes)
        self.gates.resize(len(turns))
        self.word_of.resize(dag.kinds.size())
        self.last_use.assign(dag.kinds.size(), NONE)
        self.last_use[self.root >> 1] = len(turns)
        for node in nodes:
            if dag.kinds[node] == AND:
                self.gates[self.turn[node]].push_back(node)
            for i in range(dag.starts[node], dag.starts[node + 1]):
                self.last_use[dag.edges[i] >> 1] = max(self.last_use[dag.edges[i] >> 1], self.turn[node])
        for node in nodes:
            self.width += self.last_use[node] - self.turn[node]

    cdef int regrouped(self, int root) except -1:
        cdef Dag dag = self.dag
        cdef vector[int] roots, nodes, inputs, pending
        cdef vector[int] uses = vector[int](dag.kinds.size()), image = vector[int](dag.kinds.size())
        cdef int node, edge, then
        cdef int64_t i
        roots.push_back(root)
        dag.walk(roots, nodes)
        uses[root >> 1] = 2
        for node in nodes:  # an AND with a count of 1 is merged into its only user
            for i in range(dag.starts[node], dag.starts[node + 1]):
                uses[dag.edges[i] >> 1] += 2 if dag.kinds[node] != AND or dag.edges[i] & 1 else 1
        for node in nodes:
            image[node] = 2 * node
            if dag.kinds[node] <= VAR or dag.kinds[node] == AND and uses[node] == 1:
                continue
            inputs.clear()
            pending.push_back(node)
            while not pending.empty():
                then = pending.back()
                pending.pop_back()
                for i in range(dag.starts[then], dag.starts[then + 1]):
                    edge = dag.edges[i]
                    if dag.kinds[edge >> 1] == AND and uses[edge >> 1] == 1:
                        pending.push_back(edge >> 1)
                    else:
                        inputs.push_back(image[edge >> 1] ^ (edge & 1))
            if dag.kinds[node] == AND:
                image[node] = self.chain(inputs)
                continue
            then = self.chain([inputs[0], inputs[1] ^ 1 if dag.kinds[node] == XOR else inputs[1]])
            image[node] = self.chain([then ^ 1, self.chain([inputs[0] ^ 1, inputs.back()]) ^ 1]) ^ 1
        return image[root >> 1] ^ (root & 1)

    cdef int chain(self, vector[int] inputs) except -1:
        cdef vector[pair[int, int]] by_turn
        cdef int literal, result = 1
        cdef size_t i
        for literal in inputs:
            by_turn.push_back(pair[int, int](self.turn[literal >> 1], literal))
        sort(by_turn.begin(), by_turn.end())
        inputs.clear()
        for i in range(by_turn.size()):
            inputs.push_back(by_turn[i].second)
            if i + 1 == by_turn.size() or by_turn[i + 1].first != by_turn[i].first:
                inputs.push_back(result)
                result = self.dag.make_and(inputs)
                self.turn.resize(self.dag.kinds.size(), NONE)
                if self.dag.kinds[result >> 1] == AND:
                    self.turn[result >> 1] = by_turn[i].first
                elif result == 0:
                    return 0
                inputs.clear()
        return result

    def next_layer(self, bint exists, list variables, list moves):
        """A move has one bit for each of the variables."""
        cdef Layer layer = Layer()
        cdef vector[int] operands
        cdef int node, index = self.built
        cdef int64_t i
        self.built += 1
        layer.exists, layer.moves, layer.inputs = exists, ALL >> (LANES - len(moves)), self.cut.size()
        layer.position.resize((layer.inputs + 63) // 64)
        layer.word(0, 0, 0)
        for node in self.cut:
            self.word_of[node] = layer.word(0, 1, 1)
        for bit, node in enumerate(variables):
            lanes = sum([(move >> bit & 1) << lane for lane, move in enumerate(moves)])
            self.word_of[node >> 1] = layer.word(lanes, 0, 0)
            self.cut.push_back(node >> 1)
        for node in self.gates[index]:
            operands.clear()
            for i in range(self.dag.starts[node], self.dag.starts[node + 1]):
                operands.push_back(self.word_of[self.dag.edges[i] >> 1] ^ (self.dag.edges[i] & 1))
            self.word_of[node] = layer.conjoin(operands)
            self.cut.push_back(node)
        operands.clear()
        for node in self.cut:
            if self.last_use[node] > index:
                operands.push_back(node)
                layer.cut.push_back(2 * node)
                layer.outputs.push_back(self.word_of[node])
        self.cut = operands
        if self.built == <int>self.gates.size():  # the last position is the formula's value
            layer.outputs.assign(1, self.word_of[self.root >> 1] ^ (self.root & 1))
        layer.needed.resize(layer.words.size() // 2)
        return layer
