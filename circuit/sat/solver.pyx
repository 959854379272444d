"""The one adapter for python-sat: `Sat` takes DIMACS literals, `CircuitSat` takes literals of a DAG.

It calls python-sat's compiled module directly. The Python layer above that module takes longer to import
than a small formula takes to solve, and replaces the SIGINT handler on every call.

long_calls.pxi       `go_on`: pauses a long call without setting it back. Needs `Sat`.
alternating_sat.pxi  `AlternatingSat`: gives a long call to MiniSat and CaDiCaL in turn. Needs `Sat`.
circuit_sat.pxi      `CircuitSat`: turns gates into clauses as they are needed. Needs both solvers.
"""

from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.stdint cimport int64_t

from circuit.dag cimport AND, CONST, EXISTS, VAR, XOR

import os

import pysolvers

from circuit.interleave import first_of
from circuit.steps import completed

BACKENDS = {
    "minisat": "minisat22",
    "glucose": "glucose41",
    "cadical": "cadical300" if hasattr(pysolvers, "cadical300_set") else "cadical195",
}

if not all(hasattr(pysolvers, prefix + "_new") for prefix in BACKENDS.values()):
    from importlib.metadata import version

    raise ImportError(
        f"python-sat {version('python-sat')} lacks a SAT solver that qcir needs: "
        "pip install 'python-sat>=1.8.dev6,<1.10.dev0'"
    )

cdef enum:
    FIRST_RUN = 100  # conflicts, which is where MiniSat first restarts
    # What a call costs, as measured.
    STEPS_PER_CALL = 20
    STEPS_PER_CONFLICT = 10
    PROPAGATIONS_PER_STEP = 12
    VARIABLES_PER_STEP = 8  # to read the model
    CADICAL_COST = 2  # times MiniSat's, for the same counts


cdef class Sat:
    def __init__(self, str backend="minisat"):
        self.prefix = prefix = BACKENDS[backend] + "_"
        self.is_cadical = backend == "cadical"
        self.call_add = getattr(pysolvers, prefix + "add_cl")
        self.call_budget = getattr(pysolvers, prefix + "cbudget")
        self.call_solve = getattr(pysolvers, prefix + "solve_lim")
        self.call_model = getattr(pysolvers, prefix + "model")
        self.call_core = getattr(pysolvers, prefix + "core")
        self.call_counts = getattr(pysolvers, prefix + "acc_stats")
        self.call_delete = getattr(pysolvers, prefix + "del")
        self.handle = getattr(pysolvers, prefix + "new")()
        if self.is_cadical:
            configure(self, "factor", 0)  # it would make variables with the numbers of our next ones

    def __dealloc__(self):
        if self.handle is None or self.call_delete is None:
            return
        if self.is_cadical:
            self.call_delete(self.handle, None)
        else:
            self.call_delete(self.handle)

    def trace(self, file):
        """Makes CaDiCaL write its proof there, as LRAT text. Call this first, and close the file last."""
        configure(self, "lrat", 1)
        configure(self, "binary", 0)
        getattr(pysolvers, self.prefix + "tracepr")(self.handle, file)

    cpdef int fresh(self) except -1:
        """The next variable. Callers that number their own variables need not use it."""
        self.variable_count += 1
        return self.variable_count

    cpdef int add(self, list clause) except -1:
        interrupt(self)
        if clause:
            self.call_add(self.handle, clause)
        else:
            self.refuted = True
        return 0

    cpdef object solve(self, list assumptions, long conflicts=-1):
        """True, False, or None after that many conflicts."""
        begin_call(self, assumptions)
        if self.refuted:
            return False
        self.call_budget(self.handle, conflicts)
        if not self.is_cadical:
            return self.call_solve(self.handle, assumptions, 0, 0)
        status = self.call_solve(self.handle, assumptions, 0)
        release_phases(self)
        return None if status == 0 else status > 0

    def search(self, list assumptions):
        """`solve` for an engine's loop: `yield from` it. Yields the steps spent, and loses nothing by that.

        If the solver is used for anything else during a pause, the call begins again after it.
        """
        cdef long call
        while True:
            answer = None
            if self.refuted or self.forced or not self.is_cadical:
                answer = Sat.solve(self, assumptions, FIRST_RUN)
            if answer is None and (answer := (yield from go_on(self, assumptions))) is None:
                continue
            call, self.paused = self.calls, ANSWERED
            yield spent(self) + STEPS_PER_CALL + self.variable_count // VARIABLES_PER_STEP
            if self.paused is ANSWERED and self.calls == call:
                return answer

    cpdef bint value(self, int literal) except -1:
        """The literal in the last model. Ask before adding clauses. An unknown variable is false."""
        cdef Py_ssize_t index = abs(literal) - 1
        if self.model is None:
            self.model = self.call_model(self.handle) or []
        return (index < len(self.model) and <long>self.model[index] > 0) == (literal > 0)

    cpdef list core(self):
        """Assumptions of the last call that suffice for its False. Ask before adding clauses."""
        if self.refuted:
            return []
        if self.is_cadical:
            return self.call_core(self.handle, self.assumed) or []
        return self.call_core(self.handle) or []

    cpdef int prefer(self, list literals) except -1:
        """Decides these literals true first, until the search has saved phases of its own."""
        if self.is_cadical and not unphase:
            return 0  # they would stay for good
        interrupt(self)
        getattr(pysolvers, self.prefix + "setphases")(self.handle, literals)
        if self.is_cadical:
            configure(self, "lucky", 0)
            self.forced = literals + (self.forced or [])
        return 0

    @property
    def conflicts(self):
        return counts(self)[0]

    @property
    def propagations(self):
        return counts(self)[1]

    def activities(self, list variables):
        """How much each variable took part in recent conflicts. CaDiCaL does not tell."""
        read = getattr(pysolvers, self.prefix + "getacts", None)
        return read(self.handle, variables) if read and variables else [0.0] * len(variables)


cdef int configure(Sat sat, str option, int value) except -1:
    getattr(pysolvers, sat.prefix + "set")(sat.handle, option, value)
    return 0


cdef int begin_call(Sat sat, list assumptions) except -1:
    interrupt(sat)
    if sat.is_cadical and sat.calls == 1:
        configure(sat, "lucky", 0)  # its guesses at a model cost a pass over all clauses, so once is enough
    sat.model, sat.assumed = None, assumptions
    sat.calls += 1
    return 0


cdef int release_phases(Sat sat) except -1:
    cdef void* solver = PyCapsule_GetPointer(sat.handle, NULL)
    for literal in sat.forced or ():
        unphase(solver, literal)
    sat.forced = None
    return 0


cdef (long, long) counts(Sat sat) except *:
    """The conflicts and the propagations so far."""
    cdef void* solver
    if sat.is_cadical and statistic:  # python-sat's own function refuses while a call is paused
        solver = PyCapsule_GetPointer(sat.handle, NULL)
        return statistic(solver, "conflicts"), statistic(solver, "propagations")
    told = sat.call_counts(sat.handle)
    return told["conflicts"], told["propagations"]


cdef long spent(Sat sat) except -1:
    """The steps since this was last asked."""
    cdef long conflicts, propagations, before = sat.charged
    conflicts, propagations = counts(sat)
    sat.charged = STEPS_PER_CONFLICT * conflicts + propagations // PROPAGATIONS_PER_STEP
    return (sat.charged - before) * (CADICAL_COST if sat.is_cadical else 1)


include "long_calls.pxi"
include "alternating_sat.pxi"
include "circuit_sat.pxi"
