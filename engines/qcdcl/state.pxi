# The assignment and the constraints.
#
# Player 0 is existential and player 1 universal. A cube is stored negated, so every constraint is a clause
# that one player must satisfy. That player's literals in it are primary, and the other's secondary.
# A literal is twice its variable, plus one if negated. A variable's depth is the number of its block, and is
# even or odd as its owner is. The formula's own variables, the inputs, come before those that name gates.

cdef enum:  # a constraint in the arena
    SIZE = 0
    FLAGS = 1
    LEMMA = 2  # in the trace
    CURSOR = 3  # where the last search for a watch ended
    HEADER = 4  # then the literals, the two watched ones first

cdef enum:  # its flags
    PLAYER = 1
    LEARNED = 2
    WATCHED = 4
    GARBAGE = 8
    USED = 16  # two bits: how many more clean-ups it survives unused
    GLUE = 64  # and all higher bits

cdef enum:
    DEEPEST = 0x7FFFFFFF

cdef struct Watch:
    int blocker  # a literal of the constraint; in a binary one, the other literal
    int constraint  # complemented if binary

cdef struct Cause:
    int level
    int position  # on the trail
    int reason  # NONE for a decision or an assumption
    int fact  # the unit constraint that fixes the variable for good, or NONE


@cython.final
cdef class State:
    cdef int inputs, outermost
    cdef vector[int] depth
    cdef bint long_distance, universal_pivots, learning, pinned
    # Reduction keeps a secondary literal if a primary one `needs` it. Propagation and decisions hold back a
    # variable that `waits` for an unassigned one. None stands for the order of the prefix.
    cdef Relation needs, waits
    cdef Trace trace

    cdef vector[signed char] value  # of each literal: 1, -1, or 0 if unassigned
    cdef vector[Cause] cause
    cdef vector[int] trail  # at full length; `assigned` entries count
    cdef vector[int] levels  # where each decision is on the trail
    cdef vector[int] assumptions
    cdef int assigned, propagated, settled

    cdef vector[int] arena
    cdef vector[vector[Watch]] watches  # at twice the literal plus the player
    cdef vector[int] unwatched  # constraints that are unit or false before any decision
    cdef int[2] learned

    cdef Resolvent resolvent
    cdef Order order
    cdef Matrix matrix
    cdef Purity purity

    cdef int64_t ticks, decisions, dependencies, next_check
    cdef int64_t[2] conflicts


cdef inline int owner(State s, int literal) noexcept:
    return s.depth[literal >> 1] & 1


cdef inline bint needs(State s, int primary, int secondary) noexcept:
    if s.depth[secondary >> 1] > s.depth[primary >> 1]:
        return False
    return s.needs is None or s.needs.has(primary >> 1, secondary >> 1)


cdef inline bint holds_back(State s, int primary, int secondary) noexcept:
    """Whether the secondary literal must be false before a constraint can imply the primary one.

    Without long-distance steps every literal must, so that no resolvent is a tautology. That a gate depends
    on its inputs need not be learned.
    """
    if not s.long_distance:
        return True
    if s.waits is None or s.needs is None and primary >> 1 > s.inputs:
        return s.depth[secondary >> 1] < s.depth[primary >> 1]
    return s.waits.has(primary >> 1, secondary >> 1)


cdef inline void assign(State s, int literal, int reason) noexcept:
    cdef Cause* cause = &s.cause[literal >> 1]
    s.value[literal], s.value[literal ^ 1] = 1, -1
    cause.level, cause.position, cause.reason = s.levels.size(), s.assigned, reason
    s.trail[s.assigned] = literal
    s.assigned += 1


cdef int unassign(State s, int kept) except -1:
    """Shortens the trail."""
    cdef int literal
    s.order.follow(s.trail.data(), s.assigned)
    s.order.release(s.trail.data(), kept)
    while s.assigned > kept:
        s.assigned -= 1
        literal = s.trail[s.assigned]
        s.value[literal] = s.value[literal ^ 1] = 0
    s.propagated = min(s.propagated, kept)
    if s.purity is not None:
        s.purity.seen = min(s.purity.seen, kept)
    return 0


cdef int backjump(State s, int level) except -1:
    if level < <int>s.levels.size():
        unassign(s, s.levels[level])
        s.levels.resize(level)
    return 0


cdef int store(State s, vector[int]& literals, int flags, int lemma) except -1:
    cdef size_t constraint = s.arena.size()
    if constraint + HEADER + literals.size() >= 0x7FFFFFFF:
        raise TooLarge("the clauses and cubes need more than 8 GiB")
    s.arena.push_back(literals.size())
    s.arena.push_back(flags)
    s.arena.push_back(lemma)
    s.arena.push_back(2)
    s.arena.insert(s.arena.end(), literals.begin(), literals.end())
    return constraint


cdef inline int add_watch(State s, int literal, int player, int blocker, int constraint) except -1:
    cdef Watch entry
    entry.blocker, entry.constraint = blocker, constraint
    s.watches[2 * literal + player].push_back(entry)
    return 0


cdef int watch(State s, int constraint) except -1:
    """Watches the first two literals."""
    cdef int* c = &s.arena[constraint]
    cdef int entry = ~constraint if c[SIZE] == 2 else constraint
    c[FLAGS] |= WATCHED
    add_watch(s, c[HEADER], c[FLAGS] & PLAYER, c[HEADER + 1], entry)
    add_watch(s, c[HEADER + 1], c[FLAGS] & PLAYER, c[HEADER], entry)
    return 0


cdef inline void exchange(int* literals, int i, int j) noexcept:
    literals[i], literals[j] = literals[j], literals[i]


cdef int attach(State s, int constraint) except -1:
    """Finds watches for a constraint while nothing is assigned."""
    cdef int* literals = &s.arena[constraint] + HEADER
    cdef int i, size = s.arena[constraint + SIZE], player = s.arena[constraint + FLAGS] & PLAYER
    cdef int primaries = 0
    for i in range(size):
        if owner(s, literals[i]) == player:
            exchange(literals, i, primaries)
            primaries += 1
            if primaries == 2:
                return watch(s, constraint)
    for i in range(1, size if primaries else 0):
        if holds_back(s, literals[0], literals[i]):
            exchange(literals, i, 1)
            return watch(s, constraint)
    s.unwatched.push_back(constraint)
    return 0


cdef inline int from_dimacs(int literal) noexcept:
    return 2 * abs(literal) + (literal < 0)


cdef inline int to_dimacs(int literal) noexcept:
    return -(literal >> 1) if literal & 1 else literal >> 1
