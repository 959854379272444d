# Alpha-beta search through the layers of a circuit. It explains each result by a pattern, and so skips both
# the positions that it has seen and the moves that make no difference.


@cython.final
cdef class CircuitSearch:
    cdef list turns
    cdef Patterns patterns
    cdef int floor, depth  # the turn at which the question starts, and the one in hand
    cdef bint started, proving
    cdef int longest, capacity
    cdef vector[uint64_t] body
    cdef readonly int64_t ticks, positions, transpositions, generalizations

    def __init__(self, list layers, bint proving, int longest, int capacity):
        """With `proving`, patterns keep their premises. A trie takes `capacity` of up to `longest` bits."""
        cdef Layer layer
        self.proving, self.longest, self.capacity = proving, longest, capacity
        self.turns = [Moves(layer, index) for index, layer in enumerate(layers)]
        self.patterns = Patterns([(layer.outputs.size() + 63) // 64 for layer in layers])
        self.add_endings()

    cdef int add_endings(self) except -1:
        """The position after the last turn is one bit, the formula's value."""
        cdef Moves last = self.turns[len(self.turns) - 1]
        cdef int value, pattern
        for value in range(2):
            pattern = self.patterns.add(Pattern(0, last.index, 1, value, 0, 0, 0), [1, value])
            last.trie.add(last.spelled.data(), last.spell(self.patterns, pattern), pattern, 0)
        return 0

    def run(self, int64_t ticks):
        """The value of the position at the floor, or None after that much work."""
        cdef Moves turn
        cdef int value = NONE
        ticks += self.ticks
        if not self.started:
            self.started, self.depth = True, self.floor
            value = self.expand(self.turns[self.floor])
        while value != NONE or self.ticks < ticks:
            turn = <Moves>self.turns[self.depth]
            if value == NONE:
                self.depth += 1
                value = self.descend(turn, <Moves>self.turns[self.depth], turn.best())
            elif self.depth > self.floor:
                self.depth -= 1
                value = self.ascend(<Moves>self.turns[self.depth], turn, value)
            else:
                return value == 1
        return None

    cdef int expand(self, Moves turn) except -2:
        """Evaluates all moves. Returns the position's value if known patterns tell it, or else NONE."""
        cdef Layer layer = turn.layer
        cdef uint64_t lanes
        cdef size_t i
        cdef int lane, pattern
        turn.entered, turn.open, turn.failed = self.positions, layer.moves, 0
        self.positions += 1
        layer.evaluate()
        turn.trie.match(layer.words.data(), turn.open, turn.matches)
        self.ticks += 200 + 2 * layer.gates.size() + 8 * layer.outputs.size() + 4 * turn.trie.visits
        self.generalizations += turn.matches.size()
        for i in range(turn.matches.size()):
            turn.open &= ~turn.matches[i].lanes
            if self.patterns.at(turn.matches[i].index).value == layer.exists:
                turn.lane = lowest_bit(turn.matches[i].lanes)
                turn.matches.resize(i + 1)
                return layer.exists
        if not turn.open:
            return not layer.exists
        turn.survey()
        lanes = turn.open
        while lanes:
            prefetch(&self.patterns.table[self.patterns.home(turn.keys[lowest_bit(lanes)])])
            lanes &= lanes - 1
        lanes = turn.open
        while lanes:
            lane = lowest_bit(lanes)
            self.ticks += 20
            pattern = self.patterns.find(turn.keys[lane], turn.index)
            if pattern:
                self.transpositions += 1
                self.ticks += 200
                if self.apply(turn, pattern, self.patterns.matching(pattern, layer, turn.open)):
                    return layer.exists
            lanes &= (lanes - 1) & turn.open
        return NONE if turn.open else not layer.exists

    cdef inline int apply(self, Moves turn, int pattern, uint64_t lanes) except -1:
        """Settles the moves that lead to a pattern. True if one of them wins."""
        cdef Match match
        match.lanes, match.index = lanes, pattern
        if not match.lanes:
            return False
        turn.matches.push_back(match)
        turn.open &= ~match.lanes
        if self.patterns.at(pattern).value != turn.layer.exists:
            return False
        if not match.lanes >> turn.lane & 1:
            turn.lane = lowest_bit(match.lanes)
        return True

    cdef inline int descend(self, Moves turn, Moves later, int lane) except -2:
        turn.lane = lane
        later.layer.follow(turn.layer, lane)
        return self.expand(later)

    cdef int ascend(self, Moves turn, Moves later, int value) except -2:
        """Takes the value after the move in hand. Returns the value before it, or NONE if that is open."""
        cdef int pattern = self.explain(turn, later, value), size = self.patterns.at(pattern).size
        cdef uint64_t lanes = 1ULL << turn.lane, twins = turn.twins(turn.lane)
        cdef bint won = value == turn.layer.exists
        assert self.patterns.matching(pattern, turn.layer, lanes), "a position matches its own pattern"
        if not won and (size != WHOLE or twins != lanes):
            lanes = self.patterns.matching(pattern, turn.layer, turn.open)
        self.apply(turn, pattern, lanes)
        if size <= self.longest:
            turn.trie.add(turn.spelled.data(), turn.spell(self.patterns, pattern), pattern, 1)
            if <int>turn.trie.leaves.size() > self.capacity:
                turn.keep_most_matched(self.patterns)
        if won:
            turn.reward(log2(self.positions - later.entered))
        else:
            turn.failed |= 1ULL << turn.lane
        return value if won or not turn.open else NONE

    cdef int explain(self, Moves turn, Moves later, int value) except -1:
        """The pattern of a solved position: what its winning move, or all its moves, need to reach theirs.

        If that is much of the position, all of it is taken, and so for those above it, which saves this work.
        """
        cdef Layer layer = later.layer
        cdef bint won = value == layer.exists, is_whole = False
        cdef int i, k, size = 0, first = later.matches.size() - 1 if won else 0
        cdef int width = layer.position.size()
        cdef uint64_t lanes
        cdef Pattern pattern = Pattern(turn.keys[turn.lane], turn.index, 0, value, later.lane, 0, 0)
        self.body.assign(width, 0)
        self.body.insert(self.body.end(), layer.position.begin(), layer.position.end())
        for k in range(first, <int>later.matches.size()):
            is_whole |= self.patterns.at(later.matches[k].index).size == WHOLE
            if self.proving:
                self.body.push_back(later.matches[k].index)
        self.ticks += 200
        if not is_whole:
            for k in range(first, <int>later.matches.size()):
                lanes = 1ULL << later.lane if won else later.matches[k].lanes
                for i in range(later.spell(self.patterns, later.matches[k].index)):
                    layer.needed[later.spelled[i] >> 1] |= lanes
            layer.justify(self.body.data())
            self.ticks += 3 * layer.gates.size() + 6 * layer.inputs
            for i in range(width):
                size += popcount(self.body[i])
            # Within a block, a long pattern may yet lead to a short one.
            is_whole = size > max(self.longest, layer.inputs // 4) and layer.exists != turn.layer.exists
        for i in range(width if is_whole else 0):
            self.body[i] = ALL >> max(64 * (i + 1) - layer.inputs, 0)
        pattern.size = WHOLE if is_whole else min(size, WHOLE)
        pattern.effort = 63 - leading_zeros(self.positions - later.entered)
        pattern.premises = self.body.size() - 2 * width
        return self.patterns.add(pattern, self.body)

    def commit(self):
        """After a win of the player at the floor: plays the winning move and returns it, and asks anew."""
        cdef Moves turn = self.turns[self.floor]
        self.floor += 1
        self.started = False
        if self.floor < len(self.turns):
            (<Moves>self.turns[self.floor]).layer.follow(turn.layer, turn.lane)
        return turn.lane

    @property
    def words(self):
        """How much memory the patterns take."""
        return self.patterns.pool.size()

    def forget(self):
        """Frees half of that. The search starts again, and soon finds its way back."""
        cdef Moves turn
        self.patterns.halve()
        for turn in self.turns:
            turn.trie.clear()
        self.add_endings()
        self.started = False

    def doublings(self):
        """A guess at how often the work so far must yet double, from the turns that have been open all along.

        Half of them will need all their moves, so each counts with the square root of their number.
        """
        cdef Moves turn
        cdef double total = 0
        for turn in self.turns[self.floor:self.depth + 1]:
            if turn.entered < self.positions // 4:
                total += log2(popcount(turn.open)) / 2
        return total

    def rules(self, bint value):
        """After a proof: for each turn of the winner, its moves with the gates that say when each wins."""
        cdef Moves first = self.turns[0], turn
        cdef Patterns patterns = self.patterns
        cdef vector[int] pending
        cdef vector[bint] seen = vector[bint](patterns.pool.size() // HEADER + 1)
        cdef int i, index
        cdef size_t k
        rules = [{} for _ in self.turns]
        if first.layer.exists == value:
            rules[0][first.lane] = [[]]
        for k in range(first.matches.size() - 1 if rules[0] else 0, first.matches.size()):
            pending.push_back(first.matches[k].index)
        while not pending.empty():
            index = pending.back()
            pending.pop_back()
            turn = self.turns[patterns.at(index).turn]
            if seen[index // HEADER] or turn.index + 1 == len(rules):
                continue
            seen[index // HEADER] = True
            assert patterns.at(index).value == value
            for i in range(patterns.end(index) - patterns.at(index).premises, patterns.end(index)):
                pending.push_back(patterns.pool[i])
            if (<Moves>self.turns[turn.index + 1]).layer.exists == value:
                i = patterns.spell(index, turn.layer.cut.data(), turn.spelled.data())
                cubes = rules[turn.index + 1].setdefault(patterns.at(index).move, [])
                cubes.append([turn.spelled[k] for k in range(<size_t>i)])
        return rules
