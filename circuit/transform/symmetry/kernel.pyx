"""The loops of symmetry detection. Each included part needs only those before it.

counts.pxi   `Counts`: which gates only count their inputs, however they are wired.
normal.pxi   `Normaliser`: the circuit with nests flattened and counters as single gates. Needs `Counts`.
graph.pxi    `Graph`: colours the normal form, cuts it into graphs for BLISS, and checks permutations on it.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from circuit.dag cimport AND, Dag, ITE, VAR, XOR


cdef inline uint64_t mixed(uint64_t code) noexcept:
    code = (code ^ code >> 31) * 0x9E3779B97F4A7C15ULL + 0x632BE59BD9B4E019ULL
    code = (code ^ code >> 29) * 0xBF58476D1CE4E5B9ULL
    return code ^ code >> 32


include "counts.pxi"
include "normal.pxi"
include "graph.pxi"
