# Turns a plan's definitions into gates, and drops the clauses that they make true.


cdef int parity_of(Conjunction self, int output, vector[int]& clauses) except -2:
    """The XOR that says when none of these distinct clauses needs the output, or -1 if it is no XOR."""
    cdef int length = self.length(clauses[0]), first = self.starts[clauses[0]]
    cdef int clause, i, differences, result = 0
    if not 3 <= length <= TABLE_INPUTS or <int>clauses.size() != 1 << (length - 2):
        return -1
    for clause in clauses:
        if self.length(clause) != length:
            return -1
        differences = 0
        for i in range(length):
            if self.literals[self.starts[clause] + i] >> 1 != self.literals[first + i] >> 1:
                return -1
            differences ^= self.literals[self.starts[clause] + i] ^ self.literals[first + i]
        if differences:
            return -1
    for i in range(first, first + length):
        if self.literals[i] != output:
            result = self.dag.xor(result, self.original(self.literals[i]))
    return result


cdef int side_function(Conjunction self, Plan plan, Definition definition) except -1:
    cdef vector[int] inputs, rests
    cdef int clause, i, parity
    if not plan.bearing[definition.output].empty():
        parity = parity_of(self, definition.output, plan.bearing[definition.output])
        if parity >= 0:
            return parity ^ 1
    for clause in plan.bearing[definition.output]:
        inputs.clear()
        for i in range(self.starts[clause], self.starts[clause + 1]):
            if self.literals[i] != definition.output:
                inputs.push_back(self.original(self.literals[i]) ^ 1)
        rests.push_back(self.dag.make_and(inputs) ^ 1)
    return self.dag.make_and(rests) ^ 1


cdef str name_of(Definition definition):
    if definition.kind == AND:
        return "equivalence" if definition.reversible else "and"
    if definition.kind == ITE:
        return "xor" if definition.reversible else "ite"
    return "general" if definition.kind == GENERAL else "one-sided"


cdef tuple build(Conjunction self, Plan plan):
    cdef vector[unsigned char] used = vector[cython.uchar](self.source.size())
    cdef vector[int] inputs, kept
    cdef Definition definition
    cdef int i, function
    cdef dict functions = {}, counts = {}
    for definition in plan.chosen:
        if definition.kind == AND or definition.kind == ITE:
            inputs.clear()
            for i in range(definition.first_input, definition.last_input):
                inputs.push_back(self.original(self.parts[i]))
            function = self.dag.make(definition.kind, inputs)
            for i in range(definition.first_clause, definition.last_clause):
                used[self.parts[i]] = True
        else:
            function = side_function(self, plan, definition)
            for i in range(definition.first_clause, definition.last_clause):
                used[plan.parts[i]] = True
        assert 2 * self.nodes[definition.output >> 1] not in functions
        functions[2 * self.nodes[definition.output >> 1]] = function ^ (definition.output & 1)
        name = name_of(definition)
        counts[name] = counts.get(name, 0) + 1
    for i in range(<int>self.source.size()):
        if not used[i]:
            kept.push_back(self.conjuncts[self.source[i]])
    functions = self.dag.compose(functions)
    return self.dag.and_(self.dag.substitute(kept, functions)), functions, counts
