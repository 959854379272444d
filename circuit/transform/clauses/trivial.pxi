# Trivial truth and falsity (Cadoli, Giovanardi and Schaerf): a player wins with constants.
#
# The existential player does if the clauses are satisfiable without their universal literals, and the
# universal one if they are unsatisfiable under some assignment of its variables. One SAT solver tells both:
# each literal of a universal variable is a variable of its own there, and is assumed.

cdef enum:
    TICKS_PER_LITERAL_LOADED = 60


@cython.final
cdef class Constants:
    """Good until the matrix changes."""

    cdef Matrix matrix
    cdef readonly Sat solver
    cdef vector[int] number  # in the solver, by literal
    cdef vector[int] played  # a true literal for each universal variable
    cdef int unloaded  # the next clause

    def __init__(self, Matrix matrix):
        cdef int variable, literal
        self.matrix, self.solver = matrix, Sat("minisat")
        self.number.resize(matrix.count.size())
        for variable in range(<int>matrix.origin.size()):
            literal = 2 * variable
            if matrix.weight(variable):
                self.number[literal] = self.solver.fresh()
                self.number[literal + 1] = -self.number[literal]
                if matrix.is_universal(literal):
                    self.number[literal + 1] = self.solver.fresh()
                    self.played.push_back(literal)

    def load(self, int64_t steps):
        cdef Matrix matrix = self.matrix
        cdef int64_t limit = matrix.ticks + steps * TICKS_PER_STEP
        cdef int literal, clause
        cdef int* literals
        while self.unloaded < <int>matrix.arena.size() and matrix.ticks < limit:
            clause, self.unloaded = self.unloaded, matrix.after(self.unloaded)
            if not matrix.has(clause, DEAD):
                matrix.ticks += TICKS_PER_LITERAL_LOADED * matrix.length(clause)
                literals = matrix.literals(clause)
                self.solver.add([self.number[literal] for literal in literals[:matrix.length(clause)]])
        return self.unloaded < <int>matrix.arena.size()

    def without_universals(self):
        cdef int literal, sign
        return [-self.number[literal ^ sign] for literal in self.played for sign in range(2)]

    def under_play(self):
        cdef int literal
        assumed = [self.number[literal] for literal in self.played]
        return assumed + [-self.number[literal ^ 1] for literal in self.played]

    def play_alike(self, bint by_count, bint value):
        """Gives the value to each variable, or with `by_count` to the rarer literal of each."""
        cdef int positive
        cdef size_t i
        for i in range(self.played.size()):
            positive = self.played[i] & ~1
            self.played[i] = positive + (not value)
            if by_count and self.matrix.count[positive + 1] < self.matrix.count[positive]:
                self.played[i] ^= 1

    def play_against_model(self, rng):
        """Falsifies the clauses that only universal literals satisfy, as far as they agree."""
        cdef Matrix matrix = self.matrix
        cdef int literal, clause = 0, variable
        cdef vector[unsigned char] true
        cdef vector[int] exposed
        cdef size_t i, first
        true.resize(matrix.count.size())
        for variable in range(<int>matrix.origin.size()):
            if matrix.weight(variable) and not matrix.is_universal(2 * variable):
                true[2 * variable + (not self.solver.value(self.number[2 * variable]))] = True
        while clause < <int>matrix.arena.size():
            if not matrix.has(clause, DEAD) and not has_any(matrix, clause, true):
                exposed.push_back(clause)
            clause = matrix.after(clause)
        first = rng.randrange(exposed.size() + 1)
        for i in range(exposed.size()):
            clause = exposed[(first + i) % exposed.size()]
            if not has_any(matrix, clause, true):
                for literal in matrix.literals(clause)[:matrix.length(clause)]:
                    true[literal ^ 1] = True
        for i in range(self.played.size()):
            self.played[i] ^= true[self.played[i] ^ 1]

    def accept_model(self):
        cdef Matrix matrix = self.matrix
        cdef int variable
        for variable in range(<int>matrix.origin.size()):
            if matrix.weight(variable) and not matrix.is_universal(2 * variable):
                record(matrix, 2 * variable + (not self.solver.value(self.number[2 * variable])), NULL, 0)
        matrix.remove_all()
        matrix.effect[TRIVIAL] += 1

    def accept_play(self):
        cdef int literal
        for literal in self.played:
            record(self.matrix, literal, NULL, 0)
        self.matrix.refuted = True
        self.matrix.effect[TRIVIAL] += 1


cdef inline bint has_any(Matrix self, int clause, vector[unsigned char]& literals) noexcept:
    cdef int literal
    for literal in self.literals(clause)[:self.length(clause)]:
        if literals[literal]:
            return True
    return False
