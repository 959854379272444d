# Conflict analysis for either player (Zhang and Malik 2002): resolve in reverse trail order, reducing after
# each step, until the constraint is asserting or has no primary literal left but assumptions.
#
# It is asserting if one primary literal is alone on the highest level and every secondary literal that holds
# it back is false on a lower one. Where resolution cannot get there, a variable was assigned too early, and
# that dependency is learned instead (Peitl, Slivovsky and Szeider 2019).


cdef bint analyze(State s, Resolvent r) except -1:
    """Returns False if the resolvent's player has lost for good."""
    cdef int position = s.assigned, asserted = NONE, literal, blocked
    cdef Cause* cause
    assert primaries_are_false(s, r.player, r.primaries.data(), r.primaries.size())
    s.conflicts[r.player] += 1
    reduce(s, r)
    while position and r.deepest:
        assert r.at_depth[r.deepest] and r.deepest_secondary < r.deepest, "each resolvent is reduced"
        position -= 1
        literal = s.trail[position] ^ 1
        if not r.holds[literal]:
            continue
        cause = &s.cause[literal >> 1]
        if owner(s, literal) != r.player:
            if cause.reason == NONE or s.arena[cause.reason + FLAGS] & PLAYER != r.player or asserted != NONE:
                continue
        elif asserted != NONE or is_unique(s, r, literal):
            if asserted == NONE:
                find_late(s, r, literal)
            blocked = blocked_by(s, r, literal)
            if blocked == NONE:
                if asserted == NONE:
                    asserted = literal
                if none_late(r):
                    break
                continue
            if cause.reason == NONE:
                return blame(s, r, literal, blocked)
        elif cause.reason == NONE:
            continue  # an assumption
        blocked = illegal_merge(s, r, literal)
        if blocked != NONE:
            return blame(s, r, literal, blocked)
        refresh(s, &s.arena[cause.reason])
        resolve(s, r, literal)
        reduce(s, r)
        if asserted != NONE and none_late(r):
            break
    if asserted == NONE:
        finish(s, r)
        return False
    s.order.bump(r.met)
    minimize(s, r, asserted)
    finish(s, r)
    assert is_reduced(s, r.player, r.literals.data(), r.literals.size())
    r.asserted = asserted
    return True


cdef inline bint is_unique(State s, Resolvent r, int primary) noexcept:
    """Whether the literal is alone on its level, and worth asserting.

    One from a later block than the level's decision is not: resolving on lets reduction drop more.
    """
    cdef int level = s.cause[primary >> 1].level
    if level == 0 or r.at_level[level] > 1:
        return False
    return s.depth[primary >> 1] <= s.depth[s.trail[s.levels[level - 1]] >> 1]


cdef int find_late(State s, Resolvent r, int primary) except -1:
    """Lists the secondary literals that keep the constraint from asserting the primary one."""
    cdef int literal, level = s.cause[primary >> 1].level
    r.late.clear()
    s.ticks += r.secondaries.size()
    for literal in r.secondaries:
        if not r.holds[literal] or s.value[literal] < 0 and s.cause[literal >> 1].level < level:
            continue
        if not holds_back(s, primary, literal):
            continue
        if r.late.empty() or s.needs is not None:
            r.late.push_back(literal)
        elif s.depth[literal >> 1] < s.depth[r.late[0] >> 1]:
            r.late[0] = literal  # the outermost is the last to be reduced
    return 0


cdef inline int blocked_by(State s, Resolvent r, int primary) noexcept:
    """A late literal that stays as long as the primary one does, or NONE."""
    cdef int literal
    for literal in r.late:
        if r.holds[literal] and (s.long_distance or needs(s, primary, literal)):
            return literal
    return NONE


cdef inline bint none_late(Resolvent r) noexcept:
    while not r.late.empty() and not r.holds[r.late.back()]:
        r.late.pop_back()
    return r.late.empty()


cdef inline int illegal_merge(State s, Resolvent r, int pivot) noexcept:
    """A literal from before the pivot in the prefix that resolving on it would merge, or NONE."""
    cdef int* c = &s.arena[s.cause[pivot >> 1].reason]
    cdef int k, literal
    for k in range(c[SIZE] if s.long_distance and s.waits is not None else 0):
        literal = c[HEADER + k]
        if r.holds[literal ^ 1] and s.depth[literal >> 1] < s.depth[pivot >> 1]:
            return literal
    return NONE


cdef bint blame(State s, Resolvent r, int primary, int secondary) except -1:
    """The primary literal was assigned too early. Sees that it will not be again."""
    cdef int variable = primary >> 1
    finish(s, r)
    if s.purity is not None and s.cause[variable].reason == NONE and s.purity.jumped[variable]:
        s.purity.banned[variable] = True
    else:
        assert s.waits is not None and not s.waits.has(variable, secondary >> 1)
        s.waits.add(variable, secondary >> 1)
        s.dependencies += 1
    r.asserted, r.too_early = NONE, s.cause[variable].level
    return True


cdef int learn(State s, Resolvent r, int asserted) except -1:
    """Backjumps to where the finished resolvent is unit, and asserts it."""
    cdef int* literals = r.literals.data()
    cdef int k, size = r.literals.size(), level = NONE, constraint
    for k in range(size):
        if literals[k] == asserted:
            exchange(literals, 0, k)
    for k in range(1, size):
        if owner(s, literals[k]) == r.player or holds_back(s, asserted, literals[k]):
            if s.cause[literals[k] >> 1].level > level:
                level = s.cause[literals[k] >> 1].level
                exchange(literals, 1, k)
    constraint = keep(s, r, LEARNED + USED + GLUE * glue(s, literals, size))
    backjump(s, max(level, 0))
    if level == NONE:
        s.unwatched.push_back(constraint)
    else:
        s.learned[r.player] += 1
        if s.learning:
            watch(s, constraint)
    assert s.value[asserted] == 0 and primaries_are_false(s, r.player, literals + 1, size - 1)
    assign(s, asserted, constraint)
    return 0
