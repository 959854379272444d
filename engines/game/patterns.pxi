# Patterns: parts of a position that decide it whatever the rest is, as in Ginsberg's partition search.
#
# Each solved position leaves one. It is found again by the position's hash, and then checked, so no answer
# rests on a hash. Those that match most often are also in a trie, which finds them in any position.

cdef enum:
    HEADER = 2  # words of a record. Then come the bits that matter, their values, and the premises.
    TIERS = 3  # tries, of ever longer patterns
    EFFORTS = 64
    WHOLE = 0xFFFF  # the size of a pattern that is a whole position

cdef struct Pattern:
    uint64_t key
    unsigned short turn  # the one before the position
    unsigned short size  # how many bits matter
    unsigned char value
    unsigned char move  # the lane that wins, if the player to move does
    unsigned char effort  # the logarithm of the positions that it took
    unsigned char premises  # patterns after the next turn, which prove this one

cdef struct Entry:
    unsigned tag
    int pattern  # 0 for none

cdef struct Branch:
    int word, child, sibling, leaf

cdef struct Match:
    uint64_t lanes
    int index


@cython.final
cdef class Patterns:
    """The records, and the transposition table over them."""

    cdef vector[uint64_t] pool
    cdef vector[Entry] table
    cdef vector[int] widths  # for each turn, the words of a position after it
    cdef size_t count

    def __init__(self, vector[int] widths):
        self.widths = widths
        self.pool.resize(1)
        self.table.resize(1 << 10)

    cdef inline Pattern* at(self, int index) noexcept:
        return <Pattern*>&self.pool[index]

    cdef inline int end(self, int index) noexcept:
        return index + HEADER + 2 * self.widths[self.at(index).turn] + self.at(index).premises

    cdef inline size_t home(self, uint64_t key) noexcept:
        return key >> 32 & (self.table.size() - 1)

    cdef int add(self, Pattern pattern, vector[uint64_t]& body) except -1:
        cdef int index = self.pool.size()
        self.pool.resize(index + HEADER)
        self.at(index)[0] = pattern
        self.pool.insert(self.pool.end(), body.begin(), body.end())
        assert self.end(index) == <int>self.pool.size()
        self.count += 1
        if 2 * self.count > self.table.size():
            self.rehash(4 * self.table.size())
        else:
            self.enter(index)
        return index

    cdef inline void enter(self, int index) noexcept:
        cdef size_t slot = self.home(self.at(index).key)
        while self.table[slot].pattern:
            slot = (slot + 1) & (self.table.size() - 1)
        self.table[slot].tag, self.table[slot].pattern = <unsigned>self.at(index).key, index

    cdef int rehash(self, size_t size) except -1:
        cdef int index = 1
        self.table.assign(size, Entry(0, 0))
        while index < <int>self.pool.size():
            self.enter(index)
            index = self.end(index)
        return 0

    cdef inline int find(self, uint64_t key, int turn) noexcept:
        """A pattern of that turn which most likely is the position's, or 0."""
        cdef size_t slot = self.home(key)
        while self.table[slot].pattern:
            if self.table[slot].tag == <unsigned>key and self.at(self.table[slot].pattern).turn == turn:
                break
            slot = (slot + 1) & (self.table.size() - 1)
        return self.table[slot].pattern

    cdef inline int spell(self, int index, const int* outputs, int* words) noexcept:
        """Lists the words that are true where the pattern matches. Returns how many."""
        cdef int i, bit, count = 0, width = self.widths[self.at(index).turn]
        cdef const uint64_t* body = self.pool.data() + index + HEADER
        cdef uint64_t bits
        for i in range(width):
            bits = body[i]
            while bits:
                bit = lowest_bit(bits)
                bits &= bits - 1
                words[count] = outputs[64 * i + bit] ^ (~body[width + i] >> bit & 1)
                count += 1
        return count

    cdef inline uint64_t matching(self, int index, Layer layer, uint64_t lanes) noexcept:
        """Those of the moves that lead to the pattern."""
        cdef int i, bit, width = self.widths[self.at(index).turn]
        cdef const uint64_t* body = self.pool.data() + index + HEADER
        cdef const uint64_t* words = layer.words.data()
        cdef const int* outputs = layer.outputs.data()
        cdef uint64_t bits, false
        for i in range(width):
            bits, false = body[i], ~body[width + i]
            while bits:
                bit, bits = lowest_bit(bits), bits & (bits - 1)
                lanes &= words[outputs[64 * i + bit] ^ (false >> bit & 1)]
        return lanes

    cdef int halve(self) except -1:
        """Forgets the half that was cheapest to find. That moves the others, so none may have premises."""
        cdef vector[size_t] counts = vector[size_t](EFFORTS)
        cdef size_t spare = self.count // 2
        cdef int i, end, index = 1, kept = 1, least = EFFORTS - 1
        while index < <int>self.pool.size():
            counts[self.at(index).effort] += 1
            index = self.end(index)
        while counts[least] <= spare and least:
            spare -= counts[least]
            least -= 1
        index, self.count = 1, 0
        while index < <int>self.pool.size():
            end = self.end(index)
            assert not self.at(index).premises
            if self.at(index).effort > least or self.at(index).effort == least and spare:
                spare -= self.at(index).effort == least
                for i in range(index, end):
                    self.pool[kept + i - index] = self.pool[i]
                kept += end - index
                self.count += 1
            index = end
        self.pool.resize(kept)
        return self.rehash(self.table.size())


