# The clause patterns of Tseitin's encoding. Units and equivalences count as ANDs, and XORs as ITEs.

cdef enum:
    MOST_BRANCHES = 3  # tried for one output and one value of its condition


cdef int match_ands(Conjunction self) except -1:
    """A clause `output or not a or not b ...`, with a binary clause from the output to each input."""
    cdef vector[int] implied = vector[int](self.occurrences.size(), -1)  # by which clause
    cdef vector[int] marked, inputs, clauses
    cdef int output, clause, other, i
    for output in range(<int>self.occurrences.size()):
        if not self.definable[output >> 1]:
            continue
        for clause in self.occurrences[output ^ 1]:
            if self.length(clause) == 2:
                other = self.literals[self.starts[clause]] ^ self.literals[self.starts[clause] + 1]
                other ^= output ^ 1
                implied[other] = clause
                marked.push_back(other)
        for clause in self.occurrences[output]:
            if self.length(clause) > <int>marked.size() + 1 or self.length(clause) == 2 and output & 1:
                continue
            inputs.clear()
            clauses.assign(1, clause)
            for i in range(self.starts[clause], self.starts[clause + 1]):
                other = self.literals[i] ^ 1
                if other != output ^ 1:
                    if implied[other] < 0:
                        break
                    inputs.push_back(other)
                    clauses.push_back(implied[other])
            else:
                self.propose(AND, output, inputs.size() < 2, inputs, clauses)
        for other in marked:
            implied[other] = -1
        marked.clear()
    return 0


cdef struct Branch:
    int condition, value  # where the condition holds, the output equals the value
    int forward, backward  # the two clauses that say so


cdef int find_branches(Conjunction self, int output, vector[Branch]& branches) except -1:
    """Sorted by condition."""
    cdef vector[pair[int64_t, int]] halves
    cdef int sign, clause, i, j
    cdef int64_t key
    cdef size_t at
    for sign in range(2):
        for clause in self.occurrences[output ^ sign]:
            if self.length(clause) != 3:
                continue
            for i in range(self.starts[clause], self.starts[clause] + 3):
                for j in range(self.starts[clause], self.starts[clause] + 3):
                    if i != j and self.literals[i] != output ^ sign and self.literals[j] != output ^ sign:
                        key = <int64_t>(self.literals[i] ^ 1) << 32
                        key |= <int64_t>(self.literals[j] ^ sign ^ 1) << 1
                        halves.push_back(pair[int64_t, int](key | sign, clause))
    sort(halves.begin(), halves.end())
    branches.clear()
    for at in range(1, halves.size()):
        key = halves[at].first
        if key == halves[at - 1].first ^ 1:
            branches.push_back(
                Branch(key >> 32, <unsigned>key >> 1, halves[at].second, halves[at - 1].second)
            )
    return 0


cdef int match_ites(Conjunction self) except -1:
    """Two branches of one output, under complementary conditions."""
    cdef vector[Branch] branches
    cdef vector[int] inputs = vector[int](3), clauses = vector[int](4)
    cdef Branch then, otherwise
    cdef int atom, border, i, j
    cdef bint is_xor
    for atom in range(<int>self.nodes.size()):
        if not self.definable[atom]:
            continue
        find_branches(self, 2 * atom, branches)
        for border in range(1, <int>branches.size()):
            if branches[border - 1].condition != branches[border].condition ^ 1:
                continue
            for i in range(max(0, border - MOST_BRANCHES), border):
                for j in range(border, min(<int>branches.size(), border + MOST_BRANCHES)):
                    then, otherwise = branches[i], branches[j]
                    is_xor = then.value == otherwise.value ^ 1
                    if then.condition != otherwise.condition ^ 1 or is_xor and then.value < then.condition:
                        continue
                    inputs[0], inputs[1], inputs[2] = then.condition, then.value, otherwise.value
                    clauses[0], clauses[1] = then.forward, then.backward
                    clauses[2], clauses[3] = otherwise.forward, otherwise.backward
                    self.propose(ITE, 2 * atom, is_xor, inputs, clauses)
    return 0
