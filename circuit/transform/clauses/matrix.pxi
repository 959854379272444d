# The store: clauses in one arena, with occurrence lists that drop dead clauses when they are next read.

# The techniques. Each has a switch and a count.
cdef enum:
    UNITS, PURE, REDUCE, EQUATE, SUBSUME, STRENGTHEN, PROBE, ELIMINATE
    BLOCKED, HIDDEN, COVERED, BLOCKED_LITERALS, EXPAND, TRIVIAL, TECHNIQUE_COUNT

TECHNIQUES = (
    "units", "pure literals", "reduced literals", "equivalent literals", "subsumed clauses",
    "strengthened clauses", "failed literals", "eliminated variables", "blocked clauses", "hidden clauses",
    "covered clauses", "blocked literals", "expanded universals", "wins with constants",
)

cdef enum:
    HEADER = 2  # a clause is its length, its flags and its literals, and is known by where it starts
    DEAD = 1
    EXTENDED = 2  # tried for hidden and covered literals
    MARKED = 4  # for one technique's own use, until it returns
    LONG = 256  # literals; a change to a longer clause is no reason to look at its variables again
    TICKS_PER_STEP = 200
    TICKS_PER_VARIABLE = 1_000_000  # for one technique at one time

# Which passes have yet to look at a variable whose clauses changed.
cdef enum:
    TO_SCHEDULE = 1
    TO_COVER = 2
    TO_PROBE = 4


cdef struct Entry:
    uint64_t signature  # a bit for each variable
    int clause
    int length
    int first, second  # two of its other literals, or the only one twice


cdef inline uint64_t bit_of(int literal) noexcept:
    return 1ULL << (<unsigned>(literal >> 1) * 0x9E3779B1U >> 26)


