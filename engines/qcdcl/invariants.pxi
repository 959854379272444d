# What the assertions of the other parts check. None of this runs unless they are compiled in.

cdef enum:
    TICKS_PER_WORD_CHECKED = 50


cdef bint primaries_are_false(State s, int player, int* literals, int size) noexcept:
    cdef int k
    for k in range(size):
        if owner(s, literals[k]) == player and s.value[literals[k]] >= 0:
            return False
    return True


cdef bint is_reduced(State s, int player, int* literals, int size) noexcept:
    """Whether each secondary literal comes before some primary one in the prefix."""
    cdef int k, deepest = 0
    for k in range(size):
        deepest = max(deepest, s.depth[literals[k] >> 1])
    return deepest & 1 == player


cdef bint is_reason(State s, int constraint, int literal) noexcept:
    """Whether the constraint holds the literal, and its other primary literals were false before that."""
    cdef int* c = &s.arena[constraint]
    cdef int k, other
    cdef bint found = False
    for k in range(c[SIZE]):
        other = c[HEADER + k]
        if other == literal:
            found = True
        elif owner(s, other) == c[FLAGS] & PLAYER:
            if s.value[other] >= 0 or s.cause[other >> 1].position > s.cause[literal >> 1].position:
                return False
    return found


cdef bint all_have_reasons(State s) noexcept:
    cdef int k, reason
    for k in range(s.assigned):
        reason = s.cause[s.trail[k] >> 1].reason
        if reason != NONE and not is_reason(s, reason, s.trail[k]):
            return False
    return True


cdef bint no_conflict_missed(State s) noexcept:
    """Whether each watched constraint has a literal that is not false. It looks only now and then."""
    cdef size_t constraint = 0
    cdef int k
    cdef int* c
    if s.ticks < s.next_check:
        return True
    s.next_check = s.ticks + TICKS_PER_WORD_CHECKED * s.arena.size()
    while constraint < s.arena.size():
        c = &s.arena[constraint]
        for k in range(c[SIZE]):
            if s.value[c[HEADER + k]] >= 0:
                break
        else:
            if c[FLAGS] & WATCHED:
                return False
        constraint += HEADER + c[SIZE]
    return True
