# Gates as functions of how many literals are true in each of a few groups.
#
# A sequential counter, a totalizer or a parity chain takes its inputs in some order, so its wiring hides that
# they are interchangeable. Each gate's table is computed from those of its inputs, and two groups are merged
# whenever only the sum of their counts matters. A gate that is left with one group is a symmetric function.
# What is counted are leaves: the variables, or all nodes up to some height.

cdef enum:
    MOST_GROUPS = 5
    LARGEST_TABLE = 2048


cdef cppclass Form:
    vector[vector[int]] groups  # literals of leaves, no leaf twice
    vector[unsigned char] table  # by the groups' counts, the first running fastest; empty if there is no form


cdef int merge_groups(Form& form, int a, int b, int flip) except -1:
    """Merges group b, complemented if `flip`, into the earlier group a, if the table allows. Says whether."""
    cdef vector[unsigned char] table
    cdef int[MOST_GROUPS] strides
    cdef int group, entry, rest, count, size, index, literal, stride = 1
    for group in range(<int>form.groups.size()):
        if group != b:
            strides[group] = stride
            stride *= form.groups[group].size() + 1 + (form.groups[b].size() if group == a else 0)
    strides[b] = strides[a]
    table.assign(stride, 2)
    for entry in range(<int>form.table.size()):
        rest, index = entry, 0
        for group in range(<int>form.groups.size()):
            size = form.groups[group].size()
            count, rest = rest % (size + 1), rest // (size + 1)
            index += strides[group] * (size - count if flip and group == b else count)
        if table[index] == form.table[entry] ^ 1:
            return False
        table[index] = form.table[entry]
    for literal in form.groups[b]:
        form.groups[a].push_back(literal ^ flip)
    form.groups.erase(form.groups.begin() + b)
    form.table.swap(table)
    return True


cdef int merge_all_groups(Form& form) except -1:
    """Where both signs would do, as in a parity, the literals get the same sign."""
    cdef int a = 0, b, flip
    while a < <int>form.groups.size():
        for b in range(<int>form.groups.size() - 1, a, -1):
            flip = (form.groups[a][0] ^ form.groups[b][0]) & 1
            if not merge_groups(form, a, b, flip):
                merge_groups(form, a, b, flip ^ 1)
        a += 1
    return 0


cdef uint64_t key_of(vector[int]& group) noexcept:
    """The same for the literals in any order, and for their complements."""
    cdef uint64_t positive = 0, negative = 0
    cdef int literal
    for literal in group:
        positive += mixed(literal)
        negative += mixed(literal ^ 1)
    return mixed(positive) + mixed(negative)


