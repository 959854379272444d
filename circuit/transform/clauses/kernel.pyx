"""The clause techniques, over one store of clauses. Each part needs matrix.pxi, and what is named here.

matrix.pxi       `Matrix`: the clauses and their occurrence lists. Adding one calls reduce and subsume.
trace.pxi        Records repairs, and undoes them for a move or a strategy.
reduce.pxi       Universal reduction of the clause being added. Needs trace.
units.pxi        Assigns a literal. Needs trace and propagate.
pure.pxi         Pure literals. Needs units.
subsume.pxi      Subsumption and strengthening; `LONGEST_SCAN`. Needs reduce.
propagate.pxi    Unit propagation under assumptions. Needs `LONGEST_SCAN`.
probe.pxi        Failed literals. Needs propagate.
equate.pxi       Equivalent literals. Needs trace.
block.pxi        Blocked clauses and literals. Needs trace and `LONGEST_SCAN`.
cover.pxi        Hidden and covered clauses. Needs propagate and block.
definitions.pxi  Marks the clauses that define a variable.
eliminate.pxi    Bounded variable elimination. Needs definitions and trace.
expand.pxi       Universal expansion. Needs trace.
checkpoint.pxi   A copy of the clauses to go back to.
trivial.pxi      Wins with constants, by SAT. Needs trace.
invariants.pxi   What holds between passes; called only from assertions.
schedule.pxi     The passes that Python calls. Needs all the others.

Cython declares functions and classes ahead; an enum or struct must be included before its first use.
A literal is twice a variable's number, plus one if negated. Nothing here is a literal of the DAG but
`Matrix.origin` and the functions that `undo` builds.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue
from libcpp.vector cimport vector

from circuit.dag cimport AND, Dag
from circuit.sat.solver cimport Sat

include "matrix.pxi"
include "trace.pxi"
include "reduce.pxi"
include "units.pxi"
include "pure.pxi"
include "subsume.pxi"
include "propagate.pxi"
include "probe.pxi"
include "equate.pxi"
include "block.pxi"
include "cover.pxi"
include "definitions.pxi"
include "eliminate.pxi"
include "expand.pxi"
include "checkpoint.pxi"
include "trivial.pxi"
include "invariants.pxi"
include "schedule.pxi"
