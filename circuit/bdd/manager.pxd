cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector


cdef enum:
    BOTTOM = 1 << 30  # the level of the constant, and of free nodes

cdef struct Node:
    int level, low, high, next

cdef struct Computed:
    int a, b, tag, result


@cython.final
cdef class Bdd:
    cdef vector[Node] nodes
    cdef vector[int] buckets
    cdef vector[Computed] cache
    cdef vector[unsigned char] bound
    cdef int free, tag, last_bound
    cdef public int64_t fuel
    cdef readonly int64_t live

    cdef int rehash(self, size_t size) except -1
    cdef int allocate(self, Node node) except -1
    cpdef int node(self, int level, int low, int high) except -1
    cpdef int conjoin(self, int a, int b, bint quantify) except -1
    cdef int reach(self, vector[int] pending, vector[unsigned char]& reached) except -1
