# Connected components of a list of literals, where sharing one of some variables connects.


cdef inline int find(vector[int]& parent, int item) noexcept:
    while parent[item] != item:
        parent[item] = parent[parent[item]]
        item = parent[item]
    return item


def partition(Dag dag, list literals, variables):
    """Returns two things.

    - For each literal, the index of a literal that stands for its component; -1 if it has no such variable.
    - For each of the variables that occurs: the index of a literal that has it, and whether another does.
    """
    cdef vector[int] roots = literals, nodes, parent, owner
    cdef vector[unsigned char] touched, shared
    cdef int node, here, below
    cdef int64_t i, index
    dag.walk(roots, nodes)
    for index in range(<int64_t>nodes.size()):
        dag.scratch[nodes[index]] = index
    touched.resize(nodes.size())
    shared.resize(nodes.size())
    owner.assign(nodes.size(), -1)
    for index in range(<int64_t>nodes.size()):
        node = nodes[index]
        touched[index] = dag.kinds[node] == VAR and 2 * node in variables
        for i in range(dag.starts[node], dag.starts[node + 1]):
            touched[index] |= touched[dag.scratch[dag.edges[i] >> 1]]
    for index in range(<int64_t>roots.size()):
        parent.push_back(index)
        here = dag.scratch[roots[index] >> 1]
        if touched[here] and owner[here] >= 0:
            parent[index] = owner[here]
            shared[here] = True
        elif touched[here]:
            owner[here] = index
    owners = {}
    for index in range(<int64_t>nodes.size() - 1, -1, -1):
        if not touched[index]:
            continue
        node = nodes[index]
        if dag.kinds[node] == VAR:
            owners[2 * node] = owner[index], shared[index] != 0
        for i in range(dag.starts[node], dag.starts[node + 1]):
            below = dag.scratch[dag.edges[i] >> 1]
            if not touched[below]:
                continue
            if owner[below] < 0:
                owner[below] = owner[index]
            shared[below] |= shared[index] or owner[below] != owner[index]
            here = find(parent, owner[index])
            parent[find(parent, owner[below])] = here
    components = [
        find(parent, index) if touched[dag.scratch[roots[index] >> 1]] else -1
        for index in range(<int64_t>roots.size())
    ]
    return components, owners
