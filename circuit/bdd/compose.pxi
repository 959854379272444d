# If-then-else, Coudert and Madre's restrict, and composition. They pause and share the cache as `conjoin`
# does, whose tags are never negative.

cdef enum:
    RESTRICT = -1  # the tag of an if-then-else is below this


cdef inline Node split(Bdd bdd, int edge, int level) noexcept:
    """The edge's two cofactors, as `low` and `high`."""
    cdef Node node = bdd.nodes[edge >> 1]
    if node.level != level:
        return Node(level, edge, edge, 0)
    return Node(level, node.low ^ (edge & 1), node.high ^ (edge & 1), 0)


cdef inline int negated(int result, int sign) noexcept:
    return result if result == PAUSED else result ^ sign


cpdef int ite(Bdd bdd, int condition, int then, int otherwise) except -1:
    if condition & 1:
        condition, then, otherwise = condition ^ 1, otherwise, then
    if condition == 0 or then == otherwise:
        return otherwise
    if then >> 1 == condition >> 1:
        then = ~then & 1
    if otherwise >> 1 == condition >> 1:
        otherwise &= 1
    if then < 2:
        return negated(bdd.conjoin(condition ^ 1, otherwise ^ then, False), then)
    if otherwise < 2:
        return negated(bdd.conjoin(condition, then ^ otherwise, False), otherwise)
    cdef int sign = then & 1, low, high, result
    then, otherwise = then ^ sign, otherwise ^ sign
    cdef int tag = RESTRICT - otherwise
    cdef size_t code = mix(condition, then, otherwise)
    cdef Computed known = bdd.cache[code & (bdd.cache.size() - 1)]
    if known.a == condition and known.b == then and known.tag == tag:
        return known.result ^ sign
    bdd.fuel -= 1
    if bdd.fuel < 0:
        return PAUSED
    cdef int level = min(bdd.nodes[condition >> 1].level, bdd.nodes[then >> 1].level)
    level = min(level, bdd.nodes[otherwise >> 1].level)
    cdef Node x = split(bdd, condition, level), y = split(bdd, then, level), z = split(bdd, otherwise, level)
    if (low := ite(bdd, x.low, y.low, z.low)) == PAUSED:
        return PAUSED
    if (high := ite(bdd, x.high, y.high, z.high)) == PAUSED:
        return PAUSED
    result = bdd.node(level, low, high)
    bdd.cache[code & (bdd.cache.size() - 1)] = Computed(condition, then, tag, result)
    return result ^ sign


cpdef int restricted(Bdd bdd, int edge, int care) except -1:
    """A function, mostly smaller and of no further variable, that equals the edge's where `care` holds."""
    if edge < 2 or care < 2:
        return edge
    if edge >> 1 == care >> 1:
        return edge == care
    cdef int sign = edge & 1, low, high, result
    edge ^= sign
    cdef size_t code = mix(edge, care, 1)
    cdef Computed known = bdd.cache[code & (bdd.cache.size() - 1)]
    if known.a == edge and known.b == care and known.tag == RESTRICT:
        return known.result ^ sign
    bdd.fuel -= 1
    if bdd.fuel < 0:
        return PAUSED
    cdef int level = min(bdd.nodes[edge >> 1].level, bdd.nodes[care >> 1].level)
    cdef Node x = split(bdd, edge, level), y = split(bdd, care, level)
    if x.low == x.high:
        result = bdd.conjoin(y.low ^ 1, y.high ^ 1, False)
        if result != PAUSED:
            result = restricted(bdd, edge, result ^ 1)
    elif y.low == 0 or y.high == 0:
        result = restricted(bdd, x.low if y.low else x.high, y.low | y.high)
    else:
        low = restricted(bdd, x.low, y.low)
        high = PAUSED if low == PAUSED else restricted(bdd, x.high, y.high)
        result = PAUSED if high == PAUSED else bdd.node(level, low, high)
    if result != PAUSED:
        bdd.cache[code & (bdd.cache.size() - 1)] = Computed(edge, care, RESTRICT, result)
    return negated(result, sign)


@cython.final
cdef class Diagram:
    """A copy of one BDD, which no reordering changes. Its edges count its own nodes, children first."""

    cdef vector[Node] nodes  # `next` is the last parent
    cdef int root
    cdef vector[int] conditions, results  # of a composition: by level, and by node

    def __init__(self, Bdd bdd, int edge):
        cdef unordered_map[int, int] places
        cdef vector[int] pending = [edge >> 1]
        cdef int index, place
        cdef Node node
        places[0] = 0
        self.nodes.push_back(bdd.nodes[0])
        while not pending.empty():
            index = pending.back()
            pending.pop_back()
            if index < 0:
                node, place = bdd.nodes[~index], self.nodes.size()
                node.low, node.high = 2 * places[node.low >> 1], 2 * places[node.high >> 1] + (node.high & 1)
                self.nodes[node.low >> 1].next = self.nodes[node.high >> 1].next = node.next = place
                self.nodes.push_back(node)
                places[~index] = place
            elif not places.count(index):
                pending.push_back(~index)
                pending.push_back(bdd.nodes[index].low >> 1)
                pending.push_back(bdd.nodes[index].high >> 1)
        self.root = 2 * (self.nodes.size() - 1) + (edge & 1)

    def __len__(self):
        return self.nodes.size() - 1

    def levels(self):
        cdef size_t i
        return {self.nodes[i].level for i in range(1, self.nodes.size())}

    def substitute(self, dict edges):
        """Starts a composition, with an edge in place of each of its levels."""
        self.results.assign(1, 0)
        self.conditions.resize(max(edges, default=0) + 1)
        for level, edge in edges.items():
            self.conditions[level] = edge

    def compose(self, Bdd bdd):
        """Goes on with the composition. In a pause, the edges put in and those `needed` must be kept."""
        cdef Node node
        cdef int result
        while self.results.size() < self.nodes.size():
            node = self.nodes[self.results.size()]
            result = ite(bdd, self.conditions[node.level], self.result(node.high), self.result(node.low))
            if result == PAUSED:
                return PAUSED
            self.results.push_back(result)
        return self.result(self.root)

    cdef inline int result(self, int edge) noexcept:
        return self.results[edge >> 1] ^ (edge & 1)

    def needed(self):
        cdef int place, done = self.results.size()
        return [self.results[place] for place in range(done) if self.nodes[place].next >= done]
