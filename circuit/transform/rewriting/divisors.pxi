# Expresses a function by a few gates over others, its divisors, after Lee and De Micheli's heuristic
# resynthesis. Functions are rows of bits: truth tables, or the values under some patterns.
#
# A term is a divisor's literal or the AND of two. One that implies the function, or its complement, is unate.
# If no one or two of those cover it, the largest becomes the top gate, and the search goes on for the rest.

cdef enum:
    WIDEST = 16  # words of a row
    MOST_BINATE = 24  # divisors that are tried in pairs
    MOST_TERMS = 24  # of each kind, that are tried in pairs
    MOST_LEVELS = 12

cdef struct Term:
    int covered, a, b  # b is true for a lone literal

cdef struct Target:
    uint64_t rows[2][WIDEST]  # where the function must be false, and true


cdef bint covers_more(const Term& a, const Term& b) noexcept:
    if a.covered != b.covered:
        return a.covered > b.covered
    return a.a < b.a or a.a == b.a and a.b < b.b


@cython.final
cdef class Divisors:
    """Divisor 0 is false. The gates found use literals of divisors, and from PLANNED on of one another."""

    cdef vector[uint64_t] rows  # by literal
    cdef vector[int] usable, binate
    cdef vector[Term] literals[2]
    cdef vector[Term] products[2]
    cdef vector[Pair] gates
    cdef int width, count
    cdef int totals[2]
    cdef int64_t ticks

    cdef int start(self, int width) except -1:
        cdef int w
        self.width, self.count = width, 0
        self.usable.clear()
        self.add()
        for w in range(width):
            self.set(0, w, 0)
        return 0

    cdef inline int add(self) except -1:
        """The literal of a new divisor, whose words are to be set."""
        self.count += 1
        if self.rows.size() < <size_t>(2 * self.count * self.width):
            self.rows.resize(4 * self.count * self.width)
        return 2 * self.count - 2

    cdef inline uint64_t* row(self, int literal) noexcept:
        return self.rows.data() + literal * self.width

    cdef inline void set(self, int literal, int w, uint64_t word) noexcept:
        self.row(literal)[w], self.row(literal ^ 1)[w] = word, ~word

    cdef inline bint meets(self, int a, int b, const uint64_t* wanted) noexcept:
        cdef const uint64_t* first = self.row(a)
        cdef const uint64_t* second = self.row(b)
        cdef int w
        for w in range(self.width):
            if first[w] & second[w] & wanted[w]:
                return True
        return False

    cdef inline int covered(self, int a, int b, const uint64_t* wanted) noexcept:
        cdef int w, count = 0
        for w in range(self.width):
            count += popcount(self.row(a)[w] & self.row(b)[w] & wanted[w])
        self.ticks += 5 + 2 * self.width
        return count

    cdef inline int gate(self, int a, int b) except -1:
        if b == 1:
            return a
        self.gates.push_back(Pair(a, b))
        return PLANNED + 2 * self.gates.size() - 2

    cdef int either(self, Term a, Term b) except -1:
        cdef int first = self.gate(a.a, a.b)
        return self.gate(first ^ 1, self.gate(b.a, b.b) ^ 1) ^ 1

    cdef int find_literals(self, Target* target) except -2:
        """Sorts the divisors into unate and binate. Returns one that is the function, if there is one."""
        cdef int divisor, literal, value, covered
        cdef bint is_unate
        self.binate.clear()
        for value in range(2):
            self.literals[value].clear()
            self.totals[value] = self.covered(1, 1, target.rows[value])
            if not self.totals[value]:
                return value ^ 1
        self.ticks += 10 * self.usable.size()
        for divisor in self.usable:
            is_unate = False
            for literal in range(divisor, divisor + 2):
                for value in range(2):
                    if self.meets(literal, 1, target.rows[value ^ 1]):
                        continue
                    is_unate, covered = True, self.covered(literal, 1, target.rows[value])
                    if covered == self.totals[value]:
                        return literal ^ value ^ 1
                    if covered:
                        self.literals[value].push_back(Term(covered, literal, 1))
            if not is_unate and self.binate.size() < MOST_BINATE:
                self.binate.push_back(divisor)
        return NONE

    cdef int find_products(self, Target* target, int value) except -1:
        cdef size_t i, j
        cdef int a, b, signs
        self.products[value].clear()
        self.ticks += 4 * self.binate.size() * self.binate.size()
        for i in range(self.binate.size()):
            for j in range(i):
                for signs in range(4):
                    a, b = self.binate[i] ^ (signs & 1), self.binate[j] ^ (signs >> 1)
                    if self.meets(a, b, target.rows[value ^ 1]) or not self.meets(a, b, target.rows[value]):
                        continue
                    self.products[value].push_back(Term(self.covered(a, b, target.rows[value]), a, b))
        return self.rank(self.products[value])

    cdef int rank(self, vector[Term]& terms) except -1:
        self.ticks += 15 * terms.size()
        sort(terms.begin(), terms.end(), covers_more)
        terms.resize(min(terms.size(), <size_t>MOST_TERMS))
        return 0

    cdef int cover(self, vector[Term]& some, vector[Term]& others, Target* target, int value) except -2:
        """The function, if a term of each list together cover where it has that value."""
        cdef uint64_t rest[WIDEST]
        cdef Term a, b
        cdef int w
        for a in some:
            for w in range(self.width):
                rest[w] = target.rows[value][w] & ~(self.row(a.a)[w] & self.row(a.b)[w])
            for b in others:
                if a.covered + b.covered < self.totals[value]:
                    break
                self.ticks += 4
                if not self.meets(b.a ^ 1, 1, rest) and not self.meets(b.b ^ 1, 1, rest):
                    return self.either(a, b) ^ value ^ 1
        return NONE

    cdef int find_xor(self, Target* target) except -2:
        cdef size_t i, j
        cdef int a, b, w
        cdef uint64_t wrong, right, word
        self.ticks += self.binate.size() * self.binate.size()
        for i in range(self.binate.size()):
            for j in range(i):
                a, b, wrong, right = self.binate[i], self.binate[j], 0, 0
                for w in range(self.width):
                    word = self.row(a)[w] ^ self.row(b)[w]
                    wrong |= word & target.rows[0][w] | ~word & target.rows[1][w]
                    right |= word & target.rows[1][w] | ~word & target.rows[0][w]
                    if wrong and right:
                        break
                else:
                    return self.either(Term(0, a, b ^ 1), Term(0, a ^ 1, b)) ^ (wrong != 0)
        return NONE

    cdef int express(self, Target target, int limit) except -2:
        """The function's literal, after at most that many new `gates`; or NONE."""
        self.gates.clear()
        return self.search(&target, min(limit, <int>MOST_LEVELS))

    cdef int search(self, Target* target, int limit) except -2:
        cdef int value, found = self.find_literals(target)
        for value in range(2 if limit >= 1 else 0):
            if found == NONE:
                self.rank(self.literals[value])
                found = self.cover(self.literals[value], self.literals[value], target, value)
        if found != NONE or limit < 2:
            return found
        for value in range(2):
            if found == NONE:
                self.products[value].clear()
                if limit > 2 or not self.literals[value].empty():
                    self.find_products(target, value)
                found = self.cover(self.literals[value], self.products[value], target, value)
        if found == NONE and limit > 2:
            found = self.find_xor(target)
        for value in range(2 if limit > 2 else 0):
            if found == NONE:
                found = self.cover(self.products[value], self.products[value], target, value)
        return found if found != NONE else self.divide(target, limit)

    cdef int divide(self, Target* target, int limit) except -2:
        cdef Term best = Term(0, 0, 0)
        cdef int value, w, side = 0, rest
        cdef double share, most = 0
        for value in range(2):
            if not self.literals[value].empty():
                share = self.literals[value][0].covered / <double>self.totals[value]
                if share > most:
                    most, best, side = share, self.literals[value][0], value
            if not self.products[value].empty() and limit > 3:
                share = self.products[value][0].covered / (2.0 * self.totals[value])
                if share > most:
                    most, best, side = share, self.products[value][0], value
        if not most or limit < 3:
            return NONE
        for w in range(self.width):
            target.rows[side][w] &= ~(self.row(best.a)[w] & self.row(best.b)[w])
        rest = self.search(target, limit - (1 if best.b == 1 else 2))
        return NONE if rest == NONE else self.either(best, Term(0, rest ^ side ^ 1, 1)) ^ side ^ 1
