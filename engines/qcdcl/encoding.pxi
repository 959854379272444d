# What `encoding.py` does once for each literal.


def shifted(array.array clauses, int inputs, int offset):
    """The clauses with the gates' numbers raised by the offset."""
    cdef array.array result = array.copy(clauses)
    cdef Py_ssize_t i
    for i in range(len(result)):
        if abs(result.data.as_ints[i]) > inputs:
            result.data.as_ints[i] += offset if result.data.as_ints[i] > 0 else -offset
    return result
