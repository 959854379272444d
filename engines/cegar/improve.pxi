# Local search for a better reply. The first reply that the SAT solver finds leans on many of the outer moves,
# and so refutes little else. One that satisfies more clauses by itself refutes exponentially more.
#
# The goal is read as clauses over the scope's variables. A clause that the outer moves satisfy is soft, and
# the others are hard. That is partial MaxSAT, which is searched with growing clause weights, after Lei and
# Cai's SATLike (2018). Where an OR holds only through a gate, that gate is required as a whole. So any values
# that satisfy the hard clauses make the goal true.

cdef enum:
    HARD = -1  # in place of a condition
    WIDEST_OR = 64  # inputs that are looked at in a nest of ORs
    BIT = 64  # the unit of costs
    HARD_WEIGHT = 2  # times a soft clause's, at first
    MOST_RAISES = 3  # of a soft clause's weight
    TABU = 2  # flips


cdef class Improver:
    cdef Assignment assignment
    cdef int goal, level
    cdef vector[int] variables  # nodes
    cdef unordered_map[int, int] places  # in `variables`
    cdef uint64_t random
    # The clauses, with each one's condition: the OR of its outer inputs.
    cdef vector[int] literals, starts, conditions, nest
    cdef unordered_map[uint64_t, int] condition_of
    cdef vector[int] costs, needs  # for each condition: -log of its chance to hold; clauses that lean on it
    cdef vector[vector[int]] occurrences
    cdef vector[int] weights, true_counts, true_sums, positions, scores, flipped_at
    cdef vector[int] false_hard, false_soft
    cdef vector[unsigned char] values, best
    cdef int cost, heaviest

    def __init__(self, Assignment assignment, int goal, list variables, seed):
        self.assignment, self.goal, self.random = assignment, goal, scramble(seed % 2**64)
        self.level = assignment.level(variables[0])
        for variable in variables:
            self.places[variable >> 1] = self.variables.size()
            self.variables.push_back(variable >> 1)
        self.occurrences.resize(2 * self.variables.size())

    def improve(self, int flips):
        """Searches from the scope's move. Returns by how many bits the best one's reason is likelier."""
        self.read_clauses()
        self.set_up()
        cdef int before = self.cost, after = self.climb(flips)
        return (before - after) / <double>BIT

    def play(self):
        """Enters the best move in the assignment."""
        cdef size_t i
        for i in range(self.variables.size()):
            self.assignment.values[self.variables[i]] = self.best[i]
        assert self.assignment.holds(self.goal), "the hard clauses imply the goal"

    def random_literals(self, int count):
        """One for each of a SAT solver's variables."""
        cdef int variable
        return [variable if self.next_random() & 1 else -variable for variable in range(1, count + 1)]

    cdef inline uint64_t next_random(self) noexcept:
        self.random += 1
        return scramble(self.random)

    cdef int read_clauses(self) except -1:
        cdef Assignment assignment = self.assignment
        cdef Dag dag = assignment.dag
        cdef int literal, node
        cdef int64_t i
        self.literals.clear()
        self.conditions.clear()
        self.starts.assign(1, 0)
        assignment.holds(self.goal)
        assignment.mark += 1
        assignment.pending.assign(1, self.goal)
        while not assignment.pending.empty():
            literal = assignment.pending.back()
            assignment.pending.pop_back()
            node = literal >> 1
            if assignment.levels[node] < self.level or assignment.marks[literal] == assignment.mark:
                continue
            assignment.marks[literal] = assignment.mark
            if literal & 1 or dag.kinds[node] != AND:
                self.read_clause(literal)
                continue
            for i in range(dag.starts[node], dag.starts[node + 1]):
                assignment.pending.push_back(dag.edges[i])
        return 0

    cdef int read_clause(self, int root) except -1:
        """Of an OR that holds. If it does so only through a gate, that is left to be read instead."""
        cdef Assignment assignment = self.assignment
        cdef Dag dag = assignment.dag
        cdef int literal, node, outer = 0, gate = 0
        cdef bint outer_holds = False, own_holds = False
        cdef uint64_t key = 0
        cdef size_t position = 0
        cdef int64_t i
        self.nest.assign(1, root)
        while position < self.nest.size():
            literal = self.nest[position]
            node = literal >> 1
            position += 1
            if assignment.levels[node] < self.level:
                outer, key = outer + 1, key + scramble(literal)
                outer_holds |= assignment.value(literal)
            elif dag.kinds[node] != AND:
                self.literals.push_back(2 * self.places.at(node) + (literal & 1))
                own_holds |= assignment.value(literal)
            elif literal & 1 and self.nest.size() < WIDEST_OR:
                for i in range(dag.starts[node], dag.starts[node + 1]):
                    self.nest.push_back(dag.edges[i] ^ 1)
            elif not gate and assignment.value(literal):
                gate = literal
        assignment.work += 2 * self.nest.size()
        if not outer_holds and not own_holds:
            assignment.pending.push_back(gate)
        elif self.is_proper():
            self.conditions.push_back(self.condition(key, outer) if outer_holds else <int>HARD)
            self.starts.push_back(self.literals.size())
        self.literals.resize(self.starts.back())
        return 0

    cdef bint is_proper(self) noexcept:
        """Whether the clause being read has literals and can be false. Drops those that it repeats."""
        cdef size_t start = self.starts.back(), i
        sort(self.literals.begin() + start, self.literals.end())
        self.literals.erase(unique(self.literals.begin() + start, self.literals.end()), self.literals.end())
        for i in range(start + 1, self.literals.size()):
            if self.literals[i] == self.literals[i - 1] ^ 1:
                return False
        return self.literals.size() > start

    cdef int condition(self, uint64_t key, int width) except -1:
        if not self.condition_of.count(key):
            self.condition_of[key] = self.costs.size()
            self.costs.push_back(max(1, <int>(-BIT * log2(1 - 0.5 ** width))))
        return self.condition_of[key]

    cdef int set_up(self) except -1:
        cdef size_t count = self.conditions.size(), clause, i
        cdef int literal, heaviest = 1
        self.values.clear()
        for i in range(self.variables.size()):
            self.values.push_back(self.assignment.values[self.variables[i]])
            self.occurrences[2 * i].clear()
            self.occurrences[2 * i + 1].clear()
        self.scores.assign(self.variables.size(), 0)
        self.flipped_at.assign(self.variables.size(), -TABU - 1)
        self.needs.assign(self.costs.size(), 0)
        self.true_counts.assign(count, 0)
        self.true_sums.assign(count, 0)
        self.weights.assign(count, 0)
        self.positions.resize(count)
        self.false_hard.clear()
        self.false_soft.clear()
        self.cost = 0
        for literal in self.costs:
            heaviest = max(heaviest, literal)
        self.heaviest = heaviest
        for clause in range(count):
            for i in range(self.starts[clause], self.starts[clause + 1]):
                literal = self.literals[i]
                self.occurrences[literal].push_back(clause)
                if self.values[literal >> 1] != literal & 1:
                    self.true_counts[clause] += 1
                    self.true_sums[clause] += literal >> 1
            if not self.true_counts[clause]:
                self.falsify(clause)
            self.weigh(clause, self.unit(clause) * (HARD_WEIGHT if self.conditions[clause] == HARD else 1))
        self.assignment.work += self.literals.size() + self.variables.size() + self.costs.size()
        return 0

    cdef inline int unit(self, int clause) noexcept:
        return self.heaviest if self.conditions[clause] == HARD else self.costs[self.conditions[clause]]

    cdef inline void weigh(self, int clause, int more) noexcept:
        """A variable's score is the weight that a flip would satisfy, less that which it would falsify."""
        self.weights[clause] += more
        if self.true_counts[clause] == 0:
            self.credit(clause, more)
        elif self.true_counts[clause] == 1:
            self.scores[self.true_sums[clause]] -= more

    cdef inline void credit(self, int clause, int amount) noexcept:
        cdef int i
        for i in range(self.starts[clause], self.starts[clause + 1]):
            self.scores[self.literals[i] >> 1] += amount

    cdef inline int falsify(self, int clause) except -1:
        cdef int condition = self.conditions[clause]
        cdef vector[int]* false = &self.false_hard if condition == HARD else &self.false_soft
        self.positions[clause] = false.size()
        false.push_back(clause)
        if condition != HARD:
            self.cost += 0 if self.needs[condition] else self.costs[condition]
            self.needs[condition] += 1
        return 0

    cdef inline void satisfy(self, int clause) noexcept:
        cdef int condition = self.conditions[clause]
        cdef vector[int]* false = &self.false_hard if condition == HARD else &self.false_soft
        self.positions[false.back()] = self.positions[clause]
        false[0][self.positions[clause]] = false.back()
        false.pop_back()
        if condition != HARD:
            self.needs[condition] -= 1
            self.cost -= 0 if self.needs[condition] else self.costs[condition]

    cdef int flip(self, int variable) except -1:
        cdef int clause, true = 2 * variable + self.values[variable], score = self.scores[variable]
        self.values[variable] ^= 1
        for clause in self.occurrences[true]:
            if self.true_counts[clause] == 0:
                self.satisfy(clause)
                self.credit(clause, -self.weights[clause])
            elif self.true_counts[clause] == 1:
                self.scores[self.true_sums[clause]] += self.weights[clause]
            self.true_counts[clause] += 1
            self.true_sums[clause] += variable
        for clause in self.occurrences[true ^ 1]:
            self.true_counts[clause] -= 1
            self.true_sums[clause] -= variable
            if self.true_counts[clause] == 0:
                self.falsify(clause)
                self.credit(clause, self.weights[clause])
            elif self.true_counts[clause] == 1:
                self.scores[self.true_sums[clause]] -= self.weights[clause]
        self.scores[variable] = -score
        self.assignment.work += 8 + (self.occurrences[true].size() + self.occurrences[true ^ 1].size()) // 2
        return 0

    cdef int climb(self, int flips) except -1:
        """The least cost of values that satisfy the hard clauses. They are left in `best`."""
        cdef int least = self.cost, now, clause, choice, variable, i
        cdef vector[int]* false
        self.best = self.values
        for now in range(flips):
            false = &self.false_soft if self.false_hard.empty() else &self.false_hard
            if false.empty():
                break
            clause, choice = false[0][self.next_random() % false.size()], -1
            for i in range(self.starts[clause], self.starts[clause + 1]):
                variable = self.literals[i] >> 1
                if now - self.flipped_at[variable] > TABU:
                    choice = variable if choice < 0 or self.scores[variable] > self.scores[choice] else choice
            if choice < 0:
                continue
            if self.scores[choice] <= 0:
                if self.conditions[clause] == HARD or self.weights[clause] <= MOST_RAISES * self.unit(clause):
                    self.weigh(clause, self.unit(clause))
                if self.scores[choice] < -self.heaviest:
                    continue
            self.flip(choice)
            self.flipped_at[choice] = now
            if self.false_hard.empty() and self.cost < least:
                least, self.best = self.cost, self.values
        return least
