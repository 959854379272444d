# MiniSat is fastest on short calls and often on satisfiable ones; CaDiCaL on most long refutations. Neither
# can be told in advance, so a call that lasts is given to both in turn. That takes longer in a series of
# calls, where MiniSat gains from what it has learnt and CaDiCaL has to undo its simplifications.

cdef enum:
    PATIENCE = 200_000  # steps that the solver which last answered a long call gets alone
    FIRST_CALLS = 2
    INCREMENTAL = 3  # times as much patience after those
    LEAD = 3  # CaDiCaL's weight in the long run, where MiniSat's is 1
    LITERALS_PER_STEP = 4  # to hand clauses over
    PROBE = 300  # conflicts


cdef class AlternatingSat(Sat):
    """MiniSat, until `search` calls CaDiCaL in."""

    cdef Sat cadical
    cdef vector[int] unshared  # the clauses that CaDiCaL does not have yet, each ended by 0
    cdef long searches, call_start  # so far; the steps of MiniSat before the latest
    cdef bint cadical_leads, cadical_answered
    cdef bint is_stale  # MiniSat has had no part in the latest call
    cdef list latest  # that call's assumptions

    def __init__(self):
        super().__init__("minisat")

    cpdef int add(self, list clause) except -1:
        cdef int literal
        for literal in clause:
            self.unshared.push_back(literal)
        self.unshared.push_back(0)
        return Sat.add(self, clause)

    cpdef object solve(self, list assumptions, long conflicts=-1):
        if conflicts < 0:
            return completed(self.search(assumptions))
        self.cadical_answered = self.is_stale = False
        return Sat.solve(self, assumptions, conflicts)

    def search(self, list assumptions):
        cdef long steps, alone = 0, patience = self.patience()
        leader = self.by_cadical(assumptions) if self.cadical_leads else self.by_minisat(assumptions)
        self.latest, self.call_start = assumptions, self.charged
        self.searches += 1
        try:
            while alone < patience:
                steps = next(leader)
                alone += steps
                yield steps
        except StopIteration as end:
            return end.value
        if self.cadical_leads:
            minisat, cadical = self.by_minisat(assumptions), leader
        else:
            minisat, cadical = leader, self.by_cadical(assumptions)
        answer = yield from first_of([(1, minisat), (self.cadical_weight, cadical)])
        self.cadical_leads = self.cadical_answered
        return answer

    cdef long patience(self) noexcept:
        """The steps that the leader has alone in the next call."""
        if self.cadical_leads or self.searches < FIRST_CALLS:
            return PATIENCE
        return INCREMENTAL * (PATIENCE + self.unshared.size() // LITERALS_PER_STEP)

    def cadical_weight(self):
        """It grows with the work that MiniSat has needed in this call."""
        cdef double scale = 2 * PATIENCE * (1 if self.searches <= FIRST_CALLS else INCREMENTAL)
        cdef double work = (self.charged - self.call_start) / scale  # 0 after another call in a pause
        return LEAD if self.cadical_leads else min(max(work, 1.0 / LEAD), LEAD)

    def by_minisat(self, list assumptions):
        self.is_stale = False
        answer = yield from Sat.search(self, assumptions)
        self.cadical_answered = False
        return answer

    def by_cadical(self, list assumptions):
        self.is_stale = self.cadical_leads
        self.cadical = self.cadical or Sat("cadical")
        while True:
            yield self.share() // LITERALS_PER_STEP
            answer = yield from self.cadical.search(assumptions)
            if not answer or self.unshared.empty():  # else a clause came during a pause
                self.cadical_answered = True
                return answer

    cdef long share(self) except -1:
        """Hands CaDiCaL the new clauses. Returns their size."""
        cdef long size = self.unshared.size()
        cdef int literal
        cdef list clause = []
        for literal in self.unshared:
            if literal:
                clause.append(literal)
            else:
                self.cadical.add(clause)
                clause = []
        self.unshared.clear()
        self.unshared.shrink_to_fit()
        self.cadical.variable_count = self.variable_count
        return size

    cpdef bint value(self, int literal) except -1:
        return self.cadical.value(literal) if self.cadical_answered else Sat.value(self, literal)

    cpdef list core(self):
        return self.cadical.core() if self.cadical_answered else Sat.core(self)

    cpdef int prefer(self, list literals) except -1:
        if self.cadical_leads:
            self.cadical.prefer(literals)
        return Sat.prefer(self, literals)

    @property
    def conflicts(self):
        return counts(self)[0] + (counts(self.cadical)[0] if self.cadical else 0)

    @property
    def propagations(self):
        return counts(self)[1] + (counts(self.cadical)[1] if self.cadical else 0)

    def activities(self, list variables):
        """Only MiniSat tells them, so it first has a short look at a call that it has not seen."""
        if self.is_stale:
            self.is_stale = False
            Sat.solve(self, self.latest, PROBE)
        return Sat.activities(self, variables)
