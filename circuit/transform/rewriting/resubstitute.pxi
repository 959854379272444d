# Resubstitution: a gate is expressed by others of its window, and by gates beside it over the same leaves.

cdef enum:
    RESUBSTITUTION_LEAVES = 8
    MOST_MEMBERS = 80
    MOST_USERS = 30  # of one member, that are looked at


@cython.final
cdef class Resubstitution(Windows):
    cdef inline bint is_usable(self, int literal) noexcept:
        return self.is_seen(literal) and self.is_kept(literal)

    cdef int add_neighbours(self) except -1:
        cdef size_t i = 1
        cdef int link, user, looked
        cdef const Vertex* vertex
        while i < self.members.size():
            if self.is_kept(2 * self.members[i]):
                self.divisors.usable.push_back(2 * i)
                link, looked = self.vertices[self.members[i]].first_user, 0
                while link != NONE and looked < MOST_USERS and self.members.size() < MOST_MEMBERS:
                    user, link = self.users[link].first, self.users[link].second
                    vertex = &self.vertices[user]
                    if self.is_usable(vertex.left) and self.is_usable(vertex.right):
                        if vertex.uses and not self.is_seen(2 * user):
                            self.join_gate(user)
                    looked += 1
                self.ticks += 5 * looked
            i += 1
        return 0

    cdef inline int translated(self, int literal, vector[int]& gates) noexcept:
        if literal >= PLANNED:
            return gates[(literal - PLANNED) >> 1] ^ (literal & 1)
        return 2 * self.members[literal >> 1] ^ (literal & 1)

    cdef int improve(self) except -1:
        cdef Target target
        cdef Pair gate
        cdef int w, saved, output
        self.grow(RESUBSTITUTION_LEAVES)
        self.tabulate()
        for w in range(self.divisors.width):
            target.rows[1][w] = self.table_of(2 * self.current)[w]
            target.rows[0][w] = ~target.rows[1][w]
        saved = self.release_above(self.leaves.data(), self.leaves.size())
        self.add_neighbours()
        output = self.divisors.express(target, saved - self.least_gain)
        if output != NONE:
            self.pending.clear()
            for gate in self.divisors.gates:
                w = self.translated(gate.first, self.pending)
                self.pending.push_back(self.planned(w, self.translated(gate.second, self.pending)))
            self.offer(self.translated(output, self.pending))
        self.restore(self.leaves.data(), self.leaves.size())
        self.ticks += 300 + 2 * self.divisors.ticks
        self.divisors.ticks = 0
        return 0
