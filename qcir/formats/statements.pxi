# What the statements of a QCIR file mean: the checks that span lines, and the DAG that they describe.

KEYWORDS = ("free", "exists", "forall", "output", "and", "or", "xor", "ite")

cdef enum:
    K_FREE, K_EXISTS, K_FORALL, K_OUTPUT, K_AND, K_OR, K_XOR, K_ITE

cdef enum:
    UNBUILT = -1
    OPEN = -2

cdef struct Entry:
    int64_t start  # a gate's inputs, each twice a name's index plus its sign
    int count
    int keyword  # -1 unless the name is a gate
    unsigned line  # of the definition, the declaration or else the first use
    unsigned char declared  # 1 by a quantifier gate, 2 in the prefix
    unsigned char listed  # in the block that is being read


cdef class Statements:
    cdef Names names
    cdef vector[Entry] entries
    cdef vector[int] inputs, operands, gate_order, literals
    cdef list blocks, free
    cdef readonly int output
    cdef unsigned output_line
    cdef readonly unsigned line
    cdef readonly bint has_quantifier_gates
    cdef readonly dict departures

    def __init__(self, bytes data):
        self.names = Names(len(data))
        self.blocks, self.free, self.departures, self.output = [], [], {}, -1

    @property
    def gates(self):
        return self.gate_order.size()

    @property
    def name_count(self):
        return self.names.count()

    @property
    def largest_number(self):
        return self.names.largest_number

    def first_line_with(self, str name):
        cdef bytes encoded = name.encode()
        return self.entries[self.names.index(encoded, len(encoded))].line

    def definition(self, int operand):
        """After `build`: its name, its literal, and for a gate the keyword and the operands."""
        cdef Entry entry = self.entries.at(operand >> 1)
        operands = [self.inputs[entry.start + i] for i in range(entry.count)]
        keyword = KEYWORDS[entry.keyword] if entry.keyword >= 0 else None
        return self.names.text(operand >> 1), self.image(operand), keyword, operands

    def bound_names(self):
        """What the quantifier gates bind, as the file lists it."""
        cdef Entry entry
        names = []
        for gate in self.gate_order:
            entry = self.entries[gate]
            if entry.keyword < K_AND:
                for i in range(entry.count - 1):
                    names.append(self.names.text(self.inputs[entry.start + i] >> 1))
        return names

    cdef int name(self, const unsigned char* text, size_t length) except -1:
        cdef size_t i
        cdef int index
        if length > 4 * LONGEST_NAME or length > LONGEST_NAME and len(text[:length].decode()) > LONGEST_NAME:
            raise Refusal("a name is longer than the limit of 4,096 characters", self.line, 1)
        index = self.names.index(text, length)
        if <size_t>index == self.entries.size():
            self.entries.push_back(Entry(0, 0, -1, self.line, 0, 0))
            for i in range(length):
                if not (is_digit(text[i]) or c'a' <= text[i] | 32 <= c'z' or text[i] == c'_'):
                    self.depart("a name with more than letters, digits and _", index)
                    break
        return index

    cdef int depart(self, str cause, int name=-1) except -1:
        return note(self.departures, cause, self.line, self.names.text(name) if name >= 0 else "")

    cdef int refuse(self, int name, str cause) except -1:
        text = self.names.text(name)
        raise Refusal(f"'{printable(text)}' {cause}", self.line, text)

    cdef int add(self, int keyword, int gate) except -1:
        """Takes a statement whose arguments are in `operands`. `gate` is -1 for a block or the output."""
        if gate >= 0:
            if keyword < K_AND:
                self.drop_repeats(self.operands.size() - 1)
            return self.add_gate(keyword, gate)
        if keyword != K_OUTPUT:
            return self.add_block(keyword)
        if self.output >= 0 and self.output != self.operands[0]:
            self.refuse(self.operands[0] >> 1, f"is a second output; the first is on line {self.output_line}")
        if self.output >= 0 or not self.gate_order.empty():
            self.depart("the output is repeated, or comes after a gate")
        self.output, self.output_line = self.operands[0], self.line
        return 0

    cdef int declare(self, int name, unsigned char how) except -1:
        cdef Entry* entry = &self.entries[name]
        if entry.keyword >= 0:
            self.refuse(name, f"is declared as a variable, but is a gate on line {entry.line}")
        if how == 2 and entry.declared == 2:
            self.refuse(name, f"is bound twice in the prefix, first on line {entry.line}")
        if how > entry.declared:
            entry.declared, entry.line = how, self.line
        return 0

    cdef int drop_repeats(self, size_t count) except -1:
        """Among the first operands, which are the variables of one block."""
        cdef size_t i, kept = 0
        cdef int name
        for i in range(count):
            name = self.operands[i] >> 1
            if self.entries[name].listed:
                self.depart("a variable twice in a block", name)
            else:
                self.entries[name].listed = True
                self.operands[kept] = self.operands[i]
                kept += 1
        for i in range(kept):
            self.entries[self.operands[i] >> 1].listed = False
        self.operands.erase(self.operands.begin() + kept, self.operands.begin() + count)
        return 0

    cdef int add_block(self, int keyword) except -1:
        self.drop_repeats(self.operands.size())
        for operand in self.operands:
            self.declare(operand >> 1, 2)
        if self.operands.empty():
            self.depart("an empty block")
        if self.output >= 0 or not self.gate_order.empty():
            self.depart("a block after the output or a gate")
        if keyword != K_FREE:
            self.blocks.append((keyword == K_EXISTS, self.operands))
            return 0
        if self.blocks or self.free:
            self.depart("free(...) after another block")
        self.free.extend(self.operands)
        return 0

    cdef int add_gate(self, int keyword, int gate) except -1:
        cdef size_t i, count = self.operands.size(), arity = 2 + (keyword == K_ITE)
        if keyword >= K_XOR and count != arity:
            self.refuse(gate, f"has {count} inputs, but {KEYWORDS[keyword]} takes {arity}")
        if self.entries[gate].declared:
            self.refuse(gate, f"is defined as a gate, but is a variable on line {self.entries[gate].line}")
        if self.entries[gate].keyword >= 0:
            if not self.repeats(keyword, self.entries[gate]):
                self.refuse(gate, f"has another definition on line {self.entries[gate].line}")
            return self.depart("the same definition twice", gate)
        if self.entries[gate].line != self.line and (self.output >> 1 != gate):
            note(self.departures, "a gate used before its definition", self.entries[gate].line, "")
        self.entries[gate] = Entry(self.inputs.size(), count, keyword, self.line, 0, 0)
        self.inputs.insert(self.inputs.end(), self.operands.begin(), self.operands.end())
        self.gate_order.push_back(gate)
        if keyword < K_AND:
            self.has_quantifier_gates = True
            if count == 1:
                self.depart("an empty block")
            for i in range(count - 1):
                self.declare(self.operands[i] >> 1, 1)
        return 0

    cdef bint repeats(self, int keyword, Entry entry) except -1:
        cdef vector[int] old
        old.assign(self.inputs.begin() + entry.start, self.inputs.begin() + entry.start + entry.count)
        if K_AND <= keyword <= K_XOR:
            sort(old.begin(), old.end())
            sort(self.operands.begin(), self.operands.end())
        return keyword == entry.keyword and old == self.operands

    def build(self):
        """Returns the DAG, the output, the free variables, the blocks, and the variables that it reaches.

        With quantifier gates, the DAG mirrors the file: scopes must be judged before anything is folded.
        """
        cdef Dag dag = Dag()
        cdef vector[int] order, unused
        cdef int name
        if self.output < 0:
            raise Refusal("there is no output(...): the file may be cut off", max(self.line, 1), 1)
        self.line = self.output_line
        if self.entries[self.output >> 1].keyword < 0:
            if not self.entries[self.output >> 1].declared:
                self.refuse(self.output >> 1, "is the output, but is never defined: the file may be cut off")
            self.depart("a variable as the output", self.output >> 1)
        dag.reserve(self.entries.size(), self.inputs.size())
        self.literals.assign(self.entries.size(), UNBUILT)
        self.visit(self.output >> 1, order)
        for name in range(self.names.count()):
            if self.entries[name].keyword < 0 and (self.entries[name].declared or self.literals[name] == 0):
                self.literals[name] = dag.variable(self.names.text(name))
        for name in self.gate_order:
            self.visit(name, unused)
        reached = []
        for name in order:
            if self.entries[name].keyword < 0:
                reached.append(self.literals[name])
            else:
                self.literals[name] = self.build_gate(dag, self.entries[name])
        blocks = [(exists, [self.image(o) for o in operands]) for exists, operands in self.blocks]
        return dag, self.image(self.output), [self.image(o) for o in self.free], blocks, reached

    cdef inline int image(self, int operand) noexcept:
        return self.literals[operand >> 1] ^ (operand & 1)

    cdef int visit(self, int name, vector[int]& order) except -1:
        """Appends the names not yet visited below this one, inputs first, and sets their literals to 0."""
        cdef vector[int] pending
        cdef int64_t i
        if self.literals[name] == UNBUILT:
            pending.push_back(name)
        while not pending.empty():
            name = pending.back()
            pending.pop_back()
            if name < 0:
                self.literals[~name] = 0
                order.push_back(~name)
            elif self.literals[name] == OPEN:
                self.refuse_cycle(name, pending)
            elif self.literals[name] == UNBUILT:
                self.literals[name] = OPEN
                pending.push_back(~name)
                for i in range(self.entries[name].count - 1, -1, -1):
                    pending.push_back(self.inputs[self.entries[name].start + i] >> 1)
        return 0

    cdef int refuse_cycle(self, int name, vector[int]& pending) except -1:
        cdef int gate
        path = [~gate for gate in pending if gate < 0]
        path = path[path.index(name) :]
        steps = [f"{printable(self.names.text(gate))} (line {self.entries[gate].line})" for gate in path[:8]]
        steps += ["..."] * (len(path) > 8) + [printable(self.names.text(name))]
        self.line = self.entries[name].line
        return self.refuse(name, "is defined in a cycle: " + " -> ".join(steps))

    cdef int build_gate(self, Dag dag, Entry entry) except -1:
        cdef int kind = EXISTS, sign = entry.keyword == K_OR or entry.keyword == K_FORALL
        cdef int64_t i, end = entry.start + entry.count
        self.operands.clear()
        if entry.keyword < K_AND:
            self.operands.push_back(self.image(self.inputs[end - 1]) ^ sign)
            for i in range(entry.start, end - 1):
                self.operands.push_back(self.image(self.inputs[i]))
        else:
            kind = XOR if entry.keyword == K_XOR else ITE if entry.keyword == K_ITE else AND
            for i in range(entry.start, end):
                self.operands.push_back(self.image(self.inputs[i]) ^ sign)
        if self.has_quantifier_gates:
            return dag.append(kind, self.operands.data(), self.operands.size()) ^ sign
        return dag.make(kind, self.operands) ^ sign
