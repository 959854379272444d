"""Reads QCIR-G14, and the dialects of it that real files are in."""

import re

from circuit.dag import Dag
from circuit.formula import EXISTS, Block, Formula, merged
from circuit.quantifiers.traversals import free_variables
from qcir.formats.errors import printable
from qcir.formats.scanner import QcirScanner
from qcir.formats.source import Departure, Source

HEADER = re.compile(rb"#QCIR-G14(?:[ \t]+(\d{1,18}))?[ \t]*(?:\n|$)", re.IGNORECASE)
NAMES_SHOWN = 10


def scanned(data: bytes, scan: bool = True) -> QcirScanner:
    """Without `scan`, the grammar reads every line."""
    scanner = QcirScanner(data)
    while (text := scanner.next_irregular_line(scan)) is not None:
        from qcir.formats.grammar import parse_line

        if (statement := parse_line(text, scanner.line)) is not None:
            scanner.add_parsed(*statement)
    return scanner


def read_qcir(data: bytes, scan: bool = True) -> Source:
    scanner = scanned(data, scan)
    dag, root, free, blocks, reached = scanner.build()
    declared = {v for _, variables in blocks for v in variables}.union(free)
    if dag.quantified(root):
        reached = free_variables(dag, root)
    unbound = sorted(v for v in reached if v not in declared)
    prefix = [Block(True, free + unbound), *(Block(*block) for block in blocks)]
    variables, open_names = len(dag.names), tuple(dag.names[v] for v in free + unbound)
    if scanner.has_quantifier_gates:
        formula = folded(dag, *peeled(dag, prefix, root))
    else:
        formula = Formula(dag, merged(prefix), root)

    departures = [Departure(cause, *place) for cause, place in scanner.departures.items()]
    departures += header_departures(data, scanner)
    warnings: tuple[str, ...] = ()
    if unbound:
        names = [dag.names[v] for v in unbound[:NAMES_SHOWN]]
        line = scanner.first_line_with(names[0])
        departures.append(Departure("a name that is never declared", line, names[0], len(unbound)))
        more = f" and {len(unbound) - len(names)} more" if len(unbound) > len(names) else ""
        listed = ", ".join(map(printable, names)) + more
        warnings = (f"{line}: warning: not declared, so taken as outermost existential: {listed}",)
    departures.sort(key=lambda departure: departure.line)
    source = Source(formula, "qcir", variables, scanner.gates, warnings, tuple(departures), free=open_names)
    if not scanner.has_quantifier_gates:
        return source
    in_prefix = (dag.names[v] for block in prefix for v in block.variables)
    return source._replace(declared=tuple(dict.fromkeys([*in_prefix, *scanner.bound_names()])))


def header_departures(data: bytes, scanner: QcirScanner) -> list[Departure]:
    header = HEADER.match(data)
    if header is None:
        return [Departure("the first line is not the header #QCIR-G14", 1)]
    if header[1] and int(header[1]) not in (scanner.name_count, scanner.largest_number):
        return [Departure(f"a wrong count in the header: there are {scanner.name_count} names", 1)]
    return []


def peeled(dag: Dag, prefix: list[Block], root: int) -> tuple[list[Block], int]:
    """Quantifier gates right at the output count as prefix, until one hides a variable of another block."""
    prefix = merged(prefix)
    blocks = {v: i for i, block in enumerate(prefix) for v in block.variables}
    while dag.kind(root) == EXISTS:
        body, *variables = dag.inputs(root)
        exists = not root & 1
        index = len(prefix) - (bool(prefix) and prefix[-1].exists == exists)
        if any(blocks.get(v, index) != index for v in variables):
            break
        if variables and index == len(prefix):
            prefix.append(Block(exists, []))
        for variable in variables:
            if variable not in blocks:
                blocks[variable] = index
                prefix[index].variables.append(variable)
        root = body ^ root & 1
    return prefix, root


def folded(literal_dag: Dag, prefix: list[Block], root: int) -> Formula:
    """The formula in a proper DAG. Scopes were judged on one that mirrors the file, with nothing folded."""
    dag = Dag()
    variables = {v: dag.variable(name) for v, name in literal_dag.names.items()}
    [root] = dag.adopt(literal_dag, [root], variables)
    return Formula(dag, [Block(exists, [variables[v] for v in block]) for exists, block in prefix], root)
