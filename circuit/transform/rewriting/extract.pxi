# Takes each tree of ANDs as one wide gate, and gives the pair of operands that most of these have in common a
# gate of its own, again and again. What is left of each becomes a balanced tree.
#
# Only each literal's best count is kept, as a bound that is corrected when the literal's turn comes.


@cython.final
cdef class Extraction(Pass):
    cdef vector[int] owners  # of each wide gate
    cdef vector[vector[int]] operands, occurrences
    cdef vector[Pair] pairs  # they are numbered after the graph's nodes
    cdef vector[int] counts, partners
    cdef priority_queue[Pair] queue

    def __init__(self, Graph graph):
        cdef vector[unsigned char] inner = graph.inner_gates()
        cdef vector[int] found
        cdef int node, literal
        self.graph, self.ticks = graph, 60 * graph.nodes()
        self.occurrences.resize(2 * graph.nodes())
        self.counts.resize(2 * graph.nodes())
        for node in range(graph.inputs + 1, graph.nodes()):
            if not inner[node]:
                graph.gather(node, inner, found)
                self.enter(node, found)
        for literal in range(2 * graph.nodes()):
            self.offer(literal, self.occurrences[literal].size())

    cdef int enter(self, int node, vector[int]& found) except -1:
        cdef int literal, previous = NONE, gate = self.owners.size()
        self.owners.push_back(node)
        self.operands.resize(gate + 1)
        sort(found.begin(), found.end())
        for literal in found:
            if literal != previous:
                self.operands[gate].push_back(literal)
                self.occurrences[literal].push_back(gate)
            previous = literal
        return 0

    cdef int offer(self, int literal, int count) except -1:
        if count > 1:
            self.queue.push(Pair(count, literal))
        return 0

    cdef Pair best_partner(self, int literal):
        """How many gates have both, and the partner."""
        cdef Pair best = Pair(0, 0)
        cdef int* counts = self.counts.data()
        cdef int gate, other
        for gate in self.occurrences[literal]:
            self.ticks += 5 + self.operands[gate].size()
            for other in self.operands[gate]:
                if not counts[other]:
                    self.partners.push_back(other)
                counts[other] += 1
        for other in self.partners:
            if other != literal and counts[other] > best.first:
                best = Pair(counts[other], other)
            counts[other] = 0
        self.partners.clear()
        return best

    cdef int extract(self, int a, int b) except -1:
        cdef int gate, literal, joined = self.occurrences.size()
        cdef size_t kept
        self.pairs.push_back(Pair(a, b))
        self.occurrences.resize(joined + 2)
        self.counts.resize(joined + 2)
        self.move_common(self.occurrences[a], self.occurrences[b], self.occurrences[joined])
        for gate in self.occurrences[joined]:
            kept = 0
            for literal in self.operands[gate]:
                self.operands[gate][kept] = literal
                kept += literal != a and literal != b
            self.operands[gate].resize(kept)
            self.operands[gate].push_back(joined)
            self.ticks += 10 + kept
        return self.offer(joined, self.occurrences[joined].size())

    cdef int move_common(self, vector[int]& some, vector[int]& others, vector[int]& common) except -1:
        """All three are ascending."""
        cdef size_t i = 0, j = 0
        self.ticks += 100 + 3 * (some.size() + others.size())
        while i < some.size() or j < others.size():
            if j == others.size() or i < some.size() and some[i] < others[j]:
                some[i - common.size()], i = some[i], i + 1
            elif i == some.size() or others[j] < some[i]:
                others[j - common.size()], j = others[j], j + 1
            else:
                common.push_back(some[i])
                i, j = i + 1, j + 1
        some.resize(i - common.size())
        others.resize(j - common.size())
        return 0

    cdef int advance(self) except -1:
        if self.queue.empty():
            return False
        cdef int bound = self.queue.top().first, literal = self.queue.top().second
        cdef Pair best = self.best_partner(literal)
        self.queue.pop()
        self.ticks += 50
        if best.first > 1 and 4 * best.first >= 3 * bound:
            self.extract(literal, best.second)
        self.offer(literal, min(best.first, <int>self.occurrences[literal].size()))
        return True

    cdef int built(self, Dag dag, vector[int]& image, int literal) except -1:
        """Its image. That of a pair is made now, if this is its first use."""
        cdef vector[int] pending
        cdef Pair both
        if image[literal >> 1] == NONE:
            pending.push_back(literal >> 1)
        while not pending.empty():
            both = self.pairs[pending.back() - self.graph.nodes()]
            if image[both.first >> 1] == NONE:
                pending.push_back(both.first >> 1)
            elif image[both.second >> 1] == NONE:
                pending.push_back(both.second >> 1)
            else:
                image[pending.back()] = dag.and2(
                    image[both.first >> 1] ^ (both.first & 1), image[both.second >> 1] ^ (both.second & 1)
                )
                pending.pop_back()
        return image[literal >> 1] ^ (literal & 1)

    def result(self):
        cdef Graph new = Graph(self.graph.inputs)
        cdef vector[int] image = vector[int](self.occurrences.size() // 2, NONE), level
        cdef int node, literal
        cdef size_t gate, i
        new.dag.reserve(self.graph.nodes(), 2 * self.graph.nodes())
        for node in range(new.nodes()):
            image[node] = 2 * node
        for gate in range(self.owners.size()):
            level.clear()
            for literal in self.operands[gate]:
                level.push_back(self.built(new.dag, image, literal))
            sort(level.begin(), level.end())
            for i in range(1, level.size()):
                if level[i] == level[i - 1] ^ 1:
                    level.assign(1, 0)
                    break
            for i in range(level.size() - 1):
                level.push_back(new.dag.and2(level[2 * i], level[2 * i + 1]))
            image[self.owners[gate]] = level.back()
        for literal in self.graph.roots:
            new.roots.push_back(image[literal >> 1] ^ (literal & 1))
        self.ticks += 50 * self.graph.nodes()
        return new.trimmed()