@cython.final
cdef class Counts:
    """A reference to a form is twice its index, plus one for its complement."""

    cdef vector[Form] forms
    cdef vector[int] form_of  # by node: an index, or -1
    cdef vector[int] height  # by node, above the leaves
    cdef vector[int] cell, phase  # by leaf, within `combine`; the cell is 0 outside it
    cdef int64_t work, budget

    cdef int survey(self, Dag dag, vector[int]& nodes, int leaf_height, int64_t budget) except -1:
        """Returns the height of the last node."""
        cdef vector[int] parts, literals
        cdef int node, edge, kind
        cdef int64_t i
        cdef bint known
        self.budget = budget
        self.form_of.assign(dag.kinds.size(), -1)
        self.height.resize(dag.kinds.size())
        self.cell.resize(dag.kinds.size())
        self.phase.resize(dag.kinds.size())
        for node in nodes:
            for i in range(dag.starts[node], dag.starts[node + 1]):
                self.height[node] = max(self.height[node], self.height[dag.edges[i] >> 1] + 1)
        for node in nodes:
            self.height[node] = max(0, self.height[node] - leaf_height)
        for node in nodes:
            if not self.height[node]:
                continue
            kind, known = dag.kinds[node], self.work < budget
            parts.clear()
            literals.clear()
            for i in range(dag.starts[node], dag.starts[node + 1]):
                edge = dag.edges[i]
                known &= not self.height[edge >> 1] or self.form_of[edge >> 1] >= 0
            for i in range(dag.starts[node], dag.starts[node + 1] * known):
                edge = dag.edges[i]
                if self.height[edge >> 1]:
                    parts.push_back(self.reference(edge))
                elif kind == AND:
                    literals.push_back(edge)
                else:
                    parts.push_back(2 * self.conjunction(vector[int](1, edge)))
            if not literals.empty():
                parts.push_back(2 * self.conjunction(literals))
            if known:
                self.form_of[node] = parts[0] >> 1 if parts.size() == 1 else self.combine(kind, parts)
        return self.height[nodes.back()]

    cdef inline int reference(self, int literal) noexcept:
        return 2 * self.form_of[literal >> 1] + (literal & 1)

    cdef int conjunction(self, const vector[int]& literals) except -1:
        self.forms.resize(self.forms.size() + 1)
        cdef Form* form = &self.forms.back()
        form.groups.push_back(literals)
        form.table.resize(literals.size() + 1)
        form.table[literals.size()] = True
        return self.forms.size() - 1

    cdef int combine(self, int kind, vector[int]& parts) except -2:
        """The index of the form of a gate over these references, or -1 if it would be too large."""
        cdef vector[int] leaves
        cdef Form form
        cdef int node
        cdef bint fits = self.split(parts, leaves, form) and self.tabulate(kind, parts, form)
        for node in leaves:
            self.cell[node] = 0
        if not fits:
            return -1
        merge_all_groups(form)
        self.work += form.table.size() * form.groups.size() * form.groups.size()
        self.forms.push_back(form)
        return self.forms.size() - 1

    cdef int split(self, vector[int]& parts, vector[int]& leaves, Form& form) except -1:
        """Gives the form the coarsest groups that no part tells apart, numbered from 1 in `cell`."""
        cdef vector[int64_t] keys
        cdef Form* inner
        cdef int part, group, literal, node, used = 1
        for part in parts:
            inner = &self.forms[part >> 1]
            keys.clear()
            for group in range(<int>inner.groups.size()):
                self.work += 3 * inner.groups[group].size()
                for literal in inner.groups[group]:
                    node = literal >> 1
                    if not self.cell[node]:
                        leaves.push_back(node)
                        self.phase[node] = literal
                    self.cell[node] = used + place_in(
                        keys, (<int64_t>self.cell[node] << 8) + 2 * group + (literal ^ self.phase[node])
                    )
                    if keys.size() > MOST_GROUPS:
                        return False
            used += keys.size()
        keys.clear()
        for node in leaves:
            group = place_in(keys, self.cell[node])
            if group == MOST_GROUPS:
                return False
            form.groups.resize(keys.size())
            form.groups[group].push_back(self.phase[node])
            self.cell[node] = group + 1
        return True

    cdef int tabulate(self, int kind, vector[int]& parts, Form& form) except -1:
        cdef vector[unsigned char] column, condition
        cdef int64_t size = 1
        cdef int at, entry
        for at in range(<int>form.groups.size()):
            size *= form.groups[at].size() + 1
            if size > LARGEST_TABLE:
                return False
        column.resize(size)
        for at in range(<int>parts.size()):
            self.evaluate(parts[at], form, column)
            if at == 0:
                form.table = column
                condition = column
            elif kind == AND:
                for entry in range(size):
                    form.table[entry] &= column[entry]
            elif kind == XOR:
                for entry in range(size):
                    form.table[entry] ^= column[entry]
            else:
                assert kind == ITE
                for entry in range(size):
                    if condition[entry] == (at == 1):
                        form.table[entry] = column[entry]
        return True

    cdef int evaluate(self, int part, Form& form, vector[unsigned char]& column) except -1:
        """The part's table over the form's groups. Its own index is linear in their counts."""
        cdef Form* inner = &self.forms[part >> 1]
        cdef int[MOST_GROUPS] slopes
        cdef int group, literal, entry, rest, size, index, first = 0, stride = 1
        for group in range(MOST_GROUPS):
            slopes[group] = 0
        for group in range(<int>inner.groups.size()):
            for literal in inner.groups[group]:
                if literal == self.phase[literal >> 1]:
                    slopes[self.cell[literal >> 1] - 1] = stride
                else:
                    slopes[self.cell[literal >> 1] - 1] = -stride
                    first += stride
            stride *= inner.groups[group].size() + 1
        for entry in range(<int>column.size()):
            rest, index = entry, first
            for group in range(<int>form.groups.size()):
                size = form.groups[group].size() + 1
                index += slopes[group] * (rest % size)
                rest //= size
            assert 0 <= index < <int>inner.table.size()
            column[entry] = inner.table[index] ^ (part & 1)
        self.work += column.size() * form.groups.size()
        return 0

    cdef bint is_counter(self, int node) noexcept:
        """Whether the gate is symmetric in its leaves, and neither two-level nor a mere AND or OR."""
        if self.form_of[node] < 0 or self.height[node] < 3:
            return False
        cdef Form* form = &self.forms[self.form_of[node]]
        cdef int count, changes = 0, size = form.table.size() - 1
        if form.groups.size() != 1 or size < 3:
            return False
        for count in range(size):
            changes += form.table[count] != form.table[count + 1]
        return changes != 1 or form.table[0] == form.table[1] and form.table[size] == form.table[size - 1]

    cdef int join_stages(self, vector[int]& conjuncts, vector[int]& joined) except -1:
        """Takes out conjuncts that bound a count only together, one for each stage of a counter.

        `joined` gets references to symmetric forms, whose conjunction equals that of those taken out.
        """
        cdef vector[pair[int, int]] by_size
        cdef vector[int] references, parts, members, kept
        cdef vector[unsigned char] absorbed
        cdef unordered_map[uint64_t, vector[int]] bounds  # symmetric ones, by their group
        cdef pair[int, int] entry
        cdef Form* form
        cdef int at, group, size, other, found, stages = 0, given = conjuncts.size()
        for at in range(given):
            references.push_back(self.reference(conjuncts[at]))
            if references[at] >= 0:
                form, size = &self.forms[references[at] >> 1], 0
                for group in range(<int>form.groups.size()):
                    size += form.groups[group].size()
                by_size.push_back(pair[int, int](size, at))
                stages += form.groups.size() > 1
        if not stages:
            return 0
        absorbed.resize(given)
        sort(by_size.begin(), by_size.end())
        for entry in by_size:
            at = entry.second
            form = &self.forms[references[at] >> 1]
            if form.groups.size() > 1:
                members.assign(1, at)
                for group in range(<int>form.groups.size()):
                    for other in bounds[key_of(form.groups[group])]:
                        members.push_back(other)
                parts.clear()
                for other in members:
                    parts.push_back(references[other])
                found = self.combine(AND, parts) if parts.size() > 1 and self.work < self.budget else -1
                if found < 0 or self.forms[found].groups.size() > 1:
                    continue
                for other in members:
                    absorbed[other] = True
                at, form = references.size(), &self.forms[found]
                references.push_back(2 * found)
                absorbed.push_back(False)
            bounds[key_of(form.groups[0])].push_back(at)
        for at in range(<int>references.size()):
            if not absorbed[at] and at < given:
                kept.push_back(conjuncts[at])
            elif not absorbed[at]:
                joined.push_back(references[at])
        conjuncts.swap(kept)
        return 0


cdef inline int place_in(vector[int64_t]& keys, int64_t key) except -1:
    """Appends the key if it is new."""
    cdef size_t at
    for at in range(keys.size()):
        if keys[at] == key:
            return at
    keys.push_back(key)
    return keys.size() - 1
