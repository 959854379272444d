"""Reads QDIMACS and DIMACS, and writes QDIMACS."""

import re
from array import array
from collections.abc import Iterator, Sequence

from circuit.formula import AND, FALSE, TRUE, Block, Formula, merged
from circuit.quantifiers.rename import distinct_names
from circuit.sat.clauses import count_clauses
from circuit.sat.encode import Pcnf
from qcir.formats.decoding import plain_text
from qcir.formats.errors import escaped
from qcir.formats.scanner import QdimacsScanner, number_lines
from qcir.formats.source import Departure, Refusal, Source, Written

# The first line that is a comment in neither QDIMACS nor QCIR.
FIRST_STATEMENT = re.compile(rb"^[ \t\f\v]*+(?!//)[^#c\s].*\n?", re.MULTILINE)
HEADER = re.compile(
    rb"\s*p\s+(?:cnf\+?|knf)\s+(\d{1,18})\s+(\d{1,18})(\s+c.*|\s*(?:#|//).*)?\s*", re.IGNORECASE
)
# The projection of model counters. The search is for the line's first letter, which few lines have.
SHOWN = re.compile(rb"c[ \t]++(?:ind|p[ \t]++show)((?:[ \t]++\d{1,10})++)[ \t]*+$", re.MULTILINE)
NAME = re.compile(rb"^c ([1-9]\d*) (.*\S)", re.MULTILINE)
UNSEEN_VARIABLES = 100_000  # the header may declare that many more than the file has bytes
CHUNK = 1 << 18  # numbers


def read_qdimacs(data: bytes, lenient: bool) -> Source:
    first = FIRST_STATEMENT.search(data)
    assert first is not None
    line = data.count(b"\n", 0, first.start()) + 1
    header = HEADER.fullmatch(data, *first.span())
    if header is None:
        raise Refusal("expected the header 'p cnf VARIABLES CLAUSES'", line, 1)
    variables, clauses = int(header[1]), int(header[2])
    scanner = QdimacsScanner(data)
    root = scanner.scan(first.end(), line)

    is_short = scanner.clauses < clauses
    if scanner.joins and (is_short or (scanner.unfinished and scanner.clauses != clauses)):
        cause = (
            f"this line does not end with 0, and the header's {clauses} clauses would be {scanner.clauses}"
        )
        advice = "end each clause and block with 0"
        if scanner.clauses + scanner.joins < clauses:
            advice += ", and see whether the file is cut off"
        raise Refusal(f"{cause}: {advice}", scanner.joined_line, 1)
    notes = []
    if scanner.unfinished:
        notes.append(Departure("the last clause does not end with 0", scanner.last_line))
    elif is_short:
        cause = f"the header says {clauses} clauses, but there are only {scanner.clauses}"
        notes.append(Departure(cause, scanner.last_line))
    if notes and not lenient:
        cause = f"{notes[0].cause}: the file looks cut off (--lenient reads it anyway)"
        raise Refusal(cause, scanner.last_line, 1)
    if scanner.clauses - scanner.constraints > clauses:  # some tools do not count XOR lines
        notes.append(Departure(f"the header says {clauses} clauses, but there are {scanner.clauses}", line))
    if scanner.largest > variables:
        notes.append(Departure(f"the header says {variables} variables, but {scanner.largest} is used", line))
    warnings = [f"{note.line}: warning: {note.cause}" for note in notes]
    notes += [Departure(cause, *place) for cause, place in scanner.departures.items()]
    notes += header_departures(data, header, line)
    if not scanner.clauses:
        notes.append(Departure("no clauses", line))
    notes.sort(key=lambda note: note.line)

    dag, header_only = scanner.dag, []
    if variables <= len(data) + UNSEEN_VARIABLES:
        header_only = scanner.declare_up_to(variables)
    elif variables > len(dag.names):
        cause = f"{variables} variables are too many for a file of this size: only those that it names count"
        warnings.append(f"{line}: warning: {cause}")
    blocks = merged(Block(*block) for block in scanner.blocks)
    # Header-only variables are unbound too, but do not take the outermost move from the universal player.
    place = int(not scanner.unbound and bool(blocks) and not blocks[0].exists)
    unbound = sorted(scanner.unbound + header_only, key=lambda v: int(dag.names[v]))
    prefix = merged([*blocks[:place], Block(True, unbound), *blocks[place:]])
    kind = "qdimacs" if scanner.blocks else "dimacs"
    written = Written(scanner.written(), header_only, not scanner.constraints)
    # Before ∃…∀…, they are more likely left out of the first block than meant to be free.
    is_open = len(blocks) == 1 or (blocks and not blocks[0].exists)
    free = tuple(dag.names[v] for v in scanner.unbound) if is_open else ()
    formula = Formula(dag, prefix, root)
    source = Source(formula, kind, variables, clauses, tuple(warnings), tuple(notes), written, free=free)
    return source._replace(shown=projection(data))


