# Bit-parallel simulation: a signal is a word, with one bit for each of 64 patterns.
#
# A circuit is a list of two-input ANDs over an array of words. As with literals, a word's complement is its
# neighbour, so the inner loop has no branch. All is inline, and there is no module to import.

from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from circuit.dag cimport Dag, ITE, VAR, XOR


cdef struct Gate:
    int a, b, out


cdef inline void set_word(uint64_t* words, int signal, uint64_t value) noexcept:
    words[signal], words[signal ^ 1] = value, ~value


cdef inline void simulate(const vector[Gate]& gates, uint64_t* words, size_t first) noexcept:
    """Evaluates the gates from that one on."""
    cdef const Gate* gate = gates.data()
    cdef size_t i, count = gates.size()
    for i in range(first, count):
        set_word(words, gate[i].out, words[gate[i].a] & words[gate[i].b])


cdef inline int number_signals(Dag dag, const vector[int]& nodes, vector[uint64_t]& words) except -1:
    """Gives the nodes of a walk their places in `dag.scratch`, and makes their words, all false."""
    cdef size_t place
    words.resize(2 * nodes.size() + 2)  # the last two are for what `add_gates` keeps in between
    for place in range(nodes.size()):
        dag.scratch[nodes[place]] = place
        set_word(words.data(), 2 * place, 0)
    return 0


cdef inline int signal_of(Dag dag, int literal) noexcept:
    """While `dag.scratch` holds the places."""
    return 2 * dag.scratch[literal >> 1] + (literal & 1)


cdef inline int add_gates(Dag dag, int node, const vector[uint64_t]& words, vector[Gate]& gates) except -1:
    """Those that compute the node from its inputs. What they give for a quantifier means nothing."""
    cdef int64_t i, start = dag.starts[node], end = dag.starts[node + 1]
    cdef int out = signal_of(dag, 2 * node), spare = words.size() - 2, first, last
    if dag.kinds[node] <= VAR:
        return 0
    first, last = signal_of(dag, dag.edges[start]), signal_of(dag, dag.edges[end - 1])
    if dag.kinds[node] == XOR or dag.kinds[node] == ITE:
        gates.push_back(Gate(first, signal_of(dag, dag.edges[start + 1]) ^ (dag.kinds[node] == XOR), spare))
        gates.push_back(Gate(first ^ 1, last, out))
        gates.push_back(Gate(spare ^ 1, out ^ 1, out ^ 1))
        return 0
    for i in range(start + 1, end):
        gates.push_back(Gate(first, signal_of(dag, dag.edges[i]), out))
        first = out
    return 0


cdef inline uint64_t random_word(uint64_t* state) noexcept:
    """Marsaglia's xorshift. The state is never 0."""
    state[0] ^= state[0] << 13
    state[0] ^= state[0] >> 7
    state[0] ^= state[0] << 17
    return state[0]


cdef inline uint64_t column(int variable, int word) noexcept:
    """That word of the variable's truth table."""
    if variable >= 6:
        return -<uint64_t>(word >> (variable - 6) & 1)
    return ~(~0ULL // ((1ULL << (1 << variable)) + 1))
