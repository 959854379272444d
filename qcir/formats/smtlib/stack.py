"""SMT-LIB's stack of assertions, and the commands that change it."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from circuit.errors import suggestion
from circuit.formula import TRUE
from circuit.words.problem import WordProblem
from qcir.formats.errors import printable
from qcir.formats.smtlib.elaboration import Function, Signature
from qcir.formats.smtlib.expressions import Expression, Mistake, flattened, numeral, spelt, symbol
from qcir.formats.smtlib.sorts import BOOL, Alias, OutsideLogic

# Each command that we know, with its arguments. One in brackets may be left out, and ... is any number.
CHANGES = {
    "declare-const": "NAME SORT",
    "declare-fun": "NAME () SORT",
    "define-const": "NAME SORT TERM",
    "define-fun": "NAME (PARAMETERS) SORT TERM",
    "define-sort": "NAME (PARAMETERS) SORT",
    "assert": "TERM",
    "push": "[N]",
    "pop": "[N]",
    "reset-assertions": "",
}
COMMANDS = CHANGES | {
    "set-logic": "NAME",
    "set-option": ":OPTION VALUE",
    "set-info": ":ATTRIBUTE ...",
    "get-option": ":OPTION",
    "get-info": ":FLAG",
    "check-sat": "...",
    "check-sat-using": "TACTIC ...",
    "check-sat-assuming": "(TERMS)",
    "get-value": "(TERMS)",
    "eval": "TERM ...",
    "get-model": "",
    "get-assignment": "",
    "get-assertions": "",
    "get-proof": "",
    "get-unsat-core": "",
    "get-unsat-assumptions": "",
    "echo": "TEXT",
    "reset": "",
    "exit": "",
}
OTHER_COMMANDS = {
    "declare-sort": "uninterpreted sorts",
    **dict.fromkeys(["declare-datatype", "declare-datatypes"], "datatypes"),
    **dict.fromkeys(["define-fun-rec", "define-funs-rec"], "recursive functions"),
    **dict.fromkeys(["minimize", "maximize", "assert-soft"], "objectives"),
}


def command_name(command: Expression) -> str:
    """Raises `Mistake` unless it is one of `COMMANDS`, with the right number of arguments."""
    if not isinstance(command, list) or not command or not isinstance(command[0], str):
        raise Mistake(f"expected a command in parentheses, not {printable(spelt(command))}")
    name = command[0]
    if name in OTHER_COMMANDS:
        raise OutsideLogic(OTHER_COMMANDS[name], command, 0)
    if name not in COMMANDS:
        raise Mistake(f"unknown command {printable(name)}{suggestion(name[:99], COMMANDS)}", command, 0)
    form, given = COMMANDS[name].split(), command[1:]
    least = len(form) - (form[-1:] in (["[N]"], ["..."]))
    fits = least <= len(given) and (len(given) <= len(form) or "..." in form)
    for wanted, argument in zip(form, given, strict=False):
        if wanted[0] in "(:":
            fits = fits and wanted[0] == ("(" if isinstance(argument, list) else argument[0])
    if not fits:
        raise Mistake(f"expected ({' '.join([name, *form])})", command)
    return name


def truth_value(command: list[Expression]) -> bool:
    """That of a `set-option`."""
    if command[2] not in ("true", "false"):
        raise Mistake(f"{printable(command[1])} is true or false", command, 2)
    return bool(command[2] == "true")


class Assertion(NamedTuple):
    term: int
    written: Expression
    label: str | None = None
    is_left_out: bool = False  # it lies outside the logic, and true stands in its place


class Level(NamedTuple):
    """The sizes of the tables at a `push`."""

    depth: int  # from which it pushed
    assertions: int
    names: tuple[int, ...]


class Stack:
    def __init__(self) -> None:
        self.signature = Signature()
        self.assertions: list[Assertion] = []
        self.depth = 0
        self.global_declarations = False
        self.levels = [self.level()]  # the first is the empty stack

    def tables(self) -> list[dict[str, Any]]:
        signature = self.signature
        return [signature.constants, signature.symbols, signature.sorts, signature.labels, signature.refused]

    def level(self) -> Level:
        return Level(self.depth, len(self.assertions), tuple(map(len, self.tables())))

    def restore(self, level: Level, names: bool) -> None:
        del self.assertions[level.assertions :]
        for table, size in zip(self.tables(), level.names, strict=True):
            while names and len(table) > size:
                table.popitem()

    def problem(self, roots: Iterable[int]) -> WordProblem:
        terms, constants = self.signature.terms, self.signature.constants
        return WordProblem(terms, tuple(term for term, _ in constants.values()), terms.and_(roots))

    def assumptions(self, command: list[Expression]) -> list[Assertion]:
        """Those of any kind of `check-sat`. z3 lists them after the plain one."""
        listed, first = (command[1], 0) if command[0] == "check-sat-assuming" else (command, 1)
        places = range(first, 0 if command[0] == "check-sat-using" else len(listed))
        return [Assertion(self.signature.read(listed, i, BOOL)[0], listed[i]) for i in places]

    def change(self, command: list[Expression]) -> None:
        """Runs one of `CHANGES`."""
        getattr(self, "do_" + command[0].replace("-", "_"))(command)

    def leave_out(self, command: list[Expression], what: str) -> None:
        """Notes a command that was refused as outside the logic, and whatever names it would have made."""
        if command[0] == "assert":
            self.assertions.append(Assertion(TRUE, command[1], None, is_left_out=True))
        elif command[0].startswith(("declare", "define")):
            made = command[1:2] if command[0] in CHANGES else flattened(command[1:])
            self.signature.refused |= {name.strip("|"): what for name in made if isinstance(name, str)}

    def do_declare_const(self, command: list[Expression]) -> None:
        name = self.signature.new_name(command, 1)
        sort = self.signature.sort(command, len(command) - 1)
        self.signature.declare(name, sort)

    def do_declare_fun(self, command: list[Expression]) -> None:
        if command[2]:
            raise OutsideLogic("declared functions with arguments", command, 2)
        self.do_declare_const(command)

    def do_define_const(self, command: list[Expression]) -> None:
        sort = self.signature.sort(command, len(command) - 2)
        value = self.signature.read(command, len(command) - 1, sort)
        self.signature.symbols[self.signature.new_name(command, 1)] = value

    def do_define_fun(self, command: list[Expression]) -> None:
        signature = self.signature
        if not command[2]:
            self.do_define_const(command)
            return
        name, parameters = signature.new_name(command, 1), signature.sorted_names(command, 2)
        function = Function(parameters, signature.sort(command, 3), command, {})
        signature.check(function)
        signature.symbols[name] = function

    def do_define_sort(self, command: list[Expression]) -> None:
        sorts, name, count = self.signature.sorts, symbol(command, 1), len(command[2])
        if name in sorts:
            raise Mistake(f"the sort {printable(name)} is already defined", command, 1)
        parameters = {symbol(command[2], i): Alias(0, ~i) for i in range(count)}
        sorts[name] = Alias(count, self.signature.sort(command, 3, parameters))

    def do_assert(self, command: list[Expression]) -> None:
        term, _ = self.signature.read(command, 1, BOOL)
        written = command[1]
        is_named = isinstance(written, list) and written[0] == "!" and ":named" in written
        label = symbol(written, written.index(":named") + 1) if is_named else None
        self.assertions.append(Assertion(term, written, label))

    def do_push(self, command: list[Expression]) -> None:
        if count := numeral(command, 1) if command[1:] else 1:
            self.levels.append(self.level())
            self.depth += count

    def do_pop(self, command: list[Expression]) -> None:
        count = numeral(command, 1) if command[1:] else 1
        if count > self.depth:
            raise Mistake(f"cannot pop {count} of {self.depth} levels", command)
        wanted = self.depth - count
        while self.depth > wanted:
            level = self.levels[-1]
            self.restore(level, not self.global_declarations)
            self.depth = max(level.depth, wanted)
            if self.depth == level.depth:  # otherwise some levels of one `(push n)` remain
                self.levels.pop()

    def do_reset_assertions(self, _: list[Expression]) -> None:
        self.signature.former |= {name: sort for name, (_, sort) in self.signature.constants.items()}
        del self.levels[1:]
        self.depth = 0
        self.restore(self.levels[0], not self.global_declarations)
