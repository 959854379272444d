# Bounded universal expansion (Biere's Quantor; Bubeck and Kleine Büning), in the last universal block.
#
# The clauses that are linked to the variable through later existential ones are taken once with it false, and
# once with it true and with copies of those. If the universal player wins, the variable's function would be
# an interpolant of the two halves, which is out of reach. In an outermost block it is a constant, and one SAT
# call on the first half tells which.


cdef int merge_levels(Matrix self) except -2:
    """Joins the neighbours of blocks that have vanished. Returns the last universal level, or -1."""
    cdef vector[int] merged
    cdef int variable, level, last = 0, universal = -1
    cdef bint changed = False
    for variable in range(<int>self.origin.size()):
        if <int>merged.size() <= self.level[variable]:
            merged.resize(self.level[variable] + 1)
        merged[self.level[variable]] |= self.weight(variable) > 0
    for level in range(<int>merged.size()):
        if merged[level]:
            last += (last ^ level) & 1
            merged[level] = last
            changed |= last != level
            if last & 1:
                universal = last
    for variable in range(<int>self.origin.size() if changed else 0):
        if self.weight(variable):
            self.level[variable] = merged[self.level[variable]]
            self.touch(variable)
    self.ticks += 2 * self.origin.size()
    return universal


cdef int find_root(vector[int]& parent, int variable) noexcept:
    while parent[variable] != variable:
        parent[variable] = parent[parent[variable]]
        variable = parent[variable]
    return variable


cdef inline int inner_variable(Matrix self, int clause, int level) noexcept:
    cdef int literal
    for literal in self.literals(clause)[:self.length(clause)]:
        if self.level[literal >> 1] > level:
            return literal >> 1
    return -1


cdef pair[int64_t, int] cheapest_universal(Matrix self, int level) except *:
    """How many clauses its expansion adds, and the variable."""
    cdef int variables = self.origin.size(), variable, literal, root, clause = 0
    cdef vector[int] parent, members = vector[int](variables), seen_by = vector[int](variables, -1)
    cdef pair[int64_t, int] best = pair[int64_t, int](1LL << 62, -1)
    cdef int64_t cost
    cdef Entry entry
    for variable in range(variables):
        parent.push_back(variable)
    while clause < <int>self.arena.size():
        root = -1 if self.has(clause, DEAD) else inner_variable(self, clause, level)
        if root >= 0:
            root = find_root(parent, root)
            members[root] += 1
            for literal in self.literals(clause)[:self.length(clause)]:
                variable = find_root(parent, literal >> 1)
                if variable != root and self.level[variable] > level:
                    parent[variable] = root
                    members[root] += members[variable]
        clause = self.after(clause)
    self.ticks += self.arena.size() + 2 * variables
    for variable in range(variables):
        if self.level[variable] != level or not self.weight(variable):
            continue
        cost = 0
        for literal in range(2 * variable, 2 * variable + 2):
            for entry in self.live(literal)[0]:
                root = inner_variable(self, entry.clause, level)
                if root < 0:
                    continue
                cost -= 1
                root = find_root(parent, root)
                if seen_by[root] != variable:
                    seen_by[root] = variable
                    cost += members[root]
        self.ticks += 4 * self.weight(variable)
        if cost < best.first:
            best = pair[int64_t, int](cost, variable)
    return best


cdef int expand(Matrix self, int universal, bint outermost) except -1:
    cdef vector[int] copy = vector[int](self.origin.size(), -1), reached = [universal], clauses, half
    cdef int variable, literal, clause, value, level = self.level[universal]
    cdef int[2] condition
    cdef size_t start, i = 0
    cdef Entry entry
    assert self.is_universal(2 * universal)
    while i < reached.size():
        for value in range(2):
            for entry in self.live(2 * reached[i] + value)[0]:
                if self.has(entry.clause, DEAD):
                    continue
                self.remove(entry.clause)
                clauses.push_back(entry.clause)
                for literal in self.literals(entry.clause)[:entry.length]:
                    if self.level[literal >> 1] > level and copy[literal >> 1] < 0:
                        copy[literal >> 1] = 0
                        reached.push_back(literal >> 1)
        i += 1
    for i in range(1, reached.size()):
        variable = reached[i]
        assert not self.is_universal(2 * variable), "it is not of the last universal block"
        copy[variable] = self.new_variable(0, self.level[variable])
        for value in range(2):
            condition[0], condition[1] = 2 * universal + 1, 2 * copy[variable] + 1 - value
            record(self, 2 * variable + value, condition, 2)
    for value in range(2):
        for clause in clauses:
            start = self.batch.size()
            for literal in self.literals(clause)[:self.length(clause)]:
                if literal == 2 * universal + 1 - value:
                    self.batch.resize(start)
                    break
                if value and copy[literal >> 1] >= 0:
                    literal = 2 * copy[literal >> 1] + (literal & 1)
                if literal >> 1 != universal:
                    self.batch.push_back(literal)
            else:
                self.batch.push_back(-1)
        if value == 0 and outermost and self.tracing:
            self.halves.push_back(self.batch)
            self.trace.push_back(BY_SAT)
            self.trace.push_back(2 * universal)
    self.effect[EXPAND] += 1
    return self.add_batch()


def expand_cheapest(Matrix self, int64_t most_clauses, bint only_outermost):
    """Expands one variable, if that adds no more than so many clauses."""
    cdef int variable, level = merge_levels(self)
    cdef bint outermost = level == 1
    if level < 0 or not self.enabled[EXPAND]:
        return False
    for variable in range(<int>self.origin.size()):
        outermost &= self.level[variable] > 0 or not self.weight(variable)
    if only_outermost and not outermost:
        return False
    cdef pair[int64_t, int] best = cheapest_universal(self, level)
    if best.first > most_clauses:
        return False
    expand(self, best.second, outermost)
    return True
