# Finds clauses that define a variable as an AND or an ITE of variables that are not later, and marks them.

cdef enum:
    MOST_TERNARIES = 16


cdef inline bint is_outer(Matrix self, int clause, int pivot) noexcept:
    cdef int literal
    for literal in self.literals(clause)[:self.length(clause)]:
        if self.level[literal >> 1] > self.level[pivot >> 1]:
            return False
    return True


cdef inline int other_literal(Matrix self, int binary, int literal) noexcept:
    return self.literals(binary)[0] ^ self.literals(binary)[1] ^ literal


cdef bint mark_and(Matrix self, int output) noexcept:
    cdef Entry entry
    cdef int literal, binaries = 0, base = -1
    for entry in self.occurrences[output ^ 1]:
        if entry.length == 2:
            self.false[other_literal(self, entry.clause, output ^ 1)] = True
            binaries += 1
    for entry in self.occurrences[output]:
        if entry.length <= binaries + 1 and is_outer(self, entry.clause, output):
            for literal in self.literals(entry.clause)[:entry.length]:
                if literal != output and not self.false[literal ^ 1]:
                    break
            else:
                base = entry.clause
                break
    for entry in self.occurrences[output ^ 1]:
        if entry.length == 2:
            self.false[other_literal(self, entry.clause, output ^ 1)] = False
    if base < 0:
        return False
    self.arena[base + 1] |= MARKED
    self.mark(base, True)
    for entry in self.occurrences[output ^ 1]:
        if entry.length == 2 and self.false[other_literal(self, entry.clause, output ^ 1) ^ 1]:
            self.arena[entry.clause + 1] |= MARKED
    self.mark(base, False)
    return True


cdef int find_ternary(Matrix self, int output, int a, int b) noexcept:
    cdef Entry entry
    cdef int literal, hits
    cdef uint64_t signature = bit_of(output) | bit_of(a) | bit_of(b)
    self.ticks += self.occurrences[output].size() // 2
    for entry in self.occurrences[output]:
        if entry.signature == signature and entry.length == 3:
            hits = 0
            for literal in self.literals(entry.clause)[:3]:
                hits += literal == a or literal == b
            if hits == 2:
                return entry.clause
    return -1


cdef bint mark_ite(Matrix self, int output) noexcept:
    """Looks for two pairs of clauses, `output or c or t` with `not output or c or not t`, of opposite c."""
    cdef int[2 * MOST_TERNARIES] guards, forward, backward
    cdef int count = 0, tried = 0, i, guard, value, partner
    cdef int* literals
    cdef Entry entry
    for entry in self.occurrences[output]:
        if entry.length != 3 or tried == MOST_TERNARIES or not is_outer(self, entry.clause, output):
            continue
        tried += 1
        literals = self.literals(entry.clause)
        for guard in literals[:3]:
            value = literals[0] ^ literals[1] ^ literals[2] ^ output ^ guard
            partner = -1 if guard == output else find_ternary(self, output ^ 1, guard, value ^ 1)
            if partner < 0:
                continue
            for i in range(count):
                if guards[i] == guard ^ 1:
                    self.arena[entry.clause + 1] |= MARKED
                    self.arena[partner + 1] |= MARKED
                    self.arena[forward[i] + 1] |= MARKED
                    self.arena[backward[i] + 1] |= MARKED
                    return True
            guards[count], forward[count], backward[count] = guard, entry.clause, partner
            count += 1
    return False


cdef bint mark_definition(Matrix self, int variable) noexcept:
    """The variable's occurrence lists must hold no dead clause."""
    self.ticks += 2 * self.weight(variable)
    return mark_and(self, 2 * variable) or mark_and(self, 2 * variable + 1) or mark_ite(self, 2 * variable)
