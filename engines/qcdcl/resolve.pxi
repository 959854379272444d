# The constraint being derived, and the two rules that change it: resolution and reduction.
#
# A merged literal of long-distance resolution is simply both literals of its variable. Primary literals are
# counted by depth and by decision level, so that a step costs no more than reading its antecedent.


@cython.final
cdef class Resolvent:
    cdef int player
    cdef vector[unsigned char] holds  # for each literal
    cdef vector[int] primaries  # all false; those that were resolved on are still listed
    cdef vector[int] secondaries  # none true
    cdef vector[int] at_depth, at_level
    cdef int deepest, deepest_secondary  # 0 if there is none
    cdef vector[int] steps  # for the trace
    cdef vector[int] met  # variables for the decision heuristic
    cdef vector[int] literals  # the result
    cdef int asserted  # the literal that it implies after the backjump, or NONE
    cdef int too_early  # with no such literal, the level of the assignment that is to blame
    cdef vector[int] late, stack, judged
    cdef vector[unsigned char] verdicts
    cdef vector[uint64_t] needed

    def __init__(self, int variables, int depths):
        self.holds.resize(2 * variables)
        self.verdicts.resize(variables)
        self.at_depth.resize(depths)
        self.at_level.resize(variables + 1)


cdef inline int note(State s, int lemma, int pivot) except -1:
    if s.trace is not None:
        s.resolvent.steps.push_back(lemma)
        s.resolvent.steps.push_back(pivot)
    return 0


cdef int start(State s, Resolvent r, int player, int* literals, int size, int lemma) except -1:
    r.player = player
    r.steps.clear()
    r.met.clear()
    note(s, lemma, NONE)
    return merge(s, r, literals, size, NONE)


cdef int start_from(State s, Resolvent r, int constraint) except -1:
    cdef int* c = &s.arena[constraint]
    refresh(s, c)
    return start(s, r, c[FLAGS] & PLAYER, c + HEADER, c[SIZE], c[LEMMA])


cdef int start_from_axiom(State s, Resolvent r, int player, vector[int]& literals) except -1:
    cdef int lemma = NONE if s.trace is None else s.trace.leaf(literals)
    return start(s, r, player, literals.data(), literals.size(), lemma)


cdef int merge(State s, Resolvent r, int* literals, int size, int pivot) except -1:
    """Adds the literals but the pivot. Those that a unit constraint contradicts are resolved away at once."""
    cdef int k, literal, depth
    cdef Cause* cause
    s.ticks += 4 + 2 * size
    for k in range(size):
        literal = literals[k]
        if r.holds[literal] or literal == pivot:
            continue
        depth, cause = s.depth[literal >> 1], &s.cause[literal >> 1]
        if depth & 1 != r.player:
            r.secondaries.push_back(literal)
            r.deepest_secondary = max(r.deepest_secondary, depth)
        elif cause.fact != NONE:
            note(s, s.arena[cause.fact + LEMMA], literal ^ 1)
            continue
        else:
            r.primaries.push_back(literal)
            r.at_depth[depth] += 1
            r.at_level[cause.level] += 1
            r.deepest = max(r.deepest, depth)
        r.holds[literal] = True
        r.met.push_back(literal >> 1)
    return 0


cdef inline void drop(State s, Resolvent r, int literal) noexcept:
    r.holds[literal] = False
    if owner(s, literal) == r.player:
        r.at_level[s.cause[literal >> 1].level] -= 1
        r.at_depth[s.depth[literal >> 1]] -= 1


cdef int resolve(State s, Resolvent r, int literal) except -1:
    """Resolves with the reason why the literal is false."""
    cdef int* c = &s.arena[s.cause[literal >> 1].reason]
    assert is_reason(s, s.cause[literal >> 1].reason, literal ^ 1)
    drop(s, r, literal)
    note(s, c[LEMMA], literal ^ 1)
    return merge(s, r, c + HEADER, c[SIZE], literal ^ 1)


cdef int reduce(State s, Resolvent r) except -1:
    """Drops the secondary literals that no primary one needs. With no primary one left, they are the move."""
    cdef int literal, variable
    cdef size_t kept = 0
    while r.deepest and not r.at_depth[r.deepest]:
        r.deepest -= 1
    if not r.deepest or r.deepest_secondary < r.deepest and s.needs is None:
        return 0
    if s.needs is not None:
        r.needed.assign(s.inputs // 64 + 1, 0)
        for literal in r.primaries:
            if r.holds[literal]:
                unite(r.needed, s.needs.rows[literal >> 1])
        s.ticks += r.primaries.size() * r.needed.size()
    r.deepest_secondary = 0
    for literal in r.secondaries:
        variable = literal >> 1
        if s.depth[variable] > r.deepest:
            r.holds[literal] = False
        elif s.needs is not None and not r.needed[variable >> 6] >> (variable & 63) & 1:
            r.holds[literal] = False
        elif r.holds[literal]:
            r.secondaries[kept] = literal
            kept += 1
            r.deepest_secondary = max(r.deepest_secondary, s.depth[variable])
    if kept < r.secondaries.size():
        r.secondaries.resize(kept)
        note(s, NONE, NONE)
    return 0


cdef int finish(State s, Resolvent r) except -1:
    """Moves the resolvent to `literals`."""
    cdef int literal
    r.literals.clear()
    r.primaries.insert(r.primaries.end(), r.secondaries.begin(), r.secondaries.end())
    for literal in r.primaries:
        if r.holds[literal]:
            r.literals.push_back(literal)
            drop(s, r, literal)
    r.primaries.clear()
    r.secondaries.clear()
    r.deepest = r.deepest_secondary = 0
    return 0


cdef int keep(State s, Resolvent r, int flags) except -1:
    """Stores the finished resolvent."""
    cdef int lemma = NONE if s.trace is None else s.trace.derived(r.steps)
    return store(s, r.literals, flags | r.player, lemma)


cdef int settle(State s, Resolvent r) except -1:
    """Derives unit constraints for what is implied before any decision, as far as there are any."""
    cdef int literal, reason
    while s.settled < s.assigned:
        literal = s.trail[s.settled]
        s.settled += 1
        reason = s.cause[literal >> 1].reason
        if reason != NONE and s.arena[reason + SIZE] > 1:
            start_from(s, r, reason)
            reduce(s, r)
            finish(s, r)
            if r.literals.size() > 1:
                continue
            reason = keep(s, r, 0)
            s.unwatched.push_back(reason)
        s.cause[literal >> 1].reason = s.cause[literal >> 1].fact = reason
    return 0