@cython.final
cdef class Trie:
    """Patterns by their words, so that one pass matches them all against all moves of the turn before."""

    cdef vector[Branch] branches  # the first are the roots
    cdef vector[pair[int, int]] leaves  # the matches of each pattern, and its index
    cdef vector[Match] pending
    cdef int visits  # by the last `match`

    def __init__(self, int longest):
        self.pending.resize(longest + 2)
        self.clear()

    cdef int clear(self) except -1:
        self.branches.assign(TIERS, Branch(0, NONE, NONE, NONE))
        self.leaves.clear()
        return 0

    cdef int add(self, const int* words, int count, int pattern, int matches) except -1:
        cdef int i, child, at = (count > 3) + (count > 10)
        for i in range(count):
            child = self.branches[at].child
            while child != NONE and self.branches[child].word != words[i]:
                child = self.branches[child].sibling
            if child == NONE:
                child = self.branches.size()
                self.branches.push_back(Branch(words[i], NONE, self.branches[at].child, NONE))
                self.branches[at].child = child
            at = child
        self.branches[at].leaf = self.leaves.size()
        self.leaves.push_back(pair[int, int](matches, pattern))
        return 0

    cdef int match(self, const uint64_t* words, uint64_t open, vector[Match]& found) except -1:
        """Finds patterns for as many of the open lanes as have one, short ones first."""
        cdef const Branch* branches = self.branches.data()
        cdef Match* pending = self.pending.data()
        cdef uint64_t lanes, inner
        cdef int tier, at, depth, visits = 0
        cdef Match match
        found.clear()
        for tier in range(TIERS):
            at, lanes, depth = tier, open, 0
            while depth or at != NONE and lanes:
                if at == NONE or not lanes:
                    depth -= 1
                    at, lanes = pending[depth].index, pending[depth].lanes & open
                    continue
                visits += 1
                inner = lanes & words[branches[at].word] if at >= TIERS else lanes
                if not inner:
                    at = branches[at].sibling
                elif branches[at].leaf == NONE:
                    if branches[at].sibling != NONE:
                        pending[depth].index, pending[depth].lanes = branches[at].sibling, lanes
                        depth += 1
                    at, lanes = branches[at].child, inner
                else:
                    match.lanes, match.index = inner, self.leaves[branches[at].leaf].second
                    found.push_back(match)
                    self.leaves[branches[at].leaf].first += 1
                    open &= ~inner
                    at, lanes = branches[at].sibling, lanes & open
        self.visits = visits
        return 0
