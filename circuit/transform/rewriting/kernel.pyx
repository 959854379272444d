"""The passes that make an AND-inverter graph smaller.

A pass takes a `Graph` and works in slices. It can be left after any slice, and its `result` is then valid.

part          does                                                       needs
graph         `Graph`, from and to any DAG, and the base of all passes
extract       shares the pairs that wide ANDs have in common             graph
network       a graph in which one gate after another is replaced        graph
library       the smallest formulas for functions of four inputs
rewrite       replaces cuts of four inputs by those formulas             network, library
divisors      expresses a function by others, given as rows of bits
window        the truth tables around a gate                             network
resubstitute  expresses a gate by the others of its window               window, divisors
refactor      replaces a window by a factored form                       window
collapse      builds the circuit anew from its BDDs                      graph
freedom       changes gates where a relation does not mind               graph, divisors
"""

cimport cython
from libc.stdint cimport int64_t, uint16_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.queue cimport priority_queue
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from circuit.bdd.manager cimport Bdd, Node
from circuit.dag cimport AND, Dag, VAR, XOR
from circuit.sat.solver cimport CircuitSat
from circuit.simulation cimport Gate, column, random_word, set_word, simulate

from circuit.bdd.manager import Sifter

cdef enum:
    NONE = -1
    TICKS_PER_STEP = 1000  # a tick is about a nanosecond
    PLANNED = 1 << 30  # literals from here on are gates of a plan

ctypedef pair[int, int] Pair
ctypedef unsigned char uchar


cdef inline int popcount(uint64_t bits) noexcept:
    """The compiler's own is a slow call, unless the processor is known."""
    bits -= bits >> 1 & 0x5555555555555555ULL
    bits = (bits & 0x3333333333333333ULL) + (bits >> 2 & 0x3333333333333333ULL)
    return ((bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL >> 56


cdef uint64_t[6] COLUMNS  # the truth tables of the first variables
COLUMNS = [column(variable, 0) for variable in range(6)]

include "graph.pxi"
include "extract.pxi"
include "network.pxi"
include "library.pxi"
include "rewrite.pxi"
include "divisors.pxi"
include "window.pxi"
include "resubstitute.pxi"
include "refactor.pxi"
include "collapse.pxi"
include "freedom.pxi"
