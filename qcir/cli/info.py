"""`qcir info`."""

import argparse
from collections.abc import Iterator

from circuit.formula import AND, EXISTS, ITE, XOR
from circuit.quantifiers.prenex import prenex
from circuit.quantifiers.tree import Scope, quantifier_tree
from qcir.cli.arguments import add_input, read_input
from qcir.formats.errors import printable
from qcir.formats.naming import in_file_order
from qcir.formats.source import Source

JSON_VERSION = 1
SCOPES_SHOWN, NAMES_SHOWN = 60, 6
KINDS = {True: "exists", False: "forall", None: "both polarities"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    parser.add_argument("--json", action="store_true", help="print the same as one JSON object")


def run(args: argparse.Namespace) -> int:
    source = read_input(args)
    formula = source.formula
    census = formula.dag.census([formula.root])
    alternations = max(len(prenex(formula).formula.prefix) - 1, 0)
    if args.json:
        print_json(source, census, alternations)
        return 0
    print(f"format: {source.format}")
    print(f"variables: {source.variables}")
    unit = "operations" if source.words else "clauses" if "dimacs" in source.format else "gates"
    print(f"{unit}: {source.gates}")
    print(
        f"after folding: {census[AND]} and/or, {census[XOR]} xor, {census[ITE]} ite, "
        f"{census[EXISTS]} quantifier gates, {census[-1]} edges"
    )
    print(f"prenex: {'yes' if formula.is_prenex else 'no'}")
    print("quantifier tree:", *tree_lines(source), sep="\n  ")
    print(f"alternations: {alternations}")
    print("departures from the standard:" + " none" * (not source.departures))
    for cause, line, token, times in source.departures:
        print(
            f"  line {line}: {cause}"
            + f": {printable(token)}" * bool(token)
            + f" ({times} times)" * (times > 1)
        )
    return 0


def print_json(source: Source, census: list[int], alternations: int) -> None:
    import json

    formula, kinds = source.formula, {"and": AND, "xor": XOR, "ite": ITE, "quantifier": EXISTS, "edges": -1}
    scopes = [
        {
            "quantifier": KINDS[exists].split()[0],
            "variables": [formula.dag.names[v] for v in variables],
            "parents": list(parents),
            "in_prefix": node is None,
        }
        for exists, variables, parents, node in scopes_of(source)
    ]
    report = {
        "version": JSON_VERSION,
        "format": source.format,
        "variables": source.variables,
        "gates": source.gates,
        "folded": {name: census[kind] for name, kind in kinds.items()},
        "prenex": formula.is_prenex,
        "alternations": alternations,
        "scopes": scopes,
        "departures": [departure._asdict() for departure in source.departures],
    }
    print(json.dumps(report))


def scopes_of(source: Source) -> list[Scope]:
    ordered = in_file_order(source.formula.dag.names, source.declared)
    return [scope._replace(variables=ordered(scope.variables)) for scope in quantifier_tree(source.formula)]


def tree_lines(source: Source) -> Iterator[str]:
    """The prefix, and indented below it the quantifier gates. A shared one shows under its first parent."""
    formula, scopes = source.formula, scopes_of(source)
    children: dict[int, list[int]] = {}
    for index, scope in enumerate(scopes):
        children.setdefault(scope.parents[0] if scope.parents else -1, []).append(index)
    pending = [(index, -1) for index in children.get(-1, [])]
    for _ in range(min(len(scopes), SCOPES_SHOWN)):
        index, depth = pending.pop()
        exists, variables, parents, node = scopes[index]
        depth = 0 if node is None else depth + 1
        names = [printable(formula.dag.names[v]) for v in variables[:NAMES_SHOWN]]
        more = f", ... ({len(variables)} variables)" * (len(variables) > NAMES_SHOWN)
        yield f"{'  ' * depth}{KINDS[exists]} {', '.join(names)}{more}" + " (shared)" * (len(parents) > 1)
        pending.extend((child, depth) for child in children.get(index, []))
    if len(scopes) > SCOPES_SHOWN:
        yield f"... and {len(scopes) - SCOPES_SHOWN} more"
