# The partial Skolem function: a trail of determined variables.
#
# A clause belongs to the last of its variables on the trail, its unique consequence. A variable takes its
# default literal unless one of its clauses forces the other. It is conflicted where clauses force both.

cdef extern from *:
    """
    #include <bitset>
    typedef std::bitset<512> Row;
    #define first_of(row) ((int)([](const Row& r) { size_t i = 0; while (!r[i]) i++; return i; })(row))
    """
    cdef cppclass Row:  # one bit for each example
        Row operator~()
        Row operator&(Row&)
        Row operator|(Row&)
        bint any()
        bint test(size_t)
        size_t count()
        void set()
        void set(size_t, bint)
        void reset()
    int first_of(Row&)

cdef enum:
    EXAMPLES = 512
    OPEN = 1 << 30  # the position of a variable that is not determined
    UNIVERSAL = -1

cdef struct Status:
    int open  # how many of the clause's variables are not determined
    int satisfied  # by how many constants
    int used  # the last conflict that it took part in

cdef struct Entry:
    int default
    # owned[first:middle] force the opposite of the default, and owned[middle:last] force the default.
    int first
    int middle
    int last


@cython.final
cdef class Skolem:
    cdef vector[vector[int]] clauses
    cdef vector[Status] status
    cdef int originals
    cdef vector[int] vacant  # numbers of deleted clauses
    cdef vector[vector[int]] occurrences
    cdef vector[int] universals

    cdef vector[Entry] trail
    cdef vector[int] owned
    cdef vector[int] decisions  # where each level starts
    cdef vector[int] position, level_of
    cdef vector[char] constant  # for each literal, whether it is true in every play
    cdef readonly int verified  # this much of the trail is known to have no conflict
    cdef int unchanged  # and this much has stayed since the functions were last built

    cdef vector[Row] falsity  # for each literal, the examples that make it false
    cdef vector[Row] clashes  # for each position, the examples in which it is conflicted
    cdef Row live  # the examples that no closed case covers
    cdef int examples_added
    cdef uint64_t random
    cdef int conflict_position, conflict_example
    cdef readonly list refutation  # DIMACS literals that leave no answer, after a conflict without decisions

    cdef vector[int] queue
    cdef vector[char] queued
    cdef vector[int] forcing[2]  # the unique consequences of the variable in hand, by sign
    cdef vector[int] marks  # for each literal; zero between uses
    cdef vector[int] marked
    cdef bint use_pure

    cdef vector[double] activity
    cdef double increment
    cdef priority_queue[pair[double, int]] heap
    cdef vector[char] in_heap
    cdef vector[char] phase  # the sign that was last learnt
    cdef public int policy  # for the default of a decision

    cdef int64_t steps
    cdef readonly int64_t conflicts, decided, deterministic, pure, constants, learnt_literals

    def __init__(self, array.array clauses, int size, list universals, bint use_pure, uint64_t seed):
        """`size` is one more than the largest variable."""
        cdef vector[int] clause
        cdef int variable, literal
        cdef Py_ssize_t i
        cdef bint has_existential = False
        self.universals, self.use_pure = universals, use_pure
        self.random, self.increment = 2 * seed + 1, 1
        self.occurrences.resize(2 * size)
        self.constant.resize(2 * size)
        self.falsity.resize(2 * size)
        self.marks.resize(2 * size)
        self.position.assign(size, OPEN)
        self.level_of.resize(size)
        self.queued.resize(size)
        self.activity.resize(size)
        self.in_heap.resize(size)
        self.phase.resize(size)
        for variable in self.universals:
            self.position[variable] = UNIVERSAL
        # The spare variable 0 is false. It is the consequence of the clauses that have no other.
        self.add_clause(vector[int](1, 1))
        for i in range(len(clauses)):
            literal = clauses.data.as_ints[i]
            if literal:
                clause.push_back(2 * abs(literal) + (literal < 0))
                has_existential |= self.position[abs(literal)] == OPEN
                continue
            if not has_existential:
                clause.push_back(0)
            self.add_clause(clause)
            clause.clear()
            has_existential = False
        self.originals = self.clauses.size()
        for variable in range(size):
            self.enqueue(variable)
        draw_examples(self)
        rebuild_heap(self)

    cdef int add_clause(self, vector[int] literals) except -1:
        cdef Status status = Status(0, 0, self.conflicts)
        cdef int literal, clause = self.clauses.size()
        if self.vacant.empty():
            self.clauses.resize(clause + 1)
            self.status.resize(clause + 1)
        else:
            clause = self.vacant.back()
            self.vacant.pop_back()
        for literal in literals:
            if self.position[literal >> 1] == OPEN:
                status.open += 1
                self.enqueue(literal >> 1)
            if self.position[literal >> 1] != UNIVERSAL:
                self.occurrences[literal].push_back(clause)
        self.clauses[clause], self.status[clause] = literals, status
        self.steps += literals.size()
        return 0

    cdef inline int enqueue(self, int variable) except -1:
        if self.position[variable] == OPEN and not self.queued[variable]:
            self.queued[variable] = True
            self.queue.push_back(variable)
        return 0

    cdef int determine(self, int default, int constant) except -1:
        """Puts a variable on the trail with the clauses in `forcing`. `constant` is its literal, or -1."""
        cdef int clause, literal, other, variable = default >> 1
        cdef Entry entry
        cdef Status* status
        assert self.position[variable] == OPEN
        entry.default, entry.first = default, self.owned.size()
        for clause in self.forcing[(default & 1) ^ 1]:
            self.owned.push_back(clause)
        entry.middle = self.owned.size()
        for clause in self.forcing[default & 1]:
            self.owned.push_back(clause)
        entry.last = self.owned.size()
        self.position[variable], self.level_of[variable] = self.trail.size(), self.decisions.size()
        self.trail.push_back(entry)
        if constant >= 0:
            self.constant[constant] = True
        for literal in range(2 * variable, 2 * variable + 2):
            self.steps += self.occurrences[literal].size()
            for clause in self.occurrences[literal]:
                status = &self.status[clause]
                status.open -= 1
                assert status.open >= 0
                if not status.satisfied and status.open and (status.open == 1 or literal == constant):
                    for other in self.clauses[clause]:
                        self.enqueue(other >> 1)
                status.satisfied += literal == constant
        simulate(self, self.trail.size() - 1)
        return 0

    cdef int backtrack(self, size_t level) except -1:
        cdef int clause, literal, variable
        if level >= self.decisions.size():
            return 0
        while <int>self.trail.size() > self.decisions[level]:
            variable = self.trail.back().default >> 1
            for literal in range(2 * variable, 2 * variable + 2):
                for clause in self.occurrences[literal]:
                    self.status[clause].open += 1
                    self.status[clause].satisfied -= self.constant[literal]
                self.constant[literal] = False
            self.position[variable] = OPEN
            offer(self, variable)
            self.owned.resize(self.trail.back().first)
            self.trail.pop_back()
        self.decisions.resize(level)
        self.verified = min(self.verified, <int>self.trail.size())
        self.unchanged = min(self.unchanged, <int>self.trail.size())
        for variable in self.queue:
            self.queued[variable] = False
        self.queue.clear()
        return 0

    cdef bint counts_are_right(self) noexcept:
        """For an assertion: whether each clause's status tells its open variables."""
        cdef int clause, literal, count
        for clause in range(<int>self.clauses.size()):
            count = 0
            for literal in self.clauses[clause]:
                count += self.position[literal >> 1] == OPEN
            if count != self.status[clause].open and not self.clauses[clause].empty():
                return False
        return True

    cdef inline int settled(self) noexcept:
        """How much of the trail is final: verified, and before any decision."""
        return self.verified if self.decisions.empty() else min(self.verified, self.decisions[0])

    cdef inline void unmark(self) noexcept:
        cdef int literal
        for literal in self.marked:
            self.marks[literal] = 0
        self.marked.clear()

    @property
    def level(self):
        return self.decisions.size()

    def __len__(self):
        return self.trail.size()

    def spent(self):
        """The steps since the last call."""
        cdef int64_t steps = self.steps // 40
        self.steps = 0
        return 1 + steps

    def propagate(self):
        """Determines what it can. True if an example shows a conflict."""
        return propagate(self)

    def decide(self):
        """Fixes the function of one more variable. False if none is left."""
        return decide(self)

    def learn(self):
        """Learns a clause from the conflict and jumps back. False if the conflict rests on no decision."""
        return learn(self)

    def restart(self, int keep):
        """Takes back all decisions, and halves the learnt clauses if there are more than `keep`."""
        self.backtrack(0)
        assert self.counts_are_right()
        rebuild_heap(self)
        if <int>(self.clauses.size() - self.vacant.size()) - self.originals <= keep:
            return False
        reduce_clauses(self, False)
        return True

    def forget(self):
        """Starts again from the functions of level 0, with no learnt clauses and no activities."""
        self.backtrack(0)
        self.activity.assign(self.activity.size(), 0)
        rebuild_heap(self)
        reduce_clauses(self, True)

    def confirm(self):
        """Records that the trail has no conflict in any open play."""
        self.verified = self.trail.size()

    def add_example(self, list play):
        add_example(self, play)

    def find_conflict(self):
        """Whether any example shows a conflict on the trail."""
        cdef size_t position
        for position in range(self.verified, self.trail.size()):
            if conflicted(self, position):
                return True
        return False

    def conflicting_play(self):
        cdef int variable
        return [self.falsity[2 * variable + 1].test(self.conflict_example) for variable in self.universals]
