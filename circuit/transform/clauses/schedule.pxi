# The passes. Each works for about so many steps, and tells whether it has more to do; it must then be called
# again, or abandoned, before any other. Only what has changed since a pass last saw it is tried.

cdef enum:
    TICKS_ON_LONG = 20_000_000  # that the variables of long clauses may take, beside as many as all else


cdef bint settle(Matrix self, int64_t limit) except -1:
    """Applies the new clauses to the others. False if the limit or a refutation came first."""
    cdef int clause
    while not self.refuted and self.ticks < limit:
        if not self.implied.empty():
            clause = self.implied.back()
            self.implied.pop_back()
            if not self.has(clause, DEAD):
                apply_unit(self, clause)
        elif not self.units.empty():
            propagate_units(self)
        elif not self.subsumers.empty():
            clause = self.subsumers.back()
            self.subsumers.pop_back()
            if not self.has(clause, DEAD):
                subsume_others(self, clause)
        else:
            return True
    return False


cdef int next_variable(Matrix self) except -2:
    """The changed variable with the fewest clauses, or -1."""
    cdef int variable, weight
    for variable in self.touched:
        self.pending[variable] &= ~TO_SCHEDULE
        if self.key[variable] != self.weight(variable):
            self.key[variable] = self.weight(variable)
            self.schedule.push(pair[int, int](-self.key[variable], variable))
            self.ticks += 10
    self.touched.clear()
    while not self.schedule.empty():
        weight, variable = -self.schedule.top().first, self.schedule.top().second
        self.schedule.pop()
        self.ticks += 15
        if self.key[variable] == weight:
            self.key[variable] = -1
            if weight:
                return variable
    return -1


cdef int visit(Matrix self, int variable, Growth growth) except -1:
    """Each variable of a long clause takes a walk over it, so together they get only a part of the time."""
    cdef int64_t start = self.ticks
    cdef int literal, longest = 0
    cdef Entry entry
    if assign_if_pure(self, variable):
        return 0
    for literal in range(2 * variable, 2 * variable + 2):
        for entry in self.live(literal)[0]:
            longest = max(longest, entry.length)
    self.ticks += self.weight(variable) // 2
    if longest <= LONG + self.weight(variable):
        return simplify_variable(self, variable, growth)
    if 2 * self.ticks_on_long < self.ticks + TICKS_ON_LONG:
        simplify_variable(self, variable, growth)
        self.ticks_on_long += self.ticks - start
    return 0


cdef int simplify_variable(Matrix self, int variable, Growth growth) except -1:
    cdef vector[int] clauses
    cdef int literal, clause
    cdef int64_t limit
    for literal in range(2 * variable, 2 * variable + 2):
        block(self, literal)
        if self.cover_effort and not self.is_universal(literal):
            self.clauses_of(literal, clauses)
    limit = self.ticks + TICKS_PER_VARIABLE
    for clause in clauses:
        if not self.has(clause, EXTENDED) and self.ticks < limit:
            cover(self, clause)
    return eliminate(self, variable, growth)


def eliminate_variables(Matrix self, int64_t steps, int more_clauses, int more_literals):
    """Units, subsumption, and all that is tried for one variable at a time."""
    cdef int64_t limit = self.ticks + steps * TICKS_PER_STEP
    cdef Growth growth = Growth(more_clauses, more_literals)
    cdef int variable
    while settle(self, limit):
        self.collect_garbage()
        variable = next_variable(self)
        if variable < 0:
            merge_levels(self)
            if self.touched.empty():
                return False
        else:
            visit(self, variable, growth)
    return not self.refuted


def apply_units(Matrix self, int64_t steps):
    """Units and subsumption alone."""
    if not settle(self, self.ticks + steps * TICKS_PER_STEP):
        return not self.refuted
    self.collect_garbage()
    return False


def abandon_pass(Matrix self):
    self.agenda.clear()


def reschedule(Matrix self):
    """Has every variable tried again."""
    cdef int variable
    assert is_consistent(self)
    for variable in range(<int>self.origin.size()):
        if not self.pending[variable] & TO_SCHEDULE:
            self.pending[variable] |= TO_SCHEDULE
            self.touched.push_back(variable)


def equate_literals(Matrix self):
    if self.enabled[EQUATE] and self.new_binaries and not self.refuted:
        self.new_binaries = False
        substitute_equivalents(self)


def probe_literals(Matrix self, int64_t steps):
    cdef int64_t limit = self.ticks + steps * TICKS_PER_STEP
    cdef int variable
    if self.agenda.empty() and self.enabled[PROBE]:
        for variable in range(<int>self.origin.size()):
            if self.pending[variable] & TO_PROBE:
                self.pending[variable] &= ~TO_PROBE
                self.agenda.push_back(variable)
    while not self.agenda.empty() and settle(self, limit):
        variable = self.agenda.back()
        self.agenda.pop_back()
        probe(self, variable)
    return not self.agenda.empty() and not self.refuted


def cover_clauses(Matrix self, int64_t steps):
    cdef int64_t limit = self.ticks + steps * TICKS_PER_STEP
    cdef int literal, variable, clause = 0
    if self.agenda.empty():
        self.ticks += self.arena.size() // 2
        while clause < <int>self.arena.size():
            for literal in self.literals(clause)[:0 if self.has(clause, DEAD) else self.length(clause)]:
                if self.pending[literal >> 1] & TO_COVER and not self.is_universal(literal):
                    self.agenda.push_back(clause)
                    break
            clause = self.after(clause)
        for variable in range(<int>self.origin.size()):
            self.pending[variable] &= ~TO_COVER
    while not self.agenda.empty() and settle(self, limit):
        clause = self.agenda.back()
        self.agenda.pop_back()
        if not self.has(clause, DEAD):
            cover(self, clause)
    return not self.agenda.empty() and not self.refuted
