# Strategies from BDDs, as circuits. Each has a gate for every node that says: the play gets here.


cdef int any_of(Dag dag, vector[int]& literals) except -1:
    cdef vector[int] complements
    for literal in literals:
        complements.push_back(literal ^ 1)
    return dag.make_and(complements) ^ 1


cdef class GameStrategy:
    """Follows a finished `GameSearch` level by level: all moves of the loser, and one of the winner."""

    cdef GameSearch search
    cdef Dag dag
    cdef bint value
    cdef vector[int] variables
    cdef vector[vector[int]] positions  # one edge for each conjunct
    cdef vector[vector[int]] ways  # for each position, the gates of the plays that lead to it
    cdef vector[vector[int]] waiting  # for each level, its positions
    cdef unordered_map[uint64_t, int] known
    cdef vector[vector[int]] when_true, when_false
    cdef size_t level

    def __init__(self, GameSearch search, bint value, Dag dag, list variables):
        cdef vector[int] start = range(2, 2 + search.conjuncts)
        self.search, self.value, self.dag, self.variables = search, value, dag, variables
        self.waiting.resize(len(variables))
        self.when_true.resize(len(variables))
        self.when_false.resize(search.conjuncts)
        self.arrive(start, 1)

    def __len__(self):
        return self.positions.size()

    def advance(self, int count):
        """Follows that many positions. False once there is none left."""
        while count and self.level < self.waiting.size():
            if self.waiting[self.level].empty():
                self.level += 1
                continue
            index = self.waiting[self.level].back()
            self.waiting[self.level].pop_back()
            self.follow(index)
            count -= 1
        return self.level < self.waiting.size()

    cdef int follow(self, int index) except -1:
        cdef vector[int] low, high
        cdef int reached = any_of(self.dag, self.ways[index]), variable = self.variables[self.level]
        cdef Step step
        low.swap(self.positions[index])  # no play arrives at this level any more
        high = low
        for index in range(<int>low.size()):
            step = self.search.steps[low[index]]
            if step.level == <int>self.level:
                low[index], high[index] = step.low, step.high
        if self.search.blocks[self.level] & 1 == self.value:
            self.arrive(low, self.dag.and2(reached, variable ^ 1))
            return self.arrive(high, self.dag.and2(reached, variable))
        if not self.plays_high(low, high):
            return self.arrive(low, reached)
        self.when_true[self.level].push_back(reached)
        return self.arrive(high, reached)

    cdef bint plays_high(self, vector[int]& low, vector[int]& high) except -1:
        """A move that the search has already seen to win, if there is one: that keeps the strategy small."""
        cdef int known = self.search.recall(low)
        if known < 0 and self.search.recall(high) >= 0:
            return self.search.recall(high) == self.value
        if known >= 0:
            return known != self.value
        cdef int64_t fuel = 256
        while True:
            outcome = self.search.try_from(low, fuel)
            if outcome is not None:
                return outcome != self.value
            outcome = self.search.try_from(high, fuel)
            if outcome is not None:
                return outcome == self.value
            fuel *= 2

    cdef int arrive(self, vector[int]& edges, int way) except -1:
        cdef uint64_t code = 0
        cdef int index, level = BOTTOM
        for index in range(<int>edges.size()):
            if edges[index] == 0:
                self.when_false[index].push_back(way)
                return 0
            level = min(level, self.search.steps[edges[index]].level)
            code = scramble(code + edges[index] + 1)
        if level == BOTTOM:
            return 0
        while self.known.count(code) and self.positions[self.known[code]] != edges:
            code += 1
        if not self.known.count(code):
            self.known[code] = self.positions.size()
            self.waiting[level].push_back(self.positions.size())
            self.positions.push_back(edges)
            self.ways.resize(self.positions.size())
        self.ways[self.known[code]].push_back(way)
        return 0

    def moves(self):
        """For each level, the gate that says when the winner plays it true."""
        return [any_of(self.dag, self.when_true[level]) for level in range(self.when_true.size())]

    def failures(self):
        """For each conjunct, the gate that says when the play ends by making it false."""
        return [any_of(self.dag, self.when_false[index]) for index in range(self.when_false.size())]


def satisfying_functions(Bdd bdd, int root, Dag dag, list variables):
    """For each bound level, a gate over the others, so that the root is true wherever it can be."""
    cdef unordered_map[int, int] possible
    cdef unordered_map[int, vector[int]] ways
    cdef vector[vector[int]] when_true = vector[vector[int]](len(variables))
    cdef int edge, low, high, choice, reached, level
    edges = sorted([(bdd.top(edge), edge) for edge in bdd.paths(root, BOTTOM) if edge > 1])
    possible[0], possible[1] = 0, 1
    for level, edge in reversed(edges):
        low = possible[bdd.nodes[edge >> 1].low ^ (edge & 1)]
        high = possible[bdd.nodes[edge >> 1].high ^ (edge & 1)]
        possible[edge] = dag.or2(low, high) if bdd.bound[level] else dag.ite(variables[level], high, low)
    ways[root].push_back(1)
    for level, edge in edges:
        low, high = bdd.nodes[edge >> 1].low ^ (edge & 1), bdd.nodes[edge >> 1].high ^ (edge & 1)
        reached = any_of(dag, ways[edge])
        choice = variables[level]
        if bdd.bound[level]:
            choice = 1 if low == 0 else possible[high]
            when_true[level].push_back(dag.and2(reached, choice))
        ways[low].push_back(dag.and2(reached, choice ^ 1))
        ways[high].push_back(dag.and2(reached, choice))
    return [any_of(dag, when_true[level]) for level in range(len(variables))]
