"""SMT-LIB's commands and their responses. Each `check-sat` is solved afresh."""

import sys
from collections.abc import Iterable, Mapping
from time import monotonic
from typing import Any

from circuit.errors import Unsupported
from qcir.cli.queries import Query
from qcir.formats.decoding import display_name
from qcir.formats.errors import ParseError, escaped
from qcir.formats.overwriting import check_outputs
from qcir.formats.smtlib.elaboration import Function
from qcir.formats.smtlib.expressions import Expression, Mistake, Scanner, numeral, quoted, spelt
from qcir.formats.smtlib.sorts import BOOL, OutsideLogic, sort_text, value_text
from qcir.formats.smtlib.stack import CHANGES, Stack, command_name, truth_value
from qcir.job import Job
from qcir.version import VERSION

# With their defaults. Models, cores and assertions can be had whether or not they were announced.
OPTIONS: dict[str, Any] = {
    ":print-success": False,
    ":global-declarations": False,
    ":interactive-mode": False,
    ":produce-assertions": False,
    ":produce-assignments": False,
    ":produce-models": True,
    ":produce-proofs": False,
    ":produce-unsat-assumptions": False,
    ":produce-unsat-cores": False,
    ":dump-models": False,
    ":random-seed": 0,
    ":reproducible-resource-limit": 0,
    ":timeout": 0,  # milliseconds for each check
    ":verbosity": 0,
    ":regular-output-channel": '"stdout"',
    ":diagnostic-output-channel": '"stderr"',
}
SYNONYMS = {":global-decls": ":global-declarations", ":tlimit-per": ":timeout", ":seed": ":random-seed"}
ONLY_DEFAULT = (":produce-proofs", ":reproducible-resource-limit")
# Clients send these to tune other solvers, and read no response. So they do with z3's `:module.name`.
IGNORED = (":incremental", ":auto-config", ":auto_config", ":model", ":yices-ef-max-iters")
INFORMATION = {
    ":name": '"qcir"',
    ":version": f'"{VERSION}"',
    ":authors": '"the qcir project"',
    ":error-behavior": "continued-execution",
}
ANSWERS = {True: "sat", False: "unsat", None: "unknown"}
UNSUPPORTED = "unsupported"


