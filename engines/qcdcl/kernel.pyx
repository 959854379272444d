"""The loops of QCDCL, one technique a file.

part        does                                                   needs
relation    which variables depend on which
trace       the record of derivations
state       the assignment and the constraints: read this first    relation, trace; holds the classes below
invariants  what the assertions check                              state
propagate   unit propagation by watched literals                   state
resolve     the resolvent, resolution and reduction                state, reduce
minimize    shortens a learned constraint                          resolve
analyze     conflict analysis, and the backjump after it           resolve, minimize, decide, reduce
decide      the order of decisions                                 state, pure
pure        pure literals                                          state, models
reduce      forgets learned constraints                            state
models      the matrix, and cubes from its models                  resolve
blocked     cubes from blocked-clause elimination                  models, decide
schemes     dependency schemes                                     relation, state
search      `Search`, the kernel as the engine sees it             all of the above
replay      goes through a trace again                             trace
strategy    a strategy from a trace                                replay
qrp         a proof from a trace                                   replay
encoding    renumbers clauses

Cython finds a later part's functions and classes too, but an enum or struct must be included before its use.
"""

cimport cython
from cpython cimport array
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport abs
from libcpp.algorithm cimport reverse, sort
from libcpp.string cimport string
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from circuit.dag cimport Dag

import array

from circuit.errors import TooLarge

include "relation.pxi"
include "trace.pxi"
include "state.pxi"
include "invariants.pxi"
include "propagate.pxi"
include "resolve.pxi"
include "minimize.pxi"
include "analyze.pxi"
include "decide.pxi"
include "pure.pxi"
include "reduce.pxi"
include "models.pxi"
include "blocked.pxi"
include "schemes.pxi"
include "search.pxi"
include "replay.pxi"
include "strategy.pxi"
include "qrp.pxi"
include "encoding.pxi"
