# The moves of one turn in the position at hand: which are still open, their hashes, and which to try first.
#
# A move is rated by the position after it, as a weighted sum of its bits. The weights are a perceptron's:
# when a move wins after others have failed, they shift from those to it. They also shift a little
# towards moves that win with less work than usual, and away from the others. So the order knows no game.

cdef float EFFORT_RATE = 0.25  # how far the weights shift for each doubling of work that a move saves


@cython.final
cdef class Moves:
    cdef Layer layer
    cdef int index
    cdef Trie trie  # of positions after the turn
    cdef uint64_t open  # the moves that are not yet known to lose
    cdef uint64_t failed  # those that were searched in vain
    cdef int lane  # the one being tried, or that has won
    cdef vector[Match] matches  # why the others lose; or why that one wins, as the last
    cdef int64_t entered  # positions that were expanded before this one

    cdef uint64_t[LANES] keys
    cdef float[LANES] scores
    cdef vector[uint64_t] shares  # a position's key is the XOR of the last and those of its true bits
    cdef vector[float] weights
    cdef float usual_effort
    cdef vector[int] spelled

    def __init__(self, Layer layer, int index):
        cdef size_t i
        self.layer, self.index, self.trie = layer, index, Trie(layer.outputs.size())
        for i in range(layer.outputs.size() + 1):
            self.shares.push_back(scramble((<uint64_t>index << 32) + i + 1))
        self.weights.resize(layer.outputs.size())
        self.spelled.resize(layer.outputs.size() + 1)

    cdef void survey(self) noexcept:
        """Finds keys and scores. Moves differ in few bits, so all start from those of the first."""
        cdef const uint64_t* words = self.layer.words.data()
        cdef const int* outputs = self.layer.outputs.data()
        cdef const uint64_t* shares = self.shares.data()
        cdef uint64_t base = self.shares.back(), open = self.open, lanes = open, word, sign
        cdef int lane, first = lowest_bit(open)
        cdef float weight
        cdef size_t i
        while lanes:
            lane, lanes = lowest_bit(lanes), lanes & (lanes - 1)
            self.keys[lane], self.scores[lane] = 0, 0
        for i in range(self.layer.outputs.size()):
            word = words[outputs[i]]
            sign = -(word >> first & 1)
            base ^= shares[i] & sign
            lanes = (word ^ sign) & open
            if lanes:
                weight = self.weights[i] * (1 - 2 * <int>(sign & 1))
            while lanes:
                lane, lanes = lowest_bit(lanes), lanes & (lanes - 1)
                self.keys[lane] ^= shares[i]
                self.scores[lane] += weight
        lanes = open
        while lanes:
            lane, lanes = lowest_bit(lanes), lanes & (lanes - 1)
            self.keys[lane] ^= base

    cdef inline uint64_t twins(self, int lane) noexcept:
        """The open moves with the same key."""
        cdef uint64_t lanes = self.open, same = 0
        while lanes:
            same |= lanes & -lanes & -<uint64_t>(self.keys[lowest_bit(lanes)] == self.keys[lane])
            lanes &= lanes - 1
        return same

    cdef int best(self) noexcept:
        cdef uint64_t lanes = self.open
        cdef int lane, best = lowest_bit(lanes)
        while lanes:
            lane, lanes = lowest_bit(lanes), lanes & (lanes - 1)
            if self.scores[lane] > self.scores[best]:
                best = lane
        return best

    cdef void reward(self, float effort) noexcept:
        """The move in hand has won, after that many doublings of the work. Other moves are still open."""
        cdef float gain = EFFORT_RATE * (self.usual_effort - effort)
        self.usual_effort += 0.02 * (effort - self.usual_effort)
        if self.failed:
            self.prefer(self.failed, 1)
        if self.open and gain:
            self.prefer(self.open, gain)

    cdef void prefer(self, uint64_t others, float gain) noexcept:
        """Shifts the weights from the mean of the other moves to the one in hand."""
        cdef float share = gain / popcount(others)
        cdef uint64_t sign, different
        cdef size_t i
        for i in range(self.weights.size()):
            different = self.layer.words[self.layer.outputs[i]]
            sign = -(different >> self.lane & 1)
            different = (different ^ sign) & others
            if different:
                self.weights[i] += (share if sign else -share) * popcount(different)

    cdef inline int spell(self, Patterns patterns, int pattern) noexcept:
        return patterns.spell(pattern, self.layer.outputs.data(), self.spelled.data())

    cdef int keep_most_matched(self, Patterns patterns) except -1:
        cdef vector[pair[int, int]] leaves = self.trie.leaves
        cdef size_t i
        cdef int count
        sort(leaves.begin(), leaves.end())
        self.trie.clear()
        for i in range(leaves.size() // 2, leaves.size()):
            count = self.spell(patterns, leaves[i].second)
            self.trie.add(self.spelled.data(), count, leaves[i].second, leaves[i].first * 3 // 4)
        return 0
