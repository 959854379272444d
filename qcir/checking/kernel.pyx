"""The checker's loops over the gates of a strategy.

automaton.pxi  Follows a strategy's circuit, position by position, into a BDD. Needs `node_levels`.
"""

from libc.stdint cimport int64_t
from libcpp.algorithm cimport sort
from libcpp.map cimport map
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector

from circuit.bdd.manager cimport Bdd
from circuit.dag cimport AND, Dag, VAR


cdef vector[int] node_levels(Dag dag, vector[int]& nodes, dict levels):
    """For each of the nodes, which come inputs first, the level of its last variable; -1 for a constant."""
    cdef vector[int] result = vector[int](dag.kinds.size(), -1)
    cdef int node
    cdef int64_t i
    for node in nodes:
        if dag.kinds[node] == VAR:
            result[node] = levels[2 * node]
        for i in range(dag.starts[node], dag.starts[node + 1]):
            result[node] = max(result[node], result[dag.edges[i] >> 1])
    return result


def last_levels(Dag dag, vector[int] roots, dict levels):
    """For each root, the highest level among its variables; -1 for a constant."""
    cdef vector[int] nodes
    dag.walk(roots, nodes)
    cdef vector[int] result = node_levels(dag, nodes, levels)
    return [result[root >> 1] for root in roots]


include "automaton.pxi"
