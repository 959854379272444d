# Bounded universal expansion (Biere's Quantor; Bubeck and Kleine Büning), of a variable in any block that is
# linked to no later universal one.
#
# The clauses that are linked to the variable through later existential ones are taken once with it false, and
# once with it true and with copies of those. If the universal player wins, the variable's function would be
# an interpolant of the two halves, which is out of reach. In an outermost block it is a constant, and one SAT
# call on the first half tells which.

cdef int64_t NEVER = 1LL << 34  # more clauses than there can be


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


cdef inline int innermost_variable(Matrix self, int clause) noexcept:
    cdef int literal, best = self.literals(clause)[0] >> 1
    for literal in self.literals(clause)[:self.length(clause)]:
        if self.level[literal >> 1] > self.level[best]:
            best = literal >> 1
    return best


cdef pair[int64_t, int] cheapest_universal(Matrix self) except *:
    """How many clauses its expansion adds, and the variable.

    The variables join a union-find from the inside out. Just before a block joins, the sets are what its
    variables would have to copy. A set with a universal variable cannot be copied, which its cost says.
    """
    cdef int variables = self.origin.size(), variable, literal, root, own, clause = 0
    cdef vector[int] parent, seen_by = vector[int](variables, -1)
    cdef vector[int] anchor = vector[int](self.arena.size() // HEADER)  # by clause: its innermost variable
    cdef vector[int64_t] members = vector[int64_t](variables)
    cdef vector[pair[int, int]] order
    cdef pair[int64_t, int] best = pair[int64_t, int](NEVER, -1)
    cdef size_t i, joined = 0
    cdef int64_t cost
    cdef Entry entry
    for variable in range(variables):
        parent.push_back(variable)
        if self.weight(variable):
            order.push_back(pair[int, int](-self.level[variable], variable))
            members[variable] = NEVER * self.is_universal(2 * variable)
    sort(order.begin(), order.end())
    while clause < <int>self.arena.size():
        if not self.has(clause, DEAD):
            anchor[clause // HEADER] = innermost_variable(self, clause)
            members[anchor[clause // HEADER]] += 1
        clause = self.after(clause)
    self.ticks += 4 * self.arena.size() + 10 * variables
    for i in range(order.size()):
        if not self.is_universal(2 * order[i].second):
            continue
        while order[joined].first < order[i].first:
            variable = order[joined].second
            joined += 1
            for literal in range(2 * variable, 2 * variable + 2):
                for entry in self.live(literal)[0]:
                    own, root = find_root(parent, variable), find_root(parent, anchor[entry.clause // HEADER])
                    if own != root:
                        parent[own] = root
                        members[root] = min(members[root] + members[own], NEVER)
        variable, cost = order[i].second, 0
        for literal in range(2 * variable, 2 * variable + 2):
            for entry in self.live(literal)[0]:
                root = anchor[entry.clause // HEADER]
                if self.level[root] <= self.level[variable]:
                    continue
                cost -= 1
                root = find_root(parent, root)
                if seen_by[root] != variable:
                    seen_by[root] = variable
                    cost += members[root]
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
        assert not self.is_universal(2 * variable), "it is linked to a later universal variable"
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
    cdef int variable, last = merge_levels(self)
    cdef bint begins_universal = True
    if last < 0 or not self.enabled[EXPAND]:
        return False
    for variable in range(<int>self.origin.size()):
        begins_universal &= self.level[variable] > 0 or not self.weight(variable)
    if only_outermost and not (begins_universal and last == 1):
        return False
    cdef pair[int64_t, int] best = cheapest_universal(self)
    if best.first > min(most_clauses, NEVER // 2):
        return False
    expand(self, best.second, begins_universal and self.level[best.second] == 1)
    return True
