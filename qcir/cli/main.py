"""Picks the command, and turns every refusal into a message and an exit code."""

import gc
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module

from circuit.errors import TooLarge, Unsupported, suggestion
from qcir.cli.usage import BAD_USAGE, Parser
from qcir.formats.errors import ParseError, escaped
from qcir.version import VERSION

# Each command is the module qcir.cli.NAME, with `add_arguments(parser)` and `run(args)`.
COMMANDS = {
    "solve": ("decide a formula; `qcir FILE` means the same", "qcir solve --witness game.qcir"),
    "convert": ("write a formula in another format", "qcir convert game.qcir -o game.qdimacs"),
    "check": (
        "check a strategy or a proof, or the evidence for a model",
        "qcir check game.qcir strategy.aag",
    ),
    "info": ("show the sizes and quantifiers of a formula, or the signals of a model", "qcir info game.qcir"),
    "explain": (
        "which conjuncts are false together, and why a move loses",
        "qcir explain game.qcir --move a=5",
    ),
    "draw": ("draw the circuit or its quantifier tree", "qcir draw game.qcir -o game.svg"),
    "bmc": ("search a model for a trace on which a property fails", "qcir bmc model.aag --bound 10"),
    "prove": ("do the properties of a model hold for ever?", "qcir prove model.aig --vcd bug.vcd"),
    "control": ("synthesise a controller for a safety game", "qcir control game.aag -o controlled.aag"),
    "diameter": ("the most steps needed to reach a state of a model", "qcir diameter model.aag"),
    "skolem": ("functions for the outputs of a relation", "qcir skolem relation.qcir -o functions.v"),
    "eliminate": ("an equivalent formula without quantifiers", "qcir eliminate game.qcir -o winning.aag"),
    "synth": ("a smallest circuit for truth tables", "qcir synth e8 96"),
    "generate": ("write a formula of a known family", "qcir generate kbkf 10"),
    "bench": ("run configurations and other solvers on many files", "qcir bench instances/ --timeout 60"),
}
BAD_INPUT, INTERNAL, INTERRUPTED, CLOSED_PIPE = 1, 70, 130, 141


def overview() -> str:
    commands = "".join(f"  {name:10}{does}\n" for name, (does, _) in COMMANDS.items())
    return (
        "usage: qcir [COMMAND] [OPTIONS] FILE\n\nSolves quantified Boolean formulas given as circuits.\n\n"
        f"commands:\n{commands}\n`qcir COMMAND --help` lists its options; `qcir --version` the release.\n"
        "\nexample: qcir --witness game.qcir"
    )


def main(arguments: list[str] | None = None) -> int:
    return guarded(lambda: dispatch(sys.argv[1:] if arguments is None else arguments))


def program() -> int:
    """`main` as a whole process. Collecting garbage and taking Python apart would slow a small run."""
    gc.set_threshold(50_000)
    code = main()
    gc.freeze()
    if not sys.modules.keys() & {"threading", "atexit"} and sys.gettrace() is sys.getprofile() is None:
        with suppress(OSError, ValueError, AttributeError):  # then Python's own exit deals with the stream
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(code)
    return code


def dispatch(arguments: list[str]) -> int:
    first = arguments[0] if arguments else "-"
    if not arguments and os.isatty(0):
        print(overview(), file=sys.stderr)
        return BAD_USAGE
    if first in ("-h", "--help", "--version"):
        print(f"qcir {VERSION}" if first == "--version" else overview())
        return 0
    if first not in COMMANDS and first.isalpha() and not os.path.lexists(first):
        if first == "help":
            return dispatch([*arguments[1:2], "--help"])
        near = suggestion(first, COMMANDS)
        if near or (arguments[1:] and not arguments[1].startswith("-")):
            raise Unsupported(
                f"{first!r} is neither a command nor a file{near}\n`qcir --help` lists the commands"
            )
    name, *rest = arguments if first in COMMANDS else ["solve", *arguments]
    parser = Parser(f"qcir {name}", *COMMANDS[name])
    command = import_module(f"qcir.cli.{name}")
    command.add_arguments(parser)
    code: int = command.run(parser.parse(rest))
    return code


def guarded(command: Callable[[], int]) -> int:
    try:
        code = command()
        sys.stdout.flush()
    except BrokenPipeError:
        silence_output()
        return CLOSED_PIPE
    except KeyboardInterrupt:
        return INTERRUPTED
    except ParseError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except Unsupported as error:
        return refuse(str(error), BAD_USAGE)
    except TooLarge as error:
        return refuse(str(error), BAD_INPUT)
    except ImportError as error:
        return refuse(f"the installation is broken: {error}", INTERNAL)
    except MemoryError:
        return refuse("out of memory", BAD_INPUT)
    except OSError as error:
        silence_output()
        place = f"{error.filename}: " if error.filename else ""
        return refuse(f"{place}{error.strerror or error}", BAD_INPUT)
    except Exception as error:
        if os.environ.get("QCIR_DEBUG"):
            raise
        return refuse(f"internal error: {error!r} (QCIR_DEBUG=1 shows where)", INTERNAL)
    return code


def refuse(message: str, code: int) -> int:
    print("qcir:", "\n".join(map(escaped, message.split("\n"))), file=sys.stderr)
    return code


def silence_output() -> None:
    """If standard output cannot take what is left, Python must not try again, and complain, as it exits."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