def projection(data: bytes) -> tuple[str, ...] | None:
    """The variables of all lines `c ind` and `c p show`, if there is one."""
    lines = [
        found[1]
        for found in SHOWN.finditer(data)
        if not data[data.rfind(b"\n", 0, found.start()) + 1 : found.start()].strip()
    ]
    numbers = dict.fromkeys(int(word) for line in lines for word in line.split())
    return tuple(str(number) for number in numbers if number) if lines else None


def header_departures(data: bytes, header: re.Match[bytes], line: int) -> Iterator[Departure]:
    if mark := re.search(rb"^[ \t]*(#|//)", data[: header.start()], re.MULTILINE):
        cause = f"a comment that starts with {mark[1].decode()}"
        yield Departure(cause, data.count(b"\n", 0, mark.start()) + 1)
    if (kind := header[0].split()[1].lower()) != b"cnf":
        yield Departure(f"the header 'p {kind.decode()}'", line)
    elif header[0].split()[:2] != [b"p", b"cnf"]:
        yield Departure("capital letters in the header", line)
    if header[3]:
        yield Departure("a comment after the header", line)


def names_in(source: Source, data: bytes) -> dict[str, str]:
    """By number, the names that `write_qdimacs` has put before the header. Empty for any other file."""
    if not source.written or not (first := FIRST_STATEMENT.search(text := plain_text(data, "formula"))):
        return {}
    names = {number.decode(): name.decode() for number, name in NAME.findall(text, 0, first.start())}
    idle = set(source.written.header_only)
    numbers = [name for variable, name in source.formula.dag.names.items() if variable not in idle]
    is_ours = min(numbers, key=int, default=None) == next(iter(names), "") and names.keys() <= set(numbers)
    return names if is_ours else {}


def with_names(source: Source, data: bytes) -> Source:
    """Renames its variables by `names_in`. Those that stand for gates keep their numbers where they can."""
    if names := names_in(source, data):
        dag, taken = source.formula.dag, set(names.values())
        for variable, number in dag.names.items():
            dag.names[variable] = names.get(number, "" if number in taken else number)
        dag.names.update(distinct_names(source.formula))
    return source


def as_written(formula: Formula, clauses: Sequence[int]) -> Pcnf:
    """A QDIMACS file's prefix and clauses under its own numbers, without tautologies and with no `origin`."""
    dag, literals = formula.dag, array("i")
    numbers = {v ^ sign: int(dag.names[v]) * (1 - 2 * sign) for v in formula.variables() for sign in (0, 1)}
    for clause in clauses:
        if clause == TRUE:
            continue
        if dag.kind(clause) == AND:
            literals.extend([-numbers[edge] for edge in dag.inputs(clause)])
        elif clause != FALSE:
            literals.append(numbers[clause])
        literals.append(0)
    prefix = [Block(exists, [numbers[v] for v in block]) for exists, block in formula.prefix]
    return Pcnf(prefix, literals, array("i"), max(numbers.values(), default=0))


def qdimacs_departure(cnf: Pcnf) -> str | None:
    """What `write_qdimacs` must write against the standard, to keep every variable."""
    used = set(cnf.clauses)
    idle = (n for _, numbers in cnf.prefix for n in numbers if n not in used and -n not in used)
    if number := next(idle, 0):
        return f"variable {number} is in no clause; --preprocess drops such variables"
    if cnf.clauses and cnf.prefix and not cnf.prefix[-1].exists:
        return "the last block is universal; --preprocess drops it"
    return None


def write_qdimacs(cnf: Pcnf, names: dict[int, str]) -> Iterator[bytes]:
    """`names` is for the DAG's variables. A matrix with no clause gets one, since the standard needs it."""
    named = ((n, names.get(cnf.origin[n])) for n in range(1, cnf.inputs + 1))
    yield "".join(f"c {number} {escaped(name)}\n" for number, name in named if name).encode()
    prefix, clauses, variables = cnf.prefix, cnf.clauses, len(cnf.origin) - 1
    if not clauses:
        variables += 1
        prefix, clauses = merged([*prefix, Block(True, [variables])]), array("i", [variables, 0])
    yield f"p cnf {variables} {count_clauses(clauses)}\n".encode()
    for exists, numbers in prefix:
        yield (b"e " if exists else b"a ") + number_lines(array("i", [*numbers, 0]), 0, len(numbers) + 1)
    for start in range(0, len(clauses), CHUNK):
        yield number_lines(clauses, start, start + CHUNK)
