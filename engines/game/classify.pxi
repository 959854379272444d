# A decision tree for the moves of one turn, from cubes that each say where a move wins.
#
# Every position that can arise satisfies some cube, so the tree need only tell the cubes apart, and tests far
# fewer literals than they have. A cube without the literal that a node tests is spelt out there, not copied.

cdef double COST_OF_SPELLING = 0.5  # for a cube, in the units of `purity`, which are cubes too

cdef struct Group:
    int start, end  # in `order`
    int reached  # the gate that says when a position gets here

cdef struct Tally:
    int cubes  # that have the literal
    int move, run  # the last move among them, and how many have that
    double squares  # of these numbers, summed over all moves


@cython.final
cdef class Classifier:
    cdef Dag dag
    cdef vector[vector[int]] cubes  # over our own numbers of the literals
    cdef vector[int] moves, literals, order
    cdef vector[Tally] tallies
    cdef vector[int] met  # the literals that have a tally
    cdef vector[Group] pending
    cdef vector[vector[int]] chosen  # for each move, gates that say when it is played

    def __init__(self, Dag dag, dict rules):
        """`rules` maps each move, a small number, to its cubes, none of which contradicts itself."""
        cdef unordered_map[int, int] numbers
        cdef vector[int] cube
        cdef size_t i
        self.dag = dag
        for move, cubes in rules.items():
            for cube in cubes:
                for i in range(cube.size()):
                    if not numbers.count(cube[i] >> 1):
                        numbers[cube[i] >> 1] = self.literals.size()
                        self.literals.push_back(cube[i] & ~1)
                        self.literals.push_back(cube[i] | 1)
                    cube[i] = numbers[cube[i] >> 1] + (cube[i] & 1)
                sort(cube.begin(), cube.end())
                cube.erase(unique(cube.begin(), cube.end()), cube.end())
                self.order.push_back(self.cubes.size())
                self.cubes.push_back(cube)
                self.moves.push_back(move)
        self.tallies.resize(self.literals.size())
        self.chosen.resize(max(rules, default=-1) + 1)
        self.pending.push_back(Group(0, self.cubes.size(), 1))

    def conditions(self):
        """For each move, when it is played. A position that satisfies a cube gets one move that it may."""
        cdef Group group
        while not self.pending.empty():
            group = self.pending.back()
            self.pending.pop_back()
            if group.start < group.end:
                self.divide(group)
        return [self.dag.or_(self.chosen[move]) for move in range(self.chosen.size())]

    cdef int divide(self, Group group) except -1:
        """The cubes of a group are in the order of their moves, and a position that gets here has one."""
        cdef vector[int] sides[3]  # without the literal, with it, and with its negation
        cdef int i, side, test, last = self.moves[self.order[group.end - 1]]
        if self.moves[self.order[group.start]] == last:
            self.chosen[last].push_back(group.reached)
            return 0
        self.count(group)
        test = self.best_test(group.end - group.start)
        for i in range(group.start, group.end):
            i = self.order[i]
            side = 0 if test < 0 else 1 if self.has(i, test) else 2 if self.has(i, test ^ 1) else 0
            if test >= 0 or self.moves[i] != last:
                sides[side].push_back(i)
        group.reached = self.spell(sides[0], group)
        if test < 0:
            self.chosen[last].push_back(group.reached)
            return 0
        for side in range(1, 3):
            group.end = group.start + sides[side].size()
            for i in range(group.start, group.end):
                self.order[i] = sides[side][i - group.start]
            i = self.dag.and2(group.reached, self.literals[test ^ (side - 1)])
            self.pending.push_back(Group(group.start, group.end, i))
            group.start = group.end
        return 0

    cdef inline bint has(self, int cube, int literal) noexcept:
        return binary_search(self.cubes[cube].begin(), self.cubes[cube].end(), literal)

    cdef int count(self, Group group) except -1:
        cdef Tally* tally
        cdef int i, literal
        for literal in self.met:
            self.tallies[literal] = Tally(0, 0, 0, 0)
        self.met.clear()
        for i in range(group.start, group.end):
            i = self.order[i]
            for literal in self.cubes[i]:
                tally = &self.tallies[literal]
                if not tally.cubes:
                    self.met.push_back(literal)
                if tally.move != self.moves[i]:
                    tally.move, tally.run = self.moves[i], 0
                tally.squares += 2 * tally.run + 1
                tally.run += 1
                tally.cubes += 1
        return 0

    cdef int best_test(self, int cubes) noexcept:
        """By Gini's measure, among the literals that half of the cubes have in either sign; or else -1."""
        cdef Tally yes, no
        cdef int literal, best = -1
        cdef double purity, most = -cubes
        for literal in self.met:
            yes, no = self.tallies[literal], self.tallies[literal ^ 1]
            if no.cubes and 2 * (yes.cubes + no.cubes) >= cubes:
                purity = yes.squares / yes.cubes + no.squares / no.cubes
                purity -= COST_OF_SPELLING * (cubes - yes.cubes - no.cubes)
                if purity > most:
                    best, most = literal, purity
        return best

    cdef int spell(self, vector[int]& cubes, Group group) except -1:
        """Plays these cubes' moves, the first that fits. Returns the gate that says when none does."""
        cdef vector[int] inputs, matches
        cdef int literal, move, fits
        cdef size_t i
        for i in range(cubes.size()):
            inputs.clear()
            for literal in self.cubes[cubes[i]]:
                if self.tallies[literal].cubes < group.end - group.start:
                    inputs.push_back(self.literals[literal])
            matches.push_back(self.dag.make_and(inputs))
            move = self.moves[cubes[i]]
            if i + 1 == cubes.size() or self.moves[cubes[i + 1]] != move:
                fits = self.dag.or_(matches)
                matches.clear()
                self.chosen[move].push_back(self.dag.and2(group.reached, fits))
                group.reached = self.dag.and2(group.reached, fits ^ 1)
        return group.reached
