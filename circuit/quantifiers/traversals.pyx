"""The passes over a DAG that deal with quantifiers and normal forms, in one extension for a short build.

scopes.pxi     free variables, nearest quantifiers, stripping quantifiers, and the negation normal form
rebind.pxi     capture-free renaming
partition.pxi  connected components of literals
small.pxi      expands quantifiers with tiny bodies

No part needs another.
"""

from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from circuit.dag cimport AND, CONST, Dag, EXISTS, ITE, VAR, XOR

include "scopes.pxi"
include "rebind.pxi"
include "partition.pxi"
include "small.pxi"
