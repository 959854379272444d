"""The one adapter for python-sat: `Sat` takes DIMACS literals, `CircuitSat` takes literals of a DAG.

It calls python-sat's compiled module directly. The Python layer above that module takes longer to import
than a small formula takes to solve, and replaces the SIGINT handler on every call.

alternating_sat.pxi  `AlternatingSat`: gives a long call to MiniSat and CaDiCaL in turn. Needs `Sat`.
circuit_sat.pxi      `CircuitSat`: turns gates into clauses as they are needed. Needs both.
"""

from libc.stdint cimport int64_t

from circuit.dag cimport AND, CONST, EXISTS, VAR, XOR

import pysolvers

BACKENDS = {"minisat": "minisat22", "glucose": "glucose41", "cadical": "cadical195"}

if not all(hasattr(pysolvers, prefix + "_new") for prefix in BACKENDS.values()):
    from importlib.metadata import version

    raise ImportError(
        f"python-sat {version('python-sat')} lacks a SAT solver that qcir needs: "
        "pip install 'python-sat>=1.8.dev6,<1.10.dev0'"
    )

cdef enum:
    FIRST_SLICE = 300  # conflicts
    LONGEST_SLICE = 10000
    STEPS_PER_CONFLICT = 50


cdef class Sat:
    def __init__(self, str backend="minisat"):
        prefix = BACKENDS[backend] + "_"
        self.is_cadical = backend == "cadical"
        self.call_add = getattr(pysolvers, prefix + "add_cl")
        self.call_budget = getattr(pysolvers, prefix + "cbudget")
        self.call_solve = getattr(pysolvers, prefix + "solve_lim")
        self.call_model = getattr(pysolvers, prefix + "model")
        self.call_core = getattr(pysolvers, prefix + "core")
        self.call_phases = getattr(pysolvers, prefix + "setphases")
        self.call_delete = getattr(pysolvers, prefix + "del")
        self.handle = getattr(pysolvers, prefix + "new")()
        if self.is_cadical:
            pysolvers.cadical195_set(self.handle, "lucky", 0)

    def __dealloc__(self):
        if self.handle is None or self.call_delete is None:
            return
        if self.is_cadical:
            self.call_delete(self.handle, None)
        else:
            self.call_delete(self.handle)

    def trace(self, file):
        """Makes CaDiCaL write its proof there, as LRAT text. Call this first, and close the file last."""
        pysolvers.cadical195_set(self.handle, "lrat", 1)
        pysolvers.cadical195_set(self.handle, "binary", 0)
        pysolvers.cadical195_tracepr(self.handle, file)

    cpdef int fresh(self) except -1:
        """The next variable. Callers that number their own variables need not use it."""
        self.variable_count += 1
        return self.variable_count

    cpdef int add(self, list clause) except -1:
        if clause:
            self.call_add(self.handle, clause)
        else:
            self.refuted = True
        return 0

    cpdef object solve(self, list assumptions, long conflicts=-1):
        """True, False, or None after that many conflicts."""
        self.model = None
        self.assumed = assumptions
        self.calls += 1
        if self.refuted:
            return False
        self.call_budget(self.handle, conflicts)
        if self.is_cadical:
            status = self.call_solve(self.handle, assumptions, 0)
            return None if status == 0 else status > 0
        return self.call_solve(self.handle, assumptions, 0, 0)

    def search(self, list assumptions):
        """`solve` for an engine's loop: `yield from` it. Yields the steps spent, in short slices."""
        cdef long conflicts = FIRST_SLICE
        while True:
            answer = self.solve(assumptions, conflicts)
            if answer is not None:
                yield 20 + self.variable_count // 8
                return answer
            yield conflicts * STEPS_PER_CONFLICT
            conflicts = min(conflicts * 3 // 2, LONGEST_SLICE)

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
        """Decides these literals true first. MiniSat and Glucose overwrite that as they save phases."""
        self.call_phases(self.handle, literals)
        return 0

    def counts(self):
        return getattr(pysolvers, self.call_add.__name__.replace("add_cl", "acc_stats"))(self.handle)

    @property
    def conflicts(self):
        return self.counts()["conflicts"]

    @property
    def propagations(self):
        return self.counts()["propagations"]

    def activities(self, list variables):
        """How much each variable took part in recent conflicts. CaDiCaL does not tell."""
        read = getattr(pysolvers, self.call_add.__name__.replace("add_cl", "getacts"), None)
        return read(self.handle, variables) if read and variables else [0.0] * len(variables)


include "alternating_sat.pxi"
include "circuit_sat.pxi"
