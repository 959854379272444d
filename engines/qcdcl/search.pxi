# The kernel as the engine sees it. Literals cross this border in DIMACS form.

cdef enum:
    TICKS_PER_STEP = 100
    TICKS_BETWEEN_PAUSES = 1000000


@cython.final
cdef class Search:
    cdef State s
    cdef vector[int] occurrences
    cdef int64_t reported
    cdef int[2] limit
    cdef int growth  # of the limit on learned constraints
    cdef int allowed  # decisions until the next pause
    cdef int64_t pause_at
    cdef readonly bint may_decide
    cdef bint at_start
    cdef readonly object loser  # None until the question is answered
    cdef readonly double depth  # the decision level of recent conflicts, on average
    cdef int64_t restarts, cleanups

    def __init__(
        self, array.array depth, int inputs, int outermost, *, bint long_distance, bint universal_pivots,
        bint learning, bint pinned, bint vsids, bint saving, int cleanup,
        Relation needs, Relation waits, Trace trace,
    ):
        cdef State s = State()
        cdef Cause cause = Cause(level=0, position=0, reason=NONE, fact=NONE)
        cdef int variables = len(depth)
        s.depth, s.inputs, s.outermost, s.pinned = depth, inputs, outermost, pinned
        s.long_distance, s.universal_pivots, s.learning = long_distance, universal_pivots, learning
        s.needs, s.waits, s.trace = needs, waits, trace
        s.value.resize(2 * variables)
        s.cause.resize(variables, cause)
        s.trail.resize(variables)
        s.watches.resize(4 * variables)
        s.order = Order(depth, inputs, vsids, saving, waits is None)
        s.resolvent = Resolvent(variables, s.order.heaps.size())
        self.s = s
        self.occurrences.resize(2 * variables)
        self.limit[0] = self.limit[1] = cleanup
        self.growth = max(cleanup // 20, 1) if learning else 0

    def load(self, int player, array.array clauses):
        """Adds a player's clauses, each ended by 0. Nothing may be assigned yet."""
        cdef State s = self.s
        cdef vector[int] clause
        cdef Py_ssize_t i
        cdef int literal
        for i in range(len(clauses)):
            if clauses.data.as_ints[i]:
                literal = from_dimacs(clauses.data.as_ints[i])
                clause.push_back(literal)
                self.occurrences[literal ^ (owner(s, literal) != player)] += 1
                continue
            start_from_axiom(s, s.resolvent, player, clause)
            reduce(s, s.resolvent)
            finish(s, s.resolvent)
            attach(s, keep(s, s.resolvent, 0))
            clause.clear()

    def prepare(self, Matrix matrix, bint pure, uint64_t seed):
        """Ends the loading. Inputs start in order of occurrences, with the sign that suits their owner."""
        cdef State s = self.s
        cdef int variable, positive, negative
        cdef uint64_t state = seed
        cdef double weight
        s.matrix = matrix
        if pure:
            s.purity = Purity(matrix)
        for variable in range(1, s.inputs + 1):
            positive, negative = self.occurrences[2 * variable], self.occurrences[2 * variable + 1]
            if positive or negative:
                state = state * 6364136223846793005ULL + 1442695040888963407ULL
                weight = (positive + negative) * (1 + (state >> 56) / 256.0 if seed else 1)
                s.order.enrol(variable, weight / (weight + 1))
                s.order.sign[variable] = negative >= positive

    def ask(self, list assumptions):
        """Starts a question."""
        self.s.assumptions = [from_dimacs(literal) for literal in assumptions]
        self.at_start, self.loser = True, None

    def allow(self, int decisions):
        """`may_decide` turns false after that many decisions, if not negative, or after a slice of work."""
        self.allowed, self.pause_at = decisions, self.s.ticks + TICKS_BETWEEN_PAUSES

    def propagate(self):
        """Whether a player has lost under the assignment: by a false constraint, or by a model."""
        cdef State s = self.s
        cdef int conflict = begin(s) if self.at_start else NO_CONFLICT
        self.at_start = False
        if conflict == NO_CONFLICT:
            conflict = propagate(s, 0, 1)
        if conflict != NO_CONFLICT:
            if s.universal_pivots and not s.levels.empty():
                conflict = propagate_secondaries(s, conflict)
            start_from(s, s.resolvent, conflict)
            return True
        assert no_conflict_missed(s)
        if s.levels.empty():
            settle(s, s.resolvent)
        self.may_decide = self.allowed != 0 and s.ticks <= self.pause_at
        if frontier(s) != DEEPEST:
            return False
        assert s.matrix is not None, "with both encodings, a complete assignment is a conflict"
        cover(s, s.matrix, s.value.data())
        return True

    def decide(self):
        self.allowed -= 1
        decide(self.s, self.s.order)

    def analyze(self):
        """Derives a constraint from the loss. Returns False if that loses the whole game."""
        cdef State s = self.s
        if analyze(s, s.resolvent):
            return True
        self.loser = s.resolvent.player
        if s.trace is not None:
            note(s, NONE, NONE)
            s.trace.conclusion = s.trace.derived(s.resolvent.steps)
        return False

    def backjump(self):
        """Goes back to where the derived constraint is unit, or undoes an assignment that was too early."""
        cdef Resolvent r = self.s.resolvent
        self.depth += (self.s.levels.size() - self.depth) / 256
        if r.asserted != NONE:
            learn(self.s, r, r.asserted)
        elif r.too_early:
            backjump(self.s, r.too_early - 1)
        else:
            self.at_start = True

    def final(self):
        """The loser's last constraint before its last reduction: assumptions, and the winner's literals."""
        return [to_dimacs(literal) for literal in self.s.resolvent.literals]

    def restart(self):
        self.restarts += 1
        backjump(self.s, 0)

    def forget(self):
        """Forgets learned constraints, if it is time to."""
        cdef int player
        for player in range(2):
            if self.s.learned[player] >= self.limit[player]:
                self.limit[player] += self.growth
                self.cleanups += 1
                forget(self.s, player)

    def spent(self):
        """The steps since the last call."""
        cdef int64_t steps = (self.s.ticks - self.reported) // TICKS_PER_STEP
        self.reported += steps * TICKS_PER_STEP
        return steps + 1

    def take_counts(self):
        """What has happened since the last call."""
        cdef State s = self.s
        counts = {
            "decisions": s.decisions, "conflicts": s.conflicts[0], "solutions": s.conflicts[1],
            "dependencies": s.dependencies, "restarts": self.restarts, "cleanups": self.cleanups,
        }
        s.decisions = s.conflicts[0] = s.conflicts[1] = s.dependencies = self.restarts = self.cleanups = 0
        return counts

    def clauses(self):
        """The existential player's learned clauses and units."""
        cdef vector[int]* arena = &self.s.arena
        cdef size_t constraint = 0
        cdef int k
        cdef int* c
        found = []
        while constraint < arena.size():
            c = arena.data() + constraint
            if not c[FLAGS] & PLAYER and (c[FLAGS] & LEARNED or c[SIZE] == 1):
                found.append([to_dimacs(c[HEADER + k]) for k in range(c[SIZE])])
            constraint += HEADER + c[SIZE]
        return found

    # For the generalized axioms

    def frontier(self):
        """The depth of the outermost unassigned input."""
        return frontier(self.s)

    def assignment(self, int depth=DEEPEST):
        """The true literals of the inputs, down to that depth."""
        cdef State s = self.s
        cdef int k
        return [
            to_dimacs(s.trail[k])
            for k in range(s.assigned)
            if s.trail[k] >> 1 <= s.inputs and s.depth[s.trail[k] >> 1] <= depth
        ]

    def lose(self, int player, list literals):
        """An axiom says that the player loses under these literals of the assignment."""
        cdef vector[int] clause = [from_dimacs(literal) ^ 1 for literal in literals]
        start_from_axiom(self.s, self.s.resolvent, player, clause)

    def cover(self, list literals):
        """These literals satisfy the clauses, and only existential ones go beyond the assignment."""
        cdef vector[signed char] value
        value.resize(self.s.value.size())
        for literal in literals:
            value[from_dimacs(literal)] = 1
        cover(self.s, self.s.matrix, value.data())

    def cover_unblocked(self, int64_t steps):
        """Learns a cube next if blocked-clause elimination leaves no open clause, within that many steps."""
        return cover_unblocked(self.s, self.s.matrix, steps * TICKS_PER_STEP)
