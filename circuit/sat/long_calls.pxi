# Long calls that can be paused. A call that ends on a budget and is made again is not the same call: MiniSat
# goes back to its first restart interval and its first limit on learnt clauses, CaDiCaL to its first mode.
#
# python-sat has no function to go on with a call, but its library exports the solvers' own methods.
# MiniSat's `search` is one run between restarts, so the loop around it is here. CaDiCaL asks a terminator
# every few decisions; the call runs on a stack of its own, and the terminator switches back to ours. Neither
# needs a thread or a clock, so runs repeat exactly. Where a method is missing, the call is made in slices.

from posix.dlfcn cimport RTLD_LAZY, dlopen, dlsym

cdef extern from *:
    """
    #include <cstdlib>
    #include <memory>
    #ifdef __GLIBC__
    #include <ucontext.h>
    #define HAS_CONTEXTS 1
    #else
    #define HAS_CONTEXTS 0
    struct ucontext_t {};
    #endif

    // Its virtual methods are those of CaDiCaL's `Terminator`, in the same order.
    struct Coroutine {
        virtual ~Coroutine() {}
        virtual bool terminate() {
            polls++;
            if (!stopping && is_due(this)) swap(own, caller);
            return stopping;
        }

        void* solver;
        int (*solve)(void*);
        bool (*is_due)(Coroutine*);
        long polls = 0, due = 0;
        int status = 0;
        bool stopping = false, running = false, failed = false;
        ucontext_t own, caller;
        std::unique_ptr<char[]> stack;
        static inline Coroutine* starting;

        static void run() {
            Coroutine* self = starting;
            try { self->status = self->solve(self->solver); } catch (...) { self->failed = true; }
            self->running = false;
        }

        void resume() { swap(caller, own); }

    #if HAS_CONTEXTS
        static void swap(ucontext_t& from, ucontext_t& to) { swapcontext(&from, &to); }

        void start(size_t bytes) {
            stack.reset(new char[bytes]);
            getcontext(&own);
            own.uc_stack.ss_sp = stack.get();
            own.uc_stack.ss_size = bytes;
            own.uc_link = &caller;
            makecontext(&own, run, 0);
            starting = this;
            running = true;
            resume();
        }
    #else
        static void swap(ucontext_t&, ucontext_t&) {}
        void start(size_t) {}
    #endif
    };

    // MiniSat's `lbool` is one byte, and its only exception is for lack of memory.
    static int run_minisat(void* search, void* solver, int conflicts) {
        try { return ((unsigned char (*)(void*, int)) search)(solver, conflicts); }
        catch (...) { throw std::bad_alloc(); }
    }
    """
    bint HAS_CONTEXTS
    ctypedef bint Flag "bool"
    cppclass Coroutine:
        void* solver
        int (*solve)(void*) noexcept
        Flag (*is_due)(Coroutine*) noexcept
        long polls, due
        int status
        bint stopping, running, failed
        void start(size_t bytes) except +
        void resume()
    int run_minisat(void* search, void* solver, int conflicts) except +

cdef enum:
    PAUSE_AFTER = 10_000  # steps
    LONGEST_RUN = 500_000  # propagations, after which MiniSat restarts early in order to pause
    LEAST_DESCENTS = 10  # through all variables, before it does
    STEPS_PER_POLL = 4  # CaDiCaL counts no propagations while it simplifies
    STACK_BYTES = 2 << 20
    LONGEST_SLICE = 10_000  # conflicts
    MINISAT_FALSE = 1
    MINISAT_UNDEFINED = 2
    CADICAL_TRUE = 10

ctypedef int (*Solve)(void*) noexcept
ctypedef void (*TakesLiteral)(void*, int) noexcept
ctypedef void (*TakesNothing)(void*) noexcept
ctypedef void (*TakesTerminator)(void*, Coroutine*) noexcept
ctypedef int64_t (*Statistic)(void*, const char*) noexcept


cdef void* exported(str name) except? NULL:
    """A method by its name in the Itanium C++ ABI, or NULL."""
    cdef void* library = dlopen(os.fsencode(pysolvers.__file__), RTLD_LAZY)
    name = name.replace("CaDiCaL", "10CaDiCaL" + BACKENDS["cadical"].removeprefix("cadical"))
    return dlsym(library, name.encode()) if library else NULL


cdef void* minisat_search = exported("_ZN9Minisat226Solver6searchEi")
cdef Solve cadical_solve = <Solve>exported("_ZNCaDiCaL6Solver5solveEv")
cdef TakesLiteral assume = <TakesLiteral>exported("_ZNCaDiCaL6Solver6assumeEi")
cdef TakesLiteral unphase = <TakesLiteral>exported("_ZNCaDiCaL6Solver7unphaseEi")
cdef Statistic statistic = <Statistic>exported("_ZNKCaDiCaL6Solver19get_statistic_valueEPKc")
cdef TakesTerminator connect = <TakesTerminator>exported(
    "_ZNCaDiCaL6Solver18connect_terminatorEPNS_10TerminatorE"
)
cdef TakesNothing disconnect = <TakesNothing>exported("_ZNCaDiCaL6Solver21disconnect_terminatorEv")

