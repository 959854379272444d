"""The loops over gates of the expansion engine.

eliminate.pxi  Shannon expansion of one variable, and the choice of that variable. Needs `popcount`.
"""

from libc.stdint cimport int64_t, uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from circuit.dag cimport AND, Dag, VAR


cdef extern from *:
    int popcount "__builtin_popcountll"(uint64_t bits) noexcept


include "eliminate.pxi"