class Dialogue:
    def __init__(self, path: str, job: Job, preset: Mapping[str, Any], deadline: float | None) -> None:
        self.path, self.job, self.preset, self.deadline = path, job, preset, deadline
        self.scanner = Scanner(display_name(path))
        self.has_erred = self.has_ended = False
        self.query: Query | None = None  # the last one, while the assertions are the same
        self.do_reset([])

    def run(self, pieces: Iterable[str]) -> None:
        for piece in pieces:
            self.execute_all(self.scanner.commands(piece))
            if self.has_ended:
                return
        self.execute_all(self.scanner.commands("", last=True))
        try:
            self.scanner.finish()
        except ParseError as error:
            self.complain(error)

    def execute_all(self, commands: Iterable[Expression]) -> None:
        for command in commands:
            before = self.stack.level()
            try:
                response = self.execute(command)
            except Mistake as mistake:
                self.stack.restore(before, names=True)
                if isinstance(mistake, OutsideLogic):
                    self.stack.leave_out(command, mistake.what)
                    self.query = None if command[0] == "assert" else self.query
                self.complain(self.scanner.located(mistake))
            else:
                if response is not None:
                    self.respond(response)
            if self.has_ended:
                return

    def execute(self, command: Expression) -> str | None:
        """Raises `Mistake`, and then has changed nothing but the names in scope."""
        name, acknowledges, response = command_name(command), self.options[":print-success"], None
        if name in CHANGES:
            self.stack.change(command)
            self.query = self.query if name.startswith(("declare", "define")) else None
        elif name.startswith("check-sat"):
            response = self.check(command)
        else:
            response = getattr(self, "do_" + name.replace("-", "_"))(command)
        if response is None and (self.options[":print-success"] or (acknowledges and name == "reset")):
            return "success"
        return response

    def respond(self, text: str, channel: str = ":regular-output-channel") -> None:
        target, data = unquoted(self.options[channel]), (text + "\n").encode()
        if target in ("stdout", "stderr"):
            getattr(sys, target).buffer.write(data)
            getattr(sys, target).flush()
        else:
            with open(target, "ab") as file:
                file.write(data)

    def complain(self, error: ParseError) -> None:
        self.has_erred = True
        cause = escaped(error.cause).replace('"', "'")
        self.respond(f'(error "line {error.line} column {error.column}: {cause}")')

    # Options and information

    def do_reset(self, _: list[Expression]) -> None:
        self.stack = Stack()
        self.options = OPTIONS | dict(self.preset)
        self.has_logic = False
        self.query = None

    def do_exit(self, _: list[Expression]) -> None:
        self.has_ended = True

    def do_echo(self, command: list[Expression]) -> str:
        return spelt(command[1])

    def do_set_info(self, _: list[Expression]) -> None:
        pass

    def do_set_logic(self, command: list[Expression]) -> None:
        """Any logic will do. What lies outside of ours is refused where it is used."""
        if self.has_logic:
            raise Mistake("the logic is already set", command)
        self.has_logic = True

    def do_set_option(self, command: list[Expression]) -> str | None:
        name = option_name(command)
        if name not in OPTIONS:
            return None if name in IGNORED or "." in name else UNSUPPORTED
        read = {bool: truth_value, int: lambda command: numeral(command, 2), str: self.channel}
        value = read[type(OPTIONS[name])](command)
        if name in ONLY_DEFAULT and value != OPTIONS[name]:
            return UNSUPPORTED
        self.options[name] = value
        self.stack.global_declarations = self.options[":global-declarations"]
        return None

    def channel(self, command: list[Expression]) -> str:
        if not isinstance(command[2], str) or command[2][0] != '"':
            raise Mistake('a channel is "stdout", "stderr" or a path in quotes', command, 2)
        if (path := unquoted(command[2])) not in ("stdout", "stderr"):
            try:
                check_outputs([self.path], evidence=[path])
                open(path, "ab").close()
            except (OSError, ValueError) as error:
                raise Mistake(str(error), command, 2) from None
        return command[2]

    def do_get_option(self, command: list[Expression]) -> str:
        value = self.options.get(option_name(command), UNSUPPORTED)
        return value_text(value, BOOL) if isinstance(value, bool) else str(value)

    def do_get_info(self, command: list[Expression]) -> str:
        flag = command[1]
        if flag == ":all-statistics":
            return self.statistics()
        if flag == ":reason-unknown":
            return f"({flag} {self.answered(None, command).reason})"
        value = self.stack.depth if flag == ":assertion-stack-levels" else INFORMATION.get(flag)
        return UNSUPPORTED if value is None else f"({flag} {value})"

    def statistics(self) -> str:
        counters = [f":time {self.query.seconds if self.query else 0:.2f}"]
        counters += [
            f":{'-'.join(name.split())} {n}" for name, n in (self.query.counters if self.query else ())
        ]
        return listed(counters)

    # Checking, and what follows from it

    def check(self, command: list[Expression]) -> str:
        assumptions, options = self.stack.assumptions(command), self.options
        settings = self.job.settings._replace(seed=options[":random-seed"] % 2**31)
        job = self.job._replace(settings=settings, verbose=options[":verbosity"] > 0)
        query = Query(self.stack, assumptions, job, self.listen, options[":timeout"] / 1000, self.deadline)
        try:
            query.decide()
        except Unsupported as error:
            raise Mistake(str(error), command) from None
        self.query = query
        if query.value is None and self.deadline is not None and monotonic() >= self.deadline:
            self.has_ended = True
            return "timeout"  # as z3 ends
        model = "\n" + self.do_get_model(command) if query.value and options[":dump-models"] else ""
        return ANSWERS[query.value] + model

    def listen(self, note: tuple[str, Any]) -> None:
        kind, text = note
        if kind == "progress":
            self.respond(f"; {text}", ":diagnostic-output-channel")
        elif kind == "warning":
            print(text, file=sys.stderr)

    def answered(self, value: bool | None, command: list[Expression]) -> Query:
        if self.query is None:
            raise Mistake(f"{command[0]} needs a check-sat after the last change of the assertions", command)
        if self.query.value != value:
            raise Mistake(f"{command[0]} needs {ANSWERS[value]}, not {ANSWERS[self.query.value]}", command)
        return self.query

    def values(self, command: list[Expression], found: list[tuple[int, int]]) -> list[str]:
        """Of terms with their sorts."""
        numbers = self.answered(True, command).values([term for term, _ in found])
        if numbers is None:
            raise Mistake("a limit was reached before the value of a quantifier was found", command)
        return [value_text(number, sort) for number, (_, sort) in zip(numbers, found, strict=True)]

    def do_get_value(self, command: list[Expression]) -> str:
        asked = command[1]
        if not asked:
            raise Mistake("get-value takes at least one term", command, 1)
        texts = self.values(command, [self.stack.signature.read(asked, i) for i in range(len(asked))])
        return listed(f"({spelt(term)} {text})" for term, text in zip(asked, texts, strict=True))

    def do_eval(self, command: list[Expression]) -> str:
        return self.values(command, [self.stack.signature.read(command, 1)])[0]

    def do_get_model(self, command: list[Expression]) -> str:
        constants = self.stack.signature.constants
        texts = self.values(command, list(constants.values()))
        rows = zip(constants.items(), texts, strict=True)
        lines = (
            f"  (define-fun {quoted(name)} () {sort_text(sort)} {text})" for (name, (_, sort)), text in rows
        )
        return "\n".join(["(", *lines, ")"])

    def do_get_assignment(self, command: list[Expression]) -> str:
        signature = self.stack.signature
        named = ((name, signature.symbols[name]) for name in signature.labels)
        formulas = {name: each for name, each in named if not isinstance(each, Function) and each[1] == BOOL}
        texts = self.values(command, list(formulas.values()))
        return listed(f"({quoted(name)} {text})" for name, text in zip(formulas, texts, strict=True))

    def do_get_assertions(self, _: list[Expression]) -> str:
        return listed(spelt(each.written) for each in self.stack.assertions if not each.is_left_out)

    def do_get_proof(self, _: list[Expression]) -> str:
        return UNSUPPORTED

    def do_get_unsat_core(self, command: list[Expression]) -> str:
        """As in z3 it has the assumptions too, unless those were announced to be asked for apart."""
        apart, core = self.options[":produce-unsat-assumptions"], self.answered(False, command).core
        wanted = (each for each in core if each.label is not None or not apart)
        return listed(spelt(each.written) if each.label is None else quoted(each.label) for each in wanted)

    def do_get_unsat_assumptions(self, command: list[Expression]) -> str:
        return listed(
            spelt(each.written) for each in self.answered(False, command).core if each.label is None
        )


def option_name(command: list[Expression]) -> str:
    return str(SYNONYMS.get(command[1], command[1]))


def listed(items: Iterable[str]) -> str:
    return f"({' '.join(items)})"


def unquoted(string: str) -> str:
    return string[1:-1].replace('""', '"')
