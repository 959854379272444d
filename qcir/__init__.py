"""A solver for quantified Boolean formulas given as circuits.

>>> import qcir
>>> x, y = qcir.variables("x y")
>>> result = qcir.solve(qcir.forall([x], qcir.exists([y], x ^ ~y)), certificate=True)
>>> result.value, result.certificate({"x": True})
(True, {'y': True})

Every run of the command line imports this module, so a name is loaded only when it is first used.
"""

import os
import sys
from importlib import import_module
from importlib.machinery import PathFinder

from qcir import oracle
from qcir.moved import keep_old_names
from qcir.version import VERSION

TYPE_CHECKING = False  # `typing` is slow to import
if TYPE_CHECKING:
    from circuit.errors import TooLarge, Unsupported
    from qcir.api.certificate import Certificate
    from qcir.api.circuits import Circuit, load_circuit
    from qcir.api.comparison import Experiment, load_results
    from qcir.api.elimination import eliminate, skolem
    from qcir.api.evidence import check
    from qcir.api.exchange import from_cnf, from_networkx, to_cnf, to_networkx
    from qcir.api.experiments import experiment
    from qcir.api.explanation import Explanation, explain
    from qcir.api.files import draw, dump, dumps, load, loads
    from qcir.api.incremental import Solver
    from qcir.api.models import bmc, control, diameter, load_model, prove
    from qcir.api.optimization import Optimum, maximize, minimize
    from qcir.api.problems import bmc_formula, diameter_formula, generate, synthesis_formula, synthesize
    from qcir.api.result import Result
    from qcir.api.solving import count_moves, enumerate_moves, solve
    from qcir.api.transformations import encode, miniscope, prenex, preprocess
    from qcir.checking.errors import Invalid
    from qcir.formats.errors import ParseError
    from qcir.terms.connectives import all_of, any_of, at_least, at_most, exactly, iff, implies, ite
    from qcir.terms.formula import FALSE, TRUE, Formula, exists, forall, variables
    from qcir.terms.model import Model
    from qcir.terms.trace import Trace
    from qcir.terms.vectors import BitVector, concat, count_true, select

__version__ = VERSION
__all__ = [
    "FALSE",
    "TRUE",
    "BitVector",
    "Certificate",
    "Circuit",
    "Experiment",
    "Explanation",
    "Formula",
    "Invalid",
    "Model",
    "Optimum",
    "ParseError",
    "Result",
    "Solver",
    "TooLarge",
    "Trace",
    "Unsupported",
    "all_of",
    "any_of",
    "at_least",
    "at_most",
    "bmc",
    "bmc_formula",
    "check",
    "concat",
    "control",
    "count_moves",
    "count_true",
    "diameter",
    "diameter_formula",
    "draw",
    "dump",
    "dumps",
    "eliminate",
    "encode",
    "enumerate_moves",
    "exactly",
    "exists",
    "experiment",
    "explain",
    "forall",
    "from_cnf",
    "from_networkx",
    "generate",
    "iff",
    "implies",
    "ite",
    "load",
    "load_circuit",
    "load_model",
    "load_results",
    "loads",
    "maximize",
    "minimize",
    "miniscope",
    "prenex",
    "preprocess",
    "prove",
    "select",
    "skolem",
    "solve",
    "synthesis_formula",
    "synthesize",
    "to_cnf",
    "to_networkx",
    "variables",
]  # fmt: skip
_MODULES = {
    "circuit.errors": "TooLarge Unsupported",
    "qcir.api.certificate": "Certificate",
    "qcir.terms.connectives": "all_of any_of at_least at_most exactly iff implies ite",
    "qcir.api.circuits": "Circuit load_circuit",
    "qcir.api.elimination": "eliminate skolem",
    "qcir.api.evidence": "check",
    "qcir.api.exchange": "from_cnf from_networkx to_cnf to_networkx",
    "qcir.api.experiments": "experiment",
    "qcir.api.comparison": "Experiment load_results",
    "qcir.api.explanation": "Explanation explain",
    "qcir.api.files": "draw dump dumps load loads",
    "qcir.terms.formula": "FALSE TRUE Formula exists forall variables",
    "qcir.api.incremental": "Solver",
    "qcir.api.optimization": "Optimum maximize minimize",
    "qcir.api.problems": "bmc_formula diameter_formula generate synthesis_formula synthesize",
    "qcir.api.models": "bmc control diameter load_model prove",
    "qcir.terms.model": "Model",
    "qcir.terms.trace": "Trace",
    "qcir.api.result": "Result",
    "qcir.api.solving": "count_moves enumerate_moves solve",
    "qcir.api.transformations": "encode miniscope prenex preprocess",
    "qcir.terms.vectors": "BitVector concat count_true select",
    "qcir.checking.errors": "Invalid",
    "qcir.formats.errors": "ParseError",
}

if not TYPE_CHECKING:  # a type checker would take any misspelt name for one of these

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names.split():
                return globals().setdefault(name, getattr(import_module(module), name))
        raise AttributeError(f"module 'qcir' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def _refuse_if_hidden(package: str) -> None:
    """Our other packages have everyday names, and the user's own directory comes first on the path."""
    spec = None if package in sys.modules else PathFinder.find_spec(package)
    found = spec.origin if spec else getattr(sys.modules.get(package), "__file__", None)
    ours = os.path.join(os.path.dirname(os.path.dirname(__file__)), package, "__init__.py")
    if found and found != ours and os.path.realpath(found) != os.path.realpath(ours):
        raise ImportError(f"{found} hides qcir's own package {package!r}: rename or move it", path=found)


_refuse_if_hidden("circuit")
_refuse_if_hidden("engines")
keep_old_names()
oracle.decide = lambda formula: bool(sys.modules[__name__].solve(formula, jobs=1))
