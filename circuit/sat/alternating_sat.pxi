# MiniSat is fastest on short calls and often on satisfiable ones; CaDiCaL on most long refutations. Neither
# can be told in advance, so a call that lasts is given to both in turn.

cdef enum:
    PATIENCE = 8000  # conflicts that the solver which last answered a long call gets alone
    LEAST_PATIENCE = 1000
    LEAD = 4  # how many times as many as MiniSat CaDiCaL gets in the long run


cdef class AlternatingSat(Sat):
    """MiniSat, until `search` calls CaDiCaL in."""

    cdef Sat cadical
    cdef vector[int] unshared  # the clauses that CaDiCaL does not have yet, each ended by 0
    cdef double earlier  # conflicts of the calls so far: the more, the sooner CaDiCaL is called in
    cdef bint cadical_leads, cadical_answered

    def __init__(self):
        super().__init__("minisat")

    cpdef int add(self, list clause) except -1:
        cdef int literal
        for literal in clause:
            self.unshared.push_back(literal)
        self.unshared.push_back(0)
        return Sat.add(self, clause)

    cpdef object solve(self, list assumptions, long conflicts=-1):
        self.cadical_answered = False
        return Sat.solve(self, assumptions, conflicts)

    cdef object solve_with(self, bint cadical, list assumptions, long conflicts):
        if not cadical:
            return self.solve(assumptions, conflicts)
        if self.cadical is None:
            self.cadical = Sat("cadical")
        clause = []
        for literal in self.unshared:
            if literal:
                clause.append(literal)
            else:
                self.cadical.add(clause)
                clause = []
        self.unshared.clear()
        self.cadical_answered = True
        return self.cadical.solve(assumptions, conflicts)

    def search(self, list assumptions):
        cdef long conflicts = FIRST_SLICE
        cdef double by_minisat = 0, by_cadical = 0, ratio
        cdef double patience = max(PATIENCE - self.earlier, LEAST_PATIENCE)
        cdef bint cadical = self.cadical_leads
        while (answer := self.solve_with(cadical, assumptions, conflicts)) is None:
            yield conflicts * STEPS_PER_CONFLICT
            if cadical:
                by_cadical += conflicts
            else:
                by_minisat += conflicts
            if self.cadical_leads:
                cadical = by_cadical < PATIENCE + LEAD * by_minisat
            else:
                ratio = min((by_minisat + self.earlier) / (2 * PATIENCE), LEAD)
                cadical = by_cadical < (by_minisat - patience) * ratio
            conflicts = min(conflicts * 5 // 4, LONGEST_SLICE)
        self.cadical_leads = self.cadical_answered
        self.earlier += by_minisat + by_cadical
        yield 20 + self.variable_count // 8
        return answer

    cpdef bint value(self, int literal) except -1:
        return self.cadical.value(literal) if self.cadical_answered else Sat.value(self, literal)

    cpdef list core(self):
        return self.cadical.core() if self.cadical_answered else Sat.core(self)
