# Which variables are free, which quantifiers are nearest, and what is left without them.


def free_variables(Dag dag, int root):
    """The variables that some path from the root reaches unbound.

    Bound variables are followed down 64 at a time, as one bit each: set where all paths have bound it.
    """
    cdef vector[int] roots, nodes, bound, position
    cdef vector[uint64_t] always
    cdef vector[unsigned char] closed
    cdef uint64_t mask
    cdef int64_t i, first, index
    cdef int node
    roots.push_back(root)
    dag.walk(roots, nodes)
    position.assign(dag.kinds.size(), -1)
    closed.resize(dag.kinds.size())
    for node in nodes:
        if dag.kinds[node] == EXISTS:
            for i in range(dag.starts[node] + 1, dag.starts[node + 1]):
                if position[dag.edges[i] >> 1] < 0:
                    position[dag.edges[i] >> 1] = bound.size()
                    bound.push_back(dag.edges[i] >> 1)
    for first in range(0, <int64_t>bound.size(), 64):
        always.assign(dag.kinds.size(), ~(<uint64_t>0))
        always[root >> 1] = 0
        for index in range(<int64_t>nodes.size() - 1, -1, -1):
            node = nodes[index]
            mask = always[node]
            if dag.kinds[node] == EXISTS:
                for i in range(dag.starts[node] + 1, dag.starts[node + 1]):
                    if 0 <= position[dag.edges[i] >> 1] - first < 64:
                        mask |= (<uint64_t>1) << (position[dag.edges[i] >> 1] - first)
            for i in range(dag.starts[node], dag.starts[node + 1]):
                always[dag.edges[i] >> 1] &= mask
        for i in range(first, min(first + 64, <int64_t>bound.size())):
            closed[bound[i]] = always[bound[i]] >> (i - first) & 1
    return [2 * node for node in nodes if dag.kinds[node] == VAR and not closed[node]]


def nearest_quantifiers(Dag dag, int root):
    """The quantifier nodes reached without passing another, as literals: one for each sign they occur in."""
    cdef vector[int] pending, found
    cdef int literal, node
    cdef int64_t i
    dag.next_stamp()
    pending.push_back(root)
    while not pending.empty():
        literal = pending.back()
        pending.pop_back()
        node = literal >> 1
        if not dag.has_quantifier[node]:
            continue
        if dag.stamps[node] != dag.stamp:
            dag.stamps[node] = dag.stamp
            dag.scratch[node] = 0
        if dag.scratch[node] & (1 << (literal & 1)):
            continue
        dag.scratch[node] |= 1 << (literal & 1)
        if dag.kinds[node] == EXISTS:
            found.push_back(literal)
            continue
        for i in range(dag.starts[node + 1] - 1, dag.starts[node] - 1, -1):
            pending.push_back(dag.edges[i] ^ (literal & 1))
            if dag.kinds[node] == XOR or dag.kinds[node] == ITE and i == dag.starts[node]:
                pending.push_back(dag.edges[i] ^ (literal & 1) ^ 1)
    return found


cdef int gather_images(Dag dag, int node, vector[int]& inputs) except -1:
    cdef int64_t i
    inputs.clear()
    for i in range(dag.starts[node], dag.starts[node + 1]):
        inputs.push_back(dag.scratch[dag.edges[i] >> 1] ^ (dag.edges[i] & 1))
    return 0


def strip_quantifiers(Dag dag, int root, dict replacements):
    """The root with variables and quantifier nodes replaced, and every other quantifier by its body.

    Also returns the stripped body of each replaced quantifier, inner ones first.
    """
    cdef vector[int] roots, nodes, inputs
    cdef int node
    bodies = {}
    roots.push_back(root)
    dag.walk(roots, nodes)
    for node in nodes:
        gather_images(dag, node, inputs)
        if dag.kinds[node] <= VAR:
            dag.scratch[node] = replacements.get(2 * node, 2 * node)
        elif dag.kinds[node] != EXISTS:
            dag.scratch[node] = dag.make(dag.kinds[node], inputs)
        elif 2 * node in replacements:
            bodies[2 * node] = inputs[0]
            dag.scratch[node] = replacements[2 * node]
        else:
            dag.scratch[node] = inputs[0]
    return dag.scratch[root >> 1] ^ (root & 1), bodies


