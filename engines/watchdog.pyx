"""A thread without the GIL that ends this process when its parent is gone or it holds too much memory.

Python code cannot do either while a SAT call or a kernel is running. An allocation that fails in a SAT
solver, which catches nothing, ends the process in the same way: with a byte in a pipe for that purpose,
since a parent that ignores SIGCHLD gets no exit code.
"""

from posix.fcntl cimport O_RDONLY, open
from posix.resource cimport RUSAGE_SELF, getrusage, rusage
from posix.unistd cimport _exit, close, getpid, read

from libc.stdio cimport snprintf
from libc.stdlib cimport strtoll


cdef extern from "<poll.h>" nogil:
    struct pollfd:
        int fd
        short events
    int POLLHUP
    int poll(pollfd* fds, unsigned long count, int milliseconds)

cdef extern from "<pthread.h>" nogil:
    ctypedef struct pthread_t:
        pass
    ctypedef struct pthread_attr_t:
        pass
    int pthread_attr_init(pthread_attr_t* attributes)
    int pthread_attr_setstacksize(pthread_attr_t* attributes, size_t size)
    int pthread_create(
        pthread_t* thread, pthread_attr_t* attributes, void* (*start)(void*) noexcept nogil, void* data
    )

cdef extern from "<unistd.h>" nogil:
    int getpagesize()

cdef extern from *:
    """
    #include <cstring>
    #include <cxxabi.h>
    #include <exception>
    #include <typeinfo>
    #ifdef __GLIBC__
    #include <malloc.h>
    #else
    static int malloc_trim(size_t) { return 0; }
    #endif

    #ifdef __linux__
    #include <signal.h>
    #include <sys/prctl.h>
    static void die_with_parent() { prctl(PR_SET_PDEATHSIG, SIGKILL); }
    #else
    static void die_with_parent() {}
    #endif
    #ifdef __APPLE__
    #define PEAK_UNIT 1
    #else
    #define PEAK_UNIT 1024
    #endif

    #include <unistd.h>
    static int alarm_pipe = -1;

    static void exit_for_memory() {
        (void)!write(alarm_pipe, "m", 1);
        _exit(97);
    }

    static void exit_when_allocation_fails() {
        static std::terminate_handler usual = std::set_terminate([] {
            const std::type_info* thrown = abi::__cxa_current_exception_type();
            if (thrown && (strstr(thrown->name(), "bad_alloc") || strstr(thrown->name(), "OutOfMemory")))
                exit_for_memory();
            usual();
        });
        // The first exception of a thread allocates, so it must not be the one for lack of memory.
        try { throw 0; } catch (int) {}
    }
    """
    int PEAK_UNIT, alarm_pipe
    void exit_for_memory() nogil
    void die_with_parent()
    void exit_when_allocation_fails()
    int malloc_trim(size_t pad)

cdef pollfd parent
cdef long long memory_limit
cdef int watched  # the process that has the thread


cdef long long measured(int pid, bint resident) noexcept nogil:
    cdef char[128] text
    cdef char* rest
    cdef rusage usage
    if pid:
        snprintf(text, 127, "/proc/%d/statm", pid)
    else:
        snprintf(text, 127, "/proc/self/statm")
    cdef int file = open(text, O_RDONLY)
    if file < 0:  # macOS, or a process that is gone
        getrusage(RUSAGE_SELF, &usage)
        return 0 if pid else usage.ru_maxrss * PEAK_UNIT
    cdef ssize_t length = read(file, text, 127)
    close(file)
    text[max(length, 0)] = 0
    cdef long long mapped = strtoll(text, &rest, 10)
    return (strtoll(rest, NULL, 10) if resident else mapped) * getpagesize()


def resident_bytes(int pid=0):
    """Of that process, or of this one. 0 where the system does not tell."""
    return measured(pid, True)


def mapped_bytes():
    """What `ulimit -v` counts."""
    return measured(0, False)


def release_memory():
    """Gives what has been freed back to the system."""
    malloc_trim(0)


cdef void* watch(void* _unused) noexcept nogil:
    while poll(&parent, 1, 10 if memory_limit else -1) <= 0:
        if memory_limit and measured(0, True) > memory_limit:
            exit_for_memory()
    _exit(1)


def out_of_memory():
    """Ends this process, and tells the parent why."""
    exit_for_memory()


def is_running():
    return watched == getpid()


def start(int pipe, int alarm, long long limit, bint is_tied):
    """The parent holds the other ends of `pipe` and `alarm`. A limit of 0 bytes is none.

    No thread runs in a paused process. If it `is_tied`, Linux ends it with the thread that has started it.
    """
    global alarm_pipe, memory_limit, watched
    cdef pthread_t thread
    cdef pthread_attr_t attributes
    parent.fd, parent.events, memory_limit = pipe, POLLHUP, limit
    alarm_pipe, watched = alarm, getpid()
    if is_tied:
        die_with_parent()
    exit_when_allocation_fails()
    if limit and measured(0, True) > limit:
        raise MemoryError
    pthread_attr_init(&attributes)
    pthread_attr_setstacksize(&attributes, 1 << 18)
    if pthread_create(&thread, &attributes, watch, NULL):
        raise MemoryError
