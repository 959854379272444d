"""BTOR2 without arrays (Niemetz, Preiner, Wolf and Biere, 2018), read as a sequential circuit.

Each word becomes its bits, lowest first, in the order of the file. A state with no `next` takes any value
after each step, so it is an input, or is fed by one if it has an `init`.
"""

import re
from collections.abc import Iterator

from circuit.dag import Dag
from circuit.errors import Unsupported, suggestion
from circuit.words import operators
from circuit.words.blast import Blaster
from circuit.words.terms import Terms
from qcir.formats.aiger import Aiger, Signal, latch_with
from qcir.formats.errors import printable
from qcir.formats.source import Refusal, located
from qcir.formats.widths import WIDEST, check_size, decimal, past_the_limit

# SMT-LIB's name for each operator.
UNARY = {name: f"bv{name}" for name in ["not", "neg", "redand", "redor", "redxor"]}
SAME = "and nand nor or xnor xor add sub mul sdiv udiv smod srem urem sgt ugt slt ult"
OVERFLOWS = "saddo uaddo sdivo smulo umulo ssubo usubo"
BINARY = {name: f"bv{name}" for name in f"{SAME} {OVERFLOWS}".split()} | {
    "eq": "=", "neq": "distinct", "iff": "=", "implies": "=>", "concat": "concat",
    "sgte": "bvsge", "ugte": "bvuge", "slte": "bvsle", "ulte": "bvule",
    "sll": "bvshl", "srl": "bvlshr", "sra": "bvashr", "rol": "ext_rotate_left", "ror": "ext_rotate_right",
}  # fmt: skip
INDEXED = {"uext": ("zero_extend", 1), "sext": ("sign_extend", 1), "slice": ("extract", 2)}
CONSTANTS = {"zero": 0, "one": 1, "ones": -1}
DIGITS = {"const": "[01]+", "constd": "-?[0-9]+", "consth": "[0-9a-fA-F]+"}
STEPS = {"inc": "bvadd", "dec": "bvsub"}
VARIABLES = ("input", "state")
PROPERTIES = ("output", "bad", "constraint", "fair")
NODES = {*UNARY, *BINARY, *INDEXED, *CONSTANTS, *DIGITS, *STEPS, *VARIABLES, "ite", "udivo"}
LONGEST_SYMBOL = 4000


class Line:
    """Its tokens, taken one by one."""

    def __init__(self, number: int, tokens: list[str]) -> None:
        self.number, self.rest, self.last = number, tokens[::-1], ""

    def refusal(self, cause: str) -> Refusal:
        return Refusal(cause, self.number, self.last.removeprefix("-"))

    def take(self, what: str, pattern: str = ".+") -> str:
        if not self.rest:
            raise self.refusal(f"the line ends before {what}")
        self.last = self.rest.pop()
        if not re.fullmatch(pattern, self.last):
            raise self.refusal(f"expected {what}, not {printable(self.last)}")
        return self.last

    def natural(self, what: str) -> int:
        return int(self.take(what, "[0-9]{1,18}"))

    def symbol(self) -> str | None:
        name = self.take("a shorter symbol", f".{{1,{LONGEST_SYMBOL}}}") if self.rest else None
        if self.rest:
            raise self.refusal(f"unexpected {printable(self.take(''))} after the symbol")
        return name


