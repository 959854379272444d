"""Formulas from and to the objects of python-sat and networkx."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from functools import cache
from itertools import groupby
from typing import TYPE_CHECKING, Any, NamedTuple

from circuit.formula import AND, CONST, EXISTS, VAR, XOR
from circuit.quantifiers.prenex import prenex
from circuit.sat.encode import AUX_PLACES, ENCODINGS, encode
from qcir.api.choices import check_choice
from qcir.terms.connectives import all_of, any_of, ite
from qcir.terms.formula import FALSE, Formula, Operand, exported, name_of, quantified, variables
from qcir.terms.scalars import plain
from qcir.terms.store import Store

if TYPE_CHECKING:
    import networkx
    from pysat.formula import CNF

QUANTIFIERS = ("forall", "exists")
UNUSED = 100_000  # with many more variables than that in no clause, a CNF's `nv` is not taken for a count


class PrenexCnf(NamedTuple):
    cnf: CNF
    prefix: list[tuple[str, list[int]]]  # "exists" or "forall", outermost first
    names: dict[int, str]  # of the formula's own variables; the other numbers stand for gates


def to_cnf(formula: Operand, *, encoding: str = "tseitin", aux: str = "inner") -> PrenexCnf:
    """The clauses as python-sat's `CNF`, with their prefix and names.

    >>> from qcir import forall
    >>> x, y = variables("x y")
    >>> cnf, prefix, names = to_cnf(forall([y], x | ~y))
    >>> cnf.clauses, prefix, names
    ([[1, -2]], [('exists', [1]), ('forall', [2])], {1: 'x', 2: 'y'})
    >>> from_cnf(cnf, prefix, names)
    exists([x], forall([y], x | ~y))
    """
    from pysat.formula import CNF

    check_choice("encoding", encoding, ENCODINGS)
    check_choice("aux", aux, AUX_PLACES)
    own = prenex(exported(formula)).formula
    encoded = encode(own, encoding, aux)
    cnf = CNF(from_clauses=[list(run) for is_clause, run in groupby(encoded.clauses, bool) if is_clause])
    cnf.nv = len(encoded.origin) - 1
    names = {n: own.dag.names[v] for n, v in enumerate(encoded.origin[: encoded.inputs + 1]) if v}
    return PrenexCnf(cnf, [(QUANTIFIERS[exists], block) for exists, block in encoded.prefix], names)


def from_cnf(
    cnf: CNF | PrenexCnf | Iterable[Iterable[int]],
    prefix: Iterable[tuple[str, Iterable[int]]] | Iterable[int] = (),
    names: dict[int, str] | None = None,
) -> Formula:
    """A `CNF`, pyqbf's `PCNF`, or any lists of DIMACS literals.

    The prefix is a list of blocks or, as in pyqbf, of variables, of which the universal ones are negative.
    If none is given, it is the CNF's own `prefix`. All other variables are free, even if their clauses fold
    away. As in a DIMACS file, a `CNF` has all variables up to its `nv`, unless `names` are given or the first
    block is universal. A variable not in `names` is named by its number.

    >>> from_cnf([[1, -2]], [1, -2], {1: "x", 2: "y"})
    exists([x], forall([y], x | ~y))
    >>> from_cnf([[1, -1], [2]]).free_variables
    [1, 2]
    """
    entries: list[Any] = list(prefix)
    if isinstance(cnf, PrenexCnf):
        return from_cnf(cnf.cnf, entries or cnf.prefix, names or cnf.names)
    if getattr(cnf, "atmosts", None):
        raise ValueError("native cardinality constraints are not clauses: add them with qcir.at_most")
    if hasattr(cnf, "soft"):
        raise TypeError("a WCNF is not a formula: take its .hard clauses, and its soft ones to qcir.minimize")
    store, given = Store(), names or {}
    taken = set(given.values())

    def name(number: int) -> str:
        if not isinstance(number := plain(number), int) or number <= 0:
            raise ValueError(f"{number!r} is not the number of a variable")
        own = str(number)
        while own in taken:
            own += "_"
        return name_of(given.get(number, own))

    @cache
    def literal(number: int) -> int:
        return store.variable(name(abs(plain(number)))) ^ bool(number < 0)

    root = store.dag.and_([store.dag.or_(list(map(literal, clause))) for clause in cnf])
    own = getattr(cnf, "prefix", None)
    blocks = blocks_of(entries if entries or own is None else list(own))
    declared = getattr(cnf, "nv", 0)
    if not given and declared <= len(store.dag) + UNUSED and (not blocks or blocks[0][0] == "exists"):
        for number in range(1, declared + 1):
            literal(number)
    folded = frozenset(store.by_name).difference(store.dag.names[v] for v in store.dag.support([root]))
    formula = Formula(store, root, None, folded)
    for quantifier, block in reversed(blocks):
        check_choice("a quantifier", quantifier, QUANTIFIERS)
        formula = quantified(quantifier == "exists", map(name, block), formula)
    return formula


def blocks_of(prefix: list[Any]) -> list[tuple[str, Iterable[int]]]:
    numbers = list(map(plain, prefix))
    if not all(isinstance(number, int) for number in numbers):
        return prefix
    for number in {n for n in numbers if n > 0} & {-n for n in numbers}:
        raise ValueError(f"the prefix has the variable {number} as both existential and universal")
    return [(QUANTIFIERS[kind], [abs(n) for n in run]) for kind, run in groupby(numbers, lambda n: n > 0)]


def to_networkx(formula: Operand) -> networkx.MultiDiGraph[Hashable]:
    """The closed formula, with edges from each gate to its inputs, and from the node "output" to the top.

    A node has a `kind`: output, false, variable (with a `name`), and, xor, ite, or exists or forall (with
    `variables`, a list of names). An edge has `negated`, and its input's `position`.

    >>> from qcir import forall
    >>> x, y = variables("x y")
    >>> graph = to_networkx(forall([y], x & ~y))
    >>> sorted(kind for _, kind in graph.nodes(data="kind"))
    ['and', 'exists', 'forall', 'output', 'variable', 'variable']
    >>> from_networkx(graph)
    exists([x], forall([y], x & ~y))
    """
    import networkx

    dag, prefix, root = exported(formula)
    graph: networkx.MultiDiGraph[Hashable] = networkx.MultiDiGraph()

    def add(node: Hashable, kind: str, inputs: list[tuple[Hashable, int]], **attributes: Any) -> None:
        graph.add_node(node, kind=kind, **attributes)
        for position, (child, sign) in enumerate(inputs):
            graph.add_edge(node, child, negated=sign == 1, position=position)

    for node in dag.cone([root]):
        kind, literals = dag.kind(node), dag.inputs(node)
        inputs: list[tuple[Hashable, int]] = [(each >> 1, each & 1) for each in literals]
        if kind == VAR:
            add(node >> 1, "variable", [], name=dag.names[node])
        elif kind == EXISTS:
            add(node >> 1, "exists", inputs[:1], variables=[dag.names[v] for v in literals[1:]])
        else:
            add(node >> 1, {CONST: "false", AND: "and", XOR: "xor"}.get(kind, "ite"), inputs)
    top = root >> 1, root & 1
    for number, (exists, block) in enumerate(reversed(prefix), len(dag)):
        add(number, QUANTIFIERS[exists], [top], variables=[dag.names[v] for v in block])
        top = number, 0
    add("output", "output", [top])
    graph.remove_nodes_from(list(networkx.isolates(graph)))  # variables that are bound and never used
    return graph


def from_networkx(graph: networkx.DiGraph[Any]) -> Formula:
    """The inverse of `to_networkx`. It also takes the kind `or`, and any one node without a parent as top.

    >>> import networkx
    >>> graph = networkx.DiGraph([("top", "x"), ("top", "y", {"negated": True})])
    >>> networkx.set_node_attributes(graph, {"top": "or", "x": "variable", "y": "variable"}, "kind")
    >>> from_networkx(graph)
    x | ~y
    """
    import networkx

    tops = [node for node, parents in graph.in_degree() if parents == 0]
    if len(tops) != 1 or not networkx.is_directed_acyclic_graph(graph):
        raise ValueError("a formula's graph has no cycle, and exactly one node without a parent")
    built: dict[Hashable, Formula] = {}
    for node in reversed(list(networkx.topological_sort(graph))):
        edges = sorted(graph.out_edges(node, data=True), key=lambda edge: edge[2].get("position", 0))
        inputs = [~built[child] if data.get("negated") else built[child] for _, child, data in edges]
        match graph.nodes[node], inputs:
            case {"kind": "variable"} as data, []:
                [built[node]] = variables([data.get("name", str(node))])
            case {"kind": "false"}, []:
                built[node] = FALSE
            case {"kind": "and" | "or" as kind}, _:
                built[node] = all_of(inputs) if kind == "and" else any_of(inputs)
            case {"kind": "xor"}, [a, b]:
                built[node] = a ^ b
            case {"kind": "ite"}, [condition, then, otherwise]:
                built[node] = ite(condition, then, otherwise)
            case {"kind": "exists" | "forall" as kind, "variables": bound}, [body]:
                built[node] = quantified(kind == "exists", bound, body)
            case {"kind": "output"}, [body]:
                built[node] = body
            case data, _:
                raise ValueError(f"node {node!r} cannot be {data} with {len(inputs)} inputs")
    return built[tops[0]]
