# Definitions of any shape over a few inputs, such as an adder's sum and carry, found by truth tables.

cdef enum:
    TABLE_INPUTS = 8
    TABLE_WORDS = 4
    TABLE_CLAUSES = 64

cdef uint64_t[6] COLUMNS = [
    0xAAAAAAAAAAAAAAAAULL, 0xCCCCCCCCCCCCCCCCULL, 0xF0F0F0F0F0F0F0F0ULL,
    0xFF00FF00FF00FF00ULL, 0xFFFF0000FFFF0000ULL, 0xFFFFFFFF00000000ULL,
]


cdef bint always_force(Conjunction self, int atom, vector[int]& clauses) noexcept:
    """Whether, for all values of their other atoms, one of the clauses forces this one."""
    cdef int[TABLE_INPUTS] inputs
    cdef int count = 0, clause, i, column, word, literal
    cdef uint64_t unforced, satisfied, values
    for word in range(TABLE_WORDS):
        unforced = ~0ULL
        for clause in clauses:
            satisfied = 0
            for i in range(self.starts[clause], self.starts[clause + 1]):
                literal, column = self.literals[i], 0
                if literal >> 1 == atom:
                    continue
                while column < count and inputs[column] != literal >> 1:
                    column += 1
                if column == TABLE_INPUTS:
                    return False
                inputs[column], count = literal >> 1, max(count, column + 1)
                values = COLUMNS[column] if column < 6 else -<uint64_t>(word >> (column - 6) & 1)
                satisfied |= ~values if literal & 1 else values
            unforced &= satisfied
        if unforced:
            return False
    return True
