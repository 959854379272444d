"""The loops of the circuit techniques and of gate recovery. The parts, and what each needs of the others:

survey.pxi       `Survey`: polarities, dominators and the scopes of variables. Needs `equated`.
conjunction.pxi  `Conjunction`: conjuncts read as clauses over atoms; `equated`. Calls the next four.
patterns.pxi     Proposes AND and ITE definitions to a `Conjunction`.
tables.pxi       Tells by truth table whether clauses of a `Conjunction` define an atom.
direct.pxi       `Plan`: chooses definitions that form no cycle. Needs tables.pxi.
build.pxi        Makes gates of a `Plan`. Needs the limits in tables.pxi.

Cython declares functions and classes ahead; an enum or struct must be included before its first use.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from circuit.dag cimport AND, Dag, ITE, VAR, XOR

include "survey.pxi"
include "conjunction.pxi"
include "patterns.pxi"
include "tables.pxi"
include "direct.pxi"
include "build.pxi"
