# Shannon expansion of quantifier nodes with tiny bodies, from the inside. It is linear in the formula, and so
# clears nests that are too deep for any search.

cdef enum:
    TINY = 48  # edges, counted as in a tree


cdef bint is_tiny(Dag dag, int root) except -1:
    cdef vector[int] pending
    cdef int64_t i, edges = 0
    cdef int node
    pending.push_back(root >> 1)
    while not pending.empty():
        node = pending.back()
        pending.pop_back()
        edges += dag.starts[node + 1] - dag.starts[node]
        if edges > TINY or dag.has_quantifier[node]:
            return False
        for i in range(dag.starts[node], dag.starts[node + 1]):
            pending.push_back(dag.edges[i] >> 1)
    return True


def has_edges(Dag dag, vector[int] pending, int64_t least):
    """Whether the literals reach at least that many edges, in time that depends on that number alone."""
    cdef int64_t i
    cdef int node
    dag.next_stamp()
    while least > 0 and not pending.empty():
        node = pending.back() >> 1
        pending.pop_back()
        if dag.stamps[node] != dag.stamp:
            dag.stamps[node] = dag.stamp
            least -= dag.starts[node + 1] - dag.starts[node]
            for i in range(dag.starts[node], dag.starts[node + 1] if least > 0 else 0):
                pending.push_back(dag.edges[i])
    return least <= 0


def expand_tiny_quantifiers(Dag dag, int root):
    """The same function. A quantifier stays if its body is not tiny, or would not remain so."""
    cdef vector[int] roots, nodes, inputs, images
    cdef int64_t i
    cdef int node, body
    roots.push_back(root)
    dag.walk(roots, nodes)
    images.resize(dag.kinds.size())
    for node in nodes:
        images[node] = 2 * node
        if not dag.has_quantifier[node]:
            continue
        inputs.clear()
        for i in range(dag.starts[node], dag.starts[node + 1]):
            inputs.push_back(images[dag.edges[i] >> 1] ^ (dag.edges[i] & 1))
        if dag.kinds[node] == EXISTS:
            body, i = inputs[0], 1
            while <size_t>i < inputs.size() and is_tiny(dag, body):
                [low], [high] = dag.substitute([body], {inputs[i]: 0}), dag.substitute([body], {inputs[i]: 1})
                body = dag.or2(low, high)
                i += 1
            if <size_t>i == inputs.size() and is_tiny(dag, body):
                images[node] = body
                continue
        images[node] = dag.make(dag.kinds[node], inputs)
    return images[root >> 1] ^ (root & 1)
