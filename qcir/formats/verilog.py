"""A circuit as one synthesisable Verilog module, with words as buses."""

import re
from collections import defaultdict
from collections.abc import Sequence

from circuit.errors import Unsupported
from circuit.formula import AND, EXISTS, FALSE, TRUE, VAR, XOR, Formula
from circuit.quantifiers.rename import distinct_names
from qcir.formats.aiger import Aiger, combinational

# The keywords of Verilog and SystemVerilog. Patterns stand for whole families, since escaping does no harm.
RESERVED = r"""
end.* always.* join.* s_(always|eventually|nexttime|until.*) sync_.*_on case[xz]? r?tran(if[01])? r?[cnp]mos
tri(0|1|and|or|reg)? pull(0|1|up|down) pulsestyle_.* rand(c|case|sequence)? until(_with)? (buf|not)(if[01])?
(highz|strong|supply|unique|weak)[01]? accept_on alias and assert assign assume automatic before begin bind
bins binsof bit break byte cell chandle checker class clocking config const constraint context continue cover
covergroup coverpoint cross deassign default defparam design disable dist do edge else enum event eventually
expect export extends extern final first_match for force foreach forever fork forkjoin function generate
genvar global if iff ifnone ignore_bins illegal_bins implements implies import incdir include initial inout
input inside instance int integer interconnect interface intersect large let liblist library local localparam
logic longint macromodule matches medium modport module nand negedge nettype new nexttime nor noshowcancelled
null or output package packed parameter posedge primitive priority program property protected pure real
realtime ref reg reject_on release repeat restrict return scalared sequence shortint shortreal showcancelled
signed small soft solve specify specparam static string struct super table tagged task this throughout time
timeprecision timeunit type typedef union unsigned untyped use uwire var vectored virtual void wait wait_order
wand while wildcard wire with within wor xnor xor
"""
KEYWORDS = re.compile("|".join(RESERVED.split()))
BRACKETED = re.compile(r"(.+)\[(0|[1-9][0-9]{0,8})\]")
SUBSCRIPTED = re.compile(r"(.+)_(0|[1-9][0-9]{0,8})")
INPUTS_PER_LINE = 8


def printable(name: str) -> str:
    return re.sub(r"[^!-~]|`", lambda found: f"_x{ord(found[0]):02x}", name)


def identifier(name: str) -> str:
    is_plain = re.fullmatch(r"[A-Za-z_][A-Za-z0-9_$]*", name) and not KEYWORDS.fullmatch(name)
    return name if is_plain else f"\\{name} "


class Scope:
    """The names of a module. Each signal keeps its own, unless that is taken."""

    def __init__(self, names: Sequence[str], subscripts: bool) -> None:
        self.wanted, self.subscripts = set(names), subscripts
        self.taken: set[str] = set()

    def claim(self, name: str) -> str:
        if name in self.taken:
            return self.fresh(name)
        self.taken.add(name)
        return identifier(name)

    def fresh(self, name: str) -> str:
        """A name that no signal has asked for."""
        while name in self.taken or name in self.wanted:
            name += "_"
        return self.claim(name)

    def buses(self, names: Sequence[str]) -> dict[str, dict[int, int]]:
        """For each word among the names, the position of each of its bits. A word has no gaps."""
        words: defaultdict[str, list[tuple[int, int]]] = defaultdict(list)
        for position, name in enumerate(names):
            if bit := BRACKETED.fullmatch(name) or (self.subscripts and SUBSCRIPTED.fullmatch(name)):
                words[bit[1]].append((int(bit[2]), position))
        buses = {}
        for word, bits in words.items():
            bits.sort()
            lowest = bits[0][0] if all(names[position].endswith("]") for _, position in bits) else 0
            is_whole = len(bits) > 1 and all(index == lowest + i for i, (index, _) in enumerate(bits))
            if is_whole and word not in self.wanted and word not in self.taken:
                buses[word] = dict(bits)
        return buses

    def declare(self, kind: str, names: Sequence[str]) -> tuple[list[str], list[str]]:
        """The declarations, in the order of the names, and how to refer to each name."""
        declarations, references = dict[int, str](), dict[int, str]()
        for word, bits in self.buses(names).items():
            bus = self.claim(word)
            declarations[min(bits.values())] = f"{kind} [{max(bits)}:{min(bits)}] {bus}"
            references.update((position, f"{bus}[{index}]") for index, position in bits.items())
        for position, name in enumerate(names):
            if position not in references:
                references[position] = self.claim(name)
                declarations[position] = f"{kind} {references[position]}"
        return [declarations[i] for i in sorted(declarations)], [references[i] for i in range(len(names))]


