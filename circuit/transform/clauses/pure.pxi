# Pure literals: a variable of one sign takes the value that its owner likes.


cdef bint assign_if_pure(Matrix self, int variable) except -1:
    cdef int literal = 2 * variable + (self.count[2 * variable] == 0)
    if not self.enabled[PURE] or self.count[literal ^ 1]:
        return False
    self.effect[PURE] += 1
    assign(self, literal ^ self.is_universal(literal))
    return True
