"""The loops over gates of the refinement loop. Formulas are in NNF: AND nodes, quantifiers and variables.

Each part needs those before it:

- assignment.pxi: the moves so far, the levels of all nodes, and the ways to take a move out of a reason.
- abstraction.pxi: one scope's SAT solver, its assumptions, and the quantifiers that its move relies on.
- learn.pxi: functions that fit a scope's recent moves.
- improve.pxi: local search for a move that leans on fewer of the outer moves.
"""

from libc.math cimport log2
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport sort, unique
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from circuit.dag cimport AND, Dag, EXISTS, VAR
from circuit.hashing cimport scramble
from circuit.sat.solver cimport CircuitSat
from circuit.simulation cimport Gate, add_gates, number_signals, set_word, signal_of, simulate


cdef extern from *:
    int popcount "__builtin_popcountll"(uint64_t bits) noexcept


include "assignment.pxi"
include "abstraction.pxi"
include "learn.pxi"
include "improve.pxi"
