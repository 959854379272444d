# Guesses a strategy from the last 64 plays, after Janota's "Towards Generalization in QBF Solving via Machine
# Learning". Each variable and each gate has one word, with its value in each play.
#
# A function that still fits is kept. Otherwise the guess is a variable or gate of the matrix that fits, or
# else a small decision tree over those. A wrong guess costs only time.
#
# In an innermost scope, a function need not fit a play that is won with either value. The plays then take the
# function's values, so that they stay won as one variable after another is settled.

cdef enum:
    DEEPEST_TREE = 3
    MOST_FLIPS = 256  # simulations in one guess; together they cost as much as a few refinements


cdef class Learner:
    cdef Assignment assignment
    cdef Dag dag
    cdef vector[int] inputs, outputs, features, nodes
    cdef vector[uint64_t] input_words, output_words, feature_words, words
    cdef vector[int] functions
    cdef vector[Gate] gates, upper_gates  # all, and those above the outputs
    cdef uint64_t played
    cdef int goal, level, flips
    cdef readonly int confirmed  # functions that the last guess kept, though their outputs varied

    def __init__(self, Assignment assignment, int goal, list outputs):
        """`outputs` are the variables of a scope, which may depend on the free variables of its goal."""
        self.assignment, self.dag, self.outputs = assignment, assignment.dag, outputs
        self.goal, self.level = goal, assignment.level(outputs[0])
        self.output_words.resize(len(outputs))
        self.functions.assign(len(outputs), -1)
        self.find_features(goal, self.level)
        self.input_words.resize(self.inputs.size())

    cdef int find_features(self, int goal, int level) except -1:
        """The inputs, then the gates over inputs alone that meet another variable."""
        cdef Dag dag = self.dag
        cdef const int* levels = self.assignment.levels.data()
        cdef vector[int] roots, nodes
        cdef int node, child
        cdef int64_t i
        roots.push_back(goal)
        dag.walk(roots, nodes)
        for node in nodes:
            dag.scratch[node] = dag.kinds[node] == AND and levels[node] < level
            if dag.kinds[node] == VAR and levels[node] < level:
                self.inputs.push_back(2 * node)
        self.features = self.inputs
        for node in nodes:
            for i in range(dag.starts[node], dag.starts[node + 1] if levels[node] >= level else 0):
                child = dag.edges[i] >> 1
                if dag.scratch[child]:
                    dag.scratch[child] = False
                    self.features.push_back(2 * child)
        return 0

    def record(self):
        cdef size_t i
        self.played = self.played << 1 | 1
        for i in range(self.inputs.size()):
            self.input_words[i] = self.input_words[i] << 1 | self.assignment.value(self.inputs[i])
        for i in range(self.outputs.size()):
            self.output_words[i] = self.output_words[i] << 1 | self.assignment.value(self.outputs[i])

    cdef inline uint64_t word(self, int literal) noexcept:
        return self.words[signal_of(self.dag, literal)]

    cdef inline void assign(self, int variable, uint64_t word) noexcept:
        set_word(self.words.data(), signal_of(self.dag, variable), word)

    cdef int simulate(self, vector[int]& roots) except -1:
        cdef Dag dag = self.dag
        cdef size_t index
        cdef int node
        dag.walk(roots, self.nodes)
        number_signals(dag, self.nodes, self.words)
        for index in range(self.inputs.size()):
            self.assign(self.inputs[index], self.input_words[index])
        for index in range(self.outputs.size()):
            self.assign(self.outputs[index], self.output_words[index])
        self.gates.clear()
        self.upper_gates.clear()
        for node in self.nodes:
            add_gates(dag, node, self.words, self.gates)
            if dag.kinds[node] == AND and self.assignment.level(2 * node) >= self.level:
                add_gates(dag, node, self.words, self.upper_gates)
        simulate(self.gates, self.words.data(), 0)
        return 0

    def guess(self):
        """A function for each output, that agrees with the last play."""
        cdef vector[int] roots = self.features
        cdef unordered_map[uint64_t, int] by_word
        cdef vector[unsigned char] fits
        cdef vector[size_t] unsettled
        cdef vector[uint64_t] cares
        cdef uint64_t word, care
        cdef size_t i
        for function in self.functions:
            roots.push_back(max(function, 0))
        roots.insert(roots.end(), self.outputs.begin(), self.outputs.end())
        self.flips = 0 if self.dag.has_quantifier[self.goal >> 1] else MOST_FLIPS
        if self.flips:
            roots.push_back(self.goal)
        self.simulate(roots)
        self.feature_words.clear()
        fits.resize(self.outputs.size())
        by_word[0] = 0
        for feature in self.features:
            word = self.word(feature)
            self.feature_words.push_back(word)
            if not by_word.count((word ^ -(word & 1)) & self.played):
                by_word[(word ^ -(word & 1)) & self.played] = feature ^ (word & 1)
        self.confirmed = 0
        for i in range(self.outputs.size()):
            if self.functions[i] >= 0:
                fits[i] = not (self.word(self.functions[i]) ^ self.output_words[i]) & self.played
                self.confirmed += fits[i] and 2 < popcount(self.output_words[i] & 0xFFFF) < 14
        for i in range(self.outputs.size()):
            word = self.output_words[i]
            if fits[i]:
                continue
            care = self.cares(i)
            if self.functions[i] < 0 or (self.word(self.functions[i]) ^ word) & care:
                if by_word.count((word ^ -(word & 1)) & self.played):
                    self.functions[i] = by_word[(word ^ -(word & 1)) & self.played] ^ (word & 1)
                else:
                    self.functions[i] = self.closest(word, care)
            if self.functions[i] >= 0:
                self.output_words[i] = self.word(self.functions[i])
                self.assign(self.outputs[i], self.output_words[i])
            else:
                unsettled.push_back(i)
                cares.push_back(care)
        for i in range(unsettled.size()):
            self.functions[unsettled[i]] = self.tree(self.output_words[unsettled[i]], cares[i], DEEPEST_TREE)
        return {self.outputs[i]: self.functions[i] for i in range(self.outputs.size())}

    cdef uint64_t cares(self, size_t output) noexcept:
        """The plays that are lost if this output alone is flipped; all, once the flips are used up."""
        cdef uint64_t word = self.word(self.outputs[output])
        if not self.flips:
            return self.played
        self.flips -= 1
        self.assign(self.outputs[output], ~word)
        simulate(self.upper_gates, self.words.data(), 0)
        self.assign(self.outputs[output], word)
        self.assignment.work += self.upper_gates.size() // 6
        return self.played & ~self.word(self.goal)

    cdef int closest(self, uint64_t target, uint64_t care) noexcept:
        """A constant or feature that fits where it matters, and most often elsewhere; or -1."""
        cdef int best = -1, fewest = 65, sign
        cdef int64_t i
        cdef uint64_t wrong
        for i in range(-1, <int64_t>self.features.size() if care != self.played else -1):
            for sign in range(2):
                wrong = ((self.feature_words[i] if i >= 0 else 0) ^ target ^ -<uint64_t>sign) & self.played
                if not wrong & care and popcount(wrong) < fewest:
                    best, fewest = (self.features[i] if i >= 0 else 0) ^ sign, popcount(wrong)
        return best

    cdef int tree(self, uint64_t target, uint64_t plays, int depth) except -1:
        """ID3. A leaf that is still mixed follows its latest play."""
        cdef double cost, least = impurity(target, plays) - 1e-9
        cdef int64_t i, best = -1
        self.assignment.work += self.features.size() if depth and least > 0 else 0
        for i in range(<int64_t>self.features.size() if depth and least > 0 else 0):
            cost = impurity(target, plays & self.feature_words[i])
            cost += impurity(target, plays & ~self.feature_words[i])
            if cost < least:
                least, best = cost - 1e-9, i
        if best < 0:
            return target & plays & -plays != 0
        return self.dag.ite(
            self.features[best],
            self.tree(target, plays & self.feature_words[best], depth - 1),
            self.tree(target, plays & ~self.feature_words[best], depth - 1),
        )


cdef double[65] N_LOG_N
N_LOG_N = [n * log2(max(n, 1)) for n in range(65)]


cdef inline double impurity(uint64_t target, uint64_t plays) noexcept:
    cdef int total = popcount(plays), ones = popcount(plays & target)
    return N_LOG_N[total] - N_LOG_N[ones] - N_LOG_N[total - ones]
