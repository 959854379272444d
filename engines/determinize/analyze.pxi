# Conflict analysis: resolution along the clauses that fire in the conflicting example, as in CDCL.
#
# A decided variable has a reason too where one of its clauses fires. The resolvent is false in the example,
# in which all earlier clauses hold, so it is new: that is why the search ends.

cdef int reason(Skolem s, int consequence) noexcept:
    """The clause that forces the literal in the example and brings in the fewest new literals, or -1."""
    cdef Entry entry = s.trail[s.position[consequence >> 1]]
    cdef bint is_default = consequence == entry.default
    cdef int i, literal, cost, best = -1, least = OPEN
    for i in range(entry.middle if is_default else entry.first, entry.last if is_default else entry.middle):
        cost = 0
        s.steps += 2
        for literal in s.clauses[s.owned[i]]:
            if literal == consequence:
                continue
            if not s.falsity[literal].test(s.conflict_example):
                break
            cost += is_new(s, literal) * (2 if s.level_of[literal >> 1] else 1)
        else:
            if cost < least:
                best, least = s.owned[i], cost
    return best


cdef inline bint is_new(Skolem s, int literal) noexcept:
    return not s.marks[literal] and (s.level_of[literal >> 1] or not s.constant[literal ^ 1])


cdef int resolve(Skolem s, int clause, int consequence, priority_queue[pair[int, int]]& resolvent) except -1:
    cdef int literal
    s.status[clause].used = s.conflicts
    for literal in s.clauses[clause]:
        if literal != consequence and is_new(s, literal):
            assert s.falsity[literal].test(s.conflict_example), "the resolvent is false in the example"
            assert s.position[literal >> 1] < s.position[consequence >> 1]
            s.marks[literal] = 1
            s.marked.push_back(literal)
            resolvent.push(pair[int, int](s.position[literal >> 1], literal))
    return 0


cdef enum:
    IMPLIED = 1
    NOT_IMPLIED = 2
    DEEPEST = 12


cdef bint is_implied(Skolem s, int false_literal, int depth) except -1:
    """Whether the other marked literals being false makes this one false."""
    cdef int i, literal, position = s.position[false_literal >> 1]
    if position == UNIVERSAL or depth > DEEPEST:
        return False
    cdef Entry entry = s.trail[position]
    cdef bint is_default = false_literal != entry.default
    for i in range(entry.middle if is_default else entry.first, entry.last if is_default else entry.middle):
        s.steps += 2
        for literal in s.clauses[s.owned[i]]:
            if literal != false_literal ^ 1 and not s.falsity[literal].test(s.conflict_example):
                break
        else:
            for literal in s.clauses[s.owned[i]]:
                if literal == false_literal ^ 1:
                    continue
                if is_new(s, literal):
                    s.marks[literal] = IMPLIED if is_implied(s, literal, depth + 1) else NOT_IMPLIED
                    s.marked.push_back(literal)
                if s.marks[literal] == NOT_IMPLIED:
                    break
            else:
                return True
    return False


cdef bint learn(Skolem s) except -1:
    """Resolves back to the first unique implication point, or to a variable that took its default."""
    cdef priority_queue[pair[int, int]] resolvent  # latest first
    cdef vector[int] learnt
    cdef int clause, last, level, target = 0, literal = s.trail[s.conflict_position].default
    cdef int positive = reason(s, literal), negative = reason(s, literal ^ 1)
    assert positive >= 0 and negative >= 0, "in a conflict, clauses force both literals"
    s.conflicts += 1
    resolve(s, positive, literal, resolvent)
    resolve(s, negative, literal ^ 1, resolvent)
    bump(s, literal >> 1)
    while True:
        if resolvent.empty() or not s.level_of[resolvent.top().second >> 1]:
            s.unmark()
            s.refutation = []
            while not resolvent.empty():
                literal = resolvent.top().second
                s.refutation.append(literal >> 1 if literal & 1 else -(literal >> 1))
                resolvent.pop()
            return False
        last = resolvent.top().second
        level = s.level_of[last >> 1]
        resolvent.pop()
        bump(s, last >> 1)
        clause = reason(s, last ^ 1)
        if clause < 0 or resolvent.empty() or s.level_of[resolvent.top().second >> 1] < level:
            break
        resolve(s, clause, last ^ 1, resolvent)
    learnt.push_back(last)
    s.phase[last >> 1] = last & 1
    while not resolvent.empty():
        literal = resolvent.top().second
        resolvent.pop()
        if not is_implied(s, literal, 0):
            learnt.push_back(literal)
            if s.level_of[literal >> 1]:
                bump(s, literal >> 1)
            if s.level_of[literal >> 1] < level:
                target = max(target, s.level_of[literal >> 1])
    s.unmark()
    s.learnt_literals += learnt.size()
    s.backtrack(target)
    assert s.position[last >> 1] == OPEN
    s.add_clause(learnt)
    decay(s)
    return True


cdef int reduce_clauses(Skolem s, bint everything) except -1:
    """At level 0, deletes the half of the long learnt clauses that has been idle longest, or all."""
    cdef vector[pair[int, int]] candidates
    cdef size_t i, kept
    cdef int clause
    for clause in range(s.originals, <int>s.clauses.size()):
        if s.status[clause].open and s.clauses[clause].size() > (0 if everything else 3):
            candidates.push_back(pair[int, int](s.status[clause].used, clause))
    sort(candidates.begin(), candidates.end())
    for i in range(candidates.size() if everything else candidates.size() // 2):
        s.clauses[candidates[i].second].clear()
        s.vacant.push_back(candidates[i].second)
    for i in range(s.occurrences.size()):
        kept = 0
        s.steps += s.occurrences[i].size()
        for clause in s.occurrences[i]:
            if not s.clauses[clause].empty():
                s.occurrences[i][kept] = clause
                kept += 1
        s.occurrences[i].resize(kept)
    return 0
