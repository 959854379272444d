from libcpp.unordered_map cimport unordered_map
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

from circuit.dag cimport Dag


cdef class Sat:
    cdef object handle, call_add, call_budget, call_solve, call_model, call_core, call_counts, call_delete
    cdef str prefix  # of this solver's functions in python-sat
    cdef bint is_cadical, refuted
    cdef list model, assumed
    cdef list forced  # phases that CaDiCaL keeps until it is told otherwise
    cdef object paused  # the call that `search` will go on with
    cdef long charged  # steps
    cdef readonly int variable_count
    cdef readonly long calls

    cpdef int fresh(self) except -1
    cpdef int add(self, list clause) except -1
    cpdef object solve(self, list assumptions, long conflicts=*)
    cpdef bint value(self, int literal) except -1
    cpdef list core(self)
    cpdef int prefer(self, list literals) except -1


cdef struct Implication:
    int start, end  # in `guards`: the literals of which one is true, unless this one is
    int literal
    bint defining  # the literal's own gate is to be written out, though it has a variable


cdef class CircuitSat:
    cdef readonly Sat sat
    cdef readonly Dag dag
    cdef bint one_sided, inlining
    cdef unordered_map[int, int] numbers  # node -> variable of the SAT solver
    cdef vector[int] nodes  # the reverse
    cdef vector[unsigned char] defined  # for each variable, a bit for each sign that implies its gate
    cdef unordered_set[int] inlined  # the nodes that some clause spells out, without their variable
    cdef vector[Implication] implications
    cdef vector[int] guards, conjunctions, pending
    cdef readonly long literals  # in all clauses so far

    cdef bint is_input(self, int node) noexcept
    cdef int number(self, int literal) except 0
    cdef int name(self, int literal) except 0
    cdef int count_uses(self, int root) except -1
    cdef bint take_inline(self, int literal, size_t guard) except -1
    cdef int imply(self, Implication outer, int more, int literal) except -1
    cdef int write_clause(self, int start, int end, int last) except -1
    cdef int write_or(self, Implication task) except -1
    cdef bint write_ite(self, Implication task) except -1
    cdef int write_all(self) except -1
    cpdef int load(self, int literal) except 0
    cpdef int add(self, list literals) except -1
    cpdef int require(self, int literal) except -1
    cpdef bint value(self, int variable) except -1