class Module:
    def __init__(self, circuit: Aiger, subscripts: bool) -> None:
        inputs = [printable(signal.name or f"i{i}") for i, signal in enumerate(circuit.inputs)]
        outputs = [printable(signal.name or f"o{i}") for i, signal in enumerate(circuit.outputs)]
        latches = [printable(latch.name or f"l{i}") for i, latch in enumerate(circuit.latches)]
        self.circuit, self.scope = circuit, Scope(inputs + outputs + latches, subscripts)
        input_ports, given = self.scope.declare("input", inputs)
        output_ports, self.outputs = self.scope.declare("output", outputs)
        self.ports = input_ports + output_ports
        self.declarations, self.registers = self.scope.declare("reg", latches)
        self.references: dict[int, str] = dict(zip(circuit.variables, given + self.registers, strict=True))
        self.statements: list[str] = []

    def term(self, literal: int) -> str:
        return f"1'b{literal}" if literal <= TRUE else "~" * (literal & 1) + self.references[literal & ~1]

    def add_gates(self) -> None:
        dag = self.circuit.dag
        gates = (node for node in dag.cone(self.circuit.roots) if dag.kind(node) > VAR)
        for number, node in enumerate(gates):
            assert dag.kind(node) != EXISTS
            terms = [self.term(literal) for literal in dag.inputs(node)]
            if dag.kind(node) == AND:
                starts = range(0, len(terms), INPUTS_PER_LINE)
                value = "\n    & ".join(" & ".join(terms[i : i + INPUTS_PER_LINE]) for i in starts)
            else:
                value = ("{} ^ {}" if dag.kind(node) == XOR else "{} ? {} : {}").format(*terms)
            self.references[node] = self.scope.fresh(f"n{number}")
            self.statements.append(f"wire {self.references[node]} = {value};")

    def add_registers(self) -> None:
        """A register can only start as a constant, so a reset function takes its place in the first step."""
        clock, pairs = self.scope.fresh("clk"), list(zip(self.circuit.latches, self.registers, strict=True))
        self.ports.insert(0, f"input {clock}")
        updates = [f"  {register} <= {self.term(latch.next)};" for latch, register in pairs]
        if any(latch.function is not None for latch, _ in pairs):
            first = self.scope.fresh("first")
            self.declarations.append(f"reg {first} = 1'b1")
            updates.append(f"  {first} <= 1'b0;")
        for latch, register in pairs:
            if latch.start in (FALSE, TRUE):
                self.statements.append(f"initial {register} = {self.term(latch.start)};")
            elif latch.function is not None:
                value = f"{first} ? {self.term(latch.function)} : {register}"
                self.statements.append(f"assign {self.term(latch.literal)} = {value};")
        self.statements += [f"always @(posedge {clock}) begin", *updates, "end"]

    def text(self, name: str) -> str:
        circuit = self.circuit
        for number, latch in enumerate(circuit.latches):
            if latch.function is not None:
                self.references[latch.literal] = self.scope.fresh(f"state{number}")
                self.declarations.append(f"wire {self.references[latch.literal]}")
        self.add_gates()
        if circuit.latches:
            self.add_registers()
        for output, signal in zip(self.outputs, circuit.outputs, strict=True):
            self.statements.append(f"assign {output} = {self.term(signal.literal)};")
        checks = [f"always @* assume ({self.term(signal.literal)});" for signal in circuit.constraints]
        checks += [f"always @* assert ({self.term(signal.literal ^ 1)});" for signal in circuit.bad]
        if checks:
            self.statements += ["`ifdef FORMAL", *checks, "`endif"]
        # Tools obey comments that begin with certain words.
        lines = [f"// | {line}" for line in circuit.comment.splitlines()]
        lines += [f"module {identifier(name)} (", ",\n".join(f"  {port}" for port in self.ports), ");"]
        lines += [f"  {declaration};" for declaration in self.declarations]
        lines += [f"  {statement}" for statement in self.statements]
        return "\n".join([*lines, "endmodule", ""])


def verilog_bytes(circuit: Aiger, name: str, subscripts: bool = False) -> bytes:
    if circuit.justice or circuit.fairness:
        raise Unsupported("justice and fairness properties cannot be written as Verilog: use .aag or .aig")
    return Module(circuit, subscripts).text(printable(name) or "top").encode(errors="backslashreplace")


def write_verilog(formula: Formula) -> bytes:
    dag = formula.dag
    if dag.quantified(formula.root) or formula.variables(exists=False):
        raise Unsupported("Verilog has no quantifiers: write QAIGER (.aig), or run `qcir eliminate` first")
    names = distinct_names(formula)
    inputs = [(names[variable], variable) for variable in formula.variables()]
    return verilog_bytes(combinational(dag, inputs, [("holds", formula.root)]), "formula")
