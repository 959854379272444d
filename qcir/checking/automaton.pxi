# A strategy's circuit as an automaton that reads the variables in order, and accepts the strategy's plays.
#
# One literal of each gate is called its event, and so are both literals of a variable. A gate with an event
# among its inputs is its own event: it is looked at only when that input, its guard, is true. Any other gate
# is false as soon as one event occurs, and its complement is the event. A state is the set of true events
# that are still needed. The automaton is exact for any circuit, and small if few events are true at a time,
# as in a circuit with a gate for each position of a game.

cdef enum:
    REJECT = -1


cdef class Automaton:
    cdef Dag dag
    cdef vector[int] variables, functions  # for each level; -1 is the function of the loser's variable
    cdef vector[int] levels, needed  # for each node: when it can be evaluated, and when it is last read
    cdef vector[unsigned char] is_event, is_true  # for each literal
    cdef vector[int] first, watchers  # the events that literal x guards or causes start at first[x]
    cdef vector[int] events  # those that are true now
    cdef priority_queue[int] due  # the negatives of the events to look at, so that inputs come first
    cdef vector[vector[int]] states  # of the level that is read next
    cdef map[vector[int], int] following
    cdef vector[vector[int]] successors  # for each level, two for each state
    cdef size_t done
    cdef readonly int64_t size

    def __init__(self, Dag dag, list variables, dict functions):
        """The functions are AND gates over the other variables, each over those before its own."""
        cdef vector[int] nodes, roots = list(functions.values())
        cdef int level, function
        self.dag, self.variables = dag, variables
        self.functions = [functions.get(variable, -1) for variable in variables]
        dag.walk(roots, nodes)
        self.levels = node_levels(dag, nodes, {variable: level for level, variable in enumerate(variables)})
        self.needed.assign(dag.kinds.size(), -1)
        for level in range(len(variables)):
            function = self.functions[level]
            if function >= 0:
                if self.levels[function >> 1] >= level:
                    raise ValueError("a function looks ahead")
                self.needed[function >> 1] = level
        self.connect(nodes)
        self.is_true.resize(2 * dag.kinds.size())
        self.states.resize(1)
        self.successors.resize(1)

    cdef int guard(self, int node) noexcept:
        """An input that is a gate's event, or the first input if all are variables, or else -1."""
        cdef int literal, fallback = self.dag.edges[self.dag.starts[node]]
        cdef int64_t i
        for i in range(self.dag.starts[node], self.dag.starts[node + 1]):
            literal = self.dag.edges[i]
            if self.dag.kinds[literal >> 1] != VAR:
                if self.is_event[literal]:
                    return literal
                fallback = -1
        return fallback

    cdef int connect(self, vector[int]& nodes) except -1:
        cdef Dag dag = self.dag
        cdef vector[int] uses = vector[int](dag.kinds.size()), causes = vector[int](dag.kinds.size())
        cdef vector[int64_t] pairs  # of an event and its watcher
        cdef int node, literal, event
        cdef int64_t i, at
        self.is_event.resize(2 * dag.kinds.size())
        self.is_event[0] = True  # one that never occurs
        for node in nodes:
            if dag.kinds[node] == VAR:
                self.is_event[2 * node] = self.is_event[2 * node + 1] = True
            elif dag.kinds[node] == AND:
                self.is_event[2 * node + (self.guard(node) < 0)] = True
            elif node:
                raise ValueError("only AND gates are expected")
            for i in range(dag.starts[node], dag.starts[node + 1]):
                uses[dag.edges[i] >> 1] += 1
        for at in range(<int64_t>nodes.size() - 1, -1, -1):
            node = nodes[at]
            if dag.kinds[node] != AND:
                continue
            if self.is_event[2 * node]:
                pairs.push_back(<int64_t>self.guard(node) << 32 | 2 * node)
            # AIGER makes a wide OR a chain. Its inputs cause the event at the end directly.
            event = causes[node] or 2 * node + 1
            for i in range(dag.starts[node], dag.starts[node + 1]):
                literal = dag.edges[i]
                if self.is_event[2 * node]:
                    self.needed[literal >> 1] = max(self.needed[literal >> 1], self.levels[node])
                elif self.is_link(literal) and uses[literal >> 1] == 1:
                    causes[literal >> 1] = event
                else:
                    pairs.push_back(<int64_t>(literal ^ 1) << 32 | event)
        sort(pairs.begin(), pairs.end())
        for at in range(<int64_t>pairs.size()):
            self.first.resize((pairs[at] >> 32) + 1, at)
            self.watchers.push_back(<int>pairs[at])
        self.first.resize(2 * dag.kinds.size() + 1, pairs.size())
        return 0

    cdef inline bint is_link(self, int literal) noexcept:
        return not literal & 1 and self.dag.kinds[literal >> 1] == AND and self.needed[literal >> 1] < 0

    cdef inline bint value(self, int literal) noexcept:
        return self.is_true[literal] if self.is_event[literal] else not self.is_true[literal ^ 1]

    cdef bint occurs(self, int event) noexcept:
        cdef int64_t i
        if event & 1:
            return True
        for i in range(self.dag.starts[event >> 1], self.dag.starts[(event >> 1) + 1]):
            if not self.value(self.dag.edges[i]):
                return False
        return True

    cdef int occur(self, int event, int level) except -1:
        cdef int i, watcher
        self.is_true[event] = True
        self.events.push_back(event)
        for i in range(self.first[event], self.first[event + 1]):
            watcher = self.watchers[i]
            if watcher & 1 or self.levels[watcher >> 1] == level:
                self.due.push(-watcher)
        self.size += 1 + self.first[event + 1] - self.first[event]
        return 0

    cdef int successor(self, vector[int]& state, int level, int value) except -2:
        cdef vector[int] kept
        cdef int event
        cdef bint allowed = True
        for event in state:
            self.occur(event, level)
        if self.functions[level] < 0:
            self.occur(self.variables[level] ^ value ^ 1, level)
        while not self.due.empty():
            event = -self.due.top()
            self.due.pop()
            if not self.is_true[event] and self.occurs(event):
                self.occur(event, level)
        if self.functions[level] >= 0:
            allowed = self.value(self.functions[level]) == value
        for event in self.events:
            self.is_true[event] = False
            if self.needed[event >> 1] > level:
                kept.push_back(event)
        self.events.clear()
        if not allowed:
            return REJECT
        sort(kept.begin(), kept.end())
        if not self.following.count(kept):
            event = self.following.size()
            self.following[kept] = event
        return self.following[kept]

    def advance(self, int64_t work):
        """Adds about that much to `size`, which counts the events followed. False once it is complete."""
        cdef int level, value
        work += self.size
        while self.successors.size() <= self.variables.size() and self.size < work:
            level = self.successors.size() - 1
            for value in range(2):
                value = self.successor(self.states[self.done], level, value)
                self.successors[level].push_back(value)
            self.done += 1
            self.size += 1
            if self.done == self.states.size():
                self.states.resize(self.following.size())
                for entry in self.following:
                    self.states[entry.second] = entry.first
                self.following.clear()
                self.successors.resize(level + 2)
                self.done = 0
        return self.successors.size() <= self.variables.size()

    def plays(self, Bdd bdd, dict levels, dict fixed):
        """The BDD of the accepted plays under the `fixed` values. `levels` keeps the others in order."""
        cdef vector[int] below = vector[int](self.states.size(), 1), edges
        cdef int level, low, high, value, place
        cdef size_t i
        for level in range(<int>self.variables.size() - 1, -1, -1):
            value, place = fixed.get(self.variables[level], -1), levels[self.variables[level]]
            edges.clear()
            for i in range(0, self.successors[level].size(), 2):
                low, high = self.successors[level][i], self.successors[level][i + 1]
                low, high = 0 if low == REJECT else below[low], 0 if high == REJECT else below[high]
                edges.push_back(bdd.node(place, low, high) if value < 0 else high if value else low)
            below.swap(edges)
        return below[0]
