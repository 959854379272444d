# Finds the quantifiers that have a deep nest below them and few free variables. A survey that went through
# the whole nest at each of its levels would take quadratic time.

cdef enum:
    MOST_FREE = 256
    WORK_PER_NODE = 1000  # gates that many quantifiers share are walked once for each


cdef list deep_nests(Dag dag, vector[int]& nodes, int lookahead, unordered_map[int, vector[int]]& free):
    """Those with more than `lookahead` levels. `nodes` come inputs first; `free` gets the variables."""
    cdef vector[int] levels = vector[int](len(dag)), seen = vector[int](len(dag), -1)
    cdef int64_t i, work = WORK_PER_NODE * <int64_t>nodes.size()
    cdef int node
    cdef list deep = []
    for node in nodes:
        for i in range(dag.starts[node], dag.starts[node + 1]):
            levels[node] = max(levels[node], levels[dag.edges[i] >> 1])
        if dag.kinds[node] == EXISTS and dag.kinds[dag.edges[dag.starts[node]] >> 1] != EXISTS:
            levels[node] += 1
    if levels[nodes.back()] <= lookahead:
        return deep
    for node in nodes:
        if dag.kinds[node] == EXISTS and work > 0:
            work -= find_free(dag, node, seen, free)
            if free.count(node) and levels[node] > lookahead:
                deep.append(node)
    return deep


cdef int64_t find_free(
    Dag dag, int quantifier, vector[int]& seen, unordered_map[int, vector[int]]& free
) except -1:
    """Enters its free variables, unless there are too many here or below. Returns the work that it took."""
    cdef vector[int] pending, found
    cdef int node, variable
    cdef int64_t i, work = 0
    for i in range(dag.starts[quantifier] + 1, dag.starts[quantifier + 1]):
        seen[dag.edges[i] >> 1] = quantifier
    pending.push_back(dag.edges[dag.starts[quantifier]] >> 1)
    while not pending.empty():
        node, work = pending.back(), work + 1
        pending.pop_back()
        if seen[node] == quantifier:
            continue
        seen[node] = quantifier
        if dag.kinds[node] == VAR:
            found.push_back(2 * node)
        elif dag.kinds[node] != EXISTS:
            for i in range(dag.starts[node], dag.starts[node + 1]):
                pending.push_back(dag.edges[i] >> 1)
        elif free.count(node):
            for variable in free[node]:
                pending.push_back(variable >> 1)
        else:
            return work
    if found.size() <= MOST_FREE:
        free[quantifier] = found
    return work
