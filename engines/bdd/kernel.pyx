"""The loops over nodes of the BDD engine.

search.pxi    GameSearch, alpha-beta search on a conjunction of BDDs. Needs no other part.
strategy.pxi  Strategies as circuits, from a finished GameSearch or from one BDD. Needs search.pxi.
"""

from libc.stdint cimport int64_t, uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from circuit.bdd.manager cimport BOTTOM, Bdd, Node
from circuit.dag cimport Dag
from circuit.hashing cimport scramble

include "search.pxi"
include "strategy.pxi"
