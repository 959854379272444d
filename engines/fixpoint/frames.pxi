# The frames of IC3, as Eén, Mishchenko and Brayton (2011) keep them: each lemma is stored at the last level
# where it holds, and each level has a SAT solver with only the cones that its recent queries needed.
#
# A cube is a list of latch literals of the network. A lemma is stored as the cube that it excludes.

cdef enum:
    QUERIES_PER_SOLVER = 400  # each leaves a dead variable behind
    STEPS_PER_QUERY = 8

cdef struct Lemma:
    vector[int] cube  # ascending
    uint64_t signature
    # A state of its frame with a successor in the cube, by node. While that stays, pushing would fail.
    vector[signed char] obstacle


cdef Lemma lemma_of(vector[int] cube) noexcept:
    cdef Lemma lemma
    sort(cube.begin(), cube.end())
    lemma.cube, lemma.signature = cube, 0
    for literal in cube:
        lemma.signature |= 1ULL << (literal & 63)
    return lemma


cdef inline bint subsumes(const Lemma& small, const Lemma& large) noexcept:
    cdef size_t i, found = 0
    if small.signature & ~large.signature:
        return False
    for i in range(large.cube.size()):
        found += found < small.cube.size() and small.cube[found] == large.cube[i]
    return found == small.cube.size()


cdef inline bint may_contain(const vector[int]& cube, const vector[signed char]& state) noexcept:
    cdef size_t i
    for i in range(cube.size()):
        if state[cube[i] >> 1] == cube[i] & 1:
            return False
    return True


