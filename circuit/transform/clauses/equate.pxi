# Equivalent literals: each cycle of binary clauses is replaced by its outermost literal.
# The cycles are Tarjan's strongly connected components.


cdef int find_representatives(Matrix self, vector[int]& representative) except -1:
    cdef int literals = self.count.size(), clock = 0, root, literal, successor, best
    cdef vector[int] entered = vector[int](literals), lowest = vector[int](literals)
    cdef vector[int] cursor = vector[int](literals), path, unplaced
    cdef vector[Entry]* edges
    cdef int* pair_
    cdef size_t first, i
    representative.assign(literals, -1)
    self.ticks += literals
    for root in range(literals):
        if not entered[root] and self.count[root]:
            path.push_back(root)
        while not path.empty():
            literal = path.back()
            edges = self.live(literal ^ 1)
            if not entered[literal]:
                clock += 1
                entered[literal] = lowest[literal] = clock
                unplaced.push_back(literal)
                self.ticks += 10 + edges.size()
            while cursor[literal] < <int>edges.size():
                if edges[0][cursor[literal]].length == 2:
                    pair_ = self.literals(edges[0][cursor[literal]].clause)
                    successor = pair_[0] ^ pair_[1] ^ literal ^ 1
                    if not entered[successor]:
                        path.push_back(successor)
                        break
                    if representative[successor] < 0:
                        lowest[literal] = min(lowest[literal], lowest[successor])
                cursor[literal] += 1
            else:
                path.pop_back()
                if lowest[literal] == entered[literal]:
                    first, best = unplaced.size() - 1, literal
                    while unplaced[first] != literal:
                        if is_before(self, unplaced[first], best):
                            best = unplaced[first]
                        first -= 1
                    for i in range(first, unplaced.size()):
                        representative[unplaced[i]] = best
                    unplaced.resize(first)
    return 0


cdef inline bint is_before(Matrix self, int a, int b) noexcept:
    return self.level[a >> 1] < self.level[b >> 1] or self.level[a >> 1] == self.level[b >> 1] and a < b


cdef int substitute_equivalents(Matrix self) except -1:
    cdef vector[int] representative, replaced, clauses
    cdef int literal, clause, image, negation
    find_representatives(self, representative)
    for literal in range(0, <int>representative.size(), 2):
        image = representative[literal]
        if image < 0 or image == literal:
            representative[literal], representative[literal ^ 1] = literal, literal ^ 1
        elif image == representative[literal ^ 1]:
            self.refuted = True
            return 0
        elif self.is_universal(literal):
            # Its owner wins by playing it against the earlier literal.
            record(self, literal, &image, 1)
            record(self, literal ^ 1, NULL, 0)
            self.refuted = True
            return 0
        else:
            replaced.push_back(literal)
    for literal in replaced:
        negation = representative[literal ^ 1]
        record(self, literal, &negation, 1)
        record(self, literal ^ 1, NULL, 0)
        self.effect[EQUATE] += 1
        self.clauses_of(literal, clauses)
        self.clauses_of(literal ^ 1, clauses)
    for clause in clauses:
        if not self.has(clause, DEAD):
            self.remove(clause)
            for literal in self.literals(clause)[:self.length(clause)]:
                self.batch.push_back(representative[literal])
            self.batch.push_back(-1)
    return self.add_batch()
