# Forgetting learned constraints by their glue, the number of decision levels in them (Audemard and Simon
# 2009). Those of very low glue stay; those of low glue outlast one more clean-up without being used.

cdef enum:
    CORE_GLUE = 2
    LOW_GLUE = 6


cdef int glue(State s, int* literals, int size) noexcept:
    cdef int k, count = 0
    cdef int* at_level = s.resolvent.at_level.data()  # its sign marks a level for the moment
    for k in range(size):
        if s.value[literals[k]] and at_level[s.cause[literals[k] >> 1].level] >= 0:
            at_level[s.cause[literals[k] >> 1].level] ^= -1
            count += 1
    for k in range(size):
        if s.value[literals[k]] and at_level[s.cause[literals[k] >> 1].level] < 0:
            at_level[s.cause[literals[k] >> 1].level] ^= -1
    return min(count, 1 << 20)


cdef inline void refresh(State s, int* c) noexcept:
    """The constraint takes part in a derivation."""
    cdef int lowest = c[FLAGS] // GLUE
    if c[FLAGS] & LEARNED and lowest > CORE_GLUE:
        if not c[FLAGS] & 2 * USED:
            lowest = min(lowest, glue(s, c + HEADER, c[SIZE]))
        c[FLAGS] = c[FLAGS] % USED + USED * (2 if lowest <= LOW_GLUE else 1) + GLUE * lowest


cdef bint is_settled(State s, int* c) noexcept:
    """Whether a unit constraint satisfies this longer one."""
    cdef int k
    for k in range(c[SIZE] if c[SIZE] > 1 else 0):
        if s.value[c[HEADER + k]] > 0 and s.cause[c[HEADER + k] >> 1].fact != NONE:
            return True
    return False


cdef int forget(State s, int player) except -1:
    cdef vector[pair[int64_t, int]] candidates
    cdef size_t i, constraint = 0
    cdef int64_t badness
    cdef int* c
    for i in range(s.unwatched.size()):
        s.arena[s.unwatched[i] + FLAGS] &= ~LEARNED
    while constraint < s.arena.size():
        c = &s.arena[constraint]
        if c[FLAGS] & LEARNED and not s.learning or c[FLAGS] & WATCHED and is_settled(s, c):
            c[FLAGS] |= GARBAGE
        elif c[FLAGS] & LEARNED and c[FLAGS] & PLAYER == player and c[FLAGS] // GLUE > CORE_GLUE:
            if c[FLAGS] & 3 * USED:
                c[FLAGS] -= USED
            else:
                badness = (<int64_t>(c[FLAGS] // GLUE) << 32) + c[SIZE]
                candidates.push_back(pair[int64_t, int](-badness, constraint))
        constraint += HEADER + c[SIZE]
    sort(candidates.begin(), candidates.end())
    for i in range(candidates.size() * 3 // 4):
        s.arena[candidates[i].second + FLAGS] |= GARBAGE
    s.learned[player] = 0
    return collect(s)


cdef int collect(State s) except -1:
    """Compacts the arena, keeping every reason, and builds the watch lists anew."""
    cdef vector[int] old
    cdef size_t i, constraint = 0, end, moved
    cdef int k
    cdef int* c
    cdef Cause* cause
    for k in range(s.assigned):
        if s.cause[s.trail[k] >> 1].reason != NONE:
            s.arena[s.cause[s.trail[k] >> 1].reason + FLAGS] &= ~GARBAGE
    for i in range(s.watches.size()):
        s.watches[i].clear()
    old.swap(s.arena)
    s.arena.reserve(old.size())
    while constraint < old.size():
        c = &old[constraint]
        end = constraint + HEADER + c[SIZE]
        if not c[FLAGS] & GARBAGE:
            moved = s.arena.size()
            s.arena.insert(s.arena.end(), old.begin() + constraint, old.begin() + end)
            c[CURSOR] = moved
            if c[FLAGS] & WATCHED:
                watch(s, moved)
        constraint = end
    for k in range(s.assigned):
        cause = &s.cause[s.trail[k] >> 1]
        if cause.reason != NONE:
            cause.reason = old[cause.reason + CURSOR]
        if cause.fact != NONE:
            cause.fact = cause.reason
    for i in range(s.unwatched.size()):
        s.unwatched[i] = old[s.unwatched[i] + CURSOR]
    s.ticks += old.size() + s.watches.size()
    assert all_have_reasons(s)
    return 0