@cython.final
cdef class Frames:
    """Frame 0 is the initial states. What is asked about the last query must be asked before the next."""

    cdef Network network
    cdef vector[vector[Lemma]] lemmas
    cdef list solvers  # by level; None until needed
    cdef Unrolling lifter, asked
    cdef vector[int] target  # of the last query: literals of the network at step 0
    cdef vector[int] cube  # whose next functions they are
    cdef int guard  # the variable that switched the last query's own clause on, or 0
    cdef vector[double] activity  # by node
    cdef double bump
    cdef public int64_t steps
    cdef readonly int64_t queries

    def __init__(self, Network network, list activity):
        """`activity` has a small number for each latch, which breaks ties."""
        self.network, self.solvers, self.activity, self.bump = network, [], [0, *activity], 1
        self.extend()

    def extend(self):
        self.lemmas.resize(self.lemmas.size() + 1)
        self.solvers.append(None)

    def cubes(self, int level):
        """Those whose last level this is."""
        return [self.lemmas[level][i].cube for i in range(self.lemmas[level].size())]

    cpdef bint has_initial(self, vector[int] cube) except -1:
        for literal in cube:
            if self.network.resets[literal >> 1] == literal & 1:
                return False
        return True

    # Queries

    cdef inline bint is_worn(self, Unrolling solver) noexcept:
        return solver is None or solver.sat.calls > QUERIES_PER_SOLVER + solver.sat.variable_count // 4

    cdef list clause(self, Unrolling solver, const vector[int]& cube):
        cdef size_t i
        return [-solver.load(cube[i], 0) for i in range(cube.size())]

    cdef Unrolling solver(self, int level):
        cdef Unrolling solver = self.solvers[level]
        cdef size_t later, i
        if self.guard:
            self.asked.sat.add([-self.guard])
            self.guard = 0
        if self.is_worn(solver):
            solver = self.solvers[level] = Unrolling(self.network, level == 0)
            solver.sat.add([solver.load(self.network.allowed, 0)])
            for later in range(level, self.lemmas.size() if level else 0):
                solver.steps += self.lemmas[later].size()
                for i in range(self.lemmas[later].size()):
                    solver.sat.add(self.clause(solver, self.lemmas[later][i].cube))
        self.asked = solver
        return solver

    cdef object solve(self, list assumptions, long conflicts):
        for literal in self.target:
            assumptions.append(self.asked.load(literal, 0))
        answer = self.asked.sat.solve(assumptions, conflicts)
        self.queries += 1
        self.steps += STEPS_PER_QUERY + self.asked.spent()
        if answer:
            self.steps += self.asked.sat.variable_count // 16
        return answer

    def has_bad(self, int level, long conflicts):
        """Whether the frame has a bad state. Like each query, None after that many conflicts."""
        self.solver(level)
        self.target.assign(1, self.network.bad)
        return self.solve([], conflicts)

    def enters(self, vector[int] cube, int level, long conflicts, bint from_outside=True):
        """Whether a state of the frame, outside the cube, has a successor in it."""
        cdef Unrolling solver = self.solver(level)
        cdef list clause
        self.cube = cube
        self.target.clear()
        for literal in cube:
            self.target.push_back(self.network.nexts[literal >> 1] ^ (literal & 1))
        if not from_outside or level == 0:
            return self.solve([], conflicts)
        clause = self.clause(solver, cube)
        self.guard = solver.sat.fresh()
        clause.append(-self.guard)
        solver.sat.add(clause)
        return self.solve([self.guard], conflicts)

    def core(self):
        """After `enters` was false: a part of the cube for which it is too, with no initial state."""
        cdef set failed = set(self.asked.sat.core())
        cdef vector[int] core
        cdef size_t i
        for i in range(self.cube.size()):
            number = self.asked.known(self.target[i], 0)
            if number in failed:
                failed.remove(number)
                core.push_back(self.cube[i])
        if self.has_initial(core):
            for literal in self.cube:
                if self.network.resets[literal >> 1] == literal & 1:
                    core.push_back(literal)
                    break
        return core

    def agreeing(self, vector[int] cube):
        """After a query was true: the literals that the state which it found does not contradict."""
        return [literal for literal in cube if self.asked.value(literal >> 1, 0) != literal & 1]

    def predecessor(self):
        """After a query was true: a cube around its state, and inputs with which all of that does as well.

        This is lifting by the core of a SAT call (Chockler, Ivrii, Matsliah, Moran and Nevo 2011).
        """
        cdef Network network = self.network
        cdef int node, value, guard
        if self.is_worn(self.lifter):
            self.lifter = Unrolling(network, False)
        cdef Unrolling lifter = self.lifter
        guard = lifter.sat.fresh()
        lifter.sat.add([-guard, -lifter.load(network.allowed, 0), *self.clause(lifter, self.target)])
        cdef list assumptions = [guard], state = []
        for node in range(1, network.latches + network.inputs + 1):
            if lifter.numbers[0][node] and (value := self.asked.value(node, 0)) >= 0:
                if node <= network.latches:
                    state.append(2 * node + 1 - value)
                else:
                    assumptions.append(lifter.known(2 * node + 1 - value, 0))
        state = self.by_activity(state)
        answer = lifter.sat.solve(assumptions + [lifter.known(literal, 0) for literal in state])
        assert answer is False, "the state and the inputs decide the step"
        cdef set failed = set(lifter.sat.core())
        lifter.sat.add([-guard])
        self.steps += 2 * STEPS_PER_QUERY + lifter.spent() + self.asked.sat.variable_count // 20
        return [literal for literal in state if lifter.known(literal, 0) in failed], self.asked.inputs(0)

    # Lemmas

    cpdef list by_activity(self, vector[int] cube):
        """The literals, those of the latches in most recent lemmas first."""
        cdef vector[pair[double, int]] keyed
        for literal in cube:
            keyed.push_back(pair[double, int](-self.activity[literal >> 1], literal))
        sort(keyed.begin(), keyed.end())
        return [entry.second for entry in keyed]

    def last_excluding(self, vector[int] cube, int level):
        """The last level, from that one on, with a lemma that subsumes the cube. Else the level before."""
        cdef Lemma lemma = lemma_of(cube)
        cdef int later
        cdef size_t i
        for later in range(<int>self.lemmas.size() - 1, level - 1, -1):
            self.steps += self.lemmas[later].size() // 200
            for i in range(self.lemmas[later].size()):
                if subsumes(self.lemmas[later][i], lemma):
                    return later
        return level - 1

    def parent(self, vector[int] cube, int level):
        """A lemma of just that level which subsumes the cube, or else nothing."""
        cdef Lemma lemma = lemma_of(cube)
        cdef size_t i
        for i in range(self.lemmas[level].size()):
            if subsumes(self.lemmas[level][i], lemma):
                return self.lemmas[level][i].cube
        return []

    def exclude(self, vector[int] cube, int last, int first=1):
        """Adds a lemma to the frames up to the last. Those before the first have it already."""
        cdef Lemma lemma = lemma_of(cube)
        cdef Unrolling solver
        cdef int level
        for level in range(max(first - 1, 1), last + 1):
            self.drop_subsumed(self.lemmas[level], lemma, level >= first)
            solver = self.solvers[level]
            if solver is not None and level >= first:
                solver.sat.add(self.clause(solver, cube))
        self.lemmas[last].push_back(lemma)
        self.steps += 3 + last - first
        if first == 1:
            self.reward(cube)

    cdef int drop_subsumed(self, vector[Lemma]& lemmas, const Lemma& new, bint is_news) except -1:
        cdef size_t i, kept = 0
        self.steps += lemmas.size() // 100
        for i in range(lemmas.size()):
            if subsumes(new, lemmas[i]):
                continue
            if is_news and not lemmas[i].obstacle.empty() and may_contain(new.cube, lemmas[i].obstacle):
                lemmas[i].obstacle.clear()
            swap[Lemma](lemmas[kept], lemmas[i])
            kept += 1
        lemmas.resize(kept)
        return 0

    cdef void reward(self, const vector[int]& cube) noexcept:
        cdef size_t i
        for i in range(cube.size()):
            self.activity[cube[i] >> 1] += self.bump
        self.bump *= 1.01
        if self.bump > 1e100:
            for i in range(self.activity.size()):
                self.activity[i] /= self.bump
            self.bump = 1

    def pushable(self, int level):
        """The cubes of the level whose obstacle is gone (Suda 2013), the shortest first."""
        cdef vector[Lemma]* lemmas = &self.lemmas[level]
        cubes = [lemmas[0][i].cube for i in range(lemmas.size()) if lemmas[0][i].obstacle.empty()]
        return sorted(cubes, key=len)

    def note_obstacle(self, int level):
        """After `enters` was true for a cube of the level."""
        cdef Lemma asked = lemma_of(self.cube)
        cdef Lemma* lemma
        cdef size_t i
        cdef int node
        for i in range(self.lemmas[level].size()):
            lemma = &self.lemmas[level][i]
            if lemma.signature == asked.signature and lemma.cube == asked.cube:
                lemma.obstacle.resize(self.network.latches + 1)
                for node in range(1, self.network.latches + 1):
                    lemma.obstacle[node] = self.asked.value(node, 0)
        self.steps += self.asked.sat.variable_count // 20