def merge_quantifiers(Dag dag, int root, dict hosts):
    """The root with each quantifier node in `hosts` replaced by its body. Its host takes its variables."""
    cdef vector[int] roots, nodes, inputs
    cdef int node
    taken = {}
    roots.push_back(root)
    dag.walk(roots, nodes)
    for node in nodes:
        if not dag.has_quantifier[node]:
            dag.scratch[node] = 2 * node
            continue
        gather_images(dag, node, inputs)
        if dag.kinds[node] == EXISTS and 2 * node in hosts:
            taken.setdefault(hosts[2 * node], []).extend(dag.inputs(2 * node)[1:])
            dag.scratch[node] = inputs[0]
            continue
        for variable in taken.get(2 * node, ()):
            inputs.push_back(variable)
        dag.scratch[node] = dag.make(dag.kinds[node], inputs)
    return dag.scratch[root >> 1] ^ (root & 1)


def nnf(Dag dag, int root):
    """The root without XOR and ITE nodes.

    That is its negation normal form: a complemented AND is an OR of the complements, and a complemented
    EXISTS is a FORALL, so signs reach the variables without a second copy of any node.
    """
    cdef vector[int] roots, nodes, inputs
    cdef int node, then
    roots.push_back(root)
    dag.walk(roots, nodes)
    for node in nodes:
        gather_images(dag, node, inputs)
        if dag.kinds[node] <= VAR:
            dag.scratch[node] = 2 * node
        elif dag.kinds[node] == XOR or dag.kinds[node] == ITE:
            then = inputs[1] ^ (dag.kinds[node] == XOR)
            dag.scratch[node] = dag.or2(dag.and2(inputs[0], then), dag.and2(inputs[0] ^ 1, inputs.back()))
        else:
            dag.scratch[node] = dag.make(dag.kinds[node], inputs)
    return dag.scratch[root >> 1] ^ (root & 1)


def merge_nests(Dag dag, int root, list prefix):
    """An AND that is only an input of another is merged into that, unless it lies in an earlier block.

    Copies of a wide AND share what is left of them, whereas each copy of a chain is a new chain.
    """
    cdef vector[int] roots, nodes, inputs, pending, blocks, users
    cdef int node, edge, index
    cdef int64_t i
    roots.push_back(root)
    dag.walk(roots, nodes)
    blocks.assign(dag.kinds.size(), len(prefix))
    users.assign(dag.kinds.size(), 0)  # 0: none, -1: it stays a gate, else the one that takes it in
    for index, block in enumerate(prefix):
        for edge in block.variables:
            blocks[edge >> 1] = index
    for node in nodes:
        if dag.kinds[node] == AND:
            blocks[node] = 0
        for i in range(dag.starts[node], dag.starts[node + 1]):
            blocks[node] = max(blocks[node], blocks[dag.edges[i] >> 1])
        for i in range(dag.starts[node], dag.starts[node + 1]):
            edge = dag.edges[i]
            if edge & 1 or users[edge >> 1] or dag.kinds[node] != AND or dag.kinds[edge >> 1] != AND:
                users[edge >> 1] = -1
            else:
                users[edge >> 1] = node if blocks[edge >> 1] == blocks[node] else -1
    for node in nodes:
        if dag.kinds[node] <= VAR:
            dag.scratch[node] = 2 * node
        elif users[node] <= 0:
            inputs.clear()
            pending.assign(1, node)
            while not pending.empty():
                index = pending.back()
                pending.pop_back()
                for i in range(dag.starts[index], dag.starts[index + 1]):
                    edge = dag.edges[i]
                    if users[edge >> 1] > 0:
                        pending.push_back(edge >> 1)
                    else:
                        inputs.push_back(dag.scratch[edge >> 1] ^ (edge & 1))
            edge = dag.make(dag.kinds[node], inputs)
            dag.scratch[node] = edge
    return dag.scratch[root >> 1] ^ (root & 1)
