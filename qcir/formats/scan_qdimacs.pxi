# Reads the lines of QDIMACS that follow the header, into an AND of ORs.


cdef inline bint is_slashes(const unsigned char* at) noexcept:
    return at[0] == c'/' and at[1] == c'/'


cdef bint is_constraint(const unsigned char* at) noexcept:
    """Whether the line is one for constraints.py: it opens with x, k or w, or its numbers lead to < or >."""
    if at[0] == c'x' or at[0] == c'k' or at[0] == c'w':
        return True
    while is_digit(at[0]) or is_blank(at[0]) or at[0] == c'-':
        at += 1
    return at[0] == c'<' or at[0] == c'>'


cdef class QdimacsScanner:
    cdef bytes data
    cdef const unsigned char* end
    cdef vector[int] small  # the DAG's variable for a number that is not large for the file's size
    cdef dict large
    cdef int64_t small_limit
    cdef vector[int] clause, conjuncts
    cdef list block
    cdef vector[int64_t] idle  # for each bound variable, by node: its line until a clause uses it, then 0
    cdef int64_t block_line, bound_line  # where the last block opened, and where it last bound one
    cdef bint universal  # the kind of the last block that bound a variable
    cdef size_t run_start  # the first node that the blocks of that kind in a row have bound
    cdef readonly Dag dag
    cdef readonly list blocks, unbound
    cdef readonly dict departures
    cdef readonly int64_t line, last_line, largest, unfinished, constraints
    cdef readonly int64_t joins, joined_line  # how many lines run on into the next one's numbers; the first
    cdef int64_t number_line  # of the last number that was not 0

    def __init__(self, bytes data):
        self.data = data
        self.end = <const unsigned char*>data + len(data)
        self.small_limit = len(data) // 2 + 1000
        self.dag, self.large, self.blocks, self.unbound, self.departures = Dag(), {}, [], [], {}

    @property
    def clauses(self):
        return self.conjuncts.size()

    def scan(self, int64_t offset, int64_t line):
        """Returns the matrix. A last clause without 0 is part of it, and `unfinished` is then set."""
        cdef const unsigned char* start = <const unsigned char*>self.data + offset
        cdef const unsigned char* at
        self.line = self.last_line = line
        while start < self.end:
            self.line += 1
            at = skip_blanks(start)
            if at[0] == c'%' and self.clause.empty():  # SATLIB's end mark
                note(self.departures, "a % line that ends the clauses", self.line, "")
                break
            if at[0] == c'c' or at[0] == c'#' or is_slashes(at):
                note(self.departures, "a comment after the header", self.line, "")
                at = line_end(at, self.end)
            elif is_constraint(at):
                at = self.scan_constraint(at)
            elif at[0] != c'\n' and at != self.end:
                self.last_line = self.line
                at = self.scan_numbers(start, at + self.open_block(at))
            start = at + (at < self.end)
        if self.block is not None and self.joins:
            raise Refusal("this block does not end with 0", self.block_line, 1)
        if self.block is not None:
            raise Refusal("the last block has no 0: the file looks cut off", self.last_line, 1)
        if not self.clause.empty():
            self.unfinished = True
            self.close_clause()
        self.judge_prefix()
        cdef vector[int] conjuncts = self.conjuncts
        return self.dag.make_and(conjuncts)

    def written(self):
        """Each clause as a literal of the DAG."""
        cdef array.array clauses = array.clone(array.array("i"), self.conjuncts.size(), False)
        cdef size_t i
        for i in range(self.conjuncts.size()):
            clauses.data.as_ints[i] = self.conjuncts[i]
        return clauses

    def declare_up_to(self, int64_t last):
        """New variables for the numbers that the file has not named."""
        cdef int64_t number
        cdef list variables = []
        for number in range(1, last + 1):
            if not self.known(number):
                variables.append(self.dag.variable(str(number)))
        return variables

    def use(self, int64_t number):
        """The variable for a number in a constraint."""
        cdef int literal = self.variable(number)
        if <size_t>(literal >> 1) < self.idle.size():
            self.idle[literal >> 1] = 0
        return literal

    cdef const unsigned char* scan_constraint(self, const unsigned char* at) except NULL:
        from qcir.formats.constraints import constraint

        if self.block is not None or not self.clause.empty():
            raise Refusal("this line does not end with 0", self.last_line, 1)
        cdef const unsigned char* end = line_end(at, self.end)
        cdef int gate = constraint(self.dag, self.use, at[:end - at], self.line)
        note(self.departures, "an XOR or cardinality constraint", self.line, "")
        self.conjuncts.push_back(gate)
        self.constraints += 1
        self.last_line = self.line
        return end

    cdef int judge_prefix(self) except -1:
        cdef size_t node
        for node in range(self.idle.size()):
            if self.idle[node]:
                cause = "a variable of the prefix that is in no clause"
                note(self.departures, cause, self.idle[node], self.dag.names[2 * node])
        if self.universal:
            note(self.departures, "a last block that is universal", self.bound_line, "")
        return 0

    cdef bint open_block(self, const unsigned char* at) except -1:
        if at[0] != c'a' and at[0] != c'e' or not is_blank(at[1]):
            return False
        if self.block is not None:
            raise Refusal("the block before this one does not end with 0", self.line, 1)
        if not self.conjuncts.empty() or not self.clause.empty():
            raise Refusal("a block after the first clause", self.line, 1)
        if self.blocks and self.blocks[len(self.blocks) - 1][0] == (at[0] == c'e'):
            note(self.departures, "two blocks of one kind in a row", self.line, "")
        self.block, self.block_line = [], self.line
        self.blocks.append((at[0] == c'e', self.block))
        return True

    cdef const unsigned char* scan_numbers(
        self, const unsigned char* start, const unsigned char* at
    ) except NULL:
        cdef const unsigned char* token
        cdef int64_t number
        cdef int sign
        cdef bint closed = False  # the last number was a 0
        while True:
            at = token = skip_blanks(at)
            if at[0] == c'\n' or at == self.end:
                return at
            if is_slashes(at) or closed and (at[0] == c'c' or at[0] == c'#' or at[0] == c'%'):
                note(self.departures, "a comment after a clause or a block", self.line, "")
                return line_end(at, self.end)
            if closed and self.block_line == self.line and self.conjuncts.empty():
                note(self.departures, "a block that does not have a line to itself", self.line, "")
            sign = at[0] == c'-'
            at += sign
            number = 0
            while is_digit(at[0]):
                number = min(10 * number + (at[0] - c'0'), <int64_t>1 << 40)
                at += 1
            closed = number == 0
            if at == token + sign or not (
                is_blank(at[0]) or at[0] == c'\n' or at == self.end or is_slashes(at)
                or closed and at[0] == c'#'
            ):
                raise Refusal("expected a number", self.line, token - start + 1)
            if number >= <int64_t>1 << 31:
                raise Refusal("a variable above the limit of 2^31 - 1", self.line, token - start + 1)
            if sign and number and self.block is not None and self.block_line != self.line:
                raise Refusal("this block does not end with 0", self.block_line, 1)
            if sign and (number == 0 or self.block is not None):
                raise Refusal("a minus sign where there is no literal", self.line, token - start + 1)
            if number and self.number_line != self.line:
                self.begin_line()
            if number and self.block is None:
                self.clause.push_back(self.variable(number) ^ sign ^ 1)
            elif number:
                self.bind(number, token - start + 1)
            elif self.block is None:
                self.close_clause()
            else:
                if self.bound_line < self.block_line:
                    note(self.departures, "an empty block", self.line, "")
                if self.block_line != self.line:
                    note(self.departures, "a block that does not have a line to itself", self.block_line, "")
                self.block = None

    cdef void begin_line(self) noexcept:
        if self.block or not self.clause.empty():
            self.joins += 1
            self.joined_line = self.joined_line or self.number_line
        self.number_line = self.line

    cdef int bind(self, int64_t number, int64_t column) except -1:
        """Blocks of one kind in a row are one block, in which a variable may be listed again."""
        cdef size_t fresh = self.dag.kinds.size()
        cdef int literal = self.variable(number)
        cdef bint universal = not self.blocks[len(self.blocks) - 1][0]
        if universal != self.universal:
            self.universal, self.run_start = universal, fresh
        self.bound_line = self.line
        if <size_t>(literal >> 1) < self.run_start:
            cause = f"variable {number} is bound twice in the prefix, first on line {self.idle[literal >> 1]}"
            raise Refusal(cause, self.line, column)
        if <size_t>(literal >> 1) < fresh:
            return note(self.departures, "a variable twice in a block", self.line, str(number))
        self.block.append(literal)
        self.idle.resize(fresh + 1)
        self.idle[fresh] = self.line
        return 0

    cdef inline int known(self, int64_t number) except -1:
        """The number's variable, or 0."""
        if number >= self.small_limit:
            return self.large.get(number, 0)
        return self.small[number] if <size_t>number < self.small.size() else 0

    cdef int variable(self, int64_t number) except -1:
        cdef int literal = self.known(number)
        if literal:
            return literal
        if number < self.small_limit and <size_t>number >= self.small.size():
            self.small.resize(min(self.small_limit, 2 * number))
        literal = self.dag.variable(str(number))
        self.largest = max(self.largest, number)
        if number < self.small_limit:
            self.small[number] = literal
        else:
            self.large[number] = literal
        if self.block is None:
            self.unbound.append(literal)
        return literal

    cdef int close_clause(self) except -1:
        cdef size_t i
        if self.clause.empty():
            note(self.departures, "an empty clause", self.line, "")
        for i in range(self.clause.size()):
            if <size_t>(self.clause[i] >> 1) < self.idle.size():
                self.idle[self.clause[i] >> 1] = 0
        sort(self.clause.begin(), self.clause.end())
        for i in range(1, self.clause.size()):
            if self.clause[i] >> 1 == self.clause[i - 1] >> 1:
                note(self.departures, "a variable twice in a clause", self.line, "")
                break
        self.conjuncts.push_back(self.dag.make_and(self.clause) ^ 1)
        self.clause.clear()
        return 0
