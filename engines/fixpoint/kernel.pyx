"""The inner loops of the engines that ask a SAT solver about a model.

mapping.pxi    `Network`: the model's gates, covered by functions of few inputs that take few clauses.
unrolling.pxi  `Unrolling`: a SAT solver that loads a network's signals, at any step, as they are needed.
frames.pxi     `Frames`: the lemmas of IC3, with its queries and its lifting. Needs both.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport sort, swap
from libcpp.string cimport string
from libcpp.unordered_map cimport unordered_map
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from circuit.dag cimport AND, Dag, VAR, XOR
from circuit.sat.solver cimport Sat

from circuit.sat.solver import AlternatingSat

include "mapping.pxi"
include "unrolling.pxi"
include "frames.pxi"
