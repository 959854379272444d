# A graph whose gates are visited from the inputs up, and each may be replaced when it is.
#
# All users of that gate are still to be visited, so they only need to follow its `successor` then. A later
# gate that a replacement uses is `settled` early, and is not visited. So no settled gate is ever replaced.

cdef struct Vertex:
    int left, right  # left < right
    int uses, successor
    int first_user  # in `users`
    unsigned char settled, dead


cdef class Network(Pass):
    cdef vector[Vertex] vertices
    cdef vector[Pair] users  # linked lists, in which some entries are out of date
    cdef vector[int] table, pending, freed
    cdef vector[Pair] plan, best_plan  # gates that would have to be added
    cdef size_t entries
    cdef int current, best_output, best_gain, least_gain

    def __init__(self, Graph graph, bint sideways=False):
        """With `sideways`, a gate is replaced also when that gains nothing, to open new ways."""
        cdef int node, literal
        self.graph, self.current, self.least_gain = graph, graph.inputs, not sideways
        self.ticks = 40 * graph.nodes()
        self.vertices.reserve(2 * graph.nodes())
        self.vertices.assign(graph.inputs + 1, Vertex(0, 0, 1, NONE, NONE, True, False))
        self.rehash(graph.nodes())
        for node in range(graph.inputs + 1, graph.nodes()):
            self.append(graph.input_of(node, 0), graph.input_of(node, 1))
        for literal in graph.roots:
            self.vertices[literal >> 1].uses += 1

    cdef int improve(self) except -1:
        """Offers plans for the current gate."""
        return 0

    @cython.final
    cdef inline bint is_gate(self, int node) noexcept:
        return node > self.graph.inputs

    @cython.final
    cdef inline size_t home(self, uint64_t left, uint64_t right) noexcept:
        return (left << 32 | right) * 0x9E3779B97F4A7C15ULL >> 34 & (self.table.size() - 1)

    @cython.final
    cdef int rehash(self, size_t room) except -1:
        cdef size_t size = 64
        cdef int node
        while size < 4 * room:
            size *= 2
        self.table.assign(size, 0)
        self.entries = 0
        for node in range(self.graph.inputs + 1, <int>self.vertices.size()):
            if not self.vertices[node].dead:
                self.enter(node)
        return 0

    @cython.final
    cdef int enter(self, int node) except -1:
        cdef size_t slot = self.home(self.vertices[node].left, self.vertices[node].right)
        while self.table[slot]:
            slot = (slot + 1) & (self.table.size() - 1)
        self.table[slot] = node
        self.entries += 1
        return self.rehash(self.vertices.size()) if 2 * self.entries > self.table.size() else 0

    @cython.final
    cdef inline int find(self, int a, int b) noexcept:
        """The literal for their AND, if that takes no new gate."""
        cdef int left = min(a, b), right = max(a, b)
        cdef const Vertex* vertex
        if left == 0 or left == right ^ 1:
            return 0
        if left == 1 or left == right:
            return right
        cdef size_t slot = self.home(left, right)
        while self.table[slot]:
            vertex = &self.vertices[self.table[slot]]
            if vertex.left == left and vertex.right == right and not vertex.dead:
                return 2 * self.table[slot]
            slot = (slot + 1) & (self.table.size() - 1)
        return NONE

    @cython.final
    cdef inline int add_user(self, int literal, int node) except -1:
        self.users.push_back(Pair(node, self.vertices[literal >> 1].first_user))
        self.vertices[literal >> 1].first_user = self.users.size() - 1
        return 0

    @cython.final
    cdef int append(self, int a, int b) except -1:
        cdef int node = self.vertices.size()
        self.vertices.push_back(Vertex(min(a, b), max(a, b), 0, NONE, NONE, False, False))
        self.vertices[a >> 1].uses += 1
        self.vertices[b >> 1].uses += 1
        self.add_user(a, node)
        self.add_user(b, node)
        self.enter(node)
        return 2 * node

    @cython.final
    cdef inline int followed(self, int literal) noexcept:
        cdef int successor = self.vertices[literal >> 1].successor
        return literal if successor == NONE else successor ^ (literal & 1)

    @cython.final
    cdef int release(self) except -1:
        """Takes away the current gate's uses, and so on down. `freed` lists it, and those left unused."""
        cdef Vertex* vertices = self.vertices.data()
        cdef size_t i = 0
        cdef int side, node
        self.freed.assign(1, self.current)
        while i < self.freed.size():
            for side in range(2):
                node = (vertices[self.freed[i]].right if side else vertices[self.freed[i]].left) >> 1
                vertices[node].uses -= 1
                if not vertices[node].uses:
                    self.freed.push_back(node)
            i += 1
        self.ticks += 10 * i
        return i

    @cython.final
    cdef int release_above(self, const int* leaves, size_t count) except -1:
        """How many gates a replacement over the leaves would save. Call `restore` before any change."""
        cdef size_t i
        for i in range(count):
            self.vertices[leaves[i]].uses += 1
        return self.release()

    @cython.final
    cdef void restore(self, const int* leaves, size_t count) noexcept:
        cdef size_t i
        cdef int node
        for node in self.freed:
            self.vertices[self.vertices[node].left >> 1].uses += 1
            self.vertices[self.vertices[node].right >> 1].uses += 1
        for i in range(count):
            self.vertices[leaves[i]].uses -= 1

    @cython.final
    cdef inline bint is_kept(self, int literal) noexcept:
        """Whether it stays if the current gate goes, after `release`."""
        return self.vertices[literal >> 1].uses and literal >> 1 != self.current

    @cython.final
    cdef int planned(self, int a, int b) except -1:
        """A literal for their AND. Unless such a gate is kept anyway, it joins the plan."""
        cdef int left = min(a, b), right = max(a, b), found = NONE
        cdef size_t i
        if right < PLANNED or left < 2 or left >> 1 == right >> 1:
            found = self.find(left, right)
        if found >= PLANNED or found != NONE and self.is_kept(found):
            return found
        self.ticks += 15 + self.plan.size()
        for i in range(self.plan.size()):
            if self.plan[i].first == left and self.plan[i].second == right:
                return PLANNED + 2 * i
        self.plan.push_back(Pair(left, right))
        return PLANNED + 2 * self.plan.size() - 2

    @cython.final
    cdef int offer(self, int output) except -1:
        """Keeps the plan if it is the best so far, and starts another."""
        cdef int gain = <int>self.freed.size() - <int>self.plan.size()
        if gain > self.best_gain:
            self.best_gain, self.best_output = gain, output
            self.best_plan.swap(self.plan)
        self.plan.clear()
        return 0

    @cython.final
    cdef inline int made(self, int literal) noexcept:
        return literal if literal < PLANNED else self.pending[(literal - PLANNED) >> 1] ^ (literal & 1)

    @cython.final
    cdef int carry_out(self) except -1:
        cdef Pair gate
        cdef int a, b, literal
        self.pending.clear()
        for gate in self.best_plan:
            a, b = self.made(gate.first), self.made(gate.second)
            literal = self.find(a, b)
            if literal >> 1 == self.current:
                return 0
            if literal == NONE:
                literal = self.append(a, b)
            self.pending.push_back(literal)
        return self.replace(self.made(self.best_output))

    @cython.final
    cdef int replace(self, int literal) except -1:
        cdef int node
        self.pending.assign(1, literal >> 1)
        while not self.pending.empty():
            node = self.pending.back()
            self.pending.pop_back()
            if not self.vertices[node].settled:
                self.vertices[node].settled = True
                self.pending.push_back(self.vertices[node].left >> 1)
                self.pending.push_back(self.vertices[node].right >> 1)
        self.vertices[literal >> 1].uses += self.vertices[self.current].uses
        self.vertices[self.current].uses, self.vertices[self.current].successor = 0, literal
        self.release()
        for node in self.freed:
            self.vertices[node].dead = True
        self.ticks += 100
        return 0

    cdef int advance(self) except -1:
        if self.current + 1 == self.graph.nodes():
            return False
        self.current += 1
        cdef Vertex old = self.vertices[self.current]
        cdef int a = self.followed(old.left), b = self.followed(old.right), twin
        if old.settled:
            return True
        if a != old.left or b != old.right:
            twin = self.find(a, b)
            self.vertices[self.current].left, self.vertices[self.current].right = min(a, b), max(a, b)
            if twin != NONE:
                self.replace(twin)
                return True
            self.enter(self.current)
            if a != old.left:
                self.add_user(a, self.current)
            if b != old.right:
                self.add_user(b, self.current)
        self.best_gain, self.best_output = self.least_gain - 1, NONE
        self.improve()
        if self.best_output != NONE:
            self.carry_out()
        self.vertices[self.current].settled = True
        return True

    def result(self):
        cdef Graph new = Graph(self.graph.inputs)
        cdef vector[int] image = vector[int](self.vertices.size(), NONE)
        cdef int node, root, a, b
        new.dag.reserve(self.graph.nodes(), 2 * self.graph.nodes())
        for node in range(new.nodes()):
            image[node] = 2 * node
        for root in self.graph.roots:
            root = self.followed(root)
            self.pending.assign(image[root >> 1] == NONE, root >> 1)
            while not self.pending.empty():
                node = self.pending.back()
                a, b = self.followed(self.vertices[node].left), self.followed(self.vertices[node].right)
                if image[a >> 1] == NONE:
                    self.pending.push_back(a >> 1)
                elif image[b >> 1] == NONE:
                    self.pending.push_back(b >> 1)
                else:
                    image[node] = new.dag.and2(image[a >> 1] ^ (a & 1), image[b >> 1] ^ (b & 1))
                    self.pending.pop_back()
            new.roots.push_back(image[root >> 1] ^ (root & 1))
        self.ticks += 50 * new.nodes()
        return new.trimmed()
