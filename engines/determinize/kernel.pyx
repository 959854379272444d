"""The inner loops of incremental determinization, on the CNF of a ∀∃ formula.

Variables keep their DIMACS numbers, and a literal is twice its variable, plus one if negated.

part       does                                                  needs
skolem     the trail of determined variables, and its clauses    calls all parts down to analyze
examples   simulates the functions on plays, to find conflicts   skolem
propagate  determines constant, deterministic and pure variables skolem, examples
decide     the order of decisions, and their defaults            skolem, propagate
analyze    learns a clause from a conflict; forgets clauses      skolem, decide
functions  the trail's functions as gates                        skolem
cases      sets of plays that constants answer                   skolem, functions

Cython finds a later part's functions too, but the types of skolem.pxi must be included first.
"""

cimport cython
from cpython cimport array
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.queue cimport priority_queue
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from circuit.dag cimport AND, Dag
from circuit.sat.solver cimport Sat

include "skolem.pxi"
include "examples.pxi"
include "propagate.pxi"
include "decide.pxi"
include "analyze.pxi"
include "functions.pxi"
include "cases.pxi"
