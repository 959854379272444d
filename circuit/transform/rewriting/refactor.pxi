# Refactoring: a window's function becomes an irredundant sum of products (Minato and Morreale), which is then
# factored by its most frequent literals. A cube has a bit for each literal of a leaf.

cdef enum:
    REFACTORING_LEAVES = 10
    FEWEST_SAVED = 3  # smaller cones are left to rewriting


@cython.final
cdef class Refactoring(Windows):
    cdef vector[unsigned] cubes
    cdef size_t most_cubes

    cdef uint64_t cover_word(self, uint64_t lower, uint64_t upper, int variables, unsigned cube) except? 1:
        """Adds cubes, each under the given one, whose sum lies between the bounds. Returns that sum."""
        if not lower or self.cubes.size() > self.most_cubes:
            return 0
        if not ~upper:
            self.cubes.push_back(cube)
            return upper
        cdef int top = variables - 1, shift = 1 << top
        while not ((lower ^ lower >> shift) | (upper ^ upper >> shift)) & ~COLUMNS[top]:
            top, shift = top - 1, shift >> 1
        cdef uint64_t column = COLUMNS[top]
        cdef uint64_t lower0 = lower & ~column, lower1 = lower & column
        cdef uint64_t upper0 = upper & ~column, upper1 = upper & column
        lower0, upper0 = lower0 | lower0 << shift, upper0 | upper0 << shift
        lower1, upper1 = lower1 | lower1 >> shift, upper1 | upper1 >> shift
        cdef uint64_t low = self.cover_word(lower0 & ~upper1, upper0, top, cube | 2 << 2 * top)
        cdef uint64_t high = self.cover_word(lower1 & ~upper0, upper1, top, cube | 1 << 2 * top)
        self.ticks += 20
        lower = lower0 & ~low | lower1 & ~high
        return self.cover_word(lower, upper0 & upper1, top, cube) | low & ~column | high & column

    cdef int cover(
        self, const uint64_t* lower, const uint64_t* upper, int variables, unsigned cube, uint64_t* total
    ) except -1:
        """The same for tables of several words."""
        if variables <= 6:
            total[0] = self.cover_word(lower[0], upper[0], 6, cube)
            return 0
        cdef uint64_t[WIDEST] needed, allowed, both
        cdef int w, top = variables - 1, half = 1 << (top - 6)
        cdef uint64_t any_needed = 0
        for w in range(2 * half):
            any_needed, total[w] = any_needed | lower[w], 0
        self.ticks += 10 + 4 * half
        if not any_needed:
            return 0
        for w in range(half):
            needed[w] = lower[w] & ~upper[half + w]
        self.cover(needed, upper, top, cube | 2 << 2 * top, total)
        for w in range(half):
            needed[w] = lower[half + w] & ~upper[w]
        self.cover(needed, upper + half, top, cube | 1 << 2 * top, total + half)
        for w in range(half):
            needed[w] = lower[w] & ~total[w] | lower[half + w] & ~total[half + w]
            allowed[w] = upper[w] & upper[half + w]
        self.cover(needed, allowed, top, cube, both)
        for w in range(half):
            total[w], total[half + w] = total[w] | both[w], total[half + w] | both[w]
        return 0

    cdef int product(self, unsigned cube) except -1:
        cdef int bit, literal = 1
        for bit in range(2 * <int>self.leaves.size()):
            if cube >> bit & 1:
                literal = self.planned(literal, 2 * self.leaves[bit >> 1] + (bit & 1))
        return literal

    cdef int factor(self, size_t start, size_t end) except -1:
        """Plans the sum of those cubes, and changes them."""
        cdef int bit, count, most = 0, best = 0, rest
        cdef unsigned common = ~0U
        cdef size_t i, middle = start
        if end - start < 2:
            return self.product(self.cubes[start]) if start < end else 0
        for bit in range(2 * <int>self.leaves.size()):
            count = 0
            for i in range(start, end):
                count += self.cubes[i] >> bit & 1
            if count > most:
                most, best = count, bit
        self.ticks += 40 + 20 * (end - start)
        if not most:
            return 1
        for i in range(start, end):
            if self.cubes[i] >> best & 1:
                common &= self.cubes[i]
                self.cubes[i], self.cubes[middle] = self.cubes[middle], self.cubes[i]
                middle += 1
        for i in range(start, middle):
            self.cubes[i] &= ~common
        rest = self.factor(start, middle)
        rest = self.planned(self.product(common), rest)
        return self.planned(rest ^ 1, self.factor(middle, end) ^ 1) ^ 1

    cdef int improve(self) except -1:
        cdef uint64_t total[WIDEST]
        cdef const uint64_t* table
        cdef int sign, saved
        cdef Vertex gate = self.vertices[self.current]
        if self.vertices[gate.left >> 1].uses > 1 and self.vertices[gate.right >> 1].uses > 1:
            return 0
        if not self.grow(REFACTORING_LEAVES):
            return 0
        saved = self.release_above(self.leaves.data(), self.leaves.size())
        if saved >= FEWEST_SAVED:
            self.tabulate()
            self.most_cubes = 2 * saved
            for sign in range(2):
                table = self.table_of(2 * self.current + sign)
                self.cubes.clear()
                self.cover(table, table, self.leaves.size(), 0, total)
                if self.cubes.size() <= self.most_cubes:
                    self.offer(self.factor(0, self.cubes.size()) ^ sign)
        self.restore(self.leaves.data(), self.leaves.size())
        return 0
