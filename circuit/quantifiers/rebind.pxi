# Capture-free renaming: one walk from the root that gives each binding its own variable.
#
# A shared gate is rebuilt only where its free variables mean something else. To know that without computing
# supports, each result remembers the depth of the innermost scope that it uses. It stays good while that
# scope is open, unless a scope opened since binds a variable of that depth or less again.

cdef enum:
    SHARE = 0  # as circuit.rename.Copying
    BY_SIGN = 1
    ALWAYS = 2

cdef struct Result:
    int image
    int depth  # -1 if closed
    int64_t time  # 0 if there is none yet

cdef struct Binding:
    int variable
    int image
    int depth
    bint used

cdef struct Scope:
    int64_t opened
    int64_t last_used
    int shadowed  # the least depth of a binding that this scope hides, or -1

cdef struct Task:
    int literal
    int sign  # whether the literal itself stands under an odd number of negations
    int inputs  # -1 on the way down


cdef class Rebinder:
    cdef Dag dag
    cdef int copying
    cdef int64_t time
    cdef vector[Result] cache, results
    cdef vector[Binding] bindings, hidden
    cdef vector[Scope] scopes
    cdef vector[int64_t] runs_used  # the latest `last_used` in each run of 256 scopes, to skip them together
    cdef vector[int] shadowing, inputs
    cdef vector[Task] tasks
    cdef vector[unsigned char] taken
    cdef readonly list copies  # (new variable, the one that it renames)
    cdef readonly list closed  # the quantifier nodes with no free variable, inner ones first

    def __init__(self, Dag dag, list free, int copying):
        self.dag, self.copying, self.copies, self.closed = dag, copying, [], []
        self.cache.resize(2 * len(dag))
        self.bindings.assign(len(dag), Binding(0, 0, -1, False))
        self.taken.resize(len(dag))
        self.runs_used.resize(len(dag) // 256 + 1)
        self.scopes.push_back(Scope(0, 0, -1))
        for variable in free:
            self.bindings[variable >> 1] = Binding(variable, variable, 0, False)
            self.taken[variable >> 1] = True

    def run(self, int root, int64_t limit):
        """The renamed root, or None past that many visited edges."""
        cdef Task task
        self.tasks.push_back(Task(root, 0, -1))
        while not self.tasks.empty():
            task = self.tasks.back()
            self.tasks.pop_back()
            self.time += 1
            if task.inputs >= 0:
                self.leave(task)
                continue
            limit -= 1
            if limit < 0:
                return None
            self.enter(task)
        return self.results.back().image

    cdef int key(self, Task task) noexcept:
        if self.copying == SHARE or not self.dag.has_quantifier[task.literal >> 1]:
            return task.literal & ~1
        return task.literal ^ task.sign

    cdef bint holds(self, Result result) noexcept:
        cdef int64_t i = <int64_t>self.shadowing.size() - 1
        if result.time == 0 or result.depth < 0:
            return result.time != 0
        if <size_t>result.depth >= self.scopes.size() or self.scopes[result.depth].opened > result.time:
            return False
        while i >= 0 and self.scopes[self.shadowing[i]].opened > result.time:
            if self.scopes[self.shadowing[i]].shadowed <= result.depth:
                return False
            i -= 1
        return True

    cdef bint needs_both_signs(self, int node) noexcept:
        cdef int kind = self.dag.kinds[node]
        if self.copying == SHARE or kind == AND or kind == EXISTS:
            return False
        return self.dag.has_quantifier[node if kind == XOR else self.dag.edges[self.dag.starts[node]] >> 1]

    cdef int give(self, int image, int depth) except -1:
        if depth >= 0:
            self.scopes[depth].last_used = self.runs_used[depth >> 8] = self.time
        self.results.push_back(Result(image, depth, self.time))
        return 0

    cdef int enter(self, Task task) except -1:
        cdef Dag dag = self.dag
        cdef int node = task.literal >> 1, sign = task.sign ^ (task.literal & 1)
        cdef int64_t i, start = dag.starts[node], end = dag.starts[node + 1]
        cdef Result known = self.cache[self.key(task)]
        if dag.kinds[node] == CONST:
            return self.give(task.literal, -1)
        if dag.kinds[node] == VAR:
            assert self.bindings[node].depth >= 0, "the formula is not closed"
            self.bindings[node].used = True
            return self.give(self.bindings[node].image ^ (task.literal & 1), self.bindings[node].depth)
        if self.holds(known) and not (self.copying == ALWAYS and dag.has_quantifier[node]):
            return self.give(known.image ^ (task.literal & 1), known.depth)
        self.inputs.clear()
        if dag.kinds[node] == EXISTS:
            self.open_scope(node)
            self.inputs.push_back(dag.edges[start])
        elif self.needs_both_signs(node):
            self.inputs.push_back(dag.edges[start])
            self.inputs.push_back(dag.edges[start + 1] ^ (dag.kinds[node] == XOR))
            self.inputs.push_back(dag.edges[start] ^ 1)
            self.inputs.push_back(dag.edges[end - 1])
        else:
            self.inputs.assign(dag.edges.begin() + start, dag.edges.begin() + end)
        self.tasks.push_back(Task(task.literal, task.sign, self.inputs.size()))
        for i in range(<int64_t>self.inputs.size() - 1, -1, -1):
            self.tasks.push_back(Task(self.inputs[i], sign, -1))
        return 0

    cdef int leave(self, Task task) except -1:
        cdef Dag dag = self.dag
        cdef int image, node = task.literal >> 1, depth = -1
        cdef size_t i, first = self.results.size() - task.inputs
        self.inputs.clear()
        for i in range(first, self.results.size()):
            self.inputs.push_back(self.results[i].image)
            depth = max(depth, self.results[i].depth)
        self.results.resize(first)
        if dag.kinds[node] == EXISTS:
            depth = self.close_scope(node)
            image = dag.make_exists(self.inputs)
            if depth < 0 and dag.kinds[image >> 1] == EXISTS:
                self.closed.append(image & ~1)
        elif self.needs_both_signs(node):
            image = dag.and2(self.inputs[0], self.inputs[1])
            image = dag.or2(image, dag.and2(self.inputs[2], self.inputs[3]))
        else:
            image = dag.make(dag.kinds[node], self.inputs)
        self.cache[self.key(task)] = Result(image, depth, self.time)
        return self.give(image ^ (task.literal & 1), depth)

    cdef int open_scope(self, int node) except -1:
        cdef int variable, image, old, shadowed = -1, depth = self.scopes.size()
        cdef int64_t i
        for i in range(self.dag.starts[node] + 1, self.dag.starts[node + 1]):
            image = variable = self.dag.edges[i]
            old = self.bindings[variable >> 1].depth
            if old >= 0 and (shadowed < 0 or old < shadowed):
                shadowed = old
            if self.taken[variable >> 1]:
                image = self.dag.variable()
                self.copies.append((image, variable))
            self.taken[variable >> 1] = True
            self.hidden.push_back(self.bindings[variable >> 1])
            self.bindings[variable >> 1] = Binding(variable, image, depth, False)
        if shadowed >= 0:
            self.shadowing.push_back(depth)
        self.scopes.push_back(Scope(self.time, 0, shadowed))
        return 0

    cdef int close_scope(self, int node) except -2:
        """Appends the scope's used variables to `inputs`. Returns the innermost outer scope that it used."""
        cdef Scope scope = self.scopes.back()
        cdef int64_t i
        cdef int variable, depth = self.scopes.size() - 2
        for i in range(self.dag.starts[node + 1] - 1, self.dag.starts[node], -1):
            variable = self.dag.edges[i] >> 1
            if self.bindings[variable].used:
                self.inputs.push_back(self.bindings[variable].image)
            self.bindings[variable] = self.hidden.back()
            self.hidden.pop_back()
        if scope.shadowed >= 0:
            self.shadowing.pop_back()
        self.scopes.pop_back()
        while depth >= 0 and self.scopes[depth].last_used < scope.opened:
            depth = depth - 1 if self.runs_used[depth >> 8] >= scope.opened else (depth & ~255) - 1
        return depth
