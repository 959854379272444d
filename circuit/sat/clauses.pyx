"""Between gates and clauses. Clauses are DIMACS literals in one flat `array('i')`, each ended by 0."""

from cpython cimport array
from libc.stdint cimport int64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from circuit.dag cimport AND, CONST, Dag, ITE, VAR, XOR

import array


cdef array.array packed(const vector[int]& values):
    cdef array.array result = array.clone(array.array("i"), values.size(), False)
    if not values.empty():
        memcpy(result.data.as_ints, values.data(), 4 * values.size())
    return result


cdef inline int numbered(Dag dag, int literal) noexcept:
    return -dag.scratch[literal >> 1] if literal & 1 else dag.scratch[literal >> 1]


cdef inline int add_clause(vector[int]& out, int a, int b, int c) except -1:
    out.push_back(a)
    out.push_back(b)
    if c:
        out.push_back(c)
    out.push_back(0)
    return 0


cdef int add_implication(Dag dag, int literal, vector[int]& out) except -1:
    """The clauses that say: the literal's number implies its gate."""
    cdef int a, b, node = literal >> 1, sign = literal & 1, unless = -numbered(dag, literal)
    cdef int64_t i, start = dag.starts[node]
    if dag.kinds[node] == AND and sign:
        out.push_back(unless)
        for i in range(start, dag.starts[node + 1]):
            out.push_back(-numbered(dag, dag.edges[i]))
        out.push_back(0)
    elif dag.kinds[node] == AND:
        for i in range(start, dag.starts[node + 1]):
            add_clause(out, unless, numbered(dag, dag.edges[i]), 0)
    else:
        b = numbered(dag, dag.edges[dag.starts[node + 1] - 1] ^ sign)
        a = -b if dag.kinds[node] == XOR else numbered(dag, dag.edges[start + 1] ^ sign)
        add_clause(out, unless, -numbered(dag, dag.edges[start]), a)
        add_clause(out, unless, numbered(dag, dag.edges[start]), b)
    return 0


def gates_to_clauses(Dag dag, int root, list blocks, list numbers, bint one_sided):
    """Clauses for a quantifier-free root, whose variables are in `blocks` and are given these numbers.

    Returns them, the DAG literal of each number (0 for a gap), and the gates' numbers grouped by the block
    of their last input. The root's top AND and OR gates need no number, so a CNF stays as it is.
    """
    cdef vector[int] conjuncts, roots, nodes, out, origin, depth
    cdef vector[unsigned char] needed
    cdef int node, literal, edge, sign, level, variable, number
    cdef int64_t i, room = 0
    dag.flatten(root, conjuncts)
    for literal in conjuncts:
        if dag.kinds[literal >> 1] == AND:
            for i in range(dag.starts[literal >> 1], dag.starts[(literal >> 1) + 1]):
                roots.push_back(dag.edges[i] ^ 1)
        else:
            roots.push_back(literal)
    dag.walk(roots, nodes)
    origin.push_back(0)
    for level in range(len(blocks)):
        for variable, number in zip(blocks[level], numbers[level]):
            if <size_t>number >= origin.size():
                origin.resize(number + 1)
                depth.resize(number + 1)
            origin[number], depth[number], dag.scratch[variable >> 1] = variable, level, number
    depth.resize(origin.size())
    gates = [[] for _ in range(max(len(blocks), 1))]
    for node in nodes:
        if dag.kinds[node] != VAR:
            level = 0
            room += 4 * (dag.starts[node + 1] - dag.starts[node]) + 8
            for i in range(dag.starts[node], dag.starts[node + 1]):
                level = max(level, depth[dag.scratch[dag.edges[i] >> 1]])
            dag.scratch[node] = origin.size()
            gates[level].append(origin.size())
            origin.push_back(2 * node)
            depth.push_back(level)

    out.reserve(room + roots.size() + conjuncts.size())
    for literal in conjuncts:
        if dag.kinds[literal >> 1] == AND:
            for i in range(dag.starts[literal >> 1], dag.starts[(literal >> 1) + 1]):
                out.push_back(-numbered(dag, dag.edges[i]))
        else:
            out.push_back(numbered(dag, literal))
        out.push_back(0)
    needed.assign(origin.size(), 3 * (not one_sided))
    for literal in roots:
        needed[dag.scratch[literal >> 1]] |= 1 << (literal & 1)
    while not nodes.empty():
        node = nodes.back()
        nodes.pop_back()
        if dag.kinds[node] == CONST:
            out.push_back(-dag.scratch[node])
            out.push_back(0)
        for sign in range(2):
            if dag.kinds[node] <= VAR or not needed[dag.scratch[node]] & (1 << sign):
                continue
            add_implication(dag, 2 * node + sign, out)
            for i in range(dag.starts[node], dag.starts[node + 1] if one_sided else 0):
                edge = dag.edges[i] ^ sign
                if dag.kinds[node] == XOR or dag.kinds[node] == ITE and i == dag.starts[node]:
                    needed[dag.scratch[edge >> 1]] = 3
                else:
                    needed[dag.scratch[edge >> 1]] |= 1 << (edge & 1)
    return packed(out), packed(origin), gates


def clauses_to_gates(Dag dag, array.array clauses, array.array origin):
    """The AND of ORs for the clauses, where `origin` gives each number's literal in the DAG."""
    cdef vector[int] clause, conjuncts
    cdef int literal
    cdef Py_ssize_t i
    for i in range(len(clauses)):
        literal = clauses.data.as_ints[i]
        if literal:
            clause.push_back(origin.data.as_ints[abs(literal)] ^ (literal > 0))
        else:
            conjuncts.push_back(dag.make_and(clause) ^ 1)
            clause.clear()
    return dag.make_and(conjuncts)


def count_clauses(array.array clauses):
    cdef Py_ssize_t i, count = 0
    for i in range(len(clauses)):
        count += clauses.data.as_ints[i] == 0
    return count


def is_clausal(Dag dag, int root):
    """Whether the root is an AND of ORs of variables."""
    cdef vector[int] conjuncts
    cdef int literal
    cdef int64_t i
    dag.flatten(root, conjuncts)
    for literal in conjuncts:
        if dag.kinds[literal >> 1] > AND:
            return False
        for i in range(dag.starts[literal >> 1], dag.starts[(literal >> 1) + 1]):
            if dag.kinds[dag.edges[i] >> 1] > VAR:
                return False
    return True
