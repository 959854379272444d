# Plays the game on a conjunction of BDDs without ever building it: alpha-beta search with a memory.
#
# The BDDs test their variables in the order of the prefix. A position is the list of their cofactors, so
# different move orders that leave the same functions meet. A position is remembered by a 125-bit fingerprint:
# over 2^40 look-ups in a full memory, the chance of one mix-up is below 2^-60.

cdef enum:
    MEMORY_BITS = 25  # at most 512 MiB; past that, new positions replace old ones

cdef struct Position:
    uint64_t first, second  # once remembered, the lowest bit of `second` is the position's value

cdef struct Step:
    int level, low, high
    Position share  # a position's fingerprint is the sum of these

cdef struct Frame:
    Position position
    int start, count  # its edges in `pool`
    int level
    int tried, value
    bint memorable


cdef class GameSearch:
    cdef vector[Step] steps  # for each edge, renumbered from 2, with its sign taken into its children
    cdef vector[int] blocks  # for each level; even blocks want the conjunction true
    cdef vector[Frame] frames
    cdef vector[int] pool
    cdef vector[Position] memory
    cdef vector[unsigned char] winning  # for each level, the value that last won: it is tried first
    cdef size_t remembered
    cdef int conjuncts
    cdef readonly int64_t positions

    def __init__(self, Bdd bdd, list conjuncts, list blocks):
        """The conjuncts are distinct and not constant."""
        cdef unordered_map[int, int] numbers
        cdef vector[int] edges = [0, 1, *conjuncts]
        cdef size_t index
        cdef Node node
        cdef Position share
        cdef int[2] children
        cdef int side, edge
        self.blocks = blocks
        self.winning.resize(len(blocks))
        self.memory.resize(1 << 12)
        for index in range(edges.size()):
            numbers[edges[index]] = index
        while self.steps.size() < edges.size():
            index = self.steps.size()
            node = bdd.nodes[edges[index] >> 1]
            children = [node.low, node.high]
            for side in range(2):
                edge = children[side] ^ (edges[index] & 1)
                if not numbers.count(edge):
                    numbers[edge] = edges.size()
                    edges.push_back(edge)
                children[side] = numbers[edge]
            share = Position(scramble(2 * index), scramble(2 * index + 1))
            self.steps.push_back(Step(node.level, children[0], children[1], share))
        self.pool.resize((len(blocks) + 2) * len(conjuncts))
        self.conjuncts = len(conjuncts)
        edges = range(2, 2 + self.conjuncts)
        self.recall(edges)

    cdef int recall(self, vector[int]& edges) except -2:
        """The position's value if that is known. Otherwise -1, and `run` starts from there."""
        cdef Frame frame = Frame(Position(0, 0), 0, 0, BOTTOM, 0, 0, True)
        self.frames.clear()
        for edge in edges:
            if edge == 0:
                return 0
            if edge != 1:
                self.pool[frame.count] = edge
                frame.count += 1
                frame.level = min(frame.level, self.steps[edge].level)
        return self.enter(frame)

    cdef object try_from(self, vector[int]& edges, int64_t fuel):
        cdef int known = self.recall(edges)
        return self.run(fuel) if known < 0 else known == 1

    def run(self, int64_t fuel):
        """Whether the conjunction can be made true, or None once that many edges have been followed."""
        cdef Frame* frame
        cdef int result = -1
        cdef bint wants
        while result >= 0 or fuel > 0:
            frame = &self.frames.back()
            wants = not self.blocks[frame.level] & 1
            if result == wants:
                self.winning[frame.level] = frame.value
            if result == wants or result >= 0 and frame.tried == 2:
                if frame.memorable:
                    self.remember(frame.position, result)
                self.frames.pop_back()
                if self.frames.empty():
                    return result == 1
                continue
            frame.value = not frame.value if frame.tried else self.winning[frame.level]
            frame.tried += 1
            fuel -= frame.count + 8
            result = self.descend(frame[0])
        return None

    cdef int descend(self, Frame frame) except -2:
        """The value after the frame's move if that is known. Otherwise -1, with a new frame."""
        cdef Frame child = Frame(Position(0, 0), frame.start + frame.count, 0, BOTTOM, 0, 0, False)
        cdef const Step* steps = self.steps.data()
        cdef int* pool = self.pool.data()
        cdef int i, edge
        for i in range(frame.start, child.start):
            edge = pool[i]
            if steps[edge].level == frame.level:
                edge = steps[edge].high if frame.value else steps[edge].low
                if edge == 0:
                    return 0
                if edge == 1:
                    continue
            pool[child.start + child.count] = edge
            child.count += 1
            child.level = min(child.level, steps[edge].level)
        assert child.level > frame.level
        # A look-up costs a cache miss, so only the start of a block and every eighth level get one.
        child.memorable = (
            child.level >> 3 != frame.level >> 3 or self.blocks[child.level] != self.blocks[frame.level]
        )
        return self.enter(child)

    cdef inline int enter(self, Frame frame) except -2:
        cdef Position* known
        cdef int i
        if not frame.count:
            return 1
        if frame.memorable:
            for i in range(frame.start, frame.start + frame.count):
                frame.position.first += self.steps[self.pool[i]].share.first
                frame.position.second += self.steps[self.pool[i]].share.second
            known = self.slot(frame.position)
            if known.first == frame.position.first and known.second | 1 == frame.position.second | 1:
                return known.second & 1
        self.positions += 1
        self.frames.push_back(frame)
        return -1

    cdef inline Position* slot(self, Position position) noexcept:
        """Where the position is, or else where it goes, among four neighbours."""
        cdef Position* bucket = &self.memory[position.first >> 2 & (self.memory.size() - 4)]
        cdef int i
        for i in range(4):
            if bucket[i].first == position.first or not bucket[i].first:
                return &bucket[i]
        return &bucket[position.first & 3]

    cdef int remember(self, Position position, int value) except -1:
        cdef vector[Position] old
        position.second = position.second & ~(<uint64_t>1) | value
        self.slot(position)[0] = position
        self.remembered += 1
        if 2 * self.remembered > self.memory.size() and self.memory.size() < 1 << MEMORY_BITS:
            old.swap(self.memory)
            self.memory.resize(min(4 * old.size(), <size_t>1 << MEMORY_BITS))
            for position in old:
                if position.first:
                    self.slot(position)[0] = position
        return 0

    def true_levels(self):
        """The variables that were true when their owner last won: after a win, the outermost block's move."""
        return [level for level in range(self.winning.size()) if self.winning[level]]
