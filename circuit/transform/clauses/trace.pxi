# The way back, for both players alike.
#
# A step that could turn a loss into a win leaves a repair: "where these literals are all false, make this one
# true". The literals are never later in the prefix than the one repaired. Applied to the winner's functions,
# last step first, the repairs of the winner's variables give a strategy for the input, as in Heule, Seidl and
# Biere's extraction of Skolem functions from QRAT proofs. Any other step adds a clause that the others imply
# or removes one that they imply, and needs none.
#
# In the trace, a repair is its literals, their number and the repaired literal.

cdef enum:
    BY_SAT = -1  # in place of the number: the literal is true if the next of `Matrix.halves` is satisfiable


cdef int record(Matrix self, int literal, const int* condition, int length) except -1:
    """The condition may hold the literal itself, which is skipped."""
    cdef int i, first = self.trace.size()
    if self.tracing:
        for i in range(length):
            if condition[i] >> 1 != literal >> 1:
                self.trace.push_back(condition[i])
        self.trace.push_back(self.trace.size() - first)
        self.trace.push_back(literal)
    return 0


def trace_of(Matrix matrix):
    """Takes the repairs out of a matrix that has been written."""
    cdef Trace taken = Trace(matrix.dag, [], [], [], [])
    taken.origin, taken.level = matrix.origin, matrix.level
    taken.trace.swap(matrix.trace)
    taken.halves.swap(matrix.halves)
    return taken


cdef class Trace:
    """As much of a `Matrix` as the way back needs."""

    cdef Dag dag
    cdef vector[int] origin, level, trace
    cdef vector[vector[int]] halves

    def __init__(self, dag, origin, level, trace, halves):
        self.dag, self.origin, self.level, self.trace, self.halves = dag, origin, level, trace, halves

    def __reduce__(self):
        return Trace, (self.dag, self.origin, self.level, self.trace, self.halves)

    cdef inline bint is_universal(self, int literal) noexcept:
        return self.level[literal >> 1] & 1

    cdef bint is_satisfiable(self, vector[int]& half, vector[int]& functions) except -1:
        """Whether the clauses, each ended by -1, can be satisfied after the universal player's move."""
        cdef Sat solver = Sat("cadical")
        cdef dict numbers = {}
        cdef list clause = []
        cdef bint satisfied = False
        cdef int literal
        for literal in half:
            if literal < 0:
                if not satisfied:
                    solver.add(clause)
                clause, satisfied = [], False
            elif self.is_universal(literal):
                satisfied |= functions[literal >> 1] != literal & 1
            else:
                number = numbers.setdefault(literal >> 1, len(numbers) + 1)
                clause.append(-number if literal & 1 else number)
        return solver.solve([])

    def undo(self, bint exists, dict plays, bint whole):
        """The winner's plays before all steps, from those after: a whole strategy, or else constants."""
        cdef vector[int] functions, inputs
        cdef int variable, literal, length, other, fires, sign
        cdef size_t end = self.trace.size(), half = self.halves.size()
        for variable in range(<int>self.origin.size()):
            other = self.origin[variable] if whole else 0
            if self.is_universal(2 * variable) != exists:
                other = plays.get(self.origin[variable], 0)
            functions.push_back(other)
        while end:
            literal, length = self.trace[end - 1], self.trace[end - 2]
            end -= 2 + max(length, 0)
            half -= length == BY_SAT
            if self.is_universal(literal) == exists:
                continue
            if length == BY_SAT:
                functions[literal >> 1] = self.is_satisfiable(self.halves[half], functions)
                continue
            inputs.clear()
            for other in (self.trace.data() + end)[:length]:
                inputs.push_back(functions[other >> 1] ^ (~other & 1))
            fires, sign = self.dag.make_and(inputs), literal & 1
            functions[literal >> 1] = self.dag.or2(functions[literal >> 1] ^ sign, fires) ^ sign
        return {self.origin[variable]: functions[variable] for variable in range(<int>self.origin.size())}
