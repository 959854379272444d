"""`qcir info`."""

import argparse
from collections.abc import Iterator
from typing import TYPE_CHECKING

from circuit.formula import AND, EXISTS, ITE, XOR
from circuit.quantifiers.prenex import prenex
from circuit.quantifiers.tree import Scope, quantifier_tree
from qcir.cli.arguments import add_input, warn
from qcir.formats.decoding import display_name, read_raw
from qcir.formats.errors import ParseError, printable
from qcir.formats.naming import in_file_order
from qcir.formats.reading import as_gates, parse
from qcir.formats.source import Source

if TYPE_CHECKING:
    from qcir.terms.model import Model

JSON_VERSION = 1
SCOPES_SHOWN, NAMES_SHOWN, WORDS_SHOWN = 60, 6, 12
SECTIONS = "inputs", "controllable", "latches", "outputs", "bad", "constraints", "justice", "fairness"
KINDS = {True: "exists", False: "forall", None: "both polarities"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input(parser, formats="a formula, a model or a game")
    parser.add_argument("--json", action="store_true", help="print the same as one JSON object")


def run(args: argparse.Namespace) -> int:
    data, name = read_raw(args.file), display_name(args.file)
    try:
        source = as_gates(parse(data, name, args.strict, args.lenient, args.exists))
    except ParseError:
        from qcir.problems.reading import model_format, parse_model

        if args.exists is not None or not (form := model_format(data, name)):
            raise
        describe_model(parse_model(data, name), form, args.json)
    else:
        describe_formula(source, args.json)
    return 0


def describe_formula(source: Source, as_json: bool) -> None:
    for warning in source.warnings:
        warn(warning)
    formula = source.formula
    census = formula.dag.census([formula.root])
    alternations = max(len(prenex(formula).formula.prefix) - 1, 0)
    if as_json:
        print_json(source, census, alternations)
        return
    print(f"format: {source.format}")
    print(f"variables: {source.variables}")
    unit = "operations" if source.words else "clauses" if "dimacs" in source.format else "gates"
    print(f"{unit}: {source.gates}")
    print(folding_line(census))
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


def describe_model(model: "Model", form: str, as_json: bool) -> None:
    """The inputs include the controllable ones, and the outputs count as bad if nothing else does."""
    circuit = model._circuit
    census, kind = circuit.dag.census(circuit.roots), "game" if circuit.controls else "model"
    if as_json:
        import json

        names = {title: list(getattr(model, title)) for title in SECTIONS}
        head = {"version": JSON_VERSION, "kind": kind, "format": form, "folded": folded(census)}
        print(json.dumps(head | names))
        return
    print(f"format: {form}, a {kind}")
    for title in SECTIONS:
        if section := getattr(model, title):
            words = list(section) if title == "justice" else section._labels
            shown = ", ".join(map(printable, words[:WORDS_SHOWN])) + ", ..." * (len(words) > WORDS_SHOWN)
            print(f"{title}: {len(section)} ({shown})")
    print(folding_line(census))


def folded(census: list[int]) -> dict[str, int]:
    kinds = {"and": AND, "xor": XOR, "ite": ITE, "quantifier": EXISTS, "edges": -1}
    return {name: census[kind] for name, kind in kinds.items()}


def folding_line(census: list[int]) -> str:
    return (
        f"after folding: {census[AND]} and/or, {census[XOR]} xor, {census[ITE]} ite, "
        f"{census[EXISTS]} quantifier gates, {census[-1]} edges"
    )


def print_json(source: Source, census: list[int], alternations: int) -> None:
    import json

    formula = source.formula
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
        "kind": "formula",
        "format": source.format,
        "variables": source.variables,
        "gates": source.gates,
        "folded": folded(census),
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
