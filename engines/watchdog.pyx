"""A thread without the GIL that ends this process when its parent is gone or it holds too much memory.

Python code cannot do either while a SAT call or a kernel is running. An allocation that fails in a SAT
solver, which catches nothing, ends the process with the same exit code.
"""

from posix.fcntl cimport O_RDONLY, open
from posix.resource cimport RUSAGE_SELF, getrusage, rusage
from posix.unistd cimport _exit, close, read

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

    #define MEMORY_EXIT 97

    static void exit_when_allocation_fails() {
        static std::terminate_handler usual = std::set_terminate([] {
            const std::type_info* thrown = abi::__cxa_current_exception_type();
            if (thrown && (strstr(thrown->name(), "bad_alloc") || strstr(thrown->name(), "OutOfMemory")))
                _exit(MEMORY_EXIT);
            usual();
        });
        // The first exception of a thread allocates, so it must not be the one for lack of memory.
        try { throw 0; } catch (int) {}
    }
    """
    int MEMORY_EXIT
    void exit_when_allocation_fails()
    int malloc_trim(size_t pad)

OUT_OF_MEMORY = MEMORY_EXIT

cdef pollfd parent
cdef long long memory_limit


cdef long long measured(int pid, bint resident) noexcept nogil:
    cdef char[128] text
    cdef char* rest
    cdef rusage usage
    if pid:
        snprintf(text, 127, "/proc/%d/statm", pid)
    else:
        snprintf(text, 127, "/proc/self/statm")
    cdef int file = open(text, O_RDONLY)
    if file < 0:  # macOS, which counts this in bytes, or a process that is gone
        getrusage(RUSAGE_SELF, &usage)
        return 0 if pid else usage.ru_maxrss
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
            _exit(MEMORY_EXIT)
    _exit(1)


def start(int pipe, long long limit):
    """The parent holds the other end of `pipe`. A limit of 0 bytes is none."""
    global memory_limit
    cdef pthread_t thread
    cdef pthread_attr_t attributes
    parent.fd, parent.events, memory_limit = pipe, POLLHUP, limit
    exit_when_allocation_fails()
    if limit and measured(0, True) > limit:
        raise MemoryError
    pthread_attr_init(&attributes)
    pthread_attr_setstacksize(&attributes, 1 << 18)
    if pthread_create(&thread, &attributes, watch, NULL):
        raise MemoryError
