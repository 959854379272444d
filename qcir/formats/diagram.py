"""What a picture shows: the circuit or its quantifier tree, as labelled nodes and edges.

Both grow from the output, breadth first. What lies beyond the limit is summarised where it was cut off.
Negations are pushed towards the variables, so that a gate appears as the AND, OR, ∃ or ∀ that it acts as.
"""

from collections import deque
from collections.abc import Sequence
from itertools import repeat
from typing import NamedTuple

from circuit.errors import Unsupported
from circuit.formula import AND, CONST, EXISTS, VAR, XOR, Formula
from circuit.quantifiers.rename import distinct_names
from circuit.quantifiers.tree import quantifier_tree
from qcir.formats.errors import escaped
from qcir.formats.naming import in_file_order

VIEWS = ("circuit", "tree")
LIMIT = 50  # nodes that a picture opens by default
LONGEST_NAME = 18
COLOURS = {  # by role: fill, outline
    "exists": ("#d9eafb", "#2166ac"),
    "forall": ("#fde3cf", "#c8560f"),
    "variable": ("#ffffff", "#555555"),
    "gate": ("#eeeeee", "#555555"),
    "summary": ("#ffffff", "#999999"),
}


class Node(NamedTuple):
    label: str
    role: str
    round: bool = False


class Edge(NamedTuple):
    parent: int
    child: int
    negated: bool = False
    label: str = ""


class Diagram(NamedTuple):
    """Node 0 is the top."""

    nodes: list[Node]
    edges: list[Edge]
    caption: str

    def add(self, node: Node, parent: int | None = None) -> int:
        self.nodes.append(node)
        if parent is not None:
            self.edges.append(Edge(parent, len(self.nodes) - 1))
        return len(self.nodes) - 1


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


class Sketch:
    """A diagram under way. With no limit, nothing is left out and no name is shortened."""

    def __init__(self, formula: Formula, is_tree: bool, limit: int | None, declared: Sequence[str]) -> None:
        self.formula, self.dag, self.is_tree, self.limit = formula, formula.dag, is_tree, limit
        self.roles: dict[int, str] = {}
        for scope in quantifier_tree(formula):
            role = {True: "exists", False: "forall", None: "variable"}[scope.exists]
            self.roles |= {
                v: role if self.roles.get(v, role) == role else "variable" for v in scope.variables
            }
        self.names = distinct_names(formula)
        self.ordered = in_file_order(self.dag.names, declared)
        self.gates = sum(self.dag.census([formula.root])[AND : EXISTS + 1])
        fits = limit is None or sum(self.dag.census([formula.root])[: EXISTS + 1]) <= limit
        self.budget = None if fits else limit
        self.diagram = Diagram(
            [], [], f"{counted(len(self.names), 'variable')}, {counted(self.gates, 'gate')}"
        )

    def name(self, variable: int) -> str:
        name = escaped(self.names[variable])
        return name[: LONGEST_NAME - 1] + "…" if self.limit and len(name) > LONGEST_NAME else name

    def block(self, exists: bool, variables: list[int]) -> Node:
        variables = self.ordered(variables)
        names = ", ".join(map(self.name, variables[:5] if self.limit else variables))
        if self.limit and len(variables) > 2 and (len(variables) > 5 or len(names) > 28):
            names = f"{self.name(variables[0])} and {len(variables) - 1:,} more"
        return Node(f"{'∃' if exists else '∀'} {names}", "exists" if exists else "forall")

    def prefix(self) -> int | None:
        """Draws the prefix as a chain, and returns its end."""
        blocks = self.formula.prefix
        chain = [self.block(*block) for block in blocks]
        if self.limit and len(chain) > (most := max(4, self.limit // 6)):
            chain[most - 2 : -1] = [Node(counted(len(chain) - most + 1, "more block"), "summary")]
        last = None
        for node in chain:
            last = self.diagram.add(node, last)
        return last

    def summary(self, literals: list[int], lead: str = "") -> Node:
        census = self.dag.census(literals)
        gates = sum(census[AND : EXISTS + 1])
        lines = [lead, counted(gates, "gate") if gates else "", counted(census[VAR], "variable")]
        lines += [counted(census[EXISTS], "quantifier")] if census[EXISTS] else []
        return Node("\n".join(filter(None, lines)), "summary")

    def opened(self, literal: int, is_full: bool) -> tuple[Node, list[int]]:
        """The literal's node, and its inputs with the sign pushed into them."""
        kind, inputs, sign = self.dag.kind(literal), self.dag.inputs(literal), literal & 1
        if kind == CONST:
            return Node("true" if sign else "false", "gate"), []
        if kind == VAR:
            return Node(self.name(literal), self.roles.get(literal, "variable"), True), []
        if is_full or (self.is_tree and not self.dag.quantified(literal)):
            return self.summary([literal]), []
        if kind == EXISTS:
            return self.block(not sign, inputs[1:]), [inputs[0] ^ sign]
        if kind == AND:
            return Node("or" if sign else "and", "gate"), [each ^ sign for each in inputs]
        if kind == XOR:
            return Node("xnor" if sign else "xor", "gate"), inputs
        return Node("ite", "gate"), [inputs[0], inputs[1] ^ sign, inputs[2] ^ sign]

    def grow(self) -> Diagram:
        diagram = self.diagram
        drawn: dict[
            int, tuple[int, int]
        ] = {}  # for each node of the DAG: its place, and the literal it shows
        top = self.prefix()
        if top is None and self.dag.kind(self.formula.root) == VAR:
            top = diagram.add(Node("output", "gate"))
        pending = deque([(top, self.formula.root, "")])
        while pending:
            parent, literal, label = pending.popleft()
            if literal & ~1 not in drawn:
                shown = literal & ~1 if self.dag.kind(literal) == VAR else literal
                is_full = self.budget is not None and len(diagram.nodes) + len(pending) >= self.budget
                node, children = self.opened(shown, is_full)
                place = diagram.add(node)
                drawn[literal & ~1] = place, shown
                if node.label in ("and", "or"):
                    children = self.trimmed(place, children)
                labels = ["if", "then", "else"] if node.label == "ite" else [""] * len(children)
                pending += zip(repeat(place), children, labels)
            if parent is not None:
                place, shown = drawn[literal & ~1]
                diagram.edges.append(Edge(parent, place, shown != literal, label))
        return diagram

    def trimmed(self, place: int, children: list[int]) -> list[int]:
        """The inputs of an AND or OR that get their own node. One summary stands for the others."""
        ordered = sorted(children, key=self.dag.quantified, reverse=True)
        count = sum(map(self.dag.quantified, children)) if self.is_tree else len(children)
        if self.budget is not None and count > (widest := max(3, self.budget // 8)):
            count = widest - 1
        if len(children) - count < 2:
            return children
        rest = ordered[count:]
        self.diagram.add(self.summary(rest, counted(len(rest), "more input")), place)
        return ordered[:count]


def diagram_of(
    formula: Formula, view: str = "circuit", limit: int | None = LIMIT, declared: Sequence[str] = ()
) -> Diagram:
    """In the `tree` view, each part without a quantifier is one node. `declared` orders the variables."""
    if view not in VIEWS:
        raise Unsupported(f"the view is one of {', '.join(VIEWS)}, not {view!r}")
    if limit is not None and limit < 1:
        raise Unsupported(f"the limit is a number of nodes, not {limit}")
    return Sketch(formula, view == "tree", limit, declared).grow()
