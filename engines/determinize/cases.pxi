# Closed cases: constants for the unsettled variables, and the clauses that they leave to the settled ones.
#
# For a relation, a case may also be a set of plays that have no answer: those in which some literals hold.

@cython.final
cdef class Case:
    cdef int settled  # how much of the trail keeps its functions
    cdef vector[int] needs
    cdef vector[char] answer  # for each variable; kept only for a strategy
    cdef vector[int] literals
    cdef readonly bint has_answer

    def value(self, Skolem s, int variable):
        """The variable's constant, or None if it keeps its function."""
        return None if s.position[variable] < self.settled else <bint>self.answer[variable]


@cython.final
cdef class Cases:
    cdef Skolem s
    cdef readonly list closed
    cdef bint keep_answers
    cdef int settled
    cdef vector[int] remaining  # the matrix's clauses with unsettled variables
    cdef vector[int] interface  # the settled variables in those
    cdef vector[int] unsettled
    cdef vector[char] holds  # for each literal, in the play in hand
    cdef vector[int] support  # for each clause, how many unsettled literals hold
    cdef int64_t steps

    def __init__(self, Skolem skolem, bint keep_answers):
        self.s, self.keep_answers, self.closed, self.settled = skolem, keep_answers, [], -1
        self.holds.resize(skolem.constant.size())
        self.support.resize(skolem.originals)

    def spent(self):
        cdef int64_t steps = self.steps // 60
        self.steps = 0
        return 1 + steps

    def catch_up(self):
        """Takes in what has been settled since the last call, and says whether there was any."""
        cdef Skolem s = self.s
        cdef int clause, literal, variable
        if self.settled == s.settled():
            return False
        self.settled = s.settled()
        self.remaining.clear()
        self.interface.clear()
        self.unsettled.clear()
        for clause in range(s.originals):
            if self.is_remaining(clause):
                self.remaining.push_back(clause)
                for literal in s.clauses[clause]:
                    variable = literal >> 1
                    if not s.marks[2 * variable]:
                        s.marks[2 * variable] = 1
                        s.marked.push_back(2 * variable)
                        if s.position[variable] < self.settled:
                            self.interface.push_back(variable)
                        else:
                            self.unsettled.push_back(variable)
        s.unmark()
        self.steps += 8 * s.originals
        return True

    cdef bint is_remaining(self, int clause) noexcept:
        cdef int literal
        cdef bint remaining = False
        for literal in self.s.clauses[clause]:
            if self.s.position[literal >> 1] >= self.settled:
                remaining = True
            elif self.s.constant[literal]:
                return False
        return remaining

    def load(self, Sat sat):
        cdef int clause, literal
        for clause in self.remaining:
            sat.add([-(literal >> 1) if literal & 1 else literal >> 1 for literal in self.s.clauses[clause]])
        self.steps += 60 * self.remaining.size()

    cdef inline void assign(self, int literal) noexcept:
        self.holds[literal], self.holds[literal ^ 1] = True, False

    def assumptions(self, list play):
        """What the settled functions make of a play, as DIMACS literals."""
        cdef Skolem s = self.s
        cdef Entry entry
        cdef int i, position, literal, variable
        for i in range(len(play)):
            self.assign(2 * s.universals[i] + (not play[i]))
        for position in range(self.settled):
            entry = s.trail[position]
            self.assign(entry.default)
            for i in range(entry.first, entry.middle):
                for literal in s.clauses[s.owned[i]]:
                    if self.holds[literal]:
                        break
                else:
                    self.assign(entry.default ^ 1)
                    break
        self.steps += 3 * self.settled + 10 * self.interface.size() + 10 * self.unsettled.size()
        return [variable if self.holds[2 * variable] else -variable for variable in self.interface]

    cdef int shift(self, int literal, int change) noexcept:
        cdef int clause
        for clause in self.s.occurrences[literal]:
            if clause >= self.s.originals:
                break
            self.support[clause] += change
            self.steps += 1
        return 0

    cdef bint is_needed(self, int literal) noexcept:
        cdef int clause
        for clause in self.s.occurrences[literal]:
            if clause >= self.s.originals:
                break
            if self.support[clause] == 1:
                return True
        return False

    def close(self, Sat sat):
        """The case for the solver's model, after flipping the variables that no clause needs as they are."""
        cdef Case case = Case()
        cdef int clause, variable, literal
        self.support.assign(self.s.originals, 2)
        for clause in self.remaining:
            self.support[clause] = 0
        for variable in self.unsettled:
            literal = 2 * variable + (not sat.value(variable))
            self.assign(literal)
            self.shift(literal, 1)
        for variable in self.unsettled:
            literal = 2 * variable + self.holds[2 * variable + 1]
            if not self.is_needed(literal):
                self.assign(literal ^ 1)
                self.shift(literal, -1)
                self.shift(literal ^ 1, 1)
        case.settled, case.has_answer = self.settled, True
        for clause in self.remaining:
            if not self.support[clause]:
                case.needs.push_back(clause)
        if self.keep_answers:
            case.answer.resize(self.s.position.size())
            for variable in self.unsettled:
                case.answer[variable] = self.holds[2 * variable]
        self.steps += 20 * case.needs.size()
        self.closed.append(case)
        return case

    def close_unanswered(self, list literals):
        """The case for DIMACS literals, of variables before any decision, under which there is no answer."""
        cdef Case case = Case()
        cdef int literal
        for literal in literals:
            assert not self.s.level_of[abs(literal)]
            case.literals.push_back(2 * abs(literal) + (literal < 0))
            case.settled = max(case.settled, self.s.position[abs(literal)] + 1)
        self.closed.append(case)
        return case

    cdef Row covers(self, Case case) noexcept:
        cdef Skolem s = self.s
        cdef Row covered, falsified
        cdef int clause, literal
        covered = s.live
        for literal in case.literals:
            covered = covered & s.falsity[literal ^ 1]
        for clause in case.needs:
            falsified.set()
            for literal in s.clauses[clause]:
                if s.position[literal >> 1] < case.settled:
                    falsified = falsified & s.falsity[literal]
            covered = covered & ~falsified
            s.steps += 3
            if not covered.any():
                break
        return covered

    def exclude(self, Case case):
        """Drops the examples that the case covers."""
        self.s.live = self.s.live & ~self.covers(case)

    def covering_latest(self):
        """After a new example: drops all that are covered, and gives a case that covers the new one."""
        cdef Skolem s = self.s
        cdef Case case, found = None
        s.live.set()
        for case in self.closed:
            s.live = s.live & ~self.covers(case)
            if found is None and not s.live.test((s.examples_added - 1) % KEPT):
                found = case
        return found
