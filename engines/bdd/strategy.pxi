# Strategies from BDDs, as circuits. Each has a gate for every node that says: the play gets here.

cdef enum:
    WON = 0  # the node at which nothing is left to do
    SMALL_CACHE = 1 << 18  # entries that the processor keeps at hand; more pay only for a large strategy
    CALLS_PER_NODE = 20
    CANDIDATES = 24  # for each level, the nodes that a new position tries before it gets one of its own

cdef struct Served:
    Position code  # a position's fingerprint, as wide as those of the search
    int node

cdef struct Test:
    int node, edge, conjunct  # an edge of 0 marks a free slot
    bint holds

cdef struct Decision:
    int level  # BOTTOM at an end, where `low` is the conjunct that has become false
    int low, high  # what follows the loser's move; at the winner's level, `high` follows playing true
    uint64_t ends  # a bit for each conjunct, modulo 64, at which a play from here may end

cdef struct Visit:
    int level
    int stage  # how many of its children have been asked for
    int low  # the first child's node, or the winner's move
    Position code


cdef int any_of(Dag dag, vector[int]& literals) except -1:
    cdef vector[int] complements
    for literal in literals:
        complements.push_back(literal ^ 1)
    return dag.make_and(complements) ^ 1


cdef class GameStrategy:
    """Follows a finished `GameSearch` depth first, and builds a decision diagram of the winner's moves.

    Most positions need no node: one made for a sibling or for a recent position wins there too, as it differs
    only in plays that cannot arise or are already won. That is tested conjunct by conjunct.
    """

    cdef GameSearch search
    cdef Dag dag
    cdef bint value
    cdef vector[int] variables
    cdef vector[Decision] nodes
    cdef unordered_map[uint64_t, int] unique
    cdef vector[Served] known  # a cache of the nodes for positions
    cdef vector[vector[int]] recent  # for each level, the nodes that last served
    cdef vector[Test] tested  # a cache for `holds`
    cdef vector[int] suspects  # the conjuncts, in the order in which `wins` tries them
    cdef vector[Visit] visits
    cdef vector[vector[int]] positions  # of the visits, each with one edge for each conjunct
    cdef int result  # the node of the last position that was finished
    cdef size_t remembered
    cdef int64_t fuel
    cdef vector[vector[int]] when_true, when_false

    def __init__(self, GameSearch search, bint value, Dag dag, list variables):
        cdef vector[int] start = range(2, 2 + search.conjuncts)
        cdef int conjunct
        self.search, self.value, self.dag, self.variables = search, value, dag, variables
        self.recent.resize(len(variables))
        self.tested.resize(1 << 12)
        self.known.resize(1 << 12)
        self.suspects = range(search.conjuncts)
        self.nodes.push_back(Decision(BOTTOM, -1, -1, 0))
        for conjunct in range(search.conjuncts):
            self.nodes.push_back(Decision(BOTTOM, conjunct, -1, 1ULL << (conjunct & 63)))
        self.arrive(start)

    def __len__(self):
        return self.nodes.size()

    def advance(self, int64_t fuel):
        """Follows about that many edges. False once the strategy is complete."""
        self.fuel = fuel
        while self.fuel > 0 and not self.visits.empty():
            self.follow()
        if self.visits.empty():
            self.build_gates()
        return not self.visits.empty()

    cdef inline bint is_losers(self, int level) noexcept:
        return self.search.blocks[level] & 1 == self.value

    cdef int follow(self) except -1:
        cdef Visit* visit = &self.visits.back()
        cdef vector[int] low = self.positions.back(), high = low
        cdef size_t index
        cdef Step step
        for index in range(low.size()):
            step = self.search.steps[low[index]]
            if step.level == visit.level:
                low[index], high[index] = step.low, step.high
        self.fuel -= low.size() + 20
        visit.stage += 1
        if not self.is_losers(visit.level):
            if visit.stage == 2:
                return self.leave(self.node(visit.level, WON, self.result) if visit.low else self.result)
            visit.low = self.plays_high(low, high)
            return self.arrive(high) if visit.low else self.arrive(low)
        if visit.stage == 1:
            return self.arrive(low)
        if visit.stage == 2:
            visit.low = self.result
            return self.leave(visit.low) if self.wins(visit.low, high) else self.arrive(high)
        if self.wins(self.result, low):
            return self.leave(self.result)
        return self.leave(self.node(visit.level, visit.low, self.result))

    cdef bint plays_high(self, vector[int]& low, vector[int]& high) except -1:
        """A move that the search has already seen to win, if there is one: that keeps the strategy small."""
        cdef int known = self.search.recall(low)
        if known < 0 and self.search.recall(high) >= 0:
            return self.search.recall(high) == self.value
        if known >= 0:
            return known != self.value
        cdef int64_t fuel = 256
        while True:
            self.fuel -= fuel
            outcome = self.search.try_from(low, fuel)
            if outcome is not None:
                return outcome != self.value
            outcome = self.search.try_from(high, fuel)
            if outcome is not None:
                return outcome == self.value
            fuel *= 2

    cdef int arrive(self, vector[int]& edges) except -1:
        """Sets `result` if a node is at hand for the position, and starts a visit otherwise."""
        cdef Position code = Position(0, 0)
        cdef int index, level = BOTTOM
        for index in range(<int>edges.size()):
            if edges[index] == 0:
                self.result = 1 + index
                return 0
            level = min(level, self.search.steps[edges[index]].level)
            code.first = scramble(code.first + edges[index] + 1)
            code.second = scramble(code.second + (<uint64_t>edges[index] << 32) + 1)
        cdef Served served = self.known[code.first & (self.known.size() - 1)]
        if level == BOTTOM or served.code.first == code.first and served.code.second == code.second:
            self.result = WON if level == BOTTOM else served.node
            return 0
        for index in range(<int>self.recent[level].size()):
            if self.wins(self.recent[level][index], edges):
                return self.serve(level, code, self.recent[level][index])
        self.visits.push_back(Visit(level, 0, 0, code))
        self.positions.push_back(edges)
        return 0

    cdef int leave(self, int node) except -1:
        self.serve(self.visits.back().level, self.visits.back().code, node)
        self.visits.pop_back()
        self.positions.pop_back()
        return 0

    cdef int serve(self, int level, Position code, int node) except -1:
        cdef vector[int]* recent = &self.recent[level]
        cdef size_t index
        self.result = node
        self.remember(Served(code, node))
        for index in range(recent.size()):
            node, recent[0][index] = recent[0][index], node
            if node == self.result:
                return 0
        if recent.size() < CANDIDATES:
            recent.push_back(node)
        return 0

    cdef int remember(self, Served served) except -1:
        cdef vector[Served] old
        self.known[served.code.first & (self.known.size() - 1)] = served
        self.remembered += 1
        if 2 * self.remembered > self.known.size() and self.known.size() < 1 << MEMORY_BITS:
            old.swap(self.known)
            self.known.resize(min(4 * old.size(), <size_t>1 << MEMORY_BITS))
            for served in old:
                if served.code.first:
                    self.known[served.code.first & (self.known.size() - 1)] = served
        return 0

    cdef int node(self, int level, int low, int high) except -1:
        cdef uint64_t code = scramble(scramble((<uint64_t>low << 32) + high + 1) + level)
        cdef Decision* found
        while self.unique.count(code):
            found = &self.nodes[self.unique[code]]
            if found.level == level and found.low == low and found.high == high:
                return self.unique[code]
            code += 1
        self.unique[code] = self.nodes.size()
        self.nodes.push_back(Decision(level, low, high, self.nodes[low].ends | self.nodes[high].ends))
        if (16 if self.tested.size() < SMALL_CACHE else 1) * self.nodes.size() > self.tested.size():
            self.tested.assign(4 * self.tested.size(), Test(0, 0, 0, False))
        return self.unique[code]

    cdef bint wins(self, int node, vector[int]& edges) noexcept:
        """The conjuncts that failed last are tried first."""
        cdef int conjunct, index
        for index in range(<int>edges.size()):
            conjunct = self.suspects[index]
            if not self.holds(node, edges[conjunct], -1 if self.value else conjunct):
                self.suspects.erase(self.suspects.begin() + index)
                self.suspects.insert(self.suspects.begin(), conjunct)
                return False
        return True

    cdef bint holds(self, int index, int edge, int conjunct) noexcept:
        """Whether all plays from the node make the edge true, or all that end at the conjunct make it false.

        This recurses as deep as there are levels.
        """
        cdef Decision node = self.nodes[index]
        self.fuel -= 1
        if edge == self.value:
            return True
        if not self.value:
            if not node.ends >> (conjunct & 63) & 1 or node.level == BOTTOM and node.low != conjunct:
                return True
        if edge < 2:
            return False
        cdef Step step = self.search.steps[edge]
        cdef int level = min(node.level, step.level)
        cdef int low = step.low if step.level == level else edge
        cdef int high = step.high if step.level == level else edge
        if not self.is_losers(level):
            if node.level == level:
                return self.holds(node.high, high, conjunct)
            return self.holds(index, low, conjunct)
        cdef uint64_t code = scramble(scramble((<uint64_t>index << 32) + edge) + conjunct)
        cdef size_t slot = code >> 8 & (self.tested.size() - 1)
        self.fuel -= 20
        cdef Test test = self.tested[slot]
        if test.node == index and test.edge == edge and test.conjunct == conjunct:
            return test.holds
        if node.level > level:
            node.low = node.high = index
        cdef bint result = self.holds(node.low, low, conjunct) and self.holds(node.high, high, conjunct)
        self.tested[slot] = Test(index, edge, conjunct, result)
        return result

    cdef int build_gates(self) except -1:
        cdef vector[vector[int]] ways = vector[vector[int]](self.nodes.size())
        cdef Decision node
        cdef int index, reached
        self.when_true.resize(self.variables.size())
        ways[self.result].push_back(1)
        for index in range(<int>self.nodes.size() - 1, self.search.conjuncts, -1):
            if ways[index].empty():
                continue
            node, reached = self.nodes[index], any_of(self.dag, ways[index])
            if self.is_losers(node.level):
                ways[node.low].push_back(self.dag.and2(reached, self.variables[node.level] ^ 1))
                reached = self.dag.and2(reached, self.variables[node.level])
            else:
                self.when_true[node.level].push_back(reached)
            ways[node.high].push_back(reached)
        self.when_false.assign(ways.begin() + 1, ways.begin() + 1 + self.search.conjuncts)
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
    # Nodes that are the same without the bound levels share a gate, as long as it is cheap to tell.
    shared, bdd.fuel = {0: 0, 1: 1}, CALLS_PER_NODE * len(edges)
    for level, edge in reversed(edges):
        low = possible[bdd.nodes[edge >> 1].low ^ (edge & 1)]
        high = possible[bdd.nodes[edge >> 1].high ^ (edge & 1)]
        possible[edge] = dag.or2(low, high) if bdd.bound[level] else dag.ite(variables[level], high, low)
        if bdd.fuel > 0 and (projected := bdd.conjoin(1, edge, True)) >= 0:
            possible[edge] = shared.setdefault(projected, possible[edge])
    ways[root].push_back(1)
    for level, edge in edges:
        low, high = bdd.nodes[edge >> 1].low ^ (edge & 1), bdd.nodes[edge >> 1].high ^ (edge & 1)
        reached = any_of(dag, ways[edge])
        choice = variables[level]
        if bdd.bound[level]:
            choice = 1 if low == 0 else possible[high]
            if choice != 1 and possible[low] == 1:
                choice = 0
            when_true[level].push_back(dag.and2(reached, choice))
        ways[low].push_back(dag.and2(reached, choice ^ 1))
        ways[high].push_back(dag.and2(reached, choice))
    return [any_of(dag, when_true[level]) for level in range(len(variables))]
