"""From expressions to terms on words: names are resolved, sorts checked and definitions expanded.

A function's body is read once to check its sorts, with a placeholder for each call in it, and then once for
each list of arguments that it is called with. So a chain of definitions costs no more than its length.
Each quantifier gets new variables, which rules out capture.
"""

from typing import NamedTuple, TypeAlias

from circuit.errors import Unsupported, suggestion
from circuit.formula import FALSE, TRUE
from circuit.words import operators
from circuit.words.operators import OPERATORS
from circuit.words.terms import Terms
from qcir.formats.errors import printable
from qcir.formats.smtlib.expressions import Expression, Mistake, Nested, numeral, spelt, symbol, unnested
from qcir.formats.smtlib.sorts import (
    BOOL,
    CONSTANT,
    Alias,
    OutsideLogic,
    checked_width,
    read_sort,
    sort_text,
)
from qcir.formats.widths import decimal

Sorted: TypeAlias = tuple[int, int]  # a term and its sort
CONNECTIVES = frozenset(["not", "and", "or", "xor", "=>"])
CORE = CONNECTIVES | {"=", "distinct", "ite"}
# What z3 prints.
SYNONYMS = {"implies": "=>", "iff": "=", "if": "ite"} | {
    f"{name}_i": name for name in ["bvudiv", "bvurem", "bvsdiv", "bvsrem", "bvsmod"]
}
ARITHMETIC = "+ - * / < <= > >= div mod abs bv2nat bv2int int2bv nat2bv ubv_to_int sbv_to_int int_to_bv"
OTHER_OPERATORS = {
    **dict.fromkeys(ARITHMETIC.split(), "integers"),
    **dict.fromkeys(["select", "store", "const", "lambda"], "arrays"),
    **dict.fromkeys(["fp", "to_fp", "to_fp_unsigned"], "floating-point numbers"),
    **dict.fromkeys(["str", "re"], "strings"),
    "match": "datatypes",
}


class Function(NamedTuple):
    parameters: dict[str, int]  # with their sorts
    sort: int
    definition: list[Expression]  # the command, whose last element is the body
    instances: dict[tuple[Sorted, ...], Sorted]


class Signature:
    """The names in scope. The tables keep the order of declaration, which `pop` relies on."""

    def __init__(self) -> None:
        self.terms = Terms()
        self.sorts = {"Bool": Alias(0, BOOL)}
        self.symbols: dict[str, Sorted | Function] = {"false": (FALSE, BOOL), "true": (TRUE, BOOL)}
        self.constants: dict[str, Sorted] = {}  # the symbols that were declared, not defined
        self.former: dict[str, int] = {}  # the sorts of those that `reset-assertions` has removed
        self.labels: dict[str, None] = {}  # the symbols that `:named` made
        self.refused: dict[str, str] = {}  # names whose declarations were outside the logic, and by what
        self.operators = set(CORE)  # those that are in use. A script may give the others a meaning of its own
        self.placeholders: dict[int, Sorted] = {}

    def new_name(self, within: list[Expression], index: int) -> str:
        name = symbol(within, index)
        if name in self.symbols or name in self.operators:
            raise Mistake(f"{printable(name)} is already declared", within, index)
        return name

    def variable(self, name: str | None, sort: int) -> Sorted:
        return self.terms.variable(name, max(sort, 1)), sort

    def declare(self, name: str, sort: int) -> Sorted:
        self.constants[name] = self.symbols[name] = constant = self.variable(name, sort)
        return constant

    def placeholder(self, sort: int) -> Sorted:
        if sort not in self.placeholders:
            self.placeholders[sort] = self.variable(None, sort)
        return self.placeholders[sort]

    def sort(self, within: list[Expression], index: int, parameters: dict[str, Alias] | None = None) -> int:
        return read_sort(within, index, self.sorts | parameters if parameters else self.sorts, self.refused)

    def sorted_names(self, within: list[Expression], index: int) -> dict[str, int]:
        return {name: self.sort(pair, 1) for name, pair in pairs(within, index, "(x Bool)").items()}

    def read(self, within: list[Expression], index: int, sort: int | None = None) -> Sorted:
        return Elaboration(self).term(within, index, sort)

    def check(self, function: Function) -> None:
        elaboration = Elaboration(self, expands=False)
        elaboration.bound = {name: self.placeholder(sort) for name, sort in function.parameters.items()}
        elaboration.binders = 1
        elaboration.term(function.definition, len(function.definition) - 1, function.sort)