class Reader:
    def __init__(self) -> None:
        self.terms = Terms()
        self.ids: set[int] = set()
        self.sorts: dict[int, int] = {}  # widths, by id
        self.nodes: dict[int, int] = {}  # terms, by id
        self.variables: dict[int, tuple[str, int]] = {}  # by term: input or state, and the id
        self.functions: dict[str, dict[int, int]] = {"init": {}, "next": {}}  # by the state's term
        self.properties: dict[str, list[tuple[str | None, int]]] = {kind: [] for kind in PROPERTIES}
        self.justice: list[tuple[str | None, list[int]]] = []

    def read(self, line: Line) -> None:
        number = line.natural("an id")
        if not number or number in self.ids:
            raise line.refusal(f"the id {number} is {'defined twice' if number else 'not positive'}")
        self.ids.add(number)
        keyword = line.take("a keyword")
        if keyword == "sort":
            self.sorts[number] = self.sort(line)
        elif keyword in self.functions:
            self.function(line, keyword)
        elif keyword in PROPERTIES:
            term = self.operand(line, None if keyword == "output" else 1)
            self.properties[keyword].append((line.symbol(), term))
        elif keyword == "justice":
            conditions = [self.operand(line, 1) for _ in range(line.natural("a count"))]
            self.justice.append((line.symbol(), conditions))
        elif keyword in NODES:
            self.node(line, keyword, number)
        else:
            near = suggestion(keyword[:99], [*NODES, *PROPERTIES, *self.functions, "sort", "justice"])
            raise line.refusal(f"unknown keyword {printable(keyword)}{near}")
        line.symbol()

    def sort(self, line: Line) -> int:
        if line.take("bitvec", "bitvec|array") == "array":
            raise line.refusal("arrays are not supported: Yosys's memory_map turns memories into registers")
        width = line.natural("a width")
        if not 0 < width <= WIDEST:
            raise line.refusal(past_the_limit(width) if width else "a bit-vector has at least one bit")
        return width

    def width(self, line: Line) -> int:
        if (number := line.natural("the id of a sort")) not in self.sorts:
            raise line.refusal(f"{number} is not the id of an earlier sort")
        return self.sorts[number]

    def operand(self, line: Line, width: int | None = None) -> int:
        number = int(line.take("the id of a node", "-?[0-9]{1,18}"))
        if (term := self.nodes.get(abs(number))) is None:
            raise line.refusal(f"{abs(number)} is not the id of an earlier node")
        if width not in (None, self.terms.width(term)):
            raise line.refusal(f"the node {abs(number)} has width {self.terms.width(term)}, not {width}")
        return self.terms.not_(term) if number < 0 else term

    def function(self, line: Line, keyword: str) -> None:
        width = self.width(line)
        state = self.operand(line, width)
        if self.variables.get(state, ("",))[0] != "state":
            raise line.refusal(f"{line.last} is not the id of a state")
        if state in self.functions[keyword]:
            raise line.refusal(f"the state {line.last} has a second {keyword}")
        self.functions[keyword][state] = self.operand(line, width)

    def node(self, line: Line, keyword: str, number: int) -> None:
        width = self.width(line)
        if keyword in VARIABLES:
            term = self.terms.variable(None, width)
            self.variables[term] = keyword, number
        elif keyword in CONSTANTS or keyword in DIGITS:
            term = self.terms.constant(constant(line, keyword, width), width)
        else:
            term = self.operation(line, keyword, width)
        if self.terms.width(term) != width:
            line.last = keyword
            raise line.refusal(f"this {keyword} has width {self.terms.width(term)}, and its sort {width}")
        self.nodes[number] = term
        if (name := line.symbol()) and term in self.variables:  # Yosys names some by an extension of 0 bits
            self.terms.names.setdefault(term, name)

    def operation(self, line: Line, keyword: str, width: int) -> int:
        arity = 3 if keyword == "ite" else 2 if keyword in BINARY or keyword == "udivo" else 1
        operands = [self.operand(line, 1 if keyword in ("iff", "implies") else None) for _ in range(arity)]
        name, count = INDEXED.get(keyword) or (UNARY.get(keyword) or BINARY.get(keyword, keyword), 0)
        indices = [line.natural("a number of bits") for _ in range(count)]
        if max(indices, default=0) > WIDEST:
            raise line.refusal(past_the_limit(max(indices)))
        if keyword == "udivo":  # an unsigned quotient always fits
            return self.terms.constant(0, 1)
        if keyword in STEPS:
            name, operands = STEPS[keyword], [*operands, self.terms.constant(1, width)]
        try:
            return operators.apply(self.terms, name, operands, indices)
        except Unsupported as error:
            line.last = keyword
            raise line.refusal(str(error).replace(name, keyword)) from None

    def circuit(self) -> Aiger:
        """Without a `bad`, the outputs are left out: AIGER would take them for properties."""
        terms, starts, nexts = self.terms, self.functions["init"], self.functions["next"]
        listed = self.properties
        if not listed["bad"]:
            listed["output"].clear()
        roots = [*self.variables, *starts.values(), *nexts.values()]
        roots += [term for section in listed.values() for _, term in section]
        check_size(terms, roots + [term for _, conditions in self.justice for term in conditions])
        blaster = Blaster(terms, Dag())
        names = {term: terms.names.get(term, f"{kind}{n}") for term, (kind, n) in self.variables.items()}
        states = [term for term in self.variables if term in starts or term in nexts]
        inputs = [term for term in self.variables if term not in starts and term not in nexts]
        for state in states:
            if state not in nexts:
                nexts[state] = terms.variable(None, terms.width(state))
                names[nexts[state]] = f"{names[state]}.next"
                inputs.append(nexts[state])
        terms.names = names

        def section(rows: list[tuple[str | None, int]]) -> list[Signal]:
            return [bit for name, term in rows for bit in signals(name, blaster.bits(term))]

        ports = section([(names[term], term) for term in inputs])
        own = section([(names[term], term) for term in states])
        following = [bit for state in states for bit in blaster.bits(nexts[state])]
        first = [bit for state in states for bit in blaster.bits(starts.get(state, state))]
        return Aiger(
            blaster.dag,
            ports,
            [latch_with(*each, *rest) for each, *rest in zip(own, following, first, strict=True)],
            section(listed["output"]),
            section(listed["bad"]),
            section(listed["constraint"]),
            [[blaster.bits(term)[0] for term in conditions] for _, conditions in self.justice],
            section(listed["fair"]),
            "",
            justice_names=tuple(name for name, _ in self.justice),
        )


def signals(name: str | None, bits: list[int]) -> Iterator[Signal]:
    return (Signal(f"{name}[{i}]" if name and len(bits) > 1 else name, bit) for i, bit in enumerate(bits))


def constant(line: Line, keyword: str, width: int) -> int:
    if keyword in CONSTANTS:
        return CONSTANTS[keyword]
    text = line.take("a number", DIGITS[keyword])
    digits = text.lstrip("-0")[: width + 1] or "0"
    if keyword == "constd":
        size = decimal(digits, 4 * width + 4)
    else:
        size = int(digits, 2 if keyword == "const" else 16)
    if size > (1 << width - 1 if text[0] == "-" else (1 << width) - 1):
        raise line.refusal(f"{printable(text)} does not fit into width {width}")
    return -size if text[0] == "-" else size


def read_btor2(data: bytes, name: str) -> Aiger:
    """`data` is plain text."""
    reader, last_init = Reader(), 1
    try:
        for number, text in enumerate(data.decode().split("\n"), 1):
            if tokens := re.split(r"(?:^|\s);", text, maxsplit=1)[0].split():
                reader.read(Line(number, tokens))
                last_init = number if tokens[1] == "init" else last_init
        circuit = reader.circuit()
        if not circuit.is_stratified:
            raise Refusal("the initial values of the states depend on one another in a cycle", last_init, 1)
    except Refusal as refusal:
        raise located(data, name, *refusal.args) from None
    return circuit
