"""The loops over nodes of the game engine.

layers.pxi    Cuts a circuit into one Layer for each turn, which evaluates all moves at once. Needs no other.
patterns.pxi  What is remembered of solved positions. Needs the constants of layers.pxi.
moves.pxi     The moves in one position, and their order. Needs layers.pxi and patterns.pxi.
play.pxi      CircuitSearch, alpha-beta search through the layers. Needs the three before it.
classify.pxi  Classifier, a decision tree for the moves that a CircuitSearch has found. Needs no other.
"""

cimport cython
from libc.math cimport log2
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport binary_search, sort, unique
from libcpp.unordered_map cimport unordered_map
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from circuit.dag cimport AND, Dag, VAR, XOR
from circuit.hashing cimport scramble
from circuit.simulation cimport Gate, simulate


cdef extern from *:
    int popcount "__builtin_popcountll"(uint64_t bits) noexcept
    int lowest_bit "__builtin_ctzll"(uint64_t bits) noexcept
    int leading_zeros "__builtin_clzll"(uint64_t bits) noexcept
    void prefetch "__builtin_prefetch"(const void* address) noexcept


include "layers.pxi"
include "patterns.pxi"
include "moves.pxi"
include "play.pxi"
include "classify.pxi"
