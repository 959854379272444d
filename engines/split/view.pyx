"""The formula as the current assignment simplifies it. Nothing is rebuilt: a survey labels the nodes.

Complemented edges give the negation normal form for free, as the polarities in which a node is reached.
A quantifier that binds a variable bound elsewhere too is opaque, as the gates below it mean something else.
So is one with a deep nest below it, of which a survey sees only the free variables: `nests.pxi` finds them.
"""

from libc.stdint cimport int64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from circuit.dag cimport AND, CONST, Dag, EXISTS, ITE, VAR, XOR

cdef enum:
    OPEN = 2  # the third truth value
    # What lies below an open node. Bit 0 is a universal variable and bit 1 an existential one.
    VARIABLES = 3
    QUANTIFIER = 4
    # How a node is reached. Bits 0 and 1 are the signs.
    BOTH_SIGNS = 3
    BLINDLY = 4  # through an opaque quantifier
    ON_TOP = 8  # through no quantifier

cdef struct Label:
    char value
    char below
    char all_below  # the open variables below, whether they matter or not
    char reached
    char opaque
    char summarised  # by its free variables
    char assigned  # to a variable or a solved quantifier
    char owner  # a variable's bit in `below`
    int level
    int time  # when the value became known
    int conjunct  # one that reaches the node
    int64_t explained
    int64_t visited
    float weight[2]
    int parent[2]  # of each sign, on the way from the goal to the conjuncts

cdef enum:
    NOWHERE = -1
    GOAL = -2

include "nests.pxi"


