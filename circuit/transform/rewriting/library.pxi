# The smallest formulas of ANDs and XORs for the functions of four inputs, computed on first use.
#
# Functions are found in the order of their cost, each from two cheaper ones. A function and its complement
# are one entry, under the truth table whose first bit is 0.

cdef enum:
    DEAREST = 7  # AND gates; dearer functions are many, and rare in circuits
    XOR_COST = 3
    MOST_FORMS = 6  # for one function
    UNREACHED = 255

cdef struct Form:
    uint16_t left, right
    unsigned char is_xor, negated
    int next


@cython.final
cdef class Library:
    cdef vector[unsigned char] costs, counts
    cdef vector[int] first  # in `forms`, or 0
    cdef vector[Form] forms
    cdef vector[vector[uint16_t]] by_cost

    def __init__(self):
        cdef int cost, part
        self.costs.assign(1 << 15, UNREACHED)
        self.counts.resize(1 << 15)
        self.first.resize(1 << 15)
        self.forms.resize(1)
        self.by_cost.resize(DEAREST + 1)
        self.costs[0] = 0
        for part in range(4):
            self.costs[<uint16_t>COLUMNS[part] >> 1] = 0
            self.by_cost[0].push_back(<uint16_t>COLUMNS[part])
        for cost in range(1, DEAREST + 1):
            for part in range((cost - XOR_COST + 2) // 2):
                self.combine(part, cost - XOR_COST - part, True)
            for part in range((cost + 1) // 2):
                self.combine(part, cost - 1 - part, False)

    cdef int combine(self, int low, int high, bint is_xor) except -1:
        cdef int cost = low + high + (XOR_COST if is_xor else 1)
        cdef uint16_t a, b
        for a in self.by_cost[low]:
            for b in self.by_cost[high]:
                if low == high and a >= b:
                    continue
                if is_xor:
                    self.enter(a ^ b, cost, a, b, True)
                    self.enter(a ^ b ^ 0xFFFF, cost, a, ~b, True)
                else:
                    self.enter(a & b, cost, a, b, False)
                    self.enter(a & ~b, cost, a, ~b, False)
                    self.enter(~a & b, cost, ~a, b, False)
                    self.enter(~a & ~b, cost, ~a, ~b, False)
        return 0

    cdef inline int enter(self, uint16_t table, int cost, uint16_t a, uint16_t b, bint is_xor) except -1:
        cdef int entry = entry_of(table)
        if self.costs[entry] < cost or self.counts[entry] == MOST_FORMS:
            return 0
        if self.costs[entry] == UNREACHED:
            self.costs[entry] = cost
            self.by_cost[cost].push_back(2 * entry)
        self.forms.push_back(Form(a, b, is_xor, table & 1, self.first[entry]))
        self.first[entry] = self.forms.size() - 1
        self.counts[entry] += 1
        return 0


cdef inline int entry_of(uint16_t table) noexcept:
    return <uint16_t>(table ^ -(table & 1)) >> 1


cdef Library LIBRARY = None


cdef Library library():
    global LIBRARY
    if LIBRARY is None:
        LIBRARY = Library()
    return LIBRARY