@cython.final
cdef class Matrix:
    cdef Dag dag
    cdef vector[int] unread  # conjuncts in the DAG
    cdef vector[int] number  # by node of the DAG

    cdef vector[int] origin  # by variable; 0 for a copy that has no variable in the DAG yet
    cdef vector[int] level  # by variable; even for the existential player
    cdef vector[unsigned char] pending  # by variable
    cdef vector[unsigned char] false  # by literal: assumed false, or in the clause being looked at
    cdef vector[unsigned char] fixed  # by literal: it is a unit clause that is yet to be applied
    cdef vector[int] count  # of live clauses, by literal
    cdef vector[vector[Entry]] occurrences  # by literal
    cdef vector[vector[Entry]] watches  # by variable; each clause is in one list

    cdef vector[int] arena
    cdef size_t garbage
    cdef readonly bint refuted

    cdef vector[int] units, subsumers  # new clauses, still to be applied to the others
    cdef vector[int] implied  # units too, whose consequences are among them
    cdef vector[int] touched, key
    cdef priority_queue[pair[int, int]] schedule
    cdef vector[int] agenda  # what the pass under way has yet to try
    cdef bint new_binaries
    cdef public double cover_effort  # multiplies the work on hidden and covered clauses; it may be 0

    cdef vector[int] draft  # the clause that `add` takes
    cdef vector[int] batch  # the clauses that `add_batch` takes, each ended by -1
    cdef vector[int] trail, witnesses, found, common
    cdef uint64_t trail_signature

    cdef bint tracing
    cdef vector[int] trace
    cdef vector[vector[int]] halves

    cdef bint[TECHNIQUE_COUNT] enabled
    cdef int64_t[TECHNIQUE_COUNT] effect
    cdef int64_t ticks, credit, ticks_on_long

    def __init__(self, formula, techniques, bint tracing):
        """The formula is an AND of ORs. `read` then takes in its clauses."""
        cdef int technique, variable, level = 0
        cdef vector[int] conjuncts
        self.dag, self.tracing = formula.dag, tracing
        for technique in range(TECHNIQUE_COUNT):
            self.enabled[technique] = TECHNIQUES[technique] in techniques
        self.number.resize(self.dag.kinds.size())
        for exists, variables in formula.prefix:
            level += (level & 1) == exists
            for variable in variables:
                self.number[variable >> 1] = self.new_variable(variable, level)
        self.dag.flatten(formula.root, conjuncts)
        self.unread.assign(conjuncts.rbegin(), conjuncts.rend())
        if self.enabled[SUBSUME] or self.enabled[STRENGTHEN]:
            read_shortest_first(self)

    cdef int new_variable(self, int origin, int level) except -1:
        cdef size_t variables = self.origin.size() + 1
        self.origin.push_back(origin)
        self.level.push_back(level)
        self.key.push_back(-1)
        self.pending.resize(variables)
        self.watches.resize(variables)
        self.false.resize(2 * variables)
        self.fixed.resize(2 * variables)
        self.count.resize(2 * variables)
        self.occurrences.resize(2 * variables)
        return variables - 1

    cdef inline bint is_universal(self, int literal) noexcept:
        return self.level[literal >> 1] & 1

    cdef inline int weight(self, int variable) noexcept:
        return self.count[2 * variable] + self.count[2 * variable + 1]

    cdef inline int length(self, int clause) noexcept:
        return self.arena[clause]

    cdef inline int* literals(self, int clause) noexcept:
        """Good until a clause is added."""
        return self.arena.data() + clause + HEADER

    cdef inline bint has(self, int clause, int flag) noexcept:
        return self.arena[clause + 1] & flag != 0

    cdef inline int after(self, int clause) noexcept:
        return clause + HEADER + self.arena[clause]

    cdef inline void mark(self, int clause, bint value) noexcept:
        cdef int literal
        for literal in self.literals(clause)[:self.length(clause)]:
            self.false[literal] = value

    cdef vector[Entry]* live(self, int literal) noexcept:
        """The literal's clauses, with no dead one among them."""
        cdef vector[Entry]* entries = &self.occurrences[literal]
        cdef size_t i, kept = 0
        if <int>entries.size() != self.count[literal]:
            self.ticks += entries.size()
            for i in range(entries.size()):
                if not self.has(entries[0][i].clause, DEAD):
                    entries[0][kept] = entries[0][i]
                    kept += 1
            entries.erase(entries.begin() + kept, entries.end())
        return entries

    cdef int clauses_of(self, int literal, vector[int]& clauses) except -1:
        """Appends them, for a loop that changes the store."""
        cdef Entry entry
        for entry in self.live(literal)[0]:
            clauses.push_back(entry.clause)
        return 0

    cdef inline int touch(self, int variable) except -1:
        if not self.pending[variable] & TO_SCHEDULE:
            self.touched.push_back(variable)
        self.pending[variable] |= TO_SCHEDULE | TO_COVER
        return 0

    cdef int add(self) except -1:
        """Adds `draft`, which may repeat a variable, in its simplest form."""
        cdef int literal, kept = 0
        cdef bint redundant = self.refuted
        for literal in self.draft:
            redundant |= self.false[literal ^ 1] | self.fixed[literal]
            if not self.false[literal] | self.fixed[literal ^ 1]:
                self.false[literal] = True
                self.draft[kept] = literal
                kept += 1
        self.draft.resize(kept)
        self.ticks += 10 + kept
        if not redundant:
            reduce_draft(self)
            redundant = subsume_draft(self)
        for literal in self.draft:
            self.false[literal] = False
        if not redundant:
            self.store()
        return 0

    cdef int add_batch(self) except -1:
        cdef int literal
        self.draft.clear()
        for literal in self.batch:
            if literal < 0:
                self.add()
                self.draft.clear()
            else:
                self.draft.push_back(literal)
        self.batch.clear()
        return 0

    cdef int store(self) except -1:
        cdef int literal, clause = self.arena.size()
        if self.draft.empty():
            self.refuted = True
            return 0
        if self.arena.size() + self.draft.size() > 2_000_000_000:
            raise MemoryError("too many clauses to preprocess")
        self.arena.push_back(self.draft.size())
        self.arena.push_back(0)
        self.arena.insert(self.arena.end(), self.draft.begin(), self.draft.end())
        for literal in self.draft:
            self.count[literal] += 1
            if self.draft.size() <= LONG or self.count[literal] == 1:
                self.touch(literal >> 1)
            if self.draft.size() == 2:
                self.pending[literal >> 1] |= TO_PROBE
                self.new_binaries = True
        if self.draft.size() == 1 and self.enabled[UNITS]:
            self.units.push_back(clause)
            self.fixed[self.draft[0]] = True
        elif self.enabled[SUBSUME] or self.enabled[STRENGTHEN]:
            self.subsumers.push_back(clause)
        return self.connect(clause)

    cdef int connect(self, int clause) except -1:
        cdef Entry entry = Entry(0, clause, self.length(clause), 0, 0)
        cdef int* literals = self.literals(clause)
        cdef int i, literal, rarest = self.literals(clause)[0] >> 1
        for literal in self.literals(clause)[:entry.length]:
            entry.signature |= bit_of(literal)
            if self.weight(literal >> 1) < self.weight(rarest):
                rarest = literal >> 1
        for i in range(entry.length):
            entry.first = literals[i + 1 if i + 1 < entry.length else 0]
            entry.second = literals[i - 1 if i else entry.length - 1]
            self.occurrences[literals[i]].push_back(entry)
        self.watches[rarest].push_back(entry)
        self.ticks += 6 * entry.length
        return 0

    cdef int remove(self, int clause) except -1:
        """Its literals can still be read."""
        cdef int literal
        assert not self.has(clause, DEAD)
        self.arena[clause + 1] |= DEAD
        self.garbage += HEADER + self.length(clause)
        self.ticks += 2 * self.length(clause)
        for literal in self.literals(clause)[:self.length(clause)]:
            self.count[literal] -= 1
            if self.length(clause) <= LONG or not self.count[literal]:
                self.touch(literal >> 1)
        if self.length(clause) == 1:
            self.fixed[self.literals(clause)[0]] = False
        return 0

    cdef int remove_all(self) except -1:
        cdef int clause = 0
        while clause < <int>self.arena.size():
            if not self.has(clause, DEAD):
                self.remove(clause)
            clause = self.after(clause)
        return 0

    cdef int remove_literal(self, int clause, int unwanted) except -1:
        cdef int literal
        self.remove(clause)
        self.draft.clear()
        for literal in self.literals(clause)[:self.length(clause)]:
            if literal != unwanted:
                self.draft.push_back(literal)
        return self.add()

    cdef int collect_garbage(self) except -1:
        """Moves the clauses, if that pays. No queue may hold one."""
        cdef int clause = 0, kept = 0, end, i
        if 2 * self.garbage < self.arena.size() + 8 * self.origin.size():
            return 0
        assert self.units.empty() and self.implied.empty() and self.subsumers.empty()
        for i in range(<int>self.origin.size()):
            self.watches[i].clear()
            self.occurrences[2 * i].clear()
            self.occurrences[2 * i + 1].clear()
            if not self.weight(i):
                self.watches[i].shrink_to_fit()
                self.occurrences[2 * i].shrink_to_fit()
                self.occurrences[2 * i + 1].shrink_to_fit()
        while clause < <int>self.arena.size():
            end = self.after(clause)
            if not self.has(clause, DEAD):
                for i in range(end - clause):
                    self.arena[kept + i] = self.arena[clause + i]
                self.connect(kept)
                kept += end - clause
            clause = end
        self.arena.resize(kept)
        self.garbage = 0
        return 0

    def read(self, int64_t steps):
        """Like each pass, this works for about that many steps, and tells whether there is more to do."""
        cdef int64_t i, limit = self.ticks + steps * TICKS_PER_STEP
        cdef int literal, length
        while not self.unread.empty() and self.ticks < limit:
            literal = self.unread.back()
            self.unread.pop_back()
            self.draft.clear()
            if self.dag.kinds[literal >> 1] == AND:
                for i in range(self.dag.starts[literal >> 1], self.dag.starts[(literal >> 1) + 1]):
                    self.draft.push_back(2 * self.number[self.dag.edges[i] >> 1] + (~self.dag.edges[i] & 1))
            elif literal:
                self.draft.push_back(2 * self.number[literal >> 1] + (literal & 1))
            length = self.draft.size()
            self.add()
            if not self.subsumers.empty() and self.length(self.subsumers.back()) == length:
                self.subsumers.pop_back()  # no clause read so far is longer
        return not self.unread.empty()

    def write(self):
        """The variables that still occur, by level, and the root."""
        cdef vector[int] inputs, conjuncts
        cdef int variable, literal, clause = 0
        levels = {}
        assert is_consistent(self)
        if self.refuted:
            return levels, 0
        for variable in range(<int>self.origin.size()):
            if self.weight(variable):
                if not self.origin[variable]:
                    self.origin[variable] = self.dag.variable()
                levels.setdefault(self.level[variable], []).append(self.origin[variable])
        while clause < <int>self.arena.size():
            if not self.has(clause, DEAD):
                inputs.clear()
                for literal in self.literals(clause)[:self.length(clause)]:
                    inputs.push_back(self.origin[literal >> 1] ^ (~literal & 1))
                conjuncts.push_back(self.dag.make_and(inputs) ^ 1)
            clause = self.after(clause)
        return levels, self.dag.make_and(conjuncts)

    @property
    def steps(self):
        return self.ticks // TICKS_PER_STEP

    @property
    def size(self):
        return self.arena.size() - self.garbage

    @property
    def universals(self):
        """How many still occur."""
        cdef int variable, count = 0
        for variable in range(<int>self.origin.size()):
            count += self.is_universal(2 * variable) and self.weight(variable) > 0
        return count

    @property
    def universal_blocks(self):
        cdef int variable
        levels = set()
        for variable in range(<int>self.origin.size()):
            if self.is_universal(2 * variable) and self.weight(variable):
                levels.add(self.level[variable])
        return len(levels)

    def effects(self):
        return {TECHNIQUES[i]: self.effect[i] for i in range(TECHNIQUE_COUNT) if self.effect[i]}