class Elaboration:
    """The reading of one term."""

    def __init__(self, signature: Signature, expands: bool = True) -> None:
        self.signature, self.terms, self.symbols = signature, signature.terms, signature.symbols
        self.expands = expands
        self.bound: dict[str, Sorted] = {}  # by `let`, by quantifiers, and as parameters
        self.binders = 0  # the quantifiers and functions that are open

    def term(self, within: list[Expression], index: int, sort: int | None) -> Sorted:
        written = within[index]
        found = self.atom(within, index) if isinstance(written, str) else unnested(self.compound, written)
        return found if sort is None else of_sort(found, sort, within, index)

    def operand(self, within: list[Expression], index: int) -> Nested[Sorted]:
        return self.atom(within, index) if isinstance(within[index], str) else (yield within[index])

    def atom(self, within: list[Expression], index: int) -> Sorted:
        token = within[index]
        if token[0] == "#" and CONSTANT.fullmatch(token):
            bits = 1 if token[1] == "b" else 4
            width = checked_width(bits * (len(token) - 2), within, index)
            return self.terms.constant(int(token[2:], 1 << bits), width), width
        if token[0] == '"' or token.replace(".", "", 1).isdigit():
            kind = "strings" if token[0] == '"' else "real numbers" if "." in token else "integers"
            raise OutsideLogic(kind, within, index)
        name = symbol(within, index)
        found = self.bound.get(name) or self.symbols.get(name)
        if isinstance(found, Function) or (found is None and name in OPERATORS):
            raise Mistake(f"{printable(name)} needs arguments", within, index)
        if found is None and name in self.signature.former:  # z3 keeps them, and pySMT relies on that
            return self.signature.declare(name, self.signature.former[name])
        if found is None:
            raise self.unknown(name, within, index)
        return found

    def unknown(self, name: str, within: list[Expression], index: int) -> Mistake:
        if what := self.signature.refused.get(name) or OTHER_OPERATORS.get(name.partition(".")[0] or name):
            return OutsideLogic(what, within, index)
        names = [*self.bound, *self.symbols, *OPERATORS]
        near = suggestion(name, names) if len(names) < 1000 and len(name) < 100 else ""
        return Mistake(f"unknown name {printable(name)}{printable(near)}", within, index)

    def compound(self, written: list[Expression]) -> Nested[Sorted]:
        if not written:
            raise Mistake("expected a term, not ()", written)
        special = SPECIAL_FORMS.get(written[0]) if isinstance(written[0], str) else None
        return (special or Elaboration.application)(self, written)

    def application(self, written: list[Expression]) -> Nested[Sorted]:
        name, indices = self.head(written)
        arguments = []
        for index in range(1, len(written)):
            each = written[index]
            arguments.append(self.atom(written, index) if isinstance(each, str) else (yield each))
        function = self.symbols.get(name)
        if indices or not isinstance(function, Function):
            self.signature.operators.add(name)
            return self.operation(SYNONYMS.get(name, name), indices, arguments, written)
        if len(arguments) != len(function.parameters):
            count = len(function.parameters)
            raise Mistake(f"{printable(name)} takes {count} arguments, not {len(arguments)}", written)
        for index, sort in enumerate(function.parameters.values()):
            of_sort(arguments[index], sort, written, index + 1)
        if not self.expands:
            return self.signature.placeholder(function.sort)
        if (key := tuple(arguments)) not in function.instances:
            outer, self.bound = self.bound, dict(zip(function.parameters, arguments, strict=True))
            self.binders += 1
            function.instances[key] = yield from self.operand(function.definition, -1)
            self.binders -= 1
            self.bound = outer
        return function.instances[key]

    def head(self, written: list[Expression]) -> tuple[str, list[int]]:
        """The name of a known function or operator, and its indices."""
        head = written[0]
        if isinstance(head, str):
            name, indices = symbol(written, 0), []
        elif len(head) > 2 and head[0] in ("_", "as"):
            name = symbol(head, 1)
            indexed = head[0] == "_" and name in OPERATORS
            indices = [numeral(head, index) for index in range(2, len(head))] if indexed else []
            if head[0] == "_" and not indexed:
                raise self.unknown(name, head, 1)
        else:
            raise Mistake(f"expected an operator, not {printable(spelt(head))}", written, 0)
        if name in OPERATORS or name in SYNONYMS or isinstance(self.symbols.get(name), Function):
            return name, indices
        if name in self.bound or name in self.symbols:
            raise Mistake(f"{printable(name)} is no function: write it without parentheses", written, 0)
        raise self.unknown(name, written, 0)

    def operation(
        self, name: str, indices: list[int], arguments: list[Sorted], written: list[Expression]
    ) -> Sorted:
        if not arguments and name in ("and", "or"):
            return TRUE if name == "and" else FALSE, BOOL
        for index, (_, sort) in enumerate(arguments):
            if name in CONNECTIVES or (name == "ite" and index == 0):
                wanted = BOOL
            elif name in CORE:
                wanted = arguments[name == "ite"][1]
            elif sort == BOOL:
                raise Mistake(f"{name} takes bit-vectors, not Bool", written, index + 1)
            else:
                continue
            if sort != wanted:
                of_sort(arguments[index], wanted, written, index + 1)
        if name == "concat":
            checked_width(sum(sort for _, sort in arguments), written)
        elif name in ("repeat", "zero_extend", "sign_extend") and indices and arguments:
            width = arguments[0][1]
            checked_width(width * indices[0] if name == "repeat" else width + indices[0], written)
        try:
            term = operators.apply(self.terms, name, [term for term, _ in arguments], indices)
        except Unsupported as error:
            raise Mistake(str(error), written) from None
        is_bool = OPERATORS[name].predicate or arguments[-1][1] == BOOL
        return term, BOOL if is_bool else self.terms.width(term)

    def let(self, written: list[Expression]) -> Nested[Sorted]:
        if len(written) != 3:
            raise Mistake("expected (let ((x TERM) ...) TERM)", written)
        values = {}
        for name, pair in pairs(written, 1, "(x TERM)").items():
            values[name] = yield from self.operand(pair, 1)
        return (yield from self.scope(values, written))

    def quantifier(self, written: list[Expression]) -> Nested[Sorted]:
        if len(written) != 3:
            raise Mistake(f"expected ({written[0]} ((x SORT) ...) TERM)", written)
        sorts = self.signature.sorted_names(written, 1)
        variables = {name: self.signature.variable(name, sort) for name, sort in sorts.items()}
        self.binders += 1
        body, _ = of_sort((yield from self.scope(variables, written)), BOOL, written, 2)
        self.binders -= 1
        return self.terms.quantify(written[0] == "exists", [v for v, _ in variables.values()], body), BOOL

    def scope(self, values: dict[str, Sorted], written: list[Expression]) -> Nested[Sorted]:
        """The body of a `let` or a quantifier."""
        hidden = {name: self.bound[name] for name in values if name in self.bound}
        self.bound.update(values)
        body = yield from self.operand(written, 2)
        for name in values:
            del self.bound[name]
        self.bound.update(hidden)
        return body

    def annotated(self, written: list[Expression]) -> Nested[Sorted]:
        """Only `:named` has an effect, and only outside of quantifiers and functions."""
        if len(written) < 2 or not all(isinstance(key, str) and key[0] == ":" for key in written[2:3]):
            raise Mistake("expected (! TERM :ATTRIBUTE ...)", written)
        found = yield from self.operand(written, 1)
        if written[-1] == ":named":
            raise Mistake("a name must follow :named", written, len(written) - 1)
        for index in range(3, len(written)):
            if written[index - 1] == ":named" and not self.binders:
                name = self.signature.new_name(written, index)
                self.symbols[name], self.signature.labels[name] = found, None
        return found

    def qualified(self, written: list[Expression]) -> Nested[Sorted]:
        if len(written) != 3:
            raise Mistake("expected (as NAME SORT)", written)
        sort = self.signature.sort(written, 2)
        return of_sort((yield from self.operand(written, 1)), sort, written, 1)

    def indexed(self, written: list[Expression]) -> Nested[Sorted]:
        yield from ()
        name = symbol(written, 1) if len(written) == 3 else ""
        if not (name.startswith("bv") and name.isascii() and name[2:].isdigit()):
            if written[1:2] in (["+zero"], ["-zero"], ["+oo"], ["-oo"], ["NaN"]):
                raise OutsideLogic(OTHER_OPERATORS["fp"], written, 1)
            raise Mistake(f"expected a constant such as (_ bv5 8), not {printable(spelt(written))}", written)
        width = checked_width(numeral(written, 2), written, 2)
        return self.terms.constant(decimal(name[2:], width), width), width

    def foreign(self, written: list[Expression]) -> Nested[Sorted]:
        raise OutsideLogic(OTHER_OPERATORS[written[0]], written, 0)


SPECIAL_FORMS = {
    "let": Elaboration.let,
    "forall": Elaboration.quantifier,
    "exists": Elaboration.quantifier,
    "!": Elaboration.annotated,
    "as": Elaboration.qualified,
    "_": Elaboration.indexed,
    "match": Elaboration.foreign,
}


def of_sort(found: Sorted, sort: int, within: list[Expression], index: int) -> Sorted:
    if found[1] != sort:
        raise Mistake(f"expected {sort_text(sort)}, not {sort_text(found[1])}", within, index)
    return found


def pairs(within: list[Expression], index: int, example: str) -> dict[str, list[Expression]]:
    """The bindings of a `let`, a quantifier or a definition, by name."""
    listed, found = within[index], {}
    if not isinstance(listed, list):
        raise Mistake(f"expected a list such as ({example} ...)", within, index)
    for position, pair in enumerate(listed):
        if not isinstance(pair, list) or len(pair) != 2:
            raise Mistake(f"expected a pair such as {example}", listed, position)
        if (name := symbol(pair, 0)) in found:
            raise Mistake(f"{printable(name)} is bound twice", pair, 0)
        found[name] = pair
    return found
