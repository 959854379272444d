"""The byte-level loops of the QCIR and QDIMACS readers and writers.

Input is UTF-8 with \\n line ends and no zero byte, so the zero that ends a bytes object stops every scan.

names.pxi         `Names`: numbers the names of a QCIR file.
statements.pxi    `Statements`: checks a QCIR file across lines, and builds its DAG. Needs names.pxi.
scan_qcir.pxi     `QcirScanner`: the regular lines of QCIR. Extends `Statements`, so it comes after that.
scan_qdimacs.pxi  `QdimacsScanner`: the prefix and the clauses. Needs no other part.
print_lines.pxi   Prints clauses and gates. Needs no other part.
"""

from cpython cimport array
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memchr, memcmp
from libcpp.algorithm cimport sort
from libcpp.string cimport string
from libcpp.vector cimport vector

from circuit.dag cimport AND, CONST, Dag, EXISTS, ITE, VAR, XOR

from qcir.formats.errors import printable
from qcir.formats.source import Refusal


cdef inline bint is_blank(unsigned char c) noexcept:
    return c == c' ' or c == c'\t' or c == c'\f' or c == c'\v'


cdef inline bint is_digit(unsigned char c) noexcept:
    return c'0' <= c <= c'9'


cdef inline const unsigned char* skip_blanks(const unsigned char* at) noexcept:
    while is_blank(at[0]):
        at += 1
    return at


cdef inline const unsigned char* line_end(const unsigned char* at, const unsigned char* end) noexcept:
    at = <const unsigned char*>memchr(at, c'\n', end - at)
    return end if at == NULL else at


cdef int note(dict departures, str cause, int64_t line, str token) except -1:
    """Keeps the first place of each kind of departure from the standard, and a count."""
    departures.setdefault(cause, [line, token, 0])[2] += 1
    return 0


include "names.pxi"
include "statements.pxi"
include "scan_qcir.pxi"
include "scan_qdimacs.pxi"
include "print_lines.pxi"