# The solvers that this release of python-sat lets us pause. The tests take them out, to try the slices.
PAUSABLE = set()
if minisat_search:
    PAUSABLE.add(BACKENDS["minisat"] + "_")
if HAS_CONTEXTS and cadical_solve and assume and statistic and connect and disconnect:
    PAUSABLE.add(BACKENDS["cadical"] + "_")


cdef class LongCall:
    """This base class makes the call again and again, in growing slices."""

    cdef long conflicts

    cdef object advance(self, Sat sat):
        """The answer, or None at the next pause."""
        self.conflicts = min(3 * max(self.conflicts, FIRST_RUN) // 2, LONGEST_SLICE)
        sat.paused = None
        answer = Sat.solve(sat, sat.assumed, self.conflicts)
        sat.paused = self
        return answer

    cdef void stop(self) noexcept:
        pass


cdef LongCall ANSWERED = LongCall()  # any call in its last pause, in which its model or core may yet be lost


cdef class MinisatCall(LongCall):
    """Goes on after a call of `FIRST_RUN` conflicts, which has set the assumptions and the limits."""

    cdef long restarts  # so far; `conflicts` are those left until the next

    cdef object advance(self, Sat sat):
        cdef void* solver = PyCapsule_GetPointer(sat.handle, NULL)
        cdef long before, start = counts(sat)[1], propagations = start
        cdef long longest = max(LONGEST_RUN, LEAST_DESCENTS * pysolvers.minisat22_nof_vars(sat.handle))
        cdef int status = MINISAT_UNDEFINED
        while status & MINISAT_UNDEFINED:
            if propagations - start > PAUSE_AFTER * PROPAGATIONS_PER_STEP:
                return None
            if self.conflicts <= 0:
                self.restarts += 1
                self.conflicts = FIRST_RUN * luby(self.restarts + 1)
            before = counts(sat)[0]
            sat.call_budget(sat.handle, -1)
            pysolvers.minisat22_pbudget(sat.handle, longest)
            status = run_minisat(minisat_search, solver, self.conflicts)
            sat.call_budget(sat.handle, -1)
            self.conflicts -= counts(sat)[0] - before
            propagations = counts(sat)[1]
        if status == MINISAT_FALSE and not sat.call_core(sat.handle):
            sat.refuted = True  # without any assumption; only MiniSat's own loop would remember that
            return False
        return sat.call_solve(sat.handle, sat.assumed, 0, 0)  # finds the same at once, and keeps the model


cdef long luby(long index) noexcept:
    """1, 1, 2, 1, 1, 2, 4 and so on, counted from 1."""
    cdef long power
    while True:
        power = 1
        while 2 * power <= index:
            power *= 2
        if index == 2 * power - 1:
            return power
        index -= power - 1


cdef long cadical_steps(Coroutine* call) noexcept:
    cdef long steps = STEPS_PER_CONFLICT * statistic(call.solver, "conflicts")
    steps += statistic(call.solver, "propagations") // PROPAGATIONS_PER_STEP
    return CADICAL_COST * steps + STEPS_PER_POLL * call.polls


cdef Flag is_due(Coroutine* call) noexcept:
    return cadical_steps(call) >= call.due


cdef class CadicalCall(LongCall):
    cdef Coroutine call

    cdef object advance(self, Sat sat):
        cdef long polls = self.call.polls
        self.call.solver = PyCapsule_GetPointer(sat.handle, NULL)
        self.call.due = cadical_steps(&self.call) + PAUSE_AFTER
        if self.call.running:
            self.call.resume()
        else:
            self.start(sat)
        sat.charged -= (self.call.polls - polls) * STEPS_PER_POLL // CADICAL_COST
        if self.call.failed:
            raise MemoryError
        return None if self.call.running else self.call.status == CADICAL_TRUE

    cdef int start(self, Sat sat) except -1:
        cdef int literal
        self.call.solve, self.call.is_due = cadical_solve, is_due
        sat.call_budget(sat.handle, -1)
        for literal in sat.assumed:
            assume(self.call.solver, literal)
        connect(self.call.solver, &self.call)
        self.call.start(STACK_BYTES)
        return 0

    cdef void stop(self) noexcept:
        self.call.stopping = True
        if self.call.running:
            self.call.resume()
        if self.call.solver and not self.call.failed:
            disconnect(self.call.solver)


cdef inline void interrupt(Sat sat) noexcept:
    """Gives up the paused call, if there is one."""
    if sat.paused is not None:
        (<LongCall>sat.paused).stop()
        sat.paused = None


def go_on(Sat sat, list assumptions):
    """The rest of a call, in steps. None if the solver was put to another use during a pause."""
    cdef LongCall call
    if sat.prefix not in PAUSABLE:
        interrupt(sat)
        call, sat.assumed = LongCall(), assumptions
    elif sat.is_cadical:
        begin_call(sat, assumptions)
        call = CadicalCall()
    else:
        call = MinisatCall()
    sat.paused = call
    try:
        if not sat.is_cadical:
            yield spent(sat)
        while sat.paused is call:
            if (answer := call.advance(sat)) is not None:
                return answer
            yield spent(sat)
    finally:
        if sat.paused is call:
            interrupt(sat)