cdef class View:
    cdef Dag dag
    cdef vector[Label] labels
    cdef vector[int] goal, nodes, inputs, pending, leader
    cdef unordered_map[int, vector[int]] free
    cdef int64_t explanations, walks
    cdef readonly list conjuncts, variables, pure, ready
    cdef readonly int below

    def __init__(self, Dag dag, int root, int lookahead):
        cdef vector[int] binders = vector[int](len(dag))
        cdef int node
        cdef int64_t i
        self.dag = dag
        self.labels.resize(len(dag))
        dag.walk([root], self.nodes)
        for node in self.nodes:
            self.labels[node].assigned = OPEN
            for i in range(dag.starts[node] + 1, dag.starts[node + 1] if dag.kinds[node] == EXISTS else 0):
                binders[dag.edges[i] >> 1] += 1
        for node in self.nodes:
            for i in range(dag.starts[node] + 1, dag.starts[node + 1] if dag.kinds[node] == EXISTS else 0):
                self.labels[node].opaque |= binders[dag.edges[i] >> 1] > 1
        for node in deep_nests(dag, self.nodes, lookahead, self.free):
            self.labels[node].opaque = self.labels[node].summarised = True

    def assign(self, int literal, int time):
        assert self.dag.kinds[literal >> 1] in (VAR, EXISTS)
        assert self.labels[literal >> 1].assigned != literal & 1, "it has the opposite value"
        self.labels[literal >> 1].assigned = not literal & 1
        self.labels[literal >> 1].time = time

    def unassign(self, int literal):
        """Returns the time of the assignment."""
        assert self.labels[literal >> 1].assigned != literal & 1, "it has the opposite value"
        self.labels[literal >> 1].assigned = OPEN
        return self.labels[literal >> 1].time

    def bind(self, int variable, int owner, int level):
        """`owner` is 1 for the universal player, 2 for the existential, or 0. Returns what it was."""
        cdef Label* label = &self.labels[variable >> 1]
        before = label.owner, label.level
        label.owner, label.level = owner, level
        return before

    def is_existential(self, int literal):
        return self.labels[literal >> 1].owner == 2

    @property
    def size(self):
        return self.nodes.size()

    cdef inline int value(self, int literal) noexcept:
        cdef int value = self.labels[literal >> 1].value
        return value if value == OPEN else value ^ (literal & 1)

    # Simplification

    def evaluate(self, tuple goal):
        """The value of the goal's conjunction, or None."""
        cdef int node, literal, value = 1
        self.goal = goal
        self.walk()
        for node in self.nodes:
            self.label(node)
        for literal in self.goal:
            if self.value(literal) == 0:
                return False
            value = max(value, self.value(literal))
        return None if value == OPEN else True

    cdef inline int successors(self, int node, int** edges) noexcept:
        """The literals that a survey goes on to from this node, and their number."""
        if self.labels[node].summarised:
            edges[0] = self.free[node].data()
            return self.free[node].size()
        edges[0] = self.dag.edges.data() + self.dag.starts[node]
        return 1 if self.dag.kinds[node] == EXISTS else self.dag.starts[node + 1] - self.dag.starts[node]

    cdef int walk(self) except -1:
        """Into `nodes`, inputs first: what the goal reaches."""
        cdef int* edges
        cdef int i, node
        self.walks += 1
        self.nodes.clear()
        for i in range(<int>self.goal.size() - 1, -1, -1):
            self.pending.push_back(self.goal[i] >> 1)
        while not self.pending.empty():
            node = self.pending.back()
            self.pending.pop_back()
            if node < 0:
                self.nodes.push_back(~node)
            elif self.labels[node].visited != self.walks:
                self.labels[node].visited = self.walks
                self.pending.push_back(~node)
                for i in range(self.successors(node, &edges) - 1, -1, -1):
                    if self.labels[edges[i] >> 1].visited != self.walks:
                        self.pending.push_back(edges[i] >> 1)
        return 0

    cdef int label(self, int node) except -1:
        cdef Label* label = &self.labels[node]
        cdef int i, literal, kind = self.dag.kinds[node]
        cdef int* edges
        label.reached = label.below = label.all_below = 0
        label.weight[0] = label.weight[1] = 0
        label.parent[0] = label.parent[1] = label.conjunct = NOWHERE
        for i in range(self.successors(node, &edges)):
            label.all_below |= self.labels[edges[i] >> 1].all_below
        if kind == VAR or kind == EXISTS:
            label.value = label.assigned
            if label.value == OPEN and kind == VAR:
                label.below = label.all_below = label.owner
            elif label.value == OPEN:
                label.below = label.all_below if label.opaque else self.labels[edges[0] >> 1].below
                label.below |= QUANTIFIER
            return 0
        label.value, label.time = self.gate_value(node), 0
        self.relevant_inputs(node)
        for literal in self.inputs:
            if label.value == OPEN:
                label.below |= self.labels[literal >> 1].below
            else:
                label.time = max(label.time, self.labels[literal >> 1].time)
        return 0

    cdef int gate_value(self, int node) noexcept:
        cdef int* edges = self.dag.edges.data() + self.dag.starts[node]
        cdef int i, a, b, kind = self.dag.kinds[node], value = 1
        if kind == CONST:
            return 0
        if kind == AND:
            for i in range(self.dag.starts[node + 1] - self.dag.starts[node]):
                a = self.value(edges[i])
                if a == 0:
                    return 0
                value = max(value, a)
            return value
        a, b = self.value(edges[0]), self.value(edges[1])
        if kind == XOR:
            return OPEN if a == OPEN or b == OPEN else a ^ b
        value = self.value(edges[2])
        return b if a == 1 else value if a == 0 or b == value else OPEN

    cdef int relevant_inputs(self, int node) except -1:
        """Fills `inputs` with those that give the gate its value, or that may yet."""
        cdef int* edges = self.dag.edges.data() + self.dag.starts[node]
        cdef int i, kind = self.dag.kinds[node], count = self.dag.starts[node + 1] - self.dag.starts[node]
        self.inputs.clear()
        if kind == AND and self.labels[node].value == 0:
            self.inputs.push_back(self.earliest_false(edges, count))
        elif kind == ITE and self.value(edges[0]) != OPEN:
            self.inputs.push_back(edges[0])
            self.inputs.push_back(edges[2 - self.value(edges[0])])
        else:
            for i in range(kind == ITE and self.labels[node].value != OPEN, 1 if kind == EXISTS else count):
                self.inputs.push_back(edges[i])
        return 0

    cdef int earliest_false(self, int* literals, int count) noexcept:
        cdef int i, best = -1
        for i in range(count):
            if self.value(literals[i]) == 0 and (
                best < 0 or self.labels[literals[i] >> 1].time < self.labels[best >> 1].time
            ):
                best = literals[i]
        return best

    cdef inline int descend(self, int literal, int parent) except -1:
        if self.value(literal) == OPEN and self.labels[literal >> 1].parent[literal & 1] == NOWHERE:
            self.labels[literal >> 1].parent[literal & 1] = parent
            self.pending.push_back(literal)
        return 0

    def flatten(self):
        """Finds the `conjuncts` that the open goal simplifies to."""
        cdef int literal, edge, kind, count, last = 0, sign = 0
        self.conjuncts = []
        for literal in self.goal:
            self.descend(literal, GOAL)
        while not self.pending.empty():
            literal = self.pending.back()
            self.pending.pop_back()
            kind = self.dag.kinds[literal >> 1]
            self.relevant_inputs(literal >> 1)
            if kind == AND and not literal & 1:
                for edge in self.inputs:
                    self.descend(edge, literal)
                continue
            count, sign = 0, literal & 1
            for edge in self.inputs:
                if self.value(edge) == OPEN:
                    count, last = count + 1, edge
                elif kind == XOR:
                    sign ^= self.value(edge)
            if count == 1 and (kind == AND or kind == XOR or kind == ITE and self.inputs.size() == 2):
                self.descend(last ^ sign, literal)
            else:
                self.conjuncts.append(literal)

    # Polarities and miniscoping

    cdef int find(self, int conjunct) noexcept:
        while self.leader[conjunct] != conjunct:
            self.leader[conjunct] = self.leader[self.leader[conjunct]]
            conjunct = self.leader[conjunct]
        return conjunct

    cdef inline void reach(self, int literal, int how, int conjunct, int binding) noexcept:
        """Conjuncts that both reach a variable with the `binding` bit are joined."""
        cdef Label* label = &self.labels[literal >> 1]
        if literal & 1:
            how = how & ~BOTH_SIGNS | (how & 1) << 1 | (how & 2) >> 1
        label.reached |= how
        if (label.all_below if how & BLINDLY else label.below) & binding:
            if label.conjunct == NOWHERE:
                label.conjunct = conjunct
            self.leader[self.find(conjunct)] = self.find(label.conjunct)

    cdef int pass_down(self, int node, int binding) except -1:
        cdef Label* label = &self.labels[node]
        cdef int literal, sign, how = label.reached & ~BLINDLY, kind = self.dag.kinds[node], count = 0
        cdef bint is_choice
        cdef int64_t i, start = self.dag.starts[node]
        cdef int* edges
        if label.reached & BLINDLY or label.opaque and how:
            for i in range(self.successors(node, &edges)):
                self.reach(edges[i], BLINDLY, label.conjunct, binding)
        if not how or label.opaque:
            return 0
        if kind == EXISTS:
            how &= ~ON_TOP
        self.relevant_inputs(node)
        for literal in self.inputs:
            count += self.value(literal) == OPEN
        for literal in self.inputs:
            if self.value(literal) != OPEN:
                continue
            is_choice = kind == XOR or kind == ITE and literal == self.dag.edges[start]
            self.reach(literal, how | BOTH_SIGNS * is_choice, label.conjunct, binding)
            for sign in range(2):
                self.labels[literal >> 1].weight[sign ^ (literal & 1)] += (
                    (label.weight[0] + label.weight[1]) / 2 if is_choice
                    else label.weight[sign] / (count * count if sign else 1)
                )
        return 0

    def survey(self, bint player):
        """The conjuncts, in parts that share no variable of the player who wants them true.

        Also finds the `variables` that matter, the `pure` literals that their owners would choose, the
        quantifiers that are `ready` as no open variable matters to them, and what is `below` the goal.
        """
        cdef int i, node, literal, binding = 1 << player
        cdef Label* label
        self.variables, self.pure, self.ready, self.below = [], [], [], 0
        self.leader.clear()
        for literal in self.conjuncts:
            self.leader.push_back(self.leader.size())
            self.reach(literal, 1 | ON_TOP, self.leader.back(), binding)
            self.labels[literal >> 1].weight[literal & 1] += 1
            self.below |= self.labels[literal >> 1].below
        for i in range(<int>self.nodes.size() - 1, -1, -1):
            node = self.nodes[i]
            label = &self.labels[node]
            if not label.reached:
                continue
            if self.dag.kinds[node] != VAR:
                if self.dag.kinds[node] == EXISTS and label.reached & ON_TOP and label.below == QUANTIFIER:
                    self.ready.append(2 * node)
                self.pass_down(node, binding)
            elif label.below:
                self.variables.append(2 * node)
                if (label.reached & ~ON_TOP) in (1, 2):
                    self.pure.append(2 * node + ((label.reached & 1 == 0) ^ (label.owner != binding)))
        parts = {}
        for i in range(len(self.conjuncts)):
            parts.setdefault(self.find(i), []).append(self.conjuncts[i])
        return list(parts.values())

    def branch(self, bint player, bint dynamic):
        """A literal of the outermost level: the one that weighs most for the goal, as its owner likes it."""
        cdef Label* label
        cdef int variable, best = 0, level = 1 << 30
        cdef float weight, most = 0
        for variable in self.variables:
            label = &self.labels[variable >> 1]
            weight = -variable
            if dynamic:
                weight = label.weight[0] * label.weight[1] * 16 + label.weight[0] + label.weight[1]
            if label.level < level or label.level == level and weight > most:
                best, level, most = variable, label.level, weight
        label = &self.labels[best >> 1]
        assert best and label.value == OPEN and label.owner, "an open goal has a variable to branch on"
        return best + ((label.weight[1] >= label.weight[0]) ^ (label.owner != 1 << player))

    # Reasons

    def assigned(self):
        """The literals of variables and quantifiers that hold below the goal."""
        cdef int node
        return [
            2 * node + 1 - self.labels[node].assigned
            for node in self.nodes
            if self.labels[node].assigned != OPEN
        ]

    def explain_value(self, bint value):
        """Why the goal has its value: the assigned literals that matter, and the gates on the way."""
        if value:
            self.pending = self.goal
        else:
            self.pending.push_back(self.earliest_false(self.goal.data(), self.goal.size()))
        return self.justify([])

    def explain_conjuncts(self, list conjuncts, bint suffice):
        """Why the goal implies these conjuncts, or why all its conjuncts `suffice` for it."""
        cdef int literal, edge
        cdef set gates = set()
        if suffice:
            self.pending = self.goal
            gates.update(self.passed())
        for literal in conjuncts:
            literal = self.labels[literal >> 1].parent[literal & 1]
            while literal != GOAL and literal not in gates:
                gates.add(literal)
                literal = self.labels[literal >> 1].parent[literal & 1]
        for literal in gates:
            if suffice or literal & 1 or self.dag.kinds[literal >> 1] != AND:
                self.relevant_inputs(literal >> 1)
                for edge in self.inputs:
                    self.pending.push_back(edge)
        return self.justify([literal & ~1 for literal in gates])

    cdef list passed(self):
        """The literals that `flatten` went through."""
        cdef int node, sign
        cdef set ends = set(self.conjuncts)
        return [
            2 * node + sign
            for node in self.nodes
            for sign in range(2)
            if self.labels[node].parent[sign] != NOWHERE and 2 * node + sign not in ends
        ]

    cdef tuple justify(self, list gates):
        """Follows the pending literals that have a value down to the assigned ones."""
        cdef int node, literal
        cdef list leaves = []
        self.explanations += 1
        while not self.pending.empty():
            node = self.pending.back() >> 1
            self.pending.pop_back()
            if self.labels[node].value == OPEN or self.labels[node].explained == self.explanations:
                continue
            self.labels[node].explained = self.explanations
            if self.labels[node].assigned != OPEN:
                leaves.append(2 * node + 1 - self.labels[node].value)
                continue
            assert self.dag.kinds[node] not in (VAR, EXISTS), "only an assignment gives these a value"
            gates.append(2 * node)
            self.relevant_inputs(node)
            for literal in self.inputs:
                self.pending.push_back(literal)
        return leaves, gates
