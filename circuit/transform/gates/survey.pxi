# One pass from the root down finds each node's polarities and its immediate dominator.
#
# If all paths to a variable lead through a node of one polarity, the variable's owner cares for nothing but
# that node's value. If the owner wants it as a conjunction, that is the variable's scope: a unit or a
# definition there holds as if it stood at the root.

cdef enum:
    POSITIVE = 1
    NEGATIVE = 2
    BOTH = 3
    LONGEST_CLIMB = 200  # dominators tried before the root is taken instead


@cython.final
cdef class Survey:
    cdef Dag dag
    cdef object prefix
    cdef vector[int] nodes  # inputs first; all other vectors go by the place in this one
    cdef vector[int] place  # by node; -1 for a node that the root does not reach
    cdef vector[int] dominator, parents
    cdef vector[unsigned char] polarity, covered
    cdef readonly int64_t size

    def __init__(self, formula):
        cdef Dag dag = formula.dag
        cdef vector[int] roots = [formula.root]
        cdef int at, child, node, sign, top
        cdef int64_t i
        self.dag, self.prefix = dag, formula.prefix
        dag.walk(roots, self.nodes)
        top = self.nodes.size() - 1
        self.place.assign(dag.kinds.size(), -1)
        for at in range(top + 1):
            self.place[self.nodes[at]] = at
        self.dominator.assign(top + 1, top)
        self.parents.resize(top + 1)
        self.polarity.resize(top + 1)
        self.covered.resize(top + 1)
        self.polarity[top] = POSITIVE << (roots[0] & 1)
        for at in range(top, -1, -1):
            node = self.nodes[at]
            self.size += dag.starts[node + 1] - dag.starts[node]
            for i in range(dag.starts[node], dag.starts[node + 1]):
                child, sign = self.place[dag.edges[i] >> 1], self.polarity[at]
                if dag.kinds[node] == XOR or dag.kinds[node] == ITE and i == dag.starts[node]:
                    sign = BOTH
                elif dag.edges[i] & 1 and sign != BOTH:
                    sign ^= BOTH
                assert 0 <= child < at and sign
                self.polarity[child] |= sign
                self.dominator[child] = self.meet(self.dominator[child], at) if self.parents[child] else at
                self.parents[child] += 1

    cdef int meet(self, int a, int b) noexcept:
        """A common dominator."""
        cdef int _climb, top = self.nodes.size() - 1
        for _climb in range(LONGEST_CLIMB):
            if a == b or a == top:
                return a
            if a < b:
                a = self.dominator[a]
            else:
                b = self.dominator[b]
        return top

    cdef int wanted(self, int at, bint exists) noexcept:
        """The literal of a node of one polarity that this player wants true."""
        return 2 * self.nodes[at] + ((self.polarity[at] == POSITIVE) != exists)

    cdef bint is_conjunction(self, int at, bint exists) noexcept:
        return self.dag.kinds[self.nodes[at]] == AND and not self.wanted(at, exists) & 1

    def pure_literals(self):
        """For each variable of one polarity, the literal that its owner wants true."""
        cdef int variable, at
        literals = []
        for exists, variables in self.prefix:
            for variable in variables:
                at = self.place[variable >> 1]
                if at >= 0 and self.polarity[at] != BOTH:
                    literals.append(self.wanted(at, exists))
        return literals

    def scopes(self):
        """Outermost first: a literal, the player who wants it true, and variables that occur only in it."""
        cdef int variable, at, above, top = self.nodes.size() - 1
        cdef bint exists
        cdef vector[int] widest = vector[int](2 * (top + 1))
        for at in range(top, -1, -1):
            above = self.dominator[at]
            for player in range(2):
                widest[2 * at + player] = at
                if self.polarity[at] == BOTH:
                    widest[2 * at + player] = -1
                elif self.parents[at] == 1 and self.is_conjunction(above, player):
                    widest[2 * at + player] = widest[2 * above + player]
        groups = {}
        for exists, variables in self.prefix:
            for variable in variables:
                at = self.place[variable >> 1]
                above = widest[2 * self.dominator[at] + exists] if at >= 0 else -1
                if above >= 0 and (
                    self.is_conjunction(above, exists)
                    or equated(self.dag, self.wanted(above, exists)).first >= 0
                ):
                    groups.setdefault((above, exists), []).append(variable)
        return [
            (self.wanted(at, exists), exists, variables)
            for (at, exists), variables in sorted(groups.items(), reverse=True)
        ]

    def cover(self, int literal):
        """Marks the literal's cone. Scopes that lie in no other's cone can be rewritten all at once."""
        cdef vector[int] pending = [literal >> 1]
        cdef int node
        cdef int64_t i
        while not pending.empty():
            node = pending.back()
            pending.pop_back()
            if not self.covered[self.place[node]]:
                self.covered[self.place[node]] = True
                for i in range(self.dag.starts[node], self.dag.starts[node + 1]):
                    pending.push_back(self.dag.edges[i] >> 1)

    def is_covered(self, int literal):
        return self.covered[self.place[literal >> 1]] != 0
