# DAG-aware rewriting (Mishchenko, Chatterjee and Brayton 2006): each cut of up to four leaves is tried in the
# library's forms. Gates that exist anyway cost nothing.

cdef enum:
    MOST_CUTS = 8  # of a gate, beside the gate itself
    TOO_DEAR = 1000

cdef struct Cut:
    int leaves[4]  # ascending
    unsigned summary  # a bit for each leaf, modulo 32
    uint16_t table
    unsigned char size

cdef struct Price:
    int gates, literal  # the literal is NONE unless all those gates exist

cdef struct Choice:
    Price price
    int form
    unsigned stamp


cdef inline Cut unit_cut(int node) noexcept:
    cdef Cut cut
    cut.leaves[0], cut.summary, cut.table, cut.size = node, 1U << (node & 31), <uint16_t>COLUMNS[0], 1
    return cut


cdef inline bint merge_cuts(const Cut* a, const Cut* b, Cut* merged) noexcept:
    cdef int i = 0, j = 0, size = 0, leaf
    merged.summary = a.summary | b.summary
    if popcount(merged.summary) > 4:
        return False
    while i < a.size or j < b.size:
        if size == 4:
            return False
        leaf = a.leaves[i] if j == b.size or i < a.size and a.leaves[i] < b.leaves[j] else b.leaves[j]
        i += i < a.size and a.leaves[i] == leaf
        j += j < b.size and b.leaves[j] == leaf
        merged.leaves[size] = leaf
        size += 1
    merged.size = size
    return True


cdef inline uint16_t stretched(const Cut* cut, const Cut* wider) noexcept:
    """Its table over the leaves of the wider cut."""
    cdef unsigned table = cut.table, moving, shift
    cdef int old = cut.size - 1, new
    for new in range(wider.size - 1, -1, -1):
        if old >= 0 and wider.leaves[new] == cut.leaves[old]:
            shift, moving = (1 << new) - (1 << old), COLUMNS[old] & ~COLUMNS[new] & 0xFFFF
            table = table & ~(moving | moving << shift) | (table & moving) << shift | table >> shift & moving
            old -= 1
    return table


@cython.final
cdef class Rewriting(Network):
    cdef Library library
    cdef vector[Cut] cuts
    cdef vector[Pair] spans  # of each node's cuts, or (0, 0)
    cdef vector[Choice] choices  # by the library's entry, for the cut at hand
    cdef unsigned stamp

    def __init__(self, Graph graph, bint sideways=False):
        Network.__init__(self, graph, sideways)
        self.library = library()
        self.choices.resize(1 << 15)
        self.ticks += 50000

    cdef int find_cuts(self) except -1:
        cdef int node, left, right
        self.spans.resize(self.vertices.size())
        self.pending.assign(1, self.current)
        while not self.pending.empty():
            node = self.pending.back()
            left, right = self.vertices[node].left >> 1, self.vertices[node].right >> 1
            if self.is_gate(node) and not self.spans[left].second:
                self.pending.push_back(left)
            elif self.is_gate(node) and not self.spans[right].second:
                self.pending.push_back(right)
            else:
                self.spans[node].first = self.cuts.size()
                self.cuts.push_back(unit_cut(node))
                if self.is_gate(node):
                    self.add_cuts(self.vertices[node].left, self.vertices[node].right)
                self.spans[node].second = self.cuts.size()
                self.pending.pop_back()
        return 0

    cdef int add_cuts(self, int left, int right) except -1:
        cdef size_t first = self.cuts.size(), k
        cdef Cut cut
        cdef int i, j
        for i in range(self.spans[left >> 1].first, self.spans[left >> 1].second):
            for j in range(self.spans[right >> 1].first, self.spans[right >> 1].second):
                self.ticks += 6
                if not merge_cuts(&self.cuts[i], &self.cuts[j], &cut):
                    continue
                for k in range(first, self.cuts.size()):
                    if not self.cuts[k].summary & ~cut.summary:
                        break
                else:
                    cut.table = stretched(&self.cuts[i], &cut) ^ -(left & 1)
                    cut.table &= stretched(&self.cuts[j], &cut) ^ -(right & 1)
                    self.cuts.push_back(cut)
                    self.ticks += 40
                    if self.cuts.size() - first == MOST_CUTS:
                        return 0
        return 0

    cdef inline Price joined(self, Price a, Price b, int negations) noexcept:
        """Of their AND. The negations are a bit for each, and one for the result."""
        cdef int found = NONE
        if a.literal != NONE and b.literal != NONE:
            found = self.find(a.literal ^ (negations & 1), b.literal ^ (negations >> 1 & 1))
        if found == NONE:
            return Price(a.gates + b.gates + 1, NONE)
        if found >> 1 == self.current:
            return Price(TOO_DEAR, NONE)
        return Price(0 if self.is_kept(found) else a.gates + b.gates + 1, found ^ negations >> 2)

    cdef Price price(self, uint16_t table) noexcept:
        """Of its cheapest form. It is too high where the form's two parts have gates in common."""
        cdef Choice* choice = &self.choices[entry_of(table)]
        cdef const Form* form
        cdef Price a, b, price
        cdef int index
        if choice.stamp != self.stamp:
            choice.stamp, choice.price = self.stamp, Price(TOO_DEAR, NONE)
            index = self.library.first[entry_of(table)]
            while index and choice.price.gates:
                form = &self.library.forms[index]
                a, b = self.price(form.left), self.price(form.right)
                if form.is_xor:
                    price = self.joined(a, b, 0)
                    a.gates = b.gates = 0
                    price = self.joined(price, self.joined(a, b, 3), 3 + 4 * form.negated)
                else:
                    price = self.joined(a, b, 4 * form.negated)
                if price.gates < choice.price.gates:
                    choice.price, choice.form = price, index
                index = form.next
                self.ticks += 22
        price = choice.price
        if price.literal != NONE:
            price.literal ^= table & 1
        return price

    cdef int plan_form(self, uint16_t table) except -1:
        cdef Choice choice = self.choices[entry_of(table)]
        if not choice.price.gates:
            return choice.price.literal ^ (table & 1)
        cdef Form form = self.library.forms[choice.form]
        cdef int a = self.plan_form(form.left), b = self.plan_form(form.right), output = self.planned(a, b)
        if form.is_xor:
            output = self.planned(output ^ 1, self.planned(a ^ 1, b ^ 1) ^ 1)
        return output ^ form.negated ^ (table & 1)

    cdef int try_cut(self, const Cut* cut) except -1:
        cdef int i, cost = self.library.costs[entry_of(cut.table)]
        cdef int saved = self.release_above(cut.leaves, cut.size)
        if not cost or cost <= saved + 2 - self.best_gain and saved - 1 > self.best_gain:
            self.stamp += 1
            self.choices[0] = Choice(Price(0, 0), 0, self.stamp)
            for i in range(4):  # it does not depend on the leaves that it lacks
                self.choices[entry_of(COLUMNS[i])] = Choice(
                    Price(0, 2 * cut.leaves[i] if i < cut.size else 0), 0, self.stamp
                )
            if saved - self.price(cut.table).gates > self.best_gain:
                self.offer(self.plan_form(cut.table))
        self.restore(cut.leaves, cut.size)
        return 0

    cdef int improve(self) except -1:
        cdef int i
        self.find_cuts()
        for i in range(self.spans[self.current].first + 2, self.spans[self.current].second):
            self.try_cut(&self.cuts[i])
        return 0
